"""One round of search, as plain data."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...generators.graph import Indices
from ..matching import FREE

LEFT, RIGHT = "left", "right"

Pair = tuple[int, int]  # a left index and a right one


class Vertex(NamedTuple):
    side: str
    number: int  # its index on that side


@dataclass(frozen=True)
class Run:
    """The search tree of a free vertex. `parent` has every vertex but the root, each after its own parent."""

    root: Vertex
    parent: dict[Vertex, Vertex]
    dropped: bool  # whether the strategy has dropped this tree by the end of the round


@dataclass(frozen=True, eq=False)
class Step:
    """One round of search, which changes the matching `before` into the matching `left_to_right`.

    `layers` and `runs` show the search just before the round's first flip. Each is None if the strategy has none.
    """

    before: Indices
    left_to_right: Indices
    phase: int | None  # its number from 1, if the strategy counted it as a phase
    paths: list[list[int]] = field(default_factory=list)
    layers: list[list[Vertex]] | None = None
    runs: list[Run] | None = None
    joins: list[Pair] = field(default_factory=list)  # with runs, each path's joining edge
    adoptions: list[tuple[Vertex, Vertex]] = field(default_factory=list)  # a vertex, and its new parent
    finished: bool = True  # false if the strategy failed in this round

    @property
    def added(self) -> list[Pair]:
        return _pairs_not_in(self.left_to_right, self.before)

    @property
    def removed(self) -> list[Pair]:
        return _pairs_not_in(self.before, self.left_to_right)


def path_vertices(path: list[int]) -> list[Vertex]:
    return [Vertex(RIGHT if place % 2 else LEFT, index) for place, index in enumerate(path)]


def _pairs_not_in(mates: Indices, others: Indices) -> list[Pair]:
    return [(u, int(mates[u])) for u in np.flatnonzero((mates != others) & (mates != FREE)).tolist()]
