"""The one ranking: entries in the order of their mean ratios, with intervals and ties.

Every table, profile and sentence that compares entries takes its numbers from here. docs/studies.md has the rules.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...generators.errors import InputError, unknown_name
from ...variants.labels import make_label, split_label
from ..frames.columns import FILE, GRAPH
from ..frames.results import Results, runs_of
from .cases import Cases, cases_of, entry_label
from .caveats import warn_of_caveats
from .labels import format_number, with_file_labels
from .quantities import Measure, measure_named, quantity_named
from .ratios import case_weights, log_costs, ratios_to_best, versus

TIME_TIE = 1.1  # times that are closer than this are tied, since no interval covers a machine's own bias
BEST, TIED, UNCLEAR = "best", "tied", "not separated"
_FAR = 2  # an entry this many times from the first is not called tied, however wide its interval
_GROUPINGS = {"kind": "kind", "family": "unit", "file": "unit", "shuffle": "shuffle_sides"}
_COLUMNS = ["strategy", "start", "ratio", "low", "high", "tied"]


@dataclass(frozen=True, eq=False)
class Ranking:
    cases: Cases
    # A row for each entry, the best first. It has the columns that `ranking` returns, and these:
    #   to_first     the ratio to the first entry, whichever entry is the reference
    #   bound        "≥", "≤" or "≈" if the entry, the reference or both have timeouts, which count at their limit
    #   unanswered   the number of cases without a certified answer
    #   partial      true if the ratio leaves out some cases
    #   faulty       true if the entry crashed or gave a wrong answer
    rows: pd.DataFrame
    reference: str  # the entry that the ratios are to
    group: str = ""

    @cached_property
    def is_sound(self) -> pd.Series:
        """Mark the entries that can win: those that never crashed or were wrong, and have an answer to compare."""
        rows = self.rows
        return ~rows.faulty & (rows.unanswered < len(self.cases.graphs)) & rows.to_first.notna()

    @property
    def has_winner(self) -> bool:
        return bool(self.is_sound.iloc[0])

    @cached_property
    def verdicts(self) -> pd.Series:
        """Say of each entry whether it is BEST, TIED for first, UNCLEAR, or none of these ("").

        UNCLEAR is an entry that its interval does not separate from the first, though its ratio is far from 1. The
        first is BEST only if it answered every case, and every sound entry is clearly behind it.
        """
        rows, to_first, is_sound = self.rows, self.rows.to_first, self.is_sound
        is_near = (to_first < _FAR) & (to_first > 1 / _FAR)
        found = (
            pd.Series("", rows.index)
            .mask(is_sound & rows.tied, UNCLEAR)
            .mask(is_sound & rows.tied & is_near, TIED)
        )
        if found.iloc[0] == TIED and (found == TIED).sum() == 1:
            is_contested = rows.unanswered.iloc[0] or (is_sound & (rows.tied | (to_first < 1)))[1:].any()
            found.iloc[0] = "" if is_contested else BEST
        return found

    @property
    def leaders(self) -> list[str]:
        """The best entry, or those that are tied for first."""
        return list(self.rows.index[self.verdicts.isin([BEST, TIED])])

    @cached_property
    def wins(self) -> pd.DataFrame:
        """Count the families and files that each entry `wins` alone, and those on which it `ties` for first."""
        counts = pd.DataFrame(0, self.rows.index, ["wins", "ties"])
        for unit in rankings(self.cases, self.cases.graphs.unit):
            counts.loc[unit.leaders, "wins" if len(unit.leaders) == 1 else "ties"] += 1
        return counts

    def worst_cases(self) -> pd.DataFrame:
        """Return each entry's `worst` ratio to the best answer on one case, and the index of that `case`."""
        ratios = ratios_to_best(self.cases).dropna(axis=1, how="all")
        found = pd.DataFrame({"worst": ratios.max(), "case": ratios.idxmax().astype(object)})
        return found.reindex(self.rows.index)

    def best_starts(self) -> pd.DataFrame:
        """Return each strategy's best row."""
        return self.rows.drop_duplicates("strategy")


def ranking(
    results: Results | pd.DataFrame,
    measure: str = "seconds",
    *,
    by: str | None = None,
    baseline: str | None = None,
    best_start: bool = False,
) -> pd.DataFrame:
    """Return a row for each `strategy` and `start`, the best first, and with `by` for each `group` of graphs.

    `ratio` is the geometric mean over the first row's, or over the baseline's, and `low` and `high` bound its 95%
    interval. `tied` is true if the interval against the first row contains 1, or a ratio of times is under 1.1.
    `by` is "kind", "family", "file", "shuffle", or a measure or feature whose low and high halves are ranked apart.
    `best_start` keeps each strategy's best row. Warns if the times were measured under different conditions.
    """
    runs = runs_of(results)
    chosen = measure_named(runs, measure)
    found = rank_runs(runs, chosen, by, baseline, best_start)
    if not found:
        raise InputError(f"none of these runs has {chosen.name} and a maximum matching")
    if found[0].cases.is_time:
        warn_of_caveats(results)
    frames = [(each.best_starts() if best_start else each.rows).assign(group=each.group) for each in found]
    return pd.concat(frames, ignore_index=True)[["group", *_COLUMNS] if by is not None else _COLUMNS]


