"""`matchbench new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from .console import say


def command(
    name: Annotated[str, typer.Argument(help="The name of the new strategy or start.")],
    original: Annotated[
        str, typer.Option("--from", metavar="NAME", help="The built-in strategy or start to copy.")
    ] = "hk-sentinel",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The file to write.  [default: NAME.py]")
    ] = None,
) -> None:
    """Copy a built-in strategy or start into a plug-in file for you to edit."""
    from ...variants.registry import STARTS
    from ..plugins.fork import write_fork

    path = write_fork(name, original, out)
    plugin = f"--plugin {shlex.quote(str(path))}"
    say(f"Wrote {path}, which registers {name}. Edit it, and then:")
    if original in STARTS:
        say(f"matchbench sweep {plugin} --start {name} --start {original}", 2)
    else:
        say(f"matchbench crosscheck {plugin}", 2)
        say(f"matchbench sweep {plugin} --strategy {name} --strategy {original}", 2)
