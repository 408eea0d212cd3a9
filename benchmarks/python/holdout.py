"""Predicts every fifth row of a table from the rest. Arguments: TABLE DESIGN; every other column is a response."""

import csv
import math
import statistics
import sys
import tempfile
from pathlib import Path

from runner import columns, plumb, predict


def main() -> None:
    table, design = Path(sys.argv[1]), sys.argv[2]
    header, *rows = table.read_text().splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        training, test, model = (Path(scratch, name) for name in ("training.csv", "test.csv", "model"))
        for file, wanted in ((training, False), (test, True)):
            lines = [header, *(row for index, row in enumerate(rows) if (index % 5 == 4) == wanted)]
            with file.open("w", newline="") as out:
                csv.writer(out).writerows(csv.reader(lines, delimiter="\t" if "\t" in header else ","))
        actual = {name: values for name, values in columns(test).items() if name not in design.split(",")}
        goal = ("--minimize", next(iter(actual)), "--set", f"responses={list(actual)}")
        plumb("optimize", "--data", training, "--design", design, *goal, out=model)
        predicted = predict(model, test)
    errors = [
        math.dist(values, predicted[f"{name}.mean"]) / math.sqrt(len(values)) / statistics.pstdev(values)
        for name, values in actual.items()
    ]
    inside = [
        low <= value <= high
        for name, values in actual.items()
        for low, value, high in zip(predicted[f"{name}.q05"], values, predicted[f"{name}.q95"])
    ]
    print(f"{table.name}: error {statistics.median(errors):.3f}, 90% intervals hold {statistics.mean(inside):.1%}")


if __name__ == "__main__":
    main()
