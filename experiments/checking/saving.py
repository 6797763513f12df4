"""Save each counterexample, with the command that replays it."""

import os
import shlex
from pathlib import Path

from ...generators import Graph, write
from ...generators.files.atomic import replace_file
from ...variants import solve, verify
from ...variants.steps import MAX_DRAWN_VERTICES
from ..programs.launch import INPUT_FIELD
from ..programs.program import Program
from ..text import file_stem
from ..workers.bundle import Plugins
from .verdicts import BLOW_UP, Fault, Verdict

_SHALLOW_VERTICES = 10_000  # a recursion on a graph up to this size fits in a shell's usual stack


def save(verdict: Verdict, folder: Path, bundle: Plugins) -> None:
    for fault in verdict.faults:
        if fault.graph is None:
            continue
        folder.mkdir(parents=True, exist_ok=True)
        kind = "known" if fault.tolerated else fault.kind.replace(" ", "-")
        fault.file = folder / f"{file_stem(verdict.name)}-{kind}.mtx"
        save_graph(fault.graph, fault.file)
        if verdict.program is not None:
            _save_as_input(fault, fault.graph, fault.file, verdict.program)
            continue
        words = [str(fault.file), "--strategy", verdict.strategy]
        if fault.start != "empty":
            words += ["--start", fault.start]
        for plugin in bundle.files:
            words += ["--plugin", _shown(plugin.path)]
        timeout = ["--timeout", "5"] if fault.kind == BLOW_UP else []
        fault.replay = shlex.join(["matchbench", "solve", *words, *timeout])
        if verdict.has_steps and fault.graph.n_vertices <= MAX_DRAWN_VERTICES:
            fault.explain = shlex.join(["matchbench", "explain", *words])


def save_graph(graph: Graph, path: Path) -> None:
    """Write a graph to a path that matchbench chose. A link there is replaced, not followed."""
    if path.is_symlink():
        path.unlink()
    write(graph, path)


def _save_as_input(fault: Fault, graph: Graph, file: Path, program: Program) -> None:
    """Write what the program was given, with the edges in the same order, and a correct answer."""
    matching = solve(graph)
    fault.maximum = verify(graph, matching).size
    fault.input, fault.answer = file.with_suffix(".in"), file.with_suffix(".ans")
    with replace_file(fault.input) as written:
        program.format.write_input(written, graph, fault.order)
    with replace_file(fault.answer) as written:
        program.format.write_answer(written, matching)
    steps = []
    if graph.n_vertices > _SHALLOW_VERTICES or program.stack_mb < Program.stack_mb:
        steps.append(f"ulimit -s {1024 * program.stack_mb}")
    path = fault.input
    if Path(program.folder) != Path.cwd():
        path = path.absolute()
        steps.append(f"cd {shlex.quote(_shown(Path(program.folder)))}")
    line = " && ".join([*steps, shlex.join(word.replace(INPUT_FIELD, str(path)) for word in program.words)])
    fault.replay = f"{f'({line})' if steps else line} < {shlex.quote(str(fault.input))}"


def _shown(path: Path) -> str:
    return os.fspath(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
