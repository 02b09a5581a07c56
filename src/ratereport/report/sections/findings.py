"""The key findings."""

from dataclasses import replace

from ratereport.report.document import Bullets, Paragraph, Section
from ratereport.report.sections.age import age_pattern
from ratereport.report.sections.gaps import gap
from ratereport.report.sections.headline import group_trends, trend_sentence
from ratereport.report.sections.level import latest_level
from ratereport.report.sections.overview import leading_cause
from ratereport.report.view import View

_MOST_FINDINGS = 5
_CAUSES_WITHOUT_TOTAL = 3


def findings_section(view: View) -> Section:
    """The latest level and the trend, then the clearest gaps, then the leading cause and the age pattern."""
    variables, main = [breakdown[0] for breakdown in view.facts.breakdowns if len(breakdown) == 1], view.main
    gaps = sorted(filter(None, (gap(view, main, name) for name in variables)), key=lambda found: -found.strength)
    clear = [found.sentence for found in gaps if found.strength]
    age = age_pattern(view, main)
    first = [latest_level(view, main), trend_sentence(view, main)]
    rest = [*clear[:2], age and age[1], *clear[2:], *(each.sentence for each in gaps if not each.strength)]
    rest += [group_trends(view, main, name) for name in variables]
    if view.facts.has_total:
        found = [*first, leading_cause(view), *rest]
    else:
        causes = view.ranked_causes["cause"].head(_CAUSES_WITHOUT_TOTAL)
        found = [_about(view, cause, say(view, cause)) for cause in causes for say in (latest_level, trend_sentence)]
        found += [_about(view, main, paragraph) for paragraph in rest]
    return Section("findings", "findings", "Key findings", [Bullets([*filter(None, found)][:_MOST_FINDINGS])])


def _about(view: View, cause: str, paragraph: Paragraph | None) -> Paragraph | None:
    """Without a total, each finding must name its cause."""
    return paragraph and replace(paragraph, text=view.about(cause) + paragraph.text)
