"""The graphs that the cross-check tries. Vertices are labelled from 1, as in the file that a fault is saved to."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...generators import Graph
from ...generators.parameters import REQUIRED
from ...variants.labels import make_label, split_label
from ...variants.limits import Limits
from ..programs.formats import Order, listed_edges
from ..workers.catalogue import Catalogue, FamilyInfo
from ..workers.outcome import Outcome, Recipe
from ..workers.session import Session

FORMS = ("plain", "shuffled", "transposed")

_STARTS = (
    "empty",
    "empty",
    "greedy",
    "karp-sipser",
    "empty",
    "empty",
    "min-degree",
    "karp-sipser(random=true)",
)
_BUILD_LIMIT = 3.0
_CACHED_EDGES = 100_000


@dataclass(frozen=True, eq=False)
class Case:
    """One input: a graph, where it came from, the start to run from, and the order in which its edges are listed."""

    graph: Graph
    origin: str
    start: str = "empty"
    order: Order | None = None  # None lists the edges sorted. Only programs see the order
    parts: tuple["Case", ...] = ()  # the cases of which this one is the disjoint union

    @property
    def size(self) -> tuple[int, int]:
        """The listed edges and the vertices. Shrinking makes this smaller."""
        return self.graph.n_edges if self.order is None else len(self.order), self.graph.n_vertices

    def edges(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return listed_edges(self.graph, self.order)

    def with_edges(self, left: NDArray[Any], right: NDArray[Any], shape: Sequence[int]) -> "Case":
        """Return this case with another graph. If the case has an order, the edges stay in the order given."""
        order = None if self.order is None else _order_of(left, right)
        return replace(self, graph=numbered(left, right, shape), order=order, parts=())

    def padded(self, min_side: int, square: bool = False) -> "Case":
        """Add isolated vertices in the middle of each side, so that its first and last vertices stay in use."""
        old = self.graph.shape
        new = [max(min_side, *old) if square else max(min_side, count) for count in old]
        if tuple(new) == old:
            return self
        left, right = (
            np.where(ends >= count // 2, ends + (wanted - count), ends)
            for ends, count, wanted in zip(self.graph.edges(), old, new, strict=True)
        )
        return replace(self, graph=numbered(left, right, new))

    def within(self, limits: Limits) -> "Case | None":
        """Return this case, padded to `min_side` and `square`, or None if it still breaks a limit."""
        case = self.padded(limits.min_side, limits.square)
        return None if limits.refusal(case.graph) or case.size[0] > limits.most_edges else case

    def reversed(self) -> "Case":
        """List the edges backwards. A program that prepends each edge to a linked list then has them sorted."""
        return replace(self, origin=f"{self.origin}, reversed", order=np.arange(self.graph.n_edges)[::-1])

    def transposed(self) -> "Case":
        """Swap the sides. The edges are then listed sorted."""
        left, right = self.graph.edges()
        return Case(numbered(right, left, self.graph.shape[::-1]), f"{self.origin}, transposed", self.start)

    def shuffled(self, seed: int, repeats: int = 0) -> "Case":
        """List the edges in a random order, with `repeats` more copies of edges that are chosen at random."""
        n_edges = self.graph.n_edges
        if not n_edges:
            return self
        rng = np.random.default_rng([seed, n_edges, *self.graph.shape, int(self.graph.indices.sum())])
        positions = np.concatenate((np.arange(n_edges), rng.integers(n_edges, size=repeats)))
        return replace(self, order=rng.permutation(positions))


def _order_of(left: NDArray[Any], right: NDArray[Any]) -> Order:
    """Return each listed edge's position among the distinct edges, sorted."""
    return np.unique(left.astype(np.int64) << 32 | right, return_inverse=True)[1]


def union(parts: Sequence[Case]) -> Case:
    """Join cases into one graph with no edges between them. Each part keeps its own order of edges."""
    if len(parts) == 1:
        return parts[0]
    offsets = np.cumsum([(0, 0), *(part.graph.shape for part in parts)], axis=0)
    ends = [np.array(part.edges()) + offset[:, None] for part, offset in zip(parts, offsets, strict=False)]
    left, right = np.concatenate(ends, axis=1)
    graph = numbered(left, right, offsets[-1].tolist())
    return Case(
        graph, f"a union of {len(parts)} small graphs", order=_order_of(left, right), parts=tuple(parts)
    )


def numbered(
    left: ArrayLike, right: ArrayLike, shape: Sequence[int], firsts: Sequence[int] = (1, 1)
) -> Graph:
    """Return a graph whose labels count up from each side's first number."""
    left_labels, right_labels = (range(first, first + n) for first, n in zip(firsts, shape, strict=True))
    return Graph.from_edges(left, right, left_labels=left_labels, right_labels=right_labels)


def ordinary_case() -> Case:
    """Return an easy graph that shows whether the input and the output are understood.

    Its three counts and its answer all differ, and every maximum matching uses both sides' first and last vertices.
    """
    left, right = zip((0, 0), (1, 1), (2, 1), (3, 2), (3, 3), (3, 4), (4, 5), strict=True)
    return Case(numbered(left, right, (5, 6)), "an ordinary small graph")


