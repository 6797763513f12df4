"""The cross-check's entry point: choose what to check, share the workers among the checks, and save the faults.

A *subject* is what is being checked: a strategy, a program or a start heuristic.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any

from ...generators import InputError
from ...variants.labels import bare_name
from ...variants.limits import Limits
from ..programs.program import Program, named
from ..workers.bundle import Plugins
from ..workers.catalogue import StrategyInfo
from ..workers.process import OutOfTimeError
from ..workers.session import Session
from .cases import FamilyCases
from .runner import Steps, Subject
from .saving import claim_counterexamples, save
from .subject_check import SubjectCheck
from .time_limits import COLD_SECONDS, Patience
from .verdicts import BLOW_UP, CRASH, Fault, Verdict

DEFAULT_SECONDS = 30

_TURN_SECONDS = 0.5
_STRATEGY_FOR_STARTS = "hk-sentinel"  # the strategy that runs from a start heuristic that is being checked
_DEFAULT_PATIENCE = Patience()
_MAX_WORKERS = 4
_RESERVE_SECONDS = 0.5  # for saving and printing


def crosscheck(
    strategies: Iterable[str] = (),
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    programs: Iterable[Program] = (),
    limits: Mapping[str, Any] | None = None,
    seconds: float | None = DEFAULT_SECONDS,
    timeout: float | None = None,
    allow_slow: bool = False,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    on_note: Callable[[str], None] | None = None,
    on_progress: Callable[[int, int, str], None] | None = None,
) -> list[Verdict]:
    """Search for wrong answers, crashes, blow-ups and broken laws, and save each counterexample in `out`.

    A name may also be that of a start. With no names, check the user's programs, strategies and starts if there
    are any, and otherwise the built-in strategies. `limits` adds to the limits that each of them declares.

    `seconds` bounds the whole call, so the pass may be left incomplete. With None, the pass runs to its end, and
    the search then continues until 30 s are used. `on_progress(done, total, name)` follows the pass.

    `timeout` is the time for a graph at the declared limits. A timeout there that repeats is a fault, but with
    `allow_slow` it is only listed.
    """
    if seconds is not None and not 0 < seconds < inf:
        raise InputError(f"seconds must be a positive number, not {seconds!r}")
    budget = DEFAULT_SECONDS if seconds is None else seconds
    deadline = time.monotonic() + max(budget - _RESERVE_SECONDS, budget / 2)
    names = [strategies] if isinstance(strategies, str) else list(dict.fromkeys(strategies))
    programs = named(programs)
    if names:
        names += [str(each.name) for each in programs]
    return check(
        Plugins.gather(plugins, programs=programs),
        names,
        limits=limits,
        patience=Patience(timeout, allow_slow),
        seed=seed,
        pass_deadline=inf if seconds is None else deadline,
        search_deadline=deadline,
        out=out,
        on_note=on_note,
        on_progress=on_progress,
    )


def check(
    bundle: Plugins,
    names: list[str],
    *,
    limits: Mapping[str, Any] | None = None,
    patience: Patience = _DEFAULT_PATIENCE,
    seed: int = 0,
    pass_deadline: float = inf,
    search_deadline: float = -inf,
    out: str | os.PathLike[str] | None = None,
    on_note: Callable[[str], None] | None = None,
    on_progress: Callable[[int, int, str], None] | None = None,
) -> list[Verdict]:
    """Run every subject's pass, and then search until a deadline on the monotonic clock. By default, do not search."""
    Limits().updated(limits)
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed!r}")
    if out is not None and Path(out).exists() and not Path(out).is_dir():
        raise InputError(f"{out} is a file; counterexamples need a folder")
    note = on_note or logging.getLogger("matchbench").info
    cold_seconds = min(COLD_SECONDS, (pass_deadline - time.monotonic() + _RESERVE_SECONDS) / 6)

    with ExitStack() as stack:
        sessions = [stack.enter_context(Session(bundle, deadline=pass_deadline))]
        try:
            families = FamilyCases(sessions[0].catalogue, seed)
        except OutOfTimeError:
            raise InputError(
                "the time ran out before the strategies had loaded; nothing was checked"
            ) from None
        subjects = []
        for each, start in _choose(sessions[0], names):
            subject = Subject.declared(each, limits, patience)
            subjects.append(
                replace(subject, seed=seed, start=start, may_fall_short=not (each.exact or names))
            )
        if patience.timeout and not any(subject.patience for subject in subjects):
            note("the timeout is for graphs at max_side and max_edges, and has no effect without either")
        for name in families.left_out:
            note(f"the family {name} is left out, as one of its parameters has no default")
        checks = [SubjectCheck(subject, families, cold_seconds, note) for subject in subjects]
        if out is not None:
            claim_counterexamples(out, (each.verdict.name for each in checks))
        while len(sessions) < min(len(checks), os.cpu_count() or 1, _MAX_WORKERS):
            sessions.append(stack.enter_context(Session(bundle, deadline=pass_deadline)))

        def report(current: SubjectCheck) -> None:
            if on_progress is not None:
                done = sum(each.items_done for each in checks)
                on_progress(done, sum(each.items_in_pass for each in checks), current.verdict.name)

        _take_turns({each: each.run_pass() for each in checks}, sessions, report)
        passed = [each for each in checks if each.verdict.complete]
        if passed and (remaining := search_deadline - time.monotonic()) > 0:
            note(f"the pass is complete; searching further graphs for {remaining:.0f} s")
            for session in sessions:
                session.deadline = search_deadline
            _take_turns({each: each.search() for each in passed}, sessions, lambda _: None)

    verdicts = [each.verdict for each in checks]
    for name, (vertices, outcome) in sorted(families.failures.items()):
        kind = BLOW_UP if outcome.status == "timeout" else CRASH
        fault = Fault(kind, outcome.explanation, f"vertices = {vertices:,}", traceback=outcome.traceback)
        verdicts.append(Verdict(name, [fault]))
    if out is not None:
        for verdict in verdicts:
            save(verdict, Path(out), bundle)
    return verdicts


