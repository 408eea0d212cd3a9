"""Sets the runs and the error of calibrate beside those of OpenTURNS, as medians over a few seeds."""

import json
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import openturns as ot

from runner import plumb

SEEDS = (101, 102, 103)
BUDGET = 60
STEPS = 20_000
BURN_IN = 2_000
GRID_POINTS = 500_000
ENDS = (0.025, 0.975)


class Problem(NamedTuple):
    name: str
    formula: str
    # Each parameter's prior is normal, with this mean and sd.
    priors: dict[str, tuple[float, float]]
    true: list[float]
    settings: list[float]
    noise: float


class Found(NamedTuple):
    runs: int
    # A column for each parameter: its mean, and the ends of its 95% interval.
    figures: Any


PROBLEMS = [
    Problem(
        "Heater warming up",
        "20 * R * (1 - exp(-x / (R * C)))",
        {"R": (2.5, 0.5), "C": (60, 12)},
        [2.9, 48],
        [20, 40, 80, 160, 240, 320],
        0.5,
    ),
    Problem(
        "Steel hardening",
        "R + C / G * (1 - exp(-G * x))",
        {"R": (700, 70), "C": (2500, 500), "G": (10, 2)},
        [750, 2750, 12],
        [0.01 * k for k in range(1, 11)],
        4,
    ),
    Problem(
        "Offset of unknown sign",
        "k * x * sqrt(0.25 + e * e)",
        {"k": (1, 0.05), "e": (0.2, 1)},
        [1.02, 0.9],
        [1, 2, 3, 4, 5],
        0.1,
    ),
]


def formula(problem: Problem) -> Any:
    return ot.SymbolicFunction(["x", *problem.priors], [problem.formula])


def prior(problem: Problem) -> Any:
    means, sds = zip(*problem.priors.values())
    return ot.Normal(means, sds, ot.CorrelationMatrix(len(means)))


def forecasts(problem: Problem, model: Any, parameters: Any) -> Any:
    """A row for each row of parameters, and a column for each setting."""
    rows = np.atleast_2d(parameters)
    runs = np.column_stack([np.tile(problem.settings, len(rows)), rows.repeat(len(problem.settings), axis=0)])
    return np.array(model(runs)).reshape(len(rows), -1)


def readings(problem: Problem, seed: int) -> Any:
    exact = forecasts(problem, formula(problem), np.array(problem.true, dtype=float))[0]
    return exact + problem.noise * np.random.default_rng(seed).standard_normal(len(exact))


def log_likelihood(problem: Problem, model: Any, seed: int) -> Callable[[Any], Any]:
    measured = readings(problem, seed)
    return lambda rows: -0.5 * (((forecasts(problem, model, rows) - measured) / problem.noise) ** 2).sum(axis=1)


def exact(problem: Problem, seed: int) -> tuple[Any, Any]:
    """The figures and the sds, on a grid that is then narrowed to where the posterior is."""
    means, sds = np.array(list(problem.priors.values()), dtype=float).T
    low, high = means - 4.5 * sds, means + 4.5 * sds
    side = round(GRID_POINTS ** (1 / len(means)))
    for _ in range(2):
        axes = np.linspace(low, high, side).T
        grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(means))
        logs = log_likelihood(problem, formula(problem), seed)(grid) - 0.5 * (((grid - means) / sds) ** 2).sum(axis=1)
        near = grid[logs > logs.max() - 14]
        low, high = near.min(axis=0), near.max(axis=0)
    weights = np.exp(logs - logs.max())
    weights /= weights.sum()
    figures = []
    for k, axis in enumerate(axes):
        marginal = np.moveaxis(weights.reshape([side] * len(means)), k, 0).reshape(side, -1).sum(axis=1)
        figures.append([marginal @ axis, *np.interp(ENDS, marginal.cumsum() - marginal / 2, axis)])
    return np.array(figures).T, np.sqrt(weights @ (grid - weights @ grid) ** 2)


def by_plumb(problem: Problem, seed: int, budget: int | None = None) -> Found:
    with tempfile.TemporaryDirectory() as scratch:
        tests = Path(scratch, "tests.csv")
        tests.write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in zip(problem.settings, readings(problem, seed))))
        study: dict[str, Any] = {
            "design": {"x": {"min": min(problem.settings), "max": max(problem.settings)}},
            "random": {name: {"distribution": "normal", "mean": m, "sd": s} for name, (m, s) in problem.priors.items()},
            "model": {"formulas": {"y": problem.formula}},
            "calibrate": {"data": str(tests), "parameters": list(problem.priors), "noise": {"y": problem.noise}},
            "seed": seed,
        }
        path = Path(scratch, "study.yaml")
        path.write_text(json.dumps(study | ({"budget": budget} if budget else {})))
        result = plumb("calibrate", path).result
    figures = [[result["parameters"][name][key] for name in problem.priors] for key in ("estimate", "lower", "upper")]
    return Found(result["evaluations"], np.array(figures))


