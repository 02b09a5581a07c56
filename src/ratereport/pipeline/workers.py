"""Running the jobs of one build in processes that stay from one job to the next, and end with the build.

A process for each job would spend three quarters of a small build on importing the same libraries.
"""

import atexit
import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

_DONE = "The job is done.\n"
# Linear algebra keeps to one thread, as in any Snakemake job, so that its last digits do not depend on the cores.
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")
# Asking the system for fresh memory takes up to a quarter of a large build, so what is freed is kept for reuse: in
# one pool, in pieces of up to 32 MB, and up to 500 MB in all. Only glibc heeds the sizes.
_REUSING_MEMORY = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(500 * 10**6),
}
_idle: list[subprocess.Popen[str]] = []


def _start(cores: int, *arguments: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "ratereport", "stages", *arguments],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        # Arrow reads and writes files with so many threads.
        env=_REUSING_MEMORY | os.environ | _ONE_THREAD | {"OMP_NUM_THREADS": str(cores)},
    )


def start_two_workers(cores: int) -> None:
    """The first stages run one at a time, so a second worker can import what the next need meanwhile."""
    _idle.extend([_start(cores, "--ready-for", "hide"), _start(cores)])


def run_in_worker(command: str, cores: int) -> None:
    """`command` is what a rule has after `ratereport stage`. A worker whose job fails has ended."""
    try:
        worker = _idle.pop()
    except IndexError:
        worker = _start(cores)
    assert worker.stdin and worker.stderr
    print(json.dumps(shlex.split(command)), file=worker.stdin, flush=True)
    if not any(line.endswith(_DONE) for line in worker.stderr):
        raise subprocess.CalledProcessError(worker.wait(), command)
    _idle.append(worker)


@atexit.register
def _end_workers() -> None:
    for worker in _idle:
        worker.kill()
        worker.communicate()


def work(run: Callable[[str, list[str]], None]) -> None:
    """Take jobs until the build ends, however it ends. Each job's errors go to its log."""
    with os.fdopen(os.dup(sys.stderr.fileno()), "w", encoding="utf-8") as replies:
        for line in sys.stdin:
            name, _dashes, *paths, _redirection, log = json.loads(line)
            with Path(log).open("wb") as file:
                os.dup2(file.fileno(), sys.stderr.fileno())
            run(name, paths)
            print(_DONE, end="", file=replies, flush=True)
