"""Rounds that repair a greedy matching from the left side alone, so that no transpose is built.

Each right vertex has a one-byte label: 0 if it is free, DEAD if no alternating path leads from it to a free vertex,
and otherwise a guess at that path's length. Guesses only guide the search, so a wrong one just costs time.
Labels only rise, so a long row keeps a floor: the second-lowest label that it saw when it last pushed.
A root is a free left vertex that may still have an augmenting path. A round takes O(E) time. It has two parts:

- Pushes for E / 2 scans, as in `strategies/push_relabel.py` but with no global relabel. They find most paths at
  the lowest cost, but can seldom tell that a root has none.
- If the pushes were slow or got stuck, a BFS from one root after another, for E / 8 scans. One that fails marks
  all that it reached as DEAD. So failures cost O(E) in the whole run, and are not charged to the round.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...toolkit import FREE, kernel, prefetch
from .greedy import LONG_ROW, greedy
from .side import FAR, MIDDLE, NEAR, Unsigned, high, length, pack, unsigned

Labels = NDArray[np.uint8]

_UNSIGNED = np.dtype(np.uint32)  # NumPy takes a dtype faster than a scalar type
_DEAD = 255
_STUCK = 16  # pushes stop once every root sees only labels this high, as they are then going in circles
SLOW = 4  # progress is slow if it matches or rules out fewer than 1/SLOW of the roots

# Once fewer than 1/_FEW_ROOTS of the left vertices are roots, ties between labels are broken in a scrambled order.
# Always taking the lowest index would lead away from a mesh's free vertices, which greedy leaves at high indices.
_FEW_ROOTS, _SCRAMBLE = 16, 0x9E3779B1


@kernel
def _lowest_of_row(
    indices: Unsigned, first: Any, stop: Any, labels: Labels, mask: Any
) -> tuple[Any, Any, int]:
    """Return a row's two lowest offers, and the scans. An offer is `pack(label, vertex ^ mask)`: `mask` breaks ties."""
    edge = first
    lowest = second = pack(_DEAD, 0)
    while edge < stop:
        offer = pack(labels[indices[edge]], indices[edge] ^ mask)
        lowest, second = min(lowest, offer), min(second, max(lowest, offer))
        edge = unsigned(edge + 1)
    return lowest, second, length(first, stop)


@kernel
def _lowest_of_long_row(
    indices: Unsigned, first: Any, stop: Any, labels: Labels, mask: Any, floor: Any
) -> tuple[Any, Any, int]:
    """As `_lowest_of_row`, but the scan ends at the second label that equals `floor`, since none can be lower.

    In a long row the lowest labels so far seldom change, so a branch costs less than arithmetic on every entry.
    Ties go to the first entry after a place that `mask` chooses.
    """
    middle = unsigned(first + (np.int64(mask) * length(first, stop) >> 32))
    lowest = second = np.uint8(_DEAD)
    chosen, scans = unsigned(0), 0
    for start, end in ((middle, stop), (first, middle)):
        edge = start
        while edge < end:
            y = indices[edge]
            edge = unsigned(edge + 1)
            if labels[y] < second:
                chosen = y if labels[y] < lowest else chosen
                lowest, second = min(lowest, labels[y]), max(lowest, labels[y])
                if second <= floor:
                    return pack(lowest, chosen ^ mask), pack(second, 0), scans + length(start, edge)
        scans += length(start, end)
    return pack(lowest, chosen ^ mask), pack(second, 0), scans


@kernel
def _push_roots(
    arrays: tuple[Any, ...], labels: Labels, floors: Labels, roots: Unsigned, n_roots: int, n_open: int
) -> tuple[int, int, int]:
    """Give each root its neighbour of lowest label, whose mate becomes a root; return the roots, gain and scans."""
    indptr, indices, mate, other_mate = arrays
    gained = scans = best = 0
    while n_roots and gained < n_open and 2 * scans < len(indices) and high(best) < _STUCK:
        best = pack(_DEAD, 0)  # the lowest offer of this pass
        n_evicted, scramble = 0, _SCRAMBLE if _FEW_ROOTS * n_roots < len(mate) else 0
        for turn in range(n_roots):
            if turn + MIDDLE < n_roots:
                prefetch(indptr, roots[unsigned(turn + MIDDLE)])
                prefetch(mate, roots[unsigned(turn + MIDDLE)])
                prefetch(indices, indptr[roots[unsigned(turn + NEAR)]])
            elif n_evicted > 1:  # near the end of a pass, look ahead into the next one
                prefetch(indptr, roots[unsigned(n_evicted - 1)])
                prefetch(indices, indptr[roots[unsigned(n_evicted - 2)]])
            x = roots[unsigned(turn)]
            edge, stop = indptr[x], indptr[x + 1]
            mask = unsigned((scans + length(edge, stop)) * scramble)
            if length(edge, stop) >= LONG_ROW:
                lowest, second, row_scans = _lowest_of_long_row(indices, edge, stop, labels, mask, floors[x])
                floors[x] = high(second)
            else:
                lowest, second, row_scans = _lowest_of_row(indices, edge, stop, labels, mask)
            scans += row_scans
            best = min(best, lowest)
            if high(lowest) == _DEAD:
                mate[x] = FREE
                continue
            y = mate[x] = unsigned(lowest ^ mask)
            evicted = roots[unsigned(n_evicted)] = other_mate[y]
            other_mate[y], labels[y] = x, high(second) + (high(second) < _DEAD - 1)
            n_evicted += evicted != FREE
            gained += evicted == FREE
        n_roots = n_evicted
    for turn in range(n_roots):  # evicted vertices kept their old mates until now, to save cache misses
        mate[roots[turn]] = FREE
    return n_roots, gained, scans


