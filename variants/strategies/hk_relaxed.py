"""Hopcroft-Karp as contest libraries write it: the DFS accepts a free vertex at any depth.

The BFS runs to its end, so one phase can take paths of many lengths. That often saves phases. The lengths
of the flipped paths need not rise, but the shortest augmenting path still grows in every phase, so the bound holds.
Invariant: `depth[u]` is u's BFS layer at the start of the phase, until the DFS enters u.
Time: O(E√V). A phase scans each entry at most twice.
"""

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, enqueue_free, flip, kernel, scratch, slots


@kernel
def _layer(
    indptr: Indices, indices: Indices, left_mate: Indices, right_mate: Indices, depth: Indices, queue: Indices
) -> tuple[bool, int]:
    """Label every reachable left vertex; return whether a free right vertex was seen, and the scans."""
    head, tail = 0, enqueue_free(left_mate, depth, queue)
    augmentable, scans = False, 0
    while head < tail:
        u = queue[head]
        head += 1
        below = depth[u] + 1
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            successor = right_mate[v]
            if successor == FREE:
                augmentable = True
            elif depth[successor] == INFINITY:
                depth[successor] = below
                queue[tail] = successor
                tail += 1
    return augmentable, scans


@kernel
def _augment(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    depth: Indices,
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int, int]:
    """Descend the layers to any free right vertex; return the longest path, the paths and the scans."""
    longest = augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        top, stack[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            for edge in range(cursor[top], indptr[stack[top] + 1]):
                scans += 1
                v = indices[edge]
                successor = right_mate[v]
                if successor == FREE or depth[successor] == top + 1:
                    break
            else:
                top -= 1
                continue
            if successor == FREE:
                flip(stack, top, v, left_mate, right_mate)
                longest = max(longest, 2 * top + 1)
                augmentations += 1
                break
            depth[successor] = INFINITY
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = successor, indptr[successor]
    return longest, augmentations, scans


@strategy(
    "hk-relaxed",
    origin="Hopcroft-Karp: contest libraries",
    bound="O(E√V)",
    laws=Laws(sharp_bound=True, scan_factor=2),
)
def hk_relaxed(graph: Graph, start: Matching) -> Matching:
    """Hopcroft-Karp whose DFS accepts a free vertex in any BFS layer, not only in the nearest."""
    search = Search(graph, start)
    depth, work, cursor = scratch(graph.n_left), slots(graph.n_left), slots(graph.n_left)
    while True:
        augmentable, bfs_scans = _layer(*search.arrays, depth, work)
        if not augmentable:
            search.count(bfs_scans)
            return search.result()
        longest, augmentations, dfs_scans = _augment(*search.arrays, depth, work, cursor)
        search.record(longest, augmentations, bfs_scans + dfs_scans)
