"""Waits for work in Java, shows its progress, and turns its errors into Python's."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

# Seconds between looks at the work, and between lines of progress in a log.
_POLL = 0.02
_LOG_PAUSE = 5.0


class PlumbError(RuntimeError):
    """A job could not go on, for a reason other than bad input: too many runs failed, say."""


def _in_python(message: str) -> str:
    """Names the arguments that stand for the command line's flags."""
    switches = re.sub(r"--(resume|overwrite|discard-runs)\b", lambda flag: flag[1].replace("-", "_") + "=True", message)
    switches = re.sub(r"--set '?([^' ]+)'?", r"the key \1", switches)
    return re.sub(r"--(out|data|at|runs|design|samples|confidence|budget|rows)\b", r"\1=", switches)


class _Display:
    """Notes are lines on stderr. Where someone is watching, progress is one line that is rewritten."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.progress = ""
        self.width = 0
        self.shown_at = time.monotonic()

    def show(self, notes: list[str], progress: str) -> None:
        for note in notes:
            if not self.quiet or note.startswith("warning: "):
                self.clear()
                print(_in_python(note), file=sys.stderr, flush=True)
        if (
            progress != self.progress
            and not self.quiet
            and (self.live or time.monotonic() > self.shown_at + _LOG_PAUSE)
        ):
            self.clear()
            print(progress, end="" if self.live else "\n", file=sys.stderr, flush=True)
            self.progress, self.width, self.shown_at = progress, len(progress) * self.live, time.monotonic()

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)
            self.width = 0


def awaited(work: Any, quiet: bool = False, on_stored: Callable[[int], str] = lambda runs: "") -> Any:
    """The result of a Java Background. If it ends early with some runs stored, on_stored says how to go on."""
    display = _Display(quiet)
    try:
        state = _ended(work, display)
    except KeyboardInterrupt:
        work.cancel()
        stored = _ended(work, display).get("stored")
        display.show([on_stored(stored)] if stored else [], display.progress)
        raise KeyboardInterrupt from None
    finally:
        display.clear()
    if "error" not in state:
        return work.result()
    display.show([on_stored(state["stored"])] if state["stored"] else [], display.progress)
    raise (ValueError if state["badInput"] else PlumbError)(_in_python(state["error"]))


def _ended(work: Any, display: _Display) -> dict[str, Any]:
    while True:
        time.sleep(_POLL)
        state: dict[str, Any] = json.loads(work.poll())
        display.show(state["notes"], state["progress"])
        if state["done"]:
            return state


def plainly(ask: Callable[[], T]) -> T:
    """What a quick call to Java gives, with no Java trace if it fails."""
    from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped, unused-ignore]
    from pyspark.errors import IllegalArgumentException

    try:
        return ask()
    except IllegalArgumentException as refused:
        error: Exception = ValueError(_in_python(str(refused).partition("\n")[0]))
    except Py4JJavaError as failed:
        error = PlumbError(failed.java_exception.getMessage())
    raise error
