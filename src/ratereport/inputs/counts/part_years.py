"""Years that the events cover only in part, seen from a stretch with no events where other years have many."""

import calendar
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Mask, crosstab, present
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL
from ratereport.domain.periods import Span
from ratereport.domain.seasons import IN_A_YEAR, MONTH, MONTHS, WEEK, PartYear, Season, season_name
from ratereport.inputs.tally import TELLING_EVENTS, VALUE, Tally
from ratereport.stats.arrays import Floats

_WORTH_A_WARNING = 5
_DAY_SLOTS = 31
# Registers close for holidays, so a shorter silence is no gap: at either end of the series, and within it.
_DAYS_AT_AN_END, _DAYS_WITHIN = 7, 28
# Fewer different dates than this are placeholders, such as the middle of each year.
FEWEST_DATES = 10


@dataclass(frozen=True)
class Timeline:
    """`counts`, `has_rows` and `lengths` are by year and slot. A slot is a day, a week, a month or a quarter, and
    `starts` and `ends` name it. Every month has 31 slots for days, of which some have no length."""

    years: list[str]
    counts: Floats
    has_rows: Mask
    lengths: Floats
    starts: list[str]
    ends: list[str]
    lists_zeros: bool = False
    first_day: int = 0

    @property
    def by_day(self) -> bool:
        return bool(self.first_day)


def timeline_of_seasons(events: Tally, name: str, season: Season, first_month: int) -> Timeline:
    """A year in which many events have no month shows nothing, and is left out."""
    parts, width = events.once().parts, IN_A_YEAR[season.kind]
    years = sorted(present(parts["year"])) if "year" in parts else [ALL]
    axes, values = {"year": years, name: list(season.places)}, parts[VALUE]
    counts, has_rows = season.by_place(crosstab(parts, axes, values)), season.by_place(crosstab(parts, axes)) > 0
    totals = crosstab(parts, {"year": years}, values)
    placed = (totals - counts.sum(axis=1) <= 0.05 * totals) & has_rows.any(axis=1)
    first = first_month if season.kind == MONTH else 1
    names = [season_name(season.kind, first + at) for at in range(width)]
    names = [name.lower() for name in names] if season.kind == WEEK else names
    kept = [label for label, keep in zip(years, placed, strict=True) if keep]
    lengths = np.ones((len(kept), width))
    return Timeline(kept, counts[placed], has_rows[placed], lengths, names, names, bool((values == 0).any()))


