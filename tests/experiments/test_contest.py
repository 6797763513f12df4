"""Programs as people write them for contests: other formats, fixed arrays, and the tests that `testset` writes."""

import io
import subprocess

import numpy as np
import pytest

from matchbench.experiments import Program, assert_correct, crosscheck
from matchbench.experiments.checking import time_limits
from matchbench.experiments.checking.cases import random_case
from matchbench.experiments.programs.formats import Format
from matchbench.experiments.programs.launch import Finished
from matchbench.experiments.programs.program import PackedProgram
from matchbench.experiments.programs.protocol import read_reply
from matchbench.experiments.text import short_hash
from matchbench.experiments.workers.bundle import Plugins
from matchbench.experiments.workers.session import Session
from matchbench.generators import Graph, read
from matchbench.variants import InvalidMatchingError, solve

LIMITS = {"base": 1, "max_side": 500, "max_edges": 6000}
GRAPH = Graph.from_edges([0, 0, 1], [0, 2, 0], (3, 3))

FORMS = {
    "sentence": {"answer": "number"},
    "left": {"answer": "left"},
    "right": {"answer": "right"},
    "cases": {"header": "1\\n{L} {R} {M}"},
    "lists": {"header": "{L} {R}", "body": "lists"},
    "matrix": {"header": "{L} {R}", "body": "matrix"},
    "file {input}": {},
}
BUGS = ["short-side", "short-edges", "needs-sorted", "counts-lines"]


def test_a_program_of_each_form_answers_unedited(entry):
    programs = [Program(f"{entry} {words}", base=1, **keys) for words, keys in FORMS.items()]
    with Session(Plugins.gather(programs=programs)) as session:
        strategies = session.choose([])
        assert len(strategies) == len(FORMS)
        for strategy in strategies:
            for number in range(12):
                outcome = session.run(strategy, random_case(0, number).graph, "empty", 60)
                assert outcome.status == "ok", (strategy.program, outcome.detail)


def test_a_correct_entry_passes_at_its_limits(entry):
    program = Program(f"{entry} lists right file {{input}}", header="{L} {R}", body="lists", answer="right")
    assert_correct(program, repeated_edges=True, **LIMITS)


@pytest.fixture(scope="module")
def faults(entry):
    programs = [
        Program([entry, bug], name=bug, repeated_edges=bug == "counts-lines", **LIMITS) for bug in BUGS
    ]
    programs += [
        Program([entry, "sentence", "file"], name="other-format"),
        Program([entry], name="undeclared", base=1),
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time_limits, "SHRINK_SECONDS", 1)
        return {
            each.name: each.faults[0]
            for each in crosscheck(programs=programs, seconds=None, out=entry.parent)
        }


@pytest.mark.parametrize("bug", BUGS)
def test_a_contest_bug_is_caught_and_its_saved_input_replays(faults, bug):
    fault = faults[bug]
    assert read(fault.input, base=1) == fault.graph
    replay = subprocess.run(fault.replay, shell=True, capture_output=True)
    assert replay.returncode if bug == "short-side" else int(replay.stdout) != fault.maximum


def test_the_pass_alone_finds_a_count_that_is_wrong_on_repeated_edges(faults):
    assert faults["counts-lines"].graph.shape == (2, 2)


def test_arrays_that_are_too_short_fail_at_the_limits_and_get_no_hint(faults):
    for bug in ("short-side", "short-edges"):
        assert "at the limits" in faults[bug].origin
        assert faults[bug].hints == []


def test_the_order_of_the_edges_is_named_as_the_cause(faults):
    assert faults["needs-sorted"].hints == ["it answers this graph correctly when the edges are sorted"]
    assert faults["counts-lines"].hints == ["it answers this graph correctly when no edge is repeated"]


def test_a_failure_on_the_first_graph_shows_the_run_and_the_flags_that_help(faults, entry):
    fault = faults["other-format"]
    assert "its input:\n    | 5 6 7\n    | 0 0\n" in fault.report("mine")
    assert "a correct answer:\n    | 4\n" in fault.report("mine")
    assert f"say --program '{entry} sentence file {{input}}' --base 1 --io answer=number (" in fault.hints[0]


