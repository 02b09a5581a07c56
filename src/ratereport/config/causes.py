"""The `causes` block."""

from typing import Any, Self

from pydantic import field_validator, model_validator

from ratereport.config.base import AgeBand, OneOrMore, Settings, Sex
from ratereport.domain.errors import nearest
from ratereport.domain.icd import parse_ranges
from ratereport.domain.injury_matrix import INTENTS, MECHANISMS
from ratereport.domain.labels import key


def _one_of(choices: dict[str, str], name: str | None) -> str | None:
    match = next((choice for choice in choices if key(choice) == key(name or "")), None)
    if name and not match:
        raise ValueError(f"`{name}` is not in the injury matrix. {nearest(name, choices)}")
    return match


class Cause(Settings):
    """One cause. `Falls: W00-W19` is short for `Falls: {codes: W00-W19}`. A code must meet every condition."""

    codes: OneOrMore[str] = []
    """ICD-10 codes and ranges: `W00-W19`, `Y87.0`, or `V30-V79[.4-.9]` for some fourth characters."""
    mechanism: str | None = None
    """A mechanism of the injury matrix, such as `Firearm`."""
    intent: str | None = None
    """An intent of the injury matrix, such as `Suicide`."""
    sex: Sex | None = None
    """The one sex that the cause affects. Its rates use the population of that sex alone."""
    ages: AgeBand | None = None
    """The cause's own ages, such as `50+`. Its rates use the people and the standard of those ages alone."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {"codes": value} if isinstance(value, str | list) else value

    @field_validator("codes")
    @classmethod
    def _are_codes(cls, codes: list[str]) -> list[str]:
        for text in codes:
            parse_ranges(text)
        return codes

    @model_validator(mode="after")
    def _is_in_the_matrix(self) -> Self:
        self.mechanism, self.intent = _one_of(MECHANISMS, self.mechanism), _one_of(INTENTS, self.intent)
        return self

    @property
    def conditions(self) -> list[str]:
        """Lists of ranges. A code belongs to the cause if it is in each of them."""
        ranges = ", ".join(self.codes), MECHANISMS.get(self.mechanism or ""), INTENTS.get(self.intent or "")
        return [text for text in ranges if text]
