"""What a column holds, judged from a sample of its cells and whatever its heading says."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ratereport.domain.bands import parse_age
from ratereport.domain.categories import codes
from ratereport.domain.cells import AGE, DATE, FLAG, NUMBER, SEX, TEXT, YEAR, is_mark, is_number, looks_like
from ratereport.domain.codes.systems import Look, look_of
from ratereport.domain.labels import clean, folded, is_total, is_unknown, parse_sex, parses
from ratereport.domain.level_labels import names_codes
from ratereport.domain.periods import years_in_one_phrase
from ratereport.inputs.columns.rows import filled
from ratereport.inputs.grid.raw import RawTable
from ratereport.stats.arrays import Floats

# A few odd cells do not change what a column is. They get an error of their own when it is read.
_MOST = 0.8
_SAMPLE_ROWS, _SAMPLE_CELLS = 2_000, 200_000


@dataclass
class Contents:
    """`cells` are the column's in the rows of the sample."""

    index: int
    header: str
    cells: list[str]

    @cached_property
    def labels(self) -> Counter[str]:
        """Apart from blanks, totals, unknowns and repeats of the heading."""
        counts = Counter(self.cells)
        plain = (text for text in counts if not is_total(text) and not is_unknown(text) and text != self.header)
        return Counter({text: counts[text] for text in plain})

    def share(self, test: Callable[[str], object]) -> float:
        return sum(count for text, count in self.labels.items() if test(text)) / max(self.labels.total(), 1)

    @cached_property
    def kind(self) -> str:
        if self.share(lambda text: looks_like(text) in (YEAR, DATE)) >= _MOST:
            return DATE if self.share(lambda text: looks_like(text) == DATE) > 0.5 else YEAR
        if self.share(lambda text: looks_like(text) == TEXT) == 1 and years_in_one_phrase(list(self.labels)):
            return YEAR
        if self.share(lambda text: looks_like(text) == SEX) and self.share(parse_sex) >= _MOST:
            return SEX
        if self._has_ages:
            return AGE
        if self.share(is_number) and self.share(lambda text: is_number(text) or is_mark(text)) >= _MOST:
            return NUMBER
        return TEXT

    @property
    def _has_ages(self) -> bool:
        bands = [text for text in self.labels if looks_like(text) == AGE]
        if self.share(bands.__contains__) >= 0.5:
            return len(bands) > 1 or not is_mark(bands[0])
        # Single years of age run from 0 into old age, and none is far commoner than the rest, as a count of 0 is.
        ages = {float(text) for text in self.labels if text.isdecimal()}
        if len(ages) <= 60 or min(ages) > 1 or len(ages) <= 0.9 * max(ages):
            return False
        is_even = max(self.labels.values()) <= 5 * self.labels.total() / len(self.labels)
        return is_even and self.share(lambda text: parses(parse_age, text)) >= _MOST

    @property
    def has_icd_codes(self) -> bool:
        """Bare codes, such as X42. Those of ICD-9 that are all digits could be anything."""
        return self.share(lambda text: look_of(text) != Look.NOTHING and re.fullmatch(r"\*?[A-Z]\S+", text)) >= _MOST

    @property
    def has_icd_labels(self) -> bool:
        """Labels with their codes, such as `Falls (W00-W19)`, or ranges of codes."""
        return self.share(lambda text: names_codes(text) and re.search(r"[^\W\d]{3}|\d ?[-–] ?[A-Z]", text)) > 0.5

    @cached_property
    def numbers(self) -> Floats:
        """Near enough to compare columns: a mark before three digits is taken to part thousands."""
        return np.array([_number(text) if is_number(text) else np.nan for text in self.cells])

    @property
    def has_fractions(self) -> bool:
        return bool((self.numbers % 1 > 0).any())


def _number(text: str) -> float:
    bare = re.sub(r"[ '’]|[.,](?=\d{3}(\D|$))", "", re.sub(FLAG, "", folded(text)).replace("−", "-"))
    whole, mark, fraction = bare.replace(",", ".").rpartition(".")
    return float(whole.replace(".", "") + mark + fraction)


def survey(table: RawTable) -> list[Contents]:
    """The sample is of the fuller rows, which leaves out notes, and is the same in every run."""
    size = min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(len(table.header), 1))
    rows = np.arange(len(table.rows))
    if len(rows) > size:
        rows = np.sort(np.random.default_rng(0).choice(len(rows), size, replace=False))
    columns = [column.iloc[rows] for column in table.columns]
    cells = sum(filled(column).astype(int) for column in columns) + np.zeros(len(rows), int)
    fuller = cells >= (np.median(cells[cells > 1]) if (cells > 1).any() else 1)
    found = []
    for index, column in enumerate(columns):
        used, places = np.unique(codes(column)[fuller], return_inverse=True)
        labels = [clean(label) for label in column.cat.categories[used].tolist()]
        found.append(Contents(index, table.header[index], [labels[place] for place in places.tolist()]))
    return found
