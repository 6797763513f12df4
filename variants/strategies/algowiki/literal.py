"""Algowiki's persistent BFS runs exactly as written, which can stop short of a maximum matching.

A run never looks again at a neighbour that another run held at the time, and a run with an empty queue is
dropped: it keeps its vertices and can no longer be joined. When the other run is then removed, an
augmenting path may be left with no run at its end, which violates the text's own second invariant.
Time: O(VE). It is kept to demonstrate the flaw, which `algowiki` repairs.
"""

import numpy as np
from numpy.typing import NDArray

from ....generators.graph import Graph
from ...matching import Matching
from ...registry import strategy
from ...toolkit import NONE, Indices, Search, kernel, show_drop
from .forest import Forest, grow, join, new_forest
from .two_sided import two_sided


@kernel
def _drop_idle_runs(
    forest: Forest, n_queued: int, runs: Indices, n_runs: int, busy: NDArray[np.bool_]
) -> int:
    """Drop every run that has no queued vertex, so that it cannot be joined; return how many of `runs` remain."""
    for x in forest.queue[:n_queued]:
        if forest.run[x] != NONE:
            busy[forest.run[x]] = True
    n_kept = 0
    for root in runs[:n_runs]:
        if busy[root]:
            busy[root] = False
            runs[n_kept] = root
            n_kept += 1
        elif forest.run[root] == root:  # not removed by a join
            show_drop(root)
            x = root
            while x != NONE:
                forest.even[x] = False
                x = forest.next_held[x]
    return n_kept


@kernel
def _iterate(
    forest: Forest, n_queued: int, runs: Indices, n_runs: int, busy: NDArray[np.bool_]
) -> tuple[int, int, int, int, int, int]:
    """Iterate until runs are joined or none is left.

    Return the queue's length, the number of runs left, the scans of iterations without a join, and the trace entry.
    """
    fruitless_scans = 0
    while n_runs:
        longest, joins, _, join_scans = join(forest, n_queued)
        n_runs = _drop_idle_runs(forest, n_queued, runs, n_runs, busy)
        n_queued, grow_scans = grow(forest, n_queued)
        if joins:
            return n_queued, n_runs, fruitless_scans, longest, joins, join_scans + grow_scans
        fruitless_scans += join_scans + grow_scans
    return 0, 0, fruitless_scans, 0, 0, 0


@strategy("algowiki-literal", origin="Algowiki, as written", bound="O(VE)", exact=False)
def algowiki_literal(graph: Graph, start: Matching) -> Matching:
    """Algowiki's BFS trees from both sides, exactly as published; it misses some augmenting paths."""
    search = Search(graph, start)
    with two_sided(search) as arrays:
        forest, n_queued = new_forest(*arrays)
        runs, n_runs, busy = forest.queue[:n_queued].copy(), n_queued, np.zeros(graph.n_vertices, bool)
        while n_runs:
            n_queued, n_runs, fruitless_scans, *phase = _iterate(forest, n_queued, runs, n_runs, busy)
            search.count(fruitless_scans)
            search.record(*phase)
    return search.result()
