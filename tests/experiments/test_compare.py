import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from matchbench.experiments import compare, load, sweep
from matchbench.experiments.cli import app
from matchbench.experiments.frames import folder as files
from matchbench.generators import InputError

FORMAT_1 = Path(__file__).parent / "data/format-1"
BASE = load(FORMAT_1)
ROW = BASE.runs[BASE.runs.strategy == "algowiki"].iloc[-1].to_dict()
ROW |= {"phases": 10, "edge_scans": 100, "seconds": 1.0}


def results(*changes):
    """Return a run for each change, each on a graph of its own."""
    rows = [ROW | {"seed": n, "run": f"r{n}", "graph_hash": f"g{n}"} | each for n, each in enumerate(changes)]
    return replace(BASE, runs=pd.DataFrame(rows).astype(BASE.runs.dtypes))


def changes(found):
    return found.changes[["measure", "old", "new", "worse"]].to_numpy().tolist()


def command(*words):
    return CliRunner().invoke(app, ["compare", *map(str, words)], catch_exceptions=False)


def test_changes_of_status_come_first_and_then_the_largest():
    new = results({"phases": 11}, {"edge_scans": 25}, {"phases": 20}, {"status": "suboptimal", "phases": 1})
    found = compare(results({}, {}, {}, {}), new)
    assert changes(found) == [
        ["status", "ok", "suboptimal", True],
        ["edge_scans", 100, 25, False],
        ["phases", 10, 20, True],
        ["phases", 10, 11, True],
    ]
    means = found.means.set_index("measure")
    assert means.ratio["phases"] == pytest.approx(2.2 ** (1 / 3))
    assert means.loc["phases", ["pairs", "better", "worse"]].tolist() == [3, 0, 2]


@pytest.mark.parametrize(
    ("old", "new", "options", "regressed"),
    [
        ({}, {}, {}, False),
        ({}, {"phases": 11}, {"tolerance": 1.1}, False),
        ({}, {"phases": 12}, {"tolerance": 1.1}, True),
        ({"phases": 0}, {"phases": 1}, {}, True),
        ({}, {"phases": 99}, {"measures": "scans"}, False),
        ({}, {"status": "timeout"}, {"measures": "scans"}, True),
        ({}, {"status": "skipped"}, {}, True),
        ({}, {"laws_broken": "phase-bound"}, {}, True),
        ({"status": "timeout"}, {"status": "invalid"}, {}, True),
        ({"status": "suboptimal", "phases": 1}, {}, {}, False),
        ({}, {"seconds": 9}, {}, False),
        ({}, {"seconds": 9}, {"measures": "seconds"}, True),
        ({}, {"seconds": 1.4}, {"measures": "seconds"}, False),
        ({"seconds": 1e-5}, {"seconds": 9e-5}, {"measures": "seconds"}, False),
        ({"start_size": 9}, {"start_size": 8}, {"measures": "start_quality"}, True),
    ],
)
def test_what_counts_as_a_regression(old, new, options, regressed):
    assert compare(results(old), results(new), **options).regressed is regressed


def test_runs_pair_by_their_graph_and_the_others_are_named():
    def file(path):
        return {"generator": "file", "params": f'{{"file": "{path}"}}', "run": path, "target": None}

    old = results(file("/old/m.mtx"), {}, {"strategy": "gone"}, {})
    new = results(
        file("/new/m.mtx"), {"graph_hash": "other", "phases": 99}, {"strategy": "added", "run": "x"}
    )
    found = compare(old, new)
    assert (found.pairs, found.regressed) == (1, False)
    assert [(row.label.split()[0], row.reason) for row in found.unpaired.itertuples()] == [
        ("algowiki", "its graph has changed"),
        ("gone", "only in the old results"),
        ("algowiki", "only in the old results"),
        ("algowiki", "its graph has changed"),
        ("added", "only in the new results"),
    ]


def test_times_from_different_hosts_are_judged_with_a_warning():
    old, new = results({"host": "a"}), results({"host": "b"})
    assert compare(old, new).caveats == []
    with pytest.warns(UserWarning, match=r"different hosts \(a against b\)"):
        compare(old, new, measures="seconds")


def test_a_strategy_without_counts_gets_a_warning_that_only_its_status_is_compared():
    uncounted = results({"phases": np.nan, "edge_scans": np.nan})
    with pytest.warns(UserWarning, match="algowiki: only the status is compared"):
        compare(uncounted, uncounted)
    assert compare(uncounted, uncounted, measures="seconds").caveats == []


