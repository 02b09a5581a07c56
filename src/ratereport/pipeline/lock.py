"""One build at a time in an output folder."""

import fcntl
import os
from pathlib import Path

from ratereport.domain.errors import UserError


def take_lock(work: Path) -> int:
    """Lock the work folder. The system frees the lock when its last holder ends, even by a kill."""
    try:
        work.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(work / "lock", os.O_CREAT | os.O_RDWR, 0o666)
    except OSError as error:
        raise UserError(
            f"{work.parent}: cannot write here ({error.strerror}).\nSet `output` to a folder that you may write to."
        ) from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise UserError(
            f"{work.parent}: another run is already building here.\nWait for it to finish, or set another `output`."
        ) from None
    return descriptor
