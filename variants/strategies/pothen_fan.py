"""Pothen and Fan's algorithm, with the fairness of Duff, Kaya and Uçar (PF+).

A phase is one DFS from each free left vertex, and all of them share their visited marks, so the paths are
disjoint. Before it descends, a vertex looks ahead for a free neighbour. Rows are scanned forwards in one
phase and backwards in the next. `lookahead` and `fairness` switch these two ideas off.
Invariant: a matched right vertex stays matched, so a lookahead cursor never needs to move back.
Time: O(VE). A phase scans each entry at most twice, once looking ahead and once descending.
"""

from itertools import count

import numpy as np

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, NONE, Indices, Search, flip, kernel, slots


@kernel
def look_ahead(
    u: int, indptr: Indices, indices: Indices, right_mate: Indices, ahead: Indices
) -> tuple[int, int]:
    """Return u's next free neighbour or NONE, and the scans."""
    first = ahead[u]
    for edge in range(first, indptr[u + 1]):
        if right_mate[indices[edge]] == FREE:
            ahead[u] = edge + 1
            return indices[edge], edge + 1 - first
    ahead[u] = indptr[u + 1]
    return NONE, indptr[u + 1] - first


@kernel
def _phase(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    phase: int,
    backwards: bool,
    looks_ahead: bool,
    visited_in: Indices,
    ahead: Indices,
    stack: Indices,
    tried: Indices,
) -> tuple[int, int, int]:
    """Search from each free left vertex; return the longest path, the paths flipped and the scans."""
    longest = augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        top, stack[0], tried[0] = 0, root, 0
        while top >= 0:
            u, v = stack[top], NONE
            if looks_ahead:
                v, lookahead_scans = look_ahead(u, indptr, indices, right_mate, ahead)
                scans += lookahead_scans
            if v == NONE:
                first, last = np.int64(indptr[u]), np.int64(indptr[u + 1]) - 1
                for step in range(tried[top], last + 1 - first):
                    scans += 1
                    v = indices[last - step if backwards else first + step]
                    if visited_in[v] != phase:
                        break
                else:
                    top -= 1
                    continue
                tried[top] = step + 1
            visited_in[v] = phase
            if right_mate[v] == FREE:
                flip(stack, top, v, left_mate, right_mate)
                longest = max(longest, 2 * top + 1)
                augmentations += 1
                break
            top += 1
            stack[top], tried[top] = right_mate[v], 0
    return longest, augmentations, scans


@strategy("pothen-fan", origin="Pothen and Fan; Duff et al.", bound="O(VE)", laws=Laws(scan_factor=2))
def pothen_fan(graph: Graph, start: Matching, fairness: bool = True, lookahead: bool = True) -> Matching:
    """Each phase runs vertex-disjoint DFS searches from all free left vertices, with no BFS (PF+)."""
    search = Search(graph, start)
    visited_in, ahead = np.full(graph.n_right, NONE, np.int32), graph.indptr.copy()
    stack, tried = slots(graph.n_left), slots(graph.n_left)
    for phase in count():
        backwards = fairness and phase % 2 == 1
        longest, augmentations, scans = _phase(
            *search.arrays, phase, backwards, lookahead, visited_in, ahead, stack, tried
        )
        search.record(longest, augmentations, scans)
        if not augmentations:
            break
    return search.result()
