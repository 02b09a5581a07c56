"""Joinpoint regression for series of yearly rates, as a table with a row for each segment."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ratereport.analysis.rates import with_limits
from ratereport.domain.categories import Ints
from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.joinpoint import Segments, Series, fit_joinpoints, most_joinpoints
from ratereport.stats.wald import change_limits, percent_change, wald_limits, wald_p

# The series' place among those given, and the places of a segment's ends among the years.
ROW, FIRST, LAST = "_row", "_first", "_last"
ZERO_YEAR = "A year has a rate of zero, which has no logarithm"
TOO_FEW = "Too few years have a rate"
_COLUMNS = "apc apc_lower apc_upper p joinpoints aapc aapc_lower aapc_upper aapc_p bend_p"


class Search(NamedTuple):
    """How joinpoints are sought. `as_nci` is as in `fit_joinpoints`."""

    method: str
    most: int | None
    seed: int
    as_nci: bool


class Fitted(NamedTuple):
    """The fits of some series that have the same years. `years` are the places of those among all the years."""

    series: Series
    segments: Segments
    years: Ints


def fits_of(
    time: Floats, rates: Floats, errors: Floats | None, breaks: Sequence[float], search: Search
) -> list[Fitted]:
    """Without `errors`, the years have equal weight. A year with no rate is left out.

    A series with a rate of zero is not fitted: leaving that year out would hide its lowest point, and putting a small
    number in its place would let that number set the slope.
    """
    weights = np.ones_like(rates) if errors is None else quotient(rates, errors) ** 2
    used = np.isfinite(rates + weights) & ~(rates == 0).any(axis=1, keepdims=True)
    found = []
    patterns, pattern_of = np.unique(used, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        at, rows = np.flatnonzero(pattern), np.flatnonzero(pattern_of == number)
        sides = np.unique(np.searchsorted(breaks, time[at], side="right"))
        allowed = most_joinpoints(len(at), len(breaks), search.most)
        if (
            len(at) < 3 + len(breaks)
            or len(sides) <= len(breaks)
            or (search.method == "fixed" and allowed != search.most)
        ):
            continue
        series = Series(time[at], np.log(rates[np.ix_(rows, at)]), weights[np.ix_(rows, at)], breaks)
        for segments in fit_joinpoints(series, search.method, allowed, search.seed, search.as_nci):
            found.append(Fitted(series.take(segments.rows), segments._replace(rows=rows[segments.rows]), at))
    return found


def joinpoint_table(fits: list[Fitted], rates: Floats, steps: int, level: float) -> pd.DataFrame:
    """A series that was not fitted gets one row, with the reason in `note`."""
    parts = [_columns(fit.segments, fit.years, level, steps) for fit in fits]
    left = np.setdiff1d(np.arange(len(rates)), np.concatenate([[-1], *(part[ROW] for part in parts)]))
    notes = np.where((rates[left] == 0).any(axis=1), ZERO_YEAR, TOO_FEW)
    parts.append({ROW: left, FIRST: np.zeros_like(left), LAST: np.full_like(left, rates.shape[1] - 1)})
    names = [ROW, FIRST, LAST, *_COLUMNS.split(), *(name for step in range(steps) for name in step_columns(step))]
    columns = {name: np.concatenate([part.get(name, np.full(len(left), np.nan)) for part in parts]) for name in names}
    table = pd.DataFrame(columns | {"note": np.r_[np.full(len(columns[ROW]) - len(left), ""), notes]})
    return table.sort_values([ROW, FIRST], ignore_index=True)


def step_columns(step: int) -> list[str]:
    return [f"_step{step}{part}" for part in ("", "_lower", "_upper", "_p")]


def _columns(fit: Segments, at: Ints, level: float, steps: int) -> dict[str, np.ndarray]:
    pieces = fit.slopes.shape[1]
    # NCI's program uses z for the average of several segments, and t for one.
    freedom = fit.freedom if pieces == 1 else None
    errors, average_error = np.maximum(fit.errors, 1e-9), np.maximum(fit.average_error, 1e-9)
    by_segment = {
        FIRST: at[fit.edges[:, :-1]],
        LAST: at[fit.edges[:, 1:]],
        **with_limits("apc", percent_change(fit.slopes), change_limits(fit.slopes, errors, level, fit.freedom)),
        "p": wald_p(fit.slopes, errors, fit.freedom),
    }
    by_series = {
        ROW: fit.rows,
        **with_limits("aapc", percent_change(fit.average), change_limits(fit.average, average_error, level, freedom)),
        "aapc_p": wald_p(fit.average, average_error, freedom),
        "joinpoints": np.full(len(fit.rows), pieces - 1.0),
        "bend_p": np.maximum(fit.bend_p, 1e-300),
    }
    for step in range(steps):
        size, error = fit.steps[:, step], fit.step_errors[:, step]
        left = fit.step_freedom
        values = [np.exp(size), *np.exp(wald_limits(size, error, level, left)), wald_p(size, error, left)]
        by_series |= dict(zip(step_columns(step), values, strict=True))
    columns = {name: values.ravel() for name, values in by_segment.items()}
    return columns | {name: np.repeat(values, pieces) for name, values in by_series.items()}
