"""Labels for series, runs and numbers, and the selection of runs by the labels that a user gives."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import pandas as pd

from ...generators.errors import InputError, unknown_name
from ...generators.wording import listed
from ...variants.labels import bare_name, make_label, split_label
from ..frames.columns import BOTH, COLUMNS, FILE, ROWS, SERIES
from ..frames.results import Results, runs_of
from ..text import printable

Names = str | Iterable[str] | None

_LABEL = "label"  # the key that `with_file_labels` adds to a file's `params`
_SUFFIXES = re.compile(r"(?<=.)(\.[A-Za-z]\w*)?\.(gz|bz2|xz|zst|zip)$|(?<=.)\.[A-Za-z]\w*$")
_SHUFFLES = {"none": "", BOTH: BOTH, ROWS: ROWS, COLUMNS: COLUMNS}


def params_of(params: str) -> dict[str, Any]:
    """Parse a cell of a column that holds JSON objects. An empty cell has no keys."""
    return json.loads(params or "{}")


def file_labels(runs: pd.DataFrame) -> dict[str, str]:
    """Map each file's path to its stem, with as much of its suffix and folders as no other graph's name shares."""
    paths = {params_of(text).get("file", FILE) for text in runs.params[runs.generator == FILE].unique()}
    names = {path: _names_of(path) for path in paths}
    uses = Counter([*runs.generator.unique(), *(name for own in names.values() for name in own)])
    return {path: next((name for name in own if uses[name] == 1), path) for path, own in names.items()}


def _names_of(path: str) -> list[str]:
    """Return the ways to name a file, the shortest first: "b", "b.mtx", "a/b" and "a/b.mtx" for a/b.mtx."""
    *folders, name = PurePath(path).parts
    return list(
        dict.fromkeys(
            str(PurePath(*folders[first:], last))
            for first in range(len(folders), -1, -1)
            for last in (_SUFFIXES.sub("", name), name)
        )
    )


def with_file_labels(runs: pd.DataFrame) -> pd.DataFrame:
    """Add each file's short label to its `params`, where `series_label` finds it. A label that is there stays."""
    is_file = runs.generator == FILE
    if not is_file.any():
        return runs
    labels = file_labels(runs)
    values = {text: params_of(text) for text in runs.params[is_file].unique()}
    texts = {text: json.dumps({_LABEL: labels[own.get("file", FILE)]} | own) for text, own in values.items()}
    return runs.assign(params=runs.params.mask(is_file, runs.params.map(texts)))


def labelled(results: Results) -> Results:
    """Return results whose runs have their features, and whose files have their short labels, ready to be shown."""
    return replace(results, runs=with_file_labels(runs_of(results)))


def series_label(generator: str, params: str, shuffle: bool, sides: str, start: str = "empty") -> str:
    """Return a label such as "random (degree=3, ratio=1), shuffled"."""
    values = params_of(params)
    name = generator
    if generator == FILE:
        path = values.pop("file", FILE)
        name = values.pop(_LABEL, path)
    settings = ", ".join(f"{key}={value}" for key, value in values.items())
    words = [f"{name} ({settings})" if settings else name]
    if shuffle:
        words.append(shuffle_label(sides))
    if start != "empty":
        words.append(f"{start} start")
    return printable(", ".join(words))


def short_series_labels(runs: pd.DataFrame) -> pd.Series:
    """Name each run's series for a sentence, with only the parameters that differ within its family."""
    series = list(runs[SERIES].drop_duplicates().itertuples(index=False, name=None))
    variants: dict[str, list[dict[str, Any]]] = {}
    for generator, params in {each[:2] for each in series}:
        variants.setdefault(generator, []).append(params_of(params))
    names = {}
    for generator, params, shuffle, sides in series:
        shown = {
            key: value
            for key, value in params_of(params).items()
            if generator == FILE or any(other.get(key) != value for other in variants[generator])
        }
        name = series_label(generator, json.dumps(shown), False, "")
        if shuffle:
            name = f"{name} with shuffled {sides}" if sides in (ROWS, COLUMNS) else f"shuffled {name}"
        names[generator, params, shuffle, sides] = name
    return pd.Series([names[key] for key in runs[SERIES].itertuples(index=False)], runs.index, dtype="str")


def shuffle_label(sides: str) -> str:
    return f"{sides} shuffled" if sides in (ROWS, COLUMNS) else "shuffled"


def run_label(run: Any) -> str:
    """Describe a row of the runs frame in enough detail to find it again."""
    if not pd.isna(run.vertices):
        size = f", V = {run.vertices:,.0f}"
    else:
        size = "" if pd.isna(run.target) else f", V ≈ {run.target:,}"
    graph = series_label(run.generator, run.params, run.shuffle, run.shuffle_sides, run.start)
    return f"{run.strategy} on {graph}{size}, seed {run.seed}"


