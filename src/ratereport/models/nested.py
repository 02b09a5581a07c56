"""Tests between two models, one of which contains the other."""

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError
from ratereport.models.cautions import SIGNIFICANT
from ratereport.models.model import Model
from ratereport.models.observations import COUNTS
from ratereport.stats.least_squares import f_test
from ratereport.stats.likelihood import boundary_p
from ratereport.stats.regression import spans
from ratereport.stats.trend_tests import chi_square_p


def likelihood_ratio_test(smaller: Model, larger: Model) -> pd.DataFrame:
    """Whether `larger` fits better: one row with `test`, `statistic`, `df`, `p` and `note`.

    A Poisson model against a negative binomial one gives the `boundary` test, since alpha cannot be under 0.
    Ordinary least squares gives the exact `F` test. Otherwise the test is `chi-square`.
    """
    _check_nested(smaller, larger)
    less, more = smaller.statistics, larger.statistics
    terms = int(more["df_model"] - less["df_model"])
    # A negative binomial model that fell back to Poisson keeps its `alpha` of 0.
    boundary = "alpha" in more and "alpha" not in less
    if not terms and not boundary:
        raise UserError("The two models are the same. Add a term to the second.")
    if "residual_ss" in more:
        explained = less["residual_ss"] - more["residual_ss"]
        test, (statistic, p) = "F", f_test(explained, terms, more["residual_ss"], more["df_residual"])
    else:
        statistic = max(_misfit(less) - _misfit(more), 0)
        test = "boundary" if boundary else "chi-square"
        p = boundary_p(statistic, terms) if boundary else float(chi_square_p(statistic, terms))
    freedom = terms + 1 if boundary else terms
    misfits = "alpha" not in more and more.get("pearson_p", more.get("fit_p", 1)) < SIGNIFICANT
    note = "The larger model fails its test of fit, so p is too small." if misfits else ""
    return pd.DataFrame({"test": [test], "statistic": statistic, "df": freedom, "p": p, "note": note})


def _misfit(statistics: dict[str, float]) -> float:
    return statistics["fit_chi2"] if "fit_chi2" in statistics else -2 * statistics["log_likelihood"]


def _check_nested(smaller: Model, larger: Model) -> None:
    models = smaller, larger
    if smaller.family != larger.family and not all(model.family in COUNTS for model in models):
        raise UserError(f"A {smaller.family} model is not nested in a {larger.family} one. Fit both with one family.")
    if smaller.family == "negative_binomial" and "alpha" not in larger.statistics:
        raise UserError("A negative binomial model is not nested in a Poisson one. Give the Poisson model first.")
    if any(model.estimates.freedom and "dispersion" in model.statistics for model in models):
        raise UserError("A model with scaled errors has no likelihood. Fit both without `scale_errors`.")
    if not all(np.array_equal(*(getattr(m.data, part) for m in models)) for part in ("values", "size", "error")):
        raise UserError("The models were fitted to different data. Use the same rows, outcome and denominator.")
    if not spans(larger.design.matrix(larger.data.frame), smaller.design.matrix(smaller.data.frame)):
        raise UserError("The first model is not nested in the second. Give the second every term of the first.")
