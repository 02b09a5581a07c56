"""A million simulated deaths with an underlying cause and 20 contributing codes, sorted into causes."""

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
data:
  records: {file: records.csv, other_codes: [record_*]}
  population: population.csv
causes:
  Overdose: drug overdose
  Opioids: opioid overdose
  Heroin: heroin overdose
  Cocaine: cocaine overdose
  Brain injury: traumatic brain injury
injury_matrix: [mechanism, intent]
by: [sex]
standard: esp2013
"""


def simulate(folder: Path) -> None:
    random = np.random.default_rng(1)
    underlying = [f"{letter}{number:03}" for letter in "CIJVWXY" for number in range(10, 1000, 2)]
    others = np.array([f"{letter}{number:03}" for letter in "EFIJRST" for number in range(1000)])
    # As on real certificates, most deaths have a few codes and a rare one has twenty.
    mentions = random.geometric(1 / 3.5, RECORDS)
    columns = {
        "year": random.integers(2011, 2021, RECORDS),
        "age": random.integers(0, 100, RECORDS),
        "sex": random.choice(["F", "M"], RECORDS),
        "ucod": random.choice(underlying, RECORDS),
    }
    for at in range(20):
        columns[f"record_{at + 1}"] = np.where(at < mentions, random.choice(others, RECORDS), "")
    pd.DataFrame(columns).to_csv(folder / "records.csv", index=False)
    ages = [*(f"{age}-{age + 4}" for age in range(0, 90, 5)), "90+"]
    strata = pd.MultiIndex.from_product([range(2011, 2021), ["F", "M"], ages], names=["year", "sex", "age"])
    pd.Series(1_000_000, strata, name="population").to_csv(folder / "population.csv")
    (folder / "config.yaml").write_text(CONFIG)


def measure(folder: Path) -> list[Result]:
    simulate(folder)
    bare = partial(pd.read_csv, folder / "records.csv")
    memory = run(sys.executable, "-m", "ratereport", "check", folder).gigabytes
    name = "A million records with 20 further codes"
    return [
        against_read_csv(name, lambda: read_counts(load_project(folder), Notes()), bare, 4),
        Result(f"{name}, peak GB", memory, 2),
    ]
