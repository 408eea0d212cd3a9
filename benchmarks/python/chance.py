"""Prints the RMS error of a probability learnt from 300 runs of the short column, over its whole design box."""

import math
import random
import statistics
import tempfile
from pathlib import Path

from runner import EXAMPLES, columns, plumb, predict

COLUMN = EXAMPLES / "column.yaml"
CHANCE = "P(margin >= 0)"
PROBES = 400
TABLES = 8


def main() -> None:
    uniform = random.Random(0).uniform
    errors = []
    with tempfile.TemporaryDirectory() as scratch:
        probes, truth, runs, model = (Path(scratch, name) for name in ("probes.csv", "truth", "runs", "model"))
        probes.write_text("b,h\n" + "".join(f"{uniform(5, 15)},{uniform(15, 25)}\n" for _ in range(PROBES)))
        plumb("reference", COLUMN, "--at", probes, "--samples", 100_000, out=truth)
        actual = columns(truth / "reference.csv")[CHANCE]
        for seed in range(1, TABLES + 1):
            plumb("simulate", COLUMN, "--runs", 300, "--seed", seed, out=runs)
            plumb("optimize", COLUMN, "--data", runs, out=model)
            errors.append(math.dist(actual, predict(model, probes, "--statistic", CHANCE)[CHANCE]) / math.sqrt(PROBES))
    print(f"{CHANCE}: RMS error {statistics.median(errors):.3f}, median of {TABLES} tables")


if __name__ == "__main__":
    main()