def _choose(session: Session, names: list[str]) -> list[tuple[StrategyInfo, str | None]]:
    """Return what to check: each strategy with None, and each start with a strategy that runs from it."""
    catalogue, files = session.catalogue, session.plugins.files
    if files and not catalogue.has_plugins:
        raise InputError(
            f'{files[0].path} registers nothing; decorate a function with @strategy("name"), '
            "or give a script that reads a graph with --program"
        )
    only_starts = catalogue.starts.keys() - catalogue.strategies.keys()
    starts = [name for name in names if bare_name(name) in only_starts]
    labels = [name for name in names if name not in starts]
    if not names:
        starts = [each.name for each in catalogue.starts.values() if not each.built_in]
    ours = [] if starts else [each.name for each in catalogue.strategies.values() if each.is_ours]
    strategies = session.choose(labels, default=ours) if labels or not names else []
    after_start = catalogue.strategy(_STRATEGY_FOR_STARTS)
    return [(each, None) for each in strategies] + [
        (after_start, catalogue.start(each).name) for each in starts
    ]


def _take_turns(
    work: dict[SubjectCheck, Steps], sessions: list[Session], after_turn: Callable[[SubjectCheck], None]
) -> None:
    """Run the checks' steps until they end or the deadline passes. The check that has had least time goes next."""
    waiting = dict.fromkeys(work, 0.0)
    lock = threading.Lock()

    def serve(session: Session) -> None:
        with suppress(OutOfTimeError):
            while time.monotonic() < session.deadline:
                with lock:
                    if not waiting:
                        return
                    current = min(waiting, key=waiting.__getitem__)
                    spent = waiting.pop(current)
                current.runner.session, began = session, time.monotonic()
                has_more = _take_turn(work[current], session.deadline)
                with lock:
                    if has_more:
                        waiting[current] = spent + time.monotonic() - began
                    after_turn(current)

    with ThreadPoolExecutor(len(sessions)) as threads:
        try:
            for finished in as_completed([threads.submit(serve, session) for session in sessions]):
                finished.result()
        except BaseException:
            for session in sessions:
                session.interrupt()
            raise


def _take_turn(steps: Steps, deadline: float) -> bool:
    """Take steps for one turn, and return whether any may be left."""
    ends = None
    for _ in steps:
        now = time.monotonic()
        ends = ends or now + _TURN_SECONDS  # the first step may compile, so the turn is counted from its end
        if now > min(ends, deadline):
            return True
    return False
