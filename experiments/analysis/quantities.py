"""The quantities that a plot or table can show: the measures, the sizes, and a sweep's parameters and metrics."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeGuard

import numpy as np
import pandas as pd

from ...generators.errors import InputError, unknown_name
from ..frames.columns import FEATURE_COLUMNS, FILE, RUN_COLUMNS
from ..frames.results import PREFIXES, START_PARAMS, field_names
from .labels import params_of

FAMILY, STRATEGY, METRIC, START = (
    "params",
    "strategy_params",
    "metrics",
    START_PARAMS,
)  # the columns that hold JSON


@dataclass(frozen=True)
class Quantity:
    """A measure or a size, which is computed from the fixed columns of the runs frame."""

    name: str  # as a user types it
    label: str  # as an axis shows it
    values: Callable[[pd.DataFrame], pd.Series]
    count: "Quantity | None" = None  # the count that this quantity divides by a size of the graph
    larger_is_better: bool = False
    is_share: bool = False  # its values lie between 0 and 1


@dataclass(frozen=True)
class JsonField:
    """A parameter or a metric: the value under `key` in the JSON objects of the column `source`."""

    name: str
    source: str
    key: str
    larger_is_better: bool = False
    count = None
    is_share = False

    @property
    def label(self) -> str:
        return self.key

    def cells(self, runs: pd.DataFrame) -> dict[str, Any]:
        """Map each distinct JSON text of the column to this field's value, leaving out the texts that lack it."""
        parsed = ((text, params_of(text)) for text in runs[self.source].unique())
        return {text: values[self.key] for text, values in parsed if self.key in values}

    def values(self, runs: pd.DataFrame) -> pd.Series:
        return runs[self.source].map(self.cells(runs)).astype(float)


def _column(name: str) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda runs: runs[name].astype(float)


def _sqrt_v(runs: pd.DataFrame) -> pd.Series:
    return np.sqrt(runs.vertices.astype(float))


def _per(name: str, divisor: Callable[[pd.DataFrame], pd.Series]) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda runs: runs[name].astype(float) / divisor(runs).replace(0, np.nan)


def _matched_share(runs: pd.DataFrame) -> pd.Series:
    """A graph with an empty side counts as fully matched."""
    size, smaller = (
        runs["size"].astype(float),
        np.minimum(runs.n_left.astype(float), runs.n_right.astype(float)),
    )
    return (size / smaller).mask((smaller == 0) & size.notna(), 1)


def _full(runs: pd.DataFrame) -> pd.Series:
    return np.floor(_matched_share(runs))


def _start_quality(runs: pd.DataFrame) -> pd.Series:
    """Only a certified run gives the size of a maximum matching."""
    start, maximum = runs.start_size.astype(float), runs["size"].astype(float).where(runs.status == "ok")
    return (start / maximum).mask((maximum == 0) & start.notna(), 1)


PHASES = Quantity("phases", "phases", _column("phases"))
PHASES_PER_SQRT_V = Quantity("phases_per_sqrt_v", "phases / √V", _per("phases", _sqrt_v), PHASES)
SECONDS = Quantity("seconds", "time (seconds)", _column("seconds"))
EDGE_SCANS = Quantity("edge_scans", "edge scans", _column("edge_scans"))
SCANS = Quantity("scans_per_edge", "edge scans per edge", _per("edge_scans", _column("edges")), EDGE_SCANS)
SIZE = Quantity("size", "pairs", _column("size"), larger_is_better=True)
MATCHED_SHARE = Quantity(
    "matched_share",
    "share of smaller side matched",
    _matched_share,
    SIZE,
    larger_is_better=True,
    is_share=True,
)
FULL = Quantity("full", "share of seeds fully matched", _full, larger_is_better=True, is_share=True)
START_SIZE = Quantity("start_size", "pairs of the start", _column("start_size"), larger_is_better=True)
START_QUALITY = Quantity(
    "start_quality",
    "start size / maximum size",
    _start_quality,
    START_SIZE,
    larger_is_better=True,
    is_share=True,
)
START_SCANS = Quantity("start_scans", "edge scans of the start", _column("start_scans"))
START_SECONDS = Quantity("start_seconds", "time of the start (seconds)", _column("start_seconds"))
MEMORY = Quantity("memory", "peak memory (bytes)", _column("peak_bytes"))
SQRT_V = Quantity("sqrt_v", "√V", _sqrt_v)
VERTICES = Quantity("vertices", "vertices V", _column("vertices"))
EDGES = Quantity("edges", "edges E", _column("edges"))

OF_THE_START = (START_QUALITY, START_SIZE, START_SCANS, START_SECONDS)  # no strategy affects these
TIMES = (SECONDS, START_SECONDS)
STATS = ("median", "mean")  # the ways to combine seeds