def _from_bits(shape: tuple[int, ...], bits: int) -> Case:
    present = bits >> np.arange(shape[0] * shape[1]) & 1
    left, right = np.nonzero(present.reshape(shape))
    return Case(numbered(left, right, shape), f"a {shape[0]}×{shape[1]} graph")


@functools.cache
def up_to_3x3() -> list[Case]:
    """Every graph with at most three vertices a side, the smallest first."""
    shapes = product(range(4), repeat=2)
    cases = [_from_bits(shape, bits) for shape in shapes for bits in range(2 ** (shape[0] * shape[1]))]
    return sorted(cases, key=lambda case: (case.graph.n_edges, case.graph.n_vertices))


def up_to_2x2() -> list[Case]:
    return [case for case in up_to_3x3() if max(case.graph.shape) <= 2]


def up_to_4x4(seed: int) -> Iterator[Case]:
    """Every graph with a side of four, in a seeded order, so that any prefix is a fair sample."""
    shapes = [shape for shape in product(range(5), repeat=2) if 4 in shape]
    counts = [2 ** (n_left * n_right) for n_left, n_right in shapes]
    starts = np.cumsum([0, *counts])
    for index in np.random.default_rng(seed).permutation(starts[-1]):
        which = int(np.searchsorted(starts, index, side="right")) - 1
        yield _from_bits(shapes[which], int(index - starts[which]))


@functools.lru_cache(maxsize=4096)
def random_case(seed: int, number: int) -> Case:
    """Return one of a seeded series of graphs: empty sides, isolated vertices, very unequal sides, sparse and dense."""
    rng = np.random.default_rng([seed, number])
    scale = rng.choice([6, 6, 10, 10, 20, 60])
    n_left, n_right = rng.integers(scale // 2, scale + 1, 2).tolist()
    match rng.integers(10):
        case 0:
            n_left = int(rng.integers(4))
        case 1:
            n_right = int(rng.integers(4))
        case 2 | 3 | 4 | 5:
            n_right = n_left
    cells = n_left * n_right
    wanted = rng.uniform(0, 1) * cells if rng.integers(6) == 0 else rng.uniform(0.5, 4) * max(n_left, n_right)
    left, right = np.divmod(rng.choice(cells, min(cells, round(wanted)), replace=False), max(1, n_right))
    start = _STARTS[number % len(_STARTS)]
    return Case(numbered(left, right, (n_left, n_right)), f"a random {n_left}×{n_right} graph", start)


def _labels_with_each_flag(family: FamilyInfo) -> Iterator[str]:
    """Yield a family's name, and a label for each true-or-false parameter at its other value."""
    yield family.name
    for key, parameter in family.parameters.items():
        if isinstance(parameter.default, bool):
            yield make_label(family.name, {key: not parameter.default})


class FamilyCases:
    """Builds the families' graphs in a session, caches the small ones, and records each family that fails."""

    def __init__(self, catalogue: Catalogue, seed: int) -> None:
        usable = [
            family
            for family in catalogue.families.values()
            if all(parameter.default is not REQUIRED for parameter in family.parameters.values())
        ]
        self.names = [label for family in usable for label in _labels_with_each_flag(family)]
        self.left_out = sorted(catalogue.families.keys() - self.names)
        self.failures: dict[str, tuple[int, Outcome]] = {}  # the size asked for, and what happened
        self._seed = seed
        self._built: dict[tuple[str, int], Graph] = {}
        self._too_slow: set[tuple[str, int]] = set()

    def case(
        self, session: Session, name: str, vertices: int, form: str, max_edges: int, small: bool
    ) -> Case | None:
        """Return a family's graph, or None if it is too large or cannot be built.

        If `small` is true, a family that times out has failed. Otherwise it is only slow.
        """
        graph = self._built.get((name, vertices)) or self._build(session, name, vertices, max_edges, small)
        if graph is None or graph.n_edges > max_edges:
            return None
        if form != "plain":
            graph = graph.shuffled(self._seed) if form == "shuffled" else graph.transposed()
        return Case(numbered(*graph.edges(), graph.shape), name if form == "plain" else f"{name}, {form}")

    def _build(self, session: Session, name: str, vertices: int, max_edges: int, small: bool) -> Graph | None:
        if name in self.failures or (name, vertices) in self._too_slow:
            return None
        family, params = split_label(name)
        recipe = Recipe(family, vertices, self._seed, params=params)
        graph = session.build(recipe, _BUILD_LIMIT, max_edges)
        if isinstance(graph, Outcome):
            if graph.status == "timeout" and not small:
                self._too_slow.add((name, vertices))
            elif graph.status != "skipped":
                self.failures.setdefault(name, (vertices, graph))
            return None
        if graph.n_edges <= _CACHED_EDGES:
            self._built[name, vertices] = graph
        return graph
