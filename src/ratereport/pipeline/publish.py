"""Replacing `report/` in one step, so that it always holds one whole report."""

import ctypes
import json
import os
import shutil
from pathlib import Path

from ratereport.domain.errors import UserError
from ratereport.pipeline.plan import Plan

MANIFEST = "manifest.json"
_STAMPS = "stamps.json"


def _ours(report: Path) -> set[str]:
    """The files that an earlier build put in the folder."""
    try:
        return {MANIFEST, *json.loads((report / MANIFEST).read_text(encoding="utf-8"))["outputs"]}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _recorded(plan: Plan) -> dict[str, list[int]]:
    try:
        stamps: dict[str, list[int]] = json.loads((plan.work / _STAMPS).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return stamps


def _stamp(path: Path) -> list[int]:
    return [path.stat().st_size, path.stat().st_mtime_ns] if path.is_file() else []


def _entries(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def is_whole(plan: Plan) -> bool:
    """Whether `report/` is still just as this plan's publish stage left it."""
    stamps = _recorded(plan)
    manifest = plan.stage_folder("publish") / MANIFEST
    return (
        bool(stamps)
        and all(_stamp(plan.report / name) == stamp for name, stamp in stamps.items())
        and manifest.is_file()
        and manifest.read_bytes() == (plan.report / MANIFEST).read_bytes()
    )


def replace_report(plan: Plan, new: Path) -> None:
    """Make `new` the report. Files that the user put in the old one are carried over."""
    report = plan.report.resolve()
    stamps = {name: _stamp(new / name) for name in _entries(new)}
    ours = _ours(report) | set(_recorded(plan))
    for name in _entries(report):
        if name in ours:
            continue
        if name in stamps:
            raise UserError(
                f"{plan.report / name}: ratereport did not make this file, and would have to replace it.\n"
                "Move it away, or set `output` to another folder."
            )
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(report / name, new / name, follow_symlinks=False)
    for name in stamps:
        _flush(new / name)
    if not report.exists():
        new.rename(report)
    elif not _exchange(new, report):
        report.rename(_set_aside(plan))
        new.rename(report)
    (plan.work / _STAMPS).write_text(json.dumps(stamps), encoding="utf-8")
    for old in (new, _set_aside(plan)):
        shutil.rmtree(old, ignore_errors=True)


def recover(plan: Plan) -> None:
    """Put the last report back if a run was killed between the two renames that stand in for an exchange."""
    if _set_aside(plan).exists() and not plan.report.exists():
        _set_aside(plan).rename(plan.report.resolve())
    shutil.rmtree(_set_aside(plan), ignore_errors=True)


def _set_aside(plan: Plan) -> Path:
    return plan.work / "report-being-replaced"


def _flush(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders atomically, where the system and the file system can."""
    libc = ctypes.CDLL(None)
    paths = os.fsencode(one), os.fsencode(other)
    exchange, here = 2, -100
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(here, paths[0], here, paths[1], exchange) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(*paths, exchange) == 0
