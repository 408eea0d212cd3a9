"""Prints how the main job's time and memory grow with the table, the chains and the executors."""

import re
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from runner import EXAMPLES, ROOT, Outcome, plumb

RIPPLE = EXAMPLES / "ripple-table.yaml"
SINC = EXAMPLES / "sinc.yaml"


def measured(scratch: Path, heap: str, *arguments: object) -> tuple[Outcome, int]:
    """A command, and the most megabytes that were in use after any garbage collection."""
    log = scratch / "gc.log"
    outcome = plumb(*arguments, env={"PLUMB_HEAP": heap, "PLUMB_JAVA_OPTS": f"-Xlog:gc:file={log}"})
    return outcome, max(map(int, re.findall(r"->(\d+)M", log.read_text())), default=0)


def stages(run: Outcome) -> dict[str, float]:
    return {name: round(seconds, 1) for name, seconds in run.result["timings"].items()}


def steps(scratch: Path) -> None:
    plumb("simulate", SINC, out=scratch / "runs")
    for table, count, length in (((RIPPLE,), 100, 100), ((SINC, "--data", scratch / "runs"), 20, 10)):
        settings = ("--set", f"chains={{count: {count}, steps: {length}}}", "--estimator", "manifold")
        one_block = ("--set", "manifold.block-rows=7000")
        result = plumb("optimize", *table, *settings, *one_block, "--master", "local[1]").result
        shape = f"N = {result['evaluations']}, rank {result['manifold']['rank']}"
        print(f"{shape}: {1000 * result['timings']['chains'] / (count * length):.3g} ms a step on one core")


def whole(scratch: Path) -> None:
    runs = [measured(scratch, "1g", "optimize", RIPPLE)[0] for _ in range(5)]
    print(f"application 1: {statistics.median(run.seconds for run in runs):.1f} s, median of 5; {stages(runs[-1])}")


def rows(scratch: Path) -> None:
    for count, heap in ((7000, "2g"), (70_000, "4g")):
        plumb("simulate", SINC, "--runs", count, out=scratch / "runs")
        run, used = measured(scratch, heap, "optimize", SINC, "--data", scratch / "runs")
        print(f"{count} rows in {heap}: {run.seconds:.1f} s, {used} MB, objective {run.objective:.4f}; {stages(run)}")


def chains(scratch: Path) -> None:
    for count in (500, 5000):
        run, used = measured(scratch, "1g", "optimize", RIPPLE, "--set", f"chains.count={count}")
        print(f"{count} chains: {run.seconds:.1f} s in all, {run.result['timings']['chains']:.1f} s chains, {used} MB")


def sample(scratch: Path) -> None:
    run, used = measured(scratch, "1g", "sample", "--data", EXAMPLES / "ripple.csv", "--rows", 10_000_000)
    print(f"10 million rows to Parquet: {run.seconds:.1f} s, {used} MB")


def executors(scratch: Path) -> None:
    job = ("optimize", RIPPLE, "--estimator", "manifold", "--set", "chains.steps=1000", "--set", "grid.points=2")

    def chain_stage(master: str, cores: int) -> float:
        settings = {"PLUMB_JAVA_OPTS": f"-Dspark.cores.max={cores} -Dspark.driver.host=127.0.0.1"}
        outcome = plumb(*job, "--master", master, env=settings | {"SPARK_LOCAL_IP": "127.0.0.1"})
        return float(outcome.result["timings"]["chains"])

    cluster = ROOT / "scripts" / "cluster"
    master = subprocess.check_output([cluster, "start", "3", scratch], text=True).strip()
    try:
        one, two = chain_stage(master, 1), chain_stage(master, 2)
    finally:
        subprocess.check_call([cluster, "stop", scratch])
    print(f"chain stage: one executor {one:.1f} s, two {two:.1f} s, {one / two:.2f} times as fast")
    if one / two < 1.7:
        alone = chain_stage("local[1]", 1)
        with ThreadPoolExecutor() as pool:
            together = max(pool.map(chain_stage, ["local[1]"] * 2, [1, 1]))
        print(f"two independent processes: {2 * alone / together:.2f} times the work of one")


def main() -> None:
    parts = {part.__name__: part for part in (steps, whole, rows, chains, sample, executors)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
