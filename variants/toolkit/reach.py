"""Find what a kernel's machine code depends on: its bytecode, and the values that it names, directly or not.

Numba compiles a global's value into the machine code, so a cache key must describe each such value. Only a few
kinds of value are described here. A kernel that reaches any other kind is not cacheable.
The search reads live objects and no source file, so it works in a notebook too.
"""

import dis
import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PROJECT = __name__.rsplit(".", 3)[0]
_CONSTANT_TYPES = (bool, int, float, complex, str, bytes, type(None))
_LIBRARIES = ("builtins", "math", "numpy")  # the cache key holds their versions
_LIBRARY_TYPES = (type, BuiltinFunctionType, np.ufunc, type(np.sum))
_LARGEST_COPIED_ARRAY = 10**6  # bytes; Numba reads a larger global array in place, and so sees every edit


class Deferred:
    """Stands in for a Numba object, so that listing the strategies does not pay for Numba's import."""

    __name__: str
    __qualname__: str

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)  # type: ignore[arg-type]
        self.py_func = function

    def __reduce__(self) -> str | tuple[Any, ...]:
        """Pickle by name if a worker can import that name, and otherwise pickle the function itself."""
        home = sys.modules.get(self.__module__)
        if self.__module__ != "__main__" and getattr(home, self.__qualname__, None) is self:
            return self.__qualname__
        return type(self), (self.py_func,)


class Instruction(Deferred):
    """A Numba intrinsic. The toolkit's own read no global, so their bytecode describes them fully."""


class Reach:
    """A snapshot of all the code and values that a function depends on."""

    def __init__(self, function: Any) -> None:
        self.is_cacheable = True
        self.functions: list[FunctionType] = []  # the function itself, and each one that it reaches
        self.helpers: list[Any] = []  # the `numba.njit` functions reached, each after those that it calls
        self._digests: dict[FunctionType, str | None] = {}  # None while a function is being described
        self._globals: dict[tuple[int, str], tuple[dict[str, Any], str, Any]] = {}
        self._undefined: list[tuple[dict[str, Any], str]] = []  # such as `len`, which a global could shadow
        self._attributes: list[tuple[Any, str, Any]] = []
        self._arrays: list[tuple[Any, object]] = []
        self.digest = self._describe_function(function)

    def is_outdated(self) -> bool:
        """Whether a name has been rebound since, or an array edited. This runs before every call of a kernel."""
        try:
            for namespace, name, value in self._globals.values():  # plain loops are faster than `any`
                if namespace[name] is not value:
                    return True
        except KeyError:  # the name was deleted
            return True
        for namespace, name in self._undefined:
            if name in namespace:
                return True
        for owner, name, value in self._attributes:
            if getattr(owner, name) is not value:
                return True
        for array, content in self._arrays:  # noqa: SIM110
            if _content(array) != content:
                return True
        return False

    def _describe(self, value: Any) -> object:
        """Return plain data that determines the value, or else mark the kernel as not cacheable."""
        if type(value) in _CONSTANT_TYPES:
            return repr(value)
        if isinstance(value, np.number | np.bool_):
            return _content(value)
        if isinstance(value, tuple):
            return getattr(value, "_fields", None), [self._describe(item) for item in value]
        if isinstance(value, Instruction):
            if is_built_in(value.py_func):
                return value.__name__, _bytecode(value.py_func.__code__)
        elif isinstance(value, Deferred):
            return self._describe_function(value.py_func)
        elif name := _library_name(value):
            return name
        self.is_cacheable = False
        self._watch(value)
        return id(value)

    def _watch(self, value: Any) -> None:
        """Let `is_outdated` see changes to a value that cannot be cached."""
        from numba.extending import is_jitted

        if isinstance(value, np.ndarray | np.void) and value.nbytes <= _LARGEST_COPIED_ARRAY:
            self._arrays.append((value, _content(value)))
        elif is_jitted(value):
            self._describe_function(value.py_func)
            if value not in self.helpers:
                self.helpers.append(value)

    def _describe_function(self, function: Any) -> str:
        if function not in self._digests:
            self._digests[function] = None
            self.functions.append(function)
            if not is_built_in(function):
                self._read_attribute(function, "__code__")
                self._read_attribute(function, "__defaults__")
            defaults = (function.__defaults__, *(function.__kwdefaults__ or {}).items())
            parts = [function.__module__, _bytecode(function.__code__), self._describe(defaults)]
            parts += [self._describe(value) for value in self._named_values(function)]
            self._digests[function] = hashlib.sha256(repr(parts).encode()).hexdigest()
        if (digest := self._digests[function]) is None:  # Numba cannot reload a recursive function
            self.is_cacheable = False
        return digest or "recursion"

    def _named_values(self, function: Any) -> Iterator[Any]:
        """Yield the value of each global and closure variable that is read. `lab.config.LIMIT` is one name.

        In matchbench's own kernels, names such as `len` and `np.int64` are not watched, to keep a call short.
        """
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        read_library = dict.get if is_built_in(function) else self._read
        for load, attributes in _loads(function.__code__):
            if load.opname == "LOAD_GLOBAL" and load.argval in function.__globals__:
                read = read_library if function.__globals__[load.argval] is np else self._read
                value = read(function.__globals__, load.argval)
            elif load.opname == "LOAD_GLOBAL":
                read_library(function.__globals__, load.argval)
                value = read_library(function.__builtins__, load.argval)
            elif load.opname == "LOAD_DEREF" and load.argval in cells:
                value = self._read_attribute(cells[load.argval], "cell_contents")
            else:
                continue
            for attribute in attributes:
                if type(value) is not ModuleType or attribute not in vars(value):
                    break
                value = (read_library if value is np else self._read)(vars(value), attribute)
            yield value
            if isinstance(value, ModuleType):
                yield from self._possible_attributes(value, function.__code__)

    def _possible_attributes(self, module: ModuleType, code: CodeType) -> Iterator[Any]:
        """Yield what the code might read from a module that it keeps in a variable, for `is_outdated` to watch."""
        names = {name for each in code_objects(code) for name in each.co_names}
        modules = [module]
        for each in modules:
            for name in names & vars(each).keys():
                yield (value := self._read(vars(each), name))
                if isinstance(value, ModuleType) and value not in modules:
                    modules.append(value)

    def _read(self, namespace: dict[str, Any], name: str) -> Any:
        """Return a global's value, and remember it for `is_outdated`."""
        if name in namespace:
            self._globals[id(namespace), name] = namespace, name, namespace[name]
        else:
            self._undefined.append((namespace, name))
        return namespace.get(name)

    def _read_attribute(self, owner: Any, name: str) -> Any:
        self._attributes.append((owner, name, getattr(owner, name)))
        return getattr(owner, name)


