"""Karp and Sipser's heuristic with both of its rules.

A vertex with one neighbour is matched to it. Failing that, a vertex u with two neighbours is removed, and the two are
merged into one vertex, which lowers the maximum by exactly 1. Only when neither rule applies is an edge guessed. At the
end the merges are undone, the last one first, and u takes whichever of its two neighbours is left free.
The two sides are numbered as one: left vertex u is u, and right vertex v is n_left + v.
Invariant: the live edges form a graph without parallel edges, and `degree` counts each vertex's live edges.
Time: O(V + E log E), if the hash table's chains are short, because the lighter vertex is merged into the heavier.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..toolkit import NONE, Indices, Search, kernel, scratch


class ShrinkingGraph(NamedTuple):
    """The graph that the rules shrink. An edge keeps its number, and stays in its lists after it has died."""

    n_left: int
    ends: Indices  # for each edge, its present left and right end
    is_live: NDArray[np.bool_]
    first_edge: Indices  # for each vertex, the head of its linked list of edges
    next_edge: Indices  # for each edge, its successors in the lists of its left and right end
    degree: Indices
    bucket: Indices  # a hash table of the edges by their ends: the head of each chain
    next_in_bucket: Indices
    waiting: Indices  # rows 0 and 1 are stacks of the vertices whose degree has reached 1 and 2
    height: Indices  # of the two stacks


class History(NamedTuple):
    """What the rules have decided."""

    matched_by: Indices  # for each vertex, its matched edge or NONE
    merged_into: Indices  # for each vertex, the vertex that has absorbed it, or NONE
    weight: Indices  # for each vertex, the original edges of all the vertices that it stands for
    merges: Indices  # a row for each merge: u, its lighter neighbour, and u's edges to the lighter and the heavier


@kernel
def _end_of(graph: ShrinkingGraph, x: int) -> int:
    """Return which end of its edges x is: 0 for a left vertex, and 1 for a right vertex."""
    return 0 if x < graph.n_left else 1


@kernel
def _bucket_of(graph: ShrinkingGraph, edge: int) -> int:
    scrambled = (graph.ends[edge, 0] * 1_327_217_885 + graph.ends[edge, 1] * 889_516_853) % (2**31 - 1)
    return scrambled % len(graph.bucket)


@kernel
def _hash_in(graph: ShrinkingGraph, edge: int) -> None:
    bucket = _bucket_of(graph, edge)
    graph.next_in_bucket[edge], graph.bucket[bucket] = graph.bucket[bucket], edge


@kernel
def _hash_out(graph: ShrinkingGraph, edge: int) -> int:
    """Take an edge out of the hash table; return the scans."""
    bucket = _bucket_of(graph, edge)
    before, scans = graph.bucket[bucket], 1
    if before == edge:
        graph.bucket[bucket] = graph.next_in_bucket[edge]
        return scans
    while graph.next_in_bucket[before] != edge:
        before = graph.next_in_bucket[before]
        scans += 1
    graph.next_in_bucket[before] = graph.next_in_bucket[edge]
    return scans


@kernel
def _is_parallel(graph: ShrinkingGraph, edge: int) -> tuple[bool, int]:
    """Return whether the hash table holds an edge with the same ends, and the scans."""
    other, scans = graph.bucket[_bucket_of(graph, edge)], 0
    while other != NONE:
        scans += 1
        if graph.ends[other, 0] == graph.ends[edge, 0] and graph.ends[other, 1] == graph.ends[edge, 1]:
            return True, scans
        other = graph.next_in_bucket[other]
    return False, scans


@kernel
def _link(graph: ShrinkingGraph, edge: int, end: int) -> None:
    """Put an edge at the front of the list of one of its ends."""
    x = graph.ends[edge, end]
    graph.next_edge[edge, end], graph.first_edge[x] = graph.first_edge[x], edge
    graph.degree[x] += 1


@kernel
def _stack_if_reducible(graph: ShrinkingGraph, x: int) -> None:
    if 1 <= graph.degree[x] <= 2:
        row = graph.degree[x] - 1
        graph.waiting[row, graph.height[row]] = x
        graph.height[row] += 1


@kernel
def _build(graph: ShrinkingGraph) -> None:
    """Fill the lists, the hash table and the stacks from `ends`."""
    for edge in range(len(graph.ends) - 1, -1, -1):
        _link(graph, edge, 0)
        _link(graph, edge, 1)
        _hash_in(graph, edge)
    for x in range(len(graph.degree)):
        _stack_if_reducible(graph, x)


@kernel
def _kill(graph: ShrinkingGraph, edge: int, survivor: int) -> None:
    """Delete an edge of a vertex that is being removed. `survivor` is the edge's other end."""
    graph.is_live[edge] = False
    graph.degree[survivor] -= 1
    _stack_if_reducible(graph, survivor)


@kernel
def _remove(graph: ShrinkingGraph, x: int) -> tuple[int, int, int]:
    """Delete x and its edges; return the last two of those edges, NONE for any that is missing, and the scans."""
    end, edge = _end_of(graph, x), graph.first_edge[x]
    last, previous, scans = NONE, NONE, 0
    while edge != NONE:
        scans += 1
        if graph.is_live[edge]:
            _kill(graph, edge, graph.ends[edge, 1 - end])
            last, previous = edge, last
        edge = graph.next_edge[edge, end]
    graph.degree[x] = 0
    return last, previous, scans


