"""Check one subject: first run the pass, and then search further graphs for as long as time is left."""

import heapq
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain, product

from ..workers.outcome import Outcome
from . import time_limits
from .cases import FORMS, Case, FamilyCases, up_to_3x3, up_to_4x4
from .coverage import Coverage
from .examination import NO_FAULT, Examination, FaultFoundError
from .passes import RANDOM_GRAPHS, Item, Pass, family_item
from .runner import Steps, Subject, is_small
from .verdicts import BLOW_UP, TOO_SLOW

SEARCH_SIZES = (400, 1_500, 5_000, 15_000, 50_000, 140_000, 1_000_000)
SEARCH_RANDOM = 20_000

_WORTH_TRYING_SECONDS = 3.0
# Doubling a graph makes even a cubic algorithm only 8 times slower. A slowdown beyond this factor is a hang.
_HANG_FACTOR = 50


class SubjectCheck(Examination):
    """Set `runner.session` before each step. A check may move from one session to another between steps."""

    def __init__(
        self, subject: Subject, families: FamilyCases, cold_seconds: float, on_note: Callable[[str], None]
    ) -> None:
        super().__init__(subject, cold_seconds, on_note)
        self._families, self._pass = families, Pass(subject, families)
        self.items_done, self.items_in_pass = 0, len(self._pass.items)

    def run_pass(self) -> Steps:
        coverage = Coverage(self.subject)
        with suppress(FaultFoundError):
            yield from self.check_first_case()
            previous = None
            for item, built in self._pass.cases(lambda: self.runner.session):
                if case := built and built.within(self.subject.limits):
                    outcome, timeout_is = self._run_in_pass(item, case)
                    yield from self.judge(case, outcome, timeout_is)
                    coverage.add(case, outcome, self.runner.start_up)
                    self.verdict.slow_runs = coverage.slow_runs
                self.items_done += item is not previous
                self.verdict.progress, previous = self.items_done / self.items_in_pass, item
            self.verdict.complete, self.verdict.coverage = self.verdict.graphs > 0, coverage.sentence()
        self.items_done = self.items_in_pass

    def search(self) -> Steps:
        """Share the time among larger family graphs, more random graphs, and every graph up to 4×4."""
        subject = self.subject
        # A program got these graphs in unions during the pass, where one part can hide another's fault.
        again = chain(map(subject.mixed, up_to_3x3()), subject.random_cases(0, RANDOM_GRAPHS))
        more = chain(again if subject.program else (), subject.random_cases(RANDOM_GRAPHS, SEARCH_RANDOM))
        with suppress(FaultFoundError):
            yield from _share_time({self._grow_families(): 2, self._check_all(more): 1, self._check_4x4(): 1})

    def _run_in_pass(self, item: Item, case: Case) -> tuple[Outcome, str]:
        """Return the outcome, and what a timeout is. At the declared limits, a timeout that repeats is a fault."""
        patience, factor = self.subject.patience, time_limits.size_factor(case.graph)
        if not (patience and item.at_limits):
            return self._run(item, case, time_limits.LARGE_SECONDS * factor)
        outcome = self.runner.run(case, time_limits.LARGE_SECONDS * factor, timeout=patience.timeout)
        if patience.allow_slow:
            return outcome, NO_FAULT
        if outcome.ran_out:  # the machine may have been busy
            outcome = self.runner.run(case, time_limits.PATIENT_SECONDS * factor, timeout=patience.timeout)
        return outcome, TOO_SLOW

    def _run(self, item: Item, case: Case, large_seconds: float) -> tuple[Outcome, str]:
        """Return the outcome, and what a timeout is: a blow-up, or on a large graph perhaps mere slowness.

        An overflow can make a program hang on large graphs alone. That is suspected if the program answers the
        same kind of graph at half the size almost at once, and confirmed by a second try with a longer limit.
        """
        if is_small(case):
            return self.runner.run(case), BLOW_UP
        outcome = self.runner.run(case, large_seconds)
        if not (self.subject.program and outcome.status == "timeout" and item.half):
            return outcome, NO_FAULT
        half = item.half(self.runner.session)
        half = half and half.within(self.subject.limits)
        elapsed = self.runner.run(half, large_seconds).elapsed if half else None
        if elapsed is None or _HANG_FACTOR * (elapsed - self.runner.start_up) > time_limits.PATIENT_SECONDS:
            return outcome, NO_FAULT
        patient_seconds = time_limits.PATIENT_SECONDS * time_limits.size_factor(case.graph)
        return self.runner.run(case, patient_seconds), BLOW_UP

    def _check_4x4(self) -> Steps:
        yield from self._check_all(map(self.subject.mixed, up_to_4x4(self.subject.seed)))
        limits = self.subject.limits
        none_left_out = (
            limits.min_side <= 4 <= limits.most_side and limits.min_edges == 0 and limits.most_edges >= 16
        )
        self.verdict.all_4x4 = none_left_out and not self.verdict.declined

    def _grow_families(self) -> Steps:
        """Try each family at larger and larger sizes, the cheapest next run first, for as long as it stays fast."""
        queue = [(0.0, 0, name, form) for name, form in product(self._families.names, FORMS)]
        heapq.heapify(queue)
        while queue:
            _, size_index, name, form = heapq.heappop(queue)
            began = time.monotonic()
            item = family_item(self.subject, self._families, name, SEARCH_SIZES[size_index], form)
            built = item.build(self.runner.session)
            if (case := built and built.within(self.subject.limits)) is None:
                continue
            outcome, timeout_is = self._run(item, case, time_limits.BASE_SECONDS)
            elapsed = 0 if outcome.cold else time.monotonic() - began
            yield from self.judge(case, outcome, timeout_is)
            if outcome.elapsed is not None and size_index + 1 < len(SEARCH_SIZES):
                growth = SEARCH_SIZES[size_index + 1] / SEARCH_SIZES[size_index]
                edge_growth = growth**2 if case.graph.n_edges > case.graph.n_vertices**1.5 else growth
                at_worst = (outcome.elapsed - self.runner.start_up) * growth * edge_growth
                if at_worst < _WORTH_TRYING_SECONDS:
                    heapq.heappush(queue, (at_worst + elapsed * edge_growth, size_index + 1, name, form))

    def _check_all(self, cases: Iterable[Case]) -> Steps:
        for case in cases:
            if allowed := case.within(self.subject.limits):
                yield from self.judge(allowed, self.runner.run(allowed))
            else:
                yield


def _share_time(weights: dict[Steps, int]) -> Steps:
    """Interleave streams of steps so that each gets its weight's share of the time, until all have ended."""
    spent = dict.fromkeys(weights, 0.0)
    while spent:
        stream = min(spent, key=spent.__getitem__)
        began = time.monotonic()
        try:
            next(stream)
        except StopIteration:
            del spent[stream]
        else:
            spent[stream] += (time.monotonic() - began) / weights[stream]
        yield
