"""Read rows as adjacency lists: a left vertex, and then its neighbours."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...graph import Graph
from ..judge import find_base
from ..matrices.pattern import pattern_graph
from ..metis import looks_like_metis
from ..source import Options, Source
from .cells import (
    Grid,
    filled_width,
    is_column_name,
    is_edge_header,
    is_number,
    is_whole,
    named_sides,
    quote_row,
)
from .edge_lists import undirected_remark
from .labels import SideBuilder, build_graph, check_growth
from .preview import MAX_TITLE_ROWS
from .rows import Row
from .separators import ARROWS, SPACES, split_list
from .shapes import are_counted_lists, bare_numbers, without_comment

_ROWS_PER_CHECK = 1 << 12
_LIST_NAME = re.compile(r"choice|pref|option|wish|neighbo|adjacen", re.IGNORECASE)


def read_lists(
    source: Source, sample: list[Row], rest: Iterator[Row], separator: str, options: Options
) -> Graph:
    if options.header is not False and (numbers := bare_numbers(sample)):
        if are_counted_lists(numbers, complete=False):
            sample = [*sample, *rest]
            if (numbers := bare_numbers(sample)) and are_counted_lists(numbers, complete=True):
                return _read_counted(source, sample, numbers, options)
        if looks_like_metis(source):
            cause = "this looks like METIS, whose rows do not start with their vertex"
            raise source.error(sample[0][0], cause, "--format metis")
    inner = _inner_separator([cells for _, cells in sample], separator)
    start, header = _find_start(source, sample, [_split(cells, inner) for _, cells in sample], options.header)

    left, right = SideBuilder(), SideBuilder()
    lone: dict[str, None] = {}
    repeated = None
    count = 0
    for count, (line, cells) in enumerate(chain(sample[start:], rest), 1):
        vertex, *neighbours = _split(without_comment(cells) if separator == SPACES else cells, inner) or [""]
        if not vertex:
            raise source.error(line, f"the row {quote_row(cells)} has no vertex in its first cell")
        if vertex in left.numbers:
            repeated = repeated or line
        if neighbours:
            left.ends.extend([left.numbers[vertex]] * len(neighbours))
            right.ends.extend([right.numbers[cell] for cell in neighbours])
        else:
            lone[vertex] = None
        if count % _ROWS_PER_CHECK == 0:
            check_growth(source, line, left, right)

    # NetworkX also writes a row for each right vertex. Such rows can be recognised only if the sides have
    # no other label in common.
    sides_are_disjoint = left.numbers.keys().isdisjoint(right.numbers)
    for vertex in lone:
        if not (sides_are_disjoint and vertex in right.numbers):
            left.add_vertex(vertex)
    graph = build_graph(source, left, right)
    line, first = sample[0]
    if options.header is None and first[0] == str(count - 1) and len(first) < 4 and all(map(is_whole, first)):
        source.note(line, f"took {quote_row(first)} for a list; --header skips it as a size line")
    if repeated:
        source.note(repeated, "rows that start with the same label were read as one vertex")
    if not options.undirected and (remark := undirected_remark(source, graph, header)):
        source.note(None, remark)
    return graph


def _inner_separator(grid: Grid, separator: str) -> str | None:
    """Return the separator of neighbours within a cell. If rows have a cell for each neighbour, only ; and | count."""
    marks = ";|," if separator == SPACES else "\t;|, " if separator == ":" else ";|, "
    if separator != SPACES and any(filled_width(cells) > 2 for cells in grid):
        marks = ";|"
    return next((mark for mark in marks if any(mark in cell for cells in grid for cell in cells[1:])), None)


def _split(cells: list[str], inner: str | None) -> list[str]:
    """Return the vertex of a row and its neighbours."""
    rest = cells[2:] if cells[1:2] and cells[1] in ARROWS else cells[1:]
    vertex = [cell.removesuffix(":") for cell in cells[:1]]
    return vertex + [label for cell in rest for label in split_list(cell, inner)]


def _find_start(
    source: Source, sample: list[Row], lists: Grid, header: bool | None
) -> tuple[int, list[str] | None]:
    """Return the first row of data, and the header. A detected header may have titles above it."""
    if header is not None:
        return int(header), sample[0][1] if header else None
    top = next((i for i, cells in enumerate(lists[:MAX_TITLE_ROWS]) if len(cells) > 1), 0)
    (line, first), below = sample[top], {cell for cells in lists[top + 1 :] for cell in cells}
    if not below.isdisjoint(lists[top][1:]) or all(map(is_number, lists[top])):
        return 0, None
    by_name = is_column_name(first[0]) or is_edge_header(first) or any(map(_LIST_NAME.search, first[1:]))
    if not (by_name or not first[0] or (below and all(map(is_number, below)))):
        source.note(line, f"took {quote_row(first)} for a list; --header skips it as a header")
        return 0, None
    if top or not named_sides(first):
        titles = ", and what is above it for a title" if top else ""
        source.note(line, f"took {quote_row(first)} for a header{titles}; --no-header reads it as a list")
    return top + 1, first


def _read_counted(source: Source, rows: list[Row], grid: Grid, options: Options) -> Graph:
    """Read a judge's `L R`, and then for each left vertex its degree and its neighbours."""
    sizes, *lists = ([int(cell) for cell in cells] for cells in grid)
    columns = np.array([vertex for numbers in lists for vertex in numbers[1:]], np.int64)
    n_left, n_right = sizes[0], sizes[-1]
    if len(sizes) == 1:
        n_right = max(n_right, int(columns.max(initial=0)) + (0 in columns or options.base == 0))
    source.check_size(rows[0][0], n_left + n_right, len(columns))
    guess = find_base(source, columns[:0], columns, (n_left, n_right)) if options.base is None else 0
    base = options.first_vertex(guess)
    owners = np.repeat(np.arange(n_left), [numbers[0] for numbers in lists])
    if (wrong := (columns < base) | (columns >= base + n_right)).any():
        raise source.error(
            rows[1 + owners[wrong.argmax()]][0],
            f"right vertex {columns[wrong.argmax()]} is out of range: the side has {n_right:,}, counted from {base}",
        )
    source.note(rows[0][0], "the lists below start with their length; --no-header reads plain lists")
    return pattern_graph(source, owners, columns - base, (n_left, n_right), first=base)
