"""`Graph`, the bipartite graph type that the whole package uses."""

from __future__ import annotations

import hashlib
import operator
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import adapters
from .errors import InputError, unknown_name
from .limits import check_size

Indices = NDArray[np.int32]
Labels = Sequence[Hashable]
_SHUFFLE_SIDES = ("both", "rows", "columns")


class Graph:
    """An immutable bipartite graph in CSR form, with one row for each left vertex.

    The neighbours of left vertex u are `indices[indptr[u]:indptr[u + 1]]`, ascending and free of repeats,
    so equal graphs have equal arrays and digests. Labels name the vertices, and are ignored in comparisons.
    Build one with `from_edges`, `from_pairs`, `from_scipy` or `from_networkx`.
    """

    __slots__ = ("_indices", "_indptr", "_left_labels", "_right_labels", "_unsigned")
    _indptr: Indices
    _indices: Indices
    _left_labels: Labels
    _right_labels: Labels
    _unsigned: tuple[Any, Any]  # `indptr` and `indices` as kernels take them

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("build a Graph with Graph.from_edges, from_pairs, from_scipy or from_networkx")

    @classmethod
    def from_edges(
        cls,
        left: ArrayLike,
        right: ArrayLike,
        shape: tuple[int, int] | None = None,
        *,
        left_labels: Labels | None = None,
        right_labels: Labels | None = None,
    ) -> Graph:
        """Join `left[i]` to `right[i]`. Indices start at 0, and a repeated edge counts once.

        Without `shape`, a side's size is its number of labels, or else its largest index plus 1.
        """
        rows, columns = _index_array(left, "left"), _index_array(right, "right")
        if len(rows) != len(columns):
            raise InputError(f"there are {len(rows):,} left ends but {len(columns):,} right ends")
        stated_left, stated_right = (None, None) if shape is None else _checked_shape(shape)
        n_left = _side_size(rows, stated_left, left_labels, "left")
        n_right = _side_size(columns, stated_right, right_labels, "right")
        check_size(n_left + n_right, len(rows))
        return _assemble(
            *_to_csr(rows, columns, n_left),
            _frozen_labels(left_labels, n_left, "left"),
            _frozen_labels(right_labels, n_right, "right"),
        )

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[Hashable, Hashable]]) -> Graph:
        """Build a graph from (left label, right label) pairs. Each side has its own labels.

        A missing label (None, NaN) is refused, and so is a dict or a set in place of a pair.
        """
        rows, columns, left, right = adapters.number_pairs(pairs)
        return cls.from_edges(rows, columns, left_labels=left, right_labels=right)

    @classmethod
    def from_scipy(cls, matrix: Any, *, keep_zeros: bool = False) -> Graph:
        """Build the graph of a sparse matrix, rows on the left. A stored zero is an edge only with `keep_zeros`.

        A NumPy array is also accepted. Its masked cells are not edges.
        """
        return cls.from_edges(*adapters.matrix_entries(matrix, keep_zeros))

    @classmethod
    def from_networkx(
        cls, network: Any, left: Iterable[Hashable] | None = None, right: Iterable[Hashable] | None = None
    ) -> Graph:
        """Build a graph from either side's nodes, or else from the `bipartite` attribute (0 is left)."""
        rows, columns, left_nodes, right_nodes = adapters.number_network(network, left, right)
        return cls.from_edges(rows, columns, left_labels=left_nodes, right_labels=right_nodes)

    @property
    def indptr(self) -> Indices:
        return self._indptr.view()

    @property
    def indices(self) -> Indices:
        return self._indices.view()

    @property
    def left_labels(self) -> Labels:
        return self._left_labels

    @property
    def right_labels(self) -> Labels:
        return self._right_labels

    @property
    def n_left(self) -> int:
        return len(self._left_labels)

    @property
    def n_right(self) -> int:
        return len(self._right_labels)

    @property
    def n_vertices(self) -> int:
        return self.n_left + self.n_right

    @property
    def n_edges(self) -> int:
        return len(self._indices)

    @property
    def shape(self) -> tuple[int, int]:
        return self.n_left, self.n_right

    def edges(self) -> tuple[Indices, Indices]:
        """Return the left and the right index of every edge, row by row."""
        return np.repeat(np.arange(self.n_left, dtype=np.int32), np.diff(self._indptr)), self.indices

    def digest(self) -> str:
        """Return a hash of the shape and the edges that is the same on every machine."""
        state = hashlib.sha256(np.array(self.shape, "<i8").data)
        state.update(self._indptr.astype("<i4", copy=False).data)
        state.update(self._indices.astype("<i4", copy=False).data)
        return state.hexdigest()[:16]

    def transposed(self) -> Graph:
        """Return the graph with its sides exchanged."""
        rows, columns = self.edges()
        return _assemble(*_to_csr(columns, rows, self.n_right), self._right_labels, self._left_labels)

    def shuffled(self, seed: int = 0, sides: str = "both") -> Graph:
        """Return the graph with its vertices renumbered at random, and without labels.

        `sides` is "both", "rows" (only the left side) or "columns" (only the right side). For a given seed,
        a side gets the same permutation whether or not the other side is shuffled too.
        """
        if sides not in _SHUFFLE_SIDES:
            raise unknown_name("value of sides", sides, _SHUFFLE_SIDES)
        rng = np.random.default_rng([seed, 1])  # independent of the stream that a family gets for this seed
        new_left, new_right = rng.permutation(self.n_left), rng.permutation(self.n_right)
        rows, columns = self.edges()
        return Graph.from_edges(
            rows if sides == "columns" else new_left[rows],
            columns if sides == "rows" else new_right[columns],
            self.shape,
        )

    def to_lists(self) -> list[list[int]]:
        """Return adjacency lists: item u holds the right neighbours of left vertex u, as indices from 0."""
        indices = self._indices.tolist()
        return [indices[start:end] for start, end in pairwise(self._indptr.tolist())]

    def to_dict(self) -> dict[int, list[int]]:
        """Return a dict from the index of every left vertex to the indices of its right neighbours."""
        return dict(enumerate(self.to_lists()))

    def to_networkx(self) -> Any:
        """Return a `networkx.Graph` in which left vertex u is node u, and right vertex v is node `n_left + v`.

        Each node has the attribute `bipartite`, which is 0 on the left and 1 on the right.
        """
        import networkx as nx

        network = nx.Graph()
        network.add_nodes_from(range(self.n_left), bipartite=0)
        network.add_nodes_from(range(self.n_left, self.n_vertices), bipartite=1)
        rows, columns = self.edges()
        network.add_edges_from(zip(rows.tolist(), (columns + self.n_left).tolist(), strict=True))
        return network

    def to_scipy(self) -> Any:
        """Return the biadjacency matrix as a `scipy.sparse.csr_array` of ones that shares no memory."""
        from scipy.sparse import csr_array

        ones = np.ones(self.n_edges, np.int32)
        return csr_array((ones, self._indices.copy(), self._indptr.copy()), shape=self.shape)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return (
            self.shape == other.shape
            and np.array_equal(self._indptr, other._indptr)
            and np.array_equal(self._indices, other._indices)
        )

    def __hash__(self) -> int:
        return hash(self.digest())

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (self._indptr, self._indices, self._left_labels, self._right_labels)

    def __repr__(self) -> str:
        return f"Graph(n_left={self.n_left}, n_right={self.n_right}, n_edges={self.n_edges})"


