"""Subgroup screening of a table (Connecticut Department of Public Health, Appendix III)."""

import numpy as np
import pandas as pd

from ratereport.analysis.screening import AGE_DISPARITY, AGE_SLOPE, ALL_AGES, OTHER_AGES, YEAR, findings, summary
from ratereport.analysis.trends import complete_years
from ratereport.domain.errors import UserError, nearest
from ratereport.library.stratified import Standard, stratify
from ratereport.models.frames import Groups, Names, amounts, check_level, names
from ratereport.stats.arrays import Floats
from ratereport.stats.screening import age_disparities, age_slopes, off_trend_years
from ratereport.strata.cube import Counts


def _by_year(
    frame: pd.DataFrame, by: list[str], standard: Standard
) -> tuple[pd.DataFrame, Floats, Counts, Floats, list[str]]:
    """The groups, the years, the counts by group, year and band, the standard's shares, and the bands."""
    data = stratify(frame.assign(year=amounts(frame, "year")), [*by, "year"], standard, "age")
    groups, years = Groups.of(data.groups.keys, by), Groups.of(data.groups.keys, "year")

    def arranged(values: Floats) -> Floats:
        result = np.zeros((len(groups), len(years), values.shape[1]))
        result[groups.ids, years.ids] = values
        return result

    return (
        groups.keys,
        years.keys["year"].to_numpy(),
        complete_years(data.counts.map(arranged)),
        data.shares,
        list(data.strata["age"]),
    )


def _with_keys(keys: pd.DataFrame, parts: list[pd.DataFrame]) -> pd.DataFrame:
    found = pd.concat([part.astype({"test": str, "term": str}) for part in parts]).sort_index(kind="stable")
    return keys.join(found.loc[:, :"own"], how="right").reset_index(drop=True)


def screen_trends(
    frame: pd.DataFrame,
    by: Names = None,
    standard: Standard = "pooled",
    *,
    overdispersion: bool = True,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """A row for each year off a group's linear trend and each age band whose slope differs, as in screening.csv.

    `frame` has `year`, `age`, `events` and `population`. With `sex` in `by`, the two sexes share one family of tests
    by age. Groups with too few events have no rows.
    """
    check_level(confidence)
    keys, years, cells, shares, bands = _by_year(frame, names(by), standard)
    trend, sexes = (years - years.mean())[:, None], np.full(len(keys), keys["sex"].nunique() if "sex" in keys else 1)
    off = off_trend_years(cells.events, cells.population, shares, trend, overdispersion)
    ages = age_slopes(cells.events, cells.population, trend, sexes, overdispersion)
    parts = [
        findings(off, YEAR, [f"{year:g}" for year in years], cells.events.sum(axis=2), confidence),
        findings(ages, AGE_SLOPE, bands, cells.events.sum(axis=1), confidence),
    ]
    return _with_keys(keys, parts)


def screen_disparities(
    frame: pd.DataFrame,
    variable: str,
    reference: object,
    standard: Standard = "pooled",
    *,
    overdispersion: bool = True,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Each level's disparity to the `reference` level over all the years in `frame`: at all ages, at the ages where
    it differs, and at the remaining ages. The estimate is NaN for a level with too few events."""
    check_level(confidence)
    keys, _, cells, shares, bands = _by_year(frame, [variable], standard)
    if not (is_reference := (keys[variable] == reference).to_numpy()).any():
        raise UserError(f"`{variable}` has no level `{reference}`. {nearest(str(reference), map(str, keys[variable]))}")
    others = int((~is_reference).sum())
    both = cells.map(lambda each: np.concatenate([each[~is_reference], each[is_reference].repeat(others, 0)], axis=1))
    found = age_disparities(both.events, both.population, shares, np.ones(others), overdispersion)
    overall, remaining = (
        summary(found, at, term, np.zeros(others), confidence) for at, term in enumerate((ALL_AGES, OTHER_AGES))
    )
    by_age = findings(found, AGE_DISPARITY, bands, both.events.sum(axis=1), confidence)
    return _with_keys(
        keys[~is_reference].reset_index(drop=True), [overall, by_age, remaining[found.selected.any(axis=1)]]
    )
