"""The coding systems, and single codes in each."""

import re
from enum import IntFlag

ICD9, ICD10, ICD10CM = "icd9", "icd10", "icd10cm"
TITLES = {ICD9: "ICD-9", ICD10: "ICD-10", ICD10CM: "ICD-10-CM"}
_FOLLOW_UP = "DEFGHJKMNPQRS"
_MARKS = re.compile(r"[\s*†+]")
_ALREADY_PLAIN = re.compile(r"[A-Z]\d{2,6}")


class Look(IntFlag):
    """What the way in which a code is written says of its system. `EITHER` fits ICD-9 and ICD-10, as E880 does."""

    NOTHING = 0
    NINE = 1
    TEN = 2
    CLINICAL = 4
    NOT_CLINICAL = 8
    EITHER = 16
    LIKELY_NINE = 32


def plain_code(text: str, system: str = ICD10) -> str | None:
    """`w19.0` and `W190` as `W190`, or None for what is no single code of the system.

    Outside ICD-10-CM, letters after the digits are fillers and marks, and are dropped.
    """
    if system != ICD9 and _ALREADY_PLAIN.fullmatch(text):
        return text
    spelt = _MARKS.sub("", text.upper())
    if system == ICD9:
        # A spreadsheet drops the zeros of 038.9.
        spelt = re.sub(r"^\d{1,2}(?=\.)", lambda match: match[0].zfill(3), spelt)
        match = re.fullmatch(r"(E\d{3}|V\d\d|\d{3})\.?(\d{0,2})[X-]*", spelt)
        return match[1] + match[2] if match else None
    if system == ICD10CM:
        match = re.fullmatch(r"([A-Z]\d[\dA-Z][\dA-Z]{0,4})-*", spelt.replace(".", ""))
        return match[1] if match else None
    match = re.fullmatch(r"([A-Z]\d\d\d{0,4})(?:[A-Z][A-Z\d]{0,3})?-*[AD]?", spelt.replace(".", ""))
    return match[1] if match else None


def look_of(text: str) -> Look:
    """Of one code as a file writes it. 999 and the like stand for unknown in any system."""
    spelt = _MARKS.sub("", text.upper())
    if re.fullmatch(r"(9+|0+|7+|8+)(\.0)?", spelt):
        return Look.NOTHING
    if re.fullmatch(r"\d{3}\.?\d{0,2}|\d{1,2}\.\d\d?|E\d{3}\.\d|E(8[12]\d|90[1-9]|9[1-9]\d)\d?", spelt):
        return Look.NINE
    if re.fullmatch(r"E[89]\d{2,3}", spelt):
        return Look.EITHER | Look.LIKELY_NINE
    if re.fullmatch(r"V\d\d\.?\d{0,2}|E0[0-3]\d\d", spelt):
        return Look.EITHER
    if not (code := plain_code(spelt, ICD10CM)):
        return Look.NOTHING
    if re.fullmatch(r"(C4A|C7[AB]|D3A|I[15]A|J4A|M1A|O9A|Z3A)\w*|\w{6}[A-S]|\w{3,4}X[\dX]\w+", code):
        return Look.TEN | Look.CLINICAL
    # ICD-10-CM gives the intent of a poisoning or a hanging in the diagnosis, and has no such external causes.
    if re.match(r"X4\d|X6\d|X70|X8[5-9]|Y1\d", code):
        return Look.TEN | Look.NOT_CLINICAL
    return Look.TEN if code[2].isdigit() else Look.NOTHING


def is_follow_up(code: str) -> bool:
    """Whether an ICD-10-CM code is for a later encounter or a sequela."""
    return len(code) == 7 and code[6] in _FOLLOW_UP


def is_adverse_effect(code: str) -> bool:
    """Whether an ICD-10-CM code is for a drug's adverse effect or underdosing, and not for a poisoning."""
    return "T36" <= code[:3] <= "T50" and bool(re.match(r"\w{5}[56]|\w{4}[56]X", code))


def is_injury(code: str, system: str) -> bool:
    """Whether a code gives the nature of an injury. The underlying cause of a death never does."""
    return code[0] in ("89" if system == ICD9 else "ST")


def is_external(code: str, system: str) -> bool:
    return code[0] in ("E" if system == ICD9 else "VWXY")
