"""Follow a run's matching, move by move.

A strategy need not keep both sides' mates up to date: a push may write one side only, and a flow algorithm writes
neither until it ends. So the tracker keeps its own copy of the matching, and copies in the entries that change.
"""

from dataclasses import dataclass

import numpy as np

from ...generators.graph import Indices
from ..matching import FREE
from ..toolkit import Search
from .step import Pair


@dataclass(frozen=True)
class Move:
    changes: dict[int, int]  # left vertices, and their new mates
    gain: int
    path: list[int] | None = None
    join: Pair | None = None


class MatchingTracker:
    def __init__(self, search: Search) -> None:
        self.mates = search.left_mate.copy()
        self.follow(search)

    def follow(self, search: Search) -> None:
        """Track this search's arrays from now on. The next `sync` reports how its start differs from our copy."""
        self._search = search
        self._left, self._right = self.mates.copy(), search.right_mate.copy()
        self._new_pairs: dict[int, int] = {}  # the edges that `add_edge` has received for the current path

    def right_mates(self) -> Indices:
        mates = np.full(len(self._right), FREE, np.int32)
        matched = np.flatnonzero((self.mates >= 0) & (self.mates < len(mates)))
        mates[self.mates[matched]] = matched
        return mates

    def sync(self, path: list[int] | None = None) -> Move | None:
        """Copy in the mates that the strategy has written since the last call. `path` is the flipped path, if known."""
        left, right = self._unshifted_left_mates(), self._search.right_mate.copy()
        written = np.flatnonzero((left != self._left) & (left != self.mates))
        changes = {u: int(left[u]) for u in written.tolist()}
        if not changes and len(changed := np.flatnonzero(right != self._right)):
            changes = dict.fromkeys(np.flatnonzero(np.isin(self.mates, changed)).tolist(), FREE)
            changes |= {int(right[v]): v for v in changed.tolist() if 0 <= right[v] < len(left)}
        self._left, self._right = left, right
        return self._apply(changes, path)

    def sync_with_answer(self, mates: Indices) -> Move | None:
        """Copy in the matching that the run returned."""
        return self._apply(dict(enumerate(mates.tolist())))

    def add_edge(self, u: int, v: int) -> Move | None:
        """Record an edge of a path; return the move once the recorded edges link two free vertices."""
        if self.mates[u] == v:
            return None
        pairs = self._new_pairs
        pairs[u] = v
        left_behind = {int(self.mates[x]): x for x in pairs}
        if FREE not in left_behind:
            return None
        path = [root := left_behind.pop(FREE), pairs[root]]
        while path[-1] in left_behind:
            path += [x := left_behind.pop(path[-1]), pairs[x]]
        if path[-1] in self.mates:
            return None
        join = next((x, y) for x, y in pairs.items() if x in path[::2])
        return self._apply({x: pairs.pop(x) for x in path[::2]}, path, join)

    def _apply(
        self, changes: dict[int, int], path: list[int] | None = None, join: Pair | None = None
    ) -> Move | None:
        changes = {u: v for u, v in changes.items() if self.mates[u] != v}
        gain = sum((v != FREE) - (int(self.mates[u]) != FREE) for u, v in changes.items())
        self.mates[list(changes)] = list(changes.values())
        return Move(changes, gain, path, join) if changes else None

    def _unshifted_left_mates(self) -> Indices:
        """Return the left mates as right indices.

        A search that numbers the two sides as one adds n_left to them. The right side's mates show whether it has.
        """
        left, right = self._search.left_mate.copy(), self._search.right_mate
        matched = np.flatnonzero((right >= 0) & (right < len(left)))
        shifts = left[right[matched]] - matched
        if np.count_nonzero(shifts == len(left)) > np.count_nonzero(shifts == 0):
            left[left >= len(left)] -= len(left)
        return left
