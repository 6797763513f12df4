"""The counts that make each formulation itself."""

from collections import Counter

import numpy as np
import pytest
from scipy.sparse import block_diag

from matchbench.generators import Graph, generate
from matchbench.variants import DeclinedError, solve, verify
from matchbench.variants.starts.greedy import greedy
from matchbench.variants.starts.karp_sipser import karp_sipser
from matchbench.variants.strategies.auto import repair, route
from matchbench.variants.strategies.auto.greedy import first_fit
from matchbench.variants.toolkit import Search

STRICT = ["hk-oriented", "hk-sentinel", "hk-backward", "algowiki-adopt", "dinic"]
FOREST_TRAP = Graph.from_edges([0, 0, 0, 1, 1, 2, 3], [1, 2, 3, 0, 2, 1, 0])


@pytest.mark.parametrize("name", STRICT)
@pytest.mark.parametrize("k", [1, 2, 7, 40])
def test_staircase_needs_one_phase_per_block(name, k):
    matching = solve(generate("staircase", k * (k + 1)), name)
    assert matching.trace.path_length.tolist() == list(range(1, 2 * k, 2))


@pytest.mark.parametrize(("name", "phases"), [("algowiki", 21), ("hk-relaxed", 2), ("kuhn", 820)])
def test_staircase_under_the_other_formulations(name, phases):
    assert solve(generate("staircase", 40 * 41), name).phases == phases


@pytest.mark.parametrize("name", ["hk-sentinel", "hk-relaxed"])
def test_funnel_needs_a_phase_for_each_gate(name):
    graph = generate("funnel", 20 * 25)
    assert (graph.n_edges, solve(graph, name).phases) == (2 * 400 + 60, 21)


@pytest.mark.parametrize("name", STRICT)
@pytest.mark.parametrize("family", ["hub", "ladder"])
def test_hub_and_ladder_take_two_linear_phases(name, family):
    graph = generate(family, 400)
    matching = solve(graph, name)
    assert matching.phases == 2
    assert matching.edge_scans < 10 * (graph.n_vertices + graph.n_edges)


def test_algowiki_joins_one_pair_of_runs_a_phase_on_hub():
    graph = generate("hub", 4 * 50)
    matching = solve(graph, "algowiki")
    assert matching.trace.augmentations.tolist() == [50] + [1] * 50
    assert matching.edge_scans > 50 * graph.n_edges


def test_algowiki_runs_last_across_phases():
    """A search that began afresh would pay for the whole of staircase in each of its phases."""
    graph = generate("staircase", 100 * 101)
    assert solve(graph, "algowiki").edge_scans < 10 * graph.n_edges


def test_algowiki_as_written_stops_short():
    assert solve(FOREST_TRAP, "algowiki-literal").size == 3
    assert solve(FOREST_TRAP, "algowiki").size == 4
    assert solve(generate("hub", 4 * 50), "algowiki-literal").size == 51


def test_eight_vertices_can_take_more_than_root_v_phases():
    assert solve(FOREST_TRAP, "hk-sentinel").phases == 3


def test_oriented_and_sentinel_differ_in_work_alone():
    graph = generate("random", 5000, seed=4)
    oriented, sentinel = solve(graph, "hk-oriented"), solve(graph, "hk-sentinel")
    assert oriented.pairs() == sentinel.pairs()
    assert oriented.trace.augmentations.tolist() == sentinel.trace.augmentations.tolist()
    assert oriented.edge_scans > sentinel.edge_scans


def test_kuhn_scans_a_tetrahedral_number_on_complete():
    assert solve(generate("complete", 60), "kuhn").edge_scans == 30 * 31 * 32 // 6


def test_kuhn_stays_cubic_after_greedy_when_the_left_side_is_twice_as_large():
    small, large = (solve(generate("complete", v, ratio=2), "kuhn", "greedy").edge_scans for v in (150, 300))
    assert large / small == pytest.approx(8, rel=0.1)


