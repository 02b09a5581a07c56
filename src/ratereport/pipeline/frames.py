"""Frames as files, with what it takes to restore them exactly. None is a file with no columns.

A table that a rule names is Parquet, for people to open. The parts of other results are Arrow files, which are several
times as quick.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from ratereport.domain.categories import category_type

_ROWS_FOR_THREADS = 100_000


def write_frame(value: pd.DataFrame | None, path: Path) -> None:
    if value is None:
        table, about = pa.table({}), None
    else:
        columns = {str(name): column.array for name, column in value.items()}
        # Parquet does not keep the order of categories, or unused ones.
        categories = {name: own.categories.tolist() for name, own in columns.items() if isinstance(own, pd.Categorical)}
        table = pa.table({name: _as_arrow(own) for name, own in columns.items()})
        about = {"categories": categories}
    table = table.replace_schema_metadata({"ratereport": json.dumps(about)})
    if path.suffix == ".parquet":
        # Statistics, and dictionaries of numbers, would take most of the time to write.
        labels = [field.name for field in table.schema if pa.types.is_dictionary(field.type)]
        pyarrow.parquet.write_table(table, path, use_dictionary=labels, write_statistics=False)
    else:
        options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=len(table) > _ROWS_FOR_THREADS)
        with pa.OSFile(str(path), "wb") as file, pa.ipc.new_file(file, table.schema, options=options) as writer:
            writer.write_table(table)


def _as_arrow(column: pd.api.extensions.ExtensionArray) -> pa.Array:
    return pa.array(np.asarray(column)) if column.dtype.kind == "f" else pa.array(column, from_pandas=True)


def _read_table(path: Path) -> pa.Table:
    if path.suffix == ".parquet":
        with pyarrow.parquet.ParquetFile(path) as file:
            return file.read(use_threads=file.metadata.num_rows > _ROWS_FOR_THREADS)
    with pa.OSFile(str(path)) as file:
        return pa.ipc.open_file(file).read_all()


def read_frame(path: Path) -> pd.DataFrame | None:
    table = _read_table(path)
    about = json.loads(table.schema.metadata[b"ratereport"])
    if about is None:
        return None
    # Each column is let go as soon as it is converted.
    columns = dict(zip(table.column_names, table.columns, strict=True))
    del table
    converted = {name: _converted(columns.pop(name), about["categories"].get(name)) for name in list(columns)}
    return pd.DataFrame(converted, copy=False)


def _converted(column: pa.ChunkedArray, labels: list[str] | None) -> np.ndarray | pd.Series | pd.Categorical:
    if labels is None:
        return column.to_numpy() if pa.types.is_primitive(column.type) else column.to_pandas()
    if not labels:
        return pd.Categorical.from_codes(np.full(len(column), -1), dtype=category_type())
    cells = column.combine_chunks()
    places = cells.indices
    if cells.dictionary.to_pylist() != labels:
        places = pc.index_in(cells.dictionary, pa.array(labels, cells.dictionary.type)).take(places)
    return pd.Categorical.from_codes(places.fill_null(-1).to_numpy(), dtype=category_type(*labels), validate=False)
