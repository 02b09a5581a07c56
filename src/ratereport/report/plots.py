"""From published rows to the parts of a chart."""

from typing import Literal

import pandas as pd

from ratereport.disclosure.results import SHAKY
from ratereport.domain.statuses import HIDDEN, WITHHELD
from ratereport.report.charts.specs import Dots, Flag, Line, Lines, Panel
from ratereport.report.view import View
from ratereport.report.words import dashed, known

MOST_LINES = 4
MOST_PANELS = 20
# More bands than this cross each other too much to read, and the intervals go to the table.
MOST_BANDS = 3
# Rates that differ by more than this many times are drawn on a log scale.
_LOG_SPAN = 20
_ABSENT = {HIDDEN: "hidden", WITHHELD: "withheld"}


def line_of(
    rows: pd.DataFrame, column: str, label: str, limits: bool = True, role: Literal["data", "context"] = "data"
) -> Line:
    lower, upper = (rows[f"{column}_{side}"].tolist() for side in ("lower", "upper")) if limits else ([], [])
    return Line(label, rows[column].tolist(), lower, upper, rows[SHAKY].tolist(), role)


def over_time(view: View, panels: list[Panel], flags: list[Flag] | None = None, log: bool = False) -> Lines:
    periods = view.facts.periods
    flags = [*(flags or []), *(Flag("provisional", period.middle) for period in periods if period.provisional)]
    flags += [Flag("part year", period.middle) for period in periods if period.part]
    ticks = [dashed(period.label) for period in periods]
    return Lines([period.middle for period in periods], ticks, "", _rate_label(view, log), panels, log, flags=flags)


def _rate_label(view: View, log: bool) -> str:
    return f"Rate {view.per} (log scale)" if log else f"Rate {view.per}"


def break_flags(view: View, cause: str) -> list[Flag]:
    return [Flag("break", each.year - 0.5) for each in view.facts.breaks if each.cause == cause]


def spans_widely(rates: pd.Series) -> bool:
    return bool(rates.min() > 0 and rates.max() > _LOG_SPAN * rates.min())


def by_age(view: View, panels: list[Panel], rows: pd.DataFrame) -> Lines:
    bands, log = list(rows["age"].unique()), spans_widely(rows["rate"])
    y_label = _rate_label(view, log)
    return Lines(list(range(len(bands))), [*map(dashed, bands)], "Age in years", y_label, panels, log, bars=True)


def dots_of(
    rows: pd.DataFrame,
    column: str,
    labels: list[str],
    x_label: str,
    reference: float | None = None,
    reference_label: str = "",
    log: bool = False,
) -> Dots:
    absent = [_ABSENT.get(status, "not available") for status in rows["status"]]
    if reference is None or not known(reference):
        reference, reference_label = None, ""
    return Dots(labels, line_of(rows, column, ""), absent, x_label, reference, reference_label, log)
