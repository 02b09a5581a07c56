"""Real data against figures that others published."""

import pandas as pd
import pytest
from projects import PUBLIC, build, needs_public, public, road


def test_road_deaths_give_berry_and_harrisons_final_model(tmp_path):
    row = build(tmp_path, **road()).row("trends")
    assert row["model"] == "negative binomial"
    assert row[["apc", "apc_lower", "apc_upper"]].tolist() == pytest.approx([-3.99, -4.50, -3.48], abs=0.005)


@needs_public
@pytest.mark.slow
def test_scotland(tmp_path):
    built = build(tmp_path, **public("scotland", standard="esp2013", by=["sex", "health_board"]))
    assert built.row(year=2020)[["events", "standardised"]].tolist() == pytest.approx([2759, 51.5913], abs=5e-5)
    assert built.table("rates", cause="All")["events"].sum() == 21_153


@needs_public
def test_us_overdose_rates_match_cdcs(tmp_path):
    built = build(tmp_path, **public("us", standard="us2000", by=["sex", "race_ethnicity"]))
    published = pd.read_csv(PUBLIC / "us" / "published_wonder_overdose_rates_1999_2020.txt", sep="\t", nrows=22)
    ours = built.table("rates", cause="Drug overdose")["standardised"]
    assert ours.tolist() == pytest.approx(published["Age Adjusted Rate"].tolist(), abs=0.06)
