"""`figure`: one figure for a paper, with the measure, the axis and the runs that the user chooses."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from ...generators.errors import InputError, unknown_name
from ...generators.files.atomic import atomic_write
from ..analysis.cases import format_floor, time_floor
from ..analysis.labels import labelled, select
from ..analysis.quantities import (
    FULL,
    MATCHED_SHARE,
    MEMORY,
    OF_THE_START,
    STATS,
    Measure,
    measure_named,
    quantity_named,
)
from ..analysis.ranking import from_best_starts
from ..analysis.renaming import renamer
from ..frames.columns import FILE
from ..frames.results import Results, load
from . import encode
from .chart import Chart
from .distribution_chart import distribution_chart
from .drawing import COLUMN_WIDTH, draw
from .layout import unless_set
from .measure_chart import measure_chart
from .per_phase_chart import CONVERGENCE_AXES, convergence_chart
from .profile_chart import profile_chart
from .style import PLAIN_TEXT, SETTINGS

_NARROWEST, _WIDEST = 1.5, 50  # inches
_FALLBACK_FONT = "DejaVu Sans"  # comes with Matplotlib, and has √, ⌊ and the superscripts
_PRINT_DPI = 300


def figure(
    results: Results | str | os.PathLike[str],
    y: str | None = None,
    x: str | None = None,
    *,
    strategies: str | Iterable[str] | None = None,
    families: str | Iterable[str] | None = None,
    vertices: int | None = None,
    width: float | None = None,
    starts: str | Iterable[str] | None = None,
    shuffles: str | Iterable[str] | None = None,
    stat: str | None = None,
    profile: bool = False,
    distribution: bool = False,
    convergence: bool = False,
    best_start: bool = False,
    rename: Mapping[str, str] | None = None,
    notes: bool = True,
    on_note: Callable[[str], None] | None = None,
) -> Figure:
    """Draw the measure `y` against `x`, or its `profile`, its `distribution` over seeds, or the runs' `convergence`.

    `y` is a measure or a metric: phases by default, or seconds for a profile or a distribution. `x` is sqrt_v (the
    default), vertices, edges (the default for files), a parameter, a measure, a metric or a feature of the graph.
    For `convergence` it is phase, edge_scans or seconds. `stat` combines the seeds: "median", or "mean", which is the
    default for full. `vertices` keeps one size, and `best_start` each strategy's best start. `rename` maps names to
    those that the figure shows. With `notes=False`, the notes go to `on_note` and are not drawn. `width` is in
    inches. The figure follows your rcParams.
    """
    if width is not None and not (isinstance(width, Real) and _NARROWEST <= width <= _WIDEST):
        raise InputError(f"the width must be from {_NARROWEST} to {_WIDEST} inches, not {width!r}")
    if not isinstance(results, Results | str | os.PathLike):
        raise InputError(f"expected Results or a results folder, not {type(results).__name__}")
    if not isinstance(results, Results):
        results = load(results)
    if profile + distribution + convergence > 1:
        raise InputError("choose only one of profile, distribution and convergence")
    if (profile or distribution) and (x is not None or stat is not None):
        axis = "profile, whose axis is the ratio to the best on each graph" if profile else "distribution"
        raise InputError(f"x and stat do not apply to a {axis}")
    if convergence and (y is not None or stat is not None):
        raise InputError(
            "y and stat do not apply to convergence, which shows the missing pairs of single runs"
        )
    if stat is not None and stat not in STATS:
        raise unknown_name("stat", stat, STATS)
    results = labelled(results)
    runs = select(results.runs, strategies, families, vertices, starts, shuffles)
    measure = measure_named(
        results.runs, y or ("seconds" if profile or distribution or convergence else "phases")
    )
    if best_start:
        runs = from_best_starts(runs, measure)
    if convergence:
        chart = _convergence(results, runs, x)
    elif profile or distribution:
        chart = _of_the_cases(profile_chart if profile else distribution_chart, results, runs, measure)
    else:
        chart = _measure_against_axis(results, runs, measure, x, stat)
    chart = chart.renamed(renamer(rename or {}, results.runs, [chart.x_label, chart.y_label, *chart.styles]))
    if not notes:
        for note in chart.notes:
            (on_note or logging.getLogger("matchbench").info)(note)
        chart = replace(chart, notes=[])
    fonts: dict[Any, Any] = {"font.family": [*matplotlib.rcParams["font.family"], _FALLBACK_FONT]}
    with matplotlib.rc_context(unless_set(_settings(width)) | PLAIN_TEXT | fonts):
        return draw(chart, width)


def _settings(width: float | None) -> dict[str, Any]:
    """Return our defaults for the rcParams. A column of a paper gets smaller text and shorter ticks."""
    settings = {key: SETTINGS[key] for key in ("font.size", "axes.titlesize", "legend.frameon")}
    if width is not None and width < COLUMN_WIDTH:
        settings |= {f"{axis}tick.major.{key}": 2 for axis in "xy" for key in ("size", "pad")}
        if unless_set({"font.size": 8}):
            settings |= {"font.size": 8, "legend.fontsize": 7, "xtick.labelsize": 7, "ytick.labelsize": 7}
    return settings


def _convergence(results: Results, runs: pd.DataFrame, x: str | None) -> Chart:
    column = {None: "phase", "phases": "phase", "scans": "edge_scans"}.get(x, str(x))
    if column not in CONVERGENCE_AXES:
        raise unknown_name("axis of convergence", column, CONVERGENCE_AXES)
    if not runs.run.isin(results.convergence.run).any():
        raise InputError("none of the chosen runs has its convergence; repeat the sweep with --convergence")
    if (chart := convergence_chart(results, runs, column)) is None:
        raise InputError("choose a few files with --family, on which some strategy found a maximum matching")
    return chart


def _of_the_cases(
    make: Callable[[Results, pd.DataFrame, Measure], Chart | None],
    results: Results,
    runs: pd.DataFrame,
    measure: Measure,
) -> Chart:
    chart = make(results, runs, measure)
    if chart is None:
        raise InputError(f"none of the chosen runs has {measure.name}{_advice(runs, measure)}")
    if not chart.names():
        raise InputError(
            f"every chosen time is under {format_floor(time_floor(runs))}, which is too short to "
            "compare; sweep larger graphs, or draw the profile of edge_scans"
        )
    return chart


def _measure_against_axis(
    results: Results, runs: pd.DataFrame, measure: Measure, x: str | None, stat: str | None
) -> Chart:
    if x is None:
        x = "edges" if (runs.generator == FILE).all() else "sqrt_v"
    axis = quantity_named(results.runs, x, "axis")
    chart = measure_chart(results, runs, measure, axis, stat)
    if chart is None:
        raise InputError(
            f"none of the chosen runs has both {measure.name} and {axis.name}{_advice(runs, measure)}"
        )
    return chart


def _advice(runs: pd.DataFrame, measure: Measure) -> str:
    if measure is MEMORY:
        return "; sweep with --memory"
    if measure in (FULL, MATCHED_SHARE, *OF_THE_START) and runs.n_left.isna().all():
        return "; results from before format 3 do not record it, so sweep into a new folder"
    return ""


def save(drawn: Figure, path: Path, format: str) -> None:
    dpi = matplotlib.rcParams["savefig.dpi"]
    content = encode(drawn, format, _PRINT_DPI if dpi == "figure" else dpi)
    with atomic_write(path) as file:
        file.write(content)
