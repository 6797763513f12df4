"""Edge lists, adjacency lists and tables in delimited text. Labels stay text, and each side has its own.

Reading has four steps: find the separator (`separators`), split the rows (`rows`), find where the data starts
(`preview`), and read it (`edge_lists`, `lists` or `tables`). The last two steps call `shapes` to refuse other files.
"""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

from ...errors import InputError
from ...graph import Graph, Labels
from ..decoding import decode_text
from ..numerals import format_pairs
from ..source import Options, Source, quote
from .edge_lists import read_edge_list
from .labels import label_to_cell
from .lists import read_lists
from .preview import find_preview
from .rows import split_rows
from .separators import empty_attributes, find_dialect
from .tables import guess_layout, read_table

_SAMPLE_ROWS = 200
_ROWS_PER_BLOCK = 1 << 16
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[\s#%/]|\s$')


def read_csv(source: Source, options: Options) -> Graph:
    text = empty_attributes(decode_text(source))
    dialect = find_dialect(source, text, options.separator, lists=options.layout == "lists")
    rows = split_rows(source, text, dialect)
    sample = list(islice(rows, _SAMPLE_ROWS))
    if not sample:
        raise source.error(1, "the file has only comments and empty rows")
    needs_table = options.keep or options.drop
    if options.layout == "lists" and not needs_table:
        return read_lists(source, sample, rows, dialect.separator, options)
    if options.base is not None:
        source.note(None, "the labels of this file are text, so --base was ignored")
    preview, options = find_preview(source, sample, dialect.separator, options, len(sample) < _SAMPLE_ROWS)
    rows = chain(sample[preview.start :], rows)
    if preview.margin:
        rows = ((line, cells[preview.margin :]) for line, cells in rows)
    if (options.layout or guess_layout(preview, options.header)) == "table":
        return read_table(preview, rows, options)
    if needs_table:
        raise source.error(None, "--keep and --drop need a table", "--layout table")
    return read_edge_list(preview, rows, options)


def write_csv(file: BinaryIO, graph: Graph, separator: str = ",") -> None:
    """Write a row for each edge, so vertices without edges are left out."""
    rows, columns = graph.edges()
    blocks: Iterator[bytes]
    if _is_numbering(graph.left_labels) and _is_numbering(graph.right_labels):
        first_left, first_right = (int(0 not in labels) for labels in (graph.left_labels, graph.right_labels))
        blocks = format_pairs(rows + first_left, columns + first_right, separator)
    else:
        left, right = _side_cells(graph.left_labels, separator), _side_cells(graph.right_labels, separator)
        parts = (slice(start, start + _ROWS_PER_BLOCK) for start in range(0, len(rows), _ROWS_PER_BLOCK))
        blocks = (
            _join(zip(left[rows[part]], right[columns[part]], strict=True), separator) for part in parts
        )
    file.write(_join([("left", "right")], separator))
    file.writelines(blocks)


def write_pairs(file: BinaryIO, pairs: Iterable[tuple[Hashable, Hashable]], separator: str = ",") -> None:
    """Write pairs of labels under the header left,right, in UTF-8, so that they read back as given."""
    rows = ((_to_cell(left, separator), _to_cell(right, separator)) for left, right in pairs)
    file.write(_join([("left", "right")], separator))
    while block := list(islice(rows, _ROWS_PER_BLOCK)):
        file.write(_join(block, separator))


def _to_cell(label: Hashable, separator: str) -> str:
    text = str(label)
    if "\0" in text:
        raise InputError(f"the label {quote(text)} holds a NUL character, which CSV cannot store")
    cell = label_to_cell(text)
    return '"' + cell.replace('"', '""') + '"' if separator in cell or _NEEDS_QUOTES.search(cell) else cell


def _side_cells(labels: Labels, separator: str) -> np.ndarray:
    cells = [_to_cell(label, separator) for label in labels]
    if len(set(cells)) < len(cells):
        raise InputError("two labels of one side have the same text, so CSV would merge their vertices")
    return np.array(cells, object)


def _is_numbering(labels: Labels) -> bool:
    return labels in (range(len(labels)), range(1, len(labels) + 1))


def _join(rows: Iterable[tuple[str, str]], separator: str) -> bytes:
    try:
        return ("\n".join(map(separator.join, rows)) + "\n").encode()
    except UnicodeEncodeError as error:
        raise InputError(f"a label holds {error.object[error.start]!r}, which UTF-8 cannot encode") from None
