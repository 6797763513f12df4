"""What a sweep is to run. The fields of these models are the keys of a sweep file."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import fields
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from ...generators.errors import InputError, unknown_name
from ...variants.labels import bare_name, make_label, split_label
from ..frames.columns import BOTH, COLUMNS, ROWS
from ..programs.program import Program

READ_OPTIONS = (
    "format",
    "keep_zeros",
    "header",
    "layout",
    "base",
    "undirected",
    "separator",
    "encoding",
    "member",
    "keep",
    "drop",
)
MAX_RUNS = 2_000_000  # a run takes about 3 kB of the sweep's own memory, and more with a long trace
DRAFT = "draft"  # the context in which a spec is checked key by key, and its `gaps` are left to the caller
_SHUFFLES: dict[str, bool | str] = {"none": False, BOTH: True, ROWS: ROWS, COLUMNS: COLUMNS}


def _whole(value: Any) -> Any:
    """Accept a whole float such as 1e6, or a NumPy integer, as a count."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, bool) or not hasattr(value, "__index__") else int(value)


def _listed(value: Any) -> Any:
    """Accept a single value in place of a list."""
    return [value] if isinstance(value, str | int | float | os.PathLike) else value


def _shuffle(value: Any) -> bool | str:
    """Return False, True (both sides), "rows" or "columns"."""
    if isinstance(value, bool):
        return value
    if not isinstance(value, str):
        raise InputError(f'should be false, true, "rows" or "columns"; found {value!r:.60}')
    if value not in _SHUFFLES:
        raise unknown_name("shuffle", value, _SHUFFLES)
    return _SHUFFLES[value]


