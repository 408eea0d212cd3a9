"""The verbs. Java knows what each key means, so this only passes them on."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
from collections.abc import Sequence
from typing import Any

from plumb import _function
from plumb._background import awaited, plainly
from plumb._result import Result, predictions
from plumb._session import call, located
from plumb._settings import plain, yaml
from plumb._tables import Form, encoded, is_spark

Path = str | os.PathLike[str]

_scratch: set[str] = set()


@atexit.register
def _remove_scratch() -> None:
    for folder in _scratch:
        shutil.rmtree(folder, ignore_errors=True)


def _is_study(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike)) and os.fspath(value).lower().endswith((".yaml", ".yml", ".json"))


def run(
    verb: str,
    *given: Any,
    out: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    discard_runs: bool = False,
    quiet: bool = False,
    **keys: Any,
) -> Result:
    """Any verb by its name. It is given, in any order, a study file, a function that is the model, and tables of data.

    The keys override the file. Without out, the output lasts until Python ends. With quiet, only warnings are shown.
    """
    java, form = call(verb), Form()

    def name_table(frame: Any, key: str) -> str:
        name = f"the DataFrame {key.lstrip('.')}"
        form.saw(frame)
        plainly(lambda: java.table(name, frame._jdf) if is_spark(frame) else java.tableAsJson(name, encoded(frame)))
        return name

    studies = [one for one in given if _is_study(one)]
    functions = [one for one in given if callable(one)]
    tables = [one for one in given if not _is_study(one) and not callable(one)]
    if len(studies) > 1 or len(functions) > 1 or (tables and "data" in keys):
        raise ValueError(f"{verb} takes one study file and one function, and its data only once")
    if resume and out is None:
        raise ValueError("resume=True needs out=, the folder that holds the runs")
    if tables:
        keys["data"] = tables[0] if len(tables) == 1 else tables
    for study in studies:
        java.studyFile(located(study))
    for function in functions:
        _function.send(java, function)
    java.study(yaml(plain(keys, "", name_table))).resume(resume).overwrite(overwrite).discardRuns(discard_runs)

    folder = tempfile.mkdtemp(prefix="plumb-") if out is None else located(out)
    if out is None:
        _scratch.add(folder)

    def on_stored(runs: int) -> str:
        _scratch.discard(folder)
        return f"warning: stopped with {runs} runs stored; to go on, call it again with out={folder!r}, resume=True"

    return Result(awaited(java.start(folder), quiet, on_stored), form)


def optimize(*given: Any, **keys: Any) -> Result:
    """The best design from a table of runs. The arguments of each verb are those of run."""
    return run("optimize", *given, **keys)


def solve(*given: Any, **keys: Any) -> Result:
    """The best design for a model: a function, or that of a study."""
    return run("solve", *given, **keys)


def suggest(*given: Any, **keys: Any) -> Result:
    """The runs to make next by hand, as the table next, from any number so far."""
    return run("suggest", *given, **keys)


def simulate(*given: Any, **keys: Any) -> Result:
    """Runs of a model on a plan, as the table runs."""
    return run("simulate", *given, **keys)


def reference(*given: Any, **keys: Any) -> Result:
    """Plain Monte Carlo of a model, as the table reference."""
    return run("reference", *given, **keys)


def analyze(*given: Any, **keys: Any) -> Result:
    """The tables reliability, sensitivity and distributions, from a model or a table."""
    return run("analyze", *given, **keys)


def calibrate(*given: Any, **keys: Any) -> Result:
    """The table posterior, from a model and a table of tests. Give the result to another verb as calibrated."""
    return run("calibrate", *given, **keys)


def sample(*given: Any, **keys: Any) -> Result:
    """New rows like those of a table, as the table samples."""
    return run("sample", *given, **keys)


def predict(model: Path, designs: Any, statistics: str | Sequence[str] = ()) -> Any:
    """As Result.predict, from a result or its saved folder."""
    return predictions(located(model), designs, statistics)
