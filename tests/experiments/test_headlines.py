"""The opening of a report and its ranking, on made-up runs whose right answers can be worked out by hand."""

import base64
import json
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from matchbench.experiments import load, sweep
from matchbench.experiments.analysis.headlines import headlines
from matchbench.experiments.analysis.labels import with_file_labels
from matchbench.experiments.analysis.leaderboard import leaderboards
from matchbench.experiments.cli.summary import summarise
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report.page import page
from matchbench.experiments.report.ranking import ranking_tables

FORMAT_1 = load(Path(__file__).parent / "data/format-1")
ROW = FORMAT_1.runs[FORMAT_1.runs.strategy == "algowiki"].iloc[-1].to_dict()
TIMEOUT = {"status": "timeout", "seconds": np.nan, "phases": None, "edge_scans": None, "timeout": 50.0}


def run(strategy, family="hub", phases=2, cost=100, **columns):
    """A right run whose time is proportional to its edge scans."""
    counts = {"phases": phases, "edge_scans": phases * cost, "seconds": phases * cost / 1000}
    return ROW | {"strategy": strategy, "generator": family} | counts | columns


def on_file(name, strategy, start="greedy", sides="", **columns):
    file = {
        "params": json.dumps({"file": name}),
        "target": None,
        "shuffle": bool(sides),
        "shuffle_sides": sides,
    }
    return run(strategy, "file", start=start, **file, **columns)


def results_of(rows, **provenance):
    runs = pd.DataFrame(rows).astype(FORMAT_1.runs.dtypes)
    return replace(FORMAT_1, runs=runs, provenance=FORMAT_1.provenance | provenance)


def said(rows, baseline=None):
    runs = with_file_labels(results_of(rows).runs)
    found = headlines(runs, leaderboards(runs, baseline), {"chain": "One long path."})
    return {each.topic: " ".join(each.lines) for each in found}


def ranking(rows, baseline=None):
    board = leaderboards(results_of(rows).runs, baseline).main
    return [[row[:2] for row in table.texts()] for table in ranking_tables(board, "strategies")]


def page_of(results):
    return page(results, standard_pictures(results)).decode()


RACE = [
    run("hk-sentinel"),
    run("algowiki", phases=400),
    run("auto", phases=1, cost=20),
    run("hk-sentinel", "chain", cost=400),
    run("algowiki", "chain"),
    run("auto", "chain", phases=1, cost=20),
]


def test_a_reason_says_when_it_covers_only_the_cases_with_phases():
    solved_by_start = {"phases": 0, "edge_scans": 50, "seconds": 0.05}
    rows = [on_file("a.mtx", "bfs"), on_file("a.mtx", "mc21", phases=8)]
    assert said(rows)["Use"].endswith("4 times the phases, at about the same cost each.")
    rows += [on_file("b.mtx", name) | solved_by_start for name in ("bfs", "mc21")]
    assert said(rows)["Use"].endswith("cost each, on the 1 case where both need a phase.")


@pytest.mark.parametrize(("start_seconds", "reason"), [(0.7, "in its start."), (0.1, "the time per scan.")])
def test_a_slow_start_is_named_as_the_reason(start_seconds, reason):
    rows = [
        run("bfs", start="greedy", start_seconds=0.01),
        run("bfs", start="min-degree", start_seconds=start_seconds, seconds=1.0),
    ]
    assert said(rows)["Use"].endswith(reason)


def test_the_opening_says_which_formulation_to_use_where_it_fails_and_why():
    opening = said(RACE)
    assert opening["Use"].startswith(
        "hk-sentinel is the fastest of the 2 formulations. Over 2 cases it averages 2.0×"
    )
    assert opening["Where it fails"] == (
        "On chain, hk-sentinel takes 4 times as long as algowiki: about as many phases (2 against 2), "
        "at 4 times the cost each (400 scans against 100). (chain: One long path.)"
    )
    assert opening["The others"] == (
        "On hub, algowiki takes 200 times as long as hk-sentinel: 200 times the phases, at about the same cost each."
    )


def test_auto_and_peers_stand_beside_the_ranking_and_do_not_change_it():
    peer = [run("scipy", family, phases=1, cost=2, peer=True) for family in ("hub", "chain")]
    members, beside = ranking([*RACE, *peer])
    assert members == [["hk-sentinel", "2.0×"], ["algowiki", "14.1×"]]
    assert beside == [["scipy", "0.01×"], ["auto", "0.10×"]]
    assert ranking([row for row in RACE if row["strategy"] != "auto"]) == [members]


def test_a_baseline_is_the_yardstick():
    assert ranking(RACE, "auto") == [[["auto", "1.00×"], ["hk-sentinel", "20.0×"], ["algowiki", "141×"]]]
    assert "of the baseline, auto" in said(RACE, "auto")["Use"]


def test_a_family_counts_once_at_its_largest_size_whatever_its_seeds():
    small = [run("hk-sentinel", cost=10**6, target=10), run("algowiki", target=10)]
    seeds = [row | {"seed": seed} for row in RACE[:3] for seed in (1, 2)]
    assert ranking([*RACE, *small, *seeds]) == ranking(RACE)


def test_a_run_skipped_after_a_timeout_counts_at_the_time_limit():
    skipped = TIMEOUT | {"status": "skipped", "timeout": np.nan, "detail": "it timed out at V ≈ 10"}
    rows = [run("hk-sentinel"), run("algowiki"), run("kuhn", target=10) | TIMEOUT, run("kuhn") | skipped]
    assert ranking(rows)[0][-1] == ["kuhn", "≥250×"]
    assert "kuhn times out on hub at V ≈ 10." in said(rows)["The others"]


