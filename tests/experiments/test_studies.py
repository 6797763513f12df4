"""The study of real matrices, and thresholds: shuffles, labels of files, rankings with starts, and profiles."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from matchbench.experiments import exponents, figure, load, performance_profile, speed_ratios
from matchbench.experiments.analysis import tables
from matchbench.experiments.analysis.cases import time_floor
from matchbench.experiments.analysis.labels import file_labels, select, with_file_labels
from matchbench.experiments.analysis.tables import typeset
from matchbench.experiments.cli import app
from matchbench.experiments.cli.options import axes
from matchbench.experiments.frames.columns import run_id
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report.page import page
from matchbench.experiments.sweeps import runs as planned_runs
from matchbench.experiments.sweeps import sweep
from matchbench.experiments.sweeps.plan import make_plan
from matchbench.experiments.sweeps.request import Overrides, make_request
from matchbench.experiments.workers.session import Session
from matchbench.generators import InputError, generate, read, write

FORMAT_1 = load(Path(__file__).parent / "data/format-1")
ROW = FORMAT_1.runs[FORMAT_1.runs.strategy == "algowiki"].iloc[-1].to_dict() | {
    "seconds": 1.0,
    "timeout": 8.0,
}


def matchbench(*words):
    run = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert run.exit_code == 0, run.output
    return run


def results_of(*changes):
    runs = pd.DataFrame([ROW | each for each in changes]).astype(FORMAT_1.runs.dtypes)
    return replace(FORMAT_1, runs=runs)


def on(path, strategy="a", start="greedy", seconds=1.0, **columns):
    file = {"generator": "file", "params": json.dumps({"file": path}), "target": None}
    return file | {"strategy": strategy, "start": start, "seconds": seconds} | columns


def table(results, kind, measure=None):
    (found,) = tables.named_tables(with_file_labels(results.runs), {}, kind, measure)
    return found


def records(found):
    return list(csv.DictReader(io.StringIO(typeset.comma_separated([found]))))


def curves(axes):
    return {line.get_label(): (list(line.get_xdata()), list(line.get_ydata())) for line in axes.lines}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """One small sweep of the preset on two files and a family: its results, output, and the files that it read."""
    folder, reads = tmp_path_factory.mktemp("study"), []
    (folder / "in").mkdir()
    for seed, name in enumerate(["bayer10.mtx", "wing.mtx.gz"]):
        write(generate("random", 60, seed), folder / "in" / name)
    (folder / "in/index.tsv").write_text("file\trows\nbayer10.mtx\t30\n")
    chosen = ["--strategy", "kuhn", "--strategy", "hk-sentinel", "--start", "greedy", "--start", "empty"]
    graphs = ["--file", folder / "in", "--family", "half", "--vertices", 40]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweep, "plot", lambda results, format: [])
        patch.setattr(
            planned_runs, "read", lambda path, **options: reads.append(path.name) or read(path, **options)
        )
        run = matchbench("sweep", "matrices", *chosen, *graphs, "--repeats", 1, "--out", folder / "out")
    return load(folder / "out"), run.output, reads


def test_each_shuffle_permutes_the_sides_that_it_names(study):
    runs = study[0].runs
    for own, graph in [
        (select(runs, families="bayer10.mtx"), generate("random", 60, 0)),
        (select(runs, families="half"), generate("half", 40)),
    ]:
        expected = {("", 0, False): graph.digest()} | {
            (sides, seed, True): graph.shuffled(seed, sides).digest()
            for sides in ("rows", "columns", "both")
            for seed in (0, 1)
        }
        assert {
            (run.shuffle_sides, run.seed, run.shuffle): run.graph_hash for run in own.itertuples()
        } == expected
    assert (len(runs), runs.run.is_unique, set(runs.status)) == (3 * 7 * 4, True, {"ok"})


def test_a_file_is_read_once_for_all_its_shuffles_and_an_index_is_no_graph(study):
    assert study[2] == ["bayer10.mtx", "wing.mtx.gz"]
    assert "passing over index.tsv" in study[1]


def test_a_sweep_of_files_prints_the_summary_and_no_paths(study):
    printed = study[1].partition("Phases")[2].partition("Frames")[0]
    assert "bayer10, rows shuffled, greedy start" in printed
    assert "geometric mean" in printed
    assert "/" not in printed


def test_the_floor_follows_the_measured_cost_of_a_call(study):
    results = study[0]
    assert time_floor(results.runs[:5]) == pytest.approx(4 * results.provenance["call_seconds"], rel=0.05)
    runs = results_of(on("x", seconds=2e-4), on("y", seconds=7e-5)).runs
    assert performance_profile(runs).attrs == {"graphs": 0, "left_out": 2}
    runs.attrs["call_seconds"] = 2e-5
    assert performance_profile(runs).attrs == {"graphs": 1, "left_out": 1}


def test_a_frame_without_the_sides_still_tells_them_apart(study):
    runs = study[0].runs
    from_csv = runs.assign(shuffle_sides=runs.shuffle_sides.replace("", np.nan))
    for frame in (runs.drop(columns="shuffle_sides"), from_csv):
        assert speed_ratios(frame, "kuhn").equals(speed_ratios(runs, "kuhn"))
        assert performance_profile(frame, measure="edge_scans").attrs["graphs"] == 21
        assert set(exponents(frame).shuffle_sides) == {"", "both", "rows", "columns"}
    with pytest.raises(InputError, match="keep the column `shuffle_sides`"):
        speed_ratios(runs.drop(columns=["shuffle_sides", "run"]), "kuhn")


def test_published_runs_keep_their_hashes():
    with (Path(__file__).parents[2] / "results/reference/runs.csv").open() as file:
        rows = {row["shuffle"]: row for row in csv.DictReader(file)}
    assert len(rows) == 2
    for shuffle, row in rows.items():
        asked = [row[key] for key in ("strategy", "start", "generator", "params")]
        sides = "both" if shuffle.lower() == "true" else ""
        assert run_id(*asked, sides, int(row["target"]), int(row["seed"])) == row["run"]


def test_the_commands_choose_by_start_shuffle_and_file(study, tmp_path):
    folder = study[0].folder
    chosen = ["--family", "wing", "--shuffle", "rows,none", "--start", "greedy"]
    printed = matchbench(
        "table", folder, "summary", "--measure", "edge_scans", "--format", "csv", *chosen
    ).output
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert {(row["strategy"], row["start"], row["graphs"]) for row in rows} == {
        ("kuhn", "greedy", "3"),
        ("hk-sentinel", "greedy", "3"),
    }
    matchbench("plot", folder, "--profile", "--y", "edge_scans", *chosen, "--out", tmp_path / "p.svg")
    assert "greedy start: 3 graphs" in (tmp_path / "p.svg").read_text()


def test_flags_choose_the_graphs_of_a_preset(tmp_path):
    def plan(preset, keys=None, **flags):
        with Session() as session:
            session.fingerprints = lambda keys: {}  # this and `call` would start a worker
            session.call = lambda function: {}
            return make_plan(make_request(preset, None, (), None, Overrides(keys or {}, **flags)), session)

    write(generate("chain", 8), file := tmp_path / "g.mtx")
    standard = plan("matrices", files=[file])
    assert (len(standard.strategies), len(standard.starts), len(standard.graphs)) == (13, 3, 7)
    alone = plan("quick", files=[file], families=["none"])
    assert [(graph.generator, graph.sides) for graph in alone.graphs] == [("file", "")] + [
        ("file", "both")
    ] * 3
    rows = plan("speed", {"shuffle": ["rows"], "baseline": "scipy"}, files=[file], families=["hub"])
    assert ({graph.sides for graph in rows.graphs}, rows.baseline) == ({"rows"}, "scipy")
    for preset, flags in (("matrices", {}), ("quick", {"families": ["none"]})):
        with pytest.raises(InputError, match="name the graphs with --file PATH"):
            plan(preset, **flags)
    with pytest.raises(InputError, match="did you mean 'rows'"):
        plan("quick", {"shuffle": ["row"]})


def test_a_range_has_both_ends_and_exact_values():
    assert axes(["load=0.88:0.96:0.04", "k=5:3:-1,9", "p=0.1:0.3:0.1", "name=a:b:c"]) == {
        "load": [0.88, 0.92, 0.96],
        "k": [5, 4, 3, 9],
        "p": [0.1, 0.2, 0.3],
        "name": ["a:b:c"],
    }
    for text in ("0:1:0.3", "0:1:0", "1:0:1", "0:1:1e-9"):
        with pytest.raises(InputError, match=text):
            axes([f"load={text}"])


def test_a_file_is_labelled_by_as_little_as_tells_it_apart():
    labels = {
        "/d/bayer10.mtx": "bayer10",
        "/d/web.txt.gz": "web",
        "/d/lp_1.5": "lp_1.5",
        "/d/one/A.mtx": "one/A",
        "/d/two/A.mtx": "two/A",
        "/d/b.mtx": "b.mtx",
        "/d/b.npz": "b.npz",
        "/d/hub.mtx": "hub.mtx",  # the family hub is there too
    }
    runs = results_of({}, *map(on, labels)).runs
    assert file_labels(runs) == labels
    for name, n_runs in {"bayer10.mtx": 1, "bayer10": 1, "/d/b.npz": 1, "one/A": 1, "A.mtx": 2}.items():
        assert list(select(runs, families=name).generator) == ["file"] * n_runs
    assert list(select(runs, families="hub").generator) == ["hub"]
    with pytest.raises(InputError, match="did you mean 'bayer10'"):
        select(runs, families="bayer1")


TIMEOUT = {"status": "timeout", "seconds": np.nan, "edge_scans": None}
RACE = results_of(
    on("/d/x.mtx", "a", "greedy", 1),
    on("/d/x.mtx", "a", "karp-sipser", 2),
    on("/d/x.mtx", "b", "greedy", 4),
    on("/d/x.mtx", "b", "karp-sipser", 1),
    on("/d/x.mtx", "peer", "greedy", np.nan, status="skipped"),
    on("/d/y.mtx", "a", "greedy", 9),
    on("/d/y.mtx", "a", "karp-sipser", 1),
    on("/d/y.mtx", "b", "greedy", **TIMEOUT),
    on("/d/y.mtx", "b", "karp-sipser", 0.1, status="suboptimal"),
    on("/d/y.mtx", "peer", "greedy", np.nan, status="skipped"),
)


def test_the_summary_ranks_strategies_with_their_starts():
    found = table(RACE, "summary")
    assert found.texts() == [
        ["a", "karp-sipser", "1.00×", "best", "2.0×", "x", "1", "0", "0"],
        ["a", "greedy", "2.1×", "", "9.0×", "y", "0", "1", "0"],
        ["b", "greedy", "≥4.0×", "", "≥8.0×", "y", "0", "0", "1"],
        [
            "b",
            "karp-sipser",
            "0.50×†*",
            "",
            "1.00×",
            "",
            "0",
            "1",
            "1",
        ],  # its fast wrong answer does not count
    ]
    assert list(records(found)[0])[:8] == [
        *("strategy", "start", "measure", "geometric_mean", "worst", "wins", "unanswered", "graphs")
    ]
    assert r"\begin{tabular}{llrrrrrrr}" in typeset.latex([found])


def test_best_has_a_row_for_each_file_and_then_the_geometric_mean():
    shuffled = RACE.runs.assign(shuffle=True, shuffle_sides="rows", seconds=3 * RACE.runs.seconds)
    found = table(replace(RACE, runs=pd.concat([RACE.runs, shuffled], ignore_index=True)), "best", "seconds")
    assert found.columns == ["a + greedy", "a + karp-sipser", "b + greedy", "b + karp-sipser"]
    assert found.texts() == [
        ["x", "100", "2,000", "tied", "2.0×", "4.0×", "tied"],
        ["y", "100", "2,000", "9.0×", "best", "timeout", "suboptimal"],
        ["geometric mean", "", "", "2.1×", "1.00×", "≥3.0×", "0.50×†*"],
    ]
    winners = [
        (row["graphs"], row["strategy"], row["start"]) for row in records(found) if row.get("tied") == "True"
    ]
    assert ("geometric mean", "a", "karp-sipser") in winners


def test_all_curves_of_a_profile_cover_the_same_graphs():
    unsolved = results_of(
        on("/d/z.mtx", "a", **TIMEOUT), on("/d/big.mtx", "a", seconds=np.nan, status="skipped")
    )
    steps = performance_profile(pd.concat([RACE.runs, unsolved.runs]), measure="seconds")
    assert steps.attrs == {"graphs": 3, "left_out": 0}
    assert steps.assign(share=(3 * steps.share).round()).to_numpy().tolist() == [
        ["a + greedy", 1, 1],
        ["a + greedy", 9, 2],
        ["a + karp-sipser", 1, 1],
        ["a + karp-sipser", 2, 2],
        ["b + greedy", 4, 1],
        ["b + karp-sipser", 1, 1],
    ]
    (axes,) = figure(RACE, profile=True).axes
    assert {name: y[-1] for name, (_, y) in curves(axes).items()} == {
        "a + greedy": 100,
        "a + karp-sipser": 100,
        "b + greedy": 50,
        "b + karp-sipser": 50,
    }


def test_a_profile_of_counts_takes_zeros_and_drops_a_strategy_that_counts_none():
    results = results_of(
        on("x", "a", phases=0, start_size=50),
        on("x", "b", phases=2, start_size=25),
        on("x", "peer", phases=None, start_size=None),
    )
    assert performance_profile(results, measure="phases").to_numpy().tolist() == [["a", 1, 1], ["b", 3, 1]]
    assert performance_profile(results, measure="start_quality").ratio.tolist() == [1, 2]
    assert table(results, "summary", "phases").notes[-1] == "Left out, with no phases: peer."
    with pytest.raises(InputError, match="none of these runs has memory"):
        performance_profile(results, measure="memory")


def test_many_files_get_profiles_and_no_panel_each():
    results = results_of(
        *(
            on(f"/long/path/m{n}.mtx", f"s(p={p})", start, p, strategy_params=json.dumps({"p": p}))
            for n in range(7)
            for p in range(1, 6)
            for start in ("greedy", "karp-sipser")
        )
    )
    pictures = standard_pictures(results)
    assert [picture.name for picture in pictures[:3]] == ["profile", "profile-edge-scans", "profile-phases"]
    assert [panel.title for panel in pictures[0].chart.panels] == ["greedy start", "karp-sipser start"]
    assert b"/long/path" not in page(results, pictures)
    alone = replace(results, runs=select(results.runs, "s(p=1)", starts="greedy"))
    assert [(each.name, len(each.chart.panels)) for each in standard_pictures(alone)][:3] == [
        (f"{name}-by-edges", 1) for name in ("phases", "seconds", "edge-scans")
    ]


def test_a_family_with_many_series_gets_twelve_panels():
    results = results_of(*({"params": json.dumps({"p": p})} for p in range(40)))
    (chart,) = (picture.chart for picture in standard_pictures(results) if picture.name == "path-length")
    assert (len(chart.panels), chart.notes) == (12, ["12 of the 40 series of hub are shown."])


def test_the_thresholds_of_k_out_can_be_read_off_a_plot(tmp_path, no_pictures):
    grid = ["--param", "k=3,4", "--param", "load=0.91:0.925:0.005,0.97:0.985:0.005", "--vertices", "1e4"]
    runs = ["--strategy", "push-relabel", "--family", "k-out", "--seeds", 9, "--repeats", 1]
    matchbench("sweep", *runs, *grid, "--out", tmp_path)
    for axes_, known in zip(figure(tmp_path, "full", "load").axes, (0.9179, 0.9768), strict=True):
        assert float(axes_.get_title("left").split()[-1]) == pytest.approx(known, abs=0.005)


def test_seeds_are_combined_by_the_chosen_statistic():
    sides = {"n_left": 50, "n_right": 60, "params": '{"load": 1}'}
    results = results_of(
        *(sides | {"seed": seed, "size": size} for seed, size in enumerate([50, 50, 50, 10]))
    )

    def height(y, **options):
        return curves(figure(results, y, "load", **options).axes[0])["algowiki"][1]

    assert [height("full"), height("full", stat="median")] == [[0.75], [1]]
    assert [height("matched_share"), height("matched_share", stat="mean")] == [[1], [0.8]]
    with pytest.raises(InputError, match="did you mean 'mean'"):
        height("full", stat="meen")
    with pytest.raises(InputError, match="before format 3"):
        figure(FORMAT_1, "full")


def test_the_starts_share_a_panel_of_their_quality():
    results = results_of(
        *(
            {
                "strategy": strategy,
                "start": start,
                "start_size": size - degree,
                "params": f'{{"degree": {degree}}}',
            }
            for strategy in "ab"
            for start, size in (("empty", 2), ("greedy", 42), ("karp-sipser", 50))
            for degree in (0, 2)
        )
    )
    (axes,) = figure(results, "start_quality", "degree").axes
    assert curves(axes) == {"greedy": ([0, 2], [0.84, 0.8]), "karp-sipser": ([0, 2], [1, 0.96])}
