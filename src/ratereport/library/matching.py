"""Matching the strata of a table to those of a standard, by label and never by position."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ratereport.domain.bands import Band, parse_age, parse_band
from ratereport.domain.categories import Ints
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, UNKNOWN, is_total, is_unknown, natural, parse_sex, parses
from ratereport.domain.notes import Notes
from ratereport.strata.common_bands import holder
from ratereport.strata.standard import StandardPopulation, fit_standard

Key = tuple[str, ...]


class Match(NamedTuple):
    """The strata that the data cover, and the stratum of each row on either side, or -1."""

    strata: pd.DataFrame
    ours: Ints
    theirs: Ints


def spell(name: object, label: object) -> str:
    """A label as text, with totals, unknowns, ages and sexes in their standard spelling."""
    text = "" if pd.isna(label) else str(label).removesuffix(".0").strip()
    if name == "age":
        try:
            return parse_age(text)
        except ValueError:
            return text
    if name == "sex":
        return parse_sex(text) or text
    if is_total(text):
        return ALL
    return UNKNOWN if is_unknown(text) else text


def spelt(column: pd.Series) -> np.ndarray:
    at, labels = pd.factorize(column, use_na_sentinel=False)
    return np.array([spell(column.name, label) for label in labels.tolist()], object)[at]


def keys_of(table: pd.DataFrame, columns: Sequence[str]) -> list[Key]:
    return list(zip(*(spelt(table[name]) for name in columns), strict=True)) if columns else [()] * len(table)


def bands_of(labels: Iterable[str]) -> list[Band]:
    """The different bands, youngest first. They must not overlap."""
    try:
        bands = sorted({parse_band(label) for label in set(labels) - {UNKNOWN}})
    except ValueError as error:
        raise UserError(f"{error}. Write bands as 0-4, 5-9 and 85+.") from None
    for lower, upper in pairwise(bands):
        if lower.meets(upper):
            raise UserError(f"The age bands {lower} and {upper} overlap. Use one set of bands throughout.")
    return bands


def widened(ages: pd.Series, age_bands: Iterable[str]) -> np.ndarray:
    """Each age as the band that holds it."""
    bands, labels = bands_of(age_bands), spelt(ages)
    wider = {UNKNOWN: UNKNOWN, ALL: ALL}
    for label in set(labels) - set(wider):
        (band,) = bands_of([label])
        if not any(other.holds(band) for other in bands):
            raise UserError(f"None of the bands {listed(bands)} holds the ages {band}. Give a band that does.")
        wider[label] = str(holder(bands, band))
    return np.array([wider[label] for label in labels], object)


def match(cells: pd.DataFrame, table: pd.DataFrame, name: str) -> Match:
    """Age bands are merged where the two sides differ. Ages may be any codes, if the standard has the same ones."""
    over = list(cells)
    ours, theirs = keys_of(cells, over), keys_of(table, over)
    if any(ALL in key for key in ours):
        raise UserError(f"The table has total rows in {listed(over)}, which would be counted twice. Remove them.")
    if "age" in over:
        at = over.index("age")
        our_ages, their_ages = ({key[at] for key in side if _is_stratum(key)} for side in (ours, theirs))
        common = _common_ages(our_ages, their_ages, name)
        ours, theirs = (
            [(*key[:at], common.get(key[at], key[at]), *key[at + 1 :]) for key in side] for side in (ours, theirs)
        )
    used = sorted(set(filter(_is_stratum, ours)), key=lambda key: [natural(label) for label in key])
    if not used:
        raise UserError(f"No row has a known {listed(over)}. Fill it in, or use `crude_rates`.")
    offered = set(theirs)
    if lacking := [key for key in used if key not in offered]:
        raise UserError(f"The standard has no stratum for {listed(lacking[0])}. Add it.")
    place = {key: at for at, key in enumerate(used)}
    our_strata, their_strata = (np.array([place.get(key, -1) for key in side], np.int64) for side in (ours, theirs))
    return Match(pd.DataFrame(used, columns=over), our_strata, their_strata)


def _is_stratum(key: Key) -> bool:
    return ALL not in key and UNKNOWN not in key


def _common_ages(ours: set[str], theirs: set[str], name: str) -> dict[str, str]:
    """The merged band for each label that needs one."""
    if ours <= theirs and not all(parses(parse_band, label) for label in theirs):
        return {}
    data, offered = bands_of(ours), bands_of(theirs)
    if ours <= theirs:
        return {}
    standard = StandardPopulation(name, name, {ALL: dict.fromkeys(offered, 1.0)})
    bands, _ = fit_standard(standard, data, False, Notes())
    return {str(band): str(holder(bands, band)) for band in data + offered if any(map(band.meets, bands))}
