"""Small projects for tests, built stage by stage in this process, or by the real command."""

import contextlib
import functools
import io
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest
import yaml

from ratereport import UserError
from ratereport.analysis.rates import Method, age_specific_table, rates_table
from ratereport.config.project import load_project
from ratereport.domain.notes import Note, Notes
from ratereport.pipeline.check import check_project
from ratereport.pipeline.digests import code_digest, package_versions
from ratereport.pipeline.job import run_stage
from ratereport.pipeline.plan import PLAN_VARIABLE
from ratereport.pipeline.planner import make_plan
from ratereport.pipeline.records import Record, prepare
from ratereport.pipeline.stages.collapse import make_strata
from ratereport.pipeline.stages.merge import merge
from ratereport.pipeline.stages.read import read
from ratereport.pipeline.summary import warnings_in
from ratereport.pipeline.work_folder import open_work_folder

ROOT = Path(__file__).parent.parent
ROAD = ROOT / "data" / "road-deaths"
PUBLIC = ROOT.parent / "shared" / "public"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public files are not beside this checkout")

# Ages 0-49: 10 events in 10,000. Ages 50+: 40 in 5,000. Weighted 60:40, the rate is 380 per 100,000.
B_EVENTS = "age,events\n0-49,10\n50+,40\n"
B_PEOPLE = "age,population\n0-49,10000\n50+,5000\n"
B_STANDARD = "age,population\n0-49,60\n50+,40\n"
# These are the same for every build, and no test cuts the power.
_QUICKER = {
    "ratereport.pipeline.planner.code_digest": functools.cache(code_digest),
    "ratereport.pipeline.manifest.package_versions": functools.cache(package_versions),
    "os.fsync": lambda descriptor: None,
}
LABEL_COLUMNS = ["year", "age", "first_year", "last_year", "base_year", "term"]


@dataclass
class Built:
    report: Path
    warnings: list[str]

    @property
    def notices(self):
        notes = Record.load(self.report.parent / "work" / "publish").notes
        return " ".join(Note(**note).advice() for note in notes if note["topic"] == "notice")

    @property
    def hidden(self):
        return pd.read_csv(self.report.parent / "work" / "hidden.csv", dtype={"year": str}, keep_default_na=False)

    def published(self):
        """The bytes of every table."""
        return {path.name: path.read_bytes() for path in (self.report / "tables").iterdir()}

    def read(self, name):
        path = self.report / "tables" / f"{name}.csv"
        return pd.read_csv(path, keep_default_na=False, na_values=[""], dtype=dict.fromkeys(self.keys, str))

    def table(self, name, **labels):
        """A published table, or its rows with these labels. Groups that are not named are the total."""
        frame = self.read(name)
        if not labels:
            return frame
        wanted = dict.fromkeys(["cause", *self.variables], "All") | labels
        for column, label in wanted.items():
            if label is not None:
                frame = frame[frame[column] == str(label)]
        return frame

    def row(self, name="rates", **labels):
        rows = self.table(name, **({"cause": "All"} | labels))
        assert len(rows) == 1, rows
        return rows.iloc[0]

    @property
    def variables(self):
        by = json.loads((self.report / "manifest.json").read_text())["config"]["by"]
        return list(dict.fromkeys(name for breakdown in by for name in breakdown))

    @property
    def keys(self):
        return ["cause", *self.variables, *LABEL_COLUMNS]

    @property
    def html(self):
        return (self.report / "report.html").read_text()

    def finding(self, name):
        return self.table("findings").set_index("id")["text"][name]

    def warned(self, text):
        return any(text in warning for warning in self.warnings)


def write_project(folder, events=B_EVENTS, population=B_PEOPLE, files=None, data=None, **settings):
    """Table B with its standard, with no small-number rules and no pages, unless told otherwise."""
    folder.mkdir(parents=True, exist_ok=True)
    named = {"events": events, "population": population}
    contents = {f"{role}.csv": content for role, content in named.items() if content is not None}
    for name, content in ({"standard.csv": B_STANDARD} | contents | (files or {})).items():
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    sources = {role: f"{role}.csv" for role, content in named.items() if content is not None} | (data or {})
    config = {"data": sources, "standard": "standard.csv", "small_numbers": "none", "formats": []} | settings
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder / "config.yaml"


