"""Refuse rows that are neither one list of edges nor a table, and name the first line that does not fit."""

from ..source import Source
from .cells import (
    Grid,
    all_numeric,
    column,
    distinct,
    filled_width,
    hold_amounts,
    is_ascending,
    is_column_name,
    is_in_order,
    is_measurement,
    is_number,
    is_whole,
    magnitude,
    quote_row,
    share_of_marks,
)
from .margins import label_kind
from .rows import Row


def bare_numbers(sample: list[Row]) -> Grid | None:
    """Return the rows without comments and trailing empty cells, or None unless all cells are numbers."""
    grid = [without_comment(cells) for _, cells in sample]
    return grid if all(cells and all(map(is_number, cells)) for cells in grid) else None


def without_comment(cells: list[str]) -> list[str]:
    comments = (i for i, cell in enumerate(cells) if cell.startswith(("#", "%")))
    return cells[: next(comments, filled_width(cells))]


def are_counted_lists(grid: Grid, complete: bool) -> bool:
    """Return whether a line `L` or `L R` is followed by L rows that each start with their number of neighbours."""
    first, *body = grid
    return (
        len(first) < 3
        and all(is_whole(cell) for cells in grid for cell in cells)
        and (int(first[0]) == len(body) if complete else int(first[0]) >= len(body))
        and all(int(cells[0]) == len(cells) - 1 for cells in body)
        and any(len(cells) != 2 for cells in body)
    )


def count_size_lines(sample: list[Row], grid: Grid, layout: str | None = None) -> int:
    """Count the size lines at the top: integer rows whose length differs from that of all rows below."""
    if layout == "table" and "2" in grid[0] and _is_two_column_matrix(grid):  # here the lengths are equal
        return 1
    start = _count_lone_numbers(grid)
    if len(grid) < start + 2 or len(sample[start][1]) == len(sample[start + 1][1]):  # its last cell is empty
        return 0
    first, *body = grid[start:]
    widths = set(map(len, body))
    if len(widths) != 1 or widths & {1, len(first)} or len(first) > 4 or not all(map(is_whole, first)):
        return 0
    return 0 if _is_table_header(first, body) else start + 1


def gives_size(first: list[str], body: Grid) -> bool:
    return first == [str(len(body)), str(len(body[0]))]


def _is_two_column_matrix(grid: Grid) -> bool:
    """Return whether pairs of 0 and 1 follow their dimensions, or are more than the four edges they could be."""
    first, *body = grid
    marks = [cell for cells in body for cell in cells]
    are_bits = set(map(len, grid)) == {2} and all_numeric(marks) and share_of_marks(marks) == 1
    return are_bits and len(body) > 1 and (len(body) > 4 or gives_size(first, body))


def is_sized_table(grid: Grid, complete: bool) -> bool:
    """Return whether the first row gives the dimensions of the rest, and the rest cannot be weighted edges."""
    (*n_rows, n_columns), *body = grid
    has_rows = n_rows == [str(len(body))] or (len(n_rows) == 1 and not complete)
    fits = has_rows and n_columns == str(len(body[0]))
    return fits and (len(body[0]) > 3 or share_of_marks(*body) == 1)


def _count_lone_numbers(grid: Grid) -> int:
    return next((i for i, cells in enumerate(grid[:3]) if len(cells) > 1), 3)


def check_numbers(source: Source, sample: list[Row], grid: Grid, header: bool | None, complete: bool) -> None:
    """Raise InputError unless rows of numbers are an edge list or a table. Single counts may precede them."""
    if header is not None and len(grid) > 1 and len(grid[0]) > 1:  # the user has said what the first row is
        sample, grid = sample[1:], grid[1:]
    if are_counted_lists(grid, complete):
        raise source.error(sample[0][0], "each list below starts with its length", "--layout lists")
    start = _count_lone_numbers(grid)
    sample, grid = sample[start:], grid[start:]
    if not grid or _is_table_header(grid[0], grid[1:]):
        return
    if count_size_lines(sample, grid) and len(grid) > 2:
        counts_rows = str(len(grid) - 1) in grid[0] or not complete
        others = [] if counts_rows else layouts_for(grid)
        if gives_size(grid[0], grid[1:]):
            others = ["--layout table"]
        cause = f"{quote_row(grid[0])} is unlike the rows below, which have {len(grid[1])} numbers each"
        raise source.error(sample[0][0], cause, "--header", *others)
    if start or not _has_optional_weights(grid):  # after a count, longer rows start a judge's test cases
        _check_equal_lengths(source, sample, grid, [] if start else layouts_for(grid))


def check_rows(source: Source, sample: list[Row], start: int) -> None:
    """Raise InputError if rows with labels are lists. The rows above `start` are presumed titles."""
    rows = [cells for _, cells in sample[start:]]
    first = rows[0]
    labels = {cell for cells in rows for cell in cells[1:] if cell}
    labels |= {cells[0] for _, cells in sample if len(cells) == 1}
    for line, cells in sample[:start]:
        rest = [cell for cell in cells[1:] if cell]
        if len(cells) > max(2, len(first)) and 2 * sum(cell in labels for cell in rest) > len(rest):
            raise source.error(line, f"{quote_row(cells)} is longer than the rows below", "--layout lists")
    heads = column(rows, 0)
    if all(head.endswith(":") for head in heads) and distinct(heads) and share_of_marks(column(rows, 2)) < 1:
        raise source.error(sample[start][0], "each row has a colon, then several labels", "--layout lists")
    below = sample[start + 1 :]
    grid = bare_numbers(below)
    if grid and max(map(len, grid)) > max(2, len(first)) and not _has_optional_weights(grid):
        _check_equal_lengths(source, below, grid, layouts_for(grid))


