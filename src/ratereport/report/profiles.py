"""A report for each level of one variable."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.config.design import Choices
from ratereport.disclosure.results import SHAKY
from ratereport.domain.categories import present
from ratereport.domain.labels import ALL
from ratereport.domain.notes import Notes
from ratereport.domain.slugs import slug
from ratereport.findings.profile import cut_to, ratio_of, standing
from ratereport.findings.ranking import findings_of
from ratereport.findings.tables import Tables, why_absent
from ratereport.report import cells
from ratereport.report.charts.specs import Dots, Panel
from ratereport.report.document import INDEX, Block, Cell, Figure, Paragraph, Report, Section
from ratereport.report.figures import figure
from ratereport.report.outline import outline, scope_of
from ratereport.report.plots import break_flags, line_of, over_time
from ratereport.report.sections.maps import locator_figure
from ratereport.report.sections.scope import BRIEF
from ratereport.report.view import View
from ratereport.report.words import capital

_MOST_CAUSES, _MOST_IN_SPINE = 40, 11


def levels_of(view: View, variable: str) -> list[str]:
    return [level for level in present(view.results.tables["rates"][variable]) if level != ALL]


def _name(level: str) -> str:
    return f"{INDEX}_" if slug(level) == INDEX else slug(level)


def index_of(view: View, variable: str) -> Report:
    cause = view.main_causes[0]
    rates, verdicts = (view.rows(table, cause, [variable], view.latest.label) for table in ("rates", "standing"))
    standing = {row[variable]: row for _, row in verdicts.iterrows()}
    body = []
    for _, row in rates.iterrows():
        words = (standing.get(row[variable], {}).get(name) for name in ("level", "trend"))
        link = Cell(view.label(row, [variable]), link=f"{_name(row[variable])}.html")
        body.append([link, *(Cell(view.say(f"cell.{word}") if word else "") for word in words), *cells.rate(view, row)])
    by = view.variable(variable)
    columns = [capital(by), view.say("column.against"), view.say("column.trend"), *cells.rate_columns(view)]
    table = cells.table(
        view, view.say("table.index", cause, variable=by), columns, body, cells.rate_notes(view, False)[:1], 3
    )
    title = view.say("section.index", variable=by)
    return Report(scope_of(view), [Section(INDEX, INDEX, title, [table])], INDEX, title, BRIEF)


def profile(view: View, variable: str, level: str, sections: Sequence[str], detail: str) -> Report:
    results, name = cut_to(view.results, variable, level), view.group(variable, level)
    tables = Tables(results)
    ratio = ratio_of(view, tables.main_causes[0], variable, level)
    reference = view.whole if ratio is None else view.group(variable, ratio["reference"])
    findings = findings_of(tables, Choices(), Notes(), standing(view, ratio, reference))
    own = View(results, replace(view.voice, place=name, reword={}), findings)
    first = [*filter(None, [_spine(view, variable, level), locator_figure(view, variable, level)])]
    report = outline(own, sections, detail, first_figures=first)
    parts = [
        replace(part, blocks=[Paragraph(own.say("page.all_the_data")), *part.blocks])
        if part.part == "quality"
        else part
        for part in report.sections
    ]
    blocks = [*_course(view, own, name), _by_cause(view, own, variable, level)]
    place = 1 if parts and parts[0].part == "findings" else 0
    parts.insert(
        place, Section("comparison", "comparison", view.say("section.comparison", reference=reference), blocks)
    )
    subject = capital(name)
    return replace(report, sections=parts, name=_name(level), subject=subject)


def _spine(view: View, variable: str, level: str) -> Figure | None:
    """Each cause's rate over the whole's, within the range of the other groups' reliable ones."""
    causes = [*([ALL] if view.facts.has_total else []), *(view.top_causes if view.facts.listed else view.causes)]
    rows, spans = [], []
    for cause in causes[:_MOST_IN_SPINE]:
        every = view.rows("against_whole", cause, [variable], view.latest.label)
        if len(every) and (is_own := every[variable] == level).any():
            others = every["ratio"][~is_own & ~every[SHAKY]]
            rows.append(every[is_own])
            spans.append([float(others.min()), float(others.max())])
    if not rows or not (own := pd.concat(rows))["ratio"].count():
        return None
    sides = np.where((own["p_adjusted"] < view.alpha) & ~own[SHAKY], np.sign(own["ratio"] - 1), 0).astype(int).tolist()
    absent = [view.voice.say(f"chart.{why_absent(row)}") for _, row in own.iterrows()]
    labels, name = [*map(view.title, own["cause"])], view.group(variable, level)
    chart = Dots(
        labels, line_of(own, "ratio", ""), absent, view.say("chart.funnel"), {capital(view.whole): 1}, sides, spans
    )
    notes = [view.say("figure.spine.spans")]
    if any(sides):
        form = "marked_singly" if view.facts.adjust == "none" else "marked"
        notes.append(view.say(f"figure.groups.{form}", reference=view.whole))
    notes += [view.say("table.leading_only", count=_MOST_IN_SPINE - 1)] if len(causes) > _MOST_IN_SPINE else []
    headline, subtitle = view.say("figure.spine.headline", group=name), view.say("figure.spine.subtitle", group=name)
    data = own.assign(others_lowest=[low for low, _ in spans], others_highest=[high for _, high in spans])
    return figure(view, "causes-against-the-whole", headline, subtitle, chart, data, "whole", notes)


def _course(view: View, own: View, name: str) -> list[Block]:
    cause = own.main_causes[0]
    rows, whole = own.rows("rates", cause), view.rows("rates", cause)
    if rows["standardised"].count() < 2:
        return []
    lines = [
        line_of(whole, "standardised", capital(view.whole), False, "context"),
        line_of(rows, "standardised", capital(name)),
    ]
    headline, subtitle = (
        view.say("figure.profile", group=name, reference=view.whole),
        own.say("figure.trend.subtitle", cause),
    )
    chart = over_time(view, [Panel("", lines)], break_flags(view, cause))
    data = pd.concat(
        [
            each[["cause", "year", *rows.loc[:, "events":].columns]].assign(place=line.label)
            for each, line in zip((whole, rows), lines, strict=True)
        ]
    )
    return [figure(view, "against-the-whole", headline, subtitle, chart, data, "standardised")]


def _by_cause(view: View, own: View, variable: str, level: str) -> Block:
    causes = [*own.causes[:_MOST_CAUSES], *([ALL] if own.facts.has_total else [])]
    ratios = [ratio_of(view, cause, variable, level) for cause in causes]
    references = {row["reference"] for row in ratios if row is not None}
    has_ratios = len(references) == 1 and all(row is not None for row in ratios)
    body = []
    for cause, ratio in zip(causes, ratios, strict=True):
        row = own.rate(cause, own.latest.label)
        body.append([Cell(own.title(cause)), *cells.counts(own, row)[:1], *cells.rate(own, row)])
        if has_ratios and ratio is not None:
            body[-1] += cells.with_limits(view, ratio, "ratio", "whole" if ALL in references else "ratio")
    columns, notes = (
        [view.say("column.cause"), *cells.count_columns(own)[:1], *cells.rate_columns(own)],
        cells.rate_notes(own, False),
    )
    if has_ratios:
        columns += [view.say("column.ratio"), view.intervals.short]
        notes.append(view.say("table.ratio", reference=view.group(variable, references.pop())))
    return cells.table(own, own.say("table.causes"), columns, body, notes)
