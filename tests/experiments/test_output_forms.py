"""Correct programs whose input or output has an unusual form: they pass with flags, and the search finds the flags."""

import io
import re
import shlex
import subprocess
import sys

import pytest

from matchbench.experiments import Program, assert_correct, crosscheck, load
from matchbench.experiments.checking.cases import random_case
from matchbench.experiments.programs.formats import Format
from matchbench.experiments.programs.launch import Finished
from matchbench.experiments.programs.protocol import read_reply
from matchbench.experiments.workers.bundle import Plugins
from matchbench.experiments.workers.session import Session
from matchbench.generators import Graph, InputError
from matchbench.variants import InvalidMatchingError, solve

GRAPH = Graph.from_edges([0, 0, 1], [0, 2, 0], (3, 3))

# The arguments of data/contest.cpp, and the flags that it then needs besides --base 1.
FORMS = {
    "left minus-one": "--io answer=left",
    "timed": r"--io pattern='^\s*(\d+)\s*$'",
    "sentence timed": r"--io pattern='(\d+) pairs, in'",
    "chatty": "--io answer=number",
    "shared pairs": "--io numbering=shared",
    "shared letters": "--io edge='e {u} {v}' --io numbering=shared",
}


def answer_in(output, graph=GRAPH, **keys):
    return read_reply(Finished(0, output, b"", 1, False, True, 0), graph, Format(**keys)).answer


@pytest.mark.parametrize("words", FORMS)
def test_the_search_finds_the_flags_of_each_form(entry, words):
    (verdict,) = crosscheck(programs=[Program(f"{entry} {words}", base=1)], seconds=None)
    (hint,) = verdict.faults[0].hints
    assert f"say {FORMS[words]} (" in hint


def test_a_program_with_several_of_the_forms_completes_the_pass(entry):
    program = Program(f"{entry} shared letters chatty left minus-one", base=1, max_side=300, max_edges=2000)
    assert_correct(program, edge="e {u} {v}", numbering="shared", answer="left")


def test_the_search_prefers_flags_that_check_the_pairs_to_a_pattern(entry):
    """This program finds the right size with either base, as in Python, where the index -1 wraps around."""
    rotate = "NR == 1 {L = $1; R = $2; print; next} {print ($1 ? $1 : L), ($2 ? $2 : R)}"
    program = Program(["sh", "-c", f"awk '{rotate}' | {entry} pairs"])
    (verdict,) = crosscheck(programs=[program], seconds=None)
    assert "say --base 1 (" in verdict.faults[0].hints[0]


def test_sweep_worst_and_testset_take_the_same_flags(entry, command, tmp_path, no_pictures):
    flags = ["--base", 1, *shlex.split(FORMS["shared letters"]), *shlex.split(FORMS["timed"])]
    words = [str(entry), "shared", "letters", "timed"]
    given = ["--program", shlex.join(words), *flags]
    assert command("sweep", *given, "--family", "funnel", "--vertices", 60, "--out", "a").returncode == 0
    assert command("sweep", "a/spec.toml", "--out", "b").returncode == 0
    assert set(load(tmp_path / "b").runs.status) == {"ok"}
    searching = ["--measure", "seconds", "--vertices", 8, "--evaluations", 5, "--limit", "max_side=30"]
    assert command("worst", *given, *searching).returncode == 0
    assert command("testset", "t", *flags, "--limit", "max_side=30").returncode == 0
    printed = subprocess.check_output(words, input=(tmp_path / "t/sample.in").read_bytes())
    assert printed.split()[:1] == (tmp_path / "t/sample.out").read_bytes().split() == [b"4"]


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (
            {"header": "p edge {V} {M}", "edge": "e {u} {v}", "numbering": "shared", "base": 1},
            "p edge 6 3\ne 1 4\ne 1 6\ne 2 4\n",
        ),
        ({"header": "", "edge": "{v} {u}\\n{u} {v}"}, "0 0\n0 0\n2 0\n0 2\n0 1\n1 0\n"),
        ({"header": "", "body": "lists", "numbering": "shared"}, "2 3 5\n1 3\n0\n"),
    ],
)
def test_an_input_has_the_declared_lines_and_numbers(keys, text):
    Format(**keys).write_input(file := io.BytesIO(), GRAPH)
    assert file.getvalue().decode() == text


