"""The child's side of a time limit: the child publishes its current stage and that stage's deadline to the parent.

Both processes map one small record, so entering a stage takes a microsecond and does not wake the parent just as a
timing begins. The clock listens to Numba, so that compiling counts towards neither the limit nor the timing, even
for a kernel that is first reached on the tenth graph.
"""

import mmap
import os
import struct
import time
from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple, TypeVar

from .channel import REPORTED, Channel
from .disturbance import UsageMeter, is_disturbed

T = TypeVar("T")

COMPILE_LIMIT = 300.0

_RECORD = struct.Struct("dd112s16s")


class Deadline(NamedTuple):
    expiry: float  # on the monotonic clock
    limit: float  # in seconds, for the message
    stage: str
    task: str


class SharedDeadline:
    """The deadline that a child writes and its parent reads, in a file that both have open."""

    def __init__(self, descriptor: int) -> None:
        if not os.fstat(descriptor).st_size:
            # Real bytes, because touching a sparse mapped file on a full disk kills the process with SIGBUS.
            os.write(descriptor, bytes(_RECORD.size))
        self._memory = mmap.mmap(descriptor, _RECORD.size)

    def set(self, stage: str = "", task: str = "", limit: float = inf, remaining: float = inf) -> None:
        self._memory[:] = _RECORD.pack(time.monotonic() + remaining, limit, stage.encode(), task.encode())

    def read(self) -> Deadline:
        while (record := self._memory[:]) != self._memory[:]:  # the child was in the middle of a write
            pass
        expiry, limit, *texts = _RECORD.unpack(record)
        return Deadline(expiry, limit, *(text.rstrip(b"\0").decode(errors="replace") for text in texts))

    def close(self) -> None:
        self._memory.close()


class Clock:
    """Times the stages of a call. Outside a worker it only measures, and enforces no limit."""

    def __init__(self) -> None:
        self.stage = self.task = ""
        self._output: int | None = None
        self.compiled = 0.0  # seconds spent compiling, or loading compiled code, in this stage
        self.disturbed = False  # whether other work on the machine lengthened the latest timed call
        self._meter: UsageMeter | None = None
        self._deadline: SharedDeadline | None = None
        self._channel: Channel | None = None
        self._limit, self._began = inf, 0.0
        self._compiling_depth, self._compiling_began = 0, 0.0
        self._listening = False

    def attach(self, deadline: SharedDeadline, channel: Channel) -> None:
        self._deadline, self._channel, self._meter = deadline, channel, UsageMeter()
        self._output = os.dup(1)  # a copy, since a plug-in may point its standard output at a file of its own

    def begin_task(self, task: str) -> None:
        """In a call that does many runs, record which run is next, and discard the earlier runs' output."""
        self.task = task
        self.begin("")
        if self._output is not None:
            os.ftruncate(self._output, 0)

    def begin(self, stage: str, limit: float = inf, spent: float = 0) -> None:
        """Enter a stage with a time limit of `limit` seconds, of which an earlier stage has already used `spent`."""
        self.stage, self._limit, self._began, self.compiled = stage, limit, time.perf_counter() - spent, 0.0
        self._publish(limit, limit - spent)

    def stop(self) -> None:
        self.begin(self.stage)

    def timed(self, stage: str, limit: float, call: Callable[[], T], spent: float = 0) -> tuple[T, float]:
        """Return a call's result and its seconds, without the time spent compiling."""
        self.begin(stage, limit, spent)
        before = self._meter and self._meter.read()
        began = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - began - self.compiled
        self.disturbed = bool(self._meter and before and is_disturbed(before, self._meter.read()))
        return result, seconds

    def report(self, message: object) -> None:
        """Send a message to the `on_report` of the call that is under way, and carry on."""
        if self._channel is not None:
            self._channel.send((REPORTED, message))

    def listen_to_numba(self) -> None:
        if self._listening or self._deadline is None:
            return
        from numba.core import event

        clock = self

        class Listener(event.Listener):
            def on_start(self, _: Any) -> None:
                clock._compiling_starts()

            def on_end(self, _: Any) -> None:
                clock._compiling_ends()

        event.register("numba:compiler_lock", Listener())
        self._listening = True

    def _compiling_starts(self) -> None:
        self._compiling_depth += 1
        if self._compiling_depth == 1:
            self._compiling_began = time.perf_counter()
            # The allowance is for the whole stage, or a loop that compiles for ever would never be stopped.
            self._publish(COMPILE_LIMIT, COMPILE_LIMIT - self.compiled)

    def _compiling_ends(self) -> None:
        self._compiling_depth -= 1
        if self._compiling_depth == 0:
            self._publish(self._limit, self._limit - (self._compiling_began - self._began - self.compiled))
            self.compiled += time.perf_counter() - self._compiling_began

    def _publish(self, limit: float, remaining: float) -> None:
        if self._deadline is not None:
            self._deadline.set(self.stage, self.task, limit, remaining)


CLOCK = Clock()
