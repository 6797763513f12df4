"""Decide where each run goes in a chart: its panel, its line and its position on the x axis."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...variants.labels import make_label, split_label, written
from ..analysis.labels import params_of, series_label
from ..analysis.medians import SERIES_KEY
from ..analysis.quantities import (
    FAMILY,
    STRATEGY,
    JsonField,
    Quantity,
)
from ..frames.columns import FILE
from ..text import by_number

Axis = Quantity | JsonField

_MOST_SERIES = 12  # the most series of one family, or of all files, that get a panel each
_FILES_PANEL = "files"  # a file has only one size, so all files share one panel when the x axis is a size


def place_runs(runs: pd.DataFrame, axis: Axis) -> tuple[pd.DataFrame, list[str]]:
    """Assign each run its `panel`, `line`, `point` and `x`. Also return the axis' categories, if it is not numeric.

    Runs with the same panel, line and point differ only in their seed. If the axis is a strategy parameter, the
    runs of a strategy without that parameter have no x.
    """
    if isinstance(axis, Quantity):
        is_file = runs.generator == FILE
        series = runs[SERIES_KEY].assign(
            generator=runs.generator.mask(is_file, _FILES_PANEL), params=runs.params.mask(is_file, "{}")
        )
        placed = pd.DataFrame({"panel": _titles(series), "line": runs.strategy, "x": axis.values(runs)})
        placed["point"] = runs.target.fillna(0).astype(int).mask(is_file, -1 - pd.factorize(runs.params)[0])
        placed["file"] = runs.params.where(is_file, "")
        return placed[placed.x > 0], []

    cells = axis.cells(runs)
    if axis.source == FAMILY:
        runs = runs[runs.params.isin(list(cells))]
    places, categories = _positions(cells)
    x = runs[axis.source].map(places).astype(float)
    panel = _titles(series_without(runs, axis))
    # A panel is titled by the size that was asked for, since the real V may vary with the parameter.
    sizes = {size: f"; V\u00a0≈\u00a0{size:,}" for size in runs.target.dropna().unique()}
    panel += runs.target.fillna(0).astype(int).map(sizes | {0: ""}).astype(str)
    placed = pd.DataFrame({"panel": panel, "line": lines_without(runs, axis), "x": x})
    return placed.assign(point=x.fillna(math.inf), file=""), categories


def series_without(runs: pd.DataFrame, parameter: JsonField) -> pd.DataFrame:
    """Return the columns that identify each run's series, without this parameter if it is a graph family's."""
    if parameter.source != FAMILY:
        return runs[SERIES_KEY]
    rest = {text: json.dumps(_without(params_of(text), parameter.key)) for text in runs.params.unique()}
    return runs[SERIES_KEY].assign(params=runs.params.map(rest))


def lines_without(runs: pd.DataFrame, parameter: JsonField) -> pd.Series:
    """Return each run's strategy label, with this parameter removed if it is a strategy's."""
    if parameter.source != STRATEGY:
        return runs.strategy
    labels = {label: split_label(label) for label in runs.strategy.unique()}
    return runs.strategy.map(
        {label: make_label(name, _without(given, parameter.key)) for label, (name, given) in labels.items()}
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
