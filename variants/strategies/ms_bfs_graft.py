"""Multi-source BFS with tree grafting, after Azad, Buluç and Pothen, on one core.

A phase grows disjoint trees from all free left vertices, level by level. A tree stops at its first free right
vertex, and all those paths are flipped. The trees that found nothing are kept. Each right vertex of a flipped tree
is grafted onto a kept tree if it has a neighbour in one, and the next phase goes on from the grafts.
Invariant: if a left vertex of a growing tree is not in the frontier, each of its neighbours is in some tree.
Time: O(VE log V). A phase scans each entry once top-down, and takes O(`alpha`·log V) levels bottom-up.
"""

from typing import Literal, NamedTuple

import numpy as np

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, NONE, Indices, Search, kernel, scratch, show_parent, slots, transpose
from .bfs import flip_branch


class SearchTrees(NamedTuple):
    left_mate: Indices
    right_mate: Indices
    root: Indices  # for a left vertex, the root of its tree, or NONE if it is in no tree
    parent: Indices  # for a right vertex, the left vertex that it hangs from, or NONE if it is in no tree
    leaf: Indices  # for a root, the free right vertex that its tree has found, or NONE while the tree grows
    queue: Indices  # the left vertices that this phase has added, level by level


@kernel
def _restart(forest: SearchTrees) -> int:
    """Discard all trees, and queue each free left vertex as a root; return the end of the queue."""
    for v in range(len(forest.parent)):
        forest.parent[v] = NONE
        show_parent(len(forest.root) + v, NONE)
    tail = 0
    for u in range(len(forest.root)):
        forest.root[u] = forest.leaf[u] = NONE
        if forest.left_mate[u] == FREE:
            forest.root[u] = forest.queue[tail] = u
            show_parent(u, u)
            tail += 1
    return tail


@kernel
def _is_growing(forest: SearchTrees, u: int) -> bool:
    """Return whether u is in a tree that has not found a free right vertex."""
    return forest.root[u] != NONE and forest.leaf[forest.root[u]] == NONE


@kernel
def _attach(forest: SearchTrees, v: int, u: int, tail: int) -> int:
    """Hang v from u, and queue v's mate or else end the tree's growth; return the end of the queue."""
    forest.parent[v] = u
    show_parent(len(forest.root) + v, u)
    mate = forest.right_mate[v]
    if mate == FREE:
        forest.leaf[forest.root[u]] = v
        return tail
    forest.root[mate], forest.queue[tail] = forest.root[u], mate
    return tail + 1


@kernel
def _top_down(
    indptr: Indices, indices: Indices, forest: SearchTrees, head: int, tail: int
) -> tuple[int, int, int]:
    """Attach the neighbours of the frontier; return the end of the queue, the number attached and the scans."""
    attached = scans = 0
    for u in forest.queue[head:tail]:
        if not _is_growing(forest, u):
            continue
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            if forest.parent[v] == NONE:
                tail = _attach(forest, v, u, tail)
                attached += 1
                if forest.right_mate[v] == FREE:
                    break
    return tail, attached, scans


@kernel
def _bottom_up(
    back_indptr: Indices,
    back_indices: Indices,
    descending: bool,
    forest: SearchTrees,
    candidates: Indices,
    tail: int,
) -> tuple[int, int, int]:
    """Attach each candidate that is in no tree to its first neighbour in a growing one; return as `_top_down`."""
    attached = scans = 0
    for v in candidates:
        if forest.parent[v] != NONE:
            continue
        first, last = np.int64(back_indptr[v]), np.int64(back_indptr[v + 1]) - 1
        for step in range(last + 1 - first):
            u = back_indices[last - step if descending else first + step]
            scans += 1
            if _is_growing(forest, u):
                tail = _attach(forest, v, u, tail)
                attached += 1
                break
        else:
            show_parent(len(forest.root) + v, NONE)
    return tail, attached, scans


