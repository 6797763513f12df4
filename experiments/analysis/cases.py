"""The first step of a ranking: turn runs into a table of cases by entries.

A *case* is one graph, and an *entry* is a strategy with its start. Cases belong to a *series*, which is a file with
its permutations, or a family with one set of parameters and one shuffle. Series belong to a *unit*, which is the
file or the family. No cell of the table depends on which other entries there are.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.family import FAMILIES
from ...generators.wording import counted
from ..frames.causes import family_failed, skipped_as_too_large
from ..frames.columns import CALL_SECONDS, FILE, GRAPH, KINDS, SERIES
from ..text import by_number
from .growth import MIN_SECONDS
from .labels import series_label, short_series_labels, with_file_labels
from .quantities import SECONDS, TIMES, Measure
from .statuses import FAILED, severities, states

_CALLS_IN_FLOOR = 4  # at the floor, the cost of the call is a quarter of the time
_UNDECLARED_KIND, _OTHER_KIND = "plug-in", "other"


@dataclass(frozen=True, eq=False)
class Cases:
    """One measure of every entry on every case. Each frame has a row for each case, and a column for each entry."""

    measure: Measure
    floor: float  # a value under this is rounded up to it
    # Has the columns of GRAPH, `vertices`, `edges`, `kind`, `unit`, `series`, and the case's `name` for a sentence.
    # Its rows are sorted by unit and series.
    graphs: pd.DataFrame
    entries: pd.DataFrame  # has a row for each entry, with its `strategy` and `start`
    # A value is missing unless the answer is certified, except that a timeout has its limit as seconds.
    values: pd.DataFrame
    states: pd.DataFrame  # each run's status, or "" if there is no run
    # True if the entry crashed or answered wrongly at any size or seed of the case's series.
    faulty: pd.DataFrame
    unmeasured: list[str]  # the strategies that are left out because they do not report the measure
    answered: pd.DataFrame  # each `series` and `entry` with an answer at any size

    @property
    def is_time(self) -> bool:
        return self.measure in TIMES

    @property
    def timed_out(self) -> pd.DataFrame:
        """Mark the values that are time limits, and so only lower bounds."""
        return (self.states == "timeout") & self.values.notna()

    @property
    def answers(self) -> pd.DataFrame:
        """The values without the time limits."""
        return self.values.mask(self.timed_out)

    @property
    def absent(self) -> list[str]:
        """The entries that answered smaller graphs of these series, but have no run on any of the cases."""
        entries = self.answered.entry[self.answered.series.isin(self.graphs.series)]
        return sorted(set(entries) - set(self.entries.index), key=by_number)

    def subset(self, cases: pd.Series | None = None, entries: Iterable[str] | None = None) -> "Cases":
        """Keep the marked cases and the named entries, but no entry that attempted none of those cases."""
        rows = self.graphs.index if cases is None else self.graphs.index[cases]
        named = self.states.loc[rows, self.entries.index if entries is None else list(entries)]
        columns = named.columns[~np.isin(named.to_numpy(), ["", "skipped"]).all(axis=0)]
        frames = {name: getattr(self, name).loc[rows, columns] for name in ("values", "states", "faulty")}
        answered = (
            self.answered if entries is None else self.answered[self.answered.entry.isin(named.columns)]
        )
        return replace(
            self, answered=answered, graphs=self.graphs.loc[rows], entries=self.entries.loc[columns], **frames
        )

    def split(self, groups: pd.Series) -> Iterator[tuple[str, "Cases"]]:
        """Yield the name and the cases of each group, in order. `groups` names the group of each case."""
        for name in groups.dropna().sort_values().unique():
            yield name, self.subset(groups == name)


def cases_of(runs: pd.DataFrame, measure: Measure, every_size: bool = False) -> Cases:
    """Return the cases of these runs: each series at its largest size, unless `every_size` is set."""
    measure = measure.count or measure
    floor, kinds = time_floor(runs), _kinds(runs)
    runs = with_file_labels(runs.reset_index(drop=True))
    runs = runs.assign(detail=runs.detail.fillna("").astype(str) if "detail" in runs else "")
    values = measure.values(runs).where(runs.status == "ok")
    if (values < 0).any():
        raise InputError(f"{measure.name} has negative values, so it has no ratios to rank by")
    if measure not in TIMES:  # a count of 0 has no ratio, so it is rounded up to 1, or to the least fraction
        floor = float(np.fmin(1, values[values > 0].min()))
    unmeasured = set(runs.strategy[runs.status == "ok"]) - set(runs.strategy[values.notna()])

    table = runs[["strategy", "start", *GRAPH]].assign(
        entry=entry_labels(runs),
        series=_series_labels(runs),
        vertices=runs.vertices.astype(float),
        edges=runs.edges.astype(float),
        value=values,
        severity=severities(runs),
    )
    if measure is SECONDS and "timeout" in runs:
        # A run that was skipped after a timeout records no limit. It takes its entry's, or failing that the sweep's.
        limits = runs.timeout.fillna(runs.timeout.groupby(table.entry).transform("max")).fillna(
            runs.timeout.max()
        )
        table["value"] = values.mask(states(table.severity) == "timeout", limits)
    has_failed = runs.status.isin(FAILED) & ~family_failed(runs)
    table["faulty"] = has_failed.groupby([table.entry, table.series]).transform("any")

    answered = table.loc[values.notna(), ["series", "entry"]].drop_duplicates()
    was_not_built = family_failed(runs) | skipped_as_too_large(runs)
    table = table[~was_not_built.groupby([table[key] for key in GRAPH], dropna=False).transform("any")]
    if not every_size:
        sizes = table.target.fillna(0)
        table = table[sizes == sizes.groupby(table.series).transform("max")]
    table = table[~table.strategy.isin(unmeasured)]
    cases = _pivoted(table, measure, floor, kinds, sorted(unmeasured, key=by_number), answered)
    return cases.subset((~cases.states.isin(["", "skipped"])).any(axis=1))


def _pivoted(
    table: pd.DataFrame,
    measure: Measure,
    floor: float,
    kinds: dict[str, str],
    unmeasured: list[str],
    answered: pd.DataFrame,
) -> Cases:
    table = table.assign(unit=table.series.where(table.generator == FILE, table.generator))
    by_graph = table.groupby(["unit", "series", *GRAPH], dropna=False)
    graphs = by_graph[["vertices", "edges"]].median().reset_index()
    graphs = graphs.assign(kind=graphs.generator.map(kinds), name=short_series_labels(graphs))
    entries = table.drop_duplicates("entry").set_index("entry")[["strategy", "start"]]
    entries = entries.loc[sorted(entries.index, key=by_number)]
    cells = table.groupby([by_graph.ngroup(), "entry"]).agg(
        {"value": "median", "severity": "max", "faulty": "any"}
    )

    def spread(column: pd.Series, missing: object, dtype: type) -> pd.DataFrame:
        wide = column.astype(object).unstack(fill_value=missing)
        return wide.reindex(index=graphs.index, columns=entries.index).astype(dtype)

    frames = spread(cells.value, np.nan, float), spread(states(cells.severity), "", object)
    return Cases(
        measure, floor, graphs, entries, *frames, spread(cells.faulty, False, bool), unmeasured, answered
    )


def _series_labels(runs: pd.DataFrame) -> pd.Series:
    """Name each run's series. All permutations of a file are one series."""
    keys = list(runs[SERIES].itertuples(index=False, name=None))
    labels = {
        (generator, params, shuffle, sides): series_label(
            generator, params, shuffle and generator != FILE, sides
        )
        for generator, params, shuffle, sides in set(keys)
    }
    return pd.Series([labels[key] for key in keys], runs.index, dtype="str")


