"""Chart how a run proceeds, phase by phase, with a panel for one graph of each series."""

import functools

import numpy as np
import pandas as pd

from ..analysis.labels import series_label
from ..analysis.medians import SERIES_KEY
from ..analysis.statuses import WRONG
from ..frames.results import Results
from ..text import by_number
from .chart import Chart, ChartLine, Panel
from .placement import few_series
from .scales import LINEAR, LOG, Scale
from .style import line_styles

_MARKERS_PER_LINE = 10
_MANY_PHASES = 30  # with more phases than this, the x axis is logarithmic


def per_phase_chart(results: Results, column: str, label: str) -> Chart | None:
    """Chart a column of the phases frame against the phase number, on one graph of each series."""
    phases = results.phases[["run", "phase", column]]
    phases = phases[(phases[column] > 0).fillna(False)]
    traced = results.runs[results.runs.run.isin(phases.run.unique())]
    traced, notes = few_series(traced, traced)
    if traced.empty:
        return None
    graphs = _one_graph_per_series(traced)
    phases = phases[phases.run.isin(graphs.run)]
    numbers, values = phases.phase.to_numpy(int), phases[column].to_numpy(int)
    traces = phases.groupby("run").indices
    styles = line_styles(results.runs.strategy.unique())
    panels = []
    for key, graph in graphs.groupby(SERIES_KEY):
        own = {run.strategy: run for run in graph.itertuples()}
        lines = []
        for run in (own[name] for name in styles if name in own):
            x, y = numbers[traces[run.run]].tolist(), values[traces[run.run]].tolist()
            tooltips = {at: f"{label} {y[at]:,} in phase {x[at]:,}" for at in _marked_phases(len(x))}
            lines.append(
                ChartLine(run.strategy, x, y, tooltips, list(tooltips) if run.status in WRONG else [])
            )
        last, top = max(line.x[-1] for line in lines), max(max(line.y) for line in lines)
        x_scale = (
            Scale(LOG, 0.8, 1.2 * last) if last > _MANY_PHASES else Scale(LINEAR, 0.5, last + 0.5, whole=True)
        )
        title = f"{series_label(*key)}; V\u00a0=\u00a0{graph.vertices.iloc[0]:,}"
        panels.append(Panel(title, x_scale, Scale(LOG, 0.7, max(3, 1.6 * top)), lines))
    return Chart("phase", label, sorted(panels, key=lambda panel: by_number(panel.title)), styles, notes)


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
