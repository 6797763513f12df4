"""Write tables as LaTeX, Markdown or CSV. Each writer escapes the characters that are special in its format."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from ....generators.errors import InputError
from ....generators.files import escape_cell
from ...text import printable
from ..text_table import BEST, WHOLE_PROCESS, TextCell, TextTable

_LATEX = {char: rf"\{char}" for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # At the start of a row, these would be read as an argument of the preceding command.
    "[": "{[}",
    "*": "{*}",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "√": r"$\surd$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "\u00a0": "~",
}
_PDFLATEX_CHARACTER = re.compile(r"[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")  # without any package
_NOTE_WIDTH = 70  # characters
# For a table of a given width, in points: the space between columns, and about what characters take in 8-point type.
_COLUMN_GAP, _THIN, _USUAL, _WIDE = 6, 2.7, 4.4, 6.6


def latex(tables: Sequence[TextTable], width: float | None = None) -> str:
    """Return a booktabs `tabular` for each table. The notes are inside it, so that they are copied with the numbers.

    With a `width` in inches, the type is small and the headings are stacked. `narrowed` makes a table fit that width.
    """
    return "\n\n".join(_tabular(table, len(tables) > 1, width) for table in tables)


def narrowed(table: TextTable, width: float) -> TextTable:
    """Drop optional columns until the LaTeX of a table fits in `width` inches, or raise InputError."""
    for column in (None, *table.optional):
        table = table.without(column) if column else table
        if (needed := _points_needed(table) / 72) <= width:
            return table
    raise InputError(
        f"the table needs about {needed:.1f} inches; choose fewer strategies, shorten their names with --rename, "
        "or try --transpose"
    )


def _points_needed(table: TextTable) -> float:
    def points(text: str) -> float:
        return sum(
            _THIN if char in " ,.-()fijlt" else _WIDE if char.isupper() or char in "mw×≥≤≈%" else _USUAL
            for char in text
        )

    headings = [max(map(points, heading.split()), default=0) for heading in table.header]
    rows = [
        [
            *map(points, head),
            *(
                max(points(cell.text) * (1.15 if cell.style == BEST else 1), points(cell.subtext))
                for cell in cells
            ),
        ]
        for head, cells in table.rows
    ]
    return sum(map(max, zip(headings, *rows, strict=True))) + _COLUMN_GAP * (len(headings) - 1)


def _tabular(table: TextTable, titled: bool, width: float | None) -> str:
    def heading(text: str, is_name: bool) -> str:
        words = [*map(_latex, text.split())]
        if width is None or len(words) < 2:
            return _latex(text)
        return rf"\shortstack[{'l' if is_name else 'r'}]{{" + r"\\".join(words) + "}"

    def row(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    def full_width_rows(text: str) -> list[str]:
        if width is not None and text:
            paragraph = rf"@{{}}p{{{_points_needed(table):.0f}pt}}@{{}}"
            return [
                row([rf"\multicolumn{{{len(table.header)}}}{{{paragraph}}}{{\scriptsize {_latex(text)}}}"])
            ]
        start = rf"\multicolumn{{{len(table.header)}}}{{l}}{{\footnotesize "
        return [row([start + _latex(line) + "}"]) for line in textwrap.wrap(text, _NOTE_WIDTH)]

    def cell(each: TextCell) -> str:
        text = _latex(each.text)
        if each.subtext:
            return rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{text}\\\scriptsize {_latex(each.subtext)}\end{{tabular}}"
        return rf"\textbf{{{text}}}" if each.style == BEST else text

    body = [row([*map(_latex, head), *map(cell, cells)]) for head, cells in table.rows]
    if table.closing_rows:
        body.insert(-table.closing_rows, r"\midrule")
    columns = ("l" * table.text_heads).ljust(len(table.header), "r")
    small = [] if width is None else [rf"{{\footnotesize\setlength{{\tabcolsep}}{{{_COLUMN_GAP // 2}pt}}%"]
    lines = [
        f"% {printable(table.title)}",
        *small,
        rf"\begin{{tabular}}{{{f'@{{}}{columns}@{{}}' if small else columns}}}",
        *full_width_rows(table.title if titled else ""),
        r"\toprule",
        row([heading(text, at < table.text_heads) for at, text in enumerate(table.header)]),
        r"\midrule",
        *body,
        r"\bottomrule",
        *(line for note in table.notes for line in full_width_rows(note)),
        r"\end{tabular}" + "}" * len(small),
    ]
    return "\n".join(lines)


def _latex(text: str) -> str:
    """Escape a text. A character that pdfLaTeX cannot typeset is written as its code point."""
    chars = (
        _LATEX.get(char) or (char if _PDFLATEX_CHARACTER.match(char) else f"{{[}}U+{ord(char):04X}]")
        for char in printable(text)
    )
    return re.sub(r"-(?=-)", "-{}", "".join(chars)).replace(r"$\surd$V", r"$\sqrt{V}$")


def markdown(tables: Sequence[TextTable]) -> str:
    return "\n\n".join(map(_pipe_table, tables))


def _pipe_table(table: TextTable) -> str:
    def cell(each: TextCell) -> str:
        text = _markdown(each.text + (f" ({each.subtext})" if each.subtext else ""))
        return f"**{text}**" if each.style == BEST else text

    rows = [[*map(_markdown, table.header)]]
    rows += [[*map(_markdown, head), *map(cell, cells)] for head, cells in table.rows]
    widths, n = [max(3, *map(len, column)) for column in zip(*rows, strict=True)], table.text_heads
    rows.insert(1, [*("-" * width for width in widths[:n]), *(":".rjust(width, "-") for width in widths[n:])])
    lines = [
        "| " + " | ".join([*map(str.ljust, row[:n], widths), *map(str.rjust, row[n:], widths[n:])]) + " |"
        for row in rows
    ]
    return "\n\n".join([f"{_markdown(table.title)}:", "\n".join(lines), *map(_markdown, table.notes)])


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", printable(text))


def comma_separated(tables: Sequence[TextTable]) -> str:
    """Return a row for each cell or record, with plain numbers, and the footnotes in a column `note`."""
    rows: list[dict[str, Any]] = []
    for table in tables:
        rows += [
            {**record, "note": " ".join(filter(None, [record["note"], *table.caveats]))}
            for record in table.records
        ]
        for head, cells in table.rows:
            for column, cell in zip(table.columns, cells, strict=True):
                if cell.fields:
                    strategy = column.removesuffix(WHOLE_PROCESS)
                    own_note = [f"{cell.fields['note']}."] if cell.fields["note"] else []
                    note = " ".join([*own_note, *table.caveats])
                    rows.append({"graphs": head[0], "strategy": strategy, **cell.fields} | {"note": note})
    columns = [*dict.fromkeys(name for row in rows for name in row if name != "note"), "note"]
    writer = csv.DictWriter(text := io.StringIO(), columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _csv(value) for name, value in row.items()} for row in rows)
    return text.getvalue().removesuffix("\n")


def _csv(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return escape_cell(printable(value)) if isinstance(value, str) else value


WRITERS: dict[str, Callable[[Sequence[TextTable]], str]] = {
    "latex": latex,
    "markdown": markdown,
    "csv": comma_separated,
}
