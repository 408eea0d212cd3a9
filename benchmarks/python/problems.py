"""Published test problems for comparing optimisers. Each is formulas that Plumb, Python and awk all read."""

import math
from typing import NamedTuple


class Problem(NamedTuple):
    """f is minimised, and each other formula whose name begins with g must be at most 0."""

    name: str
    developed: bool
    budget: int
    optimum: float
    bounds: list[tuple[float, float]]
    formulas: dict[str, str]
    noise: float = 0

    @property
    def limits(self) -> list[str]:
        return [name for name in self.formulas if name.startswith("g")]

    def outputs(self, design: list[float]) -> dict[str, float]:
        """Without the noise."""
        values = {f"x{k}": value for k, value in enumerate(design, 1)}
        for name, text in self.formulas.items():
            values[name] = eval(text.replace("^", "**"), vars(math) | values)
        return {name: values[name] for name in ["f", *self.limits]}


def total(term: str, first: int, last: int, step: int = 1) -> str:
    """The sum of a term over i, in which {i} is i, {j} is i + 1, {k} is i + 2 and {m} is i + 3."""
    return " + ".join(term.format(i=i, j=i + 1, k=i + 2, m=i + 3) for i in range(first, last + 1, step))


def limits(*formulas: str) -> dict[str, str]:
    return {f"g{k}": text for k, text in enumerate(formulas, 1)}


def distance(centre: list[float], weights: list[float]) -> str:
    return " + ".join(f"{weight} * (x{k} - {at})^2" for k, (at, weight) in enumerate(zip(centre, weights), 1))


HARTMANN = [
    (1.0, [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886], [10, 3, 17, 3.5, 1.7, 8]),
    (1.2, [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991], [0.05, 10, 17, 0.1, 8, 14]),
    (3.0, [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650], [3, 3.5, 1.7, 10, 17, 8]),
    (3.2, [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381], [17, 8, 0.05, 10, 0.1, 14]),
]
SHEKEL: list[tuple[float, list[float]]] = [
    (0.1, [4, 4, 4, 4]),
    (0.2, [1, 1, 1, 1]),
    (0.2, [8, 8, 8, 8]),
    (0.4, [6, 6, 6, 6]),
    (0.4, [3, 7, 3, 7]),
]

