"""What a sweep records, and what it does again."""

import json
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest

from matchbench.experiments import Spec, load, sweep
from matchbench.experiments.sweeps import executors, scheduler
from matchbench.experiments.workers.outcome import STARTING, Cause, WorkerError
from matchbench.experiments.workers.session import Session
from matchbench.generators import InputError, generate, write
from matchbench.variants import solve

pytestmark = pytest.mark.usefixtures("no_pictures")

LOGGED = """
def log(name, graph):
    with open(os.path.join(os.path.dirname(__file__), "calls"), "a") as file:
        file.write(f"{name}{graph.n_vertices} ")
    return solve(graph, "kuhn")

@strategy("a")
def a(graph):
    return log("a", graph)
"""
SECOND = """
@strategy("b")
def b(graph):
    return log("b", graph)
"""


@pytest.fixture
def calls(tmp_path):
    def take():
        text = (tmp_path / "calls").read_text() if (tmp_path / "calls").exists() else ""
        (tmp_path / "calls").write_text("")
        return text.split()

    return take


def test_rows_hold_what_the_library_computes(spec, tmp_path):
    graphs = [
        {"generator": "random", "params": {"degree": [2, 4]}},
        {"generator": "half", "shuffle": [False, True]},
    ]
    results = sweep(
        Spec(**spec(["hk-oriented", "kuhn"], graphs, seeds=2, starts=["empty", "greedy"])), tmp_path
    )
    assert len(results.runs) == 2 * 2 * 2 * (4 + 1 + 2)
    for run in results.runs.itertuples():
        graph = generate(run.generator, run.target, run.seed, shuffle=run.shuffle, **json.loads(run.params))
        matching = solve(graph, run.strategy, run.start)
        assert (run.graph_hash, run.status, run.vertices) == (graph.digest(), "ok", graph.n_vertices)
        assert (run.size, run.phases, run.edge_scans) == (matching.size, matching.phases, matching.edge_scans)
        lengths = results.phases.path_length[results.phases.run == run.run].tolist()
        assert lengths == ([] if run.strategy == "kuhn" else matching.trace.path_length.tolist())
        assert ("agreement" in run.laws_held) == (run.strategy == "hk-oriented")
    assert pd.read_csv(tmp_path / "runs.csv").seconds.tolist() == pytest.approx(results.runs.seconds.tolist())


def test_repeats_are_interleaved_after_one_untimed_run(spec, plugin, calls, tmp_path):
    sweep(spec(["a", "b"], repeats=2), tmp_path / "out", plugins=[plugin(LOGGED + SECOND)])
    made = calls()
    rounds = [sorted(made[first:stop]) for first, stop in pairwise([0, 4, 6, 8, 10, None])]
    assert rounds == [["a10", "a10", "b10", "b10"], ["a10", "b10"], ["a40", "b40"], ["a40", "b40"], []]


def test_only_what_is_new_is_run(spec, plugin, calls, tmp_path):
    out = tmp_path / "out"
    first = sweep(spec(["a"]), out, plugins=[plugin(LOGGED)]).runs
    calls()
    path = plugin(LOGGED + SECOND)
    runs = sweep(spec(["b", "a"], vertices=[40, 20, 10]), out, plugins=[path]).runs
    assert set(calls()) == {"a10", "a40", "a20", "b10", "b20", "b40"}  # a10 and a40 are only rechecked
    pd.testing.assert_frame_equal(runs[runs.run.isin(first.run)].reset_index(drop=True), first)

    before = {file: file.read_bytes() for file in out.iterdir()}
    sweep(spec(["b", "a"], vertices=[40, 20, 10]), out, plugins=[path])
    assert len(calls()) == 2 * (1 + 3)  # a warm-up and three rechecks of each
    assert {file: file.read_bytes() for file in out.iterdir()} == before


def test_changed_code_is_redone_and_said_so(spec, plugin, calls, tmp_path):
    sweep(spec(["a", "b"]), tmp_path / "out", plugins=[plugin(LOGGED + SECOND)])
    calls()
    notes = []
    path = plugin(LOGGED + SECOND.replace('log("b"', 'log("B"'))
    sweep(spec(["a", "b"]), tmp_path / "out", plugins=[path], on_note=notes.append)
    assert set(calls()) == {"a10", "a40", "B10", "B40"}
    assert any("has changed; redoing runs of b (2)" in note for note in notes)


