"""Peeling, by Karp and Sipser's rule: match each pendant vertex, which has exactly one unmatched neighbour.

Some maximum matching always contains that pair. A vertex's tally is one word, with the sum of its unmatched
neighbours' indices in the high half and their count in the low half. At a count of 1, the sum is the neighbour.
So peeling the right side's pendant vertices reads only the left side's rows, and needs no transpose. It does not
change the degrees of the remaining left vertices, so the two sides can be peeled one after the other.
Time: O(V + E).
"""

import numpy as np

from ...toolkit import kernel, prefetch
from .side import (
    CACHED,
    FAR,
    MIDDLE,
    NEAR,
    NO_MATE,
    Packed,
    Side,
    Unsigned,
    degree,
    high,
    pack,
    prefetch_neighbours,
    unsigned,
)

_BLOCK = 2048  # edges per block; a buffer of this size fits in the L1 cache


def tallies(side: Side, n_other: int) -> tuple[Packed, Packed]:
    """Return the tallies of this side and of the other one, with every vertex counted as unmatched."""
    own, other = np.zeros(len(side.mate), np.int64), np.zeros(n_other, np.int64)
    _tally(side, own, other, np.zeros(_BLOCK, np.uint32))
    return own, other


@kernel
def _tally(side: Side, own: Packed, other: Packed, row_at: Unsigned) -> None:
    """Walk the edges in one flat loop, since the end of each short row would be a mispredicted branch.

    For each block of edges, `row_at` holds a row's number at the position where that row begins. Row numbers
    only increase, so a value left from an earlier block is ignored by `max`.
    """
    indptr, indices, _ = side
    x = next_row = total = 0
    for first in range(0, len(indices), _BLOCK):
        stop = min(first + _BLOCK, len(indices))
        while indptr[unsigned(next_row)] < stop:
            row_at[unsigned(indptr[unsigned(next_row)] - first)] = next_row
            next_row += 1
        for edge in range(first, stop):
            prefetch(other, indices[unsigned(min(edge + FAR, len(indices) - 1))])
            y, mark = indices[unsigned(edge)], row_at[unsigned(edge - first)]
            total = total * (mark <= x) + pack(y, 1)
            x = max(x, mark)
            own[unsigned(x)] = total
            other[y] += pack(x, 1)


@kernel
def _sweep(side: Side, tally: Packed) -> tuple[int, int]:
    """Peel in row order, which reads memory in sequence; return the pairs and the scans."""
    indptr, indices, mate = side
    pairs = scans = 0
    for x in range(len(mate)):
        first, stop = indptr[x], indptr[x + 1]
        pendant = NO_MATE
        for edge in range(first, stop):
            if edge + FAR < len(indices):
                prefetch(tally, indices[unsigned(edge + FAR)])
            y = indices[unsigned(edge)]
            pendant = y if unsigned(tally[y]) == 1 else pendant
        if pendant != NO_MATE:
            mate[x] = pendant
            pairs += 1
            scans += degree(side, x)
            for edge in range(first, stop):
                tally[indices[unsigned(edge)]] -= pack(x, 1)
    return pairs, scans + indptr[len(mate)]


@kernel
def _queue_pendants(tally: Packed, queue: Packed) -> int:
    """Queue each pendant vertex as `pack(its neighbour, itself)`; return the queue's length."""
    tail = 0
    for y in range(len(tally)):
        queue[unsigned(tail)] = pack(high(tally[y]), y)
        tail += unsigned(tally[y]) == 1
    return tail


@kernel
def peel(side: Side, tally: Packed, queue: Packed) -> tuple[int, int]:
    """Match the other side's pendant vertices until none is left; return the pairs and the scans.

    Only this side's mates are written. `tally` is the other side's, and `queue` has one more entry than `tally`.
    """
    indptr, indices, mate = side
    pairs = scans = head = 0
    tail = _queue_pendants(tally, queue)
    if 3 * tail > len(mate):  # with this many pendants, a sequential pass beats random access
        pairs, scans = _sweep(side, tally)
        tail = _queue_pendants(tally, queue)
    mean_degree = indptr[len(mate)] / max(1, len(mate))
    while head < tail:
        x, y = high(queue[unsigned(head)]), unsigned(queue[unsigned(head)])
        if head + FAR < tail:
            prefetch(indptr, high(queue[unsigned(head + FAR)]))
            prefetch(mate, high(queue[unsigned(head + FAR)]))
            prefetch(indices, indptr[high(queue[unsigned(head + MIDDLE)])])
            if len(tally) > CACHED:
                prefetch_neighbours(indptr, indices, high(queue[unsigned(head + NEAR)]), tally)
        else:  # the queue is too short to look ahead, so prefetch the row's estimated position
            prefetch(indices, np.int64(x * mean_degree))
        head += 1
        if mate[x] != NO_MATE:
            continue
        mate[x] = y
        pairs += 1
        scans += degree(side, x)
        for edge in range(indptr[x], indptr[x + 1]):
            neighbour = indices[unsigned(edge)]
            tally[neighbour] = rest = tally[neighbour] - pack(x, 1)
            queue[unsigned(tail)] = pack(high(rest), neighbour)  # kept only if `tail` advances
            tail += unsigned(rest) == 1
    return pairs, scans


def transpose_rest(side: Side, other_mate: Unsigned, tally: Packed, skipped: Unsigned) -> Side:
    """Build the other side's rows from the vertices that are free in `skipped`. `tally` gives the row lengths."""
    other = Side(np.empty(len(tally) + 1, np.uint32), np.empty(len(side.indices), np.uint32), other_mate)
    _fill_transpose(side, other, tally, skipped)
    # Read-only like a Graph's arrays, so that both sides have one Numba type and each kernel compiles once.
    other.indptr.flags.writeable = other.indices.flags.writeable = False
    return other


@kernel
def _fill_transpose(side: Side, other: Side, tally: Packed, skipped: Unsigned) -> None:
    indptr, indices, _ = side
    cursor = other.indptr[1:]  # a cursor starts at its row's start, and ends at the next row's start
    other.indptr[0] = total = 0
    for y in range(len(tally)):
        cursor[y] = total
        total += unsigned(tally[y])
    for x in range(len(skipped)):
        if skipped[x] != NO_MATE:
            continue
        for edge in range(indptr[x], indptr[x + 1]):
            if edge + 2 * MIDDLE < len(indices):
                prefetch(cursor, indices[unsigned(edge + 2 * MIDDLE)])
                prefetch(other.indices, cursor[indices[unsigned(edge + MIDDLE)]])
            y = indices[unsigned(edge)]
            other.indices[cursor[y]] = x
            cursor[y] += 1
