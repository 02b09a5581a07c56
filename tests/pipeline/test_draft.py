"""`ratereport init --from` drafts a config that builds once the standard is named."""

import re

import pytest
import yaml
from projects import PUBLIC, ROAD, build_config, command, count_config, needs_public

from ratereport import UserError
from ratereport.pipeline.starter import start_from_files

pytestmark = pytest.mark.slow


def drafted(folder, *files):
    """The config, with the # removed from one of its standards."""
    start_from_files(folder, list(files))
    config = folder / "config.yaml"
    with pytest.raises(UserError, match="standard"):
        count_config(config)
    config.write_text(config.read_text().replace("# standard: esp2013", "standard: esp2013"))
    return config


def written(folder, **files):
    for name, text in files.items():
        (folder / name).write_text(text)
    return [folder / name for name in files]


def test_the_command_takes_several_files(tmp_path):
    done = command("init", tmp_path / "new", "--from", ROAD / "population.csv", ROAD / "deaths.csv")
    assert done.returncode == 0, done.stderr
    config = tmp_path / "new" / "config.yaml"
    config.write_text(config.read_text() + "standard: australia2001\nformats: []\n")
    assert build_config(config).variables == ["sex"]


def test_files_that_do_not_say_what_they_count(tmp_path):
    rows = "".join(f"2021,{area},{age},{{}}\n" for area in ("N1", "S1") for age in ("0-49", "50+"))
    files = written(
        tmp_path,
        a="Vuosi,Alue: x,Ikä,Arvo\n" + rows.format(6000, 3000, 4000, 2000),
        b="TIME,#GEO,AGE,OBS_VALUE\n" + rows.format(6, 30, 4, 10),
        c="id,name\nN1,North\nS1,South\n",
        d="A letter\n",
    )
    config = drafted(tmp_path / "new", *files)
    counted = count_config(config)
    assert counted.row()[["events", "population"]].tolist() == [50, 15_000]
    assert counted.row(**{counted.variables[0]: "North"})["events"] == 36
    assert "QUESTION: Is it right which file has the events?" in config.read_text()
    assert "Not used: d." in config.read_text()


def test_records(tmp_path):
    files = written(
        tmp_path,
        a="stay,year,sex,age,icd10\n" + "3,2021,M,70,W19\n" * 3 + "9,2021,F,30,X42\n",
        b="sex,0-49,50+\nM,100,100\nF,100,100\n",
    )
    assert count_config(drafted(tmp_path / "new", *files)).row(sex="Male")["events"] == 3


def test_a_table_of_counts_is_not_drafted_as_records(tmp_path):
    files = written(tmp_path, a="age,Falls,Fire\n0-49,7,3\n50+,30,10\n", b="age,population\n0-49,10000\n50+,5000\n")
    start_from_files(tmp_path / "new", files)
    assert set(yaml.safe_load((tmp_path / "new" / "config.yaml").read_text())["data"]) == {"events", "population"}


def test_what_stops_the_reading_becomes_a_question(tmp_path):
    files = written(tmp_path, a="age,deaths\n0-49,1\nold,2\n", b="age,population\n0-49,100\n50+,100\n")
    start_from_files(tmp_path / "new", files)
    text = (tmp_path / "new" / "config.yaml").read_text()
    assert re.search("QUESTION: The files cannot be read yet.*`old`", text)


def test_nothing_is_written_without_events(tmp_path):
    with pytest.raises(UserError, match="no file was recognised as events"):
        start_from_files(tmp_path / "new", written(tmp_path, a="Dear all\n"))
    assert not (tmp_path / "new").exists()


@needs_public
@pytest.mark.parametrize(
    ("files", "by", "labels", "events"),
    [
        ("scotland/raw", ["sex", "HB"], {"year": 2020}, 2759),
        ("us", ["sex", "race_ethnicity"], {"year": 1999, "cause": "Drug overdose"}, 16_796),
        (
            "wonder/counts_by_age.txt",
            ["sex", "Race"],
            {"year": 1999, "Race": "Black or African American"},
            138_096 + 143_883,
        ),
    ],
)
def test_public_files(tmp_path, files, by, labels, events):
    """The counts are the publishers' own totals. That for the US is its file's rows, added up by awk."""
    config = drafted(tmp_path / "new", PUBLIC / files)
    assert yaml.safe_load(config.read_text())["by"] == by
    assert count_config(config).row(**labels)["events"] == events
