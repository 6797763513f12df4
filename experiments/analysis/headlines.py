"""The sentences that open a report: which strategy to use, where it fails, and why.

There is a fixed list of topics, and each names only a few strategies and graphs, so the opening stays short
however large the sweep is.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...generators.wording import counted, listed
from ...variants.laws import sharp_bound
from ..frames.columns import BOTH, COLUMNS, FILE, ROWS
from ..text import by_number
from .contenders import contender_labels, format_floor, geometric_mean
from .findings.claim import lists_law
from .labels import format_number, format_ratio, series_label, short_series_labels
from .leaderboard import Leaderboard, Leaderboards
from .quantities import SCANS, SECONDS
from .reasons import gap_clause, mean_reason
from .roles import formulations, own_strategies
from .standings import SERIES_KEY, WRONG, standings

_MOST_NAMED = 3  # the most strategies in one list
_TIE = 1.05  # means within this ratio count as a tie
_WEAKNESS = 1.5  # a strategy is said to fail on a case from this ratio to the best
_SIDES = {ROWS: "the rows", COLUMNS: "the columns", BOTH: "both sides"}


class Headline(NamedTuple):
    topic: str
    lines: Sequence[str]
    is_alarm: bool = False
    series: Sequence[str] = ()  # the full labels of the series that it names


def headlines(runs: pd.DataFrame, boards: Leaderboards, families: Mapping[str, str]) -> list[Headline]:
    """Return the topics that have something to say. `families` has the description of each family."""
    board = boards.main
    if board is None:
        found = [_hardest(runs)]
    elif not board.cases:
        too_fast = f"Every best time is under {format_floor(board.floor)}. Sweep larger graphs for a ranking."
        found = [Headline("No ranking", [too_fast])]
    else:
        found = _comparison(runs, board, boards.formulations, families)
    wrong = _wrong_answers(runs)
    found = [wrong, *found] if wrong.is_alarm else [*found, wrong]
    return [each for each in found if each.lines]


def _comparison(
    runs: pd.DataFrame, board: Leaderboard, among_texts: Leaderboard | None, families: Mapping[str, str]
) -> list[Headline]:
    leaders = list(board.leaders().itertuples())
    if not leaders or math.isnan(leaders[0].mean):
        return [Headline("No ranking", ["Too few runs gave a maximum matching; see Failures."])]
    own = own_strategies(runs)
    yours = [row for row in leaders if row.strategy in own]
    subject = (yours or leaders)[0]
    is_about_texts = board is among_texts
    found = [_winner(board, "formulations" if is_about_texts else "strategies")]
    if subject is not leaders[0]:
        found.append(_own_place(board, subject))
    found.append(_weak_spots(f"Where {'yours' if yours else 'it'} fails", runs, board, [subject], families))
    if is_about_texts or len(leaders) <= _MOST_NAMED + 1:
        others = [row for row in leaders if row is not subject][:_MOST_NAMED]
        found.append(_weak_spots("The others", runs, board, others))
    found += [_starts(board), _permuting(board)]
    if not is_about_texts and not yours:
        found.append(_formulations(runs, board, among_texts))
    return [*found, _beside(board, "formulation" if is_about_texts else "ranked strategy")]


def _mean(row: Any) -> str:
    return ("at least " if row.bounded else "") + format_ratio(row.mean)


def _winner(board: Leaderboard, group: str) -> Headline:
    first, *others = board.leaders().itertuples()
    if first.failed:
        return Headline("Use", ["None of these: each crashed or fell short of a maximum matching somewhere."])
    others = [row for row in others if not row.failed and not math.isnan(row.mean)]
    if not others:
        return Headline(
            "Use", [f"{first.contender}, the only one with a time and a right answer throughout."]
        )
    merit = "is the fastest" if board.measure is SECONDS else "scans the fewest edges"
    if others[0].mean < first.mean:
        merit = "answered the most cases"
    among = f"the {len(board.members)} {group}" if len(board.members) > 1 else "its starts"
    yardstick = f"the baseline, {board.baseline}" if board.baseline else "the best on each case"
    rest = listed([f"{_mean(row)} for {row.contender}" for row in others[:_MOST_NAMED]])
    use = (
        f"{first.contender} {merit} of {among}. Over {counted(board.cases, 'case')} it averages "
        f"{_mean(first)} the {board.cost} of {yardstick}, against {rest}."
    )
    second = others[0]
    if first.mean <= second.mean < _TIE * first.mean and board.measure is SECONDS:
        use += " The first two are within 5%, which may be noise."
    if why := mean_reason(board, second.contender, first.contender):
        use += f" Compared with the first, {second.contender} takes {why}."
    return Headline("Use", [use])


def _own_place(board: Leaderboard, row: Any) -> Headline:
    leaders = board.leaders()
    if row.failed or math.isnan(row.mean):
        cases = counted(board.cases + board.left_out, "case")
        return Headline(
            "Your code", [f"{row.contender} has no right answer on {row.unanswered:,} of {cases}."]
        )
    first, place = leaders.iloc[0], list(leaders.contender).index(row.contender) + 1
    text = (
        f"{row.contender} is number {place} of {len(leaders)}, with {format_ratio(row.mean / first['mean'])} "
        f"the {board.cost} of {first.contender} on average"
    )
    why = mean_reason(board, row.contender, first.contender)
    return Headline("Your code", [f"{text}: {why}." if why else f"{text}."])


def _weak_spots(
    topic: str,
    runs: pd.DataFrame,
    board: Leaderboard,
    rows: Sequence[Any],
    families: Mapping[str, str] | None = None,
) -> Headline:
    """Give each contender a line: where it gave no answer, its worst case among the rest, and why that is slow.

    Given the descriptions of the `families`, a line also has the counts, and describes the family.
    """
    lines, series = [], []
    for row in rows:
        own = runs[(runs.strategy == row.strategy) & (runs.start == row.start)]
        sentences = [
            f"{row.contender} {verb} on {_places(runs, own.index[own.status.isin(statuses)])}."
            for verb, statuses in (("is wrong", WRONG), ("crashes", ["error"]), ("times out", ["timeout"]))
            if own.status.isin(statuses).any()
        ]
        gap = board.worst_gap(row.contender)
        if gap and gap.ratio >= _WEAKNESS:
            clause = gap_clause(board, gap, with_counts=families is not None)
            sentences.append(f"On {gap.slow['name']}, {'it' if sentences else row.contender} {clause}.")
            series.append(series_label(*gap.slow[SERIES_KEY]))
            if families and (description := families.get(gap.slow.generator)):
                sentences.append(f"({gap.slow.generator}: {description})")
        elif gap and not sentences:
            worst = "is the best" if gap.ratio <= 1 else f"is within {format_ratio(gap.ratio)} of the best"
            sentences.append(f"{row.contender} has no weak spot here: it {worst} on every case.")
        if sentences:
            lines.append(" ".join(sentences))
    return Headline(topic, lines, series=series)


def _places(runs: pd.DataFrame, chosen: pd.Index) -> str:
    """Name the first few of the families and files that some runs were on. A single family gets its size too."""
    names = sorted(
        set(short_series_labels(runs.assign(shuffle=False, shuffle_sides=""))[chosen]), key=by_number
    )
    smallest = runs.target[chosen].min()
    if len(names) == 1 and not pd.isna(smallest):
        return f"{names[0]} at V ≈ {smallest:,}"
    return listed(names, _MOST_NAMED)


def _starts(board: Leaderboard) -> Headline:
    """Compare the starts over the members that have a ratio from every start."""
    rows = board.rows[board.rows.is_member & (board.rows.failed == 0)].dropna(subset="mean")
    means = rows.pivot(index="strategy", columns="start", values="mean").dropna()
    if len(means) < 2 or len(means.columns) < 2:
        return Headline("Starts", [])
    overall = means.apply(geometric_mean).sort_values(kind="stable")
    best, others = overall.index[0], overall.iloc[1 : 1 + _MOST_NAMED] / overall.iloc[0]
    wins = int((means.idxmin(axis=1) == best).sum())
    rest = listed(
        [f"{format_ratio(factor)} the {board.cost} from {start}" for start, factor in others.items()]
    )
    text = (
        f"{best} is the best start on average, and the best for {wins} of {len(means)} strategies. "
        f"Relative to {best}, the average strategy needs {rest}."
    )
    return Headline("Starts", [text])


def _permuting(board: Leaderboard) -> Headline:
    costs = board.permutation_costs()
    costs = costs[costs.index.isin(board.rows.contender[board.rows.is_member])].dropna()
    if costs.empty:
        return Headline("Permuting", [])
    average = listed([f"{format_ratio(geometric_mean(costs[sides]))} for {_SIDES[sides]}" for sides in costs])
    text = f"A random permutation multiplies the average strategy's {board.cost} by {average}."
    if (first := board.leaders().contender.iloc[0]) in costs.index:
        text += f" For {first} it is {listed(map(format_ratio, costs.loc[first]))}."
    return Headline("Permuting", [text])


def _formulations(runs: pd.DataFrame, board: Leaderboard, among_texts: Leaderboard | None) -> Headline:
    """Place the formulations in the main ranking, and say where the best of them loses to another."""
    leaders = board.leaders().reset_index(drop=True)
    texts = list(leaders[leaders.strategy.isin(formulations(runs))].dropna(subset="mean").itertuples())
    if not texts or len(leaders) <= _MOST_NAMED + 1:  # a short ranking has been told in full already
        return Headline("Formulations", [])
    first, *others = texts
    place = f"number {first.Index + 1} of {len(leaders)} ({_mean(first)})"
    text = f"{first.contender} is the best of the formulations, at {place}"
    if others:
        text += f", ahead of {listed([f'{row.strategy} (number {row.Index + 1})' for row in others])}"
    sentences = [f"{text}."]
    if first.Index and (why := mean_reason(board, first.contender, leaders.contender[0])):
        sentences.append(f"Against {leaders.contender[0]} it takes {why}.")
    if (
        among_texts
        and (gap := among_texts.worst_gap(first.contender, first.start))
        and gap.ratio >= _WEAKNESS
    ):
        sentences.append(
            f"Its worst case against another formulation from the same start is {gap.slow['name']}, "
            f"where it {gap_clause(among_texts, gap)}."
        )
    return Headline("Formulations", [" ".join(sentences)])


def _beside(board: Leaderboard, member: str) -> Headline:
    rows = board.best_starts()
    rows = rows[~rows.is_member & (rows.failed == 0) & (rows.uncounted == 0)].dropna(subset="mean")
    if rows.empty:
        return Headline("Beside them", [])
    first, *others = rows.head(_MOST_NAMED).itertuples()
    text = f"{first.contender} averages {_mean(first)} the {board.cost} of the best {member} on each case"
    if others:
        text += f", followed by {listed(f'{row.contender} ({_mean(row)})' for row in others)}"
    return Headline("Beside them", [f"{text}."])


def _hardest(runs: pd.DataFrame) -> Headline:
    """For a sweep of one strategy, name the series with the most and the fewest scans per edge."""
    if runs.empty:
        return Headline("Hardest", [])
    table = standings(runs, SCANS.values(runs))
    table = table[(table.state == "ok") & ~table.faulty].dropna(subset="value")
    if len(table) < 2:
        return Headline("Hardest", [])
    table = table.assign(name=short_series_labels(table)).sort_values("value", kind="stable")
    least, *_, most = table.itertuples()
    text = (
        f"On {most.name}, {most.strategy} scans each edge {format_number(most.value)} times, "
        f"against {format_number(least.value)} on {least.name}."
    )
    return Headline("Hardest", [text], series=[most.graphs, least.graphs])


def _wrong_answers(runs: pd.DataFrame) -> Headline:
    """This is an alarm unless every wrong answer is a short one from a strategy that is declared inexact."""
    wrong = runs[runs.status.isin(WRONG)]
    unexpected = (wrong.exact | (wrong.status == "invalid")).groupby(wrong.strategy).any()
    names = unexpected.sort_values(ascending=False, kind="stable").index
    lines = [
        f"{name} did not find a maximum matching in {(wrong.strategy == name).sum():,} of "
        f"{counted(int((runs.strategy == name).sum()), 'run')}."
        + ("" if unexpected[name] else " It is declared inexact.")
        for name in names[:_MOST_NAMED]
    ]
    if len(names) > _MOST_NAMED:
        lines.append(f"Wrong answers came from {len(names) - _MOST_NAMED:,} more; see Failures.")
    return Headline("Wrong answers", lines, is_alarm=bool(unexpected.any()))


def nearest_to_the_bound(runs: pd.DataFrame) -> Headline:
    """Name the family that comes closest to the sharp bound on phases, among the strategies that promise it."""
    promised = lists_law(runs.laws_held, "sharp-bound") | lists_law(runs.laws_held, "rising-lengths")
    ok = runs[promised & (runs.status == "ok") & (runs["size"] > 0) & (runs.generator != FILE)]
    ok = ok.dropna(subset="phases")
    if ok.empty:
        return Headline("Phases", [])
    # Tiny graphs meet the bound by chance, so each series is judged at its largest size.
    ok = ok[ok.target == ok.groupby(SERIES_KEY).target.transform("max")]
    bound = ok["size"].astype(int).map(sharp_bound).astype(float)
    ok = ok.assign(
        bound=bound, share=ok.phases / bound, name=short_series_labels(ok), contender=contender_labels(ok)
    )
    *_, run = ok.sort_values(["share", "bound"], kind="stable").itertuples()
    text = f"{run.contender} takes {counted(run.phases, 'phase')} on {run.name} at V = {run.vertices:,}"
    if run.share == 1:
        text += ", the most that Hopcroft–Karp's sharp bound of about √(2V) allows."
    else:
        text += f". No series comes nearer to Hopcroft–Karp's sharp bound, which there is {run.bound:,.0f}."
    label = series_label(run.generator, run.params, run.shuffle, run.shuffle_sides, run.start)
    return Headline("Phases", [text], series=[label])
