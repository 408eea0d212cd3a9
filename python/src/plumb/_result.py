"""What a verb gives back."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Sequence
from typing import Any

from plumb._background import awaited, plainly
from plumb._session import call, located
from plumb._tables import Form, encoded, is_pandas, is_spark, records, wrapped


def read(table: Any) -> Any:
    """A DataFrame as it is, or as a pandas one the table at a path, a dict for one row, or a list of those."""
    if is_pandas(table) or is_spark(table):
        return table
    if isinstance(table, dict) or (isinstance(table, list) and all(isinstance(row, dict) for row in table)):
        import pandas

        return pandas.DataFrame([table] if isinstance(table, dict) else table)
    if not isinstance(table, (str, os.PathLike)):
        raise ValueError(f"a table must be a pandas or Spark DataFrame, or a path, not a {type(table).__name__}")
    return Form().decoded(awaited(call("predict").startReading(located(table))))


def predictions(folder: str, designs: Any, statistics: str | Sequence[str]) -> Any:
    rows, asked = read(designs), [statistics] if isinstance(statistics, str) else list(statistics)
    if is_spark(rows):
        return wrapped(awaited(call("predict").startPredictingFrame(folder, rows._jdf, asked)))
    added = Form().decoded(awaited(call("predict").startPredicting(folder, encoded(rows), asked)))
    return rows.assign(**{name: column.to_numpy() for name, column in added.items()})


class Result(os.PathLike[str]):
    """A verb's output. It prints as its summary, shows its report in a notebook, and stands for its folder as a path.

    Each of its tables is also an attribute, such as runs, next or grid.
    """

    def __init__(self, output: Any, form: Form) -> None:
        self._output = output
        self._form = form
        self.folder: str = output.folder()
        self.json: dict[str, Any] = json.loads(output.resultJson())
        self.summary: str = output.summary()
        self.feasible: bool = output.feasible()
        self.tables: list[str] = list(output.tables())
        self.warnings: list[str] = self.json["warnings"]

    def _optimum(self) -> dict[str, Any]:
        if "optimum" not in self.json:
            raise ValueError(f"this {self.json['verb']} has no best design")
        optimum: dict[str, Any] = self.json["optimum"]
        return optimum

    @property
    def design(self) -> dict[str, Any]:
        """The best design; or the closest, unless the result is feasible."""
        self._optimum()
        return records(self._output.designAsJson())[0]

    @property
    def objective(self) -> dict[str, Any]:
        """Its estimate there, with the lower and upper ends of its 95% interval."""
        return dict(self._optimum()["objective"])

    @property
    def constraints(self) -> list[dict[str, Any]]:
        """The same for each constraint, with its verdict."""
        return list(self._optimum()["constraints"])

    @property
    def parameters(self) -> dict[str, Any]:
        """From calibrate: each parameter's estimate, sd, and the lower and upper ends of its 95% interval."""
        if "parameters" not in self.json:
            raise ValueError(f"this {self.json['verb']} has no parameters")
        return dict(self.json["parameters"])

    @property
    def report(self) -> str:
        """The report as HTML; empty if the verb has none."""
        return str(plainly(self._output.reportHtml))

    def table(self, name: str) -> Any:
        """One of its tables, as the kind of DataFrame that the verb was given."""
        if self._form.spark:
            return wrapped(plainly(lambda: self._output.table(name)))
        return self._form.decoded(plainly(lambda: self._output.tableAsJson(name)))

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("tables", []):
            return self.table(name)
        raise AttributeError(f"this result has no {name!r}; its tables are {vars(self).get('tables')}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def predict(self, designs: Any, statistics: str | Sequence[str] = ()) -> Any:
        """The designs with each response's mean, sd and quantiles added, and any further statistics."""
        return predictions(self.folder, designs, statistics)

    def save(self, folder: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Copies the output to a folder or a Hadoop URI."""
        plainly(lambda: self._output.save(located(folder), overwrite))

    def __fspath__(self) -> str:
        return self.folder

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        report = self.report
        if not report:
            return f"<pre>{html.escape(self.summary)}</pre>"
        return f'<iframe sandbox="allow-scripts" width="100%" height="900" srcdoc="{html.escape(report)}"></iframe>'
