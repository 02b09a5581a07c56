"""Cohort records to a person-time table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ratereport.domain.bands import Band, parse_band
from ratereport.domain.errors import UserError
from ratereport.domain.labels import UNKNOWN
from ratereport.models.frames import Groups, Names, amounts, check_choice, names, require
from ratereport.stats.person_time import group_by_cuts, quantile_cuts, split_follow_up, whole_years


def person_time(
    frame: pd.DataFrame, by: Names = None, *, split: str = "exact", age_bands: Sequence[str] | None = None
) -> pd.DataFrame:
    """`events` and person-years (`population`) by attained `age`, and by `year` if the subjects have one.

    Each subject has `age` at entry, `event` (1 or 0), and either `time` in years or `exit_age`. `year` is the
    calendar time of entry, such as 2001.5. `split="whole_years"` is Dupont's (2011) convention: a subject counts
    for the whole of the year of `exit_age`; with `time`, an event's year counts in full and censored time is rounded.
    """
    check_choice("split", split, ["exact", "whole_years"])
    require(frame, names(by))
    age, event = amounts(frame, "age"), amounts(frame, "event")
    exit_age = amounts(frame, "exit_age") if "exit_age" in frame else None
    time = amounts(frame, "time") if exit_age is None else exit_age - age
    year = amounts(frame, "year") if "year" in frame else None
    if (wrong := ~(age + (0 if year is None else year) >= 0) | ~(time >= 0) | ~np.isin(event, (0, 1))).any():
        raise UserError(
            f"Row {frame.index[wrong.argmax()]}: give an entry, an exit that is not before it, and an event of 1 or 0."
        )
    if split == "whole_years":
        time = whole_years(age, exit_age, time, event)
        age, year = np.floor(age), None if year is None else np.floor(year)
    pieces = split_follow_up(age, time, event, year)
    bands = sorted(map(parse_band, age_bands)) if age_bands else [Band(at, at) for at in range(pieces.age.max() + 1)]
    place = np.full(pieces.age.max() + 1, -1)
    for at, band in enumerate(bands):
        place[band.first : band.last + 1] = at
    if (outside := place[pieces.age] < 0).any():
        raise UserError(f"`age_bands` has no band for age {pieces.age[outside][0]}, so time would be lost. Add one.")
    rows = frame[names(by)].iloc[pieces.subject].copy()
    if year is not None:
        rows["year"] = pieces.year
    rows["age"] = pd.Categorical.from_codes(place[pieces.age], [str(band) for band in bands])
    groups = Groups.of(rows, list(rows))
    table = groups.table(events=groups.sum(pieces.events), population=groups.sum(pieces.years))
    return table[table["events"] + table["population"] > 0].reset_index(drop=True)


def group_values(values: pd.Series, cuts: Sequence[float] = (), quantiles: int = 0) -> pd.Series:
    """A covariate in ordered groups, by upper cut points or into this many quantiles. NaN is `Unknown`."""
    if bool(len(cuts)) == (quantiles > 1):
        raise UserError("Give either `cuts`, or `quantiles` of 2 or more.")
    numbers = values.to_numpy(float, na_value=np.nan)
    at, labels = group_by_cuts(numbers, sorted(set(cuts)) or quantile_cuts(numbers, quantiles))
    if (at < 0).any():
        at[at < 0] = len(labels)
        labels.append(UNKNOWN)
    return pd.Series(pd.Categorical.from_codes(at, labels, ordered=True), values.index, name=values.name)
