"""What all parts of the config share: strict keys, and the short forms that a value may take."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer, PlainValidator, model_validator
from pydantic_core import PydanticCustomError

from ratereport.domain.bands import Band, parse_band
from ratereport.domain.errors import nearest
from ratereport.domain.labels import FEMALE, MALE, clean, parse_sex
from ratereport.domain.periods import Span, parse_span

T = TypeVar("T")


class Settings(BaseModel):
    """A block of settings. An unknown key is an error that offers the nearest known one."""

    model_config = ConfigDict(use_attribute_docstrings=True, allow_inf_nan=False, defer_build=True)

    # The key for which a bare word stands.
    short_for: ClassVar[str] = ""

    @classmethod
    def expand(cls, value: Any) -> Any:
        """The long form of whatever short form the block accepts."""
        return {cls.short_for: value} if cls.short_for and isinstance(value, str) else value

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        value = cls.expand(value)
        if not isinstance(value, dict):
            return value
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for name in value:
            if name not in known:
                context = {"key": name, "mend": nearest(name, known)}
                raise PydanticCustomError("unknown_key", "there is no such setting. {mend}", context)
        if value.get("colour", "") is None:
            raise ValueError('`colour` is empty, as YAML takes # for a comment. Put it in quotes: "#12436D"')
        return {name: item for name, item in value.items() if item is not None}


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def from_text(parse: Callable[[str], Any]) -> PlainValidator:
    return PlainValidator(lambda value: parse(str(value)), json_schema_input_type=str)


def _sex(label: str) -> str:
    sex = parse_sex(label)
    if sex not in (FEMALE, MALE):
        raise ValueError(f"`{label}` is not a sex. Write Female or Male")
    return sex


def _years(text: str) -> Span:
    """Like a period in a file, but `2019-20` is two years and either end may be left open."""
    first, dash, last = (part.strip() for part in text.replace("–", "-").partition("-"))
    if dash and not (first and last):
        return Span(parse_span(first).first if first else 0, parse_span(last).last if last else 9999)
    if dash and len(last) == 2:
        last = first[:2] + last
    span = Span(parse_span(first).first, parse_span(last or first).last)
    if span.first > span.last:
        raise ValueError(f"`{text}` ends before it starts. Put the earlier year first")
    return span


OneOrMore = Annotated[list[T], BeforeValidator(as_list)]
Label = Annotated[str, BeforeValidator(lambda value: clean(value) if isinstance(value, str) else value)]
AgeBand = Annotated[Band, from_text(parse_band), PlainSerializer(str)]
Years = Annotated[Span, from_text(_years), PlainSerializer(str)]
Sex = Annotated[str, from_text(_sex)]
