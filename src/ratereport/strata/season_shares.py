"""The share of a year's person-time that belongs to a month or a quarter, so that its rate is a yearly one."""

import calendar

import numpy as np
import pandas as pd

from ratereport.domain.categories import crosstab, positions
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.domain.periods import parse_span
from ratereport.domain.seasons import IN_A_YEAR, MONTH
from ratereport.inputs.tally import VALUE, Dataset
from ratereport.stats.arrays import Floats, quotient

# So many slots divide evenly into months, quarters and weeks.
_SLOTS = 156


def season_shares(data: Dataset, groups: pd.DataFrame, years: list[str]) -> Floats:
    """By group and year. It is NaN for a season that the events do not cover, and 1 for a group that is no season.

    Months share a year by their days. Quarters and weeks share it equally.
    """
    seasons = {name: season for name, season in data.calendar.seasons.items() if name in groups and name in data.shared}
    if not seasons:
        return np.ones((len(groups), len(years)))
    inside = np.ones((len(groups), _SLOTS), bool)
    for name, season in seasons.items():
        inside &= np.array([season.covers(label, _SLOTS) for label in season.labels])[
            positions(groups[name], season.labels)
        ]
    by_days = any(season.kind == MONTH for season in seasons.values())
    lengths = np.array([_lengths(data, year, by_days) for year in years])
    shares = quotient(inside @ lengths.T, lengths.sum(axis=1))
    return np.where((shares > 0) & ~_mostly_unknown(data, next(iter(seasons)), years), shares, np.nan)


def _lengths(data: Dataset, year: str, by_days: bool) -> Floats:
    lengths, first = np.ones(_SLOTS), data.calendar.first_month - 1
    if by_days:
        start = 2001 if year == ALL else parse_span(year).first
        days = [calendar.monthrange(start + at // 12, at % 12 + 1)[1] for at in range(first, first + IN_A_YEAR[MONTH])]
        lengths = np.repeat(days, _SLOTS // len(days))
    if part := data.calendar.part_years.get(year):
        lengths = lengths * np.repeat(part.slots, _SLOTS // len(part.slots))
    return lengths


def _mostly_unknown(data: Dataset, name: str, years: list[str]) -> np.ndarray:
    """A year that is given whole, or with over a twentieth of its events undated, has no rates by season."""
    events = data.events.once().parts
    undated = crosstab(events, {"year": years, name: [UNKNOWN]}, events[VALUE])[:, 0]
    return np.asarray(undated > 0.05 * crosstab(events, {"year": years}, events[VALUE]))
