"""The second step of a ranking: ratios between entries on the same cases, and their means with 95% intervals.

A mean is geometric. Each unit weighs the same, each series of a unit weighs the same, and so does each case of a
series. With five or more files, the files are taken as a sample of matrices, and the interval comes from how the
ratio varies between them. Otherwise it comes from how the ratio varies within each series, over seeds and
permutations: families are constructed, and are not a sample of anything.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..frames.columns import FILE
from .cases import Cases
from .growth import student_quantile

FILES_IN_A_SAMPLE = 5
_MOST_FREEDOM = 200  # Student's quantile hardly falls beyond this

Floats = NDArray[np.float64]


def log_costs(cases: Cases) -> pd.DataFrame:
    """Return the logarithms of the values, rounded up to the floor, and negated if a larger value is better."""
    logs = np.log(cases.values.clip(lower=cases.floor))
    return -logs if cases.measure.larger_is_better else logs


def versus(cases: Cases, reference: str) -> pd.DataFrame:
    """Return each entry's `ratio`, `low` and `high` against one entry, on the cases where both have a value."""
    costs = log_costs(cases)
    return mean_ratios(costs.sub(costs[reference], axis=0), cases.graphs)


def mean_ratios(log_ratios: pd.DataFrame, graphs: pd.DataFrame) -> pd.DataFrame:
    """Return the mean `ratio` of each column, between `low` and `high`. The rows are those of `Cases.graphs`."""
    series_starts = _run_starts(graphs.series)
    series = graphs.iloc[series_starts]
    with np.errstate(invalid="ignore", divide="ignore"):
        count, mean, variance = _moments(log_ratios.to_numpy(float), series_starts)
        weight = _weights(count > 0, series.unit)
        centre = np.where(count.any(axis=0), np.nansum(weight * mean, axis=0), np.nan)

        # Each series adds a term to the variance of the mean, unless the files add one term together.
        terms, freedom = weight**2 * variance / count, count - 1
        is_file = (series.generator == FILE).to_numpy()[:, None]
        n_files, _, between_files = _moments(np.where(is_file, mean, np.nan), np.array([0]))
        is_sample = n_files >= FILES_IN_A_SAMPLE
        of_files = (weight * is_file).sum(axis=0) ** 2 * between_files / n_files
        terms = np.vstack([np.where(is_file & is_sample, 0, terms), np.where(is_sample, of_files, 0)])
        margin = _margin(np.nan_to_num(terms), np.vstack([freedom, n_files - 1]))
    bounds = {"ratio": centre, "low": centre - margin, "high": centre + margin}
    return np.exp(pd.DataFrame(bounds, index=log_ratios.columns).round(12))


def case_weights(graphs: pd.DataFrame) -> pd.Series:
    """Return the share of a mean that each case has, if no value is missing."""
    series_in_unit = graphs.groupby("unit").series.transform("nunique")
    return 1 / (graphs.unit.nunique() * series_in_unit * graphs.groupby("series").series.transform("size"))


def _run_starts(labels: pd.Series) -> NDArray[np.intp]:
    """Return the places at which a new label begins."""
    values = labels.to_numpy()
    return np.flatnonzero(np.r_[True, values[1:] != values[:-1]])


def _moments(values: Floats, starts: NDArray[np.intp]) -> tuple[Floats, Floats, Floats]:
    """Return the count, the mean and the sample variance of each column in each run of rows, skipping NaN."""
    count = np.add.reduceat((~np.isnan(values)).astype(float), starts)
    mean = np.add.reduceat(np.nan_to_num(values), starts) / count
    deviations = values - np.repeat(mean, np.diff(starts, append=len(values)), axis=0)
    return count, mean, np.add.reduceat(np.nan_to_num(deviations) ** 2, starts) / (count - 1)


def _weights(is_present: NDArray[np.bool_], units: pd.Series) -> Floats:
    """Return each series' share of each column's mean, counting only the series that have a value."""
    starts = _run_starts(units)
    in_unit = np.add.reduceat(is_present.astype(float), starts)
    n_units = (in_unit > 0).sum(axis=0)
    return np.nan_to_num(
        is_present / np.repeat(in_unit, np.diff(starts, append=len(units)), axis=0) / n_units
    )


def _margin(terms: Floats, freedom: Floats) -> Floats:
    """Return the half-width of Student's interval for a sum of variances.

    The degrees of freedom are Welch's (1947). Satterthwaite's simpler formula gives far too few with two seeds.
    """
    variance = terms.sum(axis=0)
    pooled = variance**2 / (terms**2 / (freedom + 2)).sum(axis=0) - 2
    rounded = np.clip(np.nan_to_num(pooled), 1, _MOST_FREEDOM).round(1)
    return np.sqrt(variance) * [student_quantile(each) for each in rounded.tolist()]


def ratio(numerator: pd.Series, denominator: pd.Series) -> pd.Series:
    """Divide two counts. Where either is 0, add 1 to both, so that the ratio is finite and keeps their order."""
    shift = ((numerator == 0) | (denominator == 0)).astype(float)
    return (numerator + shift) / (denominator + shift)


def ratios_to_best(cases: Cases) -> pd.DataFrame:
    """Return each value over the best answer on its case. Unlike a mean, this depends on which entries there are."""
    values = cases.values.clip(lower=cases.floor) if cases.is_time else cases.values
    answers = values.mask(cases.timed_out)
    if cases.measure.larger_is_better:
        return values.apply(lambda column: ratio(answers.max(axis=1), column))
    return values.apply(ratio, args=(answers.min(axis=1),)).clip(lower=1)
