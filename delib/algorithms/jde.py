"""jDE (Brest, Greiner, Bošković, Mernik and Žumer, 2006): each member carries its own F and CR."""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import one_difference, three_others
from delib.algorithms.operators.population import Population, compete, members, random_start
from delib.algorithms.operators.repair import CLIP, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, compiled
from delib.core.random import between, uniform
from delib.core.run import Run, Search


@compiled
def evolve(run: Counter, pop: Population, F: Floats, CR: Floats, tau: float, ties: bool) -> None:
    X, U, NP, rng = pop.X, pop.U, pop.size.members, run.rng
    while running(run):
        for i in range(NP):
            pop.F[i] = between(rng, 0.1, 1.0) if uniform(rng) < tau else F[i]
            pop.CR[i] = uniform(rng) if uniform(rng) < tau else CR[i]
            r1, r2, r3 = three_others(rng, NP, i)
            one_difference(U[i], X[r1], pop.F[i], X[r2], X[r3])
            binomial(rng, U[i], X[i], pop.CR[i])
            repair(run, CLIP, U[i], X[i])
        evaluate(run, U, pop.fu, 0, NP)
        for i in range(NP):
            if compete(pop, i, ties=ties, archive=False):  # a winner keeps the pair that made it
                F[i], CR[i] = pop.F[i], pop.CR[i]


@dataclass(frozen=True)
class JDE(Algorithm):
    """DE/rand/1/bin in which each member redraws its own F and CR with probability tau.

    With ``ties`` a trial that equals its parent replaces it. The published results on Schwefel 2.21, whose
    value ignores all coordinates but one, come back only so.
    """

    pop_size: int = setting(100, 4)
    tau: float = setting(0.1, 0, 1)
    ties: bool = setting(True)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size)
        F, CR = np.full(self.pop_size, 0.5), np.full(self.pop_size, 0.9)
        while True:
            yield *members(pop), {"F": F.mean(), "CR": CR.mean()}
            evolve(run.counter, pop, F, CR, self.tau, self.ties)
