"""The types that estimates share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class Limits(NamedTuple):
    lower: Floats
    upper: Floats

    def times(self, factor: ArrayLike) -> "Limits":
        return Limits(self.lower * np.asarray(factor), self.upper * np.asarray(factor))


def quotient(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient, or NaN where the denominator is zero."""
    bottom = np.asarray(denominator, float)
    return np.asarray(np.asarray(numerator, float) / np.where(bottom == 0, np.nan, bottom))


def sums_by(place: NDArray[np.integer], values: Floats, count: int) -> Floats:
    """The rows of `values` added up in each of `count` places. A row whose place is -1 is left out."""
    sums = np.zeros((count + 1, *values.shape[1:]))
    np.add.at(sums, place, values)
    return sums[:-1]
