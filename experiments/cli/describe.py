"""`matchbench describe`."""

import json
from typing import Annotated

import typer

from ..text import graph_size
from .console import say, say_table
from .reader import Input, takes_input


@takes_input
def command(
    source: Input,
    as_json: Annotated[bool, typer.Option("--json", help="Print the features as JSON.")] = False,
) -> None:
    """Print the features of a graph's structure, which may make it easy or hard to match."""
    from ...variants.structure import FEATURES, features

    graph = source.read()
    found = features(graph)
    if as_json:
        print(json.dumps(found))
        return
    say(f"Graph: {graph_size(graph)}\n")
    rows = [
        [name, FEATURES[name][1], f"{value:,}" if isinstance(value, int) else f"{value:.6g}"]
        for name, value in found.items()
    ]
    say_table(["feature", "meaning", "value"], rows, text_columns=2)
