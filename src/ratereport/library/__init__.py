"""The public functions: a table in, a table out, with no pipeline."""

from ratereport.library.centiles import quantiles
from ratereport.library.cohort import group_values, person_time
from ratereport.library.comparisons import compare, decompose_difference, mantel_haenszel
from ratereport.library.crude import crude_rates, poisson_factors
from ratereport.library.crude_comparisons import compare_crude, equal_rates_test
from ratereport.library.direct import standardise
from ratereport.library.expected import external_expected, internal_expected, ratios_by_exposure
from ratereport.library.funnels import funnel
from ratereport.library.indirect import cmf, smr, stratum_smrs
from ratereport.library.inequality import inequality_indices
from ratereport.library.joinpoint import joinpoints
from ratereport.library.life_lost import years_of_life_lost
from ratereport.library.multiplicity import adjust_p
from ratereport.library.probabilities import binomial_probabilities, poisson_probabilities
from ratereport.library.screening import screen_disparities, screen_trends
from ratereport.library.sensitivity import (
    band_sensitivity,
    denominator_sensitivity,
    event_sensitivity,
    standard_sensitivity,
)
from ratereport.library.stratified import StandardsDifferWarning
from ratereport.library.trend_tests import (
    cochran_armitage_test,
    mantel_haenszel_test,
    odds_by_level,
    pearson_test,
    person_time_test,
    rates_by_level,
)
from ratereport.library.workings import reliability, working_table
from ratereport.models.age_adjusted import adjust_for_age, adjusted_count_trend
from ratereport.models.diagnostics import ols_diagnostics
from ratereport.models.fit import fit_by_group, fit_model
from ratereport.models.model import Model
from ratereport.models.nested import likelihood_ratio_test

__all__ = [
    "Model",
    "StandardsDifferWarning",
    "adjust_for_age",
    "adjust_p",
    "adjusted_count_trend",
    "band_sensitivity",
    "binomial_probabilities",
    "cmf",
    "cochran_armitage_test",
    "compare",
    "compare_crude",
    "crude_rates",
    "decompose_difference",
    "denominator_sensitivity",
    "equal_rates_test",
    "event_sensitivity",
    "external_expected",
    "fit_by_group",
    "fit_model",
    "funnel",
    "group_values",
    "inequality_indices",
    "internal_expected",
    "joinpoints",
    "likelihood_ratio_test",
    "mantel_haenszel",
    "mantel_haenszel_test",
    "odds_by_level",
    "ols_diagnostics",
    "pearson_test",
    "person_time",
    "person_time_test",
    "poisson_factors",
    "poisson_probabilities",
    "quantiles",
    "rates_by_level",
    "ratios_by_exposure",
    "reliability",
    "screen_disparities",
    "screen_trends",
    "smr",
    "standard_sensitivity",
    "standardise",
    "stratum_smrs",
    "working_table",
    "years_of_life_lost",
]
