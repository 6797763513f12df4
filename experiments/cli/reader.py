"""The input file and the reading options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .console import note

if TYPE_CHECKING:
    from ...generators import Graph


@dataclass(frozen=True)
class Input:
    file: Annotated[str, typer.Argument(help="A graph file, or - for standard input.")]
    format: Annotated[
        str | None, typer.Option(metavar="F", help="The file's format, such as mtx, judge or csv.")
    ] = None
    member: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The file to read from an archive, or the variable from a .mat or .npz."
        ),
    ] = None
    keep_zeros: Annotated[bool, typer.Option("--keep-zeros", help="Count a stored zero as an edge.")] = False
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Skip the first row, or read it as data.")
    ] = None
    layout: Annotated[
        str | None, typer.Option(metavar="edges|table|lists", help="How the rows are laid out.")
    ] = None
    base: Annotated[
        int | None, typer.Option(metavar="0|1", min=0, max=1, help="The file's first vertex number.")
    ] = None
    undirected: Annotated[
        bool, typer.Option("--undirected", help="The graph is undirected; find its two sides.")
    ] = False
    separator: Annotated[
        str | None, typer.Option(metavar="CHAR", help="The character that separates a CSV file's cells.")
    ] = None
    keep: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="Read this row or column of a table as a vertex; repeatable."),
    ] = None
    drop: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="Leave out this row or column of a table; repeatable."),
    ] = None
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The text's encoding.")] = None

    def read(self) -> "Graph":
        from ...generators import read

        options = asdict(self)
        return read(options.pop("file"), **options, on_note=lambda line: note(f"note: {line}"))

    def check_apart_from(self, out: Path | None) -> None:
        from ...generators import InputError

        if out is not None and out.exists() and Path(self.file).exists() and out.samefile(self.file):
            raise InputError(f"that would write over the input, {self.file}")


def takes_input(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, an Input, with that class's fields, so that typer makes flags of them."""
    file, *options = inspect.signature(Input).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    shown = [file, *own, *options]

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        command(Input(**{each.name: values.pop(each.name) for each in (file, *options)}), **values)

    wrapper.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in shown}
    return wrapper
