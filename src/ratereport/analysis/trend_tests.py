"""Chi-square tests for trend: over the years for every series, and across each ordered variable."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, PERIOD, keyed
from ratereport.analysis.families import families
from ratereport.domain.categories import constant, first_reason, stack
from ratereport.domain.labels import ALL
from ratereport.stats import trend_tests as tests
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Counts, Cube, Strata

STRATIFIED = "age-stratified score"


def _tests(keys: pd.DataFrame, variable: str, cells: Counts, scores: Floats) -> pd.DataFrame:
    """`cells` has the axes row, stratum and level. Only the last test allows for age."""
    events, people = cells.events.sum(axis=1), cells.population.sum(axis=1)
    persons = np.where((events > people).any(axis=-1, keepdims=True), np.nan, people)
    proportions = tests.cochran_armitage(events, persons, scores)
    rates = tests.person_time_trend(events, people, scores)
    stratified = tests.stratified_person_time_trend(cells.events, cells.population, scores)
    found: dict[str, tuple[tests.ChiSquare, Floats | float]] = {
        "Pearson": (tests.pearson(events, persons), np.nan),
        "Cochran-Armitage": (proportions.trend, proportions.z),
        "departure from linearity": (proportions.departure, np.nan),
        "Mantel-Haenszel": (tests.mantel_haenszel(events, persons, scores).trend, np.nan),
        "person-time score": (rates.trend, rates.z),
        STRATIFIED: (stratified.trend, stratified.z),
    }

    def column(values: Iterable[np.ndarray | float]) -> Floats:
        """Each row's tests, one after another."""
        return np.column_stack([np.broadcast_to(each, len(keys)) for each in values]).ravel()

    made = [test for test, _ in found.values()]
    p, size = column(test.p for test in made), len(keys) * len(found)
    reasons = {
        "The test cannot be made on these data": np.isnan(p),
        "Some expected counts are too small for this test": ~column(test.adequate for test in made).astype(bool),
    }
    return keys.iloc[np.arange(size) // len(found)].assign(
        variable=constant(variable, size),
        test=pd.Categorical.from_codes(np.arange(size) % len(found), list(found)),
        statistic=column(test.statistic for test in made),
        df=column(test.freedom for test in made),
        z=column(z for _, z in found.values()),
        p=p,
        note=first_reason(reasons),
        **{BASIS: np.repeat(events.sum(axis=-1), len(found))},
    )


def tests_over_years(cube: Cube, keys: pd.DataFrame, cells: Counts) -> pd.DataFrame:
    keys = keys.assign(year=constant(ALL, len(keys)), **{PERIOD: -1})
    return _tests(keys, "year", cells.map(lambda each: each.swapaxes(1, 2)), cube.time)


def tests_across_levels(strata: Strata) -> pd.DataFrame | None:
    """The levels are scored 1, 2, 3 and so on."""
    cube, tables = strata.reported, []
    for group in families(cube.series, strata.breakdowns):
        if group.variable in strata.ordered and (grid := group.in_order()).shape[1] > 1:
            cells = cube.by_age.map(
                lambda each: each[grid].transpose(0, 2, 3, 1).reshape(-1, len(cube.bands), grid.shape[1])
            )
            keys = keyed(cube, grid[:, 0])
            keys[group.variable] = constant(ALL, len(keys))
            tables.append(_tests(keys, group.variable, cells, np.arange(1.0, grid.shape[1] + 1)))
    return stack(tables) if tables else None
