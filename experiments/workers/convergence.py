"""Record how a matching grows during a run. The run is neither judged nor used for a row's `seconds`."""

import time

from ...generators import Graph
from ...variants.registry import find_strategy
from ...variants.solving import as_matching, initial_matching, prepare
from ...variants.toolkit.search import RECORDED, Milestone, Search
from .clock import CLOCK

_SLACK = 3  # the run has already met its time limit once, so this one gets a multiple of it

_has_run: set[tuple[str, str]] = set()


def milestones(label: str, graph: Graph, start: str, limit: float) -> list[Milestone]:
    """Run a strategy, and return its milestones and then its totals. The seconds begin when the start has ended.

    Those of a strategy that keeps no `Search` come from its trace, and have no seconds.
    """
    CLOCK.listen_to_numba()
    entry = find_strategy(label)
    for _ in range(2):  # a first run, or one that compiles, is repeated
        CLOCK.begin("recording its convergence", _SLACK * max(1, limit))
        call, initial = prepare(entry, graph, start), initial_matching(graph, start)
        start_size, start_scans = initial.size, initial.edge_scans or 0
        searches: list[Search] = []
        token, began = RECORDED.set(searches), time.perf_counter()
        try:
            answer = call(initial)
        finally:
            seconds = time.perf_counter() - began
            RECORDED.reset(token)
        if (label, start) in _has_run and not CLOCK.compiled:
            break
        _has_run.add((label, start))
    matching = as_matching(entry, graph, answer)
    seconds -= sum(search.recording_seconds for search in searches)
    totals = Milestone(matching.phases or 0, matching.size, matching.edge_scans or 0, seconds)
    for search in searches:
        if (
            search.milestones
            and search.milestones[-1][:2] == totals[:2]
            and search.edge_scans == totals.edge_scans
        ):
            return [
                *(each._replace(seconds=(each.seconds or 0) - began) for each in search.milestones[1:]),
                totals,
            ]
    if (trace := matching.trace) is None:
        return [totals]
    # A plug-in's total may or may not include the scans of its start.
    first_scans = max(0, min(start_scans, totals.edge_scans - int(trace.edge_scans.sum())))
    sizes, scans = start_size + trace.augmentations.cumsum(), first_scans + trace.edge_scans.cumsum()
    counts = zip(sizes.tolist(), scans.tolist(), strict=True)
    return [*(Milestone(phase, *each, None) for phase, each in enumerate(counts, start=1)), totals]
