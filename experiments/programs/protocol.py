"""Read what a program printed. Every message numbers the vertices as the program does."""

import math
import os
import re
import signal
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...generators import Graph
from ...generators.files.source import quote
from ...generators.wording import counted
from ...variants import InvalidMatchingError, Matching
from ...variants.matching import FREE
from .formats import Format
from .launch import Finished, ProgramError

_FILLED = re.compile(rb"^[ \t\r]*\S.*", re.MULTILINE)
_SIZE = re.compile(rb"\s*\d{1,18}\s*")
_NO_PAIR = re.compile(rb"^(?![ \t]*(-?\d{1,18}[ \t]+-?\d{1,18})?[ \t\r]*$).+", re.MULTILINE)
_INTEGER = re.compile(rb"(?<!\w)(?<!\d\.)-?\d+(?!\w|\.\d)")  # not part of a word or of a decimal fraction
_FIGURE = re.compile(
    rb"^[ \t]*([A-Za-z_]\w*)[ \t]*=[ \t]*([-+]?(?:\d{1,30}\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[ \t\r]*$",
    re.MULTILINE,
)
_SPARE_BYTES, _BYTES_PER_PAIR = 1 << 16, 48  # together, more than any correct list of pairs needs
_TEXT_BYTES, _BYTES_PER_VERTEX = 256 << 20, 256  # for the other forms of answer, which may come with any text
_SIDES = ("left", "right")
_MAX_DIGITS = 18
_ERRORS_SHOWN = 2000
_CLOCK_SLACK = 0.05  # seconds, for a clock that ticks coarsely


@dataclass(frozen=True)
class Reply:
    answer: Matching | int  # an int if the program printed only the size
    phases: int | None
    edge_scans: int | None
    seconds: float | None  # as reported by the program itself
    metrics: dict[str, float]


def most_output_bytes(graph: Graph, format: Format) -> int:
    """Return how much output is read before the program is stopped."""
    if format.reading == "pairs":
        return _SPARE_BYTES + _BYTES_PER_PAIR * min(graph.shape)
    return _TEXT_BYTES + _BYTES_PER_VERTEX * graph.n_vertices


def read_reply(finished: Finished, graph: Graph, format: Format, suggest_base: bool = True) -> Reply:
    """Raise ProgramError for a crash, and InvalidMatchingError for output that is not an answer."""
    printed = finished.errors[-_ERRORS_SHOWN:].decode(errors="replace").strip()
    if finished.code and not finished.endless:
        raise ProgramError(_cause_of_death(finished.code), printed)
    if finished.left_running and not finished.endless:
        raise ProgramError("it forked, and left a process running when it ended", printed)
    try:
        if format.reading == "pairs":
            size, mates = _read_pairs(finished.output, finished.endless, graph, format, suggest_base)
        elif finished.endless:
            raise InvalidMatchingError(f"it was stopped after {len(finished.output):,} bytes")
        elif format.pattern:
            size, mates = _read_by_pattern(finished.output, format.pattern), None
        elif format.answer == "number":
            size, mates = int(_last_integers(finished.output, 1, "the size of the matching")[0]), None
        else:
            size, mates = _read_mates(finished.output, graph, format)
    except InvalidMatchingError as error:
        if finished.endless:
            raise InvalidMatchingError(f"it printed far more than any answer holds; {error}") from None
        raise
    figures = {name.decode(): _number(value) for name, value in _FIGURE.findall(finished.errors)}
    phases, edge_scans = (_count(figures, name) for name in ("phases", "edge_scans"))
    seconds = figures.pop("seconds", None)
    # A program may report the CPU time of several threads, which is at most the elapsed time on every core.
    if seconds is not None and not 0 <= seconds <= finished.seconds * (os.cpu_count() or 1) + _CLOCK_SLACK:
        raise InvalidMatchingError(
            f"it gave seconds={seconds:g}, but its whole process took {finished.seconds:.3g} s"
        )
    answer = size if mates is None else Matching(graph, mates, None, edge_scans, figures)
    return Reply(answer, phases, edge_scans, seconds, figures)


def signal_name(number: int) -> str:
    return next((each.name for each in signal.Signals if each == number), f"signal {number}")


def _cause_of_death(code: int) -> str:
    if code > 0:
        return f"it exited with code {code}"
    name = signal_name(-code)
    hints = {
        "SIGSEGV": ", as by an index out of range or a stack overflow",
        "SIGKILL": ", as when memory runs out",
    }
    return f"it was killed by {name}{hints.get(name, '')}"


def _read_by_pattern(output: bytes, pattern: str) -> int:
    text = output.decode(errors="replace").replace("\r\n", "\n")
    last = deque(re.finditer(pattern, text, re.MULTILINE), maxlen=1)
    if not last:
        raise InvalidMatchingError(f"nothing in its output matches the pattern '{pattern}'")
    if not _SIZE.fullmatch(size := (last[0][1] or "").encode()):
        raise InvalidMatchingError(f"the pattern '{pattern}' finds {quote(size)}, which is not a size")
    return int(size)


