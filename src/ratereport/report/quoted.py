"""A value that a commentary quotes. It prints as the report would print it, and compares and adds as a number."""

import math
import operator
from collections.abc import Callable
from typing import Any

from ratereport.report.voice import Voice


class NotShown(ValueError):
    """A sentence would depend on a value that may not be shown."""


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[["Quoted", Any], bool]:
    def method(self: "Quoted", other: Any) -> bool:
        if not isinstance(other, Quoted | int | float):
            return compare(str(self), other)
        if math.isnan(float(self) + float(other)):
            raise NotShown("a value that is not shown cannot be compared")
        return compare(float(self), float(other))

    return method


def _arithmetic(work: Callable[[Any, Any], Any], is_reversed: bool = False) -> Callable[["Quoted", Any], Any]:
    def method(self: "Quoted", other: Any) -> Any:
        pair = [other, self] if is_reversed else [self, other]
        if not isinstance(other, Quoted | int | float):
            return work(*(str(each) for each in pair))
        decimals = max(self.decimals, getattr(other, "decimals", 0))
        value = work(*map(float, pair))
        # A quotient, or a sum with a fraction, may need decimals that neither part has.
        is_exact = math.isclose(round(value, decimals), value, abs_tol=1e-9) or math.isnan(value)
        return self.like(value, decimals if is_exact else max(decimals, 1 if abs(value) >= 10 else 2))

    return method


class Quoted(str):
    """It is text too, so `~` and filters for text still work. Its number is the one that is printed."""

    value: float
    decimals: int
    voice: Voice

    @classmethod
    def of(cls, text: str, value: float, decimals: int, voice: Voice) -> "Quoted":
        quoted = cls(text)
        quoted.value, quoted.decimals, quoted.voice = value, decimals, voice
        return quoted

    def like(self, value: float, decimals: int) -> "Quoted":
        text = self.voice.say("phrase.not_shown") if math.isnan(value) else self.voice.number(value, decimals)
        return self.of(text, value, decimals, self.voice)

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __round__(self, decimals: int = 0) -> "Quoted":
        return self.like(round(self.value, decimals), max(decimals, 0))

    def __abs__(self) -> "Quoted":
        return self.like(abs(self.value), self.decimals)

    def __neg__(self) -> "Quoted":
        return self.like(-self.value, self.decimals)

    def lower(self) -> str:
        """Jinja's `max` and `sort` compare text in lower case."""
        return self if self == str(self).lower() else str(self).lower()

    __hash__ = str.__hash__


for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    setattr(Quoted, f"__{_name}__", _comparison(getattr(operator, _name)))
for _name in ("add", "sub", "mul", "truediv"):
    setattr(Quoted, f"__{_name}__", _arithmetic(getattr(operator, _name)))
    setattr(Quoted, f"__r{_name}__", _arithmetic(getattr(operator, _name), is_reversed=True))
