"""What every built-in strategy must do. A new one is tested here as soon as its file exists."""

import os
import subprocess
import sys
from itertools import cycle, islice, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matchbench.experiments.workers.trials import trial
from matchbench.generators import Graph, InputError, generate
from matchbench.generators.family import FAMILIES
from matchbench.variants import DeclinedError, Matching, solve, strategy, verify
from matchbench.variants.libraries import installed_version
from matchbench.variants.registry import STARTS, STRATEGIES, find_strategy

BUILT_IN = [entry for entry in STRATEGIES if STRATEGIES.is_built_in(entry)]
INSTALLED = [entry for entry in BUILT_IN if not entry.requires or installed_version(entry.requires)]
OURS = [entry.name for entry in BUILT_IN if not entry.requires]
EVERY_START = [entry.name for entry in STARTS if STARTS.is_built_in(entry)]
EVERY_START += ["karp-sipser(random=true)", "karp-sipser(merge=true)"]
OTHER_SETTINGS = ["kuhn(marks=clear)", "kuhn(marks=prune)", "ms-bfs-graft(order=descending)"]
OTHER_SETTINGS += [
    f"hk-custom(depth={depth}, dfs={dfs}, lookahead={lookahead}, fairness={fairness}, side={side})"
    for depth, dfs, lookahead, fairness, side in product(
        ("nearest", "whole", "any"), ("forward", "backward"), (False, True), (False, True), ("left", "right")
    )
]


@st.composite
def graphs(draw):
    shape = draw(st.integers(0, 7)), draw(st.integers(0, 7))
    cells = draw(st.lists(st.integers(0, 48), max_size=24))
    edges = [(u, v) for u, v in (divmod(cell, 7) for cell in cells) if u < shape[0] and v < shape[1]]
    return Graph.from_edges([u for u, _ in edges], [v for _, v in edges], shape)


def assert_sound(entry, graph, start):
    outcome = trial(entry, graph, start)
    allowed = {"ok"} | (
        {"skipped"} if entry.name == "brute-force" else set() if entry.exact else {"suboptimal"}
    )
    assert outcome.status in allowed, outcome.detail
    assert not outcome.broken_laws


@pytest.mark.parametrize("entry", INSTALLED, ids=lambda entry: entry.name)
@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(graph=graphs(), start=st.sampled_from(EVERY_START))
def test_conforms_on_small_graphs(entry, graph, start):
    assert_sound(entry, graph, start if entry.takes_start else "empty")


@pytest.mark.parametrize("name", OURS)
def test_conforms_on_every_family(name):
    costly_starts = cycle(sorted(set(EVERY_START) - {"empty", "greedy"}))  # each graph takes the next two
    for family in filter(FAMILIES.is_built_in, FAMILIES):
        for vertices in (12, 70, 500):
            graph = generate(family.name, vertices)
            for form in (graph, graph.shuffled(), graph.transposed()):
                for start in ("empty", "greedy", *islice(costly_starts, 2)):
                    assert_sound(STRATEGIES[name], form, start)


@pytest.mark.parametrize("label", OTHER_SETTINGS)
def test_conforms_in_every_setting(label):
    rng = np.random.default_rng(3)
    for number, start in enumerate(EVERY_START * 4):
        shape = tuple(rng.integers(1, 4 + 2 * number, 2).tolist())
        graph = Graph.from_edges(*rng.integers(shape, size=(rng.integers(2 * sum(shape)), 2)).T, shape)
        assert_sound(find_strategy(label), graph, start)


@pytest.mark.long
def test_no_kernel_steps_outside_an_array():
    """Run the three tests above again with bounds checking, which has a cache folder of its own."""
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            __file__,
            "-k",
            "conforms or checking_is",
        ],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
    assert "skipped" not in run.stdout


@pytest.mark.skipif(not os.environ.get("NUMBA_BOUNDSCHECK"), reason="runs inside the bounds-checked test")
def test_bounds_checking_is_really_on():
    from matchbench.variants.strategies.auto.side import mirror

    with pytest.raises(IndexError):
        mirror(np.array([5], np.uint32), np.zeros(2, np.uint32))


@pytest.mark.parametrize("name", sorted(set(OURS) - {"brute-force"}))
def test_the_trace_accounts_for_the_run(name):
    matching = solve(generate("random", 2000, degree=4), name)
    assert matching.trace.augmentations.min() >= 1
    assert matching.trace.augmentations.sum() == matching.size
    assert 0 < matching.trace.edge_scans.sum() <= matching.edge_scans


@pytest.mark.parametrize("name", OURS)
def test_a_maximum_start_is_kept(name):
    graph = generate("complete", 8)
    start = Matching(graph, [2, 3, 1, 0])
    matching = solve(graph, name, start=start)
    assert matching.left_to_right.tolist() == start.left_to_right.tolist() == [2, 3, 1, 0]
    assert not matching.phases


@pytest.mark.parametrize("name", sorted(set(OURS) - {"brute-force", "edmonds-karp"}))
def test_a_path_through_a_million_vertices_overflows_nothing(name):
    graph = generate("chain", 10**6)
    assert verify(graph, solve(graph, name)).size == 500_000


def test_a_start_from_another_graph_never_reaches_a_kernel():
    with pytest.raises(InputError, match="the start is not a matching of this graph"):
        solve(generate("chain", 8), "kuhn", start=solve(generate("complete", 8), "kuhn"))


def test_a_strategy_without_a_start_declines_one():
    with pytest.raises(DeclinedError, match="scipy takes no start"):
        solve(generate("chain", 8), "scipy", start="greedy")


def test_a_peer_has_no_counts():
    matching = solve(generate("chain", 8), "igraph")
    assert (matching.size, matching.phases, matching.edge_scans) == (4, None, None)


@pytest.mark.parametrize(("arguments", "nearest"), [(["khun"], "kuhn"), (["kuhn", "gredy"], "greedy")])
def test_an_unknown_name_gets_the_nearest(arguments, nearest):
    with pytest.raises(InputError, match=f"did you mean '{nearest}'"):
        solve(generate("chain", 8), *arguments)


def test_a_built_in_name_cannot_be_taken():
    with pytest.raises(InputError, match="'kuhn' is built in"):
        strategy("kuhn")(lambda graph: [])
