"""Files with one set of nodes, whose sides --undirected finds."""

import pytest

PATH = {(1, 2), (3, 2), (3, 4)}
METIS = "% a path\n4 3\n2\n1 3\n2 4\n3\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2\n2 3\n4 3\n", {}),
        ("1 2\n2 1 3\n3 4\n4\n", {"layout": "lists"}),
        (",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,1\n4,0,0,1,0\n", {}),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n", {}),
        ("% sym unweighted\n1 2\n2 3\n3 4\n", {}),
        ("p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n", {}),
        (METIS, {}),
    ],
)
def test_a_path_is_two_coloured_in_any_format(parse, text, options):
    reading = parse(text, undirected=True, **options)
    assert ({(int(u), int(v)) for u, v in reading.edges}, reading.graph.shape) == (PATH, (2, 2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nb,c\nc,a\n", "the odd cycle 'b' - 'a' - 'c' - 'b', of length 3"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 2\n", "the odd cycle 2 - 2,"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "needs a square matrix"),
    ],
)
def test_a_graph_without_two_sides_is_refused(refusal, text, message):
    assert message in refusal(text, undirected=True)


@pytest.mark.parametrize("text", ["2 2 2\n0 0\n1 1\n", "% bip unweighted\n1 1\n2 2\n"])
def test_a_format_that_states_its_sides_keeps_them(parse, text):
    reading = parse(text, undirected=True)
    assert reading.graph == parse(text).graph
    assert reading.noted("--undirected")


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        ("source,target\na,x\nx,b\n", True),
        ("source,target\na,x\nb,x\n", False),
        ("source,target\na,b\nb,c\nc,a\n", False),
        ("left,right\na,x\nx,b\n", False),
    ],
)
def test_undirected_is_suggested_only_where_it_would_give_another_graph(parse, text, noted):
    assert parse(text).noted("--undirected") == noted


@pytest.mark.parametrize(
    "text",
    [METIS, "4 3 1\n2 9\n1 9 3 9\n2 9 4 9\n3 9\n", "4 3 110 2\n1 5 5 2\n1 5 5 1 3\n1 5 5 2 4\n1 5 5 3\n"],
)
def test_a_metis_graph_is_its_adjacency_matrix(parse, text):
    reading = parse(text)
    assert reading.edges == PATH | {(v, u) for u, v in PATH}
    assert reading.noted("METIS")


def test_an_empty_line_is_a_metis_node_without_neighbours(parse):
    assert parse("4 2\n3\n\n1 4\n3\n").edges == {(1, 3), (3, 1), (3, 4), (4, 3)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (METIS[:-2], "line 2: expected 6 neighbours for 3 edges, found 5"),
        (METIS + "1\n", "line 7: the file goes on"),
        (METIS.replace("2 4", "2 5"), "line 5: expected neighbours from 1 to 4"),
        (METIS.replace("1 3", "1 4"), "at both its ends"),
    ],
)
def test_a_broken_metis_graph_is_refused(refusal, text, message):
    assert message in refusal(text, format="metis")
    assert message in refusal(text, name="a.graph")
    assert "--layout lists" not in refusal(text, name="a.graph")
    assert "--format metis" not in refusal(text)
