"""The graphs at the declared limits: full arrays, and the hard families scaled to fit.

Except for those that test unequal sides, every graph here is padded until both sides are at `max_side`, with their
last vertices in use.

Among the families, `honeycomb`, `funnel`, `staircase` and `band` need many phases, `ladder` catches a search that
forgets its dead ends, `chain` forces deep recursion, and `two-cores`, `hub` and `half` force repeated searches of a
dense core. Reversed and transposed copies are for programs that prepend edges, or search from the right.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf, isqrt

import numpy as np

from ...generators import Graph
from ...variants.labels import split_label
from ...variants.limits import Limits
from ..workers.outcome import Outcome, Recipe
from ..workers.session import Session
from . import fragile
from .cases import Case, numbered

# Limits above these are tested at these values, and the coverage sentence says so.
MAX_SIDE, MAX_EDGES = 1_000_000, 4_000_000

# Each is slow for some search: many phases, exponentially many dead ends, deep recursion, or a dense core.
_HARD_FAMILIES = (
    *("honeycomb", "honeycomb(shortcuts=true)", "funnel", "staircase", "ladder", "chain"),
    *("band", "two-cores", "hub", "half"),
)
_ALSO_REVERSED = ("honeycomb(shortcuts=true)", "funnel", "ladder", "chain")
_ALSO_TRANSPOSED = ("honeycomb(shortcuts=true)", "chain")
_COMPLETE_EDGES = 1_000_000  # with no limit on the edges, graphs up to this size may be complete
_DEGREE = 3  # the edges for each vertex of a side, where only one of the two is limited
_FIRST_GUESS = 64
_CLOSE_ENOUGH = 0.999

# Builds one graph for the given limits, or returns None if it has none that fits.
Builder = Callable[[Session, Limits], Case | None]


def tested_limits(limits: Limits) -> Limits | None:
    """Return the limits with a finite, testable value for both maxima, or None if neither is declared."""
    side, edges = limits.max_side, limits.max_edges
    if side is None:
        if edges is None:
            return None
        side = max(limits.min_side, edges)
    side = min(side, MAX_SIDE)
    if edges is None:
        edges = max(limits.min_edges, min(side * side, _COMPLETE_EDGES), min(side, _DEGREE) * side)
    return replace(limits, max_side=side, max_edges=min(edges, MAX_EDGES))


def builders(seed: int, ordered: bool, repeated_edges: bool) -> dict[str, Builder]:
    """Return the builders by name. With `ordered`, the graphs also differ in the order of their edges."""
    found: dict[str, Builder] = {
        **fragile_builders(seed),  # these are sparse, so a fault that they show is the easiest to shrink
        "full": partial(_full, seed=seed),
        "triangular": partial(_triangular, seed=seed),
        "almost-full": partial(_almost_full, seed=seed),
        "crowded": partial(_crowded, seed=seed),
        "zigzag": _zigzag,
        "chain, shuffled": partial(_shuffled_chain, seed=seed),
        "left-star": partial(_star, transposed=False),
        "right-star": partial(_star, transposed=True),
    }
    found |= {label: partial(_scaled, label=label, seed=seed) for label in _HARD_FAMILIES}
    found |= {f"{name}, transposed": partial(_transposed, builder=found[name]) for name in _ALSO_TRANSPOSED}
    if ordered:
        for name in ("triangular", "almost-full", "zigzag", *_ALSO_REVERSED):
            found[f"{name}, reversed"] = partial(_reversed, builder=found[name])
    if repeated_edges:
        for name in ("full", "left-star"):
            found[f"{name}, repeated"] = partial(_repeated, builder=found[name], seed=seed)
    return found


def fragile_builders(seed: int) -> dict[str, Builder]:
    """Return the builders of the graphs that show a lost edge. Any strategy solves them quickly."""
    last, first = partial(_long_row, needs_last=True), partial(_long_row, needs_last=False)
    wide = partial(_wide, seed=seed)
    return {
        "last-row": last,
        "first-row": first,
        "last-column": partial(_transposed, builder=last),
        "first-column": partial(_transposed, builder=first),
        "wide": wide,
        "narrow": partial(_transposed, builder=wide),
    }


def largest_graph(session: Session, recipe: Recipe, limits: Limits, seconds: float) -> Graph | Outcome | None:
    """Return the family's largest graph within `max_side` and `max_edges`, to about a thousandth of its size.

    Return None if even its smallest graph is too large, and an Outcome if it fails. `recipe.vertices` is ignored.
    """
    best = None  # the largest graph so far that is within the limits
    fits, too_many = 0, inf  # vertex counts below and above the answer
    # This bound ends the search in a family whose graphs stop growing.
    most_vertices = _FIRST_GUESS + min(4 * limits.most_side, 100 * limits.most_edges)
    guess = _FIRST_GUESS
    while too_many - fits > max(1, (1 - _CLOSE_ENOUGH) * fits) and fits <= most_vertices:
        graph = session.build(replace(recipe, vertices=guess), seconds, 2 * limits.most_edges + 100)
        if isinstance(graph, Outcome) and graph.status != "skipped":
            return graph
        load = inf if isinstance(graph, Outcome) else _load(graph, limits)
        if isinstance(graph, Graph) and load <= 1:
            best, fits = graph, guess
            if load >= _CLOSE_ENOUGH:
                break
        else:
            too_many = guess
        # Assume linear growth while that gives a real step inside the interval, and otherwise bisect.
        linear = round(guess / max(load, 1e-3))
        if too_many == inf:
            guess = min(max(linear, fits + 1 + fits // 100), int(most_vertices) + 1)
        elif fits < linear < too_many and abs(linear - guess) > guess // 100:
            guess = linear
        else:
            guess = int(fits + too_many) // 2
    return best


def _load(graph: Graph, limits: Limits) -> float:
    """Return the share that a graph uses of its tightest limit."""
    pairs = ((max(graph.shape), limits.most_side), (graph.n_edges, limits.most_edges))
    return max(used / most if most else (inf if used else 0) for used, most in pairs)


def scaled_family(session: Session, label: str, limits: Limits, seed: int) -> Case | None:
    """Return a built-in family's largest graph within the limits."""
    name, params = split_label(label)
    graph = largest_graph(session, Recipe(name, 0, seed, params=params), limits, inf)
    return Case(numbered(*graph.edges(), graph.shape), label) if isinstance(graph, Graph) else None


