from ratereport.domain.errors import listed, nearest
from ratereport.domain.labels import key
from ratereport.domain.wording import open_catalogue
from ratereport.findings.ranking import findings_of
from ratereport.findings.tables import Tables
from ratereport.pipeline.job import Job
from ratereport.report.csv_tables import write_csv
from ratereport.report.narration import findings_table
from ratereport.report.view import View
from ratereport.report.voice import Voice


def run(job: Job) -> None:
    config, results = job.config, job.load("results")
    own = job.project.subfolder(config.templates, "templates") if config.templates else None
    catalogue, lacking = open_catalogue(config.language, own)
    if lacking:
        text = f"The wording for {config.language} lacks {listed(lacking, most=4)}, which stay in English."
        job.notes.warn("build", text, mend="Copy those keys from ratereport's en-GB.yaml, and translate them.")
    rates = results.tables["rates"]
    labels = [
        *results.facts.variables,
        *(label for name in rates.loc[:, :"year"] for label in rates[name].cat.categories),
    ]
    for name in config.names:
        if name not in labels and key(name) not in map(key, results.facts.variables):
            job.notes.warn(
                "build", f"`names` has `{name}`, which is no variable, cause or group.", mend=nearest(name, labels)
            )
    voice = Voice(
        catalogue.sentences, config.language, config.place, config.names, config.event_name, config.findings.reword
    )
    findings = findings_of(Tables(results), config.findings, job.notes)
    job.save(voice, "voice")
    job.save(findings, "findings")
    sentences = findings_table(View(results, voice, findings))
    job.save(sentences, "sentences")
    job.output("tables").mkdir()
    write_csv(sentences, job.output("tables") / "findings.csv")
