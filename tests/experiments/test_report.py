import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from matchbench.experiments import figure, findings, load, plot, sweep
from matchbench.generators import generate, write

FORMAT_1 = Path(__file__).parent / "data/format-1"
REFERENCE = Path(__file__).parents[2] / "results/reference"


def test_plotting_twice_writes_identical_files(tmp_path):
    """The second drawing is done by another process, which has another hash seed."""
    formats = ["png", "svg", "pdf"]
    folder = shutil.copytree(FORMAT_1, tmp_path / "out")
    drawn = [plot(folder, format) for format in formats]
    first = {path: path.read_bytes() for paths in drawn for path in paths}
    for path in first:
        path.unlink()
    code = (
        "import sys; from matchbench.experiments.cli import app\n"
        "for format in sys.argv[2:]: app(['plot', sys.argv[1], '--format', format], standalone_mode=False)"
    )
    subprocess.run([sys.executable, "-c", code, folder, *formats], check=True, capture_output=True)
    assert [len(paths) for paths in drawn] == [8, 8, 8]
    assert all(path.read_bytes() == content for path, content in first.items())


def test_a_folder_of_format_1_opens_whole():
    results = load(FORMAT_1)
    assert results.runs.status.value_counts().to_dict() == {
        "ok": 7,
        "suboptimal": 3,
        "timeout": 1,
        "skipped": 1,
    }
    assert results.runs.phases[results.runs.strategy == "algowiki"].tolist() == [4, 11, 26]
    assert len(results.phases) == results.runs.phases.sum()


def test_the_phases_plot_shows_the_frame_and_its_timeout():
    results = load(FORMAT_1)
    drawn = figure(results)
    legend = [text.get_text() for text in drawn.legends[0].get_texts()]
    assert {"algowiki", "slow", "√V", "sharp bound ⌊√(2V+1)⌋−1", "timed out", "not maximum"} <= set(legend)
    assert [4, 11, 26] in [list(line.get_ydata()) for line in drawn.axes[0].lines]


@pytest.mark.parametrize(("name", "n_laws"), [("reference", 8), ("matrices", 7)])
def test_the_published_results_open_and_break_no_law(name, n_laws):
    results = load(REFERENCE.with_name(name))
    laws = findings(results.runs).query("source == 'law' and tested > 0")
    assert len(laws) >= n_laws
    assert set(laws.verdict) == {"held"}


def test_a_label_stays_text_in_the_plots_and_the_page(spec, plugin, tmp_path):
    write(generate("chain", 8), tmp_path / "$^$ <script>.mtx")
    path = plugin("@strategy('bad')\ndef bad(graph): raise ValueError('<img src=x> \\x1b[31m')")
    sweep(spec(["hk-sentinel", "bad"], [{"file": tmp_path / "*.mtx"}]), tmp_path / "out", plugins=[path])
    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;script&gt;" in page
    assert "&lt;img src=x&gt;" in page
    assert page.count("<script") == 1
    assert not re.search(r"<img src=x|\x1b", page)
    assert all(source.startswith(("data:", "#")) for source in re.findall(r'(?:src|href)="([^"]{0,9})', page))


def test_a_sweep_with_nothing_to_draw_still_has_a_report(spec, tmp_path):
    sweep(spec(max_edges=1), tmp_path)
    assert "No run has anything to draw" in (tmp_path / "report.html").read_text()


def test_timeouts_alone_are_drawn_and_named(command, plugin, tmp_path):
    plugin("@strategy('hangs')\ndef hangs(graph):\n    while True: pass")
    text = (
        'strategies = ["hangs", "scipy"]\nbaseline = "hangs"\nvertices = [8]\n[[graphs]]\ngenerator = "chain"'
    )
    (tmp_path / "s.toml").write_text(text)
    run = command("sweep", "s.toml", "--plugin", "mine.py", "--timeout", 0.5)
    assert re.search(r"chain +8 +timeout", run.stdout)
    results = load(tmp_path / "results/s")
    drawn = figure(results, "seconds", strategies="hangs")
    assert [line.get_marker() for line in drawn.axes[0].lines] == ["^"]


def test_a_sweep_redraws_the_other_formats(spec, tmp_path):
    plot(sweep(spec(["kuhn"]), tmp_path), "svg")
    sweep(spec(["dinic"]), tmp_path)
    assert "dinic" in (tmp_path / "plots/seconds.svg").read_text()
