"""Hopcroft-Karp with a sentinel, after the pseudocode of the Russian text.

Only left vertices have a depth. One more vertex, NIL, is the mate of every free right vertex, and
reaching it cuts the BFS off. It has the last slot of `depth`, which is the slot that FREE (-1) indexes.
Invariant: `depth[u]` is the number of matched edges on a shortest alternating path to u, until u fails.
Time: O(E√V). A phase scans each entry at most twice, once in the BFS and once in the DFS.
"""

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, enqueue_free, flip, kernel, scratch, slots

NIL = FREE


@kernel
def _layer(
    indptr: Indices, indices: Indices, left_mate: Indices, right_mate: Indices, depth: Indices, queue: Indices
) -> int:
    """Label left vertices by depth, as far as NIL; return the scans."""
    head, tail = 0, enqueue_free(left_mate, depth, queue)
    depth[NIL] = INFINITY
    scans = 0
    while head < tail and depth[queue[head]] < depth[NIL]:
        u = queue[head]
        head += 1
        below = depth[u] + 1
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            successor = right_mate[v]
            if depth[successor] == INFINITY:
                depth[successor] = below
                if successor != NIL:
                    queue[tail] = successor
                    tail += 1
    return scans


@kernel
def _augment(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    depth: Indices,
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int]:
    """Descend the layers from each free left vertex to NIL; return the paths flipped and the scans."""
    augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        top, stack[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            u = stack[top]
            for edge in range(cursor[top], indptr[u + 1]):
                scans += 1
                v = indices[edge]
                successor = right_mate[v]
                if depth[successor] == top + 1:
                    break
            else:
                depth[u] = INFINITY  # a dead end, which no later descent enters
                top -= 1
                continue
            if successor == NIL:
                flip(stack, top, v, left_mate, right_mate)
                augmentations += 1
                break
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = successor, indptr[successor]
    return augmentations, scans


def finish(search: Search) -> None:
    """Run phases until the matching is maximum."""
    n_left = search.graph.n_left
    depth, work, cursor = scratch(n_left + 1), slots(n_left), slots(n_left)
    while True:
        bfs_scans = _layer(*search.arrays, depth, work)
        if depth[NIL] == INFINITY:
            search.count(bfs_scans)
            return
        augmentations, dfs_scans = _augment(*search.arrays, depth, work, cursor)
        search.record(2 * int(depth[NIL]) - 1, augmentations, bfs_scans + dfs_scans)


@strategy(
    "hk-sentinel",
    origin="Hopcroft-Karp: Russian text, pseudocode",
    bound="O(E√V)",
    laws=Laws(strict=True, scan_factor=2),
)
def hk_sentinel(graph: Graph, start: Matching) -> Matching:
    """Hopcroft-Karp whose BFS labels only left vertices, and stops at the nearest free right vertex."""
    search = Search(graph, start)
    finish(search)
    return search.result()
