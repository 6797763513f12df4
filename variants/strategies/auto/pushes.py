"""The push-relabel of `strategies/push_relabel.py`, made to run from either side and to hide its cache misses.

Free vertices of the active side push onto the passive side. A passive vertex's cell is `pack(label, mate)`.
A vertex is settled if peeling has matched it or left it without neighbours. No search enters a settled vertex.
"""

import numpy as np

from ...toolkit import INFINITY, Search, kernel, prefetch
from .side import (
    FAR,
    MIDDLE,
    NEAR,
    NO_MATE,
    Marks,
    Packed,
    Side,
    Unsigned,
    degree,
    high,
    pack,
    prefetch_neighbours,
    unsigned,
)

# A round of pushes may spend _FIRST_BUDGET scans per edge, or after a global relabel, _LATER_BUDGET times its scans.
_FIRST_BUDGET, _LATER_BUDGET = 2, 0.75


@kernel
def _fill_cells(mate: Unsigned, settled: Marks, cells: Packed) -> None:
    for y in range(len(mate)):
        cells[y] = pack(INFINITY if settled[y] else 0, mate[y])


@kernel
def _read_cells(cells: Packed, mate: Unsigned) -> None:
    for y in range(len(mate)):
        mate[y] = unsigned(cells[y])


@kernel
def _push(active: Side, cells: Packed, queue: Unsigned, n_queued: int, budget: int) -> tuple[int, int, int]:
    """Make passes over the queue until the budget is spent; return its length, the gain and the scans."""
    indptr, indices, mate = active
    gained = scans = 0
    while n_queued and scans < budget:
        n_evicted = 0
        for turn in range(n_queued):
            if turn + FAR < n_queued:
                prefetch(indptr, queue[unsigned(turn + FAR)])
                prefetch(mate, queue[unsigned(turn + FAR)])
                prefetch(indices, indptr[queue[unsigned(turn + MIDDLE)]])
                prefetch_neighbours(indptr, indices, queue[unsigned(turn + NEAR)], cells)
            x = queue[unsigned(turn)]
            lowest = second = pack(INFINITY, 0)  # pack(label, vertex), so that one `min` finds both
            for edge in range(indptr[x], indptr[x + 1]):
                y = indices[unsigned(edge)]
                offer = pack(high(cells[y]), y)
                lowest, second = min(lowest, offer), min(second, max(lowest, offer))
            scans += degree(active, x)
            if high(lowest) >= len(cells):
                mate[x] = NO_MATE
                continue
            y = mate[x] = unsigned(lowest)
            evicted = queue[unsigned(n_evicted)] = unsigned(cells[y])
            cells[y] = pack(min(high(second) + 1, INFINITY), x)
            n_evicted += evicted != NO_MATE
            gained += evicted == NO_MATE
        n_queued = n_evicted
    for turn in range(n_queued):  # evicted vertices kept their old mates until now, to save cache misses
        mate[queue[turn]] = NO_MATE
    return n_queued, gained, scans


@kernel
def _relabel(
    passive: Side, passive_settled: Marks, active_mate: Unsigned, seen: Marks, cells: Packed, queue: Unsigned
) -> int:
    """Make labels exact by a BFS from the free passive vertices that skips `seen` vertices; return the scans."""
    indptr, indices, _ = passive
    head = tail = level = scans = 0
    for y in range(len(cells)):
        cells[y] = pack(INFINITY, unsigned(cells[y]))
        queue[unsigned(tail)] = y
        tail += (unsigned(cells[y]) == NO_MATE) & (not passive_settled[y])
    while head < tail:
        layer_end = tail
        for turn in range(head, layer_end):
            if turn + FAR < layer_end:
                prefetch(indptr, queue[unsigned(turn + FAR)])
                prefetch(cells, queue[unsigned(turn + FAR)])
                prefetch(indices, indptr[queue[unsigned(turn + MIDDLE)]])
            y = queue[unsigned(turn)]
            cells[y] = pack(level, unsigned(cells[y]))
            scans += degree(passive, y)
            for edge in range(indptr[y], indptr[y + 1]):
                x = queue[unsigned(tail)] = indices[unsigned(edge)]
                tail += not seen[x]
                seen[x] = True
        for turn in range(layer_end, tail):  # a separate loop lets these cache misses overlap
            queue[unsigned(turn)] = active_mate[queue[unsigned(turn)]]
        head, level = layer_end, level + 1
    return scans


def push_relabel(
    search: Search,
    sides: tuple[Side, Side],
    settled: tuple[Marks, Marks],
    cells: Packed,
    max_rounds: int,
    relabel_first: bool,
) -> bool:
    """Push from `sides[0]` for up to `max_rounds` rounds of O(V + E); return whether the matching is maximum.

    The first round normally skips the global relabel, because pushes find nearby free vertices cheaply without it.
    Pass `relabel_first` if an earlier stage has already matched those.
    """
    (active, passive), (active_settled, passive_settled) = sides, settled
    _fill_cells(passive.mate, passive_settled, cells)
    waiting = np.flatnonzero((active.mate == NO_MATE) & ~active_settled).astype(np.uint32)
    n_waiting, frontier = len(waiting), np.empty(len(cells) + 1, np.uint32)
    budget = _FIRST_BUDGET * int(min(active.indptr[-1], passive.indptr[-1])) + 1
    number = relabel_scans = 0
    while n_waiting and number < max_rounds:
        if number or relabel_first:
            seen = (active.mate == NO_MATE) | active_settled
            relabel_scans = _relabel(passive, passive_settled, active.mate, seen, cells, frontier)
            budget = int(_LATER_BUDGET * relabel_scans) + len(cells) // 8 + 1
        n_waiting, gained, push_scans = _push(active, cells, waiting, n_waiting, budget)
        search.record(0, gained, relabel_scans + push_scans)
        number += 1
    _read_cells(cells, passive.mate)
    return not n_waiting
