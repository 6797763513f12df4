"""Bring a row of an older format up to date.

A row is migrated according to the columns that it lacks, and not the folder's version, because a sweep that continues
an old folder may be killed after it has rewritten only some of the files.
"""

import functools

from ...generators.parameters import canonical
from ...variants.labels import split_label
from ...variants.registry import STARTS
from .columns import BOTH, CALL, Row

# The columns that later formats added, with their values for an older row from which nothing can be derived.
_FORMAT_2: Row = {"strategy_params": "{}", "metrics": "{}", "peak_bytes": None, "clock": CALL}
_FORMAT_3: Row = dict.fromkeys(
    ["n_left", "n_right", "start_size", "start_scans", "start_seconds", "shuffle_sides"]
)
_FORMAT_4: Row = {"disturbed": None, "start_params": "{}"}
ADDED = _FORMAT_2 | _FORMAT_3 | _FORMAT_4


def migrated(row: Row) -> Row:
    if "start_params" in row:
        return row
    derived: Row = {"shuffle_sides": BOTH if row.get("shuffle") else ""}
    derived["start_params"] = _start_params(row.get("start", "empty"))
    if row.get("start") == "empty" and row.get("size") is not None:
        derived |= {"start_size": 0, "start_scans": 0}
    return ADDED | derived | row


@functools.cache
def _start_params(label: str) -> str:
    """A label has the values that were given. A built-in start's others are its defaults, which never change."""
    name, given = split_label(label, "start")
    parameters = STARTS[name].parameters if name in STARTS and STARTS.is_built_in(STARTS[name]) else {}
    return canonical({key: parameter.default for key, parameter in parameters.items()} | given)
