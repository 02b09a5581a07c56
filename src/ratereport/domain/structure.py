"""How the levels of a variable relate: whether they may be added up, and what their total is if not."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

# The label of a file's own total where it is kept beside levels that do not add up to it.
FILE_TOTAL = "(the file’s total)"
# The cause of events that a file's total has beyond its causes. It is never reported as one.
UNLISTED = "(no listed cause)"

PARTITION, SELECTION, NESTED, OVERLAPPING, DOUBTFUL = "partition", "selection", "nested", "overlapping", "doubtful"
# Causes that the config defines may share codes. The labels under them do not, so those can always be added up.
BY_CODE = "overlapping by code"
K = TypeVar("K")
V = TypeVar("V")


def inverted(holders: Mapping[K, V]) -> dict[V, list[K]]:
    """For each value, the keys that have it."""
    found: dict[V, list[K]] = {}
    for label, holder in holders.items():
        found.setdefault(holder, []).append(label)
    return found


@dataclass
class Structure:
    """`why` gives the evidence for `kind`, for the author. Doubtful levels are added up, with a warning.

    `within` has the level that holds each level, if one does. `beside` are levels that share events with others, and
    are no part of any sum. `aside` are all those that the total leaves out, because it has their events already.
    Each of `ties` is two lists of levels that have the same sum.
    """

    kind: str
    why: str
    within: dict[str, str] = field(default_factory=dict)
    beside: list[str] = field(default_factory=list)
    aside: list[str] = field(default_factory=list)
    ties: list[list[list[str]]] = field(default_factory=list)
    has_total: bool = True

    def holders(self, label: str) -> list[str]:
        """The label, then each level that holds it, from the nearest."""
        chain = [label]
        while chain[-1] in self.within:
            chain.append(self.within[chain[-1]])
        return chain

    def relabelled(self, new: dict[str, str]) -> "Structure":
        def spelt(labels: list[str]) -> list[str]:
            return list(dict.fromkeys(new.get(label, label) for label in labels))

        within = {new.get(label, label): new.get(holder, holder) for label, holder in self.within.items()}
        ties = [[spelt(side) for side in tie] for tie in self.ties]
        return replace(self, within=within, beside=spelt(self.beside), aside=spelt(self.aside), ties=ties)

    def are_apart(self, labels: list[str]) -> bool:
        """Whether these levels are known to have no event in common."""
        if any(set(self.holders(label)[1:]) & set(labels) for label in labels):
            return False
        if self.kind != OVERLAPPING or len(labels) < 2:
            return True
        outermost = {self.holders(label)[-1] for label in labels}
        if any(outermost <= set(side) for tie in self.ties for side in tie):
            return True
        return bool(self.beside) and not outermost & set(self.beside)
