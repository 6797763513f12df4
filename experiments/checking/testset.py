"""Write the pass's graphs at the limits as the tests of a contest problem, each with a certified answer."""

import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...generators import Graph, InputError
from ...variants import solve, verify
from ...variants.limits import Limits
from ..outputs import OutputFolder
from ..programs.formats import Format
from ..workers.session import Session
from . import boundary
from .cases import Case, ordinary_case
from .passes import LARGE_SIZE
from .runner import bounded_for


@dataclass(frozen=True)
class WrittenTest:
    name: str
    graph: Graph
    listed_edges: int
    maximum: int


def write_testset(
    folder: str | os.PathLike[str],
    limits: Limits,
    format: Format,
    repeated_edges: bool = False,
    seed: int = 0,
    force: bool = False,
) -> Iterator[WrittenTest]:
    """Write NAME.in and NAME.out for each test, and yield it. With no upper limit, a side has 5,000 vertices.

    The tests that an earlier call wrote are replaced or removed. Other files are replaced only with `force`.
    """
    folder = Path(folder)
    limits.check_satisfiable()
    format.check_repeats(repeated_edges)
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed!r}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the tests need a folder")
    if limits.most_side < 1 or limits.most_edges < 1:
        raise InputError("the limits allow no edge, so there is nothing to test")
    for key, most in (("max_side", boundary.MAX_SIDE), ("max_edges", boundary.MAX_EDGES)):
        if (getattr(limits, key) or 0) > most:
            raise InputError(f"tests can be written up to {key} = {most:,}, not {getattr(limits, key):,}")
    limits = bounded_for(format, limits)
    if limits.max_side is None and limits.max_edges is None:
        limits = replace(limits, max_side=max(limits.min_side, LARGE_SIZE // 2))
    tested = boundary.tested_limits(limits)
    assert tested is not None
    if reason := format.refusal(Graph.from_edges([], [], (int(tested.most_side),) * 2)):
        raise InputError(f"max_side is too large for this format: {reason}")

    builders: dict[str, boundary.Builder] = {"sample": lambda *_: ordinary_case()}
    builders |= boundary.builders(seed, format.body != "matrix", repeated_edges)
    output = OutputFolder(folder, "testset", force)
    output.claim(name for label in builders for name in _file_names(_stem(label)))
    written: list[str] = []
    with Session() as session:
        for label, builder in builders.items():
            built = builder(session, tested)
            if case := built and built.within(limits):
                written += _file_names(_stem(label))
                yield _write(output, _stem(label), case, format)
    output.remove_all_but(written)


def _stem(label: str) -> str:
    return "-".join(re.findall(r"[a-z]+", label.replace("=true", "")))


def _file_names(stem: str) -> tuple[str, str]:
    return f"{stem}.in", f"{stem}.out"


def _write(output: OutputFolder, stem: str, case: Case, format: Format) -> WrittenTest:
    matching = solve(case.graph)
    maximum = verify(case.graph, matching).size
    # Both contents are complete before either one replaces an older file.
    format.write_input(given := io.BytesIO(), case.graph, case.order)
    format.write_answer(answer := io.BytesIO(), matching)
    for name, content in zip(_file_names(stem), (given, answer), strict=True):
        output.write(name, content.getvalue())
    return WrittenTest(stem, case.graph, case.size[0], maximum)
