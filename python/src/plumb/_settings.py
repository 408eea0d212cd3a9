"""Turns keyword arguments into a study's YAML."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable, Mapping
from typing import Any

from plumb._tables import is_pandas, is_spark


def plain(value: Any, key: str, name_table: Callable[[Any, str], str]) -> Any:
    """A setting in the types that JSON has. Each DataFrame in it is replaced by the name that it is given."""
    if is_pandas(value) or is_spark(value):
        return name_table(value, key)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(name): plain(one, f"{key}.{name}", name_table) for name, one in value.items() if one is not None}
    if hasattr(value, "tolist"):
        return plain(value.tolist(), key, name_table)
    if isinstance(value, (list, tuple, range)):
        return [plain(one, f"{key}[{k}]", name_table) for k, one in enumerate(value)]
    if isinstance(value, (bool, int, float, str)):
        return value
    raise ValueError(f"{key.lstrip('.')} cannot be a {type(value).__name__}")


def yaml(value: Any) -> str:
    """YAML is JSON but for how it spells numbers that are not finite."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{yaml(key)}: {yaml(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(yaml, value)) + "]"
    if isinstance(value, float) and not math.isfinite(value):
        return str(value).replace("inf", ".inf").replace("nan", ".nan")
    return json.dumps(value)
