"""`figure`: one figure for a paper, with the measure, the axis and the runs that the user chooses."""

import os
from collections.abc import Iterable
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
from ..frames.columns import FILE
from ..frames.results import Results, load
from . import encode
from .chart import Chart
from .drawing import COLUMN_WIDTH, draw
from .layout import unless_set
from .measure_chart import measure_chart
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
) -> Figure:
    """Draw a measure against a size or a parameter, with a panel for each series, or its performance profile.

    `y` is phases (the default), phases_per_sqrt_v, seconds (the default of a `profile`), scans_per_edge,
    edge_scans, memory, size, matched_share, full, start_quality or a metric. `x` is sqrt_v (the default), vertices,
    edges (the default for files) or a parameter; runs that differ only in that parameter then share a line.
    `stat` combines the seeds: "median", or "mean", which is the default for full. `vertices` keeps one size,
    and `width` is in inches. The figure follows your rcParams.
    """
    if width is not None and not (isinstance(width, Real) and _NARROWEST <= width <= _WIDEST):
        raise InputError(f"the width must be from {_NARROWEST} to {_WIDEST} inches, not {width!r}")
    if not isinstance(results, Results | str | os.PathLike):
        raise InputError(f"expected Results or a results folder, not {type(results).__name__}")
    if not isinstance(results, Results):
        results = load(results)
    if profile and (x is not None or stat is not None):
        raise InputError(
            "x and stat do not apply to a profile, whose axis is the ratio to the best on each graph"
        )
    if stat is not None and stat not in STATS:
        raise unknown_name("stat", stat, STATS)
    results = labelled(results)
    runs = select(results.runs, strategies, families, vertices, starts, shuffles)
    chart = _profile(results, runs, y) if profile else _measure_against_axis(results, runs, y, x, stat)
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


def _profile(results: Results, runs: pd.DataFrame, y: str | None) -> Chart:
    measure = measure_named(results.runs, "seconds" if y is None else y)
    chart = profile_chart(results, runs, measure)
    if chart is None:
        raise InputError(f"none of the chosen runs has {measure.name}{_advice(runs, measure)}")
    if not chart.names():
        raise InputError(
            f"every chosen time is under {format_floor(time_floor(runs))}, which is too short to "
            "compare; sweep larger graphs, or draw the profile of edge_scans"
        )
    return chart


def _measure_against_axis(
    results: Results, runs: pd.DataFrame, y: str | None, x: str | None, stat: str | None
) -> Chart:
    if x is None:
        x = "edges" if (runs.generator == FILE).all() else "sqrt_v"
    measure, axis = (
        measure_named(results.runs, "phases" if y is None else y),
        quantity_named(results.runs, x, "axis"),
    )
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
