"""The ranking that heads a report: some strategies ranked among themselves, and the others shown beside them.

A *case* is one problem of the ranking. Each permutation of a file is a case. Each series of a family is one case,
at one large size, so that a family does not count for more because it has more sizes or seeds.
"""

from collections.abc import Set
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..frames.causes import family_failed
from ..frames.columns import BOTH, COLUMNS, FILE, GRAPH, ROWS, SERIES
from .contenders import contender_labels, contest, geometric_mean, overview, ratio
from .labels import short_series_labels
from .quantities import EDGE_SCANS, SECONDS, Quantity
from .roles import formulations, own_strategies, references
from .standings import WRONG, at_one_size, severities, states

FAILED = ("error", *WRONG)

_MEDIANS = ["vertices", "seconds", "phases", "edge_scans", "start_scans", "start_seconds", "timeout"]


class Gap(NamedTuple):
    """Two contenders on one case. `slow` and `fast` are rows of `Leaderboard.results`."""

    slow: Any
    fast: Any
    ratio: float


@dataclass(frozen=True, eq=False)
class Leaderboard:
    measure: Quantity  # seconds, or edge scans if most cases are too fast to time
    members: Set[str]  # the strategies that are ranked; the others are shown beside them
    baseline: str | None  # ratios are to this strategy, or else to the best member on each case
    # A row for each contender on each case: the columns of `Contest.results`, the case's `name`, and the medians.
    results: pd.DataFrame
    # A row for each contender, the best first: the columns of `overview`, `is_member`, `failed` (the number of
    # cases with a crash or a wrong answer), and `scans` (the geometric mean of its ratios of edge scans).
    rows: pd.DataFrame
    cases: int  # the number of cases that are ranked
    left_out: int  # the number of cases whose best time is under the floor
    floor: float

    @property
    def cost(self) -> str:
        """The measure, as a sentence names it."""
        return "time" if self.measure is SECONDS else "edge scans"

    def best_starts(self) -> pd.DataFrame:
        """Return each strategy's best row."""
        return self.rows.drop_duplicates("strategy")

    def leaders(self) -> pd.DataFrame:
        """Return the best row of each member. If there is only one member, return a row for each of its starts."""
        rows = self.best_starts() if len(self.members) > 1 else self.rows
        return rows[rows.is_member]

    def answers(self) -> pd.DataFrame:
        """Return the members' results that have a certified answer, on the cases that are ranked."""
        results = self.results
        return results[results.answered & results.ranked & results.strategy.isin(self.members)]

    def worst_gap(self, contender: str, start: str | None = None) -> Gap | None:
        """Return the case on which a contender answered furthest behind another member, from `start` if given."""
        answers = self.answers()
        if start is not None:
            answers = answers[answers.start == start]
        own = answers[answers.contender == contender].set_index("graph")
        rivals = answers[answers.contender != contender].sort_values("value", kind="stable")
        rivals = rivals.drop_duplicates("graph").set_index("graph")
        ratios = ratio(own.value, rivals.value.reindex(own.index)).dropna()
        if ratios.empty:
            return None
        case = ratios.idxmax()
        return Gap(own.loc[case], rivals.loc[case], ratios[case])

    def permutation_costs(self) -> pd.DataFrame:
        """Return each contender's cost on permuted graphs over its cost on the originals, as a geometric mean.

        There is a column for each of "rows", "columns" and "both" that was run. A timeout counts at its limit.
        """
        same = ["contender", "generator", "params", "target"]
        results = self.results.dropna(subset="generator")
        originals = results[results.shuffle_sides == ""].groupby(same, dropna=False).value.median()
        permuted = results[results.shuffle_sides != ""].merge(originals.rename("original").reset_index())
        cost = permuted.value.fillna(permuted.limit)
        permuted = permuted.assign(cost=ratio(cost, permuted.original))
        permuted = permuted[np.maximum(cost, permuted.original) >= self.floor]
        costs = permuted.groupby(["contender", "shuffle_sides"]).cost.agg(geometric_mean).unstack()
        return costs[[sides for sides in (ROWS, COLUMNS, BOTH) if sides in costs]]


