import json
import shutil

from ratereport.pipeline.digests import folder_digests
from ratereport.pipeline.job import Job
from ratereport.pipeline.manifest import manifest
from ratereport.pipeline.publish import MANIFEST, replace_report
from ratereport.pipeline.summary import WARNINGS, refuse_warnings


def run(job: Job) -> None:
    """Each earlier stage keeps what it contributes in a `report` folder of its own."""
    warnings = [note.advice() for note in job.earlier_notes() if note.warning]
    if job.plan.strict:
        refuse_warnings(warnings)
    new = job.folder / "new"
    for folder in (folder for stage in job.plan.after["publish"] for folder in job.earlier(stage)):
        if (part := folder / "report").is_dir():
            shutil.copytree(part, new, dirs_exist_ok=True)
    text = json.dumps(manifest(job.plan, folder_digests(new)), indent=2, ensure_ascii=False) + "\n"
    for folder in (new, job.folder):
        (folder / MANIFEST).write_text(text, encoding="utf-8")
    (job.folder / WARNINGS).write_text(json.dumps(warnings), encoding="utf-8")
    replace_report(job.plan, new)
