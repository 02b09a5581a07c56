"""An ordinary file gives the same result as a clean one, or a message that names the setting."""

import gzip
import io
import zipfile

import pandas as pd
import pyreadstat
import pytest
from projects import B_EVENTS, account, build, build_config, refusal
from spreadsheets import workbook

from ratereport.domain.age_context import ages_in_context
from ratereport.domain.bands import parse_age
from ratereport.domain.errors import nearest
from ratereport.domain.periods import parse_year

pytestmark = pytest.mark.slow

# Table B, with ten times the events and the people, so that its numbers need separators.
CLEAN = "age,events,population\n0-49,1000,1000000\n50+,4000,500000\n"
TABLE = pd.read_csv(io.StringIO(CLEAN))


def ods(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def written(method, **options):
    buffer = io.BytesIO()
    getattr(TABLE, method)(buffer, **options)
    return buffer.getvalue()


ROWS = [list(TABLE), *TABLE.to_numpy().tolist()]
FORMS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.replace("0-49", "0–49").encode("cp1252"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "gzip": gzip.compress(CLEAN.encode()),
    "european": "Age;Deaths;Population\n0-49;1.000;1.000.000\n50+;4.000;500.000,0\n",
    "spaced thousands": "age;events;population\n0-49;1 000;1\u00a0000\u00a0000\n50+;4'000;500 000\n",
    "quoted thousands": 'age,events,population\n0-49,"1,000","1,000,000"\n50+,"4,000","500,000"\n',
    "stray spaces": " AGE GROUP , Cases ,Person-years\n 0 to 49 , 1000 ,1000000\n50 and over, 4000,500000 \n",
    "titles and notes": f"Deaths by age\nSource: us, them, and others, too\n\n{CLEAN}\n,,\nNotes\n1. "
    "Provisional, as ever.\n",
    "repeated header": CLEAN.replace("50+", "age,events,population\n50+"),
    "aligned": "Deaths by age and year\n\n  Age   Deaths  Population\n  0-49    1000     1000000\n  50+     "
    "4000      500000\n",
    "aligned labels": "Age group    Deaths  Population\n0 to 49        1000     1000000\n50 and over    4000 "
    "     500000\n",
    "flags": "age,events,population\n0-49,1000 e,1000000\n50+,4000*,500000\n",
    "total row": CLEAN + "All ages,5000,1500000\n",
    "subtotal": "age,events,population\n0-19,300,300000\n20-49,700,700000\n0-49,1000,1000000\n50+,4000,500000\n",
    "other columns": "id,age,events,population,rate,notes\n1,0-49,1000,1000000,100.0,\n2,50+,4000,500000,800.0,x\n",
    "sexes across": "age,Male deaths,Female deaths,Male population,Female "
    "population\n0-49,600,400,6e5,4e5\n50+,1,3999,1e5,4e5\n",
    "xlsx": workbook(
        {"Notes": [["Deaths by age"], ["age", "Age in years"], ["events", "Deaths"]], "Data": [["Title"], [], *ROWS]}
    ),
    "ods": ods(ROWS),
    "parquet": written("to_parquet"),
    "stata": written("to_stata", write_index=False),
    "stata 118": written("to_stata", write_index=False, version=118),
}


@pytest.mark.parametrize("form", FORMS)
def test_same_result(tmp_path, form):
    row = build(tmp_path, FORMS[form], None).row()
    assert row[["events", "population", "standardised"]].tolist() == pytest.approx([5000, 1_500_000, 380])


def test_sas_transport(tmp_path):
    table = pd.DataFrame({"age": ["0-49", "50+"], "events": [0.0, 40.0], "pop": [10_000.0, 5_000.0]})
    pyreadstat.write_xport(table, str(tmp_path / "b.xpt"), file_format_version=5)
    built = build(tmp_path, (tmp_path / "b.xpt").read_bytes(), None)
    assert built.table("age_specific")["events"].tolist() == [0, 40]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ("age;events\n0-49;1.000\n50+;40\n", "could hold decimals or thousands"),
        ("age;events\n0-49;1,000\n50+;40\n", "`decimal:"),
        ("age;events\n0-49;1,5\n50+;2.5\n", "other rows have a point"),
        ("age,events\n0-49,1,000\n50+,40\n", "row 2: the row has 3 cells"),
        ('age,events\n"0-49,10\n50+,40\n', "quotation mark"),
        ("age,events\n05-Sep,10\n", "Excel turned into a date"),
        ("age,events\nOct-14,10\n", "Excel turned into a date"),
        ("age,events\n45540,10\n", "Excel turned into a date"),
        ("sex,0-4,5-Sep,10+\nF,1,2,3\n", "Excel turned into a date"),
        ("age,deaths,cases\n0-49,1,2\n", "could each be `events`"),
        ("age,sex,events\n0-49,Z,1\n", "not a known spelling of a sex"),
        ("year,age,events\n2020,0-49,1\n,50+,2\n", "fill_down"),
        (B_EVENTS + "Total,70\n", "row 4: the total events over age for everyone is 70, but its parts add up to 50"),
        ("measure,age,events\nIncidence,0-49,10\nMortality,0-49,3\n", "do not look like parts of one whole"),
        (workbook({"2019": ROWS, "2020": ROWS}), "each hold a table"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (gzip.compress(bytes(80 * 2**20)), "over the limit"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(200)), "not a table"),
        ("âgé,age,events\né,0-49,10\nè,50+".encode() + b"\xe9,40\n", "row 3: the text is not utf-8"),
        (b"PK\x03\x04broken", "cannot be opened as a workbook"),
        (b"PAR1broken", "Parquet file cannot be read"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_refusal(tmp_path, events, expected):
    assert expected in refusal(tmp_path, events)


def test_the_setting_settles_a_doubtful_number(tmp_path):
    source = {"events": {"file": "events.csv", "decimal": ","}}
    assert build(tmp_path, "age;events\n0-49;1.000\n50+;40\n", data=source).row()["events"] == 1040


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("<1", "0"), ("Under 1 year", "0"), ("01-04", "1-4"), ("5 to 9", "5-9"), ("10–14", "10-14"),
        ("75plus years", "75+"), ("85 and over", "85+"), ("Y_GE85", "85+"), ("Age90plus", "90+"), ("Age7", "7"),
        ("42", "42"), ("Not Stated", "Unknown"), ("85 years and older", "85+"), ("15 to <25", "15-24"),
        ("All ages", "All"), ("95 -", "95+"), ("[1-4]", "1-4"), ("[50,Inf)", "50+"), ("(4,9]", "5-9"),
        ("5\u00ad9", "5-9"), ("８５＋", "85+"), ("1 bis unter 5 Jahre", "1-4"), ("85 Jahre und älter", "85+"),
        ("Moins d'1 an", "0"), ("De 5 à 9 ans", "5-9"), ("95 ans ou plus", "95+"), ("De 1 a 4 años", "1-4"),
        ("85 y más años", "85+"), ("Menos de 1 año", "0"), ("90 anni e più", "90+"), ("fino a 4 anni", "0-4"),
        ("85 e mais anos", "85+"), ("95 jaar of ouder", "95+"), ("5 t/m 9 jaar", "5-9"), ("85+ år", "85+"),
        ("85 år og derover", "85+"), ("85 lat i więcej", "85+"), ("Insgesamt", "All"),
    ],
)  # fmt: skip
def test_age_labels(label, band):
    assert parse_age(label) == band


