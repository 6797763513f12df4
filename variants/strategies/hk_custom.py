"""Hopcroft-Karp with a switch for each of its design choices, so that their effects can be measured one at a time.

The kernels are written for a BFS from the left side. For `side=right` they get the two sides exchanged.
Invariant: `depth[u]` is the number of matched edges on a shortest alternating path to u, and `layer[v]` is the least
depth of v's neighbours, until a DFS enters the vertex. A free right vertex has a layer only if a path may end there.
Time: O(E√V), because the shortest augmenting path grows in every phase, whatever the setting.
A phase scans each edge at most three times: in the BFS, looking ahead, and in the DFS.
"""

from itertools import count
from typing import Literal

import numpy as np

from ...generators.graph import Graph
from ..laws import Laws
from ..matching import Matching
from ..registry import strategy
from ..toolkit import (
    FREE,
    INFINITY,
    NONE,
    Indices,
    Search,
    enqueue_free,
    flip,
    kernel,
    scratch,
    slots,
    transpose,
)
from .pothen_fan import look_ahead


@kernel
def _layer(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    stops_early: bool,
    any_depth: bool,
    depth: Indices,
    layer: Indices,
    queue: Indices,
    ends: Indices,
) -> tuple[int, int, int]:
    """Label both sides, and list the accepted free vertices; return their least layer, their number and the scans."""
    head, tail = 0, enqueue_free(left_mate, depth, queue)
    layer[:] = INFINITY
    nearest, n_ends, scans = INFINITY, 0, 0
    while head < tail:
        u = queue[head]
        head += 1
        level = depth[u]
        if stops_early and level > nearest:
            break
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            scans += 1
            if layer[v] != INFINITY:
                continue
            successor = right_mate[v]
            if successor != FREE:
                layer[v], depth[successor] = level, level + 1
                queue[tail] = successor
                tail += 1
            elif any_depth or level <= nearest:
                layer[v], nearest = level, min(nearest, level)
                ends[n_ends] = v
                n_ends += 1
    return nearest, n_ends, scans


@kernel
def _span(indptr: Indices, x: int, stride: int) -> tuple[np.int64, np.int64]:
    """Return where to start and where to stop reading x's adjacency list, with a stride of 1 or -1."""
    row = np.uint32(x)  # an unsigned index spares Numba's check for a negative one
    first, stop = np.int64(indptr[row]), np.int64(indptr[row + 1])
    return (first, stop) if stride == 1 else (stop - 1, first - 1)


@kernel
def _descend(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    layer: Indices,
    nearest: int,
    any_depth: bool,
    looks_ahead: bool,
    stride: int,
    ahead: Indices,
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int, int]:
    """Descend the layers from each free left vertex; return the longest path, the paths flipped and the scans.

    `stride` is 1 to read the adjacency lists forwards, and -1 to read them backwards.
    """
    longest = augmentations = scans = 0
    for root in range(len(left_mate)):
        if left_mate[root] != FREE:
            continue
        top, stack[0], cursor[0] = 0, root, _span(indptr, root, stride)[0]
        while top >= 0:
            u, v = stack[top], NONE
            ends_anywhere = any_depth and top > nearest  # the free vertex may then lie in an earlier layer
            if looks_ahead and (top == nearest or ends_anywhere):
                v, lookahead_scans = look_ahead(u, indptr, indices, right_mate, ahead)
                scans += lookahead_scans
            if v == NONE:
                edge, stop = cursor[top], _span(indptr, u, stride)[1]
                while edge != stop:
                    scans += 1
                    v = indices[np.uint64(edge)]
                    edge += stride
                    if layer[v] == top or (ends_anywhere and right_mate[v] == FREE):
                        break
                else:
                    top -= 1
                    continue
                cursor[top] = edge
            layer[v] = INFINITY
            successor = right_mate[v]
            if successor == FREE:
                flip(stack, top, v, left_mate, right_mate)
                longest = max(longest, 2 * top + 1)
                augmentations += 1
                break
            top += 1
            stack[top], cursor[top] = successor, _span(indptr, successor, stride)[0]
    return longest, augmentations, scans


