"""A digest of what decides a function's results: its code, and the user's own code and data that it reaches.

Comments, line numbers and file names play no part. Installed libraries count only by their names.
"""

from __future__ import annotations

import functools
import hashlib
import os
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"), "<frozen")


def is_users(file: str | None) -> bool:
    return bool(file) and not str(file).startswith(LIBRARIES) and "-packages" + os.sep not in str(file)


def names_in(code: CodeType) -> list[str]:
    inner = [name for one in code.co_consts if isinstance(one, CodeType) for name in names_in(one)]
    return list(dict.fromkeys([*code.co_names, *inner]))


class Walk:
    """Gives the text of everything that an object reaches, in an order that is the same in every process."""

    def __init__(self) -> None:
        self.seen: dict[int, Any] = {}

    def parts(self, value: Any, names: list[str]) -> Iterator[str]:
        """The names are those that the nearest function uses, which are all that it can need of a module."""
        yield type(value).__name__
        if value is None or isinstance(value, (int, float, complex, str, bytes, os.PathLike)):
            # A worker's folder is new each time.
            yield repr(value).replace(os.getcwd(), "")
        elif isinstance(value, tuple):
            yield from self.each(value, names)
        elif isinstance(value, (set, frozenset)):
            yield from sorted("".join(Walk().parts(item, names)) for item in value)
        elif isinstance(value, ModuleType):
            yield value.__name__
            key = hash((id(value), *names))
            if is_users(getattr(value, "__file__", None)) and key not in self.seen:
                self.seen[key] = value
                yield from self.each([(name, vars(value)[name]) for name in names if name in vars(value)], names)
        elif id(value) not in self.seen:
            self.seen[id(value)] = value
            yield from self.each(self.contents(value), names_in(value.__code__) if is_own_function(value) else names)

    def each(self, values: Any, names: list[str]) -> Iterator[str]:
        yield str(len(values))
        for value in values:
            yield from self.parts(value, names)

    def contents(self, value: Any) -> list[Any]:
        if isinstance(value, (list, dict)):
            return list(value.items() if isinstance(value, dict) else value)
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if is_own_function(value):
            used = [(name, value.__globals__[name]) for name in names_in(value.__code__) if name in value.__globals__]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, *cells(value), *used, *imports(value)]
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, (MethodType, staticmethod, classmethod)):
            return [value.__func__, getattr(value, "__self__", None)]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, type):
            members = [(name, one) for name, one in sorted(vars(value).items()) if is_member(name, one)]
            return [value.__qualname__, *value.__bases__, *(members if is_own_class(value) else [])]
        for wrapped in ("__wrapped__", "pyfunc", "py_func"):
            if callable(value) and hasattr(value, wrapped):
                return [getattr(value, wrapped)]
        if isinstance(value, FunctionType):
            return [value.__module__, value.__qualname__, *cells(value)]
        if is_own_class(type(value)) and hasattr(value, "__dict__"):
            return [type(value), sorted(vars(value).items())]
        try:
            return [hashlib.sha256(pickle.dumps(value, protocol=4)).hexdigest()]
        except Exception:
            return [type(value).__module__]


def is_own_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and is_users(value.__code__.co_filename)


def is_own_class(kind: type) -> bool:
    """A class that came by value has no module here."""
    module = sys.modules.get(kind.__module__)
    return module is None or kind.__module__ == "__main__" or is_users(getattr(module, "__file__", None))


def is_member(name: str, value: Any) -> bool:
    return is_own_function(value) or not name.startswith(("__", "_abc"))


def cells(function: Any) -> list[Any]:
    return [cell.cell_contents for cell in function.__closure__ or () if "empty" not in repr(cell)]


def imports(function: Any) -> list[bytes]:
    """The user's own modules that a function may import only when it is called."""
    files = [
        os.path.join(folder, name + ".py")
        for name in names_in(function.__code__)
        if name not in function.__globals__
        for folder in sys.path
    ]
    return list(dict.fromkeys(open(file, "rb").read() for file in files if is_users(file) and os.path.isfile(file)))


def digest(function: Any) -> str:
    total = hashlib.sha256()
    for part in Walk().parts(function, []):
        total.update(part.encode(errors="backslashreplace") + b"\0")
    return total.hexdigest()
