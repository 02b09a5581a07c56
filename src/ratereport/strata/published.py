"""A cube for published rates. It has no age bands and no counts."""

import numpy as np
import pandas as pd

from ratereport.config.model import Config
from ratereport.domain.categories import positions, present
from ratereport.domain.errors import UserError
from ratereport.domain.labels import ALL, natural
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_span
from ratereport.domain.standards import STANDARD_TITLES
from ratereport.inputs.tally import Calendar, PublishedRates
from ratereport.strata.account import describe_periods
from ratereport.strata.cube import BOTH_SEXES, Counts, Cube, Period, StandardWeights, Strata


def published_strata(data: PublishedRates, config: Config, notes: Notes) -> Strata:
    frame, names = data.rows, ["cause", *config.variables]
    years = [
        year for year in sorted(present(frame["year"])) if not config.years or config.years.holds(parse_span(year))
    ]
    if not years:
        raise UserError("`years`: the file of rates has none of these years.\nChange `years`.")
    labels = frame[names].astype(str)
    asked = {frozenset(breakdown) for breakdown in [[], *config.by]}
    groups = {(ALL,) * len(config.variables)}
    for _, *group in labels.drop_duplicates().to_numpy():
        if frozenset(name for name, label in zip(config.variables, group, strict=True) if label != ALL) in asked:
            groups.add(tuple(group))

    def order(row: tuple[str, ...]) -> list:
        return [(label != ALL, natural(label)) for label in row]

    rows = sorted(((cause, *group) for cause in {ALL, *labels["cause"]} for group in groups), key=order)
    series = pd.DataFrame(rows, columns=names)
    at = pd.MultiIndex.from_frame(series).get_indexer(pd.MultiIndex.from_frame(labels)), positions(frame["year"], years)
    used = (at[0] >= 0) & (at[1] >= 0)
    rate, error = np.full((2, len(series), len(years)), np.nan)
    rate[at[0][used], at[1][used]], error[at[0][used], at[1][used]] = frame["rate"][used], frame["se"][used]
    # A lone cause is its own total.
    if len(causes := set(labels["cause"])) == 1 and ALL not in causes:
        rate[: len(groups)], error[: len(groups)] = rate[len(groups) :], error[len(groups) :]
    periods = [Period(data.year_labels.get(year, year), *parse_span(year), year in data.provisional) for year in years]
    choice = config.standard
    name = (choice and choice.name) or "as published"
    title = (choice and choice.title) or STANDARD_TITLES.get(name, "the standard population that their publisher used")
    unknown, shape = np.full(rate.shape, np.nan), rate.shape
    cube = Cube(
        series.apply(lambda column: pd.Categorical(column, column.unique())),
        np.full(len(series), BOTH_SEXES),
        np.ones((len(series), 0), bool),
        periods,
        [],
        Counts(unknown, unknown),
        Counts(*np.zeros((2, *shape, 0))),
        Counts(*np.zeros((2, *shape, 0, 0))),
        StandardWeights(name, title, [[]]),
        [rate, error],
    )
    strata = Strata(cube, 1, config.by, "events")
    describe_periods(strata, Calendar(), notes)
    return strata
