"""`merge`: join results folders, so that each graph has one name and each run one row."""

import json
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...generators import InputError
from ...generators.parameters import canonical
from ...generators.wording import counted, listed
from ...variants.labels import bare_name
from ..analysis.labels import series_label
from ..frames import folder as files
from ..frames.columns import CALL_SECONDS, DEFAULTS, FILE, FORMAT_VERSION, KINDS, Row, run_id
from ..frames.results import Results, load, stored_rows
from ..frames.store import claim_optional_frames, open_store
from ..report import plot
from ..report.manifest import claim_drawings, start_record

PathLike = str | os.PathLike[str]
Note = Callable[[str], None]

_COUNTS = ("status", "size", "phases", "edge_scans", "start_size", "start_scans")
_MOST_LISTED = 5


def merge(folders: Iterable[PathLike], out: PathLike, *, on_note: Note | None = None) -> Results:
    """Join the current rows of results folders into `out`, and draw its plots and report.

    One graph under two paths is one graph, and keeps its first name. A run that several folders hold keeps its best
    row. Raises InputError if two rows of one run disagree in their code, their graph or their counts.
    """
    note = on_note or logging.getLogger("matchbench").info
    paths = [Path(each) for each in ([folders] if isinstance(folders, str | os.PathLike) else folders)]
    if not paths:
        raise InputError("name at least one results folder to merge")
    sources = {path: stored_rows(path) for path in paths}
    rows = _joined({path: own for path, (own, _) in sources.items()}, note)
    provenance = _joined_provenance([each for _, each in sources.values()], rows)

    out = Path(out)
    _refuse_to_lose_rows(out, rows)
    claim_optional_frames(out, (name for name, records in files.optional_records(rows).items() if records))
    formats = claim_drawings(out)
    with open_store(out, None, note) as store:
        start_record(out)
        store.provenance = {"format_version": FORMAT_VERSION} | provenance
        store.save_provenance()
        store.rows, store.frame_rows = {row["run"]: row for row in rows}, None
        store.compact({row["run"]: row["code"] for row in rows})
        results = load(out)
        for format in formats:
            plot(results, format)
    return results


def _refuse_to_lose_rows(out: Path, rows: list[Row]) -> None:
    """A merge may replace only an earlier merge, and only with rows for all of its runs."""
    if not (out / files.PROVENANCE).exists():
        return
    if files.MERGED not in files.read_provenance(out):
        raise InputError(
            f"{out} holds the results of a sweep, which a merge would replace; choose another --out"
        )
    if lost := files.read_rows(out).keys() - {row["run"] for row in rows}:
        raise InputError(
            f"{out} holds {counted(len(lost), 'run')} that this merge would lose; name it first among the folders "
            "to merge, or choose another --out"
        )


@dataclass
class _File:
    """A graph file, as far as the rows of one folder tell."""

    params: str
    hashes: dict[tuple[str, int], str] = field(default_factory=dict)  # by the shuffled sides and the seed
    size: tuple[int, int] | None = None  # vertices and edges

    def is_same_graph(self, other: "_File") -> bool:
        """Compare a permutation that both have. Without one, go by the path and the size."""
        if shared := self.hashes.keys() & other.hashes.keys():
            return all(self.hashes[key] == other.hashes[key] for key in shared)
        return self.params == other.params and (None in (self.size, other.size) or self.size == other.size)


def _joined(sources: Mapping[Path, list[Row]], note: Note) -> list[Row]:
    known: list[_File] = []
    kept: dict[str, tuple[Path, Row]] = {}
    conflicts, n_repeated = [], 0
    codes: dict[tuple[str, ...], str] = {}  # the code of a row depends only on what these keys hold
    recoded = set()
    for folder, rows in sources.items():
        names = _file_names(folder, rows, known, note)
        for row in (_renamed(row, names) for row in rows):
            graph = row["params"] if row["generator"] == FILE else row["generator"]
            if codes.setdefault((row["strategy"], row["start"], graph), row["code"]) != row["code"]:
                recoded.add(row["strategy"])
            if row["run"] in kept:
                first_folder, first = kept[row["run"]]
                n_repeated += 1
                if difference := _disagreement(first, row):
                    conflicts.append(f"{_label(row)}: {difference.format(first_folder, folder)}")
                best, other = (row, first) if _merit(row) > _merit(first) else (first, row)
                row = best | {"features": best.get("features") or other.get("features")}
            kept[row["run"]] = folder, row
    if conflicts:
        more = [f"and {len(conflicts) - _MOST_LISTED:,} more"] if len(conflicts) > _MOST_LISTED else []
        heading = f"the folders disagree on {counted(len(conflicts), 'run')}, so nothing was merged:"
        advice = "If only a release differs, repeat the sweep in the older folder, which redoes its runs."
        raise InputError("\n  ".join([heading, *conflicts[:_MOST_LISTED], *more, advice]))
    if recoded:
        note(f"warning: the folders ran other code for {listed(sorted(recoded))}, whose rows are now joined")
    if n_repeated:
        note(f"{counted(n_repeated, 'row')} repeated a run; each run keeps one row")
    return [row for _, row in kept.values()]


