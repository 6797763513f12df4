"""`matchbench plot`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from .console import note, say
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
RenameOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="OLD=NEW", help="Show a strategy, a start, a family or a file under another name; repeatable."
    ),
]
NotesOption = Annotated[
    bool,
    typer.Option(
        "--notes/--no-notes", help="Include the notes, or print them on standard error for a caption."
    ),
]
BestStartOption = Annotated[
    bool, typer.Option("--best-start", help="Show each strategy only from its best start.")
]

_Y = (
    "The measure: phases, phases_per_sqrt_v, seconds, scans_per_edge, edge_scans, memory, size, matched_share, full, "
    "start_quality or a metric.  [default: phases, or seconds with --profile or --distribution]"
)
_X = (
    "The x axis: sqrt_v, vertices, edges, a parameter, a measure, a metric or a feature. With --convergence: phase, "
    "edge_scans or seconds.  [default: sqrt_v, or edges for files]"
)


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
    distribution: Annotated[
        bool, typer.Option("--distribution", help="Draw how the measure varies over seeds and permutations.")
    ] = False,
    convergence: Annotated[
        bool, typer.Option("--convergence", help="Draw the pairs that are still missing, as a run proceeds.")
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
    best_start: BestStartOption = False,
    rename: RenameOption = None,
    notes: NotesOption = True,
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
            "--distribution": distribution or None,
            "--convergence": convergence or None,
            "--best-start": best_start or None,
            "--rename": rename,
            "--no-notes": not notes or None,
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
        distribution=distribution,
        convergence=convergence,
        best_start=best_start,
        rename=new_names(rename),
        notes=notes,
        on_note=note,
    )
    save(chosen, out, format)
    say(str(out))


def new_names(pairs: list[str] | None) -> dict[str, str]:
    """Split each OLD=NEW at the first equals sign that is not among the parameters of OLD."""
    from ...generators import InputError

    names = {}
    for pair in pairs or ():
        if not (match := re.fullmatch(r"([^=(]+(?:\(.*?\))?[^=(]*)=(.*\S.*)", pair)):
            raise InputError(f"--rename takes OLD=NEW, not {pair!r}")
        names[match[1].strip()] = match[2].strip()
    return names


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
