"""Calls a user's function for Plumb, in a process that stays alive. It needs only the standard library.

Each message, either way, is a kind, a number and a length, and then that many bytes. The first request is a setup in
JSON, and its answer describes the function. The second is a plan of the inputs and outputs. Each later one
holds rows of inputs as doubles, and its answer their outputs.
"""

from __future__ import annotations

import ast
import dataclasses
import gc
import importlib
import inspect
import json
import math
import os
import pickle
import random
import runpy
import signal
import struct
import sys
import textwrap
import threading
import time
import traceback
from array import array
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from plumb_curves import Unfit, as_array, resampled
from plumb_digest import digest

HEADER = struct.Struct("<cii")
DONE, FAILED = b"D", b"F"
Function = Callable[..., Any]


def load(setup: dict[str, Any]) -> Function:
    sys.path[:0] = [os.getcwd(), *setup["path"]]
    os.environ.update(setup["environment"])
    if setup["pickled"]:
        if setup["version"] != "%d.%d" % sys.version_info[:2]:
            raise Unfit(f"the function is from Python {setup['version']}, but {sys.executable} is another version")
        found = pickle.loads(Path(setup["file"]).read_bytes())
    else:
        file = Path(setup["file"]).resolve()
        sys.path.insert(0, str(file.parent))
        importable = file.stem.isidentifier() and file.suffix == ".py" and file.stem not in sys.modules
        names = vars(importlib.import_module(file.stem)) if importable else runpy.run_path(str(file))
        found = names.get(setup["name"])
    if not callable(found):
        raise Unfit(f"{setup['file']} has no function {setup['name']!r}")
    reseed()
    function: Function = found
    return function


def reseed() -> None:
    """Every worker has a copy of the user's random generators. Left as they are, all would give the same noise."""
    bits = getattr(sys.modules.get("numpy.random"), "BitGenerator", random.Random)
    for one in gc.get_objects():
        if issubclass(type(one), random.Random):
            one.seed()
        elif issubclass(type(one), bits):
            one.state = type(one)().state


