"""Follow-up split by attained age and calendar year (Dupont 2011, sections 8 to 10)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ratereport.stats.arrays import Floats

DAYS_IN_YEAR = 365.25
# About a third of a second. Less than this beyond a birthday or a new year is rounding, not follow-up.
_INSTANT = 1e-8


class Pieces(NamedTuple):
    """Stretches of follow-up, each within one year of age and one calendar year."""

    subject: NDArray[np.intp]
    age: NDArray[np.int64]
    year: NDArray[np.int64]
    years: Floats
    events: Floats


def whole_years(entry_age: Floats, exit_age: Floats | None, follow_up: Floats, event: Floats) -> Floats:
    """Dupont's convention: the year of age at exit, or of an event, counts in full, and censored time is rounded."""
    if exit_age is not None:
        return np.floor(exit_age) + 1 - np.floor(entry_age)
    return np.where(event > 0, np.floor(follow_up) + 1, np.floor(follow_up + 0.5))


def split_follow_up(entry_age: Floats, follow_up: Floats, event: Floats, entry_year: Floats | None = None) -> Pieces:
    """An event falls in the last piece, so one exactly on a birthday or new year belongs to the year just ended.

    Without `entry_year`, every piece has the year 0. RuntimeError if time or events were not conserved.
    """
    subject, age, start, length = _cut(entry_age, follow_up)
    year = np.zeros(len(subject), np.int64)
    if entry_year is not None:
        piece, year, _, length = _cut(start + (entry_year - entry_age)[subject], length)
        subject, age = subject[piece], age[piece]
    is_last = np.r_[subject[1:] != subject[:-1], True]
    pieces = Pieces(subject, age, year, length, np.where(is_last, event[subject], 0.0))
    kept = [np.bincount(subject, amounts, len(event)) for amounts in (pieces.years, pieces.events)]
    if not np.allclose(kept, [follow_up, event], rtol=0, atol=1e-6):
        raise RuntimeError("splitting changed a subject's follow-up or events")
    return pieces


def _cut(start: Floats, length: Floats) -> tuple[NDArray[np.intp], NDArray[np.int64], Floats, Floats]:
    """Each stretch cut at whole numbers: its index, and each piece's whole number, start and length."""
    first = np.floor(start + _INSTANT).astype(np.int64)
    count = np.maximum(np.ceil(start + length - _INSTANT).astype(np.int64) - first, 1)
    index = np.repeat(np.arange(len(start)), count)
    whole = first[index] + np.arange(len(index)) - np.repeat(np.cumsum(count) - count, count)
    begins = np.maximum(whole, start[index])
    return index, whole, begins, (np.minimum(whole + 1, (start + length)[index]) - begins).clip(0)


def quantile_cuts(values: Floats, groups: int) -> list[float]:
    """Upper cut points for groups of about equal size. The pth centile is the value of rank (n + 1)p."""
    return np.unique(np.nanquantile(values, np.arange(1, groups) / groups, method="weibull")).tolist()


def group_by_cuts(values: Floats, cuts: Sequence[float]) -> tuple[NDArray[np.intp], list[str]]:
    """Each value's group, or -1 for NaN, and the groups' names. A cut point belongs to the group below it."""
    edges = [f"{cut:.6g}" for cut in cuts]
    middle = [f"over {low} to {high}" for low, high in pairwise(edges)]
    names = [f"{edges[0]} or less", *middle, f"over {edges[-1]}"]
    return np.where(np.isnan(values), -1, np.searchsorted(cuts, values)), names
