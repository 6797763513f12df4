"""One breadth-first search from each free left vertex, which stops at the first free right vertex.

Every neighbour of a failed search's tree lies in that tree, so no later augmenting path can enter it. With
`prune`, the marks of such a tree are never cleared, and all failed searches together scan each entry once.
Invariant: `parent[v]` is the left vertex from which a search reached v, and NONE if v is unmarked.
Time: O(VE). A search scans each entry at most once.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, NONE, Indices, Search, flip, kernel, show_parent, slots


@kernel
def flip_branch(end: int, parent: Indices, left_mate: Indices, right_mate: Indices, path: Indices) -> int:
    """Augment along the branch of a tree from the free right vertex `end` up to the root; return its length."""
    top, path[0], u = 0, end, parent[end]
    while left_mate[u] != FREE:
        top += 1
        path[top] = left_mate[u]
        u = parent[path[top]]
    flip(path, top, u, right_mate, left_mate)
    return 2 * top + 1


@kernel
def _grow_tree(
    root: int, indptr: Indices, indices: Indices, right_mate: Indices, parent: Indices, queue: Indices
) -> tuple[bool, int, int]:
    """Queue the right vertices that a BFS reaches; return whether the last is free, their number and the scans."""
    u, head, tail, scans = root, 0, 0, 0
    while True:
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            if parent[v] == NONE:
                parent[v], queue[tail] = u, v
                show_parent(len(indptr) - 1 + v, u)
                tail += 1
                if right_mate[v] == FREE:
                    return True, tail, scans
        if head == tail:
            return False, tail, scans
        u = right_mate[queue[head]]
        head += 1


@kernel
def _augment_each(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    prune: bool,
    parent: Indices,
    queue: Indices,
    path: Indices,
    first: int,
    stop: int,
    path_length: NDArray[np.int64],
    path_scans: NDArray[np.int64],
) -> tuple[int, int]:
    """Search from each free root in a range, and record each path; return the paths flipped and all scans."""
    augmentations = scans = 0
    for root in range(first, stop):
        if left_mate[root] != FREE:
            continue
        show_parent(root, root)
        found, tail, tree_scans = _grow_tree(root, indptr, indices, right_mate, parent, queue)
        scans += tree_scans
        if found:
            path_length[augmentations] = flip_branch(queue[tail - 1], parent, left_mate, right_mate, path)
            path_scans[augmentations] = tree_scans
            augmentations += 1
        if found or not prune:
            show_parent(root, NONE)
            for v in queue[:tail]:
                parent[v] = NONE
                show_parent(len(left_mate) + v, NONE)
    return augmentations, scans


@strategy("bfs", origin="Duff et al.", bound="O(VE)", laws=Laws(scan_factor=1), one_path_a_phase=True)
def bfs(graph: Graph, start: Matching, prune: bool = True) -> Matching:
    """One BFS from each free left vertex; later searches skip the vertices that a failed search reached."""
    search = Search(graph, start)
    parent, queue, path = np.full(graph.n_right, NONE, np.int32), slots(graph.n_right), slots(graph.n_right)
    return search.from_each_root(partial(_augment_each, *search.arrays, prune, parent, queue, path))
