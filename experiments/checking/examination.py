"""Turn a subject's outcomes into its verdict. A case that fails is shrunk, and a hint is looked for."""

import io
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ...generators import Graph
from ...variants import solve
from ..programs.program import Program
from ..workers.catalogue import StrategyInfo
from ..workers.outcome import Cause, Outcome
from ..workers.process import OutOfTimeError
from ..workers.session import Session
from . import hints, time_limits
from .cases import Case, numbered, up_to_2x2
from .format_search import find_format
from .runner import Runner, Steps, Subject, is_small
from .shrink import shrink
from .verdicts import BLOW_UP, BROKEN_LAW, CRASH, TOO_SLOW, WRONG_ANSWER, Fault, Transcript, Verdict

NO_FAULT = "no fault"

_CASES_SHRUNK = 8  # this many failing cases are shrunk, and the smallest result is kept
_RANDOM_TRIED, _RANDOM_TRIED_FOR_PROGRAM = 2_000, 200  # in the search for more failing cases
_SMALLER_TRIED = 60  # random graphs that are tried in place of one that hangs or kills the worker
_CRASH_SHRINK_EDGES = 2_000


class FaultFoundError(Exception):
    """Ends the checking of one subject."""


class Examination:
    def __init__(
        self, subject: Subject, cold_seconds: float, on_note: Callable[[str], None] = lambda _: None
    ) -> None:
        strategy = subject.strategy
        self.subject, self.runner = subject, Runner(subject, cold_seconds)
        self.verdict = Verdict(
            subject.start or strategy.name,
            strategy=strategy.name,
            program=strategy.program,
            has_steps=strategy.has_steps,
        )
        self._on_note = on_note
        self._smallest: Case  # the case of the latest fault

    def check_first_case(self) -> Steps:
        """Run one ordinary graph. A program that fails here probably has another format, so nothing is shrunk."""
        if (case := self.subject.first_case()) is None:
            return
        outcome = self.runner.run(case)
        program = self.subject.program
        if program is not None and (kind := _kind(outcome)):
            self.verdict.graphs += 1
            fault = self._fault(kind, case, outcome)
            fault.transcript = _transcript(program, case, outcome)
            self.verdict.faults.append(fault)
            self._on_note(f"{self.verdict.name} failed on the first graph; trying other formats")
            yield from self._for_at_most(time_limits.HINT_SECONDS, find_format(self.runner, outcome, fault))
            raise FaultFoundError
        if outcome.passed:
            self.runner.warm_up = case
        yield from self.judge(case, outcome)

    def judge(self, case: Case, outcome: Outcome, timeout_is: str | None = None) -> Steps:
        """Count one run, and raise FaultFoundError if it failed.

        `timeout_is` BLOW_UP, TOO_SLOW or NO_FAULT. By default, it is a blow-up on a small graph and otherwise no fault.
        """
        verdict, kind = self.verdict, _kind(outcome)
        timeout_is = timeout_is or (BLOW_UP if is_small(case) else NO_FAULT)
        if outcome.ran_out and timeout_is == NO_FAULT:
            verdict.slow_on.append(f"{case.origin} at V = {case.graph.n_vertices:,}")
        elif outcome.status == "timeout" and timeout_is == TOO_SLOW:
            # Shrinking would cost a timeout for each try, and would only find where the time runs out.
            fault = self._fault(TOO_SLOW, case, outcome)
            verdict.faults.append(replace(fault, detail=f"{fault.detail}, at the second try"))
            raise FaultFoundError
        elif outcome.status == "skipped":
            verdict.declined += 1
        else:
            verdict.graphs += len(case.parts) or 1
            tolerated = outcome.status == "suboptimal" and self.subject.may_fall_short
            if outcome.seconds is not None:
                verdict.largest = max(verdict.largest, case.graph.n_vertices)
            if kind is not None and not (tolerated and verdict.faults):
                verdict.faults.append(replace(self._fault(kind, case, outcome), tolerated=tolerated))
                self._smallest = case
                if not tolerated:
                    self._on_note(f"{verdict.name} failed on {case.origin}; looking for a smaller graph")
                yield from self._for_at_most(time_limits.SHRINK_SECONDS, self._minimise(case, outcome))
                if not tolerated:
                    search = hints.find_limit(self.runner, case, outcome, self._smallest, verdict.faults[-1])
                    yield from self._for_at_most(time_limits.HINT_SECONDS, search)
                    raise FaultFoundError
        yield

    def _fault(self, kind: str, case: Case, outcome: Outcome) -> Fault:
        detail = outcome.explanation
        if outcome.cause is Cause.STACK_OVERFLOW:
            detail = f"stack overflow ({detail})"
        graph, start = self.runner.graph_of(case), self.runner.start_of(case)
        order = case.order if self.subject.program else None
        return Fault(kind, detail, case.origin, graph, start, outcome.traceback, order=order)

    def _for_at_most(self, seconds: float, steps: Steps) -> Steps:
        """Take steps until this subject's runs have used `seconds` more."""
        stop = self.runner.spent + seconds
        if seconds > 0:
            for _ in steps:
                yield
                if self.runner.spent >= stop:
                    return

    def _minimise(self, first: Case, outcome: Outcome) -> Steps:
        """Replace the latest fault by smaller and smaller cases that fail in the same way."""
        if outcome.cause is Cause.STACK_OVERFLOW:  # the overflow disappears on smaller graphs
            return
        signature = _signature(outcome)
        if outcome.died or outcome.status == "timeout":
            # Each failing try costs a new process, so try the smallest graphs first and stop at the first failure.
            for case in self._allowed(self._small_cases()):
                if case.size < first.size and _signature(attempt := self.runner.run(case)) == signature:
                    self._keep_if_smaller(case, attempt)
                    first, outcome = case, attempt
                    break
                yield
            if is_small(first):  # on a larger graph, a timeout may be mere slowness
                yield from self._shrink(first, outcome)
            return
        # A crash on a large graph is often a stack overflow, which would not replay reliably once it was shrunk.
        if outcome.status != "error" or first.graph.n_edges <= _CRASH_SHRINK_EDGES:
            yield from self._shrink(first, outcome)
        if max(self._smallest.graph.shape) <= 2:
            return
        shrunk = 1
        tried = _RANDOM_TRIED_FOR_PROGRAM if self.subject.program else _RANDOM_TRIED
        for case in self._allowed(self.subject.random_cases(0, tried)):
            outcome = self.runner.run(case)
            if _signature(outcome) == signature:
                yield from self._shrink(case, outcome)
                shrunk += 1
            if shrunk == _CASES_SHRUNK or outcome.died:
                return
            yield

    def _small_cases(self) -> list[Case]:
        return sorted(
            [*up_to_2x2(), *self.subject.random_cases(0, _SMALLER_TRIED)], key=lambda case: case.size
        )

    def _allowed(self, cases: Iterable[Case]) -> Iterator[Case]:
        return filter(None, (case.within(self.subject.limits) for case in cases))

    def _shrink(self, case: Case, outcome: Outcome) -> Steps:
        signature = _signature(outcome)

        def fails(candidate: Case) -> bool:
            attempt = self.runner.run(candidate)
            if found := _signature(attempt) == signature:
                self._keep_if_smaller(candidate, attempt)
            return found

        self._keep_if_smaller(case, outcome)
        last = case
        for last in shrink(case, self.subject.limits, fails):  # noqa: B007
            yield
        self.verdict.faults[-1].minimal |= last is self._smallest

    def _keep_if_smaller(self, case: Case, outcome: Outcome) -> None:
        if case.size < self._smallest.size:
            latest = self.verdict.faults[-1]
            self.verdict.faults[-1] = replace(
                self._fault(latest.kind, case, outcome), tolerated=latest.tolerated
            )
            self._smallest = case


