"""The outcome that each family models, and the person-time, trials or errors that go with it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import key
from ratereport.models.columns import numbers
from ratereport.models.frames import check_choice, refuse_rows
from ratereport.stats.arrays import Floats

COUNTS = ("poisson", "negative_binomial")
LEAST_SQUARES = ("linear", "loglinear", "weighted")
FAMILIES = (*LEAST_SQUARES, "logistic", *COUNTS)


@dataclass(frozen=True)
class Observations:
    """`size` is each row's offset or trials, and otherwise 1. Rows of size 0 are left out and counted in `empty`."""

    frame: pd.DataFrame
    outcome: str
    values: Floats
    size_column: str | None
    size: Floats
    error: Floats | None = None
    empty: int = 0

    @classmethod
    def of(
        cls,
        frame: pd.DataFrame,
        family: str,
        outcome: str | None,
        offset: str | None,
        se: str | None,
        trials: str | None,
    ) -> "Observations":
        check_choice("family", family, FAMILIES)
        takers = [("offset", offset, COUNTS), ("se", se, ("weighted", "loglinear")), ("trials", trials, ("logistic",))]
        for setting, given, families in takers:
            if given is not None and family not in families:
                raise UserError(f"`{setting}` is for {listed(families)} models. Remove it, or change `family`.")
        if family in LEAST_SQUARES:
            default = "standardised" if "standardised" in frame and "rate" not in frame else "rate"
            return cls._measured(frame, family, outcome or default, se)
        outcome = outcome or "events"
        grouped = family in COUNTS or (outcome == "events" and "population" in frame)
        return cls._counted(frame, family, outcome, offset or trials or ("population" if grouped else None))

    @classmethod
    def _measured(cls, frame: pd.DataFrame, family: str, outcome: str, se: str | None) -> "Observations":
        values, error = numbers(frame, outcome), None
        if family == "loglinear":
            refuse_rows(
                frame, outcome, values <= 0, "It has no logarithm. Fit the counts with `poisson`, or pool rows."
            )
        if se is None and family == "weighted":
            se = f"{outcome}_se" if f"{outcome}_se" in frame else "se"
        if se is not None:
            error = numbers(frame, se)
            refuse_rows(frame, se, error <= 0, "A weight needs an error above zero. Fit the counts, or pool rows.")
        return cls(frame.copy(), outcome, values, None, np.ones(len(frame)), error)

    @classmethod
    def _counted(cls, frame: pd.DataFrame, family: str, outcome: str, column: str | None) -> "Observations":
        if family in COUNTS and column == "population" and column not in frame:
            raise UserError("The table has no `population`. Name its person-time or expected events as `offset`.")
        values = numbers(frame, outcome)
        refuse_rows(frame, outcome, values < 0, "Give a count, zero or more.")
        if column is None:
            size = np.ones(len(frame))
            refuse_rows(frame, outcome, ~np.isin(values, (0, 1)), "Give 0 or 1, or name the group sizes as `trials`.")
        else:
            size = numbers(frame, column)
            refuse_rows(frame, column, size < 0, "Give the number itself, zero or more, and not its logarithm.")
            refuse_rows(frame, column, (size == 0) & (values > 0), "The row has events, so give it a denominator.")
            if family == "logistic":
                refuse_rows(frame, outcome, values > size, f"That is more than `{column}`, which must count everyone.")
        if not values.any():
            raise UserError(f"`{outcome}` is 0 in every row, so there is nothing to model. Use a wider group.")
        used = size > 0
        return cls(frame[used], outcome, values[used], column, size[used], empty=int((~used).sum()))

    @property
    def against_expected(self) -> bool:
        """Whether the offset is expected events, so that the model is of standardised ratios."""
        return key(self.size_column or "").startswith("expected")