def axes_of(params: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Return the values that each parameter is to take: a list is an axis of the grid."""
    axes = {
        key: list(value) if isinstance(value, list | tuple | range) else [value]
        for key, value in params.items()
    }
    if empty := [key for key, values in axes.items() if not values]:
        raise InputError(f"`{empty[0]}` is an empty list")
    return axes


def grid_of(params: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    axes = axes_of(params)
    check_runs(prod(map(len, axes.values())))
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def labels_of(name: str, params: Mapping[str, Any]) -> list[str]:
    return [make_label(name, arguments) for arguments in grid_of(params)]


def check_runs(n_runs: int) -> None:
    if n_runs > MAX_RUNS:
        raise InputError(
            f"that makes {n_runs:,} runs, past the limit of {MAX_RUNS:,} for a sweep; use fewer seeds, sizes or values"
        )


def _labelled(value: Any) -> Any:
    """Turn each `{ name = ..., params = ... }` among the strategies or the starts into the labels of its grid."""
    entries = [value] if isinstance(value, str | Mapping) else value
    if not isinstance(entries, list | tuple):
        return entries
    labels = []
    for entry in entries:
        if not isinstance(entry, Mapping):
            labels.append(entry)
            continue
        if unknown := entry.keys() - {"name", "params"}:
            key = min(unknown, key=str)
            raise InputError(f"unknown key {key!r}; write {{ name = ..., params = {{ {key} = ... }} }}")
        if not (
            isinstance(entry.get("name"), str) and isinstance(params := entry.get("params", {}), Mapping)
        ):
            raise InputError(f"a table needs a `name`, and may have a table of `params`; found {entry!r:.60}")
        name, arguments = split_label(entry["name"])
        labels += labels_of(name, {key: [each] for key, each in arguments.items()} | dict(params))
    return labels


def _program(value: Any) -> Program:
    if isinstance(value, Program):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"should be a table with a `command`; found {value!r:.60}")
    keys = [each.name for each in fields(Program)]
    if unknown := value.keys() - keys:
        key = min(unknown, key=str)
        if key in Spec.model_fields:
            raise InputError(f"`{key}` belongs at the top of the file, above the first [[programs]]")
        raise unknown_name("key", key, keys)
    if "command" not in value:
        raise InputError("the key `command` is missing")
    return Program(**value)


def program_table(program: Program) -> dict[str, Any]:
    """Return the keys that are not at their defaults."""
    values = {
        each.name: getattr(program, each.name)
        for each in fields(Program)
        if getattr(program, each.name) != each.default
    }
    return values | {"command": list(program.words), "folder": os.fspath(program.folder)}


Count = Annotated[int, Field(strict=True, ge=1, le=10**18), BeforeValidator(_whole)]
Counts = Annotated[list[Count], Field(min_length=1), BeforeValidator(_listed)]
Labels = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_listed)]
Flag = Annotated[bool, Field(strict=True)]
Shuffles = Annotated[
    list[Annotated[bool | str, PlainValidator(_shuffle)]], Field(min_length=1), BeforeValidator(_listed)
]


class _Table(BaseModel):
    """The keys that may stand both at the top of a file and in a [[graphs]] table, where they take precedence."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    vertices: Counts | None = None
    edges: Counts | None = None
    shuffle: Shuffles | None = None

    @model_validator(mode="after")
    def _one_measure_of_size(self) -> Self:
        if self.vertices and self.edges:
            raise ValueError("give the sizes as `vertices` or as `edges`, not both")
        return self


class GraphSpec(_Table):
    """One `[[graphs]]` table: a family with its parameters, or files with how to read them."""

    generator: str | None = None
    params: dict[str, Any] = {}
    seeds: Count | None = None
    file: Path | None = None
    format: str | None = None
    keep_zeros: Flag | None = None
    header: Flag | None = None
    layout: str | None = None
    base: Annotated[int, Field(strict=True, ge=0, le=1)] | None = None
    undirected: Flag | None = None
    separator: str | None = None
    encoding: str | None = None
    member: str | None = None
    keep: Labels | None = None
    drop: Labels | None = None

    def read_options(self) -> dict[str, Any]:
        return {key: value for key in READ_OPTIONS if (value := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.generator is None) == (self.file is None):
            raise ValueError("give either `generator` or `file`")
        source, foreign = (
            ("file", ("params", "vertices", "edges")) if self.file else ("generator", READ_OPTIONS)
        )
        for key in foreign:
            if getattr(self, key) not in (None, {}):
                raise ValueError(f"`{key}` does not go with `{source}`")
        return self


class Spec(_Table):
    """A whole sweep. `strategies` and `starts` hold labels, one for each point of a grid of parameters."""

    strategies: Annotated[list[str], BeforeValidator(_labelled)] = []
    starts: Annotated[list[str], Field(min_length=1), BeforeValidator(_labelled)] = ["empty"]
    seeds: Count = 3
    repeats: Count = 3
    timeout: Annotated[float, Field(strict=True, gt=0, allow_inf_nan=False)] = 10.0
    max_edges: Count = 20_000_000
    memory: Flag = False
    convergence: Flag = False
    features: Flag = False
    omit_phases: Annotated[list[str], BeforeValidator(_listed)] = []
    baseline: str | None = None
    plugins: Annotated[list[Path], BeforeValidator(_listed)] = []
    programs: list[Annotated[Program, PlainValidator(_program), PlainSerializer(program_table)]] = []
    graphs: Annotated[list[GraphSpec], Field(min_length=1)]

    def gaps(self) -> Iterator[str]:
        """Yield the mistakes that involve several keys, which checking each key alone cannot find."""
        if not (self.strategies or self.programs):
            yield "the key `strategies` is missing or empty"
        for number, graphs in enumerate(self.graphs, start=1):
            if graphs.generator and not (graphs.vertices or graphs.edges or self.vertices or self.edges):
                yield f"graphs[{number}] has no sizes: set `vertices` there or at the top"
        names = {bare_name(label) for label in self.strategies}
        if self.baseline is not None and not self.programs and bare_name(self.baseline) not in names:
            yield f"baseline: {unknown_name('strategy', self.baseline, self.strategies)}"

    def __repr__(self) -> str:
        """Show the keys that are not at their defaults, as the call that would make this spec."""
        keys = self.model_dump(exclude_defaults=True)
        lines = [f"    {key}={keys[key]!r},\n" for key in sorted(keys, key=lambda key: key != "strategies")]
        return f"Spec(\n{''.join(lines)})"

    def __str__(self) -> str:
        return repr(self)

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        if info.context != DRAFT and (gaps := "; ".join(self.gaps())):
            raise ValueError(gaps)
        return self
