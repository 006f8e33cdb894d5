"""What an exercise is written with.

An exercise is a function of the answer. It calls ``need`` for each thing that must be true, and returns a sentence for
the reader who has got it right. A function of the reader's is tried on several inputs, so that no lucky one passes.
A hint names a step only where the answer behaves exactly like that mistake. Otherwise it shows an input.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

Test = Callable[[Any], str]


class Hint(Exception):
    """The answer is wrong, and this is what we say."""


class Unanswered(Exception):
    pass


@dataclass(frozen=True)
class Exercise:
    test: Test
    parameters: tuple[str, ...] | None = None  # if the answer is a function
    may_change: Collection[str] = ()

    @property
    def lesson(self) -> str:
        return self.test.__module__.rpartition(".")[2]

    def mark(self, answer: Any) -> str:
        if answer is None or answer is ...:
            raise Unanswered
        if self.parameters is None:
            return self.test(answer)
        name = self.test.__name__
        need(
            callable(answer), f'Give check the function itself, and not its result: check("{name}", {name}).'
        )
        return self.test(Answer(answer, self.parameters, self.may_change))


@dataclass
class Answer:
    """The reader's function, as an exercise gets it."""

    function: Any
    parameters: tuple[str, ...]
    may_change: Collection[str]
    last: dict[str, Any] | None = None  # its arguments

    def __call__(self, *arguments: Any) -> Any:
        """Call it on copies of the arrays, and see that it returns something and spoils nothing."""
        copies = [value.copy() if isinstance(value, np.ndarray) else value for value in arguments]
        result = self.function(*copies)
        is_first, self.last = self.last is None, dict(zip(self.parameters, arguments, strict=True))
        if result is None or result is ...:
            raise Unanswered if is_first else Hint(f"{self.case()}, your function returns nothing.")
        for (name, before), after in zip(self.last.items(), copies, strict=True):
            is_spoilt = isinstance(before, np.ndarray) and not np.array_equal(before, after)
            need(
                name in self.may_change or not is_spoilt,
                f"You changed {name} itself, which the caller still needs. A row or a new name for an array is "
                "the same numbers, and += writes into them. Make a new array, or use .copy().",
            )
        return result

    def case(self) -> str:
        given = {k: v for k, v in (self.last or {}).items() if k != "rng" and not callable(v)}
        return "With " + ", ".join(f"{name} = {written(value)}" for name, value in given.items())

    def expect(self, arguments: Iterable[Any], right: Any, mistakes: Mapping[str, Any] | None = None) -> None:
        """``mistakes`` has the hint for each typical one, and what it would give for these arguments."""
        shape = np.shape(right)
        given = array(self(*arguments), shape, f"{shape[0]} numbers" if shape else "one number")
        if not np.allclose(given, right, 1e-9, 0):
            typical = [hint for hint, wrong in (mistakes or {}).items() if np.allclose(given, wrong, 1e-9, 0)]
            differs = f"{self.case()}, you return {written(given)}. It should be {written(right)}."
            raise Hint(typical[0] if typical else differs)


def written(value: Any) -> str:
    """Numbers as one would type them."""
    if np.ndim(value):
        return f"[{', '.join(map(written, value))}]"
    return str(value) if isinstance(value, bool | np.bool_) else f"{value:.8g}"


EXERCISES: dict[str, Exercise] = {}


def exercise(test: Test) -> Test:
    """Marks an exercise whose answer is a value."""
    EXERCISES[test.__name__] = Exercise(test)
    return test


def function_of(parameters: str, may_change: Collection[str] = ()) -> Callable[[Test], Test]:
    """Marks an exercise whose answer is a function. It may write only into the arrays that ``may_change`` names."""

    def register(test: Test) -> Test:
        EXERCISES[test.__name__] = Exercise(test, tuple(parameters.split(", ")), may_change)
        return test

    return register


def need(condition: Any, hint: str) -> None:
    if not condition:
        raise Hint(hint)


def array(value: Any, shape: tuple[int, ...], what: str) -> Any:
    """An answer as numbers. ``what`` says in words what has that shape."""
    need(not callable(value), f"This should be {what}, but it is a function.")
    try:
        numbers = np.array(value, float)
    except (TypeError, ValueError):
        raise Hint(f"This should be {what}, but it is {value!r:.60}.") from None
    if shape == () and numbers.size == 1:
        return numbers.reshape(())
    found = "one number" if numbers.shape == () else f"an array of the shape {numbers.shape}"
    if isinstance(value, list | tuple) and numbers.ndim == 1:
        found = f"a {type(value).__name__} of {len(value)}"
    need(numbers.shape == shape, f"This should be {what}, but it is {found}.")
    return numbers


def pair(result: Any) -> tuple[Any, Any]:
    need(
        isinstance(result, tuple | list) and len(result) == 2,
        "Return two things: the members, and their values.",
    )
    return result[0], result[1]


def _words(text: Any) -> list[str]:
    spelt_out = re.sub(r"n['’]t\b", " not", re.sub(r"can(?:['’]?t| not)\b", "cannot", str(text).lower()))
    return [w for w in re.findall(r"\w+", spelt_out) if w not in ("a", "the", "its", "is", "are", "at", "on")]


def _means(given: list[str], option: list[str]) -> bool:
    """The option among other words, or run together, or at least two words of it."""
    return {*option} <= {*given} or "".join(option) in given or (len(given) > 1 and {*given} <= {*option})


def one_of(answer: Any, right: str, hints: Mapping[str, str]) -> None:
    """For a question with a few answers to choose from, in the reader's own spelling. ``hints`` has the wrong ones."""
    given, options = _words(answer), sorted([right, *hints])
    meant = [option for option in options if _means(given, _words(option))]
    is_denied = not {"no", "not", "never"}.isdisjoint(given)
    need(
        len(meant) == 1 and not is_denied, "Answer with one of " + ", ".join(f'"{o}"' for o in options) + "."
    )
    need(meant[0] == right, hints.get(meant[0], ""))


def _number(answer: Any) -> float:
    """Also one that was typed as text: "64%", "3,030", "3,7" or "1/3"."""
    if isinstance(answer, str):
        text = re.sub(r"(?<=[1-9]),(?=\d{3}\b)|\s", "", answer).replace(",", ".")
        with suppress(ValueError, ZeroDivisionError):
            return float(Fraction(text.removesuffix("%"))) / (100 if text.endswith("%") else 1)
    need(
        not isinstance(answer, tuple),
        "Python reads a comma as two answers. Write one number, like 3000 or 3.5.",
    )
    return float(array(answer, (), "one number"))


def near(answer: Any, right: float, hints: Mapping[Any, str], otherwise: str, within: float = 0.005) -> None:
    """For a question whose answer is a number. ``hints`` has what typical mistakes lead to."""
    given = _number(answer)
    typical = [hint for value, hint in hints.items() if abs(given - value) <= within]
    need(abs(given - right) <= within, typical[0] if typical else otherwise)
