"""Read rows as edges, with a left label and a right label in each.

Any text that no other reader claims ends here, so rows that do not look like one list of edges are refused,
unless the user asked for this layout. Weaker signs that the file was meant otherwise go into a note.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...graph import Graph
from ...wording import counted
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
    is_amount,
    is_column_name,
    is_edge_header,
    is_index,
    is_measurement,
    is_number,
    is_numbered_pair,
    is_whole,
    is_zero,
    named_sides,
    parse_mark,
    plain_name,
    quote_row,
)
from .labels import SideBuilder, build_graph, check_growth
from .preview import EMPTY_CORNERS, Preview
from .rows import Row
from .separators import ARROWS, SPACES, split_list
from .shapes import layouts_for, refuse_table, without_comment

_INDEX_NAMES = ("index", "id", "no", "no.", "nr", "row", "x", "...1", "edge_id", "edgeid", "edge id")
_ROWS_PER_CHECK = 1 << 16
_SAMPLE_LABELS = 1000
_ROWS_FOR_PATTERN = 4  # fewer rows may be alike by chance
_DIGIT = re.compile(r"\d")


def _find_columns(preview: Preview, header: bool | None) -> tuple[bool, list[int]]:
    """Return whether there is a header, and the columns in use: the left labels, the right labels, then others."""
    rows = [preview.first, *preview.body]
    used = [number for number in range(preview.width) if any(column(rows, number))]
    if len(used) < 2:
        raise preview.source.error(preview.line, f"an edge needs two cells, found {quote_row(preview.first)}")
    if len(used) > 2 and len(middle := set(column(preview.body or rows, used[1]))) == 1:
        used = [used[0], *used[2:]] if middle.pop() in ARROWS else used
    if header is not False and len(used) > 2 and _starts_with_index(preview):
        preview.guesses.append("the first column was taken for row numbers and ignored; --no-header reads it")
        used = used[1:]
    sides = [n for n in used if plain_name(column(rows, n)[0]) not in MEASURE_NAMES]
    if header is False or len(sides) < 2:
        sides = used
    named = None if header is False else named_sides(preview.first)
    left, right = named or sides[:2]
    if header is None and not named:
        header = _looks_like_header(preview, used)
        # A numeric row above numeric rows needs no note, unless it could be pandas' default column names.
        if header or not all_numeric(column(rows, left) + column(rows, right)) or _is_numbered(preview.first):
            preview.note_header(header, "an edge")
    return bool(header or named), [left, right, *(n for n in used if n not in (left, right))]


def _check_columns(preview: Preview, header: bool, used: list[int], is_strict: bool) -> None:
    """Note the columns that are ignored. Raise InputError if they show that the rows are a table's."""
    rows = [[cells[n] if n < len(cells) else "" for n in used] for cells in [preview.first, *preview.body]]
    names = rows.pop(0) if header else [""] * len(used)
    if is_strict and not named_sides(names):
        refuse_table(preview.source, preview.lines[header:], names, rows)
    shown = [name or f"column {preview.margin + n + 1}" for name, n in zip(names, used, strict=True)]
    if used != sorted(used):
        preview.guesses.append(f"each row is an edge from {quote(shown[0])} to {quote(shown[1])}")
    if len(used) > 2:
        advice = _other_readings(preview.source, names, rows) if is_strict else ""
        preview.guesses.append(f"the cells in {quote_names(shown[2:])} were ignored{advice}")


def _other_readings(source: Source, names: list[str], rows: Grid) -> str:
    """Return the end of the note on ignored columns: what they hold, and which flag would read them."""
    right, ignored = column(rows, 1), [cell for cells in rows for cell in cells[2:] if cell not in ("", "{}")]
    words = {cell for cell in ignored if not is_amount(cell) and parse_mark(cell) is not False}
    lists = ["--layout lists"] if distinct(column(rows, 0)) else []
    if words.intersection(right):
        return f", though they hold more labels of the right side{source.suggest('--layout lists')}"
    if words and not named_sides(names):
        return f"; a header that calls two columns left and right picks those{source.suggest(*lists)}"
    zeros = ", so a row with a 0 there is still an edge" if any(map(is_zero, ignored)) else ""
    are_weights = named_sides(names) or MEASURE_NAMES.intersection(map(plain_name, names))
    if are_weights or not all_numeric(right) or not (lists or zeros or len(names) > 4):
        return zeros
    return zeros + source.suggest("--layout table", *lists)


