"""How stages hand results on: a table as a Parquet file, and anything else as a folder of tables and arrays with a
JSON index."""

import json
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

_INDEX = "contents.json"


def save(value: object, path: Path) -> None:
    if path.suffix == ".parquet":
        _frames().write_frame(value, path)
    else:
        path.mkdir()
        (path / _INDEX).write_text(json.dumps(_pack(value, path, path.name)), encoding="utf-8")


def load(path: Path) -> Any:
    if path.suffix == ".parquet":
        return _frames().read_frame(path)
    return _unpack(json.loads((path / _INDEX).read_text(encoding="utf-8")), path)


def _frames() -> Any:
    """The stages that only set pages start sooner without pandas."""
    return import_module("ratereport.pipeline.frames")


def _pack(value: object, folder: Path, name: str) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        parts = {
            field.name: _pack(getattr(value, field.name), folder, f"{name}.{field.name}") for field in fields(value)
        }
        return {"module": type(value).__module__, "class": type(value).__name__, "fields": parts}
    if isinstance(value, dict):
        named = [(key, key if key.isidentifier() and key.isascii() else at) for at, key in enumerate(value)]
        return {"dict": {key: _pack(value[key], folder, f"{name}.{safe}") for key, safe in named}}
    if isinstance(value, list):
        return [_pack(item, folder, f"{name}.{at}") for at, item in enumerate(value)]
    if isinstance(value, np.ndarray):
        np.save(folder / f"{name}.npy", np.asarray(value, order="C"), allow_pickle=False)
        return {"array": f"{name}.npy"}
    _frames().write_frame(value, folder / f"{name}.arrow")
    return {"file": f"{name}.arrow"}


def _unpack(packed: Any, folder: Path) -> Any:
    if isinstance(packed, list):
        return [_unpack(item, folder) for item in packed]
    if not isinstance(packed, dict):
        return packed
    if "dict" in packed:
        return {key: _unpack(item, folder) for key, item in packed["dict"].items()}
    if "class" in packed:
        kind = getattr(import_module(packed["module"]), packed["class"])
        return kind(**{name: _unpack(item, folder) for name, item in packed["fields"].items()})
    return np.load(folder / packed["array"]) if "array" in packed else _frames().read_frame(folder / packed["file"])
