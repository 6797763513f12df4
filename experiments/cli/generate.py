"""`matchbench generate`."""

from pathlib import Path
from typing import Annotated

import typer

from ...generators.wording import counted
from ..text import graph_size
from .console import CHECK_FAILED, note
from .options import OutBaseOption, PluginOption, SeedOption, count, settings


def command(
    name: Annotated[str, typer.Argument(help="A family; see `matchbench list`.")],
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="The file to write, whose suffix chooses the format; - is standard output."
        ),
    ],
    vertices: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            parser=count,
            help="The number of vertices, rounded to the nearest that the family can build.",
        ),
    ] = None,
    edges: Annotated[
        int | None,
        typer.Option(
            metavar="N", parser=count, help="In place of --vertices: the largest graph with at most N edges."
        ),
    ] = None,
    seed: SeedOption = 0,
    param: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A parameter of the family; repeatable.")
    ] = None,
    shuffle: Annotated[bool, typer.Option("--shuffle", help="Renumber both sides at random.")] = False,
    format: Annotated[
        str | None, typer.Option(metavar="mtx|judge|csv", help="The format, whatever the suffix.")
    ] = None,
    out_base: OutBaseOption = None,
    plugin: PluginOption = None,
    timeout: Annotated[
        float, typer.Option(metavar="S", min=0.001, help="The time limit for a plug-in family.")
    ] = 30,
) -> None:
    """Write a graph of a family to a file."""
    from ...generators import Graph, InputError, write
    from ...generators.parameters import complete_parameters
    from ...variants.limits import Limits
    from ..checking.boundary import largest_graph
    from ..workers.bundle import Plugins
    from ..workers.outcome import Cause, Outcome, Recipe
    from ..workers.session import Session

    if (vertices is None) == (edges is None):
        raise InputError("give the size with either --vertices or --edges")
    if edges is not None and edges < 1:
        raise InputError(f"--edges must be at least 1, not {edges}")
    params = settings(param)
    with Session(Plugins.gather(plugin or ())) as session:
        family = session.catalogue.family(name)
        complete_parameters(name, family.parameters, params)
        recipe = Recipe(name, vertices or 0, seed, shuffle, params)
        if edges is None:
            graph: Graph | Outcome | None = session.build(recipe, timeout)
        else:
            graph = largest_graph(session, recipe, Limits(max_edges=edges), timeout)
    if graph is None:
        raise InputError(f"the smallest graph of {name} has more than {counted(edges or 0, 'edge')}")
    if isinstance(graph, Outcome):
        if graph.cause is Cause.BAD_INPUT:
            raise InputError(graph.detail)
        if graph.cause is Cause.OUT_OF_MEMORY and family.built_in:
            raise MemoryError
        note(f"{name}: {graph.explanation}\n{graph.traceback}".rstrip())
        raise typer.Exit(CHECK_FAILED)
    write(graph, out, format, base=out_base)
    note(f"{out}: {graph_size(graph)}")