def test_a_measure_that_is_no_longer_reported_gets_a_warning():
    with pytest.warns(UserWarning, match="algowiki: phases is no longer reported"):
        compare(results({}), results({"phases": np.nan}))


@pytest.mark.parametrize(
    ("new", "options", "cause"),
    [
        (results({"graph_hash": "other"}), {}, "no runs pair.*its graph has changed"),
        (None, {}, "no runs pair.*name a second folder"),
        (results({}), {"tolerance": 0.05}, "such as 1.05"),
        (results({}), {"measures": "memory"}, "no pair of runs has memory"),
        (results({}), {"measures": "phase"}, "did you mean 'phases'"),
        (BASE.runs, {}, "expected Results"),
    ],
)
def test_a_comparison_that_could_not_fail_is_refused(new, options, cause):
    with pytest.raises(InputError, match=cause):
        compare(results({}), new, **options)


def test_one_folder_is_compared_with_the_last_rows_of_other_code(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "out")
    row = next(row for row in files.read_rows(folder).values() if row["phases"] == 26)
    older = [row | {"code": "first", "phases": 99}, row | {"code": "second", "phases": 13}, row]
    (folder / files.SUPERSEDED).write_text("".join(map(files.encode_line, older)))
    run = command(folder)
    assert run.exit_code == 1
    assert "phases 13 -> 26 (2.000×): algowiki on hub, V = 100, seed 0" in run.output


def test_a_new_sweep_passes_against_format_1_unless_a_plugin_got_worse(plugin, tmp_path, no_pictures):
    spec = {"strategies": ["algowiki"], "graphs": [{"generator": "hub"}], "vertices": [12, 40], "repeats": 1}
    path = plugin(
        """
        @strategy("mine")
        def mine(graph, how="fast"):
            if how == "wrong":
                return np.full(graph.n_left, -1)
            return solve(graph, "algowiki" if how == "slow" else "hk-sentinel")
        """
    )
    spec["strategies"] += ["mine", "mine(how=slow)", "mine(how=wrong)"]
    new = sweep(spec, tmp_path / "new", plugins=[path])
    run = command(FORMAT_1, new.folder)
    assert (run.exit_code, run.output.splitlines()[-1].startswith("No regression in 2 pairs")) == (0, True)
    assert "mine on hub, V = 12, seed 0" in run.output

    def version(label):
        return replace(new, runs=new.runs[new.runs.strategy == label].assign(strategy="mine"))

    slower, wrong = (compare(version("mine"), version(f"mine(how={how})")) for how in ("slow", "wrong"))
    assert "phases" in set(slower.changes.measure[slower.changes.worse])
    assert changes(wrong) == [["status", "ok", "suboptimal", True]] * 2


def test_an_inexact_strategy_that_finds_fewer_pairs_has_regressed():
    old, new = (results({"status": "suboptimal", "exact": False, "size": size}) for size in (456, 5))
    assert changes(compare(old, new, measures="size")) == [["size", 456, 5, True]]
    assert changes(compare(new, old, measures="size")) == [["size", 5, 456, False]]


@pytest.mark.parametrize(
    ("name", "regressed"), [("hits", False), ("hits:lower", False), ("hits:higher", True)]
)
def test_a_metric_can_be_given_a_direction(name, regressed):
    old, new = (results({"metrics": f'{{"hits":{hits}}}'}) for hits in (456, 5))
    assert compare(old, new, measures=name).regressed is regressed
    with pytest.raises(InputError, match="a higher phases is worse"):
        compare(old, new, measures="phases:higher")


def test_a_missing_or_renamed_strategy_fails_a_strict_comparison(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "new")
    rows = files.read_rows(folder).values()
    renamed = {"strategy": "renamed"}
    files.write_frames(
        folder,
        [row | renamed | {"run": f"r{row['run']}"} if row["strategy"] == "algowiki" else row for row in rows],
    )
    lenient, strict = command(FORMAT_1, folder), command(FORMAT_1, folder, "--strict")
    assert (lenient.exit_code, "--strict" in lenient.output) == (0, True)
    assert (strict.exit_code, "WORSE: 3 regressions" in strict.output) == (1, True)
    assert not compare(results({}), results({}, {"strategy": "added"}), strict=True).regressed
    with pytest.warns(UserWarning, match="no longer reported"):
        assert compare(results({}), results({"phases": np.nan}), strict=True).regressed