def simulator(problem: Problem) -> Any:
    """It counts its runs, and gives no gradient."""
    own = formula(problem)
    return ot.PythonFunction(1 + len(problem.priors), 1, func_sample=lambda points: own(ot.Sample(points)))


def gaussian(problem: Problem, seed: int) -> Found:
    """The most likely parameters, and a normal distribution from the model's slopes there."""
    model = simulator(problem)
    belief = prior(problem)
    fit = ot.GaussianNonLinearCalibration(
        ot.ParametricFunction(model, list(range(1, 1 + len(problem.priors))), belief.getMean()),
        [[x] for x in problem.settings],
        [[y] for y in readings(problem, seed)],
        belief.getMean(),
        belief.getCovariance(),
        ot.CovarianceMatrix([[problem.noise**2]]),
    )
    fit.setBootstrapSize(0)
    fit.run()
    posterior = fit.getResult().getParameterPosterior()
    centre, sds = np.array(posterior.getMean()), np.array(posterior.getStandardDeviation())
    return Found(model.getEvaluationCallsNumber(), np.array([centre, centre - 1.96 * sds, centre + 1.96 * sds]))


def walked(problem: Problem, model: Any, seed: int) -> Any:
    """The figures from a random walk that starts at the prior's mean, and adapts its step."""
    belief = prior(problem)
    size = belief.getDimension()
    likelihood = log_likelihood(problem, model, seed)
    target = ot.PythonFunction(size, 1, lambda point: [likelihood(np.array(point))[0] + belief.computeLogPDF(point)])
    step = ot.Normal([0] * size, belief.getStandardDeviation() / 2, ot.CorrelationMatrix(size))
    walk = ot.RandomWalkMetropolisHastings(target, belief.getRange(), belief.getMean(), step)
    walk.setBurnIn(BURN_IN)
    draws = np.array(walk.getSample(STEPS))[BURN_IN:]
    return np.vstack([draws.mean(axis=0), np.quantile(draws, ENDS, axis=0)])


def metropolis(problem: Problem, seed: int) -> Found:
    ot.RandomGenerator.SetSeed(seed)
    model = simulator(problem)
    figures = walked(problem, model, seed)
    return Found(model.getEvaluationCallsNumber(), figures)


def kriging(problem: Problem, seed: int) -> Found:
    """The same walk on a Gaussian process's mean, from a Latin hypercube over the settings and the priors."""
    ot.RandomGenerator.SetSeed(seed)
    laws = [ot.Uniform(min(problem.settings), max(problem.settings))]
    inputs = ot.ComposedDistribution(laws + [ot.Normal(*law) for law in problem.priors.values()])
    centre, sds = np.array(inputs.getMean()), np.array(inputs.getStandardDeviation())
    points = np.array(ot.LHSExperiment(inputs, BUDGET).generate())
    size = len(centre)
    fit = ot.KrigingAlgorithm(
        (points - centre) / sds,
        formula(problem)(points),
        ot.MaternModel([2.0] * size, 2.5),
        ot.LinearBasisFactory(size).build(),
    )
    fit.run()
    mean = fit.getResult().getMetaModel()
    return Found(BUDGET, walked(problem, lambda rows: mean((rows - centre) / sds), seed))


def main() -> None:
    ot.Log.Show(ot.Log.NONE)
    methods: dict[str, Callable[[Problem, int], Found]] = {
        "Plumb, with a budget": lambda problem, seed: by_plumb(problem, seed, BUDGET),
        "Plumb, cheap": by_plumb,
        "Gaussian fit": gaussian,
        "Kriging and Metropolis": kriging,
        "Metropolis": metropolis,
    }
    print("| Problem |", *(name + " |" for name in methods))
    print("|---" * (1 + len(methods)) + "|")
    for problem in PROBLEMS:
        truths = [exact(problem, seed) for seed in SEEDS]
        cells = []
        for method in methods.values():
            found = [method(problem, seed) for seed in SEEDS]
            errors = [(abs(one.figures - figures) / sds).max() for one, (figures, sds) in zip(found, truths)]
            cells.append(f"{statistics.median(errors):.2f} from {statistics.median(one.runs for one in found):,} |")
        print(f"| {problem.name} |", *cells, flush=True)


if __name__ == "__main__":
    main()
