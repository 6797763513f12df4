"""Find the row and column at which the data starts, skipping titles, size lines and empty or index columns."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ..source import Options, Source
from .cells import (
    TOTAL_NAMES,
    Grid,
    all_numeric,
    column,
    counts_up,
    filled_width,
    hold_amounts,
    is_edge_header,
    is_index,
    is_number,
    plain_name,
    quote_row,
    share_of_marks,
)
from .rows import Row
from .separators import COLUMNS, SPACES
from .shapes import bare_numbers, check_numbers, check_rows, count_size_lines, gives_size, is_sized_table

EMPTY_CORNERS = ("", "unnamed: 0")
MAX_TITLE_ROWS = 12


@dataclass(frozen=True)
class Preview:
    """The first rows of the data, on which all guesses are based."""

    source: Source
    lines: list[int]  # the line numbers of `first` and of the rows below it
    start: int  # how many rows of titles and sizes are above `first`
    first: list[str]  # the header, or the first row of data
    body: Grid  # the rows below `first`
    margin: int  # how many columns on the left hold no data, and were cut from `first` and `body`
    guesses: list[str]  # a remark on each guess so far, with the flag that overrides it
    separator: str

    @property
    def line(self) -> int:
        return self.lines[0]

    @cached_property
    def width(self) -> int:
        return max(map(filled_width, [self.first, *self.body]))

    @property
    def corner(self) -> str:
        """The top left cell, which a table often leaves empty."""
        return plain_name(self.first[0])

    @cached_property
    def entries(self) -> Grid:
        """The cells that would be a table's entries: all but the first row and the first column."""
        return [cells[1 : self.width] for cells in self.body]

    def note_header(self, header: bool, otherwise: str) -> None:
        guess = f"a header; --no-header reads it as {otherwise}"
        if not header:
            guess = f"{otherwise}; --header skips it as a header"
        self.guesses.append(f"took {quote_row(self.first)} for {guess}")


def find_preview(
    source: Source, sample: list[Row], separator: str, options: Options, complete: bool
) -> tuple[Preview, Options]:
    """Return the preview, and the options that any size line implies. `complete` means no rows follow the sample."""
    header, layout = options.header, options.layout
    numbers = bare_numbers(sample)
    n_size_lines = count_size_lines(sample, numbers, layout) if numbers else 0
    if numbers and n_size_lines and header is None and layout == "table":
        # A row that is one cell short may name the columns, unless it gives the size of the rest.
        top, *rest = numbers[n_size_lines - 1 :]
        if len(top) + 1 != len(rest[0]) or gives_size(top, rest):
            header = True
    if numbers and n_size_lines and header:
        start, header = n_size_lines, False
        if layout is None and is_sized_table(numbers[start - 1 :], complete):
            layout = "table"
    else:
        if numbers and layout is None:
            check_numbers(source, sample, numbers, header, complete)
        start = _count_titles(sample, separator, header)
    if layout is None and not numbers:
        check_rows(source, sample, start)
    if start and not (n_size_lines and options.header):
        line, cells = sample[0]
        more = f" and the {start - 1} below it" if start > 1 else ""
        kind = "size line" if numbers else "title"
        source.note(line, f"skipped the row {quote_row(cells)}{more} as a {kind}")
    guesses = []
    lines, first = [line for line, _ in sample[start:]], sample[start][1]
    body = [cells for _, cells in sample[start + 1 :]]
    if len(body) > 1 and plain_name(body[-1][0]) in TOTAL_NAMES:
        body.pop()
    may_lack_corner = header is not False and not (n_size_lines and layout == "edges")
    if may_lack_corner and _lacks_corner(first, body):
        first = ["", *first]
        guesses.append("the header is one cell short, so the first column was taken to name the rows")
    margin = min(next(i for i, cell in enumerate(cells) if cell) for cells in [first, *body])
    if not body and margin == 1:  # an empty corner with no rows below it
        margin = 0
    if header is not False and layout != "edges":
        margin += _has_index_before_labels(first[margin:], [cells[margin:] for cells in body])

    first, *body = (cells[margin:] for cells in [first, *body])
    preview = Preview(source, lines, start, first, body, margin, guesses, separator)
    return preview, replace(options, header=header, layout=layout)


def _lacks_corner(first: list[str], body: Grid) -> bool:
    """Return whether the header leaves out the column of row names, as R's write.table does."""
    width = len(first) + 1
    if not body or any(len(cells) != width for cells in body) or not any(column(body, width - 1)):
        return False
    names = column(body, 0)
    rest = [cells[1:] for cells in body]
    if counts_up(names) or (is_index(names) and not all_numeric(column(body, width - 1))):
        return True
    worded_marks = share_of_marks(*rest) == 1 and not any(is_number(cell) for cells in rest for cell in cells)
    return not is_edge_header(first) and (worded_marks or hold_amounts(rest))


def _has_index_before_labels(first: list[str], body: Grid) -> bool:
    """Return whether a table has pandas' row numbers, then its row labels, then its marks."""
    return (
        len(first) > 3
        and plain_name(first[0]) in EMPTY_CORNERS
        and not is_edge_header(first[1:])
        and is_index(column(body, 0))
        and not all_numeric(column(body, 1))
        and share_of_marks(column(body, 1)) < 1
        and share_of_marks(*(cells[2:] for cells in body)) == 1
    )


def _count_titles(sample: list[Row], separator: str, header: bool | None) -> int:
    """Count the rows above the header, or above the data if there is none."""
    filled = [sum(map(bool, cells)) for _, cells in sample]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    gap_below = [below - above > 1 for (above, _), (below, _) in pairwise(sample)]

    # Any rows above a clear header are titles.
    for i, (_, cells) in enumerate(sample[: MAX_TITLE_ROWS if header is not False else 0]):
        set_apart = i < 2 or gap_below[i - 1] or filled[i] not in filled[:i]
        in_prose = separator == SPACES and filled[i] > usual + 1
        if is_edge_header(cells) and set_apart and not in_prose:
            return i
        widest = filled[i] > max(filled[:i], default=0) and filled[i] >= max(filled) - 1
        if not cells[0] and widest and (filled[i] > 1 or len(cells) == 2):  # the empty corner of a table
            return i

    # Without a clear header, a title is a row whose shape differs from that of the data.
    for i, (_, cells) in enumerate(sample[:-1][:MAX_TITLE_ROWS]):
        narrow = filled[i] < min(usual, filled[i + 1])
        stands_alone = (
            gap_below[i] and not all(gap_below) and narrow and len(cells) != len(sample[i + 1][1]) - 1
        )
        in_prose = separator in (SPACES, COLUMNS) and filled[i] > usual and not is_number(cells[usual])
        if not (filled[i] == 1 or stands_alone or in_prose) or max(filled) == 1:
            return i
    return len(sample) - 1 if len(sample) <= MAX_TITLE_ROWS else 0
