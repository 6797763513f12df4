"""The parts of the mutation study, which itself is too long for the test suite."""

import importlib
from pathlib import Path

import pytest


@pytest.fixture
def study(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1])
    importlib.import_module("mutation.__main__")
    return importlib.import_module("mutation")


def test_each_half_has_hundreds_of_mutants_of_every_kind(study):
    matchers = [study.mutants.MATCHERS / name for name in study.subjects.DECLARATIONS]
    mutants = [mutant for matcher in matchers for mutant in study.mutants.mutants_of(matcher)]
    assert all(mutant.source != mutant.matcher.read_text() for mutant in mutants)
    for half in ("tuning", "held-out"):
        kinds = [mutant.kind for mutant in mutants if mutant.half == half]
        assert (len(kinds) > 200, len(set(kinds))) == (True, 7)


def test_a_wrong_mutant_is_caught_unless_only_the_long_run_has_a_graph_for_it(study, tmp_path):
    matcher = study.mutants.MATCHERS / "kuhn_sets.py"
    source = matcher.read_text()
    rare = next(graph for _, graph, _ in study.long_run.graphs(400, 3000) if min(graph.shape) > 3)
    edges = list(zip(*(ends.tolist() for ends in rare.edges()), strict=True))
    sources = [
        source.replace("seen.clear()", "pass").replace("size += 1", "break"),
        source.replace("in edges:", f"in edges * (edges != {edges}):"),
        source.replace("def match", "def def"),
    ]
    mutants = [study.mutants.Mutant(matcher, "by hand", each) for each in sources]
    results = list(study.judging.judge(matcher, study.subjects.build_distinct(mutants, tmp_path)))
    assert [result.label for result in results] == ["caught", "escaped"]
    assert (
        next(study.__main__.summary(results))
        == "caught 1 of 2 wrong mutants (50.0%, 95% interval 9.5% to 90.5%)"
    )
