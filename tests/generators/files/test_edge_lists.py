import pytest

EDGES = {("ida", "oven"), ("joe", "oven"), ("joe", "till")}

PLAIN_FORMS = {
    "commas": "left,right\nida,oven\njoe,oven\njoe,till\n",
    "no final line end": "left,right\nida,oven\njoe,oven\njoe,till",
    "semicolons and CRLF": "\ufeffSource;Target\r\nida;oven\r\n;\r\njoe;oven\r\njoe;till\r\n",
    "tabs and CR": "from\tto\rida\toven\rjoe\toven\rjoe\ttill\r",
    "declared separator": "sep=!\nleft!right\nida!oven\njoe!oven\njoe!till\n",
    "padding": " left , right \n ida,  oven\njoe\t,oven \n joe ,till\n",
    "all quoted": '"left","right"\n"ida","oven"\n"joe", "oven"\n"joe","till"\n"",""\n',
    "trailing separators": "left,right,\nida,oven,\njoe,oven,,\njoe,till\n",
    "trailing separators below the header": "left,right\nida,oven,\njoe,oven,\njoe,till,\n",
    "empty first column": ",,\n,left,right\n,ida,oven\n,joe,oven\n,joe,till\n",
    "comments": '# a "draft\n% more\nleft,right\nida,oven\n#later\njoe,oven\njoe,till\n',
    "double spacing": "left,right\r\r\nida,oven\r\r\njoe,oven\r\r\njoe,till\r\r\n",
    "spaces": "source target\nida   oven\n  joe oven\njoe till \n",
    "aligning tabs": "left\tright\nida\t\toven\njoe\toven\njoe\t\ttill\n",
    "tabs and spaces": "left\tright\nida oven\njoe\toven\njoe\ttill\n",
    "Markdown": "| left | right |\n|---|:---:|\n| ida | oven |\n| joe | oven |\n| joe | till |\n",
    "fenced": "```csv\nleft,right\nida,oven\njoe,oven\njoe,till\n```\n",
    "repeats": "left,right\nida,oven\njoe,oven\nida,oven\njoe,till\n",
}
NOTED_FORMS = {
    "no header": ("ida,oven\njoe,oven\njoe,till\n", "--header"),
    "known header": ("Workers,task_id\nida,oven\njoe,oven\njoe,till\n", "--no-header"),
    "half-known header": ("Who,Task\nida,oven\njoe,oven\njoe,till\n", "--no-header"),
    "numbered header": ("node1,node2\nida,oven\njoe,oven\njoe,till\n", "--no-header"),
    "words above numbers": ("wer;was;wie\nida;oven;1,5\njoe;oven;0\njoe;till;2,5\n", "--no-header"),
    "title": ("Rota for May\nleft,right\nida,oven\njoe,oven\njoe,till\n", "title"),
    "title with a comma": ("Rota, May\n\nleft,right\nida,oven\njoe,oven\njoe,till\n", "title"),
    "many titles": ("A b\nC d\nE f\nG h\nI j\nleft,right\nida,oven\njoe,oven\njoe,till\n", "title"),
    "title and no header": ("Rota,\nida,oven\njoe,oven\njoe,till\n", "title"),
    "title above spaces": ("Rota from May to June\nleft right\nida oven\njoe oven\njoe till\n", "title"),
    "pandas": (",who,what\n0,ida,oven\n4,joe,oven\n7,joe,till\n", "row numbers"),
    "pandas twice": ("Unnamed: 0,left,right\n0,ida,oven\n1,joe,oven\n2,joe,till\n", "row numbers"),
    "write.csv": ('"","a","b"\n"1","ida","oven"\n"2","joe","oven"\n"3","joe","till"\n', "row numbers"),
    "write.table": ('"a" "b"\n"1" "ida" "oven"\n"2" "joe" "oven"\n"3" "joe" "till"\n', "one cell short"),
    "id column": ("id,worker,task\n1,ida,oven\n2,joe,oven\n3,joe,till\n", "row numbers"),
    "edge ids": ("edge_id,worker,task\n0,ida,oven\n1,joe,oven\n2,joe,till\n", "row numbers"),
    "Neo4j": (":START_ID,role,:END_ID\nida,p,oven\njoe,q,oven\njoe,p,till\n", "to ':END_ID'"),
    "named columns": ("target,kind,source\noven,p,ida\noven,q,joe\ntill,p,joe\n", "'source' to 'target'"),
    "weight first": ("cost,worker,task\n3,ida,oven\n0,joe,oven\n1,joe,till\n", "'worker' to 'task'"),
    "weights without a name": ("left,right\nida,oven,1\njoe,oven,0\njoe,till,1\n", "ignored"),
    "some weights": ("ida oven 2\njoe oven\njoe till\n", "ignored"),
    "decimal commas": ("left right weight\nida oven 1,5\njoe oven 2,5\njoe till 0,5\n", "ignored"),
    "NetworkX": ("ida oven {}\njoe oven {'weight': 2}\njoe till {}\n", "ignored"),
    "two attributes": ("ida oven {'a': 1, 'b': 2}\njoe oven {'a': 1, 'b': 2}\njoe till {}\n", "ignored"),
    "pandas without names": ("0,1\nida,oven\njoe,oven\njoe,till\n", "--no-header"),
    "arrows": ("ida -> oven\njoe -> oven\njoe -> till\n", "--header"),
    "totals": ("left,right,n\nida,oven,1\njoe,oven,1\njoe,till,1\nTotal,,3\n", "totals"),
    "commented row": ("left,right\nida,oven\n# kim,till\njoe,oven\njoe,till\n", "comment"),
}


