"""Tell whether other work on the machine has lengthened a timing, by comparing CPU time with wall time.

Code that only computes should have a core throughout, so any gap between the two was taken from it. Code that sleeps
or waits for I/O has a gap of its own, and has lost only the time in which it was ready to run but had no core. For
code that waits for threads or programs that time is not known, so its gap counts if the machine has no free core.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_TOLERATED_SHARE, _TOLERATED_SECONDS = 0.25, 5e-5  # a timing is disturbed if it lost more than both


class Usage(NamedTuple):
    """Running totals of this process. All but `waits` are in seconds."""

    wall: float
    own_cpu: float  # of the calling thread
    thread_cpu: float  # of all threads
    child_cpu: float
    queued: float  # the time in which the calling thread was ready, but had no core
    waits: int  # how often the process has given up its core


class UsageMeter:
    """Reads the usage of the thread that created it."""

    def __init__(self) -> None:
        import resource  # Windows has no such module, and no workers

        self._resource = resource
        self._statistics: int | None = None
        with suppress(OSError):  # only Linux has it
            self._statistics = os.open("/proc/thread-self/schedstat", os.O_RDONLY)

    def read(self) -> Usage:
        resource, queued = self._resource, 0.0
        if self._statistics is not None:
            with suppress(OSError, IndexError, ValueError):  # a plug-in may have closed it
                queued = int(os.pread(self._statistics, 80, 0).split()[1]) / 1e9
        own, children = resource.getrusage(resource.RUSAGE_SELF), resource.getrusage(resource.RUSAGE_CHILDREN)
        child_cpu = children.ru_utime + children.ru_stime
        return Usage(
            time.perf_counter(), time.thread_time(), time.process_time(), child_cpu, queued, own.ru_nvcsw
        )


def is_disturbed(before: Usage, after: Usage) -> bool:
    used = Usage(*(end - begin for begin, end in zip(before, after, strict=True)))  # type: ignore[arg-type]
    lost = used.wall - used.own_cpu - used.child_cpu
    had_help = used.child_cpu > 0 or used.thread_cpu > 1.1 * used.own_cpu + _TOLERATED_SECONDS
    if used.waits and not had_help:
        lost = used.queued
    if lost <= max(_TOLERATED_SHARE * used.wall, _TOLERATED_SECONDS):
        return False
    return not (used.waits and had_help) or is_busy()


def is_busy() -> bool:
    """Whether more threads are ready to run than there are cores, counting the calling one."""
    try:
        ready = float(Path("/proc/loadavg").read_text().split()[3].partition("/")[0])
    except (OSError, IndexError, ValueError):
        ready = os.getloadavg()[0]  # an average over the last minute
    return ready > (os.cpu_count() or 1)


def is_quiet() -> bool:
    """Whether a core is free at some moment of the next twentieth of a second."""
    for _ in range(5):
        if not is_busy():
            return True
        time.sleep(0.01)
    return False
