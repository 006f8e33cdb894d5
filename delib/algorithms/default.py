"""What ``minimize`` runs unless told otherwise: our own design, which ``docs/algorithms.md`` explains.

Cheap searches go first, since they settle an easy problem at once. DE then gets the rest of the budget, and a last
descent polishes what it found. ``auto.py`` has the earlier default, whose sweeps and L-SHADE this one shares.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from delib.algorithms.auto import Auto, descend_row, first_sweeps, repeats
from delib.algorithms.lsrtde import mean_F
from delib.algorithms.operators.descent import MOST_AXES, descend
from delib.algorithms.operators.population import members, populate, random_start
from delib.algorithms.operators.wide_steps import wide_steps
from delib.algorithms.two_crossovers import PLAIN
from delib.algorithms.two_crossovers_by_rate import evolve, new_life
from delib.core.algorithm import setting
from delib.core.jit import Floats
from delib.core.run import Run, Search

_MOST_VARIABLES = 2000  # for wide steps and descents, which need D × D numbers
# L-SRTDE needs this many evaluations for each variable. With fewer variables than that, L-SHADE is the safer.
_LARGE_BUDGET, _LARGE_DIM = 3000, 10


@dataclass(frozen=True)
class Default(Auto):
    """Wide steps, descents and sweeps, and then the DE that suits the budget. Each can be switched off."""

    wide_steps: bool = setting(True)
    lsrtde: bool = setting(True)

    def search(self, run: Run) -> Search:
        X, f, untuned = self.first_points(run)
        yield X, f, untuned
        is_exact = repeats(run, X, f)  # noise misleads every step but L-SHADE
        has_slopes = is_exact and run.dim <= _MOST_VARIABLES
        descends, k = self.descents and has_slopes, int(f.argmin())
        for x, value in wide_steps(run, X[k].copy(), f[k]) if self.wide_steps and has_slopes else ():
            X[k], f[k] = x, value
            yield X, f, untuned
        if descends:
            yield from ((X, f, untuned) for _ in first_descents(run, X, f))
        if self.sweeps and is_exact:
            yield from ((X, f, untuned) for _ in first_sweeps(run, X, f, descends))
        wants_lshade = (self.p, self.archive_rate) != (Auto.p, Auto.archive_rate)  # only it has these two
        is_large = run.dim >= _LARGE_DIM and run.max_evals >= _LARGE_BUDGET * run.dim
        cycle = self.large_cycle if is_large and self.lsrtde and is_exact and not wants_lshade else self.cycle
        while True:
            yield from cycle(run, descends, self.whitening and is_exact and run.dim <= MOST_AXES)

    def large_cycle(self, run: Run, descends: bool, whitens: bool) -> Search:
        """A new population for L-SRTDE, sized to the evaluations that are left, and then the polish."""
        left, polish = run.max_evals - run.nfev, 1000 * run.dim * descends
        NP = self.pop_size or int(max(8, min(max(20 * run.dim, 300), 1.1 * left**0.5)))
        top = random_start(run, NP)
        order = np.argsort(top.f, kind="stable")
        new, stop = (
            populate(top.X[order], top.f[order]),
            max(run.nfev + 1, run.max_evals - min(left // 20, polish)),
        )
        c = new_life(top, run.nfev, stop, self.memory_size or run.dim, whitens)

        def adapted() -> dict[str, float]:
            F, CR = mean_F(c.state["S"]), c.M_CR[PLAIN].mean()
            return {"F": F, "CR": CR, "NP": top.size["members"], "whitened": c.state["whitened"]}

        yield *members(top), adapted()
        while not c.state["over"]:
            evolve(run.counter, new, top, c, 4 if self.shrink else NP)
            yield *members(top), adapted()
        for _ in descend(run, run.counter.best_x.copy(), run.best, polish, exact=True):
            yield *members(top), adapted()


def first_descents(run: Run, X: Floats, f: Floats) -> Iterator[None]:
    """A thorough descent from the best row of X, and then rough ones from the next best.

    With many variables a descent seldom ends in the best valley, so their share of the budget falls beyond ten.
    """
    (first, *others), spare = np.argsort(f, kind="stable"), run.max_evals * min(1, (10 / run.dim) ** 2)
    start = X[first].copy()
    for _ in descend_row(run, X, f, first, 300 * run.dim + 0.1 * spare, exact=True):
        yield
        if 0 < np.count_nonzero(X[first] != start) < run.dim / 10:
            return  # few variables show a slope, and a descent would move them one by one
    stop = run.nfev + 0.12 * spare
    for k in others if (X[first] != start).any() else ():
        yield from descend_row(run, X, f, k, min(30 * run.dim, stop - run.nfev), exact=False)
    if f.min() < f[first]:
        yield from descend_row(run, X, f, int(f.argmin()), 50 * run.dim, exact=True)
