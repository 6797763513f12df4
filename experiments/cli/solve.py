"""`matchbench solve`."""

from __future__ import annotations

import signal
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...generators.wording import counted
from ..text import graph_size, printable
from .console import CHECK_FAILED, note, say
from .options import BaseOption, IoOption, LimitOption, PluginOption, programs, settings
from .reader import Input, takes_input

if TYPE_CHECKING:
    from collections.abc import Hashable, Mapping

    from ...generators import Graph
    from ...variants.answer import Answer, Vertices
    from ..programs.program import Program
    from ..workers.outcome import Outcome

_LABELS_SHOWN, _LABEL_WIDTH = 12, 40
_COUNTS = {"phases": "phase", "edge_scans": "edge scan"}
_DEFAULT_TIMEOUT = 30.0  # for a peer, a plug-in or a program


@takes_input
def command(
    source: Input,
    strategy: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The strategy, as NAME or NAME(KEY=VALUE).  [default: auto]"),
    ] = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A parameter of the strategy; repeatable.")
    ] = None,
    start: Annotated[
        str, typer.Option(metavar="NAME", help="A start heuristic; see `matchbench list`.")
    ] = "empty",
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole answer as JSON.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the pairs: .csv, .tsv, .json or .out.")
    ] = None,
    plugin: PluginOption = None,
    program: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="A matcher in any language, in place of a strategy.")
    ] = None,
    program_base: BaseOption = None,
    limit: LimitOption = None,
    io: IoOption = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            min=0.001,
            help="The time limit in seconds.  "
            "[default: 30 for a library, a plug-in or a program, otherwise none]",
        ),
    ] = None,
) -> None:
    """Find a maximum matching of one graph, and prove that it is maximum."""
    from ...generators import InputError
    from ...variants import Matching, solve
    from ...variants.answer import JUDGE_SUFFIXES, Answer, answer_writer, not_maximum_json
    from ...variants.labels import make_label, split_label
    from ..programs.program import named

    if program is not None and strategy is not None:
        raise InputError("give --strategy or --program, not both")
    given = named(programs(None if program is None else [program], program_base, limit, io))
    if given and source.base is not None and program_base is None:
        note("note: --base is the file's; the program is given vertices from 0 unless --program-base says 1")
    name, arguments = split_label(str(given[0].name) if given else strategy or "auto")
    strategy = make_label(name, arguments | settings(param))
    write_answer = None if out is None else answer_writer(out, source.base or 0)
    source.check_apart_from(out)
    graph = source.read()
    outcome = _run(graph, strategy, start, plugin, given, timeout)
    if outcome.status == "skipped":
        raise InputError(outcome.detail)
    search = {
        "strategy": strategy,
        "phases": outcome.phases,
        "edge_scans": outcome.edge_scans,
        "metrics": dict(outcome.metrics),
    }
    if as_json and outcome.status == "suboptimal" and outcome.left_to_right is not None:
        print(not_maximum_json(Matching(graph, outcome.left_to_right), search))
    if outcome.status != "ok" or outcome.broken_laws:
        state = "broke a law" if outcome.status == "ok" else outcome.status
        note(f"{strategy}: {state}: {outcome.explanation}\n{outcome.traceback}".rstrip())
        raise typer.Exit(CHECK_FAILED)

    if outcome.left_to_right is None:
        note(f"{strategy} gave only the size, which is right; the pairs are those that auto finds")
    answer = Answer(
        solve(graph) if outcome.left_to_right is None else Matching(graph, outcome.left_to_right), search
    )
    if out is not None and write_answer is not None:
        write_answer(answer)
        numbering = f", numbered from {source.base or 0}" if out.suffix.lower() in JUDGE_SUFFIXES else ""
        note(f"wrote {counted(answer.matching.size, 'pair')} to {out}{numbering}")
    if as_json:
        print(answer.to_json())
    else:
        _print_answer(answer, with_pairs=out is None)


def _run(
    graph: Graph,
    name: str,
    start: str,
    plugin: list[Path] | None,
    given: list[Program],
    timeout: float | None,
) -> Outcome:
    """Run the strategy. A built-in one has no time limit unless one is given, and then runs in this process."""
    from ..workers.bundle import Plugins
    from ..workers.outcome import Cause
    from ..workers.session import Session

    with Session(Plugins.gather(plugin or (), programs=given)) as session:
        info, start_info = session.catalogue.strategy(name), session.catalogue.start(start)
        is_ours = info.is_ours and start_info.built_in
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)  # a kernel would ignore Ctrl-C
        try:
            outcome = session.run(info, graph, start, timeout or (inf if is_ours else _DEFAULT_TIMEOUT), True)
        finally:
            signal.signal(signal.SIGINT, handler)
        if not outcome.died and (printed := session.output().rstrip()):
            note(printed)
    if is_ours and outcome.cause is Cause.OUT_OF_MEMORY:
        raise MemoryError
    return outcome


def _print_answer(answer: Answer, with_pairs: bool) -> None:
    graph, size = answer.matching.graph, answer.matching.size
    say(f"Maximum matching: {counted(size, 'pair')}, certified")
    say(f"Graph: {graph_size(graph)}")
    say(f"Search: {_search_summary(answer.search)}")
    if with_pairs and size:
        say(
            "\nPairs"
            + (f" (the first {_LABELS_SHOWN}; --out writes them all):" if size > _LABELS_SHOWN else ":")
        )
        for left, right in answer.pairs(_LABELS_SHOWN):
            say(f"{_label(left)} - {_label(right)}", 2)
    say()
    for free in answer.unmatched:
        say(f"Unmatched on the {free.side} ({len(free):,}): {_first_labels(free)}")
    say(
        f"\nNo more can be matched, since every edge touches a cover of {counted(size, 'vertex', 'vertices')}:"
    )
    for covered in answer.cover:
        say(f"{covered.side} ({len(covered):,}): {_first_labels(covered)}", 2)
    if violator := answer.hall_violator():
        say("Hall's condition fails: these {:,} share only these {:,}:".format(*map(len, violator)))
        for vertices in violator:
            say(f"{vertices.side}: {_first_labels(vertices)}", 2)


def _search_summary(search: Mapping[str, Any]) -> str:
    words = [search["strategy"]]
    words += [counted(search[key], noun) for key, noun in _COUNTS.items() if search[key] is not None]
    return ", ".join(words + [f"{name} = {value:,}" for name, value in search["metrics"].items()])


def _label(label: Hashable) -> str:
    text = printable(label)
    if len(text) > _LABEL_WIDTH:
        text = text[: _LABEL_WIDTH - 1] + "…"
    return f'"{text}"' if not text or text != text.strip() or "," in text else text


def _first_labels(vertices: Vertices) -> str:
    more = f", and {len(vertices) - _LABELS_SHOWN:,} more" if len(vertices) > _LABELS_SHOWN else ""
    return ", ".join(map(_label, vertices.labels(_LABELS_SHOWN))) + more or "none"
