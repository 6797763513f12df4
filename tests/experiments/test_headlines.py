"""The opening of a report, on made-up runs whose right answers can be worked out by hand."""

import base64
import itertools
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
from matchbench.experiments.analysis.tables import named_tables
from matchbench.experiments.cli.summary import summarise
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report.page import page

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


def said(rows):
    return {each.topic: " ".join(each.lines) for each in headlines(with_file_labels(results_of(rows).runs))}


def opening(rows):
    """Return what is said about the only kind of graph."""
    (text,) = (text for topic, text in said(rows).items() if topic != "Wrong answers")
    return text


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


def test_the_opening_says_what_to_use_where_it_fails_and_why():
    assert said(RACE) == {
        "Adversarial graphs (2 families)": (
            "auto is the fastest; hk-sentinel takes 20.0× as long, and scans 20.0× as many edges. "
            "Of the formulations: hk-sentinel is the fastest; algowiki takes 7.1× as long, and scans 7.1× as many "
            "edges. On chain, hk-sentinel takes 4.0× as long as algowiki, and scans 4.0× as many edges."
        )
    }


def test_each_kind_of_graph_has_its_own_verdict():
    found = said([*RACE, run("hk-sentinel", "zipf", cost=170), run("algowiki", "zipf")])
    assert found["Random graphs (1 family)"].startswith(
        "algowiki is the fastest; hk-sentinel takes 1.70× as long"
    )


def test_close_times_are_called_a_tie():
    rows = [run("bfs"), run("mc21", cost=106), run("kuhn", cost=300)]
    assert opening(rows) == "bfs and mc21 (1.06×) are tied for the fastest."


def test_a_winner_on_average_is_not_said_to_win_most_families():
    rows = [run("bfs", family, cost=200) for family in ("hub", "chain", "band")]
    rows += [run("mc21", "hub"), run("mc21", "chain"), run("mc21", "band", cost=10**5)]
    assert "But mc21 wins more often: on 2 of 3." in opening(rows)


@pytest.mark.parametrize("scans", [200, 300, 20])
def test_no_reason_is_given_for_a_time_that_the_scans_do_not_explain(scans):
    rows = [run("bfs"), run("mc21", seconds=11.3, edge_scans=scans)]
    assert opening(rows) == "bfs is the fastest; mc21 takes 56.5× as long."


def test_the_users_strategy_is_placed_and_its_timeouts_are_named():
    rows = [
        run(name, family, cost=cost)
        for name, cost in (("bfs", 100), ("mc21", 200))
        for family in ("hub", "chain")
    ]
    text = opening([*rows, run("mine") | TIMEOUT, run("mine", "chain", cost=400)])
    assert "mine takes ≥31.6× as long as bfs. mine times out on hub. On hub, mine takes ≥250× as long" in text


@pytest.mark.parametrize("status", ["suboptimal", "invalid", "error"])
def test_a_strategy_that_failed_at_any_size_is_never_the_one_to_use(status):
    rows = [run("hk-sentinel"), run("algowiki", cost=900), run("hk-sentinel", target=10, status=status)]
    assert opening(rows) == "Only algowiki can be ranked, since the others crashed or gave wrong answers."
    assert opening([*rows, run("algowiki", target=10, status=status)]).startswith("None is safe")


def test_entries_that_never_finished_are_not_recommended():
    assert opening([run("bfs") | TIMEOUT, run("mc21") | TIMEOUT]).startswith("None is safe")


def test_an_entry_that_is_far_ahead_where_it_answered_is_no_tie_and_leaves_no_winner():
    rows = [run("bfs", cost=10**4), run("bfs", "chain"), run("mc21"), run("mc21", "chain", status="skipped")]
    assert opening(rows).startswith(
        "bfs leads, but not every case was answered; mc21 takes 0.01× as long where"
    )


def test_a_wide_interval_is_not_called_a_tie():
    rows = [run("bfs", seed=0), run("bfs", seed=1), run("mc21", cost=7000), run("mc21", cost=22200, seed=1)]
    assert opening(rows).startswith("bfs leads, but the data do not separate it from mc21 (125×, 0.08 to")


def test_the_users_strategy_is_placed_though_the_leaders_are_too_fast_to_time():
    rows = [run("bfs", seconds=1e-5), run("mc21", seconds=2e-5), run("mine", edge_scans=None)]
    assert opening(rows).endswith("too little to rank. mine takes at least 400× as long.")


def test_nothing_is_said_about_times_under_the_floor():
    rows = [row | {"seconds": row["seconds"] / 1e6} for row in RACE]
    assert opening(rows).startswith("auto has the fewest edge scans; hk-sentinel scans 20.0× as many edges.")
    assert "as long" not in opening(rows)
    assert opening([row | {"edge_scans": None} for row in rows]).startswith(
        "The fastest runs take under 0.5 ms"
    )


