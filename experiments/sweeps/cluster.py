"""Run jobs on Dask distributed. Each Dask worker drives a local worker process, so the limits are the same.

A job carries its plug-ins and its graph or recipe, and rows travel back as messages: no disk is shared.
"""

import threading
import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from importlib import metadata
from typing import Any

from ...generators import InputError
from ...generators.wording import counted
from ..errors import OtherCodeError
from ..frames.columns import Row
from ..workers.session import Session
from .executors import SessionPool
from .measure import Job, OnRow
from .provenance import describe_machine

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 10  # a Dask worker closes a sweep's processes when it has had no work from it for this long
_WATCH_SECONDS = 0.5


class ClusterExecutor:
    def __init__(self, new_session: Callable[[], Session], address: str, note: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(
                "--scheduler needs the `cluster` extra: pip install 'dask[distributed]'"
            ) from error
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from error
        self._new_session, self._note = new_session, note
        self._topic = f"matchbench-{uuid.uuid4().hex}"
        self._tasks: dict[str, tuple[Any, OnRow]] = {}  # by key: Dask's future, and where the rows go
        self._hosts: dict[str, dict[str, Any]] = {}
        self._had_workers = True
        self._client.subscribe_topic(self._topic, lambda event: self._receive(*event[1]))

    def capacity(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise _lost_scheduler(error) from error
        if self._had_workers and not threads:
            self._note("the Dask scheduler has no workers; waiting for one")
        self._had_workers = bool(threads)
        return 2 * threads

    def submit(self, batch: Sequence[Job], on_row: OnRow) -> Future[None]:
        key, finished = f"{self._topic}-{uuid.uuid4().hex}", Future[None]()
        task = self._client.submit(
            _measure_on_dask_worker, self._topic, key, self._new_session, batch, describe_machine(), key=key
        )
        self._tasks[key] = task, on_row

        def collect(_: object) -> None:
            try:
                for row in self._rows_of(task, batch):
                    on_row(row)
                finished.set_result(None)
            except BaseException as error:
                finished.set_exception(error)
            finally:
                del self._tasks[key]

        task.add_done_callback(collect)
        return finished

    def machines(self) -> list[dict[str, Any]]:
        return list(self._hosts.values())

    def close(self) -> None:
        if self._client.status == "closed":
            return
        with suppress(Exception):  # if the scheduler is gone, each `_Lease` closes its own processes
            self._client.cancel([task for task, _ in list(self._tasks.values())])
            self._client.run(_release, self._topic, on_error="ignore")
        self._client.close()

    def _receive(self, key: str, row: Row) -> None:
        """Store a row as soon as it arrives. A failed write is retried when the task ends, and raises then."""
        if task := self._tasks.get(key):
            with suppress(OSError):
                task[1](dict(row))

    def _rows_of(self, task: Any, batch: Sequence[Job]) -> list[Row]:
        """Return all the rows of a finished task, since the message with a row may arrive late."""
        from distributed import KilledWorker

        try:
            machine, rows = task.result()
        except KilledWorker as error:
            deaths = counted(error.allowed_failures + 1, "Dask worker")
            where = "this graph" if len(batch) == 1 else "this graph or one sent with it"
            detail = f"{deaths} died on {where}, as when memory or a job's time runs out; --retry tries again"
            return [run.row({"status": "error", "detail": detail}) for job in batch for run in job.runs]
        except InputError:
            raise
        except BaseException as error:
            raise self._diagnose(error) from error
        self._hosts[machine["host"]] = machine
        return rows

    def _diagnose(self, error: BaseException) -> InputError:
        """Name the cause of a task's failure, and list the hosts whose version of matchbench differs from ours."""
        if isinstance(error, CancelledError) or self._client.status != "running":
            return _lost_scheduler(error)
        ask = partial(metadata.version, "matchbench")  # any host can unpickle this
        try:
            found = self._client.run(ask, on_error="return")
        except Exception as lost:
            return _lost_scheduler(lost)
        try:
            found["the scheduler"] = self._client.run_on_scheduler(ask)
        except Exception as missing:
            found["the scheduler"] = missing
        others = [
            f"{host} has {f'matchbench {version}' if isinstance(version, str) else 'no matchbench'}"
            for host, version in found.items()
            if version != ask()
        ]
        advice = f"; {', '.join(others)}, and every host needs {ask()}" if others else ""
        return InputError(f"a Dask task failed ({_summary(error)}){advice}")


def _lost_scheduler(error: BaseException) -> InputError:
    return InputError(f"lost the Dask scheduler ({_summary(error)}); the same command resumes the sweep")


def _summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".partition("\n")[0].removesuffix(": ")


def _versions(machine: dict[str, Any]) -> str:
    return f"{machine['host']} has {', '.join(map(' '.join, machine['versions'].items()))}"


class _Lease:
    """One sweep's worker processes on a Dask worker, closed when the sweep is cancelled or sends no more work."""

    def __init__(self, topic: str, pool: SessionPool, dask_worker: Any) -> None:
        self.pool = pool
        self.keys: set[str] = set()
        self.last_used = time.monotonic()
        threading.Thread(target=self._watch, args=(topic, dask_worker), daemon=True).start()

    def _watch(self, topic: str, dask_worker: Any) -> None:
        while _leases.get(topic) is self:
            time.sleep(_WATCH_SECONDS)
            with _leases_lock:
                states = [
                    getattr(dask_worker.state.tasks.get(key), "state", "cancelled") for key in self.keys
                ]
                idle = not states and time.monotonic() - self.last_used > _IDLE_SECONDS
                if idle or (states and set(states) == {"cancelled"}):
                    _release(topic)


_leases: dict[str, _Lease] = {}
_leases_lock = threading.RLock()


def _release(topic: str) -> None:
    with _leases_lock:
        if lease := _leases.pop(topic, None):
            lease.pool.close()


def _measure_on_dask_worker(
    topic: str, key: str, new_session: Callable[[], Session], batch: Sequence[Job], origin: dict[str, Any]
) -> tuple[dict[str, Any], list[Row]]:
    from distributed import get_worker

    dask_worker = get_worker()
    rows: list[Row] = []

    def report(row: Row) -> None:
        rows.append(row)
        dask_worker.log_event(topic, (key, row))

    with _leases_lock:
        if topic not in _leases:
            _leases[topic] = _Lease(topic, SessionPool(new_session), dask_worker)
        lease = _leases[topic]
        lease.keys.add(key)
    try:
        lease.pool.measure(batch, report)
    except OtherCodeError as error:
        raise InputError(
            f"{error}. {_versions(describe_machine())}, and the sweep's {_versions(origin)}"
        ) from None
    finally:
        with _leases_lock:
            lease.keys.discard(key)
            lease.last_used = time.monotonic()
    return describe_machine(), rows
