"""Text tables: separated by commas, tabs, semicolons or bars, or aligned with spaces."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ratereport.domain.errors import UserError
from ratereport.domain.labels import key
from ratereport.inputs.grid.limits import check_width
from ratereport.inputs.grid.raw import HEADER_WITHIN, RawTable, as_column, find_header, from_records, header_names

_DELIMITERS = ",\t;|"
_HEAD_BYTES = 2_000_000


def read_text(data: bytes, name: str, names: frozenset[str], also_needed: Callable[[str], bool]) -> RawTable:
    """The table in UTF-8 text. The delimiter is the one that reveals most of the expected column names."""
    data = data.rstrip(b"\x1a")
    lines = list(islice(io.StringIO(data[:_HEAD_BYTES].decode(errors="ignore"), newline=""), 2 * HEADER_WITHIN))
    split = {delimiter: _records(lines, delimiter, name) for delimiter in _DELIMITERS}
    headers = {delimiter: find_header(records, names) for delimiter, (records, _) in split.items()}
    delimiter = max(headers, key=lambda mark: (headers[mark][1], sum(map(bool, split[mark][0][headers[mark][0]]))))
    (records, ends), (at, score) = split[delimiter], headers[delimiter]
    # Spaces also part the words of a title or a name, so they are tried only when no delimiter does well.
    if score < 2:
        gaps = {wide: find_header([_split_aligned(line, wide) for line in lines], names) for wide in (True, False)}
        row, found = max(gaps.values(), key=lambda header: header[1])
        if found > score:
            return _read_aligned(data.decode(), name, row)
    header, skip = header_names(records, at), ends[at]
    check_width(name, len(header))
    start = len("".join(lines[:skip]).encode())
    needed = [key(column) in names or also_needed(column) for column in header]
    return _read_delimited(data, start, name, header, needed, delimiter, at + 2)


def _records(lines: list[str], delimiter: str, name: str) -> tuple[list[list[str]], list[int]]:
    """The first records, and the number of lines up to the end of each."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        found = [(record, reader.line_num) for record in islice(reader, HEADER_WITHIN)]
    except csv.Error:
        raise UserError(
            f"{name}, row {reader.line_num}: a cell is too long to belong to a table.\n"
            "Close any open quotation mark, and check that this is the right file."
        ) from None
    return [record for record, _ in found], [end for _, end in found]


def _split_aligned(line: str, wide_gaps: bool) -> list[str]:
    if wide_gaps:
        return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]


def _read_aligned(text: str, name: str, at: int) -> RawTable:
    """Cells are parted by any spaces, or by two or more where labels have spaces of their own."""
    lines = [line.rstrip("\n") for line in io.StringIO(text, newline=None)]

    def fitting(records: list[list[str]]) -> list[int]:
        return [index for index, record in enumerate(records) if index > at and len(record) == len(records[at]) > 1]

    splits = [[_split_aligned(line, wide_gaps) for line in lines] for wide_gaps in (True, False)]
    records = max(splits, key=lambda split: len(fitting(split)))
    width, last = len(records[at]), max(fitting(records), default=at)
    for index in range(at + 1, len(records)):
        if len(records[index]) in (0, width):
            continue
        numbers = sum(bool(re.fullmatch(r"[\d.,+-]+", cell)) for cell in records[index])
        if numbers > (0 if index < last else len(records[index]) / 2):
            raise UserError(
                f"{name}, row {index + 1}: the row has {len(records[index])} cells, but the header has {width}.\n"
                "Put two spaces between cells and a mark in each empty one, or save the file as CSV."
            )
        records[index] = [lines[index]]
    return from_records(name, records, at)