def test_brute_force_declines_all_but_tiny_graphs():
    assert solve(generate("complete", 16), "brute-force").size == 8
    with pytest.raises(DeclinedError, match="at most 32 vertices"):
        solve(generate("chain", 34), "brute-force")


def test_greedy_finds_half_of_half_and_karp_sipser_all():
    graph = generate("half", 200)
    assert (greedy(graph).size, karp_sipser(graph).size) == (50, 100)


@pytest.mark.parametrize("family", ["chain", "staircase", "band", "hilo"])
def test_peeling_finishes_a_graph_with_one_perfect_matching(family):
    graph = generate(family, 6400, shuffle=True)
    matching = solve(graph, "auto")
    assert karp_sipser(graph).size == matching.size == graph.n_left
    assert matching.edge_scans < 4 * graph.n_edges


@pytest.mark.parametrize("rounds", [0, 1, 2])
@pytest.mark.parametrize("transposed", [False, True])
def test_auto_falls_back_on_hopcroft_karp(monkeypatch, rounds, transposed):
    monkeypatch.setattr(route, "_max_rounds", lambda graph: rounds)
    monkeypatch.setattr(route, "_try_greedy", lambda search: (False, 0))  # as if that pass were abandoned
    graph = generate("grid", 40_000, shuffle=True)
    graph = graph.transposed() if transposed else graph
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == matching.trace.augmentations.sum()
    assert matching.trace.path_length[-1] > 1  # only the fallback traces a long path


def test_auto_is_exact_on_dense_graphs_that_defeat_its_greedy_pass():
    rng = np.random.default_rng(0)
    for _ in range(200):
        table = rng.random(rng.integers(20, 50, 2)) < 0.9
        table[: rng.integers(25), rng.integers(25) :] = False
        graph = Graph.from_edges(*np.nonzero(table), table.shape).shuffled()
        matching = solve(graph, "auto")
        assert verify(graph, matching).size == matching.trace.augmentations.sum()


@pytest.mark.parametrize(
    ("family", "params"),
    [
        ("mesh", {}),
        ("mesh", {"diagonal": False}),
        ("mesh", {"dimensions": 3}),
        ("rmat", {}),
        ("tall", {}),
        ("cycle", {}),
    ],
)
@pytest.mark.parametrize("shuffle", [False, True])
def test_auto_reads_an_easy_graph_about_as_often_as_pothen_fan_does(family, params, shuffle):
    graph = generate(family, 20_000, shuffle=shuffle, **params)
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == matching.trace.augmentations.sum()
    assert matching.edge_scans < solve(graph, "pothen-fan", "greedy").edge_scans + graph.n_edges


@pytest.mark.parametrize("max_repairs", [1, route._MAX_REPAIRS])
def test_auto_is_exact_by_whichever_stage_it_ends_at(monkeypatch, max_repairs):
    monkeypatch.setattr(route, "_MAX_REPAIRS", max_repairs)
    reached = Counter()
    for name in ("repair", "walk_cycles", "keep_in_core", "push_relabel"):
        stage = getattr(route, name)
        monkeypatch.setattr(
            route, name, lambda *args, name=name, stage=stage: (reached.update([name]), stage(*args))[1]
        )
    rng = np.random.default_rng(0)
    for seed in range(300):
        parts = [generate("random", 2000, seed, degree=rng.uniform(1, 7), ratio=rng.choice([0.7, 1, 1, 1.5]))]
        if seed % 4 == 0:
            parts = [generate(name, int(rng.integers(4, 900))) for name in ("cycle", "chain", "cycle")]
        if seed % 10 == 1:
            parts.append(generate("hilo", 6400))
        graph = Graph.from_scipy(block_diag([part.to_scipy() for part in parts])).shuffled(seed)
        matching = solve(graph, "auto")
        assert verify(graph, matching).size == matching.trace.augmentations.sum()
    assert {"walk_cycles", "keep_in_core", "push_relabel"} <= set(reached)
    assert ("repair" in reached) == (max_repairs > 1)  # the first round runs inside `begin`


