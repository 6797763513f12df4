// Kuhn's algorithm on vectors, with time stamps for marks. It removes repeated edges, and prints the pairs.
#include <cstdio>
#include <unordered_set>
#include <vector>

std::vector<std::vector<int>> row;
std::vector<int> right_mate;
std::vector<int> seen;
int stamp;

int read() {
    int value;
    return std::scanf("%d", &value) == 1 ? value : 0;
}

bool augment(int u) {
    if (seen[u] == stamp) return false;
    seen[u] = stamp;
    for (int v : row[u]) {
        if (right_mate[v] < 0) {
            right_mate[v] = u;
            return true;
        }
    }
    for (int v : row[u]) {
        if (augment(right_mate[v])) {
            right_mate[v] = u;
            return true;
        }
    }
    return false;
}

int main() {
    int n_left = read();
    int n_right = read();
    int n_edges = read();
    row.resize(n_left);
    seen.assign(n_left, 0);
    right_mate.assign(n_right, -1);
    std::unordered_set<int> listed;
    for (int i = 0; i < n_edges; i++) {
        int u = read();
        int v = read();
        int key = u * n_right + v;
        if (listed.insert(key).second) row[u].push_back(v);
    }
    int size = 0;
    for (int u = 0; u < n_left && size < n_right; u++) {
        stamp++;
        if (augment(u)) size++;
    }
    std::printf("%d\n", size);
    for (int v = 0; v < n_right; v++) {
        if (right_mate[v] >= 0) std::printf("%d %d\n", right_mate[v], v);
    }
}
