"""`assert_correct`: one pass of the cross-check, as an assertion for a test suite."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import cloudpickle

from ...generators import InputError
from ...generators.errors import unknown_name
from ...variants import strategy
from ...variants.registry import STRATEGIES
from ..programs.program import Program, named
from ..workers.bundle import Plugins
from .crosscheck import check
from .time_limits import Patience


def assert_correct(
    subject: Callable[..., Any] | str | Program,
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    seed: int = 0,
    timeout: float | None = None,
    allow_slow: bool = False,
    **declarations: Any,
) -> None:
    """Run one pass, and raise AssertionError with the shrunk graph if the subject fails.

    For a function, the declarations are the keywords of `@strategy`, such as `returns` and `limits`. For a Program
    they are its keys, and `limits`. For the name of a strategy or a start, only `limits` can be given.
    `timeout` and `allow_slow` are as for `crosscheck`.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    limits = declarations.pop("limits", None)
    if isinstance(subject, Program):
        _refuse_unknown(declarations, [each.name for each in fields(Program)])
        program = replace(subject, **declarations)
        (program,) = named([replace(program, **asdict(program.limits.updated(limits)))])
        name, bundle = str(program.name), Plugins.gather(plugins, wanted=(), programs=[program])
    elif isinstance(subject, str):
        _refuse_unknown(declarations, [])
        name, bundle = subject, Plugins.gather(plugins, wanted=[subject])
    elif callable(subject):
        with _pickled_by_value_if_needed(subject):
            name, bundle = _pack(subject, declarations, plugins)
    else:
        raise InputError(
            f"assert_correct takes a function, a name or a Program, not {type(subject).__name__}"
        )
    verdicts = check(bundle, [name], limits=limits, patience=Patience(timeout, allow_slow), seed=seed)
    for verdict in verdicts:
        if verdict.failed or not verdict.complete:
            reports = (fault.report(verdict.name) for fault in verdict.faults)
            raise AssertionError("\n".join(reports) or f"{verdict.name}: {verdict.headline}")


def _pack(
    function: Callable[..., Any], declarations: dict[str, Any], plugins: Iterable[str | os.PathLike[str]]
) -> tuple[str, Plugins]:
    """Pack a function for the workers, and leave the registry as it was."""
    for entry in STRATEGIES:
        if entry.function is function and not declarations:
            return entry.name, Plugins.gather(plugins, wanted=[entry.name])
    _refuse_unknown(declarations, strategy.__kwdefaults__ or {})
    name = re.sub(r"[^\w.+-]", "", getattr(function, "__name__", "")).lstrip("_.+-") or "function"
    while name in STRATEGIES:
        name += "-function"
    strategy(name, **declarations)(function)
    try:
        return name, Plugins.gather(plugins, wanted=[name])
    finally:
        STRATEGIES.remove(name)


@contextmanager
def _pickled_by_value_if_needed(function: Callable[..., Any]) -> Iterator[None]:
    """Pickle a function's module by value if a worker could not import it, as under pytest's importlib mode."""
    name = getattr(function, "__module__", None) or ""
    module = sys.modules.get(name)
    file = getattr(module, "__file__", None)
    if file is None or name == "__main__" or _is_importable(name, file):
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _is_importable(name: str, file: str) -> bool:
    """Whether a new process with the same `sys.path` would find the module's top-level package, and this file in it."""
    specs = (finder.find_spec(name.partition(".")[0], None) for finder in sys.meta_path)
    spec = next(filter(None, specs), None)
    if spec is None:
        return False
    return any(
        Path(file).is_relative_to(place) for place in spec.submodule_search_locations or [spec.origin or file]
    )


def _refuse_unknown(declarations: dict[str, Any], known: Iterable[str]) -> None:
    keys = {"limits", *known}
    for key in declarations:
        if key not in keys:
            raise unknown_name("declaration", key, keys)
