"""jSO (Brest, Sepesy Maučec and Bošković, 2017): L-SHADE with schedules for F, CR and the pull to pbest."""

import math
from dataclasses import dataclass

from delib.algorithms.operators.adaptation import capped_cauchy, clipped_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import current_to_pbest, one_of_best, share
from delib.algorithms.operators.population import (
    Population,
    evaluate_and_select,
    members,
    random_start,
    rank,
    shrink,
    trim_archive,
)
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.algorithms.shade import Memory, linear_size, new_memory, remember
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, progress, running
from delib.core.jit import compiled
from delib.core.random import index
from delib.core.run import Run, Search


@compiled
def evolve(run: Counter, pop: Population, M: Memory) -> None:
    X, U, F, CR, rng = pop.X, pop.U, pop.F, pop.CR, run.rng
    while running(run):
        rank(pop)
        t = progress(run)
        least_CR = 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0
        most_F = 0.7 if t < 0.6 else 1.0
        pull = 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2
        elite = max(2, share(pop, 0.25 * (1 - t / 2)))
        M.F[-1] = M.CR[-1] = 0.9  # the last slot always reads 0.9, though it takes its turn at updates
        for i in range(pop.size.members):
            k = index(rng, len(M.F))
            F[i] = min(capped_cauchy(rng, M.F[k]), most_F)
            CR[i] = max(0.0 if M.CR[k] < 0 else clipped_normal(rng, M.CR[k], 0.1), least_CR)
        for i in range(pop.size.members):
            pbest = one_of_best(rng, pop, elite)
            while pbest == i and t < 0.5:
                pbest = one_of_best(rng, pop, elite)
            current_to_pbest(rng, pop, i, pbest, pull * F[i], F[i])
            binomial(rng, U[i], X[i], CR[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=True, archive=True)
        remember(M, pop, weight=0.5)
        shrink(pop, int(linear_size(run, pop) + 0.5))
        trim_archive(rng, pop, pop.size.members)


@dataclass(frozen=True)
class JSO(Algorithm):
    """L-SHADE with schedules. None means 25 √D ln D for pop_size."""

    pop_size: int | None = setting(None, 4)
    memory_size: int = setting(5, 2, 1e6)

    def first_size(self, run: Run) -> int:
        return self.pop_size or max(4, round(25 * math.sqrt(run.dim) * math.log(run.dim)))

    def search(self, run: Run) -> Search:
        NP = self.first_size(run)
        pop, M = random_start(run, NP, archive=NP), new_memory(self.memory_size, 0.3, 0.8)
        while True:
            yield (
                *members(pop),
                {"F": M.F[:-1].mean(), "CR": M.CR[:-1].clip(0).mean(), "NP": pop.size["members"]},
            )
            evolve(run.counter, pop, M)
