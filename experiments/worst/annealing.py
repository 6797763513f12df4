"""The worker's side of a search: one chain of Metropolis steps at a fixed temperature, with every answer verified.

A run on a small graph takes about as long as a message to the parent, so the whole loop runs in the worker and
only reports its progress. Each candidate is written to a file before it runs, so that the parent can recover the
candidate after a hang or a crash.
"""

import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import exp, inf
from pathlib import Path
from random import Random
from typing import BinaryIO

from ...generators import Graph
from ...variants.registry import Strategy, find_strategy
from ..checking.time_limits import COLD_SECONDS, fair_limit, search_seconds
from ..workers.clock import CLOCK
from ..workers.outcome import Outcome
from ..workers.trials import trial
from .candidates import Candidate, Template
from .measures import SECONDS, cost_of

_BASE_SECONDS = 2.0
_REPORT_SECONDS = 0.25
_GROWTH_STEP = 3
_MAX_REPEATS = 1_000  # a chain ends after this many candidates in a row that were already evaluated


@dataclass(frozen=True)
class Chain:
    """The settings of one chain. It ends after `evaluations` runs, at the time `until`, or at the cost `enough`.

    With `by_growth`, a template with blocks of size k gets score(k) − score(k/3) added to its score. That favours
    a cost that grows with the size over one that is high but constant.
    """

    start: Candidate
    score: Callable[[str, float, Outcome], float]
    temperature: float
    seed: int
    evaluations: float
    until: float
    enough: float = inf
    by_growth: bool = False


@dataclass
class ChainStatus:
    """A chain's progress. `failure` is the outcome of a failed run, whose candidate is in the record file."""

    evaluations: int = 0
    n_suboptimal: int = 0
    best: Candidate | None = None
    cost: float = -inf
    failure: Outcome | None = None


def time_limit(graph: Graph, cold: bool) -> float:
    return fair_limit(_BASE_SECONDS + search_seconds(graph), COLD_SECONDS if cold else 0)


def is_failure(outcome: Outcome) -> bool:
    return not outcome.passed and outcome.status != "skipped"


def anneal(label: str, measure: str, chain: Chain, record: Path) -> ChainStatus:
    """Walk from the chain's start, and report each better candidate on the way."""
    CLOCK.listen_to_numba()
    with record.open("wb", buffering=0) as file:
        walk = _Walk(find_strategy(label), measure, chain, file)
        with suppress(_ChainEndedError):
            walk.run()
    return walk.status


class _ChainEndedError(Exception):
    """The chain has used up its budget, or the strategy has failed."""


class _Walk:
    def __init__(self, entry: Strategy, measure: str, chain: Chain, record: BinaryIO) -> None:
        self.status = ChainStatus()
        self._entry, self._measure, self._chain, self._record = entry, measure, chain, record
        self._seen: dict[int, tuple[float, float]] = {}  # each candidate's cost and score, by its hash
        self._repeats, self._next_report = 0, 0.0

    def run(self) -> None:
        chain, status, rng = self._chain, self.status, Random(self._chain.seed)
        current = candidate = chain.start
        current_score = best_merit = -inf
        while status.cost < chain.enough and self._repeats < _MAX_REPEATS:
            cost, score = self._cost_and_score(candidate)
            merit = cost
            if chain.by_growth and isinstance(candidate, Template) and score > -inf:
                _, smaller = self._cost_and_score(replace(candidate, block=candidate.block // _GROWTH_STEP))
                merit = score = 2 * score - (smaller if smaller > -inf else score)
            if merit > best_merit:
                status.best, status.cost, best_merit = candidate, cost, merit
                CLOCK.report(status)
            if score >= current_score or rng.random() < exp((score - current_score) / chain.temperature):
                current, current_score = candidate, score
            candidate = current.neighbour(rng)

    def _cost_and_score(self, candidate: Candidate) -> tuple[float, float]:
        """Return a candidate's cost and score, and run it only if it is new. Both are -inf if it has no cost."""
        self._repeats += 1
        if (key := hash(candidate)) not in self._seen:
            status, now = self.status, time.monotonic()
            if status.evaluations >= self._chain.evaluations or (
                status.evaluations and now >= self._chain.until
            ):
                raise _ChainEndedError
            if now >= self._next_report:
                CLOCK.report(status)
                self._next_report = now + _REPORT_SECONDS
            self._record.seek(0)
            self._record.write(pickle.dumps(candidate))
            self._seen[key], self._repeats = self._evaluate(candidate.graph()), 0
        return self._seen[key]

    def _evaluate(self, graph: Graph) -> tuple[float, float]:
        status, measure, cost = self.status, self._measure, inf
        limit = time_limit(graph, cold=not status.evaluations)
        status.evaluations += 1
        for _ in range(2 if measure == SECONDS else 1):  # take the minimum of two, since timings are noisy
            outcome = trial(self._entry, graph, "empty", limit, keep_answer=False)
            CLOCK.stop()
            if is_failure(outcome):
                status.failure = outcome
                raise _ChainEndedError
            if (measured := cost_of(measure, graph, outcome)) is None:
                return -inf, -inf
            cost = min(cost, measured)
        status.n_suboptimal += outcome.status == "suboptimal"
        return cost, self._chain.score(measure, cost, outcome)
