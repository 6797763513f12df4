"""Karp and Sipser's heuristic.

A pendant vertex, which has exactly one free neighbour, is matched to that neighbour, since some maximum matching
contains this edge. When there is no pendant vertex, the heuristic must guess. By default the next free left vertex
takes its first free neighbour. With `random`, the guess is the textbook's: a uniformly random remaining edge.
With `merge`, their second rule comes before any guess; it needs other data structures, and lives in `merging.py`.
Invariant: a free vertex's `degree` counts its free neighbours, and a matched vertex's is at most 0.
Time: O(V + E).
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import start_heuristic
from ..toolkit import Indices, Search, kernel, slots, transpose
from .merging import match_with_merges


class PeelSide(NamedTuple):
    indptr: Indices
    indices: Indices
    mate: Indices
    degree: Indices
    pendants: Indices  # a stack of the vertices whose degree has reached 1


def _side(indptr: Indices, indices: Indices, mate: Indices) -> PeelSide:
    return PeelSide(indptr, indices, mate, (indptr[1:] - indptr[:-1]).view(np.int32), slots(len(indptr)))


@kernel
def _stack_pendants(side: PeelSide) -> int:
    """Stack the vertices that are pendant in the whole graph; return the height of the stack."""
    height = 0
    for x in range(len(side.degree)):
        side.pendants[height] = x  # kept only if x is pendant, which is faster than a branch
        height += side.degree[x] == 1
    return height


@kernel
def _first_free_neighbour(x: int, side: PeelSide, other: PeelSide) -> tuple[int, int]:
    """Return the first free neighbour of x, which must have one, and the scans."""
    for edge in range(side.indptr[x], side.indptr[x + 1]):
        y = side.indices[edge]
        if other.degree[y] > 0:
            break
    return y, np.int64(edge) + 1 - side.indptr[x]


@kernel
def _withdraw(x: int, side: PeelSide, other: PeelSide, height: int) -> tuple[int, int]:
    """Lower the degrees of x's neighbours; return the new height of their side's stack, and the scans."""
    for edge in range(side.indptr[x], side.indptr[x + 1]):
        y = side.indices[edge]
        other.degree[y] = degree = other.degree[y] - 1
        other.pendants[height] = y
        height += degree == 1
    return height, np.int64(side.indptr[x + 1]) - side.indptr[x]


@kernel
def _match(
    u: int, v: int, left: PeelSide, right: PeelSide, left_height: int, right_height: int
) -> tuple[int, int, int]:
    """Match u with v; return the new heights of the two stacks, and the scans."""
    left.mate[u], right.mate[v] = v, u
    left.degree[u] = right.degree[v] = 0
    right_height, left_scans = _withdraw(u, left, right, right_height)
    left_height, right_scans = _withdraw(v, right, left, left_height)
    return left_height, right_height, left_scans + right_scans


@kernel
def _match_pendants(left: PeelSide, right: PeelSide, left_height: int, right_height: int) -> int:
    """Match pendant vertices, the right side's first, until none is left; return the scans."""
    scans = 0
    while left_height or right_height:
        if right_height:
            right_height -= 1
            v = right.pendants[right_height]
            if right.degree[v] <= 0:
                continue
            u, search_scans = _first_free_neighbour(v, right, left)
        else:
            left_height -= 1
            u = left.pendants[left_height]
            if left.degree[u] <= 0:
                continue
            v, search_scans = _first_free_neighbour(u, left, right)
        left_height, right_height, match_scans = _match(u, v, left, right, left_height, right_height)
        scans += search_scans + match_scans
    return scans


@kernel
def _guess_in_order(left: PeelSide, right: PeelSide) -> int:
    """Give each left vertex in turn its first free neighbour, with the pendants after each; return the scans."""
    scans = 0
    for u in range(len(left.degree)):
        if left.degree[u] > 0:
            v, search_scans = _first_free_neighbour(u, left, right)
            left_height, right_height, match_scans = _match(u, v, left, right, 0, 0)
            scans += search_scans + match_scans + _match_pendants(left, right, left_height, right_height)
    return scans


@kernel
def _guess_from_list(left: PeelSide, right: PeelSide, edges: Indices) -> int:
    """Match each listed edge whose ends are still free, with the pendants after each; return the scans."""
    scans = 0
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        if left.degree[u] > 0 and right.degree[v] > 0:
            left_height, right_height, match_scans = _match(u, v, left, right, 0, 0)
            scans += match_scans + _match_pendants(left, right, left_height, right_height)
    return scans + len(edges)


@kernel
def _list_remaining(left: PeelSide, right: PeelSide, edges: Indices) -> tuple[int, int]:
    """List the edges whose ends are both free; return their number and the scans."""
    n_edges = scans = 0
    for u in range(len(left.degree)):
        if left.degree[u] > 0:
            for edge in range(left.indptr[u], left.indptr[u + 1]):
                v = left.indices[edge]
                scans += 1
                edges[n_edges, 0], edges[n_edges, 1] = u, v
                n_edges += right.degree[v] > 0
    return n_edges, scans


def _guess_at_random(left: PeelSide, right: PeelSide, rng: np.random.Generator) -> int:
    """Try the edges in random order, so that the next one with free ends is uniformly random; return the scans."""
    edges = slots(2 * len(left.indices)).reshape(-1, 2)
    n_edges, scans = _list_remaining(left, right, edges)
    rng.shuffle(edges[:n_edges].view(np.int64).ravel())  # NumPy shuffles words far faster than rows
    return scans + _guess_from_list(left, right, edges[:n_edges])


@start_heuristic("karp-sipser", origin="Karp and Sipser 1981", bounds={"seed": (0, inf)})
def karp_sipser(graph: Graph, random: bool = False, seed: int = 0, merge: bool = False) -> Matching:
    """Match any vertex that has only one free neighbour; when no such vertex exists, pick an edge greedily.

    With `random`, the greedy step takes a random edge, drawn with `seed`, instead of the next left vertex.
    With `merge`, a vertex with two neighbours is removed, and the two are merged, before any greedy step.
    """
    search = Search(graph)
    rng = np.random.default_rng([seed, 2]) if random else None  # not the stream of a family or of a shuffle
    if merge:
        match_with_merges(search, np.arange(graph.n_edges) if rng is None else rng.permutation(graph.n_edges))
        return search.result()
    indptr, indices, left_mate, right_mate = search.arrays
    left, right = _side(indptr, indices, left_mate), _side(*transpose(graph), right_mate)
    search.count(2 * graph.n_edges)
    search.count(_match_pendants(left, right, _stack_pendants(left), _stack_pendants(right)))
    search.count(_guess_in_order(left, right) if rng is None else _guess_at_random(left, right, rng))
    return search.result()
