"""Numbers that describe a graph's structure, and may explain why it is easy or hard to match.

None of them depends on how the vertices are numbered.
"""

import numpy as np

from ..generators.graph import Graph, Indices
from .decomposition import decompose
from .matching import not_a_graph
from .toolkit import kernel, scratch, transpose

# The type and the meaning of each feature.
FEATURES: dict[str, tuple[type, str]] = {
    "deficiency": (int, "the smaller side less the size of a maximum matching"),
    "mean_degree": (float, "the mean degree of the left side"),
    "degree_skew": (float, "the standard deviation of the left degrees over their mean"),
    "core_share": (float, "the share of edges that remain once no vertex of degree 1 is left to match"),
    "square_share": (
        float,
        "the share of vertices in the part that every maximum matching matches perfectly",
    ),
    "blocks": (int, "the irreducible blocks of that part"),
    "largest_block": (int, "the pairs in the largest block"),
}


def features(graph: Graph) -> dict[str, float]:
    """Return deficiency, mean_degree, degree_skew, core_share, square_share, blocks and largest_block.

    A mean or a share of nothing is 0.
    """
    if not isinstance(graph, Graph):
        raise not_a_graph("features", graph)
    parts, degrees = decompose(graph), np.sort(np.diff(graph.indptr))
    mean_degree = graph.n_edges / max(1, graph.n_left)
    block_sizes = np.bincount(parts.left_block[parts.left_part == 1])
    return {
        "deficiency": min(graph.shape) - parts.matching.size,
        "mean_degree": mean_degree,
        "degree_skew": float(degrees.std()) / mean_degree if mean_degree else 0.0,
        "core_share": _core_edges(graph) / max(1, graph.n_edges),
        "square_share": 2 * int(block_sizes.sum()) / max(1, graph.n_vertices),
        "blocks": parts.n_blocks,
        "largest_block": int(block_sizes.max(initial=0)),
    }


def _core_edges(graph: Graph) -> int:
    """Number the right side after the left, so that one kernel can peel both. Twice the edges fit in 32 bits."""
    back_indptr, back_indices = transpose(graph)
    indptr = np.concatenate((graph.indptr[:-1], back_indptr.view(np.int32) + graph.n_edges))
    indices = np.concatenate((graph.indices + graph.n_left, back_indices.view(np.int32)))
    degree = np.diff(indptr)
    _peel(indptr, indices, degree, scratch(graph.n_vertices))
    return int(degree[: graph.n_left].sum())


@kernel
def _peel(indptr: Indices, indices: Indices, degree: Indices, stack: Indices) -> None:
    """Match each vertex of degree 1 and delete its pair, until there is none. A deleted vertex has degree 0."""
    top = 0
    for x in range(len(degree)):
        if degree[x] == 1:
            stack[top] = x
            top += 1
    while top:
        top -= 1
        leaf = stack[top]
        if degree[leaf] == 0:
            continue
        for mate in indices[indptr[leaf] : indptr[leaf + 1]]:
            if degree[mate] > 0:
                break
        degree[leaf] = degree[mate] = 0
        for x in indices[indptr[mate] : indptr[mate + 1]]:
            if degree[x] > 0:
                degree[x] -= 1
                if degree[x] == 1:
                    stack[top] = x
                    top += 1
