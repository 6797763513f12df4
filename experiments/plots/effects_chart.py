"""The chart of effects: a row for each change of a parameter, and a panel for each kind of graph."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..analysis.effects import Effects, reference_notes
from ..analysis.headlines import kind_title
from ..analysis.labels import format_interval, format_ratio
from .chart import NO_EFFECT, Chart, ChartLine, Guide, Panel
from .scales import LINEAR, Scale, around
from .style import EFFECT_STYLES, MEAN_EFFECT, ONE_UNIT

_MOST_ROWS = 12
_UNITS_BELOW = 0.25  # in rows: the single families are drawn under their mean, so that they hide no interval


def effects_chart(found: Sequence[Effects], timing_notes: Sequence[str]) -> Chart:
    """Return the chart of these groups' effects. All panels have the same axes."""
    rows = pd.concat([each.rows for each in found])
    strength = np.log(rows.ratio).abs().groupby(level=0).max()
    shown = sorted(strength.nlargest(_MOST_ROWS).index, reverse=True)  # the first change is the top row
    grid = found[0].grid
    labels = [grid.label(grid.changes[number]) for number in shown]
    lines = [_lines(each, shown) for each in found]

    ratios = [value for own in lines for line in own for value in line.x]
    x = around([1, *ratios, rows.low[shown].min(), rows.high[shown].max()], logarithmic=True, margin=1.3)
    y = Scale(LINEAR, -0.7, len(labels) - 0.5, names=labels)
    guide = Guide(NO_EFFECT, [1, 1], [y.low, y.high])
    panels = [Panel(_title(each), x, y, own, [guide]) for each, own in zip(found, lines, strict=True)]
    notes = [*reference_notes(grid), *(timing_notes if found[0].cases.is_time else [])]
    if len(shown) < len(strength):
        notes.append(f"The {len(shown)} strongest of {len(strength)} changes are shown.")
    return Chart(f"ratio of {found[0].measure_name}", "", panels, EFFECT_STYLES, notes)


def _title(effects: Effects) -> str:
    return kind_title(effects.group, effects.cases).replace(" graphs", "")  # a panel has little room


def _lines(effects: Effects, shown: list[int]) -> list[ChartLine]:
    """Return the means of the changes whose numbers are `shown`, and before them the single families or files."""
    rows = effects.rows[effects.rows.index.isin(shown)]
    if rows.empty:
        return []
    rows = rows.assign(y=rows.index.map(shown.index))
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
