"""All that the report may know: tables that have been through disclosure control, and how they were made."""

from dataclasses import dataclass

import pandas as pd

from ratereport.domain.notes import Note
from ratereport.strata.cube import Period, StandardWeights

# Whether a row shows an unreliable value, which a graver status would not tell. It is for the pages only.
SHAKY = "_shaky"

# The columns that are shown to each number of decimals.
_SHOWN_TO = {
    0: "ypll",
    1: "expected dispersion",
    2: "apc aapc change between_years model_differs own ratio smr rii inner outer z statistic",
    3: "estimate lower upper headline_ratio",
}
_DECIMALS = {column: decimals for decimals, columns in _SHOWN_TO.items() for column in columns.split()}


@dataclass(frozen=True)
class BreakInSeries:
    cause: str
    year: int
    label: str
    trends_start_here: bool


@dataclass(frozen=True)
class Facts:
    """`decimals` is the precision at which rates are shown. `rules` are the small-number rules, as sentences.

    `held_causes` has the cause that holds each cause, if one does. The levels of the `overlapping` variables, and the
    causes if `causes_overlap`, can have the same event.
    """

    event_name: str
    breakdowns: list[list[str]]
    periods: list[Period]
    bands: list[str]
    standard: StandardWeights
    one_sex: dict[str, str]
    own_ages: dict[str, str]
    has_total: bool
    held_causes: dict[str, str]
    causes_overlap: bool
    overlapping: list[str]
    per: float
    confidence: float
    interval: str
    crude_interval: str
    smr_interval: str
    reference: str
    smr_fallback: bool
    adjust: str
    ypll: int | None
    ordered: list[str]
    joinpoint: str
    screening: str
    breaks: list[BreakInSeries]
    repeats: bool
    decimals: int
    rules: dict[str, str]
    notes: list[Note]

    @property
    def has_counts(self) -> bool:
        return bool(self.bands)

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(name for breakdown in self.breakdowns for name in breakdown))


@dataclass(frozen=True)
class Results:
    facts: Facts
    tables: dict[str, pd.DataFrame]


def decimals_for(column: str, rate_decimals: int) -> int | None:
    """The decimals at which a column is displayed, or None for one that is shown as it is."""
    stem = column.removesuffix("_lower").removesuffix("_upper")
    if column == "standardised_se":
        return rate_decimals + 1
    if stem in ("crude", "standardised", "rate", "fitted", "difference", "indirect", "ypll_rate", "sii"):
        return rate_decimals
    return _DECIMALS.get(stem)
