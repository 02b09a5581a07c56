"""Limits and tests for an estimate that is normal, or t, about its true value."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from ratereport.stats.arrays import Floats, Limits, quotient


def critical_value(level: float, freedom: ArrayLike | None = None) -> Floats:
    """The two-sided z, or t on these degrees of freedom."""
    return np.asarray(ndtri((1 + level) / 2) if freedom is None else stdtrit(freedom, (1 + level) / 2))


def wald_limits(estimate: Floats, error: Floats, level: float, freedom: ArrayLike | None = None) -> Limits:
    margin = critical_value(level, freedom) * error
    return Limits(estimate - margin, estimate + margin)


def wald_p(estimate: Floats, error: Floats, freedom: ArrayLike | None = None) -> Floats:
    """The two-sided p for a true value of zero. It is never exactly 0."""
    below = -np.abs(quotient(estimate, error))
    return np.asarray(np.maximum(2 * (ndtr(below) if freedom is None else stdtr(freedom, below)), 1e-300))


def percent_change(slope: ArrayLike) -> Floats:
    """The percent change for this difference in log rate."""
    return np.asarray(100 * np.expm1(np.minimum(slope, 700)))


def change_limits(slope: Floats, error: Floats, level: float, freedom: ArrayLike | None = None) -> Limits:
    """Limits for the percent change."""
    return Limits(*map(percent_change, wald_limits(slope, error, level, freedom)))
