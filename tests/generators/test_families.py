import numpy as np
import pytest

from matchbench.generators import InputError, generate
from matchbench.generators.family import FAMILIES
from matchbench.variants import solve

BUILT_IN = [family for family in FAMILIES if FAMILIES.is_built_in(family)]
NAMES = [family.name for family in BUILT_IN]


def rows(graph):
    return [row.tolist() for row in np.split(graph.indices, graph.indptr[1:-1])]


@pytest.mark.parametrize("family", BUILT_IN, ids=NAMES)
def test_a_family_comes_near_its_size_and_its_own_estimate(family):
    graph = generate(family.name, 2000)
    estimate = family.edges(2000, **{key: each.default for key, each in family.parameters.items()})
    assert graph.n_vertices == pytest.approx(2000, rel=0.03)
    assert 0.5 * estimate <= graph.n_edges <= 1.1 * estimate


@pytest.mark.parametrize("family", BUILT_IN, ids=NAMES)
def test_only_a_random_family_depends_on_the_seed(family):
    assert generate(family.name, 600, seed=1) == generate(family.name, 600, seed=1)
    assert (generate(family.name, 600, seed=1) != generate(family.name, 600, seed=2)) == family.takes_rng


@pytest.mark.parametrize("name", NAMES)
def test_a_family_has_a_smallest_graph(name):
    assert all(1 <= generate(name, vertices).n_vertices <= 64 for vertices in range(6))


@pytest.mark.parametrize(
    ("name", "shuffle", "digest"),
    [
        ("random", False, "4a5852092631455f"),
        ("band", False, "1b3d917f6c821704"),
        ("staircase", True, "e0d49f17327afa89"),
    ],
)
def test_seeded_graphs_stay_the_same_across_numpy_versions(name, shuffle, digest):
    assert generate(name, 1000, seed=1, shuffle=shuffle).digest() == digest


@pytest.mark.parametrize(
    ("name", "vertices", "params", "expected"),
    [
        ("staircase", 12, {}, [[0], [1, 2], [1], [3, 4], [4, 5], [3]]),
        ("chain", 6, {}, [[0, 1], [1, 2], [0]]),
        ("half", 6, {}, [[0, 1, 2], [0, 1], [0]]),
        ("complete", 6, {"ratio": 2}, [[0, 1]] * 4),
        ("hub", 8, {}, [[0, 1, 2], [0, 1, 3], [0, 1], [0, 1]]),
        ("karp-sipser-trap", 12, {"t": 0}, [[0, 1, 2, 3], [0, 1, 2, 4], [0, 1, 2, 5], [0], [1], [2]]),
        ("karp-sipser-trap", 12, {"t": 1}, [[0, 1, 2, 3], [0, 1, 2, 4], [*range(6)], [0, 2], [1, 2], [2]]),
        ("karp-sipser-trap", 8, {"t": 9}, [[0, 1, 2, 3], [0, 1, 2, 3], [0, 1], [0, 1]]),
        ("funnel", 14, {}, [[3, 5], [4, 6], [0, 3, 4], [1, 2], [2, 3, 4], [0], [1]]),
        ("ladder", 15, {}, [[0, 2, 3], [1, 2, 3], [2], [3], [4, 5], [5, 6], [0, 1], [4]]),
        ("hilo", 12, {"groups": 2, "degree": 2}, [[0, 3], [0, 1, 3, 4], [1, 2, 4, 5], [3], [3, 4], [4, 5]]),
        ("augmented-cycle", 8, {"window": 0}, [[0, 1], [1, 2], [2, 3], [0, 3]]),
        ("augmented-cycle", 8, {"window": 9}, [[0, 1], [0, 1, 2], [0, 2, 3], [0, 3]]),
        ("rope", 12, {"width": 2}, [[0], [1], [0, 1, 2], [0, 1, 3], [2, 3, 4], [2, 3, 5]]),
        ("grid", 9, {"holes": 0}, [[0, 1], [0, 2], [0, 1, 2, 3], [1, 3], [2, 3]]),
    ],
)
def test_the_numbering_is_as_defined(name, vertices, params, expected):
    assert rows(generate(name, vertices, **params)) == expected


@pytest.mark.parametrize(("degree", "share"), [(1, 0.54406), (2, 0.78393), (3, 0.92769), (4, 0.97784)])
def test_random_meets_the_karp_sipser_limit(degree, share):
    graph = generate("random", 200_000, degree=degree)
    assert graph.n_edges == degree * 100_000
    assert solve(graph).size / graph.n_left == pytest.approx(share, abs=0.003)


@pytest.mark.parametrize(("k", "threshold"), [(3, 0.9179), (4, 0.9768)])
def test_k_out_matches_all_left_vertices_below_its_threshold_only(k, threshold):
    below, above = (generate("k-out", 100_000, k=k, load=threshold + offset) for offset in (-0.01, 0.01))
    assert set(np.diff(below.indptr)) == {k}
    assert solve(below).size == below.n_left
    assert solve(above).size < above.n_left


