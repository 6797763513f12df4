"""Where batches of jobs are measured: the interface, and the executor for this machine. `cluster.py` has Dask's."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import Any, Protocol

from ..workers.process import ClosedError
from ..workers.session import Session
from .measure import Job, OnRow, measure


class Executor(Protocol):
    def capacity(self) -> int:
        """Return how many batches may be under way at once."""

    def submit(self, batch: Sequence[Job], on_row: OnRow) -> Future[None]:
        """Start measuring a batch. `on_row` is called from another thread, and may be given a row twice."""

    def machines(self) -> list[dict[str, Any]]:
        """Describe the hosts, other than this one, that jobs run on."""

    def close(self) -> None: ...


class SessionPool:
    """Lends sessions to threads. A session is kept between batches, so that a small run costs no process start."""

    def __init__(self, new_session: Callable[[], Session], first: Session | None = None) -> None:
        self._new_session = new_session
        # Each pair has a session for timing and one for the extras, such as memory.
        self._idle: list[tuple[Session, Session]] = [] if first is None else [(first, new_session())]
        self._busy: list[tuple[Session, Session]] = []
        self._lock = threading.Lock()
        self._closed = False

    def measure(self, batch: Sequence[Job], on_row: OnRow) -> None:
        with self._lock:
            if self._closed:
                raise ClosedError
            sessions = self._idle.pop() if self._idle else (self._new_session(), self._new_session())
            self._busy.append(sessions)
        try:
            measure(batch, *sessions, on_row)
        finally:
            with self._lock:
                self._busy.remove(sessions)
                self._idle.append(sessions)
            if self._closed:
                self.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for session in chain.from_iterable(self._busy):
                session.interrupt()
            for session in chain.from_iterable(self._idle):
                session.close()
            self._idle.clear()


class LocalExecutor:
    """Measures `jobs` batches at once on this machine, each in a worker process with a thread to watch it."""

    def __init__(self, pool: SessionPool, jobs: int) -> None:
        self._pool, self._jobs = pool, jobs
        self._threads = ThreadPoolExecutor(jobs)

    def capacity(self) -> int:
        return self._jobs

    def submit(self, batch: Sequence[Job], on_row: OnRow) -> Future[None]:
        return self._threads.submit(self._pool.measure, batch, on_row)

    def machines(self) -> list[dict[str, Any]]:
        return []

    def close(self) -> None:
        """Kill the workers, and wait until the threads have stored the rows that were already reported."""
        self._pool.close()
        self._threads.shutdown()
