// A matcher that matchbench can run as a program: see programs.md.
#include <chrono>
#include <cstdio>
#include <vector>

using Depth = int;
const int BASE = 0, FREE = -1;
const Depth UNSEEN = -1;
std::vector<std::vector<int>> row;
std::vector<int> left_mate, right_mate;
std::vector<Depth> depth;

// Label the left vertices by BFS, and say whether a free right vertex was reached.
bool layer() {
    std::vector<int> queue;
    for (int u = 0; u < (int)row.size(); u++) {
        depth[u] = left_mate[u] == FREE ? 0 : UNSEEN;
        if (left_mate[u] == FREE) queue.push_back(u);
    }
    bool reached = false;
    for (size_t head = 0; head < queue.size(); head++)
        for (int v : row[queue[head]]) {
            int next = right_mate[v];
            if (next == FREE) reached = true;
            else if (depth[next] == UNSEEN) depth[next] = depth[queue[head]] + 1, queue.push_back(next);
        }
    return reached;
}

bool augment(int u) {
    for (int v : row[u]) {
        int next = right_mate[v];
        if (next == FREE || (depth[next] == depth[u] + 1 && augment(next))) {
            left_mate[u] = v, right_mate[v] = u;
            return true;
        }
    }
    depth[u] = UNSEEN;  // a dead end
    return false;
}

int main() {
    int n_left, n_right, n_edges, size = 0, phases = 0;
    if (std::scanf("%d %d %d", &n_left, &n_right, &n_edges) != 3) return 1;
    row.resize(n_left), depth.resize(n_left), left_mate.assign(n_left, FREE), right_mate.assign(n_right, FREE);
    for (int u, v; n_edges-- && std::scanf("%d %d", &u, &v) == 2;) row[u - BASE].push_back(v - BASE);

    auto began = std::chrono::steady_clock::now();
    for (; layer(); phases++)
        for (int u = 0; u < n_left; u++) size += left_mate[u] == FREE && augment(u);
    std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;

    std::printf("%d\n", size);
    for (int u = 0; u < n_left; u++)
        if (left_mate[u] != FREE) std::printf("%d %d\n", u + BASE, left_mate[u] + BASE);
    std::fprintf(stderr, "seconds=%.9f\nphases=%d\n", took.count(), phases);
}
