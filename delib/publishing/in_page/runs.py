"""``delib.core.run`` in NumPy. With one seed, an algorithm draws the same numbers here as there."""

from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np

from delib.core import advice
from delib.player.recording import Floats
from delib.publishing.in_page.problems import Problem


class RunOver(BaseException):
    """Ends an algorithm that goes on evaluating after the run has finished."""


class Run:
    """What an algorithm works with. Each batch of points that is evaluated is added to ``seen``."""

    def __init__(
        self, problem: Problem, max_evals: int, seed: int | None, seen: list[Floats] | None = None
    ) -> None:
        self._start, self.rng = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(2))
        self.problem, self.dim, self.max_evals, self._seen = problem, problem.dim, max_evals, seen
        self.lower, self.upper = problem.bounds.T.copy()
        self.nfev, self.nit, self.best, self.best_x = 0, 0, np.inf, np.full(self.dim, np.nan)

    @property
    def finished(self) -> bool:
        return self.nfev == self.max_evals

    def sample(self, n: int) -> Floats:
        return np.minimum(
            self.lower + self._start.random((n, self.dim)) * (self.upper - self.lower), self.upper
        )

    def evaluate(self, X: Any) -> Any:
        if self.finished:
            raise RunOver
        points = np.array(X, float, ndmin=2)
        if points.shape[1:] != (self.dim,):
            raise ValueError(
                f"evaluate needs points of length {self.dim} as rows, got the shape {points.shape}."
            )
        if not ((self.lower <= points) & (points <= self.upper)).all():
            raise ValueError(advice.OUTSIDE)
        values, paid = np.full(len(points), np.inf), points[: self.max_evals - self.nfev]
        if len(paid):
            found = self.problem._values(paid)
            values[: len(paid)] = np.where(np.isnan(found), np.inf, found)
            if values.min() < self.best or self.nfev == 0:
                self.best, self.best_x = values.min(), points[values.argmin()].copy()
            self.nfev += len(paid)
            if self._seen is not None:
                self._seen.append(paid)
        return values if np.ndim(X) == 2 else float(values[0])

    def state(self, **more: Any) -> SimpleNamespace:
        """As the result of ``minimize``."""
        bias, optimum = self.problem.bias, self.problem.optimum
        error = np.nan if optimum is None else self.best + (bias - optimum)
        return SimpleNamespace(
            x=self.best_x, fun=self.best + bias, error=error, nfev=self.nfev, nit=self.nit, **more
        )


def drive(
    algorithm: Callable[[Run], Any], name: str, run: Run, callback: Callable[[Any], Any]
) -> SimpleNamespace:
    """Let the algorithm spend the run, unless ``callback`` returns True after a generation."""
    search = None
    with suppress(RunOver):
        search = algorithm(run)
    if search is None or not hasattr(search, "__next__"):
        raise TypeError(advice.NO_YIELD.format(name))
    idle, nfev = 0, 0
    with suppress(RunOver):
        for run.nit, generation in enumerate(search):
            if not isinstance(generation, tuple) or len(generation) not in (2, 3):
                raise TypeError(advice.WRONG_YIELD.format(generation))
            idle, nfev = idle + 1 if run.nfev == nfev else 0, run.nfev
            if idle > 10_000:
                raise RuntimeError(advice.IDLE)
            adapted = advice.named_numbers(generation[2]) if generation[2:] else {}
            if (
                callback(run.state(population=np.array(generation[0], float), adapted=adapted))
                or run.finished
            ):
                break
    return run.state()
