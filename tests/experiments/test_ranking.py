"""The one ranking: its rules on made-up runs, its error rates in simulations, and its numbers in every place."""

import csv
import html
import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from matchbench.experiments import load, performance_profile, ranking, sweep
from matchbench.experiments.analysis import tables
from matchbench.experiments.analysis.cases import cases_of
from matchbench.experiments.analysis.quantities import SECONDS
from matchbench.experiments.analysis.ratios import mean_ratios
from matchbench.experiments.analysis.tables import typeset
from matchbench.experiments.cli.summary import summarise
from matchbench.experiments.report.page import page
from matchbench.generators import InputError

RESULTS = Path(__file__).parents[2] / "results"
FORMAT_1 = load(Path(__file__).parent / "data/format-1").runs
ROW = FORMAT_1[FORMAT_1.strategy == "algowiki"].iloc[-1].to_dict() | {"timeout": 50.0}
TIMEOUT = {"status": "timeout", "seconds": np.nan}


def run(strategy, seconds=1.0, family="hub", **columns):
    return ROW | {"strategy": strategy, "generator": family, "seconds": seconds} | columns


def on_file(strategy, seconds, name, seed=0, **columns):
    file = {"params": json.dumps({"file": f"{name}.mtx"}), "target": None, "seed": seed}
    return run(
        strategy, seconds, "file", **file, shuffle=seed > 0, shuffle_sides="both" * (seed > 0), **columns
    )


def frame(rows):
    return pd.DataFrame(rows).astype(FORMAT_1.dtypes)


def ratios(rows, **options):
    return {row.strategy: round(row.ratio, 6) for row in ranking(frame(rows), **options).itertuples()}


def summary(rows, **options):
    return tables.named_tables(frame(rows), {}, "summary", **options)[0]


GRAPHS = [
    *({"family": "hub", "target": target} for target in (10, 100)),
    *({"family": "zipf", "seed": seed} for seed in (0, 1)),
    *({"family": "file", "params": json.dumps({"file": name}), "target": None} for name in "xy"),
]
ANSWERS = st.builds(
    lambda exponent, scans: {"seconds": 2.0**exponent, "edge_scans": scans},
    st.integers(-16, 3),
    st.integers(0, 9),
)
ANY_RESULT = st.one_of(
    ANSWERS,
    ANSWERS,
    st.sampled_from([TIMEOUT, *({"status": each} for each in ("skipped", "error", "suboptimal"))]),
)


def entries(results, count):
    return st.lists(
        st.lists(results, min_size=len(GRAPHS), max_size=len(GRAPHS)), min_size=count, max_size=count
    )


def runs_of(named):
    return [
        run(name, **graph) | own
        for name, results in named
        for graph, own in zip(GRAPHS, results, strict=True)
    ]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(entries(ANSWERS, 2), entries(ANY_RESULT, 2), st.sampled_from(["seconds", "edge_scans"]))
def test_a_bystander_never_changes_the_ratio_between_two_others(pair, bystanders, measure):
    alone = runs_of(zip("ab", pair, strict=True))
    both = [
        ranking(frame(rows), measure) for rows in (alone, alone + runs_of(zip("cd", bystanders, strict=True)))
    ]
    before, after = (each.set_index("strategy").ratio for each in both)
    assert after.b / after.a == pytest.approx(before.b / before.a)
    assert list(before.index) == [name for name in after.index if name in "ab"]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(entries(ANSWERS, 1), entries(ANY_RESULT, 3))
def test_a_bystander_never_changes_a_ratio_or_an_interval_against_a_baseline(baseline, others):
    rows = runs_of(zip("abcd", [*baseline, *others], strict=True))
    before, after = (
        ranking(frame(each), baseline="a").query("strategy == 'b'")[["ratio", "low", "high"]].to_numpy()
        for each in (rows[: 2 * len(GRAPHS)], rows)
    )
    np.testing.assert_allclose(after, before)


def test_each_family_counts_once_at_its_largest_size():
    rows = [run("a"), run("b", 8), run("a", 999, target=10), run("b", target=10)]
    for params, seed in (("{}", 0), ("{}", 1), ("{}", 2), ('{"degree": 9}', 0)):
        rows += [run("a", 1, "zipf", seed=seed, params=params), run("b", 2, "zipf", seed=seed, params=params)]
    assert ratios(rows) == {"a": 1, "b": 4}
    too_large = {"status": "skipped", "detail": "about 9,000 edges, past max_edges = 10", "target": 10**6}
    assert ratios([*rows, run("a") | too_large, run("b") | too_large]) == {"a": 1, "b": 4}


def test_a_time_under_the_floor_is_rounded_up_to_it():
    assert ratios([run("a", 1e-6), run("b", 4e-4), run("c", 5e-3)]) == {"a": 1, "b": 1, "c": 10}


