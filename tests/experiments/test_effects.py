"""`effects` recovers the factors that are planted in a plug-in, and its table, picture and report show them."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from matchbench.experiments import effects, ranking, sweep
from matchbench.experiments.cli.summary import summarise
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report.page import page
from matchbench.experiments.sweeps.plan import make_plan
from matchbench.experiments.sweeps.request import Overrides, make_request
from matchbench.experiments.workers.session import Session
from matchbench.generators import InputError

# `mode=slow` triples the scans, and `width` multiplies them by width / 2. On a graph with a perfect matching, such
# as chain, the two together cost another factor of 4. `noise` has an effect that differs between seeds.
PLUG_IN = """
from matchbench.variants import Matching, solve, start_heuristic, strategy

@strategy("mine")
def mine(graph, start, mode="fast", width=2, noise=False):
    found = solve(graph, "kuhn")
    scans = 600 * (3 if mode == "slow" else 1) * width // 2
    if mode == "slow" and width == 4 and found.size == graph.n_left:
        scans *= 4
    return Matching(graph, found.left_to_right, edge_scans=scans * (1 + noise * (found.size % 7)))

@start_heuristic("some")
def some(graph, pairs=4, seed=0):
    mates = solve(graph, "kuhn").left_to_right.copy()
    mates[(mates >= 0).cumsum() > pairs] = -1
    return mates
