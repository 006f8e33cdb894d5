"""SaDE in its first form (Qin and Suganthan, 2005): two strategies compete, and CR is learnt."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from delib.algorithms.operators.adaptation import clipped_normal, truncated_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.local_search import descend
from delib.algorithms.operators.mutation import one_difference, three_others, towards
from delib.algorithms.operators.population import Population, best_of, compete, members, random_start
from delib.algorithms.operators.repair import REDRAW, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, Ints, compiled
from delib.core.random import uniform
from delib.core.run import Run, Search

LEARNT = np.dtype([("p1", "f8"), ("CRm", "f8"), ("CR_sum", "f8"), ("CR_count", "f8")])
SEARCH_PERIOD = 200


@compiled
def evolve(run: Counter, pop: Population, learnt: Any, strategy: Ints, tried: Floats, won: Floats) -> None:
    X, U, CR, NP, rng = pop.X, pop.U, pop.CR, pop.size.members, run.rng
    while running(run):
        G, best = run.tally.nit, best_of(pop.f, NP)
        for i in range(NP):
            if G % 5 == 1:
                CR[i] = clipped_normal(rng, learnt.CRm, 0.1)
            pop.F[i], strategy[i] = truncated_normal(rng, 0.5, 0.3, 2.0), uniform(rng) >= learnt.p1
        for i in range(NP):
            F, (r1, r2, r3) = pop.F[i], three_others(rng, NP, i)
            if strategy[i] == 0:
                one_difference(U[i], X[r1], F, X[r2], X[r3])  # rand/1
            else:
                towards(U[i], X[i], F, X[best], F, X[r1], X[r2])  # current-to-best/1
            binomial(rng, U[i], X[i], CR[i])
            repair(run, REDRAW, U[i], X[i])
        evaluate(run, U, pop.fu, 0, NP)
        for i in range(NP):
            tried[strategy[i]] += 1
            if compete(pop, i, ties=True, archive=False):
                won[strategy[i]] += 1
                learnt.CR_sum, learnt.CR_count = learnt.CR_sum + CR[i], learnt.CR_count + 1
        if G % 25 == 0 and learnt.CR_count:
            learnt.CRm, learnt.CR_sum, learnt.CR_count = learnt.CR_sum / learnt.CR_count, 0, 0
        if G % 50 == 0:
            s1, s2 = won[0] / max(tried[0], 1), won[1] / max(tried[1], 1)
            learnt.p1 = s1 / (s1 + s2) if s1 + s2 else learnt.p1
            tried[:], won[:] = 0, 0
        if G % SEARCH_PERIOD == 0:
            return


@dataclass(frozen=True)
class SaDE(Algorithm):
    """rand/1 and current-to-best/1 in proportion to their success, with a quasi-Newton search now and then."""

    pop_size: int = setting(100, 4)
    local_search: bool = setting(True)

    def search(self, run: Run) -> Search:
        NP = self.pop_size
        pop, learnt = random_start(run, NP), np.array([(0.5, 0.5, 0, 0)], LEARNT)[0]
        strategy, tried, won = np.zeros(NP, np.int64), np.zeros(2), np.zeros(2)
        while True:
            yield *members(pop), {"CR": learnt["CRm"], "p_rand": learnt["p1"]}
            evolve(run.counter, pop, learnt, strategy, tried, won)
            if self.local_search and run.nit % SEARCH_PERIOD == 0:
                # Refine 5% of the members: the best, and others from the better half.
                best, *better_half = np.argsort(pop.f, kind="stable")[: NP // 2]
                for i in [best, *run.rng.permutation(better_half)[: math.ceil(NP / 20) - 1]]:
                    pop.X[i], pop.f[i] = descend(run, pop.X[i], pop.f[i], "L-BFGS-B", max_evals=200)
