"""Decide which runs are still to do and in what order, hand them to an executor, and store each row as it comes.

Each series of graphs runs in order of size, and a size begins only when all smaller ones are done. So which runs are
skipped after a timeout depends on the results alone, not on the number of jobs or on interruptions.
"""

import heapq
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import count, groupby

from ...generators.wording import counted
from ...variants.labels import bare_name
from ..frames.causes import after_timeout
from ..frames.columns import Row
from ..frames.folder import has_whole_trace
from ..frames.store import Store
from ..text import by_number
from ..workers.outcome import passes, too_large
from .executors import Executor
from .extras import Extras
from .measure import Job
from .plan import Plan
from .runs import GraphFile, GraphSources, PlannedGraph, PlannedRun

Progress = Callable[[int, int, str], None]  # runs finished, runs in all, and what is being worked on
Batch = list[list[PlannedRun]]  # the runs to measure on each of several graphs of one size

_EXTRA_KEYS = {"peak_bytes", "convergence", "features"}  # a row with one of these completes an earlier one
_PROGRESS_SECONDS = 0.1
_SMALL_VERTICES = 1_000  # graphs up to this size are handed over in batches
_BATCH = 128
_BATCHES_PER_SLOT = 4  # a size is split into at least this many batches per core, to keep all cores busy


