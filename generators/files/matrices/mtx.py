"""Matrix Market: a banner, a line of sizes, and then one entry on each line."""

import re
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...graph import Graph
from ..entries import EntryFormat, IndexColumn, read_entries
from ..numerals import format_pairs
from ..source import Options, Source, SourceLine, quote
from .pattern import pattern_graph
from .triplets import other_readings

BANNER = re.compile(rb"%+\s*matrix\s?market\s+(?=matrix\b|vector\b)|%%matrixmarket", re.IGNORECASE)
_FIELDS = {
    "real": ["VALUE"],
    "double": ["VALUE"],
    "integer": ["VALUE"],
    "unsigned-integer": ["VALUE"],
    "complex": ["REAL", "IMAGINARY"],
    "pattern": [],
}
_BANNER_WORDS = {
    "object": ("matrix",),
    "format": ("coordinate", "array"),
    "field": tuple(_FIELDS),
    "symmetry": ("general", "symmetric", "skew-symmetric", "hermitian"),
}

Edges = tuple[NDArray[Any], NDArray[Any]]


def read_mtx(source: Source, options: Options) -> Graph:
    keep_zeros, base = options.keep_zeros, options.first_vertex(1)
    banner, sizes = _find_header(source)
    storage, field, symmetry = _parse_banner(source, banner)
    counts = "ROWS COLUMNS ENTRIES" if storage == "coordinate" else "ROWS COLUMNS"
    n_rows, n_columns, *n_entries = source.counts(sizes, sizes.text.partition(b"%")[0].split(), counts)
    if symmetry != "general" and n_rows != n_columns:
        raise source.error(sizes, f"a {symmetry} matrix must be square, not {n_rows:,} by {n_columns:,}")
    promised = n_entries[0] if n_entries else _array_length(n_rows, n_columns, symmetry)
    source.check_size(sizes, n_rows + n_columns, promised)

    indices = (_index("row", n_rows, base), _index("column", n_columns, base)) if n_entries else ()
    pattern = " ".join([index.name.upper() for index in indices] + _FIELDS[field])
    entries = read_entries(source, sizes.end, EntryFormat(pattern, indices, len(_FIELDS[field])))
    entries.check_count(sizes, promised, "entries")

    n_zeros = 0 if keep_zeros else len(entries) - int(np.count_nonzero(entries.nonzero))
    if n_entries:
        rows, columns = entries.indices.compress(entries.nonzero, axis=1) if n_zeros else entries.indices
    else:
        rows, columns = _array_places(np.flatnonzero(entries.nonzero | keep_zeros), n_rows, symmetry)
    shape, mirrored = (n_rows, n_columns), symmetry != "general"
    return pattern_graph(source, rows, columns, shape, first=base, mirrored=mirrored, n_dropped=n_zeros)


def write_mtx(file: BinaryIO, graph: Graph) -> None:
    file.write(b"%%MatrixMarket matrix coordinate pattern general\n")
    file.write(f"{graph.n_left} {graph.n_right} {graph.n_edges}\n".encode())
    rows, columns = graph.edges()
    file.writelines(format_pairs(rows + 1, columns + 1, " "))


def _find_header(source: Source) -> tuple[SourceLine, SourceLine]:
    """Return the banner and the line of sizes."""
    sizes = next(source.content(), None)
    comments = source.lines(0, sizes.start if sizes else None)
    if not (banner := next((line for line in comments if BANNER.match(line.text)), None)):
        example = "%%MatrixMarket matrix coordinate real general"
        raise source.error(1, f"expected a banner such as '{example}'", *other_readings(source))
    if sizes is None:
        raise source.error([banner, *comments][-1], "the file is cut short: it ends before the line of sizes")
    return banner, sizes


def _parse_banner(source: Source, banner: SourceLine) -> list[str]:
    """Return the storage format, the field and the symmetry."""
    words = BANNER.sub(b"", banner.text, count=1).decode(errors="replace").lower().split()
    if len(words) < len(_BANNER_WORDS):
        raise source.error(banner, "the banner must read '%%MatrixMarket matrix FORMAT FIELD SYMMETRY'")
    for word, (kind, known) in zip(words, _BANNER_WORDS.items(), strict=False):
        if word not in known:
            raise source.error(banner, f"unknown {kind} {quote(word)} (known: {', '.join(known)})")
    if words[1:3] == ["array", "pattern"]:
        raise source.error(banner, "an array must have values, so its field cannot be 'pattern'")
    return words[1:4]


def _index(name: str, size: int, base: int) -> IndexColumn:
    if base == 0:
        return IndexColumn(name, 0, size, f"with --base 0, the last {name} is {size - 1}")
    return IndexColumn(name, 1, size, f"Matrix Market is 1-based, and the last {name} is {size}")


def _array_length(n_rows: int, n_columns: int, symmetry: str) -> int:
    if symmetry == "general":
        return n_rows * n_columns
    return n_rows * (n_rows - 1 if symmetry == "skew-symmetric" else n_rows + 1) // 2


def _array_places(positions: NDArray[np.intp], n_rows: int, symmetry: str) -> Edges:
    """Return the row and column of each position in a column-major matrix, or in its lower triangle."""
    if symmetry == "general":
        columns, rows = np.divmod(positions, max(n_rows, 1))
        return rows, columns
    heights = np.arange(n_rows, 0, -1) - (symmetry == "skew-symmetric")
    column_ends = np.cumsum(heights)
    columns = np.searchsorted(column_ends, positions, side="right")
    return n_rows - (column_ends[columns] - positions), columns