def _read_delimited(
    data: bytes, start: int, name: str, header: list[str], needed: list[bool], delimiter: str, first_row: int
) -> RawTable:
    """Of a column that is not needed, all that is kept is which cells are filled."""
    body, quoted = pa.py_buffer(data)[start:], data.find(b'"', start) >= 0
    if body.size == 0:
        return RawTable(name, header, [as_column([]) for _ in header], np.arange(0), None, delimiter)
    coded = pa.dictionary(pa.int32(), pa.string())
    schema = pa.schema({str(index): coded if wanted else pa.string() for index, wanted in enumerate(needed)})
    ragged: dict[int, str] = {}
    try:
        table = _parse(body, schema, delimiter, quoted, None)
    except pa.ArrowInvalid:
        try:
            table = _parse(body, schema, delimiter, quoted, ragged)
        except pa.ArrowInvalid:
            raise UserError(f"{name}: the rows cannot be told apart.\nClose any open quotation mark.") from None
    if ragged:
        rows = [_fitted(text, len(header), delimiter, f"{name}, row {first_row + at}") for at, text in ragged.items()]
        extra = pa.table([list(cells) for cells in zip(*rows, strict=True)], schema=schema)
        regular = np.delete(np.arange(len(table) + len(rows)), list(ragged))
        table = pa.concat_tables([table, extra]).take(np.argsort(np.concatenate([regular, list(ragged)])))
    columns = []
    for cells, wanted in zip(table.columns, needed, strict=True):
        cells = cells.unify_dictionaries().combine_chunks() if wanted else cells
        if quoted:
            _check_quotes(cells, delimiter, len(header), name, first_row)
        filled = None if wanted else pc.not_equal(cells, "").to_numpy().astype(np.int8)
        columns.append(
            as_categorical(cells) if wanted else pd.Series(pd.Categorical.from_codes(filled, ["", "unread"]))
        )
    return RawTable(name, header, columns, np.arange(len(table), dtype=np.int32) + first_row, None, delimiter)


def _parse(body: pa.Buffer, schema: pa.Schema, delimiter: str, quoted: bool, ragged: dict[int, str] | None) -> pa.Table:
    """Rows of another length go into `ragged`. Only one thread can number them, so it is tried without first."""

    def keep(row: pyarrow.csv.InvalidRow) -> str:
        assert ragged is not None
        ragged[row.number - 1] = row.text
        return "skip"

    return pyarrow.csv.read_csv(
        pa.BufferReader(body),
        pyarrow.csv.ReadOptions(column_names=schema.names, use_threads=ragged is None, block_size=2**23),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter,
            newlines_in_values=quoted,
            ignore_empty_lines=False,
            invalid_row_handler=None if ragged is None else keep,
        ),
        pyarrow.csv.ConvertOptions(column_types=schema, check_utf8=False),
    )


def as_categorical(cells: pa.DictionaryArray) -> pd.Series:
    labels = pd.Index(pd.array(cells.dictionary, dtype="str"))
    return pd.Series(pd.Categorical.from_codes(cells.indices.to_numpy(), labels, validate=False))


def _fitted(text: str, width: int, delimiter: str, place: str) -> list[str]:
    """A row with too few or too many cells. Only a note may have too many."""
    try:
        cells = next(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise UserError(f"{place}: a quotation mark is never closed.\nClose it, or remove it.") from None
    if any(cell.strip() for cell in cells[width:]):
        if sum(bool(re.fullmatch(r"\s*[\d.]+\s*", cell)) for cell in cells) > 1:
            raise UserError(
                f"{place}: the row has {len(cells)} cells, but the header has {width}.\n"
                f"Put quotes around any label or number that holds a `{delimiter}`."
            )
        cells = [text]
    return (cells + [""] * width)[:width]


def _check_quotes(cells: pa.Array, delimiter: str, width: int, name: str, first_row: int) -> None:
    """An unclosed quotation mark swallows the rows after it into one cell."""
    labels = cells.dictionary if pa.types.is_dictionary(cells.type) else cells
    long = labels.filter(pc.greater(pc.binary_length(labels), width))
    for label in long.filter(pc.match_substring_regex(long, r"[\r\n]")).to_pylist():
        lines = label.splitlines()[1:]
        if width > 1 and any(line.count(delimiter) >= width - 1 and re.search(r"\d", line) for line in lines):
            row = first_row + pc.index(cells.cast(pa.string()), label).as_py()
            raise UserError(f"{name}, row {row}: a quotation mark is never closed.\nClose it, or remove it.")
