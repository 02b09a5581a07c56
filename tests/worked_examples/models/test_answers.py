"""Every printed value of the worked examples, computed through the public functions.

Each example yields (quantity, value) pairs, named as in data/answers.csv. A row that none yields fails.
"""

import re
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from projects import PUBLIC, needs_public

import ratereport as rr

DATA = Path(__file__).parent / "data"
ANSWERS = pd.read_csv(DATA / "answers.csv", dtype=str, keep_default_na=False)
FROM_R = pd.read_csv(DATA / "independent.csv", dtype=str).set_index("quantity")["recomputed"]
# Sums and shares of the input columns, which no method computes.
BOOKKEEPING = re.compile(r".*: (standard population|weight|weight to 9 decimals|total population)")

STATISTICS = {
    "model SS": "model_ss",
    "residual SS": "residual_ss",
    "total SS": "total_ss",
    "F": "f",
    "F p": "f_p",
    "R2": "r2",
    "adjusted R2": "adjusted_r2",
    "root MSE": "root_mse",
    "goodness-of-fit chi2({df_residual:.0f})": "fit_chi2",
    "goodness-of-fit p": "fit_p",
    "model chi2({df_model:.0f})": "model_chi2",
    "model p": "model_p",
    "number of subjects": "n",
    "subjects": "n",
    "rows": "n",
    "log likelihood": "log_likelihood",
    "LR chi2({df_model:.0f}) v intercept only": "lr_chi2",
    "LR chi2({df_model:.0f})": "lr_chi2",
    "LR p": "lr_p",
    "McFadden pseudo R2": "pseudo_r2",
    "deviance": "deviance",
    "Pearson chi2": "pearson_chi2",
    "Pearson/df": "dispersion",
    "BIC": "deviance_bic",
    "BIC = deviance - df log n": "deviance_bic",
}
LIMITS = {"lower 95%": "lower", "upper 95%": "upper"}
TEST = {"z": "statistic", "t": "statistic", "p": "p"}
COEFFICIENT = {"coef": "estimate", "SE": "se", "SE of coef": "se"} | TEST | LIMITS
RATIO = {"OR": "ratio", "IRR": "ratio", "SE of OR": "ratio_se", "SE of IRR": "ratio_se"} | TEST
RATIO |= {"lower 95%": "ratio_lower", "upper 95%": "ratio_upper"}


def read(name):
    return pd.read_csv(DATA / f"{name}.csv")


def named(prefix, row, columns):
    return [(f"{prefix}{label}", row[column]) for label, column in columns.items()]


def interval(title, row, column):
    stem = "" if column == "fitted" else f"{column}_"
    return named(f"{title}: ", row, {"estimate": column, "lower 95%": f"{stem}lower", "upper 95%": f"{stem}upper"})


def statistics(title, model):
    found = model.statistics
    for label, name in STATISTICS.items():
        if name in found:
            yield f"{title}: {label.format(**found)}", found[name]
    if "deviance_p" in found:
        yield f"{title}: deviance/df", found["deviance"] / found["df_residual"]
        yield f"{title}: AIC/n", found["aic"] / found["n"]


def least_squares(title, model):
    yield from statistics(title, model)
    for _, row in model.coefficients().iterrows():
        term = row["term"] if title.endswith("year") else row["term"].replace("year", "t")
        yield from named(f"{title}: {term} ", row, COEFFICIENT)


def regression(title, model, columns=COEFFICIENT):
    yield from statistics(title, model)
    for _, row in model.coefficients().iterrows():
        term = re.sub(r"(\w+)\[(.*?)]", r"\1 \2", row["term"]).replace("sex ", "").replace(":", " x ")
        yield from named(f"{title}, {'t' if term == 'year' else term}: ", row, columns)


def annual(title, model):
    return interval(f"{title}, annual % change", model.change().iloc[0], "percent")