def test_a_change_in_a_module_that_a_family_imports_is_noticed(spec, plugin, tmp_path):
    path = plugin(
        "import width\n@generator('row')\ndef row(vertices, rng): return Graph.from_edges([0], [width.N])"
    )
    for width in (3, 4):
        (tmp_path / "width.py").write_text(f"N = {width}")
        runs = sweep(spec(graphs=[{"generator": "row"}], vertices=[5]), tmp_path / "out", plugins=[path]).runs
        assert runs.vertices.tolist() == [width + 2]  # one row, since the family never draws from its rng


def test_runs_outside_the_spec_are_shelved_and_come_back(spec, tmp_path):
    both = sweep(spec(["hk-sentinel", "kuhn"]), tmp_path)
    assert set(sweep(spec(["kuhn"]), tmp_path).runs.strategy) == {"kuhn"}
    again = sweep(spec(["hk-sentinel", "kuhn"]), tmp_path)
    pd.testing.assert_frame_equal(again.runs, both.runs)
    pd.testing.assert_frame_equal(again.phases, both.phases)
    assert not (tmp_path / "shelved.jsonl").exists()


def test_a_kernel_that_never_returns_times_out_and_larger_sizes_are_skipped(spec, plugin, tmp_path):
    path = plugin("""
        import numba, signal

        @numba.njit
        def spin(x):
            while x[0] >= 0:
                x[0] = (x[0] + 1) % 7

        @strategy("spin")
        def mine(graph):
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM, signal.SIGALRM])
            if graph.n_vertices > 10:
                spin(np.zeros(1, int))
            return solve(graph, "kuhn")
    """)
    runs = sweep(
        spec(["spin", "kuhn"], vertices=[10, 20, 40]), tmp_path / "out", plugins=[path], timeout=1
    ).runs
    assert runs.groupby("strategy").status.agg(list).to_dict() == {
        "kuhn": ["ok"] * 3,
        "spin": ["ok", "timeout", "skipped"],
    }
    assert "mine.py" in runs.traceback[runs.status == "timeout"].item()
    assert runs.vertices[runs.status == "skipped"].item() == 40


@pytest.mark.parametrize(
    ("body", "status", "detail"),
    [
        ("os.kill(os.getpid(), 9)", "error", "SIGKILL, as when memory runs out"),
        ("np.ones(2**55)", "error", "MemoryError"),
        (r"raise ValueError('a\r\0\ud800, b')", "error", r"a\x00\ud800"),
        ("raise SystemExit(0)", "error", "SystemExit"),
        ("return [0] * graph.n_left", "invalid", "both paired"),
        ("return [-1] * graph.n_left", "suboptimal", "augmenting path"),
    ],
)
def test_a_failure_costs_its_own_row(spec, plugin, tmp_path, body, status, detail):
    path = plugin(f"""
        @strategy("bad")
        def bad(graph):
            print("noise on standard output")
            if graph.n_vertices == 10:
                {body}
            return solve(graph, "kuhn")
    """)
    results = sweep(spec(["bad", "kuhn"]), tmp_path / "out", plugins=[path])
    assert results.runs.status.tolist() == [status, "ok", "ok", "ok"]
    assert detail in results.failures.detail.item()
    pd.testing.assert_frame_equal(results.runs, load(tmp_path / "out").runs)
    pd.testing.assert_frame_equal(results.phases, load(tmp_path / "out").phases)


def test_a_wrong_answer_in_a_later_repeat_is_not_smoothed_over(spec, plugin, tmp_path):
    path = plugin("""
        answers = iter([True, True, False, True])

        @strategy("flaky")
        def flaky(graph):
            return solve(graph, "kuhn") if next(answers) else [-1] * graph.n_left
    """)
    runs = sweep(spec(["flaky"], vertices=[10], repeats=3), tmp_path / "out", plugins=[path]).runs
    assert runs.status.tolist() == ["suboptimal"]


def test_a_declared_shortfall_and_a_refusal_are_no_failures(spec, tmp_path):
    results = sweep(
        spec(["algowiki-literal", "brute-force"], [{"generator": "hub"}], vertices=[40]), tmp_path
    )
    assert results.runs.status.tolist() == ["suboptimal", "skipped"]
    assert results.failures.empty


