"""Choose what the report shows first: which picture, which of its panels, and which lines of a crowded plot."""

from collections.abc import Sequence, Set
from dataclasses import replace

import pandas as pd

from ...variants.labels import bare_name
from ..analysis import roles
from ..analysis.ranking import Ranking
from ..plots.standard import Picture

_CROWDED, _FEW = 6, 5  # a plot with more than _CROWDED strategies starts with _FEW shown


def in_reading_order(pictures: Sequence[Picture], own: Set[str], series: Sequence[str]) -> list[Picture]:
    """Put first the earliest picture that shows one of the user's `own` strategies, which may count no phases.

    Its panels begin with those of `series`, the series that the headlines name.
    """
    if not pictures:
        return []
    names = {bare_name(label) for label in own}  # against a strategy's parameter, a line has a shorter label
    showing_own = (each for each in pictures if names.intersection(map(bare_name, each.chart.names())))
    first = next(showing_own, pictures[0])
    order = {label: place for place, label in enumerate(dict.fromkeys(series))}
    panels = sorted(first.chart.panels, key=lambda panel: order.get(panel.title, len(order)))
    return [
        first._replace(chart=replace(first.chart, panels=panels)),
        *(each for each in pictures if each is not first),
    ]


def featured_strategies(runs: pd.DataFrame, ranking: Ranking | None, baseline: str | None) -> list[str]:
    """Order the strategies for a crowded plot: the user's own, the baseline, the leaders, the formulations."""
    if ranking is None:
        return []
    own, texts = {*roles.own_strategies(runs), baseline}, roles.formulations(runs)
    leaders = set(ranking.rows.strategy[ranking.leaders[: _FEW - 2]])
    return sorted(
        ranking.best_starts().strategy,
        key=lambda name: (name not in own, name not in leaders, name not in texts),
    )


def shown_first(featured: Sequence[str], names: Sequence[str]) -> Sequence[str]:
    """Return the lines of a plot that are shown before the reader chooses."""
    if len(names) <= _CROWDED:
        return names
    return ([name for name in featured if name in names] or names)[:_FEW]
