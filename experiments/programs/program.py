"""A program as a strategy: what the user declares about it, and the launcher that stands for it in the registry."""

import os
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, fields, replace
from itertools import chain, count, filterfalse
from pathlib import Path

from ...generators import Graph, InputError
from ...generators.registry import Entry
from ...variants import DeclinedError, InvalidMatchingError, Matching, strategy
from ...variants.limits import LIMIT_KEYS, Limits, whole_number
from ...variants.registry import STRATEGIES
from ..errors import FatalError
from ..text import file_stem, short_hash
from .files import ProgramFiles
from .formats import IO_KEYS, Format, Order
from .launch import Finished, Launch
from .protocol import Reply, most_output_bytes, read_reply

# These keys enter a program's hash only when they are set, so that the rows of older sweeps stay current.
_HASHED_IF_SET = ("square", *IO_KEYS)
_SCRIPTS = {".py", ".js", ".mjs", ".ts", ".jar", ".java", ".rb", ".pl", ".sh", ".lua", ".jl", ".php", ".dll"}


@dataclass(frozen=True)
class Program:
    """A matcher in any language. The fields are the keys of a `[[programs]]` table.

    `command` is its words, or a line that is split as a shell would; no shell runs it. It runs in `folder`.
    `{input}` in the command stands for the path of the input file. `base` is the number of its first vertex.
    `header`, `body`, `edge` and `numbering` describe its input, and `answer` or `pattern` its output. A graph
    outside its limits is skipped. With `repeated_edges`, the cross-check lists some edges more than once.
    """

    command: Sequence[str | os.PathLike[str]] | str | os.PathLike[str]
    _: KW_ONLY
    name: str | None = None
    base: int = 0
    folder: str | os.PathLike[str] = "."
    min_side: int = 0
    max_side: int | None = None
    min_edges: int = 0
    max_edges: int | None = None
    stack_mb: int = 1024
    square: bool = False
    header: str = Format.header
    body: str = Format.body
    edge: str = Format.edge
    numbering: str = Format.numbering
    answer: str = Format.answer
    pattern: str | None = Format.pattern
    repeated_edges: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "command", _words(self.command))
        if self.name is not None:
            STRATEGIES.check_name(self.name)
        if not isinstance(self.folder, str | os.PathLike):
            raise InputError(f"folder must be a path, not {self.folder!r}")
        checked = asdict(self.format) | asdict(self.limits)
        for key, value in (checked | {"stack_mb": whole_number("stack_mb", self.stack_mb, 1)}).items():
            object.__setattr__(self, key, value)
        self.format.check_repeats(self.repeated_edges)

    @property
    def format(self) -> Format:
        return Format(self.base, **{key: getattr(self, key) for key in IO_KEYS})

    @property
    def limits(self) -> Limits:
        return Limits(**{key: getattr(self, key) for key in LIMIT_KEYS})

    @property
    def words(self) -> tuple[str, ...]:
        return _words(self.command)

    def register(self) -> str:
        """Make it a strategy of this process, as `@strategy` does for a function, and return its name."""
        (program,) = named([self])
        PackedProgram.read(program).load()
        return str(program.name)

    def refusal(self, graph: Graph) -> str | None:
        """Return the reason why the program is not given this graph, or None."""
        return self.limits.refusal(graph) or self.format.refusal(graph)


@dataclass(frozen=True)
class Feed:
    """How one run differs from a program's usual runs: in the order of the edges, or in the declarations."""

    order: Order | None = None
    program: Program | None = None  # the same program, declared in another way


@dataclass(frozen=True)
class PackedProgram:
    """A program together with its files, which is all that a worker on any host needs to run it."""

    program: Program  # it has a name, and its folder is absolute
    files: ProgramFiles

    @classmethod
    def read(cls, program: Program) -> "PackedProgram":
        folder = Path(program.folder).expanduser().resolve()
        return cls(
            replace(program, folder=folder), ProgramFiles.read(program.words, folder, str(program.name))
        )

    @property
    def name(self) -> str:
        return str(self.program.name)

    @property
    def code(self) -> str:
        """Hash all that affects a row: the command, its keys, and the content of each of its files."""
        program = replace(self.program, folder=".")
        keys = ", ".join(
            f"{each.name}={getattr(program, each.name)!r}"
            for each in fields(program)
            if each.name != "repeated_edges"  # sweeps never repeat an edge
            and not (each.name in _HASHED_IF_SET and getattr(program, each.name) == each.default)
        )
        return short_hash(f"Program({keys})", [file.digest for file in self.files.files])

    @property
    def may_hide_its_code(self) -> bool:
        """Whether the command is a tool on the PATH whose arguments name no file, such as `cargo run`."""
        executable, *others = self.files.files
        return executable.on_path and not others and len(self.program.words) > 1

    def load(self) -> None:
        launcher = Launcher(self)
        limits = asdict(self.program.limits)
        strategy(
            self.name, origin="program", prepare=launcher.prepare, convert=launcher.convert, limits=limits
        )(launcher)


