"""A whole sweep, in four steps: request, plan, measure and store. Then the folder's plots and report are drawn."""

import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from functools import partial
from typing import Any

from ...generators import InputError
from ..frames import folder as files
from ..frames.columns import CALL_SECONDS
from ..frames.results import Results, results_of
from ..frames.store import Store, open_store
from ..plots import FORMATS
from ..report import plot
from ..workers.process import own_tuning
from ..workers.session import Session
from . import provenance
from .call_cost import call_seconds
from .cluster import ClusterExecutor
from .executors import Executor, LocalExecutor, SessionPool
from .plan import Plan, make_plan
from .request import Overrides, PathLike, Request, make_request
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
    on_note: Note | None = None,
    on_progress: Progress | None = None,
    _overrides: Overrides | None = None,  # the command line's flags
) -> Results:
    """Run a preset, a TOML file, a Spec or a dict of its keys, into `out` (results/<name> by default).

    Runs that the folder already holds are kept, so the same call resumes an interrupted sweep. `retry` does
    timeouts and errors again. A run that fails is a row, not an exception: see `Results.failures`.
    """
    _check_parallelism(jobs, scheduler)
    note = on_note or logging.getLogger("matchbench").info
    request = make_request(spec, out, plugins, timeout, _overrides or Overrides())
    with Session(request.plugins) as session:
        plan = make_plan(request, session)
        executor = _executor(session, plan, jobs, scheduler, note)
        with closing(executor), open_store(request.folder, request.spec_file, note) as store:
            plan = plan.continuing(store.rows)
            work = Scheduler(plan, store, retry)
            for line in (*_notes(request, plan), *work.notes()):
                note(line)
            if scheduler is None and work.pending_codes():
                store.provenance[CALL_SECONDS] = call_seconds(session)
            provenance.record_start(store, request, plan, work.pending_codes(), jobs, scheduler)
            _measure_and_store(work, executor, store, on_progress or (lambda *_: None))
            results = results_of(request.folder, store.frame_rows or [], store.provenance)
            _draw(results)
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


def _notes(request: Request, plan: Plan) -> Iterable[str]:
    for program in request.plugins.programs:
        if program.may_hide_its_code:
            yield f"{program.name}: its command names no file, so after a rebuild, use a new --out"
    for name, notes in provenance.file_notes(plan).items():
        yield from (f"{name}: {note}" for note in notes)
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


def _draw(results: Results) -> None:
    """Draw the plots as PNG, and in every other format that the folder has, which would otherwise go stale."""
    for format in FORMATS:
        if format == "png" or any((results.folder / files.PLOTS).glob(f"*.{format}")):
            plot(results, format)
