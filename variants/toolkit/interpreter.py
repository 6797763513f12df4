"""Run a kernel as plain Python, with integer arithmetic close to that of its compiled form.

Numba widens an array's entry to 64 bits when it reads it, and truncates a number when it stores it. NumPy does
neither: a sum of its 32-bit scalars overflows, and storing -1 in an unsigned array raises an error. So an
interpreted kernel gets array views that return Python integers and truncate on a store.
One difference remains: Python integers do not wrap around at 64 bits.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


class _WideningArray(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        value = super().__getitem__(index)
        return int(value) if isinstance(value, np.integer) else value

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            super().__setitem__(index, value)
        except OverflowError:
            super().__setitem__(index, np.uint64(int(value) % 2**64).astype(self.dtype))

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))


class _WatchedArray(_WideningArray):
    on_read: Callable[[int], object] | None = None  # stays None on a slice, whose reads are not reported

    def __getitem__(self, index: Any) -> Any:
        if self.on_read is not None and isinstance(index, int | np.integer):
            self.on_read(int(index))
        return super().__getitem__(index)


def watched(array: np.ndarray, on_read: Callable[[int], object]) -> np.ndarray:
    """Return a view for an interpreted kernel, which calls `on_read` with the index of each entry read."""
    view = array.view(_WatchedArray)
    view.on_read = on_read
    return view


def call(function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
    return _widened(function(*map(_widened, args), **{key: _widened(each) for key, each in keywords.items()}))


def _widened(value: Any) -> Any:
    if type(value) is np.ndarray:
        return value.view(_WideningArray)
    if isinstance(value, np.integer):
        return int(value)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_widened, value))
    return value
