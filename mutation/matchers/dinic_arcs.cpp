// Dinic's maximum flow on paired arcs in fixed arrays. It counts from 1, and prints only the size.
#include <cstdio>

const int SIDE = 2000, EDGES = 32000;
int first[2 * SIDE + 2];
int cursor[2 * SIDE + 2];
int level[2 * SIDE + 2];
int queue[2 * SIDE + 2];
int target[2 * EDGES + 4 * SIDE + 2];
int next[2 * EDGES + 4 * SIDE + 2];
int capacity[2 * EDGES + 4 * SIDE + 2];
int n_arcs = 2;
int sink;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

void add_arc(int u, int v, bool is_open) {
    target[n_arcs] = v;
    capacity[n_arcs] = is_open;
    next[n_arcs] = first[u];
    first[u] = n_arcs++;
}

void add_edge(int u, int v) {
    add_arc(u, v, true);
    add_arc(v, u, false);
}

bool layer() {
    for (int u = 0; u <= sink; u++) {
        level[u] = 0;
        cursor[u] = first[u];
    }
    int tail = 0;
    queue[tail++] = 0;
    level[0] = 1;
    for (int head = 0; head < tail; head++) {
        int u = queue[head];
        for (int arc = first[u]; arc != 0; arc = next[arc]) {
            int v = target[arc];
            if (capacity[arc] > 0 && level[v] == 0) {
                level[v] = level[u] + 1;
                queue[tail++] = v;
            }
        }
    }
    return level[sink] > 0;
}

bool push(int u) {
    if (u == sink) return true;
    while (cursor[u] != 0) {
        int arc = cursor[u];
        int v = target[arc];
        if (capacity[arc] > 0 && level[v] == level[u] + 1 && push(v)) {
            capacity[arc]--;
            capacity[arc ^ 1]++;
            return true;
        }
        cursor[u] = next[arc];
    }
    return false;
}

int main() {
    int n_left = read();
    int n_right = read();
    int n_edges = read();
    sink = n_left + n_right + 1;
    for (int u = 1; u <= n_left; u++) {
        add_edge(0, u);
    }
    for (int v = 1; v <= n_right; v++) {
        add_edge(n_left + v, sink);
    }
    for (int i = 0; i < n_edges; i++) {
        int u = read();
        int v = read();
        add_edge(u, n_left + v);
    }
    int size = 0;
    while (layer()) {
        while (push(0)) {
            size++;
        }
    }
    std::printf("%d\n", size);
}
