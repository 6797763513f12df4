"""The Dulmage–Mendelsohn decomposition: which vertices a maximum matching can leave free, and the irreducible blocks.

Contract each pair, so that left vertex u has an arc to the mate of each of its neighbours. The certificate's search
finds part 0. Part 2 is the vertices that lead to a free right vertex, and the blocks are the strong components of the
rest. Tarjan's search finds both at once, and so needs no transpose.
Invariant: a component is finished only after all those that it leads to.
Time: O(V + E), with no recursion.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..generators.errors import InputError
from ..generators.graph import Graph, Indices
from .certificate import verify
from .matching import FREE, Matching, not_a_graph
from .solving import solve
from .toolkit import INFINITY, NONE, kernel, scratch, slots

Labels = tuple[list[Hashable], list[Hashable]]  # of some left vertices, and of some right ones

_UNSEEN, _FINISHED = 0, INFINITY  # values of `low`; any other is a position on the stack of open vertices


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition:
    """The part and the block of each vertex. Neither the parts nor the blocks' members depend on the matching.

    A vertex is in part 0 if an alternating path reaches it from a free left vertex, in part 2 if one does from a free
    right vertex, and otherwise in part 1, which every maximum matching matches perfectly. The blocks of part 1 are
    numbered from 0, so that each of its edges u ~ v has `left_block[u] <= right_block[v]`. Elsewhere the block is -1.
    """

    matching: Matching
    left_part: NDArray[np.int8]
    right_part: NDArray[np.int8]
    left_block: Indices
    right_block: Indices
    n_blocks: int

    def part(self, number: int) -> Labels:
        """Return the labels of the left and of the right vertices in part 0, 1 or 2."""
        if number not in (0, 1, 2):
            raise InputError(f"the parts are 0, 1 and 2, not {number!r}")
        return self._labels(
            np.flatnonzero(self.left_part == number), np.flatnonzero(self.right_part == number)
        )

    def blocks(self) -> list[Labels]:
        """Return the labels of each block in order. A block's i-th left vertex is paired with its i-th right one."""
        square = np.flatnonzero(self.left_part == 1)
        square = square[np.argsort(self.left_block[square], kind="stable")]
        left, right = self._labels(square, self.matching.left_to_right[square])
        ends = np.cumsum(np.bincount(self.left_block[square])).tolist()
        return [(left[first:stop], right[first:stop]) for first, stop in zip([0, *ends], ends, strict=False)]

    def permutations(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the orders of the rows and the columns that make the matrix block upper triangular, as `dmperm` does.

        Part 2 comes first, then the blocks, and then part 0. The pairs of part 1 lie on its diagonal.
        """
        rows = np.lexsort((self.left_block, -self.left_part))
        return rows, np.lexsort((self.matching.right_to_left, self.right_block, -self.right_part))

    def _labels(self, left: ArrayLike, right: ArrayLike) -> Labels:
        graph = self.matching.graph
        sides = ((graph.left_labels, left), (graph.right_labels, right))
        left_labels, right_labels = ([labels[at] for at in np.asarray(own).tolist()] for labels, own in sides)
        return left_labels, right_labels

    def __repr__(self) -> str:
        sizes = (np.bincount(side, minlength=3).tolist() for side in (self.left_part, self.right_part))
        parts = ", ".join(f"{left} × {right}" for left, right in zip(*sizes, strict=True))
        return f"Decomposition(parts {parts}; n_blocks={self.n_blocks})"


def decompose(graph: Graph, matching: Matching | ArrayLike | None = None) -> Decomposition:
    """Decompose a graph. A `matching` saves finding one, and raises as in `verify` unless it is maximum."""
    if not isinstance(graph, Graph):
        raise not_a_graph("decompose", graph)
    if matching is None:
        matching = solve(graph)
    elif not (isinstance(matching, Matching) and matching.graph is graph):
        matching = Matching(graph, matching.left_to_right if isinstance(matching, Matching) else matching)
    cover, right_mate = verify(graph, matching), matching.right_to_left

    # The cover's left vertices are those outside part 0.
    low = np.full(graph.n_left, _FINISHED, np.int32)
    left_part, finished_as = np.zeros(graph.n_left, np.int8), np.full(graph.n_left, NONE, np.int32)
    low[cover.left], left_part[cover.left] = _UNSEEN, 1
    opened, path, cursor = scratch(graph.n_left + 1), scratch(graph.n_left), slots(graph.n_left)
    n_blocks = _find_components(
        graph.indptr, graph.indices, right_mate, low, left_part, finished_as, opened, path, cursor
    )
    left_block = np.where(left_part == 1, n_blocks - 1 - finished_as, NONE).astype(np.int32)
    # A free right vertex has the mate -1, and so takes the value that is appended.
    right_part, right_block = (
        np.append(left_part, np.int8(2))[right_mate],
        np.append(left_block, np.int32(NONE))[right_mate],
    )
    return Decomposition(matching, left_part, right_part, left_block, right_block, int(n_blocks))


@kernel
def _find_components(
    indptr: Indices,
    indices: Indices,
    right_mate: Indices,
    low: Indices,
    part: NDArray[np.int8],
    finished_as: Indices,
    opened: Indices,
    path: Indices,
    cursor: Indices,
) -> int:
    """Move to part 2 each left vertex that leads to a free right one, and number the other components as they finish.

    `opened[1..n_open]` holds the vertices of unfinished components, and `low[u]` the lowest position there that u is
    known to reach. So u is the first vertex of its component if `opened[low[u]]` is still u when its search ends.
    """
    n_blocks = 0
    for root in range(len(low)):
        if low[root] != _UNSEEN:
            continue
        n_open, opened[1], low[root] = 1, root, 1
        top, path[0], cursor[0] = 0, root, indptr[root]
        while top >= 0:
            u = path[top]
            for edge in range(cursor[top], indptr[u + 1]):
                w = right_mate[indices[edge]]
                if w == FREE:
                    part[u] = 2
                elif low[w] == _UNSEEN:
                    cursor[top] = edge  # this edge is read again, once the search from w has ended
                    n_open, top = n_open + 1, top + 1
                    opened[n_open], low[w] = w, n_open
                    path[top], cursor[top] = w, indptr[w]
                    break
                else:
                    low[u], part[u] = min(low[u], low[w]), max(part[u], part[w])
            else:
                top -= 1
                first = low[u]
                if opened[first] == u:
                    for w in opened[first : n_open + 1]:
                        low[w], part[w], finished_as[w] = _FINISHED, part[u], n_blocks
                    n_open = first - 1
                    n_blocks += part[u] == 1
    return n_blocks
