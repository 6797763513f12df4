"""Declare, validate, parse and format the keyword parameters of a family or a strategy."""

import inspect
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, get_args, get_origin

import numpy as np

from .errors import InputError, unknown_name

REQUIRED = inspect.Parameter.empty

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Parameter:
    """One parameter: its default, and the type, closed range or words that it accepts, if known."""

    default: Any
    kind: type | None
    bounds: tuple[float, float] | None
    choices: tuple[str, ...] = ()

    def checked(self, label: str, value: Any) -> Any:
        """Validate the value and return it as a built-in Python type, or raise InputError."""
        if isinstance(value, np.generic):
            value = value.item()
        if self.kind in (int, float):
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"{label} must be a number, not {value!r}")
            if self.kind is int and not float(value).is_integer():
                raise InputError(f"{label} must be a whole number, not {value!r}")
            value = int(float(value)) if self.kind is int and isinstance(value, float) else value
        elif self.kind in (bool, str) and not isinstance(value, self.kind):
            raise InputError(
                f"{label} must be {'true or false' if self.kind is bool else 'text'}, not {value!r}"
            )
        if self.choices and value not in self.choices:
            raise InputError(f"{label} must be one of {', '.join(self.choices)}, not {value!r}")
        if self.bounds is not None and not self.bounds[0] <= value <= self.bounds[1]:
            low, high = self.bounds
            allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
            raise InputError(f"{label} must be {allowed}, not {value!r}")
        return value


def declared_parameters(
    arguments: Iterable[inspect.Parameter], bounds: Bounds | None
) -> dict[str, Parameter]:
    """Return a Parameter for each argument that can be passed by keyword."""
    return {
        each.name: Parameter(each.default, _kind_of(each), (bounds or {}).get(each.name), _choices_of(each))
        for each in arguments
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }


def complete_parameters(
    owner: str, parameters: Mapping[str, Parameter], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Check the given values, and add the default of every other parameter."""
    if unknown := given.keys() - parameters.keys():
        raise unknown_name(f"{owner} parameter", min(unknown, key=str), parameters)
    values = {}
    for key, parameter in parameters.items():
        if key not in given and parameter.default is REQUIRED:
            raise InputError(f"{owner!r} needs a value for {key!r}")
        values[key] = parameter.checked(f"{owner}: {key}", given[key]) if key in given else parameter.default
    return values


def stated_defaults(parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    """Return the default of each parameter that has one."""
    return {key: each.default for key, each in parameters.items() if each.default is not REQUIRED}


def parse_value(text: str) -> Any:
    """Parse a number, a boolean or JSON. Return any other text unchanged."""
    for parse in (int, float, json.loads):
        try:
            return parse(text)
        except ValueError:
            continue
    return {"True": True, "False": False, "None": None}.get(text.strip(), text)


def canonical(value: Any) -> str:
    """Return a value as canonical JSON, so that equal values such as 3 and 3.0 identify the same runs."""
    return json.dumps(plain(value), sort_keys=True, separators=(",", ":"), ensure_ascii=False, default=str)


def plain(value: Any) -> Any:
    """Convert a NumPy scalar to a Python number, and a whole float to an int, also within a dict."""
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, np.generic):
        value = value.item()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _choices_of(parameter: inspect.Parameter) -> tuple[str, ...]:
    """Return the words of an annotation such as `Literal["left", "right"]`, or none for any other annotation."""
    choices = get_args(parameter.annotation) if get_origin(parameter.annotation) is Literal else ()
    return choices if all(isinstance(choice, str) for choice in choices) else ()


def _kind_of(parameter: inspect.Parameter) -> type | None:
    """Return the annotated type, or else the default's type. An int default without annotation accepts floats."""
    for kind in (bool, int, float, str):
        if parameter.annotation in (kind, kind.__name__):
            return kind
    if parameter.annotation is not REQUIRED:
        return None
    return {bool: bool, int: float, float: float, str: str}.get(type(parameter.default))
