"""Two formats with a size line and then one `ROW COLUMN VALUE` triplet on each line.

SMS, from LinBox and the Sparse Integer Matrix Collection, opens with `ROWS COLUMNS M` and ends with `0 0 0`.
CHOLMOD's format opens with `ROWS COLUMNS ENTRIES [SYMMETRY]`, and has no value, one, or two for a complex number.
"""

import re
from dataclasses import replace
from itertools import islice

from ...graph import Graph
from ..entries import EntryFormat, IndexColumn, read_entries
from ..source import Options, Source, quote
from .pattern import pattern_graph

_SMS_SIZES = re.compile(rb"(\d{1,30})\s+(\d{1,30})\s+[MIRPmirp]")  # the letter names the type of the values
_SMS_ENTRY = re.compile(rb"\d+\s+\d+\s+[+-]?\.?\d\S*")
_SMS_END = re.compile(rb"[\r\n][ \t]*+0[ \t]+0[ \t]+0(?!\S)")
# Old versions of CHOLMOD add a fifth number, the type of the values.
_CHOLMOD_SIZES = re.compile(rb"(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})(?:\s+(-1|0|1)(?:\s+[0-3])?)?")
_VALUE_NAMES = ("", " VALUE", " REAL IMAGINARY")
_SAMPLE_LINES = 200
_MIN_INTEGER_ROWS = 4  # with fewer weighted edges, the first edge may look like a size line by chance


def is_sms(source: Source) -> bool:
    """Return whether the file has the size line of SMS, and either its suffix or a triplet below that line."""
    sizes, entry, *_ = [*(line.text for line in islice(source.content(), 2)), b"", b""]
    return bool(_SMS_SIZES.fullmatch(sizes) and (source.suffix == ".sms" or _SMS_ENTRY.fullmatch(entry)))


def read_sms(source: Source, options: Options) -> Graph:
    header = next(source.content(), None)
    if header is None or not (sizes := _SMS_SIZES.fullmatch(header.text)):
        raise source.error(header or 1, "expected the size line of an SMS file, 'ROWS COLUMNS M'")
    n_rows, n_columns = int(sizes[1]), int(sizes[2])
    source.check_size(header, n_rows + n_columns, 0)
    if not (end := _SMS_END.search(source.data, header.end)):
        last_line = source.line_number(len(source.data.rstrip()))
        raise source.error(last_line, "the SMS file is cut short: it has no closing line '0 0 0'")
    if extra := next((line for line in source.lines(end.end()) if line.text[:1] not in b"%#"), None):
        raise source.error(extra, "the SMS file continues after its closing line '0 0 0'")

    body = source.data[: end.start() + 1]
    if b"/" in body:  # a fraction is zero exactly when its numerator is
        body = re.sub(rb"(?<=\d)/[+-]?0*[1-9]\d*(?=\s)", b"", body)
    form = EntryFormat("ROW COLUMN VALUE", _index_columns(n_rows, n_columns, 1), n_values=1)
    # Removing denominators may also have shortened a comment, so locate the size line again.
    source = replace(source, data=body)
    entries = read_entries(source, next(source.content()).end, form)
    rows, columns = entries.indices
    kept = entries.nonzero | options.keep_zeros
    return pattern_graph(source, rows, columns, (n_rows, n_columns), kept=kept)


def is_cholmod(source: Source) -> bool:
    """Return whether the file has CHOLMOD's size line, with the suffix .tri or with a stated symmetry."""
    header = next(source.content(), None)
    if header is None or not (sizes := _CHOLMOD_SIZES.fullmatch(header.text)):
        return source.suffix == ".tri" and bool(
            header and re.fullmatch(rb"-?\d+(?:\s+-?\d+){3}", header.text)
        )
    return source.suffix == ".tri" or (sizes[4] is not None and has_size_line(source))


