"""Every command that writes a folder replaces only what it wrote, and otherwise refuses before any work."""

from pathlib import Path

import pytest

from matchbench.experiments import crosscheck, plot, sweep, worst_case
from matchbench.experiments.report import manifest
from matchbench.generators import InputError, generate, read, write

DATA = Path(__file__).parent / "data"
WRONG = "@strategy('mine')\ndef mine(graph): return [-1] * graph.n_left"


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def put(path, text="mine"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


@pytest.mark.parametrize(
    "name",
    ["runs.csv", "journal.jsonl", "shelved.jsonl", "superseded.jsonl", "report.html", "plots/phases.png"],
)
def test_a_sweep_leaves_someones_folder_as_it_is(spec, tmp_path, name):
    put(tmp_path / name)
    with pytest.raises(InputError, match=f"would replace {name} in .* choose another --out"):
        sweep(spec(), tmp_path)
    assert snapshot(tmp_path) == {tmp_path / name: b"mine"}


def test_a_users_figure_in_a_results_folder_is_kept(spec, tmp_path):
    put(tmp_path / "plots/holiday.png")
    put(tmp_path / "plots/phases.svg")
    sweep(spec(), tmp_path)
    sweep(spec(vertices=[10]), tmp_path)
    with pytest.raises(InputError, match=r"would replace plots/phases\.svg"):
        plot(tmp_path, "svg")
    put(tmp_path / "plots/memory.png")
    with pytest.raises(InputError, match=r"would replace plots/memory\.png"):
        sweep(spec(memory=True), tmp_path)
    assert [path.name for path in tmp_path.glob("plots/*.svg")] == ["phases.svg"]
    assert list(snapshot(tmp_path / "plots").values()).count(b"mine") == 3


@pytest.mark.parametrize("name", ["reference", "matrices", "ablation"])
def test_every_published_plot_has_a_name_that_a_sweep_checks(name):
    folder = Path(__file__).parents[2] / "results" / name
    checked = {path for pattern in manifest._patterns("png") for path in folder.glob(pattern)}
    assert checked == set(folder.glob("plots/*.png")) != set()


def test_the_next_sweep_removes_the_drafts_of_a_killed_one(spec, tmp_path, no_pictures):
    sweep(spec(), tmp_path)
    drafts = [".runs.csv.7.part", ".report.html.7.part", "..drawn.json.7.part", "plots/.phases.svg.7.part"]
    theirs = ["film.mkv.part", ".notes.txt.7.part"]
    for name in drafts + theirs:
        put(tmp_path / name)
    sweep(spec(), tmp_path)
    assert {path.name for path in tmp_path.rglob("*.part")} == set(theirs)


def test_the_default_folder_of_a_study_is_not_given_to_other_files(command, no_pictures):
    for name in ("a/one.mtx", "a/two.mtx", "b/three.mtx"):
        Path(name).parent.mkdir(exist_ok=True)
        write(generate("chain", 6), name)
    words = ["sweep", "matrices", "--strategy", "kuhn", "--start", "greedy", "--shuffle", "none", "--file"]
    assert command(*words, "a").returncode == 0
    before = snapshot("results")
    for other in ("b", "a/one.mtx"):
        refused = command(*words, other)
        assert (
            refused.returncode,
            "a study of other files" in refused.stderr,
            "--out" in refused.stderr,
        ) == (2, 1, 1)
    assert snapshot("results") == before
    assert "2 of 3 runs are already done" in command(*words, "a", "--file", "b").stderr
    assert command(*words, "b", "--out", "results/matrices").returncode == 0


def test_a_testset_replaces_and_removes_only_its_own_tests(command):
    put("tests/sample.in")
    put("tests/extra.in")
    refused = command("testset", "tests", "--limit", "max_side=40")
    assert (refused.returncode, "sample.in" in refused.stderr, "--force" in refused.stderr) == (2, True, True)
    assert set(snapshot("tests").values()) == {b"mine"}

    assert (
        command("testset", "tests", "--limit", "max_side=40", "--repeated-edges", "--force").returncode == 0
    )
    first = set(Path("tests").glob("*.in"))
    for path in first:  # as in a clone with autocrlf
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert command("testset", "tests", "--limit", "max_side=5").returncode == 0
    second = set(Path("tests").glob("*.in"))
    assert second < first
    assert Path("tests/extra.in").read_text() == "mine"
    assert max(max(read(path, format="judge").shape) for path in second - {Path("tests/extra.in")}) == 5
    assert len(list(Path("tests").glob("*.out"))) == len(second) - 1

    put("tests/sample.out")
    assert "sample.out" in command("testset", "tests", "--limit", "max_side=5").stderr


def test_a_crosscheck_replaces_only_its_own_counterexample(plugin, tmp_path, no_shrinking):
    for _ in range(2):
        (verdict,) = crosscheck(plugins=[plugin(WRONG)], out=tmp_path / "out")
    put(verdict.faults[0].file)
    with pytest.raises(InputError, match=r"would replace mine-wrong-answer\.mtx"):
        crosscheck(plugins=[plugin(WRONG)], out=tmp_path / "out")
    assert verdict.faults[0].file.read_text() == "mine"


def test_a_search_replaces_only_its_own_files(tmp_path):
    for _ in range(2):
        found = worst_case("kuhn", evaluations=5, from_scratch=True, out=tmp_path)
    put(found.table)
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=r"would replace kuhn-phases\.csv"):
        worst_case("kuhn", evaluations=10**9, out=tmp_path)
    assert snapshot(tmp_path) == before
