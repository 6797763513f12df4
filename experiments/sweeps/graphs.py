"""List the graphs of a sweep: those of its families, and those of its files."""

import functools
import json
import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path, PurePath
from typing import Any

from ...generators import InputError, read
from ...generators.limits import MAX_VERTICES
from ...generators.parameters import canonical, complete_parameters
from ..frames.columns import BOTH, FILE
from ..workers.catalogue import FamilyInfo
from ..workers.outcome import Recipe, WorkerError
from ..workers.session import Session
from .graph_files import file_names
from .mistakes import Mistakes
from .runs import GraphFile, PlannedGraph
from .spec import GraphSpec, Spec, axes_of, check_runs, grid_of


@dataclass(frozen=True)
class _Series:
    """Graphs that differ in size and seed alone, before they are listed one by one."""

    first: PlannedGraph
    targets: list[int]
    seeds: int

    def planned(self) -> Iterator[PlannedGraph]:
        generator, params, sides = self.first.series
        for target, seed in product(self.targets, range(self.seeds)):
            source = self.first.source
            if isinstance(source, Recipe):
                source = Recipe(source.family, target, seed, bool(sides), source.params, sides or BOTH)
            yield PlannedGraph(generator, params, sides, target, seed, source)


def list_graphs(
    spec: Spec, base: Path, session: Session, mistakes: Mistakes, on_note: Callable[[str], object]
) -> tuple[PlannedGraph, ...]:
    """Return the graphs in order. They are counted before they are listed, as a list could fill the memory."""
    series: list[_Series] = []
    describe = functools.cache(_planned_file)  # several tables may name the same file
    for number, graphs in enumerate(spec.graphs, start=1):
        key = f"graphs[{number}]"
        if graphs.file is not None:
            with mistakes.under(key):
                for name in file_names(graphs.file, base, on_note):
                    with mistakes.under(key):
                        first = describe(base, name, **graphs.read_options())
                        series += _variations(spec, graphs, first, [0], seeded=False)
            continue
        with mistakes.under(f"{key}: generator"):
            family = session.catalogue.family(graphs.generator or "")
            with mistakes.under(f"{key}: params"):
                if _are_valid(graphs.params, family, mistakes, f"{key}: params"):
                    for given in grid_of(graphs.params):
                        series += _family_series(spec, graphs, family, given, session)
    with mistakes.under():
        runs_per_graph = len(set(spec.strategies)) * len(set(spec.starts))
        check_runs(runs_per_graph * sum(len(each.targets) * each.seeds for each in series))
    return () if mistakes.found else tuple(sorted({graph for each in series for graph in each.planned()}))


def under_stored_names(planned: tuple[PlannedGraph, ...], stored: Iterable[str]) -> tuple[PlannedGraph, ...]:
    """Rename each file to the name that the stored rows use, if this spec reaches the file by another path.

    A stored name matches a file whose path ends with that name. A wrong match cannot reuse a row, since the row's
    `code` includes its graph's hash. `stored` holds the `params` of the stored rows of files.
    """
    own = {graph.params: graph.source for graph in planned if isinstance(graph.source, GraphFile)}
    stored = set(stored)
    spare: dict[str, list[tuple[list[str], str]]] = {}
    for params in stored - own.keys():
        name = PurePath(json.loads(params)["file"])
        spare.setdefault(name.name, []).append(([part for part in name.parts if part != ".."], params))
    renamed = {}
    for params in own.keys() - stored:
        path = Path(_as_text(os.path.abspath(own[params].path))).parts  # noqa: PTH100
        fitting = [
            (len(tail), other)
            for tail, other in spare.get(path[-1], ())
            if list(path[-len(tail) :]) == tail and _options(other) == _options(params)
        ]
        if fitting:
            renamed[params] = max(fitting)[1]
    claims = Counter(renamed.values())
    renamed = {params: other for params, other in renamed.items() if claims[other] == 1}
    if not renamed:
        return planned
    return tuple(sorted(replace(graph, params=renamed.get(graph.params, graph.params)) for graph in planned))


def _options(params: str) -> dict[str, Any]:
    return json.loads(params) | {"file": None}


def _are_valid(params: Mapping[str, Any], family: FamilyInfo, mistakes: Mistakes, key: str) -> bool:
    """Check each value on its own, so that every mistake is reported."""
    before = len(mistakes.found)
    for name, values in axes_of(params).items():
        known = {name: family.parameters[name]} if name in family.parameters else family.parameters
        for value in values:
            with mistakes.under(key):
                complete_parameters(family.name, known, {name: value})
    return len(mistakes.found) == before


def _variations(
    spec: Spec, graphs: GraphSpec, first: PlannedGraph, targets: list[int], seeded: bool
) -> list[_Series]:
    seeds = graphs.seeds or spec.seeds
    shuffles = graphs.shuffle or spec.shuffle or [False]
    return [
        _Series(replace(first, sides=sides), targets, seeds if seeded or sides else 1)
        for sides in dict.fromkeys(BOTH if each is True else each or "" for each in shuffles)
    ]


def _family_series(
    spec: Spec, graphs: GraphSpec, family: FamilyInfo, given: dict[str, Any], session: Session
) -> list[_Series]:
    params = canonical(complete_parameters(family.name, family.parameters, given))
    template = Recipe(family.name, 0, params=given)
    sizes = graphs if graphs.vertices or graphs.edges else spec
    targets = sizes.vertices or [_vertices_for(edges, template, session, spec) for edges in sizes.edges or ()]
    return _variations(
        spec, graphs, PlannedGraph(family.name, params, "", 0, 0, template), targets, family.seeded
    )


def _vertices_for(edges: int, template: Recipe, session: Session, spec: Spec) -> int:
    """Return the smallest number of vertices at which a family expects at least this many edges."""

    def estimate(vertices: int) -> float:
        return session.estimate_edges(replace(template, vertices=vertices), spec.timeout)

    try:
        return max(1, bisect_left(range(MAX_VERTICES), float(edges), key=estimate))
    except WorkerError as error:
        raise InputError(f"the family {template.family!r} cannot be sized by `edges`: {error}") from error


def _planned_file(base: Path, name: str, **options: Any) -> PlannedGraph:
    """Read a file to check it, and return its unshuffled graph as the plan lists it."""
    notes: list[str] = []
    graph = read(base / name, on_note=notes.append, **options)
    name = os.path.normpath(name)
    kept = tuple(_as_text(note.removeprefix(str(base / name)).lstrip(":, ")) for note in notes)
    source = GraphFile(base / name, options, graph.digest(), graph.n_edges, kept)
    return PlannedGraph(FILE, canonical({"file": _as_text(name), **options}), "", 0, 0, source)


def _as_text(name: str) -> str:
    """Write the bytes of a file name that are not UTF-8 as escapes, so that the name can be stored and drawn."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")
