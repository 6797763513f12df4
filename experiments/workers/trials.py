"""The work that a worker does: build a graph, time and judge one run on it, or measure a run's memory."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf, log
from typing import Any

from ...generators import Graph, generate
from ...generators.family import FAMILIES
from ...generators.parameters import complete_parameters
from ...generators.wording import counted
from ...variants import DeclinedError, InvalidMatchingError, Matching, NotMaximumError, laws, solve, verify
from ...variants.registry import STARTS, STRATEGIES, Strategy, find_start, find_strategy
from ...variants.solving import checked_start, initial_matching, prepare, read_answer
from ..frames.columns import PROCESS, PROGRAM
from ..programs.launch import Finished, ProgramError
from ..programs.program import Feed, Launcher, launcher_of
from ..text import short_hash
from . import memory
from .clock import CLOCK
from .outcome import (
    GENERATING,
    JUDGING,
    PREPARING,
    RUNNING,
    STARTING,
    Culprit,
    Outcome,
    Printed,
    Recipe,
    WorkerError,
    passes,
    too_large,
)

_PROBE_VERTICES = (256, 1024)
_TRACING_FACTOR = 20  # tracing every allocation slows plain Python down
_PRINTED_KEPT = 2000  # bytes of each stream of a failed program
_CHANGED_GRAPH = "it changed the graph that it was given"

_has_run: set[tuple[str, str]] = set()  # the strategies and starts that have run in this process


class _BadStartError(Exception):
    """A start heuristic returned something other than a matching of its graph."""


def build(recipe: Recipe, limit: float, max_edges: float = inf) -> Graph | Outcome:
    """Return a family's graph, or a skipped outcome if it is too large. `limit` applies only to plug-in families."""
    if max_edges < inf and (edges := estimate_edges(recipe, limit)) > max_edges:
        return too_large(edges, max_edges)
    graph = _generate(recipe, limit)
    return graph if graph.n_edges <= max_edges else too_large(graph.n_edges, max_edges)


def estimate_edges(recipe: Recipe, limit: float) -> float:
    """Ask the family for its number of edges. If it does not say, extrapolate from two small graphs."""
    family = FAMILIES[recipe.family]
    if family.edges is not None:
        CLOCK.begin(GENERATING, limit)
        return family.edges(
            recipe.vertices, **complete_parameters(family.name, family.parameters, recipe.params)
        )
    try:
        if recipe.vertices <= _PROBE_VERTICES[1]:
            return _generate(recipe, limit).n_edges
        small, large = (_generate(replace(recipe, vertices=vertices), limit) for vertices in _PROBE_VERTICES)
    except Exception:
        # The family may have no graph this small. A real fault shows when the real graph is built.
        return 0
    if not (small.n_edges and large.n_edges and large.n_vertices > small.n_vertices):
        return large.n_edges
    exponent = log(large.n_edges / small.n_edges) / log(large.n_vertices / small.n_vertices)
    return large.n_edges * (recipe.vertices / large.n_vertices) ** min(exponent, 2)


def _generate(recipe: Recipe, limit: float) -> Graph:
    CLOCK.begin(GENERATING, inf if FAMILIES.is_built_in(FAMILIES[recipe.family]) else limit)
    graph = generate(recipe.family, recipe.vertices, recipe.seed, **recipe.params)
    return graph.shuffled(recipe.seed, recipe.sides) if recipe.shuffle else graph


def run(
    label: str, graph: Graph, start: str, limit: float, keep_answer: bool = False, feed: Feed | None = None
) -> Outcome:
    """Do a `trial` of the strategy with this label. An exception that it raises becomes the outcome."""
    CLOCK.listen_to_numba()
    used = {("strategy", label), ("start", start)}
    is_first = not used <= _has_run
    _has_run.update(used)
    try:
        outcome = trial(find_strategy(label), graph, start, limit, keep_answer, feed)
    except BaseException as error:
        outcome = WorkerError.of(error, CLOCK.stage).outcome()
    CLOCK.stop()
    outcome.cold |= is_first
    return outcome


