"""Differential Evolution (Storn and Price, 1997), with the three switches of MDE (Ali, Pant and Abraham).

Read ``evolve`` first. ``mde`` turns all three switches on; ``ode``, ``derl`` and ``mde1`` one each.
"""

from dataclasses import dataclass
from typing import NamedTuple

from delib.algorithms.operators.crossover import CROSSOVERS, binomial, exponential
from delib.algorithms.operators.mutation import BEST_2, MUTATIONS, RAND_2, best_first, mutate, three_others
from delib.algorithms.operators.population import (
    Population,
    best_of,
    compete,
    evaluate_and_select,
    jump,
    members,
    opposition_start,
    random_start,
)
from delib.algorithms.operators.repair import REPAIRS, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import compiled
from delib.core.random import other_than, uniform
from delib.core.run import Run, Search

STRATEGIES = tuple(f"{mutation}/{crossover}" for crossover in CROSSOVERS for mutation in MUTATIONS)


class Settings(NamedTuple):
    F: float
    CR: float
    mutation: int
    binomial: bool
    repair: int
    tournament: bool
    one_population: bool
    jump_rate: float


@compiled
def evolve(run: Counter, pop: Population, s: Settings) -> None:
    X, f, U, NP, rng = pop.X, pop.f, pop.U, pop.size.members, run.rng
    while running(run):
        best = best_of(f, NP)
        for i in range(NP):
            r1, r2, r3 = three_others(rng, NP, i)
            r4 = r5 = 0
            if s.mutation in (RAND_2, BEST_2):
                r4 = other_than(rng, NP, (i, r1, r2, r3))
                r5 = other_than(rng, NP, (i, r1, r2, r3, r4))
            if s.tournament:  # the best of the three becomes the base vector
                r1, r2, r3 = best_first(f, r1, r2, r3)
            mutate(U[i], s.mutation, X, s.F, i, best, (r1, r2, r3, r4, r5))
            if s.binomial:
                binomial(rng, U[i], X[i], s.CR)
            else:
                exponential(rng, U[i], X[i], s.CR)
            repair(run, s.repair, U[i], X[i])
            if s.one_population:  # a winner replaces its parent at once
                evaluate(run, U, pop.fu, i, i + 1)
                if compete(pop, i, ties=True, archive=False) and f[i] < f[best]:
                    best = i
        if not s.one_population:
            evaluate_and_select(run, pop, ties=True, archive=False)
        if uniform(rng) < s.jump_rate:
            jump(run, pop)


@dataclass(frozen=True)
class DE(Algorithm):
    """Classic DE with any of twelve strategies, and the switches of MDE."""

    pop_size: int = setting(100, 4)
    F: float = setting(0.5, 0, 2)
    CR: float = setting(0.9, 0, 1)
    strategy: str = setting("rand/1/bin", among=STRATEGIES)
    repair: str = setting("reflect", among=REPAIRS)
    opposition_start: bool = setting(False)
    tournament: bool = setting(False)
    one_population: bool = setting(False)
    jump_rate: float = setting(0.0, 0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if "/2/" in self.strategy and self.pop_size < 6:
            raise ValueError(
                f"{self.name}: {self.strategy} needs a pop_size of at least 6, got {self.pop_size}."
            )

    def search(self, run: Run) -> Search:
        pop = (opposition_start if self.opposition_start else random_start)(run, self.pop_size)
        mutation, crossover = self.strategy.rsplit("/", 1)
        how = MUTATIONS.index(mutation), crossover == "bin", REPAIRS.index(self.repair)
        settings = Settings(self.F, self.CR, *how, self.tournament, self.one_population, self.jump_rate)
        while True:
            yield members(pop)
            evolve(run.counter, pop, settings)
