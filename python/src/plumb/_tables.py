"""Passes pandas and Spark DataFrames to Java and back, with each column's kind."""

from __future__ import annotations

import importlib.util
import json
import math
import sys
from dataclasses import dataclass, field
from typing import Any

from plumb._session import session


def is_pandas(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_spark(value: object) -> bool:
    return "pyspark.sql" in sys.modules and isinstance(value, sys.modules["pyspark.sql"].DataFrame)


def _kind(column: Any) -> str:
    from pandas.api.types import infer_dtype

    if column.dtype == "category":
        return "LABEL" if infer_dtype(column.cat.categories) == "string" else _kind(column.cat.categories)
    return {"integer": "WHOLE", "boolean": "TRUTH", "string": "TEXT"}.get(infer_dtype(column), "NUMBER")


def _cell(value: Any) -> Any:
    """JSON has no infinity, dates or decimals, so those pass as text. So does a curve, as its numbers in brackets."""
    if getattr(value, "ndim", 0) == 1 or isinstance(value, (list, tuple)):
        return f"[{', '.join(map(str, value))}]"
    plain = isinstance(value, (bool, int, str)) or (isinstance(value, float) and math.isfinite(value))
    return value if plain else str(value)


def encoded(frame: Any) -> str:
    """A pandas DataFrame as the JSON of a Java TypedTable."""
    columns = [frame.iloc[:, k] for k in range(frame.shape[1])]
    cells = [[None if blank else _cell(value) for value, blank in zip(one.tolist(), one.isna())] for one in columns]
    return json.dumps({"names": list(map(str, frame.columns)), "kinds": list(map(_kind, columns)), "columns": cells})


def records(text: str) -> list[dict[str, Any]]:
    """The rows of a TypedTable."""
    table = json.loads(text)
    columns = [_values(kind, cells) for kind, cells in zip(table["kinds"], table["columns"])]
    return [dict(zip(table["names"], row)) for row in zip(*columns)]


def _values(kind: str, cells: list[Any]) -> list[Any]:
    return [float(cell) if kind == "NUMBER" and cell is not None else cell for cell in cells]


@dataclass
class Form:
    """The kind of DataFrame that a caller gave, and the pandas categories of its columns."""

    spark: bool = field(default_factory=lambda: importlib.util.find_spec("pandas") is None)
    categories: dict[str, Any] = field(default_factory=dict)

    def saw(self, frame: Any) -> None:
        self.spark |= is_spark(frame)
        if is_pandas(frame):
            self.categories |= {str(name): dtype for name, dtype in frame.dtypes.items() if dtype == "category"}

    def decoded(self, text: str) -> Any:
        """A TypedTable as a pandas DataFrame."""
        import pandas

        table = json.loads(text)
        columns = [self._column(*parts) for parts in zip(table["names"], table["kinds"], table["columns"])]
        return pandas.concat(columns, axis=1)

    def _column(self, name: str, kind: str, cells: list[Any]) -> Any:
        import pandas

        blanks = None in cells
        dtypes: dict[str, Any] = {"NUMBER": float, "WHOLE": "Int64" if blanks else "int64"}
        dtypes["TRUTH"] = "boolean" if blanks else bool
        column = pandas.Series(_values(kind, cells), dtype=dtypes.get(kind), name=name)
        known = self.categories.get(name)
        return column.astype(known) if known is not None and column.dropna().isin(known.categories).all() else column


def wrapped(dataset: Any) -> Any:
    """A Java Dataset as a PySpark DataFrame."""
    from pyspark.sql import DataFrame

    return DataFrame(dataset, session())