def _starts_with_index(preview: Preview) -> bool:
    if preview.corner in EMPTY_CORNERS:
        return True
    if preview.corner not in _INDEX_NAMES or not is_index(column(preview.body, 0)):
        return False
    has_labels_third = preview.corner != "x" and not all_numeric(column(preview.body, 2))
    has_name_third = any(map(is_column_name, preview.first[2:3]))
    return not named_sides(preview.first) and (has_labels_third or has_name_third)


def _looks_like_header(preview: Preview, used: list[int]) -> bool:
    """Return whether the first row differs from the data: its cells do not recur, or are words above numbers."""
    columns = [(column([preview.first], n)[0], column(preview.body, n)) for n in used]
    if not preview.first[0]:
        return True
    if is_edge_header(preview.first) and preview.first in preview.body:  # two files were concatenated
        return True
    if _is_numbered(preview.first) and not all(any(map(is_number, below)) for _, below in columns[:2]):
        return bool(preview.body)
    if any(top in below for top, below in columns[:2]):
        return False
    if any(top and not all_numeric([top]) and all_numeric(below) for top, below in columns):
        return True
    tops = [top for top, _ in columns[:2]]
    if any(map(is_column_name, tops)) or is_edge_header(preview.first) or is_numbered_pair(*tops):
        return True
    return len(preview.body) > 1 and any(
        not _DIGIT.search(top) and all(map(_DIGIT.search, below)) for top, below in columns[:2]
    )


def _is_numbered(cells: list[str]) -> bool:
    return cells[0] == "0" and counts_up(cells)


def read_edge_list(preview: Preview, rows: Iterator[Row], options: Options) -> Graph:
    """Read the rows, which start with `preview.first`."""
    source, is_strict = preview.source, options.layout is None
    has_header, used = _find_columns(preview, options.header)
    _check_columns(preview, has_header, used, is_strict)
    header = preview.first if has_header else None
    left_column, right_column = used[:2]
    needed = max(left_column, right_column) + 1
    usual = Counter(map(len, [preview.first, *preview.body])).most_common(1)[0][0]
    width = max(needed, len(header) if header else usual)
    is_fixed = is_strict and not header and _has_fixed_width(preview, width)

    left, right = SideBuilder(), SideBuilder()
    remarks: dict[str, int] = {}  # the first line to which each remark applies
    only_numbers = is_strict and header != ["left", "right"]  # so far; `write` may mix any labels
    count, cells = 0, [""]
    for count, (line, cells) in enumerate(islice(rows, has_header, None), 1):
        if len(cells) != width:
            if len(cells) < needed or not _has_optional_cells(cells, width, is_fixed):
                cause = f"{counted(len(cells), 'cell')} where {width} are usual, in {quote_row(cells)}"
                raise source.error(line, f"not one list of edges: {cause}", *layouts_for(preview.body))
            if filled_width(cells) > max(width, preview.width):  # _check_columns has noted the others
                remarks.setdefault("ignored the last cells of a row that is longer than the rest", line)
        one, other = cells[left_column], cells[right_column]
        if one and other:
            if only_numbers and not (one.isdecimal() and other.isdecimal()):
                if len(left.ends) >= _ROWS_FOR_PATTERN and not (is_number(one) or is_number(other)):
                    raise source.error(line, f"expected numbers, found {quote_row(cells)}", "--layout edges")
                only_numbers = False
            left.ends.append(left.numbers[one])
            right.ends.append(right.numbers[other])
            if header and cells == header:
                remarks.setdefault("this row repeats the header, and was read as an edge", line)
        elif plain_name(one) in TOTAL_NAMES:
            remarks.setdefault("skipped a row of totals", line)
        elif one or other:
            (left if one else right).add_vertex(one or other)
            remarks.setdefault("a row with only one of its labels was read as a vertex without an edge", line)
        else:
            raise source.error(line, f"the row {quote_row(cells)} has neither of its two labels")
        if count % _ROWS_PER_CHECK == 0:
            check_growth(source, line, left, right)
    is_end_mark = cells in (["0", "0"], ["-1", "-1"]) and count > 1
    if is_end_mark and all(side.ends.count(side.ends[-1]) == 1 for side in (left, right)):
        remarks[f"read {quote_row(cells)} as an edge; delete it if it only marks the end"] = line
    graph = build_graph(source, left, right)

    # All guesses go into one note, starting with the one that is most likely to be wrong.
    may_be_sizes = not header and options.header is None
    size_line = _size_line_remark(preview, count - 1, graph) if may_be_sizes else None
    in_cells = _lists_in_cells_remark(source, graph) if is_strict else None
    sides = None if options.undirected else undirected_remark(source, graph, header)
    guesses = [guess for guess in preview.guesses if not (size_line and "--header" in guess)]
    source.note_all(preview.line, [*filter(None, (size_line, in_cells, sides)), *guesses])
    for remark, line in remarks.items():
        source.note(line, remark)
    return graph


