"""Judge each mutant of one matcher: first by the cross-check's own pass, and then by the long run."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf
from pathlib import Path

from matchbench.experiments.checking.cases import FamilyCases
from matchbench.experiments.checking.examination import FaultFoundError
from matchbench.experiments.checking.runner import Subject
from matchbench.experiments.checking.subject_check import SubjectCheck
from matchbench.experiments.checking.time_limits import Patience
from matchbench.experiments.checking.verdicts import TOO_SLOW, Fault
from matchbench.experiments.programs.program import Feed
from matchbench.experiments.text import short_hash
from matchbench.experiments.workers.bundle import Plugins
from matchbench.experiments.workers.catalogue import StrategyInfo
from matchbench.experiments.workers.outcome import Outcome, Recipe
from matchbench.experiments.workers.session import Session
from matchbench.generators import Graph
from matchbench.variants.limits import Limits

from . import long_run, subjects
from .mutants import Mutant

CAUGHT, ESCAPED, CORRECT, ACCUSED = "caught", "escaped", "correct", "accused"

# The long run's limits for a matcher that declares none: the largest graph that the pass claims to cover.
_SIDE, _EDGES = 70_000, 140_000
_ROUNDS_FOR_FUNCTIONS = 6  # their pass has about six times as many runs as that of a program
_LONG_RUN_SECONDS = 30.0  # for one graph
_COLD_SECONDS = 0.5  # the matchers import nothing slow


@dataclass(frozen=True)
class Result:
    mutant: Mutant
    fault: Fault | None  # the first that the pass found
    evidence: str  # why the mutant is really wrong; empty if it seems to be correct

    @property
    def label(self) -> str:
        if self.evidence:
            return CAUGHT if self.fault else ESCAPED
        return ACCUSED if self.fault else CORRECT


class _RememberingSession(Session):
    """Builds each family's graph once, although every mutant's pass asks for it."""

    def __init__(self, plugins: Plugins) -> None:
        super().__init__(plugins)
        self._built: dict[str, Graph | Outcome] = {}

    def build(self, recipe: Recipe, limit: float, max_edges: float = inf) -> Graph | Outcome:
        if (key := repr((recipe, max_edges))) not in self._built:
            self._built[key] = super().build(recipe, limit, max_edges)
        return self._built[key]


def judge(matcher: Path, built: Mapping[Mutant, Path]) -> Iterator[Result]:
    """Yield a result for each mutant of a matcher, given the files that were built from them."""
    with _RememberingSession(subjects.bundle(matcher, built.values())) as session:
        families = FamilyCases(session.catalogue, seed=0)
        for mutant, path in built.items():
            strategy = session.catalogue.strategy(mutant.name)
            fault = _first_fault(session, strategy, families)
            if fault is None or fault.kind == TOO_SLOW:  # any other fault is its own proof
                yield Result(mutant, fault, _long_run(session, strategy, path))
            else:
                yield Result(mutant, fault, fault.kind)


def _first_fault(session: Session, strategy: StrategyInfo, families: FamilyCases) -> Fault | None:
    def stop(_: str) -> None:  # a check gives a note when it has a fault, and is about to shrink it
        raise FaultFoundError

    check = SubjectCheck(Subject.declared(strategy, None, Patience()), families, _COLD_SECONDS, stop)
    check.runner.session = session
    for _ in check.run_pass():
        pass
    return next(iter(check.verdict.faults), None)


def _long_run(session: Session, strategy: StrategyInfo, built: Path) -> str:
    """Describe the first graph of the long run on which a mutant fails, or return an empty string.

    The result does not depend on the pass, so it is kept in a file until the mutant or the graphs change.
    """
    graphs, digest = _long_run_graphs(strategy.limits, 1 if strategy.program else _ROUNDS_FOR_FUNCTIONS)
    record = built.with_name(f"{short_hash(built.read_bytes(), digest)}.txt")
    if not record.exists():
        record.write_text(next(_failures(session, strategy, graphs), ""))
    return record.read_text()


@functools.lru_cache(maxsize=1)
def _long_run_graphs(limits: Limits, rounds: int) -> tuple[list[long_run.Input], str]:
    """Return the graphs, and a hash of them."""
    graphs = list(long_run.graphs(limits.max_side or _SIDE, limits.max_edges or _EDGES, rounds))
    return graphs, short_hash([(graph.digest(), short_hash(order.tobytes())) for _, graph, order in graphs])


def _failures(session: Session, strategy: StrategyInfo, graphs: list[long_run.Input]) -> Iterator[str]:
    for kind, graph, order in graphs:
        feed = Feed(order) if strategy.program else None
        outcome = session.run(strategy, graph, "empty", _LONG_RUN_SECONDS, feed=feed)
        if not outcome.passed:
            yield f"{outcome.status} on {kind} ({graph.n_left}×{graph.n_right}, {graph.n_edges} edges)"
