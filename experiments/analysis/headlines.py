"""The sentences that open a report: wrong answers, what to use on each kind of graph, and where it fails.

Each sentence names only a few entries and graphs, so the opening stays short however large the sweep is.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from ...generators.wording import counted, listed
from ..frames.columns import FILE
from .cases import Cases, cases_of, counted_units, format_floor
from .grids import Grid, grid_of
from .labels import format_interval, format_ratio, series_label
from .quantities import EDGE_SCANS, SECONDS
from .ranking import BEST, TIED, UNCLEAR, Ranking, rank, rankings
from .ratios import versus
from .roles import formulations, own_strategies
from .statuses import WRONG

_MOST_NAMED = 3  # the most entries or graphs in one list
_WEAKNESS = 2  # an entry is said to fail on a series from this ratio to the best


class Headline(NamedTuple):
    topic: str
    lines: Sequence[str]
    is_alarm: bool = False
    series: Sequence[str] = ()  # the full labels of the series that it names


def headlines(runs: pd.DataFrame) -> list[Headline]:
    """Return the topics that have something to say. Wrong answers come first, unless they were declared."""
    times, scans = cases_of(runs, SECONDS), cases_of(runs, EDGE_SCANS)
    grid, by_kind = grid_of(runs), rankings(times, times.graphs.kind)
    found = [_about_kind(each, scans, runs, grid) for each in by_kind if len(each.rows) > 1]
    wrong = _wrong_answers(runs)
    return [each for each in ([wrong, *found] if wrong.is_alarm else [*found, wrong]) if each.lines]


def kind_title(kind: str, cases: Cases) -> str:
    """Return a title such as "Random graphs (5 families)" or "30 files"."""
    units = counted_units(cases.graphs)
    adjective = "Matrix-like" if kind == "matrix" else kind.capitalize()  # real matrices are files
    return units if kind == FILE else f"{adjective} graphs ({units})"


def _about_kind(by_time: Ranking, scans: Cases, runs: pd.DataFrame, grid: Grid) -> Headline:
    """Give a line to each comparison on one kind of graph."""
    cases, lines, series = by_time.cases, [], []
    for preface, timed, their_scans in _comparisons(by_time, scans, runs):
        ranking = _by_time_or_scans(timed, their_scans)
        if ranking is None:
            lines.append(preface + _too_fast_to_rank(timed, runs))
            continue
        if grid.is_crowded and len(ranking.leaders) > 1 and set(ranking.leaders) <= set(grid.entries):
            lines.append(preface + _tied_settings(ranking, grid))
            continue
        rows = ranking.best_starts()
        subject = next(iter(rows.index[rows.strategy.isin(own_strategies(runs))]), rows.index[0])
        sentences = [*_verdict(ranking, subject, their_scans), *_failures(ranking, subject)]
        if weakness := _weakness(ranking, subject, their_scans):
            sentences.append(weakness[0])
            series.append(weakness[1])
        lines.append(preface + " ".join(sentences))
    return Headline(kind_title(by_time.group, cases), lines, series=series)


def _comparisons(by_time: Ranking, scans: Cases, runs: pd.DataFrame) -> Iterator[tuple[str, Ranking, Cases]]:
    """Yield the opening words of each line, its ranking by time, and the edge scans on its graphs.

    All entries come first. Then come the formulations, if they are only some of the strategies, and files in their
    original order, if they were permuted too: the permutations outnumber the original, and would hide it.
    """
    cases, strategies = by_time.cases, by_time.rows.strategy
    scans = scans.subset(scans.graphs.kind == by_time.group)
    yield "", by_time, scans
    texts = cases.subset(entries=strategies.index[strategies.isin(formulations(runs))])
    if 1 < texts.entries.strategy.nunique() < strategies.nunique() and texts.values.notna().any(axis=None):
        yield "Of the formulations: ", rank(texts), scans
    if by_time.group == FILE and cases.graphs.shuffle.nunique() > 1:
        originals = cases.subset(~cases.graphs.shuffle)
        if len(originals.entries) > 1 and originals.values.notna().any(axis=None):
            yield "In the original order alone: ", rank(originals), scans.subset(~scans.graphs.shuffle)


def _tied_settings(ranking: Ranking, grid: Grid) -> str:
    """Say what the leaders of a large grid have in common, since their labels are long and differ little."""
    merit = "the fastest" if ranking.cases.is_time else "the fewest edge scans"
    shared = grid.shared_by(ranking.leaders)
    common = f"All have {listed(shared, None)}." if shared else f"The first is {ranking.leaders[0]}."
    return f"{len(ranking.leaders):,} of {len(ranking.rows):,} settings are tied for {merit}. {common}"


def _too_fast_to_rank(ranking: Ranking, runs: pd.DataFrame) -> str:
    """Say that the floor hides the leaders' order, and name the user's best entry that is clearly behind them."""
    rows = ranking.rows
    text = f"The fastest runs take under {format_floor(ranking.cases.floor)}, too little to rank."
    slow = rows.ratio[rows.strategy.isin(own_strategies(runs)) & ~rows.tied & (rows.ratio > 1)]
    if len(slow):
        text += f" {slow.index[0]} takes at least {format_ratio(slow.iloc[0])} as long."
    return text


def _by_time_or_scans(by_time: Ranking, scans: Cases) -> Ranking | None:
    """Rank by edge scans if the floor hides the difference between the first two on most cases."""
    cases = by_time.cases
    if (cases.values[by_time.rows.index[:2]] <= cases.floor).all(axis=1).mean() <= 0.5:
        return by_time
    entries = list(cases.entries.index)
    return rank(scans.subset(entries=entries)) if _count_scans(entries, scans) else None


def _count_scans(entries: list[str], scans: Cases) -> bool:
    return set(entries) <= set(scans.entries.index) and bool(scans.values[entries].notna().any(axis=None))


def _verdict(ranking: Ranking, subject: str, scans: Cases) -> Iterator[str]:
    """Say what to use, and how far behind the next entry and `subject` are."""
    rows, verdicts = ranking.rows, ranking.verdicts
    first, is_sound = rows.index[0], ~rows.faulty & rows.ratio.notna()
    if not ranking.has_winner:
        yield "None is safe to use: each crashed, gave a wrong answer or never finished."
        return
    if rows.strategy.nunique() > 1:  # the other starts of a strategy are named only if nothing else is tied
        rows = ranking.best_starts()
    verb, merit = ("is", "the fastest") if ranking.cases.is_time else ("has", "the fewest edge scans")
    others = [name for name in rows.index[1:] if is_sound[name] and verdicts[name] != TIED]
    if tied := ranking.leaders[1:]:
        named = [name for name in tied if name in rows.index] or tied
        names = [first, *(_with_ratio(ranking, name) for name in named)]
        yield f"{listed(names, _MOST_NAMED + 1)} are tied for {merit}."
    elif unclear := list(verdicts.index[verdicts == UNCLEAR]):
        yield f"{first} leads, but the data do not separate it from {_with_ratio(ranking, unclear[0])}."
    elif others:
        claim = f"{verb} {merit}" if verdicts[first] == BEST else "leads, but not every case was answered"
        # An entry that is ahead on the cases that it answered is named first.
        second = min(others, key=lambda name: rows.ratio[name] >= 1)
        others.remove(second)
        yield f"{first} {claim}; {_behind(ranking, second, scans, names_first=False)}."
    else:
        yield f"Only {first} can be ranked, since the others crashed or gave wrong answers."
    wins = ranking.wins.wins
    if wins.max() > wins[first] and not tied:
        yield f"But {wins.idxmax()} wins more often: on {wins.max():,} of {ranking.cases.graphs.unit.nunique():,}."
    if subject in others:
        yield f"{_behind(ranking, subject, scans)}."


def _with_ratio(ranking: Ranking, entry: str) -> str:
    row = ranking.rows.loc[entry]
    figures = ", ".join(filter(None, [row.bound + format_ratio(row.ratio), format_interval(row)]))
    return f"{entry} ({figures}{', where it answered' if row.partial else ''})"


def _behind(ranking: Ranking, entry: str, scans: Cases, names_first: bool = True) -> str:
    """Return "b takes 3.1× as long as a (2.8 to 3.4), and scans 3.3× as many edges"."""
    row, first, cases = ranking.rows.loc[entry], ranking.rows.index[0], ranking.cases
    verb, what = ("takes", "as long") if cases.is_time else ("scans", "as many edges")
    text = (
        f"{entry} {verb} {row.bound}{format_ratio(row.ratio)} {what}{f' as {first}' if names_first else ''}"
    )
    if interval := format_interval(row):
        text += f" ({interval})"
    if row.partial:
        return f"{text} where it answered"
    if cases.is_time and not row.bound:
        there = scans.subset(scans.graphs.series.isin(cases.graphs.series))
        # Scans are given as the reason only if there are clearly more, and they make up at least half of the gap.
        if _count_scans([entry, first], there):
            counts = versus(there, first).loc[entry]
            if counts.low > 1 and counts.ratio**2 >= row.ratio:
                text += f", and scans {format_ratio(counts.ratio)} as many edges"
    return text


def _failures(ranking: Ranking, entry: str) -> Iterator[str]:
    cases, states = ranking.cases, ranking.cases.states[entry]
    marks = {"crashes or is wrong on": cases.faulty[entry], "times out on": states == "timeout"}
    for verb, marked in (marks | {"has no result on": states.isin(["", "skipped"])}).items():
        if marked.any():
            yield f"{entry} {verb} {listed(cases.graphs.unit[marked].unique(), _MOST_NAMED)}."


def _weakness(ranking: Ranking, entry: str, scans: Cases) -> tuple[str, str] | None:
    """Return a sentence on the series of an entry's worst case, if it is clearly behind there, with its label."""
    graphs, worst = ranking.cases.graphs, ranking.worst_cases().loc[entry]
    if not worst.worst >= _WEAKNESS or graphs.series.nunique() < 2:
        return None
    graph = graphs.loc[worst.case]
    there = rank(ranking.cases.subset(graphs.series == graph.series))
    if there.rows.tied[entry] or not there.rows.ratio[entry] >= _WEAKNESS:
        return None
    name = graph.series if graph.generator == FILE else graph["name"]
    label = series_label(
        graph.generator, graph.params, graph.shuffle, graph.shuffle_sides, there.rows.start[entry]
    )
    return f"On {name}, {_behind(there, entry, scans)}.", label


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
