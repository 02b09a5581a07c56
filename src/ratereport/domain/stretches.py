"""What age bands and runs of years have in common."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar


class Stretch(NamedTuple):
    """The whole numbers `first` to `last`, both included."""

    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"

    def holds(self, other: "Stretch") -> bool:
        return self.first <= other.first and other.last <= self.last

    def meets(self, other: "Stretch") -> bool:
        return self.first <= other.last and other.first <= self.last


S = TypeVar("S", bound=Stretch)


def merged(stretches: Iterable[S], adjoining: bool = False) -> list[S]:
    """With those that overlap made one, and those that merely adjoin too if asked."""
    result: list[S] = []
    reach = 1 if adjoining else 0
    for each in sorted(stretches):
        if result and each.first <= result[-1].last + reach:
            result[-1] = result[-1]._replace(last=max(each.last, result[-1].last))
        else:
            result.append(each)
    return result
