"""Synthetic versions of real sparse matrices. Rows are the left vertices, and columns the right vertices."""

from itertools import product
from math import inf

import numpy as np
from numpy.random import Generator

from ..family import generator
from ..graph import Graph
from ..sizing import equal_share, nearest_order, split_sides

# Graph 500's probabilities of the top left, top right, bottom left and bottom right quadrants.
_QUADRANTS = (0.57, 0.19, 0.19, 0.05)


def _mesh_side(vertices: int, dimensions: int) -> int:
    return nearest_order(vertices, lambda side: 2 * side**dimensions)


def _mesh_edges(vertices: int, dimensions: int, diagonal: bool) -> int:
    side = _mesh_side(vertices, dimensions)
    return 2 * (2 * side - 1) ** dimensions - (2 - diagonal) * side**dimensions


@generator("mesh", kind="matrix", edges=_mesh_edges, bounds={"dimensions": (2, 3)})
def mesh(vertices: int, dimensions: int = 2, diagonal: bool = True) -> Graph:
    """A finite-element matrix: a square meshed with triangles, or a cube meshed with tetrahedra."""
    side = _mesh_side(vertices, dimensions)
    points = np.arange(side**dimensions, dtype=np.int32).reshape((side,) * dimensions)
    rows = [points.ravel()] if diagonal else []
    columns = rows.copy()
    for step in list(product((0, 1), repeat=dimensions))[1:]:  # a point is joined to each corner of its cell
        near = points[tuple(slice(side - each) for each in step)].ravel()
        far = points[tuple(slice(each, None) for each in step)].ravel()
        rows += [near, far]
        columns += [far, near]
    return Graph.from_edges(np.concatenate(rows), np.concatenate(columns), (points.size, points.size))


@generator("rmat", kind="matrix", edges=lambda v, degree: degree * v / 2, bounds={"degree": (0, inf)})
def rmat(vertices: int, rng: Generator, degree: float = 8) -> Graph:
    """A random R-MAT matrix, whose degrees are skewed like those of a web graph or a circuit."""
    n = equal_share(vertices, 2)
    wanted, ends = round(degree * n), np.empty((2, 0), np.int32)
    while ends.shape[1] < wanted:  # the matrix is the top left corner of one whose side is a power of 2
        drawn = np.zeros((2, wanted - ends.shape[1]), np.int32)
        for _ in range((n - 1).bit_length()):
            chance = rng.random(drawn.shape[1], np.float32)
            first, second, third = (chance >= bound for bound in np.cumsum(_QUADRANTS[:3]).tolist())
            drawn <<= 1
            drawn[0] += second
            drawn[1] += first ^ second ^ third
        ends = np.hstack((ends, drawn[:, drawn.max(axis=0) < n]))
    return Graph.from_edges(ends[0], ends[1], (n, n))


@generator(
    "tall",
    kind="matrix",
    edges=lambda v, degree, ratio: degree * split_sides(v, ratio)[0],
    bounds={"degree": (1, inf), "ratio": (1e-9, 1e9)},
)
def tall(vertices: int, rng: Generator, degree: float = 16, ratio: float = 3) -> Graph:
    """A random matrix with more rows than columns, and with rows of very unequal lengths."""
    n_rows, n_columns = split_sides(vertices, ratio)
    rows = np.repeat(np.arange(n_rows), rng.geometric(1 / degree, n_rows))
    columns = (n_columns * rng.random(len(rows)) ** 2).astype(np.int32)
    return Graph.from_edges(rows, columns, (n_rows, n_columns))
