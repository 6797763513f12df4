"""The right side's adjacency lists, for the searches that need to walk an edge from either end."""

from ...generators.graph import Graph, Indices
from .compiler import kernel
from .search import slots


def transpose(graph: Graph) -> tuple[Indices, Indices]:
    """Return `indptr` and `indices` with a row for each right vertex. Each edge is read twice."""
    indptr, indices = slots(graph.n_right + 1), slots(graph.n_edges)
    _transpose(*graph._unsigned, indptr, indices)
    return indptr, indices


@kernel
def _transpose(indptr: Indices, indices: Indices, back_indptr: Indices, back_indices: Indices) -> None:
    # cursor[v] counts row v, then points at the row's start, and then runs to its end, where row v + 1 starts.
    back_indptr[:] = 0
    cursor = back_indptr[1:]
    for edge in range(len(indices)):
        cursor[indices[edge]] += 1
    start = 0
    for v in range(len(cursor)):
        cursor[v], start = start, start + cursor[v]
    for u in range(len(indptr) - 1):
        for edge in range(indptr[u], indptr[u + 1]):
            v = indices[edge]
            position = cursor[v]
            back_indices[position], cursor[v] = u, position + 1