def trial(
    entry: Strategy,
    graph: Graph,
    start: str,
    limit: float = inf,
    keep_answer: bool = True,
    feed: Feed | None = None,
) -> Outcome:
    """Time one run, verify its answer with a vertex cover, and check the strategy's laws."""
    launcher = launcher_of(entry)
    is_python_plugin = not (launcher or STRATEGIES.is_built_in(entry))
    digest = graph.digest() if is_python_plugin else None
    CLOCK.begin(PREPARING, limit if is_python_plugin else inf)
    try:
        if launcher:
            outcome = _program_trial(launcher, entry, graph, start, limit, feed)
        else:
            outcome = _function_trial(entry, graph, start, limit)
    except DeclinedError as reason:
        outcome = Outcome("skipped", str(reason))
    except _BadStartError as error:
        return Outcome("invalid", str(error), culprit=Culprit.START)
    except InvalidMatchingError as error:
        outcome = Outcome("invalid", str(error))
    except ProgramError as error:
        outcome = Outcome("error", str(error), error.printed)
    finally:
        if launcher:
            launcher.check_unchanged()
    if digest is not None and graph.digest() != digest:
        return Outcome("invalid", _CHANGED_GRAPH)
    if (outcome.elapsed or 0) > limit:  # it finished just before the parent could stop it
        return Outcome("timeout", f"no answer within {limit:g} s")
    outcome.passed = passes(outcome.status, entry.exact, bool(outcome.broken_laws))
    if not keep_answer:
        outcome.left_to_right = None
    return outcome


def _function_trial(entry: Strategy, graph: Graph, start: str, limit: float) -> Outcome:
    call = prepare(entry, graph, start)
    initial, start_seconds, start_compiled = _timed_start(graph, start, limit)
    start_size, start_disturbed = initial.size, CLOCK.disturbed
    if not entry.takes_start:  # it is not given the empty start, so that time is not counted
        start_seconds = 0.0
    answer, seconds = CLOCK.timed(RUNNING, limit, lambda: call(initial), start_seconds)
    cold, disturbed = start_compiled or CLOCK.compiled > 0, start_disturbed or CLOCK.disturbed
    answer = read_answer(entry, graph, answer)
    outcome = _judged(answer, graph, "returned")
    outcome.seconds = outcome.elapsed = start_seconds + seconds
    outcome.start_size, outcome.start_scans = start_size, initial.edge_scans
    outcome.start_seconds = start_seconds
    if initial.metrics:
        taken = outcome.metrics
        own = {f"start_{name}" if name in taken else name: value for name, value in initial.metrics.items()}
        outcome.metrics = own | dict(taken)
    outcome.cold, outcome.disturbed = cold, disturbed
    if isinstance(answer, Matching):
        outcome.trace = None if entry.one_path_a_phase else answer.trace
        if outcome.status == "ok":
            outcome.laws = laws.judge(entry.laws, answer, _twin(entry, graph, start, limit))
    return outcome


def _timed_start(graph: Graph, label: str, limit: float) -> tuple[Matching, float, bool]:
    """Return a start heuristic's matching, its seconds, and whether it compiled anything."""
    heuristic = find_start(label)
    digest = None if STARTS.is_built_in(heuristic) else graph.digest()
    try:
        answer, seconds = CLOCK.timed(
            STARTING, limit, lambda: heuristic.function(graph, **heuristic.arguments)
        )
        compiled = CLOCK.compiled > 0
        if digest is not None and graph.digest() != digest:
            raise _BadStartError(_CHANGED_GRAPH)
        CLOCK.stop()
        return checked_start(heuristic, graph, answer), seconds, compiled
    except InvalidMatchingError as error:
        raise _BadStartError(f"it returned no valid matching: {error}") from error


