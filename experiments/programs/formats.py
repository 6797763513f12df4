"""The layout of a program's input and output: how it is declared, and how a graph and an answer are written."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...generators import Graph, InputError
from ...generators.errors import unknown_name
from ...generators.files.numerals import format_pairs
from ...variants import Matching
from ...variants.matching import FREE

IO_KEYS = ("header", "body", "edge", "numbering", "answer", "pattern")
BODIES = ("edges", "lists", "matrix")
NUMBERINGS = ("separate", "shared")
ANSWERS = ("pairs", "left", "right", "number")
MAX_MATRIX_CELLS = 10**8

# The order in which an input lists a graph's edges, as positions in `graph.edges()`. A position may repeat.
Order = NDArray[np.intp]

_HEADER_FIELD, _EDGE_FIELD = re.compile(r"\{[LRVM]\}"), re.compile(r"\{[uv]\}")


@dataclass(frozen=True)
class Format:
    """`base` is the number of the first vertex. The other fields are the keys of `--io`."""

    base: int = 0
    header: str = "{L} {R} {M}"
    body: str = "edges"
    answer: str = "pairs"
    edge: str = "{u} {v}"
    numbering: str = "separate"
    pattern: str | None = None

    def __post_init__(self) -> None:
        if self.base not in (0, 1) or not isinstance(self.base, int):
            raise InputError(f"base must be 0 or 1, not {self.base!r}")
        if not _is_template(self.header, _HEADER_FIELD):
            raise InputError(
                f"header must be text with the fields {{L}}, {{R}} or {{M}}, or {{V}} for L + R, not {self.header!r}"
            )
        if not (_is_template(self.edge, _EDGE_FIELD) and "{u}" in self.edge and "{v}" in self.edge):
            raise InputError(f"edge must be text with the fields {{u}} and {{v}}, not {self.edge!r}")
        for key, known in (("body", BODIES), ("numbering", NUMBERINGS), ("answer", ANSWERS)):
            if getattr(self, key) not in known:
                raise unknown_name(key, getattr(self, key), known)
        if self.edge != Format.edge and self.body != "edges":
            raise InputError(f"edge describes the lines of body=edges, and does not go with body={self.body}")
        if self.pattern not in (None, ""):
            _check_pattern(self.pattern)
            if self.answer in ("left", "right"):
                raise InputError(f"pattern finds only the size, and does not go with answer={self.answer}")

    @property
    def reading(self) -> str:
        """Which of ANSWERS is read from the output. A pattern finds a number, whatever else is printed."""
        return "number" if self.pattern else self.answer

    def first_numbers(self, graph: Graph) -> tuple[int, int]:
        """Return the program's numbers for the first left vertex and the first right vertex."""
        return self.base, self.base + (graph.n_left if self.numbering == "shared" else 0)

    def write_input(self, file: BinaryIO, graph: Graph, order: Order | None = None) -> None:
        """Write a graph as the program reads it. Without an `order`, the edges are sorted."""
        left, right = listed_edges(graph, order)
        first_left, first_right = self.first_numbers(graph)
        if self.header:
            header = _line(self.header).format(
                L=graph.n_left, R=graph.n_right, V=graph.n_vertices, M=len(left)
            )
            file.write(header.encode())
        if self.body == "edges":
            file.writelines(_edge_lines(self.edge, left + first_left, right + first_right))
        elif self.body == "lists":
            file.write(_lists(graph.n_left, left, right + first_right))
        else:
            file.write(_matrix(graph))

    def write_answer(self, file: BinaryIO, matching: Matching) -> None:
        """Write the size on a line of its own, and then whatever else is read from the program's answer."""
        first_left, first_right = self.first_numbers(matching.graph)
        file.write(f"{matching.size}\n".encode())
        if self.reading == "pairs":
            left = np.flatnonzero(matching.left_to_right != FREE)
            file.writelines(format_pairs(left + first_left, matching.left_to_right[left] + first_right, " "))
        elif self.reading != "number":
            is_left = self.reading == "left"
            mates = matching.left_to_right if is_left else matching.right_to_left
            numbers = np.where(mates == FREE, self.base - 1, mates + (first_right if is_left else first_left))
            file.write(" ".join(map(str, numbers.tolist())).encode() + b"\n")

    def check_repeats(self, repeated_edges: object) -> None:
        """Raise InputError unless this is a valid value of `repeated_edges` for this format."""
        if not isinstance(repeated_edges, bool):
            raise InputError(f"repeated_edges must be true or false, not {repeated_edges!r}")
        if repeated_edges and self.body == "matrix":
            raise InputError("a matrix cannot repeat an edge; repeated edges need body=edges or body=lists")

    def refusal(self, graph: Graph) -> str | None:
        """Return the reason why this graph is too large to write, or None."""
        if self.body == "matrix" and graph.n_left * graph.n_right > MAX_MATRIX_CELLS:
            return f"its input would be a matrix of more than {MAX_MATRIX_CELLS:,} cells"
        return None


def listed_edges(graph: Graph, order: Order | None) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the left and the right ends of the edges, in the order of the input."""
    left, right = graph.edges()
    return (left, right) if order is None else (left[order], right[order])


def _is_template(text: object, field: re.Pattern[str]) -> bool:
    """Whether this is text whose only braces are those of its fields."""
    return isinstance(text, str) and not re.search("[{}]", field.sub("", text))


def _check_pattern(pattern: object) -> None:
    if not isinstance(pattern, str):
        raise InputError(f"pattern must be a regular expression, given as text, not {pattern!r}")
    try:
        groups = re.compile(pattern).groups
    except (re.error, OverflowError) as error:
        raise InputError(f"the pattern '{pattern}' is not a regular expression: {error}") from None
    if not groups:
        raise InputError(f"the pattern '{pattern}' needs a group around the size, as in 'size: (\\d+)'")


def _line(template: str) -> str:
    return template.replace("\\n", "\n") + "\n"


def _edge_lines(template: str, left: NDArray[Any], right: NDArray[Any]) -> Iterable[bytes]:
    if template == Format.edge:
        return format_pairs(left, right, " ")  # several times faster
    line = _line(template).format(u="{0}", v="{1}")
    return ["".join(map(line.format, left.tolist(), right.tolist())).encode()]


def _lists(n_left: int, left: NDArray[Any], right: NDArray[Any]) -> bytes:
    neighbours = list(map(str, right[np.argsort(left, kind="stable")].tolist()))
    degrees = np.bincount(left, minlength=n_left)
    rows = zip(degrees.tolist(), np.cumsum(degrees).tolist(), strict=True)
    return "".join(" ".join([str(n), *neighbours[end - n : end]]) + "\n" for n, end in rows).encode()


def _matrix(graph: Graph) -> bytes:
    text = np.full((graph.n_left, max(1, 2 * graph.n_right)), ord(" "), np.uint8)
    text[:, ::2] = ord("0")
    left, right = graph.edges()
    text[left, 2 * right] = ord("1")
    text[:, -1] = ord("\n")
    return text.tobytes()
