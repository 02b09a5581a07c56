"""Text tables: separated by commas, tabs, semicolons or bars, or aligned with spaces."""

import csv
import io
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ratereport.config.source import SPACES, Source
from ratereport.domain.categories import narrowest
from ratereport.domain.cells import NUMBER, TEXT, looks_like
from ratereport.domain.errors import UserError
from ratereport.domain.labels import key
from ratereport.inputs.grid.delimiters import WIDE_GAPS, Split, best_split, split_aligned
from ratereport.inputs.grid.header import (
    column_names,
    find_header,
    from_records,
    leading_skip,
    rows_to_search,
    skipped,
    titles_of,
    without_skipped,
)
from ratereport.inputs.grid.raw import RawTable, as_column

_HEAD_BYTES = 4_000_000


def read_text(
    data: bytes, name: str, source: Source, names: frozenset[str], also_needed: Callable[[str], bool]
) -> RawTable:
    """The table in UTF-8 text."""
    data = data.rstrip(b"\x1a")
    head = io.StringIO(data[:_HEAD_BYTES].decode(errors="ignore"), newline="")
    lines = list(islice(head, 2 * rows_to_search(source)))
    # A quotation mark in a line that is skipped must not swallow the lines below it.
    first = leading_skip(source)
    split = best_split(["\n"] * len(lines[:first]) + lines[first:], name, source, names)
    if split.delimiter in (WIDE_GAPS, SPACES):
        return _read_aligned(data.decode(), name, source, names)
    header, origins = column_names(split.records, split.header, name, names)
    above = split.ends[: split.header.start]
    start = len("".join(lines[: above[-1] if above else 0]).encode())
    by_position = bool(source.section_rows) or not set(map(key, source.named_columns)) <= set(map(key, header))
    needed = [by_position or key(column) in names or also_needed(column) for column in header]
    columns = _read_cells(data, start, name, needed, split, source)
    rows = np.arange(len(columns[0]) if columns else 0, dtype=np.int32) + split.header.start + 1
    table = RawTable(
        name,
        header,
        origins,
        columns,
        rows,
        None,
        split.delimiter,
        titles_of(split.records, split.header),
        split.header.numbers,
    )
    return table.take(~skipped(rows, source))


def _read_aligned(text: str, name: str, source: Source, names: frozenset[str]) -> RawTable:
    """Cells are parted by any spaces, or by two or more where labels have spaces of their own."""
    lines = [line.rstrip("\n") for line in io.StringIO(text, newline=None)]
    readings = []
    for delimiter in (WIDE_GAPS, SPACES):
        records = without_skipped([split_aligned(line, delimiter) for line in lines], source)
        header = find_header(records, source, names)
        width = len(column_names(records[: rows_to_search(source)], header, name, names)[0])
        fitting = [row for row in range(header.start, len(records)) if len(records[row]) == width > 1]
        readings.append((records, header, width, fitting))
    records, header, width, fitting = max(readings, key=lambda reading: (bool(reading[1].known), len(reading[3])))
    for row in range(header.start, len(records)):
        if len(records[row]) in (0, 1, width):
            continue
        numbers = sum(bool(re.fullmatch(r"[\d.,+-]+", cell)) for cell in records[row])
        if numbers > (0 if fitting and row < fitting[-1] else len(records[row]) / 2):
            raise UserError(
                f"{name}, row {row + 1}: the row has {len(records[row])} cells, but the header has {width}.\n"
                "Put two spaces between cells and a mark in each empty one, or save the file as CSV. If the row is no "
                f"part of the table, give the file `skip: [{row + 1}]`."
            )
        records[row] = [lines[row]]
    return from_records(name, records, header, source, names)


def _read_cells(
    data: bytes, start: int, name: str, needed: list[bool], split: Split, source: Source
) -> list[pd.Series]:
    """Of a column that is not needed, all that is kept is which cells are filled."""
    body, quoted = pa.py_buffer(data)[start:], data.find(b'"', start) >= 0
    delimiter, first_row = split.delimiter, split.header.start + 1
    if body.size == 0 or not needed:
        return [as_column([]) for _ in needed]
    schema = pa.schema({str(index): pa.string() for index in range(len(needed))})
    ragged: dict[int, str] = {}
    try:
        table = _parse(body, schema, delimiter, quoted, None)
    except pa.ArrowInvalid:
        try:
            table = _parse(body, schema, delimiter, quoted, ragged)
        except pa.ArrowInvalid:
            raise UserError(f"{name}: the rows cannot be told apart.\nClose any open quotation mark.") from None
    if ragged:
        passed = skipped(np.array(list(ragged)) + first_row, source)
        rows = [
            _fitted("" if skip else text, len(needed), delimiter, name, first_row + at)
            for (at, text), skip in zip(ragged.items(), passed, strict=True)
        ]
        extra = pa.table([list(cells) for cells in zip(*rows, strict=True)], schema=schema)
        regular = np.delete(np.arange(len(table) + len(rows)), list(ragged))
        table = pa.concat_tables([table, extra]).take(np.argsort(np.concatenate([regular, list(ragged)])))

    def column(cells: pa.ChunkedArray, wanted: bool) -> pd.Series:
        if quoted:
            _check_quotes(cells, delimiter, len(needed), name, first_row)
        if wanted:
            return as_categorical(cells)
        return pd.Series(pd.Categorical.from_codes(np.asarray(_filled(cells), np.int8), ["", "unread"]))

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return list(pool.map(column, table.columns, needed))


