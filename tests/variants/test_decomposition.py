"""The Dulmage–Mendelsohn decomposition against SciPy and CXSparse, and the features of a graph."""

import ctypes
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import breadth_first_order, connected_components

from matchbench.generators import Graph, InputError, generate, read, write
from matchbench.variants import NotMaximumError, decompose, features, solve
from matchbench.variants.libraries import CXSPARSE, installed_version, load_cxsparse
from matchbench.variants.strategies.cxsparse import _to_cxsparse

MATRICES = sorted((Path(__file__).parents[3] / "shared/matrices").glob("*.npz"))


def small_graphs():
    rng = np.random.default_rng(0)
    for _ in range(300):
        n_left = int(rng.integers(1, 13))
        n_right = max(1, n_left + int(rng.integers(-2, 3)))
        cells = (rng.random((n_left, n_right)) < rng.uniform(0, 0.3)) | np.eye(n_left, n_right, dtype=bool)
        yield Graph.from_scipy(cells & (rng.random(cells.shape) < 0.9)).shuffled(int(rng.integers(99)))


@pytest.fixture(scope="module", params=["small", "real"])
def graphs(request):
    if request.param == "real" and not MATRICES:
        pytest.skip("needs ../shared/matrices")
    return list(small_graphs() if request.param == "small" else map(read, MATRICES))


def same_partition(one, other):
    return (
        len(set(zip(one.tolist(), other.tolist(), strict=True)))
        == len(set(one.tolist()))
        == len(set(other.tolist()))
    )


def alternating_arcs(graph, right_mate):
    """Return the arcs from each left vertex to its neighbours' mates, and from an extra vertex to the free ones."""
    rows, columns = graph.edges()
    free = np.setdiff1d(np.arange(graph.n_left), right_mate)
    is_matched = right_mate[columns] >= 0
    tails = np.r_[rows[is_matched], np.full(len(free), graph.n_left)]
    return Graph.from_edges(
        tails, np.r_[right_mate[columns[is_matched]], free], (graph.n_left + 1,) * 2
    ).to_scipy()


def test_parts_and_blocks_agree_with_scipy(graphs):
    for graph in graphs:
        found, other = decompose(graph), solve(graph, "push-relabel")
        arcs = alternating_arcs(graph, other.right_to_left)
        back_arcs = alternating_arcs(graph.transposed(), other.left_to_right)
        for own, part, number in ((arcs, found.left_part, 0), (back_arcs, found.right_part, 2)):
            reached = breadth_first_order(own, len(part), return_predecessors=False)[1:]
            assert np.array_equal(np.sort(reached), np.flatnonzero(part == number))
        square = found.left_part == 1
        assert same_partition(
            connected_components(arcs, connection="strong")[1][:-1][square], found.left_block[square]
        )
        assert np.array_equal(np.unique(found.left_block[square]), np.arange(found.n_blocks))
        assert np.array_equal(found.right_block[other.left_to_right[square]], found.left_block[square])
        assert {*found.left_block[~square], *found.right_block[found.right_part != 1]} <= {-1}
        rows, columns = graph.edges()
        within = square[rows] & (found.right_part[columns] == 1)
        assert (found.left_block[rows[within]] <= found.right_block[columns[within]]).all()


class DmResult(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.POINTER(ctypes.c_int32)) for name in "pqrs"),
        ("n_blocks", ctypes.c_int32),
        ("rr", ctypes.c_int32 * 5),
        ("cc", ctypes.c_int32 * 5),
    )


def cs_dmperm(graph):
    """Return the part and the block of each left vertex, and the part of each right one. Its columns are our left."""
    library, matrix, _arrays = _to_cxsparse(graph)
    library.cs_di_dmperm.restype = ctypes.POINTER(DmResult)
    pointer = library.cs_di_dmperm(ctypes.byref(matrix), 1)
    result = pointer.contents
    left, right = np.array(result.q[: graph.n_left]), np.array(result.p[: graph.n_right])
    left_part = np.searchsorted(result.cc[2:4], np.argsort(left), "right")
    right_part = np.searchsorted(result.rr[1:3], np.argsort(right), "right")
    blocks = np.searchsorted(result.s[: result.n_blocks + 1], np.argsort(left), "right")
    load_cxsparse().cs_di_dfree(pointer)
    return left_part, right_part, blocks


