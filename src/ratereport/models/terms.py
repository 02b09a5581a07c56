"""Model terms such as `year^2` and `age*sex`, read against a table's column names. Nothing is evaluated."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ratereport.domain.errors import UserError, nearest

MOST_FACTORS = 6
_AFTER_NAME = re.compile(r"\s*(?:\^\s*([1-9])\s*)?([:*]|\Z)")


class Factor(NamedTuple):
    column: str
    power: int = 1

    def __str__(self) -> str:
        return self.column if self.power == 1 else f"{self.column}^{self.power}"


Term = tuple[Factor, ...]
# Each factor with the operator that follows it.
_Reading = list[tuple[Factor, str]]


def parse_term(text: str, columns: Sequence[str]) -> list[Term]:
    """The products that one string stands for. `a:b` is one, and `a*b` is `a`, `b` and `a:b`.

    A string that is a column's name means that column. Backticks round a name settle any other ambiguity.
    """
    if not isinstance(text, str):
        raise UserError(f"The term {text!r} is not text. Write terms as `year`, `year^2`, `age:sex` or `age*sex`.")
    if text in columns:
        return [(Factor(text),)]
    readings = _readings(text, columns, MOST_FACTORS)
    if not readings:
        raise UserError(_fault(text, columns))
    if len(readings) > 1:
        raise UserError(f"The term `{text}` can be read in two ways. Put each column's name between backticks.")
    products: list[list[Factor]] = [[]]
    for factor, operator in readings[0]:
        if any(factor.column == other.column for product in products for other in product):
            raise UserError(
                f"The term `{text}` names `{factor.column}` twice. For a square, write `{factor.column}^2`."
            )
        products[-1].append(factor)
        if operator == "*":
            products.append([])
    sizes = range(1, len(products) + 1)
    return [tuple(f for product in some for f in product) for size in sizes for some in combinations(products, size)]


def _readings(text: str, columns: Sequence[str], most: int) -> list[_Reading]:
    if most == 0:
        return []
    found: list[_Reading] = []
    for column in columns:
        for spelling in (column, f"`{column}`"):
            if not (text.startswith(spelling) or text.lstrip().startswith(spelling)):
                continue
            if after := _AFTER_NAME.match(text, text.index(spelling) + len(spelling)):
                first = (Factor(column, int(after[1] or 1)), after[2])
                rests = _readings(text[after.end() :], columns, most - 1) if after[2] else [[]]
                found += [[first, *rest] for rest in rests]
    return found


def _fault(text: str, columns: Sequence[str]) -> str:
    for part in re.split(r"[:*]", text):
        name = part.partition("^")[0].strip().strip("`")
        if name and name not in columns and not name.isdigit():
            mend = "List each term separately." if "+" in name else nearest(name, columns)
            return f"The term `{text}` names `{name}`, which is not a column. {mend}"
    return f"The term `{text}` cannot be read. Join up to {MOST_FACTORS} columns with : or *, and write a square as ^2."
