"""Replay a run round by round, by interpreting the source of the same kernels that are timed."""

from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ...generators.errors import InputError
from ...generators.graph import Graph
from ..matching import Matching, not_a_graph
from ..registry import Strategy, find_strategy
from ..solving import as_matching, initial_matching, prepare, solve
from ..toolkit import Search
from ..toolkit.observer import OBSERVER
from ..toolkit.reach import code_objects
from .recorder import Recorder
from .step import Step

MAX_DRAWN_VERTICES = 80  # the largest graph that `matchbench explain` draws; `steps` itself has no limit

DIVERGED = (
    "the compiled run and the step-by-step replay gave different matchings; "
    "the strategy may use random numbers, or read uninitialised memory"
)


def steps(graph: Graph, strategy: str, start: str | Matching = "empty", **params: Any) -> list[Step]:
    """Return a step for each round of search, including rounds that find no path. The arguments are `solve`'s.

    The kernels are interpreted, which suits up to about 10⁶ edge scans. The final matching is checked against
    the compiled run.
    """
    if not isinstance(graph, Graph):
        raise not_a_graph("steps", graph)
    found: list[Step] = []
    entry = find_strategy(strategy, params)
    watched = watch(entry, graph, start, found.append)
    if not np.array_equal(watched.left_to_right, solve(graph, strategy, start, **params).left_to_right):
        raise InputError(f"{entry.name}: {DIVERGED}")
    return found


def watch(
    entry: Strategy, graph: Graph, start: str | Matching, on_step: Callable[[Step], object]
) -> Matching:
    """Run a strategy, and call `on_step` after each round. If the run fails, the last step is marked unfinished."""
    run, initial = prepare(entry, graph, start), initial_matching(graph, start)
    recorder, answer = Recorder(graph, on_step), None
    token = OBSERVER.set(recorder)
    try:
        answer = as_matching(entry, graph, run(initial))
    except Exception:
        if recorder.search is not None or has_steps(entry):
            raise
    finally:
        OBSERVER.reset(token)
        recorder.end(answer)
    if answer is None or recorder.search is None:
        raise no_steps(entry)
    return answer


def no_steps(entry: Strategy) -> InputError:
    return InputError(
        f"{entry.name} has no steps to show: only a strategy that keeps its matching in the toolkit's Search "
        "can be replayed. `matchbench solve` gives its answer"
    )


def has_steps(entry: Strategy) -> bool:
    """Return whether a strategy's code refers to `Search`, directly or through other functions. Nothing is run."""
    waiting, seen = [entry.function], set()
    while waiting:
        value = waiting.pop()
        if value is Search:
            return True
        if isinstance(value, FunctionType) and value not in seen:
            seen.add(value)
            names = [name for code in code_objects(value.__code__) for name in code.co_names]
            named = [value.__globals__[name] for name in names if name in value.__globals__]
            modules = [vars(each) for each in named if isinstance(each, ModuleType)]
            waiting += [*named, *(module[name] for module in modules for name in names if name in module)]
            waiting += [getattr(value, "__wrapped__", entry.function)]
    return False
