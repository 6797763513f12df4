"""The files of a results folder, and how rows are written to them and read back."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...generators import InputError
from ...generators.files.atomic import replace_file
from ...variants.labels import bare_name
from .columns import (
    CONVERGENCE_COLUMNS,
    FEATURE_COLUMNS,
    FORMAT_VERSION,
    GRAPH_COLUMNS,
    PHASE_COLUMNS,
    PHASE_KEYS,
    RUN_COLUMNS,
    TRACE,
    Row,
)
from .migrations import ADDED, migrated
from .table import added_columns, format_column, has_columns, join_columns, read_table

RUNS, PHASES, SPEC, PROVENANCE = "runs.csv", "phases.csv", "spec.toml", "provenance.json"
CONVERGENCE, GRAPHS = "convergence.csv", "graphs.csv"
OPTIONAL_FRAMES = {CONVERGENCE: CONVERGENCE_COLUMNS, GRAPHS: GRAPH_COLUMNS}  # only if a sweep asks for them
JOURNAL = "journal.jsonl"  # rows that are not yet in the frames
SHELF = "shelved.jsonl"  # rows that the present spec does not ask for
SHELVED = "shelved"  # the key of a journal record which says that a row has moved to SHELF
SUPERSEDED = "superseded.jsonl"  # rows that a later run has replaced, the oldest first
PLOTS, REPORT, LOCK = "plots", "report.html", ".lock"
DRAWN = ".drawn.json"  # the record of the plots and the report
TRACED = "traced"  # the key of provenance.json that lists the strategies whose phases are in phases.csv
MERGED = "merged_folders"  # a key of provenance.json while the folder holds only what `merge` wrote

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def read_provenance(folder: Path) -> dict[str, Any]:
    path = folder / PROVENANCE
    if not path.is_file():
        raise InputError(f"{folder} is not a results folder: it has no {PROVENANCE}")
    try:
        provenance = json.loads(path.read_bytes())
        newer = provenance["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error!r}") from error
    if newer:
        raise InputError(
            f"{folder} has format version {provenance['format_version']}, and this matchbench reads up to "
            f"{FORMAT_VERSION}; upgrade matchbench"
        )
    return provenance


def write_text(path: Path, text: str) -> None:
    with replace_file(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def read_rows(folder: Path) -> dict[str, Row]:
    """Return the rows of the frames by run, overlaid with those of the journal."""
    # The journal is read first, since a running sweep may compact and delete it.
    journal = list(read_lines(folder / JOURNAL))
    runs = read_table(folder / RUNS, RUN_COLUMNS, filled=("run", "clock"), optional=ADDED)
    traces = _read_traces(folder / PHASES)
    runs["trace"] = [traces.get(run, []) for run in runs["run"]]
    if is_frame(folder / CONVERGENCE):
        points = _read_convergence(folder / CONVERGENCE)
        runs["convergence"] = [points.get(run) for run in runs["run"]]
    if is_frame(folder / GRAPHS):
        features = _read_features(folder / GRAPHS)
        runs["features"] = [features.get(graph) for graph in runs["graph_hash"]]
    records = (migrated(dict(zip(runs, cells, strict=True))) for cells in zip(*runs.values(), strict=True))
    rows = dict(zip(runs["run"], records, strict=True))
    rows |= {row["run"]: row for row in journal}
    return {run: row for run, row in rows.items() if SHELVED not in row}


def _read_traces(path: Path) -> dict[str, list[list[int]]]:
    """Return each run's phases in the order of their numbers, however the file has been sorted."""
    names = ("run", "phase", *TRACE)
    columns = read_table(path, {name: PHASE_COLUMNS[name] for name in names}, filled=("phase", TRACE[-1]))
    numbered: dict[str, dict[int, list[int]]] = defaultdict(dict)
    for run, phase, length, augmentations, scans in zip(*(columns[name] for name in names), strict=True):
        numbered[run][phase] = [length or 0, augmentations or 0, scans or 0]
    return {run: [phases[number] for number in sorted(phases)] for run, phases in numbered.items()}


def _read_convergence(path: Path) -> dict[str, list[list[Any]]]:
    columns = read_table(path, CONVERGENCE_COLUMNS, filled=("run", "phase"))
    points: dict[str, list[list[Any]]] = defaultdict(list)
    for run, *point in zip(*columns.values(), strict=True):
        points[run].append(point)
    return {run: sorted(own, key=lambda point: [each or 0 for each in point]) for run, own in points.items()}


