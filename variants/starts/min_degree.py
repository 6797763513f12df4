"""The two-sided minimum-degree heuristic.

A free vertex of either side with the fewest free neighbours is matched to its free neighbour with the fewest.
Pendant vertices therefore go first, as in Karp and Sipser's heuristic. The two sides are numbered as one in the
queue: left vertex u is u, and right vertex v is n_left + v.
Invariant: the queue is sorted by `degree` from its head on, and a free vertex's `degree` counts its free neighbours.
Time: O(V + E), because one swap moves a vertex to the next lower bucket of the queue.
"""

from typing import NamedTuple

import numpy as np

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import start_heuristic
from ..toolkit import FREE, INFINITY, Indices, Search, kernel, slots, transpose


class QueueSide(NamedTuple):
    indptr: Indices
    indices: Indices
    mate: Indices
    offset: int  # the number in the queue of this side's vertex 0


class BucketQueue(NamedTuple):
    degree: Indices
    vertices: Indices
    position: Indices  # each vertex's index in `vertices`
    bucket_start: Indices  # for each degree, the index of its first vertex; it may lag behind the head


@kernel
def _fill(queue: BucketQueue) -> None:
    """Sort the vertices by counting. `bucket_start` must hold the end of each bucket, and falls to its start."""
    for x in range(len(queue.degree) - 1, -1, -1):
        queue.bucket_start[queue.degree[x]] -= 1
        queue.position[x] = queue.bucket_start[queue.degree[x]]
        queue.vertices[queue.position[x]] = x


@kernel
def _lower_degree(queue: BucketQueue, head: int, x: int) -> None:
    """Swap x to the front of its bucket, and move the boundary so that x ends the bucket below."""
    front = max(queue.bucket_start[queue.degree[x]], head)
    displaced, position = queue.vertices[front], queue.position[x]
    queue.vertices[position], queue.position[displaced] = displaced, position
    queue.vertices[front], queue.position[x] = x, front
    queue.bucket_start[queue.degree[x]] = front + 1
    queue.degree[x] -= 1


@kernel
def _withdraw(x: int, side: QueueSide, other: QueueSide, queue: BucketQueue, head: int) -> int:
    """Lower the degrees of x's free neighbours; return the scans."""
    scans = 0
    for edge in range(side.indptr[x], side.indptr[x + 1]):
        y = side.indices[edge]
        scans += 1
        if other.mate[y] == FREE:
            _lower_degree(queue, head, other.offset + y)
    return scans


@kernel
def _match(x: int, side: QueueSide, other: QueueSide, queue: BucketQueue, head: int) -> int:
    """Match x, if it is free, with the first of its free neighbours of least degree; return the scans."""
    if side.mate[x] != FREE:
        return 0
    best, least, scans = FREE, INFINITY, 0
    for edge in range(side.indptr[x], side.indptr[x + 1]):
        y = side.indices[edge]
        scans += 1
        if other.mate[y] == FREE and queue.degree[other.offset + y] < least:
            best, least = y, queue.degree[other.offset + y]
    side.mate[x], other.mate[best] = best, x
    return scans + _withdraw(x, side, other, queue, head) + _withdraw(best, other, side, queue, head)


@kernel
def _match_all(left: QueueSide, right: QueueSide, queue: BucketQueue) -> int:
    """Take the vertices from the head of the queue, and match those that have a free neighbour; return the scans."""
    scans = 0
    for head in range(len(queue.vertices)):
        x = queue.vertices[head]
        if queue.degree[x] == 0:
            continue
        if x < right.offset:
            scans += _match(x, left, right, queue, head + 1)
        else:
            scans += _match(x - right.offset, right, left, queue, head + 1)
    return scans


@start_heuristic("min-degree", origin="folklore")
def min_degree(graph: Graph) -> Matching:
    """Repeatedly match a vertex of lowest remaining degree to its free neighbour of lowest degree."""
    search = Search(graph)
    indptr, indices, left_mate, right_mate = search.arrays
    left, right = (
        QueueSide(indptr, indices, left_mate, 0),
        QueueSide(*transpose(graph), right_mate, graph.n_left),
    )
    degree = np.concatenate((np.diff(left.indptr), np.diff(right.indptr)))
    bucket_ends = np.cumsum(np.bincount(degree), dtype=np.int32)
    queue = BucketQueue(degree, slots(graph.n_vertices), slots(graph.n_vertices), bucket_ends)
    _fill(queue)
    search.count(2 * graph.n_edges + _match_all(left, right, queue))
    return search.result()
