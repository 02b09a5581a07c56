"""Lists of codes, ranges and patterns, as a config or a definition writes them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from ratereport.domain.codes.systems import ICD9, ICD10

_WIDTH = 8
_TEN = r"[A-Z]\d[\dA-Z](?:\.?[\dA-Z?]{1,4})?"
_NINE = r"(?:E\d{3}|V\d\d|\d{3})(?:\.?[\dX?]{1,2})?"
_ENDINGS = r"(?:[\[(]([.\dA-Z?,-]+)[\])])?"
_FORMS = {
    ICD10: re.compile(rf"({_TEN})(?:-({_TEN}|\d\d))?{_ENDINGS}"),
    ICD9: re.compile(rf"({_NINE})(?:-({_NINE}))?{_ENDINGS}"),
}
# ICD-10-CM lists a category with a letter in its third place after this one.
_LISTED_AFTER = {"C4A": "C43", "C7A": "C75", "C7B": "C75", "D3A": "D36", "I1A": "I16", "I5A": "I52", "J4A": "J44"}
_LISTED_AFTER |= {"M1A": "M08", "Z3A": "Z36"}
_ANY = ("0", "Z")

# For each place after the dot, the lowest and the highest character.
Ending = tuple[tuple[str, str], ...]


class Held(IntEnum):
    """How much of a code is held: one that has subdivisions may be held in part."""

    NONE = 0
    PART = 1
    ALL = 2


def category_of(code: str, system: str) -> str:
    """The characters before the dot."""
    return code[: 4 if system == ICD9 and code.startswith("E") else 3]


def _in_order(code: str, filler: str) -> str:
    category = f"{_LISTED_AFTER[code[:3]]}~{code[2]}" if code[:3] in _LISTED_AFTER else f"{code[:3]}!!"
    return category + code[3:].ljust(_WIDTH - 3, filler)


@dataclass(frozen=True)
class CodeRange:
    """The codes from `first` to `last`, with all their subdivisions, or only those with one of the `endings`.

    `dot` is the number of characters before the dot.
    """

    first: str
    last: str
    endings: tuple[Ending, ...] = ()
    dot: int = 3

    @property
    def names_encounter(self) -> bool:
        """Whether it asks for some seventh character."""
        return len(self.first) == 7 or any(len(ending) == 4 for ending in self.endings)

    @cached_property
    def ends(self) -> tuple[str, str]:
        """As text that sorts in the order of the codes."""
        return _in_order(self.first, "0"), _in_order(self.last, "Z")

    def held(self, code: str) -> Held:
        (first, last), lowest = self.ends, _in_order(code, "0")
        if lowest > last or _in_order(code, "Z") < first:
            return Held.NONE
        inside = Held.ALL if first <= lowest and _in_order(code, "9") <= last else Held.PART
        return min(inside, max(_fits(code[self.dot :], each) for each in self.endings)) if self.endings else inside


def _fits(characters: str, ending: Ending) -> Held:
    if not all(low <= each <= high for each, (low, high) in zip(characters, ending, strict=False)):
        return Held.NONE
    return Held.ALL if all(place == _ANY for place in ending[len(characters) :]) else Held.PART


def terms_in(text: str) -> list[str]:
    """The parts of a list such as `W00-W19, Y87.0, V30-V79[.4-.9]`."""
    spelt = re.sub(r"\s*[-–—]\s*", "-", text.upper().replace("*", ""))
    return [part.replace(" ", "") for part in re.findall(r"[^\s,;\[(]+(?:\s*[\[(][^\])]*[\])]?)?", spelt)] or [text]


def readings_of(term: str) -> dict[str, CodeRange]:
    """The term as ICD-10, as ICD-9, or as both, like E880. ValueError says what is wrong with it."""
    readings = {system: _range(match, system) for system, form in _FORMS.items() if (match := form.fullmatch(term))}
    # ICD-9 has no dot after E88, and its E codes below E800 are for activities.
    if re.match(r"E[0-7]", term) and ICD10 in readings:
        readings.pop(ICD9, None)
    if not readings:
        raise ValueError(f"`{term}` is not an ICD code or range. Write W00-W19, Y87.0, E880-E888 or V30-V79[.4-.9]")
    readings = {system: each for system, each in readings.items() if each.ends[0] <= each.ends[1]}
    if not readings:
        raise ValueError(f"`{term}` ends before it starts. Put the lower code first")
    return readings


def parse_ranges(text: str, system: str = ICD10) -> list[CodeRange]:
    """The terms of a list that can be read in this system."""
    family = ICD9 if system == ICD9 else ICD10
    return [found[family] for found in map(readings_of, terms_in(text)) if family in found]


def reaching(category: str, ranges: Sequence[tuple[int, CodeRange]]) -> list[tuple[int, CodeRange]]:
    """Of some numbered ranges, those that may hold a code which starts with these three characters."""
    low, high = _in_order(category, "0"), _in_order(category, "Z")
    return [(at, each) for at, each in ranges if each.ends[0] <= high and low <= each.ends[1]]


def _range(match: re.Match[str], system: str) -> CodeRange:
    first, last = match[1].replace(".", ""), (match[2] or match[1]).replace(".", "")
    last = first[0] + last if last.isdigit() and not first.isdigit() else last
    dot = len(category_of(first, system))
    # In I21.x, the x stands for any subdivision.
    first, last = (each[:dot] + each[dot:].rstrip("X?") for each in (first, last))
    found = CodeRange(first, last, _endings(match[3] or ""), dot)
    if "?" in first + last:
        return replace(found, first=first[:dot], last=last[:dot], endings=(_ending(first[dot:], last[dot:]),))
    if first == last:
        return found
    # T40.0X1-T40.4X1 means that intent for each drug, and not every code between the two.
    if len(first) == len(last) >= 6 and first[:4] != last[:4] and first[5:] == last[5:] and first[5] != "X":
        return CodeRange(first[:4], last[:4], (_ending(f"??{first[5:]}", f"??{last[5:]}"),), dot)
    # W00.XXXA-W19.XXXA means that encounter for each.
    if len(first) == len(last) == 7 and first[6] == last[6]:
        return CodeRange(first[:6].rstrip("X"), last[:6].rstrip("X"), (_ending(f"???{last[6]}", f"???{last[6]}"),), dot)
    # Up to W19.9 is all of W19, whose subdivision in ICD-10-CM is X.
    return replace(found, last=last[:dot] + last[dot:].rstrip("9"))


def _endings(text: str) -> tuple[Ending, ...]:
    items = [item.replace(".", "").split("-") for item in text.split(",") if item]
    return tuple(_ending(item[0], item[-1]) for item in items)


def _ending(low: str, high: str) -> Ending:
    width = max(len(low), len(high))
    pairs = zip(low.ljust(width, "?"), high.ljust(width, "?"), strict=True)
    return tuple(_ANY if "?" in pair else pair for pair in pairs)
