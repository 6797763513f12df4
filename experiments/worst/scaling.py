"""Measure a family or a template at doubling sizes, for as long as the budget allows the next size."""

import time
from collections.abc import Callable

from ...generators import Graph
from ..workers.outcome import Outcome
from .findings import Finding, Point
from .measures import SECONDS, cost_of
from .runner import Budget, SearchRunner

SIZES = tuple(60 * 2**doublings for doublings in range(10))  # with many divisors, so that templates fit them
MAX_EDGES = 1_000_000

_SMALL_SIZES = 3  # this many sizes are always tried, and a timeout on one of them is a failure
_ENTRIES_TO_BUILD = 30  # making an edge and sending it to the worker takes as long as this many edge scans
_WORST_GROWTH = 8  # the factor by which O(VE) work grows on a dense graph when V doubles
_MIN_LIMIT, _MAX_LIMIT = 1.0, 600.0
_TIMINGS, _REPEAT_BELOW_SECONDS = 3, 0.1  # a short run is timed several times, and the minimum is kept

Build = Callable[[int], Graph | None]  # the graph nearest to a size, or None if it cannot be built


class Scaling:
    """Adds a point to a finding for each of SIZES in turn, and predicts what the next size will take."""

    def __init__(self, finding: Finding, build: Build, runner: SearchRunner, measure: str) -> None:
        self.finding, self.build = finding, build
        self._runner, self._measure = runner, measure
        self.timed_out = False
        self._next_size = 0
        self._seconds = self._entries = self._edges = 0.0  # of the latest size
        self._growth = self._edge_growth = 1.0

    def can_grow(self, budget: Budget, share: float) -> bool:
        if self._next_size < _SMALL_SIZES:
            return True
        if self._next_size == len(SIZES) or self._edges * self._edge_growth > MAX_EDGES:
            return False
        return budget.affords(share, self._seconds * self._growth, self._entries * self._growth)

    def grow(self, budget: Budget, share: float) -> None:
        """Measure further sizes while one run is predicted to fit in this share of the budget."""
        while self.can_grow(budget, share):
            began, points = time.monotonic(), self.finding.points
            graph = self.build(SIZES[self._next_size])
            self._next_size += 1
            if graph is None:
                self._next_size = len(SIZES)
            elif graph.n_vertices > (points[-1].vertices if points else 0):
                built = time.monotonic() - began
                self._update_prediction(graph, self._measure_at(graph, budget.seconds(3 * share)), built)

    def _measure_at(self, graph: Graph, max_seconds: float) -> Outcome:
        finding = self.finding
        outcome = self._run(graph, max_seconds)
        if (cost := cost_of(self._measure, graph, outcome)) is None:
            # A strategy that declines the smallest graphs may still accept larger ones.
            if finding.points or outcome.status != "skipped":
                finding.cut_short = f"at V = {graph.n_vertices:,}: {outcome.detail or 'it gave no count'}"
                self._next_size, self.timed_out = len(SIZES), outcome.status == "timeout"
            return outcome
        if self._measure == SECONDS and cost < _REPEAT_BELOW_SECONDS:
            cost = min(cost, *(self._run(graph, max_seconds).seconds or cost for _ in range(_TIMINGS - 1)))
        finding.points.append(Point(graph, cost))
        return outcome

    def _run(self, graph: Graph, max_seconds: float) -> Outcome:
        if self._next_size <= _SMALL_SIZES:
            return self._runner.run(graph, self.finding.origin)
        max_seconds = round(min(max(max_seconds, _MIN_LIMIT), _MAX_LIMIT), 1)
        return self._runner.run(graph, self.finding.origin, max_seconds)

    def _update_prediction(self, graph: Graph, outcome: Outcome, seconds_to_build: float) -> None:
        """Update the prediction for the next size. Growth is taken from edge scans, since timings are noisy."""
        scans = outcome.edge_scans or graph.n_edges * (outcome.phases or 1)
        entries = scans + _ENTRIES_TO_BUILD * (graph.n_edges + graph.n_vertices)
        is_counted = self._entries and outcome.edge_scans is not None
        self._growth = max(2, entries / self._entries) if is_counted else _WORST_GROWTH
        self._edge_growth = graph.n_edges / max(1, self._edges)
        self._seconds = seconds_to_build + (outcome.elapsed or 0)
        self._entries, self._edges = entries, graph.n_edges
