"""Hash the source of a strategy, a start or a family, so that a sweep knows which of its rows are out of date.

For a user's entry, the hash covers its definition, the user's modules that import statements lead to, and
matchbench's own algorithms. It does not try to find every other input: `sweeps/recheck.py` reruns stored rows instead.
"""

import ast
import functools
from collections.abc import Iterable
from pathlib import Path

from ..text import short_hash
from .imports import OWN_PACKAGES, closure, imported_files, local_files, parse

_DECORATORS = {"strategy", "start_heuristic", "generator"}


def user_fingerprint(definition: str | bytes, files: Iterable[Path]) -> str:
    """Hash an entry's definition together with these files of the user's, and those that they import."""
    hashes = (short_hash(file.name, _text(file)) for file in closure(files, imported_files))
    return short_hash(definition, *hashes, _own_algorithms())


def plugin_fingerprint(file: Path, name: str) -> str:
    """Hash an entry that a plug-in file registers. Adding or editing another entry of the file does not change it."""
    modules = (module for module in imported_files(file) if module != file)
    return user_fingerprint(_without_other_entries(_text(file), name), modules)


@functools.cache
def built_in_fingerprint(file: Path) -> str:
    """Hash a module of matchbench and those that it imports."""
    return short_hash(*sorted(map(_text, local_files(file))))


@functools.cache
def _own_algorithms() -> str:
    """Hash the built-in code that a user's entry could call. The readers are left out: a graph has its own hash."""
    generators, variants = OWN_PACKAGES["generators"], OWN_PACKAGES["variants"]
    files = sorted([*generators.rglob("*.py"), *variants.rglob("*.py")])
    return short_hash(*(_text(file) for file in files if not file.is_relative_to(generators / "files")))


def _text(path: Path) -> bytes:
    """Return a file's content. A source file is the same code whichever line ends it was saved with."""
    content = path.read_bytes()
    return content.replace(b"\r\n", b"\n") if path.suffix == ".py" else content


def _without_other_entries(source: bytes, name: str) -> bytes:
    """Drop each function that is registered under another name, unless the rest of the file mentions it."""
    lines = source.split(b"\n")
    for node in reversed(parse(source).body):
        if isinstance(node, ast.FunctionDef) and (other := _registered_name(node)) not in (None, name):
            first = node.decorator_list[0].lineno - 1
            while first and not lines[first - 1].strip():
                first -= 1
            if not {node.name, other} & _mentions(source, skipping=node):
                del lines[first : node.end_lineno]
    return b"\n".join(lines).rstrip()


def _registered_name(function: ast.FunctionDef) -> object:
    """Return the name in a function's only decorator, such as `@strategy("name")`, or None if it has no such name."""
    match function.decorator_list:
        case [ast.Call(func=decorator, args=[ast.Constant(value=name), *_])]:
            return name if ast.unparse(decorator).rpartition(".")[2] in _DECORATORS else None
    return None


def _mentions(source: bytes, skipping: ast.stmt) -> set[object]:
    """Return the identifiers and the constants of a source, outside one of its top-level statements."""
    statements = (each for each in parse(source).body if each.lineno != skipping.lineno)
    nodes = [node for statement in statements for node in ast.walk(statement)]
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    return {*names, *(node.value for node in nodes if isinstance(node, ast.Constant))}
