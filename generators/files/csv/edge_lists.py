"""Read rows as edges, with a left label and a right label in each.

`find_columns` decides from the first rows which columns hold the labels, and whether there is a header.
`read_edge_list` then reads every row, and notes any evidence that the file was meant to be read another way.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ...graph import Graph
from ..colouring import has_other_sides
from ..source import Options, Source, quote, quote_names
from .cells import (
    MEASURE_NAMES,
    TOTAL_NAMES,
    Grid,
    all_numeric,
    column,
    counts_up,
    distinct,
    filled_width,
    is_column_name,
    is_edge_header,
    is_index,
    is_number,
    is_numbered_pair,
    is_whole,
    is_zero,
    named_sides,
    plain_name,
    quote_row,
)
from .labels import SideBuilder, build_graph, check_growth
from .preview import EMPTY_CORNERS, Preview
from .rows import Row
from .separators import ARROWS, split_list
from .shapes import AS_LISTS, lists_advice, unequal_lengths_error, without_comment

_INDEX_NAMES = ("index", "id", "no", "no.", "nr", "row", "x", "...1", "edge_id", "edgeid", "edge id")
_ROWS_PER_CHECK = 1 << 16
_SAMPLE_LABELS = 1000


@dataclass(frozen=True)
class EdgeColumns:
    """The rows from `start` on are edges, with their ends in the columns `left` and `right`."""

    start: int
    header: list[str] | None
    left: int
    right: int
    width: int


def find_columns(preview: Preview, header: bool | None, layout_given: bool) -> EdgeColumns:
    """Find the header and the two columns of labels. If `layout_given`, notes suggest no other layout."""
    rows = [preview.first, *preview.body]
    used = [number for number in range(preview.margin, preview.width) if any(column(rows, number))]
    if len(used) < 2:
        raise preview.source.error(
            preview.line,
            f"an edge needs two cells, found {quote_row(preview.first)}; check --separator and --format",
        )
    if len(used) > 2 and len(middle := set(column(preview.body or rows, used[1]))) == 1:
        used = [used[0], *used[2:]] if middle.pop() in ARROWS else used
    if header is not False and len(used) > 2 and _starts_with_index(preview):
        preview.guesses.append("the first column was taken for row numbers and ignored; --no-header reads it")
        used = used[1:]
    sides = [n for n in used if plain_name(column(rows, n)[0]) not in MEASURE_NAMES]
    if header is False or len(sides) < 2:
        sides = used
    left, right = (header is not False and named_sides(preview.first)) or sides[:2]
    if header is None:
        header = named_sides(preview.first) is not None
        if not header:
            header = _looks_like_header(preview, used)
            # A numeric row above numeric rows needs no note, unless it could be pandas' default column names.
            if header or not all_numeric(column(rows, left) + column(rows, right)) or _is_numbered(preview):
                preview.note_header(header, "an edge")
    names = [cell if header and cell else f"column {n + 1}" for n, cell in enumerate(preview.first)]
    names += [f"column {n + 1}" for n in range(len(names), preview.width)]
    ignored = [n for n in used if n not in (left, right)]
    if left > right or min(ignored, default=right) < right:
        preview.guesses.append(f"each row is an edge from {quote(names[left])} to {quote(names[right])}")
    if ignored:
        data = preview.body if header else rows
        advice = "" if layout_given else _other_readings(data, names, left, right, ignored)
        preview.guesses.append(
            f"the cells in {quote_names([names[n] for n in ignored])} were ignored{advice}"
        )
    width = len(preview.first) if header else Counter(map(len, rows)).most_common(1)[0][0]
    top = preview.first if header else None
    return EdgeColumns(preview.start + header, top, left, right, width)


def _other_readings(rows: Grid, names: list[str], left: int, right: int, ignored: list[int]) -> str:
    """Return the end of the note on ignored columns: what they hold, and which flag would read them."""
    columns = [list(filter(None, column(rows, n))) for n in ignored]
    words = [set(cells) - {"{}"} for cells in columns if not all_numeric(cells)]
    labels, one_row_each = set(column(rows, right)), distinct(column(rows, left))
    if any(not labels.isdisjoint(cells) for cells in words):
        return f", though they hold more labels of the right side; {AS_LISTS}"
    if any(len(cells) > len(labels) for cells in words) and not named_sides(names):
        picking = "a header that calls two columns left and right picks those"
        if one_row_each:
            picking += f", and {AS_LISTS}"
        return f", though they hold more labels than {quote(names[right])}; {picking}"
    if any(words):
        return f"; {AS_LISTS}" if one_row_each else ""
    has_zero = any(is_zero(cell) for cells in columns for cell in cells)
    zeros = ", so a row with a 0 there is still an edge" if has_zero else ""
    if words or named_sides(names) or any(plain_name(names[n]) in MEASURE_NAMES for n in ignored):
        return zeros
    if min(map(len, columns)) < len(rows):
        return f"{zeros}; {AS_LISTS}"
    if not all_numeric(list(labels)) or not (one_row_each or zeros or len(ignored) > 2):
        return zeros
    lists = ", and --layout lists a neighbour in each cell" if one_row_each else ""
    return f"{zeros}; --layout table reads a right vertex in each column{lists}"


def _is_numbered(preview: Preview) -> bool:
    return preview.first[preview.margin] == "0" and counts_up(preview.first[preview.margin :])


def _starts_with_index(preview: Preview) -> bool:
    if preview.corner in EMPTY_CORNERS:
        return True
    if (
        preview.corner not in _INDEX_NAMES
        or not is_index(preview.data_column(0))
        or named_sides(preview.first)
    ):
        return False
    third = column([preview.first], preview.margin + 2)[0]
    return is_column_name(third) or (preview.corner != "x" and not all_numeric(preview.data_column(2)))


def _looks_like_header(preview: Preview, used: list[int]) -> bool:
    """Return whether the first row differs from the data: its cells do not recur, or are words above numbers."""
    columns = [(column([preview.first], n)[0], column(preview.body, n)) for n in used]
    if not preview.first[preview.margin]:
        return True
    if is_edge_header(preview.first) and preview.first in preview.body:  # two files were concatenated
        return True
    if _is_numbered(preview) and not all(any(map(is_number, below)) for _, below in columns[:2]):
        return bool(preview.body)
    if any(top in below for top, below in columns[:2]):
        return False
    if any(top and not all_numeric([top]) and all_numeric(below) for top, below in columns):
        return True
    tops = [top for top, _ in columns[:2]]
    if any(map(is_column_name, tops)) or is_edge_header(preview.first) or is_numbered_pair(*tops):
        return True
    return len(preview.body) > 1 and any(
        not _has_digit(top) and all(map(_has_digit, below)) for top, below in columns[:2]
    )


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def read_edge_list(preview: Preview, rows: Iterator[Row], plan: EdgeColumns, options: Options) -> Graph:
    source = preview.source
    left, right = SideBuilder(), SideBuilder()
    needed = max(plan.left, plan.right) + 1
    width = max(plan.width, needed)
    remarks: dict[str, int] = {}  # the first line to which each remark applies
    count, cells = 0, [""]
    for count, (line, cells) in enumerate(rows, 1):
        if len(cells) != width:
            if (
                preview.may_be_lists
                and len(numbers := without_comment(cells)) != width
                and all(map(is_whole, numbers))
            ):
                raise unequal_lengths_error(source, line, len(numbers), width, f"; {AS_LISTS}")
            _check_width(preview, line, cells, needed, width)
            if filled_width(cells) > max(width, preview.width):  # find_columns has noted the others
                remarks.setdefault(
                    f"ignored the last cells of a row that is longer than the rest; {AS_LISTS}", line
                )
        one, other = cells[plan.left], cells[plan.right]
        if one and other:
            left.ends.append(left.numbers[one])
            right.ends.append(right.numbers[other])
            if cells == plan.header:
                remarks.setdefault("this row repeats the header, and was read as an edge", line)
        elif plain_name(one) in TOTAL_NAMES:
            remarks.setdefault("skipped a row of totals", line)
        elif one or other:
            (left if one else right).add_vertex(one or other)
            remarks.setdefault(
                "a row with only one of its two labels was read as a vertex without an edge", line
            )
        else:
            raise source.error(line, f"the row {quote_row(cells)} has neither of its two labels")
        if count % _ROWS_PER_CHECK == 0:
            check_growth(source, line, left, right)
    if cells in (["0", "0"], ["-1", "-1"]) and count > 1 and _is_last_edge_isolated(left, right):
        remarks[f"read {quote_row(cells)} as an edge; delete it if it only marks the end"] = line
    graph = build_graph(source, left, right)

    # All guesses go into one note, starting with the one that is most likely to be wrong.
    may_be_sizes = plan.header is None and options.header is None
    size_line = _size_line_remark(preview.first, count - 1, graph) if may_be_sizes else None
    in_cells = _lists_in_cells_remark(graph) if options.layout is None else None
    sides = None if options.undirected else undirected_remark(source, graph, plan.header)
    guesses = [guess for guess in preview.guesses if not (size_line and "--header" in guess)]
    source.note_all(preview.line, [*filter(None, (size_line, in_cells, sides)), *guesses])
    for remark, line in remarks.items():
        source.note(line, remark)
    return graph


def _is_last_edge_isolated(left: SideBuilder, right: SideBuilder) -> bool:
    return all(side.ends.count(side.ends[-1]) == 1 for side in (left, right))


def _check_width(preview: Preview, line: int, cells: list[str], needed: int, width: int) -> None:
    """Refuse a short row, or a long one whose extra cells are not numbers, a comment or NetworkX attributes."""
    if len(cells) < needed:
        cause = f"an edge needs {needed} cells, found {quote_row(cells)}"
        raise preview.source.error(line, cause + lists_advice(preview.body))
    surplus = [cell for cell in cells[width:] if cell]
    if all(map(is_number, surplus)) or surplus[0].startswith(("#", "%")) or surplus == ["{}"]:
        return
    raise preview.source.error(
        line,
        f"{filled_width(cells)} cells where {width} are usual, in {quote_row(cells)}; "
        f"quote a label that holds the separator, or check --separator{lists_advice(preview.body)}",
    )


def _size_line_remark(first: list[str], n_below: int, graph: Graph) -> str | None:
    """Return a remark if the first row may be a size line: it counts the rows, or bounds the left vertices."""
    if not n_below or filled_width(first) > 4 or not all(map(is_whole, filter(None, first))):
        return None
    sizes = [int(cell) for cell in first if cell]
    largest = max(int(label) for label in map(str, graph.left_labels) if is_whole(label) or label == first[0])
    if n_below in sizes and max(sizes) >= largest:
        reason = "it counts the rows below it"
    elif sizes[0] >= max(largest, 2):
        reason = "no left vertex is higher"
    else:
        return None
    return f"took {quote_row(first)} for an edge, but {reason}; --header skips it as a size line"


def undirected_remark(source: Source, graph: Graph, header: list[str] | None) -> str | None:
    """Return a remark if the two columns share labels, and the file may be an undirected graph."""
    if {"left", "right"} <= set(map(plain_name, header or ())):
        return None
    if has_other_sides(graph):
        return (
            "a label in both columns was read as two vertices, though as one undirected graph this is "
            "bipartite; --undirected reads it so"
        )
    is_undirected = any(b"undirected" in comment.lower() for comment in source.preamble())
    if is_undirected and not set(graph.left_labels).isdisjoint(graph.right_labels):
        return "this undirected graph is not bipartite, so a label in both columns was read as two vertices"
    return None


def _lists_in_cells_remark(graph: Graph) -> str | None:
    """Return a remark if right labels look like lists of neighbours, such as "x;y".

    Ordinary names contain commas and blanks too, so those count only if most left vertices have one row, and
    some part occurs in several labels.
    """
    labels = list(map(str, graph.right_labels[:_SAMPLE_LABELS]))
    for mark in ";|, ":
        lists = [split_list(label, mark) for label in labels]
        if not (several := [label for label, parts in zip(labels, lists, strict=True) if len(parts) > 1]):
            continue
        recurs = max(Counter(part for parts in lists for part in parts).values()) > 1
        uneven = len(set(map(len, lists))) > 1
        plain = mark in ";|" or re.match(r"[\[{]", several[0])
        row_each = graph.n_edges < 1.5 * graph.n_left
        if (plain and (row_each or recurs)) or (row_each and recurs and (uneven or mark == ",")):
            return f"{quote(several[0])} was read as one label; --layout lists splits such cells"
    return None
