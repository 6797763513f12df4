"""The tables that the closing summary, the report and `matchbench table` show."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ....generators.errors import InputError, unknown_name
from ..caveats import caveats
from ..growth import MEASURES, exponents
from ..quantities import SECONDS, measure_named
from ..standings import rankings
from ..text_table import TextTable
from .ratios import best_tables, ratio_table, summary_table
from .values import exponent_table, medians_table, milliseconds_table, phases_table

__all__ = [
    "best_tables",
    "exponent_table",
    "milliseconds_table",
    "named_tables",
    "phases_table",
    "ratio_table",
    "summary_table",
]

_KINDS = ("summary", "best", "phases", "exponents")


def named_tables(
    runs: pd.DataFrame, provenance: Mapping[str, Any], kind: str, measure: str | None = None
) -> list[TextTable]:
    """Return the tables of `matchbench table DIR KIND`: one for each measure, or only the one for `measure`."""
    if kind == "summary":
        chosen_measure = measure_named(runs, measure or SECONDS.name)
        summary = summary_table(runs, chosen_measure, caveats(runs, provenance))
        if not summary.rows:
            raise InputError(f"the table summary is empty: it needs a run with {chosen_measure.name}")
        return [summary]
    by_measure = _tables_by_measure(runs, kind, caveats(runs, provenance))
    if measure is not None and measure not in by_measure:
        raise unknown_name(f"measure of the table {kind}", measure, by_measure)
    chosen = [table for name, table in by_measure.items() if table.rows and measure in (None, name)]
    if chosen:
        return chosen
    if kind == "exponents":
        raise InputError("the table exponents is empty: it needs a series with three sizes")
    raise InputError(f"the table {kind} is empty: it needs a run with {measure or ' or '.join(by_measure)}")


def _tables_by_measure(runs: pd.DataFrame, kind: str, timing_notes: Sequence[str]) -> dict[str, TextTable]:
    if kind == "best":
        scans, seconds = best_tables(runs, rankings(runs), timing_notes)
        return {"edge_scans": scans, "seconds": seconds}
    if kind == "phases":
        return {"phases": phases_table(runs)}
    if kind == "exponents":
        fits = exponents(runs)
        return {measure: exponent_table(runs, fits, measure, timing_notes) for measure in MEASURES}
    try:
        return {kind: medians_table(runs, kind, timing_notes)}
    except InputError as error:
        raise InputError(f"{unknown_name('table', kind, _KINDS)}; {error}") from None
