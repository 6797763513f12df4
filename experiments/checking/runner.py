"""What is being checked, and how it is run on one case under a fair time limit."""

import time
from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Self

from ...generators import Graph
from ...variants.limits import Limits
from ..programs.formats import Format
from ..programs.program import Feed, Program
from ..workers.catalogue import StrategyInfo
from ..workers.outcome import Outcome
from ..workers.session import Session
from . import time_limits
from .cases import Case, numbered, ordinary_case, random_case

# Work that yields after every run, so that its caller can take turns with other work, or stop.
Steps = Generator[None, None, None]

_MATRIX_SIDE = 1_000  # a program that reads a matrix and declares no max_side is checked up to this size
_START_UPS_ALLOWED = 3  # a time limit includes this many times what a program takes to start
_CANDIDATES_FOR_FIRST = 200


@dataclass(frozen=True)
class Subject:
    """A strategy or a program. If `start` is set, that heuristic is checked, by running the strategy from it."""

    strategy: StrategyInfo
    limits: Limits
    seed: int = 0
    start: str | None = None
    may_fall_short: bool = False  # a matching that is not maximum is shown, but is not a failure
    patience: time_limits.Patience | None = None  # None if no upper limit was declared

    @classmethod
    def declared(
        cls, strategy: StrategyInfo, given: Mapping[str, Any] | None, patience: time_limits.Patience
    ) -> Self:
        """Return the subject for a strategy, with the `given` limits added to its own."""
        limits = strategy.limits.updated(given)
        limits.check_satisfiable()
        has_upper_limit = limits.max_side is not None or limits.max_edges is not None
        if strategy.program:
            limits = bounded_for(strategy.program.format, limits)
        return cls(strategy, limits, patience=patience if has_upper_limit else None)

    @property
    def program(self) -> Program | None:
        return self.strategy.program

    @property
    def repeats_edges(self) -> bool:
        return self.program is not None and self.program.repeated_edges

    def mixed(self, case: Case) -> Case:
        """Return a case as a judge may give it to a program: its edges shuffled, and some repeated if allowed."""
        if self.program is None:
            return case
        n_edges = case.graph.n_edges
        repeats = min(1 + n_edges // 3, self.limits.most_edges - n_edges) if self.repeats_edges else 0
        return case.shuffled(self.seed, int(max(0, repeats)))

    def random_cases(self, first: int, stop: int) -> Iterator[Case]:
        return (self.mixed(random_case(self.seed, number)) for number in range(first, stop))

    def first_case(self) -> Case | None:
        """Return the ordinary small graph, or another small one if the limits rule it out."""
        others = (random_case(self.seed, number) for number in range(_CANDIDATES_FOR_FIRST))
        if case := ordinary_case().within(self.limits):
            return case
        fitting = (case.within(self.limits) for case in others if case.graph.n_edges)
        return next((replace(case, start="empty") for case in fitting if case), None)


def bounded_for(format: Format, limits: Limits) -> Limits:
    """Add a limit on the side if there is none and the input is a matrix, which grows with the side's square."""
    if format.body == "matrix" and limits.max_side is None:
        return replace(limits, max_side=max(_MATRIX_SIDE, limits.min_side))
    return limits


class Runner:
    """Runs a subject in `session`, which the caller sets, and may change between runs."""

    session: Session

    def __init__(self, subject: Subject, cold_seconds: float) -> None:
        self.subject = subject
        self.spent = 0.0  # the seconds of all its runs so far
        self.start_up = 0.0  # its fastest run so far, which for a program is the time that it takes to start
        self.warm_up: Case | None = None  # a case that the subject has answered correctly
        self._cold_seconds = cold_seconds

    def run(
        self,
        case: Case,
        seconds: float | None = None,
        program: Program | None = None,
        timeout: float | None = None,
    ) -> Outcome:
        """Run one case. `program` is the subject's program with another format.

        The time limit is `seconds` with fair allowances added, unless the user has chosen a `timeout`.
        """
        began = time.monotonic()
        if self.warm_up is not None and not self.session.is_warm(self.subject.strategy):
            # A warm-up run pays for the imports, so the next run gets a shorter limit and a hang is stopped sooner.
            self._run(self.warm_up, self._fair_limit(self.warm_up, None), None)
        outcome = self._run(case, timeout or self._fair_limit(case, seconds), program)
        self.spent += time.monotonic() - began
        return outcome

    def start_of(self, case: Case) -> str:
        return self.subject.start or (case.start if self.subject.strategy.takes_start else "empty")

    def graph_of(self, case: Case) -> Graph:
        """Return a case's graph with the labels that messages use: a program's own numbers, or else from 1."""
        program, graph = self.subject.program, case.graph
        firsts = program.format.first_numbers(graph) if program else (1, 1)
        return graph if firsts == (1, 1) else numbered(*graph.edges(), graph.shape, firsts)

    def _fair_limit(self, case: Case, seconds: float | None) -> float:
        seconds = (seconds or time_limits.BASE_SECONDS) + _START_UPS_ALLOWED * self.start_up
        if is_small(case):
            seconds += time_limits.search_seconds(case.graph)
        is_warm = self.session.is_warm(self.subject.strategy)
        return time_limits.fair_limit(seconds, 0 if is_warm else self._cold_seconds)

    def _run(self, case: Case, limit: float, program: Program | None) -> Outcome:
        strategy = self.subject.strategy
        feed = Feed(case.order, program) if strategy.program else None
        outcome = self.session.run(strategy, self.graph_of(case), self.start_of(case), limit, feed=feed)
        if outcome.elapsed is not None:
            self.start_up = min(outcome.elapsed, self.start_up or inf)
        return outcome


def is_small(case: Case) -> bool:
    """Whether a timeout on this case is a blow-up."""
    return case.graph.n_vertices <= time_limits.BLOW_UP_VERTICES
