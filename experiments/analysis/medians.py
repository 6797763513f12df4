"""The median of a measure for each strategy on each series, at one size. These are values, and not a ranking."""

import numpy as np
import pandas as pd

from ..frames.columns import GRAPH, SERIES
from .labels import series_label
from .statuses import WRONG, certified_maxima, severities, states

# Runs that agree on these columns share a row of a table, or a panel of a plot.
SERIES_KEY = [*SERIES, "start"]


def at_one_size(runs: pd.DataFrame, values: pd.Series, quorum: float) -> pd.Series:
    """Mark the runs at one size of each series: the largest at which enough strategies have a value.

    Enough means the share `quorum` of the most strategies that have a value at any one size of the series.
    """
    series, target = runs.groupby(SERIES_KEY).ngroup(), runs.target.fillna(0).astype(int)
    answered = runs.strategy.where(values.notna()).groupby([series, target]).transform("nunique")
    most = answered.groupby(series).transform("max")
    enough = (answered >= quorum * most) & (answered >= most.clip(upper=2))  # a comparison needs two
    return target == target.where(enough).groupby(series).transform("max")


def medians(runs: pd.DataFrame, values: pd.Series, stat: str = "median") -> pd.DataFrame:
    """Return a row for each strategy on each series.

    `value` is the `stat` over the `seeds`. `state` is the worst status among them, and `in_state` the number of
    seeds that have it. `missing` is the `stat` of the maximum sizes less that of the answers' sizes, or NaN if a
    maximum is not known.
    """
    per_run = runs[["strategy", "start", *GRAPH]].assign(
        value=values,
        vertices=runs.vertices.astype(float),
        size=runs["size"].astype(float),
        severity=severities(runs),
        maximum=np.nan,
    )
    if runs.status.isin(WRONG).any():
        per_run["maximum"] = certified_maxima(runs).astype(float).where(per_run["size"].notna())
    per_run = per_run[
        at_one_size(runs, values, quorum=1) & runs.strategy.isin(runs.strategy[values.notna()].unique())
    ]
    key = [*SERIES_KEY, "strategy"]
    worst = per_run.groupby(key).severity.transform("max")
    grouped = per_run.assign(in_state=per_run.severity == worst).groupby(key)
    table = grouped.agg({"value": stat, "vertices": "median", "severity": "max", "in_state": "sum"})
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
