"""The graphs of the long run, which decides whether a mutant that survived the pass is really wrong.

They share no code with the pass, apart from the families, and each one is run alone. Every kind is drawn many
times, with a random shape, numbering and order of edges.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from matchbench.generators import Graph, generate

_SMALL_GRAPHS, _LARGE_GRAPHS = 1500, 240  # in each round
_SMALL_SIDE = 70
_FAMILIES = ("honeycomb", "funnel", "staircase", "band", "ladder", "cycle", "grid", "zipf")
_FAMILY_VERTICES = 6000  # beyond this, many phases make a run slow
_SEED = 1957

Edges = NDArray[np.int64]  # a row of left ends, and a row of right ends
Input = tuple[str, Graph, NDArray[np.intp]]  # the name of its kind, a graph, and an order for its edges


def graphs(side: int, edges: int, rounds: int = 1) -> Iterator[Input]:
    """Yield every graph up to 3×3, and then rounds of small and large graphs within these limits."""
    rng = np.random.default_rng(_SEED)
    for shape in product(range(4), range(4)):
        for cells in product((False, True), repeat=shape[0] * shape[1]):
            left, right = np.reshape(cells, shape).nonzero()
            graph = Graph.from_edges(left, right, shape)
            yield "tiny", graph, rng.permutation(graph.n_edges)
    for _, number in product(range(rounds), range(_SMALL_GRAPHS + _LARGE_GRAPHS)):
        kind = _KINDS[number % len(_KINDS)]
        most = min(side, _SMALL_SIDE) if number < _SMALL_GRAPHS else side
        n_left, n_right = _count(rng, most), _count(rng, most)
        if rng.random() < 0.4:
            n_left = n_right = max(n_left, n_right)
        n_edges = min(edges, _count(rng, min(n_left * n_right, edges)) + max(n_left, n_right))
        ends = kind(rng, n_left, n_right, n_edges)
        yield kind.__name__.strip("_"), *_disguised(rng, ends[:, :edges], (n_left, n_right))


def _count(rng: Generator, most: int) -> int:
    """Draw a number from 1 to `most`: the greatest, a uniform one, or one with a uniform logarithm."""
    return int(rng.choice([most, int(rng.integers(most)) + 1, round(most ** rng.random())]))


def _disguised(rng: Generator, ends: Edges, shape: tuple[int, int]) -> tuple[Graph, NDArray[np.intp]]:
    """Keep, mirror or shuffle each side's numbers and the order of the edges, and perhaps swap the sides."""
    left, right = (_arrangement(rng, count)[side] for side, count in zip(ends, shape, strict=True))
    graph = Graph.from_edges(left, right, shape)
    if rng.integers(2):
        graph = graph.transposed()
    return graph, _arrangement(rng, graph.n_edges)


def _arrangement(rng: Generator, count: int) -> NDArray[np.intp]:
    way = rng.integers(3)
    return rng.permutation(count) if way == 2 else np.arange(count)[:: -1 if way else 1]


def _uniform(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    return np.array([rng.integers(n_left, size=n_edges), rng.integers(n_right, size=n_edges)])


def _sparse(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    return _uniform(rng, n_left, n_right, min(n_edges, int(rng.uniform(0.3, 3) * max(n_left, n_right))))


def _unique_matching(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    n = min(n_left, n_right)
    return np.hstack(([np.arange(n)] * 2, np.sort(_uniform(rng, n, n, max(0, n_edges - n)), axis=0)))


def _small_cover(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    """Every edge touches one of the first few vertices of a side, so most other edges would add a pair."""
    rows = _uniform(rng, _count(rng, n_left) // 2 + 1, n_right, n_edges // 2)
    return np.hstack((rows, _uniform(rng, n_left, _count(rng, n_right) // 2 + 1, n_edges // 2)))


def _path(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    n = min(n_left, n_right)
    steps = np.arange(2 * n - 1)
    return np.array([((steps + 1) // 2 - rng.integers(2)) % n, steps // 2])


def _hub(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    """A diagonal and one full row, whose only usable entry is at either end or anywhere."""
    each = np.arange(n := min(n_left, n_right))
    return np.hstack(([each, each], [np.full(n, _count(rng, n) - 1), each]))


def _family(rng: Generator, n_left: int, n_right: int, n_edges: int) -> Edges:
    vertices = max(12, min(2 * n_left, 2 * n_right, _FAMILY_VERTICES))
    ends = np.array(generate(str(rng.choice(_FAMILIES)), vertices, int(rng.integers(1000))).edges(), np.int64)
    return ends[:, (ends[0] < n_left) & (ends[1] < n_right)]


_KINDS: tuple[Callable[[Generator, int, int, int], Edges], ...] = (
    *(_uniform, _sparse, _unique_matching, _small_cover),
    *(_path, _hub, _family),
)
