"""`matchbench explain`."""

from __future__ import annotations

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..text import printable
from .console import CHECK_FAILED, note, say
from .options import PluginOption
from .reader import Input, takes_input

if TYPE_CHECKING:
    from ..explain.story import Frame, Story

_NARROWEST_COLUMN = 38


@takes_input
def command(
    source: Input,
    strategy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A strategy, as NAME or NAME(KEY=VALUE); repeatable.  [default: the plug-ins, or else hk-sentinel]",
        ),
    ] = None,
    start: Annotated[str, typer.Option(metavar="NAME", help="A start heuristic, such as greedy.")] = "empty",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the run into this .html, .pdf, .svg or .png file."),
    ] = None,
    slides: Annotated[
        bool,
        typer.Option(
            "--slides",
            help="Write a PDF for a projector, with a page for each phase. Without --out, the slides of graph.in "
            "go to graph-slides.pdf in the current folder.",
        ),
    ] = False,
    plugin: PluginOption = None,
    timeout: Annotated[
        float, typer.Option(metavar="S", min=0.001, max=86400, help="The time limit of each run, in seconds.")
    ] = 30,
) -> None:
    """Show a run on a small graph, phase by phase."""
    from ..explain import explain

    if slides and out is None:
        out = Path(f"{'graph' if source.file == '-' else Path(source.file).stem}-slides.pdf")
    source.check_apart_from(out)
    title = "Standard input" if source.file == "-" else printable(Path(source.file).name)
    result = explain(
        source.read(),
        strategy or [],
        start,
        plugins=plugin or [],
        timeout=timeout,
        out=out,
        slides=slides,
        title=title,
        note=note,
    )
    if out is None:
        say(textwrap.fill(result.introduction, shutil.get_terminal_size().columns))
        _print(result.stories)
    else:
        for story in result.stories:
            say(f"{story.label}: {story.proof.text}")
        note(f"wrote {out}")
    if result.found_fault:
        raise typer.Exit(CHECK_FAILED)


def _print(stories: list[Story]) -> None:
    """Print the strategies' runs side by side if the terminal is wide enough, or else one after another."""
    from rich import box
    from rich.console import Console, Group
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    from ..explain.story import rows

    width = shutil.get_terminal_size((120, 0)).columns
    if len(stories) == 1 or width < _NARROWEST_COLUMN * len(stories):
        for story in stories:
            say(f"\n{story.label}")
            for frame in (*story.rounds, story.proof):
                say(f"\n{frame.title}: {frame.text}", 2)
                for line in frame.details:
                    say(line, 4)
        return

    def cell(frame: Frame) -> Group:
        details = (Padding(Text(f"* {line}"), (0, 0, 0, 1)) for line in frame.details)
        return Group(Text(f"{frame.title}: {frame.text}"), *details)

    table = Table(box=box.ASCII, show_edge=False, show_lines=True, expand=True, pad_edge=False)
    for story in stories:
        table.add_column(Text(story.label), ratio=1, overflow="fold")
    for row in rows(stories):
        table.add_row(*(cell(frame) if frame else "" for frame in row))
    console = Console(width=width, color_system=None)
    with console.capture() as captured:
        console.print(table)
    say("\n" + "\n".join(line.rstrip() for line in captured.get().splitlines()))
