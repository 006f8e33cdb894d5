"""``minimize``: one run, with the arguments and the result that SciPy's users know."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from delib.algorithms import as_algorithm
from delib.core import checks
from delib.core.jit import Floats
from delib.core.outcome import solve
from delib.core.problem import Problem, as_box
from delib.core.run import Generation, Run, adapted
from delib.problems import get_problem

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def minimize(
    func: Problem | str | Callable[..., Any],
    bounds: Any = None,
    *,
    algorithm: Any = "auto",
    max_evals: int | None = None,
    target: float | None = None,
    target_error: float | None = None,
    seed: int | None = None,
    args: tuple[Any, ...] = (),
    x0: ArrayLike | None = None,
    batch: bool = False,
    callback: Callable[["OptimizeResult"], Any] | None = None,
) -> "OptimizeResult":
    """Minimise a function over a box.

    Parameters
    ----------
    func, bounds
        Any ``func(x, *args)`` with a (low, high) pair for each variable; or a problem, or its name.
    algorithm
        A name from ``list_algorithms()``, an algorithm from ``get_algorithm``, or one of your own.
    max_evals
        The budget, by default 10000 evaluations for each variable. The run spends exactly this
        unless a target or the callback stops it.
    target, target_error
        Stop once the value, or its distance from a known optimum, is at most this.
    seed
        The same seed gives the same run.
    x0
        A point to put in the first population.
    batch
        ``func`` takes points as rows and returns one value for each.
    callback
        Called after the start and after each generation with ``x``, ``fun``, ``error``, ``nfev``,
        ``nit``, ``population``, ``population_energies`` and ``adapted``. It stops the run by returning
        True or raising ``StopIteration``.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With ``x``, ``fun``, ``error``, ``nfev``, ``nit``, ``success``, ``message``, ``adapted`` and
        ``history``, a data frame of at most 80 rows.
    """
    from pandas import DataFrame
    from scipy.optimize import OptimizeResult

    problem = _problem(func, bounds, args, batch)
    algorithm = as_algorithm(algorithm)
    goal = stopping_value(problem, target, target_error)
    seed = None if seed is None else checks.whole("seed", seed, 0)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, got {callback!r}.")
    run = Run(problem, budget(problem, max_evals), goal, seed, _start_point(x0, problem))
    stopped = False

    def so_far(**more: Any) -> OptimizeResult:
        fun, error = run.best + problem.bias, float(problem._error(run.best))
        return OptimizeResult(
            x=run.counter.best_x.copy(), fun=fun, error=error, nfev=run.nfev, nit=run.nit, **more
        )

    def report(generation: Generation) -> bool:
        nonlocal stopped
        points, values = np.array(generation[0]), np.array(generation[1]) + problem.bias
        state = so_far(population=points, population_energies=values, adapted=adapted(generation))
        try:
            stopped = bool(callback and callback(state))
        except StopIteration:
            stopped = True
        return stopped

    outcome = solve(algorithm, run, trace=True, callback=report if callback else None)
    success, message = ending(run.best, goal, run.nfev == run.max_evals, stopped)
    history = DataFrame(outcome.history(problem, run.max_evals))
    return so_far(success=success, message=message, adapted=outcome.adapted, history=history)


def budget(problem: Problem, max_evals: Any) -> int:
    return 10_000 * problem.dim if max_evals is None else checks.whole("max_evals", max_evals, 1, 1e16)


def stopping_value(problem: Problem, target: float | None, target_error: float | None) -> float | None:
    """The value of the objective, which has no bias, at which a run stops."""
    if target_error is None:
        return None if target is None else checks.number("target", target) - problem.bias
    if target is not None:
        raise ValueError("Give target (a value) or target_error (a distance from the optimum), not both.")
    if problem.optimum is None:
        raise ValueError(f"target_error needs a known optimum, and {problem.name} has none. Use target=.")
    return problem.optimum - problem.bias + checks.number("target_error", target_error, 0)


def ending(value: float, goal: float | None, spent: bool, stopped: bool = False) -> tuple[bool, str]:
    """Whether a run succeeded, and why it ended."""
    if not np.isfinite(value):
        return False, "The objective returned -inf." if value < 0 else "No finite value was found."
    if goal is not None and value <= goal:
        return True, "Reached the target."
    if stopped and not spent:
        return False, "Stopped by the callback."
    reason = "Spent the budget" if spent else "The algorithm stopped by itself"
    return goal is None, f"{reason}." if goal is None else f"{reason} without reaching the target."


def _problem(func: Any, bounds: Any, args: tuple[Any, ...], batch: bool) -> Problem:
    if not isinstance(func, Problem | str):
        if bounds is None:
            raise ValueError("A function needs bounds: minimize(func, [(low, high), ...]).")
        return Problem(func, bounds, args=args, batch=batch)
    problem = get_problem(func) if isinstance(func, str) else func
    if not isinstance(args, tuple) or args:
        raise ValueError(f"{problem.name} takes no args.")
    if bounds is None:
        return problem
    box = as_box(bounds)
    if len(box) != problem.dim:
        raise ValueError(f"{problem.name} has dimension {problem.dim}, but bounds has {len(box)} pairs.")
    # The same kernel, bias and noise, in the caller's box.
    moved = object.__new__(type(problem))
    vars(moved).update(vars(problem), bounds=box, start_bounds=box)
    return moved


def _start_point(x0: ArrayLike | None, problem: Problem) -> Floats | None:
    if x0 is None:
        return None
    x = np.array(x0, dtype=float, ndmin=1)
    if x.shape != (problem.dim,):
        raise ValueError(f"x0 must have the problem's dimension, {problem.dim}, but has the shape {x.shape}.")
    outside = ~(np.isfinite(x) & (problem.bounds[:, 0] <= x) & (x <= problem.bounds[:, 1]))
    if outside.any():
        j = int(outside.argmax())
        raise ValueError(f"x0[{j}] = {x[j]} is outside its bounds {tuple(problem.bounds[j].tolist())}.")
    return x