def _read_features(path: Path) -> dict[str, dict[str, Any]]:
    columns = read_table(path, GRAPH_COLUMNS, filled=GRAPH_COLUMNS)
    graphs = columns.pop("graph_hash")
    return {graph: {name: cells[at] for name, cells in columns.items()} for at, graph in enumerate(graphs)}


def is_frame(path: Path) -> bool:
    """Whether there is an optional frame at this path. A file of the user's with its name has other columns."""
    return path.is_file() and has_columns(path, OPTIONAL_FRAMES[path.name])


def optional_records(rows: list[Row]) -> dict[str, list[Sequence[Any]]]:
    """Return the records of convergence.csv and graphs.csv."""
    features = {row["graph_hash"]: row["features"] for row in rows if row.get("features")}
    return {
        CONVERGENCE: [(row["run"], *point) for row in rows for point in row.get("convergence") or ()],
        GRAPHS: [(graph, *(own[name] for name in FEATURE_COLUMNS)) for graph, own in features.items()],
    }


def lost_phases(folder: Path, rows: Mapping[str, Row], provenance: Mapping[str, Any]) -> list[str]:
    """Return the runs that have lost rows of phases.csv, as when that file was filtered or deleted."""
    labels = {row["strategy"] for row in rows.values()}
    if TRACED in provenance:
        traced = {label for label in labels if bare_name(label) in provenance[TRACED]}
    elif (folder / RUNS).exists() and not (folder / PHASES).exists():
        traced = labels
    else:  # the folder is from a release that did not list them
        traced = {row["strategy"] for row in rows.values() if row.get("trace")}
    return [run for run, row in rows.items() if row["strategy"] in traced and not has_whole_trace(row)]


def has_whole_trace(row: Row) -> bool:
    """Whether a row's trace has an entry for each of its phases."""
    return len(row.get("trace", ())) == (row.get("phases") or 0)


def refuse_added_columns(folder: Path) -> None:
    """Raise InputError if the user has added a column to a frame, since rewriting the frame would lose it."""
    optional = {name: columns for name, columns in OPTIONAL_FRAMES.items() if is_frame(folder / name)}
    for name, known in ({RUNS: RUN_COLUMNS, PHASES: PHASE_COLUMNS} | optional).items():
        if added := added_columns(folder / name, known):
            raise InputError(
                f"{folder / name} has the column {added[0]!r}, which is not matchbench's and which a sweep would "
                "lose. Move it to a file of your own, with the column `run` to join on"
            )


def read_superseded(folder: Path) -> list[Row]:
    """Return the replaced rows, each with a unique `run`. A row that a killed sweep stored twice is returned once."""
    distinct = {encode_line(row): row for row in read_lines(folder / SUPERSEDED)}
    rows, ages = [], Counter[str]()
    for row in distinct.values():
        ages[row["run"]] += 1
        rows.append(row | {"run": f"{row['run']}~{ages[row['run']]}"})
    return rows


def write_frames(folder: Path, rows: list[Row]) -> None:
    cells = {name: format_column([row.get(name) for row in rows]) for name in RUN_COLUMNS}
    phases = [
        f"{keys},{phase},{length or ''},{augmentations},{scans}"
        for keys, row in zip(join_columns(cells[key] for key in PHASE_KEYS), rows, strict=True)
        for phase, (length, augmentations, scans) in enumerate(row.get("trace", ()), start=1)
    ]
    for name, records in optional_records(rows).items():
        if records:
            lines = join_columns(map(format_column, zip(*records, strict=True)))
            write_text(folder / name, "\n".join([",".join(OPTIONAL_FRAMES[name]), *lines, ""]))
        elif is_frame(folder / name):
            (folder / name).unlink()
    write_text(folder / PHASES, "\n".join([",".join(PHASE_COLUMNS), *phases, ""]))
    write_text(folder / RUNS, "\n".join([",".join(RUN_COLUMNS), *join_columns(cells.values()), ""]))


def encode_line(row: Row) -> str:
    return _encode(row) + "\n"


def read_lines(path: Path) -> Iterator[Row]:
    """Yield the complete records of a journal. An incomplete one is ignored, so its run will be done again."""
    try:
        lines = path.read_bytes().splitlines()
    except FileNotFoundError:
        return
    for line in lines:
        try:
            row = json.loads(line)
        except ValueError:
            continue
        if isinstance(row, dict) and {"run", "status", "code"} <= row.keys():
            yield migrated(row)
