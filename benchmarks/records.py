"""A million simulated death records, read into strata."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Result, against_read_csv, run

from ratereport.config.project import load_project
from ratereport.domain.notes import Notes
from ratereport.inputs.counts.dataset import read_counts

RECORDS = 1_000_000
CONFIG = """
data: {records: records.csv, population: population.csv}
injury_matrix: [mechanism, intent]
by: [sex, area]
standard: esp2013
"""


def simulate(folder: Path) -> None:
    random = np.random.default_rng(1)
    death = np.datetime64("2011-01-01") + random.integers(0, 3653, RECORDS)
    areas = [f"Area {number}" for number in range(20)]
    codes = [f"{letter}{number:03}" for letter in "CIJVWXY" for number in range(10, 1000, 4)]
    columns = {
        "id": np.arange(RECORDS),
        "date_of_birth": death - random.integers(0, 36_500, RECORDS),
        "date_of_death": death,
        "sex": random.choice(["F", "M"], RECORDS),
        "area": random.choice(areas, RECORDS),
        "icd10": random.choice(codes, RECORDS),
    }
    pd.DataFrame(columns).to_csv(folder / "records.csv", index=False)
    ages = [*(f"{age}-{age + 4}" for age in range(0, 90, 5)), "90+"]
    strata = pd.MultiIndex.from_product(
        [range(2011, 2021), ["F", "M"], areas, ages], names=["year", "sex", "area", "age"]
    )
    pd.Series(random.integers(5000, 50_000, len(strata)), strata, name="population").to_csv(folder / "population.csv")
    (folder / "config.yaml").write_text(CONFIG)


def measure(folder: Path) -> list[Result]:
    simulate(folder)
    bare = partial(pd.read_csv, folder / "records.csv", parse_dates=["date_of_birth", "date_of_death"])
    memory = run(sys.executable, "-m", "ratereport", "check", folder).gigabytes
    return [
        against_read_csv("A million records", lambda: read_counts(load_project(folder), Notes()), bare, 3),
        Result("A million records, peak GB", memory, 1.5),
    ]
