"""How plots look: their markers, the share of a figure that shows data, and the size of their files."""

from dataclasses import replace
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.markers import MarkerStyle

from matchbench.experiments import figure, load
from matchbench.experiments.plots import render
from matchbench.experiments.plots.drawing import draw
from matchbench.experiments.plots.standard import standard_pictures
from matchbench.experiments.plots.style import _KNOWN, SIGNS, line_styles, start_styles

FORMAT_1 = Path(__file__).parent / "data/format-1"
REFERENCE = Path(__file__).parents[2] / "results/reference"
PLUG_INS = [f"mine(slack={slack})" for slack in range(49)]


def looks_like_a_cross(marker):
    """A cross, a plus or a tripod is made of bare strokes, or else is an outline with twelve corners."""
    style = MarkerStyle(marker)
    if not style.is_filled():
        return True
    corners = style.get_path().vertices
    return len(corners) - 1 == 12


def test_only_the_signs_of_a_wrong_answer_and_of_a_failure_are_crosses():
    crosses = [
        name for name, sign in SIGNS.items() if "marker" in sign and looks_like_a_cross(sign["marker"])
    ]
    assert crosses == ["not maximum", "failed"]
    styles = [*line_styles([*_KNOWN, *PLUG_INS]).values(), *start_styles(PLUG_INS).values()]
    assert [style for style in styles if looks_like_a_cross(style["marker"])] == []


def test_no_two_strategies_have_the_same_colour_and_marker():
    styles = line_styles([*_KNOWN, *PLUG_INS])
    assert len({(style["color"], style["marker"]) for style in styles.values()}) == len(styles)


def test_a_start_gets_no_cross_for_the_wrong_answer_of_the_strategy_after_it():
    results = load(FORMAT_1)
    runs = results.runs.assign(start="greedy", start_size=3, status="suboptimal")
    drawn = figure(replace(results, runs=runs), "start_size")
    assert [text.get_text() for text in drawn.legends[0].get_texts()] == ["greedy"]


@pytest.mark.parametrize(
    ("families", "least_area", "most_heading"),
    [(["staircase"], 0.6, 0.17), (["staircase", "hub"], 0.45, 0.22)],
)
def test_the_data_fills_a_column_wide_figure(families, least_area, most_heading):
    strategies = ["hk-sentinel", "hk-relaxed", "algowiki"]
    drawn = figure(REFERENCE, strategies=strategies, families=families, width=3.4)
    panels = [axes.get_position() for axes in drawn.axes]
    assert sum(panel.width * panel.height for panel in panels) >= least_area
    assert 1 - max(panel.y1 for panel in panels) <= most_heading


@pytest.mark.parametrize("size", [8, 12])
@pytest.mark.parametrize("direction", ["in", "out"])
def test_the_legend_the_titles_and_the_panels_of_a_column_wide_figure_do_not_overlap(size, direction):
    with matplotlib.rc_context(
        {"font.size": size, "xtick.direction": direction, "ytick.direction": direction}
    ):
        drawn = figure(REFERENCE, "seconds", families=["honeycomb", "hub"], width=3.4)
    FigureCanvasAgg(drawn).draw()
    boxes = [drawn.legends[0].get_window_extent(), *(axes.get_tightbbox() for axes in drawn.axes)]
    assert [box.padded(-1).count_overlaps(boxes) for box in boxes] == [1] * len(boxes)


def test_lines_that_coincide_take_turns_with_their_markers():
    names = ["hk-oriented", "hk-sentinel", "dinic"]
    (axes,) = figure(REFERENCE, strategies=names, families="hub").axes
    turns = [line.get_markevery()[:2] for line in axes.lines if line.get_label() in names]
    assert turns == [[0, 3], [1, 4], [2, 5]]


@pytest.mark.parametrize("start_size", [0, 3])
def test_a_strategy_with_one_path_per_phase_does_not_flatten_the_other_lines(start_size):
    results = load(FORMAT_1)
    own = results.runs[results.runs.strategy == "algowiki"].assign(phases=2, start_size=start_size)
    own["size"] = own.vertices // 2
    single = own.assign(strategy="kuhn", phases=own["size"] - start_size)
    drawn = figure(replace(results, runs=pd.concat([own, single], ignore_index=True)))
    assert drawn.axes[0].get_ylim()[1] < 30
    assert "one path per phase: kuhn" in drawn.texts[0].get_text()


def test_the_standard_plot_of_a_large_sweep_takes_under_16_kilobytes_a_panel():
    (chart,) = [each.chart for each in standard_pictures(load(REFERENCE)) if each.name == "seconds"]
    assert len(render(lambda: draw(chart), ["png"])["png"]) < 16_000 * len(chart.panels)