@pytest.mark.parametrize("label", ["6 months", "over 85", "9-5", "200", "1.5", "-3"])
def test_age_labels_that_are_refused(label):
    with pytest.raises(ValueError, match=label):
        parse_age(label)


@pytest.mark.parametrize(
    ("labels", "settled"),
    [
        ("0-1,1-4,5+", {"0-1": "0"}),
        ("0-1,2-4,5+", {}),
        ("0 tot 5,5 tot 10,10 tot 15,15+", {"0 tot 5": "0-4", "5 tot 10": "5-9", "10 tot 15": "10-14"}),
        ("0-84,over 85", {"over 85": "85+"}),
        ("0-85,over 85", {"over 85": "86+"}),
        ("0-49,over 85", {}),
        ("-14,15-24,25 -", {"-14": "0-14"}),
        ("-1,1-4,5+", {"-1": "0"}),
        ("-1,1,30", {"-1": "Unknown"}),
    ],
)
def test_age_labels_that_their_neighbours_settle(labels, settled):
    assert ages_in_context(labels.split(",")) == settled


@pytest.mark.parametrize(
    ("typed", "other"),
    [("Male", "Female"), ("se", "Sex"), ("1001", "12001"), ("Zone 1", "Zone 2"), ("East Lothian", "West Lothian"),
     ("Iran", "Iraq"), ("Intentional", "Unintentional"), ("Virginia", "West Virginia"), ("1-4", "14")],
)  # fmt: skip
def test_a_different_thing_is_not_offered_as_what_was_meant(typed, other):
    assert "Did you mean" not in nearest(typed, [other])


