"""Ask and tell, for runs that are made by hand."""

from __future__ import annotations

import json
import math
import shutil
from typing import Any

from plumb._background import plainly
from plumb._result import Result, read
from plumb._session import api, java_session, located
from plumb._settings import plain
from plumb._tables import encoded, is_spark, records
from plumb._verbs import Path, run

Row = dict[str, Any]

_FORMAT_VERSION = 1
_MARK = "plumb_suggestion"

# A row answers a pending one if their inputs are equal, or else equal but for rounding.
_TOLERANCES = (1e-9, 0.01)


def _no_table(frame: Any, key: str) -> str:
    raise ValueError(f"{key.lstrip('.')} of a Study must be a path; give finished runs to tell()")


def _rows(table: Any) -> list[Row]:
    frame = read(table)
    return records(encoded(frame.toPandas() if is_spark(frame) else frame))


def _frame(rows: list[Row]) -> Any:
    import pandas

    return pandas.DataFrame(rows)


def _answers(row: Row, asked: Row, tolerance: float) -> bool:
    def same(one: Any, other: Any) -> bool:
        numbers = isinstance(one, (int, float)) and isinstance(other, float)
        return math.isclose(one, other, rel_tol=tolerance) if numbers else bool(one == other or str(one) == other)

    return all(same(row.get(name), value) for name, value in asked.items())


class Study:
    """Suggests runs, and takes their results. It needs pandas.

    It takes a study file or a study's keys. With out it is kept in that folder after each step, and then opens from
    out alone.
    """

    def __init__(self, study: Path | None = None, *, out: Path | None = None, **keys: Any) -> None:
        self._folder = None if out is None else located(out)
        self._state: dict[str, Any] = {"formatVersion": _FORMAT_VERSION, "runs": [], "pending": [], "inputs": []}
        self._load()
        if study is not None or keys:
            self._state |= {"files": [] if study is None else [located(study)], "keys": plain(keys, "", _no_table)}
            # A bad study is refused now, and does not replace a good one.
            self._suggested(1)
            self._save()
        elif "keys" not in self._state:
            raise ValueError("a new Study needs a study file, or the keys design and minimize or maximize")

    def _load(self) -> None:
        file = f"{self._folder}/study.json"
        text = self._folder and plainly(lambda: api().readText(java_session(), file))
        if text:
            try:
                state = json.loads(text)
                version, _, _ = state["formatVersion"], state["runs"], state["pending"]
            except (ValueError, KeyError, TypeError):
                raise ValueError(f"{file} is damaged, or is not a Study's; runs.csv beside it has the runs") from None
            if version > _FORMAT_VERSION:
                raise ValueError(f"{file} is from a newer Plumb")
            self._state = state

    def _save(self) -> None:
        if self._folder:
            plainly(
                lambda: api().writeText(java_session(), f"{self._folder}/study.json", json.dumps(self._state, indent=1))
            )
            if self._state["runs"]:
                table = encoded(_frame(self._state["runs"]))
                plainly(lambda: api().writeTable(java_session(), f"{self._folder}/runs.csv", table))

    def _run(self, verb: str, **more: Any) -> Result:
        keys = self._state["keys"] | more
        for key, rows in (("data", self._state["runs"]), ("pending", self._state["pending"])):
            if rows:
                stated = keys.get(key, [])
                keys[key] = (
                    [*([stated] if isinstance(stated, str) else stated), _frame(rows)] if stated else _frame(rows)
                )
        return run(verb, *self._state["files"], **keys)

    def _suggested(self, count: int) -> Any:
        result = self._run("suggest", count=count, quiet=True)
        sheet = result.table("next").drop(columns=_MARK)
        shutil.rmtree(result.folder)
        settings = result.json["settings"]
        given = [*settings["design"], *settings.get("random", {}), *settings.get("fidelity", {})]
        self._state["inputs"] = [name for name in sheet if name in given or (name == "case" and "cases" in settings)]
        return sheet[self._state["inputs"]]

    def ask(self, count: int = 1) -> Any:
        """A pandas DataFrame of the runs to make next. They are pending until they are told."""
        self._load()
        rows = self._suggested(count)
        self._state["pending"] += _rows(rows)
        self._save()
        return rows

    def tell(self, runs: Any) -> None:
        """Takes runs with their results, whether or not they were asked for: a table, a dict or a list of dicts.

        A run with no result at all has failed. One that lacks only some was not measured for those.
        """
        self._load()
        rows, before = _rows(runs), self._state
        self._state = before | {"runs": before["runs"] + rows, "pending": self._without(rows)}
        try:
            # Rows that Plumb cannot read are refused now, and not at every later step.
            if rows:
                checked = self._state["keys"] | {"data": _frame(rows), "count": 1}
                shutil.rmtree(run("suggest", *self._state["files"], quiet=True, **checked).folder)
        except BaseException:
            self._state = before
            raise
        self._save()

    def forget(self, runs: Any) -> None:
        """Drops pending runs that will not be made."""
        self._load()
        self._state["pending"] = self._without(_rows(runs))
        self._save()

    def _without(self, rows: list[Row]) -> list[Row]:
        pending: list[Row] = list(self._state["pending"])
        for tolerance in _TOLERANCES:
            unmatched = []
            for row in rows:
                found = next((asked for asked in pending if _answers(row, asked, tolerance)), None)
                if found is None:
                    unmatched.append(row)
                else:
                    pending.remove(found)
            rows = unmatched
        return pending

    @property
    def runs(self) -> Any:
        """The runs that have been told."""
        self._load()
        return _frame(self._state["runs"])

    @property
    def pending(self) -> Any:
        """The runs that have been asked for, and not told."""
        self._load()
        return _frame(self._state["pending"]).reindex(columns=self._state["inputs"])

    def best(self, **keys: Any) -> Result:
        """As optimize, on the runs so far. Any keys override the study's."""
        self._load()
        if not self._state["runs"] and "data" not in self._state["keys"]:
            raise ValueError("no run has been told yet")
        return self._run("optimize", **keys)

    def __repr__(self) -> str:
        return f"<Study of {len(self._state['runs'])} runs, with {len(self._state['pending'])} pending>"
