"""The one way to run a strategy or a family: a session chooses strategies, builds graphs, and does runs.

Whatever needs a time limit or a plug-in happens in a worker process. The session starts that process when it is
first needed, and starts a new one, with the same plug-ins, whenever a run has killed it.
"""

import functools
import threading
from collections.abc import Callable, Iterable, Mapping
from math import inf
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from ...generators import Graph
from ..errors import FatalError, OtherCodeError
from ..plugins.files import PluginFile
from ..plugins.live import LiveEntry
from ..programs.program import Feed
from . import loading, trials
from .bundle import Plugins
from .catalogue import Catalogue, StrategyInfo, local_catalogue
from .loading import Codes, Loadable
from .outcome import STARTING, Cause, Culprit, Outcome, Recipe, WorkerError
from .process import ClosedError, Process, child_environment, own_tuning

T = TypeVar("T")

LOAD_LIMIT = 20.0


class Session:
    """Runs strategies and families, in a worker process that has loaded `plugins`.

    At `deadline`, on the monotonic clock, any call raises OutOfTimeError. `codes` are fingerprints that every new
    worker must reproduce. `tuning` is the `own_tuning()` of the process that began the sweep, which may be on
    another host.
    """

    def __init__(
        self,
        plugins: Plugins | None = None,
        *,
        deadline: float = inf,
        codes: Codes | None = None,
        tuning: Mapping[str, str] | None = None,
    ) -> None:
        self.plugins, self.deadline, self._codes = plugins or Plugins(), deadline, codes
        self._environment = child_environment(own_tuning() if tuning is None else tuning)
        self._process: Process | None = None
        self._cache: TemporaryDirectory[str] | None = None  # for the compiled forms of the user's code
        self._has_run: set[tuple[str, str]] = set()  # each strategy and start that the latest worker has run
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @functools.cached_property
    def catalogue(self) -> Catalogue:
        """The strategies, starts and families that this session can run."""
        return self._call_here_or_in_worker(inf, local_catalogue)

    def choose(self, labels: Iterable[str], default: Iterable[str] = ()) -> list[StrategyInfo]:
        """Return the strategies with these labels. With none, return the user's own, or failing that the default."""
        own = [each.name for each in self.catalogue.strategies.values() if not each.built_in]
        return list(dict.fromkeys(map(self.catalogue.strategy, list(labels) or own or default)))

    def fingerprints(self, keys: Iterable[tuple[str, str]]) -> Codes:
        """Return the fingerprint of each (kind, label), and from now on refuse a worker whose fingerprints differ."""
        self._codes = self.call(loading.fingerprints, list(keys))
        return self._codes

    def estimate_edges(self, recipe: Recipe, limit: float) -> float:
        """Return about how many edges a graph would have, or raise WorkerError."""
        return self._call_here_or_in_worker(inf, trials.estimate_edges, recipe, limit)

    def build(self, recipe: Recipe, limit: float, max_edges: float = inf) -> Graph | Outcome:
        """Return a family's graph, or an outcome that says why there is none. Only plug-ins have the `limit`."""
        try:
            return self._call_here_or_in_worker(inf, trials.build, recipe, limit, max_edges)
        except WorkerError as error:
            return error.outcome(Culprit.FAMILY)

    def run(
        self,
        strategy: StrategyInfo,
        graph: Graph,
        start: str,
        limit: float,
        keep_answer: bool = False,
        feed: Feed | None = None,
    ) -> Outcome:
        """Time and judge one run. Whatever the strategy does, the result is an Outcome. `feed` is for programs."""
        try:
            outcome = self._call_here_or_in_worker(
                limit, trials.run, strategy.name, graph, start, limit, keep_answer, feed
            )
        except WorkerError as error:
            if self.should_retry(error, strategy.name, start):
                return self.run(strategy, graph, start, limit, keep_answer, feed)
            return self.outcome_of(error, strategy, start)
        self.note_run(strategy, start)
        return outcome

    def peak_bytes(self, strategy: StrategyInfo, graph: Graph, start: str, limit: float) -> int:
        """Return the most bytes that a run holds at once, or raise WorkerError."""
        return self.call(trials.peak_bytes, strategy.name, graph, start, limit)

    def call(
        self, function: Callable[..., T], *args: Any, on_report: Callable[[Any], object] = lambda _: None
    ) -> T:
        """Return `function(*args)`, run in the worker, or raise WorkerError.

        This is for a loop of many short runs, which would be slow with a round trip for each. `on_report` is
        given whatever the function passes to `CLOCK.report`.
        """
        return self._running_process().call(function, *args, deadline=self.deadline, on_report=on_report)

    def note_run(self, strategy: StrategyInfo, start: str) -> None:
        """Record that the current worker has run this strategy and start. Only callers of `call` need this."""
        self._has_run.add((strategy.name, start))

    def is_warm(self, strategy: StrategyInfo) -> bool:
        """Whether the strategy has already run in the process that its next run will use."""
        is_alive = self._process is not None and self._process.alive
        return is_alive and any(label == strategy.name for label, _ in self._has_run)

    def should_retry(self, error: WorkerError, strategy: str = "", start: str = "") -> bool:
        """Whether another plug-in ran earlier in the crashed worker, and so may have corrupted its memory."""
        return error.cause is Cause.CRASH and any(
            (label != strategy and not self.catalogue.strategy(label).built_in)
            or (other != start and not self.catalogue.start(other).built_in)
            for label, other in self._has_run
        )

    def outcome_of(self, error: WorkerError, strategy: StrategyInfo, start: str = "empty") -> Outcome:
        """Return the outcome of a run that ended its process. The stack at a timeout is kept for plug-ins only."""
        outcome = error.outcome()
        if error.stage == STARTING:
            in_plugin = not self.catalogue.start(start).built_in
        else:
            in_plugin = not strategy.built_in and strategy.program is None
        if error.cause is Cause.TIMEOUT and not in_plugin:
            outcome.traceback = ""
        return outcome

    def output(self) -> str:
        """Return the end of what the latest call printed in the worker."""
        return self._process.output() if self._process else ""

    def restart(self) -> None:
        """End the worker, so that the next call gets a new one."""
        if self._process is not None:
            self._process.kill()

    def interrupt(self) -> None:
        """Stop permanently, from any thread. A call that is under way raises ClosedError."""
        with self._lock:
            self._closed = True
            if self._process is not None:
                self._process.interrupt()

    def close(self) -> None:
        self.interrupt()
        if self._process is not None:
            self._process.close()
        if self._cache is not None:
            self._cache.cleanup()

    def _call_here_or_in_worker(self, limit: float, function: Callable[..., T], *args: Any) -> T:
        """Like `call`, but in this process if the code is matchbench's own and there is no limit to enforce."""
        if self.plugins or min(limit, self.deadline) < inf:
            return self.call(function, *args)
        try:
            return function(*args)
        except Exception as error:
            raise WorkerError.of(error) from error

    def _running_process(self) -> Process:
        with self._lock:
            if self._closed:
                raise ClosedError
            if self._process is not None:
                if self._process.alive:
                    return self._process
                self._process.close()
            process = self._process = Process(self._environment)
        self._has_run = set()
        try:
            self._set_up(process)
        except BaseException:
            process.kill()
            raise
        return process

    def _set_up(self, process: Process) -> None:
        def step(failure: str, function: Callable[..., T], *args: Any, advice: str = "") -> T:
            try:
                return process.call(function, *args, deadline=self.deadline)
            except WorkerError as error:
                raise FatalError(f"{failure}: {error}{advice}", error.traceback) from error

        if self.plugins.files or self.plugins.live:
            self._cache = self._cache or TemporaryDirectory(prefix="matchbench-", ignore_cleanup_errors=True)
            step(
                "a worker process could not start", loading.start, self.plugins.search_path, self._cache.name
            )
        plugins: list[Loadable] = [*self.plugins.files, *self.plugins.live, *self.plugins.programs]
        for plugin in plugins:
            if isinstance(plugin, PluginFile):
                name, advice = f"the plug-in {plugin.path}", ""
            elif isinstance(plugin, LiveEntry):
                name, advice = f"the plug-in {plugin.name!r}", "; put it in a plug-in file"
            else:
                name, advice = f"the program {plugin.name!r}", ""
            step(f"{name} failed to load", loading.load, plugin, LOAD_LIMIT, advice=advice)
        if self._codes:
            found = step("a worker could not read its code", loading.fingerprints, list(self._codes))
            for (kind, label), code in self._codes.items():
                if found[kind, label] != code:
                    raise OtherCodeError(
                        f"a worker has other code for the {kind} {label!r} than the sweep began with"
                    )
