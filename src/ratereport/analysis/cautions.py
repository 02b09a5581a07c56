"""The source documents' cautions, as checks that leave a note in the report when they apply."""

import numpy as np

from ratereport.analysis.rates import Method
from ratereport.domain.bands import OPEN, parse_band
from ratereport.domain.notes import Notes
from ratereport.stats.arrays import quotient
from ratereport.strata.cube import Cube

_REPEATABLE = ("admissions", "hospitalisations", "hospitalizations", "visits", "injuries")
_LARGE_SAMPLE_METHODS = ("normal", "binomial", "lognormal")


def add_cautions(cube: Cube, method: Method, event_name: str, notes: Notes) -> None:
    events, people = cube.by_age.events, cube.by_age.population
    if method.interval in _LARGE_SAMPLE_METHODS and (cube.total.events < 100).any():
        notes.warn(
            "caution",
            f"The {method.interval} interval needs about 100 events, and some standardised rates have fewer.",
            mend="`interval: gamma` holds its level at any count.",
        )
    if method.interval == "factors":
        text = "Intervals from Poisson factors ignore the weights of the age bands, and may be too narrow."
        notes.warn("caution", text, mend="`interval: gamma` allows for them.")
    if cube.total.squares is None and event_name in _REPEATABLE:
        text = (
            f"One person can have several {event_name}. They are taken as independent, so intervals may be too narrow."
        )
        notes.tell("caution", text, mend="Give `data.records` with a `person` column to allow for this.")
    if (events > people).any() and event_name not in _REPEATABLE:
        text = f"In some age bands there are more {event_name} than people."
        notes.warn("caution", text, mend="Check that the population is not in thousands, and is the right one.")
    if ((events > 0.25 * people) & (events >= 10)).any() and method.interval != "binomial":
        notes.tell("caution", "In some age bands the event is not rare, so Poisson intervals are wider than need be.")
    if cube.standard.sex_specific:
        text = "Each sex is standardised to its own standard. Do not compare the rates of females and males."
        notes.warn("caution", text)
    elif cube.standard.by_sex:
        text = (
            "Rates for both sexes are standardised by age and sex, so do not compare them with age-standardised rates."
        )
        notes.tell("caution", text)
    top = parse_band(cube.bands[-1])
    if top.last == OPEN and top.first < 75:
        text = f"The oldest band is {top}, which is wide. Standardising does not allow for ageing within it."
        notes.tell("caution", text if top.first else "There is one age band, so the rates are not adjusted for age.")
    actual, standard = np.nansum(people[0], axis=0), cube.age_shares()[0, 0]
    if np.abs(quotient(actual, actual.sum()) - standard).sum() / 2 > 0.2:
        text = "The standard’s ages are far from this population’s, so standardised rates are unlike the real ones."
        notes.tell("caution", text)
    if method.substitute:
        text = (
            f"An age band with no events counts as {method.substitute:g} in a standardised rate, which raises the rate."
        )
        notes.tell("caution", text)
    elif ((events[0][:, cube.ages[0]] == 0).mean(axis=-1) > 1 / 3).any():
        notes.tell(
            "caution", "Many age bands have no events. They add nothing to the standard error, which is understated."
        )
