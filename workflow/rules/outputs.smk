"""Needs the protected tables, and nothing from before them. Makes <output>/report."""


rule findings:
    """What the tables say, ranked, and the words to say it in."""
    input:
        settings=WORK / "settings/findings.json",
        results=WORK / "protect/results",
        wording=paths.of_user("findings"),
    output:
        findings=directory(WORK / "findings/findings"),
        voice=directory(WORK / "findings/voice"),
        sentences=WORK / "findings/sentences.parquet",
        tables=directory(WORK / "findings/tables"),
    log:
        WORK / "logs/findings.log",
    resources:
        **plan.resources("findings"),
    shell:
        STAGE + " findings -- {input:q} --to {output:q} 2> {log:q}"


rule tables:
    """The result tables as CSV."""
    input:
        settings=WORK / "settings/tables.json",
        results=WORK / "protect/results",
    output:
        tables=directory(WORK / "tables/tables"),
    log:
        WORK / "logs/tables.log",
    resources:
        **plan.resources("tables"),
    shell:
        STAGE + " tables -- {input:q} --to {output:q} 2> {log:q}"


rule figures:
    """Every chart as SVG, with and without its caption, and the outline of each report."""
    input:
        settings=WORK / "settings/figures.json",
        results=WORK / "protect/results",
        findings=WORK / "findings/findings",
        voice=WORK / "findings/voice",
        atlases=WORK / "shapes/atlases" if plan.has_maps else [],
    output:
        figures=directory(WORK / "figures/{shard}/figures"),
        charts=directory(WORK / "figures/{shard}/charts"),
        outlines=directory(WORK / "figures/{shard}/outlines"),
    # The pages wait on the figures, while the tables and the workbook hold nothing up.
    priority: 1
    log:
        WORK / "logs/figures-{shard}.log",
    resources:
        **plan.resources("figures"),
    shell:
        STAGE + " figures -- {input:q} --to {output:q} 2> {log:q}"


FIGURES = expand(rules.figures.output.figures, shard=plan.shard_names("figures"))


rule html:
    """One self-contained page for the report, and one for each profile."""
    input:
        settings=WORK / "settings/html.json",
        results=WORK / "protect/results",
        voice=WORK / "findings/voice",
        charts=expand(rules.figures.output.charts, shard=plan.shard_names("figures")),
        outlines=expand(rules.figures.output.outlines, shard=plan.shard_names("figures")),
        tables=WORK / "tables/tables" if plan.has_previous else [],
        own=paths.of_user("html"),
    output:
        pages=directory(WORK / "html/pages"),
        finished=directory(WORK / "html/finished"),
    log:
        WORK / "logs/html.log",
    resources:
        **plan.resources("html"),
    shell:
        STAGE + " html -- {input:q} --to {output:q} 2> {log:q}"


rule pdf:
    """The same pages, set for print."""
    input:
        settings=WORK / "settings/pdf.json",
        pages=WORK / "html/pages",
    output:
        pages=directory(WORK / "pdf/{shard}/pages"),
    log:
        WORK / "logs/pdf-{shard}.log",
    resources:
        **plan.resources("pdf"),
    shell:
        STAGE + " pdf -- {input:q} --to {output:q} 2> {log:q}"


rule xlsx:
    """The tables as a workbook."""
    input:
        settings=WORK / "settings/xlsx.json",
        results=WORK / "protect/results",
        voice=WORK / "findings/voice",
        sentences=WORK / "findings/sentences.parquet",
    output:
        workbook=WORK / "xlsx/report.xlsx",
    log:
        WORK / "logs/xlsx.log",
    resources:
        **plan.resources("xlsx"),
    shell:
        STAGE + " xlsx -- {input:q} --to {output:q} 2> {log:q}"


rule docx:
    """The same report for Word."""
    input:
        settings=WORK / "settings/docx.json",
        finished=WORK / "html/finished",
        voice=WORK / "findings/voice",
    output:
        document=WORK / "docx/report.docx",
    log:
        WORK / "logs/docx.log",
    resources:
        **plan.resources("docx"),
    shell:
        STAGE + " docx -- {input:q} --to {output:q} 2> {log:q}"


rule publish:
    """Replace the last report with the new one, in one step."""
    input:
        settings=WORK / "settings/publish.json",
        tables=[WORK / "tables/tables", WORK / "findings/tables"],
        figures=FIGURES if {"html", "pdf", "docx"} & set(plan.formats) else [],
        html=WORK / "html/pages" if "html" in plan.formats else [],
        pdf=expand(rules.pdf.output, shard=plan.shard_names("pdf")) if "pdf" in plan.formats else [],
        workbook=WORK / "xlsx/report.xlsx" if "xlsx" in plan.formats else [],
        document=WORK / "docx/report.docx" if "docx" in plan.formats else [],
    output:
        manifest=WORK / "publish/manifest.json",
    log:
        WORK / "logs/publish.log",
    resources:
        **plan.resources("publish"),
    shell:
        STAGE + " publish -- {input:q} --to {output:q} 2> {log:q}"


rule report_file:
    """Any file of the published report, as a target or as another rule's input.

    These are not outputs of `publish`, because Snakemake removes or restores a job's outputs one by one.
    """
    localrule: True
    input:
        WORK / "publish/manifest.json",
    output:
        report(update(REPORT / "{file}"), category="Report"),
    wildcard_constraints:
        file=r"report\.\w+|manifest\.json|(tables|figures|profiles)/.+",
