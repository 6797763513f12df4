"""`matchbench crosscheck`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...generators.wording import listed
from .console import BAD_INPUT, CHECK_FAILED, note, say
from .options import (
    BaseOption,
    IoOption,
    LimitOption,
    PluginOption,
    ProgramOption,
    RepeatedEdgesOption,
    SeedOption,
    limit_keys,
    programs,
    seconds_left,
)
from .progress import progress_bar

if TYPE_CHECKING:
    from ..checking.verdicts import Verdict


def command(
    strategy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A strategy or start to check, as NAME or NAME(KEY=VALUE); repeatable.  "
            "[default: the plug-ins, or else the built-in strategies]",
        ),
    ] = None,
    plugin: PluginOption = None,
    program: ProgramOption = None,
    base: BaseOption = None,
    limit: LimitOption = None,
    io: IoOption = None,
    repeated_edges: RepeatedEdgesOption = False,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Stop after this time, even if the pass (a fixed list of graphs) is incomplete.  "
            "[default: finish the pass, and then keep searching until 30 s are used]",
        ),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="The time for one graph at the declared max_side and max_edges.  "
            "[default: 5 to 30 s by its size, and twice that for a second try]",
        ),
    ] = None,
    allow_slow: Annotated[
        bool,
        typer.Option("--allow-slow", help="Only list a timeout at the declared limits, and do not fail."),
    ] = False,
    seed: SeedOption = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for counterexamples.")] = Path(
        "results/crosscheck"
    ),
) -> None:
    """Test strategies for wrong answers, crashes, hangs and broken laws.

    Exits with 1 if a fault is found, and saves a small graph that shows it.
    """
    began = time.monotonic()
    from ..checking.crosscheck import crosscheck

    given = programs(program, base, limit if program else None, io, repeated_edges)
    limits = limit_keys(limit)
    if program:
        limits.pop("stack_mb", None)
    if seconds is not None and seconds > 0:
        note(f"checking for up to {seconds:g} s")
        seconds = seconds_left(seconds, began)
    with progress_bar("loading", "steps of the pass") as on_progress:
        verdicts = crosscheck(
            strategy or (),
            plugins=plugin or (),
            programs=given,
            limits=limits,
            seconds=seconds,
            timeout=timeout,
            allow_slow=allow_slow,
            seed=seed,
            out=out,
            on_note=note,
            on_progress=on_progress,
        )

    _show(verdicts)
    unchecked = [not (verdict.graphs or verdict.failed) for verdict in verdicts]
    nothing_known = all(unchecked) or (any(unchecked) and bool(strategy or plugin or program))
    if nothing_known:
        note("error: a requested strategy answered no graph, so it was not checked")
    if unfinished := [verdict.name for verdict in verdicts if not (verdict.complete or verdict.failed)]:
        advice = "" if seconds is None else "; leave out --seconds to run the whole pass"
        say(f"\nNOT PASSED: {listed(unfinished)} did not complete the pass{advice}")
    if any(verdict.failed for verdict in verdicts):
        raise typer.Exit(CHECK_FAILED)
    if nothing_known or (unfinished and seconds is None):
        raise typer.Exit(BAD_INPUT)


def _show(verdicts: "list[Verdict]") -> None:
    width = max(len(verdict.name) for verdict in verdicts)
    names_by_coverage: dict[str, list[str]] = {}
    for verdict in verdicts:
        say(f"{verdict.name:{width}}  {verdict.headline}")
        for run in verdict.slow_runs:
            say(f"slow on {run}", width + 2)
        if verdict.complete and not verdict.failed:
            names_by_coverage.setdefault(verdict.coverage, []).append(verdict.name)
    for coverage, names in names_by_coverage.items():
        say(coverage if len(verdicts) == 1 else f"{listed(names)}: {coverage}")
    for verdict in verdicts:
        for fault in verdict.faults:
            say(f"\n{fault.report(verdict.name)}")
