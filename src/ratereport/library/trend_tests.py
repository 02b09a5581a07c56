"""Tests for difference and trend across the levels of one column.

Each takes a table with `events` and `population`, and adds up the rows at each level within each `by` group. A group
that cannot be tested has the status `missing`, and one whose expected counts are too small is `unreliable`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any, Literal

import numpy as np
import pandas as pd

from ratereport.analysis.rates import Method, crude_columns, with_limits
from ratereport.domain.categories import first_reason
from ratereport.domain.errors import UserError
from ratereport.domain.statuses import MISSING, OK, UNRELIABLE
from ratereport.library.counts import people
from ratereport.models.columns import Levels, check_table, is_number, label_of
from ratereport.models.frames import Groups, Names, amounts, check_choice, check_level, check_per, names, refuse_rows
from ratereport.stats import trend_tests
from ratereport.stats.arrays import Floats, sums_by
from ratereport.stats.trend_tests import ChiSquare
from ratereport.stats.wald import wald_limits
from ratereport.strata.cube import Counts

Scores = Mapping[Any, float] | None


def pearson_test(frame: pd.DataFrame, level: str, by: Names = None) -> pd.DataFrame:
    """Pearson's chi-square for a k x 2 table: whether the proportions differ, in any pattern."""
    table = _Table.of_proportions(frame, level, by)
    test = trend_tests.pearson(table.events, table.population)
    return table.by_group(test, **_columns(test))


def cochran_armitage_test(
    frame: pd.DataFrame, level: str, by: Names = None, *, scores: Scores = None, confidence: float = 0.95
) -> pd.DataFrame:
    """The slope of proportion on score, its test, and the test of departure from a straight line.

    `scores` maps each level to a number. By default numbers are their own scores, and age bands or an ordered
    categorical score 1, 2, 3. The slope's error is that under no trend. The departure test needs three levels.
    """
    check_level(confidence)
    table = _Table.of_proportions(frame, level, by)
    found = trend_tests.cochran_armitage(*table.scored(scores))
    lower, upper = wald_limits(found.slope, found.error, confidence)
    slope = {"slope": found.slope, "slope_se": found.error, "slope_lower": lower, "slope_upper": upper, "z": found.z}
    return table.by_group(found.trend, **slope, **_columns(found.trend), **_columns(found.departure, "departure_"))


def mantel_haenszel_test(frame: pd.DataFrame, level: str, by: Names = None, *, scores: Scores = None) -> pd.DataFrame:
    """The score test for a trend in odds, and the test that they are all equal. Scores are as for Cochran-Armitage."""
    table = _Table.of_proportions(frame, level, by)
    homogeneity, trend = trend_tests.mantel_haenszel(*table.scored(scores))
    return table.by_group(trend, **_columns(trend), **_columns(homogeneity, "homogeneity_"))


def person_time_test(
    frame: pd.DataFrame,
    level: str = "year",
    by: Names = None,
    *,
    over: Names = None,
    scores: Scores = None,
    variant: Literal["score", "tabrate"] = "score",
) -> pd.DataFrame:
    """The score test for a trend in rates, with `population` as person-time.

    `over` names strata within which rates are compared. It is `age` when the table has that column; give `[]` to
    test crude rates. The `tabrate` variant has no strata, and depends on the unit of time.
    """
    check_choice("variant", variant, ["score", "tabrate"])
    if over is None and "age" in frame and level != "age":
        over = "age"
    strata = names(over)
    if strata and variant == "tabrate":
        raise UserError("The `tabrate` variant has no strata. Use the `score` variant, or `over=[]` for crude rates.")
    table = _Table.of(frame, level, by, strata)
    if strata:
        z, test = trend_tests.stratified_person_time_trend(*table.scored(scores))
    else:
        z, test = trend_tests.person_time_trend(*table.scored(scores), variant)
    return table.by_group(test, z=z, **_columns(test), over=", ".join(strata), variant=variant)


def odds_by_level(
    frame: pd.DataFrame, level: str, by: Names = None, *, reference: object = None, confidence: float = 0.95
) -> pd.DataFrame:
    """The odds at each level, and the odds ratio against `reference` (by default the first) with its score test."""
    check_level(confidence)
    table = _Table.of_proportions(frame, level, by)
    base = 0 if reference is None else table.levels.position(reference)
    odds, limits = trend_tests.odds(table.events, table.population, confidence)
    ratio = trend_tests.odds_ratios(table.events, table.population, base, confidence)
    reasons = {
        _UNKNOWN: np.isnan(table.events + table.population),
        "None or all have the event.": np.isnan(limits.lower),
        "The reference level.": np.broadcast_to(np.arange(len(table.levels.values)) == base, odds.shape),
        "The reference has no usable odds.": np.isnan(ratio.limits.lower),
        _SMALL: ~ratio.test.adequate,
    }
    note = first_reason(reasons).astype(str)
    return table.by_level(
        **with_limits("odds", odds, limits),
        **with_limits("ratio", ratio.estimate, ratio.limits),
        **_columns(ratio.test),
        note=note,
    )


