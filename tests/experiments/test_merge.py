"""`merge` gives each graph one name and each run one row, or refuses."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from matchbench.experiments import load, merge, sweep
from matchbench.experiments.frames import folder as files
from matchbench.generators import InputError, generate, write

pytestmark = pytest.mark.usefixtures("no_pictures")

DATA = Path(__file__).parent / "data"


@pytest.fixture(autouse=True)
def no_merged_pictures(monkeypatch):
    monkeypatch.setattr("matchbench.experiments.sweeps.merge.plot", lambda results, format: [])


@pytest.fixture
def study(spec, tmp_path, monkeypatch):
    """Sweep some files, given by their names and the seeds of their graphs, into a folder."""
    monkeypatch.chdir(tmp_path)

    def run(out, strategies, graphs, shuffle=(False, True), **keys):
        for name, seed in graphs.items():
            write(generate("random", 40, seed), name)
        tables = [{"file": name, "shuffle": list(shuffle)} for name in graphs]
        return sweep(spec(strategies, tables, seeds=1, **keys), out)

    return run


def names(results):
    return sorted(set(results.wide().file))


def test_one_graph_under_two_paths_is_one_graph(study, command):
    first = study("a", ["kuhn", "dinic"], {"x.mtx": 0, "y.mtx": 1}, features=True)
    study("b", ["kuhn", "bfs"], {"copy.mtx": 0}, shuffle=[True], convergence=True)
    run = command("merge", "a", "b", "--out", "both")
    assert (run.returncode, "copy.mtx in b is the same graph as x.mtx" in run.stderr) == (0, True)
    both = load("both")
    assert (names(both), len(both.runs), both.runs.run.is_unique) == (["x.mtx", "y.mtx"], 9, True)
    assert (len(both.graphs), both.convergence.run.nunique()) == (4, 2)
    assert set(both.convergence.run) <= set(both.runs.run)
    pd.testing.assert_frame_equal(both.phases, first.phases)
    study("both", ["bfs"], {"x.mtx": 0}, shuffle=[True])
    assert not Path("both/superseded.jsonl").exists()
    with pytest.raises(InputError, match="holds the results of a sweep"):
        merge(["a"], "both")


def test_two_graphs_under_one_path_stay_two(study):
    study("a", ["kuhn"], {"x.mtx": 0})
    study("b", ["kuhn"], {"x.mtx": 1})
    for _ in range(2):  # a merge may replace its own output
        assert names(merge(["a", "b"], "both")) == ["b/x.mtx", "x.mtx"]


def test_a_sweep_names_a_graph_that_it_holds_twice(spec, study):
    study("a", ["kuhn"], {"x.mtx": 0, "y.mtx": 0})
    notes = []
    sweep("a/spec.toml", on_note=notes.append)
    assert notes[0].startswith("x.mtx and y.mtx hold the same graph")
    assert names(merge("a", "once")) == ["x.mtx"]


def edited_copy(source, target, **change):
    folder = shutil.copytree(source, target)
    files.write_frames(folder, [row | change for row in files.read_rows(folder).values()])
    return folder


@pytest.mark.parametrize("column", ["code", "edge_scans"])
def test_rows_that_disagree_are_named_and_nothing_is_written(tmp_path, column):
    other = edited_copy(DATA / "format-3", tmp_path / "other", **{column: 7})
    with pytest.raises(
        InputError, match=rf"disagree on 8 runs(.|\n)*staircase.*{column} is \w+ in .*3, and 7 in .*other"
    ):
        merge([DATA / "format-3", other], tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("worse", [{"disturbed": True, "seconds": 9}, {"status": "timeout", "seconds": None}])
def test_a_run_keeps_its_better_row(tmp_path, worse):
    other = edited_copy(DATA / "format-3", tmp_path / "other", **worse)
    merged = merge([other, DATA / "format-3"], tmp_path / "out")
    assert merged.runs.seconds.equals(load(DATA / "format-3").runs.seconds)


@pytest.mark.parametrize("name", ["format-1", "format-1-interrupted", "format-2", "format-3"])
def test_an_older_folder_merges_whole_with_a_new_one(spec, tmp_path, name):
    old, new = load(DATA / name), sweep(spec(["dinic"]), tmp_path / "new")
    merged = merge([old.folder, new.folder], tmp_path / "out")
    for frame in ("runs", "phases"):
        expected = pd.concat([getattr(old, frame), getattr(new, frame)], ignore_index=True)
        pd.testing.assert_frame_equal(getattr(merged, frame), expected)


def test_a_merge_never_drops_the_rows_of_an_earlier_one(study):
    for name, strategy in (("a", "kuhn"), ("b", "bfs")):
        study(name, [strategy], {"x.mtx": 0})
    merge(["a"], "both")
    with pytest.raises(InputError, match="holds 2 runs that this merge would lose"):
        merge(["b"], "both")
    assert len(merge(["both", "b"], "both").runs) == 4


def test_what_a_merge_cannot_check_gets_a_warning(study, spec, plugin):
    study("a", ["kuhn"], {"x.mtx": 0}, shuffle=[False])
    study("b", ["kuhn"], {"y.mtx": 0}, shuffle=[True])
    for size, engine in ((10, "kuhn"), (20, "dinic")):
        path = plugin(f"@strategy('mine')\ndef mine(graph): return solve(graph, '{engine}')")
        sweep(spec(["mine"], vertices=[size], plugins=[path]), engine)
    notes = []
    merge(["a", "b", "kuhn", "dinic"], "all", on_note=notes.append)
    assert ["share no permutation" in notes[0], "other code for mine" in notes[1]] == [True, True]
