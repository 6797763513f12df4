"""`matchbench table`."""

from typing import Annotated

import typer

from .console import say
from .plot import FamilyFilter, FolderArgument, ShuffleFilter, SizeFilter, StartFilter, StrategyFilter


def command(
    folder: FolderArgument,
    kind: Annotated[
        str,
        typer.Argument(
            metavar="summary|best|effects|phases|exponents",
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
            "For best and exponents, the only one "
            "to print: phases, edge_scans or seconds.",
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
    best_start: Annotated[
        bool, typer.Option("--best-start", help="For summary, show each strategy only from its best start.")
    ] = False,
) -> None:
    """Print a table of a results folder, as Markdown, LaTeX or CSV."""
    from ...generators.errors import unknown_name
    from ..analysis.labels import labelled, select
    from ..analysis.tables import named_tables
    from ..analysis.tables.typeset import WRITERS
    from ..frames.results import load

    if format not in WRITERS:
        raise unknown_name("format", format, WRITERS)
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
    say(WRITERS[format](tables))
