"""Programs as strategies: Python scripts for the protocol, and the docs' C++ where there is a compiler."""

import functools
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from matchbench.experiments import Program, crosscheck, load, sweep
from matchbench.experiments.checking import subject_check, time_limits
from matchbench.experiments.checking.crosscheck import check
from matchbench.experiments.errors import FatalError
from matchbench.experiments.programs.program import named
from matchbench.experiments.workers.bundle import Plugins
from matchbench.experiments.workers.session import Session
from matchbench.generators import Graph, InputError, generate, read, write
from matchbench.variants.registry import STRATEGIES

PYTHON = [sys.executable, "-S", "-E"]
SQUARE = Graph.from_edges([0, 0, 1], [0, 1, 0])
READS = "import os, sys, time\nedges = sys.stdin.read()\n"

OUTPUTS = {
    "2\n0 1\n1 0\n": ("ok", ""),
    "\r\n 2 \r\n\r\n0\t1\r\n1 0": ("ok", ""),
    "2": ("ok", ""),
    "1\n": ("suboptimal", "it printed 1, and a certified maximum matching has 2 pairs"),
    "1\n0 0\n": ("suboptimal", "augmenting path was missed"),
    "": ("invalid", "it printed nothing"),
    "size: 2\n": ("invalid", "line 1 of its output, 'size: 2', is not the size"),
    "3\n": ("invalid", "'3', is more pairs than a side of 2"),
    "2\n0 1\n1": ("invalid", "line 3 of its output, '1', is not a pair"),
    "2\n0 1\n": ("invalid", "line 2 of its output, '0 1', ends its output, which is cut short: 1 of 2"),
    "1\n0 1\n1 0\n": ("invalid", "line 3 of its output, '1 0', is a pair more than the 1"),
    "2\n1 2\n2 1\n": ("invalid", "'2 1', has a left vertex outside 0…1; if it counts from 1, give it base 1"),
    "2\n0 0\n1 0\n": ("invalid", "'1 0', pairs right 0 a second time"),
    "2\n0 0\n1 1\n": ("invalid", "which is not an edge"),
}
SCRIPTS = {
    "while True: print('working')": (
        "invalid",
        "far more than any answer holds; line 1 of its output, 'working'",
    ),
    "print(2)\nwhile True: print(0, 1)": ("invalid", "far more than any answer holds; line 4"),
    "print(2); sys.exit(3)": ("error", "it exited with code 3"),
    "os.abort()": ("error", "it was killed by SIGABRT"),
    "print(2); print('seconds=900', file=sys.stderr)": (
        "invalid",
        "it gave seconds=900, but its whole process",
    ),
    "print(2); print('phases=1.5', file=sys.stderr)": ("invalid", "phases=1.5, which is no count"),
    "sys.stderr.write('noise ' * 10**6); print(2)": ("ok", ""),
    "os.wait() if os.fork() else print(2)": ("ok", ""),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Run a script on SQUARE. One worker serves them all, as the script is named in no argument."""
    folder = tmp_path_factory.mktemp("scripts")
    program = Program([*PYTHON, "-c", "exec(open('script').read())"], name="mine", folder=folder)
    with Session(Plugins.gather(programs=[program])) as session:
        info = session.catalogue.strategy("mine")

        def attempt(source, limit=60):
            (folder / "script").write_text(source)
            return session.run(info, SQUARE, "empty", limit)

        yield attempt


@pytest.mark.parametrize(
    ("source", "expected"),
    [*((f"sys.stdout.write({text!r})", expected) for text, expected in OUTPUTS.items()), *SCRIPTS.items()],
)
def test_each_kind_of_output_gets_its_status_and_its_cause(run, source, expected):
    outcome = run(READS + source)
    assert outcome.status == expected[0]
    assert expected[1] in outcome.detail
    assert "read no input" not in outcome.detail


def test_a_program_that_reads_nothing_is_told_from_one_that_reads_in_another_way(run):
    assert run("print(0)").detail.startswith("it read no input; ")
    for reading in ("open('/dev/stdin').read()", "import mmap; mmap.mmap(0, 0, prot=mmap.PROT_READ)[:]"):
        assert run(f"{reading}; print(1)").detail.startswith("it printed 1")


def test_the_clock_is_the_programs_own_if_it_gives_one(run):
    figures = "seconds=1e-4\\nphases = 2\\nedge_scans=7\\ndead_ends=3\\nmean=0.5\\nsome other line"
    own, whole = run(f"{READS}print(2); print('{figures}', file=sys.stderr)"), run("print(2)")
    assert (own.clock, own.seconds, own.phases, own.edge_scans) == ("program", 1e-4, 2, 7)
    assert own.metrics == {"dead_ends": 3, "mean": 0.5}
    assert (whole.clock, whole.phases) == ("process", None)


@pytest.mark.parametrize(
    ("ending", "limit", "cause"),
    [("print(2)", 60, "left a process running"), ("time.sleep(300)", 1.5, "no answer within")],
)
def test_a_program_that_forks_leaves_nothing_behind(run, tmp_path, ending, limit, cause):
    daemon = f"""
if os.fork() == 0:
    os.setsid()
    if os.fork() == 0:
        open({str(tmp_path / "pid")!r}, "w").write(str(os.getpid()))
        time.sleep(300)
    os._exit(0)
while not os.path.exists({str(tmp_path / "pid")!r}): pass
"""
    assert cause in run(READS + daemon + ending, limit).detail
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_sweep_redoes_a_rebuilt_programs_rows_and_no_others(tmp_path, no_pictures):
    (tmp_path / "s.toml").write_text(f"""
        strategies = ["kuhn"]
        vertices = [4, 8, 40]
        repeats = 1
        memory = true
        [[graphs]]
        generator = "chain"
        [[programs]]
        command = {json.dumps([*PYTHON, "mine.py"])}
        max_side = 4
    """)
    (tmp_path / "mine.py").write_text("ballast = b'x' * 30_000_000; print(input().split()[0])")
    first = sweep(tmp_path / "s.toml", tmp_path / "out").runs
    mine = first[first.strategy == "mine"]
    assert (mine.status.tolist(), set(mine.clock)) == (["ok", "ok", "skipped"], {"process"})
    assert 30e6 < mine.peak_bytes.min() <= mine.peak_bytes.max() < 50e6
    assert sweep(tmp_path / "out/spec.toml", tmp_path / "out").runs.equals(first)

    (tmp_path / "mine.py").write_text("input(); print(2)")
    second = sweep(tmp_path / "s.toml", tmp_path / "out")
    assert second.failures.vertices.tolist() == [8]
    assert second.runs.query("strategy == 'kuhn'").equals(first.query("strategy == 'kuhn'"))


def test_a_host_without_the_files_runs_a_copy_or_says_which_file_it_lacks(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "home/work").mkdir(parents=True)
    script = tmp_path / "home/mine.py"
    script.write_text("print(2)")
    travels, stays = (
        Plugins.gather(programs=[Program([*PYTHON, name], folder=tmp_path / "home/work")])
        for name in ("../mine.py", script)
    )
    shutil.rmtree(tmp_path / "home")
    folder = travels.programs[0].files.find_folder()
    assert subprocess.check_output(travels.programs[0].program.words, cwd=folder) == b"2\n"
    with Session(stays) as session, pytest.raises(FatalError, match=r"on the host .*mine\.py is missing"):
        session.choose([])


def test_a_module_that_is_run_by_name_is_part_of_the_code_and_a_copy_reaches_its_neighbours(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (home := tmp_path / "home").mkdir()
    (home / "beside.py").write_text("N = 2")
    packed = []
    for source in ("import beside; print(beside.N)", "print(0)"):
        (home / "mine.py").write_text(source)
        packed += Plugins.gather(programs=[Program([*PYTHON, "-m", "mine"], folder=home)]).programs
    shutil.rmtree(home)
    assert packed[0].code != packed[1].code
    assert subprocess.check_output(packed[0].program.words, cwd=packed[0].files.find_folder()) == b"2\n"


def test_a_registered_program_is_swept_by_its_name(spec, no_pictures):
    name = Program([*PYTHON, "-c", "print(min(map(int, input().split()[:2])))"], name="guess").register()
    try:
        runs = sweep(spec([name], [{"generator": "chain"}, {"generator": "zipf"}], vertices=[99])).runs
    finally:
        STRATEGIES.remove(name)
    assert dict(zip(runs.generator, runs.status, strict=True)) == {"chain": "ok", "zipf": "invalid"}


def test_a_program_is_named_by_its_file():
    commands = ["./hk --fast", "old/hk", "python3 -O my_hk.py", "java -Xss1g -cp out org.Matcher", "./dinic"]
    assert [each.name for each in named(map(Program, commands))] == [
        "hk",
        "hk-2",
        "my_hk",
        "Matcher",
        "dinic-program",
    ]
    with pytest.raises(InputError, match="'kuhn' is built in"):
        named([Program("./hk", name="kuhn")])


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--plugin", "./hk"], "goes with --program"),
        (["--program", "hk"], "write ./hk"),
        (["--program", "./gone"], "there is no program './gone'"),
        (["--program", "./hk.cpp"], "compile it"),
        (["--program", "./hk < g.in"], "no shell"),
        (["--program", "./hk", "--limit", "max_sid=3"], "did you mean 'max_side'"),
        (["--base", "1"], "no --program"),
        (["--io", "body=lists"], "no --program"),
        (["--program", "./hk", "--io", "bdy=lists"], "did you mean 'body'"),
        (["--program", "./hk", "--io", "answer=size"], "known: left, number, pairs, right"),
        (["--program", "./hk", "--io", "header={N} {M}"], "with the fields {L}, {R} or {M}"),
        (["--program", "./hk", "--io", "body=matrix", "--repeated-edges"], "cannot repeat an edge"),
        (["--program", "./hk", "--limit", "square=2"], "square must be true or false"),
    ],
)
def test_a_wrong_guess_about_a_program_is_put_right(command, tmp_path, args, cause):
    (tmp_path / "hk").write_bytes(b"\x7fELF\0")
    (tmp_path / "hk").chmod(0o755)
    (tmp_path / "hk.cpp").touch()
    done = command("crosscheck", *args)
    assert done.returncode == 2
    assert cause in done.stderr


def test_convert_keeps_the_graph_and_spares_its_input(command, tmp_path):
    write(generate("ladder", 21), tmp_path / "g.mtx")
    assert command("convert", "g.mtx", "g.in.gz").returncode == 0
    assert read(tmp_path / "g.in.gz") == generate("ladder", 21)
    assert (
        command("convert", "-", "-", "--to", "judge", "--base", 1, input="1 2 1\n1 2\n").stdout
        == "1 2 1\n0 1\n"
    )
    assert "write over the input" in command("convert", "g.mtx", "./g.mtx").stderr


@functools.cache
def executable(*edits):
    """Compile the example of the docs, with some of its text replaced."""
    source = (Path(__file__).parents[2] / "docs/hk.cpp").read_text()
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["g++", "-O1", "-x", "c++", "-o", "hk", "-"], input=source.encode(), cwd=folder, check=True
        )
        return Path(folder, "hk").read_bytes()


@pytest.fixture
def build(tmp_path):
    if not shutil.which("g++"):
        pytest.skip("needs g++")

    def compiled(*edits):
        (tmp_path / "hk").write_bytes(executable(*edits))
        (tmp_path / "hk").chmod(0o755)
        return tmp_path / "hk"

    return compiled


FROM_1 = ("BASE = 0", "BASE = 1")
NO_PAIRS = ("if (left_mate[u] != FREE) std::printf", "if (false) std::printf")


@pytest.mark.parametrize(("edits", "base"), [([], 0), ([FROM_1, NO_PAIRS], 1)])
def test_the_example_passes_the_cross_check(build, edits, base):
    (verdict,) = check(Plugins.gather(programs=[Program([build(*edits)], base=base)]), [])
    assert (verdict.name, verdict.complete, verdict.faults) == ("hk", True, [])


def test_the_example_recurses_through_a_million_vertices_unless_its_stack_is_small(build, command, tmp_path):
    build(FROM_1)
    write(generate("chain", 10**6), tmp_path / "g.mtx")
    solving = ["solve", "g.mtx", "--program", "./hk", "--program-base", 1]
    assert "500,000 pairs, certified" in command(*solving).stdout
    assert "SIGSEGV" in command(*solving, "--limit", "stack_mb=1").stderr


def test_a_right_program_with_the_wrong_base_is_told_so(build, command):
    build(FROM_1)
    done = command("crosscheck", "--program", "./hk", "--seconds", 300)
    assert "if it counts from 1, say --base 1" in done.stdout


def test_the_example_is_raced_from_flags(build, command, tmp_path, no_pictures):
    build()
    flags = ["--strategy", "hk-relaxed", "--family", "funnel", "--vertices", 500]
    assert command("sweep", "--program", "./hk", *flags).returncode == 0
    runs = load(tmp_path / "results/sweep").runs
    assert runs[["strategy", "phases", "clock"]].to_numpy().tolist() == [
        ["hk", 21, "program"],
        ["hk-relaxed", 21, "call"],
    ]


BUGS = {
    "dead ends": (("depth[u] = UNSEEN;  // a dead end", ""), "blow-up"),
    "too few rounds": (
        ("; layer();", "; phases < __builtin_sqrt(n_left + n_right) + 2 && layer();"),
        "wrong answer",
    ),
    "a narrow depth": (("Depth = int", "Depth = unsigned short"), "blow-up"),
}


@pytest.mark.parametrize(("edit", "kind"), BUGS.values(), ids=list(BUGS))
def test_a_subtle_bug_is_caught_and_its_saved_input_replays_by_hand(
    build, tmp_path, monkeypatch, no_shrinking, edit, kind
):
    monkeypatch.setattr(time_limits, "LARGE_SECONDS", 1)
    monkeypatch.setattr(time_limits, "PATIENT_SECONDS", 2)
    monkeypatch.setattr(
        subject_check, "_HANG_FACTOR", 4
    )  # in proportion, so that a busy machine finds the hang too
    program = Program([build(edit, FROM_1)], base=1)
    (fault,) = crosscheck(programs=[program], seconds=None, out=tmp_path)[0].faults
    assert fault.kind == kind
    assert read(fault.input, base=1) == fault.graph
    assert int(fault.answer.read_text().split()[0]) == fault.maximum
    replay = subprocess.run(f"ulimit -t 1; {fault.replay}", shell=True, capture_output=True)
    assert replay.returncode if kind == "blow-up" else int(replay.stdout.split()[0]) < fault.maximum
