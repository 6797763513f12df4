"""Turn a matcher's mutants into something that the cross-check can run: programs for C++, and plug-ins for Python."""

import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matchbench.experiments import Program
from matchbench.experiments.workers.bundle import Plugins

from .mutants import Mutant

# What each matcher's author would declare: the keys of a Program, or the keywords of `@strategy`.
DECLARATIONS: dict[str, dict[str, Any]] = {
    "kuhn_lists.cpp": {"max_side": 2000, "max_edges": 20_000, "repeated_edges": True},
    "kuhn_matrix.cpp": {"max_side": 300, "max_edges": 10_000, "base": 1},
    "kuhn_bits.cpp": {"max_side": 1024, "max_edges": 20_000, "answer": "left"},
    "hk_linked.cpp": {"max_side": 33_000, "max_edges": 66_000, "base": 1},
    "hk_rows.cpp": {},
    "dinic_arcs.cpp": {"max_side": 2000, "max_edges": 32_000, "base": 1},
    "kuhn_sets.py": {"returns": "right", "limits": {"max_side": 400, "max_edges": 3000}},
    "hk_arrays.py": {"limits": {"max_side": 1200, "max_edges": 4000}},
    "dinic_matrix.py": {"returns": "size", "limits": {"max_side": 150, "max_edges": 2000}},
}

# An ordinary build, with no sanitizer. A static executable starts faster.
_COMPILE = ("g++", "-O1", "-w", "-static", "-s", "-x", "c++", "-", "-o")
_STACK_MB = 64  # enough for the correct matchers, and quickly filled by an endless recursion
_PLUGIN = """
from matchbench.variants import strategy

@strategy({name!r}, **{declarations!r})
def run(graph):
    left, right = graph.edges()
    return match(graph.n_left, graph.n_right, list(zip(left.tolist(), right.tolist())))
"""


def build_distinct(mutants: Iterable[Mutant], folder: Path) -> dict[Mutant, Path]:
    """Return the file of each mutant that compiles. Of mutants with the same machine code, only the first is kept."""
    distinct: dict[bytes, tuple[Mutant, Path]] = {}
    for mutant in mutants:
        build = _plugin if mutant.matcher.suffix == ".py" else _executable
        if path := build(mutant, folder):
            distinct.setdefault(path.read_bytes(), (mutant, path))
    return dict(distinct.values())


def _plugin(mutant: Mutant, folder: Path) -> Path | None:
    try:
        compile(mutant.source, mutant.name, "exec")
    except SyntaxError:
        return None
    path = folder / f"{mutant.name}.py"
    declarations = DECLARATIONS[mutant.matcher.name]
    path.write_text(mutant.source + _PLUGIN.format(name=mutant.name, declarations=declarations))
    return path


def _executable(mutant: Mutant, folder: Path) -> Path | None:
    path = folder / mutant.name  # the name holds the source's hash, so an existing file is up to date
    if not path.exists():
        subprocess.run([*_COMPILE, path], input=mutant.source.encode(), capture_output=True, check=False)
    return path if path.exists() else None


def bundle(matcher: Path, built: Iterable[Path]) -> Plugins:
    """Pack the built mutants for a worker, which knows each mutant by its name."""
    if matcher.suffix == ".py":
        return Plugins.gather(built)
    keys = DECLARATIONS[matcher.name]
    return Plugins.gather(programs=[Program([path], stack_mb=_STACK_MB, **keys) for path in built])
