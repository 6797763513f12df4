"""`matchbench testset`."""

from pathlib import Path
from typing import Annotated

import typer

from ...generators.wording import counted
from .console import note, say_table
from .options import BaseOption, IoOption, LimitOption, RepeatedEdgesOption, SeedOption, io_keys, limit_keys


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder for the NAME.in and NAME.out files.")
    ],
    limit: LimitOption = None,
    base: BaseOption = None,
    io: IoOption = None,
    repeated_edges: RepeatedEdgesOption = False,
    seed: SeedOption = 0,
    force: Annotated[
        bool,
        typer.Option("--force", help="Replace files that matchbench did not write, or that were edited."),
    ] = False,
) -> None:
    """Write hard tests for a contest problem, with certified answers."""
    from ...variants.limits import Limits
    from ..checking.testset import write_testset
    from ..programs.formats import Format

    limits, format = Limits().updated(limit_keys(limit)), Format(base or 0, **io_keys(io))
    rows = [
        [test.name, *(f"{count:,}" for count in (*test.graph.shape, test.listed_edges, test.maximum))]
        for test in write_testset(folder, limits, format, repeated_edges, seed, force)
    ]
    say_table(["test", "left", "right", "edges", "answer"], rows)
    note(f"wrote {counted(len(rows), 'test')} to {folder}")
