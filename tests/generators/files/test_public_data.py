"""Public matrices and graphs, and awkward files, with known outcomes, where they lie beside the checkout."""

import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from matchbench.experiments.cli import app
from matchbench.generators import InputError

SHARED = Path(__file__).resolve().parents[4] / "shared"


def each_row(folder):
    table = SHARED / folder / "expected.tsv"
    rows = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t")) if table.exists() else []
    return pytest.mark.parametrize("row", rows, ids=[row["file"] for row in rows])


def solve(folder, row, flags=""):
    """Return the answer of `matchbench solve`, in the table's words, and its notes. A refusal is raised."""
    words = ["solve", str(SHARED / folder / row["file"]), "--json", *flags.split()]
    run = CliRunner().invoke(app, words, catch_exceptions=False)
    assert run.exit_code == 0, run.output
    return {key: str(value) for key, value in json.loads(run.stdout).items()}, run.stderr


@each_row("inputs")
def test_an_awkward_file_is_read_or_refused_as_expected(row):
    if row["size"] == "refused":
        with pytest.raises(InputError, match=r", line \d"):
            solve("inputs", row)
    else:
        answer, _ = solve("inputs", row)
        assert (answer["size"], answer["edges"]) == (row["size"], row["edges"])


@each_row("formats")
def test_a_file_of_another_format_is_never_misread_in_silence(row):
    check_outcome("formats", row)


@each_row("reported")
def test_a_reported_file_has_its_right_outcome(row):
    check_outcome("reported", row)


@each_row("misread")
def test_a_file_that_resembles_another_kind_has_its_right_outcome(row):
    check_outcome("misread", row)


def check_outcome(folder, row):
    try:
        answer, notes = solve(folder, row, row["flags"])
    except InputError as error:
        if "refuse" not in row["must"] or row["says"] not in str(error):
            raise
        return
    assert row["must"] != "refuse"
    assert (answer["size"], answer["edges"]) == (row["size"], row["edges"])
    assert row["must"] != "note" or row["says"] in notes


@each_row("data")
def test_a_public_file_has_its_known_shape_and_matching_size(row):
    answer, _ = solve("data", row)
    assert all(answer[key] == row[key] for key in ("n_left", "n_right", "size"))
    assert solve("data", row, "--keep-zeros")[0]["size"] == row["size_keep_zeros"]
