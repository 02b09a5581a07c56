"""Σk², where a person has k events in a stratum: what the variance needs when people can have several."""

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints, Mask, codes
from ratereport.inputs.tally import PERSON, VALUE
from ratereport.strata.totals import Axes, Sums


def squares(events: pd.DataFrame, axes: Axes, causes: list[int] | None, blocks: Ints, bands: Mask) -> Sums:
    """`blocks` numbers the pooled period of each year. A person's k is counted over the whole of that period, and
    shared among its years, so the years add up to the period's Σk². Only the events in `bands` count."""
    at, shape = axes.cells(events)
    cause, group, year, sex, age = np.unravel_index(at.clip(0), shape)
    rows = (at >= 0) & (True if causes is None else np.isin(cause, causes)) & np.append(bands, bands.all())[age]
    counts, person = events[VALUE].to_numpy()[rows], codes(events[PERSON])[rows]
    place = np.ravel_multi_index((group[rows], year[rows], sex[rows], age[rows]), shape[1:])

    def level(*within: Ints) -> Sums:
        labels = [person, group[rows], blocks[year[rows]], *(each[rows] for each in within)]
        whole = pd.Series(counts).groupby(labels).transform("sum").to_numpy()
        return Sums.of(np.bincount(place, counts * whole, int(np.prod(shape[1:]))).reshape(shape[1:]).astype(float))

    return Sums(level().total, level(age).by_age, level(age, sex).by_sex)