def examine(
    session: Session, strategy: StrategyInfo, graph: Graph, outcome: Outcome, origin: str, seed: int = 0
) -> Verdict:
    """Judge and shrink a failure that was found outside the cross-check.

    The session's deadline or Ctrl-C ends the shrinking, and the smallest graph so far is kept.
    """
    examination = Examination(Subject(strategy, strategy.limits, seed), time_limits.COLD_SECONDS)
    examination.runner.session = session

    def steps() -> Steps:
        if strategy.program and time.monotonic() + time_limits.COLD_SECONDS < session.deadline:
            yield from examination.check_first_case()
        yield from examination.judge(Case(numbered(*graph.edges(), graph.shape), origin), outcome)

    with suppress(FaultFoundError, OutOfTimeError, KeyboardInterrupt):
        for _ in steps():
            if time.monotonic() > session.deadline and examination.verdict.faults:
                break
    return examination.verdict


def _transcript(program: Program, case: Case, outcome: Outcome) -> Transcript:
    given, expected = io.BytesIO(), io.BytesIO()
    program.format.write_input(given, case.graph, case.order)
    program.format.write_answer(expected, solve(case.graph))
    output, errors = (outcome.printed.output, outcome.printed.errors) if outcome.printed else (None, None)
    return Transcript(given.getvalue().decode(), output, errors, expected.getvalue().decode())


def _kind(outcome: Outcome) -> str | None:
    kinds = {"suboptimal": WRONG_ANSWER, "invalid": WRONG_ANSWER, "error": CRASH, "timeout": BLOW_UP}
    return kinds.get(outcome.status, BROKEN_LAW if outcome.broken_laws else None)


def _signature(outcome: Outcome) -> tuple[str, str]:
    """What must stay the same while a graph shrinks: the status, and the exception's type or the first law."""
    if outcome.status == "error":
        return outcome.status, outcome.exception or outcome.detail
    return outcome.status, next(iter(outcome.broken_laws), "")
