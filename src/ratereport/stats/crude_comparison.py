"""Tests of crude rates, and attributable fractions (Dupont 2011, section 1; Berry and Harrison 2005, 2.8)."""

import numpy as np
from scipy.special import betainc

from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.trend_tests import chi_square_p


def mid_p(events: Floats, population: Floats, other_events: Floats, other_population: Floats) -> Floats:
    """The smaller one-sided mid-p for equal rates. Given the total, the events are binomial. NaN with no events."""
    share = quotient(population, population + other_population)
    smaller = np.minimum(_mid_tail(events, other_events, share), _mid_tail(other_events, events, 1 - share))
    return np.where((events + other_events > 0) & (share > 0) & (share < 1), np.maximum(smaller, 1e-300), np.nan)


def _mid_tail(ours: Floats, theirs: Floats, share: Floats) -> Floats:
    """The mean of P(X >= ours) and P(X > ours)."""
    at_least = np.where(ours == 0, 1.0, betainc(ours, theirs + 1, share))
    return np.asarray((at_least + np.where(theirs == 0, 0.0, betainc(ours + 1, theirs, share))) / 2)


def attributable_fraction(ratio: Floats) -> Floats:
    """The share of the exposed group's events in excess of the reference rate. Negative for a ratio below 1."""
    with np.errstate(divide="ignore"):
        return 1 - 1 / ratio


def equal_rates(events: Floats, population: Floats) -> tuple[Floats, Floats, Floats]:
    """Σ(O - E)²/E over the last axis, its degrees of freedom and p. A level with no people is left out."""
    pooled = quotient(events.sum(axis=-1, keepdims=True), population.sum(axis=-1, keepdims=True))
    expected = pooled * population
    freedom = np.maximum((population != 0).sum(axis=-1) - 1.0, 0)
    statistic = np.where(population == 0, 0.0, quotient((events - expected) ** 2, expected)).sum(axis=-1)
    statistic = np.where(freedom > 0, statistic, np.nan)
    return statistic, freedom, chi_square_p(statistic, freedom)
