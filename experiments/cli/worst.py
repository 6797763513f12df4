"""`matchbench worst`."""

from __future__ import annotations

import shlex
from math import sqrt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...generators.wording import counted
from .console import CHECK_FAILED, INTERRUPTED, note, say, say_table
from .options import (
    BaseOption,
    IoOption,
    LimitOption,
    PluginOption,
    ProgramOption,
    count,
    programs,
)

if TYPE_CHECKING:
    from ..worst.findings import Finding


def command(
    strategy: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The strategy, as NAME or NAME(KEY=VALUE).  [default: the only plug-in or program]",
        ),
    ] = None,
    plugin: PluginOption = None,
    program: ProgramOption = None,
    base: BaseOption = None,
    limit: LimitOption = None,
    io: IoOption = None,
    measure: Annotated[
        str | None,
        typer.Option(
            metavar="phases|edge_scans|seconds",
            help="The cost to maximise. Edge scans are divided by the number of edges.  "
            "[default: the first of these that the strategy reports]",
        ),
    ] = None,
    vertices: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            parser=count,
            help="Spend most of the search on changing single edges of a graph with N vertices.",
        ),
    ] = None,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Do not start from the known graph families.")
    ] = False,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="The time for the search, after loading and compiling.  [default: 60]"
        ),
    ] = None,
    evaluations: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            parser=count,
            help="Stop after N graphs instead of a time limit, so that the same seed gives the same result.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the search.")] = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the graphs and the plot.")] = Path(
        "results/worst"
    ),
) -> None:
    """Search for the graphs that cost a strategy most."""
    from ..worst.worst_case import worst_case

    found = worst_case(
        strategy,
        measure=measure,
        vertices=vertices,
        from_scratch=from_scratch,
        seconds=seconds,
        evaluations=evaluations,
        seed=seed,
        plugins=plugin or (),
        programs=programs(program, base, limit, io),
        out=out,
        on_note=note,
    )
    if found.findings:
        say(f"{found.strategy}: the costliest graphs found, after {counted(found.evaluations, 'evaluation')}")
    for finding in found.findings:
        _show(finding, found.measure)
    if found.table:
        say(f"\ncosts:  {found.table}")
    if found.plot:
        say(f"plot:   {found.plot}")
    if found.plugin:
        words = ["matchbench", "sweep", "--plugin", str(found.plugin), "--family", str(found.family)]
        words += [word for path in plugin or () for word in ("--plugin", str(path))]
        words += [word for line in program or () for word in ("--program", line)]
        words += [word for line in limit or () for word in ("--limit", line)]
        words += [word for line in io or () for word in ("--io", line)]
        words += ["--base", str(base)] if base else []
        words += [] if program and strategy is None else ["--strategy", found.strategy]
        say(f"family: {shlex.join([*words, '--vertices', '100,300,1000'])}")
    if found.fault is not None:
        say(f"\n{found.fault.report(found.strategy)}")
        raise typer.Exit(CHECK_FAILED)
    if found.interrupted:
        note("interrupted; " + ("the best so far is saved" if found.findings else "nothing was found yet"))
        raise typer.Exit(INTERRUPTED)


def _show(finding: Finding, measure: str) -> None:
    from ..worst.measures import PHASES, UNITS, shown

    say(f"\n{finding.summary(UNITS[measure])}")
    header = ["V", "E", UNITS[measure], "√V", "sharp bound", "phases/√V"]
    rows = [
        [
            f"{point.vertices:,}",
            f"{point.graph.n_edges:,}",
            shown(point.cost),
            f"{sqrt(point.vertices):.1f}",
            f"{point.sharp_bound:,}",
            f"{point.per_root:.2f}",
        ]
        for point in finding.points
    ]
    columns = len(header) if measure == PHASES else -1
    say_table(header[:columns], [row[:columns] for row in rows])
    if finding.cut_short:
        say(f"stopped {finding.cut_short}")
    say(f"saved: {finding.file}")
