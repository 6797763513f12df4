"""A matching, and the record of how it was found."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..generators.errors import InputError
from ..generators.graph import Graph, Indices

FREE = -1

Phases = list[tuple[int, int, int]]  # the rows of a trace


class CertificateError(Exception):
    """An answer is not a maximum matching. The message and the attributes hold the evidence."""


class InvalidMatchingError(CertificateError):
    """An answer is not a valid matching of the graph."""


class NotMaximumError(CertificateError):
    """A matching has an augmenting path. `path` holds its vertex indices: left, right, left, ..., right."""

    def __init__(self, message: str, path: list[int]) -> None:
        super().__init__(message)
        self.path = path

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.path)


@dataclass(frozen=True, eq=False, init=False)
class Trace:
    """One entry per phase. `path_length` counts the edges of the phase's longest path, or is 0 if none is traced."""

    path_length: NDArray[np.int64]
    augmentations: NDArray[np.int64]
    edge_scans: NDArray[np.int64]

    def __init__(self, path_length: ArrayLike, augmentations: ArrayLike, edge_scans: ArrayLike) -> None:
        columns = {"path_length": path_length, "augmentations": augmentations, "edge_scans": edge_scans}
        for name, values in columns.items():
            object.__setattr__(self, name, integers(values, name).astype(np.int64, copy=False))
        if not len(self.path_length) == len(self.augmentations) == len(self.edge_scans):
            raise InvalidMatchingError("the columns of a trace must each have one entry per phase")

    def __len__(self) -> int:
        return len(self.path_length)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the columns as one bytes object, which is much faster than three small arrays."""
        return unchecked_trace, (
            self.path_length.tobytes() + self.augmentations.tobytes() + self.edge_scans.tobytes(),
        )


def unchecked_trace(columns: bytes | NDArray[np.int64]) -> Trace:
    """Make a Trace from three columns without validating them."""
    trace = object.__new__(Trace)
    if isinstance(columns, bytes):
        columns = np.frombuffer(bytearray(columns), np.int64).reshape(3, -1)
    vars(trace).update(path_length=columns[0], augmentations=columns[1], edge_scans=columns[2])
    return trace


class Matching:
    """Pairs of a graph's vertices: `left_to_right[u]` is the mate of left vertex u, or -1 if it is free.

    Construction checks that the pairs are in range and disjoint; `verify` checks that they are edges, and maximum.
    `edge_scans` is the whole run's count, which may exceed the trace's: a round that finds no path is not a phase.
    `metrics` holds any other numbers that the strategy counted, by name.
    """

    def __init__(
        self,
        graph: Graph,
        left_to_right: ArrayLike,
        trace: Trace | None = None,
        edge_scans: int | None = None,
        metrics: Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(graph, Graph):
            raise TypeError(f"a Matching takes its Graph first, not {type(graph).__name__}")
        if not isinstance(trace, Trace | None):
            raise TypeError(f"the trace must be a Trace, not {type(trace).__name__}")
        if edge_scans is None and trace is not None:
            edge_scans = int(trace.edge_scans.sum())
        self._fill(graph, _checked_mates(graph, left_to_right), trace, edge_scans, metrics)

    def _fill(
        self,
        graph: Graph,
        mates: Indices,
        trace: Trace | Phases | None,
        edge_scans: int | None,
        metrics: Mapping[str, float] | None,
    ) -> None:
        mates.setflags(write=False)
        self._left_to_right, self._trace = mates, trace
        self.graph = graph
        self.edge_scans = None if edge_scans is None else int(edge_scans)
        self.metrics = {} if metrics is None else _checked_metrics(metrics)

    @property
    def trace(self) -> Trace | None:
        if isinstance(self._trace, list):
            self._trace = unchecked_trace(np.array(self._trace, np.int64).reshape(-1, 3).T)
        return self._trace

    @property
    def left_to_right(self) -> Indices:
        return self._left_to_right.view()

    @cached_property
    def right_to_left(self) -> Indices:
        mates = np.full(self.graph.n_right, FREE, np.int32)
        matched = np.flatnonzero(self._left_to_right != FREE)
        mates[self._left_to_right[matched]] = matched
        mates.flags.writeable = False
        return mates.view()

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(self._left_to_right != FREE))

    @property
    def phases(self) -> int | None:
        """The rounds of search that enlarged the matching, or None if the strategy gave no trace."""
        return None if self.trace is None else len(self.trace)

    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        """Return each pair once, in the graph's labels and in the order of the left side."""
        left, right = self.graph.left_labels, self.graph.right_labels
        return [(left[u], right[v]) for u, v in enumerate(self._left_to_right.tolist()) if v != FREE]

    def __repr__(self) -> str:
        return f"Matching(size={self.size}, phases={self.phases}, edge_scans={self.edge_scans})"


