"""Other libraries' matchers. Converting to a library's own graph type, and from its answer, is outside the timing."""

from typing import Any

import numpy as np

from ...generators.graph import Graph
from ..registry import strategy
from ..toolkit import FREE


def _to_scipy(graph: Graph) -> Any:
    from scipy.sparse.csgraph import maximum_bipartite_matching

    return maximum_bipartite_matching, graph.to_scipy()


@strategy("scipy", origin="peer", prepare=_to_scipy, requires="scipy")
def scipy_matching(prepared: Any) -> Any:
    """SciPy's maximum_bipartite_matching: Hopcroft-Karp in Cython."""
    match, matrix = prepared
    return match(matrix, perm_type="column")


def _joint_edges(graph: Graph) -> Any:
    """Return the edges as rows of (u, n_left + v)."""
    left, right = graph.edges()
    return np.column_stack((left, graph.n_left + right))


def _to_igraph(graph: Graph) -> Any:
    import igraph

    network = igraph.Graph(n=graph.n_vertices, edges=_joint_edges(graph))
    return network, [False] * graph.n_left + [True] * graph.n_right


def _from_igraph(joint_mates: list[int], graph: Graph) -> Any:
    mates = np.array(joint_mates[: graph.n_left], np.int64)
    return np.where(mates < 0, FREE, mates - graph.n_left)


@strategy("igraph", origin="peer", prepare=_to_igraph, convert=_from_igraph, requires="igraph")
def igraph_matching(prepared: Any) -> Any:
    """igraph's maximum_bipartite_matching: push-relabel in C."""
    network, types = prepared
    # The public method wraps this call and then validates the result, which is not part of a timing here.
    return network._maximum_bipartite_matching(types)


def _to_networkx(graph: Graph) -> Any:
    import networkx

    return networkx.bipartite.hopcroft_karp_matching, graph.to_networkx(), graph.n_left


def _from_networkx(mates: dict[int, int], graph: Graph) -> list[int]:
    return [mates[u] - graph.n_left if u in mates else FREE for u in range(graph.n_left)]


@strategy("networkx", origin="peer", prepare=_to_networkx, convert=_from_networkx, requires="networkx")
def networkx_matching(prepared: Any) -> Any:
    """NetworkX's hopcroft_karp_matching: recursive, in plain Python."""
    match, network, n_left = prepared
    return match(network, top_nodes=range(n_left))


def _to_ortools(graph: Graph) -> Any:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    network, source, sink = SimpleMaxFlow(), graph.n_vertices, graph.n_vertices + 1
    left, right = np.split(np.arange(graph.n_vertices), [graph.n_left])
    for tails, heads in (
        _joint_edges(graph).T,  # first, so that arc i is edge i
        (np.full_like(left, source), left),
        (right, np.full_like(right, sink)),
    ):
        network.add_arcs_with_capacity(
            tails.astype(np.int32), heads.astype(np.int32), np.ones(len(tails), np.int64)
        )
    return network, source, sink


def _from_ortools(network: Any, graph: Graph) -> Any:
    left, right = graph.edges()
    used, mates = network.flows(np.arange(graph.n_edges, dtype=np.int32)) > 0, np.full(graph.n_left, FREE)
    mates[left[used]] = right[used]
    return mates


@strategy("ortools", origin="peer", prepare=_to_ortools, convert=_from_ortools, requires="ortools")
def ortools_matching(prepared: Any) -> Any:
    """OR-Tools' SimpleMaxFlow: push-relabel in C++."""
    network, source, sink = prepared
    if (status := network.solve(source, sink)) != network.OPTIMAL:
        raise RuntimeError(f"OR-Tools' maximum flow ended with {status.name}")
    return network