@functools.cache
def _rules(formats, shards, has_models, has_previous, has_maps):
    """The workflow's own rules for a plan of this shape: names, inputs and outputs, from the work folder."""
    from snakemake.api import SnakemakeApi
    from snakemake.settings.types import OutputSettings, ResourceSettings

    with tempfile.TemporaryDirectory() as folder:
        plan = make_plan(load_project(write_project(Path(folder))))
        shape = {"formats": formats, "shards": dict(shards), "has_models": has_models, "has_previous": has_previous}
        plan = replace(plan, files={stage: {} for stage in plan.files}, has_maps=has_maps, **shape)
        environment = mock.patch.dict(os.environ, {PLAN_VARIABLE: str(plan.work)})
        with open_work_folder(plan), environment, SnakemakeApi(OutputSettings()) as api:
            workflow = api.workflow(ResourceSettings(cores=1), snakefile=ROOT / "Snakefile", workdir=plan.work)
            rules = [rule for rule in workflow._workflow.rules if rule.name in plan.uses]
            return [(rule.name, [*map(str, rule.input)], [*map(str, rule.output)]) for rule in rules]


def jobs_of(plan):
    """For each file in the work folder, the stage that makes it, with that job's inputs and outputs."""
    jobs = {}
    for stage, inputs, outputs in _rules(
        tuple(plan.formats), tuple(plan.shards.items()), plan.has_models, plan.has_previous, plan.has_maps
    ):
        for shard in plan.shard_names(stage) if stage in plan.shards else [""]:
            own = [plan.work / name.format(shard=shard) for name in outputs]
            jobs |= dict.fromkeys(own, (stage, [plan.work / name for name in inputs], own))
    return jobs


def _make(path, target):
    """Starting Snakemake and a process for each job would take ten times as long."""

    def make(file):
        if not file.exists():
            stage, inputs, outputs = jobs[file]
            for earlier in inputs:
                make(earlier)
            run_stage(stage, inputs, outputs)

    with contextlib.ExitStack() as stack:
        for name, quicker in _QUICKER.items():
            stack.enter_context(mock.patch(name, quicker))
        plan = make_plan(load_project(path))
        jobs = jobs_of(plan)
        with open_work_folder(plan), contextlib.redirect_stdout(io.StringIO()):
            prepare(plan)
            make(plan.work / target)
    return plan, warnings_in(Record.load((plan.work / target).parent).notes)


def build_config(path):
    plan, warnings = _make(path, "publish/manifest.json")
    return Built(plan.report, warnings)


def build(folder, *args, **settings):
    return build_config(write_project(folder, *args, **settings))


@dataclass
class Tabulated(Built):
    """The tables as they would be published, without the findings."""

    by: list[str]

    @property
    def variables(self):
        return self.by


def tabulate(folder, *args, **settings):
    """Like `build`, for tests that repeat it many times and read only the tables."""
    path = write_project(folder, *args, **settings)
    plan, warnings = _make(path, "tables/tables")
    return Tabulated(plan.work / "tables", warnings, load_project(path).config.variables)


@dataclass
class Counted(Tabulated):
    """The rates alone, before any value is hidden."""

    rates: dict[str, pd.DataFrame]

    def read(self, name):
        frame = self.rates[name]
        return frame.astype(dict.fromkeys(frame.select_dtypes("category"), str))


def count(folder, *args, **settings):
    """Like `build`, but several times quicker: it stops at the rates, and writes nothing."""
    return count_config(write_project(folder, *args, **settings))


def count_config(path):
    project, notes = load_project(path), Notes()
    data = read(project, notes)
    merge(data, project.config, notes)
    cube = make_strata(data, project, notes).reported
    tables = {"rates": rates_table(cube, Method()), "age_specific": age_specific_table(cube, Method())}
    return Counted(
        path.parent, [note.advice() for note in notes.items if note.warning], project.config.variables, tables
    )


def account(folder, *args, **settings):
    """What `ratereport check` says, on one line."""
    return " ".join(check_project(load_project(write_project(folder, *args, **settings))).split())


def refusal(folder, *args, **settings):
    with pytest.raises(UserError) as caught:
        build(folder, *args, **settings)
    return str(caught.value)


def road(**settings):
    """The arguments that build the road deaths example."""
    sources = {"events": str(ROAD / "deaths.csv"), "population": str(ROAD / "population.csv")}
    return {"events": None, "population": None, "data": sources, "standard": "australia2001", "by": ["sex"]} | settings


def public(name, **settings):
    sources = {"events": str(PUBLIC / name / "deaths.csv"), "population": str(PUBLIC / name / "population.csv")}
    return {"events": None, "population": None, "data": sources} | settings


def command(*arguments, cwd=None, module="ratereport", env=None):
    environment = None if env is None else os.environ | env
    arguments = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(arguments, cwd=cwd, env=environment, capture_output=True, text=True, check=False)


def by_area(table, standard):
    """Arguments of `build` for one table of events and population, in which no area is a total."""
    return {
        "events": table,
        "population": None,
        "standard": standard,
        "by": ["area"],
        "data": {"shared_population": [], "totals": {"area": []}},
    }