class EmptyMatching(Matching):
    """A matching without pairs. Most strategies only ask for its size, so its array is made when it is first read."""

    size, edge_scans, _trace = 0, 0, None

    def __init__(self, graph: Graph) -> None:
        self.graph, self.metrics = graph, {}

    @cached_property
    def _left_to_right(self) -> Indices:  # type: ignore[override]
        mates = np.full(self.graph.n_left, FREE, np.int32)
        mates.setflags(write=False)
        return mates


def unchecked_matching(
    graph: Graph,
    mates: Indices,
    trace: Trace | Phases | None,
    edge_scans: int | None,
    metrics: Mapping[str, float] | None = None,
) -> Matching:
    """Make a Matching from a kernel's array without validating it, so that validation is not timed."""
    matching = object.__new__(Matching)
    matching._fill(graph, mates, trace, edge_scans, metrics)
    return matching


def not_a_graph(caller: str, value: object) -> InputError:
    """Return the error for another library's graph, with the call that converts it."""
    kind, library = type(value).__name__, type(value).__module__.partition(".")[0]
    if hasattr(value, "nodes") and hasattr(value, "edges"):
        remedy = "Graph.from_networkx(network, left=...)"
    elif library in ("scipy", "numpy"):
        remedy = "Graph.from_scipy(matrix)"
    elif isinstance(value, str | PathLike):
        remedy = "read(path)"
    else:
        remedy = "Graph.from_pairs(pairs) or Graph.from_edges(left, right)"
    found = kind if library == "builtins" else f"{library}'s {kind}"
    return InputError(f"{caller} takes a matchbench Graph, not {found}; make one with {remedy}")


def integers(values: Any, name: str) -> NDArray[Any]:
    """Return the values as a flat array of integers, or raise an InvalidMatchingError that calls them `name`."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise InvalidMatchingError(f"{name} must be a flat sequence of integers") from error
    if array.ndim != 1:
        found = f"an array of shape {array.shape}" if array.ndim else type(values).__name__
        raise InvalidMatchingError(f"{name} must be a flat sequence of integers, not {found}")
    if array.size and array.dtype.kind not in "iu":
        bad = next((each for each in values if type(each) is not int), array[0])
        raise InvalidMatchingError(f"{name} must hold small integers, not {bad!r:.60}")
    return array


def _checked_metrics(metrics: Any) -> dict[str, float]:
    if not isinstance(metrics, Mapping):
        raise TypeError(f"metrics must be a dict of names and numbers, not {type(metrics).__name__}")
    checked = {}
    for name, value in metrics.items():
        number = value.item() if isinstance(value, np.generic) else value
        if not (isinstance(name, str) and isinstance(number, Real)):
            raise TypeError(f"a metric is a name and a number, not {name!r:.60}: {value!r:.60}")
        checked[name] = int(number) if isinstance(number, int) else float(number)
    return checked


def _entry_name(graph: Graph, u: int) -> str:
    """Name entry u in a message. Use the vertex's label if it is a different number, as in a 1-based file."""
    label = graph.left_labels[u]
    if isinstance(label, int) and label != u:
        return f"the entry of left {label} in left_to_right"
    return f"left_to_right[{u}]"


def _checked_mates(graph: Graph, values: ArrayLike) -> Indices:
    array = integers(values, "left_to_right")
    if len(array) != graph.n_left:
        raise InvalidMatchingError(
            f"left_to_right has {len(array):,} entries for {graph.n_left:,} left vertices"
        )
    if len(outside := np.flatnonzero((array < FREE) | (array >= graph.n_right))):
        u = int(outside[0])
        raise InvalidMatchingError(
            f"{_entry_name(graph, u)} is {array[u]}, which is neither -1 nor an index below {graph.n_right:,}"
        )
    mates = array.astype(np.int32)
    if len(shared := np.flatnonzero(np.bincount(mates + 1)[1:] > 1)):
        first, second = (graph.left_labels[u] for u in np.flatnonzero(mates == shared[0])[:2].tolist())
        v = graph.right_labels[int(shared[0])]
        raise InvalidMatchingError(f"left {first!r} and left {second!r} are both paired with right {v!r}")
    return mates
