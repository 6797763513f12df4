"""The columns of runs.csv and the other CSV files (the *frames*). A change to them must raise FORMAT_VERSION."""

from typing import Any

from ...variants.structure import FEATURES
from ..text import short_hash

FORMAT_VERSION = 4

# A row of runs.csv. Its extra key "trace" holds [path_length, augmentations, edge_scans] for each phase.
# It may also have "convergence", its rows of convergence.csv, and "features", its graph's row of graphs.csv.
Row = dict[str, Any]

FILE = "file"  # the `generator` of a graph that was read from a file
# What `seconds` covers: a function's call, what a program says that it took, or a whole process with its I/O.
CALL, PROGRAM, PROCESS = "call", "program", "process"
# The measured cost of a call: a key of provenance.json, and of the runs frame's `attrs`.
CALL_SECONDS = "call_seconds"
KINDS = "kinds"  # the kind of each family, kept in the same two places
DEFAULTS = "defaults"  # likewise, the parameters' defaults of each "strategy NAME" and "start NAME"

# The values of `shuffle_sides`, which is empty for a graph that is not shuffled.
BOTH, ROWS, COLUMNS = "both", "rows", "columns"

SERIES = ["generator", "params", "shuffle", "shuffle_sides"]
GRAPH = [*SERIES, "target", "seed"]

RUN_COLUMNS: dict[str, type] = {
    "strategy": str,
    "start": str,
    "generator": str,
    "params": str,
    "shuffle": bool,
    "seed": int,
    "target": int,
    "vertices": int,
    "edges": int,
    "graph_hash": str,
    "status": str,
    "size": int,
    "phases": int,
    "edge_scans": int,
    "seconds": float,
    "matching_hash": str,
    "laws_held": str,
    "laws_broken": str,
    "exact": bool,
    "peer": bool,
    "repeats": int,
    "timeout": float,
    "host": str,
    "code": str,
    "run": str,
    "detail": str,
    "traceback": str,
    "strategy_params": str,
    "metrics": str,
    "peak_bytes": int,
    "clock": str,
    "n_left": int,
    "n_right": int,
    "start_size": int,
    "start_scans": int,
    "start_seconds": float,
    "shuffle_sides": str,
    "disturbed": bool,
    "start_params": str,
}

PHASE_KEYS = ["strategy", "start", "generator", "params", "shuffle", "seed", "vertices", "run"]
TRACE = ["path_length", "augmentations", "edge_scans"]
PHASE_COLUMNS: dict[str, type] = {key: RUN_COLUMNS[key] for key in PHASE_KEYS} | dict.fromkeys(
    ["phase", *TRACE], int
)
CONVERGENCE_COLUMNS: dict[str, type] = {
    "run": str,
    "phase": int,
    "size": int,
    "edge_scans": int,
    "seconds": float,
}
FEATURE_COLUMNS: dict[str, type] = {name: kind for name, (kind, _) in FEATURES.items()}
GRAPH_COLUMNS: dict[str, type] = {"graph_hash": str, **FEATURE_COLUMNS}


def run_id(strategy: str, start: str, generator: str, params: str, sides: str, target: int, seed: int) -> str:
    """Return the column `run`. Stored rows are found by this hash, so its form must never change."""
    shuffle = sides if sides in (ROWS, COLUMNS) else bool(sides)
    return short_hash(strategy, start, "\0".join(map(str, (generator, params, shuffle, target, seed))))
