"""Display precision. While hiding is on, nothing is published more exactly, since digits can give a count away."""

import numpy as np
import pandas as pd

from ratereport.analysis.families import in_breakdown
from ratereport.disclosure.results import decimals_for
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Cube

SMALLEST_P = 0.0001
_EXACT = ("events", "observed", "population", "df", "joinpoints")
_SIGNIFICANT = 4


def rate_decimals(rates: pd.DataFrame, cube: Cube) -> int:
    """One decimal, or as many as give a typical cause's rate two significant digits."""
    values = rates["crude" if cube.has_counts else "standardised"].to_numpy().reshape(len(cube.series), -1)
    overall = values[in_breakdown(cube.series, [])]
    values = overall[overall > 0] if (overall > 0).any() else values[values > 0]
    return max(1, int(1 - np.floor(np.log10(np.median(values))))) if values.size else 1


def _significant(values: Floats, digits: int, rounding: np.ufunc) -> Floats:
    usable = np.isfinite(values) & (values != 0)
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(np.where(usable, values, 1))))).clip(0, 20)
    return np.asarray(rounding(values * scale) / scale)


def last_digit(column: str, values: Floats, decimals: int) -> Floats:
    """The value of the last published digit. A small standard error gets one more, so that it is not 0."""
    most = decimals_for(column, decimals) or 0
    is_large_error = (column == "standardised_se") & (values >= 10.0 ** (1 - decimals))
    places = np.where(is_large_error, most - 1, most)
    return np.asarray(10.0**-places)


def rounded(table: pd.DataFrame, decimals: int) -> pd.DataFrame:
    """A p-value is cut to two digits and not rounded, so that it stays on its own side of 0.05."""
    changed = {}
    for name, column in table.select_dtypes("float").items():
        places = decimals_for(name, decimals) if "family" not in table else None
        if name in ("p", "p_adjusted", "threshold") or name.endswith("_p"):
            changed[name] = _significant(np.maximum(column.to_numpy(), SMALLEST_P) * (1 + 1e-12), 2, np.floor)
        elif name not in _EXACT and not name.startswith("_"):
            values = column.to_numpy()
            if places is not None:
                unit = last_digit(name, values, decimals)
                values = np.rint(values / unit) * unit
            changed[name] = (
                _significant(values, _SIGNIFICANT, np.rint) if places is None else values.round(places)
            ) + 0.0
    return table.assign(**changed)
