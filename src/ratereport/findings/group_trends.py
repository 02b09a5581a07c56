"""How groups changed: together, apart, or each in its own way."""

import numpy as np
import pandas as pd

from ratereport.analysis.eras import Era
from ratereport.analysis.headlines import FELL, NO_CLEAR_CHANGE, PHASES, ROSE
from ratereport.analysis.trend_cautions import RECIPES
from ratereport.analysis.trends import FEWEST_YEARS, rate_trends, serial_widening
from ratereport.disclosure.results import SHAKY
from ratereport.domain.labels import UNKNOWN
from ratereport.findings.finding import Claim, Finding, Number, claim, size_of
from ratereport.findings.gaps import groups, reliable
from ratereport.findings.level import story_of
from ratereport.findings.tables import Tables, caution

_VERDICTS = {ROSE: "rose", FELL: "fell", PHASES: "phases", NO_CLEAR_CHANGE: "unclear"}
_MOST_NAMED = 4
# Among more groups than this, the extremes are mostly chance.
_MOST_FOR_A_GAP = 8
_WORTH_SAYING = 1.1


def shared_change(tables: Tables, cause: str, variable: str) -> Finding | None:
    if not (story := story_of(tables, cause)) or (rows := tables.rows("changes", cause, [variable], story.year)).empty:
        return None
    rows = rows[(rows["base_year"] == story.base) & (rows[variable] != UNKNOWN)]
    if (
        len(rows) < 2
        or not ((rows["p"] < tables.alpha) & ((rows["ratio"] > 1) == (story.ratio > 1)) & ~rows[SHAKY]).all()
    ):
        return None
    sizes = (rows["ratio"] - 1).abs()
    least, most = rows.loc[sizes.idxmin()], rows.loc[sizes.idxmax()]
    values = {"low": Number(float(100 * sizes.min())), "high": Number(float(100 * sizes.max()))}
    form = f"shared.{story.direction}{'_both' if len(rows) == 2 else ''}"
    said = claim(form, base=story.base, year=story.year, reference=least[variable], group=most[variable], **values)
    score = story.size * (0.1 if len(rows) == 2 else 1.1 - 1 / len(rows))
    return Finding("shared change", cause, [said], ["changes"], score, ["shared change"], variable)


def gap_change(tables: Tables, cause: str, variable: str) -> Finding | None:
    """Whether the ratio between the groups at the extremes, at the start or at the end, has a trend of its own."""
    if (
        len(tables.settled) < FEWEST_YEARS
        or not 2 <= (count := len(groups(tables, cause, variable))) <= _MOST_FOR_A_GAP
    ):
        return None
    if tables.rows("headlines", cause, [variable])["caution"].dropna().astype(bool).any() or tables.facts.is_rolling:
        return None
    years, time = [period.label for period in tables.settled], np.array([period.middle for period in tables.settled])
    rates = tables.rows("rates", cause, [variable])
    for end in (years[-1], years[0]):
        if len(ranked := reliable(groups(tables, cause, variable, end))) < 2:
            continue
        low, high = (
            rates[(rates[variable] == level) & rates["year"].isin(years)] for level in ranked[variable].iloc[[0, -1]]
        )
        one, two = (
            each["standardised"].where(~each[SHAKY] & (each["standardised"] > 0)).to_numpy() for each in (high, low)
        )
        ratios = (one / two)[None]
        errors = ratios * np.hypot(high["standardised_se"].to_numpy() / one, low["standardised_se"].to_numpy() / two)
        first, last = ratios[0, [0, -1]]
        if not (first > 0 and last > 0) or np.isfinite(ratios).sum() < FEWEST_YEARS:
            continue
        slopes = rate_trends(ratios, errors, Era(), time)[0].widened(serial_widening(ratios, errors, Era(), time))
        is_clear = slopes.p[0] < tables.alpha / (count * (count - 1) / 2) and slopes.slope[0] * np.log(last / first) > 0
        if not is_clear or max(last / first, first / last) < _WORTH_SAYING:
            continue
        direction = "widened" if abs(np.log(last)) > abs(np.log(first)) else "narrowed"
        if min(first, last) < 1 / _WORTH_SAYING:
            direction = "reversed"
        names = {
            "group": high[variable].iloc[0],
            "reference": low[variable].iloc[0],
            "base": years[0],
            "year": years[-1],
        }
        said = claim(f"gap_change.{direction}", before=Number(float(first), 2), after=Number(float(last), 2), **names)
        # Between two groups it gives the gap too, and so takes that finding's place.
        score = 0.75 * size_of(last) + 0.3 * size_of(last / first) if count == 2 else 0.5 * size_of(last / first)
        topic = f"gap {variable}" if count == 2 else "gap change"
        return Finding("gap change", cause, [said], ["rates"], float(score), [topic], variable)
    return None


def group_trends(tables: Tables, cause: str, variable: str) -> Finding | None:
    """Which groups rose and which fell. An average over phases is given only if it hides no clear rise or fall."""
    rows = tables.rows("headlines", cause, [variable]).dropna(subset="change")
    if rows.empty:
        return None
    verdicts, is_phased = rows["direction"].astype(str), rows["pattern"] == PHASES
    for direction, sign in ((ROSE, 1), (FELL, -1)) if is_phased.any() else ():
        segments = tables.rows("phases", cause, [variable])
        levels = segments[variable][(segments["p"] < tables.alpha) & (sign * segments["apc"] > 0)]
        verdicts[rows[variable].isin(levels) & is_phased & (rows["direction"] != direction)] = PHASES
    count = len(groups(tables, cause, variable))
    span = {"base": min(rows["first_year"]), "year": max(rows["last_year"])}
    claims: list[Claim] = []
    for verdict, name in _VERDICTS.items():
        if len(some := rows[verdicts == verdict]):
            form = f"group_trends.{name}{'_next' if claims else ''}"
            claims.append(claim(form, **_whom(some, variable, count), **span))
    if len(claims) > 1 and {NO_CLEAR_CHANGE, PHASES} & set(verdicts):
        claims.append(claim("group_trends.no_contrast"))
    if len(rows.drop_duplicates(["first_year", "last_year"])) > 1:
        claims.append(claim("group_trends.own_years"))
    claims += caution(rows[verdicts != NO_CLEAR_CHANGE])
    for recipe, some in rows[rows["caution"] != ""].groupby(RECIPES, observed=True):
        claims += [claim("group_trends.caution", **_whom(some, variable, count)), claim("remark", remark=recipe)]
    score = 0.05 if {ROSE, FELL} & set(verdicts) and len(rows) <= _MOST_FOR_A_GAP else 0.0
    score = 0.3 if score and {ROSE, FELL} <= set(verdicts) else score
    return Finding(
        "group trends", cause, claims, ["headlines", "phases"], score, ["shared change", "gap change"], variable
    )


def _whom(rows: pd.DataFrame, variable: str, count: int) -> dict[str, list[str] | Number]:
    if len(rows) > _MOST_NAMED:
        return {"groups": Number(len(rows)), "all": Number(count)}
    return {"groups": rows[variable].tolist()}
