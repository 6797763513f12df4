"""A file that announces its format is read as that format or refused, and no refusal suggests a wrong flag."""

import gzip
import json
import os
import zipfile

import pytest
from typer.testing import CliRunner

from matchbench.experiments.cli import app
from matchbench.generators import InputError, read, write

GRID = [[v + 1 for v in range(36) if abs(u // 6 - v // 6) + abs(u % 6 - v % 6) == 1] for u in range(36)]
CYCLE = [[(u - 1) % 30 + 1, (u + 1) % 30 + 1] for u in range(30)]
ROWS = "ROWS\n N  COST\n L  R1\nCOLUMNS\n    X1  COST  1.0   R1  1.0\nENDATA\n"


def metis(lists, extra_nodes=0, extra_edges=0):
    header = [len(lists) + extra_nodes, sum(map(len, lists)) // 2 + extra_edges]
    return "".join(" ".join(map(str, numbers)) + "\n" for numbers in [header, *lists])


@pytest.mark.parametrize(
    ("lists", "name"), [(GRID, "a.graph"), (GRID, "A.METIS.gz"), (GRID, None), (CYCLE, "a.graph")]
)
def test_a_damaged_metis_graph_is_never_an_edge_list(parse, refusal, lists, name):
    text = metis(lists)
    assert parse(text, name).graph.n_edges == sum(map(len, lists))
    miscounted = [metis(lists, *extra) for extra in [(-1, 0), (5, 0), (0, 1), (0, -1)]]
    cut = [text[:length] for length in range(8 if name else len(text) // 2, len(text) - 1, 3)]
    for damaged in miscounted + cut:
        assert "METIS" in refusal(damaged, name), damaged
        assert "--layout" not in refusal(damaged, name)


def test_layout_lists_does_not_misread_a_metis_graph_that_is_cut_short(refusal):
    assert "METIS" in refusal(metis(GRID)[:-20], layout="lists")


@pytest.mark.parametrize(
    ("text", "n_edges"),
    [
        ("0 1\n1 2\n", 2),
        ("1 2\n2 3\n3 4\n", 3),
        ("1 2 1\n1 3 1\n", 2),
        ("a b\nb c\n", 2),
        ("4 1\n1 3 0.5\n1 4\n", 3),
        ("2 5 7\n1 3 8\n", 2),
        ("3 3 1\n1 2\n", 1),
    ],
)
def test_an_edge_list_may_have_the_suffix_graph(parse, text, n_edges):
    assert parse(text, "a.graph").graph.n_edges == n_edges


@pytest.mark.parametrize("text", ["1 2\n", "3 1\n1 2\n2 3\n", "3 2 1\n1 2 1\n"])
def test_an_edge_list_that_could_be_damaged_metis_is_refused_with_the_flag_that_reads_it(
    parse, refusal, text
):
    assert "--format csv" in refusal(text, "a.graph")
    assert parse(text, "a.graph", format="csv").graph.n_edges == text.count("\n")


def test_only_a_metis_graph_that_could_be_an_edge_list_gets_a_note_about_that(parse, refusal):
    triangle = metis([[2, 3], [1, 3], [1, 2]])
    assert parse(triangle, "a.graph").graph.n_edges == 6
    assert parse(triangle, "a.graph").noted("--format csv")
    assert not parse(triangle, "a.graph", format="metis").noted("--format csv")
    assert not parse(metis(CYCLE), "a.graph").noted("--format csv")
    assert "--format csv" not in refusal(metis(CYCLE, extra_edges=1), "a.graph")


@pytest.mark.parametrize(
    ("text", "name", "kind"),
    [
        ("NAME          TINY\n" + ROWS, None, "MPS"),
        ("* a model\n*\n\nNAME TINY\n* rows\n" + ROWS, None, "MPS"),
        ("NAME\r\nOBJSENSE\r\n    MAX\r\n" + ROWS.replace("\n", "\r\n"), None, "MPS"),
        ("OBJSENSE MAX\n" + ROWS, None, "MPS"),
        (ROWS, None, "MPS"),
        ("* a model\nNAME TINY\n", "a.mps.gz", "MPS"),
        ("\\ a model\nMaximize\n obj: x + y\nSubject To\n c1: x + y <= 1\nEnd\n", None, "LP format"),
        ("2 4\n1 2\n2 3 4\n", "a.hgr", "hMETIS"),
        ("# name: n\n# type: scalar\n2\n# name: A\n# type: matrix\n1 0\n0 1\n", None, "Octave"),
        ("% a project\n*Partition kinds\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n", None, "Pajek"),
        ("# a\nx 1\ny 1\n# b\ny 0.5\n", None, "LGL"),
        ("# 0\r\n2 5\r\n3\r\n# 1\r\n# 4\r\n2 7\r\n", None, "LGL"),
        ("# a\nx 1\n", "a.lgl", "LGL"),
        ("Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 1.)  (1, 2.)\n", None, "PETSc"),
        ("Solving\nrow 0:\nrow 1: (0, 1.)\n", None, "PETSc"),
        ("nodedef>name,label\na,A\nedgedef>node1,node2\na,a\n", None, "GDF"),
        ("digraph {\na -> b\n}\n", None, "DOT"),
    ],
)
@pytest.mark.parametrize("layout", [None, "lists", "edges"])
def test_a_foreign_format_is_named_and_gets_no_flag(refusal, text, name, kind, layout):
    assert kind in refusal(text, name, layout=layout)
    assert "--" not in refusal(text, name, layout=layout)


@pytest.mark.parametrize(
    "text",
    [
        "# train\n1 2\n2 3\n# test\n4 5\n",
        "# 1\n1 2\n1 3\n# 2\n2 4\n",
        "# early\nida oven\njoe till\n# late\nkim van\n",
        "# rota\nida 1\njoe 2\nkim 2\n# end\n",
        "left,right\nMat Object: a,x\n*Vertices 2,y\nrow,z\n",
    ],
)
def test_comments_and_labels_make_no_foreign_format(parse, text):
    assert parse(text).graph.n_edges == 3


def test_a_boeing_file_with_a_damaged_header_is_known_by_its_suffix(refusal):
    assert "Rutherford-Boeing" in refusal("Title\n3 1 1 1\nrua 2", "a.rua")


@pytest.mark.parametrize(
    "text",
    [
        "3 3 3\n0 1\n1 2\n",
        "3 3 3\n0 1\n1 2\n2",
        "4 2\n1 2 7\n3 4 7\n",
        "2\n2 2 2\n1 1\n1 2\n2 2 1\n1 2\n",
        "0.5 0.25 1.5\n1.5 0.75 2\n",
        "0.5 1 2 3 4\n1.5 2\n",
        "a\nb\n",
        "left,right\na,x\na,y\nb,x,y\n",
    ],
)
def test_layout_lists_is_suggested_only_for_rows_that_could_be_lists(refusal, text):
    assert "--layout lists" not in refusal(text)


def test_a_file_name_need_not_be_utf8(tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.graph")
    try:
        path.write_text(metis(CYCLE))
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    graph = read(path, on_note=lambda note: note.encode())
    assert graph.n_edges == 60  # only the suffix tells this METIS graph from an edge list

    out = tmp_path / os.fsdecode(b"\xff.mtx.gz")
    write(graph, out)
    assert gzip.decompress(out.read_bytes()).startswith(b"%%MatrixMarket")
    out.unlink()
    assert CliRunner().invoke(app, ["convert", str(path), str(out)]).exit_code == 0
    assert json.loads(CliRunner().invoke(app, ["solve", str(out), "--json"]).stdout)["size"] == 30
    with pytest.raises(InputError, match="No such file") as caught:
        read(tmp_path / os.fsdecode(b"\xe9.csv"))
    assert str(caught.value).isprintable()


def test_solve_takes_member(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "two.zip", "w") as archive:
        archive.writestr("citation_edges.csv", "source,target\na,x\na,y\nb,x\nc,z\n")
        archive.writestr("nodes.csv", "id,label\na,Alpha\n")
    run = CliRunner().invoke(app, ["solve", str(path), "--json", "--member", "citation_edges.csv"])
    assert (json.loads(run.stdout)["size"], json.loads(run.stdout)["edges"]) == (3, 4)
