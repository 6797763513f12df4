import io

import pytest

from matchbench.generators import read

EDGES = {("ida", "oven"), ("joe", "oven"), ("joe", "van"), ("kim", "till")}
FORMS = {
    "digits": ",oven,till,van\nida,1,0,0\njoe,1,0,1\nkim,0,1,0\n",
    "floats": ";oven;till;van\nida;1,0;0,0;0,0\njoe;1,0;0,0;1,0\nkim;0,0;1,0;0,0\n",
    "booleans": ",oven,till,van\nida,TRUE,FALSE,NA\njoe,True,False,True\nkim,no,yes,no\n",
    "crosses": "\toven\ttill\tvan\nida\tx\t\t\njoe\tX\t\tx\nkim\t\tx\t\n",
    "short rows of crosses": ",oven,till,van\nida,x\njoe,x,,x\nkim,,x\n",
    "named corner": "Worker,oven,till,van\nida,1,0,0\njoe,1,0,1\nkim,0,1,0\n",
    "named corner and crosses": "Who,oven,till,van\nida,x,,\njoe,x,,x\nkim,,x,\n",
    "title": "Skills,,,\n,,,\n,oven,till,van\nida,1,0,0\njoe,1,0,1\nkim,0,1,0\n",
    "title and named corner": "Skills, May\n\nWho,oven,till,van\nida,1,0,0\njoe,1,0,1\nkim,0,1,0\n",
    "margins": ",,oven,till,van,\n,ida,1,0,0,\n,joe,1,0,1,\n,kim,0,1,0,\n",
    "write.table": '"oven" "till" "van"\n"ida" 1 0 0\n"joe" 1 0 1\n"kim" 0 1 0\n',
    "aligned": "     oven  till  van\nida     1     0    0\njoe     1     0    1\nkim     0     1    0\n",
    "title above aligned": "Who can do which job here\n\n oven till van\nida 1 0 0\njoe 1 0 1\nkim 0 1 0\n",
    "pandas index": ",who,oven,till,van\n0,ida,1,0,0\n1,joe,1,0,1\n2,kim,0,1,0\n",
    "totals": ",oven,till,van,Total\nida,1,0,0,1\njoe,1,0,1,2\nkim,0,1,0,1\nTotal,2,1,1,4\n",
    "remarks": ",oven,till,van,Notes\nida,1,0,0,new\njoe,1,0,1,\nkim,0,1,0,part time\n",
    "costs": "who,oven,till,van\nida,3,0,0\njoe,2.5,0,7\nkim,0,4,0\n",
    "pandas margins": "who,oven,till,van,All\nida,1,0,0,1\njoe,1,0,1,2\nkim,0,1,0,1\nAll,2,1,1,4\n",
    "traces": "Diet,oven,till,van\nida,<0.01,0,0\njoe,> 5,0%,12%\nkim,0,~3,0\n",
    "traces and write.table": '"oven" "till" "van"\n"ida" "<1" 0 0\n"joe" 4 0 "<1"\n"kim" 0 2 0\n',
    "Markdown": "||oven|till|van|\n|---|---|---|---|\n|ida|x|||\n|joe|x||x|\n|kim||x||\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_gives_the_same_edges_however_it_is_saved(parse, form):
    reading = parse(FORMS[form])
    assert (reading.edges, reading.graph.shape) == (EDGES, (3, 3))


def test_an_open_corner_above_marks_needs_no_note(parse):
    assert parse(FORMS["digits"]).notes == []


def test_a_named_corner_is_a_guess_that_layout_overrules(parse):
    text = "who,oven,till\nida,1,0\njoe,0,1\n"
    assert parse(text).edges == {("ida", "oven"), ("joe", "till")}
    assert parse(text).noted("--layout edges")
    assert parse(text, layout="edges").edges == {("ida", "1"), ("joe", "0")}


def test_two_columns_of_other_numbers_are_a_guess_that_layout_overrules(parse):
    text = "who,oven,till\nida,5,0\njoe,7,2\n"
    assert parse(text).edges == {("ida", "5"), ("joe", "7")}
    assert parse(text).noted("--layout table")
    assert parse(text, layout="table").edges == {("ida", "oven"), ("joe", "oven"), ("joe", "till")}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target,weight\n0,1,1\n1,0,0\n", {("0", "1"), ("1", "0")}),
        (",left,right\n0,0,1\n1,1,0\n", {("0", "1"), ("1", "0")}),
        ("a,x,1\nb,y,1\n", {("a", "x"), ("b", "y")}),
        ("0 0 1\n0 1 1\n1 0 1\n", {("0", "0"), ("0", "1"), ("1", "0")}),
    ],
)
def test_a_list_whose_labels_look_like_marks_is_still_a_list(parse, text, edges):
    assert parse(text).edges == edges


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 0 1\n0 1 0\n", {("1", "1"), ("1", "3"), ("2", "2")}),
        ("p,q,r\n1,0,1\n0,1,0\n", {("1", "p"), ("1", "r"), ("2", "q")}),
        ("ida,1,0,1\njoe,0,1,0\n", {("ida", "1"), ("ida", "3"), ("joe", "2")}),
        ("a,3,0,0,0\nb,0,2,0,0\nc,0,0,0,7\n", {("a", "1"), ("b", "2"), ("c", "4")}),
        ("1\t1\t\t\n2\t\t\t1\n3\t\t1\t\n", {("1", "1"), ("2", "3"), ("3", "2")}),
        (",0,1\n0,0,1\n1,1,1\n", {("0", "1"), ("1", "0"), ("1", "1")}),
    ],
)
def test_missing_labels_are_numbered_with_a_note(parse, text, edges):
    reading = parse(text)
    assert reading.edges == edges
    assert reading.notes