@pytest.mark.parametrize("vertices", [20_000, 30_000, 40_000])
def test_auto_crosses_an_ordered_mesh_without_searching_all_of_it(vertices):
    graph = generate("mesh", vertices, diagonal=False, dimensions=3)
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == graph.n_left
    assert matching.edge_scans < graph.n_edges


def test_auto_does_not_search_the_long_rows_of_a_wide_graph():
    """Like documents and their words: each row has 100 entries of the same 200, and then 5 of its own."""
    rng, n_rows = np.random.default_rng(0), 2000
    shared = np.argsort(rng.random((n_rows, 200)))[:, :100]
    own = 200 + np.arange(5 * n_rows).reshape(n_rows, 5)
    graph = Graph.from_edges(np.repeat(np.arange(n_rows), 105), np.hstack([shared, own]).ravel())
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == n_rows
    assert matching.edge_scans < 3 * n_rows


def test_auto_matches_long_rows_of_more_columns_than_a_cache_holds():
    rng, shape = np.random.default_rng(0), (100, 300_000)
    graph = Graph.from_edges(np.repeat(np.arange(99), 40), rng.integers(0, shape[1], 99 * 40), shape)
    assert verify(graph, solve(graph, "auto")).size == 99


def test_a_push_leaves_a_long_row_at_the_second_label_that_equals_its_floor():
    row, labels = np.arange(100, dtype=np.uint32), np.full(100, 7, np.uint8)

    def scan(floor):
        lowest, second, scans = repair._lowest_of_long_row(
            row, *np.uint32([0, 100]), labels, np.uint32(0), np.uint8(floor)
        )
        return (*divmod(lowest, 2**32), second >> 32, scans)

    labels[[20, 30, 90]] = 3, 3, 5
    assert scan(0) == (3, 20, 3, 100)
    assert scan(3) == (3, 20, 3, 31)
    labels[9] = 0
    assert scan(0) == (0, 9, 3, 100)
    labels[11] = 0
    assert scan(0) == (0, 9, 0, 12)


def test_auto_stops_pushing_in_a_small_deficient_part():
    graph = Graph.from_scipy(block_diag([np.ones((3, 2)), *[np.ones((20, 20))] * 100, np.ones((2, 3))]))
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == 2004
    assert matching.edge_scans < greedy(graph).edge_scans + 100


def test_repairs_alone_are_exact_and_mark_no_live_vertex_dead():
    rng = np.random.default_rng(0)
    for _ in range(150):
        shape = tuple(rng.integers(1, 90, 2).tolist())
        degrees = np.where(rng.random((shape[0], 1)) < 0.1, 70, rng.uniform(1, 4))  # some rows are long
        graph = Graph.from_edges(*np.nonzero(rng.random(shape) < degrees / min(shape)), shape)
        search, work = Search(graph), repair.workspace(*shape)
        roots, labels, floors, _ = repair.parts_of.py_func(work, *shape)
        _, size, n_roots, _ = first_fit(search.arrays, roots, graph.n_left, False)
        labels[:], floors[:] = 0, rng.choice([0, 1, 2, 254], len(floors))
        labels[np.flatnonzero(search.right_mate >= 0)] = rng.choice([1, 2, 253, 254], size)  # wrong guesses
        while graph.n_edges and n_roots and size < graph.n_right:
            before = n_roots
            n_roots, gained, _ = repair.repair(search.arrays, work, n_roots, graph.n_right - size)
            size += gained
            assert n_roots < before
        assert verify(graph, search.result()).size == size


@pytest.mark.parametrize("shuffle", [False, True])
def test_auto_reads_the_deficient_part_of_a_saddle_point_matrix_once(shuffle):
    rng = np.random.default_rng(0)
    variables, constraints = rng.integers(0, 2000, 12_000), rng.integers(2000, 3000, 12_000)
    graph = Graph.from_edges(np.r_[variables, constraints], np.r_[constraints, variables])
    graph = graph.shuffled() if shuffle else graph
    matching = solve(graph, "auto")
    assert verify(graph, matching).size == 2000
    assert matching.edge_scans < 2 * graph.n_edges
