"""The labels that have a fixed meaning, and how labels and column names are matched and ordered."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

ALL = "All"
UNKNOWN = "Unknown"
REST = "Rest"
FEMALE = "Female"
MALE = "Male"

_TOTAL_WORDS = """all total totals grandtotal overall allcombined allcauses allcause allages allage totalages
    allyears allareas allregions allpersons allpeople allgroups allraces totalpopulation
    insgesamt gesamt zusammen ensemble totaal totale totalt ialt yhteensä ogółem celkem összesen
    allealtersgruppen tousâges touslesâges todaslasedades todasasidades tutteleetà alleleeftijden totaalleeftijd
    totaltålder alderialt"""
_UNKNOWN_WORDS = """unknown unk notstated notknown notspecified unspecified notrecorded missing notreported
    agenotstated unknownage ageunknown unbekannt alterunbekannt inconnu âgeinconnu desconocido noconsta sconosciuto
    ignorado onbekend okänd ukjent uoplyst tuntematon ohneangabe"""
_SEX_WORDS = {
    FEMALE: """f female females woman women girl girls w femme femmes féminin frau frauen weiblich mujer mujeres
        femenino femmine donne feminino mulheres vrouw vrouwen kvinnor kvinder kvinner naiset kobiety ženy""",
    MALE: """m male males man men boy boys homme hommes masculin männer männlich hombre hombres varones masculino maschi
        uomini homens mannen män mænd menn miehet mężczyźni muži""",
    ALL: """t p both bothsexes allsexes persons person people allgenders maleandfemale malesandfemales ambossexos
        lesdeuxsexes totaalmannenenvrouwen bådakönen beggekjønn""",
    UNKNOWN: "u ns na indeterminate",
}
_TOTALS = frozenset(_TOTAL_WORDS.split())
_UNKNOWNS = frozenset(_UNKNOWN_WORDS.split())
_SEXES = {word: sex for sex, words in _SEX_WORDS.items() for word in words.split()}
# ISO/IEC 5218.
SEX_CODES = {"1": MALE, "2": FEMALE, "0": UNKNOWN, "9": UNKNOWN}


@lru_cache(maxsize=2**16)
def clean(text: str) -> str:
    """The text in composed form, without stray spaces, invisible marks or pointers such as `[note 1]`."""
    # Between digits a soft hyphen stands for a real one.
    text = re.sub("(?<=[0-9]) ?\u00ad ?(?=[0-9])", "-", text)
    text = re.sub(r"(?i)\[notes? ?\d[\d, ]*\]", "", text) if "[" in text else text
    visible = re.sub("[\u00ad\u200b\ufeff\x00-\x08\x0e-\x1b\x7f]", "", text)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def plain_digits(text: str) -> str:
    """The text with the digits of any script, and full-width punctuation, as those of ASCII."""

    def plain(match: re.Match[str]) -> str:
        return str(int(match[0])) if match[0].isdecimal() else unicodedata.normalize("NFKC", match[0])

    return text if text.isascii() else re.sub("(?![0-9])\\d|[\uff01-\uff5e]", plain, text)


def folded(label: str) -> str:
    """What two spellings of one label have in common: case, stray spaces and the width of digits do not count."""
    return clean(plain_digits(label)).casefold()


@lru_cache(maxsize=2**16)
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
    # Some agencies put a code before the word, as in `1 Males`.
    return _SEXES.get(re.sub(r"^\d(?=\D{3})", "", key(label)))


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
