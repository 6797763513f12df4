"""The `matchbench` command. Each command parses, imports what it needs, calls the library and prints."""

import gc
import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from .console import BAD_INPUT, note

# Each is a module here with a function `command`. The help lists them in this order.
_COMMANDS = (
    "sweep",
    "plot",
    "table",
    "compare",
    "merge",
    "new",
    "crosscheck",
    "testset",
    "worst",
    "solve",
    "describe",
    "explain",
    "generate",
    "convert",
    "list",
)

# Importing Numba creates many objects. Garbage collection of them, then and at exit, would take a fifth of the
# time of a small `solve`, so collections are made rare, and `gc.freeze` skips the last one.
_COLLECTION_PERIOD = 200_000

app = typer.Typer(
    help="A research harness for maximum bipartite matching, with every run certified.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in _COMMANDS:
    app.command(_name)(import_module(f".{_name}", __name__).command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"matchbench {version('matchbench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run a command, and report bad input as a short message instead of a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # escape characters such as √ that the encoding lacks
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(_COLLECTION_PERIOD)
    try:
        app(prog_name="matchbench")
    except (ValueError, OSError, MemoryError) as error:
        from ...generators import InputError

        if isinstance(error, OSError):
            note(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        elif isinstance(error, MemoryError):
            note("error: there is not enough memory for this")
        elif isinstance(error, InputError):
            note(f"error: {error}")
            if traceback := getattr(error, "traceback", ""):
                note(traceback)
        else:
            raise
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()
