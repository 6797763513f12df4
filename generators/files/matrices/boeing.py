"""Rutherford-Boeing and Harwell-Boeing: a matrix stored by columns, in fixed-width Fortran fields.

    a title
    how many lines follow: in all, of pointers, of row indices, of values, and perhaps of right-hand sides
    the type, such as "rua", and the numbers of rows, columns and entries
    the Fortran formats of the pointers, the row indices and the values
    with right-hand sides, a line about them

SciPy's `hb_read` is not used: it reads only real unsymmetric matrices, and needs blanks between fields.
"""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...graph import Graph
from ..source import Options, Source, quote
from .fortran import Field, LineFormat, parse_format, split_formats
from .pattern import pattern_graph

# Matches header lines 2 and 3, or line 4 alone, so that a partly damaged header is still recognised.
HEADER = re.compile(
    rb"(?im)^ *\d+(?: +\d+){2,4} *\n *[rcipq][surhz][ae](?: +\d+){3,4} *$"
    rb"|^(?: *\(\d[\dpx,( ]*+[iedfg]\d[\d.]*+\)++)+ *$"
)
_TYPE = re.compile(r"\s*([rcipq])([surhz])([ae])((?:\s+\d{1,20}){3,4})\s*")
_VALUES_PER_ENTRY = {"r": 1, "i": 1, "c": 2, "p": 0, "q": 0}
_INTEGER = r"\+?[0-9]{1,18}"
# Fortran leaves out the letter before an exponent of three digits.
_REAL = r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[edq][+-]?[0-9]+|[+-][0-9]+)?|inf|infinity|nan)"
_ZERO = re.compile(r"[+-]?+[0.]*(?:[edq+-].*)?")
_LINES_PER_BLOCK = 1 << 14


@dataclass(frozen=True)
class _Section:
    """A run of `count` numbers in one Fortran format, which starts on line number `start`."""

    name: str
    start: int
    count: int
    format: LineFormat

    @property
    def end(self) -> int:
        return self.line_of(self.count - 1) + 1 if self.count else self.start

    def line_of(self, field: int) -> int:
        n_first = len(self.format.first)
        return self.start if field < n_first else self.start + 1 + (field - n_first) // len(self.format.later)

    def fields_on(self, line: int) -> list[Field]:
        """Return the columns of the numbers on a line. The last line may not be full."""
        fields = self.format.first if line == self.start else self.format.later
        return fields[: self.count - self.count_before(line)]

    def count_before(self, line: int) -> int:
        if line == self.start:
            return 0
        return min(self.count, len(self.format.first) + (line - self.start - 1) * len(self.format.later))


def read_boeing(source: Source, options: Options) -> Graph:
    lines = map(str.lower, io.TextIOWrapper(io.BytesIO(source.data), "latin-1"))
    _, cards, sizes, formats = (next(lines, "") for _ in range(4))
    if not re.fullmatch(r"\s*[0-9]{1,20}(?:\s+[0-9]{1,20}){2,4}\s*", cards):
        raise source.error(2, f"expected Rutherford-Boeing's counts of lines, found {quote(cards.strip())}")
    n_lines, *n_cards = map(int, cards.split())
    field, mirrored, (n_rows, n_columns, n_entries) = _parse_type(source, sizes)
    start = 5
    if any(n_cards[3:]):
        next(lines, "")
        start += 1
    counts = {"column pointers": n_columns + 1, "row indices": n_entries}
    if _VALUES_PER_ENTRY[field] and n_entries:
        counts["values"] = _VALUES_PER_ENTRY[field] * n_entries
    sections = _locate_sections(source, formats, start, counts)

    pointers = _read_section(source, lines, sections[0], _INTEGER, _to_integers)
    heights = np.diff(pointers, prepend=1, append=n_entries + 1)
    wrong = heights[:-1] < 0
    wrong[0] |= heights[0] != 0
    wrong[-1] |= heights[-1] != 0
    _refuse(source, sections[0], pointers, wrong, f"they must increase from 1 to {n_entries + 1}")
    rows = _read_section(source, lines, sections[1], _INTEGER, _to_integers)
    _refuse(source, sections[1], rows, (rows < 1) | (rows > n_rows), f"the rows run from 1 to {n_rows}")
    kept: Any = np.ones(n_entries, np.bool_)
    if "values" in counts:
        nonzero = _read_section(source, lines, sections[2], _REAL, _to_nonzero)
        kept = nonzero.reshape(n_entries, -1).any(axis=1) | options.keep_zeros
    for number, line in enumerate(lines, sections[-1].end):
        if number >= start + n_lines and line.strip() and not any(n_cards[3:]):
            raise source.error(number, "the file goes on past the matrix that its header describes")

    columns = np.repeat(np.arange(n_columns), heights[1:-1])
    return pattern_graph(source, rows - 1, columns, (n_rows, n_columns), mirrored=mirrored, kept=kept)


