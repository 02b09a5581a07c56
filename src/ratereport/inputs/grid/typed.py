"""Formats whose columns have types: Parquet, Stata, SAS and SPSS."""

import io
import struct
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from ratereport.config.source import Source
from ratereport.domain.categories import constant, recode
from ratereport.domain.errors import UserError
from ratereport.domain.labels import clean
from ratereport.inputs.grid.delimited import as_categorical
from ratereport.inputs.grid.header import skipped
from ratereport.inputs.grid.limits import TYPED_FLOOR, check_unpacked
from ratereport.inputs.grid.raw import Origin, RawTable, unnamed
from ratereport.inputs.grid.stored_dates import as_dates

Kind = Literal["Parquet", "Stata", "SAS", "SAS transport", "SPSS"]
# A name and its cells.
Named = list[tuple[str, pd.Series]]


def read_typed(data: bytes, name: str, kind: Kind, source: Source) -> RawTable:
    if source.header is not None or source.delimiter:
        raise UserError(f"{name}: a {kind} file names its own columns.\nRemove the file's `header` and `delimiter`.")
    try:
        named = _parquet(data, name) if kind == "Parquet" else _statistical(data, name, kind, source.encoding)
    except UserError:
        raise
    except (pa.ArrowException, ValueError, OSError, struct.error, StopIteration, KeyError) as error:
        raise UserError(f"{name}: this {kind} file cannot be read ({error}).\nExport it again, or as CSV.") from None
    origins = [Origin(position, (clean(header),)) for position, (header, _) in enumerate(named, 1)]
    header = [origin.headings[0] or unnamed(origin.position) for origin in origins]
    rows = np.arange(len(named[0][1]) if named else 0) + 1
    return RawTable(name, header, origins, [cells for _, cells in named], rows, ".").take(~skipped(rows, source))


def _parquet(data: bytes, name: str) -> Named:
    """A column of lists or of bytes can be neither labels nor counts, so it is left blank and without its name."""
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    fields = list(file.schema_arrow)
    plain = [field.name for field in fields if not pa.types.is_nested(field.type)]
    groups = [file.metadata.row_group(at) for at in range(file.metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    size = max(4 * rows * max(len(plain), 2), sum(group.total_byte_size for group in groups))
    check_unpacked(name, len(data), size, TYPED_FLOOR)
    # Read as dictionaries, a long text that every row repeats is held once.
    table = pyarrow.parquet.ParquetFile(pa.BufferReader(data), read_dictionary=plain).read(plain)
    cells, found = iter(table.columns), []
    for field in fields:
        text = _text(next(cells)) if field.name in plain else None
        found.append(("", pd.Series(constant("", rows))) if text is None else (field.name, text))
    return found


def _statistical(data: bytes, name: str, kind: Kind, encoding: str | None) -> Named:
    """Not by pandas, which drops the last row of some transport files and counts the deleted rows of a data set."""
    import pyreadstat

    readers: dict[Kind, Any] = {
        "Stata": pyreadstat.read_dta,
        "SAS": pyreadstat.read_sas7bdat,
        "SAS transport": pyreadstat.read_xport,
        "SPSS": pyreadstat.read_sav,
    }
    encoding = encoding or ("cp1252" if kind == "SAS transport" else None)
    try:
        about = readers[kind](io.BytesIO(data), encoding=encoding, metadataonly=True)[1]
        check_unpacked(name, len(data), 8 * (about.number_rows or 0) * about.number_columns, TYPED_FLOOR)
        frame, about = readers[kind](io.BytesIO(data), encoding=encoding, disable_datetime_conversion=True)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise ValueError(str(error)) from None
    found = []
    for header, values in frame.items():
        cells = _text(pa.chunked_array([pa.array(values, from_pandas=True)]))
        assert cells is not None
        cells = as_dates(cells, kind.split()[0], about.original_variable_types.get(header) or "")
        labels = {_code(code): label for code, label in about.variable_value_labels.get(header, {}).items()}
        found.append((header, _labelled(cells, labels)))
    return found


def _code(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _labelled(cells: pd.Series, labels: dict[str, str]) -> pd.Series:
    return pd.Series(recode(cells, lambda code: labels.get(code) or code)) if labels else cells


def _text(column: pa.ChunkedArray) -> pd.Series | None:
    """None for a column that cannot be written as text."""
    try:
        if pa.types.is_dictionary(column.type) and column.num_chunks:
            coded = column.unify_dictionaries().combine_chunks()
            labels = _text(pa.chunked_array([coded.dictionary, pa.nulls(1, coded.dictionary.type)]))
            rows = coded.indices.cast(pa.int64()).fill_null(len(coded.dictionary)).to_numpy()
            return None if labels is None else pd.Series(labels.array[rows])
        if pa.types.is_timestamp(column.type):
            column = column.cast(pa.date32(), safe=False)
        if pa.types.is_floating(column.type):
            column = column.cast(pa.float64())
            column = pc.if_else(pc.is_nan(column), None, column)
        return as_categorical(column.cast(pa.string()).fill_null(""))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None
