"""Each switch of hk-custom does what it says, and no setting loses the sharp bound."""

from itertools import product

import numpy as np
import pytest

from matchbench.generators import Graph, generate
from matchbench.variants import Laws, Matching, solve, steps
from matchbench.variants.laws import judge, sharp_bound

SWITCHES = {
    "depth": ("nearest", "whole", "any"),
    "dfs": ("forward", "backward"),
    "lookahead": (False, True),
    "fairness": (False, True),
    "side": ("left", "right"),
}
SETTINGS = [dict(zip(SWITCHES, values, strict=True)) for values in product(*SWITCHES.values())]
TWINS = {
    "hk-sentinel": {},
    "hk-oriented": {"depth": "whole"},
    "hk-relaxed": {"depth": "any"},
    "hk-backward": {"dfs": "backward"},
}
GRAPHS = [
    *(generate(family, 300) for family in ("honeycomb", "funnel", "staircase", "hub", "band", "ladder")),
    *(generate(family, 300, shuffle=True) for family in ("cycle", "mesh", "rope", "tall")),
    *(generate("random", 400, ratio=ratio) for ratio in (0.8, 1, 1.2)),
]


def phases_of(matching):
    trace = matching.trace
    return trace.path_length.tolist(), trace.augmentations.tolist(), trace.edge_scans.tolist()


@pytest.mark.parametrize(("twin", "setting"), TWINS.items())
def test_a_named_setting_has_the_pairs_phases_and_scans_of_its_twin(twin, setting):
    for graph, start in product(GRAPHS, ("empty", "karp-sipser")):
        custom, named = solve(graph, "hk-custom", start, **setting), solve(graph, twin, start)
        assert (custom.pairs(), custom.edge_scans) == (named.pairs(), named.edge_scans)
        assert phases_of(custom) == phases_of(named)


def test_the_right_side_is_the_left_side_of_the_transposed_graph():
    for graph, setting in product(GRAPHS[5:], (each for each in SETTINGS if each["side"] == "right")):
        right = solve(graph, "hk-custom", **setting)
        left = solve(graph.transposed(), "hk-custom", **setting | {"side": "left"})
        assert right.right_to_left.tolist() == left.left_to_right.tolist()
        assert phases_of(right) == phases_of(left)
        # A backward DFS pays for the transpose from either side.
        transposition = 2 * graph.n_edges if setting["dfs"] == "forward" else 0
        assert right.edge_scans == left.edge_scans + transposition


def test_the_settings_that_accept_only_the_nearest_vertices_are_strict():
    for graph, setting in product(GRAPHS, (each for each in SETTINGS if each["depth"] != "any")):
        assert not any(judge(Laws(strict=True), solve(graph, "hk-custom", **setting)).values())


def shortest_path(graph, mates):
    """The number of left vertices on a shortest augmenting path, or infinity."""
    frontier = seen = {u for u, v in enumerate(mates) if v == -1}
    for length in range(1, len(mates) + 1):
        reached = {v for u in frontier for v in graph.indices[graph.indptr[u] : graph.indptr[u + 1]].tolist()}
        if reached - set(mates):
            return length
        frontier = {mates.index(v) for v in reached} - seen
        seen = seen | frontier
    return np.inf


@pytest.mark.parametrize("setting", [each for each in SETTINGS if each["depth"] == "any"], ids=str)
def test_the_shortest_path_grows_in_every_phase_even_if_longer_ones_are_flipped(setting):
    graphs = [generate(family, 60, seed, shuffle=True) for family in ("cycle", "band") for seed in range(3)]
    for graph in [*graphs, generate("honeycomb", 40, shortcuts=True)]:
        for step in (step for step in steps(graph, "hk-custom", **setting) if step.phase):
            before, after = (
                shortest_path(graph, mates.tolist()) for mates in (step.before, step.left_to_right)
            )
            assert before < after


def test_the_bound_is_met_on_honeycomb_with_every_depth():
    graph = generate("honeycomb", 200, shortcuts=True)
    for depth in SWITCHES["depth"]:
        assert solve(graph, "hk-custom", depth=depth).phases == sharp_bound(graph.n_left)


def test_lookahead_takes_a_free_neighbour_before_a_longer_path():
    graph = Graph.from_edges([0, 0, 1, 1], [0, 1, 0, 2], (2, 3))
    start = Matching(graph, [0, -1])
    assert solve(graph, "hk-custom", start, depth="any").pairs() == [(0, 1), (1, 0)]
    assert solve(graph, "hk-custom", start, depth="any", lookahead=True).pairs() == [(0, 0), (1, 2)]


@pytest.mark.parametrize("dfs", SWITCHES["dfs"])
def test_lookahead_reads_each_edge_at_most_once_and_changes_no_strict_phase(dfs):
    differences = set()
    for graph in GRAPHS:
        plain, looking = (solve(graph, "hk-custom", dfs=dfs, lookahead=flag) for flag in (False, True))
        assert plain.pairs() == looking.pairs()
        assert looking.edge_scans <= plain.edge_scans + graph.n_edges
        differences.add(looking.edge_scans - plain.edge_scans)
    assert differences != {0}


@pytest.mark.parametrize("dfs", SWITCHES["dfs"])
def test_fairness_takes_the_last_neighbour_in_the_second_phase(dfs):
    """The first phase matches 0 and 1 with their namesakes. Left 2 then has a path through each pair."""
    graph = Graph.from_edges([0, 0, 1, 1, 2, 2], [0, 2, 1, 2, 0, 1])
    assert solve(graph, "hk-custom", dfs=dfs).left_to_right.tolist() == [2, 1, 0]
    assert solve(graph, "hk-custom", dfs=dfs, fairness=True).left_to_right.tolist() == [0, 2, 1]
