"""Replacing `report/` in one step, so that it always holds one whole report."""

import ctypes
import json
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from ratereport.domain.errors import NO_ROOM, UserError
from ratereport.pipeline.digests import file_digest
from ratereport.pipeline.plan import Plan

MANIFEST = "manifest.json"
# The files that the last build published, in case the report's own manifest has been spoilt.
_PUBLISHED = "published.json"


def _listed_in(manifest: Path) -> dict[str, str]:
    """The digest of each file that a build published."""
    try:
        return {MANIFEST: file_digest(manifest), **json.loads(manifest.read_text(encoding="utf-8"))["outputs"]}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def is_whole(plan: Plan) -> bool:
    """Whether `report/` is still just as the publish stage left it."""
    files = {plan.report / name: digest for name, digest in _listed_in(plan.work / "publish" / MANIFEST).items()}
    return bool(files) and all(path.is_file() and file_digest(path) == digest for path, digest in files.items())


def beside(report: Path, role: str) -> Path:
    """A place on the report's own file system, even if `report` is a link, since a rename cannot leave one."""
    return report.resolve().with_name(f".{report.resolve().name}.ratereport-{role}")


def replace_report(plan: Plan, parts: dict[str, Path]) -> None:
    """Make these files the report. Whatever the user put in the old one is carried over, and so are its modes."""
    report, new, old = plan.report.resolve(), beside(plan.report, "new"), beside(plan.report, "old")
    try:
        new.mkdir()
        for name, source in parts.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            with shutil.copyfile(source, new / name).open("rb+") as file:
                os.fsync(file.fileno())
        if report.exists():
            ours = {*_listed_in(report / MANIFEST), *_listed_in(plan.work / _PUBLISHED)}
            _carry_over(report, new, {report / name for name in ours})
        if not report.exists():
            new.rename(report)
        elif not _exchange(new, report):
            report.rename(old)
            new.rename(report)
        shutil.copyfile(report / MANIFEST, plan.work / _PUBLISHED)
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        raise UserError(
            f"{plan.report}: the report cannot be replaced ({error.strerror}), and is as it was.\nClose any of its "
            "files that are open. It must not be a mount point, and the folder that holds it must be writable."
        ) from None
    finally:
        recover(plan.report)


def recover(report: Path) -> None:
    """Put the last report back if a run ended between the two renames that stand in for an exchange."""
    if beside(report, "old").exists() and not report.exists():
        beside(report, "old").rename(report.resolve())
    for role in ("old", "new"):
        # Git's files are read-only, and Windows will not delete such a file.
        for path in beside(report, role).rglob("*"):
            with suppress(OSError):
                if not path.is_symlink() and not os.access(path, os.W_OK):
                    path.chmod(0o700)
        shutil.rmtree(beside(report, role), ignore_errors=True)


def _carry_over(old: Path, new: Path, ours: set[Path]) -> None:
    """A folder goes only if it held our files alone, and the new report has none for it."""
    entries = list(old.iterdir())
    for entry in entries:
        target = new / entry.name
        if entry.is_dir() and not entry.is_symlink():
            target.mkdir(exist_ok=True)
            _carry_over(entry, target, ours)
        elif entry in ours:
            if target.exists() and not entry.is_symlink():
                _copy_access(entry, target)
        elif target.exists():
            raise UserError(
                f"{entry}: ratereport did not make this file, and would have to replace it.\n"
                "Move it away, or set `output` to another folder."
            )
        else:
            shutil.copy2(entry, target, follow_symlinks=False)
    if entries and not any(new.iterdir()):
        new.rmdir()
    else:
        _copy_access(old, new)


def _copy_access(old: Path, new: Path) -> None:
    """The group, the mode and any access list. Only a member of a group may give it a file."""
    if sys.platform != "win32":
        with suppress(PermissionError):
            os.chown(new, -1, old.stat().st_gid)
    shutil.copystat(old, new)
    os.utime(new)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders atomically, where the system and the file system can."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None)
    paths = os.fsencode(one), os.fsencode(other)
    exchange, here = 2, -100
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(here, paths[0], here, paths[1], exchange) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(*paths, exchange) == 0
