"""Measure the fixed overhead of a timed call on this machine. Times close to that overhead are not ranked."""

from ...generators import Graph
from ...variants.registry import find_strategy
from ..workers import trials
from ..workers.clock import CLOCK
from ..workers.outcome import WorkerError
from ..workers.session import Session

_STRATEGY = "kuhn"  # always the same one, so that sweeps on one machine agree; its kernel is the smallest
_CALLS = 20


def call_seconds(session: Session) -> float | None:
    """Return the time of a warm call on a graph of one edge, or None if a plug-in has broken the worker."""
    try:
        return session.call(_fastest_call)
    except WorkerError:
        return None


def _fastest_call() -> float | None:
    graph, strategy = Graph.from_edges([0], [0]), find_strategy(_STRATEGY)
    times = [trials.trial(strategy, graph, "empty").seconds for _ in range(_CALLS)]
    CLOCK.stop()
    return min((float(f"{seconds:.3g}") for seconds in times if seconds), default=None)
