"""Prints what the Python package costs: a call of a model, and a small optimize. It needs plumb and pandas."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import plumb

SAMPLES = 1_000_000


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def rod(area: Any, load: Any) -> dict[str, Any]:
    return {"margin": 25 * area - load}


def microseconds(vectorised: bool) -> float:
    """Of one core, for each run."""
    study: dict[str, Any] = {"design": {"area": {"values": [5]}}, "model": {"vectorised": vectorised}}
    study["random"] = {"load": {"distribution": "normal", "mean": 100, "sd": 10}}
    cores = plumb.session().sparkContext.defaultParallelism
    return 1e6 * cores * seconds(lambda: plumb.reference(rod, samples=SAMPLES, quiet=True, **study)) / SAMPLES


def main() -> None:
    draws = np.random.default_rng(1)
    runs = pd.DataFrame({"a": draws.random(50), "b": draws.random(50)})
    runs["y"] = (runs["a"] - 0.3) ** 2 + (runs["b"] - 0.6) ** 2 + 0.01 * draws.standard_normal(50)
    times = [seconds(lambda: plumb.optimize(runs, design=["a", "b"], minimize="y", quiet=True)) for _ in range(7)]
    print(f"optimize on 50 rows: {times[0]:.1f} s, then {times[1]:.1f} s, then {statistics.median(times[2:]):.1f} s")
    print(f"a run of a function: {microseconds(False):.0f} µs; vectorised, {microseconds(True):.1f} µs")


if __name__ == "__main__":
    main()
