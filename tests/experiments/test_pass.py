"""What the pass must catch: lost edges, long rows, and no answer at the declared limits."""

import functools

import numpy as np
import pytest

from matchbench.experiments import Program, assert_correct, crosscheck
from matchbench.experiments.checking import fragile
from matchbench.experiments.checking.cases import FamilyCases
from matchbench.experiments.checking.passes import Pass
from matchbench.experiments.checking.runner import Runner, Subject
from matchbench.experiments.workers.bundle import Plugins
from matchbench.experiments.workers.session import Session
from matchbench.generators import Graph, InputError
from matchbench.variants import solve


def first_of_each(keys):
    return np.unique(keys, return_index=True)[1]


def last_of_each(keys):
    return len(keys) - 1 - first_of_each(keys[::-1])


def rank_in_row(rows):
    order = np.argsort(rows, kind="stable")
    return (np.arange(len(rows)) - np.searchsorted(rows[order], rows[order]))[np.argsort(order)]


# Each bug is given the listed edges and the sides' sizes, and selects the edges that it keeps.
LOSSES = {
    "the key u·L + v": lambda u, v, n_left, n_right: first_of_each(u * n_left + v),
    "the key v·R + u": lambda u, v, n_left, n_right: last_of_each(v * n_right + u),
    "the key u·1999 + v, first wins": lambda u, v, *_: first_of_each(u * 1999 + v),
    "the key u·1999 + v, last wins": lambda u, v, *_: last_of_each(u * 1999 + v),
    "a key of joined digits": lambda u, v, *_: first_of_each(np.char.add(u.astype(str), v.astype(str))),
    "the first 1,999 of a row": lambda u, v, *_: rank_in_row(u) < 1999,
    "the last 1,999 of a row": lambda u, v, *_: rank_in_row(u[::-1])[::-1] < 1999,
    "the first 1,999 of a column": lambda u, v, *_: rank_in_row(v) < 1999,
    "the last 1,999 of a column": lambda u, v, *_: rank_in_row(v[::-1])[::-1] < 1999,
}


@functools.cache
def cases_of_a_program(**limits):
    with Session(Plugins.gather(programs=[Program("cat", **limits)])) as session:
        strategy = session.catalogue.strategy("cat")
    with Session() as session:
        the_pass = Pass(Subject(strategy, strategy.limits), FamilyCases(session.catalogue, 0))
        return [case for _, case in the_pass.cases(lambda: session) if case and case.within(strategy.limits)]


def shows(loss, case):
    left, right = (ends.astype(np.int64) for ends in case.edges())
    kept = loss(left, right, *case.graph.shape)
    rest = Graph.from_edges(left[kept], right[kept], case.graph.shape)
    return rest.n_edges < case.graph.n_edges and solve(rest).size < solve(case.graph).size


@pytest.mark.parametrize("limits", [{}, {"max_side": 2000, "max_edges": 4000}], ids=["unlimited", "limited"])
@pytest.mark.parametrize("loss", LOSSES)
def test_some_graph_of_the_pass_needs_an_edge_that_a_bug_loses(loss, limits):
    assert any(shows(LOSSES[loss], case) for case in cases_of_a_program(**limits))


@pytest.mark.parametrize("kept", [slice(9000), slice(-9000, None)], ids=["first", "last"])
def test_the_pass_needs_both_ends_of_an_almost_complete_input(kept):
    assert any(shows(lambda *_: kept, case) for case in cases_of_a_program(max_side=100))


def test_a_program_is_launched_about_220_times():
    assert 200 < len(cases_of_a_program()) < 240


@pytest.mark.parametrize(("shape", "share"), [((9, 9), 1), ((9, 20), 1), ((20, 9), 1), ((13, 13), 0.7)])
def test_a_planted_matching_is_maximum_and_a_third_of_its_pairs_have_no_substitute(shape, share):
    graph = fragile.planted(1, shape, 400, share).graph
    assert solve(graph).size == 9
    without_one = (
        Graph.from_edges(*(np.delete(ends, edge) for ends in graph.edges()), shape)
        for edge in range(graph.n_edges)
    )
    assert sum(solve(less).size < 9 for less in without_one) >= 3


@pytest.fixture
def timeouts(monkeypatch):
    """The origin of each graph on which a run has timed out."""
    origins, run = [], Runner.run

    def recorded(self, case, *args, **keys):
        outcome = run(self, case, *args, **keys)
        origins.extend([case.origin] * (outcome.status == "timeout"))
        return outcome

    monkeypatch.setattr(Runner, "run", recorded)
    return origins


def test_the_first_timeout_that_repeats_at_the_limits_ends_the_check(entry, command, timeouts):
    limits = [
        word for key in ("max_side=500", "max_edges=6000", "min_edges=6000") for word in ("--limit", key)
    ]
    run = command(
        "crosscheck", "--program", f"{entry} hangs-when-full", "--base", 1, *limits, "--timeout", 0.3
    )
    assert (run.returncode, timeouts) == (1, ["full, at the limits"] * 2)
    assert "FAILED: too slow or hung" in run.stdout
    for words in ("no answer within 0.3 s", "--timeout", "--allow-slow", "entry-too-slow-or-hung.in"):
        assert words in run.stdout


def test_a_timeout_that_does_not_repeat_is_no_fault(plugin, tmp_path, timeouts):
    path = plugin(f"""
        @strategy("mine", limits={{"max_side": 30, "min_edges": 900}})
        def mine(graph):
            if not os.path.exists({str(tmp_path / "ran")!r}):
                os.mkdir({str(tmp_path / "ran")!r})
                while True:
                    pass
            return list(range(30))
    """)
    assert_correct("mine", plugins=[path], timeout=2)
    assert timeouts == ["full, at the limits"]


@pytest.mark.parametrize(
    "keys", [{"timeout": 0}, {"timeout": float("nan")}, {"timeout": "3"}, {"allow_slow": 1}]
)
def test_a_bad_timeout_is_refused(keys):
    with pytest.raises(InputError, match=f"{next(iter(keys))} must be"):
        crosscheck(["kuhn"], **keys)
