"""For a program that failed on the first graph, search for the base and the --io keys that it expects."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

from ...variants import solve
from ..programs.formats import ANSWERS, IO_KEYS, NUMBERINGS, Format
from ..programs.launch import INPUT_FIELD
from ..programs.program import Program
from ..workers.outcome import Outcome
from .cases import ordinary_case, random_case
from .hints import first_failure, hint
from .runner import Runner, Steps
from .verdicts import Fault

_PLAIN, _DIMACS = Format.edge, "e {u} {v}"
# The usual headers of each body and form of edge. A header with neither {R} nor {V} is for square graphs.
_HEADERS = {
    ("edges", _PLAIN): (
        *("{L} {R} {M}", "1 {L} {R} {M}", "{L} {M}", "{L} {R}", "{M} {L} {R}", "1 {M} {L} {R}"),
        *("{V} {M}", "{V} {L} {M}", "{L} {V} {M}"),
    ),
    ("lists", _PLAIN): ("{L} {R}", "{L} {R} {M}", "1 {L} {R}", "{L}"),
    ("matrix", _PLAIN): ("{L} {R}", "1 {L} {R}", "{L}", "{L} {R} {M}"),
    ("edges", _DIMACS): (
        *("{L} {R} {M}", "p {L} {R} {M}", "p edge {L} {R} {M}"),
        *("{V} {M}", "{V} {L} {M}", "p edge {V} {M}"),
    ),
}
_RANDOM_TRIED = 12
_PATTERNS_TRIED = 4  # for each form of input
_WORDS_IN_PATTERN = 3
_FIRST_NUMBER, _LONE_NUMBER = r"\A\D*(\d+)", r"^\s*(\d+)\s*$"
_NAMED_NUMBER = r"(?i)(?:matching|size|answer)[^\d\n]*(\d+)"


def find_format(runner: Runner, failure: Outcome, fault: Fault) -> Steps:
    """Add a hint to the fault, if the program answers a few graphs correctly with other flags."""
    subject, program = runner.subject, runner.subject.program
    assert program is not None
    words = program.words
    if failure.printed and not failure.printed.read_input and not any(INPUT_FIELD in word for word in words):
        words = (*words, INPUT_FIELD)
    randoms = (random_case(subject.seed, number) for number in range(10 * _RANDOM_TRIED))
    cases = [ordinary_case(), *islice((case for case in randoms if case.graph.n_edges > 2), _RANDOM_TRIED)]
    # If the program crashes or hangs on an input, then no way of reading its answer can help.
    hopeless = {_input_of(program)} if failure.status in ("error", "timeout") else set()
    waiting = _variants(program, words)
    while waiting:
        variant = waiting.pop(0)
        if _input_of(variant) in hopeless or not any(case.within(variant.limits) for case in cases):
            continue
        failed = yield from first_failure(runner, cases, variant.limits, variant)
        if failed is None:
            if changed := _changed_keys(program, variant):
                fault.hints.append(hint(_condition(changed), " ".join(_flags(changed))))
            return
        case, outcome = failed
        if outcome.status in ("error", "timeout"):
            hopeless.add(_input_of(variant))
        elif variant.answer == "number" and not variant.pattern and outcome.printed:
            answer = "number" if program.answer in ("left", "right") else program.answer
            if patterns := _patterns(outcome.printed.output, solve(case.graph).size):
                # This layout seems to be understood. A pattern checks no pairs, so it is the last way to read it.
                waiting += [replace(variant, answer=answer, pattern=pattern) for pattern in patterns]
                waiting.sort(key=lambda other: _layout_of(other) != _layout_of(variant))


def _variants(program: Program, words: tuple[str, ...]) -> list[Program]:
    """Return the program with each common format, starting with the formats that differ least from its own."""
    layouts = [(program.body, program.edge, program.header)]
    layouts += [(body, edge, header) for (body, edge), headers in _HEADERS.items() for header in headers]
    readings = [(program.answer, program.pattern), *((answer, None) for answer in ANSWERS)]
    variants = dict.fromkeys(
        replace(
            program,
            command=words,
            base=base,
            body=body,
            edge=edge,
            header=header,
            numbering=numbering,
            answer=answer,
            pattern=pattern,
            square=program.square or not ("{R}" in header or "{V}" in header),
            repeated_edges=False,
        )
        for (body, edge, header), numbering, base, (answer, pattern) in product(
            layouts, NUMBERINGS, (0, 1), readings
        )
        if "{V}" not in header or numbering == "shared" or header == program.header
    )
    return sorted(variants, key=lambda variant: len(_changed_keys(program, variant)))


def _patterns(output: str, size: int) -> list[str]:
    """Return patterns for the places where the right size stands in an output, the last place first."""
    patterns = []
    for found in re.finditer(rf"(?<![\w.]){size}(?!\w|\.\d)", output):
        before = output[: found.start()].rpartition("\n")[2]
        after = output[found.end() :].partition("\n")[0].rstrip()
        # The words next to the size identify it. Other numbers vary, so the words stop short of them.
        if words := re.search(rf"(?:[^\W\d]+\W+){{1,{_WORDS_IN_PATTERN}}}$", before):
            patterns.append(rf"{_literal(words[0])}(\d+)")
        if words := re.match(rf"(?:\W+[^\W\d]+){{1,{_WORDS_IN_PATTERN}}}", after):
            patterns.append(rf"(\d+){_literal(words[0])}")
        if not (before.strip() or after):
            patterns.append(_LONE_NUMBER)
    patterns = list(dict.fromkeys(reversed(patterns)))[:_PATTERNS_TRIED]
    if output.startswith("…"):  # only the end of a long output is kept, so the size may be out of sight
        patterns += [_LONE_NUMBER, _NAMED_NUMBER]
    return list(dict.fromkeys([*patterns, _FIRST_NUMBER])) if patterns else []


def _literal(text: str) -> str:
    """Escape text for a pattern. Blank space that aligns a column may vary in width."""
    parts = re.split(r"\s{2,}|\t", text)
    return r"\s+".join(re.escape(part).replace("\\ ", " ") for part in parts)


def _layout_of(program: Program) -> tuple[str, str, str]:
    return program.header, program.body, program.edge


def _input_of(program: Program) -> tuple[Any, ...]:
    return program.words, program.base, program.numbering, _layout_of(program), program.square


def _changed_keys(program: Program, variant: Program) -> dict[str, Any]:
    keys = ("command", "base", *IO_KEYS, "square")
    return {key: getattr(variant, key) for key in keys if getattr(variant, key) != getattr(program, key)}


def _condition(changed: dict[str, Any]) -> str:
    if changed.keys() == {"base"}:
        return f"it counts from {changed['base']}"
    condition = "its input or output has another form"
    return f"{condition}, and only the size is to be checked" if changed.get("pattern") else condition


def _flags(keys: dict[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        if key == "command":
            line = " ".join(word if word == INPUT_FIELD else shlex.quote(word) for word in value)
            yield f"--program {shlex.quote(line)}"
        elif key == "base":
            yield f"--base {value}"
        elif key == "square":
            yield "--limit square=true"
        else:
            yield f"--io {key}={shlex.quote(value or '')}"