def _parse_type(source: Source, line: str) -> tuple[str, bool, list[int]]:
    """Return the value type's letter, whether only one triangle is stored, and the rows, columns and entries."""
    if not (match := _TYPE.fullmatch(line)):
        raise source.error(
            3, f"expected a Rutherford-Boeing type such as 'rua' and its sizes, found {quote(line.strip())}"
        )
    if match[3] == "e":
        raise source.error(3, "this Rutherford-Boeing matrix is elemental, and only assembled ones are read")
    n_rows, n_columns, n_entries = sizes = [int(word) for word in match[4].split()[:3]]
    mirrored = match[2] in "shz"
    if mirrored and n_rows != n_columns:
        raise source.error(3, f"a symmetric matrix must be square, not {n_rows:,} by {n_columns:,}")
    source.check_size(3, n_rows + n_columns, n_entries)
    return match[1], mirrored, sizes


def _locate_sections(source: Source, line: str, start: int, counts: dict[str, int]) -> list[_Section]:
    formats = iter(split_formats(line))
    sections = []
    for name, count in counts.items():
        if not (format := parse_format(next(formats, ""))):
            raise source.error(
                4, f"expected a Fortran format such as (16I5) for the {name}, in {quote(line.strip())}"
            )
        sections.append(_Section(name, start, count, format))
        start = sections[-1].end
    return sections


def _read_section(
    source: Source,
    lines: Iterator[str],
    section: _Section,
    grammar: str,
    convert: Callable[[list[str]], NDArray[Any]],
) -> NDArray[Any]:
    parts = [convert([])]
    for start in range(section.start, section.end, _LINES_PER_BLOCK):
        end = min(start + _LINES_PER_BLOCK, section.end)
        block = list(islice(lines, end - start))
        if len(block) < end - start or _is_cut(block[-1], end - 1, section):
            raise source.error(
                start + len(block) - 1,
                f"the file is cut short: it ends before the last of its {section.count:,} {section.name}",
            )
        fields = _split(block, start, section)
        if not re.fullmatch(f"(?:(?:{grammar})\n)*+", "\n".join(fields) + "\n"):
            place = next(i for i, field in enumerate(fields) if not re.fullmatch(grammar, field))
            cause = f"{quote(fields[place])} is not a number" if fields[place] else "one is missing"
            raise _field_error(source, section, section.count_before(start) + place, cause)
        parts.append(convert(fields))
    return np.concatenate(parts)


def _is_cut(line: str, number: int, section: _Section) -> bool:
    """Return whether the file ends inside the last field of this line, which would change its number."""
    fields = section.fields_on(number)
    slack = len(fields) if section.name == "values" else 0  # SciPy writes each value one column too narrow
    return not line.endswith("\n") and len(line) < fields[-1][1] - slack


def _split(block: list[str], start: int, section: _Section) -> list[str]:
    """Split at blanks if that gives the right count, since many writers (SciPy too) ignore the stated width.

    Otherwise cut at the stated columns. Fortran ignores blanks within a field, and reads a blank field as 0.
    """
    count = section.count_before(start + len(block)) - section.count_before(start)
    if len(words := "".join(block).split()) == count:
        return words
    fields = (
        line[first:end].rstrip("\n")
        for number, line in enumerate(block, start)
        for first, end in section.fields_on(number)
    )
    return ["".join(field.split()) or ("0" if field else "") for field in fields]


def _to_integers(fields: list[str]) -> NDArray[np.int64]:
    return np.fromiter(map(int, fields), np.int64, len(fields))


def _to_nonzero(fields: list[str]) -> NDArray[np.bool_]:
    return np.array([not zero for zero in map(_ZERO.fullmatch, fields)], np.bool_)


def _refuse(source: Source, section: _Section, numbers: NDArray[Any], wrong: NDArray[Any], rule: str) -> None:
    if wrong.any():
        place = int(wrong.argmax())
        raise _field_error(source, section, place, f"{numbers[place]} is out of place: {rule}")


def _field_error(source: Source, section: _Section, field: int, cause: str) -> InputError:
    return source.error(section.line_of(field), f"among the {section.name}, {cause}")
