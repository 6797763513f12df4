"""Growth exponents: the slope of phases, edge scans and seconds against V on logarithmic axes, with an interval."""

import functools
import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..frames.columns import FILE, SERIES
from ..frames.results import Results, runs_of, sides_last
from ..text import by_number

MEASURES = ("phases", "edge_scans", "seconds")
MIN_SIZES = 3
MIN_SECONDS = 5e-4  # below this, the cost of a call would flatten a slope
# An interval that reaches further than this from its exponent can hold both √V and V, so it tells nothing.
MAX_MARGIN = 0.25

_KEYS = ["strategy", "start", *SERIES]
_COLUMNS = [
    *_KEYS,
    "measure",
    "exponent",
    "low",
    "high",
    "sizes",
    "min_vertices",
    "max_vertices",
    "cut_short",
]

Sample = NDArray[np.float64]  # one size's runs, as rows of (log V, log value)
_CONFIDENCE = 0.95


def exponents(runs: Results | pd.DataFrame) -> pd.DataFrame:
    """Fit value ∝ V^exponent for each strategy, series and measure; `low` and `high` bound a 95% interval.

    The exponent is missing with fewer than three sizes. If any run of a size failed or timed out, that size and
    all larger ones are left out, since the runs that finished there are the easy ones; `cut_short` is then true.
    If counting the timed-out runs at their time limit makes the slope of the seconds steeper, that slope is given
    instead, as a lower bound, and `high` is infinite. `too_wide` is true if the interval is wider than ±0.25;
    tables and reports give no figure for such a fit.
    """
    runs = runs_of(runs)
    runs = runs[runs.generator != FILE]
    numbers = ("target", "vertices", "timeout", *MEASURES)
    columns = {name: runs[name].to_numpy(float, na_value=np.nan) for name in numbers}
    columns["status"] = runs.status.to_numpy(str)
    rows = [
        (*key, measure, *_fit({name: column[places] for name, column in columns.items()}, measure))
        for key, places in sorted(runs.groupby(_KEYS).indices.items())
        for measure in MEASURES
    ]
    rows.sort(key=lambda row: by_number(row[0]))
    fits = pd.DataFrame(rows, columns=_COLUMNS).astype({"min_vertices": "Int64", "max_vertices": "Int64"})
    return sides_last(fits).assign(too_wide=fits.exponent - fits.low > MAX_MARGIN)


def _fit(series: dict[str, NDArray[Any]], measure: str) -> tuple[Any, ...]:
    """Return the columns from `exponent` to `cut_short`, for one strategy on one series."""
    target, status, vertices, values = (series[name] for name in ("target", "status", "vertices", measure))
    first_failure = target[(status != "ok") & (status != "skipped")].min(initial=np.inf)
    floor = MIN_SECONDS if measure == "seconds" else 0

    samples = _by_size(target, vertices, values, (status == "ok") & (target < first_failure), floor)
    fit = _slope(samples)
    if measure == "seconds" and "timeout" in status[target == first_failure]:
        at_least = np.where(status == "timeout", series["timeout"], values)
        usable = np.isin(status, ["ok", "timeout"]) & (target <= first_failure)
        with_limits = _by_size(target, vertices, at_least, usable, floor)
        if (bound := _slope(with_limits))[0] > np.nan_to_num(fit[0], nan=-np.inf):
            samples, fit = with_limits, (bound[0], bound[1], np.inf)
    span = [round(np.exp(samples[i][:, 0].mean())) for i in (0, -1)] if samples else [None, None]
    return *fit, len(samples), *span, bool(first_failure < np.inf)


def _by_size(
    target: NDArray[Any], vertices: NDArray[Any], values: NDArray[Any], usable: NDArray[Any], floor: float
) -> list[Sample]:
    """Return a sample for each size whose median value reaches `floor`. Two targets with the same V count once."""
    samples = {}
    for size in np.unique(target[usable]):
        at_size = usable & (target == size)
        sample = np.array((vertices[at_size], values[at_size])).T
        if (sample > 0).all() and (not floor or np.median(sample[:, 1]) >= floor):
            samples[sample[:, 0].sum() / len(sample)] = np.log(sample)
    return list(samples.values())


def _slope(samples: list[Sample]) -> tuple[float, float, float]:
    """Fit a line through one mean for each size, because the runs of one size may share an error."""
    if len(samples) < MIN_SIZES:
        return np.nan, np.nan, np.nan
    x, y = np.array([sample.mean(axis=0) for sample in samples]).T
    estimate, low, high = np.round(slope_with_interval(x, y), 4) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return estimate, low, high


def slope_with_interval(x: NDArray[Any], y: NDArray[Any]) -> tuple[float, float, float]:
    """Return the least-squares slope and the ends of a 95% interval, which is valid for as few as three points.

    The interval is Student's, on n − 2 degrees of freedom. That is exact when every point has the same normal
    error. Small graphs are noisier than large ones, so the standard error is the larger of the classical one and
    MacKinnon and White's HC3, which does not assume equal errors.
    """
    x, y = x - x.mean(), y - y.mean()
    weights = x / (x @ x)
    slope = weights @ y
    residuals, leverage = y - slope * x, 1 / len(x) + weights * x
    classical = residuals @ residuals / (len(x) - 2) / (x @ x)
    robust = ((weights * residuals / (1 - leverage)) ** 2).sum()
    margin = student_quantile(len(x) - 2) * math.sqrt(max(classical, robust))
    return slope, slope - margin, slope + margin


@functools.cache
def student_quantile(freedom: float) -> float:
    """Return t with P(|T| < t) = 0.95 for Student's T. SciPy has this function, but SciPy is optional.

    With t = √freedom · tan θ, the density of θ is proportional to cos^(freedom − 1) θ.
    """
    angle = np.linspace(0, math.pi / 2, 20_001)
    density = np.cos(angle) ** (freedom - 1)
    mass = np.concatenate(([0], np.cumsum(density[1:] + density[:-1])))
    return math.sqrt(freedom) * math.tan(np.interp(_CONFIDENCE * mass[-1], mass, angle))
