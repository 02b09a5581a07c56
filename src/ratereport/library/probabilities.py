"""The chance of a count under the binomial and Poisson distributions (Dupont 2011, section 2)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ratereport.domain.errors import UserError


def binomial_probabilities(events: ArrayLike, trials: int, risk: float) -> pd.DataFrame:
    """The chance of exactly, at most and at least each number of events among `trials` people at this risk."""
    from scipy.stats import binom

    if not 0 <= risk <= 1:
        raise UserError(f"`risk` is {risk}. Give a proportion from 0 to 1.")
    if not (trials >= 0 and trials % 1 == 0):
        raise UserError(f"`trials` is {trials}. Give a whole number, zero or more.")
    return _table(events, binom(trials, risk))


def poisson_probabilities(events: ArrayLike, mean: float) -> pd.DataFrame:
    """The same for a Poisson count, which a binomial one approaches, with mean = trials x risk, when risk is low."""
    from scipy.stats import poisson

    if not 0 <= mean < np.inf:
        raise UserError(f"`mean` is {mean}. Give the expected count, zero or more.")
    return _table(events, poisson(mean))


def _table(events: ArrayLike, distribution: Any) -> pd.DataFrame:
    counts = pd.to_numeric(pd.Series(np.ravel(events)), errors="coerce")
    if not ((counts >= 0) & (counts % 1 == 0)).all():
        raise UserError("Give `events` as whole numbers, zero or more.")
    tails = {"at_most": distribution.cdf(counts), "at_least": distribution.sf(counts.astype(float) - 1)}
    return pd.DataFrame({"events": counts, "probability": distribution.pmf(counts), **tails})
