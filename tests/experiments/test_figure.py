import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from matchbench.experiments import figure, load, plot
from matchbench.experiments.plots import drawing, render
from matchbench.experiments.plots.chart import BOUND
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.report import manifest
from matchbench.generators import InputError

FORMAT_1 = Path(__file__).parent / "data/format-1"
REFERENCE = Path(__file__).parents[2] / "results/reference"
COLUMN = {
    "strategies": ["hk-sentinel", "hk-relaxed", "algowiki"],
    "families": ["staircase", "hub"],
    "width": 3.4,
}


@pytest.fixture(scope="module")
def reference():
    return load(REFERENCE)


@pytest.fixture
def slack():
    """The runs of algowiki on hub, as a strategy whose phases and metric follow its parameter."""
    results = load(FORMAT_1)
    own = results.runs[results.runs.strategy == "algowiki"]
    runs = own.loc[own.index.repeat(4)].reset_index(drop=True)
    values = [0, 2, 16, None] * len(own)
    runs["strategy"] = ["plain" if value is None else f"mine(slack={value})" for value in values]
    runs["strategy_params"] = [json.dumps({} if value is None else {"slack": value}) for value in values]
    runs["metrics"] = [json.dumps({} if value is None else {"dead": 3 * value}) for value in values]
    runs["phases"] -= [value or 0 for value in values] * (runs.phases > 16)
    return replace(results, runs=runs)


def curves(axes):
    return {line.get_label(): (list(line.get_xdata()), list(line.get_ydata())) for line in axes.lines}


def test_a_column_wide_figure_has_the_chosen_lines_and_the_sharp_bound(reference):
    drawn = figure(reference, x="vertices", **COLUMN)
    assert drawn.get_figwidth() == 3.4
    assert [axes.get_title("left") for axes in drawn.axes] == ["hub", "staircase"]
    hub = curves(drawn.axes[0])
    assert set(hub) == {*COLUMN["strategies"], BOUND, "√V"}
    assert hub["algowiki"] == ([100, 200, 400, 800, 1100, 1600], [26, 51, 101, 201, 276, 401])
    assert dict(zip(*hub[BOUND], strict=True))[1600] == 55


@pytest.mark.parametrize("y", ["phases", "phases/√V", "seconds"])
@pytest.mark.parametrize("size", [8, 12])
def test_no_text_of_a_column_wide_figure_is_cut_off_or_crowded(reference, y, size):
    with matplotlib.rc_context({"font.size": size}):
        drawn = figure(reference, y, **COLUMN)
    FigureCanvasAgg(drawn).draw()
    ink = drawn.get_tightbbox()
    assert min(ink.x0, ink.y0) >= 0
    assert ink.x1 <= 3.4
    assert ink.y1 <= drawn.get_figheight()
    for axes in drawn.axes:
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) >= 2
        assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_phases_per_root_are_on_a_linear_axis(reference):
    (axes,) = figure(reference, "phases_per_sqrt_v", strategies="hk-sentinel", families="staircase").axes
    assert axes.get_yscale() == "linear"
    assert curves(axes)["hk-sentinel"][1][-1] == pytest.approx(1, abs=0.01)
    assert curves(axes)[BOUND][1][-1] == pytest.approx(2**0.5, abs=0.01)


def test_a_parameter_of_a_family_on_the_axis_splits_no_panel(reference):
    drawn = figure(reference, x="degree", strategies="auto", families="random")
    assert len(drawn.axes) == 8  # one for each size
    assert all(curves(axes)["auto"][0] == [3, 10] for axes in drawn.axes)
    assert len(figure(reference, families="random(degree=10)").axes) == 1


def test_a_parameter_of_a_strategy_on_the_axis_splits_no_line(slack):
    largest = curves(figure(slack, x="slack").axes[-1])
    assert largest["mine"] == ([0, 2, 16], [26, 24, 10])
    assert set(largest["plain"][1]) == {26}
    assert curves(figure(slack, "dead", "slack").axes[-1]) == {"mine": ([0, 2, 16], [0, 6, 48])}


