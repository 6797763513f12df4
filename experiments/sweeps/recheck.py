"""Find the stored rows that a user's code would no longer give, by running a few of the cheapest again.

A hash of the source misses an edit to a settings file, to the program behind a shell script, or to the environment.
Comparing outcomes notices any cause, provided that it changes an answer, a count or a metric on the rerun graphs.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from ...generators.wording import listed
from ..frames.columns import Row
from ..frames.folder import has_whole_trace
from ..frames.store import Store
from .executors import Executor
from .extras import Extras
from .measure import Job
from .plan import Entry, Plan
from .runs import GraphSources, PlannedRun

_CHEAP_SECONDS = 0.2
_SECONDS_PER_EDGE = 2e-7  # roughly, to build a graph and to certify an answer
_SMALLEST, _SERIES = 2, 4  # how many of the very cheapest rows are rerun, and rows of how many series

_GRAPH, _STATUS = "graph", "status"
# The columns that are compared, each with its name in a note. Each metric is compared too.
_COMPARED = {
    "graph_hash": _GRAPH,
    "status": _STATUS,
    "size": "size",
    "start_size": "start's size",
    "start_scans": "start's edge scans",
    "phases": "phases",
    "edge_scans": "edge scans",
    "trace": "trace",
    "matching_hash": "pairs",
    "laws_broken": "broken laws",
}


@dataclass(frozen=True)
class Findings:
    changed: dict[Entry, str]  # for each entry whose rows are out of date, how that showed
    # For each entry that is random, which of its results vary from one run to the next.
    varying: dict[str, str]

    def notes(self) -> Iterator[str]:
        for entry, evidence in self.changed.items():
            yield (
                f"the {entry.kind} {entry.name} no longer gives its stored results ({evidence}); "
                "redoing its runs, and keeping the old rows in superseded.jsonl"
            )
        if self.varying:
            entries = listed(f"{name} ({results})" for name, results in self.varying.items())
            yield (
                f"some results vary from run to run: {entries}. Rerunning cannot detect an edit that changes only "
                "those, so after an edit use --redo NAME"
            )


def recheck(plan: Plan, store: Store, executor: Executor) -> Findings:
    """Rerun a few stored rows of each strategy, program, start and family that is not built in."""
    found = Findings({}, {})
    for entry, runs in _stored_runs(plan, store):
        if entry in found.changed:
            continue
        sample = _sample(runs, store)
        stored = [store.rows[run.id] for run in sample]
        first = _rerun(sample, stored, executor)
        if not (differing := _differences(entry, stored, first)):
            continue
        varying = _differences(entry, first, _rerun(sample, stored, executor, independent=True))
        if varying.keys() & set(_COMPARED.values()):
            # Random code can give one count twice by chance, so only a new status or graph is evidence of an edit.
            differing = {name: change for name, change in differing.items() if name in (_GRAPH, _STATUS)}
        if evidence := [change for name, change in differing.items() if name not in varying]:
            found.changed[entry] = evidence[0]
        else:
            found.varying[entry.name] = ", ".join(varying)
    return found


def _stored_runs(plan: Plan, store: Store) -> Iterator[tuple[Entry, list[PlannedRun]]]:
    """Yield the runs that can be repeated, for each label of each of the user's entries.

    Runs with as little other code of the user's as possible are chosen, so that a difference has one cause.
    """
    if not plan.user_entries:
        return
    by_label: dict[tuple[Entry, str], dict[int, list[PlannedRun]]] = {}
    for run in (run for runs in plan.runs.values() for run in runs):
        row = store.rows.get(run.id)
        if row is None or row["code"] != run.code or not _can_repeat(row):
            continue
        own = {entry: label for entry, label in Entry.of_row(row).items() if entry in plan.user_entries}
        for key in own.items():
            by_label.setdefault(key, {}).setdefault(len(own), []).append(run)
    for (entry, _), by_count in by_label.items():
        yield entry, by_count[min(by_count)]


def _can_repeat(row: Row) -> bool:
    """A run that the sweep's own limits skipped never reached the user's code."""
    was_skipped = row["status"] == "skipped" and row.get("repeats") is None
    return not was_skipped and row.get("timeout") is not None


def _sample(runs: list[PlannedRun], store: Store) -> list[PlannedRun]:
    """Choose the cheapest runs, one of each status, and for a few series the largest run that is still cheap.

    An edit often shows only once a graph is not tiny. Rows that return from the shelf may be older than the others,
    so one of them is chosen too.
    """

    def cost(run: PlannedRun) -> float:
        row = store.rows[run.id]
        return (row.get("seconds") or 0) + _SECONDS_PER_EDGE * (row.get("edges") or run.graph.target)

    # A timeout is dear to repeat, so the smallest is repeated only if there is no other outcome to compare.
    runs = sorted(runs, key=cost)
    runs = [run for run in runs if store.rows[run.id]["status"] != "timeout"] or runs[:1]
    cheap = [run for run in runs if cost(run) <= _CHEAP_SECONDS] or runs[:1]
    largest = _last_of_each(cheap, lambda run: (run.graph.series, run.start))
    statuses = _last_of_each(cheap[::-1], lambda run: store.rows[run.id]["status"])
    shelved = [run for run in runs if run.id in store.shelved]
    spread = largest[:: -max(1, len(largest) // _SERIES)][:_SERIES]
    return list({run.id: run for run in [*cheap[:_SMALLEST], *statuses, *shelved[:1], *spread]}.values())


def _last_of_each(runs: list[PlannedRun], group: Callable[[PlannedRun], object]) -> list[PlannedRun]:
    return list({group(run): run for run in runs}.values())


def _rerun(
    sample: Sequence[PlannedRun], stored: Sequence[Row], executor: Executor, independent: bool = False
) -> list[Row]:
    """Return new rows for these runs, without storing them.

    An `independent` rerun has a new process and another number of calls before each result. It therefore differs
    from the first if the code is random in any way, even if it seeds a generator once, when it is imported.
    """
    rows: dict[str, Row] = {}
    sources = GraphSources()
    for run, row in zip(sample, stored, strict=True):
        job = Job(
            sources.of(run.graph),
            (run,),
            repeats=2 if independent else 1,
            timeout=row["timeout"],
            max_edges=inf,
            extras=Extras(),
            graph_hash=None,
            needs_new_worker=independent and not rows,
        )
        executor.capacity()  # says so if a cluster has no workers
        executor.submit([job], lambda new: rows.setdefault(new["run"], new)).result()
    return [rows[run.id] for run in sample]


def _differences(entry: Entry, old_rows: Sequence[Row], new_rows: Sequence[Row]) -> dict[str, str]:
    """Describe the first change of each result that is the entry's doing: for a family, that is only the graph."""
    found: dict[str, str] = {}
    for old_row, new_row in zip(old_rows, new_rows, strict=True):
        old, new = _results(old_row), _results(new_row)
        if not has_whole_trace(old_row):  # the sweep omits this strategy's phases
            new["trace"] = old["trace"]
        if entry.kind != "family" and old[_GRAPH] != new[_GRAPH]:
            continue
        for name in [_GRAPH] if entry.kind == "family" else old | new:
            before, after = old.get(name), new.get(name)
            if before != after and name not in found:
                is_readable = name == _STATUS or {type(before), type(after)} <= {int, float}
                found[name] = (
                    f"{name}: {before} before, {after} now" if is_readable else f"a change in its {name}"
                )
    return found


def _results(row: Row) -> dict[str, Any]:
    """Return what a run gave, apart from its times. An empty cell is None, whether it was stored or just measured."""
    cells = {name: row.get(column) for column, name in _COMPARED.items()}
    metrics = {f"metric {name}": value for name, value in json.loads(row.get("metrics") or "{}").items()}
    return {name: None if cell in ("", []) else cell for name, cell in cells.items()} | metrics
