"""Scores the rows of sample against the true law, beside a bootstrap and a kernel density.

Any arguments are a peer's command. It is given a CSV table, a number of rows, and the CSV file to write.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from runner import plumb

ROWS = 4000
SEEDS = (101, 102, 103)

Table = Any
Shape = Callable[[int, Any], Table]
Sampler = Callable[[Table, Any], Table]


def fixed(seed: int, *size: int) -> Table:
    return np.random.default_rng(seed).standard_normal(size)


def helix(count: int, random: Any) -> Table:
    turn = random.uniform(0, 12, count)
    return np.c_[np.cos(turn), np.sin(turn), turn] + 0.01 * random.standard_normal((count, 3))


def roll(count: int, random: Any) -> Table:
    turn = random.uniform(4.7, 14, count)
    sheet = np.c_[turn * np.cos(turn), turn * np.sin(turn)] + 0.05 * random.standard_normal((count, 2))
    return np.c_[sheet, random.uniform(0, 1, count)]


def torus(count: int, random: Any) -> Table:
    around, through = random.uniform(0, 2 * np.pi, (2, count))
    radius = 2 + np.cos(through)
    return np.c_[radius * np.cos(around), radius * np.sin(around), np.sin(through)] + 0.02 * random.standard_normal(
        (count, 3)
    )


def beam(count: int, random: Any) -> Table:
    width, depth, load = random.uniform(1, 2, (3, count))
    return np.c_[width, depth, load, width * depth, load / (width * depth**2), load / (width * depth**3)]


def waves(count: int, random: Any) -> Table:
    causes = random.standard_normal((count, 3))
    return np.sin(0.6 * causes @ fixed(1, 3, 25) + fixed(2, 25)) + 0.02 * random.standard_normal((count, 25))


def cloud(count: int, random: Any) -> Table:
    return random.standard_normal((count, 6)) @ fixed(3, 6, 6)


def curves(number: int) -> Shape:
    """Independent curves of three columns each."""

    def shape(count: int, random: Any) -> Table:
        along = random.uniform(-1, 1, (count, number))
        return np.c_[along, along**2, np.sin(3 * along)] + 0.02 * random.standard_normal((count, 3 * number))

    return shape


SHAPES: list[tuple[str, Shape, int]] = [
    ("Helix", helix, 200),
    ("Swiss roll", roll, 200),
    ("Torus", torus, 200),
    ("A beam's formulas", beam, 200),
    ("25 waves of 3 causes", waves, 200),
    ("Normal, 6 columns", cloud, 200),
]
GROUPED: list[tuple[str, Shape, int]] = [
    ("2 curves, 6 columns", curves(2), 300),
    ("5 curves, 15 columns", curves(5), 100),
    ("20 curves, 60 columns", curves(20), 80),
    ("Normal, 6 columns", cloud, 200),
]


def through_files(run: Callable[[Path, Path], object]) -> Sampler:
    def sampler(table: Table, _: Any) -> Table:
        with tempfile.TemporaryDirectory() as scratch:
            data, out = Path(scratch, "table.csv"), Path(scratch, "out", "samples.csv")
            np.savetxt(data, table, delimiter=",", comments="", header=",".join(f"x{k}" for k in range(table.shape[1])))
            out.parent.mkdir()
            run(data, out)
            return np.loadtxt(out, delimiter=",", skiprows=1)

    return sampler


def by_plumb(*flags: str) -> Sampler:
    return through_files(
        lambda data, out: plumb("sample", "--data", data, "--rows", ROWS, "--format", "csv", *flags, out=out.parent)
    )


def bootstrap(table: Table, random: Any) -> Table:
    return table[random.integers(len(table), size=ROWS)]


def kernel_density(table: Table, random: Any) -> Table:
    """Silverman's bandwidth on the table's covariance, drawn in so as to keep that covariance."""
    count, size = table.shape
    width, mean = (4 / (count * (size + 2))) ** (1 / (size + 4)), table.mean(0)
    blur = random.multivariate_normal(np.zeros(size), np.cov(table.T), ROWS)
    return mean + (bootstrap(table, random) - mean + width * blur) / np.hypot(1, width)


def score(shape: Shape, count: int, sampler: Sampler, seed: int) -> tuple[float, float]:
    """Gaps and stray, each over what true new rows would score."""
    random = np.random.default_rng(seed)
    table = shape(count, random)
    scale = table.std(0)
    fresh, probes, truth = (shape(size, random) / scale for size in (ROWS, 1000, 16_000))
    made = random.permutation(sampler(table, random) / scale)

    def gap(points: Table, among: Table) -> float:
        return float(np.median(cKDTree(among).query(points[:1000])[0]))

    return gap(probes, made) / gap(probes, fresh), gap(made, truth) / gap(fresh, truth)


def show(shapes: list[tuple[str, Shape, int]], samplers: dict[str, Sampler]) -> None:
    print("| Shape | Rows |", " | ".join(samplers), "|\n|---|---|" + "---|" * len(samplers))
    for name, shape, count in shapes:
        medians = (np.median([score(shape, count, one, seed) for seed in SEEDS], axis=0) for one in samplers.values())
        print(f"| {name} | {count} |", *(f"{gaps:.2f} / {stray:.2f} |" for gaps, stray in medians), flush=True)


def main() -> None:
    samplers = {"Plumb": by_plumb(), "Bootstrap": bootstrap, "Kernel density": kernel_density}
    if len(sys.argv) > 1:
        samplers["Peer"] = through_files(
            lambda data, out: subprocess.run([*sys.argv[1:], data, str(ROWS), out], check=True, capture_output=True)
        )
    show(SHAPES, samplers)
    print()
    show(GROUPED, {"One group": by_plumb(), "`groups: auto`": by_plumb("--set", "manifold.groups=auto")})


if __name__ == "__main__":
    main()
