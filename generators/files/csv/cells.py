"""Classify cells and columns: common column names, numbers, marks (yes-or-no cells such as "x") and indices."""

import re
from functools import lru_cache
from itertools import zip_longest

from ..source import quote

_SIDE_NAMES = (
    ("left", "right"),
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("from", "to"),
    (":start_id", ":end_id"),
    ("row", "col"),
    ("row", "column"),
)
_COLUMN_NAME = re.compile(
    r"""(?:left|right|source|target|src|dst|dest|destination|from|to|row|col|column|head|tail|node|vertex
    |u|v|i|j|id|name|label|person|people|worker|employee|staff|agent|applicant|candidate|volunteer|member
    |student|teacher|tutor|mentor|mentee|doctor|nurse|resident|patient|donor|recipient|driver|rider|man|men
    |woman|women|boy|girl|user|customer|buyer|seller|author|reviewer|actor|player|task|job|shift|slot|role
    |position|skill|project|course|class|school|hospital|room|seat|machine|resource|item|product|paper|movie
    |event|group|team|company|topic|day|plant|pollinator|gene|disease|drug
    |links|rechts|von|nach|mitarbeiter|aufgabe|gauche|droite|nom|tâche|origen|destino|nombre|tarea
    |работник|задача|имя|名前|氏名|担当者|作業|仕事|姓名|任务|이름|작업)
    (?:e?s)?(?:[ _.-]?(?:id|name|node|vertex|label|index|no|number|code))*""",
    re.VERBOSE,
)
MEASURE_NAMES = frozenset(["weight", "cost", "score", "rating", "value", "count", "hours", "timestamp"])
TOTAL_NAMES = frozenset(["total", "totals", "grand total", "sum", "summe", "gesamt"])
_NUMBERED_PAIR = re.compile(r"(\D{1,20}?)[1a] \1[2b]")
_NUMBER = re.compile(r"[+-]?(\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_AMOUNT = re.compile(rf"(?:[<>≤≥~]=? ?)?{_NUMBER.pattern}(?: ?%)?")
_YES = frozenset(["true", "t", "yes", "y", "x", "×", "*", "+", "✓", "✔", "✅", "○", "●"])
_YES |= {"wahr", "ja", "vrai", "oui", "verdadero", "sí", "истина", "да"}
_NO = frozenset(["false", "f", "no", "n", "-", "–", "—", ".", "na", "n/a", "#n/a", "nan", "null", "none"])
_NO |= {"falsch", "nein", "faux", "non", "falso", "ложь", "нет", "✗", "✘", "❌"}
Grid = list[list[str]]


def plain_name(cell: str) -> str:
    return cell.lstrip("#%").strip().lower()


def is_column_name(cell: str) -> bool:
    """Return whether a cell is a word that usually heads a column: "Worker", "task_id"."""
    return bool(_COLUMN_NAME.fullmatch(plain_name(cell)))


def named_sides(cells: list[str]) -> tuple[int, int] | None:
    """Return the columns that a header calls left and right, source and target, or the like."""
    names = [plain_name(cell) for cell in cells]
    return next(((names.index(a), names.index(b)) for a, b in _SIDE_NAMES if a in names and b in names), None)


def is_edge_header(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell and plain_name(cell) not in MEASURE_NAMES]
    named = len(filled) > 1 and is_column_name(filled[0]) and is_column_name(filled[1])
    return named or named_sides(cells) is not None


def is_numbered_pair(first: str, second: str) -> bool:
    """Return whether two cells are like "node1" and "node2", which may be column names or labels."""
    match = _NUMBERED_PAIR.fullmatch(f"{plain_name(first)} {plain_name(second)}")
    return bool(match and is_column_name(match[1].rstrip(" _.-")))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_amount(cell: str) -> bool:
    """Return whether a cell is a number, a bound such as "<0.01", or a percentage."""
    return bool(_AMOUNT.fullmatch(cell))


def is_measurement(cell: str) -> bool:
    """Return whether a cell is an amount other than a whole number, and so is unlikely to be a vertex."""
    return not magnitude(cell).is_integer() if is_number(cell) else is_amount(cell)


def magnitude(cell: str) -> float:
    """Return the absolute value of a number, 0 for a mark that says no, and 1 for any other cell."""
    return abs(float(cell.replace(",", "."))) if is_number(cell) else float(parse_mark(cell) is not False)


def is_zero(cell: str) -> bool:
    match = _NUMBER.fullmatch(cell.rstrip(" %"))
    return bool(match and not match[1].strip("0.,"))


@lru_cache(maxsize=1024)
def parse_mark(cell: str) -> bool | None:
    """Return whether the cell of a 0/1 table says yes, or None if it says neither yes nor no."""
    word = cell.strip().lower()
    if word in _YES or re.fullmatch(r"\+?0*1(?:[.,]0*)?(?:e[+-]?0+)?", word):
        return True
    return False if not word or word in _NO or is_zero(word) else None


def filled_width(cells: list[str]) -> int:
    """Return the number of cells up to the last that is not empty."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell), 0)


def quote_row(cells: list[str]) -> str:
    return quote(", ".join(cells[: filled_width(cells)]))


def column(rows: Grid, number: int) -> list[str]:
    return [cells[number] if number < len(cells) else "" for cells in rows]


def share_of_marks(*rows: list[str]) -> float:
    """Return the fraction of the cells that are yes-or-no marks. An empty cell counts as a no."""
    return sum(parse_mark(cell) is not None for cells in rows for cell in cells) / max(1, sum(map(len, rows)))


def all_numeric(cells: list[str]) -> bool:
    """Return whether the cells are numbers, apart from empty cells and marks such as "NA"."""
    return all(is_number(cell) or parse_mark(cell) is False for cell in cells) and any(map(is_number, cells))


def hold_amounts(rows: Grid) -> bool:
    """Return whether the rows hold amounts. A column may have stray text, but no more of it than amounts."""
    for cells in zip_longest(*rows, fillvalue=""):
        others = [cell for cell in cells if not is_amount(cell)]
        if sum(parse_mark(cell) is not False for cell in others) > len(cells) - len(others):
            return False
    return any(is_amount(cell) for cells in rows for cell in cells)


def distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def is_whole(cell: str) -> bool:
    """Return whether a cell is a non-negative integer that is short enough to be a count or a vertex."""
    return cell.isdecimal() and len(cell) < 19


def is_index(cells: list[str]) -> bool:
    """Return whether the cells could be row numbers: distinct non-negative integers."""
    return all(cell.isdecimal() for cell in cells) and distinct(cells)


def is_ascending(cells: list[str]) -> bool:
    """Return whether the cells are three or more ids in ascending order."""
    return len(cells) > 2 and is_index(cells) and cells == sorted(cells, key=lambda cell: (len(cell), cell))


def is_in_order(cells: list[str]) -> bool:
    return counts_up(cells) or is_ascending(cells)


def counts_up(cells: list[str]) -> bool:
    """Return whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
