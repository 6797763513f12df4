"""Kuhn's algorithm, the baseline of the Korean text: one DFS for each left vertex.

Each search has fresh visited marks. They are stamps (the root's number), so nothing is ever cleared.
Invariant: a root that fails once has no augmenting path later, so one pass over the roots is enough.
Time: O(VE).
"""

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..matching import Matching, Trace
from ..registry import strategy
from ..toolkit import FREE, NONE, Indices, Search, flip, kernel, slots


@kernel
def _augment_each(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    visited_by: Indices,
    stack: Indices,
    cursor: Indices,
    path_length: NDArray[np.int64],
    path_scans: NDArray[np.int64],
) -> tuple[int, int]:
    """Search from each free left vertex, and record each path; return the paths flipped and all scans."""
    augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        scans_before = scans
        top, stack[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            for edge in range(cursor[top], indptr[stack[top] + 1]):
                scans += 1
                v = indices[edge]
                if visited_by[v] != root:
                    break
            else:
                top -= 1
                continue
            visited_by[v] = root
            if right_mate[v] == FREE:
                flip(stack, top, v, left_mate, right_mate)
                path_length[augmentations], path_scans[augmentations] = 2 * top + 1, scans - scans_before
                augmentations += 1
                break
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = right_mate[v], indptr[right_mate[v]]
    return augmentations, scans


@strategy("kuhn", origin="Korean text", bound="O(VE)", one_path_a_phase=True)
def kuhn(graph: Graph, start: Matching) -> Matching:
    """One DFS from each free left vertex, with the visited marks reset for every search."""
    search = Search(graph, start)
    visited_by = np.full(graph.n_right, NONE, np.int32)
    stack, cursor = slots(graph.n_left), slots(graph.n_left)
    path_length, path_scans = np.empty((2, min(graph.shape)), np.int64)
    paths, scans = _augment_each(*search.arrays, visited_by, stack, cursor, path_length, path_scans)
    search.count(scans)
    return search.result(Trace(path_length[:paths], np.ones(paths, np.int64), path_scans[:paths]))
