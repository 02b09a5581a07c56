"""Standardised rates and surveillance reports. docs/library.md describes the functions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ratereport.domain.errors import UserError as UserError

if TYPE_CHECKING:
    from ratereport.library import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """The functions load on first use, so that the command line does not wait for pandas."""
    if name.startswith("_") and name != "__all__":
        raise AttributeError(name)
    library = import_module("ratereport.library")
    if name == "__all__":
        return ["UserError", *library.__all__]
    if name not in library.__all__:
        raise AttributeError(f"module 'ratereport' has no attribute {name!r}")
    return getattr(library, name)


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