def _kinds(runs: pd.DataFrame) -> dict[str, str]:
    """Return the kind of each family in the runs. Older folders store no kinds, so the registered ones are used."""
    declared = {each.name: each.kind for each in FAMILIES} | runs.attrs.get(KINDS, {}) | {FILE: FILE}
    kinds = {name: declared.get(name, _OTHER_KIND) for name in runs.generator.unique()}
    return {name: _OTHER_KIND if kind == _UNDECLARED_KIND else kind for name, kind in kinds.items()}


def counted_units(graphs: pd.DataFrame) -> str:
    """Return "5 families and 1 file"."""
    is_file = graphs.generator == FILE
    n_families, n_files = graphs.unit[~is_file].nunique(), graphs.unit[is_file].nunique()
    parts = {counted(n_families, "family", "families"): n_families, counted(n_files, "file"): n_files}
    return " and ".join(text for text, count in parts.items() if count)


def entry_label(strategy: str, start: str) -> str:
    return strategy if start == "empty" else f"{strategy} + {start}"


def entry_labels(runs: pd.DataFrame) -> pd.Series:
    """Return each run's entry. If all runs have one start, the strategy's label is enough."""
    if runs.start.nunique() < 2:
        return runs.strategy
    return pd.Series(map(entry_label, runs.strategy, runs.start), runs.index, dtype="str")


def time_floor(runs: pd.DataFrame) -> float:
    """Return the shortest time that is worth ranking: four times the cost of a call, if the sweep measured that."""
    call = runs.attrs.get(CALL_SECONDS)
    return float(f"{_CALLS_IN_FLOOR * call:.2g}") if call else MIN_SECONDS


def format_floor(seconds: float) -> str:
    return f"{1000 * seconds:g} ms"
