"""How stages hand results on: frames and arrays as Parquet, and whatever holds them as JSON."""

import json
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any


def save(value: object, folder: Path, name: str) -> None:
    (folder / f"{name}.json").write_text(json.dumps(_pack(value, folder, name)), encoding="utf-8")


def load(folder: Path, name: str) -> Any:
    return _unpack(json.loads((folder / f"{name}.json").read_text(encoding="utf-8")), folder)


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
    from ratereport.pipeline.parquet import write_parquet

    return write_parquet(value, folder / f"{name}.parquet")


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
    from ratereport.pipeline.parquet import read_parquet

    return read_parquet(packed, folder)
