"""Kuhn's algorithm, the baseline of the Korean text: one DFS for each left vertex.

The text clears the visited marks before each search. Stamps give the same searches without that work. No augmenting
path can enter the vertices that a failed search has visited, so pruning them saves scans and changes no pair.
Invariant: a search may enter v only if `mark[v]` is below its stamp. A root that fails once has no augmenting path
later, so one pass over the roots is enough.
Time: O(VE).
"""

from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, flip, kernel, slots


@kernel
def _augment_each(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    clears: bool,
    prunes: bool,
    mark: NDArray[Any],
    visited: Indices,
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
        if clears:
            mark[:] = 0
        stamp = 1 if clears else root + 1
        scans_before, n_visited = scans, 0
        top, stack[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            for edge in range(cursor[top], indptr[stack[top] + 1]):
                scans += 1
                v = indices[edge]
                if mark[v] < stamp:
                    break
            else:
                top -= 1
                continue
            mark[v] = stamp
            if prunes:
                visited[n_visited] = v
                n_visited += 1
            if right_mate[v] == FREE:
                flip(stack, top, v, left_mate, right_mate)
                path_length[augmentations], path_scans[augmentations] = 2 * top + 1, scans - scans_before
                augmentations += 1
                break
            cursor[top] = edge + 1
            top += 1
            stack[top], cursor[top] = right_mate[v], indptr[right_mate[v]]
        if left_mate[root] == FREE:
            for v in visited[:n_visited]:
                mark[v] = INFINITY
    return augmentations, scans


@strategy("kuhn", origin="Korean text", bound="O(VE)", one_path_a_phase=True)
def kuhn(graph: Graph, start: Matching, marks: Literal["stamps", "clear", "prune"] = "stamps") -> Matching:
    """One DFS from each free left vertex, with the visited marks reset for every search.

    With `stamps`, a mark holds the number of its search. `clear` zeroes one byte for each right vertex before each
    search, which takes Θ(V²) time in all. `prune` is `stamps`, but the marks of a failed search stay for good.
    """
    search = Search(graph, start)
    clears, prunes = marks == "clear", marks == "prune"
    mark = np.zeros(graph.n_right, np.int8 if clears else np.int32)
    visited = slots(graph.n_right if prunes else 0)
    stack, cursor = slots(graph.n_left), slots(graph.n_left)
    return search.from_each_root(
        partial(_augment_each, *search.arrays, clears, prunes, mark, visited, stack, cursor)
    )
