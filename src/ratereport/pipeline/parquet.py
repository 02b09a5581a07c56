"""Frames and arrays as Parquet files. Each comes with a small description that restores it exactly."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet


def write_parquet(value: pd.DataFrame | np.ndarray, path: Path) -> dict[str, Any]:
    if isinstance(value, np.ndarray):
        pyarrow.parquet.write_table(pa.table({"value": value.ravel()}), path)
        return {"file": path.name, "shape": value.shape}
    # Parquet does not keep the order of categories, or unused ones.
    categories = {column: value[column].cat.categories.tolist() for column in value.select_dtypes("category")}
    plain = value.assign(**{column: value[column].cat.codes for column in categories})
    pyarrow.parquet.write_table(pa.Table.from_pandas(plain, preserve_index=False), path)
    return {"file": path.name, "categories": categories}


def read_parquet(description: dict[str, Any], folder: Path) -> pd.DataFrame | np.ndarray:
    table = pyarrow.parquet.ParquetFile(folder / description["file"]).read()
    if "shape" in description:
        return table["value"].to_numpy().reshape(description["shape"])
    frame = table.to_pandas(split_blocks=True, self_destruct=True)
    for column, labels in description["categories"].items():
        frame[column] = pd.Categorical.from_codes(frame[column], pd.Index(labels, dtype="str"), validate=False)
    return frame
