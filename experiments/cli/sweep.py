"""`matchbench sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from .console import CHECK_FAILED, INTERRUPTED, note
from .options import (
    BaseOption,
    IoOption,
    LimitOption,
    PluginOption,
    ProgramOption,
    axes,
    count,
    counts,
    programs,
)
from .progress import progress_bar


def command(
    spec: Annotated[
        str | None,
        typer.Argument(
            help="A preset (quick, matrices, reference, speed, ablation, karp-sipser, greedy) or a TOML file.  "
            "[default: quick]"
        ),
    ] = None,
    strategy: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A strategy to run; repeatable.")
    ] = None,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A start heuristic to run each strategy from; repeatable."),
    ] = None,
    family: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A graph family; repeatable. 'none' drops the families of SPEC."),
    ] = None,
    file: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Add a graph file, a folder of them or a pattern to the graphs of SPEC; repeatable.",
        ),
    ] = None,
    shuffle: Annotated[
        list[str] | None,
        typer.Option(
            metavar="none,both,rows,columns",
            help="The sides to permute at random.  [default: as in SPEC, or none,both for --file]",
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=V1,V2",
            help="Values for a parameter of a strategy, a start or a family, or a range FIRST:LAST:STEP; repeatable.",
        ),
    ] = None,
    vertices: Annotated[
        list[str] | None, typer.Option(metavar="N1,N2", help="The numbers of vertices, such as 1e3,1e4.")
    ] = None,
    seeds: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            parser=count,
            help="The number of random graphs of each size, or of permutations of each file.",
        ),
    ] = None,
    repeats: Annotated[
        int | None, typer.Option(metavar="N", parser=count, help="How many times each run is timed.")
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Also show every time as a multiple of this strategy's."),
    ] = None,
    memory: Annotated[bool, typer.Option("--memory", help="Measure each run's peak memory too.")] = False,
    convergence: Annotated[
        bool,
        typer.Option("--convergence", help="Also record how each matching grows, for plot --convergence."),
    ] = False,
    features: Annotated[
        bool, typer.Option("--features", help="Also store each graph's structure, as `describe` prints it.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The results folder.  [default: results/SPEC, or results/sweep]"),
    ] = None,
    jobs: Annotated[
        int,
        typer.Option(
            metavar="N", help="The number of graphs to run in parallel; more than 1 makes timings noisier."
        ),
    ] = 1,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", help="The time limit of one run, in seconds.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    plugin: PluginOption = None,
    program: ProgramOption = None,
    base: BaseOption = None,
    limit: LimitOption = None,
    io: IoOption = None,
    retry: Annotated[bool, typer.Option("--retry", help="Rerun the stored timeouts and errors.")] = False,
    redo: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Rerun a strategy, a start or a family, whatever is stored, or 'all'; repeatable.",
        ),
    ] = None,
) -> None:
    """Run strategies on graphs; write CSV files, plots and a report.

    A flag overrides the same setting of the preset or sweep file.
    To resume an interrupted sweep, run the same command again.
    """
    keys = {
        "strategies": strategy,
        "starts": start,
        "shuffle": shuffle and [word.strip() for text in shuffle for word in text.split(",")],
        "baseline": baseline,
        "vertices": vertices and counts(vertices, "--vertices"),
        "seeds": seeds,
        "repeats": repeats,
        "memory": memory or None,
        "convergence": convergence or None,
        "features": features or None,
    }
    from ..sweeps.graph_files import graphs_in_folder
    from ..sweeps.request import Overrides
    from ..sweeps.sweep import sweep
    from .summary import summarise

    files: list[Path] = []
    for path in map(Path.expanduser, file or ()):
        files += graphs_in_folder(path, note) if path.is_dir() else [path]
    overrides = Overrides(
        {key: value for key, value in keys.items() if value is not None},
        family or (),
        axes(param),
        programs(program, base, limit, io),
        files,
    )
    if out is None and spec is None and overrides.changes_runs:
        out = Path("results/sweep")
    if file and spec is None and not family:
        note(
            "the files are added to the families of the preset 'quick'; add --family none to run only the files"
        )
    try:
        with progress_bar() as on_progress:
            results = sweep(
                spec or "quick",
                out,
                jobs=jobs,
                timeout=timeout,
                scheduler=scheduler,
                plugins=plugin or (),
                retry=retry,
                redo=redo or (),
                on_note=note,
                on_progress=on_progress,
                _overrides=overrides,
            )
    except KeyboardInterrupt:
        again = "the same command without --redo" if redo else "the same command"
        note(f"interrupted; the finished runs are saved, and {again} resumes the sweep")
        raise typer.Exit(INTERRUPTED) from None
    summarise(results)
    if len(results.failures):
        raise typer.Exit(CHECK_FAILED)
