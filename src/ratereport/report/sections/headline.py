"""A series' trend in words: one annual change, or its phases, with whatever qualifies it."""

import pandas as pd

from ratereport.analysis.headlines import FELL, NO_CLEAR_CHANGE, PHASES, ROSE, SINGLE, UNEVEN
from ratereport.analysis.screening import AGE_SLOPE, YEAR
from ratereport.domain.errors import listed
from ratereport.domain.labels import ALL
from ratereport.report.document import Paragraph
from ratereport.report.sections.level import caution
from ratereport.report.view import View
from ratereport.report.words import dashed, known, percent, ratio, spoken


def _years(row: pd.Series) -> str:
    return f"from {dashed(row['first_year'])} to {dashed(row['last_year'])}"


def _limits(view: View, row: pd.Series, column: str, clear: bool) -> str:
    """After `rose` or `fell` the limits need no sign. Otherwise the estimate goes with them."""
    limits = row[[f"{column}_lower", f"{column}_upper"]]
    if clear:
        return f"{view.intervals.short} {' to '.join(map(percent, sorted(limits.abs())))}"
    return f"{percent(row[column])} a year, {view.intervals.short} {' to '.join(map(percent, limits))}"


def _verb(view: View, row: pd.Series, column: str) -> str:
    if row["p"] >= view.alpha:
        return "showed no clear change"
    return f"{'rose' if row[column] > 0 else 'fell'} by {percent(abs(row[column]))} a year"


def _phase(view: View, row: pd.Series) -> str:
    return f"{_verb(view, row, 'apc')} {_years(row)} ({_limits(view, row, 'apc', row['p'] < view.alpha)})"


def headline_row(view: View, cause: str) -> pd.Series | None:
    row = view.one_row("headlines", cause)
    return row if row is not None and known(row["change"]) else None


def phases(view: View, cause: str) -> list[pd.Series]:
    row = headline_row(view, cause)
    if row is None or row["pattern"] != PHASES:
        return []
    return [segment for _, segment in view.rows("joinpoints", cause).dropna(subset="apc").iterrows()]


def trend_finding(view: View, cause: str) -> str:
    """The headline, without its interval."""
    if (row := headline_row(view, cause)) is None:
        return ""
    if segments := phases(view, cause):
        return f"The trend has changed: the rate {_verb(view, segments[-1], 'apc')} {_years(segments[-1])}"
    if row["direction"] == NO_CLEAR_CHANGE:
        rate = "overall rate" if row["pattern"] == UNEVEN else "rate"
        return f"There was no clear change in the {rate} {_years(row)}"
    if row["pattern"] == SINGLE:
        return f"The rate {_verb(view, row, 'change')} {_years(row)}"
    return f"The rate {_verb(view, row, 'change')} on average {_years(row)}"


def _breaks_in_parts(view: View, cause: str) -> str:
    """A break in one cause may move the total, or only move events between causes. The reader should know of it."""
    own = {each.year for each in view.facts.breaks if each.cause == ALL}
    others = [each for each in view.facts.breaks if cause == ALL and each.year not in own]
    if not others:
        return ""
    names = listed(f"{view.name(each.cause)} in {each.year}" for each in others)
    breaks = "breaks" if len(others) > 1 else "break"
    return f" This makes no allowance for the {breaks} in the series for {names}."


def trend_sentence(view: View, cause: str) -> Paragraph | None:
    if (row := headline_row(view, cause)) is None:
        return None
    clear = row["direction"] != NO_CLEAR_CHANGE
    if segments := phases(view, cause):
        parts = [_phase(view, segment) for segment in segments]
        text = f"The trend had {len(parts)} phases. The rate {'; '.join(parts[:-1])}; then {parts[-1]}."
        text += caution(*segments) + _breaks_in_parts(view, cause)
        return Paragraph(text, [view.intervals.joinpoint])
    text = f"{trend_finding(view, cause)} ({_limits(view, row, 'change', clear)})."
    if row["pattern"] == UNEVEN:
        kinds = view.rows("screening", cause)["test"]
        which = [word for test, word in ((YEAR, "in every year"), (AGE_SLOPE, "at all ages")) if (kinds == test).any()]
        text += f" The trend was not the same {' or '.join(which)}."
    return Paragraph(text + caution(row) + _breaks_in_parts(view, cause), [view.intervals.headline])


def qualifications(view: View, cause: str) -> Paragraph | None:
    """The average over the phases, a count model that disagrees, a weak hint of a bend, and breaks in series."""
    sentences, intervals = [], []
    if (row := headline_row(view, cause)) is not None:
        segments = view.rows("joinpoints", cause) if "joinpoints" in view.results.tables else pd.DataFrame()
        if row["pattern"] == PHASES:
            limits = _limits(view, row, "change", row["direction"] != NO_CLEAR_CHANGE)
            sentences.append(f"Averaged over all the phases, the rate {_verb(view, row, 'change')} ({limits}).")
            intervals.append(view.intervals.joinpoint)
        elif len(segments) > 1 and segments["apc"].notna().all():
            years = listed(map(dashed, segments["first_year"].iloc[1:]))
            sentences.append(f"The rates hint at a change in trend at {years}, but the evidence is weak.")
        if known(row["model_differs"]):
            sentences.append(
                f"The count model gives {percent(row['model_differs'])} a year, which disagrees with the standardised "
                "rates. The two weight ages and years differently, and this report follows the standardised rates."
            )
        if parts := [dashed(period.label) for period in view.facts.periods if period.part]:
            sentences.append(f"The trend leaves out the incomplete data for {listed(parts)}.")
    for each in (each for each in view.facts.breaks if each.cause == cause):
        step = view.one_row("breaks", cause, first_year=str(each.year))
        if each.trends_start_here:
            effect = "Trends start there"
        elif step is not None and known(step["headline_ratio"]):
            effect = f"Trends allow for a step there, to {ratio(step['headline_ratio'])} times the rate before it"
        else:
            effect = "Rates on either side of it may not be comparable"
        sentences.append(f"There is a break in the series in {each.year} ({each.label}). {effect}.")
    return Paragraph(" ".join(sentences), intervals) if sentences else None


def group_trends(view: View, cause: str, variable: str) -> Paragraph | None:
    """Which groups rose and which fell over the whole period."""
    rows = view.rows("headlines", cause, [variable]).dropna(subset="change")
    parts = []
    for direction in (ROSE, FELL, NO_CLEAR_CHANGE):
        if len(some := rows[rows["direction"] == direction]):
            names = (view.group_in_prose(row, [variable]) for _, row in some.iterrows())
            whom = f"{len(some):,} groups" if len(some) > 4 else listed(names)
            verb = f"showed {direction}" if direction == NO_CLEAR_CHANGE else direction
            parts.append(f"{verb} for {whom}")
    if not parts:
        return None
    return Paragraph(
        f"By {spoken(variable)}, over the whole period the rate "
        f"{'; it '.join(parts)}.{caution(*(row for _, row in rows.iterrows()))}"
    )
