"""Step 3 of a sweep: measure planned runs, and hand over each row as soon as it is complete.

A run on a small graph is faster than a round trip to the worker, so the loop over graphs and repeats runs in the
worker (`_time_jobs`) and reports as it goes. The parent (`measure`) enforces the time limit. When a run kills the
worker, the parent records that run's failure and gives the remaining runs to a new worker.

A run finds the CPU caches as the previous run left them, so every round of repeats takes the strategies in a new
seeded order. Whatever else is asked for is measured afterwards, by `extras.py`.
"""

import json
import os
import random
import shutil
import socket
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from statistics import median
from typing import NamedTuple

from ...generators import Graph
from ..frames.columns import TRACE, Row
from ..text import storable
from ..workers import trials
from ..workers.clock import CLOCK
from ..workers.outcome import GENERATING, Culprit, Outcome, Recipe, WorkerError, machine_fault
from ..workers.session import Session
from .extras import Extras
from .runs import PlannedRun

# A strategy's first run in a worker pays for imports and empty caches, so it is discarded as a warm-up, unless it
# takes at least this many seconds, which makes that cost negligible.
_WARM_UP_BELOW_SECONDS = 0.5
# A disturbed timing is taken again. A run gets the first number of extra timings, or up to the second while they
# have taken less than these seconds.
_RETAKES, _MOST_RETAKES, _RETAKE_SECONDS = 2, 10, 0.05
_MAX_DETAIL_LENGTH = 1000
_NOT_REPRODUCED = Outcome(
    "error",
    "the same seed gave another graph than before; it must draw from `rng` alone, and a folder must be "
    "continued under the same NumPy",
    culprit=Culprit.FAMILY,
)

OnRow = Callable[[Row], object]


@dataclass(frozen=True)
class Job:
    """The runs to do on one graph."""

    source: Graph | Recipe
    runs: tuple[PlannedRun, ...]
    repeats: int
    timeout: float
    max_edges: float
    extras: Extras
    graph_hash: str | None  # of the graph that earlier rows were measured on
    needs_new_worker: bool = False
    stored: tuple[tuple[PlannedRun, Row], ...] = ()  # rows that are already timed, and lack only some extras


class _Built(NamedTuple):
    """The worker has the graph of these runs. `columns` describe it."""

    runs: list[str]
    columns: Row


class _Timing(NamedTuple):
    """One repeat of a run has passed."""

    run: str
    seconds: float
    start_seconds: float
    disturbed: bool


class _RunEnded(NamedTuple):
    run: str
    columns: Row


# In the parent.


def measure(batch: Sequence[Job], session: Session, extras_session: Session, on_row: OnRow) -> None:
    """Pass each run's row to `on_row`. If it lacks some extras, it is passed a second time, with them."""
    if any(job.needs_new_worker for job in batch):
        session.restart()
    rows = _BatchProgress(batch, session, on_row).time_all()
    for job in batch:
        own = [*job.stored, *((run, rows[run.id]) for run in job.runs)]
        if lacking := [(run, row) for run, row in own if job.extras.are_missing_from(row)]:
            source = job.source
            graph = source if isinstance(source, Graph) else extras_session.build(source, job.timeout)
            for row in job.extras.completed(lacking, graph, extras_session, job.timeout):
                on_row(row)


class _BatchProgress:
    """Follows the worker's reports on a batch, so that it knows what is left to do if the worker dies."""

    def __init__(self, batch: Sequence[Job], session: Session, on_row: OnRow) -> None:
        self._batch, self._session, self._on_row = batch, session, on_row
        self._pending = {run.id: (job, run) for job in batch for run in job.runs}
        self._graph_columns: dict[str, Row] = {}
        self._timings: dict[str, list[_Timing]] = {}
        self._rows: dict[str, Row] = {}
        self._host = socket.gethostname()

    def time_all(self) -> dict[str, Row]:
        retry_alone = None
        while self._pending:
            jobs, retry_alone = list(self._remaining_jobs(only=retry_alone)), None
            try:
                self._session.call(_time_jobs, jobs, self._timings, on_report=self._record)
            except WorkerError as error:
                retry_alone = self._handle_failure(error, jobs)
        return self._rows

    def _remaining_jobs(self, only: str | None) -> Iterator[Job]:
        for job in self._batch:
            if runs := tuple(run for run in job.runs if run.id in self._pending and only in (None, run.id)):
                built = self._graph_columns.get(runs[0].id, {})
                yield replace(job, runs=runs, stored=(), graph_hash=built.get("graph_hash", job.graph_hash))

    def _record(self, report: _Built | _Timing | _RunEnded) -> None:
        if isinstance(report, _Built):
            self._graph_columns |= dict.fromkeys(report.runs, report.columns)
            return
        _, run = self._pending[report.run]
        self._session.note_run(run.strategy, run.start)
        if isinstance(report, _Timing):
            self._timings.setdefault(run.id, []).append(report)
        else:
            self._finish(run.id, report.columns)

    def _handle_failure(self, error: WorkerError, jobs: list[Job]) -> str | None:
        """Record the failure of the run or the graph that the worker was on, or return a run to try again."""
        if error.task in self._pending and error.stage != GENERATING:
            job, run = self._pending[error.task]
            if self._session.should_retry(error, run.strategy.name, run.start):
                return run.id
            outcome = self._session.outcome_of(error, run.strategy, run.start)
            self._finish(run.id, _columns(outcome, self._timings.get(run.id, []), job.repeats))
        elif not self._session.should_retry(error):
            # The worker was receiving or building the first graph that still has runs to do.
            unfinished = ([run.id for run in job.runs if run.id in self._pending] for job in jobs)
            for run_id in next(filter(None, unfinished), []):
                self._finish(run_id, _columns(error.outcome(Culprit.FAMILY)))
        return None

    def _finish(self, run_id: str, columns: Row) -> None:
        if columns["status"] in ("error", "invalid"):
            _check_temporary_folder()
        job, run = self._pending.pop(run_id)
        known = {"host": self._host, "timeout": job.timeout, **self._graph_columns.get(run_id, {})}
        self._rows[run_id] = row = run.row(known | columns)
        self._on_row(row)


