"""Run the examples of the README and the docs, page by page.

A block that begins with `# name.ext` is saved as that file, or applied to it if it is a `diff`.
Other `python` blocks and all `sh` blocks are run.
`console` blocks install things or take long, so their commands are only parsed.
An `output` block must be part of what the examples on its page printed.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from matchbench.experiments import load
from matchbench.experiments.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(text):
    return [
        words[1:]
        for line in text.splitlines()
        if (words := shlex.split(line, comments=True))[:1] == ["matchbench"]
    ]


def patched(source, diff):
    for old, new in re.findall(r"^-(.*\n)\+(.*\n)", diff, re.MULTILINE):
        assert source.count(f"\n{old}") == 1, old
        source = source.replace(f"\n{old}", f"\n{new}")
    return source


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_work(page, command, tmp_path):
    printed = ""
    for language, text in blocks(page):
        if name := re.match(r"# (\S+\.\w+)\n", text):
            path = tmp_path / name[1]
            path.write_text(patched(path.read_text(), text) if language == "diff" else text)
        elif language == "python":
            run = subprocess.run([sys.executable, "-c", text], cwd=tmp_path, capture_output=True, text=True)
            assert run.returncode == 0, run.stderr
            printed += run.stdout
        for words in commands(text):
            if language == "sh":
                run = command(*words)
                assert run.returncode == 0, run.stdout + run.stderr
                printed += run.stdout
            else:
                parser = typer.main.get_command(app).commands[words[0]]
                assert parser.make_context(words[0], words[1:]).args == []
    for language, text in blocks(page):
        if language == "output":
            assert text in printed
    if page.name == "plugins.md":
        assert command("plot", "results/race", "--format", "svg").returncode == 0
        assert "my-kuhn" in (tmp_path / "results/race/plots/seconds.svg").read_text()


def anchors(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    headings = re.findall(r"^#+ (.+)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("results/*/CREDITS.md")], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


C_MATCHER = """
static int *starts, *ends, *left, *right, seen[1000];
static int augment(int u, int stamp) {
    for (int edge = starts[u]; edge < starts[u + 1]; edge++) {
        int v = ends[edge];
        if (seen[v] == stamp) continue;
        seen[v] = stamp;
        if (right[v] < 0 || augment(right[v], stamp)) return left[u] = v, right[v] = u, 1;
    }
    return 0;
}
void matching(int *a, int *b, int *c, int *d, int n_left, int n_right, int e, int f, double g, int h) {
    starts = a, ends = b, left = c, right = d;
    for (int v = 0; v < n_right; v++) right[v] = seen[v] = -1;
    for (int u = 0; u < n_left; u++) left[u] = -1, augment(u, u);
}
"""


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_plugin_for_a_c_function_gives_certified_runs(command, tmp_path):
    [plugin] = (text for _, text in blocks(ROOT / "docs" / "performance.md") if "ctypes" in text)
    (tmp_path / "matchmaker.py").write_text(plugin)
    build = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "libmatchmaker.so"]
    subprocess.run(build, input=C_MATCHER, text=True, check=True)
    flags = "--plugin matchmaker.py --strategy matchmaker --family random --param ratio=2 --vertices 300 --seeds 2"
    run = command("sweep", *flags.split(), "--out", "race")
    assert run.returncode == 0, run.stdout + run.stderr
    assert set(load(tmp_path / "race").runs.status) == {"ok"}
