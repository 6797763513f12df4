"""The statuses of runs: their order from best to worst, their counts, and the groups of runs that went wrong."""

from dataclasses import dataclass

import pandas as pd

from ...generators.wording import counted
from ..frames.causes import family_failed, skipped_after_timeout, start_failed
from ..frames.columns import GRAPH
from .labels import run_label

STATUSES = ("ok", "suboptimal", "invalid", "timeout", "error", "skipped")  # in the order of a summary
WRONG = ("suboptimal", "invalid")
FAILED = ("error", *WRONG)

# The statuses from best to worst. A group of runs is shown with the worst status among them.
_STATES = ("ok", "skipped", "timeout", "error", "suboptimal", "invalid")


@dataclass(frozen=True)
class Trouble:
    """The runs of one strategy or family that went wrong in the same way. The smallest run is the example."""

    culprit: str  # the strategy, or the family if the graph could not be built
    status: str
    count: int
    example: str
    detail: str
    traceback: str


def certified_maxima(runs: pd.DataFrame) -> pd.Series:
    """Return for each run the size of its graph's maximum matching, if any of these runs has certified one."""
    sizes = runs["size"].where(runs.status == "ok")
    return sizes.groupby([runs[key] for key in GRAPH], dropna=False).transform("max")


def severities(runs: pd.DataFrame) -> pd.Series:
    """Rank each run's status, so that the worst of a group is its maximum. `states` turns ranks back into names."""
    rank = runs.status.map({state: rank for rank, state in enumerate(_STATES)}).astype(int)
    return rank.mask(skipped_after_timeout(runs), _STATES.index("timeout"))


def states(severity: pd.Series) -> pd.Series:
    return severity.map(dict(enumerate(_STATES)))


def worst_status(statuses: pd.Series) -> str:
    return max(statuses, key=_STATES.index)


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
