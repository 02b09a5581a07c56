"""What one label says: the lists of codes that hold it, and its place in the injury matrix."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ratereport.domain.codes import built_in
from ratereport.domain.codes.built_in import SOME_TRANSPORT
from ratereport.domain.codes.labels import code_set, codes_in, one_code
from ratereport.domain.codes.ranges import CodeRange, Held, category_of, parse_ranges, reaching
from ratereport.domain.codes.systems import ICD9, ICD10CM, is_external, is_follow_up, is_injury
from ratereport.inputs.codes.coding import Coding
from ratereport.inputs.codes.rules import Rules, intent_name, mechanism_name

# The mechanism or intent of a label whose codes have several.
MIXED = "(mixed)"


class Match(NamedTuple):
    """`whole` has a bit for each list that holds all of the label's codes, and `part` for each that holds only some."""

    is_code: bool = False
    whole: int = 0
    part: int = 0
    mechanism: str = ""
    intent: str = ""
    is_injury: bool = False
    is_external: bool = False
    is_follow_up: bool = False


class _Lists:
    """Lists of ranges, of which few reach any one category."""

    def __init__(self, lists: Sequence[Sequence[CodeRange]]) -> None:
        every = [(at, each) for at, own in enumerate(lists) for each in own]
        in_chapter = cache(lambda letter: [pair for pair in every if pair[1].first[0] <= letter <= pair[1].last[0]])
        self._near = cache(lambda category: reaching(category, in_chapter(category[0])))

    def holding(self, code: str, only_by_encounter: bool = False) -> dict[int, Held]:
        found: dict[int, Held] = {}
        for at, each in self._near(code[:3]):
            if (held := each.held(code)) and (each.names_encounter or not only_by_encounter):
                found[at] = max(found.get(at, Held.NONE), held)
        return found


class Matcher:
    def __init__(self, rules: Rules, coding: Coding, every_encounter: bool) -> None:
        self._system, self._coding, self._lists = rules.system, coding, _Lists(rules.lists)
        self._skips_follow_up = rules.system == ICD10CM and not every_encounter
        tables = {margin: built_in.matrix(rules.system, margin) for margin in ("intents", "mechanisms")}
        self._matrix = {
            margin: (list(table), _Lists([parse_ranges(text, rules.system) for text in table.values()]))
            for margin, table in tables.items()
        }
        self._of_code = cache(self._match_code)
        self.match = cache(self._match_label)

    def _match_label(self, label: str) -> Match:
        if code := one_code(label, self._system):
            if code != category_of(code, self._system):
                return self._of_code(code)
            codes = [f"{code}{digit}" for digit in range(10)]
        else:
            codes = list(codes_in(code_set(label, self._system)))
        if not codes:
            return Match()
        first, *others = dict.fromkeys(map(self._of_code, codes))
        whole, touched = first.whole, first.whole | first.part
        for each in others:
            whole, touched = whole & each.whole, touched | each.whole | each.part
        mechanism = first.mechanism if all(each.mechanism == first.mechanism for each in others) else MIXED
        if mechanism == MIXED and self._are_transport(codes):
            mechanism = SOME_TRANSPORT
        return first._replace(
            whole=whole,
            part=touched & ~whole,
            mechanism=mechanism,
            intent=first.intent if all(each.intent == first.intent for each in others) else MIXED,
        )

    def _are_transport(self, codes: list[str]) -> bool:
        first, last = ("E800", "E829") if self._system == ICD9 else ("V01", "V99")
        return codes[0] >= first and category_of(codes[-1], self._system) <= last

    def _match_code(self, code: str) -> Match:
        # Most categories are alike throughout. In ICD-10-CM, letters and encounters can always set a code apart.
        if self._system != ICD10CM and code != (category := category_of(code, self._system)):
            above = self._of_code(category)
            if not above.part and MIXED not in (above.mechanism, above.intent):
                return above
        is_skipped = self._skips_follow_up and is_follow_up(code)
        holding = self._lists.holding(code, is_skipped)
        intent = "" if is_skipped else intent_name(self._place("intents", code))
        mechanism = self._place("mechanisms", code) if intent else ""
        return Match(
            is_code=True,
            whole=sum(1 << at for at, held in holding.items() if held == Held.ALL),
            part=sum(1 << at for at, held in holding.items() if held == Held.PART),
            mechanism=mechanism_name(mechanism, self._coding),
            intent=intent,
            is_injury=is_injury(code, self._system),
            is_external=is_external(code, self._system),
            is_follow_up=is_skipped,
        )

    def _place(self, margin: str, code: str) -> str:
        names, lists = self._matrix[margin]
        if not (holding := lists.holding(code)):
            return ""
        return names[min(holding)] if holding[min(holding)] == Held.ALL else MIXED
