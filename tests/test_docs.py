"""Run the examples of the README and the docs, page by page.

A block that begins with `# name.ext` is saved as that file, or applied to it if it is a `diff`.
Other `python` blocks and all `sh` blocks are run.
`console` blocks install things or take long, so their commands are only parsed.
An `output` block must be part of what the examples on its page printed.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[^):]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
