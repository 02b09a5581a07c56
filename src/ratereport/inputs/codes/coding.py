"""Which system each event is coded in: as `data.coding` says, or as its codes show. The two must agree."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby, pairwise

from ratereport.config.document import setting
from ratereport.config.model import Config
from ratereport.domain.codes.labels import look_of_label
from ratereport.domain.codes.systems import ICD9, ICD10, ICD10CM, TITLES, Look
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL
from ratereport.domain.notes import Notes
from ratereport.domain.periods import Span, parse_span
from ratereport.inputs.codes.coded import Coded
from ratereport.inputs.codes.values import Values

# The system of events in years that the report does not cover.
UNUSED = ""
_EVERY_YEAR = Span(0, 9999)
# Below these shares of a year's events, codes of another system are slips: where one is stated, and where none is.
_AGAINST_STATED, _A_SECOND_SYSTEM = 0.05, 0.2
# Most diagnoses are written alike in ICD-10 and ICD-10-CM, so a few that are not settle it.
_CLINICAL = 0.01
_look = cache(look_of_label)


@dataclass
class _Evidence:
    """For one period, the events whose codes have each look, and an example."""

    events: Counter[Look] = field(default_factory=Counter)
    examples: dict[Look, str] = field(default_factory=dict)

    def count(self, look: Look) -> float:
        return sum(events for each, events in self.events.items() if look & each)

    def share(self, look: Look) -> float:
        return self.count(look) / (self.count(Look.NINE | Look.TEN | Look.EITHER) or 1)


@dataclass(frozen=True)
class Coding:
    """`periods` has the systems of each period that is reported. One in which the coding changed has two."""

    periods: dict[str, list[str]]

    @property
    def systems(self) -> list[str]:
        return [system for system in TITLES if any(system in each for each in self.periods.values())]

    @property
    def changes(self) -> list[int]:
        """The years in which a new system starts."""
        pairs = pairwise(self.periods.items())
        return [_span(label).first for (_, before), (label, after) in pairs if set(after) - set(before)]

    def years_of(self, system: str) -> str:
        spans = [_span(label) for label, systems in self.periods.items() if system in systems]
        return "every year" if spans == [_EVERY_YEAR] else str(Span(spans[0].first, spans[-1].last))

    def of_rows(self, rows: Coded) -> Values[str]:
        periods = rows.years.map(lambda label: tuple(self._of_period(label)))
        if all(len(each) < 2 for each in periods.distinct):
            return periods.map(lambda systems: systems[0] if systems else UNUSED)
        return periods.join(_looks(rows), _choose)

    def _of_period(self, label: str) -> list[str]:
        """A total over the years has the latest system."""
        return self.periods.get(label, self.systems[-1:] if label == ALL else [])


def _choose(systems: tuple[str, ...], look: Look) -> str:
    if len(systems) < 2:
        return systems[0] if systems else UNUSED
    return systems[-1] if look & Look.TEN else systems[0]


def _span(label: str) -> Span:
    return _EVERY_YEAR if label == ALL else parse_span(label)


def _looks(rows: Coded) -> Values[Look]:
    """The first code that shows its system decides. Any code may show that it is the clinical modification."""

    def together(earlier: Look, later: Look) -> Look:
        if earlier & (Look.NINE | Look.TEN):
            return earlier | (later & Look.CLINICAL if earlier & Look.TEN else Look.NOTHING)
        return later if later & (Look.NINE | Look.TEN) else earlier | later

    leading, possible = rows.leading.fold(_look, together), set(map(_look, rows.others.distinct))
    undecided = leading.where(lambda look: any(together(look, later) != look for later in possible))
    return leading.join(rows.others.fold(_look, together, undecided), together)


def _evidence(files: list[Coded], years: Span | None) -> dict[str, _Evidence]:
    found: dict[str, _Evidence] = {}
    for rows in files:
        for (label, look), events in rows.years.join(_looks(rows), lambda *pair: pair).sums(rows.weights).items():
            found.setdefault(label, _Evidence()).events[look] += events  # type: ignore[assignment]
        examples = {_look(code): code for code in rows.leading.distinct}
        codes = rows.leading.first.map(_look)
        for label, looks in rows.years.join(codes, lambda *pair: pair).distinct:
            found[label].examples |= dict.fromkeys(looks, examples[looks].strip())
    labels = [label for label in found if label != ALL] or [ALL]
    covered = [label for label in labels if years is None or years.meets(_span(label))] or labels
    return {label: found.get(label, _Evidence()) for label in sorted(covered, key=_span)}


def settle_coding(files: list[Coded], config: Config, notes: Notes) -> Coding:
    evidence, names = _evidence(files, config.years), listed(dict.fromkeys(rows.file for rows in files))
    seen = _as_seen(evidence)
    advice = setting("data.coding", _as_setting(seen))
    if not config.data.coding:
        for label in (label for label, systems in seen.items() if len(systems) > 1 and not _is_between(label, seen)):
            examples = listed(evidence[label].examples.get(look, "") for look in (Look.NINE, Look.TEN))
            raise UserError(
                f"{names}: there are codes of both ICD-9 and ICD-10{_when(label)}, such as {examples}.\n"
                f"If the coding changed in that year, set {advice}. Otherwise correct the codes."
            )
        coding = Coding(seen)
        if coding.systems != [ICD10]:
            systems = listed(f"{TITLES[each]} in {coding.years_of(each)}" for each in coding.systems)
            notes.tell("notice", f"{names}: the codes were read as {systems}.", mend=f"To confirm it, set {advice}.")
        return coding
    stated: dict[str, list[str]] = {}
    for label, own in evidence.items():
        spans = sorted(span for span in config.data.coding if span.meets(_span(label)))
        if not spans:
            raise UserError(f"`data.coding` gives no system for {label}.\nBy its codes, that would be {advice}.")
        stated[label] = list(dict.fromkeys(config.data.coding[span] for span in spans))
        if label == ALL and len(stated[label]) > 1:
            raise UserError(f"{names}: `data.coding` is by years, but the events have none.\nSet {advice}.")
        if look := _contrary(own, stated[label]):
            example = f", such as {own.examples[look]}," if look in own.examples else ""
            raise UserError(
                f"{names}: {own.share(look):.0%} of the codes{_when(label)}{example} cannot be "
                f"{listed((TITLES[each] for each in stated[label]), joint='or')}, as `data.coding` says.\n"
                + ("Correct those codes." if stated[label] == seen[label] else f"Set {advice}, or correct the codes.")
            )
    return Coding(stated)


def _when(label: str) -> str:
    return "" if label == ALL else f" in {label}"


def _contrary(own: _Evidence, systems: list[str]) -> Look | None:
    limits = {}
    if ICD9 not in systems:
        limits[Look.NINE] = _AGAINST_STATED
    if systems == [ICD9]:
        limits[Look.TEN] = _AGAINST_STATED
    if ICD10 in systems and ICD10CM not in systems:
        limits[Look.CLINICAL] = _CLINICAL
    if ICD10CM in systems and ICD10 not in systems:
        limits[Look.NOT_CLINICAL] = _CLINICAL
    return next((look for look, limit in limits.items() if own.share(look) >= limit), None)


def _as_seen(evidence: dict[str, _Evidence]) -> dict[str, list[str]]:
    whole = _Evidence(sum((each.events for each in evidence.values()), Counter()))
    is_clinical = whole.count(Look.CLINICAL) > max(_CLINICAL * whole.count(Look.TEN), whole.count(Look.NOT_CLINICAL))
    ten, seen = ICD10CM if is_clinical else ICD10, {}
    for label, own in evidence.items():
        nines, tens = own.count(Look.NINE), own.count(Look.TEN)
        if min(own.share(Look.NINE), own.share(Look.TEN)) >= _A_SECOND_SYSTEM:
            seen[label] = [ICD9, ten]
        elif nines or tens:
            seen[label] = [ICD9 if nines > tens else ten]
        elif own.share(Look.LIKELY_NINE) > 0.5 and ten not in (each[-1] for each in seen.values()):
            seen[label] = [ICD9]
    # A period whose codes could be either has the system of the one before it, or of the first that is clear.
    latest = next(iter(seen.values()), [ten])[:1]
    for label in evidence:
        latest = seen.setdefault(label, latest)[-1:]
    seen = {label: seen[label] for label in evidence}
    for label, own in evidence.items():
        if own.count(Look.NINE) and own.count(Look.TEN) and _is_between(label, seen):
            seen[label] = [ICD9, ten]
    return seen


def _is_between(label: str, seen: dict[str, list[str]]) -> bool:
    """Whether it is where ICD-9 ends, so that it may well have both."""
    at, systems = list(seen).index(label), list(seen.values())
    before, after = systems[:at], systems[at + 1 :]
    is_in_order = all(each == [ICD9] for each in before) and all(ICD9 not in each for each in after)
    return is_in_order and (bool(before and after) or (len(seen) > 1 and len(seen[label]) > 1))


def _as_setting(seen: dict[str, list[str]]) -> str | dict[str, str]:
    pairs = [(_span(label), system) for label, systems in seen.items() for system in systems]
    runs = [(system, [span for span, _ in run]) for system, run in groupby(pairs, lambda pair: pair[1])]
    if len(runs) == 1 or ALL in seen:
        return runs[-1][0]
    found = {str(Span(spans[0].first, spans[-1].last)): system for system, spans in runs[:-1]}
    return found | {f"{runs[-1][1][0].first}-": runs[-1][0]}
