"""The work folder: ours alone, closed to outsiders since it holds true counts, and used by one build at a time."""

import stat
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from ratereport.domain.errors import NO_ROOM, UserError
from ratereport.pipeline.plan import PLAN_FILE, Plan

_MARKER = ".ratereport"
_EXPLANATION = "ratereport made this folder, and replaces what is in it. It holds small counts: never publish it.\n"


def open_work_folder(plan: Plan) -> BaseFileLock:
    """Make or check the folder, lock it, and leave the plan there for the stages."""
    try:
        _claim(plan)
        lock = take_lock(plan, "run.lock")
        # Snakemake has a lock of its own, in case it outlives the command that started it.
        take_lock(plan, "workflow.lock").release()
        (plan.work / "logs").mkdir(exist_ok=True)
        for message in (plan.work / "logs").glob("*.error"):
            message.unlink()
        plan.save()
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        raise UserError(
            f"{plan.output}: cannot write here ({error.strerror}).\nSet `output` to a folder that you may write to."
        ) from None
    return lock


def take_lock(plan: Plan, name: str) -> BaseFileLock:
    """The system frees the lock when its holder ends, even by a kill."""
    lock = FileLock(plan.work / name, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise UserError(
            f"{plan.output}: another run is already building here.\nWait for it to finish, or set another `output`."
        ) from None
    return lock


def _claim(plan: Plan) -> None:
    """The group gets what the umask allows it, unless it may not read the data either."""
    work = plan.work
    if not work.exists():
        inputs = [Path(name) for name, digest in plan.files["read"].items() if digest]
        work.mkdir(0o770 if all(path.stat().st_mode & stat.S_IRGRP for path in inputs) else 0o700, parents=True)
    if not (work / _MARKER).exists():
        is_from_first_release = all((work / name).exists() for name in (PLAN_FILE, "lock", "logs"))
        if any(work.iterdir()) and not is_from_first_release:
            raise UserError(
                f"{work}: ratereport did not make this folder, and would replace files in it.\n"
                "Move it away, or set `output` to another folder."
            )
        (work / _MARKER).write_text(_EXPLANATION, encoding="utf-8")
    # Only its owner can close a folder, and some file systems have no modes.
    with suppress(PermissionError):
        if work.stat().st_mode & stat.S_IRWXO:
            work.chmod(stat.S_IMODE(work.stat().st_mode) & ~stat.S_IRWXO)
