"""Dinic's algorithm, the Korean text's second view of Hopcroft-Karp: level graphs and blocking flows.

Invariant: the sink's level rises with every phase.
Time: O(E√V) on this unit network. A phase scans each of the 2(V + E) arcs at most twice.
"""

import numpy as np

from ....generators.graph import Graph
from ...laws import Laws
from ...matching import Matching
from ...registry import strategy
from ...toolkit import INFINITY, Indices, Search, kernel, scratch, show_layers, slots
from .network import Arcs, Network, build_network, push, read_flow


@kernel
def _level(network: Network, level: Indices, queue: Indices) -> int:
    """Label nodes by their distance from the source, until the sink has one; return the scans."""
    level[:] = INFINITY
    level[network.source] = 0
    head, tail, queue[0] = 0, 1, network.source
    scans = 0
    while head < tail and level[network.sink] == INFINITY:
        x = queue[head]
        head += 1
        for arc in range(network.first[x], network.first[x + 1]):
            scans += 1
            y = network.head[arc]
            if network.open[arc] and level[y] == INFINITY:
                level[y] = level[x] + 1
                queue[tail] = y
                tail += 1
    show_layers(level)
    return scans


@kernel
def _blocking_flow(network: Network, level: Indices, cursor: Arcs, path: Arcs) -> tuple[int, int]:
    """Push flow until the level graph has no path left; return the units pushed and the scans.

    An arc that is followed ends up either saturated or useless, so a cursor never returns to it.
    """
    flow = scans = length = 0
    while length >= 0:
        x = network.head[path[length - 1]] if length else network.source
        if x == network.sink:
            for arc in path[:length]:
                push(network, arc)
            flow += 1
            length = 0
            continue
        for arc in range(cursor[x], network.first[x + 1]):
            scans += 1
            if network.open[arc] and level[network.head[arc]] == length + 1:
                cursor[x] = arc + 1
                path[length] = arc
                length += 1
                break
        else:
            level[x] = INFINITY
            length -= 1
    return flow, scans


@strategy("dinic", origin="Korean text", bound="O(E√V)", laws=Laws(strict=True, scan_factor=4))
def dinic(graph: Graph, start: Matching) -> Matching:
    """Dinic's maximum flow algorithm: each phase pushes a blocking flow through a level graph."""
    search = Search(graph, start)
    network = build_network(search)
    n_nodes = graph.n_vertices + 2
    level, queue, path = scratch(n_nodes), slots(n_nodes), np.empty(n_nodes, np.uint32)
    while True:
        bfs_scans = _level(network, level, queue)
        if level[network.sink] == INFINITY:
            search.count(bfs_scans)
            break
        length = int(level[network.sink]) - 2  # without the arcs at the source and the sink
        flow, dfs_scans = _blocking_flow(network, level, network.first.copy(), path)
        search.record(length, flow, bfs_scans + dfs_scans)
    read_flow(network, search.left_mate)
    return search.result()