@pytest.mark.parametrize("status", ["suboptimal", "invalid", "error"])
def test_a_strategy_that_failed_at_any_size_is_never_the_one_to_use(status):
    rows = [*RACE, run("hk-sentinel", target=10, status=status)]
    assert said(rows)["Use"].startswith("algowiki")
    assert ranking(rows)[0][-1][1].endswith("†")
    assert said([*rows, run("algowiki", target=10, status=status)])["Use"].startswith("None of these")


@pytest.mark.parametrize("factor", [2, 10])
def test_a_difference_that_the_phases_do_not_explain_is_put_down_to_the_time_per_scan(factor):
    opening = said([run("hk-sentinel"), run("algowiki", seconds=0.2 * factor)])
    assert opening["The others"].endswith(f"about as many edge scans, at {factor} times the time per scan.")


def test_graphs_too_fast_to_time_are_ranked_by_edge_scans_if_they_can_be():
    rows = [row | {"seconds": 1e-5} for row in RACE]
    assert said(rows)["Use"].startswith("hk-sentinel scans the fewest edges")
    assert list(said([row | {"edge_scans": None} for row in rows])) == ["No ranking"]


def study(n_files, strategies=("pothen-fan", "hk-sentinel", "bfs", "mc21", "kuhn")):
    """Each strategy takes twice as long as the one before it."""
    return [
        on_file(f"m{n:02}.mtx", strategy, start, sides, phases=2**place, cost=100 * by_start * by_sides)
        for n in range(n_files)
        for place, strategy in enumerate(strategies)
        for start, by_start in (("greedy", 3), ("karp-sipser", 1))
        for sides, by_sides in (("", 1), ("rows", 2), ("columns", 3), ("both", 5))
    ]


def test_a_study_names_the_best_start_the_cost_of_permuting_and_the_formulations_places():
    opening = said(study(2))
    assert opening["Use"].startswith("pothen-fan + karp-sipser is the fastest of the 5 strategies")
    assert "karp-sipser is the best start on average, and the best for 5 of 5" in opening["Starts"]
    assert "3.0× the time from greedy" in opening["Starts"]
    assert "2.0× for the rows, 3.0× for the columns and 5.0× for both sides" in opening["Permuting"]
    assert re.match(
        r"hk-sentinel .* number 2 of 5 \(2.0×\), ahead of kuhn \(number 5\)", opening["Formulations"]
    )


def test_the_opening_does_not_grow_with_the_files_or_the_strategies():
    def words(n_files, n_strategies):
        rows = study(n_files, [f"bfs(p={p})" for p in range(n_strategies)])
        return len(" ".join(said(rows).values()).split())

    assert words(2, 5) == words(15, 12)


def test_a_crowded_plot_starts_with_the_formulations_and_auto():
    names = ["hk-oriented", "hk-sentinel", "algowiki", "kuhn", "auto", "dinic", "bfs", "mc21"]
    text = page_of(results_of([run(name) for name in names]))
    first_plot = text[text.index("<figure") : text.index("</figure>")]
    assert set(re.findall(r'data-strategy="([\w-]+)" data-starts-hidden', first_plot)) == set(names[5:])


def test_the_first_picture_opens_with_the_worst_cases_and_large_plots_are_compressed():
    families = [f"f{n:02}" for n in range(20)]
    rows = [
        run(name, family, target=v, vertices=v, cost=900 if (name, family) == ("kuhn", "f17") else 100)
        for name in ("hk-oriented", "hk-sentinel", "algowiki", "kuhn")
        for family in families
        for v in range(100, 1300, 100)
    ]
    text = page_of(results_of(rows))
    titles = re.findall(r"<h4>(\w+)", text[: text.index("More panels (16)")])
    assert (len(titles), titles[0]) == (4, "f17")
    unpacked = zlib.decompress(base64.b64decode(re.search(r'data-compressed="([^"]+)"', text)[1])).decode()
    assert re.findall(r"<h4>(\w+)", unpacked) == families


def test_short_answers_of_an_inexact_strategy_are_counted_at_the_top():
    text = page_of(FORMAT_1)
    assert (
        "did not find a maximum matching in 3 of 3 runs. It is declared inexact."
        in text[: text.index("<figure")]
    )
    assert "None failed" not in text


def test_a_sweep_of_own_code_opens_with_its_faults_and_folds_the_texts_claims_away(
    spec, plugin, tmp_path, capsys
):
    path = plugin(
        "from matchbench.generators import generator, generate\n"
        "@strategy('lazy')\ndef lazy(graph): return [-1] * graph.n_left\n"
        "@generator('comb')\ndef comb(vertices, rng):\n    'My own wedge.'\n    return generate('honeycomb', vertices)"
    )
    request = spec(["hk-sentinel", "lazy"], [{"generator": "comb"}], vertices=[200])
    results = sweep(request, tmp_path / "out", plugins=[path])
    text = (tmp_path / "out/report.html").read_text()
    assert re.findall(r"<dt[^>]*>([^<]+)", text)[0] == "Wrong answers"
    assert re.findall(r'<figure id="plot-([\w-]+)"', text)[0] == "seconds"  # lazy counts no phases
    assert "My own wedge." in text
    assert text.index("Claims of the texts that were broken (1)") < text.index("takes at most √V phases")
    summarise(results)
    printed = capsys.readouterr().out
    assert "broken (law)" in printed
    assert "Korean text" not in printed


def test_the_sentence_on_the_sharp_bound_stands_only_above_a_plot_of_phases():
    rows = [run("hk-sentinel", laws_held="sharp-bound"), run("algowiki")]
    assert "nearer to Hopcroft" in page_of(results_of(rows))
    uncounted = run("mine") | {"phases": None, "edge_scans": None}
    assert "nearer to Hopcroft" not in page_of(results_of([*rows, uncounted]))
