"""The options that several commands take, and how their values are read."""

import re
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from ..programs.program import Program

PluginOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin",
        metavar="FILE",
        help="A Python file that registers strategies, starts or families; repeatable.",
    ),
]

ProgramOption = Annotated[
    list[str] | None,
    typer.Option(
        "--program",
        metavar="COMMAND",
        help="The command of a matcher in any language, to run as a strategy; repeatable.",
    ),
]
BaseOption = Annotated[
    int | None,
    typer.Option(metavar="0|1", min=0, max=1, help="The program's first vertex number.  [default: 0]"),
]
LimitOption = Annotated[
    list[str] | None,
    typer.Option(
        "--limit",
        metavar="KEY=N",
        help="A limit on the input graphs: min_side, max_side, min_edges, max_edges or square=true. "
        "For a program, also stack_mb. Repeatable.",
    ),
]
IoOption = Annotated[
    list[str] | None,
    typer.Option(
        "--io",
        metavar="KEY=VALUE",
        help="The program's input and output: header='{L} {R} {M}', body=edges|lists|matrix, "
        "edge='{u} {v}', numbering=separate|shared, answer=pairs|number|left|right or pattern=REGEX. Repeatable.",
    ),
]
OutBaseOption = Annotated[
    int | None,
    typer.Option(metavar="0|1", min=0, max=1, help="The first vertex number in a judge file.  [default: 0]"),
]
RepeatedEdgesOption = Annotated[
    bool, typer.Option("--repeated-edges", help="The program's input may list an edge more than once.")
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="The seed of the random graphs.")]


def seconds_left(seconds: float, began: float) -> float:
    """Subtract the time since `began`, which went on imports, from a command's --seconds. At least half remains."""
    return max(seconds - (time.monotonic() - began), seconds / 2)


def count(text: str | int) -> int:
    """Read a whole number, which may be written 1e4 or 10_000."""
    try:
        return int(text)
    except ValueError:
        pass
    try:
        if float(text).is_integer():
            return int(float(text))
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a whole number, such as 10000 or 1e4")


def counts(texts: Iterable[str], flag: str) -> list[int]:
    """Read the numbers of a repeatable flag, each use of which may list several, separated by commas."""
    try:
        words = [word.strip() for text in texts for word in text.split(",")]
        if any(re.fullmatch(r"0\d\d", word) for word in words):
            raise typer.BadParameter("a comma separates sizes; write a thousand as 1000 or 1e3")
        return [count(word) for word in words]
    except typer.BadParameter as error:
        raise typer.BadParameter(error.message, param_hint=f"'{flag}'") from None


def settings(texts: Iterable[str] | None, flag: str = "--param") -> dict[str, Any]:
    """Read --param KEY=VALUE."""
    from ...generators.parameters import parse_value

    return {key: parse_value(value) for key, value in _pairs(texts, f"{flag} takes KEY=VALUE")}


def axes(texts: Iterable[str] | None) -> dict[str, list[Any]]:
    """Read --param KEY=V1,V2, where a value may be a range FIRST:LAST:STEP. A repeated key adds values."""
    from ..sweeps.ranges import values_of

    found: dict[str, list[Any]] = {}
    for key, values in _pairs(texts, "--param takes KEY=V1,V2"):
        for value in values.split(","):
            found.setdefault(key, []).extend(values_of(value.strip()))
    return found


def _pairs(texts: Iterable[str] | None, form: str) -> Iterable[tuple[str, str]]:
    from ...generators import InputError

    for text in texts or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{form}, not {text!r}")
        yield key.strip(), value


def limit_keys(texts: Iterable[str] | None) -> dict[str, Any]:
    """Read each --limit KEY=N."""
    from ...variants.limits import LIMIT_KEYS

    return _known_keys(settings(texts, "--limit"), "--limit", (*LIMIT_KEYS, "stack_mb"))


def io_keys(texts: Iterable[str] | None) -> dict[str, Any]:
    """Read each --io KEY=VALUE."""
    from ..programs.formats import IO_KEYS

    return _known_keys(dict(_pairs(texts, "--io takes KEY=VALUE")), "--io", IO_KEYS)


def _known_keys(values: dict[str, Any], flag: str, known: Sequence[str]) -> dict[str, Any]:
    from ...generators.errors import unknown_name

    for key in values:
        if key not in known:
            raise unknown_name(flag, key, known)
    return values


def programs(
    commands: Iterable[str] | None,
    base: int | None,
    limits: Iterable[str] | None,
    io: Iterable[str] | None = None,
    repeated_edges: bool = False,
) -> "list[Program]":
    """Read each --program. The other flags apply to all of them."""
    from ...generators.errors import InputError
    from ..programs.program import Program

    keys = limit_keys(limits) | io_keys(io)
    if not commands:
        flags = {
            "--base": base is not None,
            "--io": io,
            "--repeated-edges": repeated_edges,
            "--limit": limits,
        }
        for flag, is_given in flags.items():
            if is_given:
                advice = "; a plug-in declares @strategy(limits={...})" if flag == "--limit" else ""
                raise InputError(f"{flag} is given for a program, but there is no --program{advice}")
    return [
        Program(command, base=base or 0, folder=Path.cwd(), repeated_edges=repeated_edges, **keys)
        for command in commands or ()
    ]
