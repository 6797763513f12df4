"""Build the graph of a matrix from its entries, in the same way for every format."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...graph import Graph
from ...limits import check_size
from ...wording import counted
from ..numerals import Mask
from ..source import Options, Source

_MAX_EDGE_FIELDS = 6  # the two ends of an edge, and its weights or times


def pattern_graph(
    source: Source,
    rows: NDArray[Any],
    columns: NDArray[Any],
    shape: tuple[int, int],
    *,
    first: int = 1,
    mirrored: bool = False,
    n_dropped: int = 0,
    kept: Mask | None = None,
) -> Graph:
    """Build the graph of entries counted from 0, with labels from `first`. Entries not `kept` are zeros."""
    if kept is not None and not kept.all():
        rows, columns, n_dropped = rows[kept], columns[kept], len(kept) - int(np.count_nonzero(kept))
    if mirrored:
        rows, columns = np.concatenate((rows, columns)), np.concatenate((columns, rows))
    if n_dropped:
        zeros = counted(n_dropped, "stored zero")
        source.note(None, f"dropped {zeros}; --keep-zeros counts a stored zero as an edge")
    left, right = (range(first, first + size) for size in shape)
    return Graph.from_edges(rows, columns, shape, left_labels=left, right_labels=right)


def array_graph(source: Source, array: NDArray[Any], options: Options, first: int) -> Graph:
    """Build the graph of a dense array, which is either a matrix or a list of edges."""
    if array.ndim != 2 or array.dtype.kind not in "biufc":
        raise InputError(f"expected a matrix of numbers, found {array.dtype.name} of shape {array.shape}")
    check_size(sum(array.shape), 0)
    pairs = _as_pairs(array)
    if options.layout == "edges":
        if pairs is None:
            raise InputError("--layout edges needs two rows or two columns of whole numbers, none below 0")
        return Graph.from_pairs(pairs.astype(np.int64).tolist())
    if options.layout != "table" and pairs is not None and len(pairs) > 2 and pairs.max() > 1:
        size = "{:,} by {:,}".format(*array.shape)
        if len(pairs) > 4 and 2 in array.shape:
            cause = f"a {size} array of whole numbers looks like an edge list"
            raise source.error(None, cause, "--layout edges", "--layout table")
        source.note(None, f"read the {size} array as a matrix; --layout edges reads its pairs as edges")
    if n_unknown := int(np.count_nonzero(array != array)):
        source.note(None, f"{counted(n_unknown, 'NaN')} counted as edges; save a 0 where there is no edge")
    is_edge = (array != 0) | options.keep_zeros
    check_size(sum(array.shape), int(np.count_nonzero(is_edge)))
    rows, columns = np.nonzero(is_edge)
    return pattern_graph(source, rows, columns, (array.shape[0], array.shape[1]), first=first)


def looks_like_adjacency(array: NDArray[Any]) -> bool:
    """Return whether an array holds only 0 and 1 and is no vector, which sets it apart from coordinates."""
    is_vector = sum(size > 1 for size in array.shape) < 2
    return not is_vector and array.dtype.kind in "biuf" and bool(((array == 0) | (array == 1)).all())


def _as_pairs(array: NDArray[Any]) -> NDArray[Any] | None:
    """Return the array as an n x 2 list of edges if it could be one, perhaps transposed or with weights."""
    short, long = sorted(array.shape)
    is_narrow = 1 < short <= _MAX_EDGE_FIELDS and long > 2 * short
    if array.dtype.kind not in "iuf" or not (is_narrow or len(array) == 2 or array.shape[1] in (2, 3)):
        return None
    by_column = len(array) < array.shape[1] and (is_narrow or len(array) == 2)
    pairs = (array.T if by_column else array)[:, :2]
    with np.errstate(all="ignore"):
        return pairs if ((pairs >= 0) & (pairs.astype(np.int64) == pairs)).all() else None
