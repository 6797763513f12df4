"""Warnings that a sweep's times are not comparable, because they were measured under different conditions."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...generators.wording import counted, listed
from ..frames.columns import GRAPH, PROCESS
from ..frames.results import Results, runs_of
from ..text import by_number

# Peers such as SciPy are not listed: a peer's version is part of a row's `code`, so a new version reruns its rows.
_SHARED_LIBRARIES = ("python", "numpy", "numba", "llvmlite")
_USED_COLUMNS = [*GRAPH, "start", "strategy", "host", "code", "clock", "seconds", "disturbed"]


def caveats(runs: pd.DataFrame, provenance: Mapping[str, Any]) -> list[str]:
    """Return a sentence for each difference in how the rows were timed. Usually the list is empty."""
    if "host" not in runs or runs.seconds.isna().all():
        return []
    timed = runs.loc[runs.seconds.notna(), runs.columns.intersection(_USED_COLUMNS)]
    found = [*disturbed_caveat(timed), *_mixed_hosts(timed)]
    if sentence := whole_process_caveat(timed):
        found.append(sentence)
    if invocations := provenance.get("invocations"):
        sources = list(_invocations_of(timed, invocations))
        found += [*_mixed_versions(sources), *_numba_settings(sources)]
    return found


def warn_of_caveats(source: Results | pd.DataFrame) -> None:
    """Warn the caller of a public function."""
    for caveat in caveats(runs_of(source), source.provenance if isinstance(source, Results) else {}):
        warnings.warn(caveat, stacklevel=3)


def disturbed_caveat(runs: pd.DataFrame) -> Iterator[str]:
    names = (
        runs.strategy[runs.disturbed.fillna(False).astype(bool)] if "disturbed" in runs else runs.strategy[:0]
    )
    if strategies := sorted(set(names), key=by_number):
        yield (
            f"Other work on the machine disturbed every timing of {counted(len(names), 'run')}, of "
            f"{listed(strategies)}, so those times may be far too long. "
            "Repeat the sweep on a quiet machine to time them again."
        )


def whole_process_caveat(runs: pd.DataFrame) -> str | None:
    """Name the strategies whose seconds cover a whole process, if there are any."""
    if "clock" not in runs:
        return None
    names = sorted(runs.strategy[runs.seconds.notna() & (runs.clock == PROCESS)].unique(), key=by_number)
    if not names:
        return None
    return f"The time of {', '.join(names)} is that of a whole process, and includes its start and I/O."


def _mixed_hosts(timed: pd.DataFrame) -> Iterator[str]:
    if len(hosts := sorted(set(timed.host.unique()))) < 2:
        return
    mixed = int((timed.groupby([*GRAPH, "start"], dropna=False).host.nunique() > 1).sum())
    if mixed:
        yield (
            f"On {counted(mixed, 'graph')} the strategies were timed on different hosts ({', '.join(hosts)}), "
            "so those ratios compare the hosts too."
        )


def _invocations_of(
    timed: pd.DataFrame, invocations: list[dict[str, Any]]
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Yield each pair of a sweep invocation and a machine that may have measured one of the rows."""
    present = set(zip(timed.host.to_numpy(), timed.code.to_numpy(), strict=True))
    # An invocation in format 1 lists no code hashes, so it is matched with every hash that no invocation lists.
    unlisted = {code for _, code in present} - {
        code for each in invocations for code in each.get("codes", "").split()
    }
    for invocation in invocations:
        codes = invocation["codes"].split() if "codes" in invocation else unlisted
        for machine in invocation["machines"]:
            if any((machine["host"], code) in present for code in codes):
                yield invocation, machine


def _mixed_versions(sources: list[tuple[dict[str, Any], dict[str, Any]]]) -> Iterator[str]:
    differing = [
        f"{library} {' and '.join(versions)}"
        for library in _SHARED_LIBRARIES
        if len(versions := sorted({machine["versions"].get(library, "missing") for _, machine in sources}))
        > 1
    ]
    if differing:
        versions_used = "; ".join(differing)
        yield f"The rows were timed under different versions ({versions_used}), which may distort the ratios."


def _numba_settings(sources: list[tuple[dict[str, Any], dict[str, Any]]]) -> Iterator[str]:
    settings = {
        f"{name}={value}"
        for invocation, _ in sources
        for name, value in invocation.get("settings", {}).items()
    }
    if settings:
        yield f"The kernels ran under {', '.join(sorted(settings))}, and not as Numba compiles them by default."
