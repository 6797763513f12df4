"""Hopcroft-Karp on an oriented graph, after the Japanese text.

An unmatched edge points from left to right and a matched one back, so the directed paths are exactly the
alternating ones. The BFS has no early stop: it labels all that it can reach, on both sides.
Invariant: `distance` counts the edges of a shortest directed path from a free left vertex.
Time: O(E√V). A phase scans each entry at most twice, once in the BFS and once in the DFS.
"""

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, enqueue_free, flip, kernel, scratch, slots


@kernel
def _layer(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    left_distance: Indices,
    right_distance: Indices,
    queue: Indices,
) -> tuple[int, int]:
    """Label every reachable vertex; return the distance of the nearest free right vertex, and the scans."""
    head, tail = 0, enqueue_free(left_mate, left_distance, queue)
    right_distance[:] = INFINITY
    nearest, scans = INFINITY, 0
    while head < tail:
        u = queue[head]
        head += 1
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            if right_distance[v] != INFINITY or v == left_mate[u]:
                continue
            right_distance[v] = left_distance[u] + 1
            if right_mate[v] == FREE:
                nearest = min(nearest, right_distance[v])
            else:  # the one edge out of v
                left_distance[right_mate[v]] = right_distance[v] + 1
                queue[tail] = right_mate[v]
                tail += 1
    return nearest, scans


@kernel
def _augment(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    right_distance: Indices,
    nearest: int,
    stack: Indices,
    cursor: Indices,
    visited: NDArray[np.bool_],
) -> tuple[int, int]:
    """Follow edges from layer to layer, each at most once; return the paths flipped and the scans."""
    augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        top, stack[0] = 0, root
        while top >= 0:
            u = stack[top]
            for edge in range(cursor[u], indptr[u + 1]):
                scans += 1
                v = indices[edge]
                if right_distance[v] == 2 * top + 1 and not visited[v]:
                    break
            else:
                top -= 1
                continue
            cursor[u] = edge + 1
            visited[v] = True
            if right_mate[v] != FREE:
                top += 1
                stack[top] = right_mate[v]
            elif right_distance[v] == nearest:
                flip(stack, top, v, left_mate, right_mate)
                augmentations += 1
                break
    return augmentations, scans


@strategy(
    "hk-oriented",
    origin="Hopcroft-Karp: Japanese text",
    bound="O(E√V)",
    laws=Laws(strict=True, scan_factor=2, agrees_with="hk-sentinel"),
)
def hk_oriented(graph: Graph, start: Matching) -> Matching:
    """Hopcroft-Karp on a graph directed by the matching; its BFS labels both sides and never stops early."""
    search = Search(graph, start)
    left_distance, right_distance, work = scratch(graph.n_left), scratch(graph.n_right), slots(graph.n_left)
    while True:
        nearest, bfs_scans = _layer(*search.arrays, left_distance, right_distance, work)
        if nearest == INFINITY:
            search.count(bfs_scans)
            return search.result()
        cursor, visited = search.arrays[0].copy(), np.zeros(graph.n_right, bool)
        augmentations, dfs_scans = _augment(*search.arrays, right_distance, nearest, work, cursor, visited)
        search.record(nearest, augmentations, bfs_scans + dfs_scans)
