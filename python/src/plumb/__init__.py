"""Plumb finds the best design under uncertainty, and says how far to trust it.

Each verb of the command line is a function here. Its keyword arguments are a study's keys, with _ for each hyphen.
"""

from plumb._background import PlumbError
from plumb._function import vectorised
from plumb._result import Result
from plumb._session import jar, session
from plumb._study import Study
from plumb._verbs import analyze, calibrate, optimize, predict, reference, run, sample, simulate, solve, suggest

vectorized = vectorised

__all__ = [
    "PlumbError",
    "Result",
    "Study",
    "analyze",
    "calibrate",
    "jar",
    "optimize",
    "predict",
    "reference",
    "run",
    "sample",
    "session",
    "simulate",
    "solve",
    "suggest",
    "vectorised",
    "vectorized",
]
