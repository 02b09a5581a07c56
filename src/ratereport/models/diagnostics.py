"""Checks of the assumptions of ordinary least squares (Berry & Harrison 2005, 3.5)."""

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError
from ratereport.models.cautions import SIGNIFICANT
from ratereport.models.columns import Levels
from ratereport.models.model import Model
from ratereport.stats.arrays import Floats
from ratereport.stats.least_squares import added_column_test

_UNTESTED = (np.nan, np.nan)


def ols_diagnostics(model: Model) -> pd.DataFrame:
    """A test each of linearity, independence, constant variance and normality. A small p is against the assumption.

    Independence is tested in order of `year` when the table has one, and otherwise in the order of the rows. A short
    series gives these tests little power, so plot `Model.observed_fitted()` too.
    """
    if "root_mse" not in model.statistics:
        raise UserError("These checks are for ordinary least squares. For this model, read `statistics` and `notes`.")
    frame = model.data.frame
    order = np.argsort(Levels.of(frame, "year").positions(frame)) if "year" in frame else np.arange(len(frame))
    matrix, fitted = model.design.matrix(frame)[order], model.estimates.fitted[order]
    residual = (np.log(model.data.values) if model.family == "loglinear" else model.data.values)[order] - fitted
    centred = fitted - fitted.mean() if np.ptp(fitted) > 1e-9 * np.abs(residual).max() else np.zeros(len(fitted))
    one_series = "year" not in frame or frame["year"].is_unique
    previous = np.append(0, residual[:-1])
    results = {
        ("linearity", "Ramsey RESET"): added_column_test(matrix, residual, centred**2),
        ("independence", "Breusch-Godfrey"): added_column_test(matrix, residual, previous) if one_series else _UNTESTED,
        ("constant variance", "Breusch-Pagan"): added_column_test(matrix[:, :1], residual**2, centred),
        ("normality", "Shapiro-Wilk"): _normality(residual),
    }
    rows = [(*names, *result) for names, result in results.items()]
    table = pd.DataFrame(rows, columns=["assumption", "test", "statistic", "p"])
    reasons = [table["p"].isna(), table["p"] < SIGNIFICANT]
    return table.assign(note=np.select(reasons, ["These rows cannot test it.", "The data are against it."], ""))


def _normality(residual: Floats) -> tuple[float, float]:
    from scipy.stats import shapiro

    # The test's p is accurate only for these sizes.
    if not 3 <= len(residual) <= 5000:
        return _UNTESTED
    statistic, p = shapiro(residual / residual.std())
    return float(statistic), float(p)
