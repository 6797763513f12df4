"""Random graphs of bounded average degree."""

from math import inf, pi, sqrt

import numpy as np
from numpy.random import Generator

from ..family import generator
from ..graph import Graph
from ..sizing import equal_share, nearest_order, split_sides


def _random_edges(vertices: int, degree: float, ratio: float) -> int:
    n_left, n_right = split_sides(vertices, ratio)
    return round(min(degree * n_left, n_left * n_right))


@generator("random", kind="random", edges=_random_edges, bounds={"degree": (0, inf), "ratio": (1e-9, 1e9)})
def random(vertices: int, rng: Generator, degree: float = 3, ratio: float = 1) -> Graph:
    """A sparse, uniformly random graph, with `degree` edges per left vertex on average."""
    n_left, n_right = split_sides(vertices, ratio)
    cells = rng.choice(n_left * n_right, _random_edges(vertices, degree, ratio), replace=False, shuffle=False)
    return Graph.from_edges(cells // n_right, cells % n_right, (n_left, n_right))


def _k_out_edges(vertices: int, k: int, load: float) -> int:
    n_left, n_right = split_sides(vertices, load)
    return n_left * min(k, n_right)


@generator("k-out", kind="random", edges=_k_out_edges, bounds={"k": (0, inf), "load": (1e-9, 1e9)})
def k_out(vertices: int, rng: Generator, k: int = 3, load: float = 0.9) -> Graph:
    """Each left vertex picks `k` distinct right vertices at random, as in cuckoo hashing."""
    n_left, n_right = split_sides(vertices, load)
    k = min(k, n_right)
    if (
        4 * k > n_right
    ):  # repeats would be common, and permuting all right vertices for each row costs only O(k)
        picks = rng.permuted(np.tile(np.arange(n_right, dtype=np.int32), (n_left, 1)), axis=1)[:, :k]
    else:
        picks = np.sort(rng.integers(n_right, size=(n_left, k)))
        unsettled = np.arange(n_left)
        while len(unsettled):
            rows = picks[unsettled]
            repeated = rows[:, 1:] == rows[:, :-1]
            rows[:, 1:][repeated] = rng.integers(n_right, size=repeated.sum())
            picks[unsettled] = np.sort(rows)
            unsettled = unsettled[repeated.any(axis=1)]
    return Graph.from_edges(np.repeat(np.arange(n_left), k), picks.ravel(), (n_left, n_right))


@generator("zipf", kind="random", edges=lambda v, degree: degree * v / 2, bounds={"degree": (0, inf)})
def zipf(vertices: int, rng: Generator, degree: float = 5) -> Graph:
    """A sparse random graph whose degrees follow Zipf's law, so a few vertices have very high degree."""
    n = equal_share(vertices, 2)
    weights = 1 / np.arange(1, n + 1)
    left, right = rng.choice(n, (2, round(degree * n)), p=weights / weights.sum())
    return Graph.from_edges(left, right, (n, n))


@generator(
    "grouped",
    kind="random",
    edges=lambda v, degree, groups: degree * v / 2,
    bounds={"degree": (0, inf), "groups": (1, inf)},
)
def grouped(vertices: int, rng: Generator, degree: float = 5, groups: int = 32) -> Graph:
    """A ring of groups of vertices, with random edges within each group and between adjacent groups."""
    group_size = equal_share(vertices, 2 * groups)
    n = groups * group_size
    left = np.repeat(np.arange(n), rng.poisson(degree, n))
    window_start = (left // group_size - 1) * group_size
    right = (window_start + rng.integers(min(3, groups) * group_size, size=len(left))) % n
    return Graph.from_edges(left, right, (n, n))


@generator("regular", kind="random", edges=lambda v, degree: degree * v / 2, bounds={"degree": (0, inf)})
def regular(vertices: int, rng: Generator, degree: int = 3) -> Graph:
    """The union of `degree` random perfect matchings, so nearly every vertex has that degree."""
    each = np.arange(n := equal_share(vertices, 2))
    permutations = rng.permuted(np.tile(each, (degree, 1)), axis=1)
    return Graph.from_edges(np.tile(each, degree), permutations.ravel(), (n, n))


@generator(
    "geometric",
    kind="random",
    edges=lambda v, degree: min(degree, v / 2) * v / 2,
    bounds={"degree": (0, inf)},
)
def geometric(vertices: int, rng: Generator, degree: float = 10) -> Graph:
    """Random points of the unit square, each joined to about `degree` nearby points of the other side."""
    n = equal_share(vertices, 2)
    left_points, right_points = rng.random((2, n, 2))
    radius = sqrt(degree / (pi * n))
    # Cut the square into strips at least as high as the radius, and lay them end to end on one line, with gaps.
    # A point's neighbours then lie in three short stretches of that line: in its own strip, and in the two beside it.
    n_strips = max(1, int(1 / max(radius, 1 / n)))
    reach, spacing = min(radius, 1), 3
    left_place, right_place = (
        spacing * np.floor(points[:, 1] * n_strips) + points[:, 0] for points in (left_points, right_points)
    )
    in_order = np.argsort(right_place)
    bundles = []
    for shift in (-spacing, 0, spacing):
        first, stop = np.searchsorted(right_place[in_order], left_place + shift + [[-reach], [reach]])
        counts = stop - first
        left = np.repeat(np.arange(n), counts)
        right = in_order[np.arange(len(left)) + np.repeat(stop - np.cumsum(counts), counts)]
        is_near = np.hypot(*(left_points[left] - right_points[right]).T) < radius
        bundles.append((left[is_near], right[is_near]))
    left, right = np.concatenate(bundles, axis=1)
    return Graph.from_edges(left, right, (n, n))


@generator("grid", kind="random", edges=lambda v, holes: 2 * v * (1 - holes), bounds={"holes": (0, 0.9)})
def grid(vertices: int, rng: Generator, holes: float = 0.05) -> Graph:
    """A square grid with random holes, whose two sides are the colours of a chessboard."""
    side = nearest_order(vertices, lambda side: side * side - round(holes * side * side))
    present = np.ones((side, side), bool)
    present.flat[rng.choice(side * side, round(holes * side * side), replace=False)] = False
    black = np.add.outer(np.arange(side), np.arange(side)) % 2 == 0
    is_left, is_right = present & black, present & ~black

    right_number = np.full((side + 2, side + 2), -1)  # padded, so that every cell has four neighbours
    right_number[1:-1, 1:-1][is_right] = np.arange(is_right.sum())
    row, column = np.nonzero(is_left)
    row_steps, column_steps = np.array([0, 1, 1, 2]), np.array([1, 0, 2, 1])
    around = right_number[row[:, None] + row_steps, column[:, None] + column_steps]
    return Graph.from_edges(np.nonzero(around >= 0)[0], around[around >= 0], (len(row), is_right.sum()))