@kernel
def _merge(graph: ShrinkingGraph, light: int, heavy: int) -> int:
    """Move the edges of `light` to `heavy`, and delete those that `heavy` already has; return the scans."""
    end, edge, scans = _end_of(graph, light), graph.first_edge[light], 0
    while edge != NONE:
        scans += 1
        following = graph.next_edge[edge, end]
        if graph.is_live[edge]:
            scans += _hash_out(graph, edge)
            graph.ends[edge, end] = heavy
            is_parallel, lookup_scans = _is_parallel(graph, edge)
            scans += lookup_scans
            if is_parallel:
                _kill(graph, edge, graph.ends[edge, 1 - end])
            else:
                _link(graph, edge, end)
                _hash_in(graph, edge)
        edge = following
    graph.degree[light] = 0
    _stack_if_reducible(graph, heavy)
    return scans


@kernel
def _next_reducible(graph: ShrinkingGraph) -> int:
    """Return a vertex of degree 1, or else one of degree 2, or else NONE."""
    for row in range(2):
        while graph.height[row]:
            graph.height[row] -= 1
            x = graph.waiting[row, graph.height[row]]
            if graph.degree[x] == row + 1:
                return x
    return NONE


@kernel
def _reduce(graph: ShrinkingGraph, history: History, guesses: NDArray[np.int64]) -> tuple[int, int]:
    """Apply the rules, or else match the next live edge of `guesses`; return the number of merges and the scans."""
    n_merges = n_guessed = scans = 0
    while True:
        x = _next_reducible(graph)
        guess = NONE
        if x == NONE:
            while n_guessed < len(guesses) and not graph.is_live[guesses[n_guessed]]:
                n_guessed += 1
            if n_guessed == len(guesses):
                return n_merges, scans + n_guessed
            guess = guesses[n_guessed]
            x = graph.ends[guess, 0]
        far = 1 - _end_of(graph, x)
        edge, second, removal_scans = _remove(graph, x)
        scans += removal_scans
        if guess != NONE or second == NONE:
            matched = edge if guess == NONE else guess
            mate = graph.ends[matched, far]
            history.matched_by[x] = history.matched_by[mate] = matched
            scans += _remove(graph, mate)[2]
        else:
            if history.weight[graph.ends[edge, far]] > history.weight[graph.ends[second, far]]:
                edge, second = second, edge
            light, heavy = graph.ends[edge, far], graph.ends[second, far]
            history.merged_into[light] = heavy
            history.weight[heavy] += history.weight[light]
            row = history.merges[n_merges]
            row[0], row[1], row[2], row[3] = x, light, edge, second
            n_merges += 1
            scans += _merge(graph, light, heavy)


@kernel
def _stands_for(history: History, x: int, original: int) -> bool:
    """Return whether `original` is x, or has been merged into x. Each step up at least doubles the weight."""
    while history.merged_into[original] != NONE:
        original = history.merged_into[original]
    return original == x


@kernel
def _undo_merges(history: History, n_merges: int, original_ends: Indices, n_left: int) -> None:
    """Split each merged vertex. Its matched edge stays with the part that it came from, and u takes the other."""
    matched_by = history.matched_by
    for number in range(n_merges - 1, -1, -1):
        u, light, to_light, to_heavy = history.merges[number]
        heavy, history.merged_into[light] = history.merged_into[light], NONE
        edge, end = matched_by[heavy], 0 if heavy < n_left else 1
        if edge != NONE and _stands_for(history, light, original_ends[edge, end]):
            matched_by[light] = edge
            matched_by[u] = matched_by[heavy] = to_heavy
        else:
            matched_by[u] = matched_by[light] = to_light


def match_with_merges(search: Search, guesses: NDArray[np.int64]) -> None:
    """Fill an empty search with the heuristic's matching. `guesses` lists all edges, in the order to try them."""
    n_left, n_vertices, n_edges = search.graph.n_left, search.graph.n_vertices, search.graph.n_edges
    left, right = search.graph.edges()
    original_ends = np.stack((left, n_left + right), axis=1, dtype=np.int32)
    graph = ShrinkingGraph(
        n_left,
        ends=original_ends.copy(),
        is_live=np.ones(n_edges, bool),
        first_edge=np.full(n_vertices, NONE, np.int32),
        next_edge=np.empty((n_edges, 2), np.int32),
        degree=np.zeros(n_vertices, np.int32),
        bucket=np.full(n_edges, NONE, np.int32),
        next_in_bucket=scratch(n_edges),
        # A vertex enters each stack once, and at most twice more for each merge that raises its degree.
        waiting=np.empty((2, 2 * n_vertices), np.int32),
        height=np.zeros(2, np.int32),
    )
    _build(graph)
    history = History(
        matched_by=np.full(n_vertices, NONE, np.int32),
        merged_into=np.full(n_vertices, NONE, np.int32),
        weight=graph.degree.copy(),
        merges=np.empty((n_vertices // 2, 4), np.int32),
    )
    n_merges, scans = _reduce(graph, history, guesses)
    _undo_merges(history, n_merges, original_ends, n_left)
    search.count(2 * n_edges + scans)
    matched = history.matched_by[:n_left]
    matched = matched[matched != NONE]
    search.left_mate[left[matched]], search.right_mate[right[matched]] = right[matched], left[matched]
