"""How often the headline and the funnel are wrong, in seeded simulations whose truth is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from projects import by_area, tabulate

import ratereport
from ratereport.analysis.time_series import batches, time_series_tables
from ratereport.config.trend import Trend
from ratereport.stats.serial import likeliest_correlation, serial_fit
from ratereport.strata.cube import BOTH_SEXES, Counts, Cube, Period, StandardWeights, Strata

pytestmark = pytest.mark.slow

RUNS = 1000
EVENTS, PEOPLE = np.array([400, 600, 1000]), np.array([3e6, 2e6, 1e6])


def shocks(random, years, size, correlation):
    values = random.normal(0, size, (RUNS, years))
    for year in range(1, years):
        values[:, year] = correlation * values[:, year - 1] + np.sqrt(1 - correlation**2) * values[:, year]
    return values


def headlines(course, size=0.04, correlation=0.0):
    """Of series with 2,000 events a year, whose true log rates follow `course`, with yearly shocks."""
    random, years = np.random.default_rng(1), len(course)
    events = random.poisson(np.exp(course + shocks(random, years, size, correlation))[..., None] * EVENTS).astype(float)
    people = np.broadcast_to(PEOPLE, events.shape)
    cube = Cube(
        pd.DataFrame({"cause": pd.Categorical(["All"] * RUNS)}),
        np.full(RUNS, BOTH_SEXES),
        np.ones((RUNS, 3), bool),
        [Period(str(year), year, year) for year in range(2001, 2001 + years)],
        ["0-44", "45-64", "65+"],
        Counts(events.sum(axis=2), people.sum(axis=2)),
        Counts(events, people),
        Counts(*np.zeros((2, RUNS, years, 0, 3))),
        StandardWeights("simulated", "simulated", [[55, 26, 19]]),
    )
    table = time_series_tables(Strata(cube, 1, [], "events"), list(batches(cube)), Trend(), [], 0.95)["headlines"]
    phases = table["pattern"] == "phases"
    return table.assign(phases=phases, claim=phases | table["direction"].isin(["rose", "fell"]))


@pytest.mark.parametrize("years", [10, 20])
@pytest.mark.parametrize("size", [0, 0.04])
def test_one_odd_last_year_is_not_a_phase(years, size):
    found = headlines(np.log(1.3) * (np.arange(years) == years - 1), size)
    assert found["phases"].mean() <= 0.05
    assert found["claim"].mean() <= 0.06


def test_nor_are_two():
    assert headlines(np.log(1.3) * (np.arange(20) >= 18), size=0)["phases"].mean() <= 0.06


@pytest.mark.parametrize("years", [10, 20])
@pytest.mark.parametrize(("correlation", "most"), [(0, 0.06), (0.5, 0.15)])
def test_a_flat_series_seldom_gets_a_claim(years, correlation, most):
    assert headlines(np.zeros(years), correlation=correlation)["claim"].mean() <= most


@pytest.mark.parametrize(("years", "least"), [(10, 0.7), (20, 0.95)])
def test_a_real_trend_is_found(years, least):
    assert (headlines(np.log(1.02) * np.arange(years))["direction"] == "rose").mean() >= least


@pytest.mark.parametrize(
    "course", [0.03 * np.abs(np.arange(20) - 10), 0.08 * np.maximum(np.arange(20) - 14, 0)], ids=["V", "new rise"]
)
def test_real_phases_are_found(course):
    assert headlines(course)["phases"].mean() >= 0.9


def test_real_phases_stand_beside_an_odd_last_year():
    found = headlines(0.03 * np.abs(np.arange(20) - 10) + np.log(1.4) * (np.arange(20) == 19), size=0)
    assert found["phases"].mean() >= 0.9
    assert (found["left_out"] == "2020").mean() >= 0.9


def test_the_serial_fit_is_generalised_least_squares():
    """Against statsmodels, with a missing year and uneven weights."""
    random, time = np.random.default_rng(3), np.arange(12.0)
    values, weights = random.normal(size=12).cumsum(), random.uniform(1, 5, 12) * (time != 4)
    design, used = np.column_stack([time**0, time]), weights > 0

    def theirs(correlation):
        covariance = correlation ** np.abs(time[used, None] - time[used]) / np.sqrt(
            np.outer(weights[used], weights[used])
        )
        fit = sm.GLS(values[used], design[used], covariance).fit()
        return fit, fit.llf - np.linalg.slogdet(np.linalg.inv(fit.normalized_cov_params))[1] / 2 + np.log(fit.ssr)

    best = max(np.arange(10) / 10, key=lambda correlation: theirs(correlation)[1])
    data = design, values[None], weights[None], time
    assert likeliest_correlation(*data).item() == best
    fit = serial_fit(*data, np.array([best]))
    assert fit.coefficients[0] == pytest.approx(theirs(best)[0].params)
    assert (fit.covariance[0] * fit.sse / fit.freedom).ravel() == pytest.approx(theirs(best)[0].cov_params().ravel())


def test_funnels_flag_an_outlier_and_are_seldom_widened_for_nothing(tmp_path):
    """Each cause is one funnel, in which an area expects 300 events. In half, the first area has 1.5 times that."""
    cause, area, band = np.indices((300, 8, 3)).reshape(3, -1)
    mean = 0.15 * EVENTS[band] * np.where((area == 0) & (cause % 2 == 1), 1.5, 1)
    table = pd.DataFrame({"cause": cause, "area": area, "age": np.array(["0-44", "45-64", "65+"])[band]})
    table = table.assign(events=np.random.default_rng(8).poisson(mean), population=PEOPLE[band] / 10)
    given = by_area(table, "esp2013") | {"trend": {"screening": "none"}, "all_causes": "none"}
    given["data"]["totals"]["cause"] = []
    first = tabulate(tmp_path, **given).table("funnel", area=0, cause=None)
    planted = first["cause"].astype(int) % 2 == 1
    assert (first["position"][planted] == "far above").mean() >= 0.9
    assert (first["dispersion"][~planted] > 1).mean() <= 0.1
    assert (first["dispersion"][planted] > 1).mean() <= 0.1


@pytest.mark.parametrize("areas", [9, 30])
def test_so_do_larger_funnels_of_ratios(areas):
    funnel, area = np.indices((1000, areas)).reshape(2, -1)
    observed = np.random.default_rng(areas).poisson(300 * np.where((area == 0) & (funnel % 2 == 1), 1.5, 1))
    table = pd.DataFrame({"funnel": funnel, "observed": observed})
    table["expected"] = table.groupby("funnel")["observed"].transform("mean")
    widened, plain = (ratereport.funnel(table, "funnel", overdispersion=allow)[area == 0] for allow in (True, False))
    planted, is_wider = plain["funnel"] % 2 == 1, widened["alarm_upper"] > plain["alarm_upper"]
    assert (widened["signal"][planted] == "high alarm").mean() >= 0.9
    assert is_wider[~planted].mean() <= 0.1
    assert is_wider[planted].mean() <= 0.1