def test_fixed_arrays_get_the_limits_that_fit_them(faults):
    assert "say --limit max_side=500 --limit max_edges=5000 (" in faults["undeclared"].hints[0]


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({}, "3 3 4\n1 0\n0 2\n0 0\n0 2\n"),
        ({"header": "1 {M} {L} {R}", "base": 1}, "1 4 3 3\n2 1\n1 3\n1 1\n1 3\n"),
        ({"header": "", "body": "lists"}, "3 2 0 2\n1 0\n0\n"),
        ({"header": "{L}", "body": "matrix"}, "3\n1 0 1\n1 0 0\n0 0 0\n"),
    ],
)
def test_an_input_lists_the_edges_in_the_order_given(keys, text):
    Format(**keys).write_input(file := io.BytesIO(), GRAPH, np.array([2, 1, 0, 1]))
    assert file.getvalue().decode() == text


@pytest.mark.parametrize(
    ("answer", "output", "cause"),
    [
        ("number", "none", "it printed 0 integers, but needs 1"),
        ("number", "9" * 30, "too large"),
        ("left", "2 0", "it printed 2 integers, but needs 3"),
        ("left", "3 0 -1", "it gave left 0 the mate 3"),
        ("right", "0 -1 0", "right 0 and right 2 are both paired with left 0"),
    ],
)
def test_an_answer_that_cannot_be_read_names_the_cause(answer, output, cause):
    with pytest.raises(InvalidMatchingError, match=cause):
        read_reply(Finished(0, output.encode(), b"", 1, False, True, 0), GRAPH, Format(answer=answer))


def test_the_new_keys_change_a_programs_code_only_when_they_are_set():
    packed, other = (PackedProgram.read(Program("cat", name="a", **keys)) for keys in ({}, {"body": "lists"}))
    released = (
        "Program(command=('cat',), name='a', base=0, folder='.', min_side=0, max_side=None, min_edges=0, "
        "max_edges=None, stack_mb=1024)"
    )
    assert packed.code == short_hash(released, [packed.files.files[0].digest]) != other.code


@pytest.mark.parametrize(("side", "edges"), [(1, 1), (7, 1000), (300, 20), (2000, 4000)])
def test_a_testset_is_legal_and_reaches_the_limits(command, tmp_path, side, edges):
    run = command("testset", "t", "--limit", f"max_side={side}", "--limit", f"max_edges={edges}", "--base", 1)
    assert run.returncode == 0
    graphs = {path.stem: read(path, base=1) for path in (tmp_path / "t").glob("*.in")}
    for name, graph in graphs.items():
        assert max(graph.shape) <= side
        assert graph.n_edges <= edges
        assert int((tmp_path / f"t/{name}.out").read_text().split()[0]) == solve(graph, "hk-sentinel").size
    for name in ("full", "triangular", "crowded"):
        assert (graphs[name].shape, graphs[name].n_edges) == ((side, side), min(edges, side * side))
        assert [ends.max() for ends in graphs[name].edges()] == [side - 1] * 2
    if side == 2000:
        assert solve(graphs["honeycomb"], "hk-sentinel").phases > 70
        scans = {name: solve(graphs["zigzag"], name).edge_scans for name in ("hk-sentinel", "kuhn")}
        assert scans["kuhn"] > 50 * scans["hk-sentinel"]


def test_limits_that_allow_no_graph_are_refused(command, tmp_path):
    run = command("testset", "t", "--limit", "min_side=5", "--limit", "max_side=4")
    assert (run.returncode, (tmp_path / "t").exists()) == (2, False)
    assert "no graph is within the limits" in run.stderr


def test_generate_takes_a_size_in_edges_and_a_base(command, tmp_path):
    assert command("generate", "complete", "--edges", 110, "--out-base", 1, "--out", "g.in").returncode == 0
    assert (tmp_path / "g.in").read_text().startswith("10 10 100\n1 1\n")
    assert command("convert", "g.in", "h.in", "--out-base", 1).returncode == 0
    assert (tmp_path / "h.in").read_text() == (tmp_path / "g.in").read_text()
    assert "only the judge format" in command("convert", "g.in", "h.mtx", "--out-base", 1).stderr
    assert "either --vertices or --edges" in command("generate", "chain", "--out", "g.in").stderr
