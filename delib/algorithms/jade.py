"""JADE (Zhang and Sanderson, 2009): current-to-pbest mutation, with F and CR learnt from the successes."""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.adaptation import capped_cauchy, clipped_normal, lehmer_mean, mean, successes
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import current_to_pbest, one_of_best, share
from delib.algorithms.operators.population import (
    Population,
    evaluate_and_select,
    members,
    random_start,
    rank,
    trim_archive,
)
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, running
from delib.core.jit import Floats, compiled
from delib.core.run import Run, Search


@compiled
def evolve(run: Counter, pop: Population, mu: Floats, p: float, c: float, archive: bool) -> None:
    X, U, F, CR, NP, rng = pop.X, pop.U, pop.F, pop.CR, pop.size.members, run.rng
    mu_F, mu_CR = mu[0], mu[1]
    while running(run):
        rank(pop)
        for i in range(NP):
            F[i], CR[i] = capped_cauchy(rng, mu_F), clipped_normal(rng, mu_CR, 0.1)
        for i in range(NP):
            current_to_pbest(rng, pop, i, one_of_best(rng, pop, share(pop, p)), F[i], F[i])
            binomial(rng, U[i], X[i], CR[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=False, archive=archive)
        trim_archive(rng, pop, NP)
        if successes(pop):
            mu_F = (1 - c) * mu_F + c * lehmer_mean(pop, F, weighted=False)
            mu_CR = (1 - c) * mu_CR + c * mean(pop, CR)
    mu[0], mu[1] = mu_F, mu_CR


@dataclass(frozen=True)
class JADE(Algorithm):
    """Moves towards one of the best p·NP members, and learns F and CR at the rate c."""

    pop_size: int = setting(100, 4)
    p: float = setting(0.05, 0, 1)
    c: float = setting(0.1, 0, 1)
    archive: bool = setting(True)

    def search(self, run: Run) -> Search:
        pop, mu = random_start(run, self.pop_size, archive=self.pop_size), np.array([0.5, 0.5])
        while True:
            yield *members(pop), {"F": mu[0], "CR": mu[1]}
            evolve(run.counter, pop, mu, self.p, self.c, self.archive)
