"""``check``: tests a reader's answer by what it does, and meets a typical mistake with a hint.

Each lesson has a module here, named like its notebook. Read ``primer`` first, and then ``marking``, which has the
tools that an exercise is written with. All of it also runs in the pages, so it needs NumPy alone.
"""

import io
import pkgutil
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from html import escape
from importlib import import_module
from typing import Any

import numpy as np

from delib.core import checks
from delib.workbook.exercises.marking import EXERCISES, Hint, Unanswered

_LOOKS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not yet.", "#D55E00"),
    "open": ("Not answered yet.", "#8a8a8a"),
}
_MOST_PRINTED = 10  # lines
_LIBRARIES = {"delib", "numpy", "scipy", *sys.stdlib_module_names}  # whose lines the reader has not written
# What to add to the errors that NumPy gives a newcomer, by some of their words.
_NUMPY_ADVICE = {
    "ndarray' object has no attribute 'index'": "That is a NumPy array. The place of its lowest value is f.argmin().",
    "ndarray' object has no attribute": "That is a NumPy array, and no list. list(…) makes a list of it.",
    "truth value of an empty array": "To ask whether an array is empty, write len(…) == 0.",
    "truth value of an array": "`if`, `and`, `or`, min and max take one number at a time. Go through the array in a "
    "loop, or use np.where, & and |. To ask whether it is empty, write len(…) == 0.",
    "Generator' object has no attribute": "This rng is NumPy's. It has rng.random(), rng.integers(n), "
    "rng.uniform(low, high) and rng.permutation(items).",
}

_latest: dict[str, bool] = {}  # whether each exercise was right when it was last checked
listeners: dict[str, Callable[[], None]] = {}  # by lesson; called after each check


@dataclass(frozen=True)
class Feedback:
    """What ``check`` found. It is true if the answer is right."""

    state: str  # right, wrong or open
    text: str
    exercise: str = ""

    def __bool__(self) -> bool:
        return self.state == "right"

    def __repr__(self) -> str:
        return f"{_LOOKS[self.state][0]} {self.text}"

    def _repr_html_(self) -> str:
        lead, color = _LOOKS[self.state]
        look = f"border-left:4px solid {color};background:{color}18;padding:0.4em 0.8em"
        return f'<p style="{look}"><b>{lead}</b> {escape(self.text)}</p>'


def _load() -> None:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")


def _raised(error: Exception) -> str:
    """An error in the reader's code, with their line."""
    frames = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] not in _LIBRARIES
    ]
    theirs = [one for one in traceback.StackSummary.extract(frames) if one.line]
    where = f" at line {theirs[-1].lineno}: {theirs[-1].line}" if theirs else "."
    advice = next((text for words, text in _NUMPY_ADVICE.items() if words in str(error)), None)
    if advice:
        return f"{advice} Your answer raised {type(error).__name__}{where}"
    return f"Trying your answer raised {type(error).__name__} ({error}){where}"


def _verdict(name: str, answer: Any) -> tuple[str, str]:
    try:
        with np.errstate(all="ignore"):
            return "right", EXERCISES[name].mark(answer)
    except (Unanswered, NotImplementedError):
        blank = "Write the function, ending with a return," if callable(answer) else "Replace the three dots,"
        return "open", f"{blank} and run this cell."
    except Hint as hint:
        return "wrong", str(hint)
    except Exception as error:
        return "wrong", _raised(error)


def check(name: str, answer: Any = ..., *more: Any) -> Feedback:
    """Check the answer to an exercise of the course: a value or a function. It raises nothing for a wrong one."""
    _load()
    name = checks.pick("exercise", name, EXERCISES)
    with redirect_stdout(io.StringIO()) as printed:  # a function may be tried hundreds of times
        feedback = Feedback(*_verdict(name, (answer, *more) if more else answer), name)
    lines = printed.getvalue().splitlines()
    if len(lines) > _MOST_PRINTED:
        lines[_MOST_PRINTED:] = [f"… and {len(lines) - _MOST_PRINTED:,} more lines."]
    if lines:
        print("\n".join(lines))
    _latest[name] = bool(feedback)
    for listener in listeners.values():
        listener()
    return feedback


def results(lesson: str) -> list[bool]:
    """For each exercise of a notebook such as ``01_twenty_lines``, whether its last answer was right."""
    _load()
    return [_latest.get(name, False) for name, one in EXERCISES.items() if one.lesson == lesson[3:]]
