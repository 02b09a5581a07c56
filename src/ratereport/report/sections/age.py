"""How a cause's rate varies with age."""

import pandas as pd

from ratereport.disclosure.results import SHAKY
from ratereport.report import cells
from ratereport.report.cells import MOST_BANDS_IN_TABLE
from ratereport.report.charts.specs import Panel
from ratereport.report.document import Block, Figure, Paragraph, Section
from ratereport.report.figures import figure
from ratereport.report.plots import by_age, line_of
from ratereport.report.sections.level import caution, rate_with_limits
from ratereport.report.view import View
from ratereport.report.words import capital, dashed, flagged, slug


def age_pattern(view: View, cause: str) -> tuple[str, Paragraph] | None:
    """A headline and a sentence on the highest age-specific rate."""
    if not view.facts.has_counts:
        return None
    rows = view.rows("age_specific", cause, latest=True)
    if rows["rate"].count() < 2 or not rows["rate"].max():
        return None
    top = rows.loc[rows["rate"].idxmax()]
    among = "" if rows["rate"].notna().all() else " that can be shown"
    ages = f"{'age' if top['age'].isdigit() else 'ages'} {dashed(top['age']).replace('+', ' and over')}"
    headline = f"The highest rate{among}{view.when} was at {ages}"
    text = f"{headline}: {rate_with_limits(view, top, 'rate')}.{caution(top)}"
    return flagged(headline, top[SHAKY]), Paragraph(text, [view.intervals.age_specific])


def age_section(view: View, cause: str) -> Section | None:
    if not (pattern := age_pattern(view, cause)):
        return None
    rows = view.rows("age_specific", cause, latest=True)
    blocks: list[Block] = [pattern[1], _figure(view, cause, rows, pattern[0])]
    if cause == view.main and len(rows) <= MOST_BANDS_IN_TABLE:
        title = capital(f"{view.about(cause)}{view.events} and rates by age{view.when}")
        columns = ["Age", capital(view.events), view.denominator, f"Rate {view.per}", view.intervals.short]
        body = cells.counts_and_rate(view, rows, "age", "rate", view.intervals.age_specific)
        blocks.append(cells.table(title, columns, body, []))
    return Section("age", f"{slug(cause)}--age", "By age", blocks)


def _figure(view: View, cause: str, rows: pd.DataFrame, headline: str) -> Figure:
    lines = [line_of(rows, "rate", "")]
    if ["sex"] in view.facts.breakdowns and cause not in view.facts.one_sex:
        by_sex = view.rows("age_specific", cause, ["sex"], latest=True)
        if by_sex["rate"].count() >= 1.5 * rows["rate"].count():
            rows = by_sex
            lines = [line_of(part, "rate", sex) for sex, part in rows.groupby("sex", observed=True)]
    chart = by_age(view, [Panel("", lines)], rows)
    by = "age and sex" if len(lines) > 1 else "age"
    subtitle = f"{view.about(cause)}rate by {by}{view.when}"
    return figure(f"{slug(cause)}--age", headline, subtitle, chart, rows, view.intervals.age_specific)
