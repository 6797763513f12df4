"""Group a run's moves into steps, one for each round.

A round ends when the strategy records it. Some strategies record several rounds at once, or return a whole trace
at the end. The moves are then divided among those rounds by their numbers of augmentations.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ...generators.graph import Indices
from .step import Run, Step, Vertex
from .tracker import Move


@dataclass(frozen=True)
class Snapshot:
    """The layers or trees that the search had built at the time of a move."""

    layers: list[list[Vertex]] | None = None
    runs: list[Run] | None = None
    adoptions: list[tuple[Vertex, Vertex]] = field(default_factory=list)


class Rounds:
    def __init__(self, start: Indices, on_step: Callable[[Step], object]) -> None:
        self._mates, self._on_step, self._phases = start.copy(), on_step, 0
        self._mates.setflags(write=False)

    def close(
        self, moves: list[tuple[Move, Snapshot]], gains: list[int], snapshot: Snapshot, finished: bool
    ) -> None:
        """Report a step for each entry of `gains`. The last gets all remaining moves.

        A step shows the snapshot of its first move, or `snapshot` if it has no moves.
        """
        position = 0
        for number, gain in enumerate(gains, 1):
            first, missing = position, gain
            while position < len(moves) and (missing > 0 or number == len(gains)):
                missing -= moves[position][0].gain
                position += 1
            own = moves[first:position]
            step = self._step([move for move, _ in own], own[0][1] if own else snapshot, gain > 0)
            self._on_step(replace(step, finished=finished))

    def _step(self, moves: list[Move], snapshot: Snapshot, is_phase: bool) -> Step:
        before, self._mates = self._mates, self._mates.copy()
        for move in moves:
            self._mates[list(move.changes)] = list(move.changes.values())
        self._mates.setflags(write=False)
        if np.array_equal(before, self._mates):  # the strategy has undone all of its moves
            moves = []
        self._phases += is_phase
        return Step(
            before,
            self._mates,
            phase=self._phases if is_phase else None,
            paths=[move.path for move in moves if move.path],
            layers=snapshot.layers,
            runs=snapshot.runs,
            joins=[move.join for move in moves if move.join and snapshot.runs is not None],
            adoptions=snapshot.adoptions,
        )
