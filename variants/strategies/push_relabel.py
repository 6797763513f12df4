"""Push-relabel for matching, after Cherkassky et al. and Kaya et al.: FIFO, double push, global relabels.

The free left vertices are active. In a double push, an active vertex takes its neighbour of lowest label, that
neighbour's label rises, and its evicted mate becomes active. Periodically a BFS from the free right vertices makes
every label exact. Such a global relabel and the pushes after it form a phase. No augmenting path is ever traced.
Invariant: `label[v]` is at most the number of matched edges on an alternating path from v to a free vertex.
Time: O(VE).
"""

from ...generators.graph import Graph
from ..matching import Matching
from ..registry import strategy
from ..toolkit import FREE, INFINITY, Indices, Search, enqueue_free, kernel, scratch, slots, transpose


@kernel
def global_relabel(
    back_indptr: Indices,
    back_indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    label: Indices,
    queue: Indices,
) -> int:
    """Give each right vertex its exact label; return the scans."""
    head, tail = 0, enqueue_free(right_mate, label, queue)
    scans = 0
    while head < tail:
        v = queue[head]
        head += 1
        for edge in range(back_indptr[v], back_indptr[v + 1]):
            u = back_indices[edge]
            scans += 1
            if left_mate[u] != FREE and label[left_mate[u]] == INFINITY:
                label[left_mate[u]] = label[v] + 1
                queue[tail] = left_mate[u]
                tail += 1
    return scans


@kernel
def _push(
    indptr: Indices,
    indices: Indices,
    left_mate: Indices,
    right_mate: Indices,
    label: Indices,
    active: Indices,
    n_active: int,
    pushes_due: int,
) -> tuple[int, int, int]:
    """Push in FIFO order until a relabel is due; return the vertices still active, the gain and the scans.

    A relabel is due after `pushes_due` pushes, once the matching has grown.
    """
    gained = pushes = scans = 0
    while n_active and (pushes < pushes_due or not gained):
        n_evicted = 0
        for u in active[:n_active]:
            best, lowest, second = FREE, INFINITY, INFINITY
            for edge in range(indptr[u], indptr[u + 1]):
                v = indices[edge]
                scans += 1
                if label[v] < lowest:
                    best, lowest, second = v, label[v], lowest
                elif label[v] < second:
                    second = label[v]
                if second == 0:  # no label is lower
                    break
            if lowest >= len(right_mate):  # no path is that long, so u stays free permanently
                continue
            label[best] = min(second + 1, INFINITY)  # a path from `best` now goes on through u
            evicted = right_mate[best]
            left_mate[u], right_mate[best] = best, u
            if evicted == FREE:
                gained += 1
            else:
                left_mate[evicted] = FREE
                active[n_evicted] = evicted
                n_evicted += 1
        pushes += n_active
        n_active = n_evicted
    return n_active, gained, scans


@strategy("push-relabel", origin="Cherkassky et al.; Kaya et al.", bound="O(VE)", bounds={"period": (0, 1e9)})
def push_relabel(graph: Graph, start: Matching, period: float = 0.5) -> Matching:
    """Push-relabel in FIFO order, with a BFS that recomputes all labels every `period`·V pushes."""
    search = Search(graph, start)
    back = transpose(graph)
    search.count(2 * graph.n_edges)
    label, queue = scratch(graph.n_right), slots(graph.n_right)
    active = slots(graph.n_left)
    n_active = enqueue_free(search.left_mate, scratch(graph.n_left), active)
    pushes_due = int(period * graph.n_vertices)
    while n_active:
        relabel_scans = global_relabel(*back, search.left_mate, search.right_mate, label, queue)
        n_active, gained, push_scans = _push(*search.arrays, label, active, n_active, pushes_due)
        search.record(0, gained, relabel_scans + push_scans)
    return search.result()
