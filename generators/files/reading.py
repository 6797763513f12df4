"""`read`: load a file, decompress it, open an archive, decode the text, detect the format and parse it."""

import logging
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from ..graph import Graph
from .archives import open_input
from .colouring import split_undirected
from .compression import format_suffix, load
from .csv import read_csv
from .csv.separators import parse_separator
from .decoding import check_encoding, recode
from .detection import binary_format, canonical_format, declared_format, guess_format, refuse_foreign
from .dimacs import read_dimacs, read_pace
from .judge import may_be_lists, read_judge
from .konect import read_konect
from .matrices.arrays import read_numpy
from .matrices.boeing import read_boeing
from .matrices.matlab import read_matlab
from .matrices.mtx import read_mtx
from .matrices.triplets import read_cholmod, read_sms
from .metis import may_be_edge_list, read_metis
from .source import LAYOUTS, Options, Source, printable_name

Readable = str | os.PathLike[str] | BinaryIO

# Each format's reader, and the options that apply to it besides --keep-zeros.
_READERS: dict[str, tuple[Callable[[Source, Options], Graph], tuple[str, ...]]] = {
    "mtx": (read_mtx, ("base", "undirected")),
    "rb": (read_boeing, ("undirected",)),
    "sms": (read_sms, ("undirected",)),
    "triplets": (read_cholmod, ("base", "undirected")),
    "mat": (read_matlab, ("member", "layout", "undirected")),
    "numpy": (read_numpy, ("member", "layout", "base", "undirected")),
    "judge": (read_judge, ("base",)),
    "konect": (read_konect, ("base", "undirected")),
    "dimacs": (read_dimacs, ()),
    "pace": (read_pace, ()),
    "metis": (read_metis, ("undirected",)),
    "csv": (read_csv, ("header", "layout", "separator", "base", "undirected")),
}
# These formats have no banner, so an error in one of them says which format was assumed.
_GUESSED_FORMATS = {"judge": "the judge format", "metis": "a METIS graph", "triplets": "CHOLMOD's triplets"}
_AS_EDGE_LIST = "if the file is an edge list, give --format csv"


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
    on_note: Callable[[str], object] | None = None,
) -> Graph:
    """Read a graph from a path, from "-" for standard input, or from a binary file.

    The compression, and every option that is left as None, are detected from the content.

    `format` is "mtx", "rb", "sms", "triplets", "mat", "numpy", "judge", "konect", "dimacs", "pace", "metis"
    or "csv". `member` picks a file of an archive, or a variable of a MAT-file or an .npz file.
    `header`, `layout` ("edges", "table" or "lists") and `separator` describe a "csv" file. `base` is the
    number of the first vertex, 0 or 1. With `undirected`, the file has one set of nodes, and the sides are
    found by two-colouring. `on_note` receives a note for each assumption made; by default, notes are logged
    as warnings. Bad input raises InputError, and no notes are reported in that case.
    """
    if format in LAYOUTS:
        layout = layout or format
    if format is not None:
        format = canonical_format(format)
    if separator is not None:
        separator = parse_separator(separator)
    options = Options(bool(keep_zeros), header, layout, separator, base, undirected, member)
    if encoding is not None:
        check_encoding(encoding)

    path = _path(source)
    name = "input" if path is None else "standard input" if source == "-" else printable_name(path)
    notes: list[str] = []
    try:
        loaded = Source(name, _load(source, name), notes.append, format_suffix(path or ""))
        opened, variable = open_input(loaded, member)
        graph = _parse(opened, format, encoding, replace(options, member=variable))
    except MemoryError:
        raise InputError(f"{name}: too large for the available memory") from None
    except InputError as error:
        if str(error).startswith((f"{name}: ", f"{name}, line ")):
            raise
        raise InputError(f"{name}: {error}") from None
    for note in notes:
        (on_note or logging.getLogger("matchbench").warning)(note)
    return graph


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
            return load(source)
        if source == "-":
            return load(sys.stdin.buffer)
        with Path(os.fsdecode(source)).open("rb") as file:
            return load(file, os.fstat(file.fileno()).st_size)
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None


def _parse(source: Source, format: str | None, encoding: str | None, options: Options) -> Graph:
    format = format or binary_format(source)
    if format not in ("mat", "numpy"):
        source = recode(source, encoding)
        if next(source.lines(), None) is None:
            raise source.error(1, "the file is empty")
    format = format or declared_format(source)
    if format is not None:
        return _read_as(format, source, options)
    if options.separator is None:
        refuse_foreign(source)
    format = "csv" if options.describes_csv else guess_format(source)
    return _read_guessed(format, source, options)


def _read_guessed(format: str, source: Source, options: Options) -> Graph:
    """Read a file without a banner. If its lines fit another format too, the error or a note says how to choose."""
    fits_edge_list = format == "metis" and may_be_edge_list(source)
    try:
        graph = _read_as(format, source, options)
    except InputError as error:
        if format not in _GUESSED_FORMATS:
            raise
        advice = f"; {_AS_EDGE_LIST}" if fits_edge_list else ""
        if format == "judge" and may_be_lists(source):
            advice = "; --layout lists reads adjacency lists"
        raise InputError(f"{error} (taken for {_GUESSED_FORMATS[format]}{advice})") from None
    if fits_edge_list:
        source.note(None, f"this is valid METIS, but {_AS_EDGE_LIST}")
    return graph


def _read_as(format: str, source: Source, options: Options) -> Graph:
    reader, applicable = _READERS[format]
    optional = ("member", "header", "layout", "separator", "base")
    given = [name for name in optional if getattr(options, name) is not None]
    if options.undirected:
        given.append("undirected")
    if unused := [f"--{name}" for name in given if name not in applicable]:
        source.note(None, f"read as {format}, which ignores {' and '.join(unused)}")
    graph = reader(source, options)
    # read_konect applies --undirected itself, because its banner may overrule the flag.
    if not options.undirected or "undirected" not in applicable or format == "konect":
        return graph
    if isinstance(graph.left_labels, range) and graph.n_left != graph.n_right:
        raise InputError(f"--undirected needs a square matrix, not {graph.n_left:,} by {graph.n_right:,}")
    return split_undirected(graph)