# Where a published box has its optimum near the middle, the box is moved, since Plumb's first run is there.
PROBLEMS = [
    Problem(
        "Bird",
        True,
        50,
        -106.764537,
        [(-2 * math.pi, 2 * math.pi)] * 2,
        {"f": "(x1 - x2)^2 + sin(x1) * exp((1 - cos(x2))^2) + cos(x2) * exp((1 - sin(x1))^2)"},
    ),
    Problem(
        "Michalewicz",
        True,
        80,
        -4.687658,
        [(0, math.pi)] * 5,
        {"f": "0 - (" + total("sin(x{i}) * sin({i} * x{i}^2 / pi)^20", 1, 5) + ")"},
    ),
    Problem(
        "Hartmann",
        True,
        60,
        -3.322368,
        [(0, 1)] * 6,
        {"f": "0" + "".join(f" - {size} * exp(-({distance(at, rates)}))" for size, at, rates in HARTMANN)},
    ),
    Problem(
        "Welded beam",
        True,
        60,
        1.724852,
        [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
        {
            "arm": "sqrt(x2^2 + (x1 + x3)^2) / 2",
            "shear": "6000 / (sqrt(2) * x1 * x2)",
            "torsion": "shear * (14 + x2 / 2) * arm / (x2^2 / 6 + (x1 + x3)^2 / 2)",
            "f": "1.10471 * x2 * x1^2 + 0.04811 * (14 + x2) * x3 * x4",
        }
        | limits(
            "sqrt(shear^2 + torsion^2 + shear * torsion * x2 / arm) - 13600",
            "504000 / x4 / x3^2 - 30000",
            "x1 - x4",
            "2.1952 / x4 / x3^3 - 0.25",
            "6000 - 102372.449 * x3 * x4^3 * (1 - 0.0282346 * x3)",
        ),
    ),
    Problem(
        "Gramacy, noisy",
        True,
        50,
        0.599788,
        [(0, 1)] * 2,
        {"f": "x1 + x2"} | limits("1.5 - x1 - 2 * x2 - sin(2 * pi * (x1^2 - 2 * x2)) / 2", "x1^2 + x2^2 - 1.5"),
        0.1,
    ),
    Problem(
        "Alpine 2, noisy",
        True,
        60,
        -22.143801,
        [(0, 10)] * 3,
        {"f": "0 - sqrt(x1 * x2 * x3) * sin(x1) * sin(x2) * sin(x3)"},
        1,
    ),
    Problem(
        "Levy in 4 of them",
        True,
        60,
        0,
        [(-4, 16)] * 30,
        {f"w{k}": f"(x{7 * k} + 3) / 4" for k in range(1, 5)}
        | {
            "f": "sin(pi * w1)^2 + (w4 - 1)^2 * (1 + sin(2 * pi * w4)^2) + "
            + total("(w{i} - 1)^2 * (1 + 10 * sin(pi * w{i} + 1)^2)", 1, 3)
        },
    ),
    Problem(
        "Powell",
        True,
        80,
        0,
        [(-2, 7)] * 20,
        {
            "f": total(
                "(x{i} + 10 * x{j})^2 + 5 * (x{k} - x{m})^2 + (x{j} - 2 * x{k})^4 + 10 * (x{i} - x{m})^4", 1, 20, 4
            )
        },
    ),
    Problem(
        "Goldstein-Price",
        False,
        40,
        3,
        [(-2, 2)] * 2,
        {
            "a": "1 + (x1 + x2 + 1)^2 * (19 - 14 * x1 + 3 * x1^2 - 14 * x2 + 6 * x1 * x2 + 3 * x2^2)",
            "f": "a * (30 + (2 * x1 - 3 * x2)^2 * (18 - 32 * x1 + 12 * x1^2 + 48 * x2 - 36 * x1 * x2 + 27 * x2^2))",
        },
    ),
    Problem(
        "Six-hump camel, noisy",
        False,
        40,
        -1.031628,
        [(-1.5, 3), (-1, 2)],
        {"f": "(4 - 2.1 * x1^2 + x1^4 / 3) * x1^2 + x1 * x2 + 4 * (x2^2 - 1) * x2^2"},
        0.2,
    ),
    Problem(
        "Shekel 5",
        False,
        60,
        -10.1532,
        [(2, 10)] * 4,
        {"f": "0" + "".join(f" - 1 / ({width} + {distance(at, [1] * 4)})" for width, at in SHEKEL)},
    ),
    Problem(
        "Coil spring",
        False,
        60,
        0.012665,
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        {"f": "(x3 + 2) * x2 * x1^2"}
        | limits(
            "1 - x3 * x2^3 / (71785 * x1^4)",
            "(4 * x2^2 - x1 * x2) / (12566 * (x2 * x1^3 - x1^4) + 1e-12) + 1 / (5108 * x1^2) - 1",
            "1 - 140.45 * x1 / (x3 * x2^2)",
            "(x1 + x2) / 1.5 - 1",
        ),
    ),
    Problem(
        "Pressure vessel",
        False,
        60,
        5885.333,
        [(0.0625, 6.1875)] * 2 + [(10, 200)] * 2,
        {
            "f": "0.6224 * x1 * x3 * x4 + 1.7781 * x2 * x3^2 + 3.1661 * x4 * x1^2 + 19.84 * x3 * x1^2",
        }
        | limits("0.0193 * x3 - x1", "0.00954 * x3 - x2", "1296000 - pi * x3^2 * (x4 + 4 * x3 / 3)"),
    ),
    Problem("Rastrigin", False, 70, 0, [(-3, 7.24)] * 6, {"f": total("10 + x{i}^2 - 10 * cos(2 * pi * x{i})", 1, 6)}),
    Problem(
        "Dixon-Price",
        False,
        80,
        0,
        [(-4, 16)] * 10,
        {"f": "(x1 - 1)^2 + " + total("{j} * (2 * x{j}^2 - x{i})^2", 1, 9)},
    ),
    Problem(
        "Trid",
        False,
        80,
        -800,
        [(-256, 256)] * 16,
        {"f": total("(x{i} - 1)^2", 1, 16) + " - (" + total("x{i} * x{j}", 1, 15) + ")"},
    ),
]
