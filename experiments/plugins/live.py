"""Strategies, starts and families that the calling script or notebook registered.

Such an entry has no file to load, so it travels to a worker as a pickle. Its `digest` is a hash of what that
pickle holds, which is all the code and data that the worker does not import from disk.
"""

import dis
import hashlib
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from ...generators import InputError
from ...generators.family import FAMILIES
from ...generators.registry import Registry
from ...variants.registry import STARTS, STRATEGIES
from .imports import module_files

REGISTRIES: dict[str, Registry[Any]] = {"strategy": STRATEGIES, "start": STARTS, "family": FAMILIES}

_LONGEST_NAME = 200
# The value of this key depends on what the process happens to have imported so far.
_SUBMODULES = "_cloudpickle_submodules"
_CLASS_LINE = "__firstlineno__"  # from Python 3.13, a class records the line on which it begins
_CODE_FIELDS = (  # all that decides what a code object does, and so not its file or its line numbers
    *("co_code", "co_consts", "co_names", "co_varnames", "co_freevars", "co_cellvars", "co_exceptiontable"),
    *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount", "co_flags"),
)


@dataclass(frozen=True)
class LiveEntry:
    kind: str
    name: str
    pickled: bytes
    digest: str
    modules: frozenset[str]  # the modules that it refers to, or imports inside a function
    words: frozenset[str]  # its strings, any of which may be the name of another entry

    @classmethod
    def pack(cls, kind: str, entry: Any) -> "LiveEntry":
        try:
            pickled, summary = cloudpickle.dumps(entry), PickleSummary(entry)
        except Exception as error:
            raise InputError(
                f"the {kind} {entry.name!r} cannot be sent to a worker process ({error}); put it in a plug-in file"
            ) from error
        return cls(
            kind, entry.name, pickled, summary.digest, frozenset(summary.modules), frozenset(summary.words)
        )

    def load(self) -> None:
        REGISTRIES[self.kind].add(cloudpickle.loads(self.pickled))

    def files(self) -> list[Path]:
        """Return the user's files among its modules, as this process finds them."""
        return [file for module in sorted(self.modules) for file in module_files(module.split("."))]


class PickleSummary(cloudpickle.Pickler):
    """Hashes a value as cloudpickle sends it, without the parts that differ each time that a script is run.

    `persistent_id` sees every object on its way into the pickle, and what it returns is pickled in its place.
    """

    def __init__(self, value: object) -> None:
        self.modules: set[str] = set()
        self.words: set[str] = set()
        self._hash = hashlib.sha256()
        super().__init__(self)
        self.dump(value)
        self.digest = self._hash.hexdigest()

    def write(self, data: bytes) -> None:
        self._hash.update(data)

    def persistent_id(self, value: Any) -> object:
        if type(value) is str:
            return self._text(value)
        if type(value) in (set, frozenset):  # the order of strings in a set changes from process to process
            return type(value), sorted(value, key=repr)
        if type(value) is dict and _SUBMODULES in value:
            self.modules.update(module.__name__ for module in value[_SUBMODULES])
            return [item for item in value.items() if item[0] != _SUBMODULES]
        if type(value) is dict and _CLASS_LINE in value:
            return [item for item in value.items() if item[0] != _CLASS_LINE]
        if isinstance(value, CodeType):
            self._note_imports(value)
            return [getattr(value, field) for field in _CODE_FIELDS]
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
        elif isinstance(value, FunctionType | type):
            self.modules.add(str(value.__module__))
        elif _is_numba_dispatcher(value):  # its pickle holds a random identifier
            signatures = [] if value._can_compile else list(map(str, value.signatures))
            return value.py_func, value.targetoptions, repr(value.locals), signatures
        else:  # an object that is pickled by name, such as a function under `functools.cache`
            self.modules.add(str(getattr(value, "__module__", None) or "builtins"))
        return None

    def _text(self, text: str) -> int:
        """Hash a string directly. In the pickle, equal strings would differ by whether they are one object."""
        if text not in getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ()):  # a random id
            self._hash.update(ascii(text).encode())
            if len(text) <= _LONGEST_NAME:
                self.words.add(re.split("[({%]", text)[0].strip())  # the start of a label or a format
        return 0

    def _note_imports(self, code: CodeType) -> None:
        module = ""
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME":
                self.modules.add(module := step.argval)
            elif step.opname == "IMPORT_FROM":
                self.modules.add(f"{module}.{step.argval}")


def _is_numba_dispatcher(value: object) -> bool:
    module = sys.modules.get("numba.core.dispatcher")
    return module is not None and isinstance(value, module.Dispatcher)
