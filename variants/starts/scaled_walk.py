"""Truncated random walks on a scaled graph: TruncRW, of Panagiotas and Uçar.

Sinkhorn-Knopp scaling gives more weight to the edges that many maximum matchings use. From each left vertex, in
random order, an alternating walk draws edges by weight, until it can augment or has used up its steps.
Invariant: `stack[0..top]` is the walk without its loops, and so an alternating path from the root.
Time: O(`rounds`·(V + E) + V log² V). The walks take O(V log V) steps in all, and a step is a binary search.
"""

from math import ceil, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import start_heuristic
from ..strategies.pothen_fan import look_ahead
from ..toolkit import NONE, Indices, Search, flip, kernel, scratch, slots

Weights = NDArray[np.float64]

# Without a perfect matching some weights grow or shrink in every round. These limits keep all sums finite.
LEAST_SUM, MOST_SUM = 1e-100, 1e100

# Park and Miller's generator, whose products fit in 64 bits, so that compiled and interpreted runs agree.
MULTIPLIER, MODULUS = 48_271, 2**31 - 1


class Walk(NamedTuple):
    first_edge: Indices  # the graph's `indptr`, but signed, so that an edge can be compared with NONE
    stack: Indices  # the left vertices of the path
    position: Indices  # for a left vertex on the path, its index in `stack`; any value for the others
    left_by: Indices  # for each index in `stack`, the edge by which the path leaves that vertex
    matched_by: Indices  # for each left vertex, its matched edge or NONE
    ahead: Indices  # for each left vertex, its lookahead cursor


@kernel
def _scale(
    indptr: Indices, indices: Indices, rounds: int, left_weight: Weights, right_weight: Weights
) -> None:
    """Balance the weights, which begin at 1. A round reads each edge twice."""
    for _ in range(rounds):
        right_weight[:] = 0
        for u in range(len(left_weight)):
            for edge in range(indptr[u], indptr[u + 1]):
                right_weight[indices[edge]] += left_weight[u]
        for v in range(len(right_weight)):
            total = min(max(right_weight[v], LEAST_SUM), MOST_SUM)
            right_weight[v] = len(left_weight) / len(right_weight) / total
        for u in range(len(left_weight)):
            total = 0.0
            for edge in range(indptr[u], indptr[u + 1]):
                total += right_weight[indices[edge]]
            left_weight[u] = 1 / min(max(total, LEAST_SUM), MOST_SUM)


@kernel
def _accumulate(indptr: Indices, indices: Indices, right_weight: Weights, cumulative: Weights) -> None:
    """Give each edge the total weight of its adjacency list, up to and including that edge."""
    for u in range(len(indptr) - 1):
        total = 0.0
        for edge in range(indptr[u], indptr[u + 1]):
            total += right_weight[indices[edge]]
            cumulative[edge] = total


@kernel
def _draw(cumulative: Weights, first: int, last: int, matched: int, uniform: float) -> tuple[int, int]:
    """Draw one of the edges first..last other than `matched`, in proportion to weight; return it and the scans."""
    if matched == NONE:
        target = uniform * cumulative[last]
    else:
        before = cumulative[matched - 1] if matched > first else 0.0
        target = uniform * (before + (cumulative[last] - cumulative[matched]))
        if target < before or matched == last:
            last = matched - 1
        else:
            first, target = matched + 1, target - before + cumulative[matched]
    scans = 1
    while first < last:
        scans += 1
        middle = (first + last) // 2
        if cumulative[middle] > target:
            last = middle
        else:
            first = middle + 1
    return first, scans


@kernel
def _walk_from_each(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    cumulative: Weights,
    roots: NDArray[np.int64],
    state: int,
    walk: Walk,
) -> int:
    """Walk once from each root, and flip the paths that reach a free vertex; return the scans."""
    scans, n = 0, len(roots)
    for number, root in enumerate(roots):
        top, walk.stack[0] = 0, root
        for _ in range(5 + ceil(2 * n / (n - number))):
            u = walk.stack[top]
            v, lookahead_scans = look_ahead(u, indptr, indices, right_mate, walk.ahead)
            scans += lookahead_scans
            if v != NONE:
                walk.left_by[top] = walk.ahead[u] - 1
                for index in range(top + 1):
                    walk.matched_by[walk.stack[index]] = walk.left_by[index]
                flip(walk.stack, top, v, left_mate, right_mate)
                break
            first, last = walk.first_edge[u], walk.first_edge[u + 1] - 1
            if last < first or first == last == walk.matched_by[u]:  # u has no unmatched edge
                break
            state = state * MULTIPLIER % MODULUS
            edge, draw_scans = _draw(cumulative, first, last, walk.matched_by[u], state / MODULUS)
            scans += draw_scans
            walk.left_by[top] = edge
            successor = right_mate[indices[edge]]
            if walk.position[successor] <= top and walk.stack[walk.position[successor]] == successor:
                top = walk.position[successor]  # erase the loop
            else:
                top += 1
                walk.stack[top], walk.position[successor] = successor, top
    return scans


@start_heuristic(
    "scaled-walk", origin="Panagiotas and Uçar 2020", bounds={"rounds": (0, 1e4), "seed": (0, inf)}
)
def scaled_walk(graph: Graph, rounds: int = 5, seed: int = 0) -> Matching:
    """Weight the edges by `rounds` of Sinkhorn-Knopp scaling, then augment along short random walks (TruncRW)."""
    search, n_left = Search(graph), graph.n_left
    indptr, indices = search.arrays[:2]
    right_weight, cumulative = np.ones(graph.n_right), np.empty(graph.n_edges)
    _scale(indptr, indices, rounds, np.ones(n_left), right_weight)
    _accumulate(indptr, indices, right_weight, cumulative)
    search.count((2 * rounds + 1) * graph.n_edges)

    rng = np.random.default_rng([seed, 3])  # not the stream of a family, a shuffle or another start
    roots, state = rng.permutation(n_left), int(rng.integers(1, MODULUS))
    position, matched_by = np.zeros(n_left, np.int32), np.full(n_left, NONE, np.int32)
    walk = Walk(graph.indptr, slots(n_left), position, scratch(n_left), matched_by, graph.indptr.copy())
    search.count(_walk_from_each(*search.arrays, cumulative, roots, state, walk))
    return search.result()
