"""The parent's side of a worker process: start it, call into it, enforce its time limit, and explain its death.

A running kernel ignores Python's signal handlers, so the limit is enforced from outside, with SIGKILL.
This is built on `subprocess`, since Dask's workers are daemonic and may not use `multiprocessing`.
"""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from math import inf
from pathlib import Path
from typing import Any, TypeVar

from ...generators import InputError
from ...variants.toolkit.settings import is_setting
from ..programs.descendants import kill_descendants
from ..programs.launch import hash_seed, memory_file
from ..programs.protocol import signal_name
from .channel import RAISED, REPORTED, Channel
from .clock import Deadline, SharedDeadline
from .outcome import Cause, WorkerError

T = TypeVar("T")

_TICK_SECONDS = 0.05  # how often a waiting parent checks the deadline, and whether the child is alive
_STACK_DUMP_SECONDS = 0.05
# The parent sleeps this long after a report, so that it reads the next ones in bulk and wakes less often.
_REST_SECONDS = 0.005
_OUTPUT_SHOWN, _OUTPUT_LIMIT = 4000, 1 << 20  # bytes


class OutOfTimeError(Exception):
    """The session's overall deadline has passed. This is not a timeout of the run that was under way."""


class ClosedError(Exception):
    """The worker was closed from another thread."""


def own_tuning() -> dict[str, str]:
    """Return the environment variables that every worker of a sweep must share: Numba's settings and thread counts."""
    return {name: value for name, value in os.environ.items() if _is_tuning(name)}


def child_environment(tuning: Mapping[str, str]) -> dict[str, str]:
    """Return this process's environment, with the sweep's tuning in place of its own, and no allocator settings.

    Dask, for one, sets a low MALLOC_TRIM_THRESHOLD_, under which every large array costs fresh page faults.
    The hash seed is fixed, so that code which iterates over a set of strings does the same in every worker.
    """
    kept = (name for name in os.environ if not (_is_tuning(name) or name.startswith("MALLOC_")))
    return {"PYTHONHASHSEED": hash_seed()} | {name: os.environ[name] for name in kept} | dict(tuning)


def _is_tuning(name: str) -> bool:
    return is_setting(name) or name.endswith("_NUM_THREADS")


def start_child(
    descriptors: Sequence[int], output: int, environment: Mapping[str, str]
) -> subprocess.Popen[bytes]:
    """Start `child.main` on these descriptors, in a process group of its own."""
    return subprocess.Popen(
        # -P keeps the working folder off the path, where a user's `random.py` would break imports.
        [sys.executable, "-P", "-u", "-m", f"{__package__}.child", *map(str, descriptors)],
        pass_fds=descriptors,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )


class Process:
    """One worker process. It and everything that it spawns are killed when the parent ends."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        if os.name != "posix":
            raise InputError("worker processes need Linux or macOS; on Windows, use WSL")
        import fcntl

        self._lock = threading.Lock()
        self._closed = self._killed = False
        with ExitStack() as kept, ExitStack() as passed:  # descriptors kept here, and those passed on
            self._output = kept.enter_context(memory_file()).fileno()
            fcntl.fcntl(self._output, fcntl.F_SETFL, os.O_APPEND)
            ours, theirs = socket.socketpair()
            self._channel = kept.enter_context(closing(Channel(ours)))
            watched, lifeline = os.pipe()
            kept.callback(os.close, lifeline)
            passed.callback(os.close, watched)
            shared = passed.enter_context(memory_file()).fileno()
            self._deadline = kept.enter_context(closing(SharedDeadline(shared)))
            descriptors = (passed.enter_context(theirs).fileno(), watched, shared)
            self._child = start_child(descriptors, self._output, environment)
            self._resources = kept.pop_all()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def call(
        self,
        function: Callable[..., T],
        *args: Any,
        deadline: float = inf,
        on_report: Callable[[Any], object] = lambda _: None,
    ) -> T:
        """Return `function(*args)`, run in the child. The function sets its own time limits through `CLOCK`."""
        self._deadline.set()
        os.ftruncate(self._output, 0)
        try:
            with suppress(OSError):  # if the child is dead, `_receive` reports the cause
                self._channel.send((function, args))
            tag, content = self._receive(deadline)
            while tag == REPORTED:
                on_report(content)
                if not self._channel.wait():
                    time.sleep(_REST_SECONDS)
                tag, content = self._receive(deadline)
        except BaseException:
            self.kill()  # the child is still in this call, so it cannot take another
            raise
        if tag == RAISED:
            raise content
        return content

    def output(self) -> str:
        """Return the end of what the child printed during the latest call or run."""
        return self._output_tail().decode(errors="replace")

    def kill(self) -> None:
        with self._lock:
            if not self._killed:
                self._killed = True
                if self.alive:
                    kill_descendants(self._child.pid)
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()

    def interrupt(self) -> None:
        """End the child from another thread. A call under way delivers its reports, and then raises ClosedError."""
        self._closed = True
        self.kill()

    def close(self) -> None:
        self.interrupt()
        self._resources.close()

    def _receive(self, deadline: float) -> tuple[str, Any]:
        try:
            if not self._channel.wait():
                self._await_message(deadline)
            return self._channel.receive()
        except (EOFError, OSError) as error:
            if self._closed:
                raise ClosedError from error
            raise self._crash(self._deadline.read()) from error

    def _await_message(self, deadline: float) -> None:
        while True:
            now, limit = time.monotonic(), self._deadline.read()
            # The channel is checked after the deadline was read, so a stage that has ended is never blamed.
            if self._channel.wait(max(0, min(limit.expiry - now, deadline - now, _TICK_SECONDS))):
                return
            if not self.alive and not self._channel.wait():
                raise EOFError
            if now >= limit.expiry:
                raise self._time_out(limit)
            if now >= deadline:
                raise OutOfTimeError
            if os.fstat(self._output).st_size > _OUTPUT_LIMIT:  # a loop that prints must not fill the memory
                tail = self._output_tail()
                os.ftruncate(self._output, 0)
                os.write(self._output, tail)

    def _output_tail(self) -> bytes:
        return os.pread(self._output, _OUTPUT_SHOWN, max(0, os.fstat(self._output).st_size - _OUTPUT_SHOWN))

    def _time_out(self, limit: Deadline) -> WorkerError:
        self._child.send_signal(signal.SIGUSR1)  # faulthandler prints the stack, even from inside a kernel
        time.sleep(_STACK_DUMP_SECONDS)
        self.kill()
        message = f"no answer within {limit.limit:g} s"
        return WorkerError(Cause.TIMEOUT, message, self._last_output(), stage=limit.stage, task=limit.task)

    def _crash(self, limit: Deadline) -> WorkerError:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        self.kill()
        code = self._child.returncode
        if code >= 0:
            message = f"the process exited with code {code}"
        else:
            hint = ", as when memory runs out" if -code == signal.SIGKILL else ""
            message = f"the process was killed by {signal_name(-code)}{hint}"
        return WorkerError(Cause.CRASH, message, self._last_output(), stage=limit.stage, task=limit.task)

    def _last_output(self) -> str:
        """Return the child's output, without the frames of the harness in a dumped stack."""
        noise = (str(Path(__file__).parents[1]) + os.sep, "<frozen ", "Extension modules:", " in <lambda>")
        lines = self.output().splitlines()
        return "\n".join(line for line in lines if line and not any(part in line for part in noise))