class Leaderboards(NamedTuple):
    main: Leaderboard | None  # None if there is nothing to compare
    formulations: Leaderboard | None  # the formulations among themselves; it may be the main one


def leaderboards(runs: pd.DataFrame, baseline: str | None = None) -> Leaderboards:
    """Choose who is ranked, from what the sweep was run for.

    A sweep of built-in strategies on families is about the formulations. A study of files, or of a user's own
    strategy, ranks all but `auto` and the peers. A sweep with a baseline ranks everything against that baseline.
    """
    runs = runs[~family_failed(runs)]
    tried = runs[runs.status != "skipped"]
    everyone, texts = set(tried.strategy.unique()), formulations(tried)
    if contender_labels(tried).nunique() < 2:
        return Leaderboards(None, None)
    among_texts = _leaderboard(runs, texts) if len(texts) > 1 else None
    if baseline in everyone:
        return Leaderboards(_leaderboard(runs, everyone, baseline), among_texts)
    algorithms = everyone - references(tried)
    is_about_texts = not own_strategies(tried) and (tried.generator != FILE).any()
    if among_texts and (is_about_texts or algorithms == texts):
        return Leaderboards(among_texts, among_texts)
    return Leaderboards(_leaderboard(runs, algorithms if len(algorithms) > 1 else everyone), among_texts)


def _leaderboard(runs: pd.DataFrame, members: Set[str], baseline: str | None = None) -> Leaderboard:
    cases = _cases(runs, members)
    yardstick = {baseline} if baseline else members
    by_time, by_scans = (contest(cases, measure, yardstick) for measure in (SECONDS, EDGE_SCANS))
    use_scans = by_time.left_out > by_time.graphs and members.isdisjoint(by_scans.unmeasured)
    found = by_scans if use_scans else by_time

    cases = cases.assign(contender=contender_labels(cases), graph=cases.groupby(GRAPH, dropna=False).ngroup())
    results = found.results.merge(cases.drop(columns=["strategy", "start"]), how="left")
    facts = results.assign(failed=results.status.isin(FAILED)).groupby(["contender", "strategy", "start"])
    rows = overview(found).merge(facts.failed.sum().reset_index())
    rows = rows.assign(
        is_member=rows.strategy.isin(members),
        scans=rows.contender.map(by_scans.results.groupby("contender").ratio.agg(geometric_mean)),
    )
    rows = rows.sort_values("failed", key=lambda failed: failed > 0, kind="stable")
    measure = EDGE_SCANS if use_scans else SECONDS
    return Leaderboard(measure, members, baseline, results, rows, found.graphs, found.left_out, found.floor)


def _cases(runs: pd.DataFrame, members: Set[str]) -> pd.DataFrame:
    """Return a row for each strategy and start on each case, with the medians and the worst status of its seeds.

    The size of a series is the largest that half of the members answered. A crash or a wrong answer at any other
    size counts too.
    """
    table = runs[["strategy", "start", *GRAPH]].assign(
        seed=runs.seed.where(runs.generator == FILE, 0),
        severity=severities(runs),
        **{name: runs[name].astype(float) for name in _MEDIANS},
    )
    failures = table.severity.where(runs.status.isin(FAILED), 0)
    series = [table[key] for key in ("strategy", "start", *SERIES, "seed")]
    table["severity"] = np.maximum(table.severity, failures.groupby(series).transform("max"))
    # A skipped run does not record its limit, so it takes that of its series.
    table["timeout"] = table.timeout.groupby(series).transform("max")
    all_starts = runs.assign(strategy=contender_labels(runs), start="empty")
    table = table[at_one_size(all_starts, runs.seconds.where(runs.strategy.isin(members)), quorum=0.5)]

    grouped = table.groupby(["strategy", "start", *GRAPH], dropna=False)
    cases = grouped[_MEDIANS].median().assign(status=states(grouped.severity.max())).reset_index()
    cases["name"] = short_series_labels(cases)
    cases.attrs = runs.attrs
    return cases
