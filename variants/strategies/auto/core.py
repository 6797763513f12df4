"""Cheap steps on the core, which is the part of the graph that remains after peeling (see `peel.py`)."""

import numpy as np

from ...toolkit import kernel
from .side import NO_MATE, Marks, Packed, Side, Unsigned, high, unsigned


@kernel
def all_of_degree_2(tally: Packed) -> bool:
    """Whether each vertex of a side that is still in the core has two neighbours there."""
    for each in tally:  # noqa: SIM110
        if unsigned(each) != 0 and unsigned(each) != 2:
            return False
    return True


@kernel
def walk_cycles(side: Side, tally: Packed, other_tally: Packed) -> tuple[int, int]:
    """Take every second edge of each cycle; return the pairs and the scans.

    A tally holds the sum of a vertex's two neighbours, so subtracting the previous vertex gives the next one.
    """
    indptr, indices, mate = side
    pairs = scans = 0
    for first in range(len(mate)):
        if tally[first] == 0:
            continue
        x, y = np.int64(first), np.int64(indices[indptr[first]])
        scans += 1
        while tally[unsigned(x)] != 0:
            mate[unsigned(x)], tally[unsigned(x)] = y, 0
            pairs += 1
            x = np.int64(high(other_tally[unsigned(y)])) - x
            y = np.int64(high(tally[unsigned(x)])) - y
    return pairs, scans


@kernel
def keep_in_core(earlier_mate: Unsigned, mate: Unsigned, settled: Marks, other_settled: Marks) -> int:
    """Copy the pairs of an earlier matching that have both ends in the core; return their number."""
    pairs = 0
    for x in range(len(mate)):
        y = earlier_mate[x]
        if y != NO_MATE and not settled[x] and not other_settled[y]:
            mate[x] = y
            pairs += 1
    return pairs
