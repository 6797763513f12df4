"""The tables that the closing summary, the report and `matchbench table` show."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ....generators.errors import InputError, unknown_name
from ..caveats import caveats
from ..effects import required_effects
from ..growth import MEASURES, exponents
from ..quantities import EDGE_SCANS, SECONDS, measure_named
from ..ranking import from_best_starts, rank_runs
from ..text_table import TextTable
from .effects import effects_headline, effects_table
from .rankings import baseline_tables, best_table, summary_table
from .values import exponent_table, medians_table, milliseconds_table, phases_table
from .winners import winners_table

__all__ = [
    "baseline_tables",
    "best_table",
    "effects_headline",
    "effects_table",
    "exponent_table",
    "milliseconds_table",
    "named_tables",
    "phases_table",
    "summary_table",
    "winners_table",
]

_KINDS = ("summary", "winners", "best", "effects", "phases", "exponents")


def named_tables(
    runs: pd.DataFrame,
    provenance: Mapping[str, Any],
    kind: str,
    measure: str | None = None,
    *,
    by: str | None = None,
    baseline: str | None = None,
    best_start: bool = False,
) -> list[TextTable]:
    """Return the tables of `matchbench table DIR KIND`: one for each measure, or only the one for `measure`."""
    if kind == "summary":
        chosen_measure = measure_named(runs, measure or SECONDS.name)
        if not (found := rank_runs(runs, chosen_measure, by, baseline, best_start)):
            raise InputError(
                f"the table summary is empty: it needs a run with {chosen_measure.name} and a maximum matching"
            )
        return [summary_table(each, runs, caveats(runs, provenance), best_start) for each in found]
    if baseline is not None or (by is not None and kind != "effects"):
        raise InputError("--baseline applies only to the table summary, and --by to summary and effects")
    if best_start:
        runs = from_best_starts(runs, measure_named(runs, measure or SECONDS.name))
    if kind == "effects":
        groups = required_effects(runs, measure_named(runs, measure or EDGE_SCANS.name), by or "family")
        return [effects_table(groups, caveats(runs, provenance))]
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
        return {each.name: best_table(runs, each, timing_notes) for each in (EDGE_SCANS, SECONDS)}
    if kind == "winners":
        return {each.name: winners_table(runs, each, timing_notes) for each in (SECONDS, EDGE_SCANS)}
    if kind == "phases":
        return {"phases": phases_table(runs)}
    if kind == "exponents":
        fits = exponents(runs)
        return {measure: exponent_table(runs, fits, measure, timing_notes) for measure in MEASURES}
    try:
        return {kind: medians_table(runs, kind, timing_notes)}
    except InputError as error:
        raise InputError(f"{unknown_name('table', kind, _KINDS)}; {error}") from None
