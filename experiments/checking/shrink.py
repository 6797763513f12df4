"""Shrink a case that shows a fault until no edge or vertex can be removed. The edges keep their order."""

from collections.abc import Callable, Iterator

import numpy as np

from ...variants.limits import Limits
from .cases import Case, union


def _without_edges(case: Case, first: int, stop: int) -> Case:
    left, right = (np.delete(ends, slice(first, stop)) for ends in case.edges())
    return case.with_edges(left, right, case.graph.shape)


def _without_vertices(case: Case, side: int, first: int, stop: int) -> Case:
    """Remove a run of one side's vertices, and close the gap so that the rest keep their order."""
    ends, shape = list(case.edges()), list(case.graph.shape)
    kept = (ends[side] < first) | (ends[side] >= stop)
    ends[side] = np.where(ends[side] >= stop, ends[side] - (stop - first), ends[side])
    shape[side] -= stop - first
    return case.with_edges(ends[0][kept], ends[1][kept], shape)


def _without_isolated(case: Case) -> Case:
    (lefts, left), (rights, right) = (np.unique(ends, return_inverse=True) for ends in case.edges())
    return case.with_edges(left, right, (len(lefts), len(rights)))


# Each entry counts one kind of part, and removes a run of those parts.
_REMOVALS: list[tuple[Callable[[Case], int], Callable[[Case, int, int], Case]]] = [
    (lambda case: case.graph.n_left, lambda case, first, stop: _without_vertices(case, 0, first, stop)),
    (lambda case: case.graph.n_right, lambda case, first, stop: _without_vertices(case, 1, first, stop)),
    (lambda case: case.size[0], _without_edges),
    # Removing all isolated vertices at once is the only way to shrink a graph that must stay square.
    (lambda case: 1, lambda case, *_: _without_isolated(case)),
]


def shrink(case: Case, limits: Limits, fails: Callable[[Case], bool]) -> Iterator[Case]:
    """Yield the smallest failing case so far after every try, so that the caller can stop at any time.

    A union is halved first. Then runs of vertices and of edges are removed, in lengths that halve down to one.
    The last case is minimal among those within the limits.
    """

    def accepts(candidate: Case) -> bool:
        nonlocal case
        allowed = candidate.within(limits)
        if allowed is None or allowed.size >= case.size or not fails(allowed):
            return False
        case = allowed
        return True

    while parts := case.parts:
        middle = len(parts) // 2
        if not (accepts(union(parts[:middle])) or accepts(union(parts[middle:]))):
            break
        yield case

    length = max(1, max(*case.graph.shape, case.size[0]) // 2)
    while True:
        shrunk = False
        for count, without in _REMOVALS:
            stop = count(case)
            while stop > 0:
                first = max(0, stop - length)
                shrunk |= accepts(without(case, first, stop))
                stop = first
                yield case
        if length == 1 and not shrunk:
            return
        length = max(1, length // 2)
