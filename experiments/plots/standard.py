"""The standard plots of a results folder: each measure, the per-phase plots and the performance profile."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ..analysis.caveats import caveats
from ..analysis.effects import effects_of
from ..analysis.grids import grid_of
from ..analysis.labels import labelled
from ..analysis.medians import SERIES_KEY, at_one_size
from ..analysis.quantities import (
    EDGE_SCANS,
    EDGES,
    FAMILY,
    MEMORY,
    METRIC,
    PHASES,
    PHASES_PER_SQRT_V,
    SCANS,
    SECONDS,
    SQRT_V,
    START,
    START_QUALITY,
    START_SIZE,
    JsonField,
    is_parameter,
    json_fields,
)
from ..frames.columns import FILE
from ..frames.results import Results
from ..text import file_stem
from .chart import BOUND, Chart
from .effects_chart import effects_chart
from .measure_chart import measure_chart
from .per_phase_chart import convergence_chart, per_phase_chart
from .placement import Axis, few_series, lines_without, series_without
from .profile_chart import profile_chart


class Picture(NamedTuple):
    name: str  # the stem of its file
    title: str
    caption: str
    chart: Chart


_SPREAD_CAPTION = "Lines join the medians over seeds, and bands span the minimum to the maximum."
_SHADE_CAPTION = "A strategy that obeys the sharp bound cannot enter the shaded region."
# For each measure: the stem of its file, its title and its caption.
_MEASURES: dict[Axis, tuple[str, str, str]] = {
    PHASES: ("phases", "Phases", "The rounds of search that enlarged the matching."),
    PHASES_PER_SQRT_V: (
        "phases-per-sqrt-v",
        "Phases / √V",
        "A horizontal line means growth as √V, and its height is the constant factor. The sharp bound tends to √2.",
    ),
    SECONDS: ("seconds", "Seconds", "Compiling, generating and verifying are not counted."),
    SCANS: ("edge-scans", "Edge scans", "The adjacency entries read, for each edge of the graph."),
    MEMORY: ("memory", "Memory", "The peak memory of a run, not counting the graph."),
}
_OF_A_START: dict[Axis, tuple[str, str, str]] = {
    START_QUALITY: ("start-quality", "Quality of the start", "The start's size over the maximum.")
}
# For the stem of each per-phase plot: its column, its axis label, its title and the start of its caption.
_TRACES = {
    "path-length": ("path_length", "path length (edges)", "Path length", "The longest augmenting path of"),
    "augmentations": ("augmentations", "augmentations", "Augmentations", "The paths flipped in"),
}
_EFFECTS_CAPTION = (
    "Each row changes one parameter from its default. A ratio is a mean over all other settings."
)
_PROFILE_CAPTION = (
    "The share of the ranking's cases on which a strategy is within a factor of the best. A timeout, a skipped run "
    "or a wrong answer keeps a curve below 100%."
)


def standard_pictures(results: Results) -> list[Picture]:
    """Return the plots for which there is data. The most informative comes first, and heads the report."""
    results = labelled(results)
    runs = results.runs
    if runs.empty:
        return []
    of_effects = list(_effect_pictures(results))
    if of_effects and grid_of(runs).is_crowded:
        return of_effects
    families = runs[runs.generator != FILE]  # files are unrelated, so they have no growth to show against √V
    found = json_fields(runs)
    measures = _MEASURES | {
        key: (f"metric-{file_stem(key.key)}", key.key, "A metric that the strategy reports.")
        for key in found
        if key.source == METRIC
    }
    swept = {key: own for key in found if is_parameter(key) and len(own := _runs_that_vary(runs, key))}
    by_parameter = [
        picture
        for key, own in swept.items()
        for picture in _measure_pictures(
            results, _at_one_size(own, key), (_OF_A_START if key.source == START else {}) | measures, key
        )
    ]
    # If only parameters vary, the plots against √V would have one point in each panel, so they are left out.
    sizes = runs.groupby(SERIES_KEY).target.nunique()
    covered = len({run for own in swept.values() for run in own.index}) == len(runs)
    by_size = (
        [] if covered and sizes.max() == 1 else list(_measure_pictures(results, families, measures, SQRT_V))
    )
    pictures = by_size + by_parameter if sizes.max() > 2 else by_parameter + by_size

    if len(results.convergence) and (chart := convergence_chart(results, runs, "edge_scans")):
        caption = "The pairs that a run has yet to find, on one graph of each series."
        pictures.append(Picture("convergence", "Convergence", caption, chart))
    for name, (column, label, title, what) in _TRACES.items():
        if chart := per_phase_chart(results, column, label):
            caption = f"{what} each phase, on one graph of each series."
            pictures.append(Picture(name, f"{title}, phase by phase", caption, chart))
    if len(runs[["strategy", "start"]].drop_duplicates()) > 1:
        overall = list(_profiles(results, has_files=len(families) < len(runs)))
    else:  # a profile needs something to compare
        overall = list(_measure_pictures(results, runs[runs.generator == FILE], measures, EDGES))
    return (overall + pictures if families.empty and not by_parameter else pictures + overall) + of_effects


def _effect_pictures(results: Results) -> Iterator[Picture]:
    """Yield the effects of the parameters. Only a start's parameters can change the start's size."""
    runs = results.runs
    of_starts = any(switch.owner.startswith("start") for switch in grid_of(runs).references)
    for y in (EDGE_SCANS, PHASES, SECONDS, *([START_SIZE] if of_starts else [])):
        if found := effects_of(runs, y, "kind"):
            chart = effects_chart(found, caveats(runs, results.provenance))
            yield Picture(f"effects-{y.name.replace('_', '-')}", found[0].title, _EFFECTS_CAPTION, chart)


def _profiles(results: Results, has_files: bool) -> Iterator[Picture]:
    """Yield the profile of seconds. Files appear in no plot against size, so they also get those of the counts."""
    for y in (SECONDS, EDGE_SCANS, PHASES, MEMORY) if has_files else (SECONDS,):
        if chart := profile_chart(results, results.runs, y):
            name = "profile" if y is SECONDS else f"profile-{y.name.replace('_', '-')}"
            yield Picture(name, f"Performance profile of {y.name.replace('_', ' ')}", _PROFILE_CAPTION, chart)


def _measure_pictures(
    results: Results,
    runs: pd.DataFrame,
    measures: dict[Axis, tuple[str, str, str]],
    x: Axis,
) -> Iterator[Picture]:
    notes: list[str] = []
    if x is not EDGES:  # against edges, all files share a panel
        runs, notes = few_series(runs, series_without(runs, x) if isinstance(x, JsonField) else runs)
    if runs.empty:
        return
    for y, (name, title, caption) in measures.items():
        if (x is SQRT_V or y is not PHASES_PER_SQRT_V) and (chart := measure_chart(results, runs, y, x)):
            stem = name if x is SQRT_V else f"{name}-by-{file_stem(x.name)}"
            words = [caption, _SPREAD_CAPTION]
            if BOUND in chart.signs():
                words.append(_SHADE_CAPTION)
            yield Picture(
                stem,
                f"{title} against {x.label}",
                " ".join(words),
                replace(chart, notes=[*chart.notes, *notes]),
            )


def _runs_that_vary(runs: pd.DataFrame, parameter: JsonField) -> pd.DataFrame:
    """Return the runs of the series in which some line has several values of the parameter."""
    cells = {text: repr(value) for text, value in parameter.cells(runs).items()}
    if len(set(cells.values())) < 2:
        return runs[:0]
    table = series_without(runs, parameter).assign(
        line=lines_without(runs, parameter), value=runs[parameter.source].map(cells)
    )
    table["values"] = table.groupby([*SERIES_KEY, "line"]).value.transform("nunique")
    return runs[table.groupby(SERIES_KEY)["values"].transform("max") > 1]


def _at_one_size(runs: pd.DataFrame, parameter: JsonField) -> pd.DataFrame:
    """Keep one size of each series: the largest at which half of the lines have a time."""
    merged = runs.assign(**series_without(runs, parameter)[["params", "start"]])
    if parameter.source in (FAMILY, START):
        merged["strategy"] = runs.strategy + runs[parameter.source]
    return runs[at_one_size(merged, runs.seconds, quorum=0.5)]
