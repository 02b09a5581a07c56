"""From sorted events to the labels that make up each cause, less the events that the config leaves out."""

from dataclasses import replace

import numpy as np

from ratereport.config.document import setting
from ratereport.config.model import Config
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import UNKNOWN, natural
from ratereport.domain.level_labels import nesting_by_codes
from ratereport.domain.notes import Notes
from ratereport.domain.structure import BY_CODE, NESTED, PARTITION, SELECTION, Structure
from ratereport.domain.wording import said
from ratereport.inputs.codes.classifier import OTHER_YEARS, OUTSIDE, Classifier
from ratereport.inputs.codes.values import Values
from ratereport.inputs.tally import VALUE, Tally


class Members:
    """`sorted_as` has the classifier's label for each of the events'. `structure` says which of those hold others."""

    def __init__(self, events: Tally, sorted_as: dict[str, str], structure: Structure, classifier: Classifier) -> None:
        self._events, self._sorted_as, self._classifier = events, sorted_as, classifier
        self.structure = structure

    def causes(self, config: Config, notes: Notes) -> dict[str, list[str]]:
        classifier, names = self._classifier, self._classifier.names
        inside = [label for label, own in self._sorted_as.items() if own not in (OUTSIDE, OTHER_YEARS)]
        matched = [label for label in inside if self._sorted_as[label] != UNKNOWN]
        if config.data.only:
            self._keep(inside, notes, "outside_definition")
        if names and config.data.unmatched == "exclude":
            self._keep(matched, notes, "unmatched_left_out")
        elif names and (count := self._beyond(matched)):
            say = notes.tell if config.cause_list or config.data.only else notes.warn
            say("coverage", said("unmatched_in_total"), count, "To leave them out, set `data.unmatched: exclude`.")
        if names and classifier.unmatched:
            codes = listed(sorted(classifier.unmatched), most=12)
            notes.tell("build", f"{listed(self._events.files)}: the codes that match no cause are {codes}.")
        own = {label: classifier.members[self._sorted_as[label]] for label in matched}
        self._describe_structure(any(len(causes) > 1 for causes in own.values()), notes)
        parts = {name: self._widest([label for label in matched if name in own[label]]) for name in names}
        return {name: parts[name] for name in sorted(names, key=natural) if parts[name] or name in config.causes}

    def _holders(self, label: str, among: list[str]) -> list[str]:
        """The nearest first."""
        return [each for each in self.structure.holders(label)[1:] if each in among]

    def _widest(self, labels: list[str]) -> list[str]:
        """Those that none of the others holds. They are to be added up."""
        widest = sorted(label for label in labels if not self._holders(label, labels))
        for one, other in nesting_by_codes([each for each in widest if self._sorted_as[each] != each]).crossing:
            raise UserError(
                f"{listed(self._events.files)}: `{one}` and `{other}` share some codes, so they cannot be added up.\n"
                f"Leave one out, as with the file's {setting('exclude', {'cause': [other]})}."
            )
        return widest

    def _beyond(self, labels: list[str]) -> float:
        """The events of the report's years that are under none of these labels."""
        parts = self._events.once(["cause"]).parts
        counts = Values.of(parts["cause"]).sums(np.nan_to_num(parts[VALUE]))
        others = [label for label, own in self._sorted_as.items() if own == OTHER_YEARS]
        widest = [label for label in (*labels, *others) if not self._holders(label, labels)]
        return max(round(self._events.known_total - sum(counts.get(label, 0) for label in widest), 6), 0)

    def _keep(self, labels: list[str], notes: Notes, remark: str) -> None:
        if not labels:
            raise UserError(
                f"{listed(self._events.files)}: no event has a code that the config asks for.\nCheck its codes, and "
                "the file's `columns: {code: ITS NAME}`."
            )
        if count := self._beyond(labels):
            notes.tell("coverage", said(remark), count)
        self._widest(labels)
        within = {label: own[0] for label in labels if (own := self._holders(label, labels))}
        self._events.keep("cause", set(labels).__contains__)
        self._events.aside.pop("cause", None)
        self._events.aside |= {"cause": list(within)} if within else {}
        kind, why = (NESTED, "some of the file’s ranges hold others") if within else (PARTITION, "")
        self.structure = Structure(kind, why, within, aside=list(within), has_total=self.structure.has_total)

    def _describe_structure(self, overlap: bool, notes: Notes) -> None:
        """Labels that the classifier gave are apart, whatever the causes are."""
        if overlap:
            notes.tell("coverage", said("causes_overlap"))
        if any(label != own for label, own in self._sorted_as.items()):
            return
        if overlap:
            kind, why = BY_CODE, "their codes overlap, and the total counts each event once"
        elif self._classifier.unmatched or self.structure.aside:
            kind, why = SELECTION, "some events have a code that is in none of them"
        else:
            kind, why = PARTITION, "each event’s code is in one of them"
        self.structure = replace(self.structure, kind=kind, why=why)
