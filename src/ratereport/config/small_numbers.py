"""The `small_numbers` and `remedies` blocks."""

from typing import Any, Literal

from pydantic import Field

from ratereport.config.base import Settings
from ratereport.domain.errors import nearest

# An agency's rules replace those for reliability. Confidentiality is a separate matter, so only `none` changes it.
_BARE = {"withhold_below": 0, "flag_below": 0, "flag_denominator_below": 0, "flag_dominant": False}
_PRESETS: dict[str, dict[str, Any]] = {
    "none": _BARE | {"hide_below": 0},
    "nchs": _BARE | {"withhold_below": 10, "withhold_width_above": 160},
    "ons": _BARE | {"withhold_below": 10, "withhold_crude_below": 3, "flag_below": 20},
    "aihw": _BARE | {"withhold_below": 20, "withhold_crude_below": 0, "withhold_denominator_below": 30},
}


class SmallNumbers(Settings):
    """Rules for small numbers. A bare word is short for `{preset: WORD}`. 0 turns a rule off."""

    preset: Literal["none", "nchs", "ons", "aihw"] | None = None
    """An agency's rules for reliability, which the other keys then adjust. `none` turns every rule off."""
    hide_below: int = Field(5, ge=0)
    """Counts from 1 to just under this are hidden, with enough others that they cannot be worked out."""
    withhold_below: int = Field(10, ge=0)
    """An estimate that rests on fewer events is not shown."""
    flag_below: int = Field(20, ge=0)
    """An estimate that rests on fewer events is marked as unreliable."""
    withhold_crude_below: int | None = Field(None, ge=0)
    """The threshold for crude and age-specific rates, if it is not `withhold_below`."""
    withhold_rse_above: float = Field(0, ge=0)
    """A rate whose standard error is over this percentage of it is not shown."""
    flag_rse_above: float = Field(0, ge=0)
    """A rate whose standard error is over this percentage of it is marked."""
    withhold_width_above: float = Field(0, ge=0)
    """A rate whose interval is wider than this percentage of it is not shown."""
    flag_width_above: float = Field(0, ge=0)
    """A rate whose interval is wider than this percentage of it is marked."""
    withhold_denominator_below: int = Field(0, ge=0)
    """A standardised rate with fewer people than this in any stratum is not shown."""
    flag_denominator_below: int = Field(30, ge=0)
    """A rate with fewer people than this in any stratum is marked."""
    flag_dominant: bool = True
    """Mark a standardised rate in which one stratum gives over half the variance from under a quarter of the events."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        value = {"preset": value} if isinstance(value, str) else value
        if not isinstance(value, dict) or not isinstance(name := value.get("preset"), str):
            return value
        if name.casefold() not in _PRESETS:
            raise ValueError(f"`{name}` is not a set of rules. {nearest(name, _PRESETS)}")
        return _PRESETS[name.casefold()] | value | {"preset": name.casefold()}

    @property
    def hiding(self) -> bool:
        return self.hide_below > 1

    @property
    def crude_threshold(self) -> int:
        return self.withhold_below if self.withhold_crude_below is None else self.withhold_crude_below


class Remedies(Settings):
    """Ways to make rates from thin data more stable. `pool_years` and `merge` are two more."""

    merge_bands_below: int = Field(0, ge=0)
    """Merge age bands, the same for all groups, until each has this many people in every group. 30 is usual."""
    empty_cells: Literal["keep", "merge", "0.1", "0.5"] = "keep"
    """For age bands with no events: leave them, merge bands until there are none in any group with 20 events, or
    put a small count in their place, which biases standardised rates upward."""
    fallback: Literal["smr"] | None = None
    """Show the SMR for groups whose standardised rate is unreliable or withheld."""

    @property
    def substitute(self) -> float:
        return 0 if self.empty_cells in ("keep", "merge") else float(self.empty_cells)
