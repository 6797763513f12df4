"""Tell `steps` about work that it cannot infer from `flip` and `enqueue_free`. Each hint compiles to nothing.

A hint numbers the two sides as one: left vertex u is u, and right vertex v is n_left + v. Any higher number, such
as a flow network's source, is ignored.
"""

from ...generators.graph import Indices
from .compiler import hint


@hint
def show_edge(x: int, y: int, /) -> None:
    """Report an edge of the path being flipped. Report every unmatched edge, starting with any that joins two trees."""


@hint
def show_layers(level: Indices, /) -> None:
    """Report the levels of a finished BFS. A vertex that it did not reach has the level INFINITY."""


@hint
def show_parent(x: int, parent: int, /) -> None:
    """Report x's new parent in a search tree; x's mate becomes its child. The parent NONE removes x from its tree.

    Every free vertex is taken to be the root of a tree, unless the strategy names its roots: `show_parent(x, x)`.
    """


@hint
def show_drop(root: int, /) -> None:
    """Report that the search tree of this free vertex is dropped, and can no longer be joined."""
