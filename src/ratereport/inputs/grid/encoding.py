"""Text in any usual encoding, to UTF-8."""

import codecs
import re

import pyarrow as pa

from ratereport.domain.errors import UserError, listed
from ratereport.domain.notes import Notes

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_SAMPLE = 1_000_000


def to_utf8(data: bytes, name: str, declared: str | None, notes: Notes) -> bytes:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), declared)
    encoding = encoding or _unmarked_utf16(data[:400])
    if encoding is None and b"\0" in data[:_SAMPLE]:
        raise UserError(f"{name}: this is not a table in a format that ratereport reads.\nSave it as CSV or xlsx.")
    if encoding is None and _is_utf8(data):
        return data
    guessed = encoding is None
    encoding = encoding or ("utf-8" if _is_mostly_utf8(data) else _code_page(data))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise UserError(
            f"{name}, row {line}: the text is not {encoding}.\nSave the file as UTF-8, or give it the right `encoding`."
        ) from None
    if guessed:
        words = re.findall(r"[^\s,;\"|]{0,20}[^\x00-\x7f][^\s,;\"|]{0,20}", text[:_SAMPLE])
        words = [word for word in dict.fromkeys(words) if not re.search(r"\d", word)]
        notes.warn("files", f"{name} is not Unicode, and was read as {encoding}.")
        if words:
            notes.warn(
                "build",
                f"Check these spellings from {name}: {listed(words, most=4)}.",
                mend="If they are wrong, give the file an `encoding`, such as cp1250.",
            )
    return text.encode()


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        pa.array([data], pa.large_binary()).cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Damaged UTF-8 must be refused: read as a code page, every accent in it would be garbled."""
    text = data[:_SAMPLE].decode(errors="replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """Windows-1252 when it gives words of Latin letters. Detectors are unsure of such text, and sure of the rest."""
    lines = b"\n".join(line for line in data[:_SAMPLE].splitlines() if not line.isascii())
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", lines):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(lines).best()
    return best.encoding if best else "cp1252"
