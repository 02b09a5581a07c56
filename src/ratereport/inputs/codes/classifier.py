"""From ICD codes to the config's causes, which may overlap."""

import numpy as np
import pandas as pd

from ratereport.config.model import Config
from ratereport.domain.codes import built_in
from ratereport.domain.codes.built_in import Listed
from ratereport.domain.labels import UNKNOWN
from ratereport.domain.notes import Notes
from ratereport.domain.wording import said
from ratereport.inputs.codes.coded import Coded
from ratereport.inputs.codes.coding import UNUSED, Coding, settle_coding
from ratereport.inputs.codes.described import described
from ratereport.inputs.codes.doubts import Doubts
from ratereport.inputs.codes.matching import Matcher
from ratereport.inputs.codes.rules import ONLY, Rules, cases_of
from ratereport.inputs.codes.sorting import Sorted, sort_events
from ratereport.inputs.codes.values import numbered

# The labels of events that `data.only` leaves out, and of those in years that the report does not cover.
OUTSIDE, OTHER_YEARS = "(outside the definition)", "(in other years)"


class Classifier:
    """Events that belong to the same causes get one label, so each is held once however many it is in.

    `members` has the causes under each such label, and `unmatched` the codes that are in none.
    """

    coding: Coding

    def __init__(self, config: Config, notes: Notes) -> None:
        self._config, self._notes = config, notes
        self._rules: dict[str, Rules] = {}
        self._matchers: dict[str, Matcher] = {}
        self.members: dict[str, list[str]] = {}
        self.unmatched: set[str] = set()

    def settle(self, files: list[Coded]) -> None:
        """It must see all the events first, since what a term such as E880 means depends on their systems."""
        self.coding = settle_coding(files, self._config, self._notes)
        cases = cases_of(self._config, self.coding)
        for system in self.coding.systems:
            self._rules[system] = rules = Rules(cases, system, self.coding)
            self._matchers[system] = Matcher(rules, self.coding, self._config.data.encounters == "all")
        for sentence in described(list(self._rules.values()), self.coding, self._config):
            self._notes.tell("method", sentence)

    @property
    def names(self) -> list[str]:
        """Of every cause that is defined."""
        return [name for name in next(iter(self._rules.values())).by_name if name != ONLY]

    @property
    def listed(self) -> dict[str, Listed]:
        """The causes that come from `cause_list`."""
        causes = built_in.cause_list(self._config.cause_list) if self._config.cause_list else {}
        own = {name for name, cause in self._config.causes.items() if cause.is_by_code}
        return {name: each for name, each in causes.items() if name not in own}

    def labels(self, files: list[Coded], left: dict[str, str] | None = None) -> list[pd.Categorical]:
        """It tells the author of any doubts. `left` is as for `Doubts`."""
        found: dict[str, list[Sorted]] = {}
        labels = [self._labels(rows, found) for rows in files]
        for own in found.values():
            Doubts(own, left or {}, self._config, self.coding, self._notes).tell()
            for each in own:
                rows = each.causes.where(lambda names: self._label(names) == UNKNOWN)
                codes = each.rows.leading.first.take(rows).distinct
                self.unmatched |= {code.strip() or "blank" for code in codes}
        if not all(rows.has_underlying for rows in files):
            self._notes.tell("method", said("any_code"))
        return labels

    def quiet_labels(self, rows: Coded) -> pd.Categorical:
        return self._labels(rows, {})

    def _labels(self, rows: Coded, found: dict[str, list[Sorted]]) -> pd.Categorical:
        systems, numbers = self.coding.of_rows(rows), {OTHER_YEARS: 0}
        places = np.zeros(len(rows.weights), np.int32)
        for system in (system for system in systems.distinct if system != UNUSED):
            own = systems.where(system.__eq__)
            events = sort_events(rows.take(own), self._rules[system], self._matchers[system])
            found.setdefault(system, []).append(events)
            labels = events.causes.map(self._label)
            places[own] = numbered(labels.distinct, numbers).take(labels.places)
        return pd.Categorical.from_codes(places, list(numbers))

    def _label(self, names: tuple[str, ...]) -> str:
        if self._config.data.only and ONLY not in names:
            return OUTSIDE
        if not (causes := [name for name in names if name != ONLY]):
            return UNKNOWN
        self.members[label := " + ".join(causes)] = causes
        return label