def _has_fixed_width(preview: Preview, width: int) -> bool:
    """Return whether a row of another width would show that these are lists, sentences or labels with spaces."""
    rows = [without_comment(cells) for cells in [preview.first, *preview.body]]
    if all(len(cells) == width and all(map(is_whole, cells)) for cells in rows):
        return distinct(column(rows, 0))
    right = column(rows, 1)
    words = [cell for cell in column(rows, width - 1) if not (is_amount(cell) or cell in ("", "{}"))]
    are_labels = bool(words) and (distinct(words) or not set(words).isdisjoint(right))  # not kinds of edge
    return preview.separator == SPACES and width > 2 and are_labels and not all_numeric(right)


def _has_optional_cells(cells: list[str], width: int, is_fixed: bool) -> bool:
    """Return whether a row differs from the usual width only in weights, a comment or NetworkX's attributes."""
    surplus = [cell for cell in cells[width:] if cell]
    if is_fixed and len(without_comment(cells)) != width:
        return surplus == ["{}"] or any(map(is_measurement, surplus))
    return all(map(is_number, surplus)) or surplus[0].startswith(("#", "%")) or surplus == ["{}"]


def _size_line_remark(preview: Preview, n_below: int, graph: Graph) -> str | None:
    """Return a remark if the first row may be a size line. Raise InputError if it can hardly be an edge."""
    first = preview.first
    if not n_below or filled_width(first) > 4 or not all(map(is_whole, filter(None, first))):
        return None
    sizes = [int(cell) for cell in first if cell]
    largest = max(int(label) for label in map(str, graph.left_labels) if is_whole(label) or label == first[0])
    counts_rows = n_below in sizes and max(sizes) >= largest
    if not counts_rows and sizes[0] < max(largest, 2):
        return None
    has_names = not all(any(map(is_number, column(preview.body, side))) for side in (0, 1))
    is_judge_header = sizes[2:] == [n_below] and sizes[0] >= largest and n_below >= _ROWS_FOR_PATTERN
    if is_judge_header or (has_names and n_below >= (2 if counts_rows else _ROWS_FOR_PATTERN)):
        raise preview.source.error(preview.line, f"{quote_row(first)} looks like a size line", "--header")
    reason = "it counts the rows below it" if counts_rows else "no left vertex is higher"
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


def _lists_in_cells_remark(source: Source, graph: Graph) -> str | None:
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
            return f"{quote(several[0])} was read as one label{source.suggest('--layout lists')}"
    return None