def _assemble(indptr: Indices, indices: Indices, left_labels: Labels, right_labels: Labels) -> Graph:
    """Build a Graph from validated arrays. Callers get only views, which they cannot make writeable again."""
    graph = object.__new__(Graph)
    graph._indptr, graph._indices = (np.require(array, requirements="O") for array in (indptr, indices))
    graph._indptr.flags.writeable = graph._indices.flags.writeable = False
    graph._unsigned = graph._indptr.view(np.uint32), graph._indices.view(np.uint32)
    graph._left_labels, graph._right_labels = left_labels, right_labels
    return graph


def _to_csr(rows: NDArray[Any], columns: NDArray[Any], n_left: int) -> tuple[Indices, Indices]:
    """Return the CSR arrays of the edges, without repeats. Each edge is packed into one 64-bit sort key."""
    keys = rows.astype(np.int64)
    keys <<= 32
    np.bitwise_or(keys, columns, out=keys, dtype=np.int64, casting="unsafe")
    if not (keys[1:] > keys[:-1]).all():
        keys.sort()
        keys = keys[np.concatenate(([True], keys[1:] != keys[:-1]))]
    indices = keys.astype(np.int32)
    keys >>= 32
    indptr = np.zeros(n_left + 1, np.int32)
    np.cumsum(np.bincount(keys, minlength=n_left), out=indptr[1:])
    return indptr, indices


def _index_array(values: ArrayLike, side: str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"some {side} ends are masked; leave those edges out of both arrays")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"the {side} ends must be a flat sequence of integers") from error
    if array.ndim != 1:
        raise InputError(f"the {side} ends must be a flat sequence of integers, not of shape {array.shape}")
    if array.size == 0:
        return np.empty(0, np.int32)
    if array.dtype.kind not in "iu":
        raise InputError(f"the {side} ends must be integers, not {array.dtype}; from_pairs takes labels")
    return array


def _checked_shape(shape: tuple[int, int]) -> tuple[int, int]:
    try:
        n_left, n_right = map(operator.index, shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"shape must be two integers, not {shape!r}") from error
    if n_left < 0 or n_right < 0:
        raise InputError(f"shape cannot be negative: {shape!r}")
    return n_left, n_right


def _side_size(ends: NDArray[Any], stated: int | None, labels: Labels | None, side: str) -> int:
    lowest, highest = (int(ends.min()), int(ends.max())) if len(ends) else (0, -1)
    if lowest < 0:
        raise InputError(f"{side} vertex {lowest} is negative")
    if stated is None:
        stated = highest + 1 if labels is None else len(labels)
    if highest >= stated:
        raise InputError(f"{side} vertex {highest} is out of range: the side has {stated:,} vertices")
    return stated


def _frozen_labels(labels: Labels | None, size: int, side: str) -> Labels:
    if labels is None:
        return range(size)
    if not isinstance(labels, range):
        labels = tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)
        if len(set(labels)) != len(labels):
            raise InputError(f"two {side} vertices have the same label")
    if len(labels) != size:
        raise InputError(f"there are {len(labels):,} {side} labels for {size:,} vertices")
    return labels
