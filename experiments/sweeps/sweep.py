"""A whole sweep, in four steps: request, plan, measure and store. Then the folder's plots and report are drawn."""

import json
import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from functools import partial
from typing import Any

from ...generators import InputError
from ...generators.wording import counted, listed
from ..frames import folder as files
from ..frames.columns import CALL_SECONDS, FILE
from ..frames.results import Results, results_of
from ..frames.store import Store, claim_optional_frames, open_store
from ..report import plot
from ..report.manifest import claim_drawings, start_record
from ..workers.disturbance import is_quiet
from ..workers.process import own_tuning
from ..workers.session import Session
from . import provenance
from .call_cost import call_seconds
from .cluster import ClusterExecutor
from .executors import Executor, LocalExecutor, SessionPool
from .plan import Entry, Plan, make_plan
from .recheck import recheck
from .request import Overrides, PathLike, Request, make_request
from .runs import GraphFile
from .scheduler import Progress, Scheduler
from .spec import Spec

Note = Callable[[str], None]


def sweep(
    spec: PathLike | Spec | Mapping[str, Any] = "quick",
    out: PathLike | None = None,
    *,
    jobs: int = 1,
    timeout: float | None = None,
    scheduler: str | None = None,
    plugins: Iterable[PathLike] = (),
    retry: bool = False,
    redo: str | Iterable[str] = (),
    on_note: Note | None = None,
    on_progress: Progress | None = None,
    _overrides: Overrides | None = None,  # the command line's flags
) -> Results:
    """Run a preset, a TOML file, a Spec or a dict of its keys, into `out` (results/<name> by default).

    Runs that the folder already holds are kept, so the same call resumes an interrupted sweep. `retry` does
    timeouts and errors again, and `redo` the runs of the strategies, starts or families that it names, or "all".
    A run that fails is a row, not an exception: see `Results.failures`.
    """
    _check_parallelism(jobs, scheduler)
    note = on_note or logging.getLogger("matchbench").info
    request = make_request(spec, out, plugins, timeout, _overrides or Overrides())
    # Refuse someone else's folder now, so that no lock is left in it.
    if not (request.folder / files.PROVENANCE).exists():
        claim_drawings(request.folder)
    asked = {files.CONVERGENCE: request.spec.convergence, files.GRAPHS: request.spec.features}
    claim_optional_frames(request.folder, (name for name, is_asked in asked.items() if is_asked))
    with Session(request.plugins) as session:
        plan = make_plan(request, session, [redo] if isinstance(redo, str) else redo)
        executor = _executor(session, plan, jobs, scheduler, note)
        with closing(executor), open_store(request.folder, request.spec_file, note) as store:
            plan = plan.continuing(store.rows)
            if out is None:
                _refuse_to_displace_a_study(request, plan, store)
            formats = claim_drawings(request.folder)
            start_record(request.folder)
            _retire_stale_rows(plan, store, executor, note)
            work = Scheduler(plan, store, retry, retime=scheduler is not None or is_quiet())
            for line in (*_notes(request, plan), *work.notes()):
                note(line)
            if scheduler is None and work.pending_codes():
                store.provenance[CALL_SECONDS] = call_seconds(session)
            provenance.record_start(store, request, plan, work.pending_codes(), jobs, scheduler)
            _measure_and_store(work, executor, store, on_progress or (lambda *_: None))
            results = results_of(request.folder, store.frame_rows or [], store.provenance)
            for format in formats:
                plot(results, format)
    return results


def _check_parallelism(jobs: int, scheduler: str | None) -> None:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    if scheduler is not None and jobs != 1:
        raise InputError(
            "give --jobs or --scheduler, not both: on Dask, the workers set how much runs at once"
        )


def _executor(session: Session, plan: Plan, jobs: int, address: str | None, note: Note) -> Executor:
    new_session = partial(Session, session.plugins, codes=plan.codes, tuning=own_tuning())
    if address is None:
        return LocalExecutor(SessionPool(new_session, first=session), jobs)
    session.close()
    return ClusterExecutor(new_session, address, note)


def _refuse_to_displace_a_study(request: Request, plan: Plan, store: Store) -> None:
    """The default folder is named after the spec alone, so it may hold a study of other files, even a published one.

    A sweep file that still names some of the stored files is the same study, with a shorter list.
    """
    rows = (row for run, row in store.rows.items() if run not in store.shelved)
    stored = {
        json.loads(params)["file"] for params in {row["params"] for row in rows if row["generator"] == FILE}
    }
    planned = {json.loads(graph.params)["file"] for graph in plan.graphs if graph.generator == FILE}
    others = sorted(stored - planned)
    if planned and others and (request.adds_files or stored.isdisjoint(planned)):
        raise InputError(
            f"{request.folder} holds a study of other files ({listed(others, 3)}), which this sweep would "
            "displace; choose a folder with --out"
        )


def _retire_stale_rows(plan: Plan, store: Store, executor: Executor, note: Note) -> None:
    """Move the rows that must not be reused to superseded.jsonl, though their `code` may be current.

    They all go before any is redone. Otherwise an interrupted sweep would leave new cheap rows, which pass the
    recheck, beside stale dear ones.
    """
    if plan.redo and (named := [run for run, row in store.rows.items() if plan.must_redo(row)]):
        note(f"--redo: moving {counted(len(named), 'row')} to superseded.jsonl")
        store.retire(named)
    if store.lost_phases:
        note(f"{files.PHASES} lacks phases of {counted(len(store.lost_phases), 'run')}; redoing those runs")
        store.retire(store.lost_phases)
    found = recheck(plan, store, executor)
    for line in found.notes():
        note(line)
    if found.changed:
        store.retire([run for run, row in store.rows.items() if found.changed.keys() & Entry.of_row(row)])


def _notes(request: Request, plan: Plan) -> Iterable[str]:
    for program in request.plugins.programs:
        if program.may_hide_its_code:
            yield f"{program.name}: its command names no file, so after a rebuild, use --redo {program.name}"
    yield from plan.notes
    for name, notes in provenance.file_notes(plan).items():
        yield from (f"{name}: {note}" for note in notes)
    names: dict[str, set[str]] = {}
    for graph in plan.graphs:
        if isinstance(graph.source, GraphFile):
            names.setdefault(graph.source.digest, set()).add(json.loads(graph.params)["file"])
    for same in (sorted(same) for same in names.values() if len(same) > 1):
        yield f"{listed(same)} hold the same graph, which a ranking will count more than once; `merge` keeps one"
    if plan.settings:
        yield f"Numba is running with {', '.join(plan.settings)}; a sweep with other settings will redo these runs"


def _measure_and_store(work: Scheduler, executor: Executor, store: Store, progress: Progress) -> None:
    """Each row goes to the journal as it is measured. The frames are rewritten before and after."""

    def write_frames() -> None:
        store.compact(work.codes)
        provenance.record_end(store, work.n_measured, executor.machines())

    if store.rows:  # from here on, the frames hold no row of another spec or of older code
        store.compact(work.codes)
    try:
        work.run(executor, progress)
    except BaseException:
        with suppress(OSError):  # on a full disk, the rows are still safe in the journal
            write_frames()
        raise
    write_frames()
