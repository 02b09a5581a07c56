"""The regressions that the config declares, fitted to the collapsed strata."""

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, MEMBERS, SMALLEST
from ratereport.analysis.families import in_breakdown
from ratereport.analysis.rates import Method, rates_table
from ratereport.config.models import Model
from ratereport.domain.categories import Ints
from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import ALL, folded
from ratereport.domain.notes import Notes
from ratereport.models.fit import fit_model
from ratereport.models.terms import parse_term
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import SEXES, Cube, Strata


def model_table(strata: Strata, model: Model, method: Method, expected: Floats | None, notes: Notes) -> pd.DataFrame:
    """`expected` is the events that `indirect` expects, by series and period."""
    try:
        return _fitted(strata, model, method, expected, notes)
    except UserError as error:
        raise UserError(f"`models`, {model.name}: {error}") from None


def _fitted(strata: Strata, model: Model, method: Method, expected: Floats | None, notes: Notes) -> pd.DataFrame:
    by_cell = model.of_counts and model.offset == "population"
    cube = strata.yearly if by_cell else strata.reported
    known = list(dict.fromkeys(["year", "age", "sex", *cube.series.columns[1:]]))
    products = [[factor.column for factor in product] for term in model.terms for product in parse_term(term, known)]
    named = {name for product in products for name in product}
    if "age" in named and not by_cell:
        raise UserError(
            "the outcome is for all ages together, and `age` as a term would not adjust it. Model the counts instead."
        )
    if cube.is_rolling:
        raise UserError("the periods overlap, so a model would count events more than once. Remove it.")
    if shared := sorted(named & set(strata.overlapping)):
        raise UserError(f"the levels of `{shared[0]}` overlap, so it cannot be a term. Remove it.")
    split = by_cell and "sex" in named and bool(cube.by_sex.events.size)
    within_series = {"year", "age", "sex"} if split else {"year", "age"}
    cause, series = _series(strata, cube, model.cause, named - within_series)
    frame = _cells(cube, series, split) if by_cell else _periods(cube, series, method, expected)
    if "year" in named and (parts := [at for at, period in enumerate(cube.periods) if period.part]):
        frame = frame[~frame["_period"].isin(parts)]
        years = listed(cube.periods[at].label for at in parts)
        notes.tell("caution", f"The model “{model.name}” leaves out {years}, which the events cover only in part.")
    frame["year"] = cube.time[frame.pop("_period")]
    outcome = "events" if model.of_counts else model.outcome or "standardised"
    needed = [outcome, model.offset] if model.of_counts else [outcome]
    if model.offset == "expected" and expected is None:
        raise UserError("`offset: expected` needs reference rates. Add `indirect`.")
    complete = frame[needed].notna().all(axis="columns")
    if not complete.all():
        notes.warn("caution", f"The model “{model.name}” leaves out rows whose values are not known.")
    if model.of_counts:
        complete &= frame[model.offset] > 0
    frame = frame[complete].reset_index(drop=True)
    for name in frame.select_dtypes("category"):
        frame[name] = frame[name].cat.remove_unused_categories()
    fit = fit_model(
        frame.filter([*known, *needed, f"{outcome}_se"]),
        family=model.family,
        terms=model.terms,
        outcome=outcome,
        offset=model.offset if model.family in ("poisson", "negative_binomial") else None,
        se=f"{outcome}_se" if model.family == "weighted" else None,
        categorical=model.categorical,
        reference={
            name: float(level) if name == "year" and level.isdigit() else level
            for name, level in model.reference.items()
        },
        confidence=method.level,
    )
    for note in fit.notes:
        notes.tell("caution", f"For the model “{model.name}”: {note.replace('`', '')}")
    columns = ["term", "estimate", "se", "lower", "upper", "ratio", "ratio_lower", "ratio_upper", "p"]
    table = fit.coefficients().reindex(columns=columns)
    labels = dict.fromkeys(cube.series.columns, ALL) | {"cause": cause, "model": model.name, "family": fit.family}
    margins = pd.concat([frame.groupby(product, observed=True)["events"].sum() for product in products])
    hidden = {
        BASIS: frame["events"].sum(min_count=1),
        SMALLEST: margins[margins > 0].min(),
        MEMBERS: " ".join(map(str, series)),
    }
    table = pd.concat([pd.DataFrame(labels, table.index), table], axis="columns").assign(note="", **hidden)
    return table.astype(dict.fromkeys([*labels, "term", "note", MEMBERS], "category"))


def _series(strata: Strata, cube: Cube, cause: str, variables: set[str]) -> tuple[str, Ints]:
    causes = {folded(label): label for label in cube.series["cause"].cat.categories}
    if folded(cause) not in causes:
        raise UserError(f"there is no cause `{cause}`. {nearest(cause, causes.values())}")
    if variables and variables not in map(set, strata.breakdowns):
        raise UserError(
            f"its terms need the data by {listed(sorted(variables))}. Add [{', '.join(sorted(variables))}] to `by`."
        )
    series = in_breakdown(cube.series, sorted(variables))
    return causes[folded(cause)], series[np.asarray(cube.series["cause"].iloc[series] == causes[folded(cause)])]


def _cells(cube: Cube, series: Ints, split: bool) -> pd.DataFrame:
    counts = (cube.by_sex if split else cube.by_age).map(lambda values: values[series])
    at = np.indices(counts.events.shape).reshape(counts.events.ndim, -1)
    frame = cube.series.take(series[at[0]]).reset_index(drop=True).assign(_period=at[1])
    frame["age"] = pd.Categorical.from_codes(at[-1], cube.bands)
    if split:
        frame["sex"] = pd.Categorical.from_codes(at[2], SEXES)
    return frame.assign(events=counts.events.ravel(), population=counts.population.ravel())


def _periods(cube: Cube, series: Ints, method: Method, expected: Floats | None) -> pd.DataFrame:
    frame = rates_table(cube, method)
    frame = frame.assign(
        crude_se=frame["crude"] / np.sqrt(frame["events"]), expected=np.nan if expected is None else expected.ravel()
    )
    return frame[frame["_series"].isin(series)].reset_index(drop=True)
