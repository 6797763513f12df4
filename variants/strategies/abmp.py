"""The algorithm of Alt, Blum, Mehlhorn and Paul, which keeps its distance labels from one phase to the next.

A phase runs a DFS from each free left vertex of the lowest label, along edges that lead exactly one label down.
A vertex with no such edge left raises its label, and the search retreats. Periodically a BFS makes all labels
exact. Hopcroft-Karp finishes once the paths are long, or few free vertices remain.
Labels count matched edges, so label k here is the paper's 2k on the right and 2k + 1 on the left. A matched left
vertex needs no label of its own, since that is always one less than its mate's.
Invariant: a label is at most the number of matched edges on an alternating path to a free right vertex.
Time: O(E√V). A row is scanned once for each label that its vertex takes.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, flip, kernel, slots, transpose
from .hk_backward import finish
from .push_relabel import global_relabel


class DistanceLabels(NamedTuple):
    right: Indices
    root: Indices  # for a free left vertex
    cursor: Indices  # for a left vertex, the first entry of its row that may still lead one label down


@kernel
def _descend(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    labels: DistanceLabels,
    roots: Indices,
    level: int,
    stack: Indices,
) -> tuple[int, int, int]:
    """Search from each root whose label is `level`; return the paths flipped, the labels raised and the scans."""
    augmentations = raised = scans = 0
    for root in roots:
        if labels.root[root] != level:
            continue
        top, stack[0] = 0, root
        while top >= 0:
            u = stack[top]
            for edge in range(labels.cursor[u], indptr[u + 1]):
                scans += 1
                v = indices[edge]
                if labels.right[v] == level - top:
                    break
            else:
                if top:
                    labels.right[left_mate[u]] += 1
                else:
                    labels.root[u] += 1
                labels.cursor[u] = indptr[u]
                raised += 1
                top -= 1
                continue
            labels.cursor[u] = edge + 1  # v's label rises before the search is back at u
            if right_mate[v] == FREE:
                flip(stack, top, v, left_mate, right_mate)
                for u in stack[: top + 1]:  # a path from u's new mate now goes on through u
                    labels.right[left_mate[u]] += 1
                augmentations += 1
                break
            top += 1
            stack[top] = right_mate[v]
    return augmentations, raised, scans


@kernel
def _relabel_roots(indptr: Indices, indices: Indices, labels: DistanceLabels, roots: Indices) -> int:
    """Give each root the lowest label among its neighbours, and reset all cursors; return the scans."""
    for u in range(len(labels.cursor)):
        labels.cursor[u] = indptr[u]
    scans = 0
    for root in roots:
        labels.root[root] = INFINITY
        for edge in range(indptr[root], indptr[root + 1]):
            scans += 1
            labels.root[root] = min(labels.root[root], labels.right[indices[edge]])
    return scans


@kernel
def _keep_roots(left_mate: Indices, labels: DistanceLabels, roots: Indices) -> tuple[int, int]:
    """Move the roots that can still be matched to the front; return their number and their lowest label."""
    n_roots, lowest = 0, INFINITY
    for root in roots:
        if left_mate[root] == FREE and labels.root[root] < len(labels.right):  # no path is longer
            roots[n_roots] = root
            n_roots += 1
            lowest = min(lowest, labels.root[root])
    return n_roots, lowest


@strategy(
    "abmp",
    origin="Alt, Blum, Mehlhorn and Paul 1991",
    bound="O(E√V)",
    laws=Laws(strict=True),
    bounds={"cutoff": (0, 1e9), "few": (0, 1e9), "period": (0, 1e9)},
)
def abmp(graph: Graph, start: Matching, cutoff: float = 1, few: float = 1, period: float = 0.5) -> Matching:
    """A DFS guided by distance labels that are kept between phases; Hopcroft-Karp finds the last paths.

    Hopcroft-Karp takes over once the path length passes `cutoff`·√V, or once the free left vertices number fewer
    than `few` times the path length. A BFS recomputes the labels between two phases, after `period`·V increments.
    """
    search = Search(graph, start)
    indptr, indices, left_mate, right_mate = search.arrays
    back = transpose(graph)
    search.count(2 * graph.n_edges)
    is_matched = right_mate != FREE
    labels = DistanceLabels(is_matched.astype(np.int32), np.zeros(graph.n_left, np.int32), indptr[:-1].copy())
    roots, work = np.arange(graph.n_left, dtype=np.int32), slots(max(graph.shape))
    raised = 0
    while True:
        n_roots, level = _keep_roots(left_mate, labels, roots)
        roots, length = roots[:n_roots], 2 * level + 1
        if not n_roots:
            break
        if length > cutoff * sqrt(graph.n_vertices) or n_roots < few * length:
            finish(search, back)
            break
        if raised > period * graph.n_vertices:
            search.count(global_relabel(*back, left_mate, right_mate, labels.right, work))
            search.count(_relabel_roots(indptr, indices, labels, roots))
            raised = 0
            continue
        augmentations, newly_raised, scans = _descend(*search.arrays, labels, roots, level, work)
        search.record(length, augmentations, scans)
        raised += newly_raised
    return search.result()
