"""Sets the runs and the error of analyze beside those of OpenTURNS, as medians over a few seeds."""

import json
import math
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import openturns as ot

from runner import plumb

SEEDS = (101, 102, 103)
SUBSET_POINTS = 20_000
MOST_IMPORTANCE_DRAWS = 20_000

# A distribution's name and its two parameters: a mean and an sd, or the ends of a uniform one.
Law = tuple[str, float, float]
Score = tuple[float, float]
NORMAL: Law = ("normal", 0, 1)


class Problem(NamedTuple):
    name: str
    laws: list[Law]
    formula: str
    budget: int | None
    # The chance that the formula is below zero, or its first-order indices and then its total ones.
    truth: float | list[float]

    @property
    def inputs(self) -> list[str]:
        return [f"x{k + 1}" for k in range(len(self.laws))]


def tail(index: float) -> float:
    return math.erfc(index / math.sqrt(2)) / 2


def product_indices(variances: list[float]) -> list[float]:
    """Of a product of independent factors, each with a mean of 1."""
    whole = math.prod(1 + v for v in variances)
    return [v / (whole - 1) for v in variances] + [v * whole / (1 + v) / (whole - 1) for v in variances]


G_WEIGHTS = (0, 1, 4.5, 9, 99, 99, 99, 99)
TRUSS: list[Law] = [("lognormal", mean, mean / 10) for mean in (2.1e11, 2.1e11, 2e-3, 1e-3)]
TRUSS += [("gumbel", 5e4, 7.5e3)] * 6
PROBLEMS = [
    Problem(
        "Four branches",
        [NORMAL] * 2,
        "min(3 + 0.1 * (x1 - x2)^2 - abs(x1 + x2) / sqrt(2), 6 / sqrt(2) - abs(x1 - x2))",
        100,
        4.45733e-3,
    ),
    Problem(
        "Truss",
        TRUSS,
        "0.12 - (36 * (x5 + x10) + 100 * (x6 + x9) + 140 * (x7 + x8)) / (x1 * x3)"
        " - sqrt(2) * (2 * (x5 + x10) + 6 * (x6 + x9) + 10 * (x7 + x8)) / (x2 * x4)",
        100,
        1.518e-3,
    ),
    Problem("Three members in parallel", [NORMAL] * 3, "max(2 - x1, 2 - x2, 2 - x3)", 150, tail(2) ** 3),
    Problem(
        "Plane in 30 inputs",
        [NORMAL] * 30,
        "22 - " + " - ".join(f"x{k}" for k in range(1, 31)),
        150,
        tail(22 / math.sqrt(30)),
    ),
    Problem(
        "Plane in 100 inputs, cheap",
        [NORMAL] * 100,
        "60 - " + " - ".join(f"x{k}" for k in range(1, 101)),
        None,
        tail(6),
    ),
    Problem("Two regions, cheap", [NORMAL] * 10, "min(6 - x1, 100 * (5.5 - x2))", None, tail(6) + tail(5.5)),
    Problem(
        "Ishigami",
        [("uniform", -math.pi, math.pi)] * 3,
        "sin(x1) + 7 * sin(x2)^2 + 0.1 * x3^4 * sin(x1)",
        120,
        [0.313905, 0.442411, 0, 0.557589, 0.442411, 0.243684],
    ),
    Problem(
        "Sobol's g",
        [("uniform", 0, 1)] * 8,
        " * ".join(f"(abs(4 * x{k + 1} - 2) + {a}) / {1 + a}" for k, a in enumerate(G_WEIGHTS)),
        150,
        product_indices([1 / (3 * (1 + a) ** 2) for a in G_WEIGHTS]),
    ),
    Problem(
        "Product of squares",
        [("uniform", 0, 1)] * 5,
        " * ".join(f"(3 * x{k}^2 + 1) / 2" for k in range(1, 6)),
        150,
        product_indices([0.2] * 5),
    ),
]


def error(found: float | list[float], truth: float | list[float]) -> float:
    """Relative for a probability; the largest for indices."""
    if isinstance(found, list) and isinstance(truth, list):
        return max(abs(one - other) for one, other in zip(found, truth))
    assert isinstance(found, float) and isinstance(truth, float)
    return abs(found / truth - 1)


def by_plumb(problem: Problem, seed: int) -> Score:
    study: dict[str, Any] = {
        "model": {"formulas": {"g": problem.formula}},
        "seed": seed,
        "random": {
            name: dict(
                zip(("distribution", "min", "max") if law[0] == "uniform" else ("distribution", "mean", "sd"), law)
            )
            for name, law in zip(problem.inputs, problem.laws)
        },
    }
    indices = isinstance(problem.truth, list)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "study.yaml")
        path.write_text(json.dumps(study | ({"budget": problem.budget} if problem.budget else {})))
        result = plumb("analyze", path, *([] if indices else ["--event", "g >= 0"])).result
    if indices:
        shares = result["sensitivity"]["g"]
        found = [shares[name][order]["estimate"] for order in ("first", "total") for name in problem.inputs]
        return result["evaluations"], error(found, problem.truth)
    chance = float(result["reliability"][0]["failureProbability"]["estimate"])
    return result["evaluations"], error(chance, problem.truth)


