"""Prints what cross-entropy finds on CEopt's examples."""

from runner import EXAMPLES, ROOT, Outcome, plumb

TRUSS_SEEDS = 10


def solve(name: str, seed: int = 1) -> Outcome:
    jar = ROOT / "examples" / "target" / "plumb-examples.jar"
    return plumb("solve", EXAMPLES / "cross-entropy" / f"{name}.yaml", "--jars", jar, "--seed", seed)


def main() -> None:
    print("| Example | Status | Outputs | Design |\n|---|---|---|---|")
    for study in sorted((EXAMPLES / "cross-entropy").glob("*.yaml")):
        outcomes = [solve(study.stem, seed + 1) for seed in range(TRUSS_SEEDS if "truss" in study.stem else 1)]
        best = min(outcomes, key=lambda outcome: (outcome.result["status"] != "ok", outcome.objective))
        outputs = ", ".join(f"{name} {value:.6g}" for name, value in best.result["outputs"].items() if value)
        others = f" (all seeds: {sorted(round(o.objective, 2) for o in outcomes)})" if len(outcomes) > 1 else ""
        print(f"| {study.stem} | {best.result['status']} | {outputs}{others} | {best.design} |", flush=True)


if __name__ == "__main__":
    main()
