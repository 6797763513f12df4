"""The chart of effects: a row for each change of a parameter, and a panel for each kind of graph."""

from collections.abc import Sequence

import numpy as np

from ..analysis.effects import Effects, reference_notes
from ..analysis.headlines import kind_title
from ..analysis.labels import format_interval, format_ratio
from .chart import NO_EFFECT, Chart, ChartLine, Guide, Panel
from .scales import LINEAR, Scale, around
from .style import EFFECT_STYLES, MEAN_EFFECT, ONE_UNIT

_UNITS_BELOW = 0.25  # in rows: the single families are drawn under their mean, so that they hide no interval
_ROW_HEIGHT = 0.07  # as a share of a panel's width


def effects_chart(found: Sequence[Effects], timing_notes: Sequence[str]) -> Chart:
    """Return the chart of these groups' effects. All panels have the same axes."""
    grid = found[0].grid
    labels = [grid.label(change) for change in reversed(grid.changes)]  # the first change is the top row
    frames = [frame for each in found for frame in (each.by_unit, each.rows[["low", "high"]])]
    ratios = np.concatenate([frame.to_numpy(float).ravel() for frame in frames])
    x = around([1, *ratios[~np.isnan(ratios)]], logarithmic=True, margin=1.3)
    y = Scale(LINEAR, -0.7, len(labels) - 0.5, names=labels)
    guide = Guide(NO_EFFECT, [1, 1], [y.low, y.high])
    panels = [Panel(_title(each), x, y, _lines(each, labels), [guide]) for each in found]
    notes = [*reference_notes(grid), *(timing_notes if found[0].cases.is_time else [])]
    aspect = max(0.6, _ROW_HEIGHT * len(labels))
    return Chart(f"ratio of {found[0].measure_name}", "", panels, EFFECT_STYLES, notes, aspect)


def _title(effects: Effects) -> str:
    return kind_title(effects.group, effects.cases).replace(" graphs", "")  # a panel has little room


def _lines(effects: Effects, labels: list[str]) -> list[ChartLine]:
    rows = effects.rows.assign(y=effects.rows.label.map(labels.index))
    tooltips = [
        ", ".join(filter(None, [row.label, format_ratio(row.ratio), format_interval(row)]))
        for row in rows.itertuples()
    ]
    means = ChartLine(
        MEAN_EFFECT,
        rows.ratio.tolist(),
        rows.y.tolist(),
        dict(enumerate(tooltips)),
        joined=False,
        x_spread=(rows.low.tolist(), rows.high.tolist()),
    )
    if len(effects.by_unit) == 1:
        return [means]
    points = [
        (ratio, rows.y[number] - _UNITS_BELOW, f"{unit}, {rows.label[number]}, {format_ratio(ratio)}")
        for number in rows.index
        for unit, ratio in effects.by_unit[number].dropna().items()
    ]
    x, y, names = zip(*points, strict=True)
    return [ChartLine(ONE_UNIT, x, y, dict(enumerate(names)), joined=False), means]
