"""Graphs with a constant share of all possible edges."""

from math import prod

import numpy as np
from numpy.random import Generator

from ..family import generator
from ..graph import Graph
from ..sizing import equal_share, split_sides


@generator("dense", kind="dense", edges=lambda v, p: p * equal_share(v, 2) ** 2, bounds={"p": (0, 1)})
def dense(vertices: int, rng: Generator, p: float = 0.5) -> Graph:
    """A dense random graph, in which each possible edge is present with probability `p`."""
    n = equal_share(vertices, 2)
    # Draw the count and then the cells: the same distribution as a coin flip per cell, in time linear in the edges.
    cells = rng.choice(n * n, rng.binomial(n * n, p), replace=False, shuffle=False)
    return Graph.from_edges(cells // n, cells % n, (n, n))


@generator(
    "complete",
    kind="dense",
    edges=lambda v, ratio: prod(split_sides(v, ratio)),
    bounds={"ratio": (1e-9, 1e9)},
)
def complete(vertices: int, ratio: float = 1) -> Graph:
    """The complete bipartite graph, in which every left vertex is joined to every right vertex."""
    shape = split_sides(vertices, ratio)
    left, right = np.indices(shape, np.int32).reshape(2, -1)
    return Graph.from_edges(left, right, shape)


@generator("half", kind="dense", edges=lambda v: equal_share(v, 2) * (equal_share(v, 2) + 1) / 2)
def half(vertices: int) -> Graph:
    """A full triangular matrix with a unique perfect matching; greedy matches only half of the vertices."""
    n = equal_share(vertices, 2)
    left, mirrored = np.triu_indices(n)
    return Graph.from_edges(left, mirrored - left, (n, n))
