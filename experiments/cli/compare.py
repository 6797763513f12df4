"""`matchbench compare`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...generators.wording import counted
from .console import CHECK_FAILED, note, say, say_table

if TYPE_CHECKING:
    import pandas as pd

_MOST_CHANGES, _MOST_UNPAIRED = 15, 10  # the most lines that are printed of each list


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The results folder from before the change.")],
    new: Annotated[
        Path | None,
        typer.Argument(
            metavar="[NEW]",
            help="The results folder from after the change. "
            "Without NEW, the current rows of OLD are compared with the rows that they replaced.",
        ),
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A measure to compare besides the status, such as seconds; repeatable. "
            "Write NAME:higher for a metric whose higher values are better.  [default: phases, edge_scans]",
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            metavar="RATIO",
            help="The largest ratio of new to old that passes, such as 1.05.  [default: 1, or 1.5 for seconds]",
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also fail if a run of OLD has no partner in NEW.")
    ] = False,
) -> None:
    """Show what a change made better or worse.

    Exits with 1 if any run got worse, and with 2 if the folders have no run in common.
    """
    from ..analysis.regressions import comparison_of

    found = comparison_of(old, new, measure or None, tolerance, strict)
    worse, better = found.changes[found.changes.worse], found.changes[~found.changes.worse]
    _say_list("Worse", [*map(_change_line, worse.itertuples())], _MOST_CHANGES)
    _say_list("Better", [*map(_change_line, better.itertuples())], _MOST_CHANGES)
    for reason, runs in found.unpaired.groupby("reason", sort=False):
        _say_list(f"No partner, {reason}", list(runs.label.unique()), _MOST_UNPAIRED)
    _say_means(found.means)
    for caveat in found.caveats:
        note(f"warning: {caveat}")
    unpaired = f"; {counted(len(found.unpaired), 'run')} without a partner" if len(found.unpaired) else ""
    verdict = (
        f"WORSE: {counted(len(worse) + found.missing, 'regression')}" if found.regressed else "No regression"
    )
    if not strict and (found.unpaired.side == "old").any():
        unpaired += " (with --strict, those of OLD are regressions)"
    say(f"{verdict} in {counted(found.pairs, 'pair')} of runs{unpaired}.")
    if found.regressed:
        raise typer.Exit(CHECK_FAILED)


def _say_list(title: str, lines: list[str], most: int) -> None:
    if not lines:
        return
    say(f"{title} ({len(lines):,}):")
    for line in lines[:most]:
        say(line, 2)
    if len(lines) > most:
        say(f"and {len(lines) - most:,} more", 2)
    say()


def _change_line(change: Any) -> str:
    if math.isnan(change.ratio):
        return f"{change.old} -> {change.new}: {change.label}"
    old, new = (
        f"{value:,.0f}" if value.is_integer() else f"{value:.4g}" for value in (change.old, change.new)
    )
    return f"{change.measure} {old} -> {new} ({change.ratio:,.3f}×): {change.label}"


def _say_means(means: pd.DataFrame) -> None:
    from ..analysis.cases import entry_label
    from ..analysis.labels import format_interval

    rows = [
        [
            entry_label(row.strategy, row.start),
            row.measure,
            "" if math.isnan(row.ratio) else f"{row.ratio:,.3f}×",
            format_interval(row),
            *(f"{count:,}" for count in (row.better, row.worse, row.pairs)),
        ]
        for row in means.itertuples()
    ]
    say_table(
        ["strategy", "measure", "geometric mean", "95% interval", "better", "worse", "pairs"],
        rows,
        text_columns=2,
    )
    say("A mean takes each series at its largest size, as a ranking does. The counts include all sizes.")
    say()
