"""MDE-pBX (Islam, Das, Ghosh, Roy and Suganthan, 2012) with ordinary binomial crossover.

This is what the HSPEADE paper calls "MDE". It has nothing to do with ``mde``.
"""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.adaptation import power_mean, successes, truncated_cauchy, truncated_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import current_to_group_best, rank_for_groups, share
from delib.algorithms.operators.population import Population, evaluate_and_select, members, random_start
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, running
from delib.core.jit import Floats, compiled
from delib.core.random import between
from delib.core.run import Run, Search


@compiled
def evolve(run: Counter, pop: Population, means: Floats, q: float) -> None:
    X, U, F, CR, NP, rng = pop.X, pop.U, pop.F, pop.CR, pop.size.members, run.rng
    Fm, CRm = means[0], means[1]
    while running(run):
        rank_for_groups(pop, share(pop, q))
        for i in range(NP):
            F[i], CR[i] = truncated_cauchy(rng, Fm), truncated_normal(rng, CRm, 0.1, 1.0)
        for i in range(NP):
            current_to_group_best(rng, pop, i, F[i])
            binomial(rng, U[i], X[i], CR[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=True, archive=False)
        if successes(pop):
            w_F, w_CR = between(rng, 0.8, 1.0), between(rng, 0.9, 1.0)
            Fm = w_F * Fm + (1 - w_F) * power_mean(pop, F)
            CRm = w_CR * CRm + (1 - w_CR) * power_mean(pop, CR)
    means[0], means[1] = Fm, CRm


@dataclass(frozen=True)
class MDEGroupBest(Algorithm):
    """Moves towards the best of q·NP random members, and learns F and CR by power means."""

    pop_size: int = setting(100, 4)
    q: float = setting(0.15, 0, 1)

    def search(self, run: Run) -> Search:
        pop, means = random_start(run, self.pop_size), np.array([0.5, 0.6])
        while True:
            yield *members(pop), {"F": means[0], "CR": means[1]}
            evolve(run.counter, pop, means, self.q)
