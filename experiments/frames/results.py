"""Read a results folder into pandas frames."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.wording import counted, listed
from ..text import by_number, printable
from . import folder as files
from .columns import (
    BOTH,
    CALL_SECONDS,
    COLUMNS,
    CONVERGENCE_COLUMNS,
    DEFAULTS,
    GRAPH,
    GRAPH_COLUMNS,
    KINDS,
    PHASE_KEYS,
    ROWS,
    RUN_COLUMNS,
    TRACE,
    Row,
    run_id,
)

START_PARAMS = "start_params"
# The columns that hold JSON objects. A key whose name is already taken gets the prefix of its column.
PREFIXES = {"params": "family_", "strategy_params": "strategy_", "metrics": "metric_", START_PARAMS: "start_"}


@dataclass(frozen=True, eq=False)
class Results:
    """`runs` has a row for each strategy on each graph, and `phases` one for each phase; `run` links them.

    `convergence` and `graphs` are empty, unless the sweep was asked for `convergence` or `features`.
    """

    folder: Path
    runs: pd.DataFrame
    phases: pd.DataFrame
    provenance: Mapping[str, Any]
    convergence: pd.DataFrame = field(default_factory=lambda: _frame([], CONVERGENCE_COLUMNS))
    graphs: pd.DataFrame = field(default_factory=lambda: _frame([], GRAPH_COLUMNS))

    def __post_init__(self) -> None:
        object.__setattr__(self, "runs", _with_sides(self.runs))

    @property
    def failures(self) -> pd.DataFrame:
        """The runs that crashed, gave a wrong answer or broke a law. An inexact strategy may fall short."""
        runs = self.runs
        wrong = runs.status.isin(["invalid", "error"]) | ((runs.status == "suboptimal") & runs.exact)
        return runs[wrong | (runs.laws_broken != "")]

    def wide(self) -> pd.DataFrame:
        """Return `runs` with a column for each feature of the graph, each parameter and each metric.

        A name that is taken twice gets the prefix `family_`, `strategy_`, `metric_` or `start_`.
        """
        runs = runs_of(self)
        expanded = {source: _expand_json(runs[source]) for source in PREFIXES if source in runs}
        keys = [(source, key) for source, frame in expanded.items() for key in frame.columns]
        added = {
            name: expanded[source][key] for (source, key), name in field_names(keys, runs.columns).items()
        }
        return pd.concat([runs, pd.DataFrame(added, index=runs.index)], axis=1)

    def __repr__(self) -> str:
        runs = self.runs
        lines = [f"Results({str(self.folder)!r}, {len(runs):,} runs, {len(self.phases):,} phases)"]
        if len(runs):
            lines += [
                f"strategies: {listed(sorted(runs.strategy.unique(), key=by_number), 8)}",
                f"graphs:     {listed(runs.generator.unique(), 8)}"
                + (
                    f"; V = {runs.vertices.min():,} to {runs.vertices.max():,}"
                    if runs.vertices.count()
                    else ""
                ),
                f"runs:       {', '.join(f'{n:,} {status}' for status, n in runs.status.value_counts().items())}"
                f"; {counted(len(self.failures), 'failure')}",
            ]
        return "\n  ".join(map(printable, lines))


def field_names(keys: Sequence[tuple[str, str]], taken: Iterable[str]) -> dict[tuple[str, str], str]:
    """Name each key of each JSON column, with the column's prefix if the plain key would be ambiguous.

    A start's parameter never costs another key its plain name, since earlier releases had no such parameters.
    """
    uses = Counter([*taken, *(key for source, key in keys if source != START_PARAMS)])
    names: dict[tuple[str, str], str] = {}
    for source, key in keys:
        name = key if uses[key] == (source != START_PARAMS) else PREFIXES[source] + key
        while (name != key and name in uses) or name in names.values():
            name = PREFIXES[source] + name
        names[source, key] = name
    return names


def runs_of(source: Results | pd.DataFrame) -> pd.DataFrame:
    """Return the runs frame with any features, so that an analysis can accept either `Results` or a frame."""
    if not isinstance(source, Results | pd.DataFrame):
        raise InputError(
            f"expected Results or their `runs`, not {type(source).__name__}; load(folder) reads them"
        )
    if not isinstance(source, Results):
        return _with_sides(source)
    if source.graphs.empty:
        return source.runs
    features = source.graphs.set_index("graph_hash")
    return source.runs.assign(**{name: source.runs.graph_hash.map(features[name]) for name in features})


def sides_last(frame: pd.DataFrame) -> pd.DataFrame:
    """Move `shuffle_sides` to the end of an analysis' result, so that the older columns keep their positions."""
    return frame[[*frame.columns.drop("shuffle_sides"), "shuffle_sides"]]