def test_k_out_picks_distinct_vertices_when_there_are_few():
    assert set(np.diff(generate("k-out", 20, k=9, load=1).indptr)) == {9}


def test_zipf_favours_low_numbers_in_proportion():
    graph = generate("zipf", 200_000, degree=1)
    degree = np.diff(graph.indptr)
    assert degree[100:200].sum() == pytest.approx(degree[1000:2000].sum(), rel=0.1)
    assert degree[0] == degree.max()


def test_grouped_keeps_to_adjacent_groups():
    graph = generate("grouped", 16_000, groups=8)
    left, right = graph.edges()
    assert set((right // 1000 - left // 1000) % 8) == {7, 0, 1}
    assert graph.n_edges / graph.n_left == pytest.approx(5, abs=0.1)


@pytest.mark.parametrize("degree", [0, 0.5, 10, 200, 1e4])
def test_geometric_joins_exactly_the_points_within_its_radius(degree):
    left, right = np.random.default_rng(4).random((2, 300, 2))
    is_near = np.linalg.norm(left[:, None] - right, axis=2) < np.sqrt(degree / (np.pi * 300))
    assert (generate("geometric", 600, seed=4, degree=degree).to_scipy().toarray() == is_near).all()


def test_regular_loses_only_a_few_edges_to_repeats():
    graph = generate("regular", 2000, degree=4)
    assert np.diff(graph.indptr).max() == np.bincount(graph.indices).max() == 4
    assert graph.n_edges > 3980


def test_the_chords_of_augmented_cycle_fill_their_window():
    left, right = generate("augmented-cycle", 2000, window=5).edges()
    assert set((left - right)[(left >= 10) & (left < 999)]) == {-1, 0, *range(5, 11)}


def test_rope_joins_each_pair_of_blocks_by_90_of_100_edges():
    left, right = generate("rope", 200).edges()
    between = left != right
    assert set(left[between] // 10 - right[between] // 10) == {1}
    assert np.bincount(right[between] // 10).tolist() == [90] * 9


def test_dense_has_the_share_p_of_all_edges():
    assert generate("dense", 1000, p=0.2).n_edges / 500**2 == pytest.approx(0.2, abs=0.005)


@pytest.mark.parametrize(
    ("name", "params"),
    [("grid", {"holes": 0})]
    + [
        (name, {})
        for name in ("half", "hilo", "band", "karp-sipser-trap", "rope", "regular", "augmented-cycle")
    ],
)
def test_a_family_has_its_perfect_matching(name, params):
    graph = generate(name, 1600, shuffle=True, **params)
    assert solve(graph).size == graph.n_left == graph.n_right == 800


def test_band_takes_about_half_of_root_v_phases():
    assert solve(generate("band", 2**15), "hk-sentinel").phases / 2**7.5 == pytest.approx(0.47, abs=0.1)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("starcase", {}, "did you mean 'staircase'"),
        ("random", {"degre": 2}, "did you mean 'degree'"),
        ("random", {"degree": -1}, "degree must be at least 0"),
        ("random", {"degree": float("nan")}, "must be a number"),
        ("dense", {"p": 2}, "between 0 and 1"),
        ("k-out", {"k": 2.5}, "whole number"),
        ("chain", {"vertices": -1}, "vertices must be"),
        ("chain", {"seed": -1}, "seed must be"),
        ("complete", {"vertices": 10**6}, "edges are past the limit"),
    ],
)
def test_a_bad_request_names_its_cause(name, arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(name, **{"vertices": 10} | arguments)


@pytest.mark.parametrize(("dimensions", "neighbours"), [(2, 6), (3, 14)])
@pytest.mark.parametrize("diagonal", [False, True])
def test_a_mesh_is_symmetric_and_its_inner_points_have_the_whole_stencil(dimensions, neighbours, diagonal):
    graph = generate("mesh", 2 * 5**dimensions, dimensions=dimensions, diagonal=diagonal)
    assert graph == graph.transposed()
    assert np.count_nonzero(np.diff(graph.indptr) == neighbours + diagonal) == 3**dimensions


def test_rmat_puts_its_stated_share_of_entries_in_each_quadrant():
    left, right = generate("rmat", 2 << 20, degree=0.05).edges()
    assert np.bincount(2 * (left >> 19) + (right >> 19)) / len(left) == pytest.approx(
        [0.57, 0.19, 0.19, 0.05], abs=0.01
    )


def test_a_butterfly_of_8_by_4_joins_each_first_vertex_to_each_last_by_one_path():
    matrix = generate("butterfly", 32).to_scipy().toarray()
    assert (matrix[:8, :8] @ matrix[8:, :8].T @ matrix[8:, 8:] == 1).all()
