"""What the author must be told of codes that could not be sorted as the config may mean. No code reaches the report."""

from collections.abc import Callable, Iterable

from ratereport.config.document import setting
from ratereport.config.model import Config
from ratereport.domain.codes.built_in import SOME_TRANSPORT
from ratereport.domain.codes.labels import one_code
from ratereport.domain.codes.systems import ICD9, ICD10CM, TITLES, is_adverse_effect
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import UNKNOWN
from ratereport.domain.notes import Notes
from ratereport.domain.structure import FILE_TOTAL, UNLISTED
from ratereport.domain.wording import said
from ratereport.inputs.codes.coding import Coding
from ratereport.inputs.codes.matching import MIXED, Match
from ratereport.inputs.codes.rules import ONLY, setting_of
from ratereport.inputs.codes.sorting import Sorted
from ratereport.inputs.codes.values import Columns


class Doubts:
    """For the events that are coded in one system.

    `left` has, for each range in a table that holds others, the codes that those leave of it, if they leave any events.
    """

    def __init__(self, found: list[Sorted], left: dict[str, str], config: Config, coding: Coding, notes: Notes) -> None:
        self._found, self._left, self._config, self._notes = found, left, config, notes
        self._rules, self._match = found[0].rules, found[0].matcher.match
        self._files = listed(dict.fromkeys(each.rows.file for each in found))
        self._when = f" in {coding.years_of(self._rules.system)}" if len(coding.systems) > 1 else ""
        self._own = {name: rule for name, rule in self._rules.by_name.items() if name in (ONLY, *config.causes)}
        self._leading = _labels(each.rows.leading for each in found)
        self._others = _labels(each.rows.others for each in found)

    def tell(self) -> None:
        self._of_what_is_no_code()
        self._of_causes_with_no_events()
        self._of_parts()
        self._of_the_matrix()
        if self._rules.system == ICD10CM:
            self._of_encounters()
        if self._rules.system == ICD9:
            self._of_missing_letters()
        for term in self._rules.doubtful:
            mend = "Write it with a dot, as in E88.0, to confirm this."
            self._notes.warn("build", f"`{term}` was read as ICD-10, as the events have no ICD-9 codes.", mend=mend)

    def _named(self, labels: list[str], test: Callable[[Match], object]) -> list[str]:
        return [label for label in labels if test(self._match(label))]

    def _of_what_is_no_code(self) -> None:
        title, wrong = TITLES[self._rules.system], self._named(self._leading, lambda match: not match.is_code)
        if len(wrong) == len(self._leading) > 0:
            raise UserError(
                f"{self._files}: `causes` are defined by {title} code, but the file has {listed(sorted(wrong))}.\n"
                "Name the column of codes with the file's `columns: {code: ITS NAME}`."
            )
        if wrong := [*wrong, *self._named(self._others, lambda match: not match.is_code)]:
            self._notes.warn("build", f"{self._files}: these are not {title} codes{self._when}: {_shown(wrong)}.")

    def _of_causes_with_no_events(self) -> None:
        met = {name for each in self._found for names in each.causes.distinct for name in names}
        spare = list(dict.fromkeys(name for each in self._found for name in each.rows.spare))
        has_others = bool(self._others) or not all(each.rows.has_underlying for each in self._found)
        naming = f"the file's {setting('other_codes', spare[:25] or ['ITS COLUMNS'])}"
        for name, rule in self._own.items():
            if rule.others and not has_others and not any(each.other_codes for each in self._config.data.records):
                mend = f"Name them with {naming}." if self._config.data.records else "They need `data.records`."
                raise UserError(f"{setting_of(name)} looks in the other codes, but {self._files} gives none.\n{mend}")
            if (rule.anywhere or rule.without) and not has_others and spare:
                text = f"{setting_of(name)} looks in all of a record’s codes, but only one column of them was read."
                self._notes.warn("build", text, mend=f"Name the others with {naming}.")
            if name in met:
                continue
            mend = "Check its codes."
            if rule.codes and (spare or self._named(self._others, lambda match: match.whole & rule.codes)):  # noqa: B023
                mend = "Its `codes` are sought in the underlying cause. To seek them in the other codes, write `with`"
                mend += f", and name those with {naming}." if spare else "."
            self._notes.warn("build", f"{setting_of(name)} matches no event{self._when}.", mend=mend)

    def _unplaced(self, label: str) -> int:
        """The lists in which the label may have events that no other label has."""
        match = self._match(self._left.get(label, label))
        return match.whole | match.part

    def _of_parts(self) -> None:
        split: dict[str, list[str]] = {}
        leading, others = (self._named(each, lambda match: match.part) for each in (self._leading, self._others))
        for name, rule in self._rules.by_name.items():
            labels = [label for label in leading if self._match(label).part & self._unplaced(label) & rule.lists]
            labels += self._named(others, lambda match: match.part & (rule.others | rule.anywhere))  # noqa: B023
            if labels:
                split[name] = labels
        if split:
            labels = [label for own in split.values() for label in own]
            causes = [name for name in split if name != ONLY]
            self._notes.warn(
                "build",
                f"{self._files}: only a part of {_shown(labels)} is in "
                f"{listed(name or '`data.only`' for name in split)}, so none of it is counted there.",
                mend="Get the data with finer codes, or change the definition to hold all of it.",
                for_readers=said("coarse_codes", causes=causes) if causes else "",
            )

    def _of_the_matrix(self) -> None:
        rules = self._rules.by_name.values()
        uses = {"mechanism": any(rule.mechanisms for rule in rules), "intent": any(rule.intents for rule in rules)}
        for margin in (margin for margin, is_used in uses.items() if is_used):

            def lacks(match: Match, margin: str = margin) -> bool:
                return getattr(match, margin) == MIXED or bool(match.intent and not getattr(match, margin))

            is_left = [label for label in self._leading if self._match(self._left.get(label, label)).intent]
            if labels := self._named(is_left, lacks):
                self._notes.warn(
                    "build",
                    f"{self._files}: the injury matrix gives no one {margin} for {_shown(labels)}.",
                    mend="Get the data with finer codes.",
                    for_readers=said(f"no_{margin}"),
                )
        if uses["mechanism"] and (labels := self._named(self._leading, lambda each: each.mechanism == SOME_TRANSPORT)):
            self._notes.warn(
                "build",
                f"{self._files}: the type of transport cannot be told from {_shown(labels)}, so their mechanism is "
                f"“{SOME_TRANSPORT}”.",
                mend="Get the data with fourth characters.",
                for_readers=said("some_transport"),
            )

    def _of_missing_letters(self) -> None:
        """NCHS's files of deaths write E880 as 880, which is an open wound."""
        has_causes = self._named([*self._leading, *self._others], lambda match: match.is_external)
        if not has_causes and (injuries := self._named(self._leading, lambda match: match.is_injury)):
            column = "code" if self._config.data.records else "cause"
            self._notes.warn(
                "build",
                f"{self._files}: no code starts with E, so {_shown(injuries[:3])} were read as kinds of injury.",
                mend=(
                    f"If they are external causes, set {setting('data.labels', {column: {'8*': 'E8*', '9*': 'E9*'}})}."
                ),
            )

    def _of_encounters(self) -> None:
        if self._config.data.encounters == "initial":
            self._notes.tell("method", said("initial_encounters"))
        if labels := self._named(self._leading, lambda match: match.is_follow_up and not match.whole):
            text = f"{self._files}: {_shown(labels)} are for later encounters or sequelae, so they are in no cause."
            self._notes.tell("notice", text, mend="To count them, set `data.encounters: all`.")
        adverse = [
            label for label in (*self._leading, *self._others) if is_adverse_effect(one_code(label, ICD10CM) or "")
        ]
        for name, rule in self._own.items():
            taken = [
                label
                for label in adverse
                if (whole := self._match(label).whole) & (rule.codes | rule.anywhere) and not whole & rule.excepted
            ]
            is_meant = any(
                term[-1] in "56]" and len(term) > 5 for part in rule.parts for term in (*part.codes, *part.others)
            )
            if taken and not is_meant and not rule.intents | rule.mechanisms:
                self._notes.warn(
                    "build",
                    f"{setting_of(name)} takes in adverse effects or underdosing, such as {_shown(taken[:3])}.",
                    mend="For poisonings alone, use a built-in definition, or add "
                    f"{setting('except', ['T36-T50[.??5-.??6,.?5X-.?6X]'])}.",
                )


def _labels(columns: Iterable[Columns]) -> list[str]:
    labels = {label for each in columns for label in each.distinct}
    return sorted(label for label in labels if label.strip() not in ("", UNKNOWN, FILE_TOTAL, UNLISTED))


def _shown(labels: Iterable[str]) -> str:
    return listed(dict.fromkeys(label.strip() for label in labels), most=12)