@pytest.mark.parametrize(("more", "column"), [({"repeats": 2}, "repeats"), ({"memory": True}, "peak_bytes")])
def test_a_declared_shortfall_is_run_again_if_the_sweep_asks_for_more(spec, tmp_path, more, column):
    keys = spec(["algowiki-literal"], [{"generator": "hub"}], vertices=[40])
    sweep(keys, tmp_path)
    runs = sweep(keys | more, tmp_path).runs
    assert runs.status.tolist() == ["suboptimal"]
    assert runs[column].fillna(0).min() > 1


def test_a_timeout_in_a_built_in_start_stores_no_stack():
    error = WorkerError(Cause.TIMEOUT, "no answer within 1 s", 'File "/home/me/greedy.py"', stage=STARTING)
    with Session() as session:
        outcome = session.outcome_of(error, session.catalogue.strategy("kuhn"), "greedy")
    assert (outcome.status, outcome.traceback) == ("timeout", "")


@pytest.mark.parametrize(
    ("source", "name"), [("matrices", "../data/g.mtx"), ("specs/s.toml", "../../data/g.mtx")]
)
def test_a_relative_file_is_stored_without_an_absolute_path(command, monkeypatch, tmp_path, source, name):
    for folder in ("data", "project/specs"):
        (tmp_path / folder).mkdir(parents=True)
    write(generate("chain", 6), tmp_path / "data/g.mtx")
    (tmp_path / "project/specs/s.toml").write_text("")
    monkeypatch.chdir(tmp_path / "project")
    flags = ["--strategy", "kuhn", "--start", "greedy", "--shuffle", "none", "--out", "out"]
    assert command("sweep", source, "--file", "../data", *flags).returncode == 0
    assert load("out").runs.params.map(json.loads).tolist() == [{"file": name}]
    assert [file.name for file in Path("out").iterdir() if str(tmp_path) in file.read_text()] == []
    for again in (["out/spec.toml"], [source, "--file", tmp_path / "data"]):
        assert "1 of 1 runs are already done" in command("sweep", *again, *flags).stderr


def test_a_graph_past_max_edges_is_never_built(spec, plugin, tmp_path):
    path = plugin("""
        @generator("square")
        def square(vertices):
            assert vertices < 5000
            return Graph.from_edges(*np.indices((vertices // 2,) * 2).reshape(2, -1))
    """)
    graphs = [{"generator": "complete"}, {"generator": "square"}]
    runs = sweep(spec(graphs=graphs, vertices=[10, 10**5]), tmp_path / "out", plugins=[path]).runs
    assert runs.status.tolist() == ["ok", "skipped"] * 2


@pytest.mark.parametrize(
    ("body", "status"), [("return 1 / 0", "error"), ("return []", "error"), ("while True: pass", "timeout")]
)
def test_a_failing_family_costs_its_own_rows(spec, plugin, tmp_path, body, status):
    path = plugin(f"@generator('bad')\ndef bad(vertices):\n    {body}")
    graphs = [{"generator": "bad"}, {"generator": "chain"}]
    runs = sweep(spec(graphs=graphs, vertices=[10], timeout=1), tmp_path / "out", plugins=[path]).runs
    assert runs.status.tolist() == [status, "ok"]
    assert "the family failed" in runs.detail[0]


def test_sizes_can_be_given_in_edges(spec, tmp_path):
    runs = sweep(spec(graphs=[{"generator": "complete", "edges": [400]}]), tmp_path).runs
    assert runs.edges.tolist() == [400]