def rank_runs(
    runs: pd.DataFrame,
    measure: Measure,
    by: str | None = None,
    baseline: str | None = None,
    best_start: bool = False,
) -> list[Ranking]:
    """Return a ranking for each group of the runs' graphs. A group in which no entry has a value gets none.

    With `best_start`, a baseline that names a strategy means that strategy from its best start.
    """
    cases = cases_of(runs, measure)
    if cases.values.isna().all(axis=None):
        return []
    if best_start and baseline in set(cases.entries.strategy):
        rows = rank(cases).rows
        baseline = rows.index[rows.strategy == baseline][0]
    reference = None if baseline is None else entry_named(cases, baseline)
    return list(rankings(cases, groups_of(cases, runs, by), reference))


def from_best_starts(runs: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """Keep each strategy's runs from the start that ranks best."""
    best = {
        (row.strategy, row.start)
        for each in rank_runs(runs, measure)
        for row in each.best_starts().itertuples()
    }
    return runs[[entry in best for entry in zip(runs.strategy, runs.start, strict=True)]] if best else runs


def rankings(cases: Cases, groups: pd.Series, baseline: str | None = None) -> Iterator[Ranking]:
    """Rank each group of cases on its own. `groups` names the group of each case."""
    for name, own in cases.split(groups):
        if own.values.notna().any(axis=None):
            yield rank(own, baseline, name)


def rank(cases: Cases, baseline: str | None = None, group: str = "") -> Ranking:
    """Rank the entries on these cases, at least one of which must have a value."""
    costs, timed_out = log_costs(cases), cases.timed_out
    missing, faulty = costs.isna().sum(), cases.faulty.any()
    if baseline is not None and missing.get(baseline, len(costs)) == len(costs):
        raise InputError(
            f"the baseline {baseline} has no {cases.measure.name}" + (f" on {group}" if group else "")
        )
    # An entry that lacks cases could owe its mean to that, so the fewest missing cases come first.
    keys = {"is_blank": missing == len(costs), "faulty": faulty, "missing": missing}
    own_mean = costs.mul(case_weights(cases.graphs), axis=0).sum().round(12)
    first = pd.DataFrame(keys | {"mean": own_mean}).sort_values([*keys, "mean"], kind="stable").index[0]

    to_first = versus(cases, first)
    is_close = to_first.ratio.between(1 / TIME_TIE, TIME_TIE, "neither") if cases.is_time else False
    reference = baseline or first
    rows = cases.entries.join(to_first if reference == first else versus(cases, reference))
    own_limit = timed_out[costs[reference].notna()].any()
    reference_limit = costs.notna()[timed_out[reference]].any()
    rows = rows.assign(
        to_first=to_first.ratio,
        tied=((to_first.low <= 1) & (to_first.high >= 1)) | is_close,
        bound=np.select([own_limit & reference_limit, own_limit, reference_limit], ["≈", "≥", "≤"], ""),
        unanswered=missing + timed_out.sum(),
        partial=missing > 0,
        faulty=faulty,
    )
    rows.loc[reference, "bound"] = ""
    order = pd.DataFrame(keys | {"is_later": rows.index != first, "ratio": to_first.ratio})
    return Ranking(cases, rows.loc[order.sort_values([*order], kind="stable").index], reference, group)


def entry_named(cases: Cases, label: str) -> str:
    """Find an entry by its label. A strategy's label is enough if it has one start, or the empty one."""
    entries = cases.entries
    for name, entry in entries.iterrows():
        if label in (name, entry_label(entry.strategy, entry.start), f"{entry.strategy} + {entry.start}"):
            return str(name)
    own = entries.index[entries.strategy == (label if " + " in label else make_label(*split_label(label)))]
    if len(own) > 1:
        raise InputError(f"the baseline {label} has several starts; name one, as in '{own[0]}'")
    if own.empty:
        raise unknown_name("baseline", label, entries.index)
    return str(own[0])


def groups_of(cases: Cases, runs: pd.DataFrame, by: str | None) -> pd.Series:
    """Name the group of each case. A quantity splits the series into halves, by its median over their runs."""
    graphs = cases.graphs
    if by is None:
        return pd.Series("", graphs.index)
    if by in _GROUPINGS:
        if by == FILE and not (graphs.generator == FILE).any():
            raise InputError("none of these runs is on a file; rank by family or by kind")
        return graphs[_GROUPINGS[by]].replace("", "none")
    quantity = quantity_named(runs, by, "grouping", others=_GROUPINGS)
    measured = with_file_labels(runs)[GRAPH].assign(value=quantity.values(runs))
    values = graphs.series.map(graphs.merge(measured).groupby("series").value.median())
    of_series = values.groupby(graphs.series).first().dropna()
    if of_series.nunique() < 2:
        raise InputError(f"{quantity.name} does not vary between these graphs, so it cannot split them")
    middle = min(of_series.quantile(0.5, "lower"), of_series[of_series < of_series.max()].max())
    names = [
        f"{half} {quantity.name} ({sign} {format_number(middle)})"
        for half, sign in (("low", "≤"), ("high", ">"))
    ]
    return pd.cut(values, [-np.inf, middle, np.inf], labels=names)
