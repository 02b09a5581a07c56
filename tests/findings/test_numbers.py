"""Every number in every finding is worked out again from the published CSV files, by code of its own."""

import re

import numpy as np
import pandas as pd
import pytest
from projects import build, needs_public, public, road
from simulated import standard_shares

from ratereport.domain.bands import parse_band
from ratereport.pipeline.store import load

pytestmark = pytest.mark.slow


class Check:
    """For one claim: the value that each of its numbers should have."""

    def __init__(self, tables, finding, claim, standard):
        self.tables, self.finding, self.standard = tables, finding, standard
        self.form = claim.form.removesuffix("_next")
        self.label = {name: labels[0] for name, labels in claim.labels.items()}
        self.latest = tables["rates"]["year"].iloc[-1]

    def rows(self, table, cause=None, level="All", **labels):
        frame = self.tables[table]
        variables = frame.columns[1 : frame.columns.get_loc(self.tables["rates"].loc[:, :"year"].columns[-2]) + 1]
        wanted = dict.fromkeys(variables, "All") | {"cause": cause or self.finding.cause} | labels
        wanted |= {self.finding.variable: level} if self.finding.variable else {}
        for name, label in wanted.items():
            frame = frame[frame[name] != "All"] if label is None else frame[frame[name] == label]
        return frame

    def row(self, *args, **labels):
        (_, row), *others = self.rows(*args, **labels).iterrows()
        assert not others
        return row

    def rate(self, year, cause=None, level="All"):
        return self.row("rates", cause, level, year=year)["standardised"]

    def limits(self, row, column, change=lambda value: value):
        """The size and limits of a fall have no sign."""
        value, *limits = (change(row[column + end]) for end in ("", "_lower", "_upper"))
        is_fall = self.form.endswith(("fell", "below"))
        return dict(
            zip(
                ["value", "lower", "upper"],
                [-value, -limits[1], -limits[0]] if is_fall else [value, *limits],
                strict=True,
            )
        )

    def in_ages(self, year):
        rows = self.rows("age_specific", year=year)
        shares = pd.Series(standard_shares(self.standard, rows["age"])).to_numpy()
        inside = np.array(
            [parse_band(self.finding.claims[0].labels["ages"][0]).holds(parse_band(age)) for age in rows["age"]]
        )
        return (1e5 * shares * rows["events"] / rows["population"])[inside].sum(), shares[inside].sum()

    def expected(self):
        return getattr(self, self.form.partition(".")[0])()

    def level(self):
        row = self.row("rates", year=self.latest)
        return {"count": row["events"]} | (
            {"value": row["crude"]} if "crude" in self.form else self.limits(row, "standardised")
        )

    def change(self):
        base, year = self.label["base"], self.label["year"]
        ratio = self.limits(self.row("changes", year=year, base_year=base), "ratio", lambda value: 100 * value - 100)
        return ratio | {"before": self.rate(base), "after": self.rate(year)}

    since = change

    def record(self):
        rates = self.rows("rates").query("year <= @self.label['year']")["standardised"]
        return {"value": rates.max() if "high" in self.form else rates.min()}

    def trend(self):
        if "phase" in self.form:
            return self.limits(self.row("phases", first_year=self.label["base"], last_year=self.label["year"]), "apc")
        row = self.row("headlines")
        return {"value": row["model_differs"]} if "differs" in self.form else self.limits(row, "change")

    def odd_year(self):
        return {"value": 100 * abs(self.row("screening", test="year", term=self.label["year"])["estimate"] - 1)}

    def driver(self):
        base, year, cause = (self.label[name] for name in ("base", "year", "parts"))
        before, after = self.rate(base, cause), self.rate(year, cause)
        if "part" in self.form:
            share = self.row("rates", cause, year=year)["events"] / self.row("rates", year=year)["events"]
            return {"before": before, "after": after, "share": 100 * share}
        ratio = self.row("changes", year=year, base_year=base)["ratio"]
        return {"value": 100 * abs(ratio - 1), "share": 100 * (after - before) / (self.rate(year) - self.rate(base))}

    def target(self):
        row, years = self.row("rates", year=self.label["year"]), int(self.label["due"]) - int(self.label["year"])
        rate = self.finding.claims[0].numbers["other"].value
        if "needs" in self.form:
            return {"value": 100 - 100 * (rate / row["standardised"]) ** (1 / years)}
        return {"own": row["standardised"], "other": 4} | self.limits(
            row, "standardised", lambda own: 100 * own / rate - 100
        )

    def leading(self):
        count = self.row("rates", self.label["parts"], year=self.latest)["events"]
        return {"count": count, "share": 100 * count / self.row("rates", year=self.latest)["events"]}

    def peak(self):
        top = self.rows("age_specific", year=self.latest).sort_values("rate", ascending=False).iloc[0]
        if "base" not in self.label:
            return self.limits(top, "rate")
        old = self.row("age_specific", year=self.label["base"], age=top["age"])
        ratio = top["events"] / top["population"] * old["population"] / old["events"]
        return {"before": old["rate"], "value": 100 * abs(ratio - 1)}

    def ages_of_change(self):
        base, year = (self.finding.claims[0].labels[name][0] for name in ("base", "year"))
        (before, share), (after, _) = self.in_ages(base), self.in_ages(year)
        return {
            "before": before / share,
            "after": after / share,
            "share": 100 * (after - before) / (self.rate(year) - self.rate(base)),
        }

    def age_trend(self):
        return {
            "value": self.row("screening", test="age_slope", term=self.label["ages"])["own"],
            "overall": self.row("headlines")["change"],
        }

    def gap(self):
        table = "against_whole" if self.finding.claims[0].labels["reference"] == ["All"] else "comparisons"
        if "many" in self.form:
            rows = self.rows(table, level=None, year=self.latest).query("p_adjusted < 0.05")
            return {"count": ((rows["ratio"] > 1) == ("higher" in self.form)).sum() - ("also" in self.form)}
        row = self.row(table, level=self.label["group"], year=self.latest)
        return self.limits(
            row, "ratio", lambda value: 100 * value - 100 if self.form in ("gap.above", "gap.below") else value
        )

    def range(self):
        return {
            "low": self.rate(self.latest, level=self.label["reference"]),
            "high": self.rate(self.latest, level=self.label["group"]),
        }

    def gradient(self):
        return self.limits(
            self.row("inequality", year=self.latest, variable=self.finding.variable),
            "rii" if "relative" in self.form else "sii",
        )

    def shared(self):
        sizes = (
            100
            * (
                self.rows("changes", level=None, year=self.label["year"], base_year=self.label["base"])["ratio"] - 1
            ).abs()
        )
        return {"low": sizes.min(), "high": sizes.max()}

    def gap_change(self):
        rates = [
            [self.rate(self.label[when], level=self.label[who]) for who in ("group", "reference")]
            for when in ("base", "year")
        ]
        return {"before": np.divide(*rates[0]), "after": np.divide(*rates[1])}

    def group_trends(self):
        rows = self.rows("headlines", level=None)
        direction = {"unclear": "no clear change"}.get(verdict := self.form.partition(".")[2], verdict)
        alike = rows[rows["direction"] == direction]
        if (rows["pattern"] == "phases").any():
            # A series whose phases go both ways is counted apart.
            fewest = (alike["pattern"] != "phases").sum()
            return {"all": len(rows), "groups": range(fewest, len(rows if verdict == "phases" else alike) + 1)}
        return {"all": len(rows), "groups": len(alike)}