def test_years():
    assert [parse_year(label).span.first for label in ("2020 ", "2024*", "2019/20", "1999-00")] == [
        2020,
        2024,
        2019,
        1999,
    ]
    assert parse_year("2023 (provisional and partial)").provisional


def test_split_and_provisional_years_keep_their_meaning(tmp_path):
    events = "year,age,events\n2019/20,0+,10\n2020/21 (provisional),0+,20\n"
    built = build(
        tmp_path, events, "year,age,population\n2019,0+,1000\n2020,0+,1000\n", standard="pooled", formats=["html"]
    )
    assert built.table("rates")["year"].tolist() == ["2019/20", "2020/21"]
    assert built.table("rates")["provisional"].tolist()[1] == "yes"
    assert "20 events in 2020/21 (provisional)" in built.html


def test_codes_stay_text(tmp_path):
    table = "geo,age,events,population\nNA,0+,1,100\nNO,0+,2,200\n007,0+,4,400\n7,0+,16,900\n"
    config = tmp_path / "config.yaml"
    (tmp_path / "t.csv").write_text(table)
    config.write_text(
        "data: {events: {file: t.csv, where: {geo: [NA, NO, 007]}}}\nby: geo\nstandard: pooled\nformats: []\n"
    )
    assert build_config(config).table("rates")["geo"].tolist() == ["All", "007", "NA", "NO"]


def test_wide_layouts(tmp_path):
    years = "sex,age,2019,2020 ,Total\nF,0-49,1,2,3\nF,50+,3,4,7\nM,0-49,5,6,11\nM,50+,7,8,15\n"
    ages = "year,sex,All ages,0-49,50+\n" + "".join(f"{year},{sex},30,10,20\n" for year in (2019, 2020) for sex in "FM")
    assert build(tmp_path, years, ages, by=["sex"]).row(year=2020, sex="Male")[["events", "population"]].tolist() == [
        14,
        30,
    ]


def test_headings_over_two_rows_and_merged_labels(tmp_path):
    rows = [
        ["", "", "Males", "", "Females", ""],
        ["Area", "Age", 2019, 2020, 2019, 2020],
        ["North", "0-49", 1, 2, 3, 4],
        [None, "50+", 5, 6, 7, 8],
    ]
    people = "area,year,sex,0-49,50+\n" + "".join(
        f"North,{year},{sex},10,20\n" for year in (2019, 2020) for sex in "FM"
    )
    built = build(tmp_path, workbook({"S": rows}, ["A3:A4"]), people, by=[["area", "sex"]])
    assert built.row(year=2020, sex="Female", area="North")["events"] == 12


