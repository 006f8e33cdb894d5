"""One run of one algorithm on one problem: what the algorithm is given, and the loop that drives it."""

import time
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from delib.core import advice, checks
from delib.core.counter import TALLY, Counter, evaluate_inside
from delib.core.jit import Floats, Ints
from delib.core.problem import Problem

_NEVER = 2**62
_SLICE_SECONDS = 0.05  # Python takes a turn about this often, so that Ctrl-C works

Generation = tuple[Any, ...]  # (points, values), or (points, values, {name: an adapted number})
Search = Iterator[Generation]


class RunOver(BaseException):
    """Ends an algorithm that goes on evaluating after the run has finished."""


@lru_cache(maxsize=64)
def history_marks(max_evals: int) -> Ints:
    """Where the best value is recorded: every sixtieth of the budget, and more densely before the sixth."""
    early = [int(max_evals * 10 ** (-k / 6)) for k in range(6, 25)]
    even = [max_evals * k // 60 for k in range(1, 61)]
    return np.array(sorted({*early, *even} - {0}), np.int64)


class Milestones(NamedTuple):
    """What a protocol wants recorded exactly, besides the usual history. Recording changes nothing in a run."""

    checkpoints: tuple[int, ...] = ()  # the best value after each of these counts of evaluations
    levels: tuple[float, ...] = ()  # the first evaluation that reached each of these values


class Run:
    """What an algorithm works with.

    Attributes
    ----------
    dim, lower, upper, max_evals
        The size of the problem, its bounds (infinite where it has none) and the budget.
    rng
        A ``numpy.random.Generator``, seeded for this run.
    """

    def __init__(
        self,
        problem: Problem,
        max_evals: int,
        target: float | None,
        seed: int | None,
        x0: Floats | None = None,
        milestones: Milestones | None = None,
    ) -> None:
        start_seed, numpy_seed, compiled_seed, noise_seed = np.random.SeedSequence(seed).spawn(4)
        self._start = np.random.default_rng(start_seed)
        self.rng = np.random.default_rng(numpy_seed)
        self.problem, self.dim, self.max_evals, self._x0 = problem, problem.dim, max_evals, x0
        self.lower, self.upper = np.array(problem.bounds.T, order="C")
        self._objective = problem._objective(noise_seed.generate_state(1, np.uint64))
        self._tally = np.zeros(1, TALLY)[0]
        self._tally["max_evals"], self._tally["best"] = max_evals, np.inf
        self._tally["target"] = np.nan if target is None else target
        checkpoints, levels = milestones or Milestones()
        marks = history_marks(max_evals)
        if checkpoints:
            marks = np.union1d(marks, np.clip(checkpoints, 1, max_evals)).astype(np.int64)
        self.counter = Counter(
            self._tally,
            compiled_seed.generate_state(1, np.uint64),
            self.lower,
            self.upper,
            self._objective.request,
            np.full(self.dim, np.nan),
            marks,
            np.empty(len(marks)),
            np.array([[level, 0.0, 0.0] for level in (*sorted(levels, reverse=True), np.nan)]),
        )

    @property
    def nfev(self) -> int:
        return int(self._tally["nfev"])

    @property
    def nit(self) -> int:
        return int(self._tally["nit"])

    @property
    def best(self) -> float:
        return float(self._tally["best"])

    @property
    def finished(self) -> bool:
        return bool(self._tally["finished"])

    def sample(self, n: int) -> Floats:
        """``n`` uniform starting points. With one seed, every algorithm gets the same ones."""
        checks.fits_in_memory(
            f"A population of {n:,} in {self.dim:,}D", 64.0 * n * self.dim, "Lower pop_size."
        )
        low, high = self.problem.start_bounds.T
        X = np.minimum(low + self._start.random((n, self.dim)) * (high - low), high)
        if self._x0 is not None:
            X[0], self._x0 = self._x0, None
        return X

    def evaluate(self, X: ArrayLike) -> Any:
        """The value of a point or of each row, counted. NaN, and what the budget leaves out, is ``inf``."""
        if self.finished:
            raise RunOver
        points = np.array(X, dtype=float, order="C", ndmin=2)
        if points.shape[1:] != (self.dim,):
            raise ValueError(
                f"evaluate needs points of length {self.dim} as rows, got the shape {points.shape}."
            )
        values = np.empty(len(points))
        if not evaluate_inside(self.counter, points, values):
            raise ValueError(advice.OUTSIDE)
        self._objective.raise_if_failed()
        return values if np.ndim(X) == 2 else float(values[0])


def drive(
    search: Search,
    run: Run,
    watch: Callable[[Generation], Any] | None = None,
    *,
    every_generation: bool = False,
) -> dict[str, float]:
    """Advance ``search`` until the run is over or ``watch`` returns True; give its last adapted values.

    Compiled algorithms make many generations at each turn. How many never changes the result. ``watch``
    is called after every generation, or else whenever a mark of the history has been passed.
    """
    tally, marks = run._tally, run.counter.marks
    stride, turns, idle, watched = 256, 0, 0, 0
    generation: Generation = ()
    while not run.finished:
        nfev, nit, began = run.nfev, run.nit, time.perf_counter()
        tally["pause_nfev"] = min(nfev + stride, marks[tally["recorded"]] if watch else _NEVER)
        tally["pause_nit"] = nit + (1 if every_generation else 100_000)
        try:
            generation = next(search)
        except (StopIteration, RunOver):
            break
        finally:
            run._objective.raise_if_failed()
        if not isinstance(generation, tuple) or len(generation) not in (2, 3):
            raise TypeError(advice.WRONG_YIELD.format(generation))
        if turns and run.nit == nit:  # an algorithm in plain Python: each yield is a generation
            tally["nit"] += 1
        turns, idle = turns + 1, idle + 1 if run.nfev == nfev else 0
        if idle > 10_000:
            raise RuntimeError(advice.IDLE)
        if watch and (every_generation or tally["recorded"] > watched):
            watched = int(tally["recorded"])
            if watch(generation):
                break
        seconds = time.perf_counter() - began
        stride = max(1, int(min(16 * stride, (run.nfev - nfev + 1) * _SLICE_SECONDS / max(seconds, 1e-6))))
    return adapted(generation)


def adapted(generation: Generation) -> dict[str, float]:
    return advice.named_numbers(generation[2]) if len(generation) == 3 else {}