def _check_temporary_folder() -> None:
    """Stop the sweep if the temporary folder is full, since a program that failed for that reason cannot say so."""
    folder = os.environ.get("TMPDIR") or "/tmp"
    if os.access(folder, os.W_OK) and (usage := shutil.disk_usage(folder)).total and not usage.free:
        raise machine_fault(f"the temporary folder {folder} is full")


# In the worker.


def _time_jobs(jobs: Sequence[Job], earlier: Mapping[str, list[_Timing]]) -> None:
    """Time each job's runs, counting the repeats that an earlier worker has done.

    Return early if a strategy may have modified the graph, so that the parent sends the remaining runs again.
    """
    for job in jobs:
        timings = {run.id: list(earlier.get(run.id, ())) for run in job.runs}
        if not _time_job(job, timings):
            return


def _time_job(job: Job, timings: Mapping[str, list[_Timing]]) -> bool:
    """Time and report the runs on one graph. Return whether the worker may go on to the next job."""
    graph = _graph_of(job)
    if isinstance(graph, Outcome):
        _end_all_runs(job, graph)
        return True
    digest = graph.digest()
    if job.graph_hash not in (None, digest):
        _end_all_runs(job, _NOT_REPRODUCED)
        return True
    columns = {"vertices": graph.n_vertices, "n_left": graph.n_left, "n_right": graph.n_right}
    CLOCK.report(
        _Built([run.id for run in job.runs], columns | {"edges": graph.n_edges, "graph_hash": digest})
    )
    pending, order = list(job.runs), random.Random(job.runs[0].id)
    while pending:
        for run in order.sample(pending, len(pending)):
            outcome, done = _warm_run(run, graph, job.timeout), timings[run.id]
            if outcome.seconds is not None:
                done.append(_Timing(run.id, outcome.seconds, outcome.start_seconds or 0, outcome.disturbed))
            if outcome.passed and _needs_another(done, job.repeats):
                CLOCK.report(done[-1])
                continue
            # Every repeat is judged, and the first one to fail gives the row its status.
            pending.remove(run)
            CLOCK.report(_RunEnded(run.id, _columns(outcome, done, job.repeats)))
            if outcome.status == "invalid" or (outcome.status == "error" and graph.digest() != digest):
                return False
    return True


def _needs_another(timings: Sequence[_Timing], repeats: int) -> bool:
    if sum(not each.disturbed for each in timings) >= repeats:
        return False
    retakes = timings[repeats:]
    is_cheap = sum(each.seconds for each in retakes) < _RETAKE_SECONDS
    return len(retakes) < (_MOST_RETAKES if is_cheap else _RETAKES)


def _graph_of(job: Job) -> Graph | Outcome:
    """Return the job's graph, or if it cannot be built, the outcome that all of its runs get."""
    CLOCK.begin_task("")
    graph = (
        job.source if isinstance(job.source, Graph) else trials.build(job.source, job.timeout, job.max_edges)
    )
    CLOCK.stop()
    return graph


def _end_all_runs(job: Job, outcome: Outcome) -> None:
    for run in job.runs:
        CLOCK.report(_RunEnded(run.id, _columns(outcome)))


def _warm_run(run: PlannedRun, graph: Graph, limit: float) -> Outcome:
    CLOCK.begin_task(run.id)
    outcome = trials.run(run.strategy.name, graph, run.start, limit)
    if outcome.cold and outcome.passed and (outcome.elapsed or 0) < _WARM_UP_BELOW_SECONDS:
        return trials.run(run.strategy.name, graph, run.start, limit)
    return outcome


def _columns(outcome: Outcome, timings: Sequence[_Timing] | None = None, repeats: int = 0) -> Row:
    """Return the columns that an outcome fills. `timings` is None if the run was never attempted."""
    trace = [] if outcome.trace is None else [getattr(outcome.trace, name).tolist() for name in TRACE]
    metrics = {name: value if isfinite(value) else None for name, value in sorted(outcome.metrics.items())}
    row: Row = {
        "status": outcome.status,
        "size": outcome.size,
        "phases": outcome.phases,
        "edge_scans": outcome.edge_scans,
        "seconds": None,
        "start_size": outcome.start_size,
        "start_scans": outcome.start_scans,
        "metrics": json.dumps(metrics, separators=(",", ":")) if metrics else "{}",
        "matching_hash": outcome.matching_hash,
        "laws_held": " ".join([law for law, breach in outcome.laws.items() if breach is None]),
        "laws_broken": " ".join(outcome.broken_laws),
        "detail": storable(outcome.explanation[:_MAX_DETAIL_LENGTH]),
        "traceback": storable(outcome.traceback),
        "trace": list(map(list, zip(*trace, strict=True))),
    }
    if timings is not None:
        row["repeats"] = min(len(timings), repeats)
    if timings and outcome.seconds is not None:
        # A disturbance only adds time, so without a clean timing the shortest is the nearest to the truth.
        clean = [each for each in timings if not each.disturbed]
        used = clean or [min(timings, key=lambda each: each.seconds)]
        row["seconds"] = float(f"{median(each.seconds for each in used):.5g}")
        row["start_seconds"] = float(f"{median(each.start_seconds for each in used):.5g}")
        row["disturbed"] = not clean
        row["clock"] = outcome.clock
    return row
