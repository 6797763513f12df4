"""The threshold of a full matching: where the share of seeds that have one passes a half, with a 95% interval.

The interval assumes only that the share is monotone in the parameter. It ends at the innermost values that a sign
test still places on their side of one half, so it is never narrower than the sweep's step.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from .chart import THRESHOLD, ChartLine, Guide, Panel

_LEVEL = 0.025  # for each end of the interval
_FEWEST_GRAPHS = 6  # no smaller sample can pass a sign test at that level, so neighbouring values are pooled


def with_threshold(panel: Panel, seeds: Sequence[Sequence[int]]) -> tuple[Panel, list[str]]:
    """Mark the threshold of the panel's last line, and return a note for each line that has one.

    `seeds` holds the number of graphs behind each point of each line.
    """
    found = {line.name: _threshold(line, own) for line, own in zip(panel.lines, seeds, strict=True)}
    if len({(tuple(line.x), tuple(line.y)) for line in panel.lines}) == 1:
        found = {"": next(iter(found.values()))}
    notes = []
    for name, threshold in found.items():
        if threshold is not None:
            where = ", ".join(filter(None, [panel.title, name]))
            notes.append(f"{where}: the threshold is {threshold[1]} ({threshold[2]}).")
    if not found or (last := [*found.values()][-1]) is None:
        return panel, notes
    guide = Guide(THRESHOLD, [last[0], last[0]], [panel.y.low, panel.y.high])
    title = f"{panel.title}; threshold\u00a0≈\u00a0{last[1]}" if len(found) == 1 else panel.title
    return replace(panel, title=title, guides=[*panel.guides, guide]), notes


def _threshold(line: ChartLine, seeds: Sequence[int]) -> tuple[float, str, str] | None:
    """Return the place where a line crosses one half, that place in words, and its interval, if it crosses once."""
    crossings = [
        x0 + (x1 - x0) * (0.5 - y0) / (y1 - y0)
        for (x0, y0), (x1, y1) in pairwise(zip(line.x, line.y, strict=True))
        if (y0 >= 0.5) != (y1 >= 0.5)
    ]
    if len(crossings) != 1:
        return None
    full = [round(share * count) for share, count in zip(line.y, seeds, strict=True)]
    short = [count - each for count, each in zip(seeds, full, strict=True)]
    left, right = (full, short) if line.y[0] >= 0.5 else (short, full)
    n_left, n_right = _significant(left, seeds), _significant(right[::-1], seeds[::-1])
    low, high = line.x[max(n_left - 1, 0)], line.x[-max(n_right, 1)]
    decimals = max(0, -math.floor(math.log10((high - low) / 2) + 1e-9))
    interval = (
        f"95% interval {low:g} to {high:g}"
        if n_left and n_right
        else "too few seeds or values for an interval"
    )
    return crossings[0], f"{crossings[0]:.{decimals}f}", interval


def _significant(agreeing: Sequence[int], seeds: Sequence[int]) -> int:
    """Count the leading points at which clearly over half of the graphs agree, up to the first that fails."""

    def passes(first: int) -> bool:
        stop = first + math.ceil(_FEWEST_GRAPHS / seeds[first])
        hits, total = sum(agreeing[first:stop]), sum(seeds[first:stop])
        return sum(math.comb(total, count) for count in range(hits, total + 1)) / 2**total <= _LEVEL

    return len(list(takewhile(passes, range(len(seeds)))))
