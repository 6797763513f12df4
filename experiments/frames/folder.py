"""The files of a results folder, and how rows are written to them and read back."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...generators import InputError
from ...generators.files.atomic import replace_file
from .columns import FORMAT_VERSION, PHASE_COLUMNS, PHASE_KEYS, RUN_COLUMNS, TRACE, Row
from .migrations import ADDED, migrated
from .table import format_column, join_columns, read_table

RUNS, PHASES, SPEC, PROVENANCE = "runs.csv", "phases.csv", "spec.toml", "provenance.json"
JOURNAL = "journal.jsonl"  # rows that are not yet in the frames
SHELF = "shelved.jsonl"  # rows that the present spec does not ask for
SHELVED = "shelved"  # the key of a journal record which says that a row has moved to SHELF
SUPERSEDED = "superseded.jsonl"  # rows that a later run has replaced, the oldest first
PLOTS, REPORT, LOCK = "plots", "report.html", ".lock"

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
    traces: dict[str, list[list[int]]] = {run: [] for run in runs["run"]}
    phases = read_table(
        folder / PHASES, {key: PHASE_COLUMNS[key] for key in ("run", *TRACE)}, filled=TRACE[-1:]
    )
    for run, length, augmentations, scans in zip(*(phases[key] for key in ("run", *TRACE)), strict=True):
        if run in traces:
            traces[run].append([length or 0, augmentations or 0, scans or 0])
    runs["trace"] = [traces[run] for run in runs["run"]]
    records = (migrated(dict(zip(runs, cells, strict=True))) for cells in zip(*runs.values(), strict=True))
    rows = dict(zip(runs["run"], records, strict=True))
    rows |= {row["run"]: row for row in journal}
    return {run: row for run, row in rows.items() if SHELVED not in row}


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
