"""Sends a Python function to Java, to be a study's model."""

from __future__ import annotations

import functools
import importlib
import inspect
import io
import json
import os
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

from plumb._session import session

F = TypeVar("F", bound=Callable[..., Any])


def vectorised(function: F) -> F:
    """Declares that a model takes a NumPy array for each input, and gives one for each output."""
    marked: Any = function
    marked.vectorised = True
    return function


def _own_modules() -> list[ModuleType]:
    """The user's modules. They travel as they are in this session, which need not be as their files would make them."""
    found = []
    for name, module in list(sys.modules.items()):
        file = isinstance(module, ModuleType) and vars(module).get("__file__") or ""
        installed = "-packages" + os.sep in file or file.startswith(os.path.dirname(os.__file__))
        spark = name.partition(".")[0] in ("__main__", "plumb", "dev", "pyspark", "py4j")
        if file.endswith(".py") and module.__name__ == name and not installed and not spark:
            found.append(module)
    return found


def _pickled(function: Callable[..., Any]) -> bytes:
    cloudpickle: Any = importlib.import_module("pyspark.cloudpickle")
    registry: Any = importlib.import_module("pyspark.cloudpickle.cloudpickle")

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            """A cached function would be sent by its name, which a worker does not have."""
            if isinstance(value, functools._lru_cache_wrapper) and value.__module__ in own:
                return functools.lru_cache, (value.__wrapped__,)
            return super().reducer_override(value)

    modules = _own_modules()
    own = {"__main__", *(module.__name__ for module in modules)}
    added = [module for module in modules if module.__name__ not in registry.list_registry_pickle_by_value()]
    pickled = io.BytesIO()
    try:
        for module in added:
            registry.register_pickle_by_value(module)
        Pickler(pickled).dump(function)
    except Exception as error:
        raise ValueError(
            f"the function cannot be sent to the executors: {error}. It takes along all of each module of yours that "
            "it names, so import from those only what it needs"
        ) from None
    finally:
        for module in added:
            registry.unregister_pickle_by_value(module)
    return pickled.getvalue()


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
        # A cluster has its own variables, and should not be sent this machine's secrets.
        "environment": dict(os.environ) if session().sparkContext._jsc.isLocal() else {},
    }
    call.function(bytearray(_pickled(function)), json.dumps(about))
