"""The labels that have a fixed meaning, and how labels and column names are matched and ordered."""

import re
import unicodedata
from collections.abc import Callable

ALL = "All"
UNKNOWN = "Unknown"
REST = "Rest"
FEMALE = "Female"
MALE = "Male"

_TOTAL_WORDS = """all total totals grandtotal overall allcombined allcauses allcause allages allage totalages
    allyears allareas allregions allpersons allpeople allgroups allraces totalpopulation"""
_UNKNOWN_WORDS = """unknown unk notstated notknown notspecified unspecified notrecorded missing notreported
    agenotstated unknownage ageunknown"""
_SEX_WORDS = {
    FEMALE: "f female females woman women girl girls w femme femmes frau frauen weiblich mujer mujeres",
    MALE: "m male males man men boy boys homme hommes männer männlich hombre hombres",
    ALL: "t p both bothsexes allsexes persons person people allgenders maleandfemale malesandfemales",
    UNKNOWN: "u ns na indeterminate",
}
_TOTALS = frozenset(_TOTAL_WORDS.split())
_UNKNOWNS = frozenset(_UNKNOWN_WORDS.split())
_SEXES = {word: sex for sex, words in _SEX_WORDS.items() for word in words.split()}
# ISO/IEC 5218.
SEX_CODES = {"1": MALE, "2": FEMALE, "0": UNKNOWN, "9": UNKNOWN}


def clean(text: str) -> str:
    """The text in composed form, without stray spaces or invisible marks."""
    # Between digits a soft hyphen stands for a real one.
    text = re.sub("(?<=[0-9])\u00ad(?=[0-9])", "-", text)
    visible = re.sub("[\u00ad\u200b\ufeff\x00-\x08\x0e-\x1b\x7f]", "", text)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def folded(label: str) -> str:
    """What two spellings of one label have in common: case and stray spaces do not count."""
    return clean(label).casefold()


def key(name: str) -> str:
    """What two spellings of one column name have in common: only letters and digits count."""
    return re.sub(r"[\W_]+", "", folded(name))


def is_total(label: str) -> bool:
    return key(label) in _TOTALS


def is_unknown(label: str) -> bool:
    return not label.strip() or key(label) in _UNKNOWNS


def parse_sex(label: str) -> str | None:
    """Female, Male, All or Unknown, or None for a spelling that is not known."""
    if is_total(label):
        return ALL
    if is_unknown(label):
        return UNKNOWN
    return _SEXES.get(key(label))


def natural(label: str) -> tuple[list[int | str], str]:
    """A sort key that puts `Zone 2` before `Zone 10`."""
    parts = re.split(r"(\d+)", label.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], label


def parses(parse: Callable[[str], object], label: str) -> bool:
    """Whether the label is one that `parse` can read."""
    try:
        return bool(parse(label))
    except ValueError:
        return False
