// Kuhn's algorithm on a fixed matrix, searching from the right side. It counts from 1, and prints only the size.
#include <cstdio>

const int SIDE = 300;
bool joined[SIDE + 1][SIDE + 1];
bool seen[SIDE + 1];
int left_mate[SIDE + 1];
int n_left;
int n_right;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

bool augment(int v) {
    for (int u = 1; u <= n_left; u++) {
        if (joined[v][u] && !seen[u]) {
            seen[u] = true;
            if (left_mate[u] == 0 || augment(left_mate[u])) {
                left_mate[u] = v;
                return true;
            }
        }
    }
    return false;
}

int main() {
    n_left = read();
    n_right = read();
    int n_edges = read();
    for (int i = 0; i < n_edges; i++) {
        int u = read();
        int v = read();
        joined[v][u] = true;
    }
    int size = 0;
    for (int v = 1; v <= n_right; v++) {
        for (int u = 1; u <= n_left; u++) {
            seen[u] = false;
        }
        if (augment(v)) size++;
    }
    std::printf("%d\n", size);
}
