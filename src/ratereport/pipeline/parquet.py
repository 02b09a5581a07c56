"""Frames and arrays as Parquet files, with what it takes to restore them exactly. None is a file with no columns."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet


def write_parquet(value: pd.DataFrame | np.ndarray | None, path: Path) -> None:
    if value is None:
        table, about = pa.table({}), None
    elif isinstance(value, np.ndarray):
        table, about = pa.table({"value": value.ravel()}), {"shape": value.shape}
    else:
        # Parquet does not keep the order of categories, or unused ones.
        about = {"categories": {name: value[name].cat.categories.tolist() for name in value.select_dtypes("category")}}
        table = pa.Table.from_pandas(value, preserve_index=False, nthreads=1)
    # Statistics, and dictionaries of numbers, would take most of the time to write.
    labels = [field.name for field in table.schema if pa.types.is_dictionary(field.type)]
    table = table.replace_schema_metadata({"ratereport": json.dumps(about)})
    pyarrow.parquet.write_table(table, path, use_dictionary=labels, write_statistics=False)


def read_parquet(path: Path) -> pd.DataFrame | np.ndarray | None:
    with pyarrow.parquet.ParquetFile(path) as file:
        about, table = json.loads(file.schema_arrow.metadata[b"ratereport"]), file.read()
    if about is None:
        return None
    if "shape" in about:
        return table["value"].to_numpy().reshape(about["shape"])
    frame = table.to_pandas(split_blocks=True, self_destruct=True)
    for name, labels in about["categories"].items():
        frame[name] = frame[name].astype("category").cat.set_categories(pd.Index(labels, dtype="str"))
    return frame
