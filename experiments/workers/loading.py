"""The calls that set a worker up: load the plug-ins and programs, and report what code the worker then has."""

import inspect
import sys
import sysconfig
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...variants.labels import split_label
from ...variants.libraries import installed_version
from ...variants.registry import STRATEGIES
from ...variants.toolkit.settings import stated_settings
from ..plugins import loader
from ..plugins.files import PluginFile
from ..plugins.fingerprint import (
    Definition,
    Key,
    built_in_fingerprint,
    file_definition,
    user_fingerprint,
    words_in_label,
)
from ..plugins.live import REGISTRIES, LiveEntry
from ..programs.program import PackedProgram, launcher_of
from ..text import short_hash
from .clock import CLOCK

Loadable = PluginFile | LiveEntry | PackedProgram
Codes = Mapping[Key, str]  # a fingerprint for each kind and label

_origins: dict[Key, Path | LiveEntry | PackedProgram] = {}  # where each of the user's entries came from


def start(search_path: Sequence[str]) -> None:
    """Prepare to load the user's code. `search_path` is the `sys.path` of a script that has registered entries."""
    if set(sys.path) <= set(search_path):
        # This is the script's own Python, so find each module where the script did. Only the standard
        # library goes first, so that a `code.py` beside the script cannot break Numba.
        standard = [folder for folder in sys.path if _is_standard_library(folder)]
        sys.path[:] = dict.fromkeys([*standard, *search_path])
    else:
        sys.path += [folder for folder in search_path if folder not in sys.path]
    loader.install(on_numba=CLOCK.listen_to_numba)  # a kernel with a stated signature compiles on import


def _is_standard_library(folder: str) -> bool:
    return folder == sysconfig.get_path("stdlib") or Path(folder).name == "lib-dynload"


def load(plugin: Loadable, limit: float) -> None:
    CLOCK.begin("loading", limit)
    with loader.recording_files():
        if isinstance(plugin, PluginFile):
            origin: Path | LiveEntry | PackedProgram = plugin.load()
        else:
            plugin.load()
            origin = plugin
            _origins[plugin.kind if isinstance(plugin, LiveEntry) else "strategy", plugin.name] = plugin
    for kind, registry in REGISTRIES.items():
        for entry in registry:
            if not registry.is_built_in(entry):
                _origins.setdefault((kind, entry.name), origin)


def settings() -> dict[str, str]:
    """Return the settings of Numba under which this process runs, where they are not its defaults."""
    return stated_settings() | loader.changed_numba_settings()


def fingerprints(keys: Iterable[Key]) -> Codes:
    """Hash the code of each kind and label. A strategy's hash covers its library's version and its `agrees_with`.

    Numba's settings count as part of every strategy except a program, since any of them may call a kernel.
    """
    definitions = {key: _definition(origin, key[1]) for key, origin in _origins.items()}

    def code_of(kind: str, label: str) -> str:
        name, arguments = split_label(label, kind)
        entry = REGISTRIES[kind][name]
        if (kind, name) not in definitions:
            return built_in_fingerprint(Path(inspect.getfile(entry.function)))
        words = words_in_label(str(list(arguments.values())))
        defaults = [parameter.default for parameter in entry.parameters.values()]
        if kind == "family" and not all(isinstance(default, int | float) for default in defaults):
            # A family has one fingerprint for all values of its parameters, and a value may name another family.
            words += [other for other_kind, other in definitions if other_kind == "family"]
        return user_fingerprint((kind, name), definitions, words)

    codes = {}
    for kind, label in keys:
        parts: list[object] = [code_of(kind, label)]
        if kind == "strategy":
            entry = STRATEGIES[split_label(label)[0]]
            if launcher := launcher_of(entry):
                parts = [launcher.packed.code]
            else:
                parts.append(settings())
            if entry.requires:
                parts.append(installed_version(entry.requires))
            if entry.laws.agrees_with:
                parts.append(code_of(kind, entry.laws.agrees_with))
        codes[kind, label] = short_hash(*parts)
    return codes


def _definition(origin: Path | LiveEntry | PackedProgram, name: str) -> Definition:
    if isinstance(origin, Path):
        return file_definition(origin, name)
    if isinstance(origin, LiveEntry):
        return origin.definition()
    return Definition(origin.code, (), frozenset())