@kernel
def _search(arrays: tuple[Any, ...], labels: Labels, tree: Unsigned, root: int) -> tuple[bool, int]:
    """Augment along a shortest path from `root`; return whether there was one, and the scans.

    Each vertex that is reached is marked DEAD at once, and gets its label back if a path is found.
    A row of `tree` holds a right vertex, its label and its parent's row. Row 0 stands for the root.
    """
    indptr, indices, mate, other_mate = arrays
    x, head, tail, scans = unsigned(root), 0, 1, 0
    while True:
        edge, stop = indptr[x], indptr[x + 1]
        scans += length(edge, stop)
        while edge < stop:
            y = indices[edge]
            label, row = labels[y], unsigned(tail)
            if label == 0:
                break
            tree[row, 0], tree[row, 1], tree[row, 2] = y, label, head  # kept only if `tail` advances
            tail += label != _DEAD
            labels[y] = _DEAD
            edge = unsigned(edge + 1)
        if edge < stop:
            break
        head += 1
        if head == tail:
            return False, scans
        if head + FAR < tail:
            prefetch(other_mate, tree[unsigned(head + FAR), 0])
            prefetch(indptr, other_mate[tree[unsigned(head + MIDDLE), 0]])
            prefetch(indices, indptr[unsigned(other_mate[tree[unsigned(head + NEAR), 0]])])
        x = unsigned(other_mate[tree[unsigned(head), 0]])

    for reached in range(1, tail):
        labels[tree[unsigned(reached), 0]] = tree[unsigned(reached), 1]
    labels[y] = 1
    while head:
        x = unsigned(other_mate[tree[head, 0]])
        mate[x], other_mate[y] = y, x
        y, head = tree[head, 0], tree[head, 2]
    mate[root], other_mate[y] = y, root
    return True, scans


@kernel
def repair(arrays: tuple[Any, ...], work: Unsigned, n_roots: int, n_open: int) -> tuple[int, int, int]:
    """Run a round; return the number of roots that remain, the gain and the scans.

    `n_open` counts the free right vertices. Once it or `n_roots` is 0, the matching is maximum.
    """
    indptr, indices, mate, other_mate = arrays
    roots, labels, floors, spare = parts_of(work, len(mate), len(other_mate))
    tree = spare[: 3 * (len(other_mate) + 2)].reshape((len(other_mate) + 2, 3))
    before = n_roots
    n_roots, gained, scans = _push_roots(arrays, labels, floors, roots, n_roots, n_open)
    if SLOW * gained >= before and 2 * scans >= len(indices):
        return n_roots, gained, scans
    spent = 0
    while n_roots and gained < n_open and 8 * spent < len(indices):
        n_roots -= 1
        prefetch(indptr, roots[unsigned(max(n_roots - MIDDLE, 0))])
        prefetch(indices, indptr[roots[unsigned(max(n_roots - NEAR, 0))]])
        found, search_scans = _search(arrays, labels, tree, roots[unsigned(n_roots)])
        gained, scans, spent = gained + found, scans + search_scans, spent + found * search_scans
    return n_roots, gained, scans


@kernel
def begin(
    arrays: tuple[Any, ...], work: Unsigned, with_round: bool
) -> tuple[int, int, int, tuple[int, int, int]]:
    """Run the greedy pass, and `with_round` the first repair too, so that an easy graph needs only one call.

    Return what `greedy` returns, and then what `repair` does.
    """
    _, _, mate, other_mate = arrays
    roots, labels, floors, spare = parts_of(work, len(mate), len(other_mate))
    pairs, n_roots, scans = greedy(arrays, roots, spare)
    first_round = n_roots, 0, 0
    if n_roots > 0 and pairs < len(other_mate):
        for y in range(len(other_mate)):
            labels[y] = other_mate[y] != FREE
        floors[:] = 0
        for turn in range(n_roots):  # the greedy pass has seen that they have no free neighbour
            floors[roots[turn]] = 1
        if with_round:
            first_round = repair(arrays, work, n_roots, len(other_mate) - pairs)
    return pairs, n_roots, scans, first_round


def workspace(n_left: int, n_right: int) -> Unsigned:
    """Return one array for all that `parts_of` holds, since each allocation shows in a run on a small graph."""
    return np.empty(2 * n_left + (n_left + n_right) // 4 + 3 * n_right + 7, _UNSIGNED)


@kernel
def parts_of(work: Unsigned, n_left: int, n_right: int) -> tuple[Unsigned, Labels, Labels, Unsigned]:
    """Return the roots, the labels, the floors, and room for the greedy pass's order or for a BFS tree."""
    bytes_end = n_left + (n_left + n_right) // 4 + 1
    as_bytes = work[n_left:bytes_end].view(np.uint8)
    return work[:n_left], as_bytes[:n_right], as_bytes[n_right:], work[bytes_end:]