def study(n_files, strategies=("pothen-fan", "hk-sentinel", "bfs", "mc21", "kuhn")):
    """Each strategy takes twice as long as the one before it."""
    return [
        on_file(f"m{n:02}.mtx", strategy, start, sides, phases=2**place, cost=100 * by_start * by_sides)
        for n in range(n_files)
        for place, strategy in enumerate(strategies)
        for start, by_start in (("greedy", 3), ("karp-sipser", 1))
        for sides, by_sides in (("", 1), ("rows", 2), ("columns", 3), ("both", 5))
    ]


def test_the_opening_does_not_grow_with_the_files_or_the_strategies():
    def words(n_files, n_strategies):
        rows = study(n_files, [f"bfs(p={p})" for p in range(n_strategies)])
        return len(" ".join(said(rows).values()).split())

    assert words(2, 5) == words(15, 12)


def test_a_report_of_files_has_its_own_title_and_says_nothing_of_sizes_or_defaults_that_do_not_apply():
    late = on_file("x.mtx", "pothen-fan(fairness=false)") | TIMEOUT
    results = results_of([on_file("x.mtx", "pothen-fan"), late])
    text = page_of(results)
    assert f"<title>{results.folder.name}: matchbench report</title>" in text
    assert "first timed out (1)</summary>" in text
    assert text.count("That describes its defaults, whereas this entry has fairness=false.") == 1


def test_a_crowded_plot_starts_with_the_formulations_and_auto():
    names = ["hk-oriented", "hk-sentinel", "algowiki", "kuhn", "auto", "dinic", "bfs", "mc21"]
    text = page_of(results_of([run(name, cost=50 if name == "auto" else 100) for name in names]))
    first_plot = text[text.index("<figure") : text.index("</figure>")]
    assert set(re.findall(r'data-strategy="([\w-]+)" data-starts-hidden', first_plot)) == set(names[5:])


def test_the_first_picture_opens_with_the_worst_cases_and_large_plots_are_compressed():
    families = [f"f{n:02}" for n in range(20)]
    rows = [
        run(
            name,
            family,
            target=v,
            vertices=v,
            cost=(900 if family == "f17" else 50) if name == "kuhn" else 100,
        )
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


def test_a_claim_is_shown_only_if_the_sweep_tested_it():
    text = page_of(results_of(RACE))
    assert "Algowiki" in text
    assert "Edmonds" not in text


def order_matters():
    """On file a, `x` wins in the original order and `y` when it is permuted. On file b they are equal."""
    costs = {("a", ""): (100, 300), ("a", "rows"): (900, 200), ("a", "both"): (990, 200)}
    costs |= {("b", sides): (100, 102) for sides in ("", "rows", "both")}
    return [
        on_file(f"{name}.mtx", strategy, sides=sides, cost=cost)
        for (name, sides), pair in costs.items()
        for strategy, cost in zip("xy", pair, strict=True)
    ]


def test_each_file_has_one_row_with_its_winners_in_both_orders():
    results = results_of(order_matters())
    [table] = named_tables(with_file_labels(results.runs), {}, "winners", "seconds")
    assert table.columns[::2] == ["original order", "permuted"]
    assert [[row[0], *row[2:]] for row in table.texts()] == [
        ["a", "x", "200", "y", "400"],
        ["b", "tied: x and y", "200", "tied: x and y", "200"],
    ]
    assert [(row["order"], row["strategy"], row["best"]) for row in table.records[:2]] == [
        ("original order", "x", True),
        ("permuted", "y", True),
    ]
    assert page(results, []).decode().count("<td>y</td>") == 1


def test_a_wrong_or_unfinished_entry_is_no_winner():
    rows = [
        on_file("a.mtx", "x", status="suboptimal", cost=1),
        on_file("a.mtx", "y"),
        on_file("b.mtx", "x") | TIMEOUT,
        on_file("b.mtx", "y") | TIMEOUT,
    ]
    [table] = named_tables(with_file_labels(results_of(rows).runs), {}, "winners", "seconds")
    assert [row[2] for row in table.texts()] == ["y", "none"]


def test_the_original_order_of_files_has_its_own_line():
    [headline] = headlines(with_file_labels(results_of(order_matters()).runs))
    assert headline.lines[-1].startswith(
        "In the original order alone: x is the fastest; y takes 1.75× as long"
    )


def test_the_leaders_of_a_large_grid_are_named_by_what_they_share():
    rows = [
        run(f"mine(a={a}, b={b}, c={c})", cost=100 if (a, c) == (2, 0) else 200)
        for a, b, c in itertools.product(range(3), repeat=3)
    ]
    [headline] = headlines(results_of(rows).runs)
    assert headline.lines == ["3 of 27 settings are tied for the fastest. All have a=2 and c=0."]


def test_files_in_both_orders_need_no_edge_scans():
    results = results_of([row | {"phases": None, "edge_scans": None} for row in order_matters()])
    report = page(results, []).decode()
    assert "In the original order alone" in report
    assert [table.title for table in named_tables(results.runs, {}, "winners")] == [
        "The fastest entry on each graph"
    ]
