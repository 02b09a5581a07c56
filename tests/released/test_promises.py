"""What was released keeps working, and what it stored still opens.

Each folder here is named after a released commit. It holds that commit's public names, and a project with a report
that the commit built. Never edit one. The released columns are checked in report/test_example.py, which builds every
table.
"""

import dataclasses
import inspect
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from projects import build_config, command

import ratereport

pytestmark = pytest.mark.slow

RELEASE = Path(__file__).parent / "39d0f92"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
STORED = RELEASE / "project" / "edition-1999"
FUNCTIONS = {name: entry["parameters"] for name, entry in INTERFACE["library"].items() if "parameters" in entry}
CLASSES = {name: entry["members"] for name, entry in INTERFACE["library"].items() if "members" in entry}
BLOCKS = ["style", "cover", "contents", "paragraph", "bullets", "commentary", "figure", "table", "footer"]


def project(folder, **changes):
    """A copy of the released project, with some settings changed."""
    shutil.copytree(RELEASE / "project", folder, dirs_exist_ok=True)
    config = folder / "config.yaml"
    if changes:
        config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | changes))
    return config


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    return build_config(project(tmp_path_factory.mktemp("released")))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_call_written_for_the_release_still_fits(name):
    now = inspect.signature(getattr(ratereport, name)).parameters
    for place, (parameter, kind, has_default) in enumerate(FUNCTIONS[name]):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert list(now)[place] == parameter
        assert now[parameter].kind.name == kind
        assert not has_default or now[parameter].default is not inspect.Parameter.empty
    released = {parameter for parameter, _, _ in FUNCTIONS[name]}
    required = {each.name for each in now.values() if each.default is inspect.Parameter.empty}
    assert required <= released


@pytest.mark.parametrize("name", CLASSES)
def test_a_released_class_keeps_its_members(name):
    kind = getattr(ratereport, name)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    assert inspect.isclass(kind)
    assert set(CLASSES[name]) <= {*dir(kind), *fields}


@pytest.mark.parametrize("stored", sorted((STORED / "tables").iterdir()), ids=lambda path: path.stem)
def test_the_released_project_gives_the_stored_values(rebuilt, stored):
    then, now = pd.read_csv(stored), pd.read_csv(rebuilt.report / "tables" / stored.name)
    if stored.stem == "headlines":
        # The stored limits take years as independent, and are too narrow where neighbours are alike.
        assert (now["change_lower"] <= then["change_lower"]).all()
        assert (now["change_upper"] >= then["change_upper"]).all()
        then = then.drop(columns=["change_lower", "change_upper", "p"])
    pd.testing.assert_frame_equal(now[then.columns], then)


def test_its_templates_and_commentary_still_work(rebuilt):
    male = pd.read_csv(STORED / "tables" / "rates.csv").query("sex == 'Male' and year == 1999").iloc[0]
    ratio = pd.read_csv(STORED / "tables" / "comparisons.csv").query("year == 1999")["ratio"].iloc[0]
    change = pd.read_csv(STORED / "tables" / "headlines.csv").query("sex == 'All'")["change"].iloc[0]
    page = " ".join(rebuilt.html.split())
    for text in (
        "Official statistics from Example Department",
        "Contact the statistics team.",
        "letter-spacing: 0.01em",
        f"From 1990 to 1999 the change was −{-change:.1f}%",
        f"There were {male['events']:,} male deaths",
        f"{male['standardised']:.1f} per 100,000 (95% CI {male['standardised_lower']:.1f} to",
        f"a crude rate of {male['crude']:.1f} and a ratio of {ratio:.2f}",
    ):
        assert text in page


def test_every_released_block_can_be_overridden(tmp_path):
    config = project(tmp_path)
    blocks = "".join(f"{{% block {name} %}}{{{{ super() }}}}/*own {name}*/{{% endblock %}}" for name in BLOCKS)
    (tmp_path / "mine" / "report.html").write_text(blocks)
    html = build_config(config).html
    assert [name for name in BLOCKS if f"/*own {name}*/" not in html] == []


def test_every_stored_setting_is_still_accepted(tmp_path):
    """The manifest has the long form of each setting, so it is a config that names them all."""
    settings = json.loads((STORED / "manifest.json").read_text())["config"]
    assert build_config(project(tmp_path, **settings | {"formats": []})).row(year=1999)["status"] == "ok"


def test_the_stored_edition_opens(tmp_path, rebuilt):
    assert command("diff", STORED, rebuilt.report).stdout.startswith("No differences")
    later = build_config(project(tmp_path, years="1990-2000", previous="edition-1999"))
    revisions = later.html.split('id="revisions"')[1].split("</section>")[0]
    assert "New: year 2000." in revisions
    assert "The methods differ" not in revisions
