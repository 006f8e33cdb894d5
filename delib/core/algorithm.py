"""What an algorithm is: frozen settings, and a ``search`` that yields one generation after another."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from typing import Any

from delib.core import checks
from delib.core.run import Run, Search


def setting(default: Any, low: float = 0, high: float = math.inf, *, among: Collection[str] = ()) -> Any:
    """A checked field. Its kind is its default's; None is a whole number that the algorithm works out."""
    return field(default=default, metadata={"low": low, "high": high, "among": among})


@dataclass(frozen=True)
class Algorithm:
    """The base of all algorithms. Subclass it as a frozen dataclass, and write ``search``.

    ::

        @dataclass(frozen=True)
        class RandomSearch(delib.Algorithm):
            pop_size: int = 50

            def search(self, run):
                while True:
                    X = run.sample(self.pop_size)
                    yield X, run.evaluate(X)
    """

    def __post_init__(self) -> None:
        for item in fields(self):
            value, rule, label = getattr(self, item.name), item.metadata, f"{self.name}: {item.name}"
            if not rule or (value is None and item.default is None):
                continue
            if isinstance(item.default, str):
                value = checks.pick(item.name, value, rule["among"])
            elif isinstance(item.default, bool):
                value = checks.flag(label, value)
            elif isinstance(item.default, float):
                value = checks.number(label, value, rule["low"], rule["high"])
            else:
                value = checks.whole(label, value, rule["low"], rule["high"])
            object.__setattr__(self, item.name, value)

    @property
    def name(self) -> str:
        """Its name in results."""
        return str(getattr(self, "_name", type(self).__name__))

    def search(self, run: Run) -> Search:
        """Yield ``points, values`` after the start and after each generation. The run ends it."""
        raise NotImplementedError(f"{self.name} needs a method search(self, run).")


@dataclass(frozen=True)
class FunctionAlgorithm(Algorithm):
    """A generator function ``search(run)`` as an algorithm."""

    function: Callable[[Run], Search]

    @property
    def name(self) -> str:
        return str(getattr(getattr(self.function, "func", self.function), "__name__", "algorithm"))

    def search(self, run: Run) -> Search:
        return self.function(run)
