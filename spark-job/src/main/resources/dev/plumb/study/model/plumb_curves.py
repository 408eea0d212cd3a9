"""Passes curves to and from a user's function. It needs only the standard library."""

from __future__ import annotations

import bisect
import functools
import importlib
import importlib.util
from collections.abc import Callable, Sequence
from typing import Any

# A function's own steps may end this share of the axis short of it, which is rounding.
ROUNDING = 1e-6


class Unfit(Exception):
    """The function, or what it returned, is not what Plumb needs."""


@functools.cache
def _maker() -> Callable[[Sequence[float]], Any]:
    return importlib.import_module("numpy").array if importlib.util.find_spec("numpy") else list


def as_array(values: Sequence[float]) -> Any:
    """A NumPy array, or a list where there is no NumPy."""
    return _maker()(values)


def _numbers(values: Any, name: str) -> list[float]:
    try:
        items = values.tolist() if hasattr(values, "tolist") else values
        if isinstance(items, (str, bytes)):
            raise TypeError
        return [float(one) for one in items]
    except (TypeError, ValueError):
        raise Unfit(f"gave {values!r:.60} for {name!r}, which is no array of real numbers") from None


def resampled(name: str, given: Any, axis: str, at: list[float], own_steps: Any) -> list[float]:
    """A curve at the points of its axis, from its values at those or at steps of its own."""
    values = _numbers(given, name)
    steps = at if own_steps is None else _numbers(own_steps, axis)
    if len(values) != len(steps):
        raise Unfit(f"gave {len(values)} values of {name!r} for {len(steps)} points of {axis!r}")
    if steps == at:
        return values
    if not all(before <= after for before, after in zip(steps, steps[1:])):
        raise Unfit(f"gave steps of {axis!r} that do not rise")
    slack = ROUNDING * (at[-1] - at[0])
    if len(steps) < 2 or steps[0] > at[0] + slack or steps[-1] < at[-1] - slack:
        raise Unfit(f"gave a curve {name!r} that ends short of {axis!r}, which runs from {at[0]:g} to {at[-1]:g}")
    curve = []
    for place in at:
        k = min(max(bisect.bisect_left(steps, place), 1), len(steps) - 1)
        share = min(max((place - steps[k - 1]) / (steps[k] - steps[k - 1]), 0), 1) if steps[k] > steps[k - 1] else 1
        curve.append(values[k - 1] * (1 - share) + values[k] * share)
    return curve
