"""Descriptions of every strategy, start and family, as plain data that a worker can send to its parent."""

import dis
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...generators.errors import InputError, unknown_name
from ...generators.family import FAMILIES, Family
from ...generators.parameters import REQUIRED, Parameter, canonical, complete_parameters
from ...variants import Laws
from ...variants.labels import bare_name, make_label, split_label
from ...variants.libraries import installed_version, missing_library
from ...variants.limits import Limits
from ...variants.registry import STARTS, STRATEGIES, Start, Strategy, keywords
from ...variants.steps import has_steps
from ..programs.program import Program, launcher_of


@dataclass(frozen=True)
class StrategyInfo:
    name: str  # its whole label, once `Catalogue.strategy` has given it arguments
    summary: str
    origin: str
    bound: str
    exact: bool
    laws: Laws
    takes_start: bool
    built_in: bool
    requires: str | None
    version: str | None  # of the required library, if that is installed
    parameters: Mapping[str, Parameter] = field(compare=False)
    program: Program | None
    limits: Limits
    has_steps: bool
    stores_phases: bool  # whether a sweep stores each phase of a run that counts its phases
    params: str = "{}"  # the value of every parameter, as JSON

    @property
    def bare_name(self) -> str:
        return bare_name(self.name)

    @property
    def is_peer(self) -> bool:
        return self.built_in and self.requires is not None

    @property
    def is_ours(self) -> bool:
        return self.built_in and self.requires is None


@dataclass(frozen=True)
class StartInfo:
    name: str  # its whole label, once `Catalogue.start` has given it arguments
    summary: str
    origin: str
    built_in: bool
    parameters: Mapping[str, Parameter] = field(compare=False)
    params: str = "{}"  # the value of every parameter, as JSON


@dataclass(frozen=True)
class FamilyInfo:
    name: str
    summary: str
    kind: str
    parameters: Mapping[str, Parameter]
    seeded: bool
    built_in: bool


@dataclass(frozen=True)
class Catalogue:
    strategies: Mapping[str, StrategyInfo]
    starts: Mapping[str, StartInfo]
    families: Mapping[str, FamilyInfo]

    @property
    def has_plugins(self) -> bool:
        kinds = (self.strategies, self.starts, self.families)
        return not all(each.built_in for entries in kinds for each in entries.values())

    def strategy(self, label: str) -> StrategyInfo:
        """Return a strategy that can be run, with its label in canonical form, or raise InputError."""
        info = self._with_arguments(label)
        if info.requires and not info.version:
            raise InputError(missing_library(info.name, info.requires))
        if twin := info.laws.agrees_with:
            try:
                self._with_arguments(twin)
            except InputError as error:
                raise InputError(f"{info.name}: agrees_with: {error}") from error
        return info

    def _with_arguments(self, label: str) -> StrategyInfo:
        name, arguments = split_label(label)
        if name not in self.strategies:
            words = {each.name: keywords(each.origin) for each in self.strategies.values()}
            raise unknown_name("strategy", name, self.strategies, words)
        info = self.strategies[name]
        values = complete_parameters(name, info.parameters, arguments)
        return replace(info, name=make_label(name, arguments), params=canonical(values))

    def start(self, label: str) -> StartInfo:
        """Return a start heuristic, with its label in canonical form, or raise InputError."""
        name, arguments = split_label(label, "start")
        if name not in self.starts:
            raise unknown_name("start", name, self.starts)
        values = complete_parameters(name, self.starts[name].parameters, arguments)
        return replace(self.starts[name], name=make_label(name, arguments), params=canonical(values))

    def family(self, name: str) -> FamilyInfo:
        if name not in self.families:
            raise unknown_name("family", name, self.families)
        return self.families[name]


def local_catalogue() -> Catalogue:
    """Describe what is registered in this process."""
    return Catalogue(
        {entry.name: _describe_strategy(entry) for entry in STRATEGIES},
        {entry.name: _describe_start(entry) for entry in STARTS},
        {entry.name: _describe_family(entry) for entry in FAMILIES},
    )


def _describe_strategy(entry: Strategy) -> StrategyInfo:
    return StrategyInfo(
        name=entry.name,
        summary=entry.summary,
        origin=entry.origin,
        bound=entry.bound,
        exact=entry.exact,
        laws=entry.laws,
        takes_start=entry.takes_start,
        built_in=STRATEGIES.is_built_in(entry),
        requires=entry.requires,
        version=installed_version(entry.requires) if entry.requires else None,
        parameters={name: _portable(parameter) for name, parameter in entry.parameters.items()},
        has_steps=has_steps(entry),
        stores_phases=not (entry.one_path_a_phase or launcher_of(entry)),
        limits=entry.limits,
        program=launcher.program if (launcher := launcher_of(entry)) else None,
    )


def _describe_start(entry: Start) -> StartInfo:
    parameters = {name: _portable(parameter) for name, parameter in entry.parameters.items()}
    return StartInfo(entry.name, entry.summary, entry.origin, STARTS.is_built_in(entry), parameters)


def _describe_family(entry: Family) -> FamilyInfo:
    return FamilyInfo(
        name=entry.name,
        summary=entry.summary,
        kind=entry.kind,
        parameters={name: _portable(parameter) for name, parameter in entry.parameters.items()},
        seeded=entry.takes_rng and _may_use_rng(entry),
        built_in=FAMILIES.is_built_in(entry),
    )


def _portable(parameter: Parameter) -> Parameter:
    """Replace a default that is not a plain value by its type's name, since the parent may be unable to unpickle it."""
    default = parameter.default
    if default is REQUIRED or type(default) in (bool, int, float, str, type(None)):
        return parameter
    return replace(parameter, default=f"<{type(default).__name__}>")


def _may_use_rng(entry: Family) -> bool:
    """Whether a family reads its `rng`. If it does not, it has one graph for each size and not one for each seed."""
    code = getattr(entry.function, "__code__", None)
    if code is None or "rng" not in code.co_varnames:
        return True
    named = (
        step.argval if isinstance(step.argval, tuple) else (step.argval,)
        for step in dis.get_instructions(code)
    )
    return any("rng" in names or "locals" in names for names in named)
