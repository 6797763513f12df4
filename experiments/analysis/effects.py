"""The effect of each parameter on a measure, all else being equal, and how two parameters interact.

On each case, an effect is the geometric mean of the ratios between the entries that differ only in that parameter.
The means over cases and their intervals are the ranking's.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.parameters import parse_value
from ...generators.wording import listed
from ..frames.results import Results, runs_of
from .cases import Cases, cases_of
from .caveats import warn_of_caveats
from .grids import Changes, Grid, grid_of
from .quantities import SECONDS, Measure, measure_named
from .ranking import groups_of
from .ratios import mean_ratios

NOTABLE = 1.1  # an effect or an interaction is named in a sentence from this factor, in either direction

# How the logarithms of a comparison's entries add up.
_EFFECT = (-1, 1)
_INTERACTION = (1, -1, -1, 1)
_PARTS = {"first": (-1, 1, 0, 0), "second": (-1, 0, 1, 0), "joint": (-1, 0, 0, 1)}


@dataclass(frozen=True, eq=False)
class Effects:
    """The effects on one group of cases. The frames number the changes as `grid.changes` does."""

    grid: Grid
    cases: Cases
    group: str

    @property
    def measure_name(self) -> str:
        return "time" if self.cases.measure is SECONDS else self.cases.measure.label

    @property
    def title(self) -> str:
        return f"The effect of each parameter of {listed(self.grid.owner_names)} on {self.measure_name}"

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Each change's `label`, `parameter`, `value`, and `ratio` between `low` and `high`."""
        means = mean_ratios(self._log_effects, self.cases.graphs).dropna(subset="ratio")
        changes = [self.grid.changes[number] for number in means.index]
        return means.assign(
            label=[self.grid.label(change) for change in changes],
            parameter=[self.grid.name(change.switch) for change in changes],
            value=pd.Series([parse_value(change.text) for change in changes], means.index, object),
        )

    @cached_property
    def by_unit(self) -> pd.DataFrame:
        """The ratio on each family or file, in a column for each of `rows`."""
        units = self.cases.graphs.groupby("unit")
        ratios = {unit: mean_ratios(self._log_effects.loc[own.index], own).ratio for unit, own in units}
        return pd.DataFrame(ratios).T[self.rows.index]

    @cached_property
    def strongest_interaction(self) -> pd.Series | None:
        """The two changes whose `joint` effect is furthest from the product of the `first` and the `second` alone.

        `ratio` is the joint effect over that product, between `low` and `high`. Return None if no pair is notable.
        """
        pairs = [changes for changes in self.grid.comparisons if len(changes) == 2]
        means = mean_ratios(self._log_ratios(pairs, _INTERACTION), self.cases.graphs)
        if (notable := means[is_notable(means)]).empty:
            return None
        strongest = np.log(notable.ratio).abs().idxmax()
        parts = {
            name: mean_ratios(self._log_ratios([pairs[strongest]], signs), self.cases.graphs).ratio.item()
            for name, signs in _PARTS.items()
        }
        labels = [self.grid.label(change) for change in pairs[strongest]]
        return pd.Series({**means.loc[strongest], **parts, "labels": labels})

    @cached_property
    def n_unanswered(self) -> int:
        """The number of compared runs that have no value, or only a time limit."""
        compared = self.cases.states.columns.intersection(self.grid.entries)
        return int((self.cases.values.isna() | self.cases.timed_out)[compared].to_numpy().sum())

    @cached_property
    def _log_effects(self) -> pd.DataFrame:
        return self._log_ratios([(change,) for change in self.grid.changes], _EFFECT)

    def _log_ratios(self, chosen: Sequence[Changes], signs: tuple[int, ...]) -> pd.DataFrame:
        """Return a column for each of `chosen`: on each case, the mean over its comparisons that have all values."""
        logs = np.log(self.cases.values.clip(lower=self.cases.floor))
        columns = {}
        for number, changes in enumerate(chosen):
            entries = [entry for group in self.grid.comparisons[changes] for entry in group]
            compared = logs.reindex(columns=entries).to_numpy().reshape(len(logs), -1, len(signs))
            columns[number] = pd.DataFrame((compared * signs).sum(axis=2), logs.index).mean(axis=1)
        return pd.DataFrame(columns, logs.index)


def effects(
    results: Results | pd.DataFrame, measure: str = "edge_scans", *, by: str | None = "family"
) -> pd.DataFrame:
    """Return a row for each `group` of graphs and each `value` that a `parameter` of a strategy or start took.

    `ratio` is the measure with that value over the measure with the parameter's default, all else being equal, and
    `low` and `high` bound its 95% interval. `by` is as for `ranking`. If the default did not run, the lowest value
    takes its place, with a warning.
    """
    runs = runs_of(results)
    found = required_effects(runs, measure_named(runs, measure), by)
    for note in reference_notes(found[0].grid):
        warnings.warn(note, stacklevel=2)
    if found[0].cases.is_time:
        warn_of_caveats(results)
    rows = pd.concat([each.rows.assign(group=each.group) for each in found], ignore_index=True)
    return rows[["group", "parameter", "value", "ratio", "low", "high"]]


def effects_of(runs: pd.DataFrame, measure: Measure, by: str | None) -> list[Effects]:
    """Return the effects on each group of the runs' graphs that has any."""
    if not (grid := grid_of(runs)).changes or (cases := cases_of(runs, measure)).graphs.empty:
        return []
    found = (Effects(grid, own, name) for name, own in cases.split(groups_of(cases, runs, by)))
    return [each for each in found if len(each.rows)]


def required_effects(runs: pd.DataFrame, measure: Measure, by: str | None) -> list[Effects]:
    """Like `effects_of`, but raise InputError if there are none."""
    if found := effects_of(runs, measure, by):
        return found
    if grid_of(runs).changes:
        raise InputError(
            f"there are no effects: no two runs that differ in one parameter have {measure.name}"
        )
    raise InputError(
        "there are no effects: they need two settings of a strategy or a start that differ in one parameter, "
        "as from `matchbench sweep --param NAME=A,B`"
    )


def is_notable(means: pd.DataFrame) -> pd.Series:
    """Mark the ratios that are far from 1, and whose interval excludes 1."""
    is_far = (means.ratio >= NOTABLE) | (means.ratio <= 1 / NOTABLE)
    return is_far & ((means.low > 1) | (means.high < 1))


def reference_notes(grid: Grid) -> list[str]:
    return [
        f"No run has the default of {grid.name(switch)}, so its ratios are to {grid.references[switch]}."
        for switch in grid.without_default
    ]