def _program_trial(
    launcher: Launcher, entry: Strategy, graph: Graph, start: str, limit: float, feed: Feed | None
) -> Outcome:
    launcher.check_unchanged()
    entry = replace(entry, prepare=partial(launcher.prepare, feed=feed))
    call, initial = prepare(entry, graph, start), initial_matching(graph, start)
    finished: Finished
    finished, elapsed = CLOCK.timed(RUNNING, limit, lambda: call(initial))
    CLOCK.begin(JUDGING)
    try:
        reply = launcher.reply(finished, graph, feed)
        outcome = _judged(reply.answer, graph, "printed")
    except InvalidMatchingError as error:
        outcome = Outcome("invalid", str(error))
    except ProgramError as error:
        outcome = Outcome("error", str(error), error.printed)
    else:
        outcome.phases, outcome.edge_scans, outcome.metrics = reply.phases, reply.edge_scans, reply.metrics
        own = reply.seconds
        outcome.seconds, outcome.clock = (finished.seconds, PROCESS) if own is None else (float(own), PROGRAM)
        outcome.elapsed, outcome.disturbed = elapsed, CLOCK.disturbed
        outcome.start_size, outcome.start_scans, outcome.start_seconds = 0, 0, 0.0
    if outcome.status != "ok":
        outcome.printed = Printed(_end_of(finished.output), _end_of(finished.errors), finished.read_input)
        if outcome.status != "error" and not finished.read_input:
            outcome.detail = f"it read no input; {outcome.detail}"
    return outcome


def _end_of(stream: bytes) -> str:
    text = stream[-_PRINTED_KEPT:].decode(errors="replace")
    return text if len(stream) <= _PRINTED_KEPT else f"…{text}"


def _judged(answer: Matching | int, graph: Graph, verb: str) -> Outcome:
    """Verify a matching with a vertex cover, or compare a size with that of a verified maximum matching."""
    CLOCK.begin(JUDGING)
    return _certified(answer) if isinstance(answer, Matching) else _compared_with_maximum(answer, graph, verb)


def _compared_with_maximum(size: int, graph: Graph, verb: str) -> Outcome:
    maximum = verify(graph, solve(graph)).size
    detail = f"it {verb} {size:,}, and a certified maximum matching has {counted(maximum, 'pair')}"
    if size > maximum:
        raise InvalidMatchingError(detail)
    return Outcome("ok", size=size) if size == maximum else Outcome("suboptimal", detail, size=size)


def _certified(matching: Matching) -> Outcome:
    status, detail = "ok", ""
    try:
        verify(matching.graph, matching)
    except NotMaximumError as error:
        status, detail = "suboptimal", str(error)
    mates = matching.left_to_right
    return Outcome(
        status,
        detail,
        size=matching.size,
        phases=matching.phases,
        edge_scans=matching.edge_scans,
        metrics=matching.metrics,
        matching_hash=short_hash(mates.astype("<i4", copy=False).tobytes()),
        left_to_right=mates,
    )


def _twin(entry: Strategy, graph: Graph, start: str, limit: float) -> Matching | None:
    """Run the strategy that this one is declared to agree with."""
    if entry.laws.agrees_with is None:
        return None
    CLOCK.begin(f"running {entry.laws.agrees_with} for comparison", 10 * limit)
    try:
        return solve(graph, entry.laws.agrees_with, start)
    except DeclinedError:
        return None


def peak_bytes(label: str, graph: Graph, start: str, limit: float) -> int:
    """Return the most bytes that a run holds at once. The run is neither timed nor judged."""
    CLOCK.listen_to_numba()
    entry = find_strategy(label)
    limit = _TRACING_FACTOR * max(1, limit)
    CLOCK.begin(PREPARING, limit)
    if launcher := launcher_of(entry):
        peak = launcher.prepare(graph).peak_bytes()
        launcher.check_unchanged()
        return peak
    call = prepare(entry, graph, start)

    def whole_run() -> None:
        call(initial_matching(graph, start))

    if not (used := {("strategy", label), ("start", start)}) <= _has_run:
        _has_run.update(used)
        whole_run()  # so that imports and compiling are not measured
    is_ours = STRATEGIES.is_built_in(entry) and not entry.requires and STARTS.is_built_in(find_start(start))
    measure: Callable[[Any], int] = memory.traced_peak if is_ours else memory.whole_peak
    for _ in range(2):
        CLOCK.begin("measuring its memory", limit)
        peak = measure(whole_run)
        if not CLOCK.compiled:
            break
    return peak
