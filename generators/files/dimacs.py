"""DIMACS (assignment problems, undirected graphs and unit flow networks) and its PACE 2024 dialect.

All of them number the nodes of both sides together, from 1. They differ in how the sides are found.
"""

import re
from itertools import islice, takewhile

import numpy as np

from ..graph import Graph
from .colouring import OddCycleError, between_sides, two_colour
from .entries import Entries, EntryFormat, IndexColumn, read_entries
from .numerals import Mask
from .source import Options, Source, SourceLine, quote

PROBLEM_LINE = re.compile(rb"p\s+[a-z]+\s+\d+\s+\d+", re.IGNORECASE)
COMMENTS = (b"c", b"C", b"%", b"#")
_UNDIRECTED = (b"edge", b"edges", b"col")
_LABEL_COST = 3  # a node with a label needs as much memory as this many vertices without one
PACE_PROBLEM_LINE = re.compile(rb"p\s+ocr\b", re.IGNORECASE)


def read_dimacs(source: Source, options: Options) -> Graph:
    problem, node_lines = _read_header(source)
    _, kind, *counts = problem.text.lower().split()
    if kind not in (b"asn", b"max", *_UNDIRECTED):
        raise source.error(
            problem, f"the problem {quote(kind)} is not a matching (known: asn, edge, max, ocr)"
        )
    n_nodes, n_arcs = source.counts(problem, counts, "NODES ARCS")
    source.check_size(problem, n_nodes, n_arcs)
    source.check_size(problem, _LABEL_COST * n_nodes, n_arcs)

    node = IndexColumn("node", 1, n_nodes, f"the nodes run from 1 to {n_nodes:,}")
    arcs = read_entries(source, (node_lines or [problem])[-1].end, _arc_form(kind, node))
    if kind in _UNDIRECTED and 0 < n_arcs == 2 * len(arcs):
        source.note(problem, f"{n_arcs:,} edges are promised and half are listed; assumed each counts twice")
    else:
        arcs.check_count(problem, n_arcs, "edges" if kind in _UNDIRECTED else "arcs")

    if kind == b"asn":
        return _assignment(arcs, [_parse_node(source, line, node)[0] for line in node_lines], n_nodes)
    if kind == b"max":
        return _unit_network(arcs, *_terminals(source, problem, node_lines, node), n_nodes)
    return _undirected(arcs, n_nodes)


def _read_header(source: Source) -> tuple[SourceLine, list[SourceLine]]:
    """Return the problem line and the node lines that follow it."""
    lines = source.content(COMMENTS)
    problem = next(lines, None)
    if problem is None or not re.match(rb"[pP]\s", problem.text):
        raise source.error(problem or 1, "expected a problem line such as 'p asn NODES ARCS'")
    return problem, list(takewhile(lambda line: line.text.startswith((b"n", b"N")), lines))


def _arc_form(kind: bytes, node: IndexColumn) -> EntryFormat:
    if kind == b"asn":
        return EntryFormat("a FROM TO COST", (node, node), tag=b"a", comments=COMMENTS, extra_words=True)
    if kind == b"max":
        capacity = IndexColumn("capacity", 1, 1, "a flow network is read as a matching only if all are 1")
        return EntryFormat("a FROM TO CAPACITY", (node, node, capacity), tag=b"a", comments=COMMENTS)
    return EntryFormat("e NODE NODE", (node, node), tag=b"e", comments=(*COMMENTS, b"n"), extra_words=True)


def _parse_node(source: Source, line: SourceLine, node: IndexColumn) -> tuple[int, bytes]:
    """Return the node that a line describes, counted from 0, and its role, such as b"s"."""
    if not (match := re.fullmatch(rb"n\s+(\d{1,30})(?:\s+(\S+))?", line.text.lower())):
        raise source.error(line, f"expected 'n NODE', found {quote(line.text)}")
    if not 1 <= int(match[1]) <= node.size:
        raise source.error(line, f"node {int(match[1])} is out of range: {node.rule}")
    return int(match[1]) - 1, match[2]


def _terminals(
    source: Source, problem: SourceLine, node_lines: list[SourceLine], node: IndexColumn
) -> tuple[int, int]:
    roles = {role: number for number, role in (_parse_node(source, line, node) for line in node_lines)}
    if len(node_lines) != 2 or set(roles) != {b"s", b"t"} or roles[b"s"] == roles[b"t"]:
        raise source.error(problem, "a source 'n NODE s' and a different sink 'n NODE t' must follow")
    return roles[b"s"], roles[b"t"]


