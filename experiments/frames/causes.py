"""The causes that a results folder records only as text, in the `detail` column.

Folders from every release hold these words, so they must not change. No other module may match on them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # worker processes import this module, and do not need pandas
    import pandas as pd

FAMILY_FAILED = "the family failed"  # the graph could not be built, so the strategy is not to blame
START_FAILED = "the start failed"  # the start heuristic gave no matching, so the strategy never ran
_EARLIER_TIMEOUT = "it timed out"
TOO_LARGE = "past max_edges"


def after_timeout(target: int) -> str:
    """Return the `detail` of a run that is skipped because its strategy timed out at the smaller size `target`."""
    return f"{_EARLIER_TIMEOUT} at V ≈ {target:,}"


def skipped_after_timeout(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs that were skipped because the strategy timed out at a smaller size."""
    return (runs.status == "skipped") & runs.detail.str.startswith(_EARLIER_TIMEOUT)


def skipped_as_too_large(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs whose graph was not built because it would pass the sweep's `max_edges`."""
    return (runs.status == "skipped") & runs.detail.str.match(rf"about \S+ edges, {TOO_LARGE} = ")


def family_failed(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs whose graph could not be built."""
    return runs.detail.str.startswith(FAMILY_FAILED)


def start_failed(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs whose start heuristic failed."""
    return runs.detail.str.startswith(START_FAILED)
