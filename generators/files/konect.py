"""KONECT: `% bip WEIGHTS`, optionally `% EDGES LEFT RIGHT`, then pairs of ids from 1 on each side.

Network Repository distributes the same files, sometimes with commas between the numbers.
"""

import re
from dataclasses import replace
from itertools import islice

from ..graph import Graph
from ..limits import MAX_VERTICES
from .colouring import split_undirected
from .entries import EntryFormat, IndexColumn, read_entries
from .matrices.pattern import pattern_graph
from .source import Options, Source

BANNER = re.compile(rb"%\s*(bip|sym|asym)(?:[\s,]+([\w-]+))?[\s,]*$", re.IGNORECASE)
_COUNTS = re.compile(rb"%\s*\d+\s+\d+\s+\d+")


def read_konect(source: Source, options: Options) -> Graph:
    first_edge = next((line.text for line in source.content()), b"")
    if re.match(rb"\d+\s*,", first_edge):
        # Commas become blanks. An empty field becomes "?", so that the later fields do not shift.
        source = replace(source, data=re.sub(rb"(?m)(?<=,),|^,", b"?", source.data).replace(b",", b" "))
    head = list(islice(source.lines(), 2))
    banner = BANNER.match(head[0].text.lower())
    if banner and banner[1] != b"bip" and not options.undirected:
        cause = f"this KONECT network is '{banner[1].decode()}', with one set of nodes, and not 'bip'"
        raise source.error(head[0], cause, "--undirected", "--format csv")
    if banner and banner[2] == b"dynamic":
        source.note(head[0], "a dynamic network: every pair that is ever joined was taken as an edge")

    header = next((line for line in head if _COUNTS.fullmatch(line.text)), None)
    n_edges, n_left, n_right = 0, MAX_VERTICES, MAX_VERTICES
    if header:
        n_edges, n_left, n_right = source.counts(header, header.text[1:].split(), "EDGES LEFT RIGHT")
        source.check_size(header, n_left + n_right, n_edges)
    base = options.first_vertex(1)
    sides = _index("left", n_left, base), _index("right", n_right, base)
    entries = read_entries(source, 0, EntryFormat("LEFT RIGHT", sides, extra_words=True))
    left, right = entries.indices
    if header:
        entries.check_count(header, n_edges, "edges")
    else:
        n_left, n_right = int(left.max(initial=-1)) + 1, int(right.max(initial=-1)) + 1
    graph = pattern_graph(source, left, right, (n_left, n_right), first=base)
    if options.undirected and banner and banner[1] == b"bip":
        source.note(head[0], "a 'bip' network has its two sides, so --undirected was ignored")
        return graph
    return split_undirected(graph) if options.undirected else graph


def _index(side: str, size: int, base: int) -> IndexColumn:
    rule = "KONECT counts from 1 (--base 0 from 0)" if base else "--base counts from 0"
    return IndexColumn(f"{side} vertex", base, size, f"{rule}, and the side ends at {size + base - 1:,}")
