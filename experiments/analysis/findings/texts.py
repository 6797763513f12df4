"""The claims of the source texts and of the literature, each with its test."""

import numpy as np
import pandas as pd

from ...frames.columns import GRAPH, SERIES
from ..cases import cases_of
from ..labels import format_ratio
from ..quantities import SECONDS
from ..ranking import rank
from .claim import Claim, Runs, certified, parameter, strict_runs


def _at_most(runs: Runs, bound: pd.Series) -> Runs:
    """Test that the phases stay within a bound. The run with the largest ratio of phases to bound comes first."""
    seen = "{phases:,.0f} phases against {limit:,.1f}"
    table = runs.assign(holds=runs.phases <= bound, seen=seen, limit=bound, excess=runs.phases / bound)
    return table.sort_values("excess", ascending=False, kind="stable")


def _logarithmic_phases(runs: Runs) -> Runs:
    strict = strict_runs(runs)
    sparse = strict[(strict.vertices >= 1000) & (strict.edges <= 10 * strict.vertices)]
    # The claim is about the average, so each size is judged by its median run.
    sparse = sparse.sort_values("phases", kind="stable")
    sizes = sparse.groupby(["strategy", *SERIES, "target"], observed=True).indices
    middle = sparse.iloc[[places[(len(places) - 1) // 2] for _, places in sorted(sizes.items())]]
    return _at_most(middle, 2 * np.log2(middle.vertices))


def _at_most_sqrt_v_phases(runs: Runs) -> Runs:
    strict = strict_runs(runs)
    return _at_most(strict, np.sqrt(strict.vertices))


def _algowiki_phases(runs: Runs) -> Runs:
    chosen = certified(runs)
    return _at_most(chosen, 2 * np.ceil(np.sqrt(chosen.vertices)))


def _literal_is_exact(runs: Runs) -> Runs:
    chosen = runs[runs.status.isin(["ok", "suboptimal"])]
    seen = "{status} with {size:,} pairs"
    return chosen.assign(holds=chosen.status == "ok", seen=seen).sort_values("vertices", kind="stable")


def _edmonds_karp_is_slower(runs: Runs) -> Runs:
    """The claim is about the mean, so all graphs share the ranking's verdict. A tie does not test it."""
    runs = runs[runs.start == min(runs.start, key=lambda start: start != "empty")]
    cases = cases_of(runs.astype(dict.fromkeys(("strategy", "start", "generator", "status"), str)), SECONDS)
    if len(cases.values.dropna(axis=1, how="all").columns) < 2:
        return runs[:0]
    found = rank(cases, "kuhn")
    row = found.rows.loc["edmonds-karp"]
    if found.rows.tied.all() or pd.isna(row.ratio):
        return runs[:0]
    seen = f"over the graphs of the ranking, it takes {row.bound}{format_ratio(row.ratio)} as long as kuhn"
    return runs[runs.strategy == "edmonds-karp"].assign(holds=row.ratio > 1, seen=seen)


def _edmonds_karp_uses_more_memory(runs: Runs) -> Runs:
    """Judge each graph separately. Small graphs are left out, since there Python's objects outweigh the arrays."""
    measured = runs[(runs.status == "ok") & (runs.vertices >= 100)]
    measured = measured.reindex(columns=measured.columns.union(["peak_bytes"])).dropna(subset="peak_bytes")
    kuhn = measured.loc[measured.strategy == "kuhn", [*GRAPH, "start", "peak_bytes"]]
    both = measured[measured.strategy == "edmonds-karp"].merge(
        kuhn, on=[*GRAPH, "start"], suffixes=("", "_kuhn")
    )
    seen = "{peak_bytes:,} bytes against Kuhn's {peak_bytes_kuhn:,}"
    both = both.assign(ratio=both.peak_bytes / both.peak_bytes_kuhn, seen=seen)
    return both.assign(holds=both.ratio > 1).sort_values("ratio", kind="stable")


_FLOW_AND_KUHN = ("edmonds-karp", "kuhn")

CLAIMS = [
    Claim(
        "Russian text",
        "Sparse random graphs take about log V phases (read as: the median seed takes 2·log₂V at most)",
        _logarithmic_phases,
        ["random"],
    ),
    Claim("Korean text", "Hopcroft–Karp takes at most √V phases", _at_most_sqrt_v_phases),
    Claim(
        "Korean text",
        "Edmonds–Karp is slower than Kuhn on average",
        _edmonds_karp_is_slower,
        strategies=_FLOW_AND_KUHN,
    ),
    Claim(
        "Korean text",
        "Edmonds–Karp needs more memory than Kuhn (from V = 100)",
        _edmonds_karp_uses_more_memory,
        strategies=_FLOW_AND_KUHN,
    ),
    Claim(
        "Algowiki",
        "The algorithm as written finds a maximum matching",
        _literal_is_exact,
        strategies=["algowiki-literal"],
    ),
    Claim(
        "Algowiki",
        "Its bound of 2⌈√V⌉ phases survives the smallest repair",
        _algowiki_phases,
        strategies=["algowiki"],
    ),
    Claim(
        "Bast, Mehlhorn, Schäfer and Tamaki",
        "Random graphs of a large enough degree take O(log V) phases (read as: 2·log₂V at most, from degree 10)",
        lambda runs: _logarithmic_phases(runs[parameter(runs, "degree") >= 10]),
        ["random"],
    ),
]
