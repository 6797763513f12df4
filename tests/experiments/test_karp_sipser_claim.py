"""What has been published about the starts, as claims that a sweep tests."""

from unittest import mock

import numpy as np
import pytest

from matchbench.experiments import findings, sweep
from matchbench.experiments.analysis.findings.starts import interval_of_minimum

RANDOM = "karp-sipser(random=true)"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    graphs = [
        {"generator": "karp-sipser-trap", "params": {"t": 32}, "vertices": [6400]},
        {"generator": "random", "params": {"degree": [3.17, 10]}, "vertices": [200_000]},
        {"generator": "k-out", "params": {"k": 2}, "vertices": [1000]},
    ]
    starts = ["greedy", RANDOM, "karp-sipser(merge=true)"]
    spec = {"strategies": ["push-relabel"], "starts": starts, "graphs": graphs, "seeds": 1, "repeats": 1}
    with mock.patch("matchbench.experiments.sweeps.sweep.plot"):
        return sweep(spec, tmp_path_factory.mktemp("starts")).runs


def finding(runs, words):
    found = findings(runs)
    return found[found.statement.str.contains(words, regex=False)].squeeze()


def trap_runs(runs, sizes, start="karp-sipser(random=true, seed={})"):
    """A copy of the real run on the trap for each of these start sizes."""
    real = runs[(runs.generator == "karp-sipser-trap") & (runs.start == RANDOM)]
    copies = real.loc[real.index.repeat(len(sizes))].reset_index(drop=True)
    return copies.assign(start_size=sizes, start=[start.format(seed) for seed in range(len(sizes))])


def test_the_interval_holds_the_worst_of_ten_further_draws_95_times_in_100():
    rng = np.random.default_rng(1)
    intervals = np.array([interval_of_minimum(rng.exponential(size=400), 10) for _ in range(4000)])
    worst = rng.exponential(size=(4000, 10)).min(axis=1)
    assert (worst < intervals[:, 0]).mean() == pytest.approx(0.025, abs=0.008)
    assert (worst > intervals[:, 1]).mean() == pytest.approx(0.025, abs=0.008)


@pytest.mark.parametrize(("least", "verdict"), [(2080, "held"), (2160, "broken"), (2000, "broken")])
def test_a_published_value_is_judged_by_the_interval_of_the_worst_of_ten(runs, least, verdict):
    """The published 0.670 is 2,144 pairs. With `least` 2,000 it lies among the runs, but too high to be the worst."""
    found = finding(trap_runs(runs, least + np.arange(400)), "t = 32")
    assert (found.verdict, found.tested) == (verdict, 400)
    assert f"interval {least / 3200:.3f} to {(least + 124) / 3200:.3f}" in found.evidence


def test_the_table_needs_390_different_runs_of_the_textbook_rule(runs):
    sizes = 2080 + np.arange(400)
    for frame in (
        trap_runs(runs, sizes[:380]),
        trap_runs(runs, sizes, RANDOM),
        trap_runs(runs, sizes, "karp-sipser(merge=true, random=true, seed={})"),
        trap_runs(runs, sizes).drop(columns="start_size"),
    ):
        assert finding(frame, "t = 32").verdict == "not tested"


@pytest.mark.parametrize(
    ("words", "tested", "factor"),
    [("at least 0.837", 2, 0.99), ("at degree 3.17", 1, 1.01), ("alone solve k-out", 1, 0.99)],
)
def test_a_claim_holds_for_the_real_start_and_not_for_another_size(runs, words, tested, factor):
    assert finding(runs, words)[["verdict", "tested"]].tolist() == ["held", tested]
    assert finding(runs.assign(start_size=(runs.start_size * factor).round()), words).verdict == "broken"
