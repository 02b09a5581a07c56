"""20,000 groups of 19 age bands, against R's epitools and PHStatsMethods.

Each program times its own work on a table that is already in memory, and its results must equal ours. R needs
epitools. PHStatsMethods is installed into a throwaway environment in the benchmark's folder.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Result, best_of, run

import ratereport
from ratereport.domain.standards import built_in

GROUPS = 20_000
AGES = [*(f"{age}-{age + 4}" for age in range(0, 90, 5)), "90+"]
ESTIMATES = ["standardised", "standardised_lower", "standardised_upper"]

# Splitting row numbers is about three times as fast as splitting the data frame.
EPITOOLS = """
counts <- read.csv("counts.csv")
adjust <- epitools::ageadjust.direct
work <- function() sapply(split(seq_len(nrow(counts)), counts$area), function(rows)
  adjust(counts$events[rows], counts$population[rows], stdpop = counts$standard[rows]))
cat(min(replicate(5, system.time(work())[["elapsed"]])))
write.csv(t(work()) * 1e5, "theirs.csv")
"""
PH_DSR = """
import timeit
import pandas as pd
from PHStatsMethods import ph_dsr

counts = pd.read_csv("counts.csv")
def work():
    return ph_dsr(counts.copy(), "events", "population", "standard", "area", euro_standard_pops=False)
print(min(timeit.repeat(work, number=1, repeat=2)))
work().set_index("area")[["Value", "lower_95_ci", "upper_95_ci"]].to_csv("theirs.csv")
"""


def simulate(folder: Path) -> pd.DataFrame:
    random = np.random.default_rng(1)
    population = random.integers(500, 5000, (GROUPS, len(AGES)))
    events = random.poisson(population * np.geomspace(1e-4, 2e-2, len(AGES)))
    areas = np.repeat([f"Area {number}" for number in range(GROUPS)], len(AGES))
    frame = pd.DataFrame(
        {"area": areas, "age": AGES * GROUPS, "events": events.ravel(), "population": population.ravel()}
    )
    sizes = np.zeros(len(AGES))
    for band, size in built_in("esp2013").items():
        sizes[min(band.first // 5, len(AGES) - 1)] += size
    frame.assign(standard=np.tile(sizes, GROUPS)).to_csv(folder / "counts.csv", index=False)
    return frame


def against(name: str, command: list[str], interval: str, target: float, frame: pd.DataFrame, folder: Path) -> Result:
    def ours() -> pd.DataFrame:
        return ratereport.standardise(frame, "area", "esp2013", interval)

    their_time = float(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout)
    our_time, result = best_of(5, ours), ours().set_index("area")
    theirs = pd.read_csv(folder / "theirs.csv", index_col=0).loc[result.index]
    np.testing.assert_allclose(result[ESTIMATES], theirs.iloc[:, -3:], rtol=1e-9)
    detail = f"{our_time:.3f} s against {their_time:.2f} s"
    return Result(f"`standardise`, times as fast as {name}", their_time / our_time, target, detail, at_least=True)


def measure(folder: Path) -> list[Result]:
    frame, python = simulate(folder), str(folder / "venv" / "bin" / "python")
    run(sys.executable, "-m", "venv", folder / "venv")
    run(python, "-m", "pip", "install", "--quiet", "PHStatsMethods")
    return [
        against("epitools", ["Rscript", "-e", EPITOOLS], "gamma", 10, frame, folder),
        against("PHStatsMethods", [python, "-c", PH_DSR], "dobson", 25, frame, folder),
    ]
