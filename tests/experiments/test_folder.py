"""A results folder loses no row, writes over no other file, and says when it is damaged."""

import errno
import fcntl
import json
import shutil

import pandas as pd
import pytest

from matchbench.experiments import load, sweep
from matchbench.experiments.frames.store import Store, open_store
from matchbench.experiments.workers.session import Session
from matchbench.generators import InputError, generate, write

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.fixture
def finished(spec, tmp_path, tmp_path_factory):
    """A copy of the folder of `spec()`, which is swept only once."""
    original = tmp_path_factory.getbasetemp() / "finished"
    if not original.exists():
        sweep(spec(), original)
    return shutil.copytree(original, tmp_path / "out")


def test_a_full_disk_and_a_torn_record_lose_nothing(spec, tmp_path, monkeypatch):
    add = Store.add

    def add_until_full(store, row):
        if len(store.rows) == 1:
            with (tmp_path / "journal.jsonl").open("a") as journal:
                journal.write(json.dumps(row)[:50])
            monkeypatch.setattr(Store, "compact", fail)
            fail()
        add(store, row)

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    compact = Store.compact
    monkeypatch.setattr(Store, "add", add_until_full)
    with pytest.raises(OSError, match="No space"):
        sweep(spec(), tmp_path)
    (saved,) = load(tmp_path).runs.seconds
    monkeypatch.setattr(Store, "add", add)
    monkeypatch.setattr(Store, "compact", compact)
    runs = sweep(spec(), tmp_path).runs
    assert (runs.status.tolist(), runs.seconds[0]) == (["ok", "ok"], saved)


def test_a_file_system_without_locks_gets_a_note(spec, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    notes = []
    assert len(sweep(spec(), tmp_path, on_note=notes.append).runs) == 2
    assert "cannot be locked (Function not implemented)" in notes[0]


def test_a_folder_in_use_is_refused(spec, tmp_path):
    with open_store(tmp_path, None), pytest.raises(InputError, match="in use by another sweep"):
        sweep(spec(), tmp_path)


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "provenance.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="upgrade matchbench"):
        load(tmp_path)


def test_a_users_own_spec_in_the_folder_is_not_written_over(spec, tmp_path):
    text = 'strategies = ["kuhn"]  # mine\nvertices = [4]\n[[graphs]]\ngenerator = "chain"'
    (tmp_path / "spec.toml").write_text(text)
    sweep(tmp_path / "spec.toml", tmp_path)
    with pytest.raises(InputError, match="your own file"):
        sweep(spec(), tmp_path)
    assert (tmp_path / "spec.toml").read_text() == text


def test_a_sweep_with_nothing_to_do_writes_no_frame(spec, tmp_path):
    write(generate("complete", 40), tmp_path / "large.mtx")
    keys = spec(graphs=[{"generator": "chain"}, {"file": tmp_path / "large.mtx"}], max_edges=100)
    sweep(keys, tmp_path)
    before = (tmp_path / "runs.csv").stat().st_ino
    sweep(keys, tmp_path)
    assert (tmp_path / "runs.csv").stat().st_ino == before


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-30], "line 3: the row has no "),
        (lambda text: text.replace(",ok,20,", ",ok,many,"), "line 3: invalid literal"),
        (lambda text: text.replace("seconds", "time"), "the column 'seconds' is missing"),
        (lambda text: text[:-1] + ",more\n", "line 3"),
    ],
)
def test_a_damaged_frame_is_refused_with_its_line(finished, damage, cause):
    (finished / "runs.csv").write_text(damage((finished / "runs.csv").read_text()))
    with pytest.raises(InputError, match=cause):
        load(finished)


