"""Before it reuses the rows of a user's code, a sweep reruns a few. `--redo` is the manual way out."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from matchbench.experiments import Program, compare, load, sweep
from matchbench.experiments.plugins import fingerprint
from matchbench.experiments.sweeps import scheduler
from matchbench.generators import InputError

pytestmark = pytest.mark.usefixtures("no_pictures")

PYTHON = [sys.executable, "-S", "-B"]
SCRIPT = "import sys, helper\nprint(input().split()[0])\nprint(f'v={helper.V}', file=sys.stderr)\n"

# Each entry reads its setting from a file while it runs, which no hash covers.
WITH_SETTINGS = """
    from matchbench.variants import start_heuristic

    def setting(name):
        with open(f"{__file__}.{name}") as file:
            return int(file.read())

    @strategy("mine")
    def mine(graph, start, unused=0):
        return Matching(graph, solve(graph, "kuhn").left_to_right, metrics={"v": setting("mine")})

    @start_heuristic("first")
    def first(graph):
        return [0 if setting("first") == 2 else -1] + [-1] * (graph.n_left - 1)

    @generator("row")
    def row(vertices):
        return Graph.from_edges([0], [0], (1, vertices + setting("row")))
"""


@pytest.fixture
def settings(plugin, tmp_path):
    def write(**values):
        for name, value in values.items():
            (tmp_path / f"mine.py.{name}").write_text(str(value))

    write(mine=1, first=1, row=1)
    plugin(WITH_SETTINGS)
    return write


@pytest.fixture
def run(spec, tmp_path):
    """Sweep with the plug-in mine.py, and return the runs and the notes as one text."""

    def run(strategies=("mine",), redo=(), **keys):
        notes = []
        keys = spec(strategies, plugins=[tmp_path / "mine.py"], **keys)
        return sweep(keys, tmp_path / "out", redo=redo, on_note=notes.append).wide(), "\n".join(notes)

    return run


def superseded(folder):
    return load(folder, superseded=True).runs.query("superseded")


@pytest.mark.parametrize("form", ["no suffix", "link", "module", "shell script"])
def test_an_edit_behind_a_program_takes_effect(spec, tmp_path, form):
    (real := tmp_path / "real").mkdir()
    for name in ("match", "match.py"):
        (real / name).write_text(SCRIPT)
    (tmp_path / "link.py").symlink_to(real / "match.py")
    (tmp_path / "run.sh").write_text(f"exec {' '.join(PYTHON)} real/match.py")
    program = {
        "no suffix": Program([*PYTHON, "real/match"], folder=tmp_path),
        "link": Program([*PYTHON, "link.py"], folder=tmp_path),
        "module": Program([*PYTHON, "-m", "match"], folder=real),
        "shell script": Program(["sh", "run.sh"], folder=tmp_path),
    }[form]
    for value in (1, 1, 2):
        (real / "helper.py").write_text(f"V = {value}")
        assert sweep(spec([], programs=[program]), tmp_path / "out").wide().v.tolist() == [value] * 2
    assert len(superseded(tmp_path / "out")) == 2


@pytest.mark.parametrize(
    ("name", "column", "evidence"),
    [
        (
            "mine",
            "strategy",
            "the strategy mine no longer gives its stored results (metric v: 1 before, 2 now)",
        ),
        (
            "first",
            "start",
            "the start first no longer gives its stored results (start's size: 0 before, 1 now)",
        ),
        ("row", "generator", "the family row no longer gives its stored results (a change in its graph)"),
    ],
)
def test_only_the_rows_of_the_entry_that_changed_are_redone(settings, run, tmp_path, name, column, evidence):
    keys = {"starts": ["empty", "first"], "graphs": [{"generator": "chain"}, {"generator": "row"}]}
    before, _ = run(["kuhn", "mine"], **keys)
    settings(**{name: 2})
    _, notes = run(["kuhn", "mine"], **keys)
    assert evidence in notes
    assert "8 of 16 runs are already done; --redo NAME" in notes
    assert set(superseded(tmp_path / "out").run) == set(before.run[before[column] == name] + "~1")


def test_a_failure_that_an_edit_has_fixed_is_redone(settings, run):
    settings(mine="not a number")
    assert set(run()[0].status) == {"error"}
    settings(mine=1)
    runs, notes = run()
    assert (set(runs.status), "status: error before, ok now" in notes) == ({"ok"}, True)


def test_a_hang_that_an_edit_has_fixed_is_redone(plugin, settings, run):
    plugin(
        WITH_SETTINGS.replace(
            "return int(file.read())", "return int(file.read()) or __import__('time').sleep(99)"
        )
    )
    settings(mine=0)
    assert run(timeout=0.5)[0].status.tolist() == ["timeout", "skipped"]
    settings(mine=1)
    assert run(timeout=0.5)[0].status.tolist() == ["ok", "ok"]


def test_no_stale_row_survives_an_interruption_or_waits_on_the_shelf(settings, run, monkeypatch):
    run(["mine", "mine(unused=1)"], vertices=[10, 40, 90])
    run(vertices=[10, 40])
    settings(mine=2)
    make_job = scheduler.Scheduler._job

    def interrupt_at_the_second_size(self, runs):
        if runs[0].graph.target > 10:
            raise KeyboardInterrupt
        return make_job(self, runs)

    with monkeypatch.context() as patch:
        patch.setattr(scheduler.Scheduler, "_job", interrupt_at_the_second_size)
        with pytest.raises(KeyboardInterrupt):
            run(vertices=[10, 40])
    runs, notes = run(["mine", "mine(unused=1)"], vertices=[10, 40, 90])
    assert (runs.v.tolist(), notes.startswith("1 of 6 runs are already done")) == ([2] * 6, True)


def test_one_folder_is_compared_across_an_edit_that_kept_the_hash(settings, run, tmp_path):
    run()
    settings(mine=2)
    run()
    run(repeats=2)
    assert compare(tmp_path / "out", measures="v").changes.ratio.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("above", "value"),
    [("", "random.random()"), ("random.seed(1)", "random.random()"), ("DRAWN = random.random()", "DRAWN")],
    ids=["unseeded", "seeded once", "drawn once"],
)
def test_random_code_is_named_once_and_keeps_its_rows(plugin, run, tmp_path, above, value):
    plugin(f"""
        import random
        {above}

        @strategy("mine")
        def mine(graph, unused=0):
            return Matching(graph, solve(graph, "kuhn").left_to_right, metrics=dict(v={value}))
    """)
    before, _ = run(["mine", "mine(unused=1)"], repeats=3)
    after, notes = run(["mine", "mine(unused=1)"], repeats=3)
    assert after.equals(before)
    assert notes.count("vary from run to run: mine (metric v).") == 1


def test_a_metric_that_varies_does_not_hide_an_edit(plugin, settings, run):
    plugin(WITH_SETTINGS.replace('metrics={"v"', 'metrics={"noise": np.random.random(), "v"'))
    run()
    settings(mine=2)
    assert run()[0].v.tolist() == [2, 2]


def test_the_order_of_a_set_is_the_same_in_every_worker(plugin, run, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    plugin("""
        @strategy("mine")
        def mine(graph):
            return Matching(graph, solve(graph, "kuhn").left_to_right, metrics=dict(v=hash("word") % 10**9))
    """)
    first, _ = run()
    monkeypatch.setenv("ANOTHER_ENVIRONMENT", "so that the worker is a new interpreter")
    assert run(redo="all")[0].v.equals(first.v)


@pytest.mark.parametrize(
    ("names", "redone"),
    [(["kuhn"], 4), (["pothen-fan"], 8), (["pothen-fan( fairness = false )", "hub"], 8), (["all"], 12)],
)
def test_redo_reruns_what_it_names(command, names, redone):
    words = ["sweep", "--vertices", "10", "--repeats", "1", "--family", "chain", "--family", "hub"]
    words += ["--start", "empty", "--start", "greedy", "--strategy", "kuhn", "--strategy", "pothen-fan"]
    words += ["--param", "fairness=true,false"]
    command(*words)
    again = command(*words, *(word for name in names for word in ("--redo", name)))
    assert again.returncode == 0, again.stderr
    assert (len(superseded("results/sweep")), len(load("results/sweep").runs)) == (redone, 12)


def test_redo_refuses_a_name_that_is_not_in_the_sweep(spec, tmp_path):
    with pytest.raises(InputError, match=r"--redo: unknown name 'khun'.*did you mean 'kuhn'"):
        sweep(spec(), tmp_path / "out", redo="khun")
    assert not (tmp_path / "out").exists()


def test_a_plug_in_depends_on_the_algorithms_but_not_on_the_readers(tmp_path, monkeypatch):
    for name in ("generators", "variants"):
        copy = shutil.copytree(fingerprint.OWN_PACKAGES[name], tmp_path / name)
        monkeypatch.setitem(fingerprint.OWN_PACKAGES, name, copy)
    hashes = []
    for name in ("generators/files/reading.py", "generators/files/dimacs.py", "variants/solving.py"):
        with (tmp_path / name).open("a") as file:
            file.write("# a comment\n")
        hashes.append(fingerprint._own_algorithms.__wrapped__())
    assert hashes[0] == hashes[1] != hashes[2]


def test_a_plug_in_passes_with_its_libraries_on_pythonpath(plugin, tmp_path):
    """The new environment has no packages of its own, as with a cluster's modules."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    (tmp_path / "path/matchbench").mkdir(parents=True)
    for name, folder in fingerprint.OWN_PACKAGES.items():
        (tmp_path / "path/matchbench" / name).symlink_to(folder)
    path = plugin("""
        import numba

        @numba.njit(cache=True)
        def same(mates):
            return mates

        @strategy("mine")
        def mine(graph):
            return same(solve(graph, "hk-sentinel").left_to_right.copy())
    """)
    environment = os.environ | {"PYTHONPATH": f"{sysconfig.get_path('purelib')}:{tmp_path / 'path'}"}
    code = "import sys, matchbench.experiments as e; e.assert_correct('mine', plugins=sys.argv[1:], limits=LIMITS)"
    code = code.replace("LIMITS", "dict(max_side=3)")
    run = subprocess.run(
        [tmp_path / "bare/bin/python", "-c", code, path],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert not Path(tmp_path / "__pycache__").exists()
