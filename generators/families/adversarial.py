"""Graphs that are built to be hard for some strategy. The order of their vertices is part of their definition."""

from math import inf

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from ..family import generator
from ..graph import Graph
from ..sizing import equal_share, nearest_order


def _union(shape: tuple[int, int], *bundles: tuple[ArrayLike, ArrayLike]) -> Graph:
    """Build a graph from bundles of (left, right) indices, each pair broadcast against each other."""
    spread = [np.broadcast_arrays(left, right) for left, right in bundles]
    return Graph.from_edges(
        np.concatenate([left.ravel() for left, _ in spread]),
        np.concatenate([right.ravel() for _, right in spread]),
        shape,
    )


def _block_indices(
    sizes: NDArray[np.int64],
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """Number consecutive blocks; return each block's first index, each block's last, and all indices but the last."""
    last = np.cumsum(sizes) - 1
    return last - sizes + 1, last, np.delete(np.arange(sizes.sum()), last)


def _paths(sizes: NDArray[np.int64]) -> Graph:
    """Disjoint paths, numbered so that greedy leaves just the two ends of each one free."""
    first, last, inner = _block_indices(sizes)
    n = int(sizes.sum())
    return _union((n, n), (inner, inner), (inner, inner + 1), (last, first))


@generator("staircase", kind="adversarial", edges=lambda v: v)
def staircase(vertices: int) -> Graph:
    """Disjoint paths of about √V different lengths; Hopcroft-Karp needs one phase for each length."""
    k = nearest_order(vertices, lambda k: k * (k + 1))
    return _paths(np.arange(1, k + 1))


@generator("chain", kind="adversarial", edges=lambda v: v)
def chain(vertices: int) -> Graph:
    """A single augmenting path through every vertex, which overflows the stack of a recursive DFS."""
    return _paths(np.array([equal_share(vertices, 2)]))


@generator("cycle", kind="adversarial", edges=lambda v: v)
def cycle(vertices: int) -> Graph:
    """A single cycle through every vertex; once shuffled, it has long augmenting paths."""
    each = np.arange(n := equal_share(vertices, 2))
    return _union((n, n), (each, each), (each, (each + 1) % n))


@generator(
    "augmented-cycle", kind="adversarial", edges=lambda v, window: 1.5 * v, bounds={"window": (0, 1e9)}
)
def augmented_cycle(vertices: int, rng: Generator, window: int = 250) -> Graph:
    """A cycle with a random backward chord at each left vertex; no vertex has degree 1, and paths are long."""
    each = np.arange(n := equal_share(vertices, 2))
    chord = np.maximum(each - rng.integers(window, 2 * window, n, endpoint=True), 0)
    return _union((n, n), (each, each), (each, (each + 1) % n), (each, chord))


def _butterfly_shape(vertices: int) -> tuple[int, int]:
    """Return b, where a layer has 2^b vertices, and the number of layers on each side."""
    bits = nearest_order(vertices, lambda bits: (bits + 1) << min(bits, 40))
    return bits, equal_share(vertices, 2 << bits)


@generator("butterfly", kind="adversarial", edges=lambda v: 2 * v)
def butterfly(vertices: int) -> Graph:
    """The butterfly network of the fast Fourier transform, with its layers on alternate sides."""
    bits, pairs = _butterfly_shape(vertices)
    layer, place = np.arange(2 * pairs - 1)[:, None], np.arange(1 << bits)
    left, right = (layer + 1) // 2 << bits, layer // 2 << bits
    return _union(
        (pairs << bits, pairs << bits),
        (left + place, right + place),
        (left + place, right + (place ^ 1 << layer % bits)),
    )


@generator("funnel", kind="adversarial", edges=lambda v: 2 * v)
def funnel(vertices: int) -> Graph:
    """Paths of different lengths that share one bottleneck; even hk-relaxed needs about √V phases."""
    k = nearest_order(vertices, lambda k: k * k + 5 * k)
    first, last, inner = _block_indices(np.arange(1, k + 1))
    links = k * (k + 1) // 2
    each = np.arange(k)
    gates, targets, heads = links + each, links + k + each, k + links + each
    return _union(
        (links + 2 * k, links + 2 * k),
        (each, gates),
        (each, targets),
        (k + np.arange(links), np.arange(links)),
        (k + inner, inner + 1),
        (k + last[:, None], gates),
        (heads, first),
    )


@generator("honeycomb", kind="adversarial", edges=lambda v, shortcuts: 1.5 * v)
def honeycomb(vertices: int, shortcuts: bool = False) -> Graph:
    """A wedge of the hexagonal lattice; the exact worst case of Hopcroft-Karp, at about 1.41√V phases."""
    k = nearest_order(vertices, lambda k: 2 * ((k + 1) ** 2 // 4))
    # Cell (row, column) has a vertex of each side. The array is padded with cells that do not exist.
    exists = np.zeros((k + 2, (k + 1) // 2 + 1), bool)
    exists[1:-1, 1:] = 2 * np.arange(1, exists.shape[1]) - 1 <= np.arange(1, k + 1)[:, None]
    row, column = np.nonzero(exists)
    n = len(row)
    left, right = np.full((2, *exists.shape), -1)
    left[row, column] = np.argsort(np.lexsort((row, -column)))
    right[row, column] = np.argsort(np.lexsort((-row, column)))
    around = right[row[:, None] + [0, 1, 0], column[:, None] + [-1, 0, 0]]
    bundles = [(left[row, column][np.nonzero(around >= 0)[0]], around[around >= 0])]
    if shortcuts and k >= 5:  # these edges limit hk-relaxed to one path per phase too
        far = np.arange(5, k + 1)
        bundles.append((left[2, 1], right[far, (far + 1) // 2 - 1]))
    return _union((n, n), *bundles)


@generator(
    "two-cores", kind="adversarial", edges=lambda v: 5 * equal_share(v, 8) ** 2 + 2 * equal_share(v, 8)
)
def two_cores(vertices: int) -> Graph:
    """Two dense blocks in series; pothen-fan finds only one path per phase, and needs V/8 phases."""
    k = equal_share(vertices, 8)
    first, second, third, fourth = np.arange(4 * k, dtype=np.int32).reshape(4, k)
    return _union(
        (4 * k, 4 * k),
        (first[:, None], np.concatenate((first, third))),
        (second, second),
        (second, fourth),
        (third[:, None], np.concatenate((second, third))),
        (fourth[:, None], first),
    )


def _duff_wiberg_block(vertices: int) -> int:
    return equal_share(vertices - 6, 16)


@generator(
    "duff-wiberg-trap",
    kind="adversarial",
    edges=lambda v: 6 * _duff_wiberg_block(v) ** 2 + 9 * _duff_wiberg_block(v) + 5,
)
def duff_wiberg_trap(vertices: int) -> Graph:
    """Long augmenting paths that block each other, so that hk-duff-wiberg needs V/16 phases."""
    k = _duff_wiberg_block(vertices)
    blocks = np.arange(8 * k, dtype=np.int32).reshape(8, k)
    # These six blocks exist on both sides, and the first phase matches each with its namesake.
    core_a, fork, join, exit_a, core_b, exit_b = blocks[:6]
    end_a, end_b = blocks[6:]  # on the left; they stay free in the first phase
    root_a, root_b = blocks[6:]  # on the right; they stay free too
    singles = np.concatenate((fork, join, exit_a, exit_b))
    chain = 8 * k + np.arange(3)  # a separate path of 5 edges, which is the shortest in the second phase
    return _union(
        (8 * k + 3, 8 * k + 3),
        (singles, singles),
        (core_a[:, None], np.concatenate((core_a, root_a))),
        (fork[:, None], core_a),
        (join, fork),
        (join, root_b),
        (exit_a, fork),
        (end_a, exit_a),
        (core_b[:, None], np.concatenate((join, core_b))),
        (exit_b[:, None], core_b),
        (end_b, exit_b),
        (chain[[0, 1, 1, 2, 0]], chain[[0, 0, 1, 1, 2]]),
    )


def _karp_sipser_trap_edges(vertices: int, t: int) -> int:
    h = equal_share(vertices, 4)
    return h * h + 2 * (h + min(t, h) * (h - 1))


@generator("karp-sipser-trap", kind="adversarial", edges=_karp_sipser_trap_edges, bounds={"t": (0, inf)})
def karp_sipser_trap(vertices: int, t: int = 8) -> Graph:
    """A dense block that no perfect matching uses, from which the Karp-Sipser start picks bad edges."""
    h = equal_share(vertices, 4)
    first, second = np.arange(2 * h, dtype=np.int32).reshape(2, h)
    full = first[h - min(t, h) :, None]
    return _union(
        (2 * h, 2 * h),
        (first[:, None], first),
        (first, second),
        (second, first),
        (full, second),
        (second, full),
    )


@generator("hub", kind="adversarial", edges=lambda v: 2 * equal_share(v, 4) ** 2 + equal_share(v, 4))
def hub(vertices: int) -> Graph:
    """A dense block that one search tree can occupy, blocking the others; algowiki needs V/4 phases."""
    n = equal_share(vertices, 4)
    core = np.arange(n, dtype=np.int32)
    return _union((2 * n, 2 * n), (np.arange(2 * n, dtype=np.int32)[:, None], core), (core, n + core))


@generator("ladder", kind="adversarial", edges=lambda v: 4 * v / 3)
def ladder(vertices: int) -> Graph:
    """Exponentially many dead-end paths, which trap a DFS that does not mark visited vertices."""
    d = nearest_order(vertices, lambda d: 6 * d + 3)
    rungs, tail = np.arange(2 * d), 2 * d + np.arange(d)
    above = rungs[:-2, None]
    return _union(
        (3 * d + 2, 3 * d + 1),
        (rungs, rungs),
        (above, above // 2 * 2 + [2, 3]),
        (tail, tail),
        (tail, tail + 1),
        (3 * d, [0, 1]),
        (3 * d + 1, 2 * d),
    )


@generator("band", kind="adversarial", edges=lambda v: 1.5 * v)
def band(vertices: int, rng: Generator) -> Graph:
    """A shuffled, sparse triangular matrix; it is random, yet Hopcroft-Karp needs about 0.5√V phases."""
    n = equal_share(vertices, 2)
    left, right = rng.permutation(n), rng.permutation(n)
    return _union(
        (n, n), (left, right), (left[1:], right[:-1]), (left, right[rng.integers(np.arange(1, n + 1))])
    )


def _rope_edges(vertices: int, width: int) -> int:
    blocks = equal_share(vertices, 2 * width)
    return blocks * width + (blocks - 1) * round(0.9 * width**2)


@generator("rope", kind="adversarial", edges=_rope_edges, bounds={"width": (1, inf)})
def rope(vertices: int, rng: Generator, width: int = 10) -> Graph:
    """A chain of blocks, joined in turn by a perfect matching and by dense edges that no perfect matching uses."""
    blocks = equal_share(vertices, 2 * width)  # on each side
    each = np.arange(n := blocks * width)
    cells = rng.random((blocks - 1, width**2)).argsort()[:, : round(0.9 * width**2)]
    starts = width * np.arange(blocks - 1)[:, None]
    return _union((n, n), (each, each), (starts + width + cells // width, starts + cells % width))


def _hilo_edges(vertices: int, degree: int, groups: int) -> int:
    k = equal_share(vertices, 2 * groups)
    width = min(degree, k)
    return (2 * groups - 1) * (k * width - width * (width - 1) // 2)


@generator("hilo", kind="adversarial", edges=_hilo_edges, bounds={"degree": (1, inf), "groups": (1, inf)})
def hilo(vertices: int, degree: int = 10, groups: int = 32) -> Graph:
    """The HiLo benchmark: a chain of banded blocks with a unique perfect matching; hard once shuffled."""
    k = equal_share(vertices, 2 * groups)
    row, lag = np.nonzero(np.arange(k)[:, None] >= np.arange(min(degree, k)))
    starts = k * np.arange(groups)[:, None]
    return _union(
        (groups * k, groups * k),
        (starts + row, starts + row - lag),
        (starts[:-1] + row, starts[1:] + row - lag),
    )
