"""Our own repair of Algowiki's formulation, which joins search trees and keeps the bound of O(√V) phases.

Each phase regrows the forest. The left trees and the right trees take turns to add a level, until an edge links the
two frontiers. A join removes only the vertices on its path from the forest. A vertex that thereby loses its
parent is adopted by another neighbour one level up. If it has none, it is removed too, and its own
children need new parents.
Invariant: every even vertex in the forest has a path within the forest, as long as its level, up to a free root.
So the joins of a phase are a maximal set of shortest augmenting paths.
Time: O(E√V). A phase scans an edge at most four times: to join, to grow, to find orphans and to adopt.
"""

from typing import NamedTuple

from ....generators.graph import Graph
from ...laws import Laws
from ...matching import Matching
from ...registry import strategy
from ...toolkit import FREE, NONE, Indices, Search, kernel, scratch, show_parent, slots
from .two_sided import flip_to_root, two_sided


class Levels(NamedTuple):
    """A level is an odd vertex and the even one below it, its mate; the roots are even, at level 0."""

    indptr: Indices
    indices: Indices
    mate: Indices
    even_level: Indices  # NONE unless the vertex is even and in the forest
    odd_level: Indices  # NONE unless the vertex is odd and in the forest
    parent: Indices  # for an odd vertex, the even one that it hangs from at present
    n_parents: Indices  # for an odd vertex, how many neighbours one level up may still be in the forest
    cursor: Indices  # for an odd vertex, where the search for its next parent resumes
    queue: Indices  # even vertices, level by level: the left ones from slot 0, the right ones from n_left
    lost: Indices  # a stack of (even vertex, its level) that were removed, and whose children are unprocessed


@kernel
def _add_roots(levels: Levels, first: int, stop: int) -> int:
    """Make roots of the free vertices among first..stop; return the end of their queue."""
    tail = first
    for x in range(first, stop):
        levels.even_level[x] = levels.odd_level[x] = NONE
        show_parent(x, NONE)
        if levels.mate[x] == FREE:
            levels.even_level[x] = 0
            levels.queue[tail] = x
            tail += 1
    return tail


@kernel
def _grow(levels: Levels, head: int, tail: int, level: int) -> tuple[int, int]:
    """Add `level` below a frontier, counting every possible parent; return the queue's end and the scans."""
    scans = 0
    for x in levels.queue[head:tail]:
        for edge in range(levels.indptr[x], levels.indptr[x + 1]):
            odd = levels.indices[edge]
            scans += 1
            if levels.odd_level[odd] == NONE:
                levels.odd_level[odd] = levels.even_level[levels.mate[odd]] = level
                levels.parent[odd], levels.n_parents[odd], levels.cursor[odd] = x, 1, levels.indptr[odd]
                show_parent(odd, x)
                levels.queue[tail] = levels.mate[odd]
                tail += 1
            elif levels.odd_level[odd] == level:
                levels.n_parents[odd] += 1
    return tail, scans


@kernel
def _remove(levels: Levels, x: int, deepest: int, n_lost: int) -> int:
    """Take even vertex x and its mate out of the forest; return the new height of the `lost` stack."""
    if levels.even_level[x] < deepest:  # a frontier vertex has no children
        levels.lost[n_lost], levels.lost[n_lost + 1] = x, levels.even_level[x]
        n_lost += 2
    levels.even_level[x] = NONE
    if levels.mate[x] != FREE:
        levels.odd_level[levels.mate[x]] = NONE
    return n_lost


@kernel
def _adopt(levels: Levels, odd: int) -> tuple[bool, int]:
    """Hang an orphan from its next neighbour one level up; return whether there was one, and the scans."""
    first = levels.cursor[odd]
    for edge in range(first, levels.indptr[odd + 1]):
        if levels.even_level[levels.indices[edge]] == levels.odd_level[odd] - 1:
            levels.parent[odd], levels.cursor[odd] = levels.indices[edge], edge + 1
            show_parent(odd, levels.parent[odd])
            return True, edge + 1 - first
    return False, levels.indptr[odd + 1] - first


@kernel
def _remove_path(levels: Levels, x: int) -> int:
    """Remove the path from frontier vertex x to its root, and adopt or remove each orphan; return the scans."""
    deepest = levels.even_level[x]
    n_lost = _remove(levels, x, deepest, 0)
    while levels.mate[x] != FREE:
        x = levels.parent[levels.mate[x]]
        n_lost = _remove(levels, x, deepest, n_lost)
    scans = 0
    while n_lost:
        n_lost -= 2
        x, level = levels.lost[n_lost], levels.lost[n_lost + 1]
        for edge in range(levels.indptr[x], levels.indptr[x + 1]):
            odd = levels.indices[edge]
            scans += 1
            if levels.odd_level[odd] != level + 1:
                continue
            levels.n_parents[odd] -= 1
            if levels.parent[odd] == x:
                adopted, adoption_scans = _adopt(levels, odd) if levels.n_parents[odd] else (False, 0)
                scans += adoption_scans
                if not adopted:
                    n_lost = _remove(levels, levels.mate[odd], deepest, n_lost)
    return scans


@kernel
def _join(levels: Levels, head: int, tail: int) -> tuple[int, int]:
    """Join across each edge from a frontier whose ends are both in the forest; return the joins and the scans."""
    joins = scans = 0
    for x in levels.queue[head:tail]:
        if levels.even_level[x] == NONE:
            continue
        for edge in range(levels.indptr[x], levels.indptr[x + 1]):
            y = levels.indices[edge]
            scans += 1
            if levels.even_level[y] != NONE:
                scans += _remove_path(levels, x) + _remove_path(levels, y)
                flip_to_root(x, y, levels.mate, levels.parent)
                flip_to_root(y, x, levels.mate, levels.parent)
                joins += 1
                break
    return joins, scans


@kernel
def _phase(levels: Levels, n_left: int) -> tuple[int, int, int]:
    """Grow the two sides in turn until they meet or one cannot grow; return the round's entry in the trace."""
    # A side is its frontier's bounds in the queue, and that frontier's level.
    newer = (0, _add_roots(levels, 0, n_left), 0)
    older = (n_left, _add_roots(levels, n_left, len(levels.mate)), 0)
    joins, scans = _join(levels, newer[0], newer[1])
    newer, older = older, newer  # the left side grows first
    while not joins and newer[0] < newer[1] and older[0] < older[1]:
        head, tail, level = older
        new_tail, grow_scans = _grow(levels, head, tail, level + 1)
        newer, older = (tail, new_tail, level + 1), newer
        joins, join_scans = _join(levels, tail, new_tail)
        scans += grow_scans + join_scans
    return 2 * (newer[2] + older[2]) + 1, joins, scans


@strategy(
    "algowiki-adopt", origin="ours, from Algowiki", bound="O(E√V)", laws=Laws(strict=True, scan_factor=4)
)
def algowiki_adopt(graph: Graph, start: Matching) -> Matching:
    """Like algowiki, but a join removes only its own path from the trees, which restores the √V bound."""
    search = Search(graph, start)
    with two_sided(search) as arrays:
        n = graph.n_vertices
        levels = Levels(
            *arrays,
            even_level=scratch(n),
            odd_level=scratch(n),
            parent=slots(n),
            n_parents=scratch(n),
            cursor=scratch(n),
            queue=slots(n),
            lost=slots(2 * max(graph.shape)),
        )
        joins = 1
        while joins:
            length, joins, scans = _phase(levels, graph.n_left)
            search.record(length, joins, scans)
    return search.result()
