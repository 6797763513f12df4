"""After a fault, try other limits, and suggest one only if the subject then answers correctly."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import Any

from ...variants.limits import Limits
from ..programs.program import Program
from ..workers.outcome import Cause, Outcome
from . import boundary
from .cases import Case, ordinary_case, up_to_2x2
from .runner import Runner, Steps
from .verdicts import CRASH, Fault

_RANDOM_TRIED = 12
_ROUND_NUMBERS = [digit * 10**power for power in range(6, 1, -1) for digit in (5, 2, 1)]  # down to 100
_FEW_EDGES = 20
_FULL_ARRAYS = ("full", "triangular", "left-star", "right-star", "chain")

# Steps that end by returning whether a trial succeeded.
Trial = Generator[None, None, bool]


def find_limit(runner: Runner, found: Case, failure: Outcome, smallest: Case, fault: Fault) -> Steps:
    """Look for a limit under which the fault goes away. `found` is the failing case before it was shrunk."""
    subject, graph = runner.subject, smallest.graph
    if subject.program and smallest.order is not None:
        yield from _blame_order(runner, smallest, fault)
        if fault.hints:
            return
    candidates: list[tuple[bool, str, dict[str, Any]]] = [
        (0 in graph.shape, "it is not built for an empty side", {"min_side": 1}),
        (graph.n_edges == 0, "it is not built for a graph without edges", {"min_edges": 1}),
        (graph.n_left != graph.n_right, "it is built only for sides of equal size", {"square": True}),
    ]
    cases = [found, smallest, ordinary_case(), *up_to_2x2(), *subject.random_cases(0, _RANDOM_TRIED)]
    for applies, condition, keys in candidates:
        if applies and (yield from _answers(runner, cases, subject.limits.updated(keys))):
            fault.hints.append(_limit_hint(condition, keys, declarable=not subject.program))
            return
    if failure.cause is Cause.STACK_OVERFLOW:
        yield from _find_recursion_limit(runner, smallest, fault)
    # An array that is too short typically causes a crash, or a failure on few edges among many vertices.
    elif subject.program and (fault.kind == CRASH or graph.n_edges <= _FEW_EDGES):
        yield from _find_array_sizes(runner, smallest, fault)


def _blame_order(runner: Runner, case: Case, fault: Fault) -> Steps:
    """Add a hint if the program answers the same graph correctly when the edges are sorted, and listed once."""
    outcome = runner.run(replace(case, order=None))
    yield
    if outcome.passed and not runner.run(case).passed:
        how = "no edge is repeated" if case.size[0] > case.graph.n_edges else "the edges are sorted"
        fault.hints.append(f"it answers this graph correctly when {how}")


def _find_recursion_limit(runner: Runner, case: Case, fault: Fault) -> Steps:
    limits = runner.subject.limits
    for keys in _smaller_sides(limits, case) if limits.max_side is None else []:
        if (yield from _answers_at_limits(runner, _sparse(limits, keys))):
            fault.hints.append(_limit_hint("it is not built for deep recursion", keys, declarable=True))
            return


def _smaller_sides(limits: Limits, case: Case) -> list[dict[str, int]]:
    """Return round values of `max_side` that exclude the case, the largest first."""
    return [{"max_side": n} for n in _ROUND_NUMBERS if limits.min_side <= n < max(case.graph.shape)]


def _sparse(limits: Limits, keys: dict[str, int]) -> dict[str, Any]:
    return keys | {"max_edges": min(2 * limits.updated(keys).most_side, limits.most_edges)}


def _find_array_sizes(runner: Runner, case: Case, fault: Fault) -> Steps:
    """Try round upper limits that exclude the failing case, the largest first. A declared limit is left as it is."""
    limits = runner.subject.limits
    for keys in _smaller_sides(limits, case) if limits.max_side is None else [{}]:
        # Sparse graphs come first, so that a side that is too large is rejected by a single trial.
        if not (yield from _answers_at_limits(runner, _sparse(limits, keys))):
            continue
        tested = boundary.tested_limits(limits.updated(keys))
        assert tested is not None
        edges: list[dict[str, int]] = [{}] if keys else []
        if limits.max_edges is None:
            edges += [{"max_edges": n} for n in _ROUND_NUMBERS if n < tested.most_edges]
        for more in edges:
            excludes_case = case.within(limits.updated(keys | more)) is None
            if excludes_case and (yield from _answers_at_limits(runner, keys | more)):
                fault.hints.append(_limit_hint("its arrays or its stack have a fixed size", keys | more))
                return


def _answers_at_limits(runner: Runner, keys: dict[str, Any]) -> Trial:
    limits = boundary.tested_limits(runner.subject.limits.updated(keys))
    assert limits is not None
    builders = boundary.builders(runner.subject.seed, ordered=False, repeated_edges=False)
    cases = (builders[name](runner.session, limits) for name in _FULL_ARRAYS)
    return (yield from _answers(runner, filter(None, cases), limits))


def _answers(runner: Runner, cases: Iterable[Case], limits: Limits) -> Trial:
    """Return whether the subject correctly answers all the cases that the limits allow."""
    return (yield from first_failure(runner, cases, limits)) is None


def first_failure(
    runner: Runner, cases: Iterable[Case], limits: Limits, program: Program | None = None
) -> Generator[None, None, tuple[Case, Outcome] | None]:
    """Run the cases that the limits allow, and return the first one that fails, with its outcome."""
    for case in filter(None, (case.within(limits) for case in cases)):
        outcome = runner.run(case, program=program)
        yield
        if not outcome.passed:
            return case, outcome
    return None


def _limit_hint(condition: str, keys: dict[str, Any], declarable: bool = False) -> str:
    """Suggest limits. With `declarable`, also show them as a plug-in declares them."""
    flags = " ".join(f"--limit {key}={str(value).lower()}" for key, value in keys.items())
    return hint(condition, f"{flags}, or declare limits={keys}" if declarable else flags)


def hint(condition: str, flags: str) -> str:
    return f"if {condition}, say {flags} (with that, it answered a few trial graphs correctly)"
