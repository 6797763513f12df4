"""The counts that characterise the algorithms of the published studies."""

import numpy as np
import pytest
from scipy.sparse import block_diag

from matchbench.generators import Graph, generate
from matchbench.variants import Matching, solve, steps, verify
from matchbench.variants.laws import judge
from matchbench.variants.libraries import installed_version
from matchbench.variants.registry import find_strategy


def random_graphs(count):
    rng = np.random.default_rng(23)
    for seed in range(count):
        vertices, degree, ratio = int(rng.integers(4, 400)), rng.uniform(1, 6), rng.choice([0.7, 1, 1, 1.4])
        yield generate("random", vertices, seed, degree=degree, ratio=ratio)


@pytest.mark.parametrize(
    "label",
    [
        "bfs(prune=false)",
        "mc21(prune=false)",
        "hk-duff-wiberg(lookahead=false)",
        "abmp(cutoff=0)",
        "abmp(cutoff=1e9, few=0, period=0)",
        "abmp(cutoff=1e9, few=0, period=1e9)",
        "ms-bfs-graft(alpha=0)",
        "ms-bfs-graft(alpha=1)",
        "ms-bfs-graft(alpha=1000)",
    ],
)
def test_extreme_parameters_keep_the_answer_and_the_laws(label):
    for graph in random_graphs(60):
        for start in ("empty", "greedy"):
            matching = solve(graph, label, start)
            assert verify(graph, matching).size == matching.size
            assert not any(judge(find_strategy(label).laws, matching).values())


@pytest.mark.parametrize("name", ["bfs", "mc21"])
def test_pruning_saves_scans_and_changes_no_pair(name):
    for graph in random_graphs(30):
        assert solve(graph, name).pairs() == solve(graph, name, prune=False).pairs()
    graph = generate("complete", 90, ratio=2)  # 30 searches fail, and each can reach 30 rows of 30 entries
    assert solve(graph, name, prune=False).edge_scans - solve(graph, name).edge_scans == 29 * 30 * 30


def test_kuhns_marks_change_no_pair_and_only_pruning_changes_the_scans():
    for graph in random_graphs(30):
        stamps, clear, prune = (solve(graph, "kuhn", marks=marks) for marks in ("stamps", "clear", "prune"))
        assert stamps.pairs() == clear.pairs() == prune.pairs()
        assert stamps.edge_scans == clear.edge_scans >= prune.edge_scans
    graph = generate("complete", 90, ratio=2)
    assert solve(graph, "kuhn").edge_scans - solve(graph, "kuhn", marks="prune").edge_scans == 29 * 30 * 30


def test_cs_maxtrans_makes_the_searches_of_mc21():
    if not installed_version(find_strategy("cxsparse").requires):
        pytest.skip("CXSparse is not installed")
    for seed in range(10):  # no vertex is isolated, so cs_maxtrans does not change sides
        graph = generate("regular", 200, seed)
        assert solve(graph, "cxsparse").pairs() == solve(graph, "mc21(prune=false)").pairs()


def test_bfs_takes_the_shortest_path_from_its_root_and_mc21_the_first():
    graph = Graph.from_edges([0, 0, 1, 1, 2, 2, 3, 3], [0, 1, 1, 3, 2, 3, 0, 2])
    start = Matching(graph, [0, 1, 2, -1])
    assert solve(graph, "bfs", start).trace.path_length.tolist() == [3]
    assert solve(graph, "mc21", start).trace.path_length.tolist() == [5]


def test_lookahead_spares_mc21_the_cubic_work_of_kuhn_on_complete():
    assert solve(generate("complete", 60), "mc21").edge_scans == 30 * 31 // 2


def test_the_extra_dfs_of_duff_and_wiberg_takes_all_of_staircase_in_one_phase():
    graph = generate("staircase", 40 * 41)
    trace = solve(graph, "hk-duff-wiberg", "greedy").trace
    assert (trace.augmentations.tolist(), trace.path_length.tolist()) == ([39], [79])
    assert solve(graph, "hk-backward", "greedy").phases == 39


@pytest.mark.parametrize("lookahead", [True, False])
@pytest.mark.parametrize("k", [1, 2, 7, 60])
def test_duff_wiberg_trap_takes_a_linear_number_of_phases(k, lookahead):
    graph = generate("duff-wiberg-trap", 16 * k + 6)
    trace = solve(graph, "hk-duff-wiberg", lookahead=lookahead).trace
    assert trace.augmentations.tolist() == [6 * k + 2, *[2] * k, 1]
    assert solve(graph, "hk-duff-wiberg", "greedy", lookahead=lookahead).phases == k + 1
    assert solve(graph, "hk-backward").phases == 3


def test_abmp_with_no_levels_is_hk_backward():
    graph = generate("random", 3000)
    abmp, backward = solve(graph, "abmp", cutoff=0), solve(graph, "hk-backward")
    assert (abmp.pairs(), abmp.edge_scans) == (backward.pairs(), backward.edge_scans)


def test_exact_labels_spare_abmp_the_vertices_that_cannot_be_matched():
    graph = generate("complete", 90, ratio=2)
    with_bfs, without = (solve(graph, "abmp", cutoff=1e9, few=0, period=period) for period in (0, 1e9))
    assert with_bfs.edge_scans < 4 * graph.n_edges < 20 * graph.n_edges < without.edge_scans


def test_grafting_saves_regrowing_the_trees_that_found_nothing():
    surplus = generate("complete", 150, ratio=2)  # its 50 trees never find a free right vertex
    graph = Graph.from_scipy(block_diag([surplus.to_scipy(), generate("hub", 40).to_scipy()]))
    grafting, regrowing = (solve(graph, "ms-bfs-graft", "greedy", alpha=alpha).trace for alpha in (5, 0))
    assert len(grafting) > 2 < len(regrowing)
    assert grafting.edge_scans[1:].max() < 200 < surplus.n_edges < regrowing.edge_scans.min()


def test_the_authors_order_spares_ms_bfs_graft_the_phases_on_hub_but_only_from_the_empty_start():
    graph = generate("hub", 160)
    assert [solve(graph, "ms-bfs-graft", start).phases for start in ("empty", "greedy")] == [41, 40]
    theirs = "ms-bfs-graft(order=descending)"
    assert [solve(graph, theirs, start).phases for start in ("empty", "greedy")] == [1, 40]


@pytest.mark.parametrize("name", ["bfs", "ms-bfs-graft"])
def test_each_flipped_path_is_a_branch_of_a_tree_with_a_free_left_root(name):
    for graph in random_graphs(8):
        for step in steps(graph, name, "greedy"):
            trees = {run.root: run.parent for run in step.runs or ()}
            assert all(side == "left" and step.before[u] == -1 for side, u in trees)
            if name == "bfs":  # the other trees are those of failed searches
                assert len(step.paths) <= 1
            for path in step.paths:
                walk = [("right" if place % 2 else "left", x) for place, x in enumerate(path[:-1])]
                assert set(zip(walk[1:], walk, strict=False)) <= trees[walk[0]].items()


def test_a_graft_is_shown_as_an_adoption():
    graph = Graph.from_edges([0, 0, 1], [0, 1, 0])
    first, second, _ = steps(graph, "ms-bfs-graft(alpha=1)")
    assert (first.paths, first.adoptions) == ([[0, 0]], [])
    assert (second.paths, second.adoptions) == ([[1, 0, 0, 1]], [(("right", 0), ("left", 1))])
