"""What a finished build says: its warnings, then where the output is."""

import json
import textwrap
from pathlib import Path

from ratereport.domain.errors import WarningsUnderStrict
from ratereport.pipeline.plan import Plan

WARNINGS = "warnings.json"
STRICT = "The build failed because --strict allows no warning. The published report was not changed."


def warnings_of(plan: Plan) -> list[str]:
    found: list[str] = json.loads((plan.stage_folder("publish") / WARNINGS).read_text(encoding="utf-8"))
    return found


def bullet(text: str) -> str:
    return textwrap.fill(
        text, 110, initial_indent="  - ", subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def warning_lines(warnings: list[str]) -> list[str]:
    if not warnings:
        return []
    return ["", f"{len(warnings)} warning{'s' * (len(warnings) > 1)}:", *map(bullet, warnings)]


def summary(plan: Plan) -> str:
    report = plan.report
    shown = report.relative_to(Path.cwd()) if report.is_relative_to(Path.cwd()) else report
    names = ("report.html", "report.pdf", "report.xlsx", "profiles", "tables", "figures")
    made = [f"  {shown / name}{'/' * (report / name).is_dir()}" for name in names if (report / name).exists()]
    return "\n".join([*warning_lines(warnings_of(plan)), "", "The report is ready:", *made])


def refuse_warnings(warnings: list[str]) -> None:
    if warnings:
        raise WarningsUnderStrict("\n".join([STRICT, *warning_lines(warnings)[1:]]))
