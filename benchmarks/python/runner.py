"""Runs scripts/plumb as a user would, for the benchmarks in this folder."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "conf" / "examples"


class Outcome(NamedTuple):
    result: dict[str, Any]
    seconds: float

    @property
    def design(self) -> str:
        return ", ".join(f"{value:.5g}" for value in self.result["optimum"]["design"].values())

    @property
    def objective(self) -> float:
        return float(self.result["optimum"]["objective"]["estimate"])


def plumb(*arguments: object, out: Path | None = None, env: dict[str, str] | None = None) -> Outcome:
    """One command, timed from outside. Its output is dropped unless a folder is given."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch, "out")
        command = [str(ROOT / "scripts" / "plumb"), *map(str, arguments), "--overwrite", "--out", str(folder)]
        start = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}))
        seconds = time.perf_counter() - start
        if run.returncode not in (0, 3):
            raise SystemExit(run.stderr)
        return Outcome(json.loads((folder / "result.json").read_text()), seconds)
