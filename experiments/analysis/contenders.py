"""Rank strategies together with their starts, graph by graph. Profiles and the table `summary` both come from here.

A *contender* is one strategy from one start. All contenders on a graph are compared with the same best run,
so that a strategy started from Karp–Sipser is also compared with the strategies started from greedy.
"""

from collections.abc import Set
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...generators import InputError
from ..frames.causes import family_failed, skipped_after_timeout
from ..frames.columns import CALL_SECONDS, GRAPH
from ..text import by_number
from .growth import MIN_SECONDS
from .quantities import SECONDS, TIMES, Measure

_CALLS_IN_FLOOR = 4  # at the floor, the cost of the call is a quarter of the time


def time_floor(runs: pd.DataFrame) -> float:
    """Return the shortest time that is worth ranking: four times the cost of a call, if the sweep measured that."""
    call = runs.attrs.get(CALL_SECONDS)
    return float(f"{_CALLS_IN_FLOOR * call:.2g}") if call else MIN_SECONDS


def format_floor(seconds: float) -> str:
    return f"{1000 * seconds:g} ms"


def contender_label(strategy: str, start: str) -> str:
    return strategy if start == "empty" else f"{strategy} + {start}"


def contender_labels(runs: pd.DataFrame) -> pd.Series:
    """Return each run's contender. If all runs have one start, the strategy's label is enough."""
    if runs.start.nunique() < 2:
        return runs.strategy
    return pd.Series(map(contender_label, runs.strategy, runs.start), runs.index, dtype="str")


def ratio(numerator: pd.Series, denominator: pd.Series) -> pd.Series:
    """Divide two counts. Where either is 0, add 1 to both, so that the ratio is finite and keeps their order."""
    shift = ((numerator == 0) | (denominator == 0)).astype(float)
    return (numerator + shift) / (denominator + shift)


def geometric_mean(ratios: pd.Series) -> float:
    """Return the geometric mean of the ratios that are not missing."""
    return float(np.exp(np.log(ratios.astype(float)).mean()))


@dataclass(frozen=True, eq=False)
class Contest:
    """Every contender's result on every graph, by one measure."""

    measure: Measure
    # A row for each contender on each graph, with `contender`, `strategy`, `start`, `answered`, and `ranked`, which
    # is false if the graph is too fast to time. `ratio` is to the graph's best run, and is missing without an
    # answer. `at_limit` is the ratio that a timed-out run had reached when it was stopped.
    results: pd.DataFrame
    graphs: int  # the number of graphs that are ranked
    left_out: int  # the number of graphs whose best time is under the floor
    floor: float
    unmeasured: list[str]  # the strategies that are left out because they do not report the measure


def contest(runs: pd.DataFrame, measure: Measure, yardstick: Set[str] | None = None) -> Contest:
    """Compare all contenders on the same graphs. Only a certified maximum matching counts as an answer.

    Ratios are to the best run of the strategies in `yardstick`, by default of all. Any other can be below 1.
    """
    measure = measure.count or measure
    runs = runs.reset_index(drop=True)
    values = measure.values(runs).where(runs.status == "ok")
    if (values < 0).any():
        raise InputError(f"{measure.name} has negative values, so it has no ratios to rank by")
    unmeasured = set(runs.strategy[runs.status == "ok"]) - set(runs.strategy[values.notna()])
    attempted = runs.status != "skipped"
    if "detail" in runs:
        causes = runs.assign(detail=runs.detail.fillna("").astype(str))
        attempted = (attempted | skipped_after_timeout(causes)) & ~family_failed(causes)
    entries = runs[["strategy", "start"]].assign(
        contender=contender_labels(runs),
        graph=runs.groupby(GRAPH, dropna=False).ngroup(),
        value=values,
        limit=runs.timeout.where(runs.status == "timeout")
        if measure is SECONDS and "timeout" in runs
        else np.nan,
    )
    # A contender that declined every graph, as a peer declines a start, is dropped, and so is an untried graph.
    tried = entries[attempted & ~runs.strategy.isin(unmeasured)]
    contenders = tried[["contender", "strategy", "start"]].drop_duplicates()
    results = contenders.merge(tried[["graph"]].drop_duplicates(), how="cross").merge(
        tried[["contender", "graph", "value", "limit"]]
        .groupby(["contender", "graph"])
        .median()
        .reset_index(),
        how="left",
    )
    candidates = results.value if yardstick is None else results.value.where(results.strategy.isin(yardstick))
    best = candidates.groupby(results.graph).transform("max" if measure.larger_is_better else "min")
    floor = time_floor(runs) if measure in TIMES else 0
    results = results.assign(
        answered=results.value.notna(),
        ranked=~(best < floor),
        ratio=ratio(best, results.value) if measure.larger_is_better else ratio(results.value, best),
        at_limit=(results.limit / best).clip(lower=1),
    )
    n_ranked = results.graph[results.ranked].nunique()
    left_out = results.graph.nunique() - n_ranked
    return Contest(measure, results, n_ranked, left_out, floor, sorted(unmeasured, key=by_number))


def overview(found: Contest) -> pd.DataFrame:
    """Return a row for each contender, the lowest mean first.

    A timed-out run counts in `mean` and `worst` at its time limit, which makes them lower bounds: see `bounded`.
    Any other unanswered run has no ratio, and would flatter the mean by its absence. So the number of those,
    `uncounted`, decides the order before the mean does.
    """
    results = found.results
    bounded = results.ranked & results.at_limit.notna()
    grouped = results.assign(
        counted=results.ratio.fillna(results.at_limit).where(results.ranked),
        wins=results.ranked & (results.ratio <= 1),
        unanswered=~results.answered,
        bounded=bounded,
        uncounted=~results.answered & ~bounded,
    ).groupby(["strategy", "start"])
    table = grouped.agg(
        mean=("counted", geometric_mean),
        worst=("counted", "max"),
        wins=("wins", "sum"),
        unanswered=("unanswered", "sum"),
        bounded=("bounded", "any"),
        uncounted=("uncounted", "sum"),
    )
    return table.reset_index().sort_values(["uncounted", "mean"], kind="stable")
