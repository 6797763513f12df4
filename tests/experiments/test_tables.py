import csv
import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markupsafe import escape

from matchbench.experiments import exponents, load
from matchbench.experiments.analysis import tables
from matchbench.experiments.analysis.caveats import caveats
from matchbench.experiments.analysis.tables import typeset
from matchbench.experiments.cli.summary import summarise
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report.page import page
from matchbench.variants.registry import STRATEGIES

FORMAT_1 = Path(__file__).parent / "data/format-1"
AWKWARD = "=[a]_$&|#%~^\\{<b>--日本"


@pytest.fixture(scope="module")
def race():
    """Make results of one graph from changes to a right run, which takes a second and 100 scans."""
    results = load(FORMAT_1)
    row = results.runs[results.runs.strategy == "algowiki"].iloc[-1].to_dict()
    row |= {"seconds": 1.0, "edge_scans": 100, "size": 50, "phases": 5}

    def make(*changes, **provenance):
        runs = pd.DataFrame([row | each for each in changes]).astype(results.runs.dtypes)
        return replace(results, runs=runs, provenance=results.provenance | provenance)

    return make


def best(results):
    return tables.named_tables(results.runs, results.provenance, "best")


SHORT = {
    "strategy": "short",
    "status": "suboptimal",
    "size": 47,
    "phases": 1,
    "seconds": 0.1,
    "edge_scans": 10,
}


def test_a_short_answer_is_marked_and_never_wins(race):
    results = race({"strategy": "a"}, {"strategy": "b", "seconds": 30, "edge_scans": 3000}, SHORT)
    for table in best(results):
        assert table.texts()[0][3:] == ["best", "30.0×", "suboptimal"]
    assert "1† (3 pairs short)" in typeset.markdown([tables.phases_table(results.runs)])


@pytest.mark.parametrize(
    ("other", "shown"),
    [
        ({"status": "suboptimal", "seed": 1}, "suboptimal"),
        ({"status": "timeout", "seed": 1, "seconds": np.nan}, "timeout"),
        ({"status": "error", "seed": 1, "seconds": np.nan}, "error"),
    ],
)
def test_a_strategy_that_failed_on_another_graph_of_the_series_does_not_win(race, other, shown):
    steady, fast = [{"strategy": "a", "seed": seed} for seed in (0, 1)], {"strategy": "b", "seconds": 0.5}
    first = "≤1.41×, tied" if shown == "timeout" else "best"  # one win and one loss separate nobody
    assert best(race(*steady, fast, fast | other))[1].texts()[0][3:] == [first, shown]


def test_nobody_wins_on_the_cost_of_a_call(race):
    results = race(
        *({"strategy": name, "seconds": s} for name, s in zip("abc", [1e-4, 2e-4, 1e-2], strict=True))
    )
    table = best(results)[1]
    assert table.texts()[0][3:] == ["<0.5 ms", "<0.5 ms", "20.0×"]
    assert "cost of a call" in table.notes[0]
    (panel,) = standard_pictures(replace(results, runs=results.runs[:2]))[-1].chart.panels
    assert (panel.lines, "under 0.5" in panel.message) == ([], True)


def test_the_time_of_a_whole_process_says_so_wherever_it_shows(race, capsys):
    program = {"strategy": "prog", "clock": "process", "phases": None, "edge_scans": None}
    sizes = [{"target": v, "vertices": v, "seconds": v} for v in (10, 100, 1000)]
    results = race(*(each | size for each in ({"strategy": "a"}, program) for size in sizes), baseline="a")
    runs, doubts = results.runs, caveats(results.runs, results.provenance)
    timed = [best(results)[1], tables.exponent_table(runs, exponents(runs), "seconds", doubts)]
    for table in [
        *timed,
        *tables.baseline_tables(runs, "a", doubts),
        tables.milliseconds_table(runs, doubts),
    ]:
        assert "prog‡" in table.columns
        assert re.match("‡ .*prog.*start and I/O", table.notes[-1])
    assert all("I/O" in write([table]) for table in timed for write in typeset.WRITERS.values())
    noted = {each.name for each in standard_pictures(results) if "start and I/O" in "".join(each.chart.notes)}
    assert noted == {"seconds", "profile"}
    summarise(results)
    assert "start and I/O" in capsys.readouterr().out


def test_with_a_baseline_the_summary_gives_phases_and_merges_seeds(race, capsys):
    rows = [{"strategy": "a", "seed": seed} for seed in range(3)]
    rows += [{"strategy": "b", "seed": seed, "seconds": seconds} for seed, seconds in enumerate([2, 3, 36])]
    summarise(race(*rows, baseline="a"))
    printed = capsys.readouterr().out
    assert re.search(r"^hub +100 +10 +5 +5$", printed, re.MULTILINE)
    assert re.search(r"^hub +100 +1,000 +1.00× +6.0×$", printed, re.MULTILINE)


def test_an_exponent_with_too_wide_an_interval_has_no_figure(race):
    phases = {"even": (10, 100, 1000), "noisy": (10, 300, 1000)}
    runs = race(
        *(
            {"strategy": name, "target": v, "vertices": v, "phases": n}
            for name, counts in phases.items()
            for v, n in zip((10, 100, 1000), counts, strict=True)
        )
    ).runs
    table = tables.exponent_table(runs, exponents(runs), "phases", [])
    assert table.texts() == [["hub", "1.00", "too wide"]]
    assert "±0.25" in table.notes[0]
    _, noisy = csv.DictReader(io.StringIO(typeset.comma_separated([table])))
    assert (noisy["exponent"], noisy["low"], noisy["high"]) == ("", "", "")
    assert "too wide" in noisy["note"]


