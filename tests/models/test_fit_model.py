"""What the worked examples leave out. Figures marked R are from R's `lm`, `glm` and distribution functions."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from projects import ROOT

import ratereport as rr
from ratereport.stats import likelihood
from ratereport.stats.regression import NoFit

DATA = ROOT / "tests" / "worked_examples" / "models" / "data"
ROAD, INFANT, ZONES, DRINK = (
    pd.read_csv(DATA / f"{name}.csv") for name in ("motor_vehicle", "infant_mortality", "remoteness", "drink_driving")
)
OTHER = ZONES[ZONES.group == "Other"]
ADJUSTED = ZONES.rename(columns={"rate": "standardised"}).assign(income=np.arange(10.0) ** 2, age=np.arange(30, 40))
INCOME = ROAD.assign(income=ROAD.year % 7 + 2.5 * (ROAD.sex == "male"))
SPECIFIC = ROAD.assign(income=np.random.default_rng(1).normal(size=len(ROAD)))


def poisson(frame=ROAD, terms=("year", "age", "sex"), **settings):
    return rr.fit_model(frame, **({"family": "poisson", "terms": terms} | settings))


def noted(model, words):
    return any(words in note for note in model.notes)


def test_the_library_loads_without_statsmodels():
    code = "from ratereport import *; import sys; exit('statsmodels' in sys.modules or 'scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", ["age group", "age: years", "a*b^2", "Âge (ans)", "1 + 1", " age"])
def test_a_column_may_have_any_name(name):
    model = poisson(ROAD.rename(columns={"age": name}), ["year", f"{name} * sex"])
    assert model.statistics["log_likelihood"] == pytest.approx(-286.13113, abs=5e-6)


def test_an_interaction_brings_its_lower_terms():
    assert list(poisson(terms=["age:sex"]).coefficients().term) == list(poisson(terms=["age*sex"]).coefficients().term)
    assert list(poisson(terms=["year:sex"]).coefficients().term) == ["intercept", "year", "year:sex[male]"]


def test_backticks_settle_an_ambiguous_term():
    frame = ROAD.assign(**{"age:sex": ROAD.age})
    with pytest.raises(rr.UserError, match="two ways"):
        poisson(frame, ["year*age:sex"])
    assert poisson(frame, ["year*`age:sex`"]).statistics["df_model"] == 5


@pytest.mark.parametrize(
    ("frame", "settings", "words"),
    [
        (ROAD, {"terms": ["yaer"]}, "Did you mean `year`"),
        (ROAD, {"terms": ["print(1)"]}, "not a column"),
        (ROAD, {"terms": ["age + sex"]}, "separately"),
        (ROAD, {"terms": ["year^"]}, "cannot be read"),
        (ROAD, {"terms": [""]}, "cannot be read"),
        (ROAD, {"terms": [2]}, "not text"),
        (ROAD, {"terms": ["sex^2"]}, "no powers"),
        (ROAD, {"terms": ["events"]}, "is the outcome"),
        (ROAD, {"family": "poison"}, "Did you mean `poisson`"),
        (ROAD, {"reference": {"sex": "Male"}}, "Did you mean `male`"),
        (ROAD, {"se": "events"}, "`se` is for"),
        (ROAD, {"confidence": 95}, "proportion"),
        (ROAD[:0], {}, "no rows"),
        (ROAD[:33], {}, "only one level"),
        (ROAD.replace("60+", "All ages"), {}, "count twice"),
        (ROAD.drop(columns="population"), {}, "as `offset`"),
        (ROAD.assign(events=ROAD.events.where(ROAD.index != 4)), {}, "Row 4.*not zero"),
        (ROAD.assign(population=ROAD.population.where(ROAD.index != 4, 0)), {}, "Row 4.*denominator"),
        (ROAD.assign(events=0), {}, "nothing to model"),
        (ROAD.assign(t=ROAD.year - 1995), {"terms": ["year", "t"]}, "`t` is collinear with `intercept` and `year`"),
        (ROAD[:55], {"terms": ["age*sex"]}, "collinear|zero in every row"),
        (ROAD.assign(events=ROAD.events.where(ROAD.age != "60+", 0)), {}, r"`age\[60\+]`, because of separation"),
        (ROAD.assign(events=ROAD.events.where(ROAD.year == 2000, 0)), {}, "separation"),
        (
            pd.DataFrame({"x": range(6), "events": [0, 0, 0, 1, 1, 1]}),
            {"family": "logistic", "terms": "x"},
            "separation",
        ),
        (DRINK, {"family": "logistic", "terms": "exposed"}, "`trials`"),
        (INFANT[:2], {"family": "linear", "terms": "year"}, "every point"),
        (INFANT.replace(5.2, 0), {"family": "loglinear", "terms": "year"}, "no logarithm"),
        (ADJUSTED, {"family": "weighted", "terms": ["income"]}, "`income` is not.*biased"),
        (ADJUSTED, {"family": "weighted", "terms": ["income", "age"]}, "adding `age`"),
        (ZONES, {"family": "linear", "terms": ["zone"], "adjusted": ["rate"]}, "biased"),
        (ROAD.assign(standardised=1.5), {"outcome": "standardised"}, "does not vary as a count"),
        (INCOME, {"terms": ["age", "income"]}, "crude covariate"),
        (INCOME[1:], {"terms": ["age", "income"]}, "crude covariate"),
    ],
)
def test_mistakes_name_their_mend(frame, settings, words):
    with pytest.raises(rr.UserError, match=words):
        poisson(frame, **settings)


def test_the_unbiased_forms_are_fitted():
    rr.fit_model(ADJUSTED, family="weighted", terms=["group", "income"], adjusted=["income"])
    rr.fit_model(rr.standardise(ROAD, by=["sex", "year"]), family="weighted", terms=["year*sex"])
    rr.fit_model(ADJUSTED.rename(columns={"standardised": "rate"}), family="weighted", terms=["age", "income"])
    poisson(SPECIFIC, ["age", "income"])
    poisson(ROAD.assign(t=ROAD.year - 1990, male=ROAD.sex == "male"), ["age", "t", "male"])


def test_residuals_give_the_slope_of_the_model_with_age():
    frame = SPECIFIC.assign(rate=1e5 * ROAD.events / ROAD.population, se=ROAD.population**-0.5)
    both = rr.adjust_for_age(frame, ["rate", "income"], weights="population")
    residual = rr.fit_model(both, family="weighted", outcome="rate_age_adjusted", terms=["income_age_adjusted"])
    joint = rr.fit_model(frame, family="weighted", terms=["income", "age"])
    assert residual.coefficients().estimate[1] == pytest.approx(joint.coefficients().estimate[1])


def test_individuals_give_the_published_odds_ratio():
    rows = DRINK.melt(["year", "exposed"], var_name="outcome")
    people = rows.loc[rows.index.repeat(rows.value)].assign(died=lambda f: f.outcome == "events")
    model = rr.fit_model(people, family="logistic", outcome="died", terms=["exposed", "year"], categorical=["year"])
    assert (model.ratio_name, model.coefficients().ratio[1]) == ("odds ratio", pytest.approx(16.77956, abs=5e-6))
    assert model.statistics["log_likelihood"] == pytest.approx(-3012.9788, abs=5e-5)


def test_the_origin_of_year_does_not_change_a_quadratic_fit():
    near, far = (poisson(terms=["year", "year^2"], year_origin=origin).predict() for origin in (None, 0))
    assert far.upper.to_numpy() == pytest.approx(near.upper.to_numpy(), rel=1e-8)


def test_the_negative_binomial_falls_back_in_the_open(monkeypatch):
    smooth = ROAD.assign(events=(ROAD.population / 1e4).round())
    model = poisson(smooth, family="negative_binomial")
    assert (model.family, model.statistics["alpha"]) == ("poisson", 0)
    assert noted(model, "no overdispersion")
    assert rr.likelihood_ratio_test(poisson(smooth), model).p[0] == 1

    def fail(*_):
        raise NoFit

    monkeypatch.setattr(likelihood, "_maximise", fail)
    assert noted(poisson(family="negative_binomial"), "did not converge")


def test_the_cautions_that_apply_are_noted():
    assert noted(poisson(), "overdispersed") and noted(poisson(), "Rows of one year")
    assert noted(poisson(terms=["year"]), "not adjusted for age") and not noted(poisson(), "not adjusted")
    assert noted(rr.fit_model(OTHER, family="weighted", terms=["zone"]), "fails its test of fit")
    line = rr.fit_model(INFANT, family="linear", terms=["year"])
    assert noted(line, "unequal precision") and noted(line, "negative")
    assert poisson(terms=["year*sex"]).change().note[0] and not poisson().change().note[0]


def test_scaled_errors_are_quasi_poisson():
    row = poisson(scale_errors=True).coefficients().iloc[1]
    assert (row.se, row.p) == pytest.approx((5.702142959e-03, 1.739777536e-09), rel=1e-7, abs=0)  # R


def test_a_log_rate_is_weighted_by_its_own_variance():
    row = rr.fit_model(OTHER, family="loglinear", terms=["zone"], se="se").coefficients().iloc[1]
    assert (row.estimate, row.se) == pytest.approx((0.12269004427, 0.01008043204), abs=5e-12)  # R


def test_bands_at_another_level():
    model = rr.fit_model(INFANT, family="loglinear", terms=["year"], confidence=0.9)
    from_r = {"confidence": (1.38873198, 1.650864507), "prediction": (1.278433239, 1.761163248)}
    for band, limits in from_r.items():
        row = model.predict(pd.DataFrame({"year": [2010]}), band=band).iloc[0]
        assert np.log([row.lower, row.upper]) == pytest.approx(limits, abs=5e-10)
        assert "projection" in row.note


def test_diagnostics_and_the_test_of_curvature():
    line, curve = (rr.fit_model(INFANT[::-1], family="linear", terms=t) for t in (["year"], ["year", "year^2"]))
    table = rr.ols_diagnostics(line)
    assert list(table.statistic) == pytest.approx([59.56695, 1.85865, 0.79337, 0.94777], abs=5e-6)  # R
    assert list(table.p) == pytest.approx([0.00006, 0.20991, 0.39627, 0.61556], abs=5e-6)
    assert rr.likelihood_ratio_test(line, curve).p[0] == pytest.approx(5.6489e-05, abs=5e-10)
    assert rr.ols_diagnostics(rr.fit_model(INFANT[:3], family="linear", terms=["year"])).note[0]


def test_a_saturated_models_adjusted_rates_are_directly_standardised():
    found = poisson(terms=["year*age*sex"], categorical=["year"]).adjusted_rates()
    direct = rr.standardise(ROAD, by="year", over=["age", "sex"])
    assert found.rate.to_numpy() == pytest.approx(direct.standardised.to_numpy())
    margin = 1.959964 * direct.standardised_se / direct.standardised
    assert np.log(found.rate_upper / found.rate).to_numpy() == pytest.approx(margin.to_numpy())


def test_only_nested_models_of_the_same_data_are_compared():
    for smaller, words in [
        (poisson(terms=["year^2"]), "not nested"),
        (poisson(ROAD[1:], ["year"]), "different data"),
        (poisson(terms=["year"], scale_errors=True), "no likelihood"),
        (poisson(), "the same"),
    ]:
        with pytest.raises(rr.UserError, match=words):
            rr.likelihood_ratio_test(smaller, poisson())


def test_a_group_that_cannot_be_fitted_stops_no_other():
    frame = ROAD.assign(events=ROAD.events.where(ROAD.sex == "male", 0))
    table = rr.fit_by_group(frame, "sex", family="poisson", terms=["age"])
    assert list(table.status) == ["missing", "ok", "ok", "ok"]
    assert table.ratio[2] == pytest.approx(0.4700924, abs=5e-8)


def test_an_age_without_events_expects_none():
    frame = ROAD.assign(events=ROAD.events.where(ROAD.age != "60+", 0))
    sums = frame.groupby("age")[["events", "population"]].transform("sum")
    by_hand = frame.population * sums.events / sums.population
    assert rr.internal_expected(frame).expected.to_numpy() == pytest.approx(by_hand.to_numpy())


def test_probabilities():
    from_r = [0.1403027862, 0.2643224035, 0.8759803828, 0.1403738958, 0.2650259153, 0.8753479805]
    found = [*rr.binomial_probabilities(3, 1000, 0.005).iloc[0, 1:], *rr.poisson_probabilities([3], 5).iloc[0, 1:]]
    assert found == pytest.approx(from_r, abs=5e-11)


def test_the_example_in_the_docs_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    scope = {}
    exec(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "regression.md").read_text(), re.S)[0], scope)
    assert scope["model"].change().percent[0] == pytest.approx(-3.9878391, abs=5e-8)