def _file_names(folder: Path, rows: list[Row], known: list[_File], note: Note) -> dict[str, str]:
    """Return the `params` that each file of a folder gets in the merged results, and add new files to `known`."""
    own: dict[str, _File] = {}
    for row in (row for row in rows if row["generator"] == FILE):
        file = own.setdefault(row["params"], _File(row["params"]))
        if row.get("graph_hash"):
            file.hashes[row["shuffle_sides"], row["seed"]] = row["graph_hash"]
            file.size = row["vertices"], row["edges"]
    names = {}
    for params, file in own.items():
        same = next(filter(file.is_same_graph, known), None)
        for other in known:
            if file.size == other.size and not file.hashes.keys() & other.hashes.keys():
                paths = " and ".join(dict.fromkeys(json.loads(each.params)["file"] for each in (other, file)))
                outcome = "one graph" if other is same else "two graphs"
                note(
                    f"warning: {paths}: the folders share no permutation to compare, so this counts as {outcome}"
                )
        if same is None:
            while any(file.params == other.params for other in known):
                keys = json.loads(file.params)
                file.params = canonical(keys | {"file": f"{folder.resolve().name}/{keys['file']}"})
            known.append(same := file)
        same.hashes |= file.hashes
        names[params] = same.params
        if same.params != params:
            old, new = (json.loads(each)["file"] for each in (params, same.params))
            reason = (
                "is another graph than the earlier file of that name, and is now"
                if same is file
                else "is the same graph as"
            )
            note(f"{old} in {folder} {reason} {new}")
    return names


def _renamed(row: Row, names: Mapping[str, str]) -> Row:
    if row["generator"] != FILE or (params := names[row["params"]]) == row["params"]:
        return row
    run = run_id(row["strategy"], row["start"], FILE, params, row["shuffle_sides"], 0, row["seed"])
    return row | {"params": params, "run": run}


def _disagreement(first: Row, second: Row) -> str | None:
    """Describe how two rows of one run differ, with a field for each one's folder. Times and limits may differ."""
    statuses = {first["status"], second["status"]}
    if "skipped" in statuses:
        return None
    for column in ("code", "graph_hash", *(() if "timeout" in statuses else _COUNTS)):
        one, other = first.get(column), second.get(column)
        if one != other and None not in (one, other) and "" not in (one, other):
            return f"{column} is {one} in {{}}, and {other} in {{}}"
    return None


def _merit(row: Row) -> tuple[object, ...]:
    """Prefer an answer, then a clean timing, then the row that was asked for more."""
    attempted, answered = row["status"] != "skipped", row["status"] not in ("skipped", "timeout")
    extras = (bool(row.get("convergence")), row.get("peak_bytes") is not None)
    return (
        attempted,
        answered,
        not row.get("disturbed"),
        *extras,
        row.get("repeats") or 0,
        row.get("timeout") or 0,
    )


def _label(row: Row) -> str:
    graph = series_label(row["generator"], row["params"], row["shuffle"], row["shuffle_sides"], row["start"])
    size = f", V ≈ {row['target']:,}" if row["target"] else ""
    return f"{row['strategy']} on {graph}{size}, seed {row['seed']}"


def _joined_provenance(sources: list[dict[str, Any]], rows: list[Row]) -> dict[str, Any]:
    joined: dict[str, Any] = {files.MERGED: len(sources), "planned_runs": len(rows)}
    for key in ("strategies", "families", DEFAULTS, KINDS, "file_notes"):
        joined[key] = {name: value for each in reversed(sources) for name, value in each.get(key, {}).items()}
    baselines = {each.get("baseline") for each in sources} - {None}
    joined["baseline"] = baselines.pop() if len(baselines) == 1 else None
    # The floor must hold for every row, so it follows the slowest machine, and is the default if one is not known.
    calls = [each.get(CALL_SECONDS) for each in sources]
    joined[CALL_SECONDS] = None if None in calls else max(filter(None, calls))
    untraced = {bare_name(row["strategy"]) for row in rows if not files.has_whole_trace(row)}
    joined[files.TRACED] = sorted({bare_name(row["strategy"]) for row in rows} - untraced)
    invocations = {
        json.dumps(each, sort_keys=True): each for source in sources for each in source["invocations"]
    }
    return joined | {"invocations": list(invocations.values())}
