"""The records that a plan is made of: the graphs of a sweep, and the runs to do on each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ...generators import Graph, InputError, read
from ..frames.columns import CALL, PROCESS, Row
from ..workers.catalogue import StrategyInfo
from ..workers.outcome import Recipe


@dataclass(frozen=True)
class GraphFile:
    path: Path
    options: Mapping[str, Any]
    digest: str
    n_edges: int
    notes: tuple[str, ...]  # the reader's remarks about the file

    def load(self) -> Graph:
        """Read the file again, so that a sweep over many files holds few of them in memory."""
        graph = read(self.path, on_note=lambda _: None, **self.options)
        if graph.digest() != self.digest:
            raise InputError(f"{self.path} changed during the sweep; run the command again")
        return graph


@dataclass(frozen=True, order=True)
class PlannedGraph:
    """One graph of the sweep. `target` is the number of vertices asked for, and 0 for a file."""

    generator: str
    params: str
    sides: str  # the sides that are shuffled, or "" for none
    target: int
    seed: int
    source: Recipe | GraphFile = field(compare=False)

    @property
    def series(self) -> tuple[str, str, str]:
        """What the graphs of one line in a plot have in common."""
        return self.generator, self.params, self.sides


class GraphSources:
    """Gives each planned graph in the form that a worker needs.

    A family's graph is built by the worker. A file is read here, since the worker's host may not have it. The
    shuffles of a file follow one another in a plan, so keeping the latest file saves reading it for each of them.
    """

    def __init__(self) -> None:
        self._latest: tuple[GraphFile, Graph] | None = None

    def of(self, planned: PlannedGraph) -> Graph | Recipe:
        if isinstance(planned.source, Recipe):
            self._latest = None
            return planned.source
        if self._latest is None or self._latest[0] != planned.source:
            self._latest = planned.source, planned.source.load()
        graph = self._latest[1]
        return graph.shuffled(planned.seed, planned.sides) if planned.sides else graph


class PlannedRun(NamedTuple):
    """One strategy from one start on one graph, which will become one row of runs.csv."""

    id: str  # a hash of what is asked for: the column `run`
    code: str  # a hash of the code that will run
    strategy: StrategyInfo
    start: str
    start_params: str
    graph: PlannedGraph

    def row(self, results: Row) -> Row:
        """Return the run's row: the columns that are known beforehand, followed by `results`."""
        strategy, graph = self.strategy, self.graph
        return {
            "run": self.id,
            "code": self.code,
            "strategy": strategy.name,
            "strategy_params": strategy.params,
            "start": self.start,
            "start_params": self.start_params,
            "generator": graph.generator,
            "params": graph.params,
            "shuffle": bool(graph.sides),
            "shuffle_sides": graph.sides,
            "seed": graph.seed,
            "target": graph.target or None,
            "exact": strategy.exact,
            "peer": strategy.is_peer,
            "disturbed": False,
            "metrics": "{}",
            "clock": PROCESS if strategy.program else CALL,
            **results,
        }
