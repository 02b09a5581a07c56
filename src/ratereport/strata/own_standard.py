"""A standard population made from the report's own people: all of them, a base year or one group."""

from ratereport.config.methods import Standard
from ratereport.domain.bands import parse_band
from ratereport.domain.categories import present
from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import ALL, UNKNOWN, key
from ratereport.inputs.tally import VALUE, Tally, place
from ratereport.strata.cube import SEXES
from ratereport.strata.groups import as_in_data
from ratereport.strata.standard import StandardPopulation


def pooled_standard(population: Tally, choice: Standard) -> StandardPopulation:
    people = population.once([name for name in population.dimensions if key(name) in map(key, choice.of)]).parts
    people = people[people["age"] != UNKNOWN]
    chosen = []
    for name, level in choice.of.items():
        column = next((other for other in population.dimensions if key(other) == key(name)), None)
        if column is None:
            raise UserError(f"`standard.of`: the population has no `{name}`. {nearest(name, population.dimensions)}")
        chosen.append(as_in_data(level, present(people[column]), f"standard.of.{name}"))
        people = people[people[column] == chosen[-1]]
    if people[VALUE].isna().any():
        raise UserError(
            f"{place(people, int(people[VALUE].isna().argmax()))}: a pooled standard needs every population, and "
            "this one is unknown.\nLimit `ages` or `years`, or choose another `standard`."
        )
    if choice.by_sex and ("sex" not in people or not set(SEXES) <= set(present(people["sex"]))):
        raise UserError("`standard.by_sex` needs the population of both sexes.\nRemove it.")
    parts = {sex: people[people["sex"] == sex] for sex in SEXES} if choice.by_sex else {ALL: people}
    sizes = {
        sex: {parse_band(age): size for age, size in part.groupby("age", observed=True)[VALUE].sum().items()}
        for sex, part in parts.items()
    }
    title = f"the population of {listed(chosen)}" if chosen else "the pooled population of all groups and years here"
    return StandardPopulation(" ".join(["pooled", *chosen]), title, sizes)