def test_a_parameter_is_drawn_on_files_alone_which_have_no_target(slack):
    runs = slack.runs[-4:].assign(generator="file", params='{"file": "g.mtx"}', target=None)
    (axes,) = figure(replace(slack, runs=runs.astype(slack.runs.dtypes)), x="slack", families="g.mtx").axes
    assert (axes.get_title("left"), curves(axes)["mine"][1]) == ("g", [26, 24, 10])


def test_a_swept_parameter_is_drawn_unasked_and_replaces_panels_of_one_point(slack):
    names = {picture.name for picture in standard_pictures(slack)}
    assert {"phases", "phases-by-slack", "seconds-by-slack", "metric-dead-by-slack"} <= names
    one_size = replace(slack, runs=slack.runs[slack.runs.target == slack.runs.target.max()])
    names = [picture.name for picture in standard_pictures(one_size)]
    assert names[0] == "phases-by-slack"
    assert "phases" not in names


def test_a_users_rcparams_restyle_a_figure(reference):
    style = {"font.size": 11, "axes.grid": True, "lines.linewidth": 3, "font.family": "serif"}
    plain = figure(reference, **COLUMN).axes[0]
    with matplotlib.rc_context(style | {"axes.prop_cycle": matplotlib.cycler(color=["red"])}):
        styled = figure(reference, **COLUMN).axes[0]
    tick = styled.xaxis.get_major_ticks()[-1]
    assert (tick.label1.get_size(), tick.label1.get_family()[0], tick.gridline.get_visible()) == (
        11,
        "serif",
        True,
    )
    assert styled.lines[-1].get_color() == "red"
    assert styled.lines[-1].get_linewidth() == 2 * plain.lines[-1].get_linewidth()


def test_a_figure_saved_by_its_user_embeds_truetype_and_shows_in_a_notebook(tmp_path):
    drawn = figure(FORMAT_1)
    drawn.savefig(tmp_path / "mine.pdf")
    assert b"/FontFile2" in (content := (tmp_path / "mine.pdf").read_bytes())
    assert b"/Type3" not in content
    assert drawn._repr_png_()[0].startswith(b"\x89PNG")


def test_a_standard_plot_has_the_pixels_of_the_same_figure(reference):
    results = replace(reference, runs=reference.runs[reference.runs.generator.isin(["band", "hub", "half"])])
    chart = standard_pictures(results)[0].chart
    assert render(lambda: drawing.draw(chart), ["png"]) == render(lambda: figure(results), ["png"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"y": "phase"}, "did you mean 'phases'"),
        ({"x": "degre"}, "did you mean 'degree'"),
        ({"y": "memory"}, "sweep with --memory"),
        ({"x": "degree", "families": "hub"}, "both phases and degree"),
        ({"strategies": ["khun"]}, "did you mean 'kuhn'"),
        ({"families": "random(degree=4)"}, "degree=10"),
        ({"width": 0}, "from 1.5 to 50 inches"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(reference, arguments, cause):
    without_memory = replace(reference, runs=reference.runs.assign(peak_bytes=np.nan))
    with pytest.raises(InputError, match=cause):
        figure(without_memory, **arguments)


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FORMAT_1, tmp_path / "out"))


