"""What a sweep measures on request, besides its timings: peak memory, convergence, and the features of a graph.

All of it happens after the timed runs, in a second worker that times nothing for `seconds`. Convergence and features
can therefore be added to stored rows, which keep their times.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...generators import Graph
from ...variants import features
from ...variants.toolkit.search import Milestone
from ..frames.columns import Row
from ..text import storable
from ..workers.convergence import milestones
from ..workers.outcome import Outcome, WorkerError
from ..workers.session import Session
from .runs import PlannedRun

MOST_POINTS = 100  # rows of convergence.csv for one run


@dataclass(frozen=True)
class Extras:
    memory: bool = False
    convergence: bool = False
    features: bool = False

    def can_be_added_to(self, row: Row) -> bool:
        """Whether a row lacks its convergence or its graph's features."""
        return self._lacks_convergence(row) or self._lacks_features(row)

    def _lacks_convergence(self, row: Row) -> bool:
        return self.convergence and row.get("phases") is not None and not row.get("convergence")

    def _lacks_features(self, row: Row) -> bool:
        return (
            self.features
            and row["status"] != "skipped"
            and bool(row.get("graph_hash"))
            and not row.get("features")
        )

    def _lacks_memory(self, row: Row) -> bool:
        return self.memory and row.get("seconds") is not None and row.get("peak_bytes") is None

    def are_missing_from(self, row: Row) -> bool:
        return self.can_be_added_to(row) or self._lacks_memory(row)

    def completed(
        self, rows: Sequence[tuple[PlannedRun, Row]], graph: Graph | Outcome, session: Session, limit: float
    ) -> Iterator[Row]:
        """Yield these rows of one graph, with what they lack. `graph` is an Outcome if it could not be built again."""
        structure, digest = None, None if isinstance(graph, Outcome) else graph.digest()
        for run, row in rows:
            if isinstance(graph, Outcome) or digest != row["graph_hash"]:
                problem = graph.detail if isinstance(graph, Outcome) else "the same seed gave another graph"
                yield _with_problem(row, problem) if self._lacks_memory(row) else row
                continue
            if self._lacks_features(row):
                structure = structure or session.call(features, graph)
                row = row | {"features": structure}
            if self._lacks_convergence(row):
                row = row | {"convergence": _convergence(run, row, graph, session, limit)}
            if self._lacks_memory(row):
                try:
                    row = row | {"peak_bytes": session.peak_bytes(run.strategy, graph, run.start, limit)}
                except WorkerError as error:
                    row = _with_problem(row, str(error))
            yield row


def _with_problem(row: Row, problem: str) -> Row:
    detail = row["detail"] or storable(f"its memory could not be measured: {problem}")
    return row | {"peak_bytes": None, "detail": detail}


def _convergence(run: PlannedRun, row: Row, graph: Graph, session: Session, limit: float) -> list[Milestone]:
    """Return the run's milestones from its start to its totals, or only those two if it cannot be repeated."""
    first = Milestone(0, row["start_size"] or 0, row["start_scans"] or 0, row["start_seconds"])
    last = Milestone(row["phases"], row["size"], row["edge_scans"], row["seconds"])
    if run.strategy.program is not None:  # it reports only its totals
        return [first, last]
    try:
        *between, end = session.call(milestones, run.strategy.name, graph, run.start, limit)
    except WorkerError:
        return [first, last]
    if end[:3] != last[:3]:
        return [first, last]
    between = _thinned([each for each in between if each.phase < last.phase], last)
    # The recording took its own time, so its clock is scaled to that of the timed runs.
    scale = (row["seconds"] - row["start_seconds"]) / end.seconds if end.seconds else 0
    for number, each in enumerate(between):
        if each.seconds is not None:
            seconds = min(row["start_seconds"] + scale * each.seconds, row["seconds"])
            between[number] = each._replace(seconds=float(f"{seconds:.5g}"))
    return [first, *between, last]


def _thinned(points: Sequence[Milestone], last: Milestone) -> list[Milestone]:
    """Keep points that are evenly spaced in phases, in edge scans, or in the logarithm of the missing pairs."""
    if len(points) <= MOST_POINTS - 2:
        return list(points)
    phases, sizes, scans = np.array([each[:3] for each in points], float).T
    kept: set[int] = set()
    for rising in (phases, scans, -np.log1p(np.maximum(last.size - sizes, 0))):
        places = np.searchsorted(rising, np.linspace(rising[0], rising[-1], (MOST_POINTS - 2) // 3))
        kept.update(places.clip(max=len(points) - 1).tolist())
    return [points[at] for at in sorted(kept)]