@pytest.mark.parametrize(
    "text",
    [
        "user,7,8,9,10\n1,4.5,,,\n2,,3,,2\n",
        "user,7,8,9,10\nida,4.5,0,0,0\njoe,0,3,0,2\n",
        "user,p,q,r,s\n1,4.5,,,\n2,,3,,2\n",
        "user,p,q,r,s\n1,4.5,0,0,0\n2,0,3,0,2\n",
    ],
)
def test_a_pivot_with_numbers_for_labels_is_a_table(parse, text):
    graph = parse(text).graph
    assert (graph.shape, graph.indices.tolist()) == ((2, 4), [0, 1, 3])


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("3 0 2\n5 4 0\n", {("1", "1"), ("1", "3"), ("2", "1"), ("2", "2")}),
        ("1 0 2\n2 4 0\n", {("1", "2"), ("2", "1")}),
    ],
)
def test_the_first_column_of_bare_counts_names_the_rows_only_if_it_numbers_them(parse, text, edges):
    reading = parse(text, layout="table")
    assert reading.edges == edges
    assert reading.noted("he first column")


@pytest.mark.parametrize("header", ["p,q,r,s,t", "0,1,2,3,4"])
def test_a_frame_of_weights_without_its_index_keeps_its_first_column(parse, header):
    graph = parse(f"{header}\n3,0,0,0,2\n0,4,0,0,0\n3,0,0,7,0\n", layout="table").graph
    assert (graph.shape, graph.indices.tolist()) == ((3, 5), [0, 4, 1, 0, 3])


def test_a_column_that_may_be_ids_or_weights_is_noted(parse):
    assert parse("p,q,r\n8,2,3\n5,4,6\n", layout="table").noted("first column was taken to name the rows")


def test_numbers_above_a_table_name_its_columns_unless_they_are_its_size(parse):
    assert parse("1 3\n2 8 0\n3 0 8\n", layout="table").edges == {("2", "1"), ("3", "3")}
    assert parse("2 3\n2 8 0\n2 0 8\n", layout="table").graph.shape == (2, 3)


def test_a_table_may_have_columns_called_left_and_right(parse):
    assert parse(",left,right\nida,1,0\njoe,0,1\n").edges == {("ida", "left"), ("joe", "right")}


def test_empty_rows_and_columns_are_vertices(parse):
    assert parse(",p,q,r\na,,,\nb,1,,\n").graph.shape == (2, 3)
    assert parse(",p,q,r\n").graph.shape == (0, 3)


def test_keep_zeros_counts_a_cost_of_zero_but_not_a_no(parse):
    assert parse(",p,q\na,0,5\nb,,2\n", keep_zeros=True).edges == {("a", "p"), ("a", "q"), ("b", "q")}
    assert parse(FORMS["digits"], keep_zeros=True).edges == EDGES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",p,q\na,1,0\nb,maybe,1\n", "line 3: the cell 'maybe'"),
        ("Diet,p,q,r\na,0.5,3,7\nb,trace,2,4\n", "line 3: the cell 'trace'"),
        (",p,q,r\na,1,0,0\nb,1", "line 3: this row has fewer"),
        (",p,q\na,1,0\nb,1,0,1\n", "line 3: the cell '1' is in a column that has no label"),
        (",p,q\na,1,0\n,1,1\n", "line 3: this row of the table has no label"),
        ("p,q,\n1,0,ida\n0,1,joe\n", "line 1: a table's row labels must be in its first column"),
    ],
)
def test_a_broken_table_is_refused_with_its_line(refusal, text, message):
    assert message in refusal(text)


def test_ids_that_look_like_marks_are_labels_under_a_word_among_numbers():
    graph = read(io.BytesIO(b"user,0\n0,1\n1,1\n"), on_note=lambda _: None)
    assert (graph.left_labels, graph.right_labels, graph.n_edges) == (("0", "1"), ("0",), 2)
