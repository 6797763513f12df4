"""Compare the strategies on each series, at the largest size that enough of them answered."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..frames.causes import skipped_after_timeout
from ..frames.columns import FILE, GRAPH, SERIES
from .contenders import contender_labels, time_floor
from .labels import series_label
from .quantities import SCANS

# Runs that agree on these columns share a row of a table, or a panel of a plot.
SERIES_KEY = [*SERIES, "start"]
WRONG = ("suboptimal", "invalid")

# The statuses from best to worst. A group of runs is shown with the worst status among them.
_STATES = ("ok", "skipped", "timeout", "error", "suboptimal", "invalid")


def severities(runs: pd.DataFrame) -> pd.Series:
    """Rank each run's status, so that the worst of a group is its maximum. `states` turns ranks back into names."""
    rank = runs.status.map({state: rank for rank, state in enumerate(_STATES)}).astype(int)
    return rank.mask(skipped_after_timeout(runs), _STATES.index("timeout"))


def states(severity: pd.Series) -> pd.Series:
    return severity.map(dict(enumerate(_STATES)))


def at_one_size(runs: pd.DataFrame, values: pd.Series, quorum: float) -> pd.Series:
    """Mark the runs at one size of each series: the largest at which enough strategies have a value.

    Enough means the share `quorum` of the most strategies that have a value at any one size of the series.
    """
    series, target = runs.groupby(SERIES_KEY).ngroup(), runs.target.fillna(0).astype(int)
    answered = runs.strategy.where(values.notna()).groupby([series, target]).transform("nunique")
    most = answered.groupby(series).transform("max")
    enough = (answered >= quorum * most) & (answered >= most.clip(upper=2))  # a comparison needs two
    return target == target.where(enough).groupby(series).transform("max")


def standings(runs: pd.DataFrame, values: pd.Series, quorum: float = 1, stat: str = "median") -> pd.DataFrame:
    """Return a row for each strategy on each series.

    `value` is the `stat` over the `seeds`. `state` is the worst status among them, and `in_state` the number of
    seeds that have it. `missing` is the `stat` of the maximum sizes less that of the answers' sizes, or NaN if a
    maximum is not known. `faulty` is true if the strategy gave a wrong or short answer at any size.
    """
    per_run = runs[["strategy", "start", *GRAPH]].assign(
        value=values,
        vertices=runs.vertices.astype(float),
        size=runs["size"].astype(float),
        severity=severities(runs),
        faulty=runs.status.isin(WRONG),
        maximum=np.nan,
    )
    if per_run.faulty.any():
        per_run["faulty"] = per_run.groupby([*SERIES_KEY, "strategy"]).faulty.transform("any")
        certified = per_run.assign(size=per_run["size"].where(runs.status == "ok"))
        maximum = certified.groupby(GRAPH, dropna=False)["size"].transform("max")
        per_run["maximum"] = maximum.where(per_run["size"].notna())
    per_run = per_run[
        at_one_size(runs, values, quorum) & runs.strategy.isin(runs.strategy[values.notna()].unique())
    ]
    key = [*SERIES_KEY, "strategy"]
    worst = per_run.groupby(key).severity.transform("max")
    grouped = per_run.assign(in_state=per_run.severity == worst).groupby(key)
    table = grouped.agg(
        {"value": stat, "vertices": "median", "severity": "max", "faulty": "max", "in_state": "sum"}
    )
    table["seeds"] = grouped.size()
    is_known = grouped.maximum.count() == grouped["size"].count()
    table["missing"] = (grouped.maximum.agg(stat) - grouped["size"].agg(stat)).where(is_known)
    table = table.reset_index()
    table["graphs"] = [series_label(*key) for key in table[SERIES_KEY].itertuples(index=False)]
    table["vertices"] = table.groupby(SERIES_KEY).vertices.transform("median")
    table["state"] = states(table.severity)
    # A strategy that was skipped at all these sizes is kept if it answered at least half as many series as any other.
    series = runs[values.notna()].drop_duplicates([*SERIES_KEY, "strategy"]).strategy.value_counts()
    widely_run = series.index[2 * series >= series.max()]
    ran = table.strategy.isin([*table.strategy[table.state != "skipped"], *widely_run])
    return table[ran & (table.groupby(SERIES_KEY).value.transform("count") > 0)]


class Rankings(NamedTuple):
    scans: pd.DataFrame
    seconds: pd.DataFrame


def rankings(runs: pd.DataFrame, beside: Set[str] = frozenset()) -> Rankings:
    """Rank the strategies on each series. The strategies in `beside` get a ratio, but are never the best."""
    unranked = set(contender_labels(runs)[runs.strategy.isin(beside)])
    floor, runs = time_floor(runs), _pooled(runs)
    return Rankings(
        _ranking(runs, SCANS.values(runs), 0, unranked), _ranking(runs, runs.seconds, floor, unranked)
    )


def _pooled(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs as they are ranked. A file's shuffles are one series, and a start is part of a strategy."""
    is_family = runs.generator != FILE
    return runs.assign(
        strategy=contender_labels(runs),
        start="empty" if runs.start.nunique() > 1 else runs.start.where(is_family, "empty"),
        shuffle=runs.shuffle & is_family,
        shuffle_sides=runs.shuffle_sides.where(is_family, ""),
    )


def _ranking(runs: pd.DataFrame, values: pd.Series, floor: float, unranked: Set[str]) -> pd.DataFrame:
    """Return `standings` with each series' `best` value, each strategy's `ratio` to it, and whether it `wins`.

    Only a strategy that answered every seed, and was never wrong on the series, can be the best. Where the best
    time is under `floor`, the series is `too_fast`, and has no winner.
    """
    table = standings(runs, values, quorum=0.5)
    table["eligible"] = (table.state == "ok") & ~table.faulty & table.value.notna()
    can_win = table.eligible & ~table.strategy.isin(unranked)
    table["best"] = table.value.where(can_win).groupby(table.graphs).transform("min")
    table["ratio"] = (table.value / table.best).mask(table.value == table.best, 1)
    table["too_fast"] = table.best < floor
    table["wins"] = can_win & (table.ratio == 1) & ~table.too_fast
    return table
