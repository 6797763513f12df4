"""Read a preset, a TOML file or a dict as a Spec, and describe each mistake by the keys that the user wrote."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...generators.errors import InputError, hint, unknown_name
from ...generators.family import FAMILIES
from ...variants.registry import STRATEGIES
from .mistakes import Mistakes
from .spec import DRAFT, GraphSpec, Spec

PRESETS = Path(__file__).parent / "presets"

SpecKeys = dict[str, Any]

_KEYWORDS = {"generator": ["family", "families"], "strategies": ["algorithms"], "vertices": ["sizes", "n"]}
# These stand in for what is missing or wrong, so that the rest of a spec can be checked. They are never run.
_STAND_IN_GRAPHS = {"generator": "chain", "vertices": [1]}
_STAND_IN_KEYS: SpecKeys = {"strategies": ["auto"], "graphs": [_STAND_IN_GRAPHS]}


def find_spec(source: str | os.PathLike[str]) -> Path:
    """Return the file of a preset's name, or else the path itself."""
    presets = {path.stem: path for path in PRESETS.glob("*.toml")}
    if isinstance(source, str) and source in presets:
        return presets[source]
    path = Path(source)
    if not path.exists() and not path.suffix and len(path.parts) <= 1:
        for kind, entries in (("family", FAMILIES), ("strategy", STRATEGIES)):
            if any(entry.name == source for entry in entries):
                raise InputError(
                    f"{source!r} is a {kind}, not a preset; try: matchbench sweep --{kind} {source}"
                )
        raise unknown_name("preset", str(source), presets)
    return path


def read_table(path: Path) -> SpecKeys:
    try:
        raw = path.read_bytes()
        return tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read the sweep file {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: a sweep file must be UTF-8 text ({error.reason})") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from error


def parse_spec(table: SpecKeys, mistakes: Mistakes) -> Spec:
    """Return the spec, or if it has mistakes, as much of it as can still be checked."""
    try:
        spec = Spec.model_validate(table, context=DRAFT)
    except ValidationError as error:
        problems: list[Any] = error.errors()
    else:
        for gap in spec.gaps():
            mistakes.add(gap)
        return spec
    # A misspelt key also counts as a missing key. Report only the misspelling.
    misspelt = " ".join(_explain(each).partition(" (known")[0] for each in problems if _is_unknown_key(each))
    for problem in problems:
        if not (problem["type"] == "missing" and str(problem["loc"][-1]) in misspelt):
            mistakes.add(_explain(problem))
    if not (table.get("strategies") or table.get("programs") or "strategies" in " ".join(mistakes.found)):
        mistakes.add("the key `strategies` is missing or empty")
    return _valid_part(table, problems)


def _valid_part(table: SpecKeys, problems: list[Any]) -> Spec:
    valid = {key: value for key, value in table.items() if key not in {_top_key(each) for each in problems}}
    if "graphs" not in valid and isinstance(graphs := table.get("graphs"), list) and graphs:
        valid["graphs"] = [_valid_graphs(each) for each in graphs]
    if "strategies" not in valid or "programs" not in valid:
        valid.pop("baseline", None)
    if valid.get("vertices") or not valid.get("edges"):
        valid = {"vertices": [1]} | valid | {"edges": None}
    return Spec.model_validate(_STAND_IN_KEYS | valid, context=DRAFT)


def _valid_graphs(table: Any) -> Any:
    """Drop a table's faulty keys, and if that is not enough, all of them."""
    try:
        return GraphSpec.model_validate(table)
    except ValidationError as error:
        faulty = {_top_key(each) for each in error.errors()}
    if not isinstance(table, Mapping) or None in faulty:
        return _STAND_IN_GRAPHS
    return _valid_graphs({key: value for key, value in table.items() if key not in faulty})


def _top_key(problem: Any) -> object:
    return problem["loc"][0] if problem["loc"] else None


def _is_unknown_key(problem: Any) -> bool:
    return problem["type"] == "extra_forbidden"


def _explain(problem: Any) -> str:
    key = _key(problem["loc"])
    if _is_unknown_key(problem):
        return _unknown_key(*problem["loc"])
    if problem["type"] == "missing":
        advice = "; name the graphs with --file PATH or --family NAME, or in a [[graphs]] table"
        return f"the key `{key}` is missing{advice if key == 'graphs' else ''}"
    if problem["type"] == "value_error":
        return f"{key}: {problem['ctx']['error']}".removeprefix(": ")
    return f"{key}: {problem['msg'].replace('Input should', 'should')}; found {problem['input']!r:.60}"


def _unknown_key(*location: Any) -> str:
    *parents, last = location
    if not parents:
        own = "generator" if last in _KEYWORDS["generator"] else last
        if own in GraphSpec.model_fields:
            suggestion = "" if own == last else hint(last, [own], _KEYWORDS)
            return f"`{last}` belongs in a [[graphs]] table{suggestion}"
        return str(unknown_name("key", last, Spec.model_fields, _KEYWORDS))
    if last in Spec.model_fields:
        return f"{_key(parents)}: `{last}` belongs at the top of the file, above the first [[{parents[0]}]]"
    return f"{_key(parents)}: {unknown_name('key', last, GraphSpec.model_fields, _KEYWORDS)}"


def _key(location: Any) -> str:
    """Write a location as `graphs[2].params`, counting from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")