@kernel
def _climb(
    back_indptr: Indices,
    back_indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    depth: Indices,
    layer: Indices,
    ends: Indices,
    looks_ahead: bool,
    stride: int,
    ahead: Indices,
    stack: Indices,
    cursor: Indices,
) -> tuple[int, int, int]:
    """Climb to depth 0 from each of `ends`; return as `_descend`."""
    longest = augmentations = scans = 0
    for end in ends:
        last = layer[end]
        top, stack[0], cursor[0] = 0, end, _span(back_indptr, end, stride)[0]
        while top >= 0:
            v, u = stack[top], NONE
            if looks_ahead and top == last:
                u, lookahead_scans = look_ahead(v, back_indptr, back_indices, left_mate, ahead)
                scans += lookahead_scans
            if u == NONE:
                edge, stop = cursor[top], _span(back_indptr, v, stride)[1]
                while edge != stop:
                    scans += 1
                    u = back_indices[np.uint64(edge)]
                    edge += stride
                    if depth[u] == last - top:
                        break
                else:
                    top -= 1
                    continue
                cursor[top] = edge
            depth[u] = INFINITY
            if top == last:
                flip(stack, top, u, right_mate, left_mate)
                longest = max(longest, 2 * top + 1)
                augmentations += 1
                break
            top += 1
            stack[top], cursor[top] = left_mate[u], _span(back_indptr, left_mate[u], stride)[0]
    return longest, augmentations, scans


@strategy(
    "hk-custom",
    origin="Hopcroft-Karp: all the choices",
    bound="O(E√V)",
    laws=Laws(sharp_bound=True, scan_factor=3),
)
def hk_custom(
    graph: Graph,
    start: Matching,
    depth: Literal["nearest", "whole", "any"] = "nearest",
    dfs: Literal["forward", "backward"] = "forward",
    lookahead: bool = False,
    fairness: bool = False,
    side: Literal["left", "right"] = "left",
) -> Matching:
    """Hopcroft-Karp with five switches. The defaults are hk-sentinel.

    depth: the BFS stops at the `nearest` free vertices, or labels the `whole` graph, or also accepts `any` free vertex.
    dfs: the DFS runs `forward` from the BFS's roots, or `backward` from the accepted free vertices.
    lookahead: where a path may end, the DFS first looks for a free neighbour, with a cursor that never moves back.
    fairness: the DFS reads adjacency lists backwards in every second phase.
    side: the side whose free vertices are the BFS's roots.
    """
    search = Search(graph, start)
    lists = back_lists = search.arrays[:2]  # the second is replaced below, if the setting reads it
    mates = search.left_mate, search.right_mate
    if side == "right" or dfs == "backward":
        back_lists = transpose(graph)
        search.count(2 * graph.n_edges)
        # Read-only, like the graph's own lists, so that Numba compiles each kernel only once.
        for array in back_lists:
            array.setflags(write=False)
    if side == "right":
        lists, back_lists, mates = back_lists, lists, (search.right_mate, search.left_mate)

    n_near, n_far = map(len, mates)  # the sizes of the roots' side and of the other
    depths, work, cursor = scratch(n_near), slots(n_near), scratch(n_near)
    layer, ends = scratch(n_far), slots(n_far)
    dfs_indptr = (lists if dfs == "forward" else back_lists)[0]
    ahead = dfs_indptr.copy() if lookahead else slots(0)
    stops_early, any_depth = depth == "nearest", depth == "any"
    for phase in count():
        nearest, n_ends, bfs_scans = _layer(*lists, *mates, stops_early, any_depth, depths, layer, work, ends)
        if not n_ends:
            search.count(bfs_scans)
            break
        stride = -1 if fairness and phase % 2 == 1 else 1
        if dfs == "forward":
            longest, augmentations, dfs_scans = _descend(
                *lists, *mates, layer, nearest, any_depth, lookahead, stride, ahead, work, cursor
            )
        else:
            longest, augmentations, dfs_scans = _climb(
                *back_lists,
                *mates,
                depths,
                layer,
                np.sort(ends[:n_ends]),
                lookahead,
                stride,
                ahead,
                work,
                cursor,
            )
        search.record(longest, augmentations, bfs_scans + dfs_scans)
    return search.result()
