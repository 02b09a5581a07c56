"""Timing a command or a call. Every figure is a ratio to something measured in the same run."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
PUBLIC = ROOT.parent / "shared" / "public"


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


@dataclass(frozen=True)
class Result:
    """`target` is an upper bound, unless `at_least` is set."""

    name: str
    value: float
    target: float
    detail: str = ""
    at_least: bool = False

    def row(self) -> str:
        met = self.value >= self.target if self.at_least else self.value <= self.target
        target = f"{'at least' if self.at_least else 'at most'} {self.target:g}"
        return f"| {self.name} | {self.value:.3g} | {target}{'' if met else ', **missed**'} | {self.detail} |"


# A process inherits its parent's peak memory, so a small one stands between the benchmark and what it measures.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6)
"""


def run(*arguments: object, cwd: Path | None = None) -> Cost:
    """Wall time, and the peak memory of the largest process."""
    command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    if result.returncode:
        raise RuntimeError(result.stderr)
    return Cost(*map(float, result.stdout.split()))


def ratereport(*arguments: object) -> Cost:
    return run(sys.executable, "-m", "ratereport", *arguments)


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs))


def best_of(times: int, call: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return min(once() for _ in range(times))


def empty_snakemake() -> float:
    """Seconds for Snakemake to start and find nothing to do, which is the least that any run can take."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "Snakefile").write_text('rule all:\n    input: "Snakefile"\n')
        return median([run(sys.executable, "-m", "snakemake", "--cores", "2", cwd=folder) for _ in range(3)]).seconds


def values_lost(project: Path) -> str:
    """So that a build cannot look quick by hiding more."""
    tables = project / "results" / "report" / "tables"
    totals, by_age = (
        pd.read_csv(tables / f"{name}.csv", usecols=["status"], dtype="category")["status"].eq("hidden").mean()
        for name in ("rates", "age_specific")
    )
    return f"; hides {totals:.0%} of totals and {by_age:.0%} of counts by age"


def against_empty(name: str, cost: Cost, times: float, gigabytes: float | None = None, lost: str = "") -> list[Result]:
    """Call it right after the work, since a shared machine's speed drifts."""
    empty = empty_snakemake()
    detail = f"{cost.seconds:.1f} s against {empty:.2f} s{lost}"
    speed = Result(f"{name}, in empty Snakemake runs", cost.seconds / empty, times, detail)
    return [speed, *([Result(f"{name}, peak GB", cost.gigabytes, gigabytes)] if gigabytes else [])]
