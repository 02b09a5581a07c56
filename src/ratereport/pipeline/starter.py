"""`ratereport init`: a new project, copied from an example."""

import shlex
import shutil
from pathlib import Path

from ratereport.config.bundled import EXAMPLES, WORKFLOW
from ratereport.domain.errors import UserError, listed, nearest


def example_names() -> list[str]:
    return sorted(config.parent.name for config in EXAMPLES.glob("*/config.yaml"))


def start_project(folder: Path, example: str) -> str:
    if example not in example_names():
        raise UserError(f"--example: there is no example `{example}`. {nearest(example, example_names())}")
    files = {path.name: path for path in sorted((EXAMPLES / example).iterdir()) if path.is_file()}
    scaffold = {".gitignore": "gitignore", ".github/workflows/report.yml": "report.yml"}
    files |= {name: WORKFLOW / "project" / source for name, source in scaffold.items()}
    if taken := [name for name in files if (folder / name).exists()]:
        raise UserError(f"{folder} already has {listed(taken)}, and nothing was changed.\nName a new folder.")
    try:
        for name, source in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / name)
    except OSError as error:
        raise UserError(f"{folder}: cannot write here ({error.strerror}).\nName another folder.") from None
    return f"Wrote {listed(files, most=20)}. Next:\n  cd {shlex.quote(str(folder))}\n  ratereport run"
