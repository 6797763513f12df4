"""Read rows as a table: a row for each left vertex, a column for each right vertex, a mark for each edge.

`guess_layout` tells a table from an edge list, and `read_table` reads it.
"""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Literal

from ...errors import hint
from ...graph import Graph
from ..source import Options, quote
from .cells import (
    all_numeric,
    column,
    counts_up,
    distinct,
    filled_width,
    hold_amounts,
    is_amount,
    is_column_name,
    is_edge_header,
    is_in_order,
    is_index,
    is_number,
    is_zero,
    named_sides,
    parse_mark,
    share_of_marks,
)
from .labels import SideBuilder, build_graph, check_growth, unescape_cell
from .margins import counts_that_are_vertices, label_kind, skips
from .preview import EMPTY_CORNERS, Preview
from .rows import Row
from .separators import COLUMNS, SPACES

_ROWS_PER_CHECK = 256


def guess_layout(preview: Preview, header: bool | None) -> str:
    width, names = preview.width, column(preview.body, 0)
    all_marks = share_of_marks(*preview.entries) == 1
    if width < 2:
        return "edges"
    if header is not False and is_edge_header(preview.first):
        marks_by_name = all_marks and distinct(names) and not all_numeric(names)
        names_a_side = 0 in (named_sides(preview.first) or ())
        if names_a_side or not marks_by_name or (preview.corner and width < 4):
            return "edges"
    if not preview.first[0] and (not preview.body or (all_marks and (width > 3 or not is_index(names)))):
        return "table"
    if _has_labels_at_the_end(preview):
        raise preview.source.error(preview.line, "a table's row labels must be in its first column")
    if _is_probably_table(preview, names):
        may_be_edges = (preview.corner or is_index(names)) and not any(map(label_kind, preview.first[1:2]))
        advice = preview.source.suggest("--layout edges") if may_be_edges else ""
        preview.guesses.append(f"read as a table with a right vertex in each column{advice}")
        return "table"
    return "edges"


def _is_probably_table(preview: Preview, names: list[str]) -> bool:
    heads, entries = preview.first[1:], preview.entries
    # A list has its right labels in the second column, however many marks come after that.
    mostly_marks = share_of_marks(*entries) >= 0.75 and share_of_marks(column(entries, 0)) >= 0.5
    amounts = hold_amounts(entries)
    if preview.corner in EMPTY_CORNERS:  # a table, or an edge list whose first column is row numbers
        return mostly_marks or not is_index(names) or (preview.width > 3 and amounts)
    if amounts and distinct(names) and _is_pivot(preview, names, heads):
        return True
    if preview.width > 3:  # a table of marks or of costs, or a list with several attributes
        costs = amounts and not all_numeric(names) and not hold_amounts([heads])
        return mostly_marks or (costs and distinct(names))
    # Three columns are usually a weighted edge list, so choose a table only if every test agrees.
    kinds = {is_number(cell) for cells in entries for cell in cells if cell}
    if preview.width < 3 or share_of_marks(*entries) < 1 or len(kinds) > 1:
        return False
    unit_weights = all(map(parse_mark, column(entries, 1))) and share_of_marks(heads[:1]) == 1
    weighted_first_row = all_numeric(preview.first) and share_of_marks(heads) < 1
    unlabelled = share_of_marks(names) == 1 and all(map(is_number, names))
    return not unit_weights and not weighted_first_row and (distinct(names) or unlabelled)


def _is_pivot(preview: Preview, names: list[str], heads: list[str]) -> bool:
    """Recognise a pivot table by its numbered columns, or by gaps where an edge list has its right labels."""
    if is_number(preview.corner) or not all(heads):
        return False
    has_gaps = any(any(cells) and not cells[0] for cells in preview.entries)
    if is_in_order(heads):
        return all_numeric(names) or (len(heads) > 2 and is_column_name(preview.corner)) or has_gaps
    zeros = [is_zero(cell) for cells in preview.entries for cell in cells]
    sparse = len(heads) > 3 and 3 * sum(zeros) > len(zeros) and any(map(is_zero, column(preview.body, 1)))
    return len(heads) > 2 and not is_column_name(heads[0]) and (sparse or has_gaps)


def _has_labels_at_the_end(preview: Preview) -> bool:
    last = preview.width - 1
    marks, names = [cells[:last] for cells in preview.body], column(preview.body, last)
    is_wide = last > 2 or (last == 2 and not all_numeric(preview.first[:last]))
    labelled = preview.first[last:] == [""] or (distinct(names) and not all_numeric(names))
    return is_wide and labelled and share_of_marks(*marks) == 1 and not share_of_marks(names)


def _has_header(preview: Preview) -> bool:
    corner, *heads = preview.first
    marks = {cell for cells in preview.entries for cell in cells}
    like_marks = share_of_marks(heads) == 1 and (not distinct(heads) or set(heads) <= marks)
    no_labels = is_number(corner) or not distinct(list(filter(None, heads)))
    like_costs = no_labels and hold_amounts([heads]) and share_of_marks(*preview.entries) < 1
    numbered = len(heads) > 3 and corner == "0" and counts_up(preview.first)  # as pandas does
    header = numbered or (not corner and all(heads[: filled_width(heads)])) or not (like_marks or like_costs)
    if not header or (corner and hold_amounts([heads])):
        preview.note_header(header, "a row of the table")
    return header


