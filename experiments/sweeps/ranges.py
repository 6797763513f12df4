"""Expand a parameter's range, which is written FIRST:LAST:STEP and includes both ends."""

import re
from fractions import Fraction
from typing import Any

from ...generators import InputError
from ...generators.parameters import parse_value
from .spec import MAX_RUNS

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(":".join([_NUMBER] * 3))


def values_of(text: str) -> list[Any]:
    """Return the values of a range. Any other text is one value.

    The arithmetic is exact, so 0.1:0.3:0.1 gives the same runs as 0.1,0.2,0.3.
    """
    if (match := _RANGE.fullmatch(text)) is None:
        return [parse_value(text)]
    first, last, step = map(Fraction, match.groups())
    if step == 0 or (steps := (last - first) / step) < 0 or steps.denominator != 1:
        raise InputError(
            f"--param {text}: a range is FIRST:LAST:STEP and includes both ends, but steps of {match[3]} "
            f"do not lead from {match[1]} to {match[2]}"
        )
    if steps >= MAX_RUNS:
        raise InputError(
            f"--param {text}: the range has too many values; a sweep may have at most {MAX_RUNS:,} runs"
        )
    values = (first + number * step for number in range(int(steps) + 1))
    return [int(value) if value.denominator == 1 else float(value) for value in values]
