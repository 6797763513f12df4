"""A timing that other work has lengthened is taken again, or its row is marked and timed again by a later sweep."""

import time

import pytest

from matchbench.experiments import compare, figure, load, ranking, sweep
from matchbench.experiments.analysis import tables
from matchbench.experiments.sweeps import sweep as sweep_module
from matchbench.experiments.workers import disturbance
from matchbench.experiments.workers.disturbance import Usage, UsageMeter, is_disturbed

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.mark.parametrize(
    ("used", "on_quiet", "on_busy"),
    [
        (Usage(1.0, 0.9, 0.9, 0, 0.1, 0), False, False),
        (Usage(1.0, 0.4, 0.4, 0, 0.6, 0), True, True),
        (Usage(1.0, 0.4, 0.4, 0, 0.0, 0), True, True),
        (Usage(6e-5, 2e-5, 2e-5, 0, 4e-5, 0), False, False),
        (Usage(1.0, 0.1, 0.1, 0, 0.01, 3), False, False),
        (Usage(1.0, 0.1, 0.1, 0, 0.5, 3), True, True),
        (Usage(1.0, 0.01, 1.9, 0, 0, 3), False, True),
        (Usage(1.0, 0.01, 0.01, 0.95, 0, 3), False, False),
        (Usage(1.0, 0.01, 0.01, 0.3, 0, 3), False, True),
    ],
    ids=[
        "computes",
        "preempted",
        "stolen",
        "tiny",
        "sleeps",
        "sleeps, queued",
        "threads",
        "program",
        "slow program",
    ],
)
def test_waiting_and_threads_are_told_from_a_disturbance(monkeypatch, used, on_quiet, on_busy):
    for busy, expected in ((False, on_quiet), (True, on_busy)):
        monkeypatch.setattr(disturbance, "is_busy", lambda busy=busy: busy)
        assert is_disturbed(Usage(0, 0, 0, 0, 0, 0), used) is expected


def test_the_meter_counts_a_wait():
    meter = UsageMeter()
    before = meter.read()
    time.sleep(0.001)
    assert meter.read().waits > before.waits


@pytest.fixture
def loaded(plugin, spec, tmp_path):
    """Sweep a strategy whose first timings count as disturbed. Return the results and the number of its calls."""
    path = plugin("""
        from matchbench.experiments.workers import clock
        calls = []
        clock.is_disturbed = lambda *_: 0 < len(calls) <= int(open(f"{__file__}.load").read())

        @strategy("mine")
        def mine(graph):
            calls.append(1)
            open(f"{__file__}.calls", "w").write(str(len(calls)))
            return range(graph.n_left)
    """)

    def run(disturbed_calls, **keys):
        (tmp_path / "mine.py.load").write_text(str(disturbed_calls))
        request = spec(["mine"], [{"generator": "complete"}], vertices=[4], repeats=2)
        return sweep(request, tmp_path / "out", plugins=[path], **keys), int(
            (tmp_path / "mine.py.calls").read_text()
        )

    return run


def test_a_disturbed_timing_is_taken_again(loaded):
    results, calls = loaded(2)  # the warm-up, and the first timing with the start of the second
    assert (results.runs.disturbed.tolist(), results.runs.repeats.tolist(), calls) == ([False], [2], 5)


def test_a_row_without_a_clean_timing_is_marked_until_a_quiet_sweep(loaded, monkeypatch):
    results, _ = loaded(999)
    assert load(results.folder).runs.disturbed.tolist() == [True]
    for kind in ("summary", "best", "seconds", "start_seconds"):
        assert "disturbed every timing of 1 run" in tables.named_tables(results.runs, {}, kind)[-1].notes[-1]
    assert "disturbed" in " ".join(text.get_text() for text in figure(results, "seconds").texts)
    for call in (lambda: ranking(results), lambda: compare(results, results, measures="seconds")):
        with pytest.warns(UserWarning, match="disturbed"):
            call()
    for is_quiet, note in ((False, "still busy"), (True, "timing them again")):
        monkeypatch.setattr(sweep_module, "is_quiet", lambda is_quiet=is_quiet: is_quiet)
        notes = []
        assert loaded(0, on_note=notes.append)[0].runs.disturbed.tolist() == [not is_quiet]
        assert note in notes[-1]
