"""The report's own tables: a leaderboard, the winner on each family, and the cost of permuting.

Each has few enough columns to be read on a phone.
"""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...generators.wording import counted
from ..analysis.contenders import format_floor, ratio
from ..analysis.labels import format_ratio
from ..analysis.leaderboard import Gap, Leaderboard
from ..analysis.quantities import SECONDS
from ..analysis.reasons import gap_clause
from ..analysis.text_table import BEST, FAULT, FAULTY, TextCell, TextTable
from ..frames.columns import FILE
from ..text import by_number


def ranking_tables(board: Leaderboard, group: str) -> list[TextTable]:
    """Return the table of the members, and one of the strategies beside them if there are any."""
    yardstick = f"the baseline, {board.baseline}," if board.baseline else f"the best of these {group}"
    title = f"As a ratio to {yardstick} on each of {counted(board.cases, 'case')}"
    beside = board.best_starts().query("not is_member")
    by_time = board.measure is SECONDS
    columns = [*(["mean time"] if by_time else []), "mean scans", "worst", "wins"]
    tables = [
        TextTable(heading, ["strategy"], columns, [_row(board, row) for row in rows.itertuples()], [])
        for heading, rows in ((title, board.leaders()), ("Beside them, on the same scale", beside))
        if len(rows)
    ]
    tables[-1].footnotes.extend(_notes(board))
    return tables


def _row(board: Leaderboard, row: Any) -> tuple[list[str], list[TextCell]]:
    def text(value: float, is_bound: bool = False) -> str:
        return "" if math.isnan(value) else ("≥" if is_bound else "") + format_ratio(value)

    own = board.results[(board.results.contender == row.contender) & board.results.ranked]
    ratios = own.ratio.fillna(own.at_limit).dropna()
    worst_case = own["name"][ratios.idxmax()] if len(ratios) and row.worst != 1 else ""
    is_first = row.contender == board.leaders().contender.iloc[0]
    mean = TextCell(
        text(row.mean, row.bounded) + (FAULT if row.failed else ""),
        style=FAULTY if row.failed else BEST if is_first else "",
        subtext=f"{row.unanswered:,} unanswered" if row.unanswered else "",
    )
    scans = [TextCell(text(row.scans))] if board.measure is SECONDS else []
    worst = TextCell(text(row.worst, row.bounded), subtext=worst_case)
    return [row.contender], [mean, *scans, worst, TextCell(f"{row.wins:,}")]


def _notes(board: Leaderboard) -> list[str]:
    shown = board.best_starts()
    notes = []
    if board.rows.start.nunique() > 1 and len(board.members) > 1:
        notes.append("Each strategy is shown with its best start.")
    if board.baseline or not shown.is_member.all():
        notes.append("A win is a case with a ratio of at most 1.")
    if shown.bounded.any():
        notes.append("≥ A timeout counts at its time limit. The mean of the scans leaves it out.")
    if shown.failed.any():
        notes.append(
            f"{FAULT} It crashed or gave a wrong or short answer, so it comes last, whatever its mean."
        )
    if (shown.uncounted > shown.failed).any():
        notes.append("Rows with more cases that have no ratio come later, whatever their mean.")
    if board.measure is not SECONDS:
        notes.append("Most cases are too fast to time, so the ranking is by edge scans.")
    if board.left_out:
        notes.append(
            f"Left out: {counted(board.left_out, 'case')} with a best time under {format_floor(board.floor)}, "
            "which is too close to the cost of a call."
        )
    return notes


def family_verdicts(board: Leaderboard | None) -> Mapping[str, list[str]]:
    """For each family, say on each of its series which member is the best, and why the last is behind."""
    verdicts: dict[str, list[str]] = {}
    if board is None:
        return verdicts
    answers = board.answers()
    answers = answers[answers.generator != FILE].sort_values("value", kind="stable")
    for name, case in sorted(answers.groupby("name"), key=lambda group: by_number(group[0])):
        if len(case) > 1:
            first, last = case.iloc[0], case.iloc[-1]
            gap = Gap(last, first, ratio(pd.Series([last.value]), pd.Series([first.value])).item())
            clause = gap_clause(board, gap, with_counts=True)
            sentence = f"On {name}, {first.contender} is the best, and {last.contender} {clause}."
            verdicts.setdefault(first.generator, []).append(sentence)
    return verdicts


def permutation_table(board: Leaderboard) -> TextTable:
    """Return what permuting costs each strategy from its best start. There are no rows if nothing was permuted."""
    costs = board.permutation_costs()
    rows = [
        ([name], [TextCell("" if math.isnan(cost) else format_ratio(cost)) for cost in costs.loc[name]])
        for name in board.best_starts().contender
        if name in costs.index
    ]
    title = f"{board.cost.capitalize()} on a permuted graph, as a ratio to the original (geometric mean)"
    return TextTable(title, ["strategy"], list(costs.columns), rows, [])
