"""The judge format, KONECT, DIMACS and PACE."""

import pytest

FLOW = "p max 6 6\nn 5 s\nn 6 t\na 5 1 1\na 5 2 1\na 3 6 1\na 4 6 1\na 1 3 1\n"


@pytest.mark.parametrize(
    ("text", "shape", "edges"),
    [
        ("3 2 2\n0 1\n2 0\n", (3, 2), {(0, 1), (2, 0)}),
        ("3 2 2\n1 1\n3 1\n", (3, 2), {(1, 1), (3, 1)}),
        ("2 3 2\n1 3\n2 5\n", (2, 3), {(1, 3), (2, 5)}),
        ("2 3\n2\n0 2\n1 4\n", (2, 3), {(0, 2), (1, 4)}),
        ("3 3 1\n2 5\n", (3, 3), {(2, 5)}),
        ("3 2\n2\n1 2\n2 1\n", (3, 2), {(1, 2), (2, 1)}),
        ("% bip unweighted\n% 2 3 4\n1,2,5\n3,1,5\n", (3, 4), {(1, 2), (3, 1)}),
        ("c crossing\np ocr 2 3 2\n1 5\nc more\n2 3\n", (2, 3), {(1, 5), (2, 3)}),
        ("p ocr 2 1 1 1\n1\n3\n2\n2 3\n", (2, 1), {(2, 3)}),
        ("# sample\r\n3 2 0\r\n", (3, 2), set()),
        ("% bip unweighted\n% 2 3 4\n1 2\n3 1\n", (3, 4), {(1, 2), (3, 1)}),
        ("% bip weighted\n1\t2\t0\t1e9\n3 1 -1\n", (3, 2), {(1, 2), (3, 1)}),
        ("c jobs\np asn 5 2\nn 4\nn 2\na 4 1 0\nc more\na 2 5 -3\n", (2, 3), {(4, 1), (2, 5)}),
        (FLOW + "a 2 3 1\n", (2, 2), {(1, 3), (2, 3)}),
        ("p edge 6 4\ne 2 1\ne 2 3\ne 5 4\ne 4 5\n", (4, 2), {(1, 2), (3, 2), (4, 5)}),
    ],
)
def test_vertices_keep_the_numbers_of_their_format(parse, text, shape, edges):
    reading = parse(text)
    assert (reading.graph.shape, reading.edges, reading.notes) == (shape, edges, [])


def test_a_right_side_may_be_numbered_after_the_left(parse):
    graph = parse("3 2 1\n2 4\n").graph
    assert (graph.left_labels, graph.right_labels) == (range(1, 4), range(4, 6))
    assert parse("3 2 1\n2 4\n", base=0).graph.right_labels == range(3, 5)
    assert parse("1 3 1\n1 3\n").graph.right_labels == range(1, 4)  # separate numbers fit too


def test_base_settles_a_judge_file_that_fits_either(parse, refusal):
    text = "3 3 2\n1 1\n2 1\n"
    assert parse(text).graph.left_labels == range(3)
    assert parse(text).noted("--base 1")
    for base in (0, 1):
        reading = parse(text, base=base)
        assert (reading.edges, reading.graph.left_labels[0], reading.notes) == ({(1, 1), (2, 1)}, base, [])
    assert "line 2: left vertex 0 is out of range" in refusal("3 3 1\n0 1\n", base=1)
    assert "line 2: left vertex 3 is out of range" in refusal("3 3 1\n3 1\n", base=0)


@pytest.mark.parametrize(
    "head", ["% bip unweighted", "%%MatrixMarket matrix coordinate pattern general\n2 2 1"]
)
def test_base_zero_reads_a_file_that_breaks_its_format_so(parse, head):
    assert parse(head + "\n0 1\n", base=0).edges == {(0, 1)}


def test_an_edge_count_that_counts_both_directions_is_noted(parse):
    reading = parse("p col 3 4\ne 1 2\ne 2 3\n")
    assert reading.edges == {(1, 2), (3, 2)}
    assert reading.noted("counts twice")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 3 2\n1 0\n3 1\n", "line 3: left vertex 3 is out of range: the side has 3, counted from 0"),
        ("3 3 2\n1 1\n4 1\n", "line 3: left vertex 4 is out of range: the side has 3"),
        ("2 2 2\n1 3\n2 5\n", "line 3: right vertex 5 is out of range"),
        ("2 2 2\n1 1\n2 4\n", "line 3: right vertex 4 is out of range"),
        ("2 2 2\n0 2\n1 4\n", "line 3: right vertex 4 is out of range: the side has 2, counted from 2"),
        ("2 2 1\n0 2\n", "line 2: right vertex 2 is out of range"),
        ("p ocr 2 2 1\n1 2\n", "line 2: right node 2 is out of range"),
        ("p ocr 2 2 2\n1 3\n", "line 2: the file is cut short"),
        ("% bip unweighted\n1,1\n1,,2\n", "line 3"),
        ("3 3 2\n1 -1\n0 0\n", "line 2: right vertex -1 is out of range"),
        ("3 3 2\n1 1\n", "line 2: the file is cut short"),
        ("3 3 1\n1 1\n2 2\n", "line 3: the file goes on"),
        ("3 3 2\n1 1\n2 b\n", "line 3: the right vertex 'b' is not an integer"),
        ("% bip unweighted\n0 1\n", "line 2: left vertex 0 is out of range"),
        ("% bip unweighted\n% 2 2 2\n1 1\n", "line 3: the file is cut short"),
        ("% sym unweighted\n1 2\n", "line 1: this KONECT network is 'sym'"),
        ("p min 2 1\na 1 2 0 1 1\n", "line 1: the problem 'min' is not a matching"),
        ("p asn 3 1\nn 1\na 2 3 1\n", "line 3: not a bipartite matching problem: the arc from 2 to 3"),
        ("p asn 3 0\nn 4\n", "line 2: node 4 is out of range"),
        ("p max 2 0\nn 1 s\n", "line 1: a source"),
        (FLOW + "a 2 3 2\n", "line 9: capacity 2 is out of range"),
        (FLOW + "a 1 2 1\n", "line 9: not a bipartite matching problem"),
        (FLOW + "a 5 6 1\n", "joins the source to the sink"),
        (FLOW + "a 5 1 1\n", "is not the only one"),
        (FLOW + "a 1 6 1\n", "is not the only one"),
        ("p edge 2 1\ne 2 2\n", "line 2: the graph is not bipartite: this edge is on the odd cycle 2 - 2,"),
        ("p edge 6 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 6\ne 6 2\n", "4 - 3 - 2 - 6 - 5 - 4, of length 5"),
    ],
)
def test_a_broken_network_is_refused_with_its_line(refusal, text, message):
    assert message in refusal(text)
