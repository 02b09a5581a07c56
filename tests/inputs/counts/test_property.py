"""However a table is dressed, the total is the true one, or a refusal or a warning names the reason."""

import calendar
import random

import pandas as pd
import pytest
from projects import count
from simulated import PLAIN, by_month, part_of, table, total, with_sum, yearly

from ratereport import UserError

pytestmark = pytest.mark.slow

ODD_LABELS = ["Quux", "Bloc 7", "Zusatz", "Misc. heading", "K2", "Ensemble choisi", "Norvale", "Headline"]
RANGES = ["V01-V99", "W00-W19", "W65-W74", "X00-X09", "X40-X49", "X60-X84"]


def dressed(seed):
    """The true events and people, the files, and the labels that were planted in them."""
    chance = random.Random(seed)
    causes = [f"Kind {name} ({codes})" for name, codes in zip("ABCDEF", RANGES, strict=True)][: chance.randint(3, 6)]
    areas = [f"Area {name}" for name in "ABCDEF"][: chance.randint(3, 6)]
    years = range(2022 - chance.choice([1, 3, 5]), 2022)
    truth, people = table(seed, chance.choice([4, 30, 200]), years, cause=causes, area=areas)
    months = chance.choice([None, 12, chance.randint(3, 11)])
    if months:
        truth = by_month(truth, seed).query("year < 2021 or month <= @months")
    events, population = truth, people
    labels, planted = chance.sample(ODD_LABELS, 4), []

    def plant(name, of):
        nonlocal events, population
        planted.append(labels.pop())
        events = with_sum(events, name, planted[-1], of)
        population = with_sum(population, name, planted[-1], of) if name == "area" else population

    for name, levels in (("cause", causes), ("area", areas)):
        if chance.random() < 0.6:
            plant(name, chance.sample(levels, chance.randint(2, len(levels) - 1)))
        if chance.random() < 0.6:
            plant(name, levels)
    if chance.random() < 0.5:
        planted.append("Part (W10)")
        events = pd.concat([events, part_of(events, "cause", causes[1], planted[-1], seed=seed)])
    if months and chance.random() < 0.5:
        events = events.assign(month=[calendar.month_name[month] for month in events["month"]])
    elif months:
        events = events.assign(year=events["year"].astype(str) + "-" + events.pop("month").map("{:02}".format))
    events = events[(events["events"] > 0) | (chance.random() < 0.5)].sample(frac=1, random_state=seed)
    person_years = [*yearly(people)[:-1], yearly(people)[-1] * (months or 12) / 12]
    return yearly(truth), person_years, events, population, planted


@pytest.mark.parametrize("seed", range(40))
def test_the_total_is_true_or_the_reason_is_named(tmp_path, seed):
    events, person_years, *files, planted = dressed(seed)
    try:
        built = count(tmp_path, *files, by=[["area"], ["sex"]][seed % 2], **PLAIN)
    except UserError as error:
        assert any(label in str(error) for label in planted), error
        return
    if total(built) != events or total(built, "population") != pytest.approx(person_years):
        doubts = [warning for warning in built.warnings if "twice" in warning or "may be incomplete" in warning]
        assert any(label in doubt for label in [*planted, "2021"] for doubt in doubts), built.warnings
