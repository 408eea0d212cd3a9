"""Prints the regret and CPU time of solve, Optuna's GPSampler and Dakota's efficient_global, from equal budgets.

It needs Optuna with PyTorch in this Python, and dakota on the PATH.
Arguments: how many seeds, and a pattern for the problems' names.
"""

import json
import math
import random
import re
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import optuna
import torch

from problems import PROBLEMS, Problem
from runner import ROOT, cpu_seconds, plumb

Design = list[float]

# Dakota's search for each run can take minutes with many variables. It is then scored on the runs that it has made.
DAKOTA_SECONDS = 60

DAKOTA_INPUT = """method efficient_global seed {seed} initial_samples {first} max_iterations {rest}
  convergence_tolerance 0 x_conv_tol 0
variables continuous_design {size} lower_bounds {lower} upper_bounds {upper} descriptors {names}
interface fork analysis_drivers 'sh driver.sh' parameters_file 'in' results_file 'out'
responses objective_functions 1 {limits} no_gradients no_hessians
"""


def program(problem: Problem, start: str, end: str) -> str:
    """An awk program that works out the formulas, and gives each output its noise."""
    steps = [f"{name} = {text}" for name, text in problem.formulas.items()]
    steps += [
        f"{name} += {problem.noise} * sqrt(-2 * log(1 - rand())) * cos(2 * pi * rand())"
        for name in ["f", *problem.limits]
    ]
    return "\n".join([start, 'OFMT = "%.17g"; pi = atan2(0, -1)', *steps, end])


def names(problem: Problem) -> list[str]:
    return [f"x{k}" for k in range(1, len(problem.bounds) + 1)]


def best_seen(runs: list[tuple[Design, list[float]]]) -> Design | None:
    """The feasible run with the least objective, as the runs showed them."""
    feasible = [(outputs[0], design) for design, outputs in runs if max(outputs[1:], default=0) <= 0]
    return min(feasible)[1] if feasible else None


def study_file(problem: Problem, folder: Path) -> Path:
    study: dict[str, Any] = {
        "design": {name: {"min": low, "max": high} for name, (low, high) in zip(names(problem), problem.bounds)},
        "model": {"formulas": problem.formulas},
        "minimize": "f",
        "method": "learn",
        "budget": problem.budget,
        "subject-to": [f"{name} <= 0" for name in problem.limits],
    }
    if problem.noise:
        outputs = ["f", *problem.limits]
        (folder / "model.awk").write_text(
            program(problem, "BEGIN { srand(s)", "; ".join(f'print "{y} =", {y}' for y in outputs) + "}")
        )
        given = [word for name in [*names(problem), "s"] for word in ("-v", f"{name}={{{name}}}")]
        study |= {
            "random": {"s": {"distribution": "seed"}},
            "model": {"command": ["awk", *given, "-f", str(folder / "model.awk")], "outputs": outputs},
        }
    (folder / "study.yaml").write_text(json.dumps(study))
    return folder / "study.yaml"


def thinking(problems: list[Problem]) -> list[float]:
    """The CPU seconds of each study once Plumb's code is compiled."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [study_file(problem, Path(tempfile.mkdtemp(dir=scratch))) for problem in problems]
        printed = subprocess.check_output([ROOT / "scripts" / "benchmark", "thinking", *files], text=True)
    return [float(line) for line in printed.split()]


def by_plumb(problem: Problem, seed: int, folder: Path) -> Design | None:
    optimum = plumb("solve", study_file(problem, folder), "--seed", seed).result["optimum"]
    return list(optimum["design"].values()) if all(one["satisfied"] for one in optimum["constraints"]) else None


def by_optuna(problem: Problem, seed: int, folder: Path) -> Design | None:
    noise = random.Random(seed)
    runs: list[tuple[Design, list[float]]] = []

    def run(trial: Any) -> float:
        design = [trial.suggest_float(name, low, high) for name, (low, high) in zip(names(problem), problem.bounds)]
        runs.append((design, [value + noise.gauss(0, problem.noise) for value in problem.outputs(design).values()]))
        return runs[-1][1][0]

    sampler = optuna.samplers.GPSampler(
        seed=seed,
        deterministic_objective=not problem.noise,
        constraints_func=(lambda trial: runs[trial.number][1][1:]) if problem.limits else None,
    )
    optuna.create_study(sampler=sampler).optimize(run, n_trials=problem.budget)
    return best_seen(runs)


def by_dakota(problem: Problem, seed: int, folder: Path) -> Design | None:
    size, outputs = len(problem.bounds), ["f", *problem.limits]
    first = min((size + 1) * (size + 2) // 2, problem.budget // 3)
    read = "{ given[$2] = $1 } END { srand(" + str(seed) + ' * 1000 + given["eval_id"])\n'
    (folder / "model.awk").write_text(
        program(
            problem,
            read + "; ".join(f'{name} = given["{name}"] + 0' for name in names(problem)),
            "; ".join(f"print {y}" for y in outputs) + f'; print {", ".join(names(problem) + outputs)} >> "runs" }}',
        )
    )
    (folder / "driver.sh").write_text('awk -f model.awk "$1" > "$2"\n')
    (folder / "dakota.in").write_text(
        DAKOTA_INPUT.format(
            seed=seed,
            first=first,
            rest=problem.budget - first,
            size=size,
            names=" ".join(map(repr, names(problem))),
            lower=" ".join(str(low) for low, _ in problem.bounds),
            upper=" ".join(str(high) for _, high in problem.bounds),
            limits=f"nonlinear_inequality_constraints {len(problem.limits)}" if problem.limits else "",
        )
    )
    subprocess.run(["timeout", str(DAKOTA_SECONDS), "dakota", "dakota.in"], cwd=folder, capture_output=True)
    rows = [list(map(float, line.split())) for line in (folder / "runs").read_text().splitlines()][: problem.budget]
    return best_seen([(row[:size], row[size:]) for row in rows])


def regret(problem: Problem, design: Design | None) -> float:
    objective, *limits = problem.outputs(design).values() if design else [math.inf]
    return max(0, objective - problem.optimum) if max(limits, default=0) <= 1e-9 else math.inf


def score(tool: Callable[[Problem, int, Path], Design | None], problem: Problem, seeds: int) -> str:
    start, regrets = cpu_seconds(), []
    for seed in range(101, 101 + seeds):
        with tempfile.TemporaryDirectory() as folder:
            regrets.append(regret(problem, tool(problem, seed, Path(folder))))
    median = statistics.median(regrets)
    return f"{f'{median:.2g}' if median < math.inf else 'infeasible'} ({(cpu_seconds() - start) / seeds:.1f} s)"


def main() -> None:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    problems = [one for one in PROBLEMS if re.search(sys.argv[2] if len(sys.argv) > 2 else "", one.name)]
    torch.set_num_threads(1)
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    print("| Problem | Variables | Runs | Plumb | Optuna | Dakota | Plumb, once compiled |\n" + "|---" * 7 + "|")
    for problem, seconds in zip(problems, thinking(problems)):
        cells = [problem.name + ("" if problem.developed else " (new)"), len(problem.bounds), problem.budget]
        cells += [score(tool, problem, seeds) for tool in (by_plumb, by_optuna, by_dakota)]
        print("|", *(f"{cell} |" for cell in cells), f"{seconds:.1f} s |", flush=True)


if __name__ == "__main__":
    main()