Measure = Quantity | JsonField

_MEASURES = (
    PHASES,
    PHASES_PER_SQRT_V,
    SECONDS,
    SCANS,
    EDGE_SCANS,
    MEMORY,
    SIZE,
    MATCHED_SHARE,
    FULL,
    *OF_THE_START,
)
SIZES = (SQRT_V, VERTICES, EDGES)
_FEATURES = tuple(
    Quantity(name, name.replace("_", " "), _column(name), is_share=name.endswith("_share"))
    for name in FEATURE_COLUMNS
)
_ALIASES = {
    "phases/√v": PHASES_PER_SQRT_V,
    "phases/sqrt_v": PHASES_PER_SQRT_V,
    "scans": SCANS,
    "edge_scans_per_edge": SCANS,
    "peak_bytes": MEMORY,
    "√v": SQRT_V,
    "v": VERTICES,
    "e": EDGES,
}


def default_stat(measure: Measure) -> str:
    """The values of `full` are 0 or 1, so only their mean is a share."""
    return "mean" if measure is FULL else "median"


def json_fields(runs: pd.DataFrame) -> list[JsonField]:
    """Return the parameters and the metrics. As in `Results.wide`, a name that is taken gets a prefix."""
    cells = {
        source: runs[source][runs.generator != FILE] if source == FAMILY else runs[source]
        for source in PREFIXES
        if source in runs
    }
    found = [
        (source, key)
        for source, column in cells.items()
        for key in sorted({key for text in column.unique() for key in params_of(text)})
    ]
    taken = {*RUN_COLUMNS, *(each.name for each in (*_MEASURES, *SIZES, *_features_in(runs)))}
    return [JsonField(name, source, key) for (source, key), name in field_names(found, taken).items()]


def _features_in(runs: pd.DataFrame) -> tuple[Quantity, ...]:
    """In a frame from `wide()`, a parameter may have the name of one feature, but never of all."""
    return _FEATURES if all(each.name in runs for each in _FEATURES) else ()


def is_parameter(quantity: Measure) -> TypeGuard[JsonField]:
    return isinstance(quantity, JsonField) and quantity.source != METRIC


def measure_named(runs: pd.DataFrame, name: str) -> Quantity | JsonField:
    """Find a measure or a metric. A metric is taken to be a cost, unless it is named as "NAME:higher"."""
    metrics = [key for key in json_fields(runs) if key.source == METRIC]
    bare, _, direction = str(name).rpartition(":")
    if direction not in ("higher", "lower") or not bare:
        return _named("measure", name, (*_MEASURES, *_features_in(runs)), metrics)
    measure, larger_is_better = _named("measure", bare, _MEASURES, metrics), direction == "higher"
    if isinstance(measure, JsonField):
        return replace(measure, larger_is_better=larger_is_better)
    if measure.larger_is_better != larger_is_better:
        raise InputError(f"a {direction} {measure.name} is worse; only a metric's direction can be chosen")
    return measure


def quantity_named(
    runs: pd.DataFrame, name: str, kind: str, others: Iterable[str] = ()
) -> Quantity | JsonField:
    """Find any size, measure, feature, parameter or metric. `others` are further names that an error may suggest."""
    own = json_fields(runs)
    if any(name == each.key and each.source in (FAMILY, STRATEGY) for each in own):  # it wins over a metric
        return _named(kind, name, SIZES, [each for each in own if each.source in (FAMILY, STRATEGY)])
    return _named(kind, name, (*SIZES, *_MEASURES, *_features_in(runs)), own, others)


def _named(
    kind: str, name: str, fixed: tuple[Quantity, ...], own: list[JsonField], others: Iterable[str] = ()
) -> Quantity | JsonField:
    """Find a quantity by its exact name, then by its key with or without a prefix, then by an alias."""
    known: Mapping[str, Quantity | JsonField] = {each.name: each for each in fixed} | {
        key.name: key for key in own
    }
    if name in known:
        return known[name]
    meant = [key for key in own if name in (key.key, PREFIXES[key.source] + key.key)]
    if len(meant) > 1:
        raise InputError(f"the {kind} {name!r} could be {' or '.join(key.name for key in meant)}; name one")
    if meant:
        return meant[0]
    plain = str(name).lower().replace("-", "_").replace(" ", "")
    for each in fixed:
        if plain == each.name or _ALIASES.get(plain) is each:
            return each
    if name in FEATURE_COLUMNS:
        raise InputError(f"these results do not have {name}; repeat the sweep with --features, which adds it")
    raise unknown_name(kind, name, [*others, *known])
