"""The whole report, section by section. A section with nothing to say is left out."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ratereport.domain.bands import parse_band
from ratereport.domain.errors import listed
from ratereport.domain.stretches import merged
from ratereport.report.document import Paragraph, Report, Section
from ratereport.report.sections.cause import cause_section
from ratereport.report.sections.findings import findings_section
from ratereport.report.sections.marks import marks_section
from ratereport.report.sections.measures import measures_section
from ratereport.report.sections.methods import methods_section
from ratereport.report.sections.models import models_section
from ratereport.report.sections.overview import overview_section
from ratereport.report.sections.quality import quality_section
from ratereport.report.view import View
from ratereport.report.words import capital, dashed

MOST_CAUSE_SECTIONS = 12
_MAKERS: dict[str, Callable[[View], Section | None]] = {
    "findings": findings_section,
    "overview": overview_section,
    "measures": measures_section,
    "models": models_section,
    "quality": quality_section,
    "methods": methods_section,
}
# The html stage fills these in, since they need the title, the user's own files or the previous edition.
_FILLED_LATER = {"commentary": "Commentary", "revisions": "Revisions", "citation": "Suggested citation"}


def outline(view: View, names: Sequence[str], most_causes: int = MOST_CAUSE_SECTIONS) -> Report:
    made: dict[str, list[Section | None]] = {name: [make(view)] for name, make in _MAKERS.items() if name in names}
    made |= {name: [Section(name, name, title, [])] for name, title in _FILLED_LATER.items()}
    if "causes" in names:
        causes = [cause for cause in view.ranked_causes["cause"] if view.rows("rates", cause)["standardised"].count()]
        if left := len(view.causes) - len(causes[:most_causes]):
            text = (
                f"Causes with no section of their own: {left:,}. The tables that come with this report have them all."
            )
            made["overview"] = [
                each and replace(each, blocks=[*each.blocks, Paragraph(text)]) for each in made.get("overview", [])
            ]
        made["causes"] = [cause_section(view, cause) for cause in dict.fromkeys([view.main, *causes[:most_causes]])]
    made["marks"] = [marks_section(view, [section for sections in made.values() for section in sections if section])]
    return Report(_scope(view), [section for name in names for section in made[name] if section])


def _scope(view: View) -> str:
    if not view.facts.has_counts:
        return f"Trends in published rates{view.span}"
    stretches = listed(dashed(str(band)) for band in merged(map(parse_band, view.facts.bands), adjoining=True))
    ages = "at all ages" if stretches == "0+" else f"at ages {stretches.replace('+', ' and over')}"
    return capital(f"{view.events} and {view.standardised} rates {ages}{view.span}")
