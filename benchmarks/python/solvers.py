"""Prints what the three gradient methods find on problems with known answers."""

import statistics
import tempfile
from pathlib import Path

from runner import EXAMPLES, Outcome, columns, plumb

SEEDS = range(1, 11)


def history(*arguments: object) -> tuple[Outcome, dict[str, list[float]]]:
    with tempfile.TemporaryDirectory() as folder:
        outcome = plumb("solve", *arguments, out=Path(folder))
        return outcome, columns(Path(folder, "history.csv"))


def planned_against_fixed(seed: int) -> tuple[float, float, float]:
    """The area, the failure probability, and the plan's runs over those a fixed sample needs to reach its cost."""
    study = (EXAMPLES / "biaxial-column.yaml", "--seed", seed)
    outcome, planned = history(*study)
    last = {name: values[-1] for name, values in planned.items()}
    fixed_size = f"sample-average={{schedule: fixed, samples: {last['samples']:.0f}}}"
    _, fixed = history(*study, "--set", fixed_size, "--set", "check=1000")
    reached = next((row for row, cost in enumerate(fixed["cost"]) if cost <= last["cost"] * (1 + 1e-6)), -1)
    area = outcome.result["optimum"]["constraints"][0]["estimate"]
    return area, outcome.objective, last["evaluations"] / fixed["evaluations"][reached]


def main() -> None:
    for level in (0.9941, 0.95):
        column = plumb("solve", EXAMPLES / "column.yaml", "--subject-to", f"P(margin >= 0) >= {level}")
        print(f"column at {level}: ({column.design}), area {column.objective:.5g}", flush=True)
    for study in ("portfolio", "valley"):
        for gradient in ("convolution", "finite-difference"):
            found = plumb("solve", EXAMPLES / f"{study}.yaml", "--set", f"arrow-hurwicz.gradient={gradient}")
            price = found.result["solver"]["multipliers"][0]["estimate"]
            print(f"{study}, {gradient}: {found.result['status']} ({found.design}), price {price:.4f}", flush=True)
    areas, failures, shares = zip(*map(planned_against_fixed, SEEDS))
    print(
        f"biaxial column, median of {len(SEEDS)} seeds: area {statistics.median(areas):.5f}, failure probability "
        f"{statistics.median(failures):.5f}, runs {statistics.median(shares):.2f} of a fixed sample's"
    )


if __name__ == "__main__":
    main()