def _has_row_labels(preview: Preview, header: bool) -> bool:
    """Return whether the first column names the rows. Numbers there may be ids, or entries of the matrix."""
    corner, *heads = preview.first
    names = ([] if header else [corner]) + column(preview.body, 0)
    word_among_numbers = all_numeric(heads) and distinct(names) and not is_number(corner)
    if header and (not corner or word_among_numbers):
        return True
    if share_of_marks(names) == 1 and (not distinct(names) or all_numeric(names)):
        return False
    if not all_numeric(names):
        return True
    in_order, beside_marks = is_in_order(names), share_of_marks(*preview.entries) == 1
    if header and (in_order or beside_marks or is_column_name(preview.corner)):
        return True
    are_ids = in_order or (is_index(names) and (beside_marks or (header and not is_number(preview.corner))))
    if are_ids:
        preview.guesses.append("the first column was taken to name the rows; if not, put another before it")
    return are_ids


def read_table(preview: Preview, rows: Iterator[Row], options: Options) -> Graph:
    """Read the rows, which start with `preview.first`."""
    source = preview.source
    header = _has_header(preview) if options.header is None else options.header
    has_labels = _has_row_labels(preview, header)
    if not has_labels:
        preview.guesses.append("the first column holds no labels, so the rows were numbered from 1")
    source.note_all(preview.line, preview.guesses)
    start = int(has_labels)  # the first column of entries
    numbers = [str(number + 1) for number in range(preview.width - start)]
    names = preview.first[start : filled_width(preview.first)] if header else numbers

    sample = [cells[start:] for cells in preview.body]
    sample_columns = [column(sample, place) for place in range(len(names))]
    vertices = {*counts_that_are_vertices(names), *counts_that_are_vertices(column(preview.body, 0))}
    choices = replace(options, keep=(*options.keep, *vertices))
    left, right = SideBuilder(), SideBuilder()
    columns: dict[int, int | None] = {}  # the right vertex of each place, or None if it is left out
    for place, (name, cells) in enumerate(zip(names, sample_columns, strict=True)):
        if name:
            is_left_out = skips(source, choices, "column", name, cells, sample)
            columns[place] = None if is_left_out else right.add_vertex(name)
    width = max((place + 1 for place, vertex in columns.items() if vertex is not None), default=0)
    if len(right.numbers) < sum(vertex is not None for vertex in columns.values()):
        source.note(None, "columns with the same label were read as one vertex")

    # If the first entries are amounts, another layout would make vertices of them.
    layouts = [] if hold_amounts([cells[:1] for cells in sample]) else ["--layout edges", "--layout lists"]
    unused = {*options.keep, *options.drop}.difference(names)
    zero_rows, zero_columns = array("i"), array("i")
    first_line: dict[str, int] = {}  # of each kind of cell, and of short and repeated rows
    for count, (line, cells) in enumerate(islice(rows, header, None), 1):
        label = "".join(cells[:1]) if has_labels else str(count)
        if not label:
            raise source.error(line, "this row of the table has no label", *layouts)
        unused.discard(label)
        entries = cells[start:]
        if skips(source, choices, "row", label, entries, sample_columns):
            continue
        if label in left.numbers:
            first_line.setdefault("repeated", line)
        if len(entries) < width:
            first_line.setdefault("short", line)
        row = left.add_vertex(label)
        for place, cell in enumerate(entries):
            if cell and place not in columns:
                raise source.error(line, f"the cell {quote(cell)} is in a column that has no label")
            if not cell or (vertex := columns[place]) is None:
                continue
            kind = _classify(cell)
            first_line.setdefault(kind, line)
            if kind in ("yes", "weight"):
                left.ends.append(row)
                right.ends.append(vertex)
            elif kind == "zero" and options.keep_zeros:
                zero_rows.append(row)
                zero_columns.append(vertex)
            elif kind == "text":
                raise source.error(line, f"the cell {quote(cell)} is not a number or a mark like x", *layouts)
        if count % _ROWS_PER_CHECK == 0:
            check_growth(source, line, left, right)

    if unused:
        label, known = min(unused), [*names, *left.numbers]
        raise source.error(None, f"no row or column is labelled {quote(label)}{hint(label, known)}")
    # A short row is valid only in a table that writes "no" as an empty cell, which blanks cannot set apart.
    spells_out_no = preview.separator in (SPACES, COLUMNS) or "zero" in first_line or "no" in first_line
    if "short" in first_line and spells_out_no:
        raise source.error(first_line["short"], f"this row has fewer than the table's {start + width} cells")
    if "repeated" in first_line:
        source.note(first_line["repeated"], "rows with the same label were read as one vertex")
    if "weight" in first_line:
        left.ends.extend(zero_rows)
        right.ends.extend(zero_columns)
        zeros = "" if options.keep_zeros else " except 0, which --keep-zeros counts too"
        source.note(first_line["weight"], f"not a table of 0 and 1, so every number is an edge{zeros}")
    return build_graph(source, left, right)


@lru_cache(maxsize=1024)
def _classify(cell: str) -> Literal["yes", "no", "zero", "weight", "text"]:
    cell = unescape_cell(cell).strip()
    if (mark := parse_mark(cell)) is None:
        return "weight" if is_amount(cell) else "text"
    return "yes" if mark else "zero" if is_zero(cell) else "no"
