"""The performance profile of Dolan and Moré. Every curve is relative to the best run of any strategy and start."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from ...generators.wording import counted, listed
from ..analysis.cases import Cases, cases_of, format_floor
from ..analysis.caveats import caveats
from ..analysis.labels import format_ratio
from ..analysis.profiles import profile_steps
from ..analysis.quantities import SECONDS, TIMES, Measure
from ..analysis.ranking import rank
from ..frames.results import Results
from ..text import printable
from .chart import Chart, ChartLine, Panel
from .scales import LINEAR, LOG, Scale
from .style import line_styles

_MARKERS_PER_LINE = 4
_MOST_IN_ONE_PANEL = 8  # with more curves than this, each start gets a panel
_MOST_IN_COLOUR = 5  # the leaders of the ranking; the other curves of a crowded profile are grey
_TALL = 1.2  # the aspect of panels that stand side by side, which separates their curves
_START_DASHES = ("-", (0, (4, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))
# A few very slow runs would squeeze all others against the left edge. So the axis ends where this share of the
# answers is in view, though not before the ratio _ALWAYS_SHOWN.
_SHARE_IN_VIEW, _ALWAYS_SHOWN = 0.9, 16


def profile_chart(results: Results, runs: pd.DataFrame, measure: Measure) -> Chart | None:
    """Chart `runs`, a subset of `results.runs`, or return None if none of them has the measure."""
    found = cases_of(runs, measure)
    if not (found.states == "ok").any(axis=None):
        return None
    steps = profile_steps(found)
    end, notes = _axis_end(steps.ratio), []
    if (steps.ratio > end).any():
        notes.append(f"The curves continue past the right edge, up to {format_ratio(steps.ratio.max())}.")
    styles = line_styles(results.runs.strategy.unique())
    order = {name: place for place, name in enumerate(styles)}
    curves = found.entries.reset_index()
    curves = curves.assign(place=curves.strategy.map(order)).sort_values(["place", "start"])
    starts, graphs = sorted(set(curves.start)), counted(len(found.graphs), "graph")
    if len(starts) > 1 and curves.strategy.is_unique:  # as with --best-start, where the start adds no curve
        styles = {curve.entry: styles[curve.strategy] for curve in curves.itertuples()}
        panels = [_panel(graphs, {name: name for name in styles}, steps, end, found)]
    elif len(starts) == 1 or len(curves) > _MOST_IN_ONE_PANEL or len(starts) > len(_START_DASHES):
        panels = [
            _panel(
                f"{start} start" if len(starts) > 1 else f"{start} start: {graphs}",
                dict(zip(own.strategy, own.entry, strict=True)),
                steps,
                end,
                found,
            )
            for start, own in curves.groupby("start")
        ]
        if len(panels) > 1:
            notes.insert(
                0, f"All panels show the same {graphs}, relative to the best of all strategies and starts."
            )
    else:
        dashes = dict(zip(starts, cycle(_START_DASHES)))
        styles = {
            curve.entry: styles[curve.strategy] | {"linestyle": dashes[curve.start]}
            for curve in curves.itertuples()
        }
        panels = [_panel(graphs, {name: name for name in styles}, steps, end, found)]
    if found.is_time and (found.values < found.floor).any(axis=None):
        notes.append(f"A time under {format_floor(found.floor)} counts as {format_floor(found.floor)}.")
    if found.absent:
        notes.append(f"Left out, with no run at the largest size: {listed(found.absent, 8)}.")
    if found.unmeasured:
        notes.append(f"Left out, with no {found.measure.name}: {listed(found.unmeasured, 8)}.")
    notes = [" ".join(notes)] if notes else []
    if measure in TIMES:
        notes += caveats(runs, results.provenance)
    x_label = f"{'time' if measure is SECONDS else found.measure.label}, as a ratio to the best"
    if found.measure.larger_is_better:
        x_label = f"{found.measure.label}: factor short of the best"
    chart = Chart(
        printable(x_label), "share of graphs (%)", panels, _thinner(styles), [*map(printable, notes)]
    )
    if len(names := chart.names()) > _MOST_IN_COLOUR + 1:
        rows = rank(found).rows
        ranked = dict.fromkeys(rows.index if set(names) <= set(rows.index) else rows.strategy)
        chart = replace(chart, leaders=list(ranked)[:_MOST_IN_COLOUR])
    return replace(chart, aspect=_TALL) if len(panels) in (2, 3) else chart


def _axis_end(ratios: pd.Series) -> float:
    if ratios.empty:
        return 2.0
    whole = max(2, 1.3 * ratios.max())
    cut = max(_ALWAYS_SHOWN, ratios.quantile(_SHARE_IN_VIEW, "higher") * 1.3)
    return float(whole if whole <= 2 * cut else cut)


def _thinner(styles: Mapping[str, Mapping[str, Any]]) -> dict[str, Mapping[str, Any]]:
    """A profile's curves run close together, so its lines and markers are thinner."""
    return {
        name: {
            **style,
            **{key: 0.8 * style[key] for key in ("linewidth", "markersize")},
            "markeredgewidth": 0.8,
        }
        for name, style in styles.items()
    }


def _panel(title: str, curves: Mapping[str, str], steps: pd.DataFrame, end: float, found: Cases) -> Panel:
    """`curves` maps each line's name in the legend to its entry. An entry with no answer stays at 0%."""
    x, y = Scale(LOG, 1, end), Scale(LINEAR, 0, 103)
    if found.is_time and ((found.values <= found.floor) | found.values.isna()).all(axis=None):
        message = f"Every time is under {format_floor(found.floor)}.\nSweep larger ones for a profile."
        return Panel(printable(title), x, y, [], message=message)
    lines = [
        _line(name, steps[steps.strategy == entry], end, stagger=(number + 0.5) / len(curves))
        for number, (name, entry) in enumerate(curves.items())
    ]
    return Panel(printable(title), x, y, lines)


def _line(name: str, steps: pd.DataFrame, end: float, stagger: float) -> ChartLine:
    """Return a step line from 1 to `end`. `stagger` shifts its markers away from those of the other lines."""
    marked = end ** ((np.arange(_MARKERS_PER_LINE) + stagger) / _MARKERS_PER_LINE)
    ratios, shares = steps.ratio.to_numpy(), np.r_[0, 100 * steps.share.to_numpy()]
    places = np.unique(np.r_[1, ratios[ratios < end], marked, end])
    # A step needs two points at each x: one with the share just before that x, and one with the share at it.
    x = np.repeat(places, 2)
    y = np.column_stack([shares[np.searchsorted(ratios, places, side)] for side in ("left", "right")]).ravel()
    corners = (2 * np.searchsorted(places, marked) + 1).tolist()
    tooltips = {at: f"within {format_ratio(x[at])} of the best on {y[at]:.0f}% of graphs" for at in corners}
    return ChartLine(name, x.tolist(), y.tolist(), tooltips)