def prevalence_by_age():
    frame = read("prevalence_by_age").assign(population=lambda f: f.events + f.non_events)
    frame["proportion"] = frame.events / frame.population
    for score in ("score", "shuffled_score"):
        title = f"Cochran-Armitage on {score} (ptrend): "
        row = rr.cochran_armitage_test(frame, score).iloc[0]
        yield from named(title, row, {"slope": "slope", "SE of slope": "slope_se", "trend p": "p"})
        yield from named(title, row, {f"trend chi2({row.df:.0f})": "chi2", "departure p": "departure_p"})
        yield f"{title}departure chi2({row.departure_df:.0f})", row.departure_chi2
        yield f"{title}absolute z", abs(row.z)
        row = rr.pearson_test(frame, score).iloc[0]
        yield from named(title, row, {f"Pearson chi2({row.df:.0f})": "chi2", "Pearson p": "p"})
        model = rr.fit_model(frame, family="linear", outcome="proportion", terms=[score])
        yield from least_squares(f"OLS proportion ~ {score}", model)
    for _, row in rr.odds_by_level(frame, "age").iterrows():
        yield from interval(f"odds, {row.age}, log-normal CI (tabodds)", row, "odds")
        title = f"odds ratio, {row.age} v 25-29, score-variance CI (tabodds)"
        yield from interval(title, row, "ratio") + named(f"{title}: ", row, {"score chi2(1)": "chi2", "p": "p"})
    row = rr.mantel_haenszel_test(frame, "age").iloc[0]
    columns = {f"homogeneity chi2({row.homogeneity_df:.0f})": "homogeneity_chi2", "homogeneity p": "homogeneity_p"}
    yield from named(
        "Mantel-Haenszel (tabodds): ", row, columns | {"score trend chi2(1)": "chi2", "score trend p": "p"}
    )


def person_time_trend():
    frame = read("person_time_trend")
    for _, row in rr.rates_by_level(frame, interval="lognormal", per=1000).iterrows():
        yield from interval(f"rate per 1000, {row.year}, log-normal CI (tabrate)", row, "rate")
    for level in ("year", "shuffled_score"):
        for label, settings in {"Y-1 (tabrate)": {"variant": "tabrate"}, "Y (Poisson score test)": {}}.items():
            row = rr.person_time_test(frame, level, **settings).iloc[0]
            yield from named(f"person-time trend on {level}, divisor {label}: ", row, {"chi2(1)": "chi2", "p": "p"})


def infant_mortality():
    frame, future = read("infant_mortality"), pd.DataFrame({"year": [2010]})
    yield from least_squares("OLS rate ~ year", rr.fit_model(frame, family="linear", terms=["year"], year_origin=0))
    line = rr.fit_model(frame, family="linear", terms=["year"])
    yield from least_squares("OLS rate ~ t, t = year-1900", line)
    yield "OLS rate ~ t: prediction for 2010", line.predict(future).fitted[0]
    log = rr.fit_model(frame, family="loglinear", terms=["year"])
    yield from least_squares("OLS log(rate) ~ t", log)
    yield from annual("OLS log(rate) ~ t", log)
    yield "OLS log(rate) ~ t, prediction for 2010: log rate", log.combination({"intercept": 1, "year": 110}).estimate[0]
    yield "OLS log(rate) ~ t, prediction for 2010: rate", log.predict(future).fitted[0]
    curve = rr.fit_model(frame, family="linear", terms=["year", "year^2"])
    yield from least_squares("OLS rate ~ t + t^2", curve)
    yield "OLS rate ~ t + t^2: prediction for 2010", curve.predict(future).fitted[0]


def remoteness():
    for group, rows in read("remoteness").groupby("group"):
        for label, family in {"OLS": "linear", "variance-weighted LS": "weighted"}.items():
            yield from least_squares(f"{group}, {label} rate ~ zone", rr.fit_model(rows, family=family, terms=["zone"]))


