"""Find the two sides of an undirected graph, or an odd cycle that shows there are none."""

from collections.abc import Hashable

import numpy as np

from ..errors import InputError
from ..graph import Graph, Indices, Labels
from .numerals import Mask
from .source import quote

_CYCLE_SHOWN = 12


class OddCycleError(Exception):
    """The graph is not bipartite. `cycle` lists the nodes of an odd cycle in order."""

    def __init__(self, cycle: list[int]) -> None:
        super().__init__(cycle)
        self.cycle = cycle

    def describe(self, labels: Labels) -> str:
        names = [labels[node] for node in self.cycle[:_CYCLE_SHOWN]]
        shown = [quote(name) if isinstance(name, str) else str(name) for name in names]
        if len(self.cycle) > _CYCLE_SHOWN:
            shown.append("...")
        return f"the odd cycle {' - '.join(shown)} - {shown[0]}, of length {len(self.cycle):,}"


def split_undirected(graph: Graph) -> Graph:
    """Merge each left vertex with the right vertex of the same label, and two-colour the result."""
    first, second, nodes = _as_undirected(graph)
    try:
        is_left = two_colour(first, second, len(nodes))
    except OddCycleError as error:
        raise InputError(
            f"as an undirected graph it is not bipartite: it has {error.describe(nodes)}"
        ) from None
    return between_sides(first, second, is_left, ~is_left, nodes)


def has_other_sides(graph: Graph) -> bool:
    """Return whether some label has edges on both sides, and `split_undirected` would succeed."""
    first, second, nodes = _as_undirected(graph)
    if (first == second).any() or not np.isin(first, second).any():
        return False
    try:
        two_colour(first, second, len(nodes))
    except OddCycleError:
        return False
    return True


def between_sides(first: Indices, second: Indices, is_left: Mask, is_right: Mask, nodes: Labels) -> Graph:
    """Build the bipartite graph of undirected edges, given each node's side. Each side is numbered from 0."""
    forward = is_left[first]
    return Graph.from_edges(
        (np.cumsum(is_left) - 1)[np.where(forward, first, second)],
        (np.cumsum(is_right) - 1)[np.where(forward, second, first)],
        left_labels=[nodes[node] for node in np.flatnonzero(is_left).tolist()],
        right_labels=[nodes[node] for node in np.flatnonzero(is_right).tolist()],
    )


def _as_undirected(graph: Graph) -> tuple[Indices, Indices, Labels]:
    """Give both sides one numbering, by label. Return the two ends of each edge, and the labels in order."""
    numbers: dict[Hashable, int] = {label: node for node, label in enumerate(graph.left_labels)}
    right = np.array([numbers.setdefault(label, len(numbers)) for label in graph.right_labels], np.int32)
    rows, columns = graph.edges()
    return rows, right[columns], list(numbers)


def two_colour(first: Indices, second: Indices, n_nodes: int) -> Mask:
    """Return a mask of the left nodes, found by BFS. The lowest node of each component is on the left."""
    both_ways = np.concatenate((first, second)), np.concatenate((second, first))
    adjacency = Graph.from_edges(*both_ways, (n_nodes, n_nodes))
    indptr, indices = adjacency.indptr.data, adjacency.indices.data
    is_left = bytearray(b"\1") * n_nodes
    parent = [-1] * n_nodes
    for root in np.flatnonzero(np.diff(adjacency.indptr)).tolist():
        if parent[root] >= 0:
            continue
        parent[root] = root
        queue = [root]
        for node in queue:
            for neighbour in indices[indptr[node] : indptr[node + 1]]:
                if parent[neighbour] < 0:
                    parent[neighbour], is_left[neighbour] = node, not is_left[node]
                    queue.append(neighbour)
                elif is_left[neighbour] == is_left[node]:
                    raise OddCycleError(_cycle_through(node, neighbour, parent))
    return np.array(is_left, np.bool_)


def _cycle_through(one: int, other: int, parent: list[int]) -> list[int]:
    """Follow both nodes' parents until they meet. Adjacent nodes of one colour have the same BFS depth."""
    up, down = [one], [other]
    while up[-1] != down[-1]:
        up.append(parent[up[-1]])
        down.append(parent[down[-1]])
    return up + down[-2::-1]
