"""A user's start heuristic works wherever a built-in one does, and is blamed for its own faults."""

import pytest

from matchbench.experiments import crosscheck, sweep
from matchbench.experiments.analysis.statuses import troubles
from matchbench.experiments.plugins.fork import write_fork
from matchbench.variants import start_heuristic
from matchbench.variants.registry import STARTS

pytestmark = pytest.mark.usefixtures("no_pictures")

FIRST_FEW = """
from matchbench.variants import start_heuristic

@start_heuristic("few")
def few(graph, pairs=1):
    return Matching(graph, [u if u < pairs else -1 for u in range(graph.n_left)], edge_scans=7 * pairs)
"""
COMPLETE = [{"generator": "complete"}]


def test_its_size_scans_and_time_are_in_the_frames_and_an_edit_redoes_its_rows(spec, plugin, tmp_path):
    keys = spec(graphs=COMPLETE, vertices=[10], starts=["few", "few( pairs = 5 )", "empty"])
    runs = sweep(keys, tmp_path / "out", plugins=[plugin(FIRST_FEW)]).runs
    assert runs[["start", "start_size", "start_scans", "phases"]].to_numpy().tolist() == [
        ["empty", 0, 0, 5],
        ["few", 1, 7, 4],
        ["few(pairs=5)", 5, 35, 0],
    ]
    assert runs.edge_scans[2] == 35
    assert ((runs.start_seconds > 0) & (runs.start_seconds < runs.seconds)).all()

    edited = sweep(keys, tmp_path / "out", plugins=[plugin(FIRST_FEW.replace("7 *", "8 *"))]).runs
    assert edited.start_scans.tolist() == [0, 8, 40]
    assert edited.seconds[0] == runs.seconds[0]


def test_a_script_can_register_one_and_a_fork_equals_its_original(spec, tmp_path, monkeypatch):
    monkeypatch.setattr(STARTS, "_entries", {entry.name: entry for entry in STARTS})
    start_heuristic("none")(lambda graph: [-1] * graph.n_left)
    keys = spec(graphs=[{"generator": "random"}], vertices=[400], seeds=1, starts=["greedy", "mine", "none"])
    runs = sweep(keys, tmp_path / "out", plugins=[write_fork("mine", "greedy", tmp_path / "mine.py")]).runs
    original, fork, none = runs[["start_size", "start_scans", "matching_hash"]].to_numpy().tolist()
    assert fork == original
    assert none[0] == 0 < fork[0]


def test_a_start_that_fails_is_blamed_and_the_strategy_is_not(spec, plugin, tmp_path):
    path = plugin("""
        from matchbench.variants import start_heuristic

        start_heuristic("clash")(lambda graph: [0] * graph.n_left)
        start_heuristic("dies")(lambda graph: os._exit(3))
        start_heuristic("raises")(lambda graph: 1 / 0)

        @start_heuristic("hangs")
        def hangs(graph):
            while True: pass
    """)
    keys = spec(
        graphs=COMPLETE, vertices=[6], starts=["clash", "dies", "empty", "hangs", "raises"], timeout=1
    )
    runs = sweep(keys, tmp_path / "out", plugins=[path]).runs
    assert runs.status.tolist() == ["invalid", "error", "ok", "timeout", "error"]
    assert runs.detail.str.startswith("the start failed: ").tolist() == [True, True, False, True, True]
    assert [trouble.culprit for trouble in troubles(runs)] == ["clash", "dies", "hangs", "raises"]


def test_the_cross_check_shrinks_a_fault_of_a_start(plugin, tmp_path):
    (verdict,) = crosscheck(
        plugins=[plugin(FIRST_FEW.replace("u < pairs", "u < graph.n_right"))], out=tmp_path
    )
    (fault,) = verdict.faults
    assert (verdict.name, fault.kind, fault.graph.shape) == ("few", "wrong answer", (1, 1))
    assert fault.detail.startswith("the start failed: it returned no valid matching")
    assert "--strategy hk-sentinel --start few" in fault.replay


@pytest.mark.parametrize("original", ["greedy", "kuhn"])
def test_the_sweep_that_new_suggests_runs(command, original):
    suggested = command("new", "mine", "--from", original).stdout.splitlines()[-1].split()
    assert suggested[:2] == ["matchbench", "sweep"]
    assert command(*suggested[1:], "--family", "chain", "--vertices", "10").returncode == 0
