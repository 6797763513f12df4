"""`read`: load a file, decompress it, open an archive, decode the text, detect the format and parse it."""

import logging
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from ..graph import Graph
from .archives import open_input
from .colouring import split_undirected
from .compression import check_memory, format_suffix, read_all
from .csv.separators import parse_separator
from .decoding import check_encoding, recode
from .detection import FORMATS, binary_format, canonical_format, declared_format, guess_format, refuse_foreign
from .judge import other_readings
from .metis import starts_like_metis
from .source import LAYOUTS, Options, Source, printable_name
from .trials import try_flags

Readable = str | os.PathLike[str] | BinaryIO

# These formats have no banner, so an error in one of them says which format was assumed.
_GUESSED_FORMATS = {"judge": "the judge format", "metis": "a METIS graph", "triplets": "CHOLMOD's triplets"}


def read(
    source: Readable,
    format: str | None = None,
    *,
    member: str | None = None,
    keep_zeros: bool = False,
    header: bool | None = None,
    layout: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    base: int | None = None,
    undirected: bool = False,
    keep: str | Iterable[str] | None = None,
    drop: str | Iterable[str] | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Graph:
    """Read a graph from a path, from "-" for standard input, or from a binary file.

    The compression, and every option that is left as None, are detected from the content.

    `format` is "mtx", "rb", "sms", "triplets", "mat", "numpy", "judge", "konect", "dimacs", "pace", "metis"
    or "csv". `member` picks a file of an archive, or a variable of a MAT-file or an .npz file.
    `header`, `layout` ("edges", "table" or "lists") and `separator` describe a "csv" file. `base` is the
    number of the first vertex, 0 or 1. With `undirected`, the file has one set of nodes, and the sides are
    found by two-colouring. In a table, `keep` names rows or columns that are vertices although their labels
    suggest counts or totals, and `drop` names others to leave out. `on_note` receives a note for each
    assumption made; by default, notes are logged as warnings. Bad input raises InputError, with no notes.
    """
    if format in LAYOUTS:
        layout = layout or format
    if format is not None:
        format = canonical_format(format)
    if separator is not None:
        separator = parse_separator(separator)
    labels = _labels(keep), _labels(drop)
    options = Options(format, bool(keep_zeros), header, layout, separator, base, undirected, member, *labels)
    if encoding is not None:
        check_encoding(encoding)

    path = _path(source)
    name = "input" if path is None else "standard input" if source == "-" else printable_name(path)
    notes: list[str] = []
    try:
        loaded = Source(name, _load(source, name), notes.append, format_suffix(path or ""))
        opened, variable = open_input(loaded, member)
        options = replace(options, format=format or binary_format(opened), member=variable)
        if options.format not in ("mat", "numpy"):
            opened = recode(opened, encoding)
        graph = _parse(replace(opened, try_flags=partial(try_flags, _parse, options)), options)
    except MemoryError:
        raise InputError(f"{name}: too large for the available memory") from None
    except InputError as error:
        if str(error).startswith((f"{name}: ", f"{name}, line ")):
            raise
        raise InputError(f"{name}: {error}") from None
    for note in notes:
        (on_note or logging.getLogger("matchbench").warning)(note)
    return graph


def _labels(given: object) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(map(str, given))
    return () if given is None else (str(given),)


def _path(source: Readable) -> str | None:
    """Return the path of the source, or None for a stream that has none."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or a binary file to read, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes) else None


def _load(source: Readable, name: str) -> bytes:
    try:
        if not isinstance(source, str | os.PathLike):
            return read_all(source)
        if source == "-":
            return read_all(sys.stdin.buffer)
        with Path(os.fsdecode(source)).open("rb") as file:
            check_memory(size := os.fstat(file.fileno()).st_size)
            return file.read() if size else read_all(file)  # a pipe has no size
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None


def _parse(source: Source, options: Options) -> Graph:
    if format := options.format or declared_format(source):
        return _read_as(format, source, options)
    if options.separator is None:
        refuse_foreign(source)
    describes_csv = (options.header, options.layout, options.separator) != (None, None, None)
    format = "csv" if describes_csv else guess_format(source)
    rivals = ["--format csv"] if format == "metis" and not starts_like_metis(source) else []
    try:
        graph = _read_as(format, source, options)
    except InputError as error:
        if format not in _GUESSED_FORMATS:
            raise
        advice = source.try_flags(source, other_readings(source) if format == "judge" else rivals, True)
        raise InputError(f"{error} (taken for {_GUESSED_FORMATS[format]}){advice}") from None
    if advice := source.suggest(*rivals):
        source.note(None, f"this is valid METIS, but it may be an edge list{advice}")
    return graph


def _read_as(format: str, source: Source, options: Options) -> Graph:
    reader, applicable = FORMATS[format]
    defaults = Options(options.format, options.keep_zeros)
    given = [name for name, value in vars(options).items() if value != getattr(defaults, name)]
    if unused := [f"--{name}" for name in given if name not in applicable]:
        source.note(None, f"read as {format}, which ignores {' and '.join(unused)}")
    graph = reader(source, options)
    # read_konect applies --undirected itself, because its banner may overrule the flag.
    if not options.undirected or "undirected" not in applicable or format == "konect":
        return graph
    if isinstance(graph.left_labels, range) and graph.n_left != graph.n_right:
        raise InputError(f"--undirected needs a square matrix, not {graph.n_left:,} by {graph.n_right:,}")
    return split_undirected(graph)
