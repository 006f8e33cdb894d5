"""EPDE: the parameter ensemble of EPSDE (Mallipeddi, Suganthan, Pan and Tasgetiren, 2011) on one mutation."""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.greedy import GREEDY_MUTATIONS, greedy_generation
from delib.algorithms.operators.population import Population, members, random_start
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, running
from delib.core.jit import Ints, compiled
from delib.core.random import index, roulette, uniform
from delib.core.run import Run, Search

F_POOL = (0.5, 0.7, 0.9)
CR_POOL = (0.1, 0.5, 0.9)


@compiled
def evolve(run: Counter, pop: Population, pair: Ints, record: Ints, by_group: bool, p: float) -> None:
    """``pair[i]`` numbers member i's (F, CR) among the nine; ``record`` counts each pair's successes."""
    NP, rng = pop.size.members, run.rng
    while running(run):
        for i in range(NP):
            pop.F[i], pop.CR[i] = F_POOL[pair[i] // 3], CR_POOL[pair[i] % 3]
        greedy_generation(run, pop, by_group, p)
        for i in range(NP):
            record[pair[i]] += pop.gain[i] >= 0
        recorded = record.sum()
        for i in range(NP):
            if pop.gain[i] < 0:  # a loser takes a pair from the record or from the pools, with equal odds
                pair[i] = (
                    roulette(rng, record, recorded) if recorded and uniform(rng) < 0.5 else index(rng, 9)
                )


@dataclass(frozen=True)
class EPDE(Algorithm):
    """Each member keeps an (F, CR) from a fixed pool while it wins. p is the share for the mutation."""

    pop_size: int = setting(100, 4)
    mutation: str = setting("current-to-pbest", among=GREEDY_MUTATIONS)
    p: float = setting(0.05, 0, 1)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size, archive=self.pop_size)
        pair, record = run.rng.integers(9, size=self.pop_size), np.zeros(9, np.int64)
        while True:
            yield (
                *members(pop),
                {"F": np.take(F_POOL, pair // 3).mean(), "CR": np.take(CR_POOL, pair % 3).mean()},
            )
            evolve(run.counter, pop, pair, record, self.mutation == "current-to-gr_best", self.p)
