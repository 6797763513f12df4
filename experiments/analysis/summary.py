"""Count a sweep's runs by status, and group the runs that went wrong."""

from dataclasses import dataclass

import pandas as pd

from ...generators.wording import counted
from ..frames.causes import family_failed, start_failed
from ..frames.columns import GRAPH
from .labels import run_label

STATUSES = ("ok", "suboptimal", "invalid", "timeout", "error", "skipped")


@dataclass(frozen=True)
class Trouble:
    """The runs of one strategy or family that went wrong in the same way. The smallest run is the example."""

    culprit: str  # the strategy, or the family if the graph could not be built
    status: str
    count: int
    example: str
    detail: str
    traceback: str


def status_line(runs: pd.DataFrame) -> str:
    counts = runs.status.value_counts()
    parts = ", ".join(f"{counts[status]:,} {status}" for status in STATUSES if status in counts)
    graphs = len(runs[GRAPH].drop_duplicates())
    return f"{counted(len(runs), 'run')} on {counted(graphs, 'graph')}: {parts or 'none yet'}"


def troubles(runs: pd.DataFrame) -> list[Trouble]:
    """Group the runs that broke a law, or whose status is neither ok nor skipped."""
    runs = runs[~runs.status.isin(["ok", "skipped"]) | (runs.laws_broken != "")]
    status = runs.status.mask(runs.laws_broken != "", "broken law")
    status = status.mask((runs.status == "suboptimal") & ~runs.exact, "suboptimal, as declared")
    culprits = runs.strategy.mask(family_failed(runs), runs.generator).mask(start_failed(runs), runs.start)
    chosen = runs.assign(status=status, culprit=culprits)
    found = []
    for (culprit, kind), group in chosen.groupby(["culprit", "status"]):
        first = group.sort_values("vertices", kind="stable").iloc[0]
        found.append(Trouble(culprit, kind, len(group), run_label(first), first.detail, first.traceback))
    return found
