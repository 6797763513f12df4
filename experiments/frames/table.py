"""A frame's CSV file, read and written by column. Each distinct cell of a column is converted only once."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.files import escape_cell, unescape_cell
from ..text import storable

_BOOLEANS = {"true": True, "false": False}
_LONGEST_HEADER = 10_000  # bytes
_QUOTED = frozenset(',"\n')


def read_table(
    path: Path, kinds: Mapping[str, type], filled: Collection[str], optional: Collection[str] = ()
) -> dict[str, list[Any]]:
    """Return these columns of a file, except the optional ones that it lacks. A missing file has no rows.

    No cell of a `filled` column may be empty, which is how a row that was cut short is found.
    """
    if not path.exists():
        return {name: [] for name in kinds}
    _check_separator(path)
    table = _read_cells(path)
    cells = {column[0]: column[1:] for column in table.to_numpy().T}
    if missing := kinds.keys() - {*cells, *optional}:
        raise InputError(f"{path}, line 1: the column {min(missing)!r} is missing")
    _check_last_row(path)
    columns = {}
    for name in (name for name in kinds if name in cells):
        places, distinct = pd.factorize(cells[name])
        values = np.empty(len(distinct), object)
        for place, cell in enumerate(distinct.tolist()):
            try:
                if not cell and name in filled:
                    raise ValueError(f"the row has no {name}")
                values[place] = _parsed(cell, kinds[name])
            except ValueError as error:
                raise _error(path, int((places == place).argmax()), error) from error
        columns[name] = values[places].tolist()
    return columns


def added_columns(path: Path, known: Collection[str]) -> list[str]:
    """Return the names of a file's other columns. The row numbers that pandas and R put first are not counted."""
    names = _read_cells(path, most_rows=1).iloc[0].tolist() if path.exists() else []
    return [name for place, name in enumerate(names) if name not in known and (name or place)]


def has_columns(path: Path, names: Collection[str]) -> bool:
    """Whether a file's first line holds all these names, whatever separates them."""
    with path.open("rb") as file:
        header = file.readline(_LONGEST_HEADER).replace(b"\0", b"").decode("ascii", "replace")
    return set(names) <= set(re.findall(r"[a-z_]+", header))


def _read_cells(path: Path, most_rows: int | None = None) -> pd.DataFrame:
    try:
        return pd.read_csv(
            path,
            dtype=object,
            na_filter=False,
            encoding="utf-8-sig",
            header=None,
            low_memory=False,
            nrows=most_rows,
        )
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not in UTF-8; save it as UTF-8 with commas") from error
    except ValueError as error:
        raise InputError(f"{path}: {str(error).strip()}") from error


def _check_separator(path: Path) -> None:
    """Refuse a file that a spreadsheet saved with another separator, since it may have rewritten the numbers too."""
    with path.open("rb") as file:
        header = file.readline()
    for separator, name in ((b";", "semicolons"), (b"\t", "tabs")):
        if header.count(separator) > header.count(b","):
            raise InputError(
                f"{path} is separated by {name}; save it as UTF-8 with commas between cells, and points in numbers"
            )


def _check_last_row(path: Path) -> None:
    """Refuse a file that ends in the middle of a row. pandas would read the missing cells as empty ones."""
    with path.open("rb") as file:
        file.seek(-1, io.SEEK_END)
        if file.read() == b"\n":
            return
    header, *rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"), newline=""))
    if rows and len(rows[-1]) < len(header):
        raise _error(path, len(rows) - 1, f"the row has no {header[len(rows[-1])]}")


def format_column(values: Sequence[Any]) -> list[str]:
    """Return a column's cells as CSV text."""
    cells = {value: _cell(value) for value in set(values)}
    return list(map(cells.__getitem__, values))


def join_columns(columns: Iterable[Sequence[str]]) -> list[str]:
    """Join columns of CSV text into lines, without line ends."""
    return list(map(",".join, zip(*columns, strict=True)))


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if value.isalnum():
        return value
    text = escape_cell(storable(value))
    return text if _QUOTED.isdisjoint(text) else '"{}"'.format(text.replace('"', '""'))


def _parsed(cell: str, kind: type) -> Any:
    if kind is str:
        return unescape_cell(cell.replace("\r\n", "\n"))  # Git may convert the line ends of a traceback
    if not cell:
        return None
    if kind is bool:
        if cell.lower() not in _BOOLEANS:
            raise ValueError(f"{cell!r} is neither True nor False")
        return _BOOLEANS[cell.lower()]
    return int(cell.removesuffix(".0")) if kind is int else float(cell)


def _error(path: Path, record: int, cause: object) -> InputError:
    """Return an error that names a record's line. A record spans several lines if a cell holds a traceback."""
    reader = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"), newline=""))
    for _ in zip(range(record + 2), filter(None, reader), strict=False):
        pass
    return InputError(f"{path}, line {reader.line_num}: {cause}")
