"""Timing a command or a call. Every figure is a ratio to something measured in the same run."""

import math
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
    empty: float = math.nan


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


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def best_of(times: int, call: Callable[[], object]) -> float:
    return min(seconds(call) for _ in range(times))


def middle(pairs: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Of some times for the work and for its yardstick, the pair with the median ratio."""
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]


def against_read_csv(name: str, ours: Callable[[], object], bare: Callable[[], object], times: float) -> Result:
    work, yardstick = middle([(seconds(ours), seconds(bare)) for _ in range(9)])
    return Result(
        f"{name}, in bare `read_csv` calls", work / yardstick, times, f"{work:.2f} s against {yardstick:.2f} s"
    )


def empty_snakemake() -> float:
    """Seconds for Snakemake to start and find nothing to do, which is the least that any run can take."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "Snakefile").write_text('rule all:\n    input: "Snakefile"\n')
        return run(sys.executable, "-m", "snakemake", "--cores", "2", cwd=folder).seconds


def repeated(work: Callable[[int], Cost], times: int = 3) -> Cost:
    """The median of the work, which is given its number. A shared machine's speed drifts, so each run is set against
    the two empty runs before it and the two after it."""
    empties, costs = [empty_snakemake(), empty_snakemake()], []
    for number in range(times):
        costs.append(work(number))
        empties += [empty_snakemake(), empty_snakemake()]
    pairs = [(cost.seconds, statistics.median(empties[2 * at : 2 * at + 4])) for at, cost in enumerate(costs)]
    taken, empty = middle(pairs)
    return Cost(taken, max(cost.gigabytes for cost in costs), empty)


def values_lost(project: Path) -> str:
    """So that a build cannot look quick by hiding more."""
    tables = project / "results" / "report" / "tables"
    totals, by_age = (
        pd.read_csv(tables / f"{name}.csv", usecols=["status"], dtype="category")["status"].eq("hidden").mean()
        for name in ("rates", "age_specific")
    )
    return f"; hides {totals:.0%} of totals and {by_age:.0%} of counts by age"


def against_empty(name: str, cost: Cost, times: float, gigabytes: float | None = None, lost: str = "") -> list[Result]:
    """`cost` is from `repeated`."""
    detail = f"{cost.seconds:.1f} s against {cost.empty:.2f} s{lost}"
    speed = Result(f"{name}, in empty Snakemake runs", cost.seconds / cost.empty, times, detail)
    return [speed, *([Result(f"{name}, peak GB", cost.gigabytes, gigabytes)] if gigabytes else [])]
