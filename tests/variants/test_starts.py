"""Each start heuristic follows its definition. Small graphs are compared with every outcome that it allows."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from matchbench.generators import Graph, InputError, generate
from matchbench.variants import solve
from matchbench.variants.certificate import check_pairs
from matchbench.variants.solving import initial_matching
from matchbench.variants.starts.scaled_walk import _draw, _scale

RANDOM = "karp-sipser(random=true)"
MERGE = "karp-sipser(merge=true)"


def small_graphs(count):
    rng = np.random.default_rng(5)
    for _ in range(count):
        table = rng.random(rng.integers(0, 7, 2)) < rng.uniform(0.2, 0.7)
        yield Graph.from_edges(*np.nonzero(table), table.shape)


def edges_of(graph):
    return frozenset(zip(*(ends.tolist() for ends in graph.edges()), strict=True))


def pairs_of(graph, start):
    return frozenset(initial_matching(graph, start).pairs())


def without_ends(edges, pair):
    return frozenset((u, v) for u, v in edges if u != pair[0] and v != pair[1])


def end_degrees(edges):
    left, right = Counter(u for u, _ in edges), Counter(v for _, v in edges)
    return {(u, v): (left[u], right[v]) for u, v in edges}


def karp_sipser_choices(edges):
    return [edge for edge, degrees in end_degrees(edges).items() if 1 in degrees] or edges


def min_degree_choices(edges):
    degrees = end_degrees(edges)
    least = min(min(ends) for ends in degrees.values())
    return [
        edge
        for edge in edges
        for own, other in ((0, 1), (1, 0))
        if degrees[edge][own] == least
        and degrees[edge][other] == min(degrees[rival][other] for rival in edges if rival[own] == edge[own])
    ]


@cache
def can_produce(choices, edges, pairs):
    """Whether some sequence of allowed choices takes exactly these pairs, and leaves no edge."""
    if not edges:
        return not pairs
    allowed = pairs.intersection(choices(edges))
    return any(can_produce(choices, without_ends(edges, pair), pairs - {pair}) for pair in allowed)


@pytest.mark.parametrize(
    ("start", "choices"),
    [("karp-sipser", karp_sipser_choices), (RANDOM, karp_sipser_choices), ("min-degree", min_degree_choices)],
)
def test_a_start_makes_only_the_choices_that_its_rule_allows(start, choices):
    graphs = [*small_graphs(300), *(generate("random", 20, seed, degree=4) for seed in range(30))]
    assert all(can_produce(choices, edges_of(graph), pairs_of(graph, start)) for graph in graphs)
    assert not all(can_produce(choices, edges_of(graph), pairs_of(graph, "greedy")) for graph in graphs)


def test_the_random_rule_draws_an_edge_and_not_a_vertex():
    """No vertex is pendant, and the first guess decides whether the matching has 4 pairs or 3."""
    graph = Graph.from_edges([0] * 4 + [1] * 4 + [2, 2, 3, 3], [0, 1, 2, 3] * 2 + [0, 1] * 2)
    sizes = Counter(initial_matching(graph, f"karp-sipser(random=true, seed={n})").size for n in range(2000))
    assert sizes.keys() == {3, 4}
    assert sizes[3] / 2000 == pytest.approx(4 / 12, abs=0.03)  # a random left vertex would give 1/4


def test_the_seed_decides_the_random_matching():
    graph = generate("random", 400, degree=6)
    assert pairs_of(graph, RANDOM) == pairs_of(graph, "karp-sipser(random=true, seed=0)")
    assert pairs_of(graph, RANDOM) != pairs_of(graph, "karp-sipser(random=true, seed=1)")
    with pytest.raises(InputError, match="seed must be at least 0"):
        solve(graph, "kuhn", "karp-sipser(random=true, seed=-1)")


def test_the_trap_misleads_the_random_rule_and_not_min_degree():
    graph = generate("karp-sipser-trap", 1600, t=16, shuffle=True)
    assert initial_matching(graph, RANDOM).size < 0.8 * graph.n_left
    assert initial_matching(graph, "min-degree").size == graph.n_left


@pytest.mark.parametrize(("start", "passes"), [("karp-sipser", 6), (RANDOM, 8), ("min-degree", 6)])
def test_a_start_reads_each_edge_a_bounded_number_of_times(start, passes):
    for family in ("random", "complete", "karp-sipser-trap", "zipf"):
        graph = generate(family, 300)
        assert 2 * graph.n_edges < initial_matching(graph, start).edge_scans <= passes * graph.n_edges


def checked_size(graph, start):
    matching = initial_matching(graph, start)
    check_pairs(graph, matching)
    return matching.size


@cache
def sizes_with_merges(edges):
    """Every size that the two rules and the guesses can reach, on a set of edges that are sets of two vertices."""
    if not edges:
        return {0}
    around = {x: [y for edge in edges if x in edge for y in edge - {x}] for x in frozenset().union(*edges)}
    least = min(map(len, around.values()))
    if least == 2:
        merges = [(u, *near) for u, near in around.items() if len(near) == 2]
        rests = [
            {frozenset(v if x == w else x for x in e) for e in edges if u not in e} for u, v, w in merges
        ]
    else:
        allowed = [edge for edge in edges if least > 1 or any(len(around[x]) == 1 for x in edge)]
        rests = [{edge for edge in edges if not edge & matched} for matched in allowed]
    return {1 + size for rest in rests for size in sizes_with_merges(frozenset(rest))}


@pytest.mark.parametrize("start", [MERGE, "karp-sipser(merge=true, random=true)"])
def test_merging_gives_a_size_that_the_two_rules_allow(start):
    graphs = [*small_graphs(200), *(generate("regular", 14, seed) for seed in range(20))]
    for graph in graphs:
        edges = frozenset(frozenset((u, ~v)) for u, v in edges_of(graph))
        assert checked_size(graph, start) in sizes_with_merges(edges)


def test_the_two_rules_solve_a_graph_whose_left_vertices_have_two_neighbours():
    for seed in range(20):
        graph = generate("k-out", 600, seed, k=2, load=0.4 + seed / 20)
        assert checked_size(graph, MERGE) == checked_size(graph.transposed(), MERGE) == solve(graph).size


def test_the_second_rule_solves_the_triangle_on_which_the_first_cannot_begin():
    table = np.triu(np.ones((60, 60), bool))
    table[1, 0] = table[59, 58] = True
    graph = Graph.from_edges(*np.nonzero(table)).shuffled()
    assert checked_size(graph, "karp-sipser(merge=true, random=true)") == 60 > checked_size(graph, RANDOM)


def test_merging_the_lighter_vertex_into_the_heavier_avoids_quadratic_work():
    """Right 0 is merged with each spoke in turn, and gains two edges from each. Only the links have degree 2."""
    spokes = np.arange(1, 1000)
    edges = [(spokes, 0 * spokes), (spokes, spokes)]  # the links
    for anchors in (1000 + spokes, 2000 + spokes):
        edges += [(anchors, spokes), (anchors, 0 * spokes + 1000), (anchors, 0 * spokes + 1001)]
    left, right = np.concatenate(edges, axis=1)
    for graph in (Graph.from_edges(left, right), Graph.from_edges(left, 1001 - right)):
        assert initial_matching(graph, MERGE).edge_scans < 10 * graph.n_edges


def test_scaling_balances_the_edges_of_each_vertex():
    graph = generate("mesh", 50)
    left_weight, right_weight = np.ones(25), np.ones(25)
    _scale(graph.indptr, graph.indices, 200, left_weight, right_weight)
    scaled = left_weight[:, None] * graph.to_scipy().toarray() * right_weight
    assert np.concatenate((scaled.sum(0), scaled.sum(1))) == pytest.approx(1)


@pytest.mark.parametrize("matched", [-1, 1, 2, 4])
def test_a_walk_draws_the_unmatched_edges_in_proportion_to_their_weights(matched):
    weights = {1: 1, 2: 2, 3: 3, 4: 4}  # edges 0 and 5 belong to other vertices
    cumulative = np.array([7.0, 1, 3, 6, 10, 5])
    weights.pop(matched, None)
    draws = sum(weights.values())
    assert Counter(_draw(cumulative, 1, 4, matched, (n + 0.5) / draws)[0] for n in range(draws)) == weights


def test_scaling_leads_the_walks_out_of_the_trap():
    graph = generate("karp-sipser-trap", 800, t=2, shuffle=True)
    assert checked_size(graph, "scaled-walk(rounds=0)") < 0.9 * graph.n_left
    assert checked_size(graph, "scaled-walk") > 0.99 * graph.n_left


def test_the_walks_beat_karp_sipser_on_geometric_and_depend_on_their_seed():
    graph = generate("geometric", 8000, shuffle=True)
    assert checked_size(graph, "scaled-walk") > 1.02 * checked_size(graph, "karp-sipser")
    assert pairs_of(graph, "scaled-walk") == pairs_of(graph, "scaled-walk(seed=0)")
    assert pairs_of(graph, "scaled-walk") != pairs_of(graph, "scaled-walk(seed=1)")


def test_weights_that_diverge_still_give_a_maximal_matching():
    graph = generate("zipf", 300, degree=2)
    pairs = pairs_of(graph, "scaled-walk(rounds=3000)")
    left, right = map(set, zip(*pairs, strict=True))
    assert checked_size(graph, "scaled-walk(rounds=3000)") == len(pairs)
    assert all(u in left or v in right for u, v in edges_of(graph))
