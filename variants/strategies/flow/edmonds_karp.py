"""Edmonds-Karp, the Korean text's flow baseline: one shortest path at a time through the residual network.

Invariant: the distance from the source to the sink never falls.
Time: O(VE), as the flow is at most V and each path costs one BFS.
"""

from itertools import count

import numpy as np

from ....generators.graph import Graph
from ...laws import Laws
from ...matching import Matching
from ...registry import strategy
from ...toolkit import NONE, Indices, Search, kernel, slots
from .network import Arcs, Network, build_network, push, read_flow


@kernel
def _push_along_shortest(
    network: Network, stamp: int, visited: Indices, entered_by: Arcs, queue: Indices
) -> tuple[int, int]:
    """Push one unit along a shortest path; return its number of arcs (0 if there is none) and the scans."""
    head, tail, queue[0] = 0, 1, network.source
    visited[network.source] = stamp
    scans = 0
    while head < tail and visited[network.sink] != stamp:
        x = queue[head]
        head += 1
        for arc in range(network.first[x], network.first[x + 1]):
            scans += 1
            y = network.head[arc]
            if network.open[arc] and visited[y] != stamp:
                visited[y], entered_by[y] = stamp, arc
                queue[tail] = y
                tail += 1
    if visited[network.sink] != stamp:
        return 0, scans
    arcs, x = 0, network.sink
    while x != network.source:
        push(network, entered_by[x])
        x = network.head[network.twin[entered_by[x]]]
        arcs += 1
    return arcs, scans


@strategy(
    "edmonds-karp", origin="Korean text", bound="O(VE)", laws=Laws(shortest_paths=True), one_path_a_phase=True
)
def edmonds_karp(graph: Graph, start: Matching) -> Matching:
    """The Edmonds-Karp maximum flow algorithm: one BFS for each shortest augmenting path."""
    search = Search(graph, start)
    network = build_network(search)
    n_nodes = graph.n_vertices + 2
    visited, entered_by, queue = (
        np.full(n_nodes, NONE, np.int32),
        np.empty(n_nodes, np.uint32),
        slots(n_nodes),
    )
    for stamp in count():
        arcs, scans = _push_along_shortest(network, stamp, visited, entered_by, queue)
        if not arcs:
            search.count(scans)
            break
        search.record(arcs - 2, 1, scans)  # the arcs at the source and the sink are not edges of the graph
    read_flow(network, search.left_mate)
    return search.result()
