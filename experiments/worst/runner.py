"""The parent's side of a search: run the strategy on one graph or through an annealing chain, within a budget."""

import pickle
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf
from pathlib import Path

from ...generators import Graph
from ..errors import FatalError
from ..workers.catalogue import StrategyInfo
from ..workers.outcome import Outcome, WorkerError
from ..workers.session import Session
from .annealing import Chain, ChainStatus, anneal, is_failure, time_limit

# If the budget is in evaluations, each one allows a run on a large graph to read this many adjacency entries.
_ENTRIES_PER_EVALUATION = 50_000
_LAST_RUN_SECONDS = 0.3  # the run that is under way when the budget ends has this long to finish


class Budget:
    """What a search may spend: time, or a number of evaluations. With evaluations, the search is reproducible.

    A `share` is a fraction of the whole budget, between 0 and 1.
    """

    def __init__(self, seconds: float = inf, evaluations: float = inf) -> None:
        self.evaluations = 0  # so far
        self._seconds, self._allowed = max(seconds - _LAST_RUN_SECONDS, seconds / 2), evaluations
        self.began = time.monotonic()  # moved forward by any time that is not to count

    @property
    def spent(self) -> float:
        by_time = (time.monotonic() - self.began) / self.seconds(1)
        return max(by_time, self.evaluations / self._allowed)

    def seconds(self, share: float) -> float:
        return share * self._seconds

    def time_at(self, share: float) -> float:
        """Return the time, on the monotonic clock, at which this share will have been spent."""
        return self.began + self.seconds(share)

    def evaluations_until(self, share: float) -> float:
        return inf if self._allowed == inf else ceil(share * self._allowed) - self.evaluations

    def affords(self, share: float, seconds: float, entries: float) -> bool:
        """Whether a run that takes these seconds and reads this many adjacency entries fits in the share."""
        return seconds <= self.seconds(share) and entries <= share * self._allowed * _ENTRIES_PER_EVALUATION


@dataclass
class StrategyFailedError(Exception):
    """A wrong answer, a broken law, a crash or a hang, which ends the search."""

    graph: Graph
    outcome: Outcome
    origin: str


class SearchRunner:
    """Runs the strategy under study. `origin` describes a graph in the message about a failure."""

    def __init__(self, session: Session, strategy: StrategyInfo) -> None:
        self.strategy, self._session = strategy, session
        self.n_suboptimal = 0  # how many answers of an inexact strategy were not maximum
        self._budget: Budget | None = None

    def begin(self, budget: Budget) -> None:
        """Start the budget's clock, once the strategy is loaded and compiled."""
        self._budget, budget.began = budget, time.monotonic()

    def enforce_budget(self) -> None:
        """Stop the worker when the budget ends, even in the middle of a run."""
        if self._budget is not None:
            self._session.deadline = self._budget.time_at(1) + _LAST_RUN_SECONDS

    def run(self, graph: Graph, origin: str, max_seconds: float = inf) -> Outcome:
        """Return the outcome, or raise StrategyFailedError.

        With `max_seconds`, running out of time or memory is not a failure.
        """
        limit = min(max_seconds, time_limit(graph, cold=not self._session.is_warm(self.strategy)))
        began = time.monotonic()
        outcome = self._session.run(self.strategy, graph, "empty", limit)
        if outcome.cold and self._budget is not None:  # a new worker, or a kernel that was not needed before
            self._budget.began += time.monotonic() - began - (outcome.elapsed or 0)
            if self._session.deadline < inf:
                self.enforce_budget()
        if is_failure(outcome) and not (outcome.ran_out and max_seconds < inf):
            raise StrategyFailedError(graph, outcome, origin)
        self.n_suboptimal += outcome.status == "suboptimal"
        return outcome

    def anneal(
        self, measure: str, chain: Chain, origin: str, on_status: Callable[[ChainStatus], None]
    ) -> ChainStatus:
        """Run a chain in the worker. `on_status` is given each report on its progress, including the last."""
        with tempfile.NamedTemporaryFile(prefix="matchbench-") as record:
            try:
                status = self._session.call(
                    anneal, self.strategy.name, measure, chain, Path(record.name), on_report=on_status
                )
            except WorkerError as error:
                status = ChainStatus(failure=self._session.outcome_of(error, self.strategy))
            else:
                on_status(status)
            self.n_suboptimal += status.n_suboptimal
            if status.failure is None:
                return status
            if not (written := record.read()):
                raise FatalError(
                    f"the search could not begin: {status.failure.detail}", status.failure.traceback
                )
            raise StrategyFailedError(pickle.loads(written).graph(), status.failure, origin)
