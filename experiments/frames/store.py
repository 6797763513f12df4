"""A results folder that a sweep is writing to. Whenever the process dies, the folder holds every finished run.

Each row is appended to the journal at once. `compact` rewrites the frames, each file atomically, and
only then removes the journal. A reader applies the journal on top of the frames, and so sees the same rows at every
step. Before a row is replaced, it is appended to superseded.jsonl.
"""

import errno
import json
import operator
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from io import FileIO
from pathlib import Path
from typing import IO, Any

from ...generators import InputError
from ..outputs import claim, remove_drafts
from . import folder as files
from .columns import FORMAT_VERSION, GRAPH, Row

_SYNC_SECONDS = 1.0  # a written row survives the process; syncing makes it survive a power cut too
_NO_LOCKS = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL}
_FILES = (
    files.RUNS,
    files.PHASES,
    files.SPEC,
    files.PROVENANCE,
    files.JOURNAL,
    files.SHELF,
    files.SUPERSEDED,
)


class _Log:
    """An append-only file of rows. Each row has reached the operating system when `append` returns."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file: FileIO | None = None
        self._synced = time.monotonic()

    def append(self, row: Row) -> None:
        line = files.encode_line(row).encode()
        try:
            if self._file is None:
                self._file = FileIO(self._path, "a")
                if self._file.tell():  # the last record may be incomplete, and must not run into this one
                    line = b"\n" + line
            while line:
                line = line[self._file.write(line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                self.sync()
        except OSError as error:
            self.close()
            raise OSError(error.errno, error.strerror, str(self._path)) from error

    def sync(self) -> None:
        if self._file is not None:
            os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
            self._file = None


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.provenance: dict[str, Any] = {"format_version": FORMAT_VERSION, "invocations": []}
        if (folder / files.PROVENANCE).exists():
            self.provenance = files.read_provenance(folder)
        is_compact = (
            self.provenance["format_version"] == FORMAT_VERSION and not (folder / files.JOURNAL).exists()
        )
        self.provenance["format_version"] = FORMAT_VERSION
        shelved = {row["run"]: row for row in files.read_lines(folder / files.SHELF)}
        current = files.read_rows(folder)
        self.rows = shelved | current
        self.shelved = shelved.keys() - current.keys()  # the runs that were outside the last sweep's spec
        self.lost_phases = files.lost_phases(folder, current, self.provenance)
        # The rows of runs.csv in their order, or None while there is a journal or the files are out of date.
        self.frame_rows = list(current.values()) if is_compact and (folder / files.PHASES).exists() else None
        self._journal, self._superseded = _Log(folder / files.JOURNAL), _Log(folder / files.SUPERSEDED)

    def add(self, row: Row) -> None:
        old = self.rows.get(row["run"])
        if old is not None and old != row and old["status"] != "skipped":
            self._superseded.append(old)
        self.amend(row)

    def amend(self, row: Row) -> None:
        """Store a row without keeping the one that it replaces, as when the same run gains its extras."""
        self.frame_rows = None
        self._journal.append(row)
        self.rows[row["run"]] = row

    def retire(self, runs: Iterable[str]) -> None:
        """Move these rows to superseded.jsonl, so that no later sweep reuses them, even if this one is killed."""
        retired = [self.rows.pop(run) for run in runs if run in self.rows]
        for row in retired:
            if row["status"] != "skipped":
                self._superseded.append(row)
        self._superseded.sync()
        self.frame_rows = None
        if (self.folder / files.SHELF).exists():
            self._write_shelf(
                row for row in files.read_lines(self.folder / files.SHELF) if row["run"] in self.rows
            )
        self._take_out_of_frames(retired)

    def _write_shelf(self, rows: Iterable[Row]) -> None:
        files.write_text(self.folder / files.SHELF, "".join(map(files.encode_line, rows)))

    def _take_out_of_frames(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self._journal.append({key: row[key] for key in ("run", "status", "code")} | {files.SHELVED: True})

    def save_provenance(self) -> None:
        files.write_text(self.folder / files.PROVENANCE, json.dumps(self.provenance, indent=2) + "\n")

    def compact(self, codes: Mapping[str, str]) -> None:
        """Rewrite the frames with the rows whose `run` and `code` are in `codes`, in that order. Shelve the others."""
        current = {
            run: row for run, code in codes.items() if (row := self.rows.get(run)) and row["code"] == code
        }
        rows = list(current.values())
        if (
            self.frame_rows is not None
            and len(rows) == len(self.frame_rows)
            and all(map(operator.is_, rows, self.frame_rows))
        ):
            return
        shelved = [row for run, row in self.rows.items() if run not in current]
        self.frame_rows = None
        self._superseded.sync()
        # First journal every row that enters or leaves the frames, so that a kill in mid-rewrite loses none.
        for row in files.read_lines(self.folder / files.SHELF):
            if current.get(row["run"]) == row:
                self.add(row)
        if shelved:
            self._write_shelf(shelved)
        self._take_out_of_frames(shelved)
        rows = _with_graph_columns(rows)
        files.write_frames(self.folder, rows)
        self.rows |= {row["run"]: row for row in rows}
        self._journal.close()
        (self.folder / files.JOURNAL).unlink(missing_ok=True)
        if not shelved:
            (self.folder / files.SHELF).unlink(missing_ok=True)
        self.frame_rows = rows

    def close(self) -> None:
        self._journal.close()
        self._superseded.close()


def _with_graph_columns(rows: list[Row]) -> list[Row]:
    """Give a skipped run its graph's size, where another run built that graph."""
    if all(row.get("graph_hash") for row in rows):
        return rows
    built = {tuple(row[key] for key in GRAPH): row for row in rows if row.get("graph_hash")}
    return [
        row | {fact: other.get(fact) for fact in ("vertices", "n_left", "n_right", "edges", "graph_hash")}
        if not row.get("graph_hash") and (other := built.get(tuple(row[key] for key in GRAPH)))
        else row
        for row in rows
    ]


def claim_optional_frames(folder: Path, names: Iterable[str]) -> None:
    """Refuse to write convergence.csv or graphs.csv over a file of the user's."""
    claim(folder, names, lambda path: files.is_frame(path) and (folder / files.PROVENANCE).exists())


@contextmanager
def open_store(folder: Path, spec_file: Path | None, note: Callable[[str], None] = print) -> Iterator[Store]:
    """Lock a folder for one sweep. The operating system releases the lock when the process ends."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the results need a folder")
    if not (folder / files.PROVENANCE).exists():  # then no sweep has written here
        claim(
            folder, _FILES, lambda path: spec_file is not None and path.exists() and path.samefile(spec_file)
        )
    for name in (files.LOCK, files.JOURNAL, files.SUPERSEDED):  # the files that are opened in place
        if (folder / name).is_symlink():
            raise InputError(f"{folder / name} is a link, and matchbench never writes through one; remove it")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / files.LOCK).open("a") as lock:
        _lock(lock, folder, note)
        with closing(Store(folder)) as store:
            files.refuse_added_columns(folder)
            # With the lock held, any draft is from a killed sweep.
            remove_drafts(folder, [*_FILES, *files.OPTIONAL_FRAMES])
            yield store


def _lock(lock: IO[str], folder: Path, note: Callable[[str], None]) -> None:
    import fcntl

    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"{folder} is in use by another sweep; wait for it, or choose another --out"
        ) from None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        note(
            f"{folder} cannot be locked ({error.strerror}); continuing, but do not start a second sweep in it"
        )
