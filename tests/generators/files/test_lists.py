"""Adjacency lists, and the other shapes that must not pass for an edge list."""

import pytest

EDGES = {("a", "x"), ("a", "y"), ("a", "z"), ("b", "y"), ("c", "x"), ("c", "z")}
COSTS = "12 7 9 31 4\n8 22 5 6 17\n30 2 14 9 9\n3 18 27 11 6\n21 5 8 16 40\n"
LISTS = {
    "blanks": "a x y z\nb y\nc x z\n",
    "NetworkX": "#export.py\n# GMT\n# \na x y z\nb y\nc x z # two\nx\ny\nz\n",
    "commas": "a,x,y,z\nb,y\nc,x,z\n",
    "colons": "a: x y z\nb: y\nc: x z\n",
    "colons and commas": "a: x, y, z\nb: y\nc : x, z\n",
    "arrows": "a -> x,y,z\nb -> y\nc -> x,z\n",
    "a blank, then commas": "a x,y,z\nb y\nc x,z\n",
    "choices": "student,choice 1,choice 2,choice 3\na,x,y,z\nb,y,,\nc,x,z,\n",
    "choices under a title": "Wishes,,,\nKid,Pref1,Pref2,Pref3\na,x,y,z\nb,y,,\nc,x,z,\n",
    "semicolons in a cell": "left,right\na,x;y;z\nb,y\nc,x;z\n",
    "semicolons and no header": "a,x;y;z\nb,y\nc,x;z\n",
    "commas in a cell": 'worker,tasks\na,"x, y, z"\nb,y\nc,"x, z"\n',
    "blanks in a cell": "worker\ttasks\na\tx y z\nb\ty\nc\tx z\n",
    "pandas": "user,item\na,\"['x', 'y', 'z']\"\nb,['y']\nb,['']\nc,\"['x', 'z']\"\n",
}


@pytest.mark.parametrize("form", LISTS)
def test_lists_give_the_same_edges_however_they_are_written(parse, form):
    reading = parse(LISTS[form], layout="lists")
    assert (reading.edges, reading.graph.shape) == (EDGES, (3, 3))


@pytest.mark.parametrize("form", LISTS)
def test_lists_without_their_flag_are_told_of_it(messages, form):
    assert any("--layout lists" in message for message in messages(LISTS[form]))


def test_a_label_with_a_cell_of_its_own_may_hold_commas_and_blanks(parse):
    reading = parse('Ida May,"Roy, Jo",big oven\nJoe,big oven\n', layout="lists")
    assert reading.edges == {("Ida May", "Roy, Jo"), ("Ida May", "big oven"), ("Joe", "big oven")}


def test_a_lone_label_is_a_left_vertex_where_the_sides_share_numbers(parse):
    assert parse("1 1 2\n2\n", layout="lists").graph.left_labels == ("1", "2")


@pytest.mark.parametrize(
    ("text", "shape", "edges"),
    [
        ("3 4\n2 1 4\n0\n1 2\n", (3, 4), {(1, 1), (1, 4), (3, 2)}),
        ("2\n2 0 1\n2 1 2\n", (2, 3), {(0, 0), (0, 1), (1, 1), (1, 2)}),
    ],
)
def test_lists_may_open_with_their_length(parse, refusal, text, shape, edges):
    reading = parse(text, layout="lists")
    assert (reading.graph.shape, reading.edges) == (shape, edges)
    assert parse(text, layout="lists", header=True).edges == edges
    assert "--layout lists" in refusal(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3 4\n2 3\n3 1 2\n", "line 2: rows of numbers of different lengths"),
        ("1,2\n2,3,4\n3,1\n", "line 2: rows of numbers of different lengths"),
        ("My graph\n1 2 3\n2 3\n", "line 3: rows of numbers of different lengths"),
        pytest.param(
            "".join(f"{u} 2\n" for u in range(300)) + "300 2 3\n", "line 301: not one list", id="late"
        ),
        ("1 2\n1 2 3\n2 3\n", "line 2: rows of numbers of different lengths"),
        ("1 4\n2 4 1\n1 3\n", "line 2: rows of numbers of different lengths"),
        ("1 0\n1 2 0\n2 0\n", "line 2: rows of numbers of different lengths"),
        ("2\n2 2 2\n1 1\n1 2\n2 2 1\n1 2\n", "line 3: rows of numbers of different lengths"),
        (COSTS, "--layout table"),
        ("5\n" + COSTS, "--layout table"),
        ("p q r s t\n" + COSTS, "--layout table"),
        ("0 0 1 1 2 2 3 4 5\n0 1 1 2 2 7 3 9 9\n", "transpose it"),
        ("1 ida\n2 oven\n#\n1 2\n", "TGF"),
        ("<a> <knows> <x> .\n<b> <knows> <y> .\n", "N-Triples"),
        ("1 1:0.5 3:1\n-1 2:1 4:1\n", "LIBSVM"),
        ("2 2 M\n1 1 5\n2 1 1\n", "SMS"),
        ("4 2\n1 2 7\n3 4 7\n", "with --header: 2 × 2 vertices, 2 edges"),
        ("2 3 0 0 0\n0 0 4 0 6\n", "--layout table"),
        ("0.5 0.25 1.5\n1.5 0.75 2\n", "--layout table"),
        ("oven,till,name\n1,1,ida\n1,0,joe\n", "a table's row labels"),
        ("e 1 2\ne 2 3\n", "expected a problem line"),
        ("% made by hand\n*Network x\n*Vertices 2\n1 a\n2 b\n", "Pajek"),
        ('Creator "x"\nVersion 1\ngraph\n[\n', "GML"),
        ('<?xml version="1.0"?>\n<graphml>\n', "GraphML"),
        ("digraph {\na -> b\n}\n", "DOT"),
        ("{'a': ['x'],\n'b': ['y']}\n", "Python literal"),
        ("a 2\nx {}\ny {}\n", "multiline adjacency list"),
        ("(0, 0) (0, 1) {}\n", "tuples"),
    ],
)
def test_another_shape_is_no_edge_list(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("4 2\n1 2\n3 4\n", {("1", "2"), ("3", "4")}),
        ("4 2\n1 2 7\n3 4 7\n", {("1", "2"), ("3", "4")}),
        ("1\n4 4 2\n1 2\n3 4\n", {("1", "2"), ("3", "4")}),
        ("2 3\n0 1 0\n0 0 1\n", {("1", "2"), ("2", "3")}),
    ],
)
def test_header_skips_a_size_line(parse, messages, text, edges):
    assert any("--header" in message for message in messages(text))
    assert parse(text, header=True).edges == edges


