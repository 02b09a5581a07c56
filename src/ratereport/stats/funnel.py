"""Funnel limits for ratios of observed to expected events (Spiegelhalter 2005)."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, gdtrib, ndtri, pdtrik

from ratereport.stats.arrays import Floats, Limits, quotient

TAILS = (0.025, 0.001)
_TRIM = 0.1


def funnel_limits(expected: Floats, tail: float, dispersion: Floats | float = 1.0) -> Limits:
    """The ratios beyond which an exact Poisson test has a one-sided p below `tail`. NaN where nothing is expected.

    The Poisson tail is continued between whole counts, so the limits are smooth. A dispersion above 1 widens them
    by its square root, on the square-root scale on which `overdispersion` measures it.
    """
    # P(X >= k) is the gamma distribution function of shape k, which gdtrib solves for k.
    counts = pdtrik(tail, expected), gdtrib(1, tail, expected)
    roots = (np.sqrt(quotient(count, expected)) for count in counts)
    lower, upper = ((1 + (root - 1) * np.sqrt(np.fmax(dispersion, 1))).clip(0) ** 2 for root in roots)
    return Limits(lower, upper)


def zones(ratio: Floats, inner: Limits, outer: Limits) -> list[NDArray[np.bool_]]:
    """Whether each ratio is far above, far below, above, below or within the limits. The first that holds applies."""
    return [ratio > outer.upper, ratio < outer.lower, ratio > inner.upper, ratio < inner.lower, ratio >= 0]


def overdispersion(observed: Floats, expected: Floats) -> float:
    """The mean square of the z-scores, after the highest and lowest tenth are set aside.

    It is divided by what the same trimming leaves of a standard normal's variance, so chance alone gives about 1.
    Units with an unknown count or nothing expected are left out. With fewer than two left it is 1.
    """
    z = np.sort(2 * (np.sqrt(observed) - np.sqrt(expected))[(expected > 0) & ~np.isnan(observed)])
    if len(z) < 2:
        return 1.0
    cut = int(_TRIM * len(z))
    kept = 1 - 2 * cut / len(z)
    left = gammainc(1.5, ndtri((1 + kept) / 2) ** 2 / 2) / kept
    return float(np.mean(z[cut : len(z) - cut] ** 2) / left)
