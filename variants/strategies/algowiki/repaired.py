"""Algowiki's persistent BFS runs from both sides, with the smallest repair that makes them exact.

The repair: a run with an empty queue waits instead of being dropped, and when a join releases vertices,
their even neighbours are queued again.
Invariant: every neighbour of an even vertex that is not queued is held, as an odd vertex, or is queued.
So when every queue is empty, the trees are the text's Hungarian forest.
Time: O(VE), not the text's O(E√V), because one run can hold every useful vertex and allow one join a phase.
"""

from ....generators.graph import Graph
from ...matching import Matching
from ...registry import strategy
from ...toolkit import Search, kernel
from .forest import Forest, grow, join, new_forest
from .two_sided import two_sided


@kernel
def _requeue(forest: Forest, n_queued: int, n_released: int) -> tuple[int, int]:
    """Queue the even neighbours of the released vertices; return the queue's length and the scans."""
    scans = 0
    for x in forest.released[:n_released]:
        for edge in range(forest.indptr[x], forest.indptr[x + 1]):
            y = forest.indices[edge]
            scans += 1
            if forest.even[y] and not forest.queued[y]:
                forest.queued[y] = True
                forest.queue[n_queued] = y
                n_queued += 1
    return n_queued, scans


@kernel
def _iterate(forest: Forest, n_queued: int) -> tuple[int, int, int, int, int]:
    """Iterate until runs are joined or every queue is empty.

    Return the queue's length, the scans of the iterations without a join, and the phase's entry in the trace.
    """
    fruitless_scans = 0
    while n_queued:
        longest, joins, n_released, join_scans = join(forest, n_queued)
        n_queued, requeue_scans = _requeue(forest, n_queued, n_released)
        n_queued, grow_scans = grow(forest, n_queued)
        scans = join_scans + requeue_scans + grow_scans
        if joins:
            return n_queued, fruitless_scans, longest, joins, scans
        fruitless_scans += scans
    return 0, fruitless_scans, 0, 0, 0


@strategy("algowiki", origin="Algowiki, repaired", bound="O(VE)")
def algowiki(graph: Graph, start: Matching) -> Matching:
    """Keeps a BFS tree for every free vertex of both sides, and augments where an edge joins two trees."""
    search = Search(graph, start)
    with two_sided(search) as arrays:
        forest, n_queued = new_forest(*arrays)
        while n_queued:
            n_queued, fruitless_scans, *phase = _iterate(forest, n_queued)
            search.count(fruitless_scans)
            search.record(*phase)
    return search.result()