def test_layout_edges_reads_uneven_numbers(parse):
    assert parse("1 2 5\n2 3\n", layout="edges").edges == {("1", "2"), ("2", "3")}


@pytest.mark.parametrize("header", ["", "left,right\n"])
def test_an_empty_cell_does_not_make_rows_uneven(parse, header):
    assert parse(header + "1,2,\n1,3,5\n2,3,4\n").edges == {("1", "2"), ("1", "3"), ("2", "3")}


@pytest.mark.parametrize("header", ["", "u v\n"])
@pytest.mark.parametrize("weight", ["0.5", "1", "70", "1 1700000000"])
def test_only_some_edges_may_have_a_weight(parse, header, weight):
    reading = parse(f"{header}1 2\n1 3 {weight}\n2 3\n4 1 {weight}\n")
    assert reading.edges == {("1", "2"), ("1", "3"), ("2", "3"), ("4", "1")}
    assert len(reading.notes) == 1
    assert reading.noted("were ignored")


@pytest.mark.parametrize("last", ["1700000000", "0.5"])
def test_a_short_list_with_many_attributes_is_no_matrix(parse, last):
    assert parse(f"1 2 5 3 {last}\n1 3 4 2 {last}\n").edges == {("1", "2"), ("1", "3")}


def test_header_does_not_merge_the_cases_of_a_judge(refusal):
    assert "different lengths" in refusal("2\n2 2 2\n1 1\n1 2\n2 2 1\n1 2\n", header=True)


def test_weights_on_the_first_rows_alone_are_no_judge_file(parse):
    assert parse("".join(f"{v // 2} {v}{' 99' * (v < 20)}\n" for v in range(60))).graph.n_edges == 60


def test_attributes_that_are_mostly_zero_make_no_matrix(parse):
    assert parse("".join(f"{v // 2} {v} 0 0 2.5\n" for v in range(40))).graph.shape == (20, 40)


def test_a_weight_far_down_a_list_is_noted(parse):
    reading = parse("".join(f"{v // 2} {v}\n" for v in range(300)) + "0 300 7\n")
    assert reading.graph.n_edges == 301
    assert reading.noted("line 301: ignored the last cells")


@pytest.mark.parametrize("between", [",", ", ", ";", " ", "\t", "|", ":"])
@pytest.mark.parametrize("first", ["x", "own"])
def test_a_colon_needs_no_blank_after_it(parse, between, first):
    text = f"ida:{first},till\njoe:van,till,x\nkim:mop\n".replace(",", between)
    expected = {"ida": [first, "till"], "joe": ["van", "till", "x"], "kim": ["mop"]}
    assert parse(text, layout="lists").edges == {(u, v) for u in expected for v in expected[u]}


@pytest.mark.parametrize("text", ["1:2,3\n2:4,5\n3:\n", "1:2,3\n2: 4,5\n3\n", "1:[2,3]\n2:[4,5]\n3:[]\n"])
def test_a_vertex_before_a_colon_may_have_no_neighbours(parse, text):
    reading = parse(text, layout="lists")
    assert (reading.edges, reading.graph.n_left) == ({("1", "2"), ("1", "3"), ("2", "4"), ("2", "5")}, 3)


@pytest.mark.parametrize(
    "rows",
    [
        [["user:7", "x", "y"], ["user:8", "y"]],
        [["GO:1", "HP:2", "HP:3"], ["MP:4", "HP:3"]],
        [["09:30", "ida", "joe"], ["10:15", "joe"]],
        [["http://a", "x", "y"], ["ftp://b", "y"]],
    ],
)
@pytest.mark.parametrize("between", [",", "\t", " "])
def test_a_colon_may_belong_to_a_label(parse, rows, between):
    reading = parse("\n".join(map(between.join, rows)), layout="lists")
    assert reading.edges == {(u, v) for u, *neighbours in rows for v in neighbours}


def test_a_prefix_that_the_rows_share_is_no_vertex(parse):
    assert parse("u:1,2\nu:2,1\n", layout="lists").edges == {("u:1", "2"), ("u:2", "1")}


def test_a_title_does_not_hide_the_colons_below_it(parse):
    reading = parse("My rota,\n,\nida:oven,till\njoe:van\n", layout="lists")
    assert reading.edges == {("ida", "oven"), ("ida", "till"), ("joe", "van")}


def test_either_reading_of_a_colon_names_the_separator_for_the_other(parse):
    assert parse("a:p,x\nb:q,x\n", layout="lists").noted("--separator ','")
    assert parse("a:p,x\nb:q,x\n", layout="lists", separator=",").edges == {("a:p", "x"), ("b:q", "x")}
    assert parse("a:p,x\na:q,y\n", layout="lists").noted("--separator :")
    assert parse("a:p,x\na:q,y\n", layout="lists", separator=":").graph.shape == (1, 4)
