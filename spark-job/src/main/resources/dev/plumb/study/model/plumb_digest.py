"""A digest of what decides a function's results: its code, and the user's own code and data that it reaches.

Comments, line numbers and file names play no part. Installed libraries count only by their names. Where it cannot tell
what is used, as with a whole module, everything counts.
"""

from __future__ import annotations

import dis
import functools
import hashlib
import os
import pickle
import random
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"), "<frozen")

# With these a function can reach any of its module's names.
DYNAMIC = {"globals", "eval", "exec"}


def is_users(file: str | None) -> bool:
    return bool(file) and not str(file).startswith(LIBRARIES) and "-packages" + os.sep not in str(file)


def is_own_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and is_users(value.__code__.co_filename)


def is_own_class(kind: type) -> bool:
    """A class that came by value has no module here."""
    module = sys.modules.get(kind.__module__)
    return module is None or kind.__module__ == "__main__" or is_users(getattr(module, "__file__", None))


def words_in(code: CodeType) -> list[str]:
    """The names and the texts in some code."""
    inner = [word for one in code.co_consts if isinstance(one, CodeType) for word in words_in(one)]
    return list(dict.fromkeys([*code.co_names, *(one for one in code.co_consts if isinstance(one, str)), *inner]))


def members(names: Any) -> list[tuple[str, Any]]:
    return [
        (name, value)
        for name, value in sorted(names.items())
        if is_own_function(value) or not name.startswith(("__", "_abc", "vectorised", "vectorized"))
    ]


def cells(function: FunctionType) -> list[Any]:
    return [cell.cell_contents for cell in function.__closure__ or () if not repr(cell).endswith("empty>")]


def imports(words: list[str]) -> list[bytes]:
    """The user's own modules and packages that a function may import only when it is called."""
    names = [word.partition(".")[0] for word in words]
    places = [Path(folder, name) for name in names if name.isidentifier() and len(name) < 100 for folder in sys.path]
    files = [
        file
        for place in places
        if is_users(str(place))
        for file in (sorted(place.rglob("*.py")) if (place / "__init__.py").is_file() else [place.with_suffix(".py")])
    ]
    return list(dict.fromkeys(file.read_bytes() for file in files if file.is_file()))


def of_function(function: FunctionType) -> list[Any]:
    words, names = words_in(function.__code__), function.__globals__
    used = members(names) if DYNAMIC & set(words) else [(word, names[word]) for word in words if word in names]
    return [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        members(vars(function)),
        cells(function),
        [(name, value) for name, value in used if not name.startswith("__")],
        imports([word for word in words if word not in names] if can_import(function) else []),
        [os.environ.get(word) for word in words if word.isidentifier()] if {"environ", "getenv"} & set(words) else [],
    ]


def can_import(function: FunctionType) -> bool:
    codes, found = [function.__code__], False
    while codes:
        code = codes.pop()
        found |= (
            bool({"import_module", "__import__"} & set(code.co_names)) or dis.opmap["IMPORT_NAME"] in code.co_code[::2]
        )
        codes += [one for one in code.co_consts if isinstance(one, CodeType)]
    return found


def contents(value: Any) -> list[Any]:
    """What an object is made of."""
    if isinstance(value, (list, dict, MappingProxyType)):
        return list(value if isinstance(value, list) else value.items())
    if isinstance(value, ModuleType):
        return [value.__name__, members(vars(value)) if is_users(getattr(value, "__file__", None)) else []]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if is_own_function(value):
        return of_function(value)
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, (MethodType, staticmethod, classmethod)):
        return [value.__func__, getattr(value, "__self__", None)]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, type):
        return [value.__qualname__, *value.__bases__, members(vars(value)) if is_own_class(value) else []]
    if is_own_class(type(value)) and hasattr(value, "__dict__"):
        return [type(value), members(vars(value))]
    # Each worker seeds a generator afresh.
    if isinstance(value, random.Random) or type(value).__module__.startswith("numpy.random"):
        return []
    wrapped = [getattr(value, name, None) for name in ("__wrapped__", "pyfunc", "py_func", "func")]
    if any(map(is_own_function, wrapped)):
        return [*filter(is_own_function, wrapped), getattr(value, "registry", None)]
    if isinstance(value, FunctionType):
        return [value.__module__, value.__qualname__, cells(value)]
    try:
        return [hashlib.sha256(pickle.dumps(value, protocol=4)).hexdigest()]
    except Exception:
        return [type(value).__module__, members(getattr(value, "__dict__", {}))]


def parts(value: Any, seen: dict[int, Any]) -> Iterator[str]:
    """The text of everything that an object reaches, in an order that is the same in every process."""
    yield type(value).__name__
    if value is None or isinstance(value, (int, float, complex, str, bytes, os.PathLike)):
        # A worker's folder is new each time.
        yield repr(value).replace(os.getcwd(), "")
    elif isinstance(value, (set, frozenset)) and (isinstance(value, frozenset) or id(value) not in seen):
        seen[id(value)] = value
        yield from sorted("".join(parts(item, {id(value): value})) for item in value)
    elif isinstance(value, tuple) or id(value) not in seen:
        seen[id(value)] = value
        inside = value if isinstance(value, tuple) else contents(value)
        yield str(len(inside))
        for item in inside:
            yield from parts(item, seen)


def digest(function: Any) -> str:
    total = hashlib.sha256()
    for part in parts(function, {}):
        total.update(part.encode(errors="backslashreplace") + b"\0")
    return total.hexdigest()
