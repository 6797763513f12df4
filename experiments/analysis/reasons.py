"""Say why one strategy costs more than another, by splitting a ratio of edge scans into phases and scans per phase."""

import pandas as pd

from ...generators.wording import counted
from .contenders import geometric_mean, ratio
from .labels import format_number
from .leaderboard import Gap, Leaderboard
from .quantities import SECONDS

_COUNTS = ["edge_scans", "start_scans", "phases", "seconds", "start_seconds"]
_SAME = 1.2  # a factor within this ratio of 1 is called "about the same"
_CLOSE = 2.5  # the scans explain a ratio of times only if they come within this factor of it


def gap_clause(board: Leaderboard, gap: Gap, with_counts: bool = False) -> str:
    """Return "takes 170 times as long as a: 200 times the phases, at about the same cost each".

    `with_counts` adds the two sides' phases and scans per phase. The reason needs both to count scans.
    """
    how_much = "as long as" if board.measure is SECONDS else "the edge scans of"
    text = f"takes {_rounded(gap.ratio)} times {how_much} {gap.fast.contender}"
    slow, fast = (pd.DataFrame([row[_COUNTS].to_dict()]) for row in (gap.slow, gap.fast))
    if gap.fast.start != "empty" and fast.phases.eq(0).all() and slow.phases.gt(0).all():
        return f"{text}, whose start alone finds a maximum matching"
    why = _slow_start(board, slow, fast) or _split(board, slow, fast, with_counts)
    return f"{text}: {why}" if why else text


def mean_reason(board: Leaderboard, slow: str, fast: str) -> str:
    """Explain the difference between two contenders in the geometric mean, over the cases that both answered."""
    answers = board.results[board.results.answered & board.results.ranked]
    first, second = (answers[answers.contender == name].set_index("graph") for name in (slow, fast))
    first, second = first.align(second, join="inner", axis=0)
    if why := _slow_start(board, first, second):
        return why
    why = _split(board, first, second, with_counts=False)
    # `_split` uses only the cases with phases. If some have none, its ratio is not the ranking's.
    with_phases = int(_both_have_phases(first, second).sum())
    if why and 0 < with_phases < len(first):
        return f"{why}, on the {counted(with_phases, 'case')} where both need a phase"
    return why


def _both_have_phases(slow: pd.DataFrame, fast: pd.DataFrame) -> pd.Series:
    return (slow.phases > 0) & (fast.phases > 0)


def _slow_start(board: Leaderboard, slow: pd.DataFrame, fast: pd.DataFrame) -> str:
    """Blame the start if, on most cases, it accounts for over half of the extra time. Scans would not show that."""
    extra = slow.seconds - fast.seconds
    is_start = (extra > 0) & (2 * (slow.start_seconds - fast.start_seconds) > extra)
    return "more time mainly in its start" if board.measure is SECONDS and is_start.mean() > 0.5 else ""


def _split(board: Leaderboard, slow: pd.DataFrame, fast: pd.DataFrame, with_counts: bool) -> str:
    """Describe the geometric means of the ratios between two frames, which have a row for each case."""
    counts_scans = slow.edge_scans.notna() & fast.edge_scans.notna()
    if not counts_scans.any():
        return ""
    has_phases = counts_scans & _both_have_phases(slow, fast)
    slow, fast = (each[has_phases if has_phases.any() else counts_scans] for each in (slow, fast))
    scans = geometric_mean(ratio(slow.edge_scans, fast.edge_scans))
    by_time = board.measure is SECONDS
    observed = geometric_mean(ratio(slow.seconds, fast.seconds)) if by_time else scans
    phase_counts = ""
    if has_phases.any():
        # The start's scans belong to no phase.
        costs = [(each.edge_scans - each.start_scans.fillna(0)) / each.phases for each in (slow, fast)]
        phases, cost = geometric_mean(slow.phases / fast.phases), geometric_mean(ratio(*costs))
        cost_counts = ""
        if with_counts:
            phase_counts = f" ({slow.phases.item():,.0f} against {fast.phases.item():,.0f})"
            cost_counts = f" ({' scans against '.join(format_number(each.item()) for each in costs)})"
        if _explains(phases * cost, observed):
            return (
                f"{_compared(phases, 'phases')}{phase_counts}, at {_compared(cost, 'cost')} each{cost_counts}"
            )
        if with_counts:
            phase_counts = f", in {_compared(phases, 'phases')}{phase_counts}"
    # The phases do not account for the difference: it lies in the start, or in the work done for each scan.
    text = _compared(scans, "edge scans") + phase_counts
    return f"{text}, at {_compared(observed / scans, 'time')} per scan" if by_time else text


def _explains(factor: float, observed: float) -> bool:
    """Return whether a factor is close to the observed ratio, and makes up half of it on a logarithmic scale."""
    return 1 / _CLOSE < factor / observed < _CLOSE and (observed < _SAME or factor**2 >= observed)


def _compared(factor: float, noun: str) -> str:
    """Return "12 times the cost", "about the same cost", "60% of the cost" or "1/40 of the cost"."""
    if factor >= _SAME:
        return f"{_rounded(factor)} times the {noun}"
    if factor > 1 / _SAME:
        return f"about as many {noun}" if noun.endswith("s") else f"about the same {noun}"
    share = f"{factor:.0%}" if factor >= 0.1 else f"1/{_rounded(1 / factor)}"
    return f"{share} of the {noun}"


def _rounded(factor: float) -> str:
    """Write a factor to two significant figures, as in "1.5" or "6,900"."""
    return f"{float(f'{factor:.2g}'):,.10g}"
