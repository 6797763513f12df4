"""Suggest a flag only after reading the file with it, and say what that gives.

A reader that meets a doubtful file names the flags that might fit, and `try_flags` keeps those that work.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..graph import Graph
from ..wording import counted
from .csv.cells import is_measurement
from .source import LINE_END, Options, Source

Reader = Callable[[Source, Options], Graph]

_FLAG = re.compile(r"--(no-)?(\w+) ?(\w*)")
_BYTES_FOR_NOTE = 1 << 14  # a note must not slow down the reading of a large file
_SAMPLE_LABELS = 1000


def try_flags(parse: Reader, options: Options, source: Source, candidates: Iterable[str], whole: bool) -> str:
    """Return "; with FLAGS: SIZE" for each candidate that works. Unless `whole`, read only the first lines."""
    data, scope, suggestions = source.data, "", ""
    if not whole and (end := LINE_END.search(data, _BYTES_FOR_NOTE, len(data) - 2)):
        data, scope = data[: end.start()], f" in the first {source.line_number(end.start()):,} lines"
    for flags in candidates:
        changes: dict[str, Any] = {name: value or not no for no, name, value in _FLAG.findall(flags)}
        try:
            graph = parse(Source(source.name, data, suffix=source.suffix), replace(options, **changes))
        except (InputError, MemoryError):
            continue
        labels = [*graph.left_labels[:_SAMPLE_LABELS], *graph.right_labels[:_SAMPLE_LABELS]]
        # A reading that makes vertices of values such as 0.25 is wrong, though it raises no error.
        if graph.n_edges and not any(is_measurement(str(label)) for label in labels):
            size = f"{graph.n_left:,} × {graph.n_right:,} vertices, {counted(graph.n_edges, 'edge')}"
            suggestions += f"; with {flags}: {size}{scope}"
    return suggestions
