"""`matchbench plot`."""

from pathlib import Path
from typing import Annotated

import typer

from .console import say
from .options import count

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]
StrategyFilter = Annotated[
    list[str] | None, typer.Option("--strategy", metavar="NAME", help="Show only this strategy; repeatable.")
]
FamilyFilter = Annotated[
    list[str] | None,
    typer.Option(
        "--family", metavar="NAME", help="Show only this family, 'NAME(KEY=VALUE)' or file; repeatable."
    ),
]
StartFilter = Annotated[
    list[str] | None,
    typer.Option("--start", metavar="NAME", help="Show only this start heuristic; repeatable."),
]
ShuffleFilter = Annotated[
    list[str] | None,
    typer.Option(
        "--shuffle", metavar="none,both,rows,columns", help="Show only the graphs with these sides permuted."
    ),
]
SizeFilter = Annotated[
    int | None,
    typer.Option(
        "--vertices", metavar="N", parser=count, help="Show only the graphs with this number of vertices."
    ),
]

_Y = (
    "The measure: phases, phases_per_sqrt_v, seconds, scans_per_edge, edge_scans, memory, size, matched_share, full, "
    "start_quality or a metric.  [default: phases, or seconds with --profile]"
)
_X = "The x axis: sqrt_v, vertices, edges or a parameter.  [default: sqrt_v, or edges for files]"


def command(
    folder: FolderArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw one figure into this .pdf, .svg or .png.")
    ] = None,
    y: Annotated[str | None, typer.Option("--y", metavar="MEASURE", help=_Y)] = None,
    x: Annotated[str | None, typer.Option("--x", metavar="AXIS", help=_X)] = None,
    profile: Annotated[
        bool, typer.Option("--profile", help="Draw the performance profile of the measure.")
    ] = False,
    stat: Annotated[
        str | None,
        typer.Option(
            metavar="median|mean", help="How seeds are combined.  [default: median, or mean for full]"
        ),
    ] = None,
    strategy: StrategyFilter = None,
    start: StartFilter = None,
    family: FamilyFilter = None,
    shuffle: ShuffleFilter = None,
    vertices: SizeFilter = None,
    width: Annotated[
        float | None, typer.Option(metavar="INCHES", help="The figure's width; 3.4 fits a paper's column.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="png|svg|pdf", help="The file format.  [default: png, or the suffix of FILE]"),
    ] = None,
) -> None:
    """Redraw a results folder's plots and report, or draw one custom figure.

    With --out, the results folder is not changed.
    """
    from ...generators import InputError

    if out is None:
        flags = {
            "--y": y,
            "--x": x,
            "--profile": profile or None,
            "--stat": stat,
            "--strategy": strategy,
            "--start": start,
            "--shuffle": shuffle,
            "--family": family,
            "--vertices": vertices,
            "--width": width,
        }
        if given := [flag for flag, value in flags.items() if value not in (None, [])]:
            raise InputError(f"{given[0]} applies only to a single figure; name its file with --out FILE")
        from ..report import plot as redraw

        for path in redraw(folder, format or "png"):
            say(str(path))
        return

    format = _format_of(out, format)
    from ..plots.figure import figure, save

    chosen = figure(
        folder,
        y or None,
        x or None,
        strategies=strategy or None,
        families=family or None,
        vertices=vertices,
        width=width,
        starts=start or None,
        shuffles=shuffle or None,
        stat=stat,
        profile=profile,
    )
    save(chosen, out, format)
    say(str(out))


def _format_of(out: Path, asked: str | None) -> str:
    from ...generators.errors import InputError, unknown_name
    from ..plots import FORMATS

    suffix = out.suffix.lower().removeprefix(".")
    if asked is not None and asked not in FORMATS:
        raise unknown_name("format", asked, FORMATS)
    if asked is None and suffix not in FORMATS:
        raise InputError(f"{out} must end in .pdf, .svg or .png")
    if asked is not None and suffix in FORMATS and suffix != asked:
        raise InputError(f"--format {asked} does not agree with {out}")
    return asked or suffix