def prepared(problem: Problem, seed: int) -> tuple[Any, Any]:
    ot.RandomGenerator.SetSeed(seed)
    makers: dict[str, Callable[[float, float], Any]] = {
        "normal": ot.Normal,
        "uniform": ot.Uniform,
        "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    }
    formula = ot.SymbolicFunction(problem.inputs, [problem.formula])
    # A simulator gives no gradient, so the formula's own is hidden.
    model = ot.PythonFunction(len(problem.laws), 1, func_sample=lambda points: formula(ot.Sample(points)))
    return model, ot.ComposedDistribution([makers[kind](one, other) for kind, one, other in problem.laws])


def chaos(problem: Problem, seed: int) -> Score:
    """Sparse polynomial chaos on Sobol points, of whichever degree has the least corrected leave-one-out error."""
    model, inputs = prepared(problem, seed)
    size = len(problem.laws)
    experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), inputs, problem.budget, True)
    experiment.setRandomize(True)
    points = experiment.generate()
    values = model(points)
    basis = ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * size)
    fits = []
    for degree in (d for d in range(2, 15) if math.comb(size + d, d) <= 3500):
        selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
        terms = ot.FixedStrategy(basis, math.comb(size + degree, size))
        fit = ot.FunctionalChaosAlgorithm(points, values, inputs, terms, ot.LeastSquaresStrategy(selection))
        fit.run()
        fits.append(fit.getResult())
    indices = ot.FunctionalChaosSobolIndices(min(fits, key=lambda one: float(one.getRelativeErrors()[0])))
    found = [index(k) for index in (indices.getSobolIndex, indices.getSobolTotalIndex) for k in range(size)]
    return points.getSize(), error(found, problem.truth)


def failure(model: Any, inputs: Any) -> Any:
    return ot.ThresholdEvent(ot.CompositeRandomVector(model, ot.RandomVector(inputs)), ot.Less(), 0.0)


def form(problem: Problem, seed: int, sampled: bool = False) -> Score:
    """FORM from near the mean; if sampled, then importance sampling there, to a coefficient of variation of 3%."""
    model, inputs = prepared(problem, seed)
    solver = ot.Cobyla()
    solver.setMaximumEvaluationNumber(20_000)
    for search in (ot.AbdoRackwitz(), solver):
        analysis = ot.FORM(search, failure(model, inputs), inputs.getMean() * 0.9 + inputs.getRealization() * 0.1)
        try:
            analysis.run()
            break
        except RuntimeError:
            continue
    else:
        return model.getEvaluationCallsNumber(), math.nan
    found = analysis.getResult().getEventProbability()
    if sampled:
        sampling = ot.PostAnalyticalImportanceSampling(analysis.getResult())
        sampling.setMaximumCoefficientOfVariation(0.03)
        sampling.setMaximumOuterSampling(MOST_IMPORTANCE_DRAWS)
        sampling.run()
        found = sampling.getResult().getProbabilityEstimate()
    return model.getEvaluationCallsNumber(), error(found, problem.truth)


def subsets(problem: Problem, seed: int) -> Score:
    model, inputs = prepared(problem, seed)
    sampling = ot.SubsetSampling(failure(model, inputs))
    sampling.setBlockSize(SUBSET_POINTS)
    sampling.setMaximumOuterSampling(1)
    sampling.run()
    return model.getEvaluationCallsNumber(), error(sampling.getResult().getProbabilityEstimate(), problem.truth)


def cell(problem: Problem, method: Callable[[Problem, int], Score]) -> str:
    runs, errors = zip(*(method(problem, seed) for seed in SEEDS))
    size = statistics.median(errors)
    return (
        f"{size:.4f} from {statistics.median(runs):,}"
        if isinstance(problem.truth, list)
        else (f"{size:.1%}" if size < 10 else "wrong") + f" from {statistics.median(runs):,}"
    )


def main() -> None:
    ot.Log.Show(ot.Log.NONE)
    print("| Failure probability | Plumb | FORM | FORM and importance sampling | Subset sampling |")
    print("|---|---|---|---|---|")
    methods: list[Callable[[Problem, int], Score]] = [by_plumb, form, lambda one, seed: form(one, seed, True), subsets]
    for problem in (one for one in PROBLEMS if isinstance(one.truth, float)):
        print(f"| {problem.name}, {problem.truth:.1e} |", *(cell(problem, m) + " |" for m in methods), flush=True)
    print("\n| Sobol indices | Plumb | Sparse polynomial chaos |\n|---|---|---|")
    for problem in (one for one in PROBLEMS if isinstance(one.truth, list)):
        print(f"| {problem.name} |", *(cell(problem, m) + " |" for m in (by_plumb, chaos)), flush=True)


if __name__ == "__main__":
    main()
