"""Check a verified run against the laws that its strategy declares. Each check returns a message, or None."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import inf, isqrt

import numpy as np

from ..generators.errors import InputError
from .matching import FREE, Matching, Trace

STATEMENTS = {
    "rising-lengths": "Path lengths are odd, and rise from phase to phase",
    "never-falling-lengths": "Path lengths are odd, and never fall",
    "sharp-bound": "There are at most ⌊√(4s+1)⌋−1 phases",
    "phase-bound": "There are at most 2⌊√s⌋+2 and at most 2⌈√V⌉−1 phases",
    "distinct-lengths": "There are at most 2⌊√s⌋+2 distinct path lengths",
    "length-bound": "A phase that starts from m pairs has length at most 2⌊m/(s−m)⌋+1",
    "size-bound": "After k phases, the matching has at least k/(k+1) of the maximum's pairs",
    "linear-phases": "A phase scans at most the declared multiple of V + E entries",
    "agreement": "Pairs, lengths and augmentations equal those of the declared twin",
}


@dataclass(frozen=True, kw_only=True)
class Laws:
    """What a strategy promises about its trace. Sweeps and the cross-check test every run against it.

    shortest_paths: the strategy augments along shortest paths only.
    strict: each phase augments along a maximal set of disjoint shortest paths.
    sharp_bound: its shortest augmenting path grows in every phase, which bounds the phases. `strict` implies it.
    scan_factor: a phase scans at most this many times V + E entries.
    agrees_with: it gives the same pairs, lengths and augmentations as the strategy of this name.
    """

    shortest_paths: bool = False
    strict: bool = False
    sharp_bound: bool = False
    scan_factor: float | None = None
    agrees_with: str | None = None

    def __post_init__(self) -> None:
        factor = self.scan_factor
        if factor is not None and not (isinstance(factor, int | float) and 0 <= factor < inf):
            raise InputError(f"scan_factor must be a number of at least 0, not {factor!r}")


def sharp_bound(size: int) -> int:
    """Return the most phases that a matching of this size can take, if every phase lengthens the shortest path."""
    return isqrt(4 * size + 1) - 1


def judge(laws: Laws, matching: Matching, twin: Matching | None = None) -> dict[str, str | None]:
    """Return a message for each declared law, or None if it held. `twin` is the run of `laws.agrees_with`."""
    checks: dict[str, Callable[[Trace], str | None]] = {}
    if laws.strict:
        checks["rising-lengths"] = lambda trace: _lengths(trace, least_step=1)
        checks["phase-bound"] = lambda trace: _phase_bound(trace, matching)
        checks["size-bound"] = lambda trace: _size_bound(trace, matching.size)
    elif laws.shortest_paths:
        checks["never-falling-lengths"] = lambda trace: _lengths(trace, least_step=0)
        checks["distinct-lengths"] = lambda trace: _distinct_lengths(trace, matching.size)
    if laws.strict or laws.sharp_bound:
        checks["sharp-bound"] = lambda trace: _sharp_bound(trace, matching.size)
    if laws.strict or laws.shortest_paths:
        checks["length-bound"] = lambda trace: _length_bound(trace, matching.size)
    if (factor := laws.scan_factor) is not None:
        checks["linear-phases"] = lambda trace: _linear_phases(trace, matching, factor)
    trace = matching.trace
    verdicts = {
        name: "no trace was returned" if trace is None else check(trace) for name, check in checks.items()
    }
    if twin is not None:
        verdicts["agreement"] = _agreement(matching, twin, laws.agrees_with)
    return verdicts


def _lengths(trace: Trace, least_step: int) -> str | None:
    lengths = trace.path_length.tolist()
    for phase, length in enumerate(lengths, start=1):
        if length % 2 == 0 or length < 1:
            return f"phase {phase} has length {length}, which no augmenting path has"
    for phase, (before, length) in enumerate(pairwise(lengths), start=2):
        if length - before < least_step:
            return f"phase {phase} has length {length}, after length {before}"
    return None


def _sharp_bound(trace: Trace, size: int) -> str | None:
    bound = sharp_bound(size)
    return f"{len(trace)} phases, where s = {size} allows {bound}" if len(trace) > bound else None


def _phase_bound(trace: Trace, matching: Matching) -> str | None:
    vertices = matching.graph.n_vertices
    by_size = 2 * isqrt(matching.size) + 2
    by_vertices = 2 * (isqrt(vertices - 1) + 1) - 1 if vertices else 0
    if len(trace) > (bound := min(by_size, by_vertices)):
        return f"{len(trace)} phases, where s = {matching.size} and V = {vertices} allow {bound}"
    return None


def _distinct_lengths(trace: Trace, size: int) -> str | None:
    distinct, bound = len(np.unique(trace.path_length)), 2 * isqrt(size) + 2
    return f"{distinct} distinct lengths, where s = {size} allows {bound}" if distinct > bound else None


def _length_bound(trace: Trace, size: int) -> str | None:
    gains = trace.augmentations.tolist()
    missing = sum(gains)  # s - m, as each phase starts
    if min(gains, default=1) < 1 or missing > size:
        return f"the trace's augmentations do not fit a matching of {size} pairs"
    for phase, (length, gain) in enumerate(zip(trace.path_length.tolist(), gains, strict=True), start=1):
        if length > (bound := 2 * ((size - missing) // missing) + 1):
            return f"phase {phase} starts from {size - missing} of {size} pairs and has length {length}, above {bound}"
        missing -= gain
    return None


def _size_bound(trace: Trace, size: int) -> str | None:
    gains = trace.augmentations.tolist()
    pairs = size - sum(gains)
    for phase, gain in enumerate(gains, start=1):
        pairs += gain
        if pairs * (phase + 1) < size * phase:
            return f"phase {phase} ends with {pairs} of {size} pairs, less than {phase}/{phase + 1} of them"
    return None


def _linear_phases(trace: Trace, matching: Matching, factor: float) -> str | None:
    bound = factor * (matching.graph.n_vertices + matching.graph.n_edges)
    for phase, scans in enumerate(trace.edge_scans.tolist(), start=1):
        if scans > bound:
            return f"phase {phase} scans {scans} entries, above {factor:g}·(V + E) = {bound:g}"
    return None


def _agreement(matching: Matching, twin: Matching, name: str | None) -> str | None:
    graph = matching.graph
    for u in (matching.left_to_right != twin.left_to_right).nonzero()[0].tolist():
        here, there = (
            "free" if v == FREE else f"paired with right {graph.right_labels[v]!r}"
            for v in (int(matching.left_to_right[u]), int(twin.left_to_right[u]))
        )
        return f"left {graph.left_labels[u]!r} is {here}, and under {name} it is {there}"
    if matching.trace is not None and twin.trace is not None:
        for column in ("path_length", "augmentations"):
            if getattr(matching.trace, column).tolist() != getattr(twin.trace, column).tolist():
                return f"the trace's {column} differs from that of {name}"
    return None
