"""What strategies have in common: the mates being changed, the trace, and flipping a path."""

import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph, Indices
from ..matching import FREE, Matching, Phases, Trace, unchecked_matching, unchecked_trace
from .compiler import kernel
from .observer import OBSERVER

INFINITY = 2**31 - 1
NONE = -1

# NumPy takes a dtype faster than a scalar type, which shows in a run on a small graph.
_SIGNED: Any = np.dtype(np.int32)
_BYTE: Any = np.dtype(np.uint8)
_LONG_FILL = 4096  # bytes are filled twice as fast as integers, which from this length pays for making a view

# While recording, the roots are split evenly into this many ranges, and as often again near the end.
_ROOT_RANGES = 48

Counts = NDArray[np.int64]


class Milestone(NamedTuple):
    """How far a run had come at the end of a phase. All four are cumulative."""

    phase: int
    size: int
    edge_scans: int
    seconds: float | None


# While this holds a list, each Search appends itself to it, and keeps its `milestones`.
RECORDED: ContextVar["list[Search] | None"] = ContextVar("recorded", default=None)


class Search:
    """One run in progress. `mate` holds the left side's mates, followed by the right side's.

    `arrays` is what most kernels take first: `indptr`, `indices`, `left_mate` and `right_mate`. The first two are
    unsigned, so that Numba omits its check for a negative index when an entry is used.
    Without a `start`, as in a start heuristic, every vertex begins free.
    """

    # Kept while recording. Their seconds are readings of `time.perf_counter`.
    milestones: list[Milestone] | None = None
    recording_seconds = 0.0  # spent on preparing to record, and left out of the milestones
    is_watched = False  # whether each round must be recorded as it ends, for the milestones or for `steps`

    def __init__(self, graph: Graph, start: Matching | None = None) -> None:
        self.graph = graph
        n_left = graph.n_left
        self.mate = mate = all_free(n_left + graph.n_right)
        self.left_mate, self.right_mate = mate[:n_left], mate[n_left:]
        if start is not None and start.size:
            self.left_mate[:], self.right_mate[:] = start.left_to_right, start.right_to_left
        self.arrays: tuple[Any, Any, Indices, Indices] = (*graph._unsigned, self.left_mate, self.right_mate)
        self.edge_scans = 0 if start is None else start.edge_scans or 0
        self._phases: Phases = []
        if (recorded := RECORDED.get()) is not None:
            self.milestones = [Milestone(0, 0 if start is None else start.size, self.edge_scans, None)]
            self.is_watched = True
            recorded.append(self)
        if (observer := OBSERVER.get()) is not None:
            self.is_watched = True
            observer.begin(self)

    def record(self, path_length: int, augmentations: int, edge_scans: int) -> None:
        """Record a round of search. The round is a phase if it enlarged the matching."""
        self.edge_scans += edge_scans
        if augmentations:
            self._phases.append((path_length, augmentations, edge_scans))
            if self.milestones is not None:
                self._mark(self.milestones, 1, augmentations)

    def from_each_root(self, augment: Callable[[int, int, Counts, Counts], tuple[int, int]]) -> Matching:
        """Run a strategy that searches once from each left vertex, and return its matching. Each path is a phase.

        `augment(first, stop, path_length, path_scans)` searches from a range of roots. It fills the two arrays
        from their beginning, with an entry for each path, and returns the number of paths and of all its scans.
        """
        columns = np.empty((3, min(len(self.left_mate), len(self.right_mate))), np.int64)  # as in a Trace
        n_paths = 0
        for first, stop in [(0, self.graph.n_left)] if self.milestones is None else self._root_ranges():
            paths, scans = augment(first, stop, columns[0, n_paths:], columns[2, n_paths:])
            n_paths += paths
            self.edge_scans += scans
            if paths and self.milestones is not None:
                self._mark(self.milestones, paths, paths)
        columns[1, :n_paths] = 1
        return self.result(unchecked_trace(columns[:, :n_paths]))

    def _root_ranges(self) -> list[tuple[int, int]]:
        """A kernel cannot read the clock, so a recorded run returns to Python between ranges of the free vertices."""
        began, roots = time.perf_counter(), np.flatnonzero(self.left_mate == FREE)
        n_roots = max(1, len(roots))
        remaining = np.r_[np.linspace(1, n_roots, _ROOT_RANGES), np.geomspace(1, n_roots, _ROOT_RANGES)]
        firsts = roots[-np.unique(remaining.round().astype(int))[::-1]] if len(roots) else roots
        self.recording_seconds += time.perf_counter() - began
        return list(pairwise([*firsts.tolist(), self.graph.n_left]))

    def _mark(self, milestones: list[Milestone], phases: int, pairs: int) -> None:
        last, now = milestones[-1], time.perf_counter() - self.recording_seconds
        milestones.append(Milestone(last.phase + phases, last.size + pairs, self.edge_scans, now))

    def count(self, edge_scans: int) -> None:
        """Count scans that belong to no phase."""
        self.edge_scans += edge_scans

    def result(self, trace: Trace | None = None, *, metrics: Mapping[str, float] | None = None) -> Matching:
        """End the search and return its matching, which shares the array of mates."""
        self.mate.setflags(write=False)
        return unchecked_matching(
            self.graph, self.left_mate, self._phases if trace is None else trace, self.edge_scans, metrics
        )


def all_free(size: int) -> Indices:
    mate = np.empty(size, _SIGNED)
    if size < _LONG_FILL:
        mate.fill(FREE)
    else:
        mate.view(_BYTE).fill(0xFF)  # FREE has every bit set
    return mate


def scratch(size: int) -> Indices:
    """Return an uninitialised array for labels or vertices. It is signed, so it can hold NONE."""
    return np.empty(size, np.int32)


def slots(size: int) -> Indices:
    """Return an uninitialised queue, stack or array of cursors. It is unsigned, as the adjacency lists are."""
    return cast(Indices, np.empty(size, np.uint32))


@kernel
def flip(stack: Indices, top: int, v: int, left_mate: Indices, right_mate: Indices) -> None:
    """Augment along the left vertices stack[0..top]. Each takes the next one's old mate, and the last takes v."""
    for position in range(top, -1, -1):
        u = stack[position]
        right_mate[v] = u
        left_mate[u], v = v, left_mate[u]


@kernel
def enqueue_free(mate: Indices, depth: Indices, queue: Indices) -> int:
    """Queue one side's free vertices at depth 0 for a BFS, and give the rest INFINITY; return the queue's length."""
    tail = 0
    for u in range(len(mate)):
        if mate[u] == FREE:
            depth[u] = 0
            queue[tail] = u
            tail += 1
        else:
            depth[u] = INFINITY
    return tail
