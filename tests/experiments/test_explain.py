"""`matchbench explain`: its words, its pictures, and what it shows of a strategy that is wrong."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyBboxPatch, PathPatch

from matchbench.experiments.explain.blocks import figure_of
from matchbench.experiments.explain.diagram import Diagram
from matchbench.experiments.explain.layout import arrange
from matchbench.experiments.explain.narration import tell
from matchbench.experiments.explain.output import explain_page, picture
from matchbench.experiments.explain.slides import slides
from matchbench.experiments.plugins.fork import write_fork
from matchbench.generators import Graph, generate, write
from matchbench.variants import solve, steps

TRAP = Graph.from_edges([0, 0, 0, 1, 1, 2, 3], [1, 2, 3, 0, 2, 1, 0])


@pytest.fixture
def explain(command, tmp_path):
    write(TRAP, tmp_path / "trap.in")
    return lambda *args: command("explain", "trap.in", *args)


def story(graph, name, start="empty"):
    return tell(graph, name, steps(graph, name, start), solve(graph, name, start).left_to_right)


def test_the_words_say_which_run_was_dropped_and_which_path_was_lost(explain):
    run = explain("--strategy", "algowiki-literal")
    assert run.returncode == 0
    assert re.search(r"Phase 2: .*The run of right 3 .* dropped", run.stdout)
    assert "A join across left 0 - right 3 would complete" in run.stdout
    assert "left 3 - right 0 = left 1 - right 2 = left 0 - right 3 was missed" in run.stdout


def test_a_short_answer_is_told_how_large_the_maximum_is():
    graph = Graph.from_edges([0, 1, 2], [0, 1, 2])
    assert "1 pair, but the maximum is 3" in tell(graph, "lazy", [], np.int32([0, -1, -1])).proof.text


def test_strategies_are_printed_side_by_side(explain):
    run = explain("--strategy", "dinic", "--strategy", "push-relabel(period=2)", "--start", "greedy")
    assert re.search(r"dinic +\| push-relabel\(period=2\)", run.stdout)
    assert re.search(r"Maximum: 4 pairs.*\| Maximum: 4 pairs", run.stdout)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--strategy brute-force", "has no steps"),
        ("--strategy hk-sentinal", "did you mean"),
        ("--start lazy", "unknown start"),
        ("--out run.gif", ".html, .pdf, .svg or .png"),
        ("--out nowhere/run.png", "no folder"),
        ("--slides --out run.png", "slides are written as a PDF"),
        ("--slides --out nowhere/run.pdf", "no folder"),
    ],
)
def test_bad_input_is_refused(explain, args, cause):
    run = explain(*args.split())
    assert (run.returncode, run.stdout, cause in run.stderr) == (2, "", True)


def test_plain_python_is_refused_even_if_it_never_ends(explain, plugin):
    path = plugin("""
        @strategy("plain")
        def plain(graph):
            while True: pass
    """)
    run = explain("--plugin", path, "--strategy", "plain", "--timeout", 0.2)
    assert (run.returncode, "plain has no steps" in run.stderr) == (2, True)


def test_a_large_graph_is_pointed_to_the_plots(command, tmp_path):
    write(generate("random", 82), tmp_path / "large.mtx")
    run = command("explain", "large.mtx", "--out", "run.png")
    assert (run.returncode, (tmp_path / "run.png").exists()) == (2, False)
    assert re.search(r"82 vertices.*at most 80.*path-length", run.stderr)


FLIP = "flip(stack, top, v, left_mate, right_mate)"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("if depth[NIL] == INFINITY:", "if depth[NIL] > 2:", "Phase 2:.*Not maximum: 3 pairs"),
        (
            FLIP,
            FLIP.replace(" v,", " 3 if top == 1 else v,"),
            "Phase 2:.*no matching, because of left 0 - right 3 and left 1 - right 3",
        ),
        (FLIP, f"{FLIP}; depth[9 * top] += 0", "Round 2:.*flipped: left 2.*Failed:.*IndexError"),
        (FLIP, f"{FLIP}\n                while top: pass", "Round 2:.*flipped: left 2.*no answer within 2 s"),
        (FLIP, f"top == 2 and __import__('os').abort(); {FLIP}", "Phase 2:.*Failed:"),
        (FLIP, f"top or {FLIP}", "times in a row.*stopped after 120 rounds"),
    ],
    ids=["short", "invalid", "raises", "hangs", "aborts", "endless"],
)
def test_a_wrong_fork_is_shown_as_far_as_it_got(explain, tmp_path, old, new, words):
    path = write_fork("mine", "hk-sentinel", tmp_path / "mine.py")
    path.write_text(path.read_text().replace(old, new))
    run = explain("--plugin", path, "--strategy", "mine", "--timeout", 2)
    assert run.returncode == 1
    assert re.search(words, run.stdout, re.DOTALL), run.stdout


@pytest.mark.parametrize(
    "name", ["hk-relaxed", "dinic", "algowiki-literal", "algowiki-adopt", "push-relabel", "pothen-fan"]
)
@pytest.mark.parametrize(("family", "vertices"), [("honeycomb", 24), ("random", 60)])
def test_every_vertex_and_edge_is_drawn_and_nothing_lies_under_a_label(name, family, vertices):
    graph = generate(family, vertices)
    told = story(graph, name)
    for frame in (*told.rounds, told.proof):
        diagram = Diagram(graph, frame)
        (axes,) = figure_of([diagram]).axes
        outlines = [each for each in axes.patches if isinstance(each, FancyBboxPatch)]
        boxes = [each.get_bbox().padded(-0.01) for each in outlines if each.get_height() == 0.25]
        lines = [each.get_path().vertices for each in axes.patches if isinstance(each, PathPatch)]
        assert (len(boxes), len(diagram.strokes)) == (graph.n_vertices, graph.n_edges)
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
        points = np.concatenate([np.linspace(*ends, 40) for line in lines for ends in pairwise(line)])
        assert [box.count_contains(points) for box in boxes] == [0] * len(boxes)


def test_a_matched_edge_within_the_layers_is_level():
    graph = generate("random", 60, seed=1)
    for frame in story(graph, "hk-oriented").rounds:
        grid = arrange(graph, frame)
        for u, v in enumerate(frame.mates.tolist()):
            assert v == -1 or grid.row["left", u] == grid.row["right", v]


def test_labels_stay_text_in_a_page_and_in_a_picture():
    labels = ["<script>alert(1)</script>", "$x^$", "{{ 7 }}", "a\x1b[2J"]
    graph = Graph.from_pairs(zip(labels, "wxyy", strict=True))
    stories = [story(graph, "hk-sentinel")]
    texts = {each.text for each in ElementTree.fromstring(picture(graph, stories, "svg")).iter()}
    assert {*labels[:3], r"a\x1b[2J"} <= texts
    page = explain_page(graph, stories, "<b>", "")
    assert not re.search("<script>alert|<b>|\x1b", page)
    assert page.count("<script") == 1
    assert "&lt;script&gt;" in page


@pytest.mark.parametrize(("format", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_a_picture_is_the_same_each_time_even_of_an_empty_graph(format, magic):
    graph = Graph.from_edges([], [])
    stories = [story(graph, name) for name in ("auto", "hk-sentinel", "algowiki")]
    assert picture(graph, stories, format).startswith(magic)
    assert picture(graph, stories, format) == picture(graph, stories, format)


def test_a_plug_in_is_shown_unasked(explain, tmp_path):
    write_fork("mine", "kuhn", tmp_path / "mine.py")
    shown = explain("--plugin", "mine.py").stdout
    assert "mine" in shown
    assert "hk-sentinel" not in shown


def test_slides_are_a_wide_page_for_each_round_and_one_for_each_result(explain, tmp_path):
    names = ["hk-sentinel", "algowiki-literal"]
    run = explain("--slides", "--strategy", names[0], "--strategy", names[1])
    assert (run.returncode, "wrote trap-slides.pdf" in run.stderr, "small" in run.stderr) == (0, True, False)
    pages = re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", (tmp_path / "trap-slides.pdf").read_bytes())
    assert pages == [(b"960", b"540")] * sum(len(steps(TRAP, name)) + 1 for name in names)


def test_slides_that_fail_leave_the_earlier_file(explain, tmp_path):
    (tmp_path / "class.pdf").write_bytes(b"earlier")
    run = explain("--slides", "--out", "class.pdf", "--strategy", "kuhn", "--strategy", "brute-force")
    assert (run.returncode, (tmp_path / "class.pdf").read_bytes()) == (2, b"earlier")


def test_slides_say_when_their_labels_are_too_small_to_project(command, tmp_path):
    write(generate("complete", 44), tmp_path / "large.mtx")
    run = command("explain", "large.mtx", "--slides")
    assert (run.returncode, "slides 1, 2 and 3 may be too small" in run.stderr) == (0, True)


@pytest.mark.parametrize(
    ("graph", "name"),
    [(TRAP, "algowiki-literal"), (generate("honeycomb", 12), "dinic"), (generate("complete", 16), "auto")],
)
def test_the_text_of_a_slide_is_large_stays_on_the_page_and_does_not_overlap(graph, name):
    for slide in slides(graph, [story(graph, name)]):
        figure = figure_of([slide.page])
        renderer = FigureCanvasAgg(figure).get_renderer()
        figure.draw(renderer)
        (axes,) = figure.axes
        texts = [text for each in (axes, *axes.child_axes) for text in each.texts if text.get_text()]
        boxes = [text.get_window_extent(renderer) for text in texts]
        assert min(text.get_fontsize() for text in texts) >= 11
        assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
