"""The protected tables as findings and pages look at them."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ratereport.disclosure.digits import NO_EFFECT, fixed_decimals, is_rate, limits_of, telling_decimals
from ratereport.disclosure.results import DECIMALS, SHAKY, Facts, Results
from ratereport.domain.categories import present
from ratereport.domain.labels import ALL
from ratereport.domain.statuses import MISSING, OK, UNRELIABLE
from ratereport.findings.finding import Claim, Number, claim
from ratereport.strata.cube import Period

# Without a total, this many causes each get the fullest account.
_MOST_MAIN = 3
_RESIDUAL = re.compile(r"(?i)(all )?(others?|remaining|rest|residual|unspecified|autres?|sonstige|otr[ao]s|overige)\b")


def known(value: float) -> bool:
    return not math.isnan(value)


def is_residual(cause: str) -> bool:
    return bool(_RESIDUAL.match(cause))


def why_absent(row: pd.Series) -> str:
    return MISSING if row["status"] in (OK, UNRELIABLE) else str(row["status"])


def caution(*rows: pd.Series | pd.DataFrame) -> list[Claim]:
    return [claim("small_numbers")] if any(np.any(each[SHAKY]) for each in rows) else []


@dataclass(frozen=True)
class Tables:
    results: Results

    @property
    def facts(self) -> Facts:
        return self.results.facts

    @property
    def alpha(self) -> float:
        return round(1 - self.facts.confidence, 10)

    @property
    def latest(self) -> Period:
        return self.facts.periods[-1]

    @cached_property
    def settled(self) -> list[Period]:
        """The periods that can be set against each other."""
        return [period for period in self.facts.periods if not period.remarks]

    @cached_property
    def named_causes(self) -> list[str]:
        return [cause for cause in present(self.results.tables["rates"]["cause"]) if cause != ALL]

    @cached_property
    def causes(self) -> list[str]:
        """The causes besides the total, with the most events first. A lone cause that is the total is not listed."""
        named = self.named_causes
        if len(named) == 1 and self.facts.has_total:
            whole, part = (
                self.rows("rates", cause)[["events", "standardised"]].to_numpy() for cause in (ALL, named[0])
            )
            return [] if np.array_equal(whole, part, equal_nan=True) else named
        return sorted(named, key=lambda cause: (self.is_unranked(cause), -self._sizes[cause]))

    def is_unranked(self, cause: str) -> bool:
        """Whether it is a subtotal or a detail in a published list, and so only for the tables."""
        return cause in self.facts.listed and not self.facts.listed[cause].is_rankable

    @cached_property
    def _sizes(self) -> dict[str, float]:
        """Each cause's latest count that is shown, or without counts its rate."""
        column = "events" if self.facts.has_counts else "standardised"
        return self.rows("rates", None).groupby("cause", observed=True)[column].last().fillna(0).to_dict()

    @cached_property
    def top_causes(self) -> list[str]:
        """Those that can be ranked. One that is part of another cannot lead it, unless a published list says so."""
        if listed := self.facts.listed:
            return [cause for cause in self.causes if cause in listed and listed[cause].is_rankable]
        return [cause for cause in self.causes if cause not in self.facts.held_causes]

    @cached_property
    def is_selection(self) -> bool:
        """Whether the total is only the sum of some chosen causes, so that it must name its parts."""
        return self.facts.total_is_sum and len(self.causes) > 1 and not any(map(is_residual, self.causes))

    @cached_property
    def main_causes(self) -> list[str]:
        """Those that get the fullest account: the total, or the leading causes if it would mean little."""
        if self.facts.has_total and not (self.is_selection and len(self.top_causes) == 2):
            return [ALL]
        return self.top_causes[:_MOST_MAIN]

    def share(self, cause: str) -> float:
        """Of all the report's events."""
        whole = self._sizes.get(ALL) or sum(self._sizes[each] for each in self.top_causes)
        return min(self._sizes[cause] / whole, 1.0) if whole else float(cause == ALL)

    @cached_property
    def variables(self) -> list[str]:
        """Those that are a breakdown by themselves."""
        return [breakdown[0] for breakdown in self.facts.breakdowns if len(breakdown) == 1]

    @cached_property
    def _selections(self) -> dict[tuple[object, ...], pd.DataFrame]:
        """A report asks for the same rows many times."""
        return {}

    def rows(
        self, table: str, cause: str | None, breakdown: list[str] | None = None, year: str | None = None
    ) -> pd.DataFrame:
        """A cause's rows for the groups of one breakdown, or for everyone. `None` gives every cause."""
        if table not in self.results.tables:
            return pd.DataFrame()
        if (key := (table, cause, year, *(breakdown or []))) not in self._selections:
            self._selections[key] = self._select(table, cause, breakdown or [], year)
        return self._selections[key].copy(deep=False)

    def _select(self, table: str, cause: str | None, breakdown: list[str], year: str | None) -> pd.DataFrame:
        if year is not None:
            frame = self.rows(table, cause, breakdown)
            return frame.take(np.flatnonzero(frame["year"].array == year))
        if cause is not None:
            frame = self.rows(table, None, breakdown)
            return frame.take(np.flatnonzero(frame["cause"].array == cause))
        frame = self.results.tables[table]
        keep = np.ones(len(frame), bool)
        for name in self.facts.variables:
            keep &= np.asarray(frame[name].array == ALL) != (name in breakdown)
        # A copy has all the columns of numbers in one array, from which rows are quicker to take.
        return frame.take(np.flatnonzero(keep)).copy()

    def one_row(self, table: str, cause: str, **labels: str) -> pd.Series | None:
        """The row for everyone that has these labels, if there is such a table and row."""
        if (key := (table, cause, *labels.items())) not in self._single_rows:
            self._single_rows[key] = self._find_row(table, cause, labels)
        return self._single_rows[key]

    @cached_property
    def _single_rows(self) -> dict[tuple[object, ...], pd.Series | None]:
        return {}

    def _find_row(self, table: str, cause: str, labels: dict[str, str]) -> pd.Series | None:
        rows = self.rows(table, cause)
        keep = np.ones(len(rows), bool)
        for column, label in labels.items() if len(rows) else []:
            keep &= np.asarray(rows[column].array == label)
        return rows.iloc[int(keep.argmax())] if keep.any() else None

    def rate(self, cause: str, year: str) -> pd.Series:
        row = self.one_row("rates", cause, year=year)
        assert row is not None
        return row

    def doubts(self, cause: str) -> list[Claim]:
        """The warnings that must stand beside this cause's overall numbers."""
        notes = (note for note in self.facts.notes if note.total_over)
        return [claim("remark", remark=note.recipe) for note in notes if cause == ALL or note.total_over != "cause"]

    def has_break(self, cause: str, base: Period, period: Period) -> bool:
        """A break in one cause may move the total too."""
        return any(cause in (each.cause, ALL) and base.first < each.year <= period.last for each in self.facts.breaks)

    def decimals(self, row: pd.Series, column: str, usual: int | None = None) -> int:
        """For an estimate and its limits: the column's usual decimals, or more if those would mislead."""
        if usual is None:
            usual = self.facts.decimals[row["cause"]] if is_rate(column) else fixed_decimals(column) or 0
        if column in ("standardised", "life_expectancy") and row.get(DECIMALS, np.nan) < usual:
            return max(int(row[DECIMALS]), 0)
        if column in NO_EFFECT:
            lower, upper = (row[name] for name in limits_of(column))
            return int(telling_decimals(lower, upper, NO_EFFECT[column], usual))
        return usual

    def number(self, row: pd.Series, column: str = "standardised") -> Number:
        if column == "events":
            # Counts are whole, apart from those that an agency has shared out among ages.
            return Number(float(row[column]), 0 if float(row[column]).is_integer() or row[column] >= 100 else 1)
        return Number(float(row[column]), self.decimals(row, column))

    def estimate(self, row: pd.Series, column: str, usual: int | None = None) -> dict[str, Number]:
        """`value`, `lower` and `upper`."""
        columns = zip(("value", "lower", "upper"), (column, *limits_of(column)), strict=True)
        return {name: Number(float(row[own]), self.decimals(row, column, usual)) for name, own in columns}


def as_percent(ratio: dict[str, Number]) -> dict[str, Number]:
    """A ratio and its limits as changes from 1."""
    return {name: Number(100 * (each.value - 1), max(each.decimals - 2, 0)) for name, each in ratio.items()}


def unsigned(change: dict[str, Number]) -> dict[str, Number]:
    """After `rose` or `fell` a change and its limits need no sign."""
    if change["value"].value >= 0:
        return change
    turned = {name: Number(-each.value, each.decimals) for name, each in change.items()}
    return turned | {"lower": turned["upper"], "upper": turned["lower"]}