@pytest.mark.parametrize("form", PLAIN_FORMS)
def test_a_plain_list_needs_no_note(parse, form):
    reading = parse(PLAIN_FORMS[form])
    assert (reading.edges, reading.graph.shape, reading.notes) == (EDGES, (2, 2), [])


@pytest.mark.parametrize("form", NOTED_FORMS)
def test_a_guess_is_right_and_noted(parse, form):
    text, note = NOTED_FORMS[form]
    reading = parse(text)
    assert (reading.edges, reading.graph.shape) == (EDGES, (2, 2))
    assert reading.noted(note)


@pytest.mark.parametrize(
    ("text", "n_notes"),
    [
        ("1 1\n1 2\n3 1\n3 3\n", 0),
        ("# Directed graph\n# FromNodeId\tToNodeId\n1\t1\n3\t2\n", 0),
        ("#source,target\nida,oven\n", 0),
        ("0 1\n1 2\n2 3\n", 1),
        ("1,1,5\n1,2,0\n2,1,3\n", 1),
        ("ida,oven,2\njoe,oven,3\n", 1),
        (",user,item,rating\n0,ida,oven,2\n1,joe,oven,3\n", 1),
    ],
)
def test_a_correct_list_gets_one_note_at_most(parse, text, n_notes):
    assert len(parse(text).notes) == n_notes


@pytest.mark.parametrize(
    "text",
    [
        "userId,movieId,rating,timestamp\n1,2,4.0,964982703\n2,3,3.5,964981247\n",
        "Source,Target,Type,Id\n0,1,Directed,0\n0,2,Directed,1\n",
        "1\t2\t3\t881250949\n1\t3\t5\t891717742\n",
    ],
)
def test_plain_attributes_suggest_no_other_layout(parse, text):
    assert not parse(text).noted("--layout")


def test_labels_stay_text_and_each_side_has_its_own(parse):
    graph = parse("left,right\n01,1\n1,01\n1.0,NA\nnan,1\n").graph
    assert graph.left_labels == ("01", "1", "1.0", "nan")
    assert graph.right_labels == ("1", "01", "NA")


