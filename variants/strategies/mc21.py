"""Duff's MC21A: one DFS from each free left vertex, with lookahead.

Before it descends, a vertex looks for a free neighbour, with a cursor that never moves back. No augmenting path
can enter the vertices that a failed search has visited, so with `prune` they stay marked permanently.
Invariant: the search from `root` may enter v only if `visited_by[v] < root`. Roots ascend, so no mark is cleared.
Time: O(VE). A search scans each entry at most twice, once looking ahead and once descending.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, NONE, Indices, Search, flip, kernel, slots
from .pothen_fan import look_ahead


@kernel
def _augment_each(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    prune: bool,
    visited_by: Indices,
    visited: Indices,
    ahead: Indices,
    stack: Indices,
    cursor: Indices,
    first: int,
    stop: int,
    path_length: NDArray[np.int64],
    path_scans: NDArray[np.int64],
) -> tuple[int, int]:
    """Search from each free root in a range, and record each path; return the paths flipped and all scans."""
    augmentations = scans = 0
    for root in range(first, stop):
        if left_mate[root] != FREE:
            continue
        scans_before, n_visited = scans, 0
        top, stack[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            u = stack[top]
            end, lookahead_scans = look_ahead(u, indptr, indices, right_mate, ahead)
            scans += lookahead_scans
            if end != NONE:
                flip(stack, top, end, left_mate, right_mate)
                path_length[augmentations], path_scans[augmentations] = 2 * top + 1, scans - scans_before
                augmentations += 1
                break
            for edge in range(cursor[top], indptr[u + 1]):
                scans += 1
                v = indices[edge]
                if visited_by[v] < root:
                    break
            else:
                top -= 1
                continue
            visited_by[v], visited[n_visited] = root, v
            n_visited += 1
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = right_mate[v], indptr[right_mate[v]]
        if prune and left_mate[root] == FREE:
            for v in visited[:n_visited]:
                visited_by[v] = INFINITY
    return augmentations, scans


@strategy("mc21", origin="Duff 1981", bound="O(VE)", laws=Laws(scan_factor=2), one_path_a_phase=True)
def mc21(graph: Graph, start: Matching, prune: bool = True) -> Matching:
    """One DFS from each free left vertex, which checks for a free neighbour before it goes deeper."""
    search = Search(graph, start)
    visited_by, visited = np.full(graph.n_right, NONE, np.int32), slots(graph.n_right)
    ahead, stack, cursor = graph.indptr.copy(), slots(graph.n_left), slots(graph.n_left)
    return search.from_each_root(
        partial(_augment_each, *search.arrays, prune, visited_by, visited, ahead, stack, cursor)
    )
