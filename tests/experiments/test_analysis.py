import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from matchbench.experiments import exponents, findings, performance_profile, ranking, speed_ratios, sweep
from matchbench.experiments.analysis import growth
from matchbench.experiments.analysis.growth import student_quantile

SIZES = [10**2, 10**3, 10**4, 10**5]
ALGOWIKI = ["hk-sentinel", "algowiki", "algowiki-adopt", "algowiki-literal"]
WORST_CASES = ["hk-sentinel", "hk-relaxed", "pothen-fan"]


def frame(rows):
    blank = {"strategy": "a", "start": "empty", "generator": "g", "params": "{}", "shuffle": False, "seed": 0}
    blank |= {"status": "ok", "peer": False, "timeout": 10.0, "edges": 1}
    blank |= dict.fromkeys(["phases", "edge_scans", "seconds"], np.nan)
    return pd.DataFrame([blank | {"target": row["vertices"]} | row for row in rows])


def fit(rows, measure):
    return exponents(frame(rows)).set_index("measure").loc[measure]


def test_the_interval_brackets_a_noisy_exponent():
    rng = np.random.default_rng(0)
    rows = [
        {"vertices": v, "seed": s, "phases": v**0.7 * rng.lognormal(0, 0.2)} for v in SIZES for s in range(5)
    ]
    found = fit(rows, "phases")
    assert 0.55 < found.low < 0.7 < found.high < 0.85
    assert found.low < found.exponent < found.high


NOISE = {
    "equal": lambda n: np.full(n, 0.2),
    "falling with size": lambda n: np.geomspace(0.5, 0.02, n),
    "rising with size": lambda n: np.geomspace(0.02, 0.5, n),
}


@pytest.mark.parametrize("noise", NOISE.values(), ids=list(NOISE))
@pytest.mark.parametrize("sizes", [3, 4, 5, 8, 20])
@pytest.mark.parametrize("seeds", [1, 2, 5])
def test_the_interval_covers_the_true_exponent_as_often_as_it_says(sizes, seeds, noise):
    """Each size has an error of its own, as when a cache is outgrown, and each of its seeds another."""
    rng = np.random.default_rng([sizes, seeds])
    x = np.broadcast_to(np.linspace(5, 14, sizes)[:, None], (sizes, seeds))
    errors = noise(sizes)[:, None] * (
        rng.normal(size=(1000, sizes, seeds)) + 0.5 * rng.normal(size=(1000, sizes, 1))
    )
    fits = [growth._slope(list(np.stack((x, 0.7 * x + error), axis=-1))) for error in errors]
    assert np.mean([low <= 0.7 <= high for _, low, high in fits]) >= 0.93


@pytest.mark.parametrize("freedom", [1, 2, 3, 10, 200])
def test_students_quantile_is_scipys(freedom):
    assert student_quantile(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-5)


def test_two_sizes_are_too_few_however_many_seeds():
    rows = [{"vertices": v, "seed": seed, "phases": v} for v in SIZES[:2] for seed in range(9)]
    assert math.isnan(fit(rows, "phases").exponent)


def test_the_survivors_of_a_size_with_a_timeout_are_left_out():
    rows = [{"vertices": v, "phases": v} for v in SIZES[:3]]
    rows += [{"vertices": SIZES[3], "phases": 1}, {"vertices": SIZES[3], "seed": 1, "status": "timeout"}]
    found = fit(rows, "phases")
    assert (found.exponent, found.sizes, found.cut_short) == (1, 3, True)


def test_a_timeout_makes_flat_seconds_a_lower_bound():
    rows = [{"vertices": v, "seconds": 0.01} for v in SIZES[:3]] + [
        {"vertices": SIZES[3], "status": "timeout"}
    ]
    found = fit(rows, "seconds")
    assert (found.exponent, found.high) == (pytest.approx(0.9), math.inf)


RACE = [
    {"vertices": 1, "seconds": 1},
    {"vertices": 1, "strategy": "p", "peer": True, "seconds": 2},
    {"vertices": 1, "strategy": "q", "peer": True, "seconds": 0.5},
    {"vertices": 2, "seconds": 1},
    {"vertices": 2, "strategy": "p", "peer": True, "seconds": 8},
    {"vertices": 2, "strategy": "q", "peer": True, "status": "timeout"},
]


def test_a_peer_that_timed_out_has_no_ratio_and_is_ranked_at_its_limit():
    ratios = speed_ratios(frame(RACE), "a").groupby("strategy").ratio
    assert ratios.prod().to_dict() == {"p": 16, "q": 0.5, "quickest peer": 4}
    assert ratios.count().to_dict() == {"p": 2, "q": 1, "quickest peer": 2}
    assert ranking(frame(RACE)).ratio.tolist() == pytest.approx([1, 8, 10])


