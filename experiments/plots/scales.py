"""An axis: its kind, its limits and its ticks, which are round numbers in plain text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

LINEAR, LOG, SYMLOG = "linear", "log", "symlog"
ZERO_WIDTH = 0.3  # the width of [0, 1] on a SYMLOG axis, in decades; Matplotlib calls it `linscale`

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    kind: str
    low: float
    high: float
    whole: bool = False  # tick at whole numbers only
    names: Sequence[str] = field(default_factory=list)  # on an axis of categories, the names at 0, 1, ...

    def ticks(self, most: int = 7) -> list[tuple[float, str]]:
        """Return the position and the text of each tick."""
        if self.names:
            return list(enumerate(self.names))
        if self.kind == LINEAR:
            places = _linear_ticks(self.low, self.high, most, self.whole)
        else:
            places = _logarithmic_ticks(self.low, self.high, most)
        return [(place, _tick_text(place, self.kind != LINEAR)) for place in places]

    def fitting_ticks(self, room: float) -> list[tuple[float, str]]:
        """Return as many ticks as can be written side by side in `room` font sizes."""
        for most in range(7, 1, -1):
            ticks = self.ticks(most)
            if ticks and not self.names:  # the last label may stick out by one font size
                place, text = ticks[-1]
                ticks = ticks[:-1] if 0.3 * len(text) > 1 + room * (1 - self.share(place)) else ticks
            gaps = room * np.diff(self.share([place for place, _ in ticks]))
            widths = np.array([0.64 * len(text) + 0.8 for _, text in ticks])
            if (gaps >= (widths[1:] + widths[:-1]) / 2).all():
                break
        return ticks

    def share(self, values: ArrayLike) -> NDArray[Any]:
        """Return how far along the axis each value lies, from 0 to 1."""
        low, high = self._transform(np.array([self.low, self.high]))
        return (self._transform(np.asarray(values, float)) - low) / (high - low)

    def _transform(self, values: NDArray[Any]) -> NDArray[Any]:
        if self.kind == SYMLOG:
            return np.minimum(values, 1) * ZERO_WIDTH / 0.9 + np.log10(np.maximum(values, 1))
        return np.log10(np.maximum(values, 1e-300)) if self.kind == LOG else values


def around(values: Sequence[float], logarithmic: bool, margin: float, from_zero: bool = False) -> Scale:
    """Return an axis that contains the values. A logarithmic axis extends past them by the factor `margin`.

    The axis is linear, even if `logarithmic` is set, when a logarithmic one could not show all the values.
    """
    least, most = min(values), max(values)
    if logarithmic and least > 0:
        margin = max(margin, (most / least) ** 0.05)
        return Scale(LOG, least / margin, most * margin)
    if logarithmic and all(value == 0 or value >= 1 for value in values):
        return Scale(SYMLOG, -0.4, max(most, 1) * margin)
    whole = all(value == int(value) for value in values)
    least = min(least, 0) if from_zero else least
    room = 0.06 * (most - least or abs(most) or 1)
    low = 0.0 if from_zero and least == 0 else least - room
    return Scale(LINEAR, low, most + room, whole)


def _linear_ticks(low: float, high: float, most: int, whole: bool) -> list[float]:
    rough = max((high - low) / most, float(whole))
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _logarithmic_ticks(low: float, high: float, most: int) -> list[float]:
    """Return the densest series of round numbers that has at most `most` ticks in the range."""
    zero = [0.0] if low <= 0 else []
    powers = range(0 if zero else math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    finer: list[float] = []
    for steps in ((1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        ticks = zero + [
            tick for power in powers for step in steps if low <= (tick := step * 10.0**power) <= high
        ]
        if len(ticks) <= most:
            return ticks if len(ticks) > 1 else finer[::2] or _linear_ticks(low, high, min(most, 4), False)
        finer = ticks
    return ticks[:: math.ceil(len(ticks) / most)]


def _tick_text(value: float, as_power: bool) -> str:
    if value == 0 or 0.01 <= abs(value) < (10_000 if as_power else 1_000_000):
        return f"{value:g}".replace("-", "−")
    mantissa, power = f"{value:.3e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}·".replace("-", "−")
    return f"{factor}10{str(int(power)).translate(_SUPERSCRIPTS)}"
