"""Run a program once, on an input that is already written, and keep a bounded part of what it prints.

The time limit is the worker's own: the program is in its process group, and dies with it.
"""

import os
import re
import resource
import select
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from io import FileIO
from pathlib import Path
from typing import BinaryIO, cast

from . import descendants

INPUT_FIELD = "{input}"  # in a command, it stands for the path of the input file

_ERRORS_KEPT = 1 << 16  # bytes of standard error, from its end
_TICK_MILLISECONDS = 50  # the poll interval, since a program's child may keep its output open
_CHUNK = 1 << 16


class ProgramError(Exception):
    """A program crashed, or could not be started. `printed` is the end of its standard error."""

    def __init__(self, message: str, printed: str = "") -> None:
        super().__init__(message)
        self.printed = printed


@dataclass(frozen=True)
class Finished:
    code: int  # negative for a signal
    output: bytes
    errors: bytes
    seconds: float
    endless: bool  # it was stopped for printing too much
    read_input: bool
    left_running: int


class Launch:
    """One run of a program. As on a contest judge, standard input is a file that is complete before the start."""

    def __init__(self, words: Sequence[str], folder: Path, stack_mb: int, most_bytes: int) -> None:
        """The program is stopped if it prints more than `most_bytes` on standard output."""
        self.input = memory_file()
        self._words = [word.replace(INPUT_FIELD, _path_of(self.input)) for word in words]
        self._folder, self._stack_mb, self._most_bytes = folder, stack_mb, most_bytes
        self._other_children = descendants.children()

    def __del__(self) -> None:
        self.input.close()

    def rewind(self) -> None:
        """Reset the offset and the access time of the input. Any way of reading it changes one of the two."""
        self.input.seek(0)
        os.utime(self.input.fileno(), (0, 1))

    def run(self) -> Finished:
        began = time.perf_counter()
        with self._start(self._words, subprocess.PIPE) as process:
            try:
                output, errors = self._collect(process)
                if endless := len(output) > self._most_bytes:
                    process.kill()
                code = process.wait()
            except BaseException:
                process.kill()
                raise
            seconds = time.perf_counter() - began
        read_input = bool(self.input.tell() or os.fstat(self.input.fileno()).st_atime)
        left_running = descendants.end_orphans(self._other_children)
        return Finished(code, output, errors, seconds, endless, read_input, left_running)

    def peak_bytes(self) -> int:
        """Run it once more, and return the peak of its resident set.

        A child inherits its parent's `ru_maxrss`, so the program is launched through a small shell that exits
        at once. This process then adopts the orphan and reaps it.
        """
        with self._start(["/bin/sh", "-c", 'exec 3<&0; "$@" <&3 &', "sh", *self._words], subprocess.DEVNULL):
            pass
        orphans = descendants.children() - self._other_children
        if not orphans:
            raise ProgramError("this system cannot measure a program's memory")
        peak = max(os.wait4(pid, 0)[2].ru_maxrss for pid in orphans)
        descendants.end_orphans(self._other_children)
        return 1024 * peak

    def _start(self, words: Sequence[str], output: int) -> subprocess.Popen[bytes]:
        try:
            with (
                _inherited_limit(resource.RLIMIT_STACK, self._stack_mb << 20),
                _inherited_limit(resource.RLIMIT_CORE, 0),
            ):
                return subprocess.Popen(
                    words,
                    cwd=self._folder,
                    env=os.environ | {"PYTHONHASHSEED": hash_seed()},
                    stdin=self.input,
                    stdout=output,
                    stderr=output,
                )
        except OSError as error:
            raise ProgramError(f"it could not be started: {error.strerror}") from error

    def _collect(self, process: subprocess.Popen[bytes]) -> tuple[bytes, bytes]:
        assert process.stdout is not None
        assert process.stderr is not None
        output, errors = bytearray(), bytearray()
        streams, poll = {process.stdout.fileno(): output, process.stderr.fileno(): errors}, select.poll()
        for descriptor in streams:
            poll.register(descriptor, select.POLLIN)
        ended = False
        while streams and len(output) <= self._most_bytes:
            ready = poll.poll(0 if ended else _TICK_MILLISECONDS)
            if ended and not ready:
                break
            ended = process.poll() is not None
            for descriptor, _ in ready:
                if chunk := os.read(descriptor, _CHUNK):
                    streams[descriptor] += chunk
                else:
                    poll.unregister(descriptor)
                    del streams[descriptor]
            del errors[:-_ERRORS_KEPT]
        return bytes(output), bytes(errors)


def hash_seed() -> str:
    """Return a child's PYTHONHASHSEED. It is fixed, so that Python code iterates over a set in one order."""
    return os.environ.get("PYTHONHASHSEED") or "0"


def may_run_python(words: Sequence[str], folder: Path) -> bool:
    """Whether a command names Python or a Python file, or is a script, which could start anything."""
    if any(re.search(r"^(python|pypy)|\.py[wz]?$", Path(word).name) for word in words):
        return True
    executable = shutil.which(folder / words[0] if "/" in words[0] else words[0])
    with suppress(OSError), Path(executable or "").open("rb") as file:
        return file.read(2) == b"#!"
    return False


def _path_of(input_file: BinaryIO) -> str:
    """Return a path by which a program can open its input, which has no name and so is never left on disk."""
    path = f"/proc/{os.getpid()}/fd/{input_file.fileno()}"
    return path if Path(path).exists() else "/dev/stdin"


def memory_file() -> BinaryIO:
    """Return a file without a name. On Linux it lies in memory, so a full disk does not affect it."""
    if hasattr(os, "memfd_create"):
        return FileIO(os.memfd_create("matchbench"), "r+")
    return cast(BinaryIO, tempfile.TemporaryFile(buffering=0))


@contextmanager
def _inherited_limit(kind: int, value: int) -> Iterator[None]:
    """Set a limit in this process for a child to inherit. Setting it in the child would need a slow, full fork.

    Where the system refuses, as macOS does for the stack, the child inherits the limit as it is.
    """
    soft, hard = resource.getrlimit(kind)
    with suppress(ValueError, OSError):
        resource.setrlimit(kind, (value if hard == resource.RLIM_INFINITY else min(value, hard), hard))
    try:
        yield
    finally:
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (soft, hard))