def layouts_for(grid: Grid) -> list[str]:
    """Return the layouts to try on uneven rows. Lists have one row for each vertex, and edges have few weights."""
    lists = ["--layout lists"] if distinct(column(grid, 0)) else []
    return [*lists, "--layout edges"] if max(map(filled_width, grid), default=0) <= 4 else lists


def _check_equal_lengths(source: Source, sample: list[Row], grid: Grid, layouts: list[str]) -> None:
    for (line, cells), numbers in zip(sample, grid, strict=True):
        if len(numbers) != len(grid[0]) and len(cells) != len(sample[0][1]):
            cause = f"rows of numbers of different lengths ({len(grid[0])}, then {len(numbers)})"
            raise source.error(line, f"{cause} are not an edge list", *layouts)


def _has_optional_weights(grid: Grid) -> bool:
    """Return whether rows of different lengths are edges with optional weights, and not adjacency lists.

    Adjacency lists hold no fractions, and show one of these signs: each vertex has one row, each row starts
    with its length, each row ends with 0, or each row is sorted and ends in a plausible vertex number.
    """
    if not set(map(len, grid)) <= {2, 3, 4}:
        return False
    if not all(is_whole(cell) for cells in grid for cell in cells[2:]):
        return True
    neighbours = {cell for cells in grid for cell in cells[:2]}
    return not (
        distinct(column(grid, 0))
        or all(cells[0] == str(len(cells) - 1) for cells in grid)
        or all(cells[-1] == "0" for cells in grid[1:])
        or all(
            is_ascending(cells) and 2 * int(cells[-1]) < 3 * len(neighbours)
            for cells in grid
            if len(cells) > 2
        )
    )


def _is_table_header(first: list[str], body: Grid) -> bool:
    """Return whether the first row numbers a table's columns and omits the corner, as pandas and R print it."""
    if not body or any(len(cells) != len(first) + 1 for cells in body):
        return False
    labelled = distinct(first) and distinct(column(body, 0))
    like_a_table = is_in_order(first) or share_of_marks(*(cells[1:] for cells in body)) == 1
    return labelled and like_a_table and not gives_size(first, body)


def refuse_table(source: Source, lines: list[int], names: list[str], rows: Grid) -> None:
    """Raise InputError if the second column holds a table's entries, not vertices. `names` is any header."""
    left, right = column(rows, 0), column(rows, 1)
    grid = [names, *rows] if any(names) else rows
    if _is_two_column_matrix(grid) and not is_column_name(names[1]):
        as_edges = ["--header --layout edges"] if grid[0] == ["2", "2"] else []  # two nodes and two edges
        raise source.error(lines[0], "this looks like a 0/1 matrix", "--layout table", *as_edges)
    if len(names) < 3 or is_column_name(names[1]) or not hold_amounts([cells[1:3] for cells in rows]):
        return
    misfits, kind = [], label_kind(names[1])
    if kind == "count" or (kind and len(names) > 3) or _is_sparse_or_broad(names[0], rows):
        misfits = right
    elif distinct(left) or len(names) > 3 or any(map(is_measurement, left)):
        misfits = list(filter(is_measurement, right))
    if misfits:
        row = right.index(misfits[0])
        cause = f"{quote_row(rows[row])} looks like a row of a table or a matrix, not an edge"
        if len(rows) == 2 and len(names) > 4:
            cause += " (if each row holds one end of every edge, transpose it)"
        no_header = not any(names) and not is_number(left[0]) and any(map(is_measurement, rows[0]))
        raise source.error(lines[row], cause, "--layout table --no-header" if no_header else "--layout table")


def _is_sparse_or_broad(corner: str, rows: Grid) -> bool:
    """Recognise a matrix of weights by its many zeros, or by having more columns of similar integers than rows."""
    left, width, entries = column(rows, 0), len(rows[0]), [cells[1:] for cells in rows]
    has_ids = corner and all_numeric(left) and (is_column_name(corner) or is_in_order(left))
    if width < 5 or has_ids or share_of_marks(*entries[1:]) >= 0.75 or not hold_amounts(entries):
        return False
    numbers = [magnitude(cell) for cells in rows for cell in without_comment(cells)]
    ends = [list(map(magnitude, side)) for side in (left, column(rows, 1)) if all_numeric(side)]
    is_sparse = 3 * numbers.count(0) > len(numbers) and all(8 * side.count(0) > len(side) for side in ends)
    are_alike = len(ends) == 2 and (width > 8 or max(numbers) <= 2 * max(ends[0] + ends[1]))
    return is_sparse or (1 < len(rows) <= width and are_alike and all(map(float.is_integer, numbers)))
