"""Put Snakemake's own graph of the rules into docs/architecture.md. `make docs` runs this."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "architecture.md"

with tempfile.TemporaryDirectory() as folder:
    # The simulated example uses every rule.
    shutil.copytree(ROOT / "data" / "simulated", folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results"))
    command = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile"), "-d", folder, "--rulegraph", "dot"]
    graph = subprocess.run(command, capture_output=True, text=True, check=True).stdout

names = dict(re.findall(r'(\d+)\[label = "(\w+)', graph))
edges = sorted(f"  {names[one]} --> {names[other]}\n" for one, other in re.findall(r"(\d+) -> (\d+)", graph))
picture = f"```mermaid\nflowchart TB\n{''.join(edges)}```"
PAGE.write_text(re.sub(r"```mermaid.*?```", picture, PAGE.read_text(encoding="utf-8"), flags=re.S), encoding="utf-8")
