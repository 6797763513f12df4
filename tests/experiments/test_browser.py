"""The report and the page of `explain`, in a real browser: where points are drawn, the controls and the width."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from matchbench.experiments import sweep
from matchbench.experiments.explain.narration import tell
from matchbench.experiments.explain.output import explain_page
from matchbench.generators import generate
from matchbench.variants import solve, steps

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH: apt install chromium")

RESULTS = Path(__file__).parents[2] / "results"
STRATEGIES = ["algowiki", "hk-relaxed", "hk-sentinel", "kuhn"]

# The ticks and the markers of one line, in the pixels of the screen.
MEASURE = """(svg, name) => {
  const onScreen = (element, x, y) => new DOMPoint(x, y).matrixTransform(element.getScreenCTM());
  const ticks = (axis) => [...svg.querySelectorAll(`.${axis}-ticks text`)].map((text) =>
    [text.textContent, onScreen(text, +text.getAttribute("x"), +text.getAttribute("y"))[axis]]);
  const marks = svg.querySelector(`[data-name="${name}"] > .marks`);
  const points = [...marks.points].map((point) => onScreen(marks, point.x, point.y));
  return {x: [ticks("x"), points.map((point) => point.x)], y: [ticks("y"), points.map((point) => point.y)]};
}"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Open a file in a window of some width. Any error in the console fails the test."""
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))

    def open_file(path, width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert errors == []


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    spec = {"strategies": STRATEGIES, "vertices": [100, 900, 8100], "graphs": [{"generator": "staircase"}]}
    return sweep(spec | {"repeats": 1}, tmp_path_factory.mktemp("stairs"))


@pytest.fixture(scope="module")
def explained(tmp_path_factory):
    graph = generate("honeycomb", 24)
    stories = [
        tell(graph, name, steps(graph, name), solve(graph, name).left_to_right)
        for name in ("hk-oriented", "hk-sentinel", "algowiki", "hk-relaxed")
    ]
    path = tmp_path_factory.mktemp("explain") / "page.html"
    path.write_text(explain_page(graph, stories, "honeycomb", "An introduction."), encoding="utf-8")
    return path


def first_panel(page, plot="phases"):
    return page.locator(f"#plot-{plot} .panel > svg").first


def chip(page, name):
    return page.locator(f'#plot-phases .chip[data-strategy="{name}"]')


def read_off(panel, name, axis, logarithmic=True):
    """Read a line's values from the axis, as a person would, and check the axis' direction."""
    ticks, points = panel.evaluate(MEASURE, name)[axis]
    values, places = np.array(ticks, float).T
    values = np.log(values) if logarithmic else values
    slope, offset = np.polyfit(places, values, 1)
    assert len(ticks) >= 2
    assert slope > 0 if axis == "x" else slope < 0  # y runs down the screen
    assert slope * places + offset == pytest.approx(values, abs=0.01)
    found = slope * np.array(points) + offset
    return np.exp(found) if logarithmic else found


def assert_drawn_right(page, results, name):
    runs = results.runs[results.runs.strategy == name]
    roots, phases = np.sqrt(runs.vertices.to_numpy(float)), runs.phases.to_numpy(float)
    assert read_off(first_panel(page), name, "x") == pytest.approx(roots, rel=0.02)
    assert read_off(first_panel(page), name, "y") == pytest.approx(phases, rel=0.02)
    found = read_off(first_panel(page, "phases-per-sqrt-v"), name, "y", logarithmic=False)
    assert found == pytest.approx(phases / roots, rel=0.02, abs=0.005)


def overflow(page):
    return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")


def test_points_are_drawn_at_their_values(visit, results):
    page = visit(results.folder / "report.html")
    for name in STRATEGIES[:3]:
        assert_drawn_right(page, results, name)


def test_the_axes_follow_the_strategies_that_are_shown(visit, results):
    page = visit(results.folder / "report.html")
    panel = first_panel(page)
    at_first = panel.evaluate(MEASURE, "algowiki")["y"][0]
    for name in ("algowiki", "kuhn"):  # at first, kuhn's line leaves the panel at the top
        chip(page, name).locator(".only").click()
        assert_drawn_right(page, results, name)
        frame, heights = panel.locator(".axis").bounding_box(), panel.evaluate(MEASURE, name)["y"][1]
        assert frame["y"] < min(heights) < max(heights) < frame["y"] + frame["height"]
        assert max(heights) - min(heights) > 0.8 * frame["height"]
        expect(panel.locator('[data-name="hk-sentinel"]')).to_be_hidden()
    page.locator("#plot-phases .all").click()
    assert panel.evaluate(MEASURE, "algowiki")["y"][0] == at_first


@pytest.mark.parametrize("width", [400, 1280])
def test_a_click_leaves_the_legend_in_place(visit, results, width):
    page = visit(results.folder / "report.html", width)
    buttons = page.locator("#plot-phases .legend button")
    boxes = "all => all.map((each) => [each.offsetLeft, each.offsetTop, each.offsetWidth])"
    before = buttons.evaluate_all(boxes)
    for name, button in (("algowiki", ".toggle"), ("hk-sentinel", ".only")):
        chip(page, name).locator(button).click()
        expect(chip(page, "algowiki").locator(".toggle")).to_have_attribute("aria-pressed", "false")
        assert buttons.evaluate_all(boxes) == before


def test_the_keyboard_reaches_every_control_and_each_value(visit, results):
    page = visit(results.folder / "report.html")
    chip(page, "algowiki").locator(".toggle").focus()
    page.keyboard.press("Space")  # hides algowiki, whose button "only" must stay within reach
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#plot-phases .chip:not(.off)")).to_have_attribute("data-strategy", "algowiki")
    buttons = page.locator("#plot-phases .legend button").all()
    buttons[0].focus()
    for button in buttons:
        expect(button).to_be_focused()
        page.keyboard.press("Tab")
    expect(first_panel(page)).to_be_focused()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    for phases in results.runs.phases[results.runs.strategy == "algowiki"]:
        page.keyboard.press("ArrowRight")
        expect(page.locator("#tooltip")).to_contain_text(f"algowiki: phases {phases} at")
    page.keyboard.press("Escape")
    expect(page.locator("#tooltip")).to_be_hidden()


def test_pointing_at_a_marker_gives_its_value(visit, results):
    page = visit(results.folder / "report.html")
    drawn = first_panel(page).evaluate(MEASURE, "hk-relaxed")
    page.mouse.move(drawn["x"][1][-1], drawn["y"][1][-1])
    expect(page.locator("#tooltip")).to_contain_text("hk-relaxed: phases 2 at")


@pytest.mark.parametrize("name", ["reference", "matrices", "ablation"])
def test_a_published_report_fits_the_window(visit, name):
    page = visit(RESULTS / name / "report.html")
    assert page.title() == f"{name}: matchbench report"
    page.locator("details:not([data-compressed])").evaluate_all(
        "all => all.forEach((each) => each.open = true)"
    )
    for plot in page.locator("[data-compressed]").all()[:1]:
        plot.evaluate("details => details.open = true")
        expect(plot.locator(".panel").first).to_be_visible(timeout=30_000)
    assert overflow(page) == 0
    page.set_viewport_size({"width": 400, "height": 800})
    assert overflow(page) == 0


@pytest.mark.parametrize("width", [400, 1280])
def test_explain_and_a_fresh_report_fit_the_window(visit, explained, results, width):
    assert overflow(visit(results.folder / "report.html", width)) == 0
    page = visit(explained, width)
    assert overflow(page) == 0
    assert page.locator(".diagram").evaluate_all(
        "all => all.every((each) => each.scrollWidth <= each.clientWidth)"
    )
    page.get_by_label("Full size").check()
    assert overflow(page) == 0


def test_explain_steps_through_the_rounds_and_shows_each_whole(visit, explained):
    page = visit(explained)
    rounds = page.locator("section").all()

    def assert_shows(number):
        expect(page.locator("#place")).to_have_text(f"{number} of {len(rounds)}")
        for diagram in rounds[number - 1].locator(".diagram").all():
            expect(diagram).to_be_in_viewport(ratio=0.99)

    page.get_by_role("button", name="Next").click()
    assert_shows(1)
    for number in [*range(2, len(rounds) + 1), len(rounds)]:
        page.keyboard.press("ArrowRight")
        assert_shows(number)
    page.keyboard.press("ArrowLeft")
    assert_shows(len(rounds) - 1)
    page.get_by_role("button", name="Previous").click()
    assert_shows(len(rounds) - 2)
