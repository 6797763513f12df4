"""The values that theory gives for the families, such as the phases on `staircase`, each with its test."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from ....variants.laws import sharp_bound
from .claim import Claim, Runs, certified, parameter, strict_runs

KNOWN_VALUE = "known value"  # the `source` of these claims


def _unshuffled(runs: Runs, strategies: Iterable[str] | None = None) -> Runs:
    """Return the certified runs on unshuffled graphs from the empty start, by default of the strict strategies."""
    chosen = (
        strict_runs(runs) if strategies is None else certified(runs, runs.strategy.isin(list(strategies)))
    )
    return chosen[~chosen.shuffle & (chosen.start == "empty")]


def _equal(runs: Runs, measured: pd.Series, expected: pd.Series | float, tolerance: float = 0) -> Runs:
    """Test that a measurement has its expected value. The largest graph comes first."""
    table = runs.assign(measured=measured, expected=expected)
    table = table.assign(
        holds=(table.measured - table.expected).abs() <= tolerance,
        seen="{measured:,.15g} against {expected:,.15g}",
    ).round({"measured": 5, "expected": 5})
    return table.sort_values("vertices", ascending=False, kind="stable")


def _phases_equal(
    strategies: list[str] | None,
    expected: Callable[[pd.Series], pd.Series | float],
    least: int = 12,
) -> Callable[[Runs], Runs]:
    """Return a test that the phases equal `expected(V)`, on graphs of at least `least` vertices."""

    def test(runs: Runs) -> Runs:
        chosen = _unshuffled(runs, strategies)
        chosen = chosen[chosen.vertices >= least]
        return _equal(chosen, chosen.phases, expected(chosen.vertices))

    return test


def _random_share(runs: Runs) -> Runs:
    chosen = certified(runs, runs.vertices >= 2e5).drop_duplicates("graph_hash")
    limit = parameter(chosen, "degree").map({1: 0.54406, 2: 0.78393, 3: 0.92769, 4: 0.97784})
    chosen = chosen.assign(limit=limit)[limit.notna() & (parameter(chosen, "ratio") == 1)]
    return _equal(chosen, 2 * chosen["size"] / chosen.vertices, chosen.limit, tolerance=0.003)


def _k_out_threshold(runs: Runs) -> Runs:
    chosen = certified(runs, runs.vertices >= 1e5).drop_duplicates("graph_hash")
    margin = parameter(chosen, "load") - parameter(chosen, "k").map({3: 0.9179, 4: 0.9768})
    chosen = chosen.assign(below=margin < 0)[margin.abs() >= 0.01]
    free = chosen.edges / parameter(chosen, "k") - chosen["size"]
    return chosen.assign(holds=(free == 0) == chosen.below, free=free, seen="{free:,.0f} left vertices free")


def _perfect(runs: Runs) -> Runs:
    chosen = certified(runs).drop_duplicates("graph_hash")
    return _equal(chosen, chosen["size"], chosen.vertices / 2)


def _kuhn_on_complete(runs: Runs) -> Runs:
    chosen = _unshuffled(runs, ["kuhn"])
    chosen = chosen[parameter(chosen, "ratio") == 1]
    n = chosen.vertices / 2
    return _equal(chosen, chosen.edge_scans, n * (n + 1) * (n + 2) / 6)


def _band_phases(runs: Runs) -> Runs:
    chosen = _unshuffled(runs, ["hk-sentinel"])
    chosen = chosen[chosen.vertices >= 1e4]
    return _equal(chosen, chosen.phases / np.sqrt(chosen.vertices), 0.47, tolerance=0.1)


def _honeycomb(strategies: list[str], shortcuts: bool) -> Callable[[Runs], Runs]:
    def test(runs: Runs) -> Runs:
        chosen = _unshuffled(runs, strategies)
        chosen = chosen[parameter(chosen, "shortcuts") == shortcuts]
        return _equal(chosen, chosen.phases, chosen["size"].astype(int).map(sharp_bound))

    return test


def _staircase_blocks(vertices: pd.Series) -> pd.Series:
    return (np.sqrt(4 * vertices + 1) - 1) / 2


KNOWN_VALUES = [
    Claim(
        KNOWN_VALUE,
        "honeycomb meets the sharp bound under hk-oriented, hk-sentinel and dinic",
        _honeycomb(["hk-oriented", "hk-sentinel", "dinic"], shortcuts=False),
        ["honeycomb"],
    ),
    Claim(
        KNOWN_VALUE,
        "honeycomb with shortcuts meets the sharp bound under hk-relaxed",
        _honeycomb(["hk-relaxed"], shortcuts=True),
        ["honeycomb"],
    ),
    Claim(
        KNOWN_VALUE,
        "two-cores takes V/8+1 phases under pothen-fan",
        _phases_equal(["pothen-fan"], lambda v: v / 8 + 1),
        ["two-cores"],
    ),
    Claim(
        KNOWN_VALUE,
        "two-cores takes 2 phases under hk-sentinel",
        _phases_equal(["hk-sentinel"], lambda _: 2),
        ["two-cores"],
    ),
    Claim(
        KNOWN_VALUE,
        "duff-wiberg-trap takes (V−6)/16+2 phases under hk-duff-wiberg",
        _phases_equal(["hk-duff-wiberg"], lambda v: (v - 6) / 16 + 2),
        ["duff-wiberg-trap"],
    ),
    Claim(
        KNOWN_VALUE,
        "staircase with k blocks takes k phases under a strict strategy",
        _phases_equal(None, _staircase_blocks),
        ["staircase"],
    ),
    Claim(
        KNOWN_VALUE,
        "staircase takes ⌊k/2⌋+1 phases under algowiki",
        _phases_equal(["algowiki"], lambda v: _staircase_blocks(v) // 2 + 1),
        ["staircase"],
    ),
    Claim(
        KNOWN_VALUE,
        "staircase takes 2 phases under hk-relaxed",
        _phases_equal(["hk-relaxed"], lambda _: 2),
        ["staircase"],
    ),
    Claim(
        KNOWN_VALUE,
        "funnel takes k+1 phases under hk-sentinel and hk-relaxed",
        _phases_equal(["hk-sentinel", "hk-relaxed"], lambda v: (np.sqrt(4 * v + 25) - 5) / 2 + 1),
        ["funnel"],
    ),
    Claim(
        KNOWN_VALUE, "hub takes 2 phases under a strict strategy", _phases_equal(None, lambda _: 2), ["hub"]
    ),
    Claim(
        KNOWN_VALUE,
        "hub takes n+1 phases under algowiki",
        _phases_equal(["algowiki"], lambda v: v / 4 + 1),
        ["hub"],
    ),
    Claim(
        KNOWN_VALUE,
        "ladder takes 2 phases under a strict strategy",
        _phases_equal(None, lambda _: 2),
        ["ladder"],
    ),
    Claim(
        KNOWN_VALUE,
        "band takes (0.47 ± 0.1)·√V phases under hk-sentinel, from V = 10⁴",
        _band_phases,
        ["band"],
    ),
    Claim(KNOWN_VALUE, "kuhn scans n(n+1)(n+2)/6 entries on complete n×n", _kuhn_on_complete, ["complete"]),
    Claim(KNOWN_VALUE, "half and hilo have a perfect matching", _perfect, ["half", "hilo"]),
    Claim(
        KNOWN_VALUE, "augmented-cycle and rope have a perfect matching", _perfect, ["augmented-cycle", "rope"]
    ),
    Claim(
        KNOWN_VALUE,
        "On random, s/n is within 0.003 of the Karp–Sipser limit, from n = 10⁵",
        _random_share,
        ["random"],
    ),
    Claim(
        KNOWN_VALUE,
        "On k-out, all left vertices are matched below the threshold load, and not above",
        _k_out_threshold,
        ["k-out"],
    ),
]
