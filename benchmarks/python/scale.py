"""Prints how the main job's time and memory grow with the table, the chains and the executors."""

import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from runner import EXAMPLES, ROOT, Outcome, columns, plumb

RIPPLE = EXAMPLES / "ripple-table.yaml"
SINC = EXAMPLES / "sinc.yaml"


def measured(scratch: Path, heap: str, *arguments: object, out: Path | None = None) -> tuple[Outcome, int]:
    """A command, and the most megabytes that were in use after any garbage collection."""
    log = scratch / "gc.log"
    outcome = plumb(*arguments, out=out, env={"PLUMB_HEAP": heap, "PLUMB_JAVA_OPTS": f"-Xlog:gc:file={log}"})
    return outcome, max(map(int, re.findall(r"->(\d+)M", log.read_text())), default=0)


def stages(run: Outcome) -> dict[str, float]:
    return {name: round(seconds, 1) for name, seconds in run.result["timings"].items()}


def steps(scratch: Path) -> None:
    """What a command's chains get on one core, compiling and writing included. Each command is a new JVM."""
    count, length = 40, 185
    settings = ("--set", f"chains={{count: {count}, steps: {length}}}", "--master", "local[1]", "--format", "csv")
    runs = [plumb("sample", RIPPLE, "--rows", 900 * count, *settings) for _ in range(9)]
    times = sorted(1000 * run.result["timings"]["chains"] / (count * length) for run in runs)
    print("ms a step, in nine commands: " + ", ".join(f"{one:.2f}" for one in times))


def whole(scratch: Path) -> None:
    """PLUMB_OTHER may name another checkout, which then takes turns with this one."""
    roots = [ROOT, *map(Path, filter(None, [os.environ.get("PLUMB_OTHER")]))]
    turns = [[plumb("optimize", RIPPLE, root=root) for root in roots] for _ in range(6)][1:]
    for root, runs in zip(roots, zip(*turns)):
        print(f"{root.name}: {statistics.median(run.seconds for run in runs):.1f} s, median of 5; {stages(runs[-1])}")


def peer(scratch: Path) -> None:
    """scikit-learn's Gaussian process, fitted once to each response of the example."""
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    table = columns(EXAMPLES / "ripple.csv")
    designs = list(zip(table["w1"], table["w2"]))
    kernel = kernels.ConstantKernel() * kernels.Matern([0.5, 0.5], nu=2.5) + kernels.WhiteKernel(0.1)
    start = time.perf_counter()
    for response in ("q", "b1", "b2", "b3", "b4"):
        GaussianProcessRegressor(kernel, normalize_y=True).fit(designs, table[response])
    print(f"scikit-learn: {time.perf_counter() - start:.1f} s")


def noisy_table(scratch: Path, count: int) -> Path:
    """Three variables, of which two act together, and uneven noise. The least mean is 0."""
    draws = random.Random(count)
    with (scratch / "runs.csv").open("w") as file:
        file.write("a,b,c,y\n")
        for _ in range(count):
            a, b, c = draws.random(), draws.random(), draws.random()
            y = (a - 0.3) ** 2 + (b - 0.6) ** 2 + 0.3 * math.sin(5 * a * c) + 0.1 * (1 + b) * draws.gauss(0, 1)
            file.write(f"{a:.6f},{b:.6f},{c:.6f},{y:.6f}\n")
    return scratch / "runs.csv"


def optimized(scratch: Path, heap: str, table: Path) -> None:
    run, used = measured(scratch, heap, "optimize", "--data", table, "--design", "a,b,c", "--minimize", "y")
    print(
        f"{run.result['evaluations']} rows in {heap}: {run.seconds:.1f} s, {used} MB, "
        f"objective {run.objective:.4f}; {stages(run)}",
        flush=True,
    )


def rows(scratch: Path) -> None:
    for count, heap in ((20_000, "3g"), (200_000, "3g"), (2_000_000, "8g")):
        optimized(scratch, heap, noisy_table(scratch, count))


def parquet(scratch: Path) -> None:
    making = ("sample", "--data", noisy_table(scratch, 2000), "--rows", 20_000_000)
    run, used = measured(scratch, "1g", *making, out=scratch / "rows")
    print(f"20 million rows to Parquet: {run.seconds:.1f} s, {used} MB", flush=True)
    optimized(scratch, "2g", scratch / "rows")


def chains(scratch: Path) -> None:
    for count in (500, 5000):
        run, used = measured(scratch, "1g", "optimize", RIPPLE, "--set", f"chains.count={count}")
        print(f"{count} chains: {run.seconds:.1f} s in all, {run.result['timings']['chains']:.1f} s chains, {used} MB")


def executors(scratch: Path) -> None:
    plumb("simulate", SINC, out=scratch / "sinc")
    jobs: list[tuple[str, str, tuple[object, ...]]] = [
        ("long chains", "chains", (RIPPLE, "--estimator", "manifold", "--set", "chains.steps=1000")),
        ("application 3", "fits", (SINC, "--data", scratch / "sinc", "--estimator", "residual")),
        ("20,000 rows", "fits", ("--data", noisy_table(scratch, 20_000), "--design", "a,b,c", "--minimize", "y")),
    ]
    cluster = ROOT / "scripts" / "cluster"
    master = subprocess.check_output([cluster, "start", "3", scratch], text=True).strip()

    def seconds(stage: str, job: tuple[object, ...], cores: int) -> float:
        settings = {"PLUMB_JAVA_OPTS": f"-Dspark.cores.max={cores} -Dspark.driver.host=127.0.0.1"}
        outcome = plumb("optimize", *job, "--master", master, env=settings | {"SPARK_LOCAL_IP": "127.0.0.1"})
        return float(outcome.result["timings"][stage])

    try:
        for name, stage, job in jobs:
            one, two = seconds(stage, job, 1), seconds(stage, job, 2)
            print(f"{name}, {stage}: one executor {one:.1f} s, two {two:.1f} s, {one / two:.2f} times as fast")
    finally:
        subprocess.check_call([cluster, "stop", scratch])


def main() -> None:
    parts = {part.__name__: part for part in (steps, whole, peer, rows, parquet, chains, executors)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
