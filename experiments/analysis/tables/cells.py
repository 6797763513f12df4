"""What all tables share: the grid of series by strategies, and the cells and notes for runs that went wrong."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ...frames.columns import PROCESS
from ...text import by_number
from ..caveats import whole_process_caveat
from ..statuses import WRONG
from ..text_table import FAULTY, UNANSWERED, WHOLE_PROCESS, TextCell, TextTable


def pivot(
    title: str,
    heads: list[str],
    frame: pd.DataFrame,
    head: Callable[[Any], list[str]],
    cell: Callable[[Any], TextCell],
    notes: list[str],
) -> TextTable:
    """Turn a frame with a row for each strategy on each series into a table of series by strategies."""
    strategies = sorted(set(frame.strategy), key=by_number)
    series: dict[str, dict[str, Any]] = {}
    for row in frame.itertuples():
        series.setdefault(row.graphs, {})[row.strategy] = row
    rows = [
        (
            head(next(iter(own.values()))),
            [cell(own[name]) if name in own else TextCell() for name in strategies],
        )
        for own in map(series.__getitem__, sorted(series, key=by_number))
    ]
    return TextTable(title, heads, strategies, rows, notes)


def cell_fields(row: Any, measure: str) -> dict[str, Any]:
    fields = {"vertices": round(row.vertices), "measure": measure, "value": row.value, "status": row.state}
    if row.state in WRONG:
        return fields | {"note": fault_text(row)}
    if row.state != "ok" and not math.isnan(row.value):
        return fields | {"note": f"{row.state}{_in_some_runs(row)}; the value is that of the other runs"}
    return fields | {"note": ""}


def unanswered_cell(state: str, fields: Mapping[str, Any]) -> TextCell:
    return TextCell("" if state == "ok" else state, "", FAULTY if state in WRONG else UNANSWERED, fields)


def fault_text(row: Any) -> str:
    """Say what is wrong with the answers behind a cell.

    A shortfall is combined over the seeds in the same way as the cell's value, so that a size and its shortfall
    add up to the maximum. If too few seeds are short to move the median, those seeds are counted instead.
    """
    if row.state == "suboptimal" and row.missing > 0:
        return f"{row.missing:,.2f}".rstrip("0").rstrip(".") + (
            " pair short" if row.missing == 1 else " pairs short"
        )
    return ("invalid" if row.state == "invalid" else "not maximum") + _in_some_runs(row)


def _in_some_runs(row: Any) -> str:
    return f" in {row.in_state:,} of {row.seeds:,} runs" if row.in_state < row.seeds else ""


def process_mark(runs: pd.DataFrame, strategy: str) -> str:
    """Return the footnote mark if the strategy's times are those of a whole process."""
    return WHOLE_PROCESS if (runs.strategy[runs.clock == PROCESS] == strategy).any() else ""


def with_timing_notes(table: TextTable, runs: pd.DataFrame, timing_notes: Sequence[str]) -> TextTable:
    """Add the caveats, and mark the columns whose times are those of a whole process."""
    columns = [name + process_mark(runs, name) for name in table.columns]
    footnote = whole_process_caveat(runs)
    marked = [f"{WHOLE_PROCESS} {each}" if each == footnote else each for each in timing_notes]
    return replace(table, columns=columns, caveats=marked)
