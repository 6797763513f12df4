"""Parse the body of a numeric file, in which each line is one entry: some indices, then some values.

`_parse_lines` defines what is valid, and reports the errors. `_parse_block` gives the same result many times
faster for a block of plain, uniform lines, and returns None for any other block.
"""

import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import numerals
from .source import LINE_END, Source, SourceLine, quote

_BLOCK_BYTES = 1 << 21  # with less, threads contend for the GIL; with more, a block outgrows the CPU cache
_MAX_THREADS = 4
_INTEGER = re.compile(rb"([+-]?\d{1,30})(?:\.0*)?")
_REAL = re.compile(rb"[+-]?(?:(\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|inf|infinity|nan)", re.IGNORECASE)

Span = tuple[int, int]
Parsed = tuple[NDArray[np.int32], numerals.Mask]


@dataclass(frozen=True)
class IndexColumn:
    """A column of integers from `first` to `first + size - 1`. `rule` explains the range in an error."""

    name: str
    first: int
    size: int
    rule: str


@dataclass(frozen=True)
class EntryFormat:
    """What the line of an entry holds. Lines that start with one of `comments` are skipped."""

    pattern: str
    indices: tuple[IndexColumn, ...]
    n_values: int = 0
    tag: bytes = b""
    comments: tuple[bytes, ...] = (b"%", b"#")
    extra_words: bool = False  # whether a line may end in further words, which are ignored


@dataclass(frozen=True)
class Entries:
    """`indices` has a row for each index column, counted from 0. `nonzero` is false for a stored zero."""

    indices: NDArray[np.int32]
    nonzero: numerals.Mask
    source: Source
    form: EntryFormat
    blocks: list[tuple[Span, int]]  # where each block lies, and how many entries it has

    def __len__(self) -> int:
        return len(self.nonzero)

    def error(self, entry: int, cause: str) -> InputError:
        """Return an error that names the line of an entry."""
        for span, count in self.blocks:
            if entry < count:
                line = next(islice(_entry_lines(self.source, span, self.form), entry, None))
                return self.source.error(line, cause)
            entry -= count
        raise IndexError(entry)

    def renumber(self, side: int, labels: range) -> None:
        """Count a column of indices from the first of `labels`. Raise InputError if one is not among them."""
        numbers = self.indices[side]
        if (wrong := (numbers < labels.start) | (numbers >= labels.stop)).any():
            entry, name = int(wrong.argmax()), self.form.indices[side].name
            rule = f"the side has {len(labels):,}, counted from {labels.start}"
            raise self.error(entry, f"{name} {numbers[entry]} is out of range: {rule}")
        numbers -= labels.start

    def check_count(self, header: SourceLine, promised: int, noun: str) -> None:
        """Raise InputError unless there are as many entries as the header says."""
        if len(self) == promised:
            return
        promise = f"the {promised:,} {noun} that line {self.source.line_number(header.start)} promises"
        if len(self) > promised:
            raise self.error(promised, f"the file goes on past {promise}")
        cause = f"the file is cut short: it ends after {len(self):,} of {promise}"
        raise self.error(len(self) - 1, cause) if len(self) else self.source.error(header, cause)


def read_entries(source: Source, start: int, form: EntryFormat) -> Entries:
    """Parse everything from the offset `start` on."""
    spans = list(_block_spans(source.data, start))
    if len(spans) > 1:
        # Allocate and free one large array. That raises glibc's mmap threshold, so it reuses the memory
        # of each block's temporary arrays instead of requesting new pages for every block.
        np.empty(8 * _BLOCK_BYTES, np.uint8)
    # NumPy releases the GIL, so the blocks are parsed in parallel.
    pool = ThreadPoolExecutor(min(_MAX_THREADS, os.cpu_count() or 1))
    try:
        each = pool.map if len(spans) > 1 else map
        regular = each(lambda span: _parse_block(source, span, form), spans)
        parts = [part or _parse_lines(source, span, form) for span, part in zip(spans, regular, strict=True)]
    finally:
        pool.shutdown(cancel_futures=True)
    indices, nonzero = zip(*parts, strict=True)
    blocks = list(zip(spans, map(len, nonzero), strict=True))
    return Entries(np.concatenate(indices, axis=1), np.concatenate(nonzero), source, form, blocks)


