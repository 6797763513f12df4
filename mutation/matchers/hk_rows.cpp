// Hopcroft-Karp on compressed rows, from a greedy start and with the smaller side on the left. It prints the pairs.
#include <cstdio>
#include <utility>
#include <vector>

std::vector<int> start;
std::vector<int> target;
std::vector<int> cursor;
std::vector<int> left_mate;
std::vector<int> right_mate;
std::vector<int> depth;
int n_left;
int n_right;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

bool layer() {
    std::vector<int> queue;
    depth.assign(n_left, -1);
    for (int u = 0; u < n_left; u++) {
        cursor[u] = start[u];
        if (left_mate[u] >= 0) continue;
        depth[u] = 0;
        queue.push_back(u);
    }
    bool reached = false;
    for (size_t head = 0; head < queue.size(); head++) {
        int u = queue[head];
        for (int edge = start[u]; edge < start[u + 1]; edge++) {
            int mate = right_mate[target[edge]];
            if (mate < 0) reached = true;
            if (mate < 0 || depth[mate] >= 0) continue;
            depth[mate] = depth[u] + 1;
            queue.push_back(mate);
        }
    }
    return reached;
}

bool augment(int u) {
    while (cursor[u] < start[u + 1]) {
        int v = target[cursor[u]++];
        int mate = right_mate[v];
        if (mate < 0 || (depth[mate] == depth[u] + 1 && augment(mate))) {
            left_mate[u] = v;
            right_mate[v] = u;
            return true;
        }
    }
    return false;
}

int main() {
    n_left = read();
    n_right = read();
    int n_edges = read();
    bool swapped = n_left > n_right;
    if (swapped) std::swap(n_left, n_right);
    std::vector<int> from(n_edges);
    std::vector<int> to(n_edges);
    std::vector<int> degree(n_left);
    for (int i = 0; i < n_edges; i++) {
        int u = read();
        int v = read();
        from[i] = swapped ? v : u;
        to[i] = swapped ? u : v;
        degree[from[i]]++;
    }
    start.assign(n_left + 1, 0);
    for (int u = 0; u < n_left; u++) {
        start[u + 1] = start[u] + degree[u];
    }
    cursor = start;
    target.resize(n_edges);
    left_mate.assign(n_left, -1);
    right_mate.assign(n_right, -1);
    int size = 0;
    for (int i = 0; i < n_edges; i++) {
        target[cursor[from[i]]++] = to[i];
        if (left_mate[from[i]] >= 0 || right_mate[to[i]] >= 0) continue;
        left_mate[from[i]] = to[i];
        right_mate[to[i]] = from[i];
        size++;
    }
    while (size < n_left && layer()) {
        for (int u = 0; u < n_left; u++) {
            if (left_mate[u] < 0 && augment(u)) size++;
        }
    }
    std::printf("%d\n", size);
    for (int u = 0; u < n_left; u++) {
        int v = left_mate[u];
        if (v >= 0) std::printf("%d %d\n", swapped ? v : u, swapped ? u : v);
    }
}
