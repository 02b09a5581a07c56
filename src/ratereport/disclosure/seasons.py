"""The table by month or quarter. It shares only its yearly sums with the other tables, so it is protected by itself."""

import numpy as np
import pandas as pd

from ratereport.config.small_numbers import SmallNumbers
from ratereport.disclosure.hidden_marks import REASON
from ratereport.disclosure.marks import Mark, estimates_of, marked
from ratereport.disclosure.pattern import Pattern
from ratereport.disclosure.reliability import rates_marks
from ratereport.domain.categories import Mask, constant
from ratereport.domain.labels import ALL
from ratereport.domain.statuses import HIDDEN
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Strata


def season_table(table: pd.DataFrame, strata: Strata, pattern: Pattern, rules: SmallNumbers) -> pd.DataFrame:
    """The rows in order of time, without the seasons that the events do not cover."""
    assert strata.by_season is not None
    cube, marks = strata.by_season.pooled(strata.pool_years), rates_marks(table, rules)
    if rules.hiding:
        estimates = estimates_of(table)
        counts = (
            _hidden_counts(cube.total.events, strata.reported.total.events[0], rules.hide_below) | pattern.totals[0]
        )
        # A standardised rate and its error are equations in the counts by age, which add up to the year's.
        by_age = cube.by_age.events
        thin = ((by_age > 0) & (by_age < rules.hide_below)).any(axis=(0, 2)) | pattern.by_age[0].any(axis=1)
        standardised = [name for name in estimates if name.startswith("standardised")]
        marks.append(Mark(HIDDEN, counts.ravel(), REASON, ["events", *estimates]))
        marks.append(Mark(HIDDEN, np.broadcast_to(thin, counts.shape).ravel(), REASON, standardised))
    table = marked(table, ["crude", "standardised"], marks)
    season, variables = cube.series.columns[1], strata.yearly.series.columns[1:]
    table = table.assign(**{name: constant(ALL, len(table)) for name in variables})
    first = ["cause", *variables, "year", season]
    table = table[[*first, *table.columns.drop(first)]][table["population"].notna() | table["events"].notna()]
    return table.sort_values("year", kind="stable", ignore_index=True)


def _hidden_counts(events: Floats, totals: Floats, below: int) -> Mask:
    """By season and period: the small counts, and with them the least count that is not small, or else all.

    What the seasons leave of a period's total is the events of unknown season, and that can be small too.
    """
    small, large = (events > 0) & (events < below), events >= below
    undated = totals - np.nansum(events, axis=0)
    needed = small.any(axis=0) | ((undated > 1e-6) & (undated < below))
    least = np.where(large, events, np.inf).argmin(axis=0) == np.arange(len(events))[:, None]
    return np.asarray(small | (needed & (least | ~large.any(axis=0)) & ~np.isnan(events)))
