"""`compare`: pair the runs of two sweeps, and find what a change made better or worse."""

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.wording import counted, listed
from ..frames.columns import GRAPH
from ..frames.results import Results, load
from .cases import cases_of, time_floor
from .caveats import disturbed_caveat
from .labels import run_label, series_label, with_file_labels
from .quantities import EDGE_SCANS, PHASES, TIMES, Measure, measure_named
from .ratios import ratio, versus
from .statuses import severities, states

Source = Results | str | os.PathLike[str]

STATUS, BROKEN_LAW = "status", "broken law"
TIME_TOLERANCE = 1.5  # the default for times; counts are exact, so theirs is 1

_CHANGE_COLUMNS = ["strategy", "start", "label", "measure", "old", "new", "ratio", "worse"]
_MEAN_COLUMNS = ["strategy", "start", "measure", "pairs", "ratio", "better", "worse", "low", "high"]


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found. A `ratio` is new over old, inverted if larger is better, so above 1 is always worse."""

    pairs: int  # the number of runs that have a partner
    # A row for each change past the tolerance, with the `old` and `new` value and whether it is `worse`.
    # Changes of status come first, and then the largest.
    changes: pd.DataFrame
    # A row for each strategy, start and measure: how many `pairs` got `better` and `worse`, and the mean `ratio`
    # between `low` and `high`, as a ranking of the new runs against the old ones would give it.
    means: pd.DataFrame
    unpaired: pd.DataFrame  # a row for each run without a partner, with its `side`, `label` and `reason`
    caveats: list[str]
    # With `strict`, the old runs that have no partner, or whose partner no longer reports a measure. Otherwise 0.
    missing: int = 0

    @property
    def regressed(self) -> bool:
        return bool(self.changes.worse.any() or self.missing)

    def __repr__(self) -> str:
        worse = int(self.changes.worse.sum())
        return (
            f"Comparison({counted(self.pairs, 'pair')}: {worse:,} worse, {len(self.changes) - worse:,} better; "
            f"{counted(len(self.unpaired), 'run')} without a partner)"
        )


def compare(
    old: Source,
    new: Source | None = None,
    *,
    measures: str | Iterable[str] | None = None,
    tolerance: float | None = None,
    strict: bool = False,
) -> Comparison:
    """Compare two results folders, or one folder's current rows with those that they replaced.

    Runs are paired if they have the same strategy, start and graph. The status is always judged, and so are
    `measures`, which are phases and edge_scans by default. A run is worse if its ratio is above `tolerance`: by
    default 1 for a count, and 1.5 for a time. A metric is better if it is lower, unless it is given as
    "NAME:higher". With `strict`, an old run is a regression too if it has no partner, or its partner lacks a
    measure. Raises InputError if no runs pair, and warns of each caveat.
    """
    found = comparison_of(old, new, measures, tolerance, strict)
    for caveat in found.caveats:
        warnings.warn(caveat, stacklevel=2)
    return found


def comparison_of(
    old: Source,
    new: Source | None,
    measures: str | Iterable[str] | None,
    tolerance: float | None,
    strict: bool,
) -> Comparison:
    """As `compare`, without the warnings."""
    if tolerance is not None and not (isinstance(tolerance, Real) and 1 <= tolerance < math.inf):
        raise InputError(f"the tolerance is a ratio of at least 1, such as 1.05 for 5%, not {tolerance!r}")
    old_runs, new_runs = _generations(old) if new is None else (_results(old).runs, _results(new).runs)
    floor = max(time_floor(old_runs), time_floor(new_runs))
    old_runs, new_runs = (with_file_labels(runs).reset_index(drop=True) for runs in (old_runs, new_runs))
    partners = _partners(old_runs, new_runs)
    unpaired = pd.concat(
        [
            _unpaired("old", old_runs.drop(partners.old), new_runs),
            _unpaired("new", new_runs.drop(partners.new), old_runs),
        ],
        ignore_index=True,
    )
    if partners.empty:
        example = "".join(f"; for example, {run.label}: {run.reason}" for run in unpaired[:1].itertuples())
        raise InputError(f"no runs pair: a pair needs the same strategy, start and graph{example}")
    before, after = (
        old_runs.loc[partners.old].reset_index(drop=True),
        new_runs.loc[partners.new].reset_index(drop=True),
    )

    chosen = _measures(measures, pd.concat([before, after]))
    # An inexact strategy's runs are not `ok`, but a measure that was asked for by name applies to them too.
    statuses = ["ok"] if measures is None else ["ok", "suboptimal"]
    answered = before.status.isin(statuses) & after.status.isin(statuses)
    judged = {each: _judge(each, before[answered], after[answered], tolerance, floor) for each in chosen}
    for measure, verdicts in judged.items():
        if measures is not None and verdicts.empty and answered.any():
            raise InputError(f"no pair of runs has {measure.name} on both sides")
    verdicts = pd.concat([_judge_status(before, after), *(each for each in judged.values() if len(each))])
    verdicts = verdicts.join(after[["strategy", "start"]])
    means = _means(verdicts, {each.name: each for each in chosen}, before, after)
    unjudged = {run for each in chosen for run in before.index[_no_longer_reported(each, before, after)]}
    missing = int((unpaired.side == "old").sum()) + len(unjudged) if strict else 0
    caveats = list(_caveats(chosen, before, after))
    return Comparison(len(partners), _changes(verdicts, after), means, unpaired, caveats, missing)


def _results(source: Source) -> Results:
    if not isinstance(source, Results | str | os.PathLike):
        raise InputError(f"expected Results or a results folder, not {type(source).__name__}")
    return source if isinstance(source, Results) else load(source)


def _generations(source: Source) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a folder's replaced rows, one for each run, and the current rows of those runs.

    Of several replaced rows, the latest one with other code or other results is taken, so that a later rerun of
    the same code, as with more repeats, does not hide the change.
    """
    folder = _results(source).folder
    runs = load(folder, superseded=True).runs
    runs = runs.assign(run=runs.run.str.replace(r"~\d+$", "", regex=True))
    current = runs[~runs.superseded]
    older = runs[runs.superseded & runs.run.isin(current.run)]
    if older.empty:
        raise InputError(
            f"no runs pair: no run in {folder} has replaced an earlier one; name a second folder"
        )
    columns = ["code", "status", "size", "phases", "edge_scans", "matching_hash", "metrics"]
    latest = current.set_index("run").loc[older.run, columns]
    differs = (
        older[columns].astype(str).fillna("").to_numpy() != latest.astype(str).fillna("").to_numpy()
    ).any(axis=1)
    older = (
        older.assign(differs=differs)
        .sort_values("differs", kind="stable")
        .drop_duplicates("run", keep="last")
    )
    return older, current[current.run.isin(older.run)]