@pytest.fixture
def awkward(race):
    return race({"generator": "file", "params": json.dumps({"file": AWKWARD}), "target": None})


def test_a_name_stays_text_in_csv_and_markdown(awkward):
    rows = list(csv.DictReader(io.StringIO(typeset.comma_separated(best(awkward)))))
    assert [(row["graphs"], row["ratio"], row["best"]) for row in rows] == [("'" + AWKWARD, "1", "True")] * 2
    assert r"| =\[a\]\_\$\&\|#%\~^\\{\<b\>--日本 |" in typeset.markdown(best(awkward))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_of_an_awkward_name_compiles(awkward, race, tmp_path):
    body = typeset.latex([*best(awkward), tables.phases_table(race({}, SHORT).runs)])
    (tmp_path / "t.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{body}\n\\end{{document}}"
    )
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "t"], cwd=tmp_path, capture_output=True)
    if b"booktabs.sty' not found" in run.stdout:
        pytest.skip("needs booktabs")
    assert run.returncode == 0, run.stdout


def test_the_table_command_selects_and_refuses(command):
    run = command("table", FORMAT_1, "phases", "--strategy", "algowiki", "--format", "csv")
    assert run.stdout.splitlines()[1:] == ["hub,algowiki,100,phases,26,ok,"]
    run = command("table", FORMAT_1, "exponent")
    assert (run.returncode, "did you mean 'exponents'" in run.stderr) == (2, True)


def test_the_page_describes_strategies_and_files_in_the_order_that_a_reader_needs(race):
    mine = {"mine": {"summary": "Looks <b>twice.", "origin": "plug-in", "bound": ""}}
    results = race(
        {"strategy": "mine(slack=2)"}, SHORT, strategies=mine, file_notes={"g.csv": ["took line 1"]}
    )
    text = page(results, standard_pictures(results)).decode()
    parts = [
        "<dt>Adversarial graphs",
        'id="plot-phases"',
        'id="summary"',
        'id="best"',
        "Looks &lt;b&gt;twice.",
        'id="findings"',
        "took line 1",
    ]
    assert sorted(parts, key=text.index) == parts
    assert escape(STRATEGIES["algowiki"].summary) in page(race({}), []).decode()  # format 1 stores none


def test_the_size_of_a_comparison_does_not_depend_on_who_answered_there(race):
    skipped = {"status": "skipped", "seconds": np.nan, "edge_scans": None, "target": 999}
    small = [{"strategy": "a"}, {"strategy": "b", "seconds": 2}, {"strategy": "c", "seconds": 3}]
    large = [{"strategy": "a", "target": 999}, {"strategy": "c", "target": 999, "seconds": 4}]
    assert best(race(*small, *large, {"strategy": "b"} | skipped))[1].texts()[0][3:] == ["best", "4.0×"]


def test_any_measure_has_a_table_at_any_size(command):
    chosen = ["table", FORMAT_1, "size", "--strategy", "algowiki", "--format", "csv", "--vertices"]
    (row,) = csv.DictReader(io.StringIO(command(*chosen, "4e1").stdout))
    assert (row["vertices"], float(row["value"])) == ("40", 20)
    refused = command(*chosen, 41)
    assert (refused.returncode, "the sizes are 12, 40 and 100" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("maxima", "answers", "shown"),
    [
        ([50, 50, 50], [49, 48, 30], "| 50 | 48† (2 pairs short) |"),
        ([40, 50, 60], [39, 30, 59], "| 50 | 39† (11 pairs short) |"),
        ([50, 50, 50], [50, 50, 30], "| 50 | 50† (not maximum in 1 of 3 runs) |"),
        ([50, 50], [48, 47], "| 50 | 47.5† (2.5 pairs short) |"),
        ([50], [48, 20], "| 50 | 34† (not maximum) |"),
    ],
)
def test_a_median_size_and_its_shortfall_add_up_to_the_median_maximum(race, maxima, answers, shown):
    rows = [{"strategy": "a", "seed": seed, "size": size} for seed, size in enumerate(maxima)]
    rows += [
        SHORT | {"seed": seed, "size": size, "status": "ok" if size == 50 else "suboptimal"}
        for seed, size in enumerate(answers)
    ]
    assert shown in re.sub(" +", " ", typeset.markdown(tables.named_tables(race(*rows).runs, {}, "size")))


@pytest.mark.parametrize(
    ("status", "note"),
    [
        ("invalid", "invalid in 1 of 3 runs"),
        ("timeout", "timeout in 1 of 3 runs; the value is that of the other runs"),
    ],
)
def test_a_median_beside_the_status_of_one_seed_says_so(race, status, note):
    failed = {"seed": 2, "status": status, "seconds": np.nan, "phases": None, "size": None}
    chosen = tables.named_tables(race({"seed": 0}, {"seed": 1}, failed).runs, {}, "phases")
    (row,) = csv.DictReader(io.StringIO(typeset.comma_separated(chosen)))
    assert (row["status"], row["note"]) == (status, f"{note}.")
