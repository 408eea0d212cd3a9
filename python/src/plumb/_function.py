"""Sends a Python function to Java, to be a study's model."""

from __future__ import annotations

import importlib
import inspect
import json
import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from plumb._session import session

F = TypeVar("F", bound=Callable[..., Any])


def vectorised(function: F) -> F:
    """Declares that a model takes a NumPy array for each input, and gives one for each output."""
    marked: Any = function
    marked.vectorised = True
    return function


def _own_module(function: Callable[..., Any]) -> Any:
    """The user's module that defines it. Executors need not have that, and it may have been edited since its import."""
    module = inspect.getmodule(getattr(function, "func", function))
    file = getattr(module, "__file__", None) or ""
    installed = "-packages" + os.sep in file or file.startswith(os.path.dirname(os.__file__))
    return module if module and file and not installed and module.__name__ != "__main__" else None


def _pickled(function: Callable[..., Any]) -> bytes:
    pickler: Any = importlib.import_module("pyspark.cloudpickle.cloudpickle")
    module = _own_module(function)
    by_value = module is not None and module.__name__ not in pickler.list_registry_pickle_by_value()
    try:
        if by_value:
            pickler.register_pickle_by_value(module)
        return bytes(importlib.import_module("pyspark.cloudpickle").dumps(function))
    except Exception as error:
        raise ValueError(f"the function cannot be sent to the executors: {error}") from None
    finally:
        if by_value:
            pickler.unregister_pickle_by_value(module)


def _source(function: Callable[..., Any]) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return ""


def send(call: Any, function: Callable[..., Any]) -> None:
    about = {
        "name": getattr(function, "__name__", type(function).__name__),
        "version": "%d.%d" % sys.version_info[:2],
        "text": _source(function),
        "interpreters": [sys.executable, session().sparkContext.pythonExec],
        "path": [os.path.abspath(folder) for folder in sys.path],
        "folder": os.getcwd(),
    }
    call.function(bytearray(_pickled(function)), json.dumps(about))
