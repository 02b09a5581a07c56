from dataclasses import replace
from pathlib import Path

from ratereport.domain.errors import UserError
from ratereport.pipeline.job import Job
from ratereport.pipeline.store import load
from ratereport.report.document import Report
from ratereport.report.front_matter import FrontMatter
from ratereport.report.html import completed, logo_url, render
from ratereport.report.voice import Voice


def run(job: Job) -> None:
    config, project = job.config, job.project
    logo = logo_url(project.file(config.logo)) if config.logo else None
    front = FrontMatter(
        config.title, config.organisation, config.source, config.published, logo, config.colour, config.page_size
    )
    overrides = project.subfolder(config.templates, "templates") if config.templates else None
    shards = [path.parent for path in job.inputs if path.stem == "outlines"]
    drawn = [(report, shard / "charts" / report.name) for shard in shards for report in load(shard / "outlines")]
    (main, *profiles), voice = (report for report, _ in drawn), job.load("voice")
    main = _commented(main, voice, job) if config.commentary else main
    main = _revised(main, config.previous, voice, job) if config.previous else main
    reports = [completed(report, front) for report in (main, *profiles)]
    job.save([reports[0], front], "finished")
    for report, (_, charts) in zip(reports, drawn, strict=True):
        path = job.output("pages") / (f"profiles/{report.name}.html" if report.name else "report.html")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(render(report, front, voice, charts, overrides), "utf-8", newline="\n")


def _commented(report: Report, voice: Voice, job: Job) -> Report:
    from ratereport.report.commentary import with_commentary
    from ratereport.report.view import View

    paths = {target: job.project.file(name) for target, name in job.config.commentary.items()}
    texts = {target: (job.project.shown(path), _text(path)) for target, path in paths.items()}
    return with_commentary(report, texts, View(job.load("results"), voice), job.notes)


def _revised(report: Report, previous: str, voice: Voice, job: Job) -> Report:
    from ratereport.pipeline.editions.changes import changes
    from ratereport.pipeline.editions.edition import Edition
    from ratereport.pipeline.manifest import public_settings
    from ratereport.pipeline.settings import METHOD_SETTINGS
    from ratereport.report.sections.revisions import with_revisions

    old = Edition.open(job.project.subfolder(previous, "previous"))
    new = Edition(job.input("tables").parent, public_settings(job.plan))
    found = changes(old, new, job.load("results").facts.least_revision)
    methods = {name: values for name, values in found.settings.items() if name.split(".")[0] in METHOD_SETTINGS}
    return with_revisions(report, replace(found, settings=methods), voice)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise UserError(f"{path.name}: the text is not UTF-8.\nSave the file as UTF-8.") from None
