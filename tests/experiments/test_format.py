"""A folder of each released format opens whole, and can be continued."""

import csv
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from matchbench.experiments import load, sweep
from matchbench.experiments.frames.columns import FORMAT_VERSION

pytestmark = pytest.mark.usefixtures("no_pictures")

DATA = Path(__file__).parent / "data"
BOTH = {"strategies": ["hk-sentinel", "push-relabel"], "vertices": [12, 30], "repeats": 1}
BOTH["graphs"] = [{"generator": "staircase"}]


def stored_rows(folder, name):
    if not (folder / name).exists():
        return []
    lines = (folder / name).read_text().splitlines(keepends=True)
    return list(csv.DictReader(lines) if name.endswith(".csv") else map(json.loads, lines))


def text(cell):
    return "" if pd.isna(cell) else str(cell)


@pytest.mark.parametrize("name", ["format-1", "format-1-interrupted", "format-1-shelf"])
def test_format_1_keeps_every_value_and_gains_the_new_columns(name):
    stored = stored_rows(DATA / name, "runs.csv") + stored_rows(DATA / name, "journal.jsonl")
    runs = load(DATA / name).runs
    assert len(runs) == len(stored) > 0
    for row, old in zip(runs.to_dict("records"), stored, strict=True):
        old.pop("trace", None)
        assert {key: text(row[key]) for key in old} == {key: text(old[key]) for key in old}
        added = [text(row[key]) for key in ("strategy_params", "metrics", "peak_bytes", "clock")]
        assert added == ["{}", "{}", "", "call"]


@pytest.mark.parametrize("name", ["format-1-interrupted", "format-1-shelf"])
def test_format_1_is_continued_and_no_row_is_lost(name, tmp_path):
    folder = shutil.copytree(DATA / name, tmp_path / "out")
    old = [
        row for file in ("runs.csv", "journal.jsonl", "shelved.jsonl") for row in stored_rows(folder, file)
    ]
    results = sweep(BOTH, folder)
    assert results.runs.status.tolist() == ["ok"] * 4
    assert results.provenance["format_version"] == FORMAT_VERSION
    kept = load(folder, superseded=True).runs.query("superseded")
    assert dict(zip(kept.run, kept.seconds, strict=True)) == {
        f"{row['run']}~1": float(row["seconds"]) for row in old
    }


@pytest.mark.parametrize("name", ["format-1", "format-1-interrupted", "format-2", "format-2-interrupted"])
def test_an_older_format_keeps_every_value_and_gains_what_format_3_can_derive(name):
    lines = stored_rows(DATA / name, "runs.csv") + stored_rows(DATA / name, "journal.jsonl")
    stored = {row["run"]: row for row in lines}
    runs = load(DATA / name).runs
    assert runs.run.tolist() == list(stored)
    for row in runs.to_dict("records"):
        old = {key: text(value) for key, value in stored[row["run"]].items() if key != "trace"}
        assert {key: text(row[key]) for key in old} == old
        assert row["shuffle_sides"] == ("both" if row["shuffle"] else "")
        from_empty = "0" if row["start"] == "empty" and old["size"] else ""
        assert [text(row[key]) for key in ("start_size", "start_scans")] == [from_empty] * 2
        assert [text(row[key]) for key in ("n_left", "n_right", "start_seconds")] == [""] * 3


@pytest.mark.parametrize("name", ["format-2", "format-2-interrupted"])
def test_format_2_is_continued_under_the_same_run_hashes(name, tmp_path):
    old = load(DATA / name).runs
    folder = shutil.copytree(DATA / name, tmp_path / "out")
    results = sweep(folder / "spec.toml", folder)
    assert results.provenance["format_version"] == FORMAT_VERSION == 4
    assert results.runs.set_index("run").phases.to_dict() == old.set_index("run").phases.to_dict()
    assert (set(results.runs.n_left), set(results.runs.shuffle_sides)) == ({6}, {"", "both"})
    kept = load(folder, superseded=True).runs.query("superseded")
    assert sorted(kept.seconds) == sorted(old.seconds)


def test_every_generation_of_a_row_is_kept_with_its_phases(spec, plugin, tmp_path):
    for engine in ("kuhn", "dinic", "hk-relaxed"):
        path = plugin(f"@strategy('mine')\ndef mine(graph): return solve(graph, '{engine}')")
        latest = sweep(
            spec(["mine"], [{"generator": "staircase"}], vertices=[12]), tmp_path / "out", plugins=[path]
        )
    assert latest.runs.phases.tolist() == [2]
    everything = load(tmp_path / "out", superseded=True)
    assert everything.runs[["phases", "superseded"]].to_numpy().tolist() == [[2, False], [6, True], [3, True]]
    assert everything.phases.groupby("run").size()[everything.runs.run].tolist() == [2, 6, 3]


def test_wide_has_a_column_for_each_name_and_prefixes_a_shared_one(spec, plugin, tmp_path):
    path = plugin("""
        @strategy("mine")
        def mine(graph, degree=7, slack=0):
            metrics = {"size": np.int32(slack), "mean": float("nan"), "share": 0.5}
            return Matching(graph, solve(graph, "kuhn").left_to_right, metrics=metrics)
    """)
    keys = spec(["kuhn", "mine(slack=2)"], [{"generator": "random"}], vertices=[10], seeds=1)
    results = sweep(keys, tmp_path / "out", plugins=[path])
    kuhn, mine = results.wide().drop(columns=results.runs.columns).to_dict("records")
    assert {name: value for name, value in mine.items() if not pd.isna(value)} == {
        "family_degree": 3,
        "ratio": 1,
        "strategy_degree": 7,
        "slack": 2,
        "metric_size": 2,
        "share": 0.5,
    }
    assert [name for name, value in kuhn.items() if not pd.isna(value)] == ["family_degree", "ratio", "marks"]
    assert json.loads(results.runs.metrics[1])["mean"] is None