def test_a_timed_run_is_on_disk_before_any_memory_is_measured(spec, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    keys = spec(["kuhn", "dinic"], vertices=[10], memory=True)
    with monkeypatch.context() as patch:
        patch.setattr(Session, "peak_bytes", interrupted)
        with pytest.raises(KeyboardInterrupt):
            sweep(keys, tmp_path / "cut")
    assert load(tmp_path / "cut").runs.status.tolist() == ["ok", "ok"]
    assert sweep(keys, tmp_path / "cut").runs.peak_bytes.min() > 0
    assert sweep(keys, tmp_path / "whole").runs.peak_bytes.min() > 0
    assert not (tmp_path / "whole/superseded.jsonl").exists()


@pytest.mark.parametrize(
    "name",
    ["runs.csv", "phases.csv", "provenance.json", "spec.toml", "superseded.jsonl", "journal.jsonl", ".lock"],
)
def test_a_link_in_the_folder_is_never_written_through(finished, spec, tmp_path, name):
    theirs, link = tmp_path / "theirs", finished / name
    theirs.write_bytes(before := link.read_bytes() if link.exists() and name != ".lock" else b"my notes")
    link.unlink(missing_ok=True)
    link.symlink_to(theirs)
    if before == b"my notes":
        with pytest.raises(InputError, match="is a link"):
            sweep(spec(vertices=[10]), finished)
    else:
        assert len(sweep(spec(vertices=[10]), finished).runs) == 1
        assert not link.is_symlink()
    assert theirs.read_bytes() == before


@pytest.fixture
def traced(spec, tmp_path, tmp_path_factory):
    """A copy of a folder with phases, with a strategy that has none stored, and with a traceback of several lines."""
    original = tmp_path_factory.getbasetemp() / "traced"
    if not original.exists():
        (original / "mine.py").parent.mkdir()
        (original / "mine.py").write_text(
            "from matchbench.variants import strategy\n@strategy('mine')\ndef mine(graph): return 1 / 0\n"
        )
        keys = spec(["dinic", "hk-sentinel", "kuhn", "mine"], [{"generator": "staircase"}])
        sweep(keys, original, plugins=[original / "mine.py"])
    return shutil.copytree(original, tmp_path / "out")


def resave(path, change, **options):
    change(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, **{"index": False} | options)


def assert_opens_and_resumes_as(folder, original):
    notes = []
    for results in (load(folder), sweep(folder / "spec.toml", on_note=notes.append)):
        pd.testing.assert_frame_equal(results.runs, original.runs)
        pd.testing.assert_frame_equal(results.phases, original.phases)
    assert notes[0].startswith("8 of 8 runs are already done")


def test_a_folders_own_spec_resumes_it(traced, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_opens_and_resumes_as(traced, load(traced))
    assert not (tmp_path / "results").exists()


def test_sorted_phases_with_row_numbers_open_as_before(traced):
    original = load(traced)
    resave(traced / "phases.csv", lambda frame: frame.sort_values("edge_scans")[::-1], index=True)
    assert_opens_and_resumes_as(traced, original)


def test_a_clone_with_windows_line_ends_opens_and_resumes(traced, spec):
    original = load(traced)
    for path in traced.iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert_opens_and_resumes_as(traced, original)
    assert len(sweep(spec(["dinic"], [{"generator": "staircase"}]), traced).runs) == 2


@pytest.mark.parametrize(
    ("change", "lost"),
    [(None, 4), (lambda frame: frame[:-1], 1), (lambda frame: frame[frame.strategy != "dinic"], 2)],
    ids=["deleted", "cut short", "filtered"],
)
def test_lost_phases_are_named_and_redone(traced, change, lost):
    original, notes = load(traced), []
    resave(traced / "phases.csv", change) if change else (traced / "phases.csv").unlink()
    with pytest.raises(InputError, match=rf"phases\.csv is missing or lacks phases of {lost} run"):
        load(traced)
    sweep(traced / "spec.toml", on_note=notes.append)
    pd.testing.assert_frame_equal(load(traced).phases, original.phases)
    assert notes[1].startswith(f"{8 - lost} of 8 runs are already done")


@pytest.mark.parametrize("name", ["runs.csv", "phases.csv"])
def test_a_users_column_is_never_dropped(traced, spec, name):
    resave(traced / name, lambda frame: frame.assign(remark="checked"))
    before = (traced / name).read_bytes()
    assert len(load(traced).runs) == 8
    with pytest.raises(InputError, match=f"{name} has the column 'remark'"):
        sweep(spec(), traced)
    assert (traced / name).read_bytes() == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"sep": ";"}, "by semicolons"), ({"sep": "\t"}, "by tabs"), ({"encoding": "utf-16"}, "not in UTF-8")],
)
def test_a_frame_that_a_spreadsheet_saved_is_refused_with_the_cause(traced, options, cause):
    resave(traced / "runs.csv", lambda frame: frame, **options)
    for call in (load, lambda folder: sweep(folder / "spec.toml")):
        with pytest.raises(InputError, match=f"runs.csv is .*{cause}; save it as"):
            call(traced)