def has_size_line(source: Source) -> bool:
    """Return whether the first line gives the rows, columns and entries of the triplets below it.

    The indices must be within those sizes. If the first line is as long as the others, it could be an edge,
    so its count of entries must also be exact.
    """
    header, *lines = [line.text for line in islice(source.content(), _SAMPLE_LINES)] or [b""]
    sizes, rows = _CHOLMOD_SIZES.fullmatch(header), [line.split() for line in lines]
    if not sizes or not rows or not 2 <= len(rows[0]) <= 4:
        return False
    n_rows, n_columns, n_entries = map(int, sizes.groups()[:3])
    if any(len(words) != len(rows[0]) for words in rows[:-1]):  # the last line may be cut short
        return False
    for words in rows:
        for word, size in zip(words, (n_rows, n_columns), strict=False):
            if not word.isdigit() or len(word) > 30 or int(word) > size:
                return False
    if len(header.split()) != len(rows[0]):
        return True
    integers = [words[-1].lstrip(b"-").isdigit() for words in rows]
    may_be_chance = all(integers) and len(rows) < _MIN_INTEGER_ROWS and not source.data.startswith(b"%")
    if len(rows) > n_entries or may_be_chance:
        return False
    if sizes[4] == b"-1" and not any(integers):  # -1 is unlike the values below, so it must be a symmetry
        return True
    return counts_its_lines(source)


def counts_its_lines(source: Source) -> bool:
    """Return whether the third number of the first line is the number of lines below it."""
    lines = source.content()
    sizes = next((_CHOLMOD_SIZES.fullmatch(line.text) for line in lines), None)
    return sizes is not None and int(sizes[3]) == sum(1 for _ in lines)


def other_readings(source: Source) -> list[str]:
    """Return the flags that may read a matrix without a banner. Only a complete file can be read as edges."""
    return ["--format triplets", *(["--header"] if counts_its_lines(source) else [])]


def read_cholmod(source: Source, options: Options) -> Graph:
    header, first, *_ = [*islice(source.content(), 2), None, None]
    if header is None or not (sizes := _CHOLMOD_SIZES.fullmatch(header.text)):
        found = quote(header.text) if header else "only comments"
        raise source.error(
            header or 1, f"expected the counts 'ROWS COLUMNS ENTRIES [SYMMETRY]', found {found}"
        )
    n_rows, n_columns, n_entries = map(int, sizes.groups()[:3])
    source.check_size(header, n_rows + n_columns, n_entries)
    n_values = min(max(len(first.text.split()) - 2, 0), 2) if first else 0
    form = EntryFormat(f"ROW COLUMN{_VALUE_NAMES[n_values]}", _index_columns(n_rows, n_columns, 0), n_values)
    entries = read_entries(source, header.end, form)
    entries.check_count(header, n_entries, "triplets")
    # As in CHOLMOD, the indices start at 1 unless one of them is 0.
    base = options.first_vertex(int(entries.indices.all()))
    entries.renumber(0, range(base, base + n_rows))
    entries.renumber(1, range(base, base + n_columns))
    rows, columns = entries.indices
    above, below = rows < columns, rows > columns
    if sizes[4] is None:  # CHOLMOD takes a square matrix with one empty triangle to be symmetric
        mirrored = n_rows == n_columns and bool(above.any() != below.any())
    elif mirrored := sizes[4] != b"0":
        if n_rows != n_columns:
            raise source.error(header, f"a symmetric matrix must be square, not {n_rows:,} by {n_columns:,}")
        triangle, outside = ("upper", below) if sizes[4] == b"1" else ("lower", above)
        if outside.any():
            cause = (
                f"this entry is outside the {triangle} triangle, which the size line says is the one stored"
            )
            raise entries.error(int(outside.argmax()), cause)
    symmetry = ", and mirrored them as one triangle of a symmetric matrix" if mirrored else ""
    source.note(header, f"read this as a size line and the rest as CHOLMOD's triplets{symmetry}")
    kept = entries.nonzero | options.keep_zeros
    return pattern_graph(source, rows, columns, (n_rows, n_columns), first=base, mirrored=mirrored, kept=kept)


def _index_columns(n_rows: int, n_columns: int, first: int) -> tuple[IndexColumn, ...]:
    """Return the valid rows and columns, from `first` up to their count."""
    sizes = {"row": n_rows, "column": n_columns}
    return tuple(
        IndexColumn(name, first, n + 1 - first, f"the size line gives {n:,}") for name, n in sizes.items()
    )
