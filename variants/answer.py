"""A certified matching in the graph's own labels, with the proof that it is maximum."""

import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..generators import InputError
from ..generators.files import write_pairs
from ..generators.files.atomic import atomic_write
from ..generators.graph import Labels
from .certificate import verify
from .matching import FREE, Matching, NotMaximumError


@dataclass(frozen=True)
class Vertices:
    """Some vertices of one side. Their labels are looked up on demand, as there may be very many."""

    side: str
    indices: NDArray[Any]
    side_labels: Labels

    def __len__(self) -> int:
        return len(self.indices)

    def labels(self, most: int | None = None) -> list[Hashable]:
        return [self.side_labels[index] for index in self.indices[:most].tolist()]


class Answer:
    """A maximum matching with its vertex cover and its unmatched vertices. Any other matching is refused."""

    def __init__(self, matching: Matching, search: Mapping[str, Any]) -> None:
        """`search` says how the matching was found: the strategy, and its counts."""
        self.matching, self.search = matching, search
        cover = verify(matching.graph, matching)
        self.cover = self._both(cover.left, cover.right)
        self.unmatched = self._both(
            np.flatnonzero(matching.left_to_right == FREE), np.flatnonzero(matching.right_to_left == FREE)
        )

    def pairs(self, most: int) -> list[tuple[Hashable, Hashable]]:
        """Return the first few pairs."""
        mates = self.matching.left_to_right
        matched = np.flatnonzero(mates != FREE)[:most]
        left, right = self._both(matched, mates[matched])
        return list(zip(left.labels(), right.labels(), strict=True))

    def hall_violator(self) -> tuple[Vertices, Vertices] | None:
        """Return a set of vertices that has too few neighbours, and its neighbours. A perfect matching gives None.

        The set is on the left if a left vertex is free, and otherwise on the right. It is that side's vertices
        outside the cover: their neighbours all lie in the cover, and are fewer by the number of free vertices.
        """
        if self.unmatched[0]:
            covered, neighbours = self.cover
        elif self.unmatched[1]:  # the cover that is found from the right side gives the tightest set there
            mirrored = verify(self.matching.graph.transposed(), self.matching.right_to_left)
            neighbours, covered = self._both(mirrored.right, mirrored.left)
        else:
            return None
        uncovered = np.delete(np.arange(len(covered.side_labels)), covered.indices)
        return replace(covered, indices=uncovered), neighbours

    def to_json(self) -> str:
        proof: dict[str, Any] = {
            "unmatched": {each.side: each.labels() for each in self.unmatched},
            "cover": {each.side: each.labels() for each in self.cover},
            "hall_violator": None,
        }
        if violator := self.hall_violator():
            vertices, neighbours = violator
            proof["hall_violator"] = {
                "side": vertices.side,
                "vertices": vertices.labels(),
                "neighbours": neighbours.labels(),
            }
        return json.dumps(_facts(self.matching, self.search, maximum=True) | proof)

    def _both(self, left: NDArray[Any], right: NDArray[Any]) -> tuple[Vertices, Vertices]:
        graph = self.matching.graph
        return Vertices("left", left, graph.left_labels), Vertices("right", right, graph.right_labels)


def not_maximum_json(matching: Matching, search: Mapping[str, Any]) -> str:
    """Describe a matching that is not maximum, with an augmenting path (left, right, ...) in place of a proof."""
    sides, path = (matching.graph.left_labels, matching.graph.right_labels), []
    try:
        verify(matching.graph, matching)
    except NotMaximumError as error:
        path = [sides[place % 2][index] for place, index in enumerate(error.path)]
    return json.dumps(_facts(matching, search, maximum=not path) | {"augmenting_path": path})


def _facts(matching: Matching, search: Mapping[str, Any], maximum: bool) -> dict[str, Any]:
    graph = matching.graph
    sizes = {"size": matching.size, "n_left": graph.n_left, "n_right": graph.n_right, "edges": graph.n_edges}
    return {**sizes, "maximum": maximum, **search, "pairs": matching.pairs()}


def write_judge_answer(file: BinaryIO, matching: Matching, base: int) -> None:
    """Write the number of pairs, and then one pair a line, with each side's vertices numbered from `base`."""
    pairs = (f"{u + base} {v + base}\n" for u, v in enumerate(matching.left_to_right.tolist()) if v != FREE)
    file.write(f"{matching.size}\n{''.join(pairs)}".encode())


JUDGE_SUFFIXES = (".out", ".ans", ".txt")

_WRITERS: dict[str, Callable[[BinaryIO, Answer], object]] = {
    ".csv": lambda file, answer: write_pairs(file, answer.matching.pairs()),
    ".tsv": lambda file, answer: write_pairs(file, answer.matching.pairs(), "\t"),
    ".json": lambda file, answer: file.write(f"{answer.to_json()}\n".encode()),
}


def answer_writer(path: Path, base: int) -> Callable[[Answer], None]:
    """Check a destination before any work is done, and return a function that writes an answer to it."""
    suffix = path.suffix.lower()
    if suffix not in (*_WRITERS, *JUDGE_SUFFIXES):
        raise InputError(
            f"{path}: end the name in .csv, .tsv or .json, or in .out, .ans or .txt for the judge's format"
        )
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")

    def write(answer: Answer) -> None:
        with atomic_write(path) as file:
            if suffix in JUDGE_SUFFIXES:
                write_judge_answer(file, answer.matching, base)
            else:
                _WRITERS[suffix](file, answer)

    return write