def test_one_figure_leaves_the_folder_alone(command, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    words = ["plot", folder, "--strategy", "algowiki", "--width", 3.4, "--out", folder.parent / "f.pdf"]
    assert command(*words).returncode == 0
    assert b"/MediaBox [ 0 0 244.8 " in (folder.parent / "f.pdf").read_bytes()
    run = command("plot", "out", "--y", "seconds")
    assert (run.returncode, "--out FILE" in run.stderr) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_only_files_whose_content_changes_are_written_again(folder):
    def redrawn(results):
        before = {path: path.stat().st_ino for path in paths if path.exists()}
        return {path.name for path in plot(results) if path.stat().st_ino != before.get(path)}

    results = load(folder)
    paths = plot(results)
    code = (
        "import sys, matchbench.experiments as e; e.plot(sys.argv[1]); assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, folder], check=True)
    assert redrawn(results) == set()
    (folder / "plots/phases.png").unlink()
    (folder / "plots/seconds.png").write_bytes(b"torn")
    assert redrawn(results) == {"phases.png", "seconds.png"}
    runs = results.runs.assign(edge_scans=2 * results.runs.edge_scans)
    assert redrawn(replace(results, runs=runs)) == {"edge-scans.png", "report.html"}


def test_a_plot_that_no_longer_applies_goes_and_a_users_file_stays(folder, slack):
    plot(
        replace(slack, folder=folder, runs=slack.runs.assign(seconds=np.nan, edge_scans=np.nan, metrics="{}"))
    )
    assert (folder / "plots/phases-by-slack.png").exists()
    (folder / "plots/mine.png").write_bytes(b"mine")
    paths = plot(folder)
    assert set((folder / "plots").iterdir()) == {*paths[:-1], folder / "plots/mine.png"}


@pytest.fixture
def blank(folder):
    """Results with nothing to draw, for the tests in which the pictures are not the point."""
    results = load(folder)
    return replace(results, runs=results.runs[:0], phases=results.phases[:0])


def test_links_in_a_folder_are_replaced_and_their_targets_are_kept(folder, tmp_path):
    results = load(folder)
    results = replace(results, runs=results.runs[:1].assign(seconds=np.nan, edge_scans=np.nan))
    (mine := tmp_path / "mine").write_text("mine")
    (folder / "plots").mkdir()
    links = [folder / name for name in ("plots/phases.png", "report.html", ".drawn.json")]
    for link in links:
        link.symlink_to(mine)
    plot(results)
    assert mine.read_text() == "mine"
    assert [link.is_symlink() for link in links] == [False] * 3


def test_a_linked_plots_folder_is_refused(folder, tmp_path):
    (mine := tmp_path / "mine").mkdir()
    (folder / "plots").symlink_to(mine)
    with pytest.raises(InputError, match="plots is a symbolic link"):
        plot(folder)
    assert (list(mine.iterdir()), (folder / "report.html").exists()) == ([], False)


def test_only_an_unedited_file_that_the_manifest_lists_in_plots_is_deleted(blank):
    folder = blank.folder
    (folder / "plots").mkdir()
    names = ["plots/drawn.png", "plots/edited.png", "plots/memory.png", "outside.svg"]
    for name in names:
        (folder / name).write_bytes(b"picture")
    digest = hashlib.sha256((7).to_bytes(8) + b"picture").hexdigest()[:16]
    as_release_2_wrote_it = {
        "png": {"inputs": "", "files": {names[0]: ["", digest], names[1]: ["", "0" * 16]}},
        "svg": {"inputs": "", "files": {"plots/../outside.svg": ["", digest]}},
    }
    (folder / ".drawn.json").write_text(json.dumps(as_release_2_wrote_it))
    plot(blank)
    plot(blank, "svg")
    assert [name for name in names if not (folder / name).exists()] == ["plots/drawn.png"]


@pytest.mark.parametrize("change", ["spec", "provenance", "phases", "code", "manifest"])
def test_a_change_to_any_input_makes_the_drawing_stale(folder, monkeypatch, change):
    results = load(folder)
    manifest.Manifest(results).write("html", {"report.html": b"page"})
    assert manifest.Manifest(results).is_current("html")
    if change == "spec":
        (folder / "spec.toml").write_text("seeds = 2")
    elif change == "provenance":
        results = replace(results, provenance=results.provenance | {"baseline": "slow"})
    elif change == "phases":
        results = replace(results, phases=results.phases.assign(strategy="other"))
    elif change == "code":
        monkeypatch.setattr(manifest, "_code_hash", lambda: "another release")
    else:
        (folder / ".drawn.json").write_text('{"html": [')
    assert not manifest.Manifest(results).is_current("html")
