"""A user's strategies, starts and families, packed so that a worker process on any host can load them."""

import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..plugins.files import PluginFile, refuse_clashing_modules
from ..plugins.imports import closure, imported_files
from ..plugins.live import REGISTRIES, LiveEntry
from ..programs.program import PackedProgram, Program, launcher_of, named

_NAME = re.compile(r"[\w.+-]+")
# A name that is a whole string, or the start of a label or of a format string.
_QUOTED_NAME = re.compile(rf"""["']({_NAME.pattern})(?=["'({{%])""")


@dataclass(frozen=True)
class Plugins:
    files: tuple[PluginFile, ...] = ()
    live: tuple[LiveEntry, ...] = ()
    programs: tuple[PackedProgram, ...] = ()
    search_path: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def gather(
        cls,
        paths: Iterable[str | os.PathLike[str]] = (),
        wanted: Iterable[str] | None = None,
        programs: Iterable[Program] = (),
    ) -> "Plugins":
        """Read plug-in files and programs, and pack the entries that this process has registered.

        With `wanted`, only the entries with those labels are packed, and any others that their code names.
        """
        if isinstance(paths, str | os.PathLike):
            paths = [paths]
        files = tuple(dict.fromkeys(map(PluginFile.read, paths)))
        refuse_clashing_modules(files)
        waiting = [
            (kind, entry)
            for kind, registry in REGISTRIES.items()
            for entry in registry
            if not registry.is_built_in(entry) and _file_of(entry) not in {file.path for file in files}
        ]
        labels = [entry.name for _, entry in waiting] if wanted is None else wanted
        names = {word for label in labels for word in _NAME.findall(label)}
        if waiting:
            names |= _quoted_names(file.path for file in files)
        live, by_name = [], {}
        while chosen := [(kind, entry) for kind, entry in waiting if entry.name in names]:
            waiting = [(kind, entry) for kind, entry in waiting if entry.name not in names]
            for kind, entry in chosen:
                if launcher := launcher_of(entry):  # its files are read again, as it may have been rebuilt
                    by_name[entry.name] = launcher.program
                else:
                    live.append(LiveEntry.pack(kind, entry))
                    names |= live[-1].words | _quoted_names(live[-1].files())
        by_name |= {str(each.name): each for each in named(programs)}
        packed = tuple(map(PackedProgram.read, by_name.values()))
        return cls(files, tuple(live), packed, tuple(sys.path) if live else ())

    def __bool__(self) -> bool:
        return bool(self.files or self.live or self.programs)


def _file_of(entry: Any) -> Path | None:
    file = getattr(sys.modules.get(getattr(entry.function, "__module__", "")), "__file__", None)
    return Path(file).resolve() if file else None


def _quoted_names(files: Iterable[Path]) -> set[str]:
    """Return the strings that could name an entry, in these files and in the user's modules that they import."""
    sources = (file.read_bytes().decode(errors="replace") for file in closure(files, imported_files))
    return {name for source in sources for name in _QUOTED_NAME.findall(source)}
