"""The tables of measured values: medians over seeds, and growth exponents."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..growth import MAX_MARGIN
from ..labels import decimals_apart_from_one, series_label
from ..medians import SERIES_KEY, medians
from ..quantities import SECONDS, TIMES, default_stat, measure_named
from ..statuses import WRONG
from ..text_table import FAULT, FAULTY, TextCell, TextTable
from .cells import cell_fields, fault_text, pivot, unanswered_cell, with_timing_notes

_TOO_WIDE = "too wide"  # stands in for an exponent whose interval means nothing
_SIZE_NOTE = "over seeds, at the largest size that the most strategies answered"
_MEDIAN_NOTE = f"median {_SIZE_NOTE}"


def phases_table(runs: pd.DataFrame) -> TextTable:
    return _median_table(f"Phases ({_MEDIAN_NOTE})", runs, "phases", runs.phases.astype(float), 0)


def milliseconds_table(runs: pd.DataFrame, timing_notes: Sequence[str]) -> TextTable:
    table = _median_table(f"Milliseconds ({_MEDIAN_NOTE})", runs, "milliseconds", 1000 * runs.seconds, 2)
    return with_timing_notes(table, runs, timing_notes)


def medians_table(runs: pd.DataFrame, name: str, timing_notes: Sequence[str]) -> TextTable:
    """Return the medians of any measure or metric that a figure can show."""
    measure = measure_named(runs, name)
    if measure is SECONDS:
        return milliseconds_table(runs, timing_notes)
    values = measure.values(runs)
    decimals = 0 if (values.dropna() % 1 == 0).all() else 2
    if measure.is_share or measure in TIMES:
        decimals = max(decimals_apart_from_one(value, 4) for value in [0, *values.dropna().unique()])
    stat = default_stat(measure)
    table = _median_table(f"{measure.name} ({stat} {_SIZE_NOTE})", runs, measure.name, values, decimals, stat)
    return with_timing_notes(table, runs, timing_notes) if measure in TIMES else table


def _median_table(
    title: str, runs: pd.DataFrame, measure: str, values: pd.Series, decimals: int, stat: str = "median"
) -> TextTable:
    def head(row: Any) -> list[str]:
        return [row.graphs, f"{row.vertices:,.0f}", f"{math.sqrt(row.vertices):,.0f}"]

    def cell(row: Any) -> TextCell:
        fields = cell_fields(row, measure)
        if math.isnan(row.value) or row.state not in ("ok", *WRONG):
            return unanswered_cell(row.state, fields)
        # The median of an even number of counts can end in .5.
        text = f"{row.value:,.{decimals or (1 if row.value % 1 else 0)}f}"
        return (
            TextCell(text + FAULT, "", FAULTY, fields, fault_text(row))
            if row.state in WRONG
            else TextCell(text, fields=fields)
        )

    found = medians(runs, values, stat=stat)
    notes = []
    if found.state.isin(WRONG).any():
        note = f"{FAULT} The answer is wrong or short of a maximum matching."
        if (found.seeds[found.missing > 0] > 1).any():
            note += (
                f" A shortfall is the {stat} size of a maximum matching less the {stat} size of the answers."
            )
        notes.append(note)
    return pivot(title, ["graphs", "V", "√V"], found, head, cell, notes)


def exponent_table(
    runs: pd.DataFrame, fits: pd.DataFrame, measure: str, timing_notes: Sequence[str]
) -> TextTable:
    """Return the growth exponents of one measure. `fits` is `exponents(runs)`."""
    wrong = set(
        runs.loc[runs.status.isin(WRONG), [*SERIES_KEY, "strategy"]].itertuples(index=False, name=None)
    )

    def cell(fit: Any) -> TextCell:
        faulty = (fit.generator, fit.params, fit.shuffle, fit.shuffle_sides, fit.start, fit.strategy) in wrong
        fields = {"measure": measure} | {
            name: getattr(fit, name) for name in ("exponent", "low", "high", "sizes", "cut_short")
        }
        fields["note"] = "wrong or short at some size" if faulty else ""
        mark, style = (FAULT, FAULTY) if faulty else ("*" if fit.cut_short else "", "")
        if math.isnan(fit.exponent):
            return TextCell(FAULT if faulty else "", "", style, fields)
        if fit.too_wide:
            note = "; ".join(filter(None, [fields["note"], "the interval is too wide to give a figure"]))
            fields |= dict.fromkeys(("exponent", "low", "high"), math.nan) | {"note": note}
            return TextCell(_TOO_WIDE + mark, "", style, fields)
        if math.isinf(fit.high):
            return TextCell(f"≥{fit.exponent:z.2f}{mark}", "", style, fields)
        return TextCell(f"{fit.exponent:z.2f}{mark}", "", style, fields, f"{fit.low:z.2f} to {fit.high:z.2f}")

    chosen = fits[fits.measure == measure]
    chosen = chosen[chosen.strategy.isin(chosen.strategy[chosen.exponent.notna()])]
    chosen = chosen.assign(graphs=[series_label(*key) for key in chosen[SERIES_KEY].itertuples(index=False)])
    title = f"Growth of {measure.replace('_', ' ')}: the exponent of V, and its 95% interval"
    table = pivot(title, ["graphs"], chosen, lambda fit: [fit.graphs], cell, [])
    marks = {
        _TOO_WIDE: f"Too wide: the interval exceeds ±{MAX_MARGIN}, so it could not tell √V from V. Sweep more sizes.",
        "*": "* A timeout or a failure cut the series short.",
        "≥": "With ≥, timed-out runs are counted at their time limit.",
        FAULT: f"{FAULT} The strategy gave a wrong or short answer at some size; only smaller sizes are fitted.",
    }
    shown = "".join(each.text for _, cells in table.rows for each in cells)
    table.footnotes.extend(note for mark, note in marks.items() if mark in shown)
    return with_timing_notes(table, runs, timing_notes) if measure == SECONDS.name else table