"""
GRAPHS = [{"generator": "chain"}, {"generator": "random", "params": {"degree": 1}}]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("effects")
    (folder / "mine.py").write_text(PLUG_IN)

    def run(name, strategies, **keys):
        spec = {"strategies": strategies, "graphs": GRAPHS, "vertices": [200], "seeds": 4, "repeats": 1}
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("matchbench.experiments.sweeps.sweep.plot", lambda results, format: [])
            return sweep(spec | keys, folder / name, plugins=[folder / "mine.py"])

    return run


@pytest.fixture(scope="module")
def results(swept):
    grid = {"mode": ["slow", "fast"], "width": [1, 2, 4]}
    return swept("grid", [{"name": "mine", "params": grid}, "mine(noise=true)", "kuhn"])


def ratios(frame):
    return {(row.group, row.parameter, row.value): row.ratio for row in frame.itertuples()}


def test_an_effect_is_the_mean_ratio_to_the_default_over_all_other_settings(results):
    found = effects(results)
    assert list(found) == ["group", "parameter", "value", "ratio", "low", "high"]
    assert ratios(found[found.parameter != "noise"]) == pytest.approx(
        {
            ("chain", "mode", "slow"): 3 * 4 ** (1 / 3),
            ("chain", "width", 1): 0.5,
            ("chain", "width", 4): 2 * 4 ** (1 / 2),
            ("random", "mode", "slow"): 3,
            ("random", "width", 1): 0.5,
            ("random", "width", 4): 2,
        }
    )


def test_the_interval_of_a_single_pair_is_the_rankings(results):
    found = effects(results, by=None).set_index("parameter").loc["noise", ["ratio", "low", "high"]]
    ranked = ranking(results, "edge_scans", baseline="mine(mode=fast, width=2)").set_index("strategy")
    assert found.tolist() == pytest.approx(ranked.loc["mine(noise=true)", found.index].tolist())
    assert found.low < found.ratio < found.high


def test_a_run_without_an_answer_is_left_out_with_its_partner(results):
    runs = results.runs
    failed = runs.assign(status=runs.status.mask(runs.strategy == "mine(mode=slow, width=4)", "timeout"))
    assert ratios(effects(failed))["chain", "mode", "slow"] == pytest.approx(3)


def test_the_lowest_value_stands_in_for_a_default_that_did_not_run(results):
    runs = results.runs[results.runs.strategy.str.contains("width=[14]")]
    with pytest.warns(UserWarning, match="No run has the default of width, so its ratios are to 1"):
        assert ratios(effects(runs))["random", "width", 4] == pytest.approx(4)


def test_a_folder_that_stores_no_defaults_compares_with_the_label_that_omits_the_parameter(swept):
    runs = swept("old", ["mine", "mine(width=1)", "kuhn(marks=stamps)", "kuhn(marks=clear)"]).runs
    runs.attrs = {}
    assert ratios(effects(runs, by=None)) == pytest.approx({("", "marks", "clear"): 1, ("", "width", 1): 0.5})


def test_a_starts_parameter_has_an_effect_and_its_seed_has_none(swept):
    starts = [f"some(pairs={pairs}, seed={seed})" for pairs in (2, 4) for seed in (0, 1)]
    results = swept("starts", ["kuhn", "mine"], starts=starts)
    assert ratios(effects(results, "start_quality", by=None)) == pytest.approx({("", "pairs", 2): 0.5})
    assert "effects-start-size" in [picture.name for picture in standard_pictures(results)]


def test_a_key_that_two_strategies_share_gets_its_owners_name(swept):
    labels = ["bfs", "bfs(prune=false)", "mc21", "mc21(prune=false)"]
    assert effects(swept("shared", labels), by=None).parameter.tolist() == ["bfs.prune", "mc21.prune"]


def test_runs_without_a_grid_or_without_the_measure_are_refused(results):
    with pytest.raises(InputError, match="two settings of a strategy or a start"):
        effects(results.runs[results.runs.strategy == "kuhn"])
    with pytest.raises(InputError, match="differ in one parameter have phases"):
        effects(results, "phases")


def test_the_table_names_the_pair_that_interacts_and_only_where_it_does(results, command):
    printed = command("table", results.folder, "effects").stdout
    assert "chain: Alone, mode=slow takes 3.0× and width=4 2.0×, but together they take 24.0×" in printed
    assert printed.count("together") == 1
    by_kind = command("table", results.folder, "effects", "--by", "kind", "--format", "csv").stdout
    rows, expected = list(csv.DictReader(io.StringIO(by_kind))), effects(results, by="kind")
    assert [row["group"] for row in rows] == expected.group.tolist()
    assert [float(row["high"]) for row in rows] == pytest.approx(expected.high.tolist())


def test_the_picture_has_a_panel_for_each_kind_with_the_points_and_their_intervals(results):
    (chart,) = (each.chart for each in standard_pictures(results) if each.name == "effects-edge-scans")
    expected = effects(results, by="kind").query("group == 'random'")
    assert [panel.title for panel in chart.panels] == [
        "Adversarial (1 family)",
        "Random (1 family)",
    ]
    panel = chart.panels[1]
    (line,) = panel.lines
    assert [panel.y.names[y] for y in line.y] == ["mode=slow", "width=1", "width=4", "noise=true"]
    assert np.transpose([line.x, *line.x_spread]) == pytest.approx(
        expected[["ratio", "low", "high"]].to_numpy()
    )


def test_a_crowded_grid_shows_its_effects_and_no_curves(swept, capsys):
    grid = {"mode": ["slow", "fast"], "width": list(range(1, 13)), "noise": [False, True]}
    results = swept("crowded", [{"name": "mine", "params": grid}], graphs=GRAPHS[:1])
    pictures = standard_pictures(results)
    assert [picture.name for picture in pictures] == ["effects-edge-scans", "effects-seconds"]
    assert pictures[0].chart.notes == ["The 12 strongest of 13 changes are shown."]
    opening = page(results, pictures).decode().partition('<h2 id="summary">')[0]
    assert opening.index("<dt>Effects on edge scans") == opening.index("<dt")
    assert 'id="plot-effects-edge-scans"' in opening
    summarise(results)
    assert capsys.readouterr().out.startswith("The effect of each parameter of mine on edge scans")
    fewer = replace(results, runs=results.runs[results.runs.strategy.str.contains("noise=false")])
    assert standard_pictures(fewer)[0].name.startswith("seconds-by")


def test_the_preset_ablation_has_every_setting_and_every_family():
    with Session() as session:
        plan = make_plan(make_request("ablation", None, (), None, Overrides()), session)
        assert {graph.generator for graph in plan.graphs} == set(session.catalogue.families)
    assert len({each.params for each in plan.strategies}) == 48
