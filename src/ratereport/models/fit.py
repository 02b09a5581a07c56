"""Fitting a regression to a table."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError, listed
from ratereport.domain.statuses import MISSING, OK
from ratereport.models.bias import refuse_biased
from ratereport.models.cautions import cautions
from ratereport.models.columns import check_table, is_number
from ratereport.models.design import Design
from ratereport.models.frames import Groups, Names, check_level, names, require
from ratereport.models.model import Model
from ratereport.models.observations import LEAST_SQUARES, Observations
from ratereport.stats import least_squares, likelihood
from ratereport.stats.arrays import Floats
from ratereport.stats.regression import Estimates, NoFit, first_dependent, orthogonal, runaway_direction


def fit_model(
    frame: pd.DataFrame,
    *,
    family: str,
    terms: Names,
    outcome: str | None = None,
    offset: str | None = None,
    se: str | None = None,
    trials: str | None = None,
    categorical: Names = (),
    reference: Mapping[str, object] | None = None,
    confidence: float = 0.95,
    adjusted: Names = (),
    year_origin: float | None = None,
    scale_errors: bool = False,
) -> Model:
    """Regress `outcome` on an intercept and `terms`, such as `year`, `year^2`, `age:sex` or `age*sex`.

    `linear`, `loglinear` and `weighted` model `rate` (or else `standardised`) by least squares. `weighted` takes
    known errors from `se`, and so does `loglinear` when given it. `poisson` and `negative_binomial` model `events`,
    with `offset` naming the person-time (by default `population`) or expected events, not logged. `logistic` models
    `events` out of `trials` (by default `population`), or a 0 or 1 outcome for individuals.

    Text columns, and those in `categorical` or `reference`, are compared with a reference level: by default the
    first. `year` counts from `year_origin`: by default its first value. `adjusted` lists the columns that are
    age-adjusted. `scale_errors` widens the errors of a Poisson, grouped logistic or weighted fit for overdispersion.

    Unknown values, collinear terms, separation, failure to converge and regressions that age would bias raise
    UserError. Lesser cautions are in `Model.notes`.
    """
    check_level(confidence)
    check_table(frame)
    require(frame, names(adjusted))
    data = Observations.of(frame, family, outcome, offset, se, trials)
    if scale_errors and (family == "negative_binomial" or (family in LEAST_SQUARES and data.error is None)):
        raise UserError(f"A {family} model already estimates its own dispersion. Remove `scale_errors`.")
    design = Design.of(data.frame, names(terms), names(categorical), reference or {}, year_origin)
    if data.outcome in design.columns:
        raise UserError(f"`{data.outcome}` is the outcome. Remove it from `terms`.")
    matrix = design.matrix(data.frame)
    refuse_biased(family, data, design, names(adjusted))
    _refuse_collinear(matrix, design)
    basis, back = orthogonal(matrix)
    if family not in LEAST_SQUARES:
        _refuse_separated(family, data, design, basis, back)
    try:
        fit, family, notes = _estimate(family, data, basis, confidence)
        fit = (fit.scaled() if scale_errors else fit).transformed(back)
    except NoFit as error:
        raise UserError(f"The {family} model cannot be fitted: {error}. Use fewer terms, or more rows.") from None
    return Model(family, confidence, notes + cautions(family, data, design, fit, names(adjusted)), data, design, fit)


def fit_by_group(frame: pd.DataFrame, by: Names, **settings: Any) -> pd.DataFrame:
    """The coefficients of `fit_model` with these settings, fitted to each group, with its notes.

    Years count from one origin. A group that cannot be fitted has one `missing` row, and stops no other.
    """
    groups = Groups.of(frame, by)
    if settings.get("year_origin") is None and "year" in frame and is_number(frame["year"]):
        settings["year_origin"] = frame["year"].min()
    tables, errors = {}, []
    for group, rows in frame.groupby(groups.ids):
        try:
            model = fit_model(rows, **settings)
            tables[group] = model.coefficients().assign(family=model.family, status=OK, note=" ".join(model.notes))
        except UserError as error:
            errors.append(error)
            tables[group] = pd.DataFrame({"status": [MISSING], "note": str(error)})
    if len(errors) == len(groups):
        raise errors[0]
    columns = max((table.columns for table in tables.values()), key=len)
    stacked = pd.concat(tables)[columns].droplevel(1)
    return pd.concat([groups.keys.loc[stacked.index], stacked], axis="columns").reset_index(drop=True)


def _estimate(family: str, data: Observations, basis: Floats, level: float) -> tuple[Estimates, str, list[str]]:
    """The estimates, the family that gave them, and why if it is not the one asked for."""
    if family in LEAST_SQUARES:
        values = np.log(data.values) if family == "loglinear" else data.values
        if data.error is None:
            return least_squares.ordinary(basis, values), family, []
        error = data.error / data.values if family == "loglinear" else data.error
        return least_squares.variance_weighted(basis, values, error), family, []
    if family == "logistic":
        return likelihood.logistic(basis, data.values, data.size), family, []
    if family == "poisson":
        fit = likelihood.poisson(basis, data.values, data.size)
        why = None
    else:
        try:
            fit = likelihood.negative_binomial(basis, data.values, data.size, level)
            why = None if fit.statistics["alpha"] else "found no overdispersion (alpha is 0)"
        except NoFit:
            fit, why = likelihood.poisson(basis, data.values, data.size), "did not converge"
    if len(data.values) > 1:
        fit = replace(fit, statistics=fit.statistics | {"outcome_sd": float(data.values.std(ddof=1))})
    if why is None:
        return fit, family, []
    return fit, "poisson", [f"The negative binomial fit {why}, so this is the Poisson model."]


def _refuse_collinear(matrix: Floats, design: Design) -> None:
    rows, width = matrix.shape
    if rows < width:
        raise UserError(f"The model has {width} coefficients but only {rows} rows. Use fewer terms, or merge levels.")
    if (index := first_dependent(matrix)) is None:
        return
    name = design.names[index]
    if not matrix[:, index].any():
        raise UserError(f"`{name}` is zero in every row, so it cannot be estimated. Remove the term, or merge levels.")
    weights = np.linalg.lstsq(matrix[:, :index], matrix[:, index])[0]
    others = _involved(weights * np.linalg.norm(matrix[:, :index], axis=0), design)
    raise UserError(f"`{name}` is collinear with {others}, so their effects cannot be told apart. Remove a term.")


def _refuse_separated(family: str, data: Observations, design: Design, basis: Floats, back: Floats) -> None:
    side = np.select([data.values == 0, (data.values == data.size) & (family == "logistic")], [-1.0, 1.0], 0.0)
    if (direction := runaway_direction(basis, side)) is None:
        return
    terms = _involved(back @ direction * np.linalg.norm(design.matrix(data.frame), axis=0), design)
    row = data.frame.index[np.abs(basis @ direction).argmax()]
    which = "no events, or only events" if family == "logistic" else "no events"
    raise UserError(
        f"There is no finite estimate for {terms}, because of separation: the terms pick out rows with {which}, such "
        f"as row {row}. Merge levels, remove those rows, or remove the term."
    )


def _involved(weights: Floats, design: Design) -> str:
    return listed(f"`{design.names[at]}`" for at in np.flatnonzero(np.abs(weights) > 1e-6 * np.abs(weights).max()))