def test_causes_across(tmp_path):
    source = {"events": {"file": "events.csv", "across": {"cause": ["Falls", "Fire"]}}}
    built = build(tmp_path, "age,Falls,Fire,population\n0-49,4,6,10000\n50+,30,10,5000\n", None, data=source)
    assert (built.row()["standardised"], built.row(cause="Fire")["events"]) == pytest.approx((380, 16))


def test_the_files_own_total_stands_in_for_suppressed_parts(tmp_path):
    events = "sex,age,events\nF,0-49,n.p.\nM,0-49,n.p.\nPersons,0-49,10\nF,50+,15\nM,50+,25\nF,Total,18\n"
    people = "sex,age,population\nF,0-49,5000\nM,0-49,5000\nF,50+,2500\nM,50+,2500\n"
    built = build(tmp_path, events, people, by=["sex"])
    assert built.row()["standardised"] == pytest.approx(380)
    assert built.row(sex="Female")[["events", "crude", "status"]].tolist() == [18, 240, "missing"]
    assert pd.isna(built.row(sex="Male")["events"])


@pytest.mark.parametrize(("setting", "events"), [("use_parts", 50), ("use_totals", 70)])
def test_a_total_that_differs(tmp_path, setting, events):
    built = build(tmp_path, B_EVENTS + "Total,70\n", data={"totals_differ": setting})
    assert built.row()[["events", "standardised"]].tolist() == pytest.approx([events, 380])
    assert built.warned("not the sum of their parts")


def test_a_total_under_its_own_code(tmp_path):
    table = "area,age,events,population\nA,0-49,3,4000\nA,50+,10,1000\nB,0-49,7,6000\nB,50+,30,4000\n"
    table += "X,0-49,10,10000\nX,50+,40,5000\n"
    built = build(tmp_path, table, None)
    assert built.row()["events"] == 50
    assert built.warned("X is the sum of the others")
    assert build(tmp_path, table, None, data={"totals": {"area": []}}).row()["events"] == 100


def test_a_repeated_population_is_not_added_up(tmp_path):
    ages = [f"{age}-{age + 9}" for age in range(0, 70, 10)]
    table = "intent,age,events,population\n" + "".join(
        f"{why},{age},1,{1001 + at}\n" for why in "ab" for at, age in enumerate(ages)
    )
    assert "shared_population: [intent]" in refusal(tmp_path, table, None, standard="pooled")
    assert (
        build(tmp_path, table, None, standard="pooled", data={"shared_population": "intent"}).row()["population"]
        == 7028
    )


def test_the_same_strata_in_two_files(tmp_path):
    files = {"in/a.csv": B_EVENTS, "in/b.csv": "age,events\n50+,40\n"}
    message = refusal(tmp_path, None, files=files, data={"events": "in/*.csv"})
    assert message.startswith("in/b.csv, row 2: this gives the events for age 50+ again, after in/a.csv, row 3.")


def test_labels_from_a_lookup_may_join_codes(tmp_path):
    events = "district,age,events\n01,0-49,4\n02,0-49,6\n03,50+,40\n"
    people = "district,age,population\nEast,0-49,10000\nEast,50+,1\nWest,0-49,1\nWest,50+,5000\n"
    files = {"codes.csv": "code,name\n01,East\n02,East\n03,West\n"}
    built = build(tmp_path, events, people, files=files, by=["district"], data={"labels": {"district": "codes.csv"}})
    assert built.row(district="East")["events"] == 10


def test_check_gives_an_account_of_each_file(tmp_path):
    said = account(tmp_path, "Title\nAge Group,Deaths\n0-49,10\n50+,40\nTotal,50\nSource: us\n")
    for part in ("age (from “Age Group”)", "notes or headings set aside: 1", "total rows", "0-49 and 50+", "50 read"):
        assert part in said


def test_fiscal_years_written_in_full(tmp_path):
    table = "year,age,events,population\n2018-2019,0+,1,100\n2019-2020,0+,2,100\n"
    assert build(tmp_path, table, None, standard="pooled").table("rates")["year"].tolist() == ["2018/19", "2019/20"]
