"""NumPy's, SciPy's and MATLAB's binary files."""

import io
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from matchbench.generators import Graph
from matchbench.generators.files import compression

MATRIX = np.array([[0, 2.5, 0, 0], [-1, 0, 0, 0], [0, 4, 0, 7]])
GRAPH = Graph.from_edges(*MATRIX.nonzero(), MATRIX.shape)
PAIRS = np.array([[0, 5], [1, 5], [1, 6], [2, 7], [4, 5]])
SCIPY_SAMPLES = Path(scipy.io.__file__).parent / "matlab" / "tests" / "data"


def saved(save, *args, **options):
    file = io.BytesIO()
    save(file, *args, **options)
    return file.getvalue()


@pytest.mark.parametrize("format", ["csr", "csc", "coo", "bsr", "dia"])
def test_a_sparse_npz_is_labelled_from_zero_or_from_base(parse, format):
    data = saved(sparse.save_npz, sparse.csr_array(MATRIX).asformat(format))
    assert (parse(data).graph, parse(data).graph.left_labels) == (GRAPH, range(3))
    assert parse(data, base=1).graph.left_labels == range(1, 4)


def test_a_stored_zero_of_an_npz_is_dropped_with_a_note(parse):
    data = saved(sparse.save_npz, sparse.coo_array(([1, 0], ([0, 1], [0, 1]))))
    assert (parse(data).edges, parse(data, keep_zeros=True).edges) == ({(0, 0)}, {(0, 0), (1, 1)})
    assert parse(data).noted("dropped 1 stored zero")


@pytest.mark.parametrize("save", [np.save, np.savez, np.savez_compressed])
@pytest.mark.parametrize("array", [MATRIX, MATRIX != 0, MATRIX * 1j, np.asfortranarray(MATRIX, ">f4")])
def test_a_dense_array_is_read_as_its_nonzeros(parse, save, array):
    reading = parse(saved(save, array))
    assert (reading.graph, reading.notes) == (GRAPH, [])


@pytest.mark.parametrize("array", [PAIRS, PAIRS.T, PAIRS.astype(float)])
def test_an_array_of_pairs_needs_its_layout(parse, refusal, array):
    data = saved(np.save, array)
    assert "looks like an edge list; with --layout edges" in refusal(data)
    assert parse(data, layout="edges").edges == set(map(tuple, PAIRS.tolist()))
    assert parse(data, layout="table").graph.shape == array.shape


