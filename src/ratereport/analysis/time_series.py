"""Everything that is worked out along each series' years, a batch of series at a time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, SERIES
from ratereport.analysis.eras import Era, era_of
from ratereport.analysis.headlines import PHASES, headlines
from ratereport.analysis.joinpoints import FIRST, LAST, ROW, joinpoint_table, step_columns
from ratereport.analysis.rates import weighted_counts
from ratereport.analysis.screening import TOO_THIN, screen_trends
from ratereport.analysis.trend_tests import tests_over_years
from ratereport.analysis.trends import FEWEST_YEARS, count_trends, model_strata, published_trends, rate_trends
from ratereport.config.trend import Break, Trend
from ratereport.domain.categories import codes, constant, first_reason, stack
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Cube, Strata

# A batch holds about this many cells of year by age, which keeps its arrays in the processor's cache.
_CELLS_IN_BATCH = 100_000
FEWEST_TO_SCREEN = 5
ROLLING = "The periods overlap, so no trend is fitted across them"


def batches(cube: Cube) -> Iterator[slice]:
    """Runs of series with one cause."""
    size = max(1, _CELLS_IN_BATCH // (len(cube.periods) * max(len(cube.bands), 1)))
    causes = codes(cube.series["cause"])
    starts = np.flatnonzero(np.diff(causes, prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], len(causes)], strict=True):
        yield from (slice(first, min(first + size, end)) for first in range(start, end, size))


def time_series_tables(
    strata: Strata, some: list[slice], trend: Trend, breaks: list[Break], level: float
) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {}
    yearly = strata.yearly.for_trends()
    for batch in some:
        era = era_of(yearly.series["cause"].iloc[batch.start], yearly, breaks)
        cube = yearly.part(batch, slice(era.start, None))
        for name, table in _tables(cube, list(strata.one_sex), era, trend, level).items():
            parts.setdefault(name, []).append(
                table.assign(note=constant(ROLLING, len(table))) if cube.is_rolling else table
            )
    return {name: stack(tables) for name, tables in parts.items()}


def _yearly_rates(cube: Cube) -> tuple[Floats, Floats]:
    if cube.published is not None:
        return cube.published[0], cube.published[1]
    weighted = weighted_counts(*cube.weighted())
    return weighted.rate, np.sqrt(weighted.variance)


def _tables(cube: Cube, one_sex: list[str], era: Era, trend: Trend, level: float) -> dict[str, pd.DataFrame]:
    tables, model, years = {}, None, len(cube.periods)
    if cube.has_counts:
        cells = model_strata(cube)
        tables["trends"], model = count_trends(cube, cells, era, level)
        if years >= FEWEST_YEARS:
            tables["trend_tests"] = tests_over_years(cube, cube.series, cells)
    else:
        tables["trends"], _ = published_trends(cube, era, level)
    departs = thin = np.zeros(len(cube.series), bool)
    if cube.has_counts and trend.screening != "none" and years >= FEWEST_TO_SCREEN:
        tables["screening"], departs, thin = screen_trends(
            cube, one_sex, era, trend.screening == "overdispersed", level
        )

    rates, errors = _yearly_rates(cube)
    # With counts, a series that has a year of zero is left to the count model, which can use that year.
    usable = np.where((rates == 0).any(axis=1, keepdims=True) & cube.has_counts, np.nan, rates)
    line, _, _ = rate_trends(usable, errors, era, cube.time)
    segments = None
    if trend.joinpoint != "none" and years >= FEWEST_YEARS:
        segments = joinpoint_table(
            cube.time, rates, errors, era.steps, trend.joinpoint, trend.max_joinpoints, trend.seed, level
        )
        tables["joinpoints"] = _segment_rows(cube, segments)
    summary = headlines(model, line, segments, trend.joinpoint == "permutation", departs, level)
    if era.steps:
        tables["breaks"] = _steps(cube, era, summary, segments)
    overall = tables["trends"]
    notes = {"There is no trend to report": summary["change"].isna(), TOO_THIN: thin}
    tables["headlines"] = pd.concat(
        [overall.loc[:, :"last_year"], summary.loc[:, :"model_differs"]], axis="columns"
    ).assign(note=first_reason(notes), **{BASIS: overall[BASIS]})
    return tables


def _segment_rows(cube: Cube, segments: pd.DataFrame) -> pd.DataFrame:
    row, first, last = (segments[name].to_numpy() for name in (ROW, FIRST, LAST))
    running = np.column_stack([np.zeros(len(cube.series)), np.nancumsum(cube.total.events, axis=1)])
    keys = (
        cube.series.take(row).reset_index(drop=True).assign(first_year=cube.labels(first), last_year=cube.labels(last))
    )
    basis = running[row, last + 1] - running[row, first] if cube.has_counts else np.nan
    table = pd.concat([keys, segments.loc[:, "apc":"bend_p"]], axis="columns")
    return table.assign(note=segments["note"].astype("category"), **{BASIS: basis})


def _steps(cube: Cube, era: Era, summary: pd.DataFrame, segments: pd.DataFrame | None) -> pd.DataFrame:
    """The comparability ratio at each step, from the joinpoint fit and from the headline's own."""
    tables = []
    for at, year in enumerate(era.steps):
        found = np.full((len(cube.series), 4), np.nan)
        if segments is not None:
            found = segments.drop_duplicates(ROW)[step_columns(at)].to_numpy()
        drawn = np.where(summary["pattern"] == PHASES, found[:, 0], summary[f"_step{at}"])
        columns = dict(zip(["ratio", "ratio_lower", "ratio_upper", "p"], found.T, strict=True))
        table = cube.series.assign(first_year=constant(str(year), len(found)), **columns, headline_ratio=drawn)
        note = first_reason({"The joinpoint model was not fitted": np.isnan(found[:, 0])})
        tables.append(
            table.assign(note=note, **{BASIS: np.nansum(cube.total.events, axis=1) if cube.has_counts else np.nan})
        )
    return stack(tables).sort_values(SERIES, kind="stable")
