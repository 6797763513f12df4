"""Chart how a measure varies over seeds and permutations, with a row for each entry."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...generators.errors import InputError
from ..analysis.cases import Cases, cases_of, counted_units
from ..analysis.caveats import caveats
from ..analysis.quantities import Measure
from ..frames.results import Results
from ..text import by_number, printable
from .chart import Chart, ChartLine, Panel
from .scales import LINEAR, Scale, around
from .style import line_styles

_MOST_PANELS = 4  # more series than this share one panel
_MOST_POINTS = 50  # a row with more values than this shows only its box
_BOX, _JITTER = 0.3, 0.2  # half-heights, in rows
_ROW_HEIGHT = 0.09  # as a share of a panel's width
_LOG_SPAN = 4


def distribution_chart(results: Results, runs: pd.DataFrame, measure: Measure) -> Chart | None:
    """Chart `runs`, a subset of `results.runs`, or return None if none of them has the measure."""
    cases = cases_of(runs, replace(measure, count=None) if measure.count else measure)
    if cases.values.isna().all(axis=None):
        return None
    cases = cases.subset(cases.graphs.series.duplicated(keep=False))
    if cases.graphs.empty:
        raise InputError(
            "each chosen series has only one graph, so nothing varies; sweep with --seeds or --shuffle"
        )
    values, series = cases.values, cases.graphs.series
    notes = ["A box spans the quartiles, with a bar at the median. Its whiskers reach the extremes."]
    x_label = measure.label
    if series.nunique() > _MOST_PANELS:
        values = values / values.groupby(series).transform("median").replace(0, np.nan)
        series = pd.Series(counted_units(cases.graphs), series.index)
        x_label += ", relative to the median"
        notes.append("Each value is divided by the entry's median on the same file or series.")
    if cases.timed_out.any(axis=None):
        notes.append("A timeout is drawn at its time limit.")
    if (missing := int(cases.values.isna().sum(axis=None).sum())) > 0:
        notes.append(f"Runs without a value are left out: {missing:,}.")
    styles = _styles(results, cases)
    panels = [
        _panel(title, values[series == title][list(styles)]) for title in sorted(set(series), key=by_number)
    ]
    notes += caveats(runs, results.provenance) if cases.is_time else []
    aspect = max(0.5, _ROW_HEIGHT * len(styles))
    return Chart(printable(x_label), "", panels, styles, [*map(printable, notes)], aspect, has_legend=False)


def _styles(results: Results, cases: Cases) -> dict[str, Mapping[str, Any]]:
    """Each entry has its strategy's colour. Its row names it, so it needs no dashes or marker of its own."""
    by_strategy = line_styles(results.runs.strategy.unique())
    plain = {"linestyle": "-", "linewidth": 1, "marker": "o", "markersize": 2.5, "markeredgewidth": 0.6}
    entries = cases.entries
    return {
        entry: style | plain
        for name, style in by_strategy.items()
        for entry in entries.index[entries.strategy == name]
    }


def _panel(title: str, values: pd.DataFrame) -> Panel:
    entries, lines = list(values.columns[::-1]), []  # the first entry is the top row
    for row, entry in enumerate(entries):
        if len(own := values[entry].dropna().to_numpy()):
            lines.append(_box(entry, own, row))
        if 0 < len(own) <= _MOST_POINTS:
            heights = row + np.linspace(-_JITTER, _JITTER, len(own))
            lines.append(
                ChartLine(
                    entry, own.tolist(), heights.tolist(), dict.fromkeys(range(len(own)), ""), joined=False
                )
            )
    drawn = [x for line in lines for x in line.x] or [1]
    x = around(drawn, max(drawn) >= _LOG_SPAN * min(drawn), 1.1)
    return Panel(
        printable(title), x, Scale(LINEAR, -0.6, len(entries) - 0.4, names=[*map(printable, entries)]), lines
    )


def _box(entry: str, values: np.ndarray, row: int) -> ChartLine:
    """Return a box with its whiskers and its median, as one stroke."""
    least, low, median, high, most = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    top, bottom = row + _BOX, row - _BOX
    left_half = [
        (least, row),
        (low, row),
        (low, top),
        (median, top),
        (median, bottom),
        (low, bottom),
        (low, top),
    ]
    right_half = [(high, top), (high, row), (most, row), (high, row), (high, bottom), (median, bottom)]
    x, y = zip(*left_half, *right_half, strict=True)
    return ChartLine(entry, x, y, {})
