// Hopcroft-Karp with a sentinel, on linked lists in fixed arrays. It counts from 1, and prints only the size.
#include <cstdio>

const int SIDE = 33000, EDGES = 66000, FAR = 1000000000;
int first[SIDE + 1];
int target[EDGES + 1];
int next[EDGES + 1];
int left_mate[SIDE + 1];
int right_mate[SIDE + 1];
int depth[SIDE + 1];
int queue[SIDE + 1];
int n_left;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

bool layer() {
    int tail = 0;
    for (int u = 1; u <= n_left; u++) {
        depth[u] = left_mate[u] == 0 ? 0 : FAR;
        if (left_mate[u] == 0) queue[tail++] = u;
    }
    depth[0] = FAR;
    for (int head = 0; head < tail; head++) {
        int u = queue[head];
        if (depth[u] >= depth[0]) continue;
        for (int edge = first[u]; edge > 0; edge = next[edge]) {
            int mate = right_mate[target[edge]];
            if (depth[mate] == FAR) {
                depth[mate] = depth[u] + 1;
                queue[tail++] = mate;
            }
        }
    }
    return depth[0] != FAR;
}

bool augment(int u) {
    if (u == 0) return true;
    for (int edge = first[u]; edge > 0; edge = next[edge]) {
        int v = target[edge];
        if (depth[right_mate[v]] == depth[u] + 1 && augment(right_mate[v])) {
            left_mate[u] = v;
            right_mate[v] = u;
            return true;
        }
    }
    depth[u] = FAR;
    return false;
}

int main() {
    n_left = read();
    read();
    int n_edges = read();
    for (int edge = 1; edge <= n_edges; edge++) {
        int u = read();
        target[edge] = read();
        next[edge] = first[u];
        first[u] = edge;
    }
    int size = 0;
    while (layer()) {
        for (int u = 1; u <= n_left; u++) {
            if (left_mate[u] == 0 && augment(u)) size++;
        }
    }
    std::printf("%d\n", size);
}
