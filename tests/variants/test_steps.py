"""`steps` tells the run that `solve` makes."""

import runpy
from collections import deque

import numpy as np
import pytest

from matchbench.experiments.plugins.fork import write_fork
from matchbench.generators import Graph, InputError, generate
from matchbench.variants import Trace, solve, steps, strategy
from matchbench.variants.registry import STRATEGIES
from matchbench.variants.steps import has_steps, watch
from matchbench.variants.toolkit import Search, flip, slots

BUILT_IN = [entry for entry in STRATEGIES if STRATEGIES.is_built_in(entry)]
WITHOUT_STEPS = {"brute-force"} | {entry.name for entry in BUILT_IN if entry.requires}
WITH_STEPS = [entry.name for entry in BUILT_IN if entry.name not in WITHOUT_STEPS]
PUSHING = {"push-relabel", "auto"}
TRAP = Graph.from_edges([0, 0, 0, 1, 1, 2, 3], [1, 2, 3, 0, 2, 1, 0])


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(STRATEGIES, "_entries", dict(STRATEGIES._entries))


def cases():
    rng = np.random.default_rng(14)
    graphs = [Graph.from_edges([], [], shape) for shape in ((0, 0), (2, 0), (0, 2), (2, 2))]
    graphs += [generate(family, 60) for family in ("honeycomb", "funnel", "hub", "half", "grid", "band")]
    graphs += [generate("random", 240, degree=4, ratio=ratio) for ratio in (0.9, 1.1)]
    for _ in range(25):
        shape = tuple(rng.integers(1, 20, 2).tolist())
        graphs.append(Graph.from_edges(*rng.integers(shape, size=(rng.integers(2 * sum(shape)), 2)).T, shape))
    return [(graph, start) for graph in graphs for start in ("empty", "greedy")]


def edges_of(graph):
    return set(zip(*(ends.tolist() for ends in graph.edges()), strict=True))


@pytest.mark.parametrize("name", WITH_STEPS)
def test_flipping_the_paths_in_turn_gives_each_matching_and_at_last_that_of_solve(name):
    for graph, start in cases():
        found, matching, edges = steps(graph, name, start), solve(graph, name, start), edges_of(graph)
        mates = found[0].before.tolist() if found else matching.left_to_right.tolist()
        for step in found:
            assert step.before.tolist() == mates
            for path in step.paths:
                pairs = list(zip(path[::2], path[1::2], strict=True))
                assert [mates[u] for u in path[::2]] == [-1, *path[1:-1:2]]
                assert path[-1] not in mates
                assert set(pairs) <= edges
                for u, v in pairs:
                    mates[u] = v
            if name in PUSHING and not step.paths:
                assert set(step.added) <= edges
                mates = [-1 if (u, v) in step.removed else v for u, v in enumerate(mates)]
                mates = [dict(step.added).get(u, v) for u, v in enumerate(mates)]
            assert step.left_to_right.tolist() == mates
            assert len(set(mates) - {-1}) == len(mates) - mates.count(-1)
        assert mates == matching.left_to_right.tolist()
        phases = [step for step in found if step.phase]
        assert [step.phase for step in phases] == list(range(1, matching.phases + 1))
        assert [len(s.added) - len(s.removed) for s in phases] == matching.trace.augmentations.tolist()
        if name not in PUSHING:
            assert [max(map(len, s.paths)) - 1 for s in phases] == matching.trace.path_length.tolist()


def distances(graph, mates):
    """The alternating distance of each vertex from the free left ones."""
    found = {("left", u): 0 for u, v in enumerate(mates) if v == -1}
    queue = deque(u for _, u in found)
    while queue:
        u = queue.popleft()
        for v in graph.indices[graph.indptr[u] : graph.indptr[u + 1]].tolist():
            if ("right", v) not in found:
                found["right", v] = found["left", u] + 1
                if v in mates:
                    found["left", mates.index(v)] = found["left", u] + 2
                    queue.append(mates.index(v))
    return found


@pytest.mark.parametrize("name", ["hk-oriented", "hk-sentinel", "hk-backward", "hk-relaxed", "dinic"])
def test_a_layer_holds_the_vertices_at_its_distance(name):
    for graph, start in cases()[8:]:
        for step in steps(graph, name, start):
            layer_of = {x: number for number, layer in enumerate(step.layers) for x in layer}
            expected = distances(graph, step.before.tolist())
            runs_out = name in ("hk-oriented", "hk-relaxed") or not step.paths
            complete = len(expected) if runs_out else len(step.paths[0]) - 1
            assert {x: d for x, d in expected.items() if d <= complete}.items() <= layer_of.items()
            assert layer_of.items() <= expected.items()


