"""Decide where each run goes in a chart: its panel, its line and its position on the x axis."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...variants.labels import make_label, split_label, written
from ..analysis.labels import params_of, series_label, short_series_labels
from ..analysis.medians import SERIES_KEY
from ..analysis.quantities import (
    FAMILY,
    SIZES,
    START,
    STRATEGY,
    JsonField,
    Quantity,
    is_parameter,
)
from ..frames.columns import FILE
from ..text import by_number

Axis = Quantity | JsonField

_MOST_SERIES = 12  # the most series of one family, or of all files, that get a panel each
_FILES_PANEL = "files"  # a file has only one size, so all files share one panel when the x axis is a size


def place_runs(runs: pd.DataFrame, axis: Axis) -> tuple[pd.DataFrame, list[str]]:
    """Assign each run its `panel`, `line`, `point` and `x`. Also return the axis' categories, if it is not numeric.

    Runs with the same panel, line and point differ only in their seed. `label` names a point that stands alone, as
    a file does. If the axis is a strategy's or a start's parameter, the runs without that parameter have no x.
    """
    is_file = runs.generator == FILE
    if axis in SIZES:
        series = runs[SERIES_KEY].assign(
            generator=runs.generator.mask(is_file, _FILES_PANEL), params=runs.params.mask(is_file, "{}")
        )
        placed = pd.DataFrame({"panel": _titles(series), "line": runs.strategy, "x": axis.values(runs)})
        placed["point"] = runs.target.fillna(0).astype(int).mask(is_file, -1 - pd.factorize(runs.params)[0])
        placed["label"] = _graph_labels(runs).where(is_file, "")
        return placed[placed.x > 0], []
    if not is_parameter(axis):  # every file, and every size of a series, is a point of one scatter plot
        panel = runs.start.map(lambda start: "" if start == "empty" else f"{start} start")
        placed = pd.DataFrame({"panel": panel, "line": runs.strategy, "x": axis.values(runs)})
        placed = placed.assign(point=runs.target.fillna(0).astype(int), label=_graph_labels(runs))
        return placed[np.isfinite(placed.x)], []

    cells = axis.cells(runs)
    if axis.source == FAMILY:
        runs = runs[runs.params.isin(list(cells))]
    places, categories = _positions(cells)
    x = runs[axis.source].map(places).astype(float)
    series = series_without(runs, axis)
    if (
        axis.source == START and (n_files := runs.params[is_file].nunique()) > 1
    ):  # one panel sums up all files
        series = series.assign(
            generator=series.generator.mask(is_file, f"{n_files:,} files"),
            params=series.params.mask(is_file, "{}"),
        )
    panel = _titles(series)
    # A panel is titled by the size that was asked for, since the real V may vary with the parameter.
    sizes = {size: f"; V\u00a0≈\u00a0{size:,}" for size in runs.target.dropna().unique()}
    panel += runs.target.fillna(0).astype(int).map(sizes | {0: ""}).astype(str)
    placed = pd.DataFrame({"panel": panel, "line": lines_without(runs, axis), "x": x})
    return placed.assign(point=x.fillna(math.inf), label=""), categories


def _graph_labels(runs: pd.DataFrame) -> pd.Series:
    """Name each run's file, whatever its permutation, or its family's series."""
    is_family = runs.generator != FILE
    return short_series_labels(runs.assign(shuffle=runs.shuffle & is_family))


def series_without(runs: pd.DataFrame, parameter: JsonField) -> pd.DataFrame:
    """Return the columns that identify each run's series, without this parameter if it is a family's or a start's."""
    if parameter.source == START:
        return runs[SERIES_KEY].assign(start=labels_without(runs.start, parameter.key))
    if parameter.source != FAMILY:
        return runs[SERIES_KEY]
    rest = {text: json.dumps(_without(params_of(text), parameter.key)) for text in runs.params.unique()}
    return runs[SERIES_KEY].assign(params=runs.params.map(rest))


def lines_without(runs: pd.DataFrame, parameter: JsonField) -> pd.Series:
    """Return each run's strategy label, with this parameter removed if it is a strategy's."""
    return labels_without(runs.strategy, parameter.key) if parameter.source == STRATEGY else runs.strategy


def labels_without(labels: pd.Series, key: str) -> pd.Series:
    parsed = {label: split_label(label) for label in labels.unique()}
    return labels.map(
        {label: make_label(name, _without(given, key)) for label, (name, given) in parsed.items()}
    )


def few_series(runs: pd.DataFrame, series: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Keep the runs of a limited number of series, and return notes on those that are left out.

    A family with too many series keeps an evenly spaced sample. Files are unrelated, so a sample would not
    represent the others: if there are too many, all are left out.
    """
    number = series.groupby(SERIES_KEY).ngroup()
    kept, notes = [], []
    for generator, own in number.groupby(series.generator):
        numbers = np.unique(own)
        if len(numbers) <= _MOST_SERIES:
            kept += list(numbers)
        elif generator == FILE:
            notes.append(f"The files are left out, since they would take {len(numbers):,} panels.")
        else:
            kept += list(numbers[np.linspace(0, len(numbers) - 1, _MOST_SERIES).round().astype(int)])
            notes.append(f"{_MOST_SERIES} of the {len(numbers):,} series of {generator} are shown.")
    return runs[number.isin(kept)], notes


def _without(values: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name != key}


def _titles(series: pd.DataFrame) -> pd.Series:
    grouped = series.groupby(SERIES_KEY)
    return (
        grouped.ngroup().map(dict(enumerate(series_label(*key) for key in grouped.size().index))).astype(str)
    )


def _positions(cells: Mapping[str, Any]) -> tuple[Mapping[str, float], list[str]]:
    """Return the x of each parameter value. Values that are not all numbers become categories at 0, 1, ..."""
    if all(type(value) in (int, float) and math.isfinite(value) for value in cells.values()):
        return cells, []
    categories = sorted({written(value) for value in cells.values()}, key=by_number)
    return {text: categories.index(written(value)) for text, value in cells.items()}, categories
