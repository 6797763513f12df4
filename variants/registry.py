"""How strategies and start heuristics are declared, and how one is found from its label."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..generators.errors import InputError, unknown_name
from ..generators.graph import Graph
from ..generators.parameters import Bounds, Parameter, complete_parameters, declared_parameters
from ..generators.registry import Registry, summary_line
from .labels import split_label
from .laws import Laws
from .limits import Limits
from .returns import READERS

F = TypeVar("F", bound=Callable[..., Any])


class DeclinedError(InputError):
    """A strategy does not accept this graph or this start. A sweep records the run as `skipped`."""


@dataclass(frozen=True)
class Strategy:
    name: str
    function: Callable[..., Any]
    summary: str
    origin: str
    bound: str
    exact: bool
    laws: Laws
    takes_start: bool
    one_path_a_phase: bool
    prepare: Callable[[Graph], Any] | None
    convert: Callable[[Any, Graph], Any] | None
    requires: str | None
    limits: Limits
    returns: str
    parameters: Mapping[str, Parameter]
    arguments: Mapping[str, Any] = field(default_factory=dict)  # the values that were given


@dataclass(frozen=True)
class Start:
    name: str
    function: Callable[..., Any]
    summary: str
    origin: str
    parameters: Mapping[str, Parameter]
    arguments: Mapping[str, Any] = field(default_factory=dict)  # the values that were given


Parameterised = TypeVar("Parameterised", Strategy, Start)


def keywords(origin: str) -> list[str]:
    """Return the proper names in a strategy's origin, such as "Hopcroft-Karp", for "did you mean" hints."""
    return re.findall(r"[A-Z][\w-]+", origin)


STRATEGIES: Registry[Strategy] = Registry(
    "strategy", f"{__package__}.strategies", lambda entry: keywords(entry.origin)
)
STARTS: Registry[Start] = Registry("start", f"{__package__}.starts")


def find_strategy(label: str, more: Mapping[str, Any] | None = None) -> Strategy:
    """Return the strategy that a label names, with its arguments checked. `more` adds to those of the label."""
    return _find(STRATEGIES, label, more or {})


def find_start(label: str) -> Start:
    """Return the start heuristic that a label names, with its arguments checked."""
    return _find(STARTS, label, {})


def _find(registry: Registry[Parameterised], label: str, more: Mapping[str, Any]) -> Parameterised:
    name, arguments = split_label(label, registry.kind)
    entry = registry[name]
    if not (arguments or more or entry.parameters):
        return entry
    if repeated := arguments.keys() & more:
        raise InputError(f"{name}: {min(repeated)} is given twice")
    arguments |= more
    values = complete_parameters(name, entry.parameters, arguments)
    return replace(entry, arguments={key: values[key] for key in arguments}) if arguments else entry


def strategy(
    name: str,
    *,
    exact: bool = True,
    laws: Laws | None = None,
    origin: str = "plug-in",
    bound: str = "",
    one_path_a_phase: bool = False,
    prepare: Callable[[Graph], Any] | None = None,
    convert: Callable[[Any, Graph], Any] | None = None,
    requires: str | None = None,
    bounds: Bounds | None = None,
    limits: Mapping[str, Any] | None = None,
    returns: str = "left",
) -> Callable[[F], F]:
    """Register `function(graph)` or `function(graph, start)`, which returns `left_to_right` or a Matching.

    Its further keywords are its parameters, and `bounds` gives the closed range of each numeric one.
    `exact=False` allows a matching that is not maximum. With `one_path_a_phase`, sweeps keep only the
    trace's totals. `prepare(graph)` runs outside the timing, and its result is passed in place of the graph.
    `convert(result, graph)` also runs outside the timing, and turns the function's result into the answer.
    `requires` names the installed distribution that does the work; its version counts as part of the code.
    `limits` says which graphs it is built for: min_side, max_side, min_edges, max_edges and square.
    `returns` is the form of its answer: "left" or "right" for that side's mates, "both" for a pair of mate
    arrays, "pairs" for pairs or a dict from left to right, or "size". A free vertex's mate is -1 or None.
    """
    STRATEGIES.check_name(name)
    if not isinstance(laws, Laws | None):
        raise InputError(f"laws must be a Laws, such as Laws(strict=True), not {laws!r}")
    if not isinstance(returns, str) or returns not in READERS:
        raise unknown_name("value of returns", returns, READERS)
    checked_limits = Limits().updated(limits)

    def register(function: F) -> F:
        entry = Strategy(
            name=name,
            function=function,
            summary=summary_line(function),
            origin=origin,
            bound=bound,
            exact=exact,
            laws=laws or Laws(),
            takes_start="start" in inspect.signature(function).parameters,
            one_path_a_phase=one_path_a_phase,
            prepare=prepare,
            convert=convert,
            requires=requires,
            limits=checked_limits,
            returns=returns,
            parameters=_parameters(name, function, bounds),
        )
        STRATEGIES.add(entry)
        return function

    return register


def start_heuristic(name: str, *, origin: str = "plug-in", bounds: Bounds | None = None) -> Callable[[F], F]:
    """Register `function(graph)`, which returns `left_to_right` or a Matching, as a start for any strategy.

    Its further keywords are its parameters, and `bounds` gives the closed range of each numeric one.
    Its time counts as part of the run, and so do the `edge_scans` of a Matching that it returns.
    """
    STARTS.check_name(name)

    def register(function: F) -> F:
        STARTS.add(Start(name, function, summary_line(function), origin, _parameters(name, function, bounds)))
        return function

    return register


def _parameters(name: str, function: Callable[..., Any], bounds: Bounds | None) -> dict[str, Parameter]:
    """Describe the arguments that follow the graph, other than `start`."""
    further = list(inspect.signature(function).parameters.values())[1:]
    parameters = declared_parameters((each for each in further if each.name != "start"), bounds)
    if unknown := (bounds or {}).keys() - parameters.keys():
        raise InputError(f"bounds: {unknown_name(f'{name} parameter', min(unknown), parameters)}")
    return parameters
