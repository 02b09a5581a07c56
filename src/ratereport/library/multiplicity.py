"""Allowing for the number of tests in a table."""

import numpy as np
import pandas as pd

from ratereport.models.frames import Groups, Names, amounts, check_choice, check_level, refuse_rows
from ratereport.stats.arrays import quotient
from ratereport.stats.multiplicity import adjusted_p


def adjust_p(frame: pd.DataFrame, family: Names, method: str = "holm", *, confidence: float = 0.95) -> pd.DataFrame:
    """The table with its `p` adjusted by `holm` or `bonferroni`, and whether each test is still `significant`.

    Rows that agree in the `family` columns, such as `cause`, are one family, and `[]` makes the whole table one. A
    row with no `p` is not a test. `bonferroni_threshold` is (1 - confidence) over the family's number of `tests`.
    """
    check_level(confidence)
    check_choice("method", method, ["holm", "bonferroni"])
    families, p = Groups.of(frame, family), amounts(frame, "p")
    refuse_rows(frame, "p", p > 1, "That is over 1. Give a proportion.")
    adjusted, alpha = adjusted_p(p, families.ids, method), round(1 - confidence, 12)
    tests = np.bincount(families.ids, ~np.isnan(p))[families.ids].astype(int)
    return frame.assign(
        p_adjusted=adjusted,
        significant=adjusted <= alpha,
        tests=tests,
        bonferroni_threshold=quotient(alpha, tests),
        adjustment=method,
    )
