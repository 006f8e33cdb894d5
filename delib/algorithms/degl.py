"""DEGL (Das, Abraham, Chakraborty and Konar, 2009): a blend of a global and a neighbourhood mutant."""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import one_difference, towards
from delib.algorithms.operators.population import Population, best_of, compete, members, random_start
from delib.algorithms.operators.repair import CLIP, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, compiled
from delib.core.random import other_than
from delib.core.run import Run, Search


@compiled
def evolve(run: Counter, pop: Population, w: Floats, L: Floats, F: float, CR: float) -> None:
    X, f, U, NP, rng = pop.X, pop.f, pop.U, pop.size.members, run.rng
    k = max(1, NP // 20)  # the members sit on a ring; a neighbourhood reaches k places each way
    while running(run):
        best = best_of(f, NP)
        for i in range(NP):
            first = n = (i - k) % NP
            least = f[n]
            for m in range(first + 1, first + 2 * k + 1):
                neighbour = m if m < NP else m - NP
                if f[neighbour] < least:
                    n, least = neighbour, f[neighbour]
            a = other_than(rng, 2 * k + 1, (k,))
            b = other_than(rng, 2 * k + 1, (k, a))
            r1 = other_than(rng, NP, (i,))
            r2 = other_than(rng, NP, (i, r1))
            towards(L, X[i], F, X[n], F, X[(first + a) % NP], X[(first + b) % NP])  # the local mutant
            towards(U[i], X[i], F, X[best], F, X[r1], X[r2])  # the global one, G
            weight = min(max(w[i] + F * (w[best] - w[i]) + F * (w[r1] - w[r2]), 0.05), 0.95)
            one_difference(U[i], L, weight, U[i], L)  # weight · G + (1 − weight) · L
            binomial(rng, U[i], X[i], CR)
            repair(run, CLIP, U[i], X[i])
            evaluate(run, U, pop.fu, i, i + 1)
            if compete(pop, i, ties=True, archive=False):
                w[i] = weight
                best = i if f[i] < f[best] else best


@dataclass(frozen=True)
class DEGL(Algorithm):
    """Global and local neighbourhoods with a self-adapted weight. None means 10·D for pop_size."""

    pop_size: int | None = setting(None, 4)
    F: float = setting(0.8, 0, 2)
    CR: float = setting(0.9, 0, 1)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size or 10 * run.dim)
        w, local = run.rng.random(len(pop.f)), np.empty(run.dim)
        while True:
            yield *members(pop), {"w": w.mean()}
            evolve(run.counter, pop, w, local, self.F, self.CR)
