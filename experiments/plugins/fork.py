"""Write a built-in strategy or start out as a plug-in: one file that imports public names only.

The file holds the private definitions that the strategy needs from other modules, followed by its own source.
"""

import ast
import functools
import inspect
import keyword
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from ... import generators, variants
from ...generators import InputError
from ...generators.registry import Registry
from ...variants import toolkit
from ...variants.registry import STARTS, STRATEGIES, Start, Strategy

_PUBLIC = (generators, variants, toolkit)


@dataclass(frozen=True)
class _Statement:
    """A top-level statement, with the comments and blank lines above it."""

    module: ModuleType
    line: int
    text: str
    uses: frozenset[str]


def write_fork(name: str, original: str, path: Path | None = None) -> Path:
    """Write the fork to a file that does not exist yet, by default NAME.py, and return its path."""
    registry: Registry[Any] = STARTS if original in STARTS else STRATEGIES
    registry.check_name(name)
    if name in registry and registry.is_built_in(registry[name]):
        raise InputError(f"the {registry.kind} {name!r} is built in; choose another name")
    source = fork_source(name, registry[original])
    path = path or Path(f"{_identifier(name)}.py")
    try:
        file = path.open("x", encoding="utf-8")
    except FileExistsError:
        raise InputError(f"{path} already exists; choose another file with --out") from None
    try:
        with file:
            file.write(source)
    except BaseException:
        path.unlink()
        raise
    return path


def fork_source(name: str, entry: Strategy | Start) -> str:
    home, needs = sys.modules[entry.function.__module__], _Dependencies()
    needs.add(home, entry.function.__name__)

    parts = [f'"""{name}, a fork of {entry.name}.\n\n{home.__doc__}"""', _import_block(needs.imports)]
    for module in list(TopologicalSorter({home: {}} | needs.modules).static_order())[:-1]:
        lines = inspect.cleandoc(module.__doc__ or "").splitlines()
        parts += ["\n" + "\n".join(f"# {line}".rstrip() for line in lines), _body(needs.definitions, module)]
    if needs.modules:
        parts.append(f"\n# The {'start' if isinstance(entry, Start) else 'strategy'} itself.")
    own = _body(needs.definitions, home).replace(f'"{entry.name}",', f'"{name}",', 1)
    own = re.sub(r'origin="[^"]*"', f'origin="fork of {entry.name}"', own, count=1)
    function = _identifier(name)
    if not (keyword.iskeyword(function) or any(function in each.uses for each in needs.definitions)):
        own = own.replace(f"def {entry.function.__name__}(", f"def {function}(")
    return "\n\n".join([*parts, own]) + "\n"


class _Dependencies:
    """Collects all that a definition uses, directly or not: public names as imports, and the rest as source."""

    def __init__(self) -> None:
        self.definitions: list[_Statement] = []
        self.imports: set[tuple[str, str]] = set()  # a module and a name from it, or "" and a module
        self.modules: dict[ModuleType, dict[ModuleType, None]] = {}  # the modules that each one depends on
        self._seen: set[tuple[ModuleType, object]] = set()

    def add(self, module: ModuleType, name: str) -> None:
        for public in _PUBLIC:
            if name in public.__all__ and getattr(public, name) is getattr(module, name, None):
                self.imports.add((public.__name__, name))
                return
        lines, statements = _statements(module)
        above = 0
        for node in statements:
            first, above = above, node.end_lineno or 0
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in (alias for alias in node.names if (alias.asname or alias.name) == name):
                    self._follow(module, node, alias)
            elif name in _defined(node) and (module, first) not in self._seen:
                self._seen.add((module, first))
                uses = frozenset(each.id for each in ast.walk(node) if isinstance(each, ast.Name))
                self.definitions.append(_Statement(module, first, "\n".join(lines[first:above]), uses))
                for used in sorted(uses):
                    self.add(module, used)

    def _follow(self, module: ModuleType, node: ast.Import | ast.ImportFrom, alias: ast.alias) -> None:
        if isinstance(node, ast.Import) or not node.level:
            self.imports.add(("" if isinstance(node, ast.Import) else node.module or "", ast.unparse(alias)))
            return
        source = import_module(resolve_name("." * node.level + (node.module or ""), module.__package__))
        self.modules.setdefault(module, {})[source] = None
        self.add(source, alias.name)


@functools.cache
def _statements(module: ModuleType) -> tuple[list[str], list[ast.stmt]]:
    source = inspect.getsource(module)
    return source.splitlines(), ast.parse(source).body


def _defined(node: ast.stmt) -> set[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    return {
        each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)
    }


def _body(definitions: list[_Statement], module: ModuleType) -> str:
    own = sorted((each for each in definitions if each.module is module), key=lambda each: each.line)
    text = "\n".join(each.text for each in own).strip("\n")
    return f"\n{text}" if text.startswith(("@", "def ", "class ")) else text


def _import_block(imports: set[tuple[str, str]]) -> str:
    groups: dict[int, list[str]] = {}
    for package, line in _import_lines(imports):
        top = re.split(r"[. ]", package)[0]
        group = 2 if top == "matchbench" else 0 if top in sys.stdlib_module_names else 1
        groups.setdefault(group, []).append(line)
    return "\n\n".join("\n".join(groups[group]) for group in sorted(groups))


def _import_lines(imports: set[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    for module in sorted({module for module, _ in imports}):
        names = sorted(
            (name for source, name in imports if source == module),
            key=lambda name: (not name.isupper(), name),
        )
        if module:
            yield module, f"from {module} import {', '.join(names)}"
        else:
            yield from ((name, f"import {name}") for name in names)


def _identifier(name: str) -> str:
    return re.sub(r"\W|^(?=\d)", "_", name)
