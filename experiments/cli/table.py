"""`matchbench table`."""

from dataclasses import replace
from typing import Annotated

import typer

from .console import note, say
from .plot import (
    BestStartOption,
    FamilyFilter,
    FolderArgument,
    NotesOption,
    RenameOption,
    ShuffleFilter,
    SizeFilter,
    StartFilter,
    StrategyFilter,
    new_names,
)


def command(
    folder: FolderArgument,
    kind: Annotated[
        str,
        typer.Argument(
            metavar="summary|winners|best|effects|phases|exponents",
            help="The table to print. Any other measure or metric, such as size, prints its medians over seeds.",
        ),
    ],
    format: Annotated[
        str, typer.Option(metavar="latex|markdown|csv", help="The output format.")
    ] = "markdown",
    strategy: StrategyFilter = None,
    start: StartFilter = None,
    family: FamilyFilter = None,
    shuffle: ShuffleFilter = None,
    vertices: SizeFilter = None,
    measure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="For summary, the measure to rank by (seconds by default), and for effects (edge_scans). "
            "For winners, best and exponents, the only one to print: phases, edge_scans or seconds.",
        ),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(
            metavar="kind|family|file|shuffle",
            help="For summary, rank each group of graphs apart. A measure, such as edges, splits them into "
            "halves. For effects, the groups (family by default).",
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For summary, give ratios to this strategy, not to the best."),
    ] = None,
    best_start: BestStartOption = False,
    rename: RenameOption = None,
    notes: NotesOption = True,
    transpose: Annotated[bool, typer.Option("--transpose", help="Swap the rows and the columns.")] = False,
    width: Annotated[
        float | None,
        typer.Option(
            metavar="INCHES", min=1, help="For LaTeX, the width to fit in; 3.4 fits a paper's column."
        ),
    ] = None,
) -> None:
    """Print a table of a results folder, as Markdown, LaTeX or CSV."""
    from ...generators.errors import InputError, unknown_name
    from ...generators.wording import listed
    from ..analysis.labels import labelled, select
    from ..analysis.renaming import renamer
    from ..analysis.tables import named_tables
    from ..analysis.tables.typeset import WRITERS, latex, narrowed
    from ..frames.results import load

    if format not in WRITERS:
        raise unknown_name("format", format, WRITERS)
    if transpose and format == "csv":
        raise InputError("--transpose does not apply to CSV, which has a row for each value")
    if width is not None and format != "latex":
        raise InputError("--width applies only to --format latex")
    results = load(folder)
    runs = select(
        labelled(results).runs,
        strategy or None,
        family or None,
        vertices,
        start or None,
        shuffle or None,
    )
    tables = named_tables(
        runs, results.provenance, kind, measure, by=by, baseline=baseline, best_start=best_start
    )
    renamed = renamer(new_names(rename), results.runs, (text for table in tables for text in table.header))
    tables = [(table.transposed() if transpose else table).renamed(renamed) for table in tables]
    if not notes:
        for line in dict.fromkeys(line for table in tables for line in table.notes):
            note(line)
        tables = [replace(table, footnotes=[], caveats=()) for table in tables]
    if width is None:
        say(WRITERS[format](tables))
        return
    fitting = [narrowed(table, width) for table in tables]
    kept = {column for table in fitting for column in table.columns}
    if dropped := [column for column in tables[0].columns if column not in kept]:
        note(f"left out, to fit in {width:g} inches: {listed(dropped, None)}")
    say(latex(fitting, width))
