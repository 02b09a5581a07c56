"""Everything that is worked out along each series' years, a batch of series at a time."""

from collections.abc import Iterable, Iterator
from itertools import compress, groupby, pairwise

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, SERIES
from ratereport.analysis.eras import Era, era_of
from ratereport.analysis.headlines import PHASES, Yearly, headlines, straight_trends
from ratereport.analysis.joinpoints import FIRST, LAST, ROW, Search, fits_of, joinpoint_table, step_columns
from ratereport.analysis.phases import odd_years, phases_of
from ratereport.analysis.rates import as_printed, weighted_counts
from ratereport.analysis.screening import TOO_THIN, Screened, screen_trends
from ratereport.analysis.trend_cautions import RECIPES, trend_cautions
from ratereport.analysis.trend_tests import tests_over_years
from ratereport.analysis.trends import FEWEST_YEARS, Slopes, count_trends, model_strata, published_trends
from ratereport.config.trend import Break, Trend
from ratereport.domain.categories import Mask, codes, constant, first_reason, stack
from ratereport.domain.errors import listed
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
        # Of one size, so that the shards get equal work.
        edges = np.linspace(start, end, -(-(end - start) // size) + 1).astype(int).tolist()
        yield from (slice(first, last) for first, last in pairwise(edges))


def time_series_tables(
    strata: Strata, some: Iterable[slice], trend: Trend, breaks: list[Break], level: float
) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {}
    causes = strata.yearly.series["cause"]
    for cause, own in groupby(some, lambda batch: causes.iloc[batch.start]):
        era, rows = era_of(cause, strata.yearly, trend, breaks), np.flatnonzero(causes == cause)
        whole = strata.along_years.part(slice(rows[0], rows[-1] + 1), slice(era.start, None)).for_trends(era.left_out)
        cautions = trend_cautions(strata, whole, breaks) if whole.has_counts else None
        for batch in own:
            cube = strata.along_years.part(batch, slice(era.start, None)).for_trends(era.left_out)
            tables = _tables(cube, list(strata.one_sex), era, trend, level)
            own_rows = slice(batch.start - rows[0], batch.stop - rows[0])
            for name in ("caution", RECIPES):
                tables["headlines"][name] = (
                    constant("", len(cube.series)) if cautions is None else cautions[name].array[own_rows]
                )
            for name, table in tables.items():
                parts.setdefault(name, []).append(
                    table.assign(note=constant(ROLLING, len(table))) if cube.is_rolling else table
                )
    return {name: stack(tables) for name, tables in parts.items()}


def _yearly_rates(cube: Cube) -> tuple[Floats, Floats]:
    if cube.published is not None:
        return cube.published[0], cube.published[1]
    weighted = weighted_counts(as_printed(cube), cube.weighted()[1])
    return weighted.rate, np.sqrt(weighted.variance)


def _tables(cube: Cube, one_sex: list[str], era: Era, trend: Trend, level: float) -> dict[str, pd.DataFrame]:
    tables, model, years = {}, None, len(cube.periods)
    if cube.has_counts:
        cells = model_strata(cube)
        tables["trends"], model = count_trends(cube, cells, era, level)
        if years >= FEWEST_YEARS:
            tables["trend_tests"] = tests_over_years(cube, cells, era)
    else:
        tables["trends"], _ = published_trends(cube, era, level)
    screened = Screened.nothing(cube)
    if cube.has_counts and trend.screening != "none" and years >= FEWEST_TO_SCREEN:
        tables["screening"], screened = screen_trends(cube, one_sex, era, trend.screening == "overdispersed", level)
    return tables | _summaries(cube, tables["trends"], model, screened, era, trend, level)


def _summaries(
    cube: Cube, overall: pd.DataFrame, model: Slopes | None, screened: Screened, era: Era, trend: Trend, level: float
) -> dict[str, pd.DataFrame]:
    """The joinpoints, the phases that stand, the steps and the headlines."""
    tables, odd = {}, odd_years(screened.departures)
    rates, errors = _yearly_rates(cube)
    segments = phases = None
    behind_bends = np.zeros(rates.shape, bool)
    if trend.joinpoint != "none" and len(cube.periods) >= FEWEST_YEARS:
        search = Search(trend.joinpoint, trend.max_joinpoints, trend.seed, trend.step_errors == "nci")
        fits = fits_of(cube.time, rates, errors, era.steps, search)
        standing, behind_bends = phases_of(fits, cube.time, rates, errors, odd, search)
        segments, phases = (joinpoint_table(each, rates, len(era.steps), level) for each in (fits, standing))
        phases = phases[phases["joinpoints"] > 0].reset_index(drop=True)
        tables["joinpoints"] = _segment_rows(cube, segments)
        tables["phases"] = _segment_rows(cube, phases).drop(columns=["joinpoints", "bend_p"])
    # With counts, a series that has a year of zero is left to the count model, which can use that year.
    usable = np.where((rates == 0).any(axis=1, keepdims=True) & cube.has_counts, np.nan, rates)
    yearly = Yearly(usable, errors, cube.time, era, cube.total.squares is not None)
    straight = straight_trends(model, yearly, screened.departs, odd | behind_bends, level)
    summary = headlines(straight, phases, screened.departs | behind_bends.any(axis=1), level)
    if era.steps:
        tables["breaks"] = _steps(cube, era, summary, segments)
    left_out = np.where((summary["pattern"] == PHASES).to_numpy()[:, None], behind_bends, straight.left_out)
    notes = {"There is no trend to report": summary["change"].isna(), TOO_THIN: screened.thin}
    keys = _without_years(overall.loc[:, :"last_year"], cube, np.isfinite(rates), left_out)
    tables["headlines"] = pd.concat([keys, summary.loc[:, :"model_differs"]], axis="columns").assign(
        left_out=_year_lists(cube, left_out), note=first_reason(notes), **{BASIS: overall[BASIS]}
    )
    return tables


def _without_years(keys: pd.DataFrame, cube: Cube, known: Mask, left_out: Mask) -> pd.DataFrame:
    """With the first and last years moved inwards where they were left out."""
    used, moved = known & ~left_out, left_out.any(axis=1)
    ends = {"first_year": used.argmax(axis=1), "last_year": used.shape[1] - 1 - used[:, ::-1].argmax(axis=1)}
    return keys.assign(**{name: cube.labels(np.where(moved, at, codes(keys[name]))) for name, at in ends.items()})


def _year_lists(cube: Cube, chosen: Mask) -> pd.Categorical:
    patterns, pattern_of = np.unique(chosen, axis=0, return_inverse=True)
    texts = [listed(compress((period.label for period in cube.periods), each), most=12) for each in patterns]
    return pd.Categorical(np.array(texts)[pattern_of])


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
        drawn = summary[f"_step{at}"]
        columns = dict(zip(["ratio", "ratio_lower", "ratio_upper", "p"], found.T, strict=True))
        table = cube.series.assign(first_year=constant(str(year), len(found)), **columns, headline_ratio=drawn)
        note = first_reason({"The joinpoint model was not fitted": np.isnan(found[:, 0])})
        tables.append(
            table.assign(note=note, **{BASIS: np.nansum(cube.total.events, axis=1) if cube.has_counts else np.nan})
        )
    return stack(tables).sort_values(SERIES, kind="stable")
