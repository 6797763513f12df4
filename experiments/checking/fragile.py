"""Graphs whose maximum matching changes if one of many edges is lost, or a false edge is added.

A random graph has many maximum matchings, so it forgives a program that stores its edges wrongly. These do not.
"""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from .cases import Case, numbered

# The sides lie on and around the sizes of machine words, and their ratio is anything from 1 to 20.
_SHAPES = (
    *((2, 3), (3, 4), (3, 5), (4, 7), (6, 9), (2, 40), (9, 16), (11, 24), (32, 33), (20, 64), (64, 64)),
    *((63, 65), (100, 101), (65, 128), (127, 257), (256, 256), (15, 300)),
)
_MATCHED_SHARES = (1, 1, 0.7)  # of the smaller side; a false edge shows only if both sides have a free vertex
_MOST_EDGES = 3_000
_NEARLY_COMPLETE_SIDES = (8, 60)


def small_cases(seed: int, most_edges: float) -> Iterator[Case]:
    """Yield fragile graphs of many shapes, each with either side on the left."""
    cases = [nearly_complete(side) for side in _NEARLY_COMPLETE_SIDES]
    for (n_left, n_right), matched_share in zip(_SHAPES, cycle(_MATCHED_SHARES), strict=False):
        n_edges = int(min(n_left * n_right, _MOST_EDGES, most_edges))
        cases.append(planted(seed, (n_left, n_right), n_edges, matched_share))
    for case in cases:
        yield case
        yield case.transposed()


def planted(seed: int, shape: tuple[int, int], most_edges: int, matched_share: float = 1) -> Case:
    """Hide a maximum matching among random edges that cannot replace its pairs, and number the vertices at random.

    Pair i joins left i and right i, and left i has further edges only to later pairs. The free right vertices are
    joined to the first third of the pairs, and the free left ones to the last third. So no augmenting path exists,
    and at least the middle third is in every maximum matching. Each side's last vertex is in a pair.
    """
    rng = np.random.default_rng([seed, 4, *shape])
    k = min(round(matched_share * min(shape)), most_edges)
    left, right = (rng.integers(count, size=most_edges - k) for count in shape)
    is_allowed = np.select(
        [left >= k, right >= k], [(2 * k <= 3 * right) & (right < k), 3 * left < k], default=left < right
    )
    ends = []
    for others, count in zip((left, right), shape, strict=True):
        numbers = np.append(count - 1, rng.permutation(count - 1))
        rng.shuffle(numbers[:k])
        ends.append(numbers[np.append(others[is_allowed], np.arange(k))])
    return Case(numbered(ends[0], ends[1], shape), "a planted matching")


def long_row(length: int, needs_last: bool) -> Case:
    """A diagonal with its last or its first row full. Only that row's entry on the diagonal is in a perfect matching.

    This catches a cap on the degree. It also catches a key u·K + v for an edge, for any K below the length, since
    the diagonal entry of the next row then has the key of an entry in the full row.
    """
    each = np.arange(length)
    row = np.full(length, length - 1 if needs_last else 0)
    return Case(numbered(np.append(each, row), np.append(each, each), (length, length)), "a long row")


def nearly_complete(side: int) -> Case:
    """A dense graph with no isolated vertex and no perfect matching, as two left vertices have one neighbour."""
    cells = np.ones((side, side), bool)
    cells[-2:, 1:] = False
    left, right = cells.nonzero()
    return Case(numbered(left, right, cells.shape), "a nearly complete graph")
