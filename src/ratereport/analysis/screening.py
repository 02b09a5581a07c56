"""Subgroup screening's findings, as tables."""

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, REFERENCE, SERIES
from ratereport.analysis.comparisons import comparable, reference_counts, references
from ratereport.analysis.eras import Era
from ratereport.analysis.trends import complete_years
from ratereport.domain.categories import Ints, Mask, constant, first_reason, stack
from ratereport.domain.labels import ALL, REST
from ratereport.stats.arrays import Floats
from ratereport.stats.screening import LEVEL, Screening, age_disparities, age_slopes, off_trend_years
from ratereport.stats.wald import percent_change, wald_limits, wald_p
from ratereport.strata.cube import Counts, Cube, Strata

YEAR, AGE_SLOPE, AGE_DISPARITY = "year", "age_slope", "age_disparity"
ALL_AGES, OTHER_AGES = "all ages", "remaining ages"
DISPARITY_YEARS = 3
TOO_THIN = "Too few events to screen by year and age"
# An error this large on the log scale means that the estimate ran off to zero or infinity.
_RUNAWAY = 10


def ratio_columns(estimate: Floats, error: Floats, freedom: Floats, level: float) -> dict[str, Floats]:
    lower, upper = np.exp(wald_limits(estimate, np.where(error < _RUNAWAY, error, np.nan), level, freedom))
    return {"estimate": np.exp(estimate), "lower": lower, "upper": upper}


def findings(found: Screening, test: str, terms: list[str], events: Floats, level: float) -> pd.DataFrame:
    """A row for each selected term, indexed by its series. `events` is by series and term."""
    at = np.nonzero(found.selected)
    own = {YEAR: np.nan, AGE_SLOPE: percent_change(found.own[at]), AGE_DISPARITY: np.exp(found.own[at])}[test]
    columns = {
        "test": constant(test, len(at[0])),
        "term": pd.Categorical.from_codes(at[1], terms),
        **ratio_columns(found.estimate[at], found.error[at], found.freedom[at], level),
        "p": found.p[at],
        "threshold": found.threshold[at[0]],
        "own": own,
        BASIS: events[at],
    }
    return pd.DataFrame(columns, index=at[0])


def _sexes(cube: Cube, one_sex: list[str]) -> Floats:
    """Females and males make one family of tests, unless the cause affects one sex."""
    if "sex" not in cube.series:
        return np.ones(len(cube.series))
    return np.asarray(1.0 + ((cube.series["sex"] != ALL) & ~cube.series["cause"].isin(one_sex)))


def _labelled(cube: Cube, table: pd.DataFrame, series: Ints, variable: str = "", reference: str = "") -> pd.DataFrame:
    keys = cube.series.take(series[table.index]).reset_index(drop=True)
    texts = {
        name: constant(text, len(keys))
        for name, text in (("variable", variable), ("reference", reference), ("note", ""))
    }
    return pd.concat([keys, table.reset_index(drop=True)], axis="columns").assign(**texts)


def screen_trends(
    cube: Cube, one_sex: list[str], era: Era, overdispersion: bool, level: float
) -> tuple[pd.DataFrame, Mask, Mask]:
    """The years and ages that depart, which series have any, and which were too thin to screen."""
    cells, design = complete_years(cube.by_age), era.design(cube.time)
    years = off_trend_years(cells.events, cells.population, cube.age_shares(), design, overdispersion)
    ages = age_slopes(cells.events, cells.population, design, _sexes(cube, one_sex), overdispersion)
    parts = [
        findings(years, YEAR, [period.label for period in cube.periods], cells.events.sum(axis=2), level),
        findings(ages, AGE_SLOPE, cube.bands, cells.events.sum(axis=1), level),
    ]
    table = stack([_labelled(cube, part, np.arange(len(cube.series))) for part in parts]).assign(**{REFERENCE: -1})
    departs = np.asarray(years.selected.any(axis=1) | ages.selected.any(axis=1))
    return table, departs, np.isnan(years.threshold) & np.isnan(ages.threshold)


def screen_disparities(strata: Strata, overdispersion: bool, level: float) -> dict[str, pd.DataFrame]:
    """The findings by age, and each group's overall disparity over the last years, whether a finding or not."""
    cube = strata.yearly.part(slice(None), slice(-1 if strata.yearly.is_rolling else -DISPARITY_YEARS, None))
    found, overall = [], []
    for group in comparable(strata, cube):
        reference = strata.references.get(group.variable)
        compared, other = references(group, reference)
        series = group.members[compared]
        theirs = reference_counts(cube.by_age, group, compared, other, group.variable in strata.shared)
        both = Counts(
            *(
                np.concatenate([getattr(cube.by_age, name)[series], getattr(theirs, name)], axis=1)
                for name in ("events", "population")
            )
        )
        both = complete_years(both)
        # A year that one side lacks is left out of both.
        shared = np.tile(
            np.logical_and(*np.split(both.population.sum(axis=2, keepdims=True) > 0, 2, axis=1)), (1, 2, 1)
        )
        events = both.events * shared
        sexes = np.ones(len(series)) if group.variable == "sex" else _sexes(cube, list(strata.one_sex))[series]
        result = age_disparities(events, both.population * shared, cube.age_shares()[series], sexes, overdispersion)
        fewer = np.minimum(*(side.sum(axis=1) for side in np.split(events, 2, axis=1)))
        basis = np.minimum(*(side.sum(axis=(1, 2)) for side in np.split(events, 2, axis=1)))
        summaries = [summary(result, at, term, basis, level) for at, term in enumerate((ALL_AGES, OTHER_AGES))]
        by_age = result.selected.any(axis=1)
        parts = [
            summaries[0][by_age | (summaries[0]["p"] < LEVEL)],
            findings(result, AGE_DISPARITY, cube.bands, fewer, level),
            summaries[1][by_age],
        ]
        for part in parts:
            table = _labelled(cube, part, series, group.variable, reference or REST)
            found.append(table.assign(**{REFERENCE: other[part.index]}))
        table = _labelled(
            cube,
            summaries[0].drop(columns=["test", "term", "threshold", "own"]),
            series,
            group.variable,
            reference or REST,
        )
        years = {"first_year": cube.labels(0 * series), "last_year": cube.labels(0 * series - 1)}
        note = first_reason({"There are too few events in each age band to model": np.isnan(result.threshold)})
        overall.append(table.assign(**years, note=note, **{REFERENCE: other}))
    if not found:
        return {}
    return {"screening": stack(found).sort_values(SERIES, kind="stable"), "disparities": stack(overall)}


def summary(result: Screening, at: int, term: str, basis: Floats, level: float) -> pd.DataFrame:
    estimate, error = result.main[:, at], result.main_error[:, at]
    columns = {
        "test": constant(AGE_DISPARITY, len(basis)),
        "term": constant(term, len(basis)),
        **ratio_columns(estimate, error, result.main_freedom, level),
        "p": wald_p(estimate, error, result.main_freedom),
        "threshold": LEVEL,
        "own": np.exp(estimate),
        BASIS: basis,
    }
    return pd.DataFrame(columns)
