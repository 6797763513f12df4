"""Views of single graphs, where a ranking gives means: ratios to a baseline, and performance profiles."""

from dataclasses import replace

import pandas as pd

from ...generators.errors import InputError, unknown_name
from ..frames.columns import GRAPH
from ..frames.results import Results, runs_of, sides_last
from .cases import Cases, cases_of
from .caveats import warn_of_caveats
from .quantities import measure_named
from .ratios import case_weights, ratios_to_best

QUICKEST_PEER = "quickest peer"

_PROBLEM = [*GRAPH, "start"]  # runs that agree on these columns solved the same problem


def speed_ratios(runs: Results | pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Return each strategy's seconds divided by the baseline's, with a row for each strategy on each graph.

    `ratio` is missing unless both runs are `ok` and took a time above 0. If there are peers, extra rows named
    "quickest peer" hold the fastest peer that finished. Warns if the rows were timed under different conditions.
    """
    warn_of_caveats(runs)
    runs = runs_of(runs)
    if baseline not in set(runs.strategy):
        raise unknown_name("strategy", baseline, set(runs.strategy))
    timed = with_quickest_peer(runs, baseline)
    timed = timed.assign(seconds=timed.seconds.where((timed.status == "ok") & (timed.seconds > 0)))
    base = timed.loc[timed.strategy == baseline, [*_PROBLEM, "seconds", "status"]]
    others = timed.loc[
        timed.strategy != baseline, [*_PROBLEM, "vertices", "edges", "strategy", "status", "seconds"]
    ]
    table = others.merge(base.rename(columns={"seconds": "baseline_seconds", "status": "baseline_status"}))
    return sides_last(table.assign(ratio=table.seconds / table.baseline_seconds))


def with_quickest_peer(runs: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Add a copy of the fastest run of a peer on each problem, as the strategy QUICKEST_PEER."""
    peers = runs[runs.peer & (runs.strategy != baseline)]
    peers = peers.assign(seconds=peers.seconds.where((peers.status == "ok") & (peers.seconds > 0)))
    fastest = peers.sort_values(["seconds", "status"], ascending=[True, False]).drop_duplicates(_PROBLEM)
    return pd.concat([runs, fastest.assign(strategy=QUICKEST_PEER)], ignore_index=True)


def performance_profile(
    runs: Results | pd.DataFrame,
    start: str | None = None,
    *,
    measure: str | None = None,
    as_ranked: bool = False,
) -> pd.DataFrame:
    """Return each strategy's performance profile: on a `share` of the graphs it is within `ratio` of the best.

    Given a `measure`, each strategy has a curve for each of several starts, named as in "pothen-fan + greedy".
    Without one, each strategy has one curve of seconds, and a graph counts once for each start. `start` keeps the
    runs of one start. All curves cover the same graphs, so a run without a certified answer keeps a share below 1.

    By default every graph weighs the same, and one whose best time is under the floor is left out. With `as_ranked`,
    the cases, their weights and the floor are those of `ranking`, as in a plotted profile. `attrs` has the numbers
    of `graphs` used and `left_out`. For seconds, it warns as `speed_ratios` does.
    """
    source, runs = runs, runs_of(runs)
    chosen = measure_named(runs, measure or "seconds")
    if start is not None and start not in set(runs.start):
        raise unknown_name("start", start, set(runs.start))
    if start is not None:
        runs = runs[runs.start == start]
    if (
        measure is None and not as_ranked
    ):  # make the start a property of the graph, so that only equal starts meet
        runs = runs.assign(
            generator=runs.generator.astype(str) + " + " + runs.start.astype(str), start="empty"
        )
    cases = cases_of(runs, chosen, every_size=not as_ranked)
    if cases.unmeasured and cases.values.isna().all(axis=None):
        raise InputError(f"none of these runs has {chosen.name}")
    if cases.is_time:
        warn_of_caveats(source)
    timed = cases
    if not as_ranked:
        best = cases.values.mask(cases.timed_out).min(axis=1)
        timed = cases.subset(~(best < cases.floor)) if cases.is_time else cases
        timed = replace(timed, graphs=timed.graphs.assign(unit="", series=""))
    steps = profile_steps(timed)
    steps.attrs = {"graphs": len(timed.graphs), "left_out": len(cases.graphs) - len(timed.graphs)}
    return steps


def profile_steps(cases: Cases) -> pd.DataFrame:
    """Return each entry's ratios to the best in rising order, each with the share of the cases that it reaches."""
    ratios, weights = ratios_to_best(cases).mask(cases.timed_out), case_weights(cases.graphs)
    steps = []
    for entry in ratios:
        own = ratios[entry].dropna().sort_values(kind="stable")
        shares = weights[own.index].cumsum().round(12)
        steps += [(entry, *step) for step in zip(own, shares, strict=True)]
    return pd.DataFrame(steps, columns=["strategy", "ratio", "share"]).astype(
        {"ratio": float, "share": float}
    )
