"""Split delimited text into rows of cells.

The standard `csv` module cannot tell a padded cell from a quoted one, nor a comment from a quoted label,
and this reader needs both distinctions.
"""

import re
from collections.abc import Iterator
from itertools import repeat

from ..source import Source, quote
from .cells import is_edge_header
from .separators import COLUMNS, COMMENT, SPACES, Dialect, split_plain

Row = tuple[int, list[str]]  # the line on which the row starts, and its cells

_LINE_END = re.compile(r"\r\n?|\n")
_QUOTED = re.compile(r'"[^"]*"')
_RULE = re.compile(r"(?=.*[-=]{3})[-=+|: ]+|```\w*")
_COMMENT_MARKS = ("#", "%", "//")


def split_rows(source: Source, text: str, dialect: Dialect) -> Iterator[Row]:
    """Yield the rows that have content. Padding is dropped, unless it is inside quotes."""
    separator = dialect.separator
    simple_rows, cell_pattern = _simple_rows_pattern(separator), _cell_pattern(separator)
    comments = _Comments(source, dialect)
    position, number = dialect.start, 1
    while position < len(text):
        if block := simple_rows.match(text, position):
            lines = block[0].replace('"', "").replace("\r", "").split("\n")[:-1]
            yield from enumerate(
                map(str.split, lines, repeat(None if separator == SPACES else separator)), number
            )
            position, number = block.end(), number + len(lines)
            continue

        line_end = _LINE_END.search(text, position)
        end = line_end.end() if line_end else len(text)
        line = text[position:end]
        cells = [cell.strip() for cell in split_plain(_QUOTED.sub("q", line), separator)]
        if comments.is_data(number, line, cells):
            if '"' in line:
                cells, end = _split_quoted(source, number, text, position, cell_pattern)
            if any(cells):
                yield number, cells
        number += len(_LINE_END.findall(text, position, end)) if '"' in line else 1
        position = end


def _simple_rows_pattern(separator: str) -> re.Pattern[str]:
    """Match a run of rows that `str.split` can handle: no comments, no padding, and only redundant quotes."""
    if separator == COLUMNS:
        return re.compile("(?!)")
    mark = r"\s" if separator == SPACES else re.escape(separator)
    word = rf'[^\s"{mark}][^"\r\n{mark}]*+(?<!\s)'
    cell = rf'(?:{word}|"{word}")'
    rest = rf"(?:[ \t]++{cell})*+[ \t]*+" if separator == SPACES else rf"(?:{mark}{cell}?)*+"
    return re.compile(rf"(?:(?![-#%/=+|:`]){cell}{rest}\r?\n){{1,2000}}")


def _cell_pattern(separator: str) -> re.Pattern[str]:
    """Match one cell and what ends it, capturing its quoted text, its bare text, and the row's end."""
    padding = r"[^\S\r\n]*+"
    if separator == SPACES:
        bare, gap = r"\S*+", r"[^\S\r\n]++"
    elif separator == COLUMNS:
        bare, gap = r"(?:\S| (?=\S))*+", r"[^\S\r\n]++"
    else:
        mark = re.escape(separator)
        padding = rf"[^\S\r\n{mark}]*+"
        bare, gap = rf"[^\r\n{mark}]*+", padding + mark
    quoted = r'"((?:[^"]++|"")*+)"'
    return re.compile(rf'{padding}(?:{quoted}|(?!")({bare}))(?:{padding}(\r\n?|\n|\Z)|{gap})')


def _split_quoted(
    source: Source, number: int, text: str, position: int, cell_pattern: re.Pattern[str]
) -> tuple[list[str], int]:
    """Return the cells of the row at `position`, which may span lines, and the offset after it."""
    cells = []
    while match := cell_pattern.match(text, position):
        quoted, bare, row_end = match.groups()
        cells.append(bare.strip() if quoted is None else quoted.replace('""', '"'))
        position = match.end()
        if row_end is not None:
            return cells, position
    raise source.error(
        number,
        f"the quote that opens {quote(text[position : position + 100])} is not closed at the end of a cell; "
        "double a quote inside a label, or check --separator",
    )


class _Comments:
    """Separates data from comments, ruled lines and empty rows, and notes the first line that could be either."""

    def __init__(self, source: Source, dialect: Dialect) -> None:
        self._source = source
        self._dialect = dialect
        self._noted: set[bool] = set()
        first = next(source.content((b"#", b"%", b"//")), None)
        self._preamble_end = source.line_number(first.start) if first else 0

    def is_data(self, number: int, line: str, cells: list[str]) -> bool:
        line = line.strip()
        if not any(cells) or _RULE.fullmatch(line):
            return False
        if not cells[0].startswith(_COMMENT_MARKS):
            return True
        if len(cells) != self._dialect.width:
            return False
        is_data = not COMMENT.match(line)
        in_preamble = number <= self._preamble_end and (not is_data or is_edge_header(cells))
        if not in_preamble and is_data not in self._noted:
            self._noted.add(is_data)
            if is_data:
                reading = "read as data; a comment needs a space after its mark"
            else:
                reading = "skipped as a comment; a label like this needs quotes"
            self._source.note(number, f"{quote(line)} and any line like it were {reading}")
        return is_data
