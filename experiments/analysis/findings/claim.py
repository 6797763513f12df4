"""A claim is a statement with a test on the runs frame. This module has the type, and the selections that tests share.

A test returns the runs that it applies to, with two more columns. `holds` says whether the run agrees with the
claim. `seen` describes the measurement, as a format string over the row's columns; only the quoted row is formatted.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from ..labels import params_of

Runs: TypeAlias = pd.DataFrame


@dataclass(frozen=True)
class Claim:
    source: str
    statement: str
    test: Callable[[Runs], Runs]
    families: Sequence[str] = ()  # if any are named, the test gets only the runs on these families
    strategies: Sequence[str] = ()  # likewise; the claim is not tested unless all of these ran


def lists_law(laws: pd.Series, law: str) -> pd.Series:
    """Mark the cells of `laws_held` or `laws_broken` that list this law."""
    return laws.isin([cell for cell in laws.unique() if law in cell.split()])


def certified(runs: Runs, chosen: pd.Series | bool = True) -> Runs:
    """Return the chosen runs that found a maximum matching, with their counts as floats."""
    ok = runs[(runs.status == "ok") & (runs.vertices > 0) & chosen]
    return ok.assign(
        **{name: ok[name].astype(float) for name in ("vertices", "size", "phases", "edge_scans")}
    )


def strict_runs(runs: Runs) -> Runs:
    """Return the certified runs, from the empty start, of strategies that take maximal sets of shortest paths."""
    strict = lists_law(runs.laws_held, "rising-lengths") | lists_law(runs.laws_broken, "rising-lengths")
    return certified(runs, strict & (runs.start == "empty"))


def parameter(runs: Runs, name: str) -> pd.Series:
    """Return a numeric parameter of each run's family."""
    return runs.params.map({params: params_of(params).get(name) for params in runs.params.unique()}).astype(
        float
    )
