"""Find the files that a Python source file may import, without running it.

Every import statement counts, even one inside a function or a branch.
"""

import ast
import functools
import site
import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

OWN_PACKAGES = {name: Path(__file__).parents[2] / name for name in ("generators", "variants", "experiments")}

# With any of these names, code can load a module that no import statement mentions.
_LOADS_BY_NAME = {"import_module", "__import__", "spec_from_file_location", "run_path", "run_module", "exec"}

_REQUIRED = ("numpy", "numba", "llvmlite")  # these are libraries, however they were installed

Import = tuple[int, Sequence[str]]  # the number of leading dots, and the parts of the dotted name


def local_files(path: Path) -> list[Path]:
    """Return a source file, followed by all that it imports, directly or not, from its own folder or package."""
    return closure([path], lambda file: _local_imports(file, path.parent))


def imported_files(file: Path) -> Iterator[Path]:
    """Yield the user's files that a file imports directly, from its own folder or from this process's `sys.path`."""
    yield from _local_imports(file, file.parent)
    for level, parts in _imports_in(file.read_bytes()):
        if not level:
            yield from module_files(parts)


def closure(files: Iterable[Path], neighbours: Callable[[Path], Iterable[Path]]) -> list[Path]:
    """Return the files, followed by every file that `neighbours` leads to from them."""
    found = list(dict.fromkeys(files))
    for file in found:
        found += [other for other in dict.fromkeys(neighbours(file)) if other not in found]
    return found


def _local_imports(file: Path, root: Path) -> Iterator[Path]:
    """Yield the files that a source names in relative imports, or in absolute imports from the folder `root`."""
    source = file.read_bytes()
    is_ours = any(map(file.is_relative_to, OWN_PACKAGES.values()))
    for level, parts in _imports_in(source):
        folder = file.parents[level - 1] if 0 < level <= len(file.parents) else root
        if not is_ours:
            yield from _files_below([folder], parts)
        elif level:  # skip matchbench's own __init__ files on the way, since they only re-export names
            yield from _files_below([folder.joinpath(*parts[:-2])], parts[-2:])
    if not is_ours and _loads_by_name(source):
        yield from every_module_in(file.parent)


def module_files(parts: Sequence[str]) -> Iterator[Path]:
    """Yield the user's files that importing this dotted name would run in this process. Nothing is imported."""
    if not all(part.isidentifier() or part == "*" for part in parts):
        return
    try:
        spec = find_spec(parts[0])
    except (ImportError, ValueError):  # ValueError: a loaded module that has no spec, such as __main__
        return
    if spec is None:
        return
    files = [Path(spec.origin)] if spec.has_location and spec.origin else []
    folders = filter(_is_user_folder, map(Path, spec.submodule_search_locations or ()))
    files += _files_below(folders, parts[1:])
    yield from (file for file in files if _is_user_folder(file.parent) and file.is_file())


def every_module_in(folder: Path, visited: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Yield the modules in a folder and in the packages below it. `visited` stops a cycle of symbolic links."""
    if folder.resolve() in visited:
        return
    yield from sorted(folder.glob("[!.]*.py"))
    for marker in sorted(folder.glob("*/__init__.py")):
        yield from every_module_in(marker.parent, visited | {folder.resolve()})


@functools.lru_cache(maxsize=512)
def parse(source: bytes) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):  # loading the file reports the error, with its line
        return ast.Module([], [])


@functools.lru_cache(maxsize=512)
def _imports_in(source: bytes) -> list[Import]:
    """Return every module that a source could be importing. In `from a import b`, b may be a module too."""
    names: list[Import] = []
    for node in _statements(parse(source)):
        if isinstance(node, ast.Import):
            names += [(0, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = node.module.split(".") if node.module else []
            names += [(node.level, [*package, alias.name]) for alias in node.names]
    return names


@functools.lru_cache(maxsize=512)
def _loads_by_name(source: bytes) -> bool:
    nodes = ast.walk(parse(source))
    return any(
        getattr(node, field, None) in _LOADS_BY_NAME for node in nodes for field in ("id", "attr", "name")
    )


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a tree's statements. Its expressions are most of its nodes, and cannot hold an import."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)


def _files_below(folders: Iterable[Path], parts: Sequence[str]) -> Iterator[Path]:
    """Yield the file of each package and module on the way to a dotted name, starting from these folders."""
    for folder in folders:
        for part in parts:
            if part == "*":
                yield from every_module_in(folder)
                break
            names = [f"{part}/__init__.py", *(part + suffix for suffix in (".py", *EXTENSION_SUFFIXES))]
            yield from filter(Path.is_file, (folder / name for name in names))
            folder /= part
            if not folder.is_dir():
                break


@functools.cache
def _is_user_folder(folder: Path) -> bool:
    return not any(folder.resolve().is_relative_to(library.resolve()) for library in library_folders())


@functools.cache
def library_folders() -> list[Path]:
    """Return the folders of Python, of installed libraries and of matchbench, each before the folders inside it."""
    standard = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    sites = [*site.getsitepackages(), site.getusersitepackages()]
    # Libraries may also come from PYTHONPATH, as with a cluster's modules. Their installer leaves its records there.
    installed = [entry for entry in sys.path if any(Path(entry).glob("*.dist-info"))]
    required = [Path(spec.origin).parent for spec in map(find_spec, _REQUIRED) if spec and spec.origin]
    folders = [*map(Path, [*standard, *sites, *installed]), *required, *OWN_PACKAGES.values()]
    return sorted({folder.absolute() for folder in folders})