def drink_driving():
    frame = read("drink_driving").assign(drivers=lambda f: f.events + f.non_events)

    def fit(rows, *terms):
        return rr.fit_model(rows, family="logistic", terms=terms, trials="drivers", categorical=["year"])

    first = fit(frame[frame.year == 2001], "exposed")
    yield from regression("logistic death ~ exposed, 2001", first, RATIO)
    yield from regression("logit death ~ exposed, 2001", first)
    yield from regression("logistic death ~ exposed + C(year)", fit(frame, "exposed", "year"), RATIO)
    for exposed, label in enumerate(["unexposed", "exposed"]):
        yield from regression(f"logistic death ~ C(year), {label}", fit(frame[frame.exposed == exposed], "year"), RATIO)


def road_model(family, *terms, sex=None):
    frame = read("motor_vehicle")
    rows = frame if sex is None else frame[frame.sex == sex]
    return rr.fit_model(rows, family=family, terms=terms, reference={"sex": "male"})


def motor_vehicle_poisson():
    frame = read("motor_vehicle")
    null, crude = road_model("poisson"), road_model("poisson", "year")
    yield from regression("Poisson events ~ 1", null)
    yield from interval("Poisson events ~ 1, rate per 100000", null.predict().iloc[0], "fitted")
    yield from regression("Poisson events ~ t (t = year-1990)", crude)
    yield from annual("Poisson events ~ t", crude)
    for _, row in crude.adjusted_rates(per=1).iterrows():
        yield from interval(f"Poisson events ~ t, fitted rate (adjust), {row.year}", row, "rate")
    for sex in ("male", "female"):
        alone = road_model("poisson", sex=sex)
        yield from regression(f"Poisson events ~ 1, {sex}", alone)
        yield f"crude rate per 100000, {sex}", alone.predict().fitted.iloc[0]
        yield from regression(f"Poisson events ~ age, {sex}", road_model("poisson", "age", sex=sex), RATIO)
    sexes = road_model("poisson", "sex")
    yield from regression("Poisson events ~ sex", sexes, RATIO)
    yield "crude rate ratio, female/male", sexes.coefficients().ratio[1]
    male = frame[frame.sex == "male"].assign(rate=lambda f: f.events / f.population).drop(columns="sex")
    smr = rr.ratios_by_exposure(rr.external_expected(frame, male, per=1), "sex").set_index("sex").smr
    yield "SMR of females, standard = male rates by year and age", smr["female"]

    title, full = "Poisson events ~ t + age + sex", road_model("poisson", "year", "age", "sex")
    yield from regression(title, full)
    yield from regression(f"{title} (ratio scale)", full, RATIO)
    yield from statistics(f"{title} (glm)", full)
    yield from named(f"{title} (poisgof): ", full.statistics, {"deviance chi2(61)": "deviance", "p": "deviance_p"})
    yield from annual(title, full)
    yield f"{title}: % change over 10 years", full.change(over=10).percent[0]
    for year in (1990, 1995):
        weights = {"intercept": 1, "age[40-59]": 0.3333, "age[60+]": 0.3333, "sex[female]": 0.5, "year": year - 1990}
        row, lincom = full.combination(weights).iloc[0], f"{title}, lincom with age weights 0.3333 and sex 0.5, {year}"
        yield from named(f"{lincom}: ", row, COEFFICIENT | {"log rate": "estimate"})
        yield from interval(f"{lincom}, rate per 100000", row.drop("term") * 1e5, "ratio")
    adjusted = full.adjusted_rates(method="equal_cells", per=1)
    for _, row in adjusted.iterrows():
        yield from interval(f"{title}, rate at equal-weight mean of linear predictor (adjust), {row.year}", row, "rate")
        yield f"{title}, adjusted rate per 100000 quoted in text: {row.year}", row.rate * 1e5
    adjusted["population"] = frame.groupby("year").population.sum().to_numpy()
    refit = rr.adjusted_count_trend(adjusted, "rate", per=1)
    yield from regression('Poisson fitted "adjusted deaths" ~ t', refit)
    yield from annual('Poisson fitted "adjusted deaths" ~ t', refit)


