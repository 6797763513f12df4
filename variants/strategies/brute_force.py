"""Exhaustive search, the naive method that the Russian text mentions: try every matching.

Each left vertex in turn takes one of its untaken neighbours, or none. There are no phases.
Time: up to the product of (degree + 1) over the left side, so all but tiny graphs are declined.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import DeclinedError, strategy
from ..toolkit import FREE, Indices, kernel

MAX_VERTICES = 32
MAX_CANDIDATES = 5 * 10**7  # admits every graph up to 8 by 8


@kernel
def _try_all(
    indptr: Indices,
    indices: Indices,
    best: Indices,
    best_size: int,
    choice: Indices,
    taken: NDArray[np.bool_],
) -> int:
    """Store a largest matching in `best`; return the scans.

    `choice[u]` is a cursor that starts just before u's row. A cursor at the row's end means that u stays free.
    """
    n_left = len(best)
    u = size = scans = 0
    while u >= 0:
        if u == n_left:
            if size > best_size:
                best_size = size
                for w in range(n_left):
                    best[w] = indices[choice[w]] if choice[w] < indptr[w + 1] else FREE
            u -= 1
            continue
        if indptr[u] <= choice[u] < indptr[u + 1]:
            taken[indices[choice[u]]] = False
            size -= 1
        choice[u] += 1
        while choice[u] < indptr[u + 1]:
            scans += 1
            if not taken[indices[choice[u]]]:
                taken[indices[choice[u]]] = True
                size += 1
                break
            choice[u] += 1
        if choice[u] > indptr[u + 1]:
            choice[u] = indptr[u] - 1
            u -= 1
        else:
            u += 1
    return scans


@strategy("brute-force", origin="exhaustive search", bound="exponential")
def brute_force(graph: Graph, start: Matching) -> Matching:
    """Tries every matching, so it accepts only tiny graphs."""
    if graph.n_vertices > MAX_VERTICES or math.prod((np.diff(graph.indptr) + 1).tolist()) > MAX_CANDIDATES:
        raise DeclinedError(
            f"brute-force takes at most {MAX_VERTICES} vertices and {MAX_CANDIDATES:,} candidate matchings"
        )
    best, taken = start.left_to_right.copy(), np.zeros(graph.n_right, bool)
    scans = _try_all(graph.indptr, graph.indices, best, start.size, graph.indptr - 1, taken)
    return Matching(graph, best, edge_scans=(start.edge_scans or 0) + scans)