class Launcher:
    """The function of a program's entry in the registry. `prepare` and `convert` are not timed."""

    def __init__(self, packed: PackedProgram) -> None:
        self.packed, self.program = packed, packed.program
        self.__doc__ = shlex.join(self.program.words)
        self._folder = packed.files.find_folder()
        self._checked_stamps: object = None

    def prepare(self, graph: Graph, feed: Feed | None = None) -> Launch:
        program = self._declared(feed)
        if reason := program.format.refusal(graph):
            raise DeclinedError(reason)
        launch = Launch(
            program.words, self._folder, program.stack_mb, most_output_bytes(graph, program.format)
        )
        program.format.write_input(launch.input, graph, feed.order if feed else None)
        launch.rewind()
        return launch

    def __call__(self, launch: Launch) -> Finished:
        return launch.run()

    def reply(self, finished: Finished, graph: Graph, feed: Feed | None = None) -> Reply:
        # The cross-check, which gives a feed, tries another base before it suggests one.
        return read_reply(finished, graph, self._declared(feed).format, suggest_base=feed is None)

    def convert(self, finished: Finished, graph: Graph) -> Matching:
        """Return the program's pairs to `solve`, for which a size alone is not enough."""
        answer = self.reply(finished, graph).answer
        if isinstance(answer, int):
            raise InvalidMatchingError(f"{self.packed.name} printed the size {answer:,} and no pairs")
        return answer

    def _declared(self, feed: Feed | None) -> Program:
        return feed.program if feed and feed.program else self.program

    def check_unchanged(self) -> None:
        """Raise FatalError if the program has been rebuilt, so that results of two builds are never mixed."""
        stamps = self.packed.files.stamps(self._folder)
        if stamps is None or stamps != self._checked_stamps:
            if name := self.packed.files.changed_in(self._folder):
                raise FatalError(
                    f"{name} has changed since the command began, so the program {self.packed.name} is no "
                    "longer the same; run the command again"
                )
            self._checked_stamps = stamps


def launcher_of(entry: Entry) -> Launcher | None:
    """Return the launcher if this strategy is a program."""
    return entry.function if isinstance(entry.function, Launcher) else None


def named(programs: Iterable[Program]) -> list[Program]:
    """Give each program that has no name its file's stem, made distinct from the others and the built-ins."""
    programs = list(programs)
    for each in programs:
        if not isinstance(each, Program):
            raise InputError(f"expected a Program, not {type(each).__name__}; write Program({each!r})")
    given = [each.name for each in programs if each.name]
    built_in = {entry.name for entry in STRATEGIES if STRATEGIES.is_built_in(entry)} if programs else set()
    for name in given:
        if name in built_in:
            raise InputError(f"the name {name!r} is built in")
        if given.count(name) > 1:
            raise InputError(f"the name {name!r} is given to two programs")
    taken = set(given)
    for place, program in enumerate(programs):
        if not program.name:
            stem = _stem(program.words)
            if stem in built_in:
                stem += "-program"
            name = next(filterfalse(taken.__contains__, chain([stem], (f"{stem}-{n}" for n in count(2)))))
            programs[place] = replace(program, name=name)
            taken.add(name)
    return programs


def _stem(words: Sequence[str]) -> str:
    """Name a program by its script or its Java class if an interpreter runs it, and else by its executable."""
    scripts = [word for word in words if Path(word).suffix in _SCRIPTS and not word.startswith("-")]
    if Path(words[0]).name == "java" and not scripts:
        scripts = [
            word.rpartition(".")[2]
            for word in words
            if word.rpartition(".")[2].istitle() or word[:1].isupper()
        ]
    stem = file_stem(Path([*scripts, words[0]][0]).stem).replace("=", "-")
    return stem.lstrip("._+-") or "program"


def _words(command: object) -> tuple[str, ...]:
    try:
        given = shlex.split(command) if isinstance(command, str) else command
        words = (os.fspath(given),) if isinstance(given, os.PathLike) else tuple(map(os.fspath, given))  # type: ignore[call-overload]
    except (TypeError, ValueError) as error:
        raise InputError(f"command must be a list of words, not {command!r} ({error})") from None
    if not words or not words[0] or any("\0" in word for word in words):
        raise InputError(f"command must begin with the program to run, and hold no NUL; found {command!r}")
    return words