@kernel
def _grow(
    indptr: Indices,
    indices: Indices,
    back_indptr: Indices,
    back_indices: Indices,
    descending: bool,
    forest: SearchTrees,
    right_vertices: Indices,
    tail: int,
    unvisited: int,
    alpha: float,
) -> int:
    """Add levels below the queued frontier until no tree can grow; return the scans."""
    head = scans = 0
    while head < tail:
        if alpha * (tail - head) > unvisited:
            new_tail, attached, level_scans = _bottom_up(
                back_indptr, back_indices, descending, forest, right_vertices, tail
            )
        else:
            new_tail, attached, level_scans = _top_down(indptr, indices, forest, head, tail)
        head, tail = tail, new_tail
        unvisited -= attached
        scans += level_scans
    return scans


@kernel
def _flip_paths(forest: SearchTrees, path: Indices) -> tuple[int, int]:
    """Flip the path of each tree that has found one; return the longest and their number."""
    longest = augmentations = 0
    for u in range(len(forest.root)):
        if forest.root[u] == u and forest.leaf[u] != NONE:
            length = flip_branch(forest.leaf[u], forest.parent, forest.left_mate, forest.right_mate, path)
            longest = max(longest, length)
            augmentations += 1
    return longest, augmentations


@kernel
def _release(forest: SearchTrees, released: Indices) -> tuple[int, int, int]:
    """Take the flipped trees apart; return the numbers of released right, kept left and kept right vertices."""
    n_released = kept_left = kept_right = 0
    for u in range(len(forest.root)):
        if _is_growing(forest, u):
            kept_left += 1
            kept_right += forest.left_mate[u] != FREE
        elif forest.root[u] != NONE:  # after the flip, every vertex of this tree has its mate in the tree
            v = forest.left_mate[u]
            forest.root[u] = forest.parent[v] = NONE
            released[n_released] = v
            n_released += 1
    return n_released, kept_left, kept_right


@strategy(
    "ms-bfs-graft", origin="Azad, Buluç and Pothen 2015", bound="O(VE log V)", bounds={"alpha": (0, 1e3)}
)
def ms_bfs_graft(
    graph: Graph, start: Matching, alpha: float = 5, order: Literal["ascending", "descending"] = "ascending"
) -> Matching:
    """BFS trees from all free left vertices; a tree that finds a path gives its vertices to the others.

    A level is scanned bottom-up if the frontier has more than 1/`alpha` as many vertices as are unvisited on the
    right. The forest is rebuilt if it keeps fewer than 1/`alpha` as many as it releases. So `alpha=0` is plain
    multi-source BFS, with neither bottom-up levels nor grafting.

    `order` is the direction in which bottom-up levels and grafts read a right vertex's neighbours. The authors' code
    reads them `descending`, opposite to the top-down levels.
    """
    search = Search(graph, start)
    indptr, indices, left_mate, right_mate = search.arrays
    back, descending = transpose(graph), order == "descending"
    search.count(2 * graph.n_edges)
    n_left, n_right = graph.shape
    forest = SearchTrees(
        left_mate, right_mate, scratch(n_left), scratch(n_right), scratch(n_left), slots(n_left)
    )
    right_vertices, work = np.arange(n_right, dtype=np.int32), scratch(n_right)
    tail, unvisited, graft_scans = _restart(forest), n_right, 0
    while True:
        scans = _grow(
            indptr, indices, *back, descending, forest, right_vertices, tail, unvisited, float(alpha)
        )
        longest, augmentations = _flip_paths(forest, work)
        search.record(longest, augmentations, graft_scans + scans)
        if not augmentations:
            return search.result()
        n_released, kept_left, kept_right = _release(forest, work)
        if alpha * kept_left < n_released:
            tail, unvisited, graft_scans = _restart(forest), n_right, 0
        else:
            tail, grafted, graft_scans = _bottom_up(*back, descending, forest, work[:n_released], 0)
            unvisited = n_right - kept_right - grafted
