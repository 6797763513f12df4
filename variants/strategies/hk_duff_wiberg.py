"""Duff and Wiberg's variant of Hopcroft-Karp (HKDW), which also takes longer paths in each phase.

A phase begins as a phase of hk-backward. Then one more DFS runs from each right vertex that is still free, over
all edges and not only those between layers, through the left vertices that no DFS of this phase has entered.
With `lookahead`, a vertex of that DFS looks for a free neighbour before it descends, as in mc21.
Flipping a long path can create a short one, so the bound of O(√V) phases is lost: duff-wiberg-trap takes V/16.
Invariant: a left vertex whose depth is not USED has the mate that it had when the phase began.
Time: O(VE). A phase scans each edge at most four times: in the BFS, the climb, the lookahead and the extra DFS.
"""

import numpy as np

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, NONE, Indices, Search, flip, kernel, scratch, slots, transpose
from .hk_backward import USED, climb, layer
from .pothen_fan import look_ahead


@kernel
def _augment_unlayered(
    back_indptr: Indices,
    back_indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    looks_ahead: bool,
    depth: Indices,
    ahead: Indices,
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int, int]:
    """Search from each free right vertex through unused left ones; return the longest path, the paths and the scans."""
    longest = augmentations = scans = 0
    for end in range(len(right_mate)):
        if right_mate[end] != FREE:
            continue
        top, stack[0], cursor[0] = 0, end, back_indptr[end]
        while top >= 0:
            v, u = stack[top], NONE
            if looks_ahead:
                u, lookahead_scans = look_ahead(v, back_indptr, back_indices, left_mate, ahead)
                scans += lookahead_scans
            if u == NONE:
                for edge in range(cursor[top], back_indptr[v + 1]):
                    scans += 1
                    u = back_indices[edge]
                    if depth[u] != USED:
                        break
                else:
                    top -= 1
                    continue
                cursor[top] = edge + 1
            depth[u] = USED
            if left_mate[u] == FREE:
                flip(stack, top, u, right_mate, left_mate)
                longest = max(longest, 2 * top + 1)
                augmentations += 1
                break
            top += 1
            stack[top], cursor[top] = left_mate[u], back_indptr[left_mate[u]]
    return longest, augmentations, scans


@strategy("hk-duff-wiberg", origin="Hopcroft-Karp: Duff and Wiberg", bound="O(VE)", laws=Laws(scan_factor=4))
def hk_duff_wiberg(graph: Graph, start: Matching, lookahead: bool = True) -> Matching:
    """Hopcroft-Karp with an extra DFS in each phase, which also takes paths longer than the shortest."""
    search = Search(graph, start)
    back = (*transpose(graph), search.left_mate, search.right_mate)
    search.count(2 * graph.n_edges)
    depth, work, cursor = scratch(graph.n_left), slots(graph.n_left), slots(graph.n_left)
    mark, ahead = np.empty(graph.n_right, np.int8), back[0].copy()
    while True:
        last, bfs_scans = layer(*search.arrays, depth, work, mark)
        if last == INFINITY:
            search.count(bfs_scans)
            return search.result()
        shortest_paths, climb_scans = climb(*back, depth, last, mark, work, cursor)
        longest, longer_paths, dfs_scans = _augment_unlayered(*back, lookahead, depth, ahead, work, cursor)
        search.record(
            max(2 * last + 1, longest), shortest_paths + longer_paths, bfs_scans + climb_scans + dfs_scans
        )