def _with_sides(runs: pd.DataFrame) -> pd.DataFrame:
    """Fill in `shuffle_sides` where a user's frame lacks it, since rows are grouped into series by that column."""
    if "shuffle" not in runs:
        return runs
    given = runs.get("shuffle_sides", pd.Series(np.nan, runs.index))
    sides = given.astype(object).where(given.notna(), "")
    unknown = runs.shuffle.astype(bool) & (sides == "")
    if "shuffle_sides" in runs and given.notna().all() and not unknown.any():
        return runs
    sides[unknown] = [_sides_of(run) for run in runs[unknown].itertuples()]
    runs = runs.assign(shuffle_sides=sides.astype("str"))
    if "run" not in runs and "graph_hash" in runs:
        built = runs[unknown & (runs.graph_hash.fillna("") != "")]
        if (
            built.groupby([key for key in GRAPH if key in runs], dropna=False).graph_hash.nunique() > 1
        ).any():
            raise InputError(
                "the frame has different shuffles of a graph under one seed; keep the column `shuffle_sides`"
            )
    return runs


def _sides_of(run: Any) -> str:
    """Recover a shuffled run's sides from its `run` hash. Without a hash, both sides are assumed."""
    if hasattr(run, "run"):
        target = 0 if pd.isna(run.target) else int(run.target)
        for sides in (ROWS, COLUMNS):
            expected = run_id(
                run.strategy, run.start, run.generator, run.params, sides, target, int(run.seed)
            )
            if str(run.run).startswith(expected):  # a superseded row's hash has a suffix
                return sides
    return BOTH


def load(folder: str | os.PathLike[str], *, superseded: bool = False) -> Results:
    """Read a results folder, whether its sweep is finished, interrupted or still running.

    With `superseded`, the frames also hold the rows that later runs replaced, and `runs` has a boolean column
    `superseded`. The `run` of such a row ends in "~1" for the oldest, "~2" for the next, and so on.
    """
    path = Path(folder)
    rows, provenance = stored_rows(path)
    older = files.read_superseded(path) if superseded else []
    results = results_of(path, rows + older, provenance)
    if superseded:
        results.runs["superseded"] = results.runs.index >= len(rows)
    return results


def stored_rows(path: Path) -> tuple[list[Row], dict[str, Any]]:
    """Return a folder's current rows and its provenance, or raise InputError if it is not whole."""
    if not path.is_dir():
        raise InputError(f"there is no results folder {path}")
    provenance = files.read_provenance(path)
    stored = files.read_rows(path)
    if lost := files.lost_phases(path, stored, provenance):
        raise InputError(
            f"{path / files.PHASES} is missing or lacks phases of {counted(len(lost), 'run')}; restore it, or "
            "repeat the sweep to redo those runs"
        )
    return list(stored.values()), provenance


def results_of(folder: Path, rows: list[Row], provenance: Mapping[str, Any]) -> Results:
    """Build the frames from stored rows."""
    runs = pd.DataFrame(
        {name: _column([row.get(name) for row in rows], kind) for name, kind in RUN_COLUMNS.items()}
    )
    traces = [row.get("trace", ()) for row in rows]
    counts = np.fromiter(map(len, traces), int, len(traces))
    owner = np.repeat(np.arange(len(rows)), counts)  # for each phase, the index of its run
    entries = np.fromiter(chain.from_iterable(chain.from_iterable(traces)), np.int64).reshape(-1, len(TRACE))
    phases = runs[PHASE_KEYS].take(owner).reset_index(drop=True)
    phases["phase"] = pd.array(np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + 1, "Int64")
    for name, values in zip(TRACE, entries.T, strict=True):
        # A path length of 0 means that the phase followed no path, and is shown as missing.
        phases[name] = pd.arrays.IntegerArray(values.copy(), (values == 0) & (name == "path_length"))
    # In `attrs`, these follow the frame through a user's filters.
    runs.attrs = {key: provenance[key] for key in (CALL_SECONDS, DEFAULTS, KINDS) if provenance.get(key)}
    # Older formats did not record it, so this column can be missing where the other flags cannot.
    runs["disturbed"] = pd.array([row.get("disturbed") for row in rows], "boolean")
    optional = (
        _frame(own, files.OPTIONAL_FRAMES[name]) for name, own in files.optional_records(rows).items()
    )
    return Results(folder, runs, phases, provenance, *optional)


def _frame(records: Sequence[Sequence[Any]], kinds: Mapping[str, type]) -> pd.DataFrame:
    columns = enumerate(kinds.items())
    return pd.DataFrame({name: _column([each[at] for each in records], kind) for at, (name, kind) in columns})


def _column(values: list[Any], kind: type) -> Any:
    if kind is str:
        return pd.Series(
            ["" if each is None else each for each in values] if None in values else values, dtype="str"
        )
    if kind is int:
        missing = np.equal(numbers := np.array(values, object), np.array(None))
        return pd.arrays.IntegerArray(np.where(missing, 0, numbers).astype(np.int64), missing)
    return np.array(values, kind)


def _expand_json(cells: pd.Series) -> pd.DataFrame:
    """Return a column for each key of a column of JSON objects."""
    places, distinct = pd.factorize(cells)
    return pd.DataFrame([json.loads(cell or "{}") for cell in distinct]).take(places).set_axis(cells.index)