class Scheduler:
    def __init__(self, plan: Plan, store: Store, retry: bool, retime: bool) -> None:
        """`retry` redoes timeouts and errors, and `retime` the rows whose timings were all disturbed."""
        self._plan, self._store, self._retime = plan, store, retime
        self._runs = [run for runs in plan.runs.values() for run in runs]
        self.codes = {run.id: run.code for run in self._runs}  # of every planned run, in the frames' order
        self._pending = {run.id for run in self._runs if not self._is_done(run, retry)}
        self._extras = Extras(plan.spec.memory, plan.spec.convergence, plan.spec.features)
        done = (store.rows[run.id] for run in self._runs if run.id not in self._pending)
        self._incomplete = {row["run"] for row in done if self._extras.can_be_added_to(row)}
        self.n_measured = 0
        self._sources = GraphSources()
        self._lock = threading.Lock()  # held while writing to the store
        self._stopped = False

    def pending_codes(self) -> list[str]:
        """Return the distinct `code` values of the runs that are still to do."""
        return sorted({self.codes[run_id] for run_id in self._pending})

    def notes(self) -> Iterator[str]:
        """Yield notes on what happens to the rows that the folder already holds."""
        stored = self._store.rows
        if kept := len(self._runs) - len(self._pending):
            yield (
                f"{kept:,} of {len(self._runs):,} runs are already done; "
                "--redo NAME reruns a strategy, a start or a family"
            )
        if self._incomplete:
            yield f"adding the convergence or the features to {counted(len(self._incomplete), 'stored run')}"
        changed = Counter(
            run.strategy.name for run in self._runs if run.id in stored and stored[run.id]["code"] != run.code
        )
        if changed:
            counts = ", ".join(f"{name} ({changed[name]:,})" for name in sorted(changed, key=by_number))
            yield (
                f"the code, a graph file or a Numba setting has changed; redoing runs of {counts}, "
                "and keeping the old rows in superseded.jsonl"
            )
        if disturbed := sum(bool(stored.get(run.id, {}).get("disturbed")) for run in self._runs):
            what = "timing them again" if self._retime else "the machine is still busy, so they are kept"
            yield f"the times of {counted(disturbed, 'run')} were disturbed by other work; {what}"
        if others := len(stored.keys() - self.codes.keys()):
            yield (
                f"{others:,} earlier runs are not in this spec; "
                "they are kept in shelved.jsonl for a later sweep"
            )

    def run(self, executor: Executor, progress: Progress) -> None:
        """Do the pending runs. However this ends, the executor is closed, and every finished row is stored."""
        try:
            self._dispatch(executor, progress)
        finally:
            executor.close()
            with self._lock:
                self._stopped = True

    def _dispatch(self, executor: Executor, progress: Progress) -> None:
        series = [
            self._sizes(list(graphs)) for _, graphs in groupby(self._plan.graphs, lambda each: each.series)
        ]
        ready: list[tuple[int, int, int, Batch]] = []  # a heap, so that small graphs go first
        unfinished = [0] * len(series)  # for each series, the batches of its present size
        running: dict[Future[None], int] = {}  # the series of each batch that is under way
        numbers, label, capacity = count(), "", executor.capacity()

        def release_next_size(index: int) -> None:
            for batch in _batches(next(series[index], []), capacity):
                heapq.heappush(ready, (batch[0][0].graph.target, next(numbers), index, batch))
                unfinished[index] += 1

        for index in range(len(series)):
            release_next_size(index)
        while ready or running:
            capacity = executor.capacity()
            while ready and len(running) < capacity:
                target, _, index, batch = heapq.heappop(ready)
                running[executor.submit([self._job(runs) for runs in batch], self._store_row)] = index
                label = f"{batch[0][0].graph.generator}, V ≈ {target:,}" if target else "files"
            progress(len(self._runs) - len(self._pending), len(self._runs), label)
            # The last future never completes, so that the loop also pauses while a cluster has no workers.
            for future in wait([*running, Future()], _PROGRESS_SECONDS, FIRST_COMPLETED).done:
                future.result()
                index = running.pop(future)
                unfinished[index] -= 1
                if not unfinished[index]:
                    release_next_size(index)
        progress(len(self._runs), len(self._runs), "")

    def _store_row(self, row: Row) -> None:
        """Write a row to disk. The thread that received it does this, so no row waits in a queue."""
        if bare_name(row["strategy"]) in self._plan.spec.omit_phases:
            row = row | {"trace": []}
        with self._lock:
            if self._stopped:
                return
            if row["run"] in self._pending:
                self._store.add(row)
                self._pending.remove(row["run"])
                self.n_measured += row["status"] != "skipped"
            elif _EXTRA_KEYS & row.keys():
                self._store.amend(row)

    def _is_done(self, run: PlannedRun, retry: bool) -> bool:
        """Whether the folder has a row for this run, from the same code and with all that the spec asks for."""
        row, spec = self._store.rows.get(run.id), self._plan.spec
        if row is None or row["code"] != run.code:
            return False
        if row["status"] == "skipped":
            # A run that the strategy declined has `repeats`, and is final. Other skips depend on the spec's limits.
            return row.get("repeats") is not None
        if row["status"] == "timeout":
            return not retry and row["timeout"] >= spec.timeout
        if passes(row["status"], run.strategy.exact, bool(row.get("laws_broken"))):
            if self._retime and row.get("disturbed"):
                return False
            if run.strategy.stores_phases and not has_whole_trace(row):  # an earlier sweep omitted them
                return False
            return row["repeats"] >= spec.repeats and not (spec.memory and row.get("peak_bytes") is None)
        return not (retry and row["status"] == "error")

    def _sizes(self, graphs: list[PlannedGraph]) -> Iterator[Batch]:
        """Yield a series' pending runs size by size. Each size must be finished before the next is asked for."""
        timed_out: dict[tuple[str, str], int] = {}  # the size of each strategy and start's first timeout
        for target, group in groupby(graphs, lambda graph: graph.target):
            planned = [self._plan.runs[graph] for graph in group]
            if work := [runs for each in planned if (runs := self._to_measure(each, timed_out))]:
                yield work
            for run in (run for runs in planned for run in runs):
                if self._store.rows[run.id]["status"] == "timeout":
                    timed_out.setdefault((run.strategy.name, run.start), target)

    def _to_measure(self, runs: list[PlannedRun], timed_out: dict[tuple[str, str], int]) -> list[PlannedRun]:
        """Store the pending runs of a graph that are to be skipped, and return the others that need work."""
        remaining, max_edges = [], self._plan.spec.max_edges
        for run in runs:
            if run.id in self._incomplete:
                remaining.append(run)
            elif run.id not in self._pending:
                continue
            elif target := timed_out.get((run.strategy.name, run.start)):
                self._skip(run, after_timeout(target))
            elif isinstance(file := run.graph.source, GraphFile) and file.n_edges > max_edges:
                self._skip(run, too_large(file.n_edges, max_edges).detail)
            else:
                remaining.append(run)
        return remaining

    def _skip(self, run: PlannedRun, reason: str) -> None:
        row, stored = run.row({"status": "skipped", "detail": reason}), self._store.rows.get(run.id, {})
        if all(stored.get(key) == row[key] for key in ("code", "status", "detail")):
            self._pending.remove(run.id)
        else:
            self._store_row(row)

    def _job(self, runs: list[PlannedRun]) -> Job:
        spec, graph = self._plan.spec, runs[0].graph
        done = (self._store.rows[run.id] for run in self._plan.runs[graph] if run.id not in self._pending)
        graph_hash = next(filter(None, (row.get("graph_hash") for row in done)), None)
        return Job(
            self._sources.of(graph),
            tuple(run for run in runs if run.id in self._pending),
            spec.repeats,
            spec.timeout,
            spec.max_edges,
            self._extras,
            graph_hash,
            stored=tuple((run, self._store.rows[run.id]) for run in runs if run.id in self._incomplete),
        )


def _batches(work: Batch, capacity: int) -> list[Batch]:
    size = 1
    if work and 0 < work[0][0].graph.target <= _SMALL_VERTICES:
        size = max(1, min(_BATCH, len(work) // (_BATCHES_PER_SLOT * max(1, capacity))))
    return [work[first : first + size] for first in range(0, len(work), size)]