def test_a_timeout_keeps_a_profile_below_one():
    steps = performance_profile(frame(RACE))
    assert steps.to_numpy().tolist() == [
        ["a", 1, 0.5],
        ["a", 2, 1],
        ["p", 4, 0.5],
        ["p", 8, 1],
        ["q", 1, 0.5],
    ]


def test_a_profile_leaves_out_graphs_too_quick_to_time_and_can_keep_to_one_start():
    quick = [{"vertices": 3, "seconds": 4e-4}, {"vertices": 3, "strategy": "p", "seconds": 1}]
    runs = frame([*RACE, *quick, {"vertices": 1, "start": "greedy", "seconds": 1}])
    steps = performance_profile(runs, start="empty")
    assert steps.equals(performance_profile(frame(RACE)))
    assert steps.attrs == {"graphs": 2, "left_out": 1}


def test_without_a_measure_a_profile_has_one_curve_for_each_strategy_over_all_starts():
    once = performance_profile(frame(RACE))
    twice = performance_profile(frame([*RACE, *(run | {"start": "greedy"} for run in RACE)]))
    assert twice.attrs["graphs"] == 2 * once.attrs["graphs"]
    assert twice[1::2].reset_index(drop=True).equals(once)


@pytest.fixture(scope="module")
def shared_runs(tmp_path_factory):
    """The tests below share one sweep, since each sweep pays for a worker process."""
    graphs = [
        {"generator": "staircase"},
        {"generator": "hub"},
        {"generator": "random", "vertices": [1000]},
        {"generator": "honeycomb", "params": {"shortcuts": [False, True]}, "vertices": [200]},
        {"generator": "two-cores", "vertices": [200]},
    ]
    spec = {"strategies": [*ALGOWIKI, *WORST_CASES[1:]], "graphs": graphs, "vertices": [100, 200, 400, 800]}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("matchbench.experiments.sweeps.sweep.plot", lambda results, format: [])
        return sweep(spec | {"repeats": 1}, tmp_path_factory.mktemp("shared")).runs


def part(runs, strategies, families):
    return runs[runs.strategy.isin(strategies) & runs.generator.isin(families)].reset_index(drop=True)


@pytest.fixture
def runs(shared_runs):
    return part(shared_runs, ALGOWIKI, ["staircase", "hub"])


def test_the_exponents_of_phases_are_the_known_ones(runs):
    fits = exponents(runs).query("measure == 'phases'").set_index(["generator", "strategy"]).exponent
    assert fits["staircase", "hk-sentinel"] == pytest.approx(0.5, abs=0.05)
    assert fits["hub", "algowiki"] == pytest.approx(1, abs=0.05)
    assert fits["hub", "algowiki-adopt"] == 0


def test_findings_follow_the_frame(runs):
    def verdict(frame, words):
        found = findings(frame)
        return found[found.statement.str.contains(words, regex=False)].squeeze()

    assert verdict(runs, "staircase with k blocks").verdict == "held"
    assert verdict(runs, "slower than Kuhn").verdict == "not tested"
    assert verdict(runs, "as written").verdict == "broken"
    assert verdict(runs, "passes the certificate").verdict == "held"
    assert "algowiki on hub, V = 800, seed 0: 201 phases" in verdict(runs, "smallest repair").evidence

    row = runs.index[(runs.strategy == "hk-sentinel") & (runs.generator == "staircase")][0]
    runs.loc[row, ["phases", "laws_broken"]] = 99, "phase-bound"
    for words in ("staircase with k blocks", "(phase-bound)", "at most √V phases"):
        assert verdict(runs, words)[["verdict", "run"]].tolist() == ["broken", runs.run[row]]
    assert set(findings(runs[:0]).verdict) == {"not tested"}


def test_a_claim_about_the_average_quotes_a_run_with_its_own_count(shared_runs):
    runs = part(shared_runs, ["hk-sentinel"], ["random"])
    runs["phases"] = [90, 5, 50]
    (evidence,) = findings(runs).query("source == 'Russian text'").evidence
    assert (
        "in 1 of 1 run; hk-sentinel on random (degree=3, ratio=1), V = 1,000, seed 2: 50 phases" in evidence
    )


def test_the_worst_cases_are_findings(shared_runs):
    found = findings(part(shared_runs, WORST_CASES, ["honeycomb", "two-cores"]))
    assert (
        found[found.statement.str.contains("honeycomb|two-cores|sharp-bound")].verdict.tolist()
        == ["held"] * 5
    )
