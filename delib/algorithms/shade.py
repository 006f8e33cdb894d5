"""SHADE 1.1 and L-SHADE (Tanabe and Fukunaga, 2014): JADE with a memory of means, and a shrinking population."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from delib.algorithms.operators.adaptation import capped_cauchy, clipped_normal, lehmer_mean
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
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, progress, running
from delib.core.jit import Floats, Ints, compiled, inlined
from delib.core.random import index
from delib.core.run import Run, Search

TERMINAL = -1.0  # a slot of M_CR that yields CR = 0


class Memory(NamedTuple):
    F: Floats
    CR: Floats
    next_slot: Ints


def new_memory(size: int, F: float, CR: float) -> Memory:
    return Memory(np.full(size, F), np.full(size, CR), np.zeros(1, np.int64))


@inlined
def remember(M: Memory, pop: Population, weight: float) -> None:
    """Move the next slot by ``weight`` towards the gain-weighted Lehmer means of the successes, if any."""
    F, CR, k = lehmer_mean(pop, pop.F, weighted=True), lehmer_mean(pop, pop.CR, weighted=True), M.next_slot[0]
    if not math.isnan(F):
        M.F[k] = (1 - weight) * M.F[k] + weight * F
        M.CR[k] = (1 - weight) * M.CR[k] + weight * (TERMINAL if math.isnan(CR) else CR)
        M.next_slot[0] = (k + 1) % len(M.F)


@inlined
def linear_size(run: Counter, pop: Population) -> float:
    """From the first size down to 4 as the budget is spent."""
    return len(pop.f) + (4 - len(pop.f)) * progress(run)


@compiled
def evolve(run: Counter, pop: Population, M: Memory, p: float, archive_rate: float, shrinks: bool) -> None:
    X, U, F, CR, rng = pop.X, pop.U, pop.F, pop.CR, run.rng
    while running(run):
        rank(pop)
        for i in range(pop.size.members):
            k = index(rng, len(M.F))
            F[i] = capped_cauchy(rng, M.F[k])
            CR[i] = 0.0 if M.CR[k] == TERMINAL else clipped_normal(rng, M.CR[k], 0.1)
        for i in range(pop.size.members):
            current_to_pbest(rng, pop, i, one_of_best(rng, pop, max(2, share(pop, p))), F[i], F[i])
            binomial(rng, U[i], X[i], CR[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=True, archive=archive_rate > 0)
        remember(M, pop, weight=1.0)
        if shrinks:
            shrink(pop, int(linear_size(run, pop) + 0.5))
        trim_archive(rng, pop, share(pop, archive_rate))


@dataclass(frozen=True)
class SHADE(Algorithm):
    """Success-history DE. None means 18·D for pop_size, and D for memory_size."""

    pop_size: int | None = setting(None, 4)
    memory_size: int | None = setting(None, 1, 1e6)
    p: float = setting(0.1, 0, 1)
    archive_rate: float = setting(2.0, 0, 10)
    shrink: bool = setting(False)

    def first_size(self, run: Run) -> int:
        return self.pop_size or 18 * run.dim

    def search(self, run: Run) -> Search:
        NP = self.first_size(run)
        pop = random_start(run, NP, archive=math.ceil(self.archive_rate * NP))
        M = new_memory(self.memory_size or run.dim, 0.5, 0.5)
        while True:
            yield *members(pop), {"F": M.F.mean(), "CR": M.CR.clip(0).mean(), "NP": pop.size["members"]}
            evolve(run.counter, pop, M, self.p, self.archive_rate, self.shrink)
