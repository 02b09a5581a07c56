"""ICD-10 codes and ranges of them."""

import re
from dataclasses import dataclass

_WIDTH = 7
_CODE = r"[A-Z]\d\d(?:\.?\d{1,4})?"
_RANGE = re.compile(rf"({_CODE})(?:-({_CODE}|\d\d))?(?:[\[(]([.\d,-]+)[\])])?")


def plain_code(text: str) -> str | None:
    """`w19.0`, `W190` and `W19.0XXA` as `W190`, or None for what is no ICD-10 code."""
    match = re.fullmatch(r"([A-Z]\d\d\d*)[A-Z\d-]{0,4}", re.sub(r"[\s.*†+]", "", text.upper()))
    return match[1][:_WIDTH] if match else None


@dataclass(frozen=True)
class CodeRange:
    """The codes from `first` to `last`, with all their subdivisions, or only those with these fourth characters."""

    first: str
    last: str
    fourth: str = ""

    def reaches(self, category: str) -> bool:
        """Whether any code that starts with these three characters could be held."""
        return self.first[:3] <= category <= self.last[:3]

    def holds(self, code: str) -> bool:
        """A three-character code is held only if all its subdivisions are."""
        inside = self.first.ljust(_WIDTH, "0") <= code.ljust(_WIDTH, "0")
        inside = inside and code.ljust(_WIDTH, "9") <= self.last.ljust(_WIDTH, "9")
        return inside and (not self.fourth or (len(code) > 3 and code[3] in self.fourth))


def parse_ranges(text: str) -> list[CodeRange]:
    """Read a list such as `W00-W19, Y87.0, V30-V79[.4-.9]`. ValueError names the part that is wrong."""
    spelt = re.sub(r"\s*[-–—]\s*", "-", text.upper().replace("*", ""))
    ranges = []
    for part in re.findall(r"[^\s,;\[(]+(?:\s*[\[(][^\])]*[\])]?)?", spelt) or [text]:
        match = _RANGE.fullmatch(part.replace(" ", ""))
        if not match:
            raise ValueError(f"`{part}` is not an ICD-10 code or range. Write W00-W19, Y87.0 or V30-V79[.4-.9]")
        first, last = match[1].replace(".", ""), (match[2] or match[1]).replace(".", "")
        last = first[0] + last if last.isdigit() else last
        if first.ljust(_WIDTH, "0") > last.ljust(_WIDTH, "9"):
            raise ValueError(f"`{part}` ends before it starts. Put the lower code first")
        pairs = re.findall(r"(\d)(?:-\.?(\d))?", match[3] or "")
        fourth = "".join(str(digit) for low, high in pairs for digit in range(int(low), int(high or low) + 1))
        ranges.append(CodeRange(first, last, fourth))
    return ranges
