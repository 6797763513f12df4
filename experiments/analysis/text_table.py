"""A table of text with a column for each strategy, as shown in the terminal and the report, or written to a file."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

BEST, FAULTY, UNANSWERED, UNRANKED = "best", "faulty", "unanswered", "unranked"  # CSS classes of the report
FAULT, WHOLE_PROCESS = "†", "‡"  # footnote marks
_TEXT_LISTS = ("heads", "columns", "footnotes", "caveats", "optional")


@dataclass(frozen=True)
class TextCell:
    text: str = ""
    tooltip: str = ""  # shown in the report when the pointer is over the cell
    style: str = ""  # a CSS class of the report; other formats set BEST in bold
    fields: Mapping[str, Any] = field(default_factory=dict)  # the plain values behind the text, for CSV
    subtext: str = ""  # in small print under the text: an interval, or how an answer is wrong

    @property
    def width(self) -> int:
        return max(len(self.text), round(0.85 * len(self.subtext)))


@dataclass(frozen=True)
class TextTable:
    title: str
    heads: list[str]  # the headings of the leading columns, which identify a row
    columns: list[str]  # the headings of the other columns, usually one for each strategy
    rows: list[tuple[list[str], list[TextCell]]]  # the leading texts and the cells of each row
    footnotes: list[str]  # these explain the marks in the cells
    caveats: Sequence[str] = ()  # warnings that the times are not comparable
    text_heads: int = 1  # how many of the leading columns hold names, and so are aligned left
    closing_rows: int = 0  # how many of the last rows sum up the others
    records: Sequence[Mapping[str, Any]] = ()  # the rows of its CSV form, if that is not a row for each cell
    optional: Sequence[str] = ()  # the columns that a narrow table may do without, the least needed first

    @property
    def notes(self) -> list[str]:
        return [*self.footnotes, *self.caveats]

    @property
    def header(self) -> list[str]:
        return [*self.heads, *self.columns]

    def texts(self) -> list[list[str]]:
        return [[*head, *(cell.text for cell in cells)] for head, cells in self.rows]

    def renamed(self, rename: Callable[[str], str]) -> "TextTable":
        def values(fields: Mapping[str, Any]) -> dict[str, Any]:
            return {key: rename(value) if isinstance(value, str) else value for key, value in fields.items()}

        def cell(each: TextCell) -> TextCell:
            return replace(each, text=rename(each.text), fields=values(each.fields))

        texts: dict[str, Any] = {name: [*map(rename, getattr(self, name))] for name in _TEXT_LISTS}
        rows = [([*map(rename, head)], [*map(cell, cells)]) for head, cells in self.rows]
        return replace(
            self, title=rename(self.title), rows=rows, records=[*map(values, self.records)], **texts
        )

    def transposed(self) -> "TextTable":
        """Give each row a column, headed by its names. Its other leading texts, such as V, become rows."""
        n = self.text_heads
        names = [", ".join(head[:n]) for head, _ in self.rows]
        cells = [[*map(TextCell, head[n:]), *own] for head, own in self.rows]
        rows = [([name], [own[at] for own in cells]) for at, name in enumerate(self.header[n:])]
        return TextTable(self.title, [", ".join(self.heads[:n])], names, rows, self.footnotes, self.caveats)

    def without(self, column: str) -> "TextTable":
        kept = [at for at, name in enumerate(self.columns) if name != column]
        rows = [(head, [cells[at] for at in kept]) for head, cells in self.rows]
        return replace(self, columns=[self.columns[at] for at in kept], rows=rows)

    def split_to_fit(self, room: int) -> list["TextTable"]:
        """Split the strategies over the fewest tables whose rows fit in `room` characters.

        A heading or a row's name can break after a space or a hyphen.
        """

        def longest_word(text: str) -> int:
            return max(map(len, re.split("[ -]", text)))

        heads = [
            [*map(longest_word, self.heads)],
            *([longest_word(head[0]), *map(len, head[1:])] for head, _ in self.rows),
        ]
        bodies = [
            [*map(longest_word, self.columns)],
            *([cell.width for cell in cells] for _, cells in self.rows),
        ]
        room -= sum(max(column) + 2 for column in zip(*heads, strict=True))
        widths = [max(column) + 2 for column in zip(*bodies, strict=True)]
        for n in range(1, len(widths) + 1):
            step = math.ceil(len(widths) / n)
            parts = [slice(start, start + step) for start in range(0, len(widths), step)]
            if all(sum(widths[part]) <= room for part in parts):
                break
        return [
            replace(self, columns=self.columns[part], rows=[(head, cells[part]) for head, cells in self.rows])
            for part in parts
        ]
