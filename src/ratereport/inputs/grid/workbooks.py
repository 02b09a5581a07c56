"""Spreadsheets: xlsx, xls and ods."""

import datetime
import io
import zipfile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import folded
from ratereport.inputs.grid.limits import MAX_SHEET_CELLS, check_unpacked, check_width
from ratereport.inputs.grid.raw import HEADER_WITHIN, RawTable, find_header, from_records


def read_workbook(data: bytes, name: str, sheet: str | None, names: frozenset[str]) -> RawTable:
    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_unpacked(name, len(data), sum(member.file_size for member in archive.infolist()))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        chosen = _named_sheet(book, name, sheet) if sheet else _data_sheet(book, name, names)
        place = f"{name}, sheet {chosen}" if len(book.sheet_names) > 1 else name
        records = _cells(book.get_sheet_by_name(chosen), place)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise UserError(
            f"{name}: this cannot be opened as a workbook ({error}).\n"
            "If it is a zip archive, unpack it. Otherwise remove any password, and save it again as xlsx or CSV."
        ) from None
    if not records:
        raise UserError(f"{place}: the sheet is empty.\nName the sheet that holds the table with `sheet`.")
    return from_records(place, records, find_header(records, names)[0])


def _named_sheet(book: CalamineWorkbook, name: str, sheet: str) -> str:
    for candidate in book.sheet_names:
        if folded(candidate) == folded(sheet):
            return candidate
    raise UserError(f"{name}: there is no sheet `{sheet}`.\n{nearest(sheet, book.sheet_names)}")


def _data_sheet(book: CalamineWorkbook, name: str, names: frozenset[str]) -> str:
    """The one sheet that has a known header with numbers below it."""
    scores = {}
    for sheet in book.sheet_names:
        records = _cells(book.get_sheet_by_name(sheet), name, HEADER_WITHIN)
        at, score = find_header(records, names)
        body = [record for record in records[at + 1 :] if sum(map(bool, record)) > 1]
        has_numbers = sum(any(map(_is_number, record)) for record in body) > len(body) / 2
        scores[sheet] = score + has_numbers * (0.5 + bool(score))
    tables = [sheet for sheet, score in scores.items() if score > 2]
    if len(tables) > 1:
        raise UserError(
            f"{name}: the sheets {listed(tables)} each hold a table.\n"
            f"Name one, as in `{{file: {name}, sheet: {tables[0]}}}`, or list several such entries."
        )
    return max(scores, key=lambda sheet: scores[sheet])


def _cells(sheet: CalamineSheet, name: str, rows: int | None = None) -> list[list[str]]:
    height, width = (end + 1 for end in sheet.end or (0, 0))
    check_width(name, width)
    if height * width > MAX_SHEET_CELLS:
        raise UserError(f"{name}: the sheet has over {MAX_SHEET_CELLS:,} cells.\nSave the table as CSV.")
    records = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False, nrows=rows)]
    # A label merged down a column applies to each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(records) and left < len(records[top]) and _is_label(records[top][left]):
            for record in records[top + 1 : bottom + 1]:
                record[left] = records[top][left]
    return records


def _is_number(text: str) -> bool:
    return len(text) < 25 and text.strip(" .,-0123456789") == "" and text[:1].isdigit()


def _is_label(text: str) -> bool:
    return not _is_number(text) or "-" in text or (len(text) == 4 and text[:2] in ("19", "20"))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # A fourth decimal keeps the number 1.234 apart from the text 1.234, which might mean a thousand or so.
        return f"{cell!r}0" if len(repr(cell).partition(".")[2]) == 3 else repr(cell)
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return str(cell)