def _assignment(arcs: Entries, listed: list[int], n_nodes: int) -> Graph:
    tails, heads = arcs.indices
    is_left = np.zeros(n_nodes, np.bool_)
    is_left[listed] = True
    _refuse_arcs(
        arcs, ~is_left[tails] | is_left[heads], "must lead from a node with an 'n' line to one without"
    )
    return between_sides(tails, heads, is_left, ~is_left, range(1, n_nodes + 1))


def _unit_network(arcs: Entries, source: int, sink: int, n_nodes: int) -> Graph:
    """Return the middle layer of a network source -> left -> right -> sink."""
    tails, heads, _ = arcs.indices
    _refuse_arcs(arcs, (heads == source) | (tails == sink), "enters the source or leaves the sink")
    supplies, drains = tails == source, heads == sink
    _refuse_arcs(arcs, supplies & drains, "joins the source to the sink")
    outer, served = supplies | drains, np.where(supplies, heads, tails)
    repeats = np.bincount(served[outer], minlength=n_nodes) > 1
    _refuse_arcs(
        arcs, outer & repeats[served], "is not the only one between its node and the source or the sink"
    )
    is_left, is_right = np.zeros((2, n_nodes), np.bool_)
    is_left[heads[supplies]] = is_right[tails[drains]] = True
    crosses = is_left[tails] & is_right[heads]
    _refuse_arcs(
        arcs, ~outer & ~crosses, "must lead from a node that the source feeds to one that feeds the sink"
    )
    return between_sides(tails[crosses], heads[crosses], is_left, is_right, range(1, n_nodes + 1))


def _undirected(edges: Entries, n_nodes: int) -> Graph:
    first, second = edges.indices
    nodes = range(1, n_nodes + 1)
    try:
        is_left = two_colour(first, second, n_nodes)
    except OddCycleError as error:
        cycle = error.cycle
        closing = np.isin(first, (cycle[0], cycle[-1])) & (first + second == cycle[0] + cycle[-1])
        cause = f"the graph is not bipartite: this edge is on {error.describe(nodes)}"
        raise edges.error(int(closing.argmax()), cause) from None
    return between_sides(first, second, is_left, ~is_left, nodes)


def _refuse_arcs(arcs: Entries, wrong: Mask, cause: str) -> None:
    if wrong.any():
        arc = int(wrong.argmax())
        tail, head = arcs.indices[:2, arc] + 1
        raise arcs.error(arc, f"not a bipartite matching problem: the arc from {tail} to {head} {cause}")


def read_pace(source: Source, options: Options) -> Graph:
    """Read `p ocr LEFT RIGHT EDGES` and then pairs of nodes. The left nodes have the lower numbers."""
    lines = source.content(COMMENTS)
    problem = last = next(lines, None)
    if problem is None or last is None or not PACE_PROBLEM_LINE.match(problem.text):
        raise source.error(problem or 1, "expected the problem line 'p ocr LEFT RIGHT EDGES'")
    words = problem.text.split()[2:]
    form = "LEFT RIGHT EDGES CUTWIDTH" if len(words) > 3 else "LEFT RIGHT EDGES"
    n_left, n_right, n_edges, *cutwidth = source.counts(problem, words, form)
    n_nodes = n_left + n_right
    source.check_size(problem, n_nodes, n_edges)
    for last in islice(lines, n_nodes if cutwidth else 0):  # skip the node order that attains the cutwidth
        if not last.text.isdigit():
            raise source.error(last, f"expected one node of the cutwidth's order, found {quote(last.text)}")

    left = IndexColumn("left node", 1, n_left, f"the left side runs from 1 to {n_left}")
    right = IndexColumn(
        "right node", n_left + 1, n_right, f"the right side runs from {n_left + 1} to {n_nodes}"
    )
    entries = read_entries(source, last.end, EntryFormat("LEFT RIGHT", (left, right), comments=COMMENTS))
    entries.check_count(problem, n_edges, "edges")
    rows, columns = entries.indices
    labels = range(1, n_nodes + 1)
    return Graph.from_edges(rows, columns, left_labels=labels[:n_left], right_labels=labels[n_left:])