@pytest.mark.parametrize("answer", ["pairs", "left", "right"])
@pytest.mark.parametrize("numbering", ["separate", "shared"])
@pytest.mark.parametrize("base", [0, 1])
def test_a_written_answer_is_read_back(answer, numbering, base):
    keys = {"answer": answer, "numbering": numbering, "base": base}
    for number in range(20):
        matching = solve(graph := random_case(0, number).graph)
        Format(**keys).write_answer(file := io.BytesIO(), matching)
        assert answer_in(file.getvalue(), graph, **keys).pairs() == matching.pairs()


def test_endless_text_is_stopped_although_any_text_may_come_before_a_number():
    with Session(Plugins.gather(programs=[Program("yes", answer="number")])) as session:
        outcome = session.run(session.catalogue.strategy("yes"), GRAPH, "empty", 60)
    assert "far more than any answer holds; it was stopped after 268," in outcome.detail


def test_with_one_numbering_either_end_of_a_pair_may_come_first():
    assert answer_in(b"2\n5 0\n1 3\n", numbering="shared").left_to_right.tolist() == [2, 0, -1]


@pytest.mark.parametrize(
    ("output", "keys"),
    [
        (b"size 1\r\nsize 2\r\n\xff Time: 0 ms\r\n", {"pattern": r"^size (\d+)$"}),
        (b"step 1\n" * 10**5 + b"2", {"answer": "number"}),
        (b"7 2" + b" and no more" * 10**5, {"answer": "number"}),
    ],
    ids=["the last match", "text before", "text after"],
)
def test_a_size_is_found_among_other_text(output, keys):
    assert answer_in(output, **keys) == 2


@pytest.mark.parametrize(
    ("output", "keys", "cause"),
    [
        (b"2", {"pattern": r"size (\d+)"}, "nothing in its output matches the pattern"),
        (b"size two", {"pattern": r"size (\w+)"}, "finds 'two', which is not a size"),
        (b"size", {"pattern": r"size( \d+)?"}, "which is not a size"),
        (b"3 1 -2", {"answer": "left", "base": 1}, "the mate -2, which is neither 0 or -1 for a free vertex"),
        (b"2 3 -1", {"answer": "left", "numbering": "shared"}, "the mate 2, .* a right vertex in 3…5"),
        (b"1\n0 2", {"numbering": "shared"}, "a right vertex outside 3…5"),
    ],
)
def test_an_answer_in_another_form_names_the_cause(output, keys, cause):
    with pytest.raises(InvalidMatchingError, match=cause):
        answer_in(output, **keys)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"pattern": r"\d+"}, "needs a group"),
        ({"pattern": "(size"}, "is not a regular expression"),
        ({"pattern": 3}, "given as text"),
        ({"pattern": "(.)", "answer": "left"}, "does not go with answer=left"),
        ({"edge": "e {u}"}, "with the fields {u} and {v}"),
        ({"edge": "{u} {v} {w}"}, "with the fields {u} and {v}"),
        ({"edge": "e {u} {v}", "body": "lists"}, "does not go with body=lists"),
        ({"numbering": "shard"}, "did you mean 'shared'"),
    ],
)
def test_a_format_that_cannot_work_is_refused(keys, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Program("./mine", **keys)


def test_a_counterexample_of_a_python_program_replays_with_the_same_hashes(
    tmp_path, monkeypatch, no_shrinking
):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    program = Program([sys.executable, "-S", "-c", "print(hash('a vertex'))"], answer="number")
    (fault,) = crosscheck(programs=[program], seconds=None, out=tmp_path)[0].faults
    assert subprocess.check_output(fault.replay, shell=True, text=True) == fault.transcript.output