def _parse(body: pa.Buffer, schema: pa.Schema, delimiter: str, quoted: bool, ragged: dict[int, str] | None) -> pa.Table:
    """Rows of another length go into `ragged`. Only one thread can number them, so it is tried without first."""

    def keep(row: pyarrow.csv.InvalidRow) -> str:
        assert ragged is not None
        ragged[row.number - 1] = row.text
        return "skip"

    # Small blocks are quicker. Large ones can hold more of what an open quotation mark swallows, and so name its row.
    block = 2**20 if ragged is None else 2**21
    return pyarrow.csv.read_csv(
        pa.BufferReader(body),
        pyarrow.csv.ReadOptions(column_names=schema.names, use_threads=ragged is None, block_size=block),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter,
            quote_char='"' if quoted else False,
            newlines_in_values=quoted,
            ignore_empty_lines=False,
            invalid_row_handler=None if ragged is None else keep,
        ),
        pyarrow.csv.ConvertOptions(column_types=schema, check_utf8=False),
    )


def as_categorical(cells: pa.ChunkedArray) -> pd.Series:
    """Blanks are most of a file with many columns of codes, so they are not looked up."""
    filled = _filled(cells)
    has_blanks = filled.true_count < len(cells)
    found = (cells.filter(filled) if has_blanks else cells).dictionary_encode().combine_chunks()
    labels, places = pd.Index(pd.array(found.dictionary, dtype="str")), found.indices.to_numpy()
    if has_blanks:
        every = np.full(len(cells), len(labels), narrowest(len(labels)))
        every[pc.indices_nonzero(filled).to_numpy().view(np.int64)] = places
        labels, places = labels.insert(len(labels), ""), every
    # The labels differ. For a column of identifiers, pandas' own check of that takes longer than reading the file.
    kind = pd.CategoricalDtype._from_fastpath(labels, False)
    return pd.Series(pd.Categorical.from_codes(places, dtype=kind, validate=False), copy=False)


def _filled(cells: pa.ChunkedArray) -> pa.BooleanArray:
    return pc.binary_length(cells).cast(pa.bool_()).combine_chunks()


def _fitted(text: str, width: int, delimiter: str, name: str, row: int) -> list[str]:
    """A row with too few or too many cells. Only a note may have too many."""
    place = f"{name}, row {row}"
    try:
        cells = next(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise UserError(f"{place}: a quotation mark is never closed.\nClose it, or remove it.") from None
    if any(cell.strip() for cell in cells[width:]):
        kinds = [looks_like(cell) for cell in cells if cell.strip()]
        if len(kinds) - kinds.count(TEXT) > 1 or (kinds[-1] == NUMBER and f"{delimiter} {cells[-1]}" not in text):
            raise UserError(
                f"{place}: the row has {len(cells)} cells, but the header has {width}.\n"
                "Put quotes around any label or number that holds the delimiter. If the row is no part of the "
                "table, "
                f"give the file `skip: [{row}]`."
            )
        cells = [text]
    return (cells + [""] * width)[:width]


def _check_quotes(cells: pa.ChunkedArray, delimiter: str, width: int, name: str, first_row: int) -> None:
    """An unclosed quotation mark swallows the rows after it into one cell."""
    long = cells.filter(pc.greater(pc.binary_length(cells), width)).unique()
    for label in long.filter(pc.match_substring_regex(long, r"[\r\n]")).to_pylist():
        lines = label.splitlines()[1:]
        if width > 1 and any(line.count(delimiter) >= width - 1 and re.search(r"\d", line) for line in lines):
            row = first_row + pc.index(cells, label).as_py()
            raise UserError(f"{name}, row {row}: a quotation mark is never closed.\nClose it, or remove it.")