def _scaled(session: Session, limits: Limits, label: str, seed: int) -> Case | None:
    case = scaled_family(session, label, limits, seed)
    return case and case.padded(_extent(limits)[0])


def _reversed(session: Session, limits: Limits, builder: Builder) -> Case | None:
    case = builder(session, limits)
    if case is None or case.graph.n_edges == case.graph.n_left * case.graph.n_right:
        return None  # a complete graph is as easy in any order
    return case.reversed() if case.order is None else replace(case, order=case.order[::-1])


def _transposed(session: Session, limits: Limits, builder: Builder) -> Case | None:
    case = builder(session, limits)
    return case and case.transposed()


def _extent(limits: Limits) -> tuple[int, int]:
    """Return the most vertices of a side, and the most distinct edges."""
    side = int(limits.most_side)
    return side, int(min(limits.most_edges, side * side))


def _from_cells(cells: np.ndarray, side: int) -> Case:
    """Make a case from positions in a side × side matrix, listed in the order given."""
    left, right = np.divmod(cells, max(1, side))
    return Case(numbered([], [], (0, 0)), "", order=np.arange(0)).with_edges(left, right, (side, side))


def _full(_: Session, limits: Limits, seed: int) -> Case:
    """Random edges, as many as are allowed, among which is the one between the last vertex of each side."""
    side, edges = _extent(limits)
    rng = np.random.default_rng([seed, 2])
    others = rng.choice(side * side - 1, edges - 1, replace=False) if edges else np.arange(0)
    return _from_cells(rng.permutation(np.append(others, side * side - 1)[:edges]), side)


