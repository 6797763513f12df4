"""The two arguments of every reader: `Source`, the input with its errors and notes, and `Options`."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile

from ..errors import InputError, unknown_name
from ..limits import MAX_EDGES, check_size
from ..wording import listed

LINE_END = re.compile(rb"\r\n?|\n")
_NON_BLANK_LINE = re.compile(rb"\S[^\r\n]*")
_LONGEST_QUOTE = 40
_MOST_LISTED = 9
LAYOUTS = ("edges", "table", "lists")


@dataclass(frozen=True)
class SourceLine:
    """A line that is not blank, and the offsets at which it starts and ends."""

    text: bytes
    start: int
    end: int


@dataclass(frozen=True)
class Source:
    """The bytes of one input, uncompressed and in an encoding that extends ASCII."""

    name: str
    data: bytes
    on_note: Callable[[str], object] = lambda _: None
    suffix: str = ""  # of the file's name, in lower case and without any suffix of compression
    try_flags: Callable[["Source", Iterable[str], bool], str] = lambda *_: ""  # see `trials`

    def lines(self, start: int = 0, end: int | None = None) -> Iterator[SourceLine]:
        """Yield the lines that are not blank, stripped."""
        for match in _NON_BLANK_LINE.finditer(self.data, start, len(self.data) if end is None else end):
            yield SourceLine(match[0].rstrip(), *match.span())

    def content(self, comments: tuple[bytes, ...] = (b"%", b"#")) -> Iterator[SourceLine]:
        """Yield the lines that are neither blank nor comments."""
        return (line for line in self.lines() if not line.text.startswith(comments))

    def preamble(self) -> list[bytes]:
        """Return the comments at the top."""
        return [line.text for line in takewhile(lambda line: line.text[:1] in b"%#", self.lines())]

    def line_number(self, offset: int) -> int:
        count = self.data.count
        return 1 + count(b"\n", 0, offset) + count(b"\r", 0, offset) - count(b"\r\n", 0, offset)

    def error(self, where: SourceLine | int | None, cause: str, *candidates: str) -> InputError:
        """Return an error that suggests those of the candidates with which the file can be read."""
        return InputError(self._locate(where, cause) + self.try_flags(self, candidates, True))

    def suggest(self, *candidates: str) -> str:
        """Return the end of a note, which suggests those of the candidates that read the first lines."""
        return self.try_flags(self, candidates, False)

    def note(self, where: SourceLine | int | None, remark: str) -> None:
        self.on_note(self._locate(where, remark))

    def note_all(self, where: SourceLine | int | None, remarks: list[str]) -> None:
        """Join the remarks into a single note, if there are any."""
        if remarks:
            first, *rest = remarks
            self.note(where, ". ".join([first, *(remark[0].upper() + remark[1:] for remark in rest)]))

    def counts(self, line: SourceLine, words: list[bytes], form: str) -> list[int]:
        """Return the counts in a header, one for each word of `form`, such as "L R M"."""
        if len(words) != len(form.split()) or not all(word.isdigit() and len(word) < 100 for word in words):
            raise self.error(line, f"expected the counts '{form}', found {quote(line.text)}")
        return [int(word) for word in words]

    def check_size(self, where: SourceLine | int, n_vertices: int, n_edges: int) -> None:
        """Refuse a graph that exceeds the limits. The memory check counts at most one edge per byte of input."""
        try:
            check_size(n_vertices, n_edges if n_edges > MAX_EDGES else min(n_edges, len(self.data)))
        except InputError as error:
            raise self.error(where, str(error)) from None

    def _locate(self, where: SourceLine | int | None, text: str) -> str:
        if where is None:
            return f"{self.name}: {text}"
        number = self.line_number(where.start) if isinstance(where, SourceLine) else where
        return f"{self.name}, line {number}: {text}"


def quote(content: str | bytes) -> str:
    """Quote a file's content for a message: short, on one line and free of escape codes."""
    if isinstance(content, bytes):
        content = content[: 8 * _LONGEST_QUOTE].decode(errors="replace")
    return repr(content if len(content) <= _LONGEST_QUOTE else content[:_LONGEST_QUOTE] + "...")


def quote_names(names: Iterable[str]) -> str:
    """Return names from a file for a message: quoted, and only the first few of a long list."""
    quoted = [repr(name[-2 * _LONGEST_QUOTE :]) for name in names]
    return listed(quoted, _MOST_LISTED) if len(quoted) > _MOST_LISTED else ", ".join(quoted)


def only_candidate(candidates: list[str], contents: list[str], kind: str) -> str:
    """Return the only file or variable that can be the graph, or raise an InputError that lists them."""
    if len(candidates) > 1:
        raise InputError(f"it holds more than one {kind}: {quote_names(candidates)}; --member picks one")
    if not candidates:
        raise InputError(f"it holds no {kind}" + (f", only {quote_names(contents)}" if contents else ""))
    return candidates[0]


def named_member(member: str, contents: list[str]) -> str:
    """Return `member`, or raise InputError if the file does not contain it."""
    if member not in contents:
        raise InputError(f"--member {quote(member)} is not among {quote_names(contents)}")
    return member


def printable_name(name: str) -> str:
    """Return a file's name for a message, quoted if it has control characters."""
    return name if name and name.isprintable() else repr(name)


@dataclass(frozen=True)
class Options:
    """The caller's description of a file. An option that is None is detected from the content."""

    format: str | None = None
    keep_zeros: bool = False
    header: bool | None = None
    layout: str | None = None
    separator: str | None = None
    base: int | None = None
    undirected: bool = False
    member: str | None = None
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.header not in (None, True, False):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        if self.layout is not None and self.layout not in LAYOUTS:
            raise unknown_name("--layout", self.layout, LAYOUTS)
        if self.base not in (None, 0, 1):
            raise InputError(f"--base must be 0 or 1, not {self.base!r}")
        if self.member is not None and not (isinstance(self.member, str) and self.member):
            raise InputError(f"--member must be a name, not {self.member!r}")
        if self.undirected not in (True, False):
            raise InputError(f"undirected must be True or False, not {self.undirected!r}")
        if both := [label for label in self.keep if label in self.drop]:
            raise InputError(f"--keep and --drop both name {quote_names(both)}")

    def first_vertex(self, default: int) -> int:
        return default if self.base is None else int(self.base)