def test_the_layers_end_where_the_strategy_stopped_its_bfs():
    graph = generate("staircase", 30)
    assert len(steps(graph, "hk-sentinel")[1].layers) == 5
    assert len(steps(graph, "hk-oriented")[1].layers) == 10


@pytest.mark.parametrize("name", ["algowiki", "algowiki-literal", "algowiki-adopt"])
def test_a_path_is_two_branches_and_the_joining_edge(name):
    for graph, start in cases():
        for step in (step for step in steps(graph, name, start) if step.paths):
            held = [x for run in step.runs for x in (run.root, *run.parent)]
            assert len(held) == len(set(held))
            links = {link for run in step.runs for link in run.parent.items()} | set(step.adoptions)
            for path, (u, v) in zip(step.paths, step.joins, strict=True):
                walk = [("right" if place % 2 else "left", x) for place, x in enumerate(path)]
                cut = walk.index(("left", u)) + 1
                assert walk[cut] == ("right", v)
                for branch in (walk[:cut], walk[: cut - 1 : -1]):
                    assert set(zip(branch[1:], branch, strict=False)) <= links


def test_the_literal_text_drops_the_run_of_right_3_in_its_second_phase():
    dropped = [[run.root for run in step.runs if run.dropped] for step in steps(TRAP, "algowiki-literal")]
    assert dropped == [[], [("right", 3)], [("left", 3), ("right", 3)]]
    assert not any(run.dropped for step in steps(TRAP, "algowiki") for run in step.runs)


@pytest.mark.parametrize("name", WITH_STEPS)
def test_a_fork_has_the_steps_of_its_original(name, tmp_path):
    runpy.run_path(str(write_fork("fork", name, tmp_path / "fork.py")), run_name="fork")
    graph, told = generate("random", 40), []
    for entry in (STRATEGIES["fork"], STRATEGIES[name]):
        watch(entry, graph, "empty", (found := []).append)
        told.append([(s.paths, s.added, s.layers, s.runs, s.joins, s.phase) for s in found])
    assert has_steps(STRATEGIES["fork"])
    assert told[0] == told[1] != []


def test_only_the_strategies_with_phases_have_steps():
    assert {entry.name for entry in BUILT_IN if not has_steps(entry)} == WITHOUT_STEPS
    strategy("plain")(lambda graph: [-1] * graph.n_left)
    for name in ("brute-force", "plain"):
        with pytest.raises(InputError, match=f"{name} has no steps"):
            steps(TRAP, name)


def flip_edge(search, u, v):
    stack = slots(1)
    stack[0] = u
    flip(stack, 0, v, search.left_mate, search.right_mate)


def test_a_run_that_fails_hands_over_its_unfinished_round():
    @strategy("failing")
    def failing(graph, start):
        search = Search(graph, start)
        flip_edge(search, 0, 1)
        search.record(1, 1, 0)
        flip_edge(search, 1, 0)
        raise KeyError

    found = []
    with pytest.raises(KeyError):
        watch(STRATEGIES["failing"], TRAP, "empty", found.append)
    assert [(step.paths, step.finished) for step in found] == [([[0, 1]], True), ([[1, 0]], False)]
    assert solve(TRAP, "hk-sentinel").size == 4


def test_pairs_that_are_written_by_hand_are_dealt_out_by_round():
    @strategy("by-hand")
    def by_hand(graph, start):
        search = Search(graph, start)
        for u, v in ((0, 1), (1, 0)):
            search.left_mate[u] = v
            search.record(1, 1, 1)
        return search.result()

    assert [(step.phase, step.added) for step in steps(TRAP, "by-hand")] == [(1, [(0, 1)]), (2, [(1, 0)])]


def test_steps_that_the_real_run_does_not_repeat_are_refused():
    choices = [1, 2]

    @strategy("fickle")
    def fickle(graph, start):
        flip_edge(search := Search(graph, start), 0, choices.pop())
        return search.result(Trace([1], [1], [1]))

    with pytest.raises(InputError, match="replay gave different matchings"):
        steps(TRAP, "fickle")
