"""How groups differ in the latest period: against a reference or the whole, at the extremes, by rank and by age."""

from itertools import groupby

import numpy as np
import pandas as pd

from ratereport.analysis.trend_tests import STRATIFIED
from ratereport.disclosure.results import SHAKY
from ratereport.domain.bands import Band, parse_band
from ratereport.domain.labels import ALL, REST, UNKNOWN
from ratereport.findings.finding import Claim, Finding, Number, claim, size_of
from ratereport.findings.tables import Tables, as_percent, caution, known, unsigned
from ratereport.stats.wald import critical_value

_MOST_NAMED = 4
_FEW_OF_THEM = 0.02


def groups(tables: Tables, cause: str, variable: str, year: str | None = None) -> pd.DataFrame:
    rows = tables.rows("rates", cause, [variable], year or tables.latest.label)
    return _of_known_groups(rows, variable)


def _of_known_groups(rows: pd.DataFrame, variable: str) -> pd.DataFrame:
    if rows.empty or not (is_unknown := rows[variable].array == UNKNOWN).any():
        return rows
    return rows[~is_unknown]


def reliable(rows: pd.DataFrame) -> pd.DataFrame:
    """From the lowest rate to the highest."""
    return rows[rows["standardised"].notna() & ~rows[SHAKY]].sort_values("standardised", kind="stable")


def compared(tables: Tables, cause: str, variable: str) -> pd.DataFrame:
    """The latest ratios that the pages give: to a chosen level, to the other of a pair, or else to the whole.

    `reference` is then always a level, or All.
    """
    rows, levels = tables.rows("comparisons", cause, [variable], tables.latest.label), groups(tables, cause, variable)
    if rows.empty or rows["reference"].iloc[0] != REST:
        return _of_known_groups(rows, variable)
    if len(rows) == len(levels) == 2 and variable not in tables.facts.overlapping:
        rows = rows.assign(reference=rows[variable].astype(str).to_numpy()[::-1])
        return rows.iloc[[int(rows["ratio"].fillna(0).argmax())]]
    rows = tables.rows("against_whole", cause, [variable], tables.latest.label)
    return _of_known_groups(rows, variable)


def gap(tables: Tables, cause: str, variable: str) -> Finding | None:
    rows = compared(tables, cause, variable)
    if rows.empty or (rows := rows.dropna(subset=["ratio", "ratio_upper", "p_adjusted"])).empty:
        return None
    reference, levels = rows["reference"].iloc[0], groups(tables, cause, variable)
    evidence, topics = ["against_whole" if reference == ALL else "comparisons"], [f"gap {variable}"]
    clear = rows[rows["p_adjusted"] < tables.alpha].sort_values("ratio", ascending=False, kind="stable")
    # Only reliable values make headlines.
    sturdy = clear[~clear[SHAKY]]
    if len(levels) == 2 and reference != ALL:
        row = rows.iloc[0]
        said = claim(
            "gap.times" if len(clear) else "gap.unclear",
            "ratio",
            group=row[variable],
            reference=reference,
            **tables.estimate(row, "ratio"),
        )
        score = 0.75 * size_of(row["ratio"]) if len(sturdy) else 0.0
        return Finding("gap", cause, [said, *caution(row)], evidence, score, topics, variable)
    if sturdy.empty:
        form = "gap.none" if clear.empty else "gap.none_reliable"
        return Finding("gap", cause, [claim(form, reference=reference)], evidence, 0.0, topics, variable)
    top = sturdy.iloc[0] if sturdy["ratio"].iloc[0] > 1 else sturdy.iloc[-1]
    ratio, names = tables.estimate(top, "ratio"), {"group": top[variable], "reference": reference}
    if reference == ALL and top["ratio"] < 2:
        said = claim("gap.above" if top["ratio"] > 1 else "gap.below", "whole", **names, **unsigned(as_percent(ratio)))
    else:
        said = claim("gap.times", "whole" if reference == ALL else "ratio", **names, **ratio)
    others = clear.drop(index=top.name)
    claims = [said, *_others(others[others["ratio"] > 1], variable, "higher", top["ratio"] > 1)]
    claims += _others(others[others["ratio"] < 1][::-1], variable, "lower", top["ratio"] < 1)
    column = "events" if tables.facts.has_counts else "standardised"
    concerned = levels[column][levels[variable].isin(clear[variable])].sum() / levels[column].sum()
    score = 0.75 * size_of(top["ratio"], 1.5) * np.sqrt(concerned)
    return Finding("gap", cause, claims, evidence, float(score), topics, variable)


