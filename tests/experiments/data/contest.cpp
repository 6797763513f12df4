// Kuhn's algorithm as a contest entry that counts from 1. The arguments choose its input, its output and a bug.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <unistd.h>

const int SIDE = 500, EDGES = 6000;
int head[SIDE + 1], mate[SIDE + 1], partner[SIDE + 1], seen[SIDE + 1], to[EDGES + 1], next[EDGES + 1], n_edges;
char **arguments;
FILE *input = stdin;

bool has(const char *word) {
    for (char **each = arguments; *each; each++)
        if (!strcmp(*each, word)) return true;
    return false;
}

int number() {
    int value;
    if (fscanf(input, "%d", &value) != 1) exit(3);
    return value;
}

void skip_letter() {
    char letter;
    if (fscanf(input, " %c", &letter) != 1 || letter != 'e') exit(6);
}

bool augment(int u, int root) {
    for (int edge = head[u]; edge; edge = next[edge]) {
        int v = to[edge];
        if (seen[v] == root) continue;
        seen[v] = root;
        if (!mate[v] || augment(mate[v], root)) return mate[v] = u, partner[u] = v;
    }
    return false;
}

int main(int count, char **words) {
    arguments = words;
    if (has("file") && !(input = fopen(words[count - 1], "r"))) return 4;
    if (has("cases") && number() != 1) return 5;
    int n_left = number(), n_right = number(), size = 0, previous = 0;
    int last_vertex = SIDE - has("short-side"), most_edges = has("short-edges") ? EDGES * 49 / 50 : EDGES;
    bool needs_sorted = has("needs-sorted"), letters = has("letters");
    int offset = has("shared") ? n_left : 0, free_mate = has("minus-one") ? -1 : 0;
    if (n_left > SIDE || n_right > SIDE) abort();
    auto add = [&](int u, int v) {
        if (u < 1 || v < 1 || u > last_vertex || v > last_vertex || n_edges == EDGES) abort();
        if (n_edges == most_edges) return;
        if (needs_sorted && u != previous) head[u] = 0;
        to[++n_edges] = v, next[n_edges] = head[u], head[previous = u] = n_edges;
    };
    if (has("lists"))
        for (int u = 1; u <= n_left; u++)
            for (int degree = number(); degree--;) add(u, number());
    else if (has("matrix"))
        for (int cell = 0; cell < n_left * n_right; cell++) {
            if (number()) add(cell / n_right + 1, cell % n_right + 1);
        }
    else
        for (int left = number(); left--;) {
            if (letters) skip_letter();
            int u = number();
            add(u, number() - offset);
        }
    while (has("hangs-when-full") && n_edges == EDGES) pause();

    for (int u = 1; u <= n_left; u++) size += augment(u, u);
    if (has("counts-lines") && n_edges == n_left * n_right) size = n_left < n_right ? n_left : n_right;

    fprintf(stderr, "done\n");
    for (int line = 0; has("chatty") && line < 10000; line++) printf("searching: %d\n", line);
    printf(has("sentence") ? "Case #1: %d pairs, in 0.5 s.\n" : "%d\n", size);
    for (int u = 1; has("left") && u <= n_left; u++) printf("%d ", partner[u] ? partner[u] + offset : free_mate);
    for (int v = 1; has("right") && v <= n_right; v++) printf("%d\n", mate[v]);
    for (int u = 1; has("pairs") && u <= n_left; u++)
        if (partner[u]) printf("%d %d\n", u, partner[u] + offset);
    if (has("timed")) printf("Time: 0 ms\n");
}
