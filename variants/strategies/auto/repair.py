"""Rounds that repair a greedy matching from the left side alone, so that no transpose is built.

Each right vertex has a one-byte label: 0 if it is free, DEAD if no alternating path leads from it to a free vertex,
and otherwise a guess at that path's length. Guesses only guide the search, so a wrong one just costs time.
A root is a free left vertex that may still have an augmenting path. A round takes O(E) time. It has two parts:

- Pushes for E / 2 scans, as in `strategies/push_relabel.py` but with no global relabel. They find most paths at
  the lowest cost, but can seldom tell that a root has none.
- If the pushes were slow or got stuck, a BFS from one root after another, for E / 8 scans. One that fails marks
  all that it reached as DEAD. So failures cost O(E) in the whole run, and are not charged to the round.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....generators.graph import Indices
from ...toolkit import FREE, kernel, prefetch
from .side import FAR, MIDDLE, NEAR, Unsigned, high, length, pack, unsigned

Labels = NDArray[np.uint8]

_DEAD = 255
_STUCK = 16  # pushes stop once every root sees only labels this high, as they are then going in circles
SLOW = 4  # progress is slow if it matches or rules out fewer than 1/SLOW of the roots

# Once fewer than 1/_FEW_ROOTS of the left vertices are roots, ties between labels are broken in a scrambled order.
# Always taking the lowest index would lead away from a mesh's free vertices, which greedy leaves at high indices.
_FEW_ROOTS, _SCRAMBLE = 16, 0x9E3779B1


@kernel
def _push_roots(
    arrays: tuple[Any, ...], labels: Labels, roots: Unsigned, n_roots: int, n_open: int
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
            scans += length(edge, stop)
            mask = unsigned(scans * scramble)
            lowest = second = pack(_DEAD, 0)  # pack(label, vertex), so that one `min` finds both
            while edge < stop:
                offer = pack(labels[indices[edge]], indices[edge] ^ mask)
                lowest, second = min(lowest, offer), min(second, max(lowest, offer))
                edge = unsigned(edge + 1)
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
def repair(
    arrays: tuple[Any, ...], labels: Labels, tree: Unsigned, roots: Unsigned, n_roots: int, n_open: int
) -> tuple[int, int, int]:
    """Run a round; return the number of roots that remain, the gain and the scans.

    `n_open` counts the free right vertices. Once it or `n_roots` is 0, the matching is maximum.
    """
    indptr, indices, _, _ = arrays
    before = n_roots
    n_roots, gained, scans = _push_roots(arrays, labels, roots, n_roots, n_open)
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


def workspace(right_mate: Indices) -> tuple[Labels, Unsigned]:
    """Return the first labels, and room for a BFS tree."""
    return (right_mate != FREE).view(np.uint8), np.empty((len(right_mate) + 2, 3), np.uint32)