def format_number(value: float) -> str:
    """Write a number to three significant figures, or as a whole number if it is 100 or more."""
    if 0.99 < value < 1:
        return f"{value:.{decimals_apart_from_one(value, 3)}f}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def decimals_apart_from_one(value: float, least: int) -> int:
    """Return the decimals, at least `least`, at which a number that is not 1 does not look like 1."""
    return next((decimals for decimals in range(least, 10) if round(value, decimals) != 1), least)


def format_ratio(ratio: float) -> str:
    """Write a ratio such as "1.25×", with fewer decimals as it grows."""
    if math.isinf(ratio):
        return "∞"
    if 0 < ratio < 0.01:
        return f"1/{1 / ratio:,.0f}×"
    decimals = decimals_apart_from_one(ratio, 2) if ratio < 2 else 1 if ratio < 100 else 0
    return f"{ratio:,.{decimals}f}×"


def format_interval(row: Any) -> str:
    """Write the `low` and `high` of a ratio as "0.92 to 1.61", or as nothing if the ratio does not vary."""
    low, high = (format_ratio(bound).removesuffix("×") for bound in (row.low, row.high))
    return f"{low} to {high}" if row.low < row.high else ""


def select(
    runs: pd.DataFrame,
    strategies: Names = None,
    families: Names = None,
    vertices: int | None = None,
    starts: Names = None,
    shuffles: Names = None,
) -> pd.DataFrame:
    """Return the runs of the given strategies, families, size, starts and shuffles. None keeps all.

    A bare name matches any parameters, and `random(degree=3)` matches the given ones. A file is matched by its
    stem, its name or any end of its path. `vertices` matches the size that was asked for or that of the graph.
    """
    keep = pd.Series(True, runs.index)
    if strategies is not None:
        labels = runs.strategy.unique()
        bare = runs.strategy.map({label: bare_name(label) for label in labels})
        keep &= _matches("strategy", strategies, bare, runs.strategy_params)
    if families is not None:
        keep &= _matches("family", families, runs.generator, runs.params)
    if starts is not None:
        keep &= runs.start.isin(_starts_named(starts, list(runs.start.unique())))
    if shuffles is not None:
        present = {name: sides for name, sides in _SHUFFLES.items() if (runs.shuffle_sides == sides).any()}
        wanted = [word.strip() for text in _as_list(shuffles) for word in str(text).split(",")]
        if unknown := [name for name in wanted if name not in present]:
            raise unknown_name("shuffle", unknown[0], present)
        keep &= runs.shuffle_sides.isin([present[name] for name in wanted])
    if vertices is not None:
        at_size = ((runs.target == vertices) | (runs.vertices == vertices)).fillna(False).astype(bool)
        if keep.any() and not (keep & at_size).any():
            sizes = sorted(runs.target.fillna(runs.vertices)[keep].dropna().unique())
            raise InputError(f"no chosen run has the size {vertices!r}; the sizes are {listed(sizes, 20)}")
        keep &= at_size
    if len(runs) and not keep.any():
        raise InputError("no run matches all of the chosen strategies, families, starts and shuffles")
    return runs[keep]


def _as_list(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _starts_named(wanted: Names, present: list[str]) -> list[str]:
    """Return the starts that the labels name. Without an exact match, a label matches any further parameters."""
    chosen = []
    parsed = {start: split_label(start, "start") for start in present}
    for label in _as_list(wanted):
        name, arguments = split_label(label, "start")
        similar = [
            start for start, (own, given) in parsed.items() if own == name and given | arguments == given
        ]
        if not similar:
            raise unknown_name("start", label, present)
        chosen += [start for start in similar if parsed[start][1] == arguments] or similar
    return chosen


def _matches(kind: str, wanted: Names, names: pd.Series, params: pd.Series) -> pd.Series:
    """Mark the runs whose name and parameters match any of the `wanted` labels. An unknown label is an error."""
    values = {text: params_of(text) for text in params.unique()}
    files = {text: values[text]["file"] for text in params[names == FILE].unique() if "file" in values[text]}
    keep = pd.Series(False, names.index)
    known_names = set(names.unique())
    for label in _as_list(wanted):
        if label not in known_names and (texts := _files_named(label, files)):
            keep |= (names == FILE) & params.isin(texts)
            continue
        name, arguments = split_label(label)
        if not (is_named := names == name).any():
            raise unknown_name(kind, name, {*known_names, *(_names_of(path)[0] for path in files.values())})
        matching_params = [text for text, own in values.items() if own | arguments == own]
        if not (found := is_named & params.isin(matching_params)).any():
            known = {make_label(name, values[text]) for text in params[is_named].unique()}
            raise unknown_name(kind, label, known)
        keep |= found
    return keep


def _files_named(label: str, paths: dict[str, str]) -> list[str]:
    """Return the keys of the paths that a label names. A whole path names only itself."""
    exact = [key for key, path in paths.items() if path == label]
    return exact or [key for key, path in paths.items() if str(PurePath(str(label))) in _names_of(path)]