def rates_by_level(
    frame: pd.DataFrame,
    level: str = "year",
    by: Names = None,
    *,
    interval: Literal["exact", "lognormal"] = "exact",
    per: float = 100_000,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """The crude rate at each level, to read beside a test. `lognormal` gives the limits that `tabrate` prints."""
    check_level(confidence)
    check_per(per)
    check_choice("interval", interval, ["exact", "lognormal"])
    table = _Table.of(frame, level, by)
    counts = Counts(table.events, table.population).map(np.ravel)
    columns = crude_columns(counts, "rate", Method(per, confidence, crude_interval=interval))
    reasons = [counts.population == 0, np.isnan(columns["rate"]), np.isnan(columns["rate_lower"])]
    note = np.select(reasons, ["Nobody is at this level.", _UNKNOWN, "Log-normal limits need an event."], "")
    return table.by_level(**columns, interval=np.full(note.shape, interval), note=note)


_UNKNOWN = "A count or a population is unknown."
_SMALL = "The expected counts are too small for this test."


def _columns(test: ChiSquare, prefix: str = "") -> dict[str, Any]:
    return {prefix + name: values for name, values in zip(["chi2", "df", "p", "adequate"], test, strict=True)}


@dataclass(frozen=True)
class _Table:
    """Arrays of group by level, or of group by stratum by level."""

    groups: Groups
    levels: Levels
    events: Floats
    population: Floats

    @classmethod
    def of(cls, frame: pd.DataFrame, level: str, by: Names, over: Names = None) -> "_Table":
        labels = [*names(by), *names(over), level]
        if level in labels[:-1]:
            raise UserError(f"`{level}` holds the levels to compare. Remove it from `by` and `over`.")
        check_table(frame, names(by))
        groups, strata, levels = Groups.of(frame, by), Groups.of(frame, over), Levels.of(frame, level)
        events = amounts(frame, "events")
        refuse_rows(frame, "population", (events > 0) & (amounts(frame, "population") == 0), "Its events need one.")
        width = len(levels.values)
        cell = (groups.ids * len(strata) + strata.ids) * width + levels.positions(frame)
        shape = (len(groups), len(strata), width) if over else (len(groups), width)
        sums = (sums_by(cell, values, prod(shape)).reshape(shape) for values in (events, people(frame, labels)))
        return cls(groups, levels, *sums)

    @classmethod
    def of_proportions(cls, frame: pd.DataFrame, level: str, by: Names) -> "_Table":
        table = cls.of(frame, level, by)
        if (excess := table.events > table.population).any():
            label = table.levels.labels[np.nonzero(excess)[1][0]]
            raise UserError(
                f"`{level}` {label} has more events than people. Give as `population` everyone with and without the "
                "event, or use `person_time_test` for rates."
            )
        return table

    def scored(self, given: Scores) -> tuple[Floats, Floats, Floats]:
        """Events, population and scores in order of score, which is what the rule on adjacent levels reads."""
        scores = self._scores(given)
        order = np.argsort(scores, kind="stable")
        return self.events[..., order], self.population[..., order], scores[order]

    def _scores(self, given: Scores) -> Floats:
        name, values = self.levels.name, self.levels.values
        if given is None:
            if not self.levels.ordered:
                raise UserError(f"The levels of `{name}` have no known order. Give `scores`, a number for each.")
            return np.array(values, float) if is_number(pd.Series(values)) else np.arange(1.0, len(values) + 1)
        by_label = {label_of(level): score for level, score in given.items()}
        scores: Floats = pd.to_numeric(pd.Series(self.levels.labels).map(by_label), errors="coerce").to_numpy(float)
        if (lacking := ~np.isfinite(scores)).any():
            raise UserError(f"`scores` has no number for `{name}` {values[lacking.argmax()]}. Add one.")
        return scores

    def by_group(self, test: ChiSquare, **columns: object) -> pd.DataFrame:
        unknown = np.isnan(self.events + self.population).reshape(len(self.groups), -1).any(1)
        untested = np.isnan(test.p)
        reasons = [untested & unknown, untested, ~test.adequate]
        note = np.select(reasons, [_UNKNOWN, "There is only one level, or none or all have the event.", _SMALL], "")
        status = np.select([untested, ~test.adequate], [MISSING, UNRELIABLE], OK)
        return self.groups.table(**columns, status=status, note=note)

    def by_level(self, **columns: Any) -> pd.DataFrame:
        keys = self.groups.keys.loc[self.groups.keys.index.repeat(len(self.levels.values))].reset_index(drop=True)
        keys[self.levels.name] = self.levels.values * len(self.groups)
        columns = {"events": self.events, "population": self.population} | columns
        return keys.assign(**{name: np.ravel(values) for name, values in columns.items()})
