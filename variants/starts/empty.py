"""The default start, which leaves all of the work to the strategy."""

from ...generators.graph import Graph
from ..matching import EmptyMatching, Matching
from ..registry import start_heuristic


@start_heuristic("empty", origin="the default")
def empty(graph: Graph) -> Matching:
    """Start from the empty matching."""
    return EmptyMatching(graph)