def _block_spans(data: bytes, start: int) -> Iterator[Span]:
    while line_end := LINE_END.search(data, start + _BLOCK_BYTES):
        yield start, line_end.end()
        start = line_end.end()
    yield start, len(data)


def _entry_lines(source: Source, span: Span, form: EntryFormat) -> Iterator[SourceLine]:
    return (line for line in source.lines(*span) if not line.text.startswith(form.comments))


def _parse_block(source: Source, span: Span, form: EntryFormat) -> Parsed | None:
    first_line = next(source.lines(*span), None)
    if first_line is None:
        return None
    text = memoryview(source.data)[first_line.start : span[1]]
    ending = b"" if text[-1] == ord("\n") else b"\n"
    block = np.frombuffer(b"".join((numerals.PADDING, text, ending)), np.uint8)
    first_index = 1 if form.tag else 0
    first_value = first_index + len(form.indices)
    needed = first_value + form.n_values
    width = max(needed, len(first_line.text.split())) if form.extra_words else needed
    if (words := numerals.split_words(block, width)) is None:
        return None
    ends, lengths = words
    if form.tag and ((lengths[:, 0] != 1) | (block.take(ends[:, 0] - 1) != ord(form.tag))).any():
        return None

    indices = np.empty((len(form.indices), len(ends)), np.int32)
    for column, (index, found) in enumerate(zip(form.indices, indices, strict=True), first_index):
        numbers = numerals.parse_integers(block, ends[:, column], lengths[:, column])
        if numbers is None or numbers.min() < index.first or numbers.max() >= index.first + index.size:
            return None
        found[:] = numbers
        found -= index.first

    if form.n_values and (lengths.max() > numerals.LONGEST_REAL or not numerals.all_real(block)):
        return None
    nonzero = np.full(len(ends), not form.n_values)
    for column in range(first_value, needed):
        nonzero |= numerals.find_nonzero(block, ends[:, column], lengths[:, column])
    return indices, nonzero


def _parse_lines(source: Source, span: Span, form: EntryFormat) -> Parsed:
    indices, nonzero = [], []
    n_indices = len(form.indices)
    needed = n_indices + form.n_values
    for line in _entry_lines(source, span, form):
        words = line.text.split()
        tagged = not form.tag or words.pop(0).lower() == form.tag
        surplus = len(words) > needed and not form.extra_words and not words[needed].startswith((b"%", b"#"))
        if not tagged or surplus or len(words) < needed:
            raise _malformed(source, line, f"expected '{form.pattern}', found {quote(line.text)}")
        indices += [_parse_index(source, line, *pair) for pair in zip(words, form.indices, strict=False)]
        values = [_is_nonzero(source, line, word) for word in words[n_indices:needed]]
        nonzero.append(any(values) or not values)
    return np.array(indices, np.int32).reshape(len(nonzero), n_indices).T, np.array(nonzero, np.bool_)


def _parse_index(source: Source, line: SourceLine, word: bytes, index: IndexColumn) -> int:
    if not (match := _INTEGER.fullmatch(word)):
        raise _malformed(source, line, f"the {index.name} {quote(word)} is not an integer")
    number = int(match[1])
    if not 0 <= number - index.first < index.size:
        raise source.error(line, f"{index.name} {number} is out of range: {index.rule}")
    return number - index.first


def _is_nonzero(source: Source, line: SourceLine, word: bytes) -> bool:
    if not (match := _REAL.fullmatch(word)):
        raise _malformed(source, line, f"the value {quote(word)} is not a number")
    return match[1] is None or bool(match[1].strip(b"0."))


def _malformed(source: Source, line: SourceLine, cause: str) -> InputError:
    return source.error(line, f"{cause}; the file seems cut short" if line.end == len(source.data) else cause)
