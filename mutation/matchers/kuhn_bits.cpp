// Kuhn's algorithm on a matrix of bits, with a breadth-first search. It prints the left side's mates.
#include <cstdio>

const int SIDE = 1024;
unsigned long long matrix[SIDE * SIDE / 64];
unsigned long long unseen[SIDE / 64];
int left_mate[SIDE];
int right_mate[SIDE];
int parent[SIDE];
int queue[SIDE];
int n_words;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

int free_end(int root) {
    for (int word = 0; word < n_words; word++) {
        unseen[word] = ~0ULL;
    }
    int tail = 0;
    queue[tail++] = root;
    for (int head = 0; head < tail; head++) {
        int u = queue[head];
        for (int word = 0; word < n_words; word++) {
            while (unsigned long long bits = matrix[u * n_words + word] & unseen[word]) {
                int v = word * 64 + __builtin_ctzll(bits);
                unseen[word] ^= bits & -bits;
                parent[v] = u;
                if (right_mate[v] == -1) return v;
                queue[tail++] = right_mate[v];
            }
        }
    }
    return -1;
}

int main() {
    int n_left = read();
    int n_right = read();
    int n_edges = read();
    n_words = (n_right + 64 - 1) / 64;
    for (int i = 0; i < n_edges; i++) {
        int u = read();
        int v = read();
        matrix[u * n_words + v / 64] |= 1ULL << v % 64;
    }
    for (int v = 0; v < n_right; v++) {
        right_mate[v] = -1;
    }
    for (int root = 0; root < n_left; root++) {
        left_mate[root] = -1;
        int v = free_end(root);
        while (v != -1) {
            int u = parent[v];
            int next = left_mate[u];
            left_mate[u] = v;
            right_mate[v] = u;
            v = next;
        }
    }
    for (int u = 0; u < n_left; u++) {
        std::printf("%d\n", left_mate[u]);
    }
}