def _triangular(_: Session, limits: Limits, seed: int) -> Case:
    """As many edges as are allowed, with one maximum matching whose edges are listed last.

    So a program that loses the end of its input finds too few pairs. The matching is the diagonal, and the other
    edges lie above it. If more are needed, they fill the top rows, which leaves the bottom rows no choice.
    """
    side, edges = _extent(limits)
    n = min(side, edges)
    rng = np.random.default_rng([seed, 3])
    n_above = min(edges - n, n * (n - 1) // 2)
    column, row = _triangle_cells(rng.choice(n * (n - 1) // 2, n_above, replace=False))
    below_row, below_column = _triangle_cells(np.arange(edges - n - n_above))
    others = np.concatenate((row * n + column, below_row * n + below_column))
    return _from_cells(np.concatenate((rng.permutation(others), np.arange(n) * (n + 1))), n).padded(side)


def _almost_full(session: Session, limits: Limits, seed: int) -> Case | None:
    """A complete graph forgives any lost edge. If the limits allow one, also leave the last row only one edge."""
    side, edges = _extent(limits)
    most = side * side - side + 1
    return _triangular(session, replace(limits, max_edges=most), seed) if edges > most else None


def _triangle_cells(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs (i, j) with j < i that have these positions in the sequence (1, 0), (2, 0), (2, 1), ..."""
    i = ((1 + np.sqrt(1 + 8 * positions.astype(float))) / 2).astype(np.int64)
    return i, positions - i * (i - 1) // 2


def _crowded(_: Session, limits: Limits, seed: int) -> Case:
    """As many edges as are allowed, among as few vertices as possible, so that a corrupted edge adds a pair."""
    side, edges = _extent(limits)
    n = isqrt(edges - 1) + 1 if edges else 0
    return _from_cells(n * n - 1 - np.arange(edges), n).shuffled(seed).padded(side)


def _zigzag(_: Session, limits: Limits) -> Case | None:
    """Quadratic for a depth-first search, even one that shares its marks, yet two phases for Hopcroft-Karp.

    k matched pairs form a corridor. Each pair has a free root on the left and a free exit on the right, so k
    disjoint paths of 3 edges exist. But a DFS prefers the next pair to the exit, and so walks the whole corridor.
    The roots are numbered from its two ends in turn, so that every path runs against the one before.
    """
    side, edges = _extent(limits)
    k = min(side // 2, (edges + 1) // 4)
    if not k:
        return None
    pair = np.arange(k)
    entrance = np.where(pair % 2 == 0, pair // 2, k - 1 - pair // 2)
    left = np.concatenate((pair, pair[:-1], pair, k + pair))
    right = np.concatenate((pair, pair[1:], k + pair, entrance))
    return Case(numbered(left, right, (2 * k, 2 * k)), "").padded(side)


def _shuffled_chain(session: Session, limits: Limits, seed: int) -> Case | None:
    """One path with its vertices numbered at random, so that searches pass through the last ones many times."""
    case = scaled_family(session, "chain", limits, seed)
    if case is None:
        return None
    graph = case.graph.shuffled(seed)
    return Case(numbered(*graph.edges(), graph.shape), "").shuffled(seed).padded(_extent(limits)[0])


def _star(_: Session, limits: Limits, transposed: bool) -> Case:
    """One vertex of the greatest degree, on a side that is as small as is allowed."""
    side, edges = _extent(limits)
    degree = min(side, edges)
    graph = numbered(np.zeros(degree, int), side - 1 - np.arange(degree), (1, side))
    return Case(graph.transposed() if transposed else graph, "")


def _long_row(_: Session, limits: Limits, needs_last: bool) -> Case:
    side, edges = _extent(limits)
    return fragile.long_row(min(side, (edges + 1) // 2), needs_last).padded(side)


def _wide(_: Session, limits: Limits, seed: int) -> Case:
    """A sparse planted matching, with a left side that is half as large as the right."""
    side, edges = _extent(limits)
    return fragile.planted(seed, ((side + 1) // 2, side), min(edges, _DEGREE * side))


def _repeated(session: Session, limits: Limits, builder: Builder, seed: int) -> Case | None:
    """A sparse graph, with its edges repeated until the input has as many lines as are allowed."""
    side, edges = _extent(limits)
    case = builder(session, replace(limits, max_edges=max(limits.min_edges, min(side, edges // 2), 1)))
    return case and case.shuffled(seed, max(0, int(limits.most_edges) - case.graph.n_edges))