def test_a_timeout_and_a_size_skipped_after_one_count_as_the_limit():
    skipped = TIMEOUT | {"status": "skipped", "timeout": np.nan, "detail": "it timed out at V ≈ 10"}
    rows = [run("a"), run("b") | TIMEOUT, run("c") | skipped, run("c", target=10) | TIMEOUT]
    assert [row[2] for row in summary(rows).texts()] == ["1.00×", "≥50.0×", "≥50.0×"]
    assert [row[2] for row in summary(rows[:3], baseline="b").texts()] == ["≤0.02×", "1.00×", "≈1.00×"]


@pytest.mark.parametrize(("status", "shown"), [("skipped", "0.50×*"), ("error", "0.50×†*")])
def test_an_entry_that_lacks_a_case_is_compared_on_the_others_and_comes_last(status, shown):
    rows = [
        run(name, seconds, family) for name, seconds in (("a", 1), ("c", 9)) for family in ("hub", "zipf")
    ]
    table = summary([*rows, run("b", 0.5), run("b", np.nan, "zipf", status=status)])
    assert [(row[0], row[2]) for row in table.texts()] == [("a", "1.00×"), ("c", "9.0×"), ("b", shown)]


@pytest.mark.parametrize(("seconds", "bold"), [(1.06, 2), (1.2, 1)])
def test_only_a_separated_entry_is_set_in_bold_alone(seconds, bold):
    rows = [run("a"), run("b", seconds, edge_scans=ROW["edge_scans"] + 1), run("c", 2, edge_scans=10**9)]
    text = typeset.markdown([summary(rows)])
    assert (text.count("**") // 2, "best |" in text, text.count("tied |")) == (
        bold,
        bold == 1,
        2 * (bold - 1),
    )
    assert ranking(frame(rows), "edge_scans").tied.tolist() == [True, False, False]  # counts are exact


def test_an_entry_that_leads_with_a_timeout_is_not_called_best():
    rows = [run("a", 0.01), run("b", 40), run("a", family="zipf") | TIMEOUT, run("b", 20, "zipf")]
    text = typeset.markdown([summary(rows)])
    assert ("**" in text, "best |" in text, "≤40.0×" in text) == (False, False, True)


def test_an_entry_that_lacks_a_count_is_not_called_best():
    rows = [
        run(name, 1, family, edge_scans=scans) for name, scans in (("a", 9), ("b", 3)) for family in "xyz"
    ]
    for at in (0, 4, 5):
        rows[at] |= TIMEOUT | {"edge_scans": None}
    table = summary(
        [*rows, run("a", 1, "w", edge_scans=9), run("b", 1, "w", edge_scans=3)], measure="edge_scans"
    )
    assert [row[2:4] for row in table.texts()] == [["1.00×*", ""], ["0.33×*", ""]]


def test_an_entry_without_a_run_at_the_largest_size_is_named():
    assert "no run at the largest size: b." in " ".join(summary([run("a"), run("b", target=10)]).notes)


def test_a_baseline_may_be_a_strategy_from_its_best_start():
    rows = [run("a"), run("b", 2, start="greedy"), run("b", 8)]
    assert ratios(rows, baseline="b", best_start=True) == {"a": 0.5, "b": 1}


@pytest.mark.parametrize("n_files", [4, 5])
def test_from_five_files_the_file_is_the_unit(n_files):
    factors = [3, 1.5, 0.9, 2, 1.2][:n_files]
    rows = [on_file("a", 1, name, seed) for name in range(n_files) for seed in range(7)]
    rows += [on_file("b", factor, name, seed) for name, factor in enumerate(factors) for seed in range(7)]
    _, b = ranking(frame(rows)).itertuples()
    expected = (
        stats.ttest_1samp(np.log(factors), 0).confidence_interval() if n_files == 5 else [np.log(b.ratio)] * 2
    )
    assert [b.low, b.high] == pytest.approx(np.exp(expected), rel=1e-3)
    assert (b.tied, "the choice of files" in summary(rows).notes[0]) == (n_files == 5, n_files == 5)


def simulated_study(rng, factor, studies):
    """Return log times of two strategies: 30 matrices, each with its own effect, and seven permutations of each."""
    effects = rng.normal(np.log(factor), 0.7, (30, 1, studies))
    return (effects + rng.normal(0, 0.4, (30, 7, studies))).reshape(210, studies)


@pytest.fixture(scope="module")
def matrices():
    return [on_file("a", 1, f"m{name:02}", seed) for name in range(30) for seed in range(7)]


@pytest.mark.parametrize(("factor", "least", "most"), [(1, 0.03, 0.07), (1.6, 0.9, 1)])
def test_equal_strategies_rarely_get_a_winner_and_a_real_factor_is_found(matrices, factor, least, most):
    logs = simulated_study(np.random.default_rng(0), factor, 4000)
    found = mean_ratios(pd.DataFrame(logs), cases_of(frame(matrices), SECONDS).graphs)
    has_winner = ((found.low > 1) | (found.high < 1)) & (np.abs(np.log(found.ratio)) >= np.log(1.1))
    assert least <= has_winner.mean() <= most
    for study in (has_winner.idxmax(), has_winner.idxmin()):  # `ranking` itself agrees, either way
        other = [
            row | {"strategy": "b", "seconds": np.exp(log)}
            for row, log in zip(matrices, logs[:, study], strict=True)
        ]
        assert ranking(frame(matrices + other)).tied[1] != has_winner[study]


