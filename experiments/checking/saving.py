"""Save each counterexample, with the command that replays it."""

import io
import os
import shlex
from collections.abc import Iterable
from pathlib import Path

from ...generators import Graph
from ...generators.files.matrices.mtx import write_mtx
from ...variants import solve, verify
from ...variants.steps import MAX_DRAWN_VERTICES
from ..outputs import OutputFolder
from ..programs.launch import INPUT_FIELD, hash_seed, may_run_python
from ..programs.program import Program
from ..text import file_stem
from ..workers.bundle import Plugins
from .verdicts import BLOW_UP, FAULT_KINDS, Fault, Verdict

_SHALLOW_VERTICES = 10_000  # a recursion on a graph up to this size fits in a shell's usual stack
_TOLERATED = "known"
_KINDS = (*FAULT_KINDS, _TOLERATED)


def claim_counterexamples(folder: str | os.PathLike[str], names: Iterable[str]) -> None:
    """Raise InputError if saving a counterexample for one of these subjects could replace a file of the user's."""
    stems = [_stem(name, kind) for name in names for kind in _KINDS]
    _output(folder).claim(stem + suffix for stem in stems for suffix in (".mtx", ".in", ".ans"))


def _output(folder: str | os.PathLike[str]) -> OutputFolder:
    return OutputFolder(Path(folder), "crosscheck")


def _stem(name: str, kind: str) -> str:
    return f"{file_stem(name)}-{kind.replace(' ', '-')}"


def save(verdict: Verdict, folder: Path, bundle: Plugins) -> None:
    output = _output(folder)
    for fault in verdict.faults:
        if fault.graph is None:
            continue
        stem = _stem(verdict.name, _TOLERATED if fault.tolerated else fault.kind)
        fault.file = save_graph(output, stem, fault.graph)
        if verdict.program is not None:
            _save_as_input(output, stem, fault, fault.graph, verdict.program)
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


def save_graph(output: OutputFolder, stem: str, graph: Graph) -> Path:
    write_mtx(content := io.BytesIO(), graph)
    return output.write(f"{stem}.mtx", content.getvalue())


def _save_as_input(output: OutputFolder, stem: str, fault: Fault, graph: Graph, program: Program) -> None:
    """Write what the program was given, with the edges in the same order, and a correct answer."""
    matching = solve(graph)
    fault.maximum = verify(graph, matching).size
    program.format.write_input(given := io.BytesIO(), graph, fault.order)
    program.format.write_answer(answer := io.BytesIO(), matching)
    fault.input = output.write(f"{stem}.in", given.getvalue())
    fault.answer = output.write(f"{stem}.ans", answer.getvalue())
    steps = []
    if graph.n_vertices > _SHALLOW_VERTICES or program.stack_mb < Program.stack_mb:
        steps.append(f"ulimit -s {1024 * program.stack_mb}")
    path = fault.input
    if Path(program.folder) != Path.cwd():
        path = path.absolute()
        steps.append(f"cd {shlex.quote(_shown(Path(program.folder)))}")
    command = shlex.join(word.replace(INPUT_FIELD, str(path)) for word in program.words)
    if may_run_python(program.words, Path(program.folder)):
        command = f"PYTHONHASHSEED={shlex.quote(hash_seed())} {command}"
    line = " && ".join([*steps, command])
    fault.replay = f"{f'({line})' if steps else line} < {shlex.quote(str(fault.input))}"


def _shown(path: Path) -> str:
    return os.fspath(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