def timeline_of_days(days: pd.Series, start: tuple[int, int]) -> Timeline:
    """`days` has the events on each date, and `start` is the month and day on which a year begins."""
    dates, width = pd.DatetimeIndex(days.index), 12 * _DAY_SLOTS
    offset = (start[0] - 1) * _DAY_SLOTS + start[1] - 1
    year, slot = np.divmod(dates.year * width + (dates.month - 1) * _DAY_SLOTS + dates.day - 1 - offset, width)
    years, row = np.unique(year, return_inverse=True)
    counts = np.bincount(row * width + slot, days.to_numpy(), len(years) * width).reshape(-1, width).astype(float)
    months, day = np.divmod(np.arange(width) + offset, _DAY_SLOTS)
    month_lengths = [[calendar.monthrange(each + month // 12, month % 12 + 1)[1] for month in months] for each in years]
    lengths = (day < np.array(month_lengths)).astype(float)
    names = [MONTHS[month % 12] for month in months]
    starts = [name if at == 0 else f"{at + 1} {name}" for name, at in zip(names, day, strict=True)]
    ends = [name if at == _DAY_SLOTS - 1 else f"{at + 1} {name}" for name, at in zip(names, day, strict=True)]
    return Timeline([*map(str, years)], counts, counts > 0, lengths, starts, ends, first_day=start[1])


def part_years(
    line: Timeline | None, years: list[str], given: dict[Span, int]
) -> tuple[dict[str, PartYear], dict[str, str]]:
    """What `data.part_years` gives, and for the other years what the events show.

    Also, for each year that is taken as whole though it may not be, the stretch that has no events.
    """
    declared = {str(year): months for span, months in given.items() for year in span.years}
    if declared and not declared.keys() & set(years):
        raise UserError(f"`data.part_years`: the events have no year {listed(declared)}.\nName one of theirs.")
    found = {year: _declared(line, year, months) for year, months in declared.items() if year in years and months < 12}
    doubtful: dict[str, str] = {}
    if line is None:
        return found, doubtful
    for at, year in enumerate(line.years):
        if year in declared:
            continue
        missing, unsure = _gaps(line, at)
        if missing.any():
            found[year] = _part_year(line, at, ~missing)
        unsure = (unsure & ~missing.any()) | _tailing_off(line, at, missing)
        if unsure.any():
            doubtful[year] = _words(line, unsure)
    return found, doubtful


def _gaps(line: Timeline, at: int) -> tuple[Mask, Mask]:
    """The slots that the year's events surely do not cover, and those that they may not."""
    counts, lengths = line.counts[at], line.lengths[at]
    missing, unsure = np.zeros((2, len(counts)), bool)
    if not counts.any():
        return missing, unsure
    for run in _runs(counts == 0):
        at_end = (at == 0 and run.start == 0) or (at == len(line.years) - 1 and run.stop == len(counts))
        if line.by_day:
            run = _trimmed(line, at, run)
            if lengths[run].sum() < (_DAYS_AT_AN_END if at_end else _DAYS_WITHIN):
                continue
        is_listed = line.has_rows[at, run].any()
        if is_listed and not at_end:
            continue
        usual, even = _usual(line, at, run), _even(line, at, run)
        one_end = at_end and counts[: _edge(line)].any() != counts[-_edge(line) :].any()
        expected = usual if len(line.years) > 1 else even * one_end
        others_have_rows = np.delete(line.has_rows, at, axis=0)[:, run].all() and len(line.years) > 1
        if expected >= TELLING_EVENTS or (line.lists_zeros and others_have_rows and not is_listed):
            missing[run] = True
        elif not is_listed and ((at_end and expected >= _WORTH_A_WARNING) or even >= 2 * TELLING_EVENTS):
            unsure[run] = True
    return missing, unsure


def _tailing_off(line: Timeline, at: int, missing: Mask) -> Mask:
    """The last months of the series, if they have under a fifth of the usual events, as strays after a cut do."""
    thin, step = np.zeros(len(missing), bool), _edge(line)
    if at == len(line.years) - 1 and len(line.years) > 1:
        usual = np.median(line.counts[:-1], axis=0) if step == 1 else line.counts[:-1].mean(axis=0)
        own, usual = (each.reshape(-1, step).sum(axis=1) for each in (line.counts[at], usual * ~missing))
        low = np.logical_and.accumulate((own <= usual / 5)[::-1])[::-1]
        thin = np.repeat(low, step) & ~missing & (usual[low].sum() >= 2 * TELLING_EVENTS)
    return thin


def _edge(line: Timeline) -> int:
    return _DAY_SLOTS if line.by_day else 1


def _runs(chosen: Mask) -> list[slice]:
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def _usual(line: Timeline, at: int, run: slice) -> float:
    """The events in the same stretch of other years, at this year's level."""
    others = np.delete(line.counts, at, axis=0)
    if not len(others):
        return 0.0
    filled = np.flatnonzero(line.counts[at])
    theirs = np.median(others[:, filled[0] : filled[-1] + 1].sum(axis=1))
    level = min(line.counts[at].sum() / theirs, 1) if theirs else 1
    return float(np.quantile(others[:, run].sum(axis=1), 0.5, method="higher") * level)


def _even(line: Timeline, at: int, run: slice) -> float:
    """The events in this stretch if they fell evenly through the year."""
    lengths = line.lengths[at]
    if line.by_day and (np.count_nonzero(line.counts[at]) < FEWEST_DATES or lengths[run].sum() < _DAYS_WITHIN):
        return 0.0
    return float(line.counts[at].sum() * lengths[run].sum() / (lengths.sum() - lengths[run].sum()))


def _trimmed(line: Timeline, at: int, run: slice) -> slice:
    """Extracts usually end with a month, so the empty days up to a month's end count only if they are telling too."""
    into_month = line.first_day - 1
    start = min(run.stop, run.start + -(run.start + into_month) % _DAY_SLOTS) if run.start else 0
    stop = max(start, run.stop - (run.stop + into_month) % _DAY_SLOTS) if run.stop < 12 * _DAY_SLOTS else run.stop

    def telling(piece: slice) -> bool:
        lengths = line.lengths[at]
        evenly = line.counts[at].sum() * lengths[piece].sum() / max(lengths.sum() - lengths[run].sum(), 1)
        expected = _usual(line, at, piece) if len(line.years) > 1 else evenly
        return bool(lengths[piece].sum() >= _DAYS_AT_AN_END and expected >= _WORTH_A_WARNING)

    return slice(
        run.start if telling(slice(run.start, start)) else start, run.stop if telling(slice(stop, run.stop)) else stop
    )


def _words(line: Timeline, chosen: Mask) -> str:
    names = (dict.fromkeys([line.starts[run.start], line.ends[run.stop - 1]]) for run in _runs(chosen))
    return listed(" to ".join(ends) for ends in names)


def _part_year(line: Timeline, at: int, covered: Mask) -> PartYear:
    lengths = line.lengths[at]
    kept, whole = lengths * covered, lengths
    if line.by_day:
        kept, whole = (each.reshape(12, _DAY_SLOTS).sum(axis=1) for each in (kept, whole))
    return PartYear(_words(line, covered), float(kept.sum() / whole.sum()), (kept / whole).tolist())


def _declared(line: Timeline | None, year: str, months: int) -> PartYear:
    """Where the events have months or dates, the stretch is the first of this length that holds them all."""
    if line is None or year not in line.years:
        return PartYear(f"{months} of its 12 months", months / 12, [1.0] * months + [0.0] * (12 - months))
    at, width = line.years.index(year), line.counts.shape[1]
    length, filled = round(width * months / 12), np.flatnonzero(line.counts[at])
    step = _edge(line)
    start = max(0, -(-(filled[-1] + 1 - length) // step) * step) if filled.size else 0
    if filled.size and filled[0] < start:
        raise UserError(
            f"`data.part_years` gives {year} {months} months, but it has events from {line.starts[filled[0]]} to "
            f"{line.ends[filled[-1]]}.\nCorrect the number."
        )
    slots = np.arange(width)
    return _part_year(line, at, (slots >= start) & (slots < start + length))