@pytest.mark.parametrize(
    ("seeds", "spread", "least"), [(2, 1, 0.9), (2, 10, 0.88), (3, 1, 0.93), (3, 10, 0.92)]
)
def test_the_interval_over_seeds_covers_the_true_ratio(seeds, spread, least):
    rows = [run("a", 1, f"f{family}", seed=seed) for family in range(6) for seed in range(seeds)]
    noise = np.repeat(np.geomspace(0.05, 0.05 * spread, 6), seeds)[:, None]
    logs = noise * np.random.default_rng(0).normal(size=(6 * seeds, 4000))
    found = mean_ratios(pd.DataFrame(logs), cases_of(frame(rows), SECONDS).graphs)
    assert least <= ((found.low <= 1) & (found.high >= 1)).mean() <= 0.97


GROUPED = [
    *(
        run("a", 1, "hub"),
        run("a", 1, "zipf", edges=7),
        run("a", 1, "mine"),
        on_file("a", 1, "x", 1, edges=7),
    ),
    *(
        run("b", 2, "hub"),
        run("b", 3, "zipf", edges=7),
        run("b", 8, "mine"),
        on_file("b", 12, "x", 1, edges=7),
    ),
]


@pytest.mark.parametrize(
    ("by", "expected"),
    [
        ("kind", {"adversarial": 2, "file": 12, "other": 8, "random": 3}),
        ("family", {"hub": 2, "mine": 8, "x": 12, "zipf": 3}),
        ("shuffle", {"both": 12, "none": 48 ** (1 / 3)}),
        ("edges", {"low edges (≤ 7)": 6, "high edges (> 7)": 4}),
    ],
)
def test_groups_are_ranked_apart(by, expected):
    found = ranking(frame(GROUPED), by=by)
    assert list(found) == ["group", "strategy", "start", "ratio", "low", "high", "tied"]
    assert found[1::2].set_index("group").ratio.to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "knd"}, "did you mean 'kind'"),
        ({"by": "vertices"}, "does not vary"),
        ({"baseline": "c"}, "unknown baseline 'c'"),
        ({"measure": "memory"}, "none of these runs has memory"),
    ],
)
def test_a_ranking_that_cannot_be_made_names_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        ranking(frame(GROUPED), **options)


def test_a_plug_ins_family_may_declare_its_kind(spec, plugin, tmp_path, no_pictures):
    path = plugin("""
        for name, keys in (("plain", {}), ("noisy", {"kind": "random"})):
            generator(name, **keys)(lambda vertices: Graph.from_edges([0], [0]))
    """)
    sweep(spec(graphs=[{"generator": "plain"}, {"generator": "noisy"}]), tmp_path / "out", plugins=[path])
    assert ranking(load(tmp_path / "out"), by="kind").group.tolist() == ["other", "random"]


def test_a_profile_has_the_cases_and_weights_of_the_ranking():
    rows = [run("a", 999, target=10), run("a"), run("b", 2)]
    rows += [
        run(name, seconds, "zipf", seed=seed) for name, seconds in (("a", 3), ("b", 1)) for seed in (0, 1)
    ]
    steps = performance_profile(frame(rows), as_ranked=True).query("strategy == 'a'")
    assert steps[["ratio", "share"]].to_numpy().tolist() == [[1, 0.5], [3, 0.75], [3, 1]]


def test_every_place_gives_the_same_means_and_ties_of_the_published_study(command, capsys):
    results = load(RESULTS / "matrices")
    found = ranking(results)
    assert {"pothen-fan", "push-relabel"} <= set(found.strategy[found.tied & (found.start == "greedy")])
    means = found.set_index(["strategy", "start"]).ratio
    for kind, column in (("summary", "geometric_mean"), ("best", "ratio")):
        printed = command("table", results.folder, kind, "--measure", "seconds", "--format", "csv").stdout
        rows = [
            row
            for row in csv.DictReader(io.StringIO(printed))
            if kind == "summary" or "mean" in row["graphs"]
        ]
        assert {(row["strategy"], row["start"]): float(row[column]) for row in rows} == pytest.approx(
            means.to_dict()
        )
    summarise(results)
    pages = page(results, []).decode(), (results.folder / "report.html").read_text()
    reports = [html.unescape(re.sub("<[^>]+>", " ", each)) for each in pages]
    for text in (capsys.readouterr().out, *reports):
        text = re.sub("In the original order alone.*", "", text)
        shown = re.findall(r"push-relabel +(?:\+ )?greedy +\(?(\d\.\d\d)×", text)
        assert shown[:2] == [f"{means['push-relabel', 'greedy']:.2f}"] * 2