def _others(rows: pd.DataFrame, variable: str, side: str, also: bool) -> list[Claim]:
    form = f"gap.{'also_' if also else ''}{side}"
    if len(rows) > _MOST_NAMED:
        return [claim(f"{form}_many", count=Number(len(rows)))]
    return [claim(form, groups=rows[variable].tolist())] if len(rows) else []


def extremes(tables: Tables, cause: str, variable: str) -> Finding | None:
    """It describes the rates, and claims no difference."""
    levels = groups(tables, cause, variable)
    if len(rows := reliable(levels)) < 2:
        return None
    low, high = rows.iloc[0], rows.iloc[-1]
    form = "pair" if len(levels) == 2 else "of_all" if len(rows) == len(levels) else "of_reliable"
    values = {
        "reference": low[variable],
        "group": high[variable],
        "low": tables.number(low),
        "high": tables.number(high),
    }
    return Finding("range", cause, [claim(f"range.{form}", **values)], ["rates"], 0.0, [f"gap {variable}"], variable)


def gradient(tables: Tables, cause: str, variable: str) -> Finding | None:
    """The trend across an ordered variable, and its indices of inequality."""
    if variable not in tables.facts.ordered:
        return None
    levels, claims, year = groups(tables, cause, variable), [], tables.latest.label
    ends = {"reference": levels[variable].iloc[0], "group": levels[variable].iloc[-1]}
    test = tables.one_row("trend_tests", cause, variable=variable, test=STRATIFIED, year=year)
    index = tables.one_row("inequality", cause, variable=variable, year=year)
    is_clear, score = test is not None and test["p"] < tables.alpha, 0.0
    if test is not None and known(test["p"]):
        claims.append(claim(f"gradient.{('rose' if test['z'] > 0 else 'fell') if is_clear else 'unclear'}", **ends))
    if index is not None and known(index["rii_upper"]):
        claims.append(claim("gradient.relative", "inequality", **ends, **tables.estimate(index, "rii")))
        score = 0.6 * size_of(index["rii"]) * is_clear
    if index is not None and known(index["sii_upper"]):
        claims.append(claim("gradient.slope", "inequality", **ends, **tables.estimate(index, "sii")))
        claims += caution(levels)
    return (
        Finding("gradient", cause, claims, ["trend_tests", "inequality"], float(score), [f"gap {variable}"], variable)
        if claims
        else None
    )


def reversal(tables: Tables, cause: str, variable: str) -> Finding | None:
    """The ages at which the lower of two groups has the higher rate."""
    levels = groups(tables, cause, variable)
    if len(levels) != 2 or len(pair := reliable(levels)) != 2:
        return None
    rows = tables.rows("age_specific", cause, [variable], tables.latest.label)
    ratios = compared(tables, cause, variable)
    if rows.empty or not (ratios.get("p_adjusted", pd.Series()) < tables.alpha).any():
        return None
    low, high = (rows[rows[variable] == level].set_index("age") for level in pair[variable])
    expected = (low["events"] + high["events"]) * low["population"] / (low["population"] + high["population"])
    excess, variance = (
        low["events"] - expected,
        expected * high["population"] / (low["population"] + high["population"]),
    )
    # Each run of bands in which the lower group has more than its share is tested as one, band by band.
    runs = [list(run) for is_more, run in groupby(low.index, lambda band: excess[band] > 0) if is_more]
    run = max(runs, key=lambda run: excess[run].sum(), default=[])
    is_clear = excess[run].sum() > critical_value(1 - tables.alpha / max(len(runs), 1)) * np.sqrt(variance[run].sum())
    if not is_clear or low["events"][run].sum() < _FEW_OF_THEM * low["events"].sum():
        return None
    ages = Band(parse_band(run[0]).first, parse_band(run[-1]).last)
    said = claim("reversal", ages=str(ages), group=pair[variable].iloc[0], reference=pair[variable].iloc[1])
    return Finding("reversal", cause, [said], ["age_specific"], 0.05, [f"reversal {variable}"], variable)
