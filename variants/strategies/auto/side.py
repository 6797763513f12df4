"""One side of a graph as the tuned kernels see it, so that each of them can run from either side.

Everything is unsigned, which spares each array access Numba's test for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...toolkit import kernel, prefetch

Marks = NDArray[np.bool_]
Unsigned = NDArray[np.uint32]

Packed = NDArray[np.int64]  # two fields of a vertex in one word, so that one cache miss fetches both

NO_MATE = 2**32 - 1  # FREE (-1) as an unsigned 32-bit number

# Prefetch distances, in queue entries, for a chain of dependent loads: a row's pointer, the row, its neighbours.
FAR, MIDDLE, NEAR = 24, 16, 8
CACHED = 100_000  # the entries of up to this many vertices fit in the CPU cache, where prefetching them only costs time


class Side(NamedTuple):
    indptr: Unsigned
    indices: Unsigned
    mate: Unsigned


@kernel
def unsigned(number: Any) -> Any:
    """Keep the low 32 bits: the low field of a packed word, or an index that is known not to be negative."""
    return np.uint32(number & 0xFFFFFFFF)


@kernel
def high(word: Any) -> Any:
    return np.uint32(word >> 32)


@kernel
def pack(high_field: Any, low_field: Any) -> Any:
    return np.int64(high_field) << 32 | low_field


@kernel
def length(first: Any, stop: Any) -> Any:
    """Return `stop - first` as int64. Numba would turn a count that is unsigned on only one branch into a float."""
    return np.int64(stop - first)


@kernel
def degree(side: Side, x: Any) -> Any:
    return length(side.indptr[x], side.indptr[x + 1])


@kernel
def prefetch_neighbours(indptr: Unsigned, indices: Unsigned, x: int, array: NDArray[Any]) -> None:
    """Prefetch `array` at x's first eight neighbours. The rest of a long row is left to the hardware."""
    first, last = np.int64(indptr[x]), np.int64(indptr[x + 1]) - 1
    if first <= last:
        for step in range(4):  # a fixed count avoids a mispredicted loop exit
            prefetch(array, indices[unsigned(min(first + step, last))])
        for edge in range(first + 4, min(first + 8, last + 1)):
            prefetch(array, indices[unsigned(edge)])


@kernel
def mirror(mate: Unsigned, other_mate: Unsigned) -> None:
    """Copy the pairs in `mate` into the other side's mate array."""
    for x in range(len(mate)):
        if mate[x] != NO_MATE:
            other_mate[mate[x]] = x
