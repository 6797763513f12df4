"""What has been published about the start heuristics, each statement with its test."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....variants.labels import split_label
from ..quantities import START_QUALITY
from .claim import Claim, Runs, certified, parameter

# For each t of karp-sipser-trap at n = 3,200: the start's size over n, in the worst of ten runs.
_PUBLISHED_QUALITY = {2: 0.782, 4: 0.704, 8: 0.707, 16: 0.685, 32: 0.670}
_TRAP_VERTICES, _RUNS_PUBLISHED = 6400, 10
_TAIL = 0.025

# Greedy's least quality on `random` as n grows, and the degree at which it is reached.
_LEAST_QUALITY, _WORST_DEGREE = 0.837, 3.17
_LARGE, _SAMPLING_ERROR = 2e5, 0.004  # from this V, one graph's quality is within this of the limit


def interval_of_minimum(sample: NDArray[np.float64], draws: int) -> tuple[float, float] | None:
    """Return an interval that holds the least of some further draws with a chance of at least 95%.

    Every order of the sample and the further draws is equally likely, so this assumes nothing about the distribution.
    Return None if the sample is so small that the further draws would too often go below all of it.
    """
    values = np.sort(sample)
    remaining = np.arange(len(values), 0, -1)
    all_above = np.cumprod(remaining / (remaining + draws))  # the chance that all draws exceed each value
    lows, highs = values[all_above >= 1 - _TAIL], values[all_above <= _TAIL]
    return (lows[-1], highs[0]) if len(lows) and len(highs) else None


def _arguments(runs: Runs, name: str) -> pd.Series:
    """Return the arguments of each run's start if it has this name, and otherwise None."""
    parsed = {label: split_label(label, "start") for label in runs.start.unique()}
    arguments = {label: given for label, (own, given) in parsed.items() if own == name}
    return pd.Series([arguments.get(label) for label in runs.start], runs.index, object)


def _with_quality(runs: Runs) -> Runs:
    """Return the certified runs whose start's size is known, with its `quality`."""
    if "start_size" not in runs:
        return certified(runs)[:0].assign(quality=np.nan)
    return certified(runs).assign(quality=START_QUALITY.values).dropna(subset="quality")


def _worst_of_ten(runs: Runs, t: int, published: float) -> Runs:
    """Judge a published value by all runs together. Runs count separately if their graphs or start seeds differ."""
    chosen = _with_quality(runs)
    chosen = chosen[(chosen.vertices == _TRAP_VERTICES) & (parameter(chosen, "t") == t)]
    seeds = [
        given.get("seed", 0) if given and given.get("random") and not given.get("merge") else None
        for given in _arguments(chosen, "karp-sipser")
    ]
    chosen = chosen.assign(start_seed=seeds).dropna(subset="start_seed")
    chosen = chosen.drop_duplicates(["graph_hash", "start_seed"]).sort_values("quality")
    if (interval := interval_of_minimum(chosen.quality.to_numpy(), _RUNS_PUBLISHED)) is None:
        return chosen[:0]
    low, high = np.round(interval, 3)  # as the published values are
    seen = f"{{quality:.3f}}, the worst of all; the worst of ten has the 95% interval {low:.3f} to {high:.3f}"
    return chosen.assign(holds=low <= published <= high, seen=seen)


def _greedy_on_random(runs: Runs) -> Runs:
    chosen = _with_quality(runs[(runs.start == "greedy") & (runs.vertices >= _LARGE)])
    chosen = chosen[parameter(chosen, "ratio") == 1].drop_duplicates("graph_hash")
    return chosen.assign(seen="quality {quality:.4f}").sort_values("quality")


def _greedy_is_never_worse(runs: Runs) -> Runs:
    chosen = _greedy_on_random(runs)
    return chosen.assign(holds=chosen.quality >= _LEAST_QUALITY - _SAMPLING_ERROR)


def _greedy_at_its_worst(runs: Runs) -> Runs:
    chosen = _greedy_on_random(runs)
    chosen = chosen[parameter(chosen, "degree") == _WORST_DEGREE]
    return chosen.assign(holds=(chosen.quality - _LEAST_QUALITY).abs() <= _SAMPLING_ERROR)


def _merging_is_exact(runs: Runs) -> Runs:
    chosen = _with_quality(runs)
    merges = [bool(given and given.get("merge")) for given in _arguments(chosen, "karp-sipser")]
    chosen = chosen[np.array(merges, bool) & (parameter(chosen, "k") == 2)]
    return chosen.assign(holds=chosen.quality == 1, seen="{start_size:,} of {size:,.0f} pairs")


START_CLAIMS = [
    *(
        Claim(
            "Dufossé, Kaya and Uçar",
            f"On karp-sipser-trap with t = {t}, the worst of ten random Karp–Sipser starts can be {published:.3f}",
            partial(_worst_of_ten, t=t, published=published),
            ["karp-sipser-trap"],
        )
        for t, published in _PUBLISHED_QUALITY.items()
    ),
    Claim(
        "Mastin and Jaillet",
        f"On random, greedy's quality is at least {_LEAST_QUALITY} (within {_SAMPLING_ERROR}, from n = 10⁵)",
        _greedy_is_never_worse,
        ["random"],
    ),
    Claim(
        "Mastin and Jaillet",
        f"On random, greedy's quality falls to that least value at degree {_WORST_DEGREE}",
        _greedy_at_its_worst,
        ["random"],
    ),
    Claim(
        "Karp and Sipser",
        "The two rules of karp-sipser(merge=true) alone solve k-out with k = 2",
        _merging_is_exact,
        ["k-out"],
    ),
]
