"""Verify an answer: its pairs are disjoint edges, and a vertex cover of the same size exists (Kőnig's theorem).

A cover touches every edge, so no matching is larger than any cover; one of equal size proves both optimal.
Let Z be the vertices that alternating paths reach from the free left vertices. If Z holds no free right vertex, then
the left vertices outside Z and the right ones inside it are such a cover. If it does, the path is the evidence.
Time: O(V + E). Nothing here is shared with any strategy.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..generators.graph import Graph, Indices
from .matching import FREE, InvalidMatchingError, Matching, NotMaximumError, not_a_graph
from .toolkit.compiler import kernel
from .toolkit.prefetch import prefetch

_NONE = -1
_PATH_SHOWN = 24
_FAR, _MIDDLE = 24, 16  # prefetch distances, in queue entries, for a row's pointer and for the row


@dataclass(frozen=True, eq=False)
class Cover:
    """A vertex cover: the indices of left and of right vertices that together touch every edge."""

    left: NDArray[np.intp]
    right: NDArray[np.intp]

    @property
    def size(self) -> int:
        return len(self.left) + len(self.right)


def verify(graph: Graph, matching: Matching | ArrayLike) -> Cover:
    """Return a vertex cover of the matching's size, or raise InvalidMatchingError or NotMaximumError."""
    if not isinstance(graph, Graph):
        raise not_a_graph("verify", graph)
    left_mate, right_mate = check_pairs(graph, matching)
    free = (left_mate == FREE).nonzero()[0]
    reached = np.zeros(graph.n_right, bool)
    queue, parent = np.empty((2, len(free) + graph.n_right + 1), np.int32)
    queue[: len(free)], parent[: len(free)] = free, _NONE
    stop, end = _reach(graph.indptr, graph.indices, right_mate, reached, queue, parent, len(free))
    if end != _NONE:
        path = _path_to(end, stop, left_mate, queue, parent)
        size = graph.n_left - len(free)
        raise NotMaximumError(f"a matching of size {size:,} is not maximum; {_describe(graph, path)}", path)
    unreached = np.ones(graph.n_left, bool)
    unreached[queue[:stop]] = False
    return Cover(unreached.nonzero()[0], reached.nonzero()[0])


def check_pairs(graph: Graph, matching: Matching | ArrayLike) -> tuple[Indices, Indices]:
    """Recompute and return both sides' mates; raise InvalidMatchingError unless the pairs are disjoint edges."""
    if not isinstance(matching, Matching):
        matching = Matching(graph, matching)
    left_mate, right_mate = matching.left_to_right, np.full(graph.n_right, FREE, np.int32)
    u = (
        _first_bad_pair(graph.indptr, graph.indices, left_mate, right_mate)
        if len(left_mate) == graph.n_left
        else 0
    )
    if u != _NONE:
        Matching(graph, left_mate)  # raises for a wrong length, an index out of range or a repeated vertex
        left, right = graph.left_labels[u], graph.right_labels[int(left_mate[u])]
        raise InvalidMatchingError(f"left {left!r} is paired with right {right!r}, which is not an edge")
    return left_mate, right_mate


@kernel
def _first_bad_pair(indptr: Indices, indices: Indices, left_mate: Indices, right_mate: Indices) -> int:
    """Fill in the right side's mates; return the first left vertex whose pair is no edge, or is not disjoint."""
    for u in range(len(left_mate)):
        prefetch(right_mate, left_mate[min(u + _FAR, len(left_mate) - 1)])
        v = left_mate[u]
        if v == FREE:
            continue
        is_edge = False
        for neighbour in indices[indptr[u] : indptr[u + 1]]:
            is_edge |= neighbour == v
        if not is_edge or right_mate[v] != FREE:
            return u
        right_mate[v] = u
    return _NONE


@kernel
def _reach(
    indptr: Indices,
    indices: Indices,
    right_mate: Indices,
    reached: NDArray[np.bool_],
    queue: Indices,
    parent: Indices,
    tail: int,
) -> tuple[int, int]:
    """Search alternating paths, layer by layer, from the queued left vertices. `parent` links queue slots.

    Return the queue's length and _NONE, or else the slot that led to a free right vertex, and that vertex.
    """
    head = 0
    while head < tail:
        layer_end = tail
        for slot in range(head, layer_end):
            if slot + _FAR < layer_end:
                prefetch(indptr, queue[slot + _FAR])
                prefetch(indices, indptr[queue[slot + _MIDDLE]])
            for v in indices[indptr[queue[slot]] : indptr[queue[slot] + 1]]:
                queue[tail], parent[tail] = v, slot  # kept only if v is new
                tail += not reached[v]
                reached[v] = True
        for slot in range(layer_end, tail):
            v = queue[slot]
            if right_mate[v] == FREE:
                return parent[slot], v
            queue[slot] = right_mate[v]
        head = layer_end
    return tail, _NONE


def _path_to(v: int, slot: int, left_mate: Indices, queue: Indices, parent: Indices) -> list[int]:
    path = []
    while slot != _NONE:
        path += [int(v), int(queue[slot])]
        v, slot = left_mate[queue[slot]], parent[slot]
    return path[::-1]


def _describe(graph: Graph, path: list[int]) -> str:
    """Draw a path with `-` for an unmatched edge and `=` for a matched one."""

    def steps(start: int, stop: int) -> str:
        return " = ".join(
            f"left {graph.left_labels[path[i]]!r} - right {graph.right_labels[path[i + 1]]!r}"
            for i in range(start, stop, 2)
        )

    if len(path) <= _PATH_SHOWN:
        return f"this augmenting path was missed: {steps(0, len(path))}"
    ends = f"{steps(0, 6)} = ... = {steps(len(path) - 6, len(path))}"
    return f"an augmenting path of {len(path) - 1:,} edges was missed: {ends}"
