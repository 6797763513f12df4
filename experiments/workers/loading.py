"""The calls that set a worker up: load the plug-ins and programs, and report what code the worker then has."""

import inspect
import sys
import sysconfig
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...variants.labels import split_label
from ...variants.libraries import installed_version
from ...variants.registry import STRATEGIES
from ...variants.toolkit.settings import effective_settings, stated_settings
from ..plugins.caches import redirect_caches
from ..plugins.files import PluginFile
from ..plugins.fingerprint import built_in_fingerprint, plugin_fingerprint, user_fingerprint
from ..plugins.live import REGISTRIES, LiveEntry
from ..programs.program import PackedProgram, launcher_of
from ..text import short_hash
from .clock import CLOCK

Loadable = PluginFile | LiveEntry | PackedProgram
Key = tuple[str, str]  # "strategy", "start" or "family", and a name or a label
Codes = Mapping[Key, str]  # a fingerprint for each kind and label

_user_codes: dict[Key, str] = {}  # the fingerprint of each of the user's entries, taken when it was loaded
_initial_settings: dict[str, str] = {}  # Numba's, before any code of the user's ran


def start(search_path: Sequence[str], empty_folder: str) -> None:
    """Prepare to load the user's Python code. `search_path` is the `sys.path` of a script that registered entries."""
    if set(sys.path) <= set(search_path):
        # This is the script's own Python, so find each module where the script did. Only the standard
        # library goes first, so that a `code.py` beside the script cannot break Numba.
        standard = [folder for folder in sys.path if _is_standard_library(folder)]
        sys.path[:] = dict.fromkeys([*standard, *search_path])
    else:
        sys.path += [folder for folder in search_path if folder not in sys.path]
    CLOCK.listen_to_numba()  # a kernel with a stated signature compiles on import
    redirect_caches(Path(empty_folder))
    _initial_settings.update(effective_settings())


def _is_standard_library(folder: str) -> bool:
    return folder == sysconfig.get_path("stdlib") or Path(folder).name == "lib-dynload"


def load(plugin: Loadable, limit: float) -> None:
    CLOCK.begin("loading", limit)
    if isinstance(plugin, PluginFile):
        path = plugin.load()
        _user_codes.update({key: plugin_fingerprint(path, key[1]) for key in _new_entries()})
    elif isinstance(plugin, LiveEntry):
        plugin.load()
        # The modules that the entry imports may have registered entries too.
        keys = [(plugin.kind, plugin.name), *_new_entries()]
        _user_codes.update(dict.fromkeys(keys, user_fingerprint(plugin.digest, plugin.files())))
    else:
        plugin.load()
        _user_codes["strategy", plugin.name] = plugin.code


def _new_entries() -> list[Key]:
    return [
        (kind, entry.name)
        for kind, registry in REGISTRIES.items()
        for entry in registry
        if not registry.is_built_in(entry) and (kind, entry.name) not in _user_codes
    ]


def settings() -> dict[str, str]:
    """Return the settings of Numba under which this process runs, where they are not its defaults."""
    changed = effective_settings().items() - _initial_settings.items() if _initial_settings else set()
    return stated_settings() | dict(sorted(changed))


def fingerprints(keys: Iterable[Key]) -> Codes:
    """Hash the code of each kind and label. A strategy's hash covers its library's version and its `agrees_with`.

    Numba's settings count as part of every strategy except a program, since any of them may call a kernel.
    """

    def code_of(kind: str, label: str) -> str:
        name = split_label(label, kind)[0]
        if (kind, name) in _user_codes:
            return _user_codes[kind, name]
        return built_in_fingerprint(Path(inspect.getfile(REGISTRIES[kind][name].function)))

    codes = {}
    for kind, label in keys:
        parts: list[object] = [code_of(kind, label)]
        if kind == "strategy":
            entry = STRATEGIES[split_label(label)[0]]
            if not launcher_of(entry):
                parts.append(settings())
            if entry.requires:
                parts.append(installed_version(entry.requires))
            if entry.laws.agrees_with:
                parts.append(code_of(kind, entry.laws.agrees_with))
        codes[kind, label] = short_hash(*parts)
    return codes
