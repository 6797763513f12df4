"""Hopcroft-Karp with a backward DFS, after the prose of the Russian text.

The BFS stops after the first layer that holds free right vertices. The DFS starts from those and climbs
back to the free left ones, so it needs the right side's adjacency lists, and its only dead ends are those
that earlier paths of the same phase have created.
Invariant: `depth[u]` is the number of matched edges on a shortest alternating path to u, until u is used.
Time: O(E√V). A phase scans each edge at most twice, once from either end.
"""

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, enqueue_free, flip, kernel, scratch, slots, transpose

USED = -1  # the depth of a left vertex that a DFS of this phase has entered
UNSEEN, SEEN, END = 0, 1, 2  # the BFS's mark on a right vertex: not reached, matched, or free


@kernel
def layer(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    depth: Indices,
    queue: Indices,
    mark: NDArray[np.int8],
) -> tuple[int, int]:
    """Label left vertices and mark right ones, up to the nearest free ones; return the last depth and the scans."""
    head, tail = 0, enqueue_free(left_mate, depth, queue)
    mark[:] = UNSEEN
    last, scans = INFINITY, 0
    while head < tail and depth[queue[head]] <= last:
        u = queue[head]
        head += 1
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            if mark[v] != UNSEEN:
                continue
            successor = right_mate[v]
            if successor == FREE:
                mark[v], last = END, depth[u]
            else:
                mark[v] = SEEN
                depth[successor] = depth[u] + 1
                queue[tail] = successor
                tail += 1
    return last, scans


@kernel
def climb(
    back_indptr: Indices,
    back_indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    depth: Indices,
    last: int,
    mark: NDArray[np.int8],
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int]:
    """Climb to depth 0 from each free right vertex that the BFS reached; return the paths flipped and the scans."""
    augmentations = scans = 0
    for end in range(len(right_mate)):
        if mark[end] != END:
            continue
        top, stack[0], cursor[0] = 0, end, back_indptr[end]
        while top >= 0:
            for edge in range(cursor[top], back_indptr[stack[top] + 1]):
                scans += 1
                u = back_indices[edge]
                if depth[u] == last - top:
                    break
            else:
                top -= 1
                continue
            depth[u] = USED
            if top == last:
                flip(stack, top, u, right_mate, left_mate)
                augmentations += 1
                break
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = left_mate[u], back_indptr[left_mate[u]]
    return augmentations, scans


def finish(search: Search, back: tuple[Indices, Indices]) -> None:
    """Run phases until the matching is maximum. `back` holds the right side's adjacency lists."""
    graph = search.graph
    depth, work, cursor = scratch(graph.n_left), slots(graph.n_left), slots(graph.n_left)
    mark = np.empty(graph.n_right, np.int8)
    while True:
        last, bfs_scans = layer(*search.arrays, depth, work, mark)
        if last == INFINITY:
            search.count(bfs_scans)
            return
        augmentations, dfs_scans = climb(
            *back, search.left_mate, search.right_mate, depth, last, mark, work, cursor
        )
        search.record(2 * last + 1, augmentations, bfs_scans + dfs_scans)


@strategy(
    "hk-backward",
    origin="Hopcroft-Karp: Russian text, prose",
    bound="O(E√V)",
    laws=Laws(strict=True, scan_factor=2),
)
def hk_backward(graph: Graph, start: Matching) -> Matching:
    """Hopcroft-Karp whose DFS runs backwards through the BFS layers, from the free right vertices."""
    search = Search(graph, start)
    search.count(2 * graph.n_edges)
    finish(search, transpose(graph))
    return search.result()