def test_files_are_found_from_the_sweep_file_and_redone_when_they_change(tmp_path):
    (tmp_path / "s.toml").write_text('strategies = ["kuhn"]\n[[graphs]]\nfile = "*.mtx"\n')
    write(generate("chain", 6), tmp_path / "a.mtx")
    for vertices in (8, 12):
        write(generate("chain", vertices), tmp_path / "b.mtx")
        assert sweep(tmp_path / "s.toml", tmp_path / "out").runs["size"].tolist() == [3, vertices // 2]
    assert sweep(tmp_path / "out/spec.toml", tmp_path / "out").runs["size"].tolist() == [3, 6]


def test_a_folders_own_spec_redoes_no_row_of_a_file(tmp_path):
    (tmp_path / "s.toml").write_text('strategies = ["kuhn"]\n[[graphs]]\nfile = "**/a.mtx"\nshuffle = [true]')
    (tmp_path / "data").mkdir()
    write(generate("chain", 6), tmp_path / "a.mtx")
    write(generate("chain", 8), tmp_path / "data/a.mtx")
    first = sweep(tmp_path / "s.toml", tmp_path / "results/out")
    again = sweep(first.folder / "spec.toml", first.folder)
    pd.testing.assert_frame_equal(again.runs, first.runs)
    assert not list(first.folder.glob("*.jsonl"))


def test_a_family_with_no_small_graphs_and_a_long_refusal_do_no_harm(spec, plugin, tmp_path):
    path = plugin("""
        from matchbench.variants import DeclinedError

        @generator("large")
        def large(vertices, rng):
            return Graph.from_edges([0] * 300, rng.choice(vertices, 300, replace=False))

        @strategy("wordy")
        def wordy(graph):
            raise DeclinedError("no " * 100_000)
    """)
    keys = spec(["kuhn", "wordy"], [{"generator": "large"}], vertices=[2000], seeds=1)
    assert sweep(keys, tmp_path / "out", plugins=[path]).runs.status.tolist() == ["ok", "skipped"]


def test_a_batch_gives_the_rows_of_single_graphs_whatever_happens_in_it(spec, plugin, tmp_path, monkeypatch):
    path = plugin("""
        from matchbench.variants import DeclinedError

        @generator("numbered")
        def numbered(vertices, rng):
            seed = rng.bit_generator.seed_seq.entropy
            return Graph.from_edges([0], [seed]) if seed != 44 else 1 / 0

        @strategy("moody")
        def moody(graph):
            match graph.n_right:
                case 5: return [-1]
                case 12: return [99]
                case 19: raise DeclinedError("no")
                case 27: raise KeyError
                case 35: os._exit(1)
                case 54:
                    while True: pass
            return [graph.n_right - 1]
    """)
    keys = spec(["moody", "kuhn"], [{"generator": "numbered"}], vertices=[9], seeds=64, repeats=2, timeout=1)
    sent, measure = [], executors.measure
    monkeypatch.setattr(
        executors, "measure", lambda batch, *rest: (sent.append(len(batch)), measure(batch, *rest))
    )
    batched = sweep(keys, tmp_path / "batched", plugins=[path]).runs
    assert max(sent) == 16  # a quarter of the seeds
    monkeypatch.setattr(scheduler, "_BATCH", 1)
    times = ["seconds", "start_seconds"]
    single = sweep(keys, tmp_path / "single", plugins=[path]).runs
    pd.testing.assert_frame_equal(batched.drop(columns=times), single.drop(columns=times))
    assert batched.query("status != 'ok'").groupby("seed").status.first().to_dict() == {
        4: "suboptimal",
        11: "invalid",
        18: "skipped",
        26: "error",
        34: "error",
        44: "error",
        53: "timeout",
    }


def test_omitted_phases_are_counted_but_not_listed_until_a_sweep_asks_for_them(spec, tmp_path, no_pictures):
    both = {"strategies": ["hk-sentinel", "hk-oriented"], "graphs": [{"generator": "staircase"}]}
    omitted = sweep(spec(**both, omit_phases=["hk-oriented"], memory=True), tmp_path)
    assert set(omitted.phases.strategy) == {"hk-sentinel"}
    assert omitted.runs.phases.min() > 0
    assert load(tmp_path).runs.equals(omitted.runs)
    listed = sweep(spec(**both), tmp_path)
    assert len(listed.phases) == omitted.runs.phases.sum()
    kept = listed.runs.strategy == "hk-sentinel"
    assert listed.runs.seconds[kept].equals(omitted.runs.seconds[kept])
    with pytest.raises(InputError, match=r"omit_phases.*hk-sentinel"):
        sweep(spec(**both, omit_phases=["hk-sentinal"]), tmp_path)


def test_a_plug_in_whose_phases_are_omitted_is_not_taken_for_edited(spec, tmp_path, no_pictures):
    (tmp_path / "mine.py").write_text(
        "from matchbench.variants import solve, strategy\n"
        "@strategy('mine')\ndef mine(graph): return solve(graph, 'hk-sentinel')\n"
    )
    keys = spec(["mine"], omit_phases="mine", plugins=[tmp_path / "mine.py"])
    first, again = (sweep(keys, tmp_path / "out") for _ in range(2))
    assert first.phases.empty
    assert again.runs.seconds.equals(first.runs.seconds)
