"""The rows and columns of a table that are not vertices."""

import json

import pytest
from typer.testing import CliRunner

from matchbench.experiments.cli import app

EDGES = {("vole", "flea"), ("vole", "tick"), ("shrew", "mite")}
COUNTS = [
    *("Num. of hosts sampled", "Numbers of flowers", "Number of droppings analysed", "No. of visits (n)"),
    *("Frequency of occurrences", "Num..of.hosts", "Abundance", "Sample size", "Hosts examined"),
    *("Total", "Total visits", "Row total", "Visit count", "n_obs", "N"),
]


def with_column(label, first=20, second=31, corner=""):
    return f"{corner},{label},flea,tick,mite\nvole,{first},4,1,0\nshrew,{second},0,0,2\n"


@pytest.mark.parametrize("label", COUNTS)
@pytest.mark.parametrize("corner", ["", "Host"])
def test_a_column_of_counts_is_left_out_with_a_note_unless_it_is_kept(parse, label, corner):
    text = with_column(label, corner=corner)
    reading = parse(text)
    assert (reading.edges, reading.graph.shape) == (EDGES, (2, 3))
    assert reading.noted(f"left out the column {label!r}; --keep")
    assert not reading.noted("--layout edges")
    assert parse(text, keep=label).edges == EDGES | {("vole", label), ("shrew", label)}


@pytest.mark.parametrize("label", COUNTS)
def test_a_row_of_counts_is_left_out_whatever_crosses_it(parse, label):
    text = f",Number of hosts,flea,tick,mite\n{label},#,7.5,9,2\nvole,20,4,1,0\nshrew,31,0,0,2\n"
    assert parse(text).edges == EDGES
    assert parse(text).noted(f"left out the row {label!r}")


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        (with_column("Total Recall", 0, 5), (2, 4)),
        (with_column("Number Six", 1, 1), (2, 4)),
        (",oven,till,Stock count\nida,5,7,3\njoe,2,8,9\n", (2, 3)),
    ],
)
def test_a_name_that_only_sounds_like_a_count_is_a_vertex_with_a_note(parse, text, shape):
    assert parse(text).graph.shape == shape
    assert parse(text).noted("as a vertex; --drop")


@pytest.mark.parametrize(
    "text",
    [
        *(with_column(name) for name in ("Numenius arquata", "Count Basie", "No. 5", "N. ater", "Sum 41")),
        ",Number of bees,Number of flies,Number of ants,wasps\nvole,1,0,3,0\nshrew,0,2,0,1\n",
        ",K,L,M,N\nvole,4,1,0,20\nshrew,0,0,2,31\n",
    ],
)
def test_other_labels_are_vertices(parse, text):
    assert parse(text).graph.shape == (2, 4)
    assert not parse(text).noted("LABEL")


def test_the_means_of_a_pandas_pivot_are_left_out(parse):
    assert parse("who,oven,till,All\nida,1,3,2\njoe,5,3,4\nAll,3,3,3\n").graph.shape == (2, 2)


def test_totals_may_be_0_or_1_in_all_the_first_rows(parse):
    rows = "".join(f"w{i},{i % 3 // 2},{i % 3 % 2},{min(i % 3, 1)}\n" for i in range(300))
    assert parse(f"who,oven,till,All\n{rows}All,100,100,200\n").graph.shape == (300, 2)


def test_drop_leaves_out_any_row_or_column_even_of_text(parse):
    reading = parse(with_column("Family", "Cricetidae", "Soricidae"), drop=["Family", "shrew"])
    assert (reading.edges, reading.graph.shape) == ({("vole", "flea"), ("vole", "tick")}, (1, 3))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (with_column("Mass"), {"drop": "Mas"}, "no row or column is labelled 'Mas'; did you mean 'Mass'"),
        (with_column("Mass"), {"keep": "Total"}, "no row or column is labelled 'Total'"),
        (with_column("Mass"), {"keep": "Mass", "drop": "Mass"}, "--keep and --drop both name 'Mass'"),
        (with_column("Mass"), {"drop": "Mass", "layout": "lists"}, "need a table"),
        (with_column("Kind", "a", "b", "Host"), {"drop": "Kind"}, "with --layout table: 2 × 3 vertices"),
    ],
)
def test_a_label_that_cannot_be_kept_or_dropped_is_an_error(refusal, text, options, message):
    assert message in refusal(text, **options)


def test_solve_takes_keep_and_drop(tmp_path):
    (path := tmp_path / "t.csv").write_text(with_column("Total"))
    flags = ["--keep", "Total", "--drop", "flea", "--drop", "tick"]
    answer = json.loads(CliRunner().invoke(app, ["solve", str(path), "--json", *flags]).stdout)
    assert (answer["n_right"], answer["edges"]) == (2, 3)