@pytest.mark.skipif(not installed_version(CXSPARSE), reason="needs CXSparse")
def test_parts_and_blocks_agree_with_cs_dmperm(graphs):
    for graph in graphs:
        found, (left_part, right_part, blocks) = decompose(graph), cs_dmperm(graph)
        assert np.array_equal(found.left_part, left_part)
        assert np.array_equal(found.right_part, right_part)
        assert same_partition(found.left_block[left_part == 1], blocks[left_part == 1])


def test_the_permutations_give_block_triangular_form_with_the_pairs_on_the_diagonal():
    for graph in small_graphs():
        found = decompose(graph)
        rows, columns = found.permutations()
        matrix = graph.to_scipy().toarray()[np.ix_(rows, columns)]
        ranks = [
            np.select([part == 2, part == 0], [-1, found.n_blocks], block)[order]
            for part, block, order in (
                (found.left_part, found.left_block, rows),
                (found.right_part, found.right_block, columns),
            )
        ]
        assert all((np.diff(each) >= 0).all() for each in ranks)
        assert not matrix[ranks[0][:, None] > ranks[1]].any()
        assert matrix[np.ix_(found.left_part[rows] == 1, found.right_part[columns] == 1)].diagonal().all()


def test_parts_and_blocks_come_with_the_callers_labels():
    graph = Graph.from_pairs(zip("abccddeeff", "xxyzyzuyvw", strict=True))
    found = decompose(graph)
    assert (found.part(0), found.part(2)) == ((["a", "b"], ["x"]), (["f"], ["v", "w"]))
    assert [(left, sorted(right)) for left, right in found.blocks()] == [
        (["e"], ["u"]),
        (["c", "d"], ["y", "z"]),
    ]
    assert repr(found) == "Decomposition(parts 2 × 1, 3 × 3, 1 × 2; n_blocks=2)"
    with pytest.raises(NotMaximumError):
        decompose(graph, [-1] * 6)
    with pytest.raises(InputError, match="the parts are"):
        found.part(3)


@pytest.mark.parametrize(("family", "blocks"), [("cycle", 1), ("chain", 200_000)])
def test_a_long_path_needs_no_recursion(family, blocks):
    assert decompose(generate(family, 400_000)).n_blocks == blocks


def core_edges(graph):
    edges = set(zip(*(side.tolist() for side in graph.edges()), strict=True))
    while pendant := [
        e for e in edges if any(sum(f[side] == e[side] for f in edges) == 1 for side in (0, 1))
    ]:
        edges = {(u, v) for u, v in edges if u != pendant[0][0] and v != pendant[0][1]}
    return len(edges)


def test_the_core_is_what_plain_peeling_leaves_whatever_the_numbering():
    for graph in small_graphs():
        found = features(graph)
        assert found["core_share"] * graph.n_edges == pytest.approx(core_edges(graph))
        assert features(graph.shuffled(1)) == found


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 2)])
def test_a_graph_without_edges_has_features_of_zero(shape):
    found = features(Graph.from_edges([], [], shape))
    assert (found.pop("deficiency"), set(found.values())) == (min(shape), {0})


def test_describe_prints_the_features(command):
    write(Graph.from_pairs(map(tuple, ["ax", "bx", "cy", "cz", "dy", "dz"])), "g.mtx")
    assert json.loads(command("describe", "g.mtx", "--json").stdout) == pytest.approx(
        {
            "deficiency": 0,
            "mean_degree": 1.5,
            "degree_skew": 1 / 3,
            "core_share": 2 / 3,
            "square_share": 4 / 7,
        }
        | {"blocks": 1, "largest_block": 2}
    )
    assert "0.666667" in command("describe", "g.mtx").stdout
