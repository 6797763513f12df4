"""Figures that answer a research question, and the flags that fit a figure or a table for a paper."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from scipy import stats

from matchbench.experiments import figure, load, ranking, sweep
from matchbench.experiments.plots.chart import BOUND, ChartLine
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.plots.thresholds import _threshold
from matchbench.experiments.report import manifest
from matchbench.generators import InputError, generate, write

MATRICES = Path(__file__).parents[2] / "results/matrices"
FORMAT_1 = load(Path(__file__).parent / "data/format-1")
ROW = FORMAT_1.runs[FORMAT_1.runs.strategy == "algowiki"].iloc[-1].to_dict()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("questions")
    for degree in range(1, 9):
        write(generate("random", 300, degree=degree), folder / f"m{degree}.mtx")
    keys = {
        "strategies": ["kuhn", "hk-sentinel"],
        "starts": ["empty", {"name": "scaled-walk", "params": {"rounds": [0, 5]}}],
        "graphs": [{"file": folder / "*.mtx", "shuffle": True, "seeds": 4}],
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("matchbench.experiments.sweeps.sweep.plot", lambda results, format: [])
        return sweep(keys | {"repeats": 1, "features": True, "convergence": True}, folder / "out")


def points(axes, name):
    (line,) = (line for line in axes.lines if line.get_label() == name and line.get_markevery())
    return np.array(line.get_data(), float).T


def assert_nothing_is_cut_off(drawn):
    FigureCanvasAgg(drawn).draw()
    ink = drawn.get_tightbbox()
    assert (ink.x0 >= 0, ink.x1 <= drawn.get_figwidth()) == (True, True)


@pytest.mark.parametrize("x", ["core_share", "mean_degree", "size", "edges"])
def test_files_are_labelled_points_with_their_rank_correlation(study, x):
    notes = []
    drawn = figure(study, "phases", x, starts="empty", width=3.4, notes=False, on_note=notes.append)
    (axes,) = drawn.axes
    expected = (
        study.wide()
        .query("strategy == 'hk-sentinel' and start == 'empty'")
        .groupby("file")[[x, "phases"]]
        .median()
    )
    assert sorted(points(axes, "hk-sentinel").tolist()) == sorted(expected.to_numpy(float).tolist())
    assert f"hk-sentinel {stats.spearmanr(expected.to_numpy(float)).statistic:.2f} (" in " ".join(notes)
    assert BOUND not in {line.get_label() for line in axes.lines}
    assert_nothing_is_cut_off(drawn)
    boxes = [text.get_window_extent() for text in axes.texts]
    assert set() != {text.get_text() for text in axes.texts} <= {f"m{degree}" for degree in range(1, 9)}
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_a_feature_splits_a_ranking(study):
    assert ranking(study, "edge_scans", by="core_share").group.str.split().str[0].unique().tolist() == [
        "low",
        "high",
    ]


def test_the_files_share_a_panel_against_a_starts_parameter(study):
    (axes,) = figure(study, "start_quality", "rounds").axes
    renamed = figure(study, "start_quality", "edges", rename={"scaled-walk": "TruncRW"})
    assert "TruncRW(rounds=5)" in [text.get_text() for text in renamed.legends[0].get_texts()]
    runs = study.wide().query("start != 'empty' and strategy == 'kuhn'")
    expected = (runs.start_size / runs["size"]).groupby(runs.rounds).median()
    assert (axes.get_title("left"), points(axes, "scaled-walk").tolist()) == (
        "8 files, shuffled",
        [[rounds, quality] for rounds, quality in expected.items()],
    )


@pytest.mark.parametrize("x", ["phase", "edge_scans", "seconds"])
def test_convergence_shows_the_missing_pairs(study, x):
    drawn = figure(study, x=x, convergence=True, families="m3", starts="empty", width=3.4)
    run = study.wide().query(
        "strategy == 'kuhn' and start == 'empty' and seed == 0 and file.str.endswith('m3.mtx')"
    )
    own = study.convergence[study.convergence.run == run.run.item()]
    assert (
        points(drawn.axes[0], "kuhn").tolist()
        == np.c_[own[x], run["size"].item() - own["size"]].astype(float).tolist()
    )
    assert_nothing_is_cut_off(drawn)


def test_a_distribution_has_a_row_for_each_entry_with_its_values(study):
    (axes,) = figure(study, "edge_scans", distribution=True, families="m3", starts="empty").axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["kuhn", "hk-sentinel"]
    runs = study.wide().query("strategy == 'kuhn' and start == 'empty' and file.str.endswith('m3.mtx')")
    assert points(axes, "kuhn")[:, 0].tolist() == runs.edge_scans.tolist()
    (pooled,) = figure(study, "edge_scans", distribution=True, starts="empty").axes
    assert (pooled.get_title("left"), np.median(points(pooled, "kuhn")[:, 0]).round(2)) == ("8 files", 1)


def test_every_standard_plot_has_a_name_that_a_sweep_checks(study):
    few = replace(study, runs=study.runs[study.runs.params.str.contains("m3.mtx")])
    names = [Path("plots", f"{picture.name}.png") for picture in standard_pictures(few)]
    assert {"convergence", "start-quality-by-rounds"} <= {name.stem for name in names}
    assert [name for name in names if not any(map(name.match, manifest._patterns("png")))] == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"convergence": True}, "repeat the sweep with --convergence"),
        ({"x": "core_share"}, "repeat the sweep with --features"),
        ({"distribution": True}, "nothing varies"),
        ({"distribution": True, "profile": True}, "only one of"),
        ({"rename": {"algowik": "A"}}, "did you mean 'algowiki'"),
        ({"rename": {"algowiki": "algowiki-literal"}}, "two things would be named"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(options, cause):
    with pytest.raises(InputError, match=cause):
        figure(FORMAT_1, **options)


def test_a_crowded_profile_colours_its_leaders_under_their_new_names():
    names = {"pothen-fan": "PF+", "pothen-fan(fairness = false)": "PF"}
    drawn = figure(MATRICES, profile=True, starts="greedy", rename=names, width=3.4, notes=False)
    legend = [text.get_text() for text in drawn.legends[0].get_texts()]
    assert sorted(legend) == ["8 others", "PF", "PF+", "bfs", "hk-backward", "push-relabel"]
    colours = pd.Series([line.get_color() for line in drawn.axes[0].lines])
    assert (len(colours), colours.value_counts().max(), drawn.texts) == (13, 8, [])
    assert len(figure(MATRICES, profile=True, best_start=True).axes[0].lines) == 13


def test_a_table_is_renamed_transposed_and_stripped_of_its_notes(command):
    words = [
        "table",
        MATRICES,
        "best",
        "--measure",
        "seconds",
        "--family",
        "wing",
        "--best-start",
        "--no-notes",
    ]
    words += [
        "--strategy",
        "pothen-fan",
        "--rename",
        "pothen-fan(fairness=false)=PF",
        "--rename",
        "wing=Wing",
    ]
    plain, swapped = (
        [
            [cell.strip() for cell in line.split("|")[1:-1]]
            for line in command(*words, *more).stdout.splitlines()[2:]
        ]
        for more in ([], ["--transpose"])
    )
    del plain[1], swapped[1]
    assert [list(column) for column in zip(*plain, strict=True)] == swapped
    assert (len(plain[0]), plain[1][0], sum(name.startswith("PF") for name in plain[0])) == (5, "Wing", 1)
    run = command("table", FORMAT_1.folder, "summary", "--no-notes")
    assert ("An interval covers" in run.stdout, "An interval covers" in run.stderr) == (False, True)


def test_a_summary_fits_a_column(command, tmp_path):
    words = ["table", MATRICES, "summary", "--best-start", "--format", "latex", "--width", 3.4]
    assert "the table needs about" in command(*words).stderr
    names = ["pothen-fan(fairness=false)=PF", "ms-bfs-graft(order=descending)=Graft", "kuhn(marks=prune)=DFS"]
    run = command(*words, *(word for name in names for word in ("--rename", name)))
    assert (run.returncode, "left out, to fit in 3.4 inches: worst" in run.stderr) == (0, True)
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (tmp_path / "t.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs}\\newsavebox\\held\\begin{document}\\sbox\\held{%\n"
        + run.stdout
        + "\\unskip}\\typeout{WIDTH \\the\\wd\\held}\\end{document}"
    )
    log = subprocess.run(["pdflatex", "-interaction=nonstopmode", "t"], capture_output=True, text=True).stdout
    if "booktabs.sty' not found" in log:
        pytest.skip("needs booktabs")
    assert ("\n!" not in log, 200 < float(re.search(r"WIDTH ([\d.]+)pt", log)[1]) <= 3.4 * 72.27) == (
        True,
        True,
    )


def test_several_sizes_share_a_threshold_panel_with_an_interval_each():
    full = {1000: [20, 19, 12, 8, 1, 0], 9000: [20, 20, 20, 0, 0, 0]}
    rows = [
        ROW
        | {"params": json.dumps({"load": (10 + step) / 10}), "target": size, "seed": seed}
        | {"n_left": 9, "n_right": 9, "size": 8 + (seed < count)}
        for size, counts in full.items()
        for step, count in enumerate(counts)
        for seed in range(20)
    ]
    results, notes = replace(FORMAT_1, runs=pd.DataFrame(rows).astype(FORMAT_1.runs.dtypes)), []
    assert len(figure(results, "full", "load", notes=False, on_note=notes.append).axes) == 1
    assert [note.partition("000: ")[2] for note in notes] == [
        "the threshold is 1.2 (95% interval 1.1 to 1.4).",
        "the threshold is 1.25 (95% interval 1.2 to 1.3).",
    ]


@pytest.mark.parametrize("seeds", [3, 20])
def test_the_interval_of_a_threshold_covers_the_true_one(seeds):
    rng, x, covered = np.random.default_rng(0), np.linspace(0, 1, 11).round(1).tolist(), []
    for truth in rng.uniform(0.4, 0.6, 500):
        shares = rng.binomial(seeds, stats.logistic.sf(x, truth, 0.07)) / seeds
        if (found := _threshold(ChartLine("", x, shares.tolist(), {}), [seeds] * 11)) and "95%" in found[2]:
            low, high = map(float, found[2].split()[2::2])
            covered.append(low <= truth <= high)
    assert (len(covered) > 300, np.mean(covered) >= 0.95) == (True, True)