setattr(Check, "break", lambda self: {"value": self.row("breaks")["headline_ratio"]})


def assert_every_number_is_right(built, standard):
    tables = {path.stem: built.table(path.stem) for path in (built.report / "tables").iterdir()}
    texts, checked = tables["findings"].set_index("id")["text"], 0
    for finding in load(built.report.parent / "work/findings/findings"):
        printed = {"95", "100,000", "1", "0"}
        for claim in finding.claims:
            expected = Check(tables, finding, claim, standard).expected() if claim.numbers else {}
            for name, number in claim.numbers.items():
                allowed = (
                    expected[name] if isinstance(expected[name], range) else [pytest.approx(expected[name], rel=1e-6)]
                )
                assert number.value in allowed, (finding.id, claim.form, name)
                printed.add(f"{abs(number.value):,.{number.decimals}f}")
                checked += 1
            printed |= {
                digits for labels in claim.labels.values() for label in labels for digits in re.findall(r"\d+", label)
            }
        printed |= {tables["rates"]["year"].iloc[-1], str(parse_band(tables["age_specific"]["age"][0]).first)}
        assert set(re.findall(r"\d(?:[\d,.]*\d)?", texts[finding.id])) <= printed, finding.id
    return checked


def test_the_simulated_example(simulated):
    assert assert_every_number_is_right(simulated, "esp2013") > 200


def test_road_deaths(tmp_path):
    assert assert_every_number_is_right(build(tmp_path, **road()), "australia2001") > 25


@needs_public
@pytest.mark.parametrize(
    ("name", "standard", "by"), [("us", "us2000", "race_ethnicity"), ("scotland", "esp2013", "health_board")]
)
def test_public_data(tmp_path, name, standard, by):
    built = build(tmp_path, **public(name, standard=standard, by=["sex", by], small_numbers={"method": "round"}))
    assert assert_every_number_is_right(built, standard) > 150