class Trap:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.save, np.array([[Trap()]])), "never unpickled"),
        (saved(np.savez, format="csr", shape=[1, 1], data=np.array([Trap()])), "never unpickled"),
        (saved(np.save, np.arange(3)), "expected a matrix of numbers"),
        (saved(np.save, np.array([["a", "b"]])), "expected a matrix of numbers"),
        (saved(np.save, MATRIX)[:-1], "damaged or cut short"),
        (saved(np.savez, a=MATRIX, b=MATRIX), "more than one matrix: 'a', 'b'"),
        (saved(np.savez, row=[0], col=[1]), "no matrix, only 'row', 'col'"),
        (saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[0], indptr=[0, 99, 0]), "malformed"),
        (saved(scipy.io.savemat, {"a": MATRIX, "s": {"b": MATRIX}}), "more than one matrix: 'a', 's.b'"),
        (saved(scipy.io.savemat, {"title": "text"}), "no matrix, only 'title'"),
        (saved(scipy.io.savemat, {"a": MATRIX})[:-9], "damaged or cut short"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "save it with -v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_single_matrix_is_refused(refusal, data, message):
    assert message in refusal(data)


def test_only_a_sparse_npz_needs_scipy(parse, refusal, monkeypatch):
    npz, mat = saved(sparse.save_npz, GRAPH.to_scipy()), saved(scipy.io.savemat, {"A": GRAPH.to_scipy()})
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    assert "needs SciPy" in refusal(npz)
    assert parse(mat).graph == GRAPH


@pytest.mark.parametrize("compress", [False, True])
def test_a_suitesparse_problem_is_its_matrix_and_its_stored_zeros(parse, compress):
    zeros = sparse.csc_array(([1.0], ([0], [0])), MATRIX.shape)
    problem = {"name": "Toy/toy", "b": MATRIX, "A": sparse.csc_array(MATRIX), "Zeros": zeros, "aux": {"c": 1}}
    data = saved(scipy.io.savemat, {"Problem": problem}, do_compression=compress)
    assert parse(data).edges == {(1, 2), (2, 1), (3, 2), (3, 4)}
    assert parse(data).noted("dropped 1 stored zero")
    assert parse(data, keep_zeros=True).edges == parse(data).edges | {(1, 1)}


@pytest.mark.parametrize("store", [np.asarray, sparse.csc_array])
@pytest.mark.parametrize("array", [MATRIX, MATRIX != 0, MATRIX * 1j])
def test_the_only_matrix_of_a_mat_file_is_read(parse, store, array):
    assert parse(saved(scipy.io.savemat, {"n": 3, "M": store(array), "note": "text"})).graph == GRAPH


def test_what_matlab_wrote_is_read_as_scipy_reads_it(parse):
    patterns = "testsparse*_[67].*.mat", "testmatrix_[67].*.mat", "logical_sparse.mat"
    if not (paths := [path for pattern in patterns for path in SCIPY_SAMPLES.glob(pattern)]):
        pytest.skip("SciPy was installed without its samples")
    for path in paths:
        [matrix] = [value for name, value in scipy.io.loadmat(path).items() if not name.startswith("__")]
        expected = Graph.from_edges(*matrix.nonzero(), matrix.shape)
        assert parse(path.read_bytes(), layout="table").graph == expected, path.name


def test_a_mat_file_is_refused_by_the_size_that_it_states(refusal, monkeypatch):
    monkeypatch.setattr(compression, "available_memory", lambda: 2**30)
    packed = zlib.compress(struct.pack("<II", 14, 2**31))
    assert "available memory" in refusal(
        saved(scipy.io.savemat, {}) + struct.pack("<II", 15, len(packed)) + packed
    )


@pytest.mark.parametrize("by_column", [False, True])
@pytest.mark.parametrize("n_fields", [3, 4, 6])
def test_an_array_of_edges_with_attributes_is_told_of_its_flag(parse, n_fields, by_column):
    edges = np.full((20, n_fields), 0.5)
    edges[:, 0], edges[:, 1] = range(20), range(5, 25)
    np.save(file := io.BytesIO(), edges.T if by_column else edges)
    assert parse(file.getvalue()).noted("--layout edges")
    assert parse(file.getvalue(), layout="edges").edges == {(u, u + 5) for u in range(20)}


SPARSE, COORDINATES = sparse.csc_array(MATRIX), np.arange(12).reshape(4, 3) / 7


def cell(*items):
    array = np.empty(len(items), object)
    for place, item in enumerate(items):
        array[place] = item
    return array


def mat(**variables):
    return saved(scipy.io.savemat, variables)


NESTED = {
    "A{1}": cell(SPARSE),
    "A{2}{1}": cell("title", cell(MATRIX)),
    "A.b.c": {"b": {"c": SPARSE}},
    "A.b{1}": {"b": cell(SPARSE)},
    "A(2).b": np.array([("title",), (SPARSE,)], [("b", object)]),
}


@pytest.mark.parametrize("name", NESTED)
def test_a_nested_matrix_is_read_rather_than_a_scalar(parse, name):
    reading = parse(mat(A=NESTED[name], n=4))
    assert reading.graph == GRAPH
    assert reading.noted(f"read the variable {name!r}, and not 'n'")


@pytest.mark.parametrize("name", NESTED)
def test_coordinates_are_not_read_in_place_of_a_nested_matrix(parse, refusal, name):
    data = mat(A=NESTED[name], xy=COORDINATES)
    assert f"{name!r}, 'xy'; --member" in refusal(data)
    assert parse(data, member=name).graph == parse(data, member="A").graph == GRAPH


@pytest.mark.parametrize("other", [4, COORDINATES])
def test_a_3d_array_is_read_only_by_its_page(parse, refusal, other):
    data = mat(A=np.dstack([MATRIX * 0, MATRIX]), other=other)
    assert "--member" in refusal(data)
    assert "a 3-D array of 3 by 4 by 2" in refusal(data, member="A")
    assert "a 3-D array of 3 by 4 by 2" in refusal(data, member="A(:,:,3)")
    assert parse(data, member="A(:,:,2)").graph == GRAPH


@pytest.mark.parametrize("matrix", [SPARSE, MATRIX != 0])
def test_a_sparse_or_binary_matrix_is_preferred_to_nested_coordinates(parse, matrix):
    reading = parse(mat(A=matrix, frames=cell(COORDINATES), names=cell("a", "b")))
    assert reading.graph == GRAPH
    assert reading.noted("read the variable 'A', and not 'frames{1}'; --member")


@pytest.mark.parametrize("lists", [cell([1, 2], [2]), cell("a", "x")])
def test_a_scalar_beside_a_cell_is_no_graph(refusal, lists):
    assert "no matrix, only scalars, vectors or text" in refusal(mat(n=2, lists=lists))


def test_an_object_may_hold_the_graph(parse, refusal):
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    def matlab_object(class_name):
        names = b"".join(element(1, text) for text in (b"G", b"MCOS", class_name))
        return element(14, element(6, struct.pack("<II", 17, 0)) + names)

    assert "'xy', 'G'; --member" in refusal(mat(xy=COORDINATES) + matlab_object(b"graph"))
    assert "'G' is text or an object" in refusal(mat(n=3) + matlab_object(b"graph"))
    assert parse(mat(A=MATRIX) + matlab_object(b"string")).graph == GRAPH


def test_member_picks_one_of_two_matrices(parse, refusal):
    for data in (mat(group=np.eye(3), network=SPARSE), saved(np.savez, group=np.eye(3), network=MATRIX)):
        assert "'group', 'network'; --member" in refusal(data)
        assert (parse(data, member="network").graph, parse(data, member="network").notes) == (GRAPH, [])
        assert "'net' is not among 'group', 'network'" in refusal(data, member="net")


def test_the_other_matrices_of_a_suitesparse_problem_are_named(parse):
    data = mat(Problem={"A": SPARSE, "aux": {"coord": COORDINATES}})
    assert parse(data).noted("read the variable 'Problem.A', and not 'Problem.aux.coord'")
    assert parse(data, member="Problem").graph == GRAPH


@pytest.mark.parametrize("other", [COORDINATES, [[1]]])
def test_a_3d_array_of_an_npz_is_not_passed_over(refusal, other):
    assert "'A', 'other'; --member" in refusal(saved(np.savez, A=np.ones((2, 2, 2)), other=other))


@pytest.mark.parametrize(
    "data",
    [
        saved(scipy.io.savemat, {"A": SPARSE}, format="4"),
        saved(scipy.io.savemat, {"A": MATRIX * 1j}, format="4"),
        struct.pack(">5I", 1000, 1, 1, 0, 2) + b"A\0" + struct.pack(">d", 1),
    ],
)
@pytest.mark.parametrize("format", [None, "mat"])
def test_version_4_is_refused_by_name(refusal, data, format):
    assert "a MAT-file of version 4" in refusal(data, format=format)
