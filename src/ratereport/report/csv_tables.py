"""The result tables as CSV."""

import csv
import io
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ratereport.disclosure.results import FOR_PAGES

_ROWS_AT_ONCE = 50_000


def inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{text}" if re.match(r"[=+\-@\t\r]", text) and not re.fullmatch(r"[+-]?[\d.]*", text) else text


def _arrow(column: pd.Series) -> pa.Array:
    if pd.api.types.is_numeric_dtype(column):
        return pa.array(column.to_numpy() if column.dtype == float else column, from_pandas=True)
    cells = pd.Categorical(column.array, copy=False)
    labels = pa.array([inert(label) or None for label in cells.categories.tolist()], pa.string())
    return labels.take(pa.array(cells.codes, mask=cells.codes < 0))


def _write(table: pd.DataFrame, file: io.BufferedIOBase) -> None:
    table = table.drop(columns=FOR_PAGES, errors="ignore")
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(inert, table.columns))
    file.write(header.getvalue().encode())
    if len(table) <= _ROWS_AT_ONCE:
        file.write(_lines(table))
        return
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        parts = (table.iloc[start : start + _ROWS_AT_ONCE] for start in range(0, len(table), _ROWS_AT_ONCE))
        while some := list(islice(parts, pa.cpu_count())):
            file.writelines(pool.map(_lines, some))


def _lines(rows: pd.DataFrame) -> pa.Buffer:
    lines = pa.BufferOutputStream()
    batch = pa.table({name: _arrow(column) for name, column in rows.items()})
    pyarrow.csv.write_csv(batch, lines, pyarrow.csv.WriteOptions(include_header=False))
    return lines.getvalue()


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with path.open("wb") as file:
        _write(table, file)


def csv_text(table: pd.DataFrame) -> str:
    buffer = io.BytesIO()
    _write(table, buffer)
    return buffer.getvalue().decode()