def returns(node: ast.AST) -> Iterator[ast.expr]:
    """What a function's own return statements give, apart from None."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Return):
            if child.value and not (isinstance(child.value, ast.Constant) and child.value.value is None):
                yield child.value
        elif not isinstance(child, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)):
            yield from returns(child)


def keys(value: ast.expr) -> list[Any]:
    if isinstance(value, ast.Dict):
        return [key.value if isinstance(key, ast.Constant) else None for key in value.keys]
    if isinstance(value, ast.Call) and getattr(value.func, "id", "") == "dict" and not value.args:
        return [word.arg for word in value.keywords]
    return [None]


def written_outputs(source: str) -> list[str]:
    """The keys of the dictionaries that a function returns, if they are all written out. That spares a run."""
    try:
        body = ast.parse(textwrap.dedent(source)).body
    except SyntaxError:
        return []
    plain = len(body) == 1 and isinstance(body[0], ast.FunctionDef)
    names = [key for value in returns(body[0]) for key in keys(value)] if plain else []
    return list(dict.fromkeys(names)) if all(isinstance(name, str) for name in names) else []


def source_of(function: Function) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return ""


def describe(function: Function, setup: dict[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters.values()
    named = [one for one in parameters if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
    return {
        "parameters": [one.name for one in named],
        "required": [one.name for one in named if one.default is one.empty],
        "takesAny": any(one.kind is one.VAR_KEYWORD for one in parameters),
        "vectorised": bool(getattr(function, "vectorised", False) or getattr(function, "vectorized", False)),
        "outputs": written_outputs(setup["source"] if setup["pickled"] else source_of(function)),
        "digest": digest(function),
    }


def by_name(result: Any) -> Any:
    """A result as a mapping, if it has names."""
    if hasattr(result, "keys"):
        return result
    if hasattr(result, "_asdict"):
        return result._asdict()
    return vars(result) if dataclasses.is_dataclass(result) else None


def picked(result: Any, outputs: Sequence[str]) -> Sequence[Any]:
    named = result if type(result) is dict else by_name(result)
    if named is not None:
        try:
            return [named[name] for name in outputs]
        except KeyError as missing:
            raise Unfit(f"gave no {missing}, only {', '.join(map(str, named.keys()))}") from None
    if isinstance(result, tuple) or len(outputs) > 1:
        if not hasattr(result, "__len__") or len(result) != len(outputs):
            raise Unfit(f"must return a dict, or a value for each of {', '.join(outputs)}")
        return list(result)
    return [result]


def number(value: Any, name: str) -> float:
    try:
        if isinstance(value, (str, bytes)):
            raise TypeError
        return math.nan if value is None else float(value.item() if hasattr(value, "item") else value)
    except (TypeError, ValueError):
        raise Unfit(
            f"gave {value!r:.60} for {name!r}, which is no real number;"
            " model.outputs names those to take, and curves those that are arrays"
        ) from None


class Caller:
    """Turns rows of numbers into calls."""

    def __init__(self, function: Function, plan: dict[str, Any]) -> None:
        self.function = function
        self.inputs: list[dict[str, Any]] = plan["inputs"]
        self.outputs: list[str] = plan["outputs"]
        self.vectorised: bool = plan["vectorised"]
        self.curves: dict[str, dict[str, Any]] = plan["curves"]
        self.names = [one["name"] for one in self.inputs if one["name"] not in self.curves]
        self.special = [one for one in self.inputs if one["labels"] or one["whole"]]

    def arrays(self, part: Callable[[int, int], Any]) -> dict[str, Any]:
        """The axes and the fields that the function takes. A field's points follow the numbers in a row."""
        given, start = {}, len(self.names)
        for name in (one["name"] for one in self.inputs if one["name"] in self.curves):
            at = self.curves[name]["at"]
            if self.curves[name]["axis"] == name:
                given[name] = as_array(at)
            else:
                given[name], start = part(start, start + len(at)), start + len(at)
        return given

    def curve(self, name: str, values: Any, result: Any) -> list[float]:
        """One run's curve at the points of its axis. A result may give steps of its own under the axis's name."""
        axis, named = self.curves[name]["axis"], by_name(result)
        steps = named[axis] if named is not None and axis in named.keys() else None
        return resampled(name, values, axis, self.curves[name]["at"], steps)

    def call(self, values: array[float], rows: int) -> Any:
        given: dict[str, Any]
        if self.vectorised:
            import numpy

            table = numpy.array(values).reshape(rows, len(values) // rows)
            given = dict(zip(self.names, table.T.copy())) | self.arrays(lambda a, b: table[:, a:b].copy())
            for one in self.special:
                whole = given[one["name"]].astype(numpy.int64)
                if one["labels"] or (whole == given[one["name"]]).all():
                    given[one["name"]] = numpy.array(one["labels"])[whole] if one["labels"] else whole
        else:
            given = dict(zip(self.names, values))
            if self.curves:
                given |= self.arrays(lambda a, b: as_array(values[a:b]))
            for one in self.special:
                value = given[one["name"]]
                if value.is_integer():
                    given[one["name"]] = one["labels"][int(value)] if one["labels"] else int(value)
        return self.function(**given)

    def answer(self, values: array[float], rows: int) -> bytes:
        result = self.call(values, rows)
        if result is None:
            raise Unfit("returned None")
        if not self.outputs:
            named = by_name(result)
            return json.dumps([] if named is None else list(map(str, named.keys()))).encode()
        found = picked(result, self.outputs)
        if self.curves and not self.vectorised:
            parts = [
                self.curve(name, x, result) if name in self.curves else [number(x, name)]
                for x, name in zip(found, self.outputs)
            ]
            return array("d", [x for part in parts for x in part]).tobytes()
        if not self.vectorised:
            return array(
                "d", [x if type(x) is float else number(x, name) for x, name in zip(found, self.outputs)]
            ).tobytes()
        import numpy

        columns = []
        for name, value in zip(self.outputs, found):
            column = numpy.asarray(value)
            if name in self.curves:
                # A square array would hide rows and columns that are swapped, so those runs are made one by one.
                if column.ndim != 2 or len(column) != rows or column.shape[1] == rows:
                    raise Unfit(f"gave the shape {column.shape} for {name!r}, which needs a row for each run")
                column = numpy.array([self.curve(name, row, result) for row in column])
            elif column.dtype.kind not in "biuf" or column.size != rows or column.ndim > 1:
                raise Unfit(f"must give one real number for {name!r} in each of {rows} rows")
            columns.append(column.reshape(rows, -1))
        return numpy.hstack(columns).astype(float).tobytes()


def failure(error: BaseException) -> bytes:
    """One line, and then the traceback from the user's code on."""
    if isinstance(error, Unfit):
        return str(error).encode(errors="replace")
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith((__file__, "<frozen", importlib.__file__)):
        frames = frames.tb_next
    trace = "".join(traceback.format_exception(type(error), error, frames))
    return f"raised {type(error).__name__}: {' '.join(str(error).split())[:300]}\n{trace}".encode(errors="replace")


def serve(requests: BinaryIO, answers: BinaryIO) -> None:
    function: Function = print
    caller = Caller(function, {"inputs": [], "outputs": [], "curves": {}, "vectorised": False})
    while header := requests.read(HEADER.size):
        kind, rows, size = HEADER.unpack(header)
        body = requests.read(size)
        try:
            if kind == b"R":
                reply = DONE, caller.answer(array("d", body), rows)
            elif kind == b"P":
                caller = Caller(function, json.loads(body))
                reply = DONE, b""
            else:
                setup = json.loads(body)
                function = load(setup)
                reply = DONE, json.dumps(describe(function, setup)).encode() if setup["describe"] else b""
        except BaseException as error:
            reply = FAILED, failure(error)
        answers.write(HEADER.pack(reply[0], rows, len(reply[1])) + reply[1])
        answers.flush()


def end_with(parent: int) -> None:
    """A call that hangs would never see its pipe close."""
    while os.getppid() == parent:
        time.sleep(1)
    end()


def end() -> None:
    """Ends this process and all that it started."""
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    # What the function prints or reads must not pass through the pipes that carry messages.
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(os, "setsid"):
        os.setsid()
    threading.Thread(target=end_with, args=(os.getppid(),), daemon=True).start()
    serve(*pipes)
    end()
