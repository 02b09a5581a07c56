"""The slope and relative indices of inequality. The last axis is the ordered groups."""

from typing import NamedTuple

import numpy as np

from ratereport.stats.arrays import Floats, Limits, quotient
from ratereport.stats.wald import wald_limits


class Inequality(NamedTuple):
    """`slope` is fitted(1) - fitted(0), and `relative` is fitted(1) / fitted(0), as OHID defines them."""

    slope: Floats
    slope_limits: Limits
    relative: Floats
    relative_limits: Limits


def inequality(rates: Floats, errors: Floats, population: Floats, level: float) -> Inequality:
    """Rates regressed on the midpoint of each group's cumulative share of the people, weighted by share.

    Both ends of the line are linear in the rates, so the limits follow from the rates' standard errors: exactly for
    the slope, and by the delta method on the log scale for the ratio. The ratio is NaN unless both ends are positive.
    """
    share, to_slope = _coefficients(population)
    to_ends = share - to_slope / 2, share + to_slope / 2
    ends = [(each * rates).sum(axis=-1, keepdims=True) for each in to_ends]
    first, last = (np.where(end > 0, end, np.nan) for end in ends)
    slope, relative = (to_slope * rates).sum(axis=-1), (last / first)[..., 0]

    def error(gradient: Floats) -> Floats:
        return np.asarray(np.sqrt((gradient**2 * errors**2).sum(axis=-1)))

    log_limits = wald_limits(np.log(relative), error(to_ends[1] / last - to_ends[0] / first), level)
    return Inequality(
        slope, wald_limits(slope, error(to_slope), level), relative, Limits(*np.exp(np.minimum(log_limits, 700)))
    )


def slope_over_mean(rates: Floats, errors: Floats, population: Floats, level: float) -> tuple[Floats, Limits]:
    """Scotland's relative index: the slope over the population-weighted mean rate, with delta-method limits."""
    share, to_slope = _coefficients(population)
    mean = (share * rates).sum(axis=-1, keepdims=True)
    index = quotient((to_slope * rates).sum(axis=-1, keepdims=True), mean)
    error = np.sqrt((quotient(to_slope - index * share, mean) ** 2 * errors**2).sum(axis=-1))
    return index[..., 0], wald_limits(index[..., 0], error, level)


def _coefficients(population: Floats) -> tuple[Floats, Floats]:
    """What each rate is multiplied by to give the mean, and to give the slope."""
    share = quotient(population, population.sum(axis=-1, keepdims=True))
    rank = share.cumsum(axis=-1) - share / 2 - 0.5
    return share, quotient(share * rank, (share * rank**2).sum(axis=-1, keepdims=True))