def motor_vehicle_negbin():
    models = {
        name: road_model(
            "negative_binomial", *["year" if t == "t" else t.replace("t*", "year*") for t in name.split(" + ")]
        )
        for name in ["t", "t + sex", "t + age + sex", "t*age + sex", "t + age*sex"]
    }
    yield from statistics("NB2 events ~ 1", road_model("negative_binomial"))
    for name, terms in {"t + age + sex": ["year", "age", "sex"], "t + age*sex": ["year", "age*sex"]}.items():
        title, model, plain = f"NB2 events ~ {name}", models[name], road_model("poisson", *terms)
        yield from regression(title, model, RATIO)
        yield from annual(title, model)
        yield from statistics(f"Poisson events ~ {name}", plain)
        found = pd.Series(model.statistics)
        yield from interval(f"{title}, alpha", found, "alpha")
        yield f"{title}, alpha: SE", found.alpha_se
        yield from interval(f"{title}, log alpha", np.log(found.filter(like="alpha")), "alpha")
        yield f"{title}, log alpha: SE", found.alpha_se / found.alpha
        row = rr.likelihood_ratio_test(plain, model).iloc[0]
        assert (row.statistic, row.p) == pytest.approx((found.alpha_chi2, found.alpha_p))
        columns = {"statistic": "statistic", "p (half the chi2(1) tail)": "p"}
        yield from named(f"{title}, LR test of alpha = 0: ", row, columns)
    additive = "t + age + sex"
    for more, less in [("t + sex", "t"), (additive, "t + sex"), ("t*age + sex", additive), ("t + age*sex", additive)]:
        row = rr.likelihood_ratio_test(models[less], models[more]).iloc[0]
        yield from named(f"NB2 LR test, {more} v {less}: ", row, {f"chi2({row.df})": "statistic", "p": "p"})
    best = models["t + age*sex"]
    for by in (["sex", "age"], ["sex"], ["age"], []):
        for _, row in best.observed_fitted(by).iterrows():
            columns = {"total events": "observed", "fitted events, NB2 t + age*sex": "fitted"}
            yield from named(f"{row.get('sex', 'both sexes')}, {row.get('age', 'all ages')}: ", row, columns)
    title = "NB2 events ~ t + age*sex (listcoef): "
    yield f"{title}SD of events", best.statistics["outcome_sd"]
    yield from named(f"{title}t ", best.coefficients().iloc[1], COEFFICIENT)
    columns = {"factor per year": "factor", "factor per SD of t": "factor_per_sd", "SD of t": "sd"}
    yield from named(
        title, best.effects().iloc[0], columns | {"% per year": "percent", "% per SD of t": "percent_per_sd"}
    )


def external_standardisation():
    standard = read("australia_2001_weights").drop(columns="weight")
    rates = rr.standardise(read("motor_vehicle"), by="year", standard=standard)
    title, model = "Poisson (DSR x population) ~ t", rr.adjusted_count_trend(rates)
    yield from regression(title, model)
    yield from annual(title, model)
    for _, row in rates.iterrows():
        columns = {"crude rate": "crude", "age-sex DSR": "standardised", "Poisson SE of DSR": "standardised_se"}
        yield from named(f"{row.year}, per 100000: ", row, columns)
    for _, row in model.predict().iterrows():
        yield from interval(f"{title}, fitted rate per 100000, {row.year}", row, "fitted")


def framingham_glm():
    title = "Poisson events ~ sex, offset log(person_years_precise)"
    model = rr.fit_model(read("framingham_totals"), family="poisson", terms=["sex"], offset="person_years_precise")
    yield from regression(title, model)
    male = model.combination({"sex[male]": 1}).iloc[0]
    for section in ("6a", "6d"):
        yield from named(f"{title}, male (lincom, {section}): ", male, RATIO)
    yield from named(f"{title}, male: ", male, {"coef quoted in note 3": "estimate", "IRR quoted in 6c": "ratio"})
    yield from named(f"{title}, male, by hand in 6c: coef ", male, LIMITS)
    yield from named(f"{title}, male, by hand in 6c: IRR ", male, RATIO)


