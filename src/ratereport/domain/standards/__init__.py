"""The built-in standard populations. docs/standards.md credits their publishers."""

import csv
from pathlib import Path

from ratereport.domain.bands import OPEN, Band

STANDARD_TITLES = {
    "australia2001": "the 2001 Australian standard population",
    "canada1991": "the 1991 Canadian standard population",
    "canada1996": "the 1996 Canadian standard population",
    "canada2011": "the 2011 Canadian standard population",
    "esp1976": "the 1976 European Standard Population",
    "esp2013": "the 2013 European Standard Population",
    "segi1960": "Segi’s 1960 world standard population",
    "us1940": "the 1940 US standard million",
    "us2000": "the 2000 US standard population",
    "us2000_million": "the 2000 US standard million",
    "us2000_single": "the 2000 US standard population (single years of age)",
    "who2000": "the WHO 2000–2025 world standard population",
    "who2000_single": "the WHO 2000–2025 world standard population (single years of age)",
}


def built_in(name: str) -> dict[Band, float]:
    """The published size of each age band."""
    with Path(__file__).with_name("populations.csv").open(encoding="utf-8", newline="") as file:
        return {
            Band(int(row["age_from"]), int(row["age_to"] or OPEN)): float(row["population"])
            for row in csv.DictReader(file)
            if row["standard"] == name
        }
