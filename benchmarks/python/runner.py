"""Runs scripts/plumb as a user would, for the benchmarks in this folder."""

import csv
import json
import os
import resource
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


def cpu_seconds() -> float:
    return sum(
        use.ru_utime + use.ru_stime for use in map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    )


def launch(*arguments: object, env: dict[str, str] | None = None, root: Path = ROOT) -> float:
    """Runs one command, and returns the seconds that it took."""
    command = [str(root / "scripts" / "plumb"), *map(str, arguments), "--overwrite"]
    start = time.perf_counter()
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}))
    if run.returncode not in (0, 3):
        raise SystemExit(run.stderr)
    return time.perf_counter() - start


def plumb(*arguments: object, out: Path | None = None, env: dict[str, str] | None = None, root: Path = ROOT) -> Outcome:
    """A verb with an output folder. The output is dropped unless a folder is given."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch, "out")
        seconds = launch(*arguments, "--out", folder, env=env, root=root)
        return Outcome(json.loads((folder / "result.json").read_text()), seconds)


def predict(model: Path, at: Path, *arguments: object) -> dict[str, list[float]]:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "predicted.csv")
        launch("predict", "--model", model, "--at", at, *arguments, "--out", out)
        return columns(out)


def columns(table: Path) -> dict[str, list[float]]:
    with table.open() as file:
        return {name: [float(cell) for cell in cells] for name, *cells in zip(*csv.reader(file))}
