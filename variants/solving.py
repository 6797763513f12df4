"""Run a strategy on a graph.

A run has four steps, which are separate functions so that a sweep can time the second and the third alone:
prepare the strategy's input, run the start heuristic, run the strategy, and convert its answer to a Matching.
"""

import functools
from collections.abc import Callable
from typing import Any

from ..generators.errors import InputError
from ..generators.graph import Graph
from .certificate import check_pairs
from .libraries import installed_version, missing_library
from .limits import Limits
from .matching import InvalidMatchingError, Matching, not_a_graph
from .registry import STARTS, STRATEGIES, DeclinedError, Start, Strategy, find_start, find_strategy
from .returns import READERS


def solve(graph: Graph, strategy: str = "auto", start: str | Matching = "empty", **params: Any) -> Matching:
    """Match a graph, beginning with `start`: a start heuristic such as "greedy", or a Matching of this graph.

    `params` are the strategy's parameters, which its label may give too: "push-relabel(period=2)".
    The result is always a matching of the graph. Call `verify` to prove that it is maximum.
    """
    if not isinstance(graph, Graph):
        raise not_a_graph("solve", graph)
    if not params and type(strategy) is type(start) is str and (functions := _built_in_pair(strategy, start)):
        return functions[0](graph, functions[1](graph))
    entry, initial = find_strategy(strategy, params), initial_matching(graph, start)
    matching = as_matching(entry, graph, prepare(entry, graph, start)(initial))
    if entry.requires or not STRATEGIES.is_built_in(entry):
        check_pairs(graph, matching)
    return matching


@functools.lru_cache(256)
def _built_in_pair(
    strategy: str, start: str
) -> tuple[Callable[..., Matching], Callable[..., Matching]] | None:
    """Resolve two labels once, if both are matchbench's own code, which needs no conversion and no checks.

    Looking them up would take longer than matching a small graph. A built-in's name can never be taken over.
    """
    entry, heuristic = find_strategy(strategy), find_start(start)
    is_plain = entry.takes_start and entry.prepare is entry.convert is None and entry.limits == Limits()
    if not (is_plain and STRATEGIES.is_built_in(entry) and STARTS.is_built_in(heuristic)):
        return None
    run, begin = (
        functools.partial(each.function, **each.arguments) if each.arguments else each.function
        for each in (entry, heuristic)
    )
    return run, begin


def prepare(entry: Strategy, graph: Graph, start: str | Matching) -> Callable[[Matching], Any]:
    """Build the strategy's input, and return the call that runs the strategy from an initial matching."""
    if not entry.takes_start and start != "empty":
        raise DeclinedError(f"{entry.name} takes no start")
    if reason := entry.limits.refusal(graph):
        raise DeclinedError(reason)
    try:
        subject = graph if entry.prepare is None else entry.prepare(graph)
    except ImportError as error:
        if entry.requires is None or installed_version(entry.requires):
            raise
        raise InputError(missing_library(entry.name, entry.requires)) from error
    if entry.takes_start:
        return lambda initial: entry.function(subject, start=initial, **entry.arguments)
    return lambda _: entry.function(subject, **entry.arguments)


def initial_matching(graph: Graph, start: str | Matching) -> Matching:
    """Run the start heuristic with this label, or check a Matching that the caller supplied."""
    if isinstance(start, str):
        heuristic = find_start(start)
        try:
            return checked_start(heuristic, graph, heuristic.function(graph, **heuristic.arguments))
        except InvalidMatchingError as error:
            raise InvalidMatchingError(f"the start {start!r} returned no valid matching: {error}") from error
    if not isinstance(start, Matching):
        raise InputError(f"start must be a name or a Matching, not {type(start).__name__}")
    try:
        return Matching(graph, check_pairs(graph, start)[0])
    except InvalidMatchingError as error:
        raise InputError(f"the start is not a matching of this graph: {error}") from error


def checked_start(heuristic: Start, graph: Graph, answer: Any) -> Matching:
    """Return a start heuristic's answer as a Matching, or raise InvalidMatchingError.

    A user's start is checked before any strategy sees it, because kernels trust their input.
    """
    if STARTS.is_built_in(heuristic):
        return answer
    scans, metrics = (answer.edge_scans, answer.metrics) if isinstance(answer, Matching) else (None, None)
    return Matching(graph, check_pairs(graph, answer)[0], edge_scans=scans, metrics=metrics)


def as_matching(entry: Strategy, graph: Graph, answer: Any) -> Matching:
    """Return a strategy's answer as a Matching of this graph, or raise InvalidMatchingError."""
    matching = read_answer(entry, graph, answer)
    if isinstance(matching, int):
        raise InvalidMatchingError(f"{entry.name} gave the size {matching:,} and no pairs")
    return matching


def read_answer(entry: Strategy, graph: Graph, answer: Any) -> Matching | int:
    """Like `as_matching`, but a strategy that gives only the size of its matching gets that size back."""
    if entry.convert is not None:
        answer = entry.convert(answer, graph)
    if not isinstance(answer, Matching):
        return READERS[entry.returns](graph, answer)
    if answer.graph is not graph:
        return Matching(graph, answer.left_to_right, answer.trace, answer.edge_scans, answer.metrics)
    return answer
