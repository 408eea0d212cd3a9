"""Prints the CPU time of solve with 100 design variables, and of predict on an emulator."""

import json
import random
import tempfile
from pathlib import Path

from runner import EXAMPLES, cpu_seconds, plumb, predict

VARIABLES = 100
DESIGNS = (1000, 5000)


def many_variables(scratch: Path) -> None:
    names = [f"x{k}" for k in range(1, VARIABLES + 1)]
    bowl = " + ".join(f"({name} - {k % 10 / 10})^2 / {k}" for k, name in enumerate(names, 1))
    study = {"design": {name: {"min": -2, "max": 3} for name in names}, "model": {"formulas": {"f": bowl}}}
    (scratch / "bowl.yaml").write_text(json.dumps(study | {"minimize": "f", "method": "learn"}))
    start = cpu_seconds()
    plumb("solve", scratch / "bowl.yaml", "--budget", 60)
    print(f"solve, {VARIABLES} variables and 60 runs: {cpu_seconds() - start:.0f} s")


def predictions(scratch: Path) -> None:
    """The difference between two tables leaves out the start."""
    plumb("solve", EXAMPLES / "column.yaml", "--method", "learn", "--budget", 60, out=scratch / "column")
    draws, seconds = random.Random(1), []
    for count in DESIGNS:
        rows = (f"{draws.uniform(5, 15)},{draws.uniform(15, 25)}\n" for _ in range(count))
        (scratch / "designs.csv").write_text("b,h\n" + "".join(rows))
        start = cpu_seconds()
        predict(scratch / "column", scratch / "designs.csv")
        seconds.append(cpu_seconds() - start)
    each = (seconds[1] - seconds[0]) / (DESIGNS[1] - DESIGNS[0])
    print(f"predict: {1000 * each:.1f} ms for each further design; {seconds[0]:.0f} s for {DESIGNS[0]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        many_variables(Path(folder))
        predictions(Path(folder))
