"""Greedy passes, which finish dense graphs, and sparse ones that are already in a good order."""

from typing import Any

import numpy as np

from ...toolkit import FREE, kernel, prefetch
from .side import CACHED, NEAR, Unsigned, length, prefetch_neighbours, unsigned

LONG_ROW = 32  # a row shorter than this is faster to scan from its start than to search
_BLOCK_ROWS = 32  # rows between two checks, which would slow the loop over the rows

# A thin graph has long augmenting paths and many pendant vertices, so peeling beats repairing a poor greedy pass.
_THIN_ROW = 3  # a graph is thin if no row is longer
_PATIENCE = 128  # on a thin graph, the greedy pass may leave 1/_PATIENCE of the left vertices free
ABANDONED = -1


@kernel
def greedy(arrays: tuple[Any, ...], roots: Unsigned, spare: Unsigned) -> tuple[int, int, int]:
    """Match greedily, and list in `roots` the left vertices whose neighbours are all taken.

    Return the numbers of pairs, roots and scans. The roots are ABANDONED if the graph is thin and the pass goes
    badly. `spare` must have V + 2 entries.
    """
    indptr, indices, mate, other_mate = arrays
    n_left, n_right = len(mate), len(other_mate)
    mean_degree = len(indices) // n_left
    if mean_degree**2 >= 4 * max(n_left, n_right):  # so dense that sorting by degree is cheap
        _sort_by_degree(indptr, spare[:n_left], spare[n_left : n_left + n_right + 2])
        return _next_fit(arrays, roots, spare[:n_left], 0, 0, 0)
    patience = n_left
    if len(indices) <= _THIN_ROW * n_left and longest_row(indptr) <= _THIN_ROW:
        surplus = max(0, n_left - n_right)  # these vertices stay free in any matching
        patience = surplus + 1 + n_left // _PATIENCE
    done, pairs, n_roots, scans = first_fit(arrays, roots, patience, mean_degree >= LONG_ROW)
    if n_roots > patience:
        return pairs, ABANDONED, scans
    pairs, n_roots, more_scans = _next_fit(arrays, roots, spare[:0], done, pairs, n_roots)
    return pairs, n_roots, scans + more_scans


@kernel
def first_fit(
    arrays: tuple[Any, ...], roots: Unsigned, patience: int, may_seek: bool
) -> tuple[int, int, int, int]:
    """Give each left vertex its first free neighbour; return the numbers of rows done, pairs, roots and scans.

    Stop early if the right side is used up, once there are more than `patience` roots, or with `may_seek` once
    the scans are so long that a search of each row would be faster. These are checked after each block of rows.
    """
    indptr, indices, mate, other_mate = arrays
    done = pairs = n_roots = scans = 0
    while done < len(mate) and pairs < len(other_mate) and n_roots <= patience:
        block_end = min(done + _BLOCK_ROWS, len(mate))
        if may_seek and 2 * scans > LONG_ROW * (done + LONG_ROW):
            break
        if may_seek and len(other_mate) > CACHED:
            for row in range(done, block_end):  # this block's first neighbours, and the next block's rows
                prefetch_neighbours(indptr, indices, row, other_mate)
                prefetch(indices, indptr[min(row + _BLOCK_ROWS, len(mate))])
        for row in range(done, block_end):
            x = unsigned(row)
            edge = first = indptr[x]
            stop = indptr[unsigned(x + 1)]
            while edge < stop:
                y = indices[edge]
                edge = unsigned(edge + 1)
                if other_mate[y] == FREE:
                    mate[x], other_mate[y] = y, x
                    pairs += 1
                    break
            else:
                roots[unsigned(n_roots)] = x
                n_roots += first < stop
            scans += length(first, edge)
        done = block_end
    return done, pairs, n_roots, scans


@kernel
def longest_row(indptr: Unsigned) -> int:
    longest = unsigned(0)
    for x in range(len(indptr) - 1):
        longest = max(longest, unsigned(indptr[x + 1] - indptr[x]))
    return int(longest)


@kernel
def _sort_by_degree(indptr: Unsigned, order: Unsigned, counts: Unsigned) -> None:
    counts[:] = 0
    for x in range(len(order)):
        counts[unsigned(indptr[x + 1] - indptr[x] + 1)] += 1
    for size in range(1, len(counts)):
        counts[size] += counts[size - 1]
    for x in range(len(order)):
        order[counts[indptr[x + 1] - indptr[x]]] = x
        counts[indptr[x + 1] - indptr[x]] += 1


@kernel
def _seek(indices: Unsigned, first: Any, last: Any, target: Any) -> tuple[Any, int]:
    """Find the last entry ≤ `target`, or else the first; return its position and the scans.

    Interpolation gives a guess, and steps that double in length correct it, so that a skewed row costs little too.
    """
    low, high = np.int64(indices[first]), np.int64(indices[last])
    edge = first + (min(max(target, low), high) - low) * (last - first) // (high - low)
    step, scans = 1, 3
    while edge > first and indices[unsigned(edge)] > target:
        edge, step, scans = max(first, edge - step), 2 * step, scans + 1
    step = 1
    while edge < last:
        ahead, scans = min(last, edge + step), scans + 1
        if indices[unsigned(ahead)] <= target:
            edge, step = ahead, 2 * step
        elif step == 1:
            break
        else:
            step = 1
    return edge, scans


@kernel
def _next_fit(
    arrays: tuple[Any, ...], roots: Unsigned, order: Unsigned, done: int, pairs: int, n_roots: int
) -> tuple[int, int, int]:
    """Continue after `done` rows, each from the last neighbour taken, as free ones are likeliest after it.

    Where right vertices abound, the choice matters little, so a row's last entry is tried first, to save the search.
    Rows are taken in the given `order`, or if that is empty, in index order. Return the pairs, roots and scans.
    """
    indptr, indices, mate, other_mate = arrays
    scans = taken = 0
    is_wide = len(other_mate) >= 2 * len(mate)
    for turn in range(done, len(mate)):
        if pairs == len(other_mate):
            break
        x = order[turn] if len(order) else unsigned(turn)
        if turn + NEAR < len(mate):
            coming = order[turn + NEAR] if len(order) else unsigned(turn + NEAR)
            prefetch(indices, indptr[coming])
            prefetch(indices, np.int64(indptr[coming + 1]) - 1)
        edge = first = np.int64(indptr[x])
        last = np.int64(indptr[x + 1]) - 1
        if last - first >= LONG_ROW:
            if is_wide and other_mate[indices[unsigned(last)]] == FREE:
                edge = last
            else:
                edge, seek_scans = _seek(indices, first, last, taken)
                scans += seek_scans
        for _ in range(last + 1 - first):
            y = indices[unsigned(edge)]
            scans += 1
            if other_mate[y] == FREE:
                mate[x], other_mate[y], taken = y, x, y
                pairs += 1
                break
            edge = edge + 1 if edge < last else first
        else:
            roots[unsigned(n_roots)] = x
            n_roots += bool(first <= last)
    return pairs, n_roots, scans
