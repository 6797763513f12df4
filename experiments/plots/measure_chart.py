"""Chart a measure against a size, a parameter or another measure, with a line or points for each strategy."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ...generators.wording import listed
from ..analysis.caveats import caveats
from ..analysis.labels import format_number
from ..analysis.quantities import (
    EDGES,
    FAMILY,
    FULL,
    OF_THE_START,
    PHASES,
    PHASES_PER_SQRT_V,
    SECONDS,
    SIZES,
    START,
    STRATEGY,
    TIMES,
    JsonField,
    default_stat,
    is_parameter,
)
from ..analysis.statuses import WRONG
from ..frames.columns import FILE, GRAPH
from ..frames.results import Results
from ..text import by_number, printable
from .chart import FAILED, TIMED_OUT, Chart, ChartLine, Guide, Miss, Panel, PointLabel
from .guides import phase_guides
from .placement import Axis, labels_without, place_runs
from .scales import LINEAR, Scale, around
from .style import line_styles, start_styles
from .thresholds import with_threshold

Point = Any  # a row of `_points`

_FEWEST_CORRELATED = 5  # points
_LOG_SPAN = 30  # against a parameter, an axis is logarithmic once its values span this factor


def measure_chart(
    results: Results, runs: pd.DataFrame, y: Axis, x: Axis, stat: str | None = None
) -> Chart | None:
    """Chart `runs`, a subset of `results.runs`, or return None if there is nothing to show."""
    styles = line_styles(results.runs.strategy.unique())
    if y in OF_THE_START and not (isinstance(x, JsonField) and x.source == STRATEGY):
        starts = results.runs.start
        runs = _starts_as_lines(runs, y)
        if isinstance(x, JsonField) and x.source == START:
            starts, runs = (
                labels_without(starts, x.key),
                runs.assign(strategy=labels_without(runs.strategy, x.key)),
            )
        styles = start_styles(starts.unique())
    if y is FULL and is_parameter(x) and x.source == FAMILY and _sizes_share_a_panel(runs):
        runs = runs[runs.status == "ok"].drop_duplicates(GRAPH)
        names = runs.target.map(lambda size: f"V\u00a0≈\u00a0{size:,}").astype(str)
        runs = runs.assign(strategy=names, start="empty", target=pd.NA)
        styles = start_styles(names.unique(), key=lambda name: by_number(name.replace(",", "")))
    values = y.values(runs)
    answered, measured = (set(runs.strategy[column.notna()].unique()) for column in (runs.seconds, values))
    # Leave out a strategy that does not report this measure, but keep one that never answers, to show it failing.
    runs = runs[(runs.status != "skipped") & ~runs.strategy.isin(answered - measured)]
    if runs.empty or not (measured or y is SECONDS):
        return None
    placed, categories = place_runs(runs, x)
    if placed.x.isna().all():
        return None
    runs = runs.loc[placed.index]
    styles |= {name: style for name, style in line_styles(placed.line.unique()).items() if name not in styles}
    is_phases_by_size = y in (PHASES, PHASES_PER_SQRT_V) and x in SIZES
    one_path_per_phase = _one_path_per_phase(results, runs) if is_phases_by_size else set()

    order = {name: number for number, name in enumerate(styles)}
    points = sorted(
        _points(runs, placed, values, stat or default_stat(y)),
        key=lambda point: (point.panel, order[point.line], point.x),
    )
    titles = set(placed.panel[placed.x.notna()].unique())
    has_files = set(placed.panel[runs.generator == FILE].unique())
    notes = caveats(runs, results.provenance) if y in TIMES or x in TIMES else []
    by_panel = {
        title: list(own) for title, own in groupby(points, lambda point: point.panel) if title in titles
    }
    panels = []
    for title in sorted(by_panel, key=lambda title: by_number(title.replace(",", ""))):
        own = by_panel[title]
        panel = _panel(title, own, y, x, categories, one_path_per_phase, has_bound=title not in has_files)
        if y is FULL and is_parameter(x) and not categories:
            drawn = (point for point in own if point.seeds)
            seeds = [[point.seeds for point in line] for _, line in groupby(drawn, lambda point: point.line)]
            panel, thresholds = with_threshold(panel, seeds) if placed.x.notna().all() else (panel, [])
            notes += thresholds
        panels.append(panel)
        notes += _correlations(panel, with_title=len(by_panel) > 1)
    above = {line.name for panel in panels for line in panel.lines if max(line.y) > panel.y.high}
    if above:
        notes.append(
            f"Lines that are cut off at the top flip one path per phase: {listed(sorted(above), 6)}."
        )
    if placed.x.isna().any():
        owner = "start" if is_parameter(x) and x.source == START else "strategy"
        notes.append(f"A {owner} without the parameter {x.label} is drawn as a horizontal line.")
    return Chart(printable(x.label), printable(y.label), panels, styles, [*map(printable, notes)])


def _sizes_share_a_panel(runs: pd.DataFrame) -> bool:
    """Whether a graph is fully matched does not depend on the strategy, unless one answers wrongly."""
    return runs.target.nunique() > 1 and not runs.status.isin(WRONG).any()


def _correlations(panel: Panel, with_title: bool) -> list[str]:
    """Return a note with Spearman's ρ of each line of unrelated points, and Bonett and Wright's 95% interval."""
    found = []
    for line in panel.lines if panel.labels else ():
        if (n := len(line.x)) >= _FEWEST_CORRELATED and min(len(set(line.x)), len(set(line.y))) > 1:
            rho = pd.Series(line.x).rank().corr(pd.Series(line.y).rank())
            text = f"{line.name} {rho:z.2f}"
            if (
                abs(rho) < 1 - 1e-9
            ):  # the formula gives a perfect correlation no width, however few the points
                margin = 1.96 * math.sqrt((1 + rho**2 / 2) / (n - 3))
                text += " ({:z.2f} to {:z.2f})".format(
                    *np.tanh(np.arctanh(rho) + np.array([-margin, margin]))
                )
            found.append(text)
    where = f", {panel.title}" if with_title else ""
    return [f"Rank correlation (95% interval){where}: {listed(found, None)}."] if found else []


def _one_path_per_phase(results: Results, runs: pd.DataFrame) -> set[str]:
    """Return the strategies that flip a single path in each phase, and store no per-phase rows.

    They are left out of the y range of a panel, since their phase counts would flatten all other lines.
    """
    paths = runs["size"] - runs.start_size.fillna(0)
    with_several_paths = {*runs.strategy[runs.phases < paths].unique(), *results.phases.strategy.unique()}
    return set(runs.strategy[(runs.phases > 1) & (runs.phases >= paths)].unique()) - with_several_paths


def _starts_as_lines(runs: pd.DataFrame, y: Axis) -> pd.DataFrame:
    """Keep one run of each start on each graph, under the start's name, so that the starts share a panel.

    A run's status describes the strategy that followed the start, so the start is not marked with it.
    """
    runs = runs[y.values(runs).notna()].drop_duplicates([*GRAPH, "start"])
    if (runs.start != "empty").any():
        runs = runs[runs.start != "empty"]
    return runs.assign(strategy=runs.start, start="empty", status="ok")


def _points(runs: pd.DataFrame, placed: pd.DataFrame, values: pd.Series, stat: str) -> list[Point]:
    """Combine the seeds of each point: their median or mean, minimum and maximum, and whether any run failed."""
    grouped = placed.assign(
        y=values.where(np.isfinite(values)),
        vertices=runs.vertices.astype(float),
        limit=runs.timeout,
        short=runs.status.isin(WRONG),
        timed_out=runs.status == "timeout",
        failed=runs.status.isin(["error", "invalid"]),
    ).groupby(["panel", "line", "point", "label"])
    table = grouped.agg({"x": "median", "y": stat, "vertices": "median", "limit": "median"}).join(
        grouped[["short", "timed_out", "failed"]].any()
    )
    table = table.assign(least=grouped.y.min(), most=grouped.y.max(), seeds=grouped.y.count())
    return list(table.reset_index().itertuples())


def _panel(
    title: str,
    points: list[Point],
    y: Axis,
    x: Axis,
    categories: list[str],
    one_path_per_phase: set[str],
    has_bound: bool,
) -> Panel:
    """The sharp bound is drawn only if `has_bound`, since it says little about unrelated files."""
    places = [point.x for point in points if not math.isnan(point.x)]
    if categories:
        x_scale = Scale(LINEAR, -0.5, len(categories) - 0.5, names=[*map(printable, categories)])
    else:
        x_scale = around(places, x in SIZES or (not x.is_share and _needs_log_scale(places)), 1.2)
        x_scale = replace(x_scale, whole=False) if x.is_share else x_scale
    drawn = [point for point in points if point.seeds]
    lines = [_line(name, list(own), y, x, x_scale) for name, own in groupby(drawn, lambda point: point.line)]
    misses = [
        Miss(point.line, kind, max(places) if math.isnan(point.x) else point.x)
        for kind, column in ((TIMED_OUT, "timed_out"), (FAILED, "failed"))
        for point in points
        if getattr(point, column)
    ]
    in_range = [point for point in drawn if point.line not in one_path_per_phase] or drawn
    heights = [value for point in in_range for value in (point.least, point.most)]
    guides: list[Guide] = []
    if has_bound and y in (PHASES, PHASES_PER_SQRT_V) and (x in SIZES or is_parameter(x)):
        sizes = {
            point.x: point.vertices for point in points if point.vertices > 0 and not math.isnan(point.x)
        }
        guides = phase_guides(sizes, y, x, x_scale, max(heights, default=1))
    if y is FULL:
        y_scale = Scale(LINEAR, -0.04, 1.04)
    elif y.is_share:
        y_scale = replace(around(heights or [0, 1], False, 1), whole=False)
    elif y is PHASES_PER_SQRT_V:
        y_scale = Scale(LINEAR, 0, 1.1 * max([*heights, 1.5]))
    elif y is PHASES and x in SIZES:
        # The axis takes in the guides, and the first point of each line that leaves the panel at the top.
        heights += [end(guide.y) for guide in guides for end in (min, max)] + [min(line.y) for line in lines]
        y_scale = around(heights or [1], True, 1.3)
    else:
        heights += [max(guide.y) for guide in guides]
        heights = heights or [point.limit for point in points if point.limit > 0] or [1]
        y_scale = around(heights, x in SIZES or _needs_log_scale(heights), 1.4, from_zero=True)
    return Panel(title, x_scale, y_scale, lines, guides, misses, labels=_point_labels(drawn))


def _point_labels(points: list[Point]) -> list[PointLabel]:
    """Name each file or series once, at its highest point."""
    highest = {point.label: point for point in sorted(points, key=lambda point: point.y) if point.label}
    return [PointLabel(label, point.x, point.y) for label, point in highest.items()]


def _needs_log_scale(values: Sequence[float]) -> bool:
    positive = [value for value in values if value > 0]
    return bool(positive) and max(positive) >= _LOG_SPAN * min(positive)


def _line(name: str, points: list[Point], y: Axis, x: Axis, x_scale: Scale) -> ChartLine:
    tooltips = {number: _tooltip(point, y, x, x_scale) for number, point in enumerate(points)}
    short = [number for number, point in enumerate(points) if point.short]
    if math.isnan(points[0].x):  # the strategy lacks the parameter, so it gets a horizontal line
        middle = float(np.interp(0.5, x_scale.share(span := np.linspace(x_scale.low, x_scale.high)), span))
        places = [x_scale.low, middle, x_scale.high]
        return ChartLine(name, places, [points[0].y] * 3, {1: tooltips[0]}, [1] if short else [])
    spread = [point.least for point in points], [point.most for point in points]
    return ChartLine(
        name,
        [point.x for point in points],
        [point.y for point in points],
        tooltips,
        short,
        spread if spread[0] != spread[1] and y is not FULL else None,  # that range is always 0 to 1
        joined=not points[0].label and len(points) > 1,
    )


def _tooltip(point: Point, y: Axis, x: Axis, x_scale: Scale) -> str:
    """Return the text of a point's tooltip."""
    where = [point.label] if point.label else []
    if x not in SIZES and not math.isnan(point.x):
        where.append(f"{x.label} = {x_scale.names[int(point.x)] if x_scale.names else f'{point.x:g}'}")
    if x is EDGES:
        where.append(f"E = {point.x:,.0f}")
    text = f"{y.label} {format_number(point.y)} at {', '.join([*where, f'V = {point.vertices:,.0f}'])}"
    if point.least != point.most:
        text += f" ({format_number(point.least)} to {format_number(point.most)} over {point.seeds:,} seeds)"
    return text
