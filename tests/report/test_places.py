"""Areas against the whole, on a map and in profiles, and rates against outside ones."""

import re
import zipfile

import numpy as np
import pytest
from places import AREAS, places
from projects import build, needs_public, public, refusal, write_project

from ratereport.config.project import load_project
from ratereport.pipeline.check import check_project
from ratereport.pipeline.store import load
from ratereport.report.charts.maps import SHADES
from ratereport.stats.comparison import part_of_whole
from ratereport.stats.direct import WeightedCounts

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    settings = {"small_numbers": {"method": "threshold"}, "profiles": "area", "detail": "brief"}
    return build(tmp_path_factory.mktemp("mapped"), **places(formats=["html", "docx"], **settings))


def figures_of(built, name=""):
    (report,) = [each for each in load(built.report.parent / "work/figures/1-of-1/outlines") if each.name == name]
    return {figure.name: figure for figure in report.figures}


def test_each_area_is_classed_by_level_and_trend(mapped):
    rows = mapped.table("standing").set_index("area")[["level", "trend"]].fillna("")
    assert rows.loc[["Alder", "Birch", "Cedar"]].to_numpy().tolist() == [
        ["higher", "rising"],
        ["higher", "falling"],
        ["lower", "no clear change"],
    ]
    assert rows.loc["Hazel", "level"] == ""
    assert mapped.finding("high-and-rising-all-area").endswith("and rising, for Alder.")


def test_the_map_shows_only_what_the_tables_do(mapped):
    figure = figures_of(mapped)["all--map-by-area"]
    fills = figure.chart.fills
    assert (fills["Gorse"], fills["Hazel"]) == ("unreliable", "hidden")
    assert fills["Cedar"] == "0" < fills["Alder"] == fills["Birch"]
    assert figure.chart.sides == {"Alder": 1, "Birch": 1, "Cedar": -1}
    assert re.search(r'"Hazel","2020",,', figure.data)
    svg = (mapped.report / "figures/all--map-by-area.svg").read_text()
    assert "Boundaries: Simulated" in svg and "Holm" in svg and "<b>" not in svg
    assert 'alt="Map. ' in mapped.html and 'download="all--map-by-area.csv"' in mapped.html
    assert 'descr="Map. ' in zipfile.ZipFile(mapped.report / "report.docx").read("word/document.xml").decode()


def test_a_grey_printer_can_tell_the_shades_apart():
    greys = [np.dot([0.299, 0.587, 0.114], list(bytes.fromhex(shade[1:]))) for shade in ["#FFFFFF", *SHADES]]
    assert np.diff(greys).max() < -25


def test_a_profile_opens_with_where_it_is_and_every_cause(mapped):
    where, causes = list(figures_of(mapped, "alder").values())[:2]
    assert [area for area, fill in where.chart.fills.items() if fill] == ["Alder"]
    ratios = mapped.table("against_whole", area=None, year=2020).set_index("area")["ratio"]
    assert (causes.chart.line.values, causes.chart.spans) == ([ratios["Alder"]], [[ratios["Cedar"], ratios["Birch"]]])


def test_the_index_links_every_profile(mapped):
    folder = mapped.report / "profiles"
    links = re.findall(r'<a href="([^"#]+)">', (folder / "index.html").read_text())
    assert len(links) == len(AREAS) and sorted([*links, "index.html"]) == sorted(each.name for each in folder.iterdir())


def test_without_the_extra_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setattr("ratereport.maps.extra.find_spec", lambda name: None)
    assert 'pip install "ratereport[maps]"' in refusal(tmp_path, **places())
    optional = places(maps={"area": {"file": "areas.json", "required": False}})
    assert "There are no maps" in check_project(load_project(write_project(tmp_path, **optional)))


def test_outside_rates_and_targets(tmp_path):
    events = "year,age,deaths,population\n2019,0+,400,100000\n2020,0+,400,100000"
    outside = [{"name": "Utopia", "rates": {2019: 320}}, {"name": "Erewhon", "rates": 410}]
    built = build(
        tmp_path,
        events,
        None,
        standard="pooled",
        benchmarks=outside,
        targets={"rate": 200, "year": 2030},
        formats="html",
    )
    # The exact limits for 400 events are 361.8 and 441.2.
    assert "in 2019 was 25% above the 320 for Utopia (95% CI 13% to 38%)" in built.finding("benchmark-all")
    assert "in 2020 was not clearly different from the 410 for Erewhon" in built.finding("benchmark-all")
    # To halve in ten years is to fall by 6.7% a year.
    assert "100% above the target for 2030" in built.finding("target-all") and "by 6.7% a year" in built.finding(
        "target-all"
    )
    labels = [line.label for line in figures_of(built)["all--trend"].chart.panels[0].lines]
    assert labels[-3:] == ["Utopia", "Erewhon", "Target for 2030"]
    assert "no rate for any period" in refusal(
        tmp_path, events, None, standard="pooled", benchmarks={"name": "A", "rates": {1999: 1}}
    )


@needs_public
def test_the_scottish_boards_against_scotland(tmp_path):
    built = build(tmp_path, **public("scotland", standard="esp2013", by=["health_board"], years="2020"))
    columns = ["ratio", "ratio_lower", "ratio_upper"]
    for board, expected in (
        ("Greater Glasgow and Clyde", [1.2595, 1.1833, 1.3406]),
        ("Lothian", [0.7951, 0.7198, 0.8782]),
    ):
        assert built.row("against_whole", health_board=f"NHS {board}")[columns].tolist() == pytest.approx(
            expected, abs=5e-5
        )


@pytest.mark.parametrize("share", [0.05, 0.6])
def test_the_interval_against_the_whole_covers(share):
    people, weights = np.array([4e5, 3e5, 2e5, 1e5]), np.array([0.3, 0.3, 0.25, 0.15])
    own_people, rates = people * share * np.array([1.2, 1, 0.9, 0.7]), np.array([2, 8, 20, 90]) * 1e-4
    means = 1.3 * rates * own_people, rates * (people - own_people)
    own, rest = (np.random.default_rng(at).poisson(mean, (20_000, 4)).astype(float) for at, mean in enumerate(means))
    true = (weights @ (means[0] / own_people)) / (weights @ (sum(means) / people))
    part, whole = WeightedCounts.of(own, own_people, weights), WeightedCounts.of(own + rest, people, weights)
    (_, limits, _), _ = part_of_whole(part, whole, 0.95)
    assert 0.94 <= np.mean((limits.lower <= true) & (true <= limits.upper)) <= 0.96


def test_a_group_with_many_unknown_ages_is_not_called_low(tmp_path):
    events = "area,age,deaths\n" + "".join(
        f"{area},0+,{count}\n" for area, count in (("Ash", 1010), ("Elm", 990), ("Fir", 700))
    )
    people = "area,age,population\nAsh,0+,100000\nElm,0+,100100\nFir,0+,100300"
    built = build(tmp_path, events + "Fir,Unknown,300", people, standard="pooled", by=["area"])
    assert built.table("against_whole")["status"].tolist() == ["ok", "ok", "unreliable"]
    assert built.warned("unknown age for Fir") and "for Fir was" not in built.finding("gap-all-area")
