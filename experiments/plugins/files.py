"""Plug-in files, read once and loaded on any host."""

import os
import sys
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from itertools import permutations
from pathlib import Path

from ...generators import InputError
from ..errors import OtherCodeError
from ..text import short_hash
from .copies import has_files, private_copy
from .imports import local_files

_LIBRARY_FOLDERS = frozenset(sys.path)
_OTHER_LANGUAGES = {".c", ".cc", ".cpp", ".cxx", ".rs", ".go", ".java", ".kt", ".js", ".sh"}


@dataclass(frozen=True)
class PluginFile:
    """A plug-in as it was when the command began, with the modules beside it that it imports."""

    path: Path
    sources: tuple[tuple[Path, bytes], ...]  # by their paths from the plug-in's folder

    @classmethod
    def read(cls, given: str | os.PathLike[str]) -> "PluginFile":
        path = Path(given).expanduser().resolve()
        try:
            if _is_program(path):
                raise InputError(
                    f"{given} is not a Python plug-in; a program in any language goes with --program"
                )
            files = [file for file in local_files(path) if file.is_relative_to(path.parent)]
            return cls(path, tuple((file.relative_to(path.parent), file.read_bytes()) for file in files))
        except OSError as error:
            raise InputError(f"cannot read the plug-in {given}: {error.strerror}") from error

    def load(self) -> Path:
        """Run the file, or a copy of `sources` if this host lacks the file or it was edited. Return the path used."""
        sources = dict(self.sources)
        folder = self.path.parent if has_files(self.path.parent, sources) else private_copy(sources)
        # The folder goes after the libraries, so that it hides none of them, but before those of earlier plug-ins.
        last_library = max((i for i, each in enumerate(sys.path) if each in _LIBRARY_FOLDERS), default=-1)
        sys.path.insert(last_library + 1, str(folder))
        path = folder / self.path.name
        module_name = path.stem if _imports_as_itself(path) else f"matchbench_plugin_{short_hash(self.path)}"
        if module_name not in sys.modules:  # otherwise another plug-in has already imported it
            spec = spec_from_file_location(module_name, path, loader=SourceFileLoader(module_name, str(path)))
            assert spec is not None
            module = sys.modules[module_name] = module_from_spec(spec)
            exec(compile(sources[Path(path.name)], path, "exec", dont_inherit=True), vars(module))
        if not has_files(folder, sources):
            raise OtherCodeError(f"{self.path} changed while it was being loaded; run the command again")
        return path


def _is_program(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(1024)
    foreign_script = head.startswith(b"#!") and b"python" not in head.partition(b"\n")[0]
    return path.suffix != ".py" and (b"\0" in head or foreign_script or path.suffix in _OTHER_LANGUAGES)


def _imports_as_itself(path: Path) -> bool:
    try:
        spec = find_spec(path.stem) if path.stem.isidentifier() else None
    except ValueError:  # a loaded module that has no spec
        return False
    return spec is not None and spec.origin == str(path)


def refuse_clashing_modules(files: tuple[PluginFile, ...]) -> None:
    """Refuse plug-ins that import different modules of the same name, since a process can load only one of them."""
    for importer, other in permutations(files, 2):
        for name, source in importer.sources[1:]:
            if dict(other.sources).get(name, source) != source:
                raise InputError(
                    f"{importer.path} and {other.path} each have their own {name}; rename one of them"
                )
