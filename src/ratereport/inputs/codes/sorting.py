"""The causes of each event that is coded in one system."""

from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from ratereport.domain.codes.systems import ICD10CM
from ratereport.inputs.codes.coded import Coded
from ratereport.inputs.codes.matching import Match, Matcher
from ratereport.inputs.codes.rules import Event, Rules
from ratereport.inputs.codes.values import Values


class _Others(NamedTuple):
    """Of a record's other codes: the lists that hold any, the first in the matrix, and the first external cause."""

    whole: int = 0
    mechanism: str = ""
    intent: str = ""
    external: int | None = None


@dataclass(frozen=True)
class Sorted:
    """`events` and `causes` have a value for each of the `rows`."""

    rows: Coded
    rules: Rules
    matcher: Matcher
    events: Values[Event]
    causes: Values[tuple[str, ...]]


def sort_events(rows: Coded, rules: Rules, matcher: Matcher) -> Sorted:
    sought = reduce(or_, (rule.others | rule.anywhere | rule.without for rule in rules.by_name.values()), 0)
    uses_matrix = any(rule.mechanisms or rule.intents for rule in rules.by_name.values())

    def as_other(match: Match) -> _Others:
        place = (match.mechanism, match.intent) if uses_matrix else ("", "")
        is_cause = match.is_external and bool(match.intent)
        return _Others(match.whole & sought, *place, match.whole if is_cause else None)

    def as_event(leading: Match, others: _Others) -> Event:
        """A death's cause is its underlying one. A diagnosis has its external cause among the other codes."""
        place = leading if leading.intent or not (leading.is_injury or rules.system == ICD10CM) else others
        whole = leading.whole | (others.external or 0 if leading.is_injury else 0)
        # A diagnosis is one of the other codes of its external cause. So is each code, where none is known to lead.
        beside = others.whole | (leading.whole if leading.is_injury or not rows.has_underlying else 0)
        return Event(whole, beside, leading.part, place.mechanism, place.intent)

    leading = rows.leading.fold(matcher.match, _either)
    others = rows.others.fold(lambda label: as_other(matcher.match(label)), _together)
    events = leading.join(others, as_event)
    causes = events.map(lambda event: tuple(name for name, rule in rules.by_name.items() if rule.is_met(event)))
    return Sorted(rows, rules, matcher, events, causes)


def _either(earlier: Match, later: Match) -> Match:
    first = later if later.intent and not earlier.intent else earlier
    return first._replace(whole=earlier.whole | later.whole, part=earlier.part | later.part)


def _together(earlier: _Others, later: _Others) -> _Others:
    first = earlier if earlier.intent else later
    external = later.external if earlier.external is None else earlier.external
    return _Others(earlier.whole | later.whole, first.mechanism, first.intent, external)
