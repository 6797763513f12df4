"""METIS: `NODES EDGES [FORMAT [WEIGHTS]]`, then a line for each node with its neighbours, counted from 1.

The graph is undirected and need not be bipartite, so it is read as its adjacency matrix.

METIS has no banner. A file with one of its suffixes is taken for METIS unless it is clearly an edge list, so that a
damaged one is refused and not misread. Any other file must list its edges at both ends.
"""

import re
from array import array

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..wording import counted
from .source import LINE_END, Options, Source, SourceLine, quote

SUFFIXES = (".graph", ".mgraph", ".metis")
HEADER = re.compile(rb"(\d{1,30})\s+(\d{1,30})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?")
_SAMPLE_LINES = 200
_MIN_MUTUAL = 10


def looks_like_metis(source: Source) -> bool:
    """Return whether the file is METIS, or starts like it. Other files almost never pass its checks by chance."""
    if starts_like_metis(source):
        return True
    try:
        return read_metis(Source(source.name, source.data), Options()).n_edges > 0
    except InputError:
        return False


def starts_like_metis(source: Source) -> bool:
    """Return whether the first lines list each other as METIS nodes do, even if the file is damaged further on."""
    header = _header(source)
    if not (match := HEADER.fullmatch(header.text)):
        return False
    start, step = _neighbour_columns(match)
    lines = LINE_END.split(source.data[header.end : header.end + (1 << 20)], _SAMPLE_LINES)[1:_SAMPLE_LINES]
    rows = [line.split()[start::step] for line in lines if not line.lstrip().startswith(b"%")]
    while rows and not rows[-1]:
        rows.pop()
    arcs = {(u, _node(word)) for u, words in enumerate(rows, 1) for word in words}
    arcs = {(u, v) for u, v in arcs if v <= len(rows)}  # the lines of the other nodes are not in the sample
    n_mutual = sum(u != v and (v, u) in arcs for u, v in arcs)
    return int(match[1]) > 0 and n_mutual >= max(_MIN_MUTUAL, 0.9 * len(arcs))


def _neighbour_columns(header: re.Match[bytes]) -> tuple[int, int]:
    """Return the position of a line's first neighbour, and the step to the next. The other numbers are weights."""
    has_size, has_weights, has_edge_weights = map(int, (header[3] or b"").decode().zfill(3))
    return has_size + has_weights * max(1, int(header[4] or 1)), 1 + has_edge_weights


def _node(word: bytes) -> int:
    """Return a node's number, or the invalid number 0 for any other word."""
    return int(word) if word.isdigit() and len(word) < 30 else 0


def read_metis(source: Source, options: Options) -> Graph:
    header = _header(source)
    if not (match := HEADER.fullmatch(header.text)):
        raise source.error(header, f"expected METIS's counts 'NODES EDGES', found {quote(header.text)}")
    n_nodes, n_edges = int(match[1]), int(match[2])
    source.check_size(header, 2 * n_nodes, 2 * n_edges)
    start, step = _neighbour_columns(match)

    first = source.line_number(header.start)
    lines = enumerate(LINE_END.split(source.data[header.end :])[1:], first + 1)
    degrees, neighbours = array("i"), array("i")
    for number, line in lines:
        words = line.split()
        if line.lstrip().startswith(b"%") or (not words and len(degrees) == n_nodes):
            continue
        if len(degrees) == n_nodes:
            raise source.error(
                number, f"the file goes on past the {n_nodes:,} nodes that line {first} promises"
            )
        nodes = list(map(_node, words[start::step]))
        if nodes and not 1 <= min(nodes) <= max(nodes) <= n_nodes:
            raise source.error(
                number, f"expected neighbours from 1 to {n_nodes}, found {quote(line.strip())}"
            )
        degrees.append(len(nodes))
        neighbours.extend(nodes)
    if len(neighbours) != 2 * n_edges:
        cause = (
            f"expected {2 * n_edges:,} neighbours for {counted(n_edges, 'edge')}, found {len(neighbours):,}"
        )
        raise source.error(header, f"{cause}; the file seems cut short" if len(degrees) < n_nodes else cause)
    if options.format is None and n_nodes > source.line_number(len(source.data)):
        cause = f"this METIS graph has fewer lines than its {n_nodes:,} nodes"
        raise source.error(header, cause, "--format metis")

    rows, labels = np.repeat(np.arange(len(degrees)), degrees), range(1, n_nodes + 1)
    graph = Graph.from_edges(rows, np.asarray(neighbours) - 1, left_labels=labels, right_labels=labels)
    if graph != graph.transposed():
        raise source.error(header, "METIS lists each edge at both its ends, and this file does not")
    if not options.undirected:
        source.note(None, f"read the METIS graph as its adjacency matrix{source.suggest('--undirected')}")
    return graph


def _header(source: Source) -> SourceLine:
    return next(source.content((b"%",)), SourceLine(b"", 0, 0))
