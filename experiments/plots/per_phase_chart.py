"""Chart how a run proceeds, phase by phase, with a panel for one graph of each series."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...generators.wording import listed
from ..analysis.caveats import caveats
from ..analysis.labels import format_number, series_label
from ..analysis.medians import SERIES_KEY
from ..analysis.statuses import WRONG, certified_maxima
from ..frames.results import Results
from ..text import by_number
from .chart import Chart, ChartLine, Panel
from .placement import few_series
from .scales import LINEAR, LOG, Scale, around
from .style import line_styles

# The axes of a chart of convergence, each with its label.
CONVERGENCE_AXES = {"phase": "phase", "edge_scans": "edge scans", "seconds": "time (seconds)"}

_MARKERS_PER_LINE = 10
_MANY_PHASES = 30  # with more phases than this, the x axis is logarithmic
_LOG_SPAN = 30  # so is an axis on which the lines end this many times apart


def per_phase_chart(results: Results, column: str, label: str) -> Chart | None:
    """Chart a column of the phases frame against the phase number, on one graph of each series."""
    phases = results.phases[["run", "phase", column]]
    phases = phases[(phases[column] > 0).fillna(False)]
    numbers, values = phases.phase.to_numpy(int), phases[column].to_numpy(int)
    traces = phases.groupby("run").indices

    def line(run: Any) -> ChartLine:
        x, y = numbers[traces[run.run]].tolist(), values[traces[run.run]].tolist()
        tooltips = {at: f"{label} {y[at]:,} in phase {x[at]:,}" for at in _marked_phases(len(x))}
        return ChartLine(run.strategy, x, y, tooltips, list(tooltips) if run.status in WRONG else [])

    traced = results.runs[results.runs.run.isin(traces)]
    traced, notes = few_series(traced, traced)
    styles, panels = line_styles(results.runs.strategy.unique()), []
    for title, lines in _lines_by_graph(traced, list(styles), line):
        last, top = max(each.x[-1] for each in lines), max(max(each.y) for each in lines)
        x_scale = (
            Scale(LOG, 0.8, 1.2 * last) if last > _MANY_PHASES else Scale(LINEAR, 0.5, last + 0.5, whole=True)
        )
        panels.append(Panel(title, x_scale, Scale(LOG, 0.7, max(3, 1.6 * top)), lines))
    return Chart("phase", label, panels, styles, notes) if panels else None


def convergence_chart(results: Results, runs: pd.DataFrame, column: str) -> Chart | None:
    """Chart the pairs that are still missing against a column of CONVERGENCE_AXES, on one graph of each series."""
    every = results.runs
    runs = runs.assign(maximum=certified_maxima(every)).dropna(subset="maximum")
    points = results.convergence.dropna(subset=column)
    places, sizes = points[column].to_numpy(float), points["size"].to_numpy(int)
    traces, label = points.groupby("run").indices, CONVERGENCE_AXES[column]

    def line(run: Any) -> ChartLine:
        x, y = places[traces[run.run]].tolist(), (run.maximum - sizes[traces[run.run]]).tolist()
        marked = np.linspace(0, len(x) - 1, _MARKERS_PER_LINE // 2).round().astype(int).tolist()
        tooltips = {at: f"{y[at]:,} pairs missing at {label} {format_number(x[at])}" for at in marked}
        return ChartLine(run.strategy, x, y, tooltips, [len(x) - 1] if run.status in WRONG else [])

    traced = runs[runs.run.isin(traces)]
    traced, notes = few_series(traced, traced)
    styles, panels = line_styles(every.strategy.unique()), []
    for title, lines in _lines_by_graph(traced, list(styles), line):
        ends = [each.x[-1] for each in lines]
        if max(ends) > _LOG_SPAN * min(ends) > 0:
            x_scale = around([x for each in lines for x in each.x if x or column == "phase"], True, 1.2)
        else:
            x_scale = around([0, *ends], False, 1, from_zero=True)
        panels.append(Panel(title, x_scale, around([0, *(each.y[0] for each in lines)], True, 1.6), lines))
    if (stopped := runs.strategy[runs.status.isin(["timeout", "error"])]).size:
        notes.append(f"A run that timed out or crashed has no line: {listed(sorted(set(stopped)))}.")
    if column == "seconds":
        if unknown := set(
            traced.strategy[traced.run.isin(results.convergence.run[results.convergence.seconds.isna()])]
        ):
            notes.append(f"Only the first and the last time are known for {listed(sorted(unknown))}.")
        notes += caveats(traced, results.provenance)
    return Chart(label, "pairs still missing", panels, styles, notes) if panels else None


def _lines_by_graph(
    runs: pd.DataFrame, order: list[str], line: Callable[[Any], ChartLine]
) -> Iterator[tuple[str, list[ChartLine]]]:
    """Yield the title of one graph of each series, with the line of each strategy that ran on it."""
    graphs = _one_graph_per_series(runs).groupby(SERIES_KEY) if len(runs) else ()
    titled = {
        f"{series_label(*key)}; V\u00a0=\u00a0{graph.vertices.iloc[0]:,}": graph for key, graph in graphs
    }
    for title in sorted(titled, key=by_number):
        own = {run.strategy: run for run in titled[title].itertuples()}
        yield title, [line(own[name]) for name in order if name in own]


def _one_graph_per_series(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep one graph of each series: the largest of those on which the most strategies recorded their phases."""
    graph = runs.groupby([*SERIES_KEY, "target", "seed"], dropna=False).ngroup()
    ranked = runs.assign(graph=graph, traces=graph.map(graph.value_counts()))
    ranked = ranked.sort_values(["traces", "vertices", "graph"], ascending=[False, False, True])
    return runs[graph.isin(ranked.drop_duplicates(SERIES_KEY).graph)]


@functools.cache
def _marked_phases(n_phases: int) -> list[int]:
    """Return the indices of the phases that get a marker, evenly spaced on a logarithmic axis."""
    if n_phases <= _MARKERS_PER_LINE:
        return list(range(n_phases))
    return sorted({round(phase) - 1 for phase in np.geomspace(1, n_phases, _MARKERS_PER_LINE)})
