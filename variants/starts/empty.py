"""The default start, which leaves all of the work to the strategy."""

from ...generators.graph import Graph
from ..matching import Matching, unchecked_matching
from ..registry import start_heuristic
from ..toolkit.search import all_free


@start_heuristic("empty", origin="the default")
def empty(graph: Graph) -> Matching:
    """Start from the empty matching."""
    matching = unchecked_matching(graph, all_free(graph.n_left), None, 0)
    matching.size = 0  # saves the pass that would count the pairs
    return matching