def is_built_in(function: Any) -> bool:
    """Whether a function was defined in one of matchbench's own modules."""
    return str(function.__globals__.get("__name__")).startswith(f"{_PROJECT}.")


def code_objects(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of every function within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_objects(constant)


def _bytecode(code: CodeType) -> object:
    """Return a function's code without its line numbers, which an edit to a comment would change."""
    constants = [_bytecode(each) if isinstance(each, CodeType) else each for each in code.co_consts]
    names = code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    return code.co_code, code.co_exceptiontable, constants, names, arguments


def _content(value: Any) -> object:
    return value.dtype, value.shape, value.tobytes()


def _loads(code: CodeType) -> list[tuple[dis.Instruction, list[str]]]:
    """Return each instruction of a function, with the chain of attributes that is then read from its result."""
    loads: list[tuple[dis.Instruction, list[str]]] = []
    for each in code_objects(code):
        for instruction in dis.get_instructions(each):
            if instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                loads[-1][1].append(instruction.argval)
            elif instruction.opname != "EXTENDED_ARG":
                loads.append((instruction, []))
    return loads


def _library_name(value: Any) -> tuple[str, str] | None:
    """Return the module and name of a function or class of one of the libraries, and None for any other value."""
    if isinstance(value, FunctionType):  # `functools.wraps` can give a user's function any `__module__`
        if not str(value.__globals__.get("__name__")).startswith("numpy."):
            return None
    elif not isinstance(value, _LIBRARY_TYPES):
        return None
    home = "numpy" if isinstance(value, np.ufunc) else value.__module__
    name = getattr(value, "__name__", "")
    if home in _LIBRARIES and vars(sys.modules[home]).get(name) is value:
        return home, name
    return None
