"""Choose what the report shows first: which picture, which of its panels, and which lines of a crowded plot."""

from collections.abc import Sequence, Set
from dataclasses import replace

import pandas as pd

from ...variants.labels import bare_name
from ..analysis import roles
from ..analysis.leaderboard import Leaderboard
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


def featured_strategies(runs: pd.DataFrame, board: Leaderboard | None) -> list[str]:
    """Order the strategies for a crowded plot, which starts with the first few.

    The user's own, the baseline and the best formulation come first, then the ranking, then `auto` and the peers.
    """
    if board is None:
        return []
    ranked = list(board.best_starts().strategy)
    texts, references = roles.formulations(runs), roles.references(runs)
    first = {*roles.own_strategies(runs), board.baseline, *[name for name in ranked if name in texts][:1]}
    return sorted(
        ranked, key=lambda name: (name not in first, name not in board.members, name not in references)
    )


def shown_first(featured: Sequence[str], names: Sequence[str]) -> Sequence[str]:
    """Return the lines of a plot that are shown before the reader chooses."""
    if len(names) <= _CROWDED:
        return names
    return ([name for name in featured if name in names] or names)[:_FEW]
