"""Limits on the size and shape of the graphs that a strategy or a program accepts."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from math import inf
from typing import Any

from ..generators.errors import InputError, unknown_name
from ..generators.graph import Graph

_LARGEST_VALUE = 10**12
_NUMERIC_KEYS = ("min_side", "max_side", "min_edges", "max_edges")


@dataclass(frozen=True)
class Limits:
    """Closed ranges for each side's vertices and for the edges. `square` asks for two sides of equal size."""

    min_side: int = 0
    max_side: int | None = None
    min_edges: int = 0
    max_edges: int | None = None
    square: bool = False

    def __post_init__(self) -> None:
        for key in _NUMERIC_KEYS:
            if getattr(self, key) is not None or key.startswith("min"):
                object.__setattr__(self, key, whole_number(key, getattr(self, key)))
        if not isinstance(self.square, bool):
            raise InputError(f"square must be true or false, not {self.square!r}")

    def updated(self, values: Mapping[str, Any] | None) -> "Limits":
        """Return these limits with some keys replaced by a user's values, or raise InputError."""
        if not isinstance(values, Mapping | None):
            raise InputError(f'limits must be a dict, such as {{"min_side": 1}}, not {values!r:.60}')
        for key in values or {}:
            if key not in LIMIT_KEYS:
                raise unknown_name("limit", key, LIMIT_KEYS)
        return replace(self, **(values or {}))

    @property
    def most_side(self) -> float:
        return inf if self.max_side is None else self.max_side

    @property
    def most_edges(self) -> float:
        return inf if self.max_edges is None else self.max_edges

    def check_satisfiable(self) -> None:
        """Raise InputError if no graph is within these limits."""
        if self.min_side > self.most_side or self.min_edges > min(self.most_edges, self.most_side**2):
            declared = ", ".join(
                f"{key} = {getattr(self, key):,}" for key in _NUMERIC_KEYS if getattr(self, key) is not None
            )
            raise InputError(f"no graph is within the limits {declared}")

    def refusal(self, graph: Graph) -> str | None:
        """Return a sentence that names the limit which this graph breaks, or None if the graph is allowed."""
        if not (self.min_side or self.min_edges or self.square) and self.max_side is self.max_edges is None:
            return None
        broken = {
            "min_side": min(graph.shape) < self.min_side,
            "max_side": max(graph.shape) > self.most_side,
            "min_edges": graph.n_edges < self.min_edges,
            "max_edges": graph.n_edges > self.most_edges,
        }
        for key, is_broken in broken.items():
            if is_broken:
                return f"it is built for {key} = {getattr(self, key):,}"
        if self.square and graph.n_left != graph.n_right:
            return "it is built for square = true"
        return None


LIMIT_KEYS = tuple(each.name for each in fields(Limits))


def whole_number(key: str, value: object, least: int = 0) -> int:
    """Return a limit's value as an int, which may be written as a float such as 2e5, or raise InputError."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int or not least <= value <= _LARGEST_VALUE:
        raise InputError(f"{key} must be a whole number from {least} to {_LARGEST_VALUE:,}, not {value!r}")
    return value
