"""Formats whose columns have types: Parquet, Stata and SAS."""

import io
import struct
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from ratereport.domain.errors import UserError
from ratereport.domain.labels import clean
from ratereport.inputs.grid.delimited import as_categorical
from ratereport.inputs.grid.limits import MAX_UNPACKED_BYTES, check_unpacked
from ratereport.inputs.grid.raw import RawTable

Kind = Literal["Parquet", "Stata", "SAS", "SAS transport"]


def read_typed(data: bytes, name: str, kind: Kind, encoding: str | None) -> RawTable:
    try:
        table = _parquet(data, name) if kind == "Parquet" else _statistical(data, kind, encoding)
        columns = [_text(column) for column in table.columns]
    except UserError:
        raise
    except (pa.ArrowException, ValueError, OSError, struct.error, StopIteration, KeyError) as error:
        raise UserError(f"{name}: this {kind} file cannot be read ({error}).\nExport it again, or as CSV.") from None
    return RawTable(name, [clean(header) for header in table.column_names], columns, np.arange(len(table)) + 1, ".")


def _parquet(data: bytes, name: str) -> pa.Table:
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    # Parquet packs repeated values far better than text does, so only the absolute limit applies.
    check_unpacked(name, MAX_UNPACKED_BYTES, 4 * file.metadata.num_rows * file.metadata.num_columns)
    return file.read()


def _statistical(data: bytes, kind: Kind, encoding: str | None) -> pa.Table:
    frame = pd.read_stata(io.BytesIO(data)) if kind == "Stata" else _sas(data, kind, encoding)
    for name in frame.select_dtypes("category"):
        frame[name] = frame[name].cat.rename_categories(str)
    return pa.Table.from_pandas(frame, preserve_index=False)


def _sas(data: bytes, kind: Kind, encoding: str | None) -> pd.DataFrame:
    """Not by pandas, which drops the last row of some transport files and counts the deleted rows of a data set."""
    import pyreadstat

    try:
        if kind == "SAS":
            return pyreadstat.read_sas7bdat(io.BytesIO(data), encoding=encoding)[0]
        return pyreadstat.read_xport(io.BytesIO(data), encoding=encoding or "cp1252")[0]
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise ValueError(str(error)) from None


def _text(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32(), safe=False)
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column.cast(pa.float64()))
    return as_categorical(column.cast(pa.string()).fill_null("").combine_chunks().dictionary_encode())
