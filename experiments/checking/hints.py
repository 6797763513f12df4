"""After a fault, try other input formats and limits, and suggest one only if the subject then answers correctly."""

import shlex
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

from ...variants.limits import Limits
from ..programs.formats import ANSWERS, IO_KEYS
from ..programs.launch import INPUT_FIELD
from ..programs.program import Program
from ..workers.outcome import Cause, Outcome
from . import boundary
from .cases import Case, ordinary_case, random_case, up_to_2x2
from .runner import Runner, Steps
from .verdicts import CRASH, Fault

# The usual headers of each body. A header that has no {R} is for a program that takes only square graphs.
_HEADERS = {
    "edges": ("{L} {R} {M}", "1 {L} {R} {M}", "{L} {M}", "{L} {R}", "{M} {L} {R}", "1 {M} {L} {R}"),
    "lists": ("{L} {R}", "{L} {R} {M}", "1 {L} {R}", "{L}"),
    "matrix": ("{L} {R}", "1 {L} {R}", "{L}", "{L} {R} {M}"),
}
_RANDOM_TRIED = 12
_ROUND_NUMBERS = [digit * 10**power for power in range(6, 1, -1) for digit in (5, 2, 1)]  # down to 100
_FEW_EDGES = 20
_FULL_ARRAYS = ("full", "triangular", "left-star", "right-star", "chain")

# Steps that end by returning whether a trial succeeded.
Trial = Generator[None, None, bool]


def find_format(runner: Runner, failure: Outcome, fault: Fault) -> Steps:
    """For a program that failed on the first graph, look for the base and the --io keys that it expects."""
    subject, program = runner.subject, runner.subject.program
    assert program is not None
    words = program.words
    if failure.printed and not failure.printed.read_input and not any(INPUT_FIELD in word for word in words):
        words = (*words, INPUT_FIELD)
    randoms = (random_case(subject.seed, number) for number in range(10 * _RANDOM_TRIED))
    cases = [ordinary_case(), *islice((case for case in randoms if case.graph.n_edges > 2), _RANDOM_TRIED)]
    # If the program crashes or hangs on an input, then no way of reading its answer can help.
    hopeless = {_input_of(program)} if failure.status in ("error", "timeout") else set()
    for variant in _variants(program, words):
        allowed = list(filter(None, (case.within(variant.limits) for case in cases)))
        if not allowed or _input_of(variant) in hopeless:
            continue
        outcome = runner.run(allowed[0], program=variant)
        yield
        if outcome.status in ("error", "timeout"):
            hopeless.add(_input_of(variant))
        elif outcome.passed and (yield from _answers(runner, allowed[1:], variant.limits, variant)):
            changed = _changed_keys(program, variant)
            condition = "its input or output has another form"
            if changed.keys() == {"base"}:
                condition = f"it counts from {variant.base}"
            fault.hints.append(_hint(condition, " ".join(_flags(changed))))
            return


def _variants(program: Program, words: tuple[str, ...]) -> list[Program]:
    """Return the program with each common format, starting with the formats that differ least from its own."""
    layouts = [(program.body, program.header)]
    layouts += [(body, header) for body, headers in _HEADERS.items() for header in headers]
    variants = dict.fromkeys(
        replace(
            program,
            command=words,
            base=base,
            body=body,
            header=header,
            answer=answer,
            square=program.square or "{R}" not in header,
            repeated_edges=False,
        )
        for (body, header), base, answer in product(layouts, (0, 1), ANSWERS)
    )
    return sorted(
        (variant for variant in variants if _changed_keys(program, variant)),
        key=lambda variant: len(_changed_keys(program, variant)),
    )


def _input_of(program: Program) -> tuple[Any, ...]:
    return program.words, program.base, program.header, program.body, program.square


def _changed_keys(program: Program, variant: Program) -> dict[str, Any]:
    keys = ("command", "base", *IO_KEYS, "square")
    return {key: getattr(variant, key) for key in keys if getattr(variant, key) != getattr(program, key)}


def _flags(keys: dict[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        if key == "command":
            line = " ".join(word if word == INPUT_FIELD else shlex.quote(word) for word in value)
            yield f"--program {shlex.quote(line)}"
        elif key == "base":
            yield f"--base {value}"
        elif key in IO_KEYS:
            yield f"--io {key}={shlex.quote(value)}"
        else:
            yield f"--limit {key}={str(value).lower()}"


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
            fault.hints.append(_hint(condition, _limit_flags(keys, subject.program)))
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
            fault.hints.append(_hint("it is not built for deep recursion", _limit_flags(keys, None)))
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
                flags = _limit_flags(keys | more, runner.subject.program)
                fault.hints.append(_hint("its arrays or its stack have a fixed size", flags))
                return


def _answers_at_limits(runner: Runner, keys: dict[str, Any]) -> Trial:
    limits = boundary.tested_limits(runner.subject.limits.updated(keys))
    assert limits is not None
    builders = boundary.builders(runner.subject.seed, ordered=False, repeated_edges=False)
    cases = (builders[name](runner.session, limits) for name in _FULL_ARRAYS)
    return (yield from _answers(runner, filter(None, cases), limits))


def _answers(runner: Runner, cases: Iterable[Case], limits: Limits, program: Program | None = None) -> Trial:
    """Return whether the subject correctly answers all the cases that the limits allow."""
    for case in filter(None, (case.within(limits) for case in cases)):
        outcome = runner.run(case, program=program)
        yield
        if not outcome.passed:
            return False
    return True


def _limit_flags(keys: dict[str, Any], program: Program | None) -> str:
    flags = " ".join(_flags(keys))
    return flags if program else f"{flags}, or declare limits={keys}"


def _hint(condition: str, flags: str) -> str:
    return f"if {condition}, say {flags} (with that, it answered a few trial graphs correctly)"
