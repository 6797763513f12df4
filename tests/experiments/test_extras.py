"""Convergence, features and the parameters of starts, as a sweep stores them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from matchbench.experiments import load, ranking, sweep
from matchbench.experiments.analysis import tables
from matchbench.experiments.workers.convergence import milestones
from matchbench.generators import Graph, InputError, generate
from matchbench.variants import features, solve
from matchbench.variants.registry import STRATEGIES

pytestmark = pytest.mark.usefixtures("no_pictures")

OURS = [each.name for each in STRATEGIES if STRATEGIES.is_built_in(each) and not each.requires]
RANDOM = [{"generator": "random", "vertices": [3000], "seeds": 2}]


@pytest.mark.parametrize("start", ["empty", "greedy"])
@pytest.mark.parametrize("name", [name for name in OURS if name != "brute-force"])
def test_every_built_in_records_sizes_scans_and_times_that_match_its_trace(name, start):
    graph = generate("random", 600, 1)
    *points, totals = milestones(name, graph, start, 60)
    matching = solve(graph, name, start)
    assert totals[:3] == (matching.phases, matching.size, matching.edge_scans)
    phases, sizes, scans, seconds = np.array([*points, totals], float).T
    after = phases.astype(int) - 1
    assert np.array_equal(
        matching.size - sizes,
        matching.trace.augmentations.sum() - matching.trace.augmentations.cumsum()[after],
    )
    assert (scans >= matching.trace.edge_scans.cumsum()[after]).all()
    assert len(points) >= min(matching.phases, 20)
    assert (np.diff([phases, scans, seconds]) >= 0).all()


@pytest.mark.parametrize("name", ["kuhn", "bfs", "mc21"])
def test_the_scans_of_a_failed_search_count_where_it_happened(name):
    graph = Graph.from_edges([0, 1, 2], [0, 0, 1])  # the second search fails
    *points, totals = milestones(name, graph, "empty", 60)
    assert points[-1].edge_scans == totals.edge_scans > solve(graph, name).trace.edge_scans.sum()


def test_convergence_runs_from_the_start_to_the_totals_in_at_most_100_rows(spec, plugin, tmp_path):
    path = plugin("""
        @strategy("copy")
        def copy(graph, start):
            found = solve(graph, "kuhn", start)
            return Matching(graph, found.left_to_right, found.trace, found.edge_scans + 1)

        @strategy("bare")
        def bare(graph, start):
            return solve(graph).left_to_right
    """)
    strategies = ["kuhn", "edmonds-karp", "hk-sentinel", "copy", "bare"]
    keys = spec(strategies, RANDOM, starts=["empty", "greedy"], convergence=True, plugins=[path])
    results = sweep(keys, tmp_path / "out")
    pd.testing.assert_frame_equal(load(tmp_path / "out").convergence, results.convergence)
    points = dict(list(results.convergence.groupby("run")))
    assert set(points) == set(results.runs.run[results.runs.strategy != "bare"])
    for run in results.runs.query("strategy != 'bare'").itertuples():
        own = points[run.run].drop(columns="run").astype(float)
        assert own.iloc[0].tolist() == [0, run.start_size, run.start_scans, run.start_seconds]
        assert own.iloc[-1].tolist() == [run.phases, run.size, run.edge_scans, run.seconds]
        assert min(run.phases, 30) < len(own) <= 100
        assert own.seconds[1:-1].notna().all() == (run.strategy != "copy")
        assert (own.dropna().diff()[1:] >= 0).all(axis=None)


def test_extras_are_added_to_stored_rows_and_survive_the_shelf(spec, tmp_path):
    plain = sweep(spec(["kuhn", "dinic"], RANDOM), tmp_path)
    assert (len(plain.convergence), len(plain.graphs), (tmp_path / "graphs.csv").exists()) == (0, 0, False)
    with pytest.raises(InputError, match="repeat the sweep with --features"):
        ranking(plain, by="core_share")
    full = sweep(spec(["kuhn", "dinic"], RANDOM, features=True, convergence=True), tmp_path)
    pd.testing.assert_frame_equal(full.runs, plain.runs)
    assert full.graphs.drop(columns="graph_hash").to_dict("records") == [
        features(generate("random", 3000, seed)) for seed in (0, 1)
    ]
    assert full.wide().core_share.nunique() == 2
    assert sweep(spec(["kuhn"]), tmp_path).graphs.empty
    back = sweep(spec(["kuhn", "dinic"], RANDOM), tmp_path)
    for name in ("runs", "graphs", "convergence"):
        pd.testing.assert_frame_equal(getattr(back, name), getattr(full, name))
    assert not (tmp_path / "superseded.jsonl").exists()


def test_a_users_own_graphs_csv_is_neither_read_nor_replaced(spec, tmp_path):
    (tmp_path / "graphs.csv").write_text("name,source\nwing,mine\n")
    assert sweep(spec(), tmp_path).graphs.empty
    with pytest.raises(InputError, match=r"would replace graphs\.csv"):
        sweep(spec(features=True), tmp_path)
    assert "wing" in (tmp_path / "graphs.csv").read_text()


def test_a_start_has_a_grid_parameters_and_metrics(command, plugin, spec):
    path = plugin("""
        from matchbench.variants import start_heuristic

        @start_heuristic("some")
        def some(graph, pairs=0, slack=0):
            mates = [u if u < pairs else -1 for u in range(graph.n_left)]
            return Matching(graph, mates, metrics={"taken": pairs, "work": 1})

        @strategy("mine")
        def mine(graph, start, slack=0):
            return Matching(graph, range(graph.n_left), metrics={"work": 2})
    """)
    words = [
        "--strategy",
        "mine",
        "--start",
        "some",
        "--family",
        "complete",
        "--vertices",
        8,
        "--plugin",
        path,
    ]
    assert (
        command("sweep", *words, "--param", "pairs=1:3:1", "--param", "slack=5", "--out", "a").returncode == 0
    )
    runs = load("a").wide()
    assert runs.start.tolist() == [f"some(pairs={n})" for n in (1, 2, 3)]
    columns = ["pairs", "taken", "start_size", "slack", "start_slack", "work", "start_work"]
    assert runs[columns].to_numpy().tolist() == [[n, n, n, 5, 0, 2, 1] for n in (1, 2, 3)]
    grid = [{"name": "some", "params": {"pairs": [1, 2]}}, "greedy"]
    runs = sweep(spec(["mine"], [{"generator": "complete"}], starts=grid, plugins=[path]), "b").runs
    assert [json.loads(each).get("pairs") for each in runs.start_params[:3]] == [None, 1, 2]


def test_a_start_that_is_nearly_perfect_does_not_look_perfect():
    runs = load(Path(__file__).parent / "data/format-1").runs.query("strategy == 'algowiki'")[-1:]
    runs = pd.concat(
        [
            runs.assign(start=start, start_size=size, size=10**6)
            for start, size in (("a", 999_991), ("b", 10**6))
        ]
    )
    runs = runs.reset_index(drop=True)
    assert [row[-1] for row in tables.named_tables(runs, {}, "start_quality")[0].texts()] == [
        "0.99999",
        "1.00000",
    ]
    assert [row[2] for row in tables.named_tables(runs, {}, "summary", "start_quality")[0].texts()] == [
        "1.00×",
        "1.00001×",
    ]


def test_format_3_keeps_every_value_and_is_continued(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "data/format-3", tmp_path / "out")
    stored, old = pd.read_csv(folder / "runs.csv", dtype=str, keep_default_na=False), load(folder).runs
    assert old[stored.columns].astype(object).fillna("").map(str).equals(stored.astype(object).map(str))
    assert old.disturbed.isna().all()
    assert {json.loads(each).get("random") for each in old.start_params} == {None, True}
    new = sweep(folder / "spec.toml").runs
    assert new[["run", "edge_scans", "start_params"]].equals(old[["run", "edge_scans", "start_params"]])
