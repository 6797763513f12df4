"""The format of online judges: the counts `L R M`, then M pairs of vertices in one of several numberings.

A vertex 0 means numbering from 0. Otherwise a left vertex L or a right vertex R means numbering from 1, and edges that
fit both are numbered from 0, with a note. Right vertices that all follow the left side, and pass R, continue its count.
"""

from itertools import islice
from typing import Any, BinaryIO

from numpy.typing import NDArray

from ..graph import Graph
from .entries import EntryFormat, IndexColumn, read_entries
from .matrices.triplets import counts_its_lines
from .numerals import format_pairs
from .source import Options, Source


def read_judge(source: Source, options: Options) -> Graph:
    head = list(islice(source.content(), 2))
    if not head:
        raise source.error(1, "expected the counts 'L R M', found only comments")
    words = [line.text.partition(b"#")[0].split() for line in head]
    n_lines = 2 if list(map(len, words)) == [2, 1] else 1  # M may have a line of its own
    counts = [word for line in words[:n_lines] for word in line]
    n_left, n_right, n_edges = source.counts(head[0], counts, "L R M")
    source.check_size(head[0], n_left + n_right, n_edges)
    header = head[n_lines - 1]

    # Accept every numbering at first. The vertices then show which one the file uses.
    sides = (
        IndexColumn("left vertex", 0, n_left + 1, f"the side has {n_left:,}"),
        IndexColumn("right vertex", 0, n_left + n_right + 1, f"the side has {n_right:,}"),
    )
    entries = read_entries(source, header.end, EntryFormat("LEFT RIGHT", sides))
    entries.check_count(header, n_edges, "edges")
    left, right = entries.indices
    # Each side counts from 0 or 1, unless the right side goes on from the left side's last number.
    follows_left = right.max(initial=0) > n_right and right.min() >= max(n_left, left.max() + 1)
    offset = n_left if follows_left else 0
    if follows_left or options.base is not None:
        base = options.first_vertex(int(left.all() and (right > offset).all()))
    else:
        base = find_base(source, left, right, (n_left, n_right))
    left_labels, right_labels = range(base, base + n_left), range(base + offset, base + offset + n_right)
    entries.renumber(0, left_labels)
    entries.renumber(1, right_labels)
    return Graph.from_edges(left, right, left_labels=left_labels, right_labels=right_labels)


def other_readings(source: Source) -> list[str]:
    """Return the flags that may read a file that only starts like a judge's: one with names, or with lists."""
    rows = [line.text.split() for line in islice(source.content(), 200)]
    has_names = any(not word.lstrip(b"-").isdigit() for words in rows[1:2] for word in words)
    if has_names and counts_its_lines(source):
        return ["--header"]
    is_uneven = len({len(words) for words in rows[1:-1]}) > 1  # the last row may be cut short
    return ["--layout lists"] if is_uneven and len({words[0] for words in rows}) == len(rows) else []


def find_base(source: Source, left: NDArray[Any], right: NDArray[Any], shape: tuple[int, int]) -> int:
    """Return 1 if the vertices fit the sides only when numbered from 1, and otherwise 0."""
    if len(right) == 0 or right.min() == 0 or left.min(initial=1) == 0:
        return 0
    if left.max(initial=0) >= shape[0] or right.max() >= shape[1]:
        return 1
    source.note(None, "no vertex is 0, yet the vertices were counted from 0; --base 1 counts them from 1")
    return 0


def write_judge(file: BinaryIO, graph: Graph, base: int = 0) -> None:
    file.write(f"{graph.n_left} {graph.n_right} {graph.n_edges}\n".encode())
    left, right = graph.edges()
    file.writelines(format_pairs(left + base, right + base, " "))