def _last_integers(output: bytes, count: int, purpose: str) -> NDArray[np.int64]:
    # Only the end of a long output is searched. One spare integer is needed, as the first may be cut in two.
    tail = _SPARE_BYTES
    while len(words := _INTEGER.findall(output[-tail:])) <= count and tail < len(output):
        tail *= 8
    if len(words) < count:
        raise InvalidMatchingError(
            f"it printed {counted(len(words), 'integer')}, but needs {count:,} for {purpose}"
        )
    words = words[len(words) - count :]
    for word in words:
        if len(word) > _MAX_DIGITS:
            raise InvalidMatchingError(f"it printed {quote(word)}, which is too large for {purpose}")
    return np.array(words, np.int64)


def _read_mates(output: bytes, graph: Graph, format: Format) -> tuple[int, NDArray[Any]]:
    """Read one side's mates from the end of the output, and return the size and the left side's mates."""
    side = format.answer
    own, other = (0, 1) if side == "left" else (1, 0)
    firsts, other_side = format.first_numbers(graph), _SIDES[other]
    numbers = _last_integers(output, graph.shape[own], f"the mates of the {side} vertices")
    is_free = (numbers == FREE) | (numbers == format.base - 1)
    mates = np.where(is_free, FREE, numbers - firsts[other])
    if len(outside := np.flatnonzero(~is_free & ((mates < 0) | (mates >= graph.shape[other])))):
        raise InvalidMatchingError(
            f"it gave {side} {outside[0] + firsts[own]} the mate {numbers[outside[0]]}, which is neither "
            f"{'0 or -1' if format.base else '-1'} for a free vertex nor a {other_side} vertex in "
            f"{firsts[other]}…{firsts[other] + graph.shape[other] - 1}"
        )
    if len(shared := np.flatnonzero(np.bincount(mates + 1)[1:] > 1)):
        first, second = np.flatnonzero(mates == shared[0])[:2] + firsts[own]
        raise InvalidMatchingError(
            f"{side} {first} and {side} {second} are both paired with {other_side} {shared[0] + firsts[other]}"
        )
    matched = np.flatnonzero(mates != FREE)
    if side == "left":
        return len(matched), mates
    left_mates = np.full(graph.n_left, FREE)
    left_mates[mates[matched]] = matched
    return len(matched), left_mates


def _read_pairs(
    output: bytes, endless: bool, graph: Graph, format: Format, suggest_base: bool
) -> tuple[int, NDArray[Any] | None]:
    if endless:
        output = output[: output.rfind(b"\n") + 1] or output  # stopping the program cut its last line
    first = _FILLED.search(output)
    if first is None:
        raise InvalidMatchingError("it printed nothing, where the size of the matching belongs")
    if not _SIZE.fullmatch(first[0]):
        raise _at(output, first, "is not the size of the matching, alone on its line")
    if stray := _NO_PAIR.search(output, first.end() + 1):
        raise _at(output, stray, "is not a pair of vertices")
    size, pairs = int(first[0]), np.array(output[first.end() :].split(), np.int64).reshape(-1, 2)

    def fault(pair: int, cause: str) -> InvalidMatchingError:
        return _at(output, list(_FILLED.finditer(output))[pair + 1], cause)

    if size > min(graph.shape):
        raise _at(output, first, f"is more pairs than a side of {min(graph.shape):,} vertices allows")
    if len(pairs) > size:
        raise fault(size, f"is a pair more than the {size:,} that it announced")
    if endless:
        raise InvalidMatchingError("its answer is followed by endless blank space")
    if size and not len(pairs):
        return size, None
    if len(pairs) < size:
        raise fault(len(pairs) - 1, f"ends its output, which is cut short: {len(pairs):,} of {size:,} pairs")
    if format.numbering == "shared":
        pairs.sort(axis=1)  # the numbers tell the sides apart, so either end may come first
    first_left, first_right = format.first_numbers(graph)
    for ends, side, lowest, count in zip(
        pairs.T, _SIDES, (first_left, first_right), graph.shape, strict=True
    ):
        if len(outside := np.flatnonzero((ends < lowest) | (ends >= lowest + count))):
            pair, other_base = int(outside[0]), 1 - format.base
            cause = f"has a {side} vertex outside {lowest}…{lowest + count - 1}"
            if suggest_base and ends[pair] == (lowest + count if other_base else lowest - 1):
                cause += f"; if it counts from {other_base}, give it base {other_base}"
            raise fault(pair, cause)
        _, firsts = np.unique(ends, return_index=True)
        if len(repeats := np.setdiff1d(np.arange(size), firsts, assume_unique=True)):
            raise fault(int(repeats[0]), f"pairs {side} {ends[repeats[0]]} a second time")
    mates = np.full(graph.n_left, FREE, np.int32)
    mates[pairs[:, 0] - first_left] = pairs[:, 1] - first_right
    return size, mates


def _at(output: bytes, line: re.Match[bytes], cause: str) -> InvalidMatchingError:
    number = output.count(b"\n", 0, line.start()) + 1
    return InvalidMatchingError(f"line {number:,} of its output, {quote(line[0].strip())}, {cause}")


def _number(text: bytes) -> float:
    return int(text) if text.lstrip(b"+-").isdigit() else float(text)


def _count(figures: dict[str, float], name: str) -> int | None:
    value = figures.pop(name, None)
    if value is not None and not (0 <= value < 2**63 and math.floor(value) == value):
        raise InvalidMatchingError(f"it gave {name}={value}, which is no count")
    return None if value is None else int(value)