def framingham_subjects():
    frame = pd.read_csv(PUBLIC / "classic" / "framingham_dupont.csv").assign(years=lambda f: f.time / 365.25)
    model = rr.fit_model(frame, family="poisson", terms=["fac_sex"], outcome="event", offset="years")
    yield from statistics("Poisson events ~ sex, one row per subject", model)


def montana():
    rates = read("montana_reference_rates").rename(columns={"rate_per_1000": "rate"})
    raw = pd.read_csv(PUBLIC / "classic" / "montana.csv").query("starting == 2")
    frame = pd.DataFrame({"events": raw.respdeath, "population": raw.personyrs, "arsenic": raw.arsenic})
    frame["age"], frame["period"] = rates.age.unique()[raw.agegr - 1], rates.period.unique()[raw.period - 1]
    exposures = [f"{years} years of exposure" for years in ("<1", "1-4", "5-14", "15+")]
    model = rr.fit_model(frame, family="poisson", terms=["age", "period"])
    yield from regression("Poisson deaths ~ age + period, hired before 1925", model)
    external = rr.external_expected(frame, rates, per=1000)
    for standard, table in {"internal": rr.internal_expected(frame, ["age", "period"]), "external": external}.items():
        ratios = rr.ratios_by_exposure(table, "arsenic")
        yield "observed deaths: total", ratios.observed.sum()
        yield f"expected deaths, {standard} standard: total", ratios.expected.sum()
        for exposure, row in zip(exposures, ratios.itertuples(), strict=True):
            yield f"observed deaths: {exposure}", row.observed
            yield f"expected deaths, {standard} standard: {exposure}", row.expected
            yield f"relative risk, {standard} standard: {exposure}", row.ratio
            yield f"SMR %, {standard} standard: {exposure}", 100 * row.smr
    smrs = rr.fit_by_group(external, "arsenic", family="poisson", terms=[], offset="expected")
    relative = rr.fit_model(external, family="poisson", terms=["arsenic"], categorical=["arsenic"], offset="expected")
    for exposure, log_smr, ratio in zip(exposures, smrs.estimate, relative.coefficients().ratio, strict=True):
        yield f"log SMR, external standard: {exposure}", log_smr
        yield f"ratio of SMRs: {exposure}", ratio
    # The text's 3.10 is the rate ratio from the model with exposure in it. Table 4.2's 3.08 is a ratio of O/E.
    joint = rr.fit_model(frame, family="poisson", terms=["arsenic", "age", "period"], categorical=["arsenic"])
    yield f"relative risk, internal standard, quoted in text: {exposures[3]}", joint.coefficients().ratio[3]


@cache
def computed(example):
    return dict(globals()[example]())


def half_last_digit(printed):
    return 10.0 ** Decimal(printed).as_tuple().exponent / 2


def half_eighth_figure(recomputed):
    """Recomputed values have eight significant figures, less any trailing zeros."""
    return 10.0 ** (Decimal(recomputed).adjusted() - 7) / 2


def cases():
    for row in ANSWERS[~ANSWERS.quantity.str.fullmatch(BOOKKEEPING)].itertuples():
        public = row.status == "needs data"
        example = "framingham_subjects" if public and row.example == "framingham_glm" else row.example
        recomputed = FROM_R.get(row.quantity, "") if public else row.recomputed
        if row.status == "agrees" or not recomputed:
            expected, tolerance = row.printed, half_last_digit(row.printed)
        else:
            expected, tolerance = recomputed, half_eighth_figure(recomputed)
        marks = [needs_public] if public else []
        yield pytest.param(
            example, row.quantity, float(expected), tolerance, marks=marks, id=f"{example}: {row.quantity}"
        )


@pytest.mark.parametrize(("example", "quantity", "expected", "tolerance"), list(cases()))
def test_the_value_rounds_to_the_reference(example, quantity, expected, tolerance):
    assert computed(example)[quantity] == pytest.approx(expected, abs=tolerance, rel=0)
