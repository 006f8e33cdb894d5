"""``auto-lshade``: the default of delib 1.1 and 1.2. Today's, in ``default``, builds on it.

Saved optimizers replay this code, so its numbers must not change.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from delib.algorithms.lshade_sized import SizedLSHADE, size_for
from delib.algorithms.operators.descent import MOST_AXES, descend
from delib.algorithms.operators.population import members, random_start
from delib.algorithms.operators.sweep import SWEEP_COST, sweep
from delib.algorithms.two_crossovers import PLAIN, evolve, new_cycle
from delib.core.algorithm import setting
from delib.core.jit import Floats
from delib.core.run import Run, Search

_MOST_VARIABLES = 2000  # for a descent, which keeps a D × D matrix


@dataclass(frozen=True)
class Auto(SizedLSHADE):
    """L-SHADE with three additions, each of which can be switched off."""

    descents: bool = setting(True)
    sweeps: bool = setting(True)
    whitening: bool = setting(True)

    def search(self, run: Run) -> Search:
        X, f, untuned = self.first_points(run)
        yield X, f, untuned
        is_noisy = not repeats(run, X, f)  # noise misleads all three additions
        descends = self.descents and not is_noisy and run.dim <= _MOST_VARIABLES
        if descends:
            yield from ((X, f, untuned) for _ in first_descents(run, X, f))
        if self.sweeps and not is_noisy:
            yield from ((X, f, untuned) for _ in first_sweeps(run, X, f, descends))
        while True:
            yield from self.cycle(run, descends, self.whitening and not is_noisy and run.dim <= MOST_AXES)

    def first_points(self, run: Run) -> tuple[Floats, Floats, dict[str, float]]:
        """Random points, their values, and what to report until DE begins to adapt."""
        X = run.sample(self.pop_size or max(8, min(10 * run.dim, run.max_evals // 50)))
        return X, run.evaluate(X), {"F": 0.5, "CR": 0.5, "NP": len(X), "whitened": 0.0}

    def cycle(self, run: Run, descends: bool, whitens: bool) -> Search:
        """A new population, sized to the evaluations that are left, and then the polish."""
        left, polish = run.max_evals - run.nfev, 1000 * run.dim * descends
        NP = self.pop_size or size_for(left, run.dim)
        pop = random_start(run, NP, archive=math.ceil(self.archive_rate * NP))
        stop = max(run.nfev + 1, run.max_evals - min(left // 20, polish))
        c = new_cycle(pop, run.nfev, stop, self.memory_size or run.dim, whitens)

        def adapted() -> dict[str, float]:
            M, size = c.memories[PLAIN], pop.size["members"]
            return {"F": M.F.mean(), "CR": M.CR.clip(0).mean(), "NP": size, "whitened": c.state["whitened"]}

        yield *members(pop), adapted()
        while not c.state["over"]:
            evolve(run.counter, pop, c, self.p, self.archive_rate, 4 if self.shrink else NP)
            yield *members(pop), adapted()
        for _ in descend(run, run.counter.best_x.copy(), run.best, polish, exact=True):
            yield *members(pop), adapted()


def descend_row(run: Run, X: Floats, f: Floats, k: int, evals: float, exact: bool) -> Iterator[None]:
    """Move row k of X downhill, and pause after each step."""
    for x, value in descend(run, X[k].copy(), f[k], evals, exact):
        X[k], f[k] = x, value
        yield


def repeats(run: Run, X: Floats, f: Floats) -> bool:
    """Whether the best point has the same value when it is evaluated again, as it would not under noise."""
    return math.isclose(run.evaluate(X[f.argmin()]), f.min(), rel_tol=1e-12)


def first_descents(run: Run, X: Floats, f: Floats) -> Iterator[None]:
    """A thorough descent from the best row of X. If that gains anything, rough ones from the next best."""
    (first, *others), before = np.argsort(f, kind="stable"), f.min()
    yield from descend_row(run, X, f, first, 300 * run.dim + 0.1 * run.max_evals, exact=True)
    stop = run.nfev + 0.12 * run.max_evals
    for k in others if f[first] < before else ():
        yield from descend_row(run, X, f, k, min(30 * run.dim, stop - run.nfev), exact=False)
    if f.min() < f[first]:
        yield from descend_row(run, X, f, int(f.argmin()), 50 * run.dim, exact=True)


def first_sweeps(run: Run, X: Floats, f: Floats, descends: bool) -> Iterator[None]:
    """Sweep and descend from the best row of X for as long as that pays, with a quarter of the budget at most."""
    k, stop, gained = int(f.argmin()), run.nfev + 0.25 * run.max_evals, 0.0
    while run.nfev + SWEEP_COST * run.dim < stop and np.isfinite(before := f[k]):
        for x, value in sweep(run, X[k].copy(), f[k]):
            X[k], f[k] = x, value
            yield
        if descends and f[k] < before:
            yield from descend_row(run, X, f, k, 30 * run.dim, exact=False)
        if before - f[k] <= 1e-3 * gained:
            break
        gained = before - f[k]
    if descends and gained:
        yield from descend_row(run, X, f, k, 50 * run.dim, exact=True)
