"""The causes side by side."""

from dataclasses import replace

import pandas as pd

from ratereport.domain.errors import listed
from ratereport.domain.labels import ALL
from ratereport.domain.structure import inverted
from ratereport.report import cells
from ratereport.report.document import Block, Paragraph, Section
from ratereport.report.figures import figure
from ratereport.report.plots import dots_of
from ratereport.report.view import View
from ratereport.report.words import capital, known

_MOST_CAUSES = 40
_MOST_HOLDERS = 5


def _side_by_side(view: View) -> pd.DataFrame:
    """The causes that can be ranked. One that is part of another cannot lead it."""
    return view.ranked_causes[~view.ranked_causes["cause"].isin(view.facts.held_causes)]


def leading_cause(view: View) -> Paragraph | None:
    ranked = _side_by_side(view)
    if ranked["events"].count() < 2 or ranked["events"].iloc[0] == ranked["events"].iloc[1]:
        return None
    top, totals = ranked.iloc[0], view.rows("rates", ALL, latest=True)["events"]
    total = totals.iloc[0] if len(totals) else float("nan")
    among = ""
    if ranked["events"].isna().any():
        among = ", of those with a count to show,"
    elif not total - ranked["events"].sum() < top["events"]:
        # A cause that the report does not list could have more.
        among = ", of those in this report,"
    share = f" ({top['events'] / total:.0%} of the total)" if known(total) and not view.doubts(ALL) else ""
    text = f"The leading cause{view.when}{among} was {top['cause']}, with {view.counted(top['events'])}{share}."
    if share and view.facts.causes_overlap:
        text += " Some events have more than one cause."
    return Paragraph(text)


def _structure_notes(view: View, causes: list[str]) -> list[str]:
    facts = view.facts
    parts = inverted({cause: facts.held_causes[cause] for cause in causes if cause in facts.held_causes})
    notes = [f"{holder} includes {listed(held)}." for holder, held in parts.items()]
    if len(notes) > _MOST_HOLDERS:
        notes = ["Some causes are part of others."]
    if facts.causes_overlap:
        notes.append("The causes overlap, so they do not add up.")
    elif view.rows("rates", ALL, latest=True)["events"].sum() > _side_by_side(view)["events"].sum(skipna=False):
        notes.append("The total also has events that are under none of these causes.")
    if len({facts.own_ages.get(cause) for cause in causes}) > 1:
        notes.append("Rates for different ages cannot be compared.")
    return notes


def overview_section(view: View) -> Section | None:
    if len(view.causes) < 2:
        return None
    ranked = view.ranked_causes.head(_MOST_CAUSES)
    part = f", the {_MOST_CAUSES} leading causes" if len(view.causes) > _MOST_CAUSES else ""
    blocks: list[Block] = [*filter(None, [leading_cause(view)])]
    # Only rates for the same ages can share a scale.
    ages = ranked["cause"].astype(str).map(lambda cause: view.facts.own_ages.get(cause, ""))
    alike = ranked[ages == ages.mode().iloc[0]]
    if alike["standardised"].count() > 1:
        rows = alike.sort_values("standardised", ascending=False, kind="stable")
        among = " that can be shown" if rows["standardised"].isna().any() else ""
        if len(alike) < len(ranked):
            among += " among causes of the same ages"
        top = rows.iloc[0]
        headline = f"The highest rate{among}{view.when} was for {view.name(top['cause'])}: {view.quoted(top)}"
        subtitle = f"{view.standardised} rate by cause{view.when}{part}"
        chart = dots_of(rows, "standardised", [view.name(cause) for cause in rows["cause"]], f"Rate {view.per}")
        notes = _structure_notes(view, rows["cause"].tolist())
        if len(alike) < len(ranked):
            notes.append("Causes that cover other ages are left out.")
        blocks.append(figure("overview", headline, subtitle, chart, rows, view.intervals.standardised, notes))
    rows = pd.concat([ranked, view.rows("rates", ALL, latest=True)])
    title = capital(f"{view.counts_and_rates} by cause{view.when}{part}")
    table = cells.rates_table(view, title, "Cause", [view.name(cause) for cause in rows["cause"]], rows)
    blocks.append(
        replace(table, notes=[*table.notes, *_structure_notes(view, ranked["cause"].tolist()), *view.doubts(ALL)])
    )
    return Section("overview", "overview", "Overview of causes", blocks)