def _partners(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Return the index of each pair's `old` and `new` run.

    The graph's hash decides, so a file may have moved. Where several runs have the same graph, those that were
    asked for in the same way are paired first.
    """
    left = {side: runs[runs.graph_hash != ""] for side, runs in (("old", old), ("new", new))}
    found = []
    for keys in (["run", "graph_hash"], ["strategy", "start", "graph_hash"]):
        first, second = (
            runs[keys].assign(nth=runs.groupby(keys).cumcount(), **{side: runs.index})
            for side, runs in left.items()
        )
        found.append(pairs := first.merge(second, on=[*keys, "nth"])[["old", "new"]])
        left = {side: runs.drop(pairs[side]) for side, runs in left.items()}
    return pd.concat(found).sort_values("new")


def _unpaired(side: str, runs: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Say why each of these runs has no partner. The same label with another hash means that the graph changed."""
    hashes = (
        dict(zip(map(_request, others.itertuples()), others.graph_hash, strict=True)) if len(runs) else {}
    )
    rows = []
    for run in runs.itertuples():
        other = hashes.get(_request(run))
        if other is None:
            reason = f"only in the {side} results"
        elif not (other and run.graph_hash):
            reason = "its graph was not built in both sweeps"
        else:
            reason = "its graph has changed"
        rows.append((side, run.run, run_label(run), reason))
    return pd.DataFrame(rows, columns=["side", "run", "label", "reason"])


def _request(run: Any) -> tuple[object, ...]:
    series = series_label(run.generator, run.params, run.shuffle, run.shuffle_sides, run.start)
    return run.strategy, series, str(run.target), run.seed


def _measures(names: str | Iterable[str] | None, runs: pd.DataFrame) -> list[Measure]:
    if names is None:
        return [PHASES, EDGE_SCANS]
    chosen = (
        measure_named(runs, name) for name in ([names] if isinstance(names, str) else names) if name != STATUS
    )
    return list(dict.fromkeys(measure.count or measure for measure in chosen))


def _is_ok(runs: pd.DataFrame) -> pd.Series:
    return runs.status == "ok"


def _judge_status(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """A right answer that breaks a law is worse than one that does not, and better than any other status."""

    def ranked(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        rank, breaks_law = severities(runs), _is_ok(runs) & (runs.laws_broken != "")
        return rank + 0.5 * breaks_law, states(rank).mask(breaks_law, BROKEN_LAW).astype(object)

    (old_rank, old), (new_rank, new) = ranked(before), ranked(after)
    return pd.DataFrame({"measure": STATUS, "old": old, "new": new, "ratio": np.nan}).assign(
        worse=new_rank > old_rank, better=new_rank < old_rank
    )


def _judge(
    measure: Measure, before: pd.DataFrame, after: pd.DataFrame, tolerance: float | None, floor: float
) -> pd.DataFrame:
    """Judge the pairs in which both runs have the measure. A time under `floor` counts as `floor`."""
    old, new = measure.values(before), measure.values(after)
    usable = old.notna() & new.notna()
    old, new = old[usable], new[usable]
    if (old < 0).any() or (new < 0).any():
        raise InputError(f"{measure.name} has negative values, so it has no ratios to judge by")
    if measure in TIMES:
        ratios, allowed = new.clip(lower=floor) / old.clip(lower=floor), tolerance or TIME_TOLERANCE
    else:
        ratios, allowed = ratio(old, new) if measure.larger_is_better else ratio(new, old), tolerance or 1
    return pd.DataFrame({"measure": measure.name, "old": old, "new": new, "ratio": ratios}).assign(
        worse=ratios > allowed, better=ratios < 1 / allowed
    )


def _changes(verdicts: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    changed = verdicts[verdicts.worse | verdicts.better]
    changed = changed.assign(
        label=[run_label(run) for run in after.loc[changed.index].itertuples()],
        magnitude=np.log(changed.ratio).abs().fillna(math.inf).to_numpy(),
    )
    return changed.sort_values("magnitude", ascending=False, kind="stable")[_CHANGE_COLUMNS].reset_index(
        drop=True
    )


def _means(
    verdicts: pd.DataFrame, measures: Mapping[str, Measure], before: pd.DataFrame, after: pd.DataFrame
) -> pd.DataFrame:
    rows = []
    for (strategy, start, name), own in verdicts.groupby(["strategy", "start", "measure"], sort=False):
        row = {"strategy": strategy, "start": start, "measure": name, "pairs": len(own)}
        row |= {"better": own.better.sum(), "worse": own.worse.sum()}
        if name != STATUS:
            new = after.loc[own.index].assign(strategy="new", status="ok")
            old = before.loc[own.index].assign(
                strategy="old", status="ok", **{key: new[key] for key in GRAPH}
            )
            both = pd.concat([old, new])
            both.attrs = max(before, after, key=time_floor).attrs
            row |= versus(cases_of(both, measures[name]), "old").loc["new"].to_dict()
        rows.append(row)
    means = pd.DataFrame(rows, columns=_MEAN_COLUMNS)
    return means.sort_values(["strategy", "start"], kind="stable", ignore_index=True)


def _no_longer_reported(measure: Measure, before: pd.DataFrame, after: pd.DataFrame) -> pd.Series:
    return _is_ok(before) & _is_ok(after) & measure.values(before).notna() & measure.values(after).isna()


def _caveats(measures: list[Measure], before: pd.DataFrame, after: pd.DataFrame) -> Iterator[str]:
    both_ok = _is_ok(before) & _is_ok(after)
    for measure in measures:
        if (lost := _no_longer_reported(measure, before, after)).any():
            yield f"{listed(after.strategy[lost].unique())}: {measure.name} is no longer reported, so it is not judged."
    measured = pd.Series(False, before.index)
    for measure in measures:
        measured |= measure.values(before).notna()
    if measures and (uncounted := both_ok & ~measured).any():
        yield (
            f"{listed(after.strategy[uncounted].unique())}: only the status is compared, because the old runs have no "
            f"{' or '.join(measure.name for measure in measures)}. To catch a slowdown, compare the measure `seconds`."
        )
    if not any(measure in TIMES for measure in measures):
        return
    yield from disturbed_caveat(pd.concat([before, after]))
    for column, what in (("host", "on different hosts"), ("clock", "by different clocks")):
        if (differs := both_ok & (before[column] != after[column])).any():
            old, new = (listed(runs[column][differs].unique()) for runs in (before, after))
            yield (
                f"In {counted(int(differs.sum()), 'pair')}, the runs were timed {what} ({old} against {new}), "
                "which may explain a change in time."
            )