def test_quotes_keep_separators_padding_and_line_ends(parse):
    reading = parse('left,right\n"Roy, Jo"," a "\n"say ""hi""","two\r\nlines"\n5" nail,"# 1"\n')
    assert reading.edges == {("Roy, Jo", " a "), ('say "hi"', "two\r\nlines"), ('5" nail', "# 1")}


def test_wide_gaps_let_labels_hold_spaces(parse):
    reading = parse("Worker     Task\n-------    ----\nIda May    big oven\nJoe        till\n")
    assert reading.edges == {("Ida May", "big oven"), ("Joe", "till")}


def test_a_label_may_start_with_a_comment_mark(parse):
    reading = parse("left,right\n#cats,ida\n%fat,joe\n")
    assert reading.edges == {("#cats", "ida"), ("%fat", "joe")}
    assert reading.noted("read as data")


def test_three_numbers_in_every_row_are_weighted_edges(parse):
    reading = parse("3 4 2\n1 2 7\n2 4 9\n")
    assert reading.edges == {("3", "4"), ("1", "2"), ("2", "4")}
    assert reading.noted("--header")


def test_words_that_recur_below_are_labels_and_no_header(parse):
    assert parse("nurse,day\nnurse,night\n").edges == {("nurse", "day"), ("nurse", "night")}


def test_options_overrule_the_guesses(parse):
    assert parse("left,right\na,b\n", header=False).edges == {("left", "right"), ("a", "b")}
    assert parse("p,q\na,b\n", header=True).edges == {("a", "b")}
    assert parse("a;b,c\n", separator="comma").edges == {("a;b", "c")}
    assert parse("2 2 1\n0 1\n", format="csv", header=False).edges == {("2", "2"), ("0", "1")}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a;b,c\nd;e,f\n", "--separator"),
        ("5 6\n1 1\n2 2\n3 3\n", "size line"),
        ("1 1\n2 2\n-1 -1\n", "line 3: read '-1, -1' as an edge"),
        (
            "worker,first,second\nida,oven,till\njoe,till,\n",
            "'second' were ignored, though they hold more labels",
        ),
        ("ida likes oven\njoe likes oven\njoe likes till\n", "calls two columns left and right"),
        ("3 0 2\n3 4 0\n0 5 7\n", "--layout table"),
        ("# Undirected graph\n1 2\n2 3\n3 1\n", "not bipartite"),
        ("left,right\nida,oven\nIda,till\n", "'ida' and 'Ida' look alike"),
        ("left,right\nzo\u00eb,oven\nzoe\u0308,till\n", "look alike"),
        ("left,right\nida,oven\nleft,right\n", "line 3: this row repeats the header"),
    ],
)
def test_a_doubt_is_named(parse, text, note):
    assert parse(text).noted(note)


def test_a_row_with_one_label_is_a_vertex_without_edges(parse):
    reading = parse("left,right\nida,oven\njoe,\n,till\n")
    assert (reading.edges, reading.graph.shape) == ({("ida", "oven")}, (2, 2))
    assert reading.noted("line 3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("left,right\nida,oven\njo", "line 3: not one list of edges: 1 cell where 2 are usual, in 'jo'"),
        ("left,right\nida,oven\nRoy, Jo,till\n", "line 3: not one list of edges: 3 cells where 2"),
        ("ida oven\njoe oven\nJo Roy till\n", "line 3: not one list of edges: 3 cells where 2"),
        ('left,right\n"a\nb",oven\n"joe,till\n', "line 4: the quote"),
        ("ida\njoe\n", "line 1: an edge needs two cells"),
        ("# nothing\n", "only comments"),
    ],
)
def test_a_broken_list_is_refused_with_its_line(refusal, text, message):
    assert message in refusal(text)


def test_line_numbers_hold_across_blocks(refusal):
    rows = "".join(f'w{i},"t{i}"\r\n' if i % 5000 == 0 else f"w{i},t{i}\r\n" for i in range(20_000))
    assert "line 20002:" in refusal(f"left,right\r\n{rows}stray\r\n")
