"""ADEpBX (Islam, Ghosh, Roy and Das): group-best mutation, p-best crossover, and power means for F and Cr.

The equation numbers are the paper's.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from delib.algorithms.operators.adaptation import clipped_normal, power_mean, successes, truncated_cauchy
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import current_to_group_best, one_of_best, rank_for_groups, share
from delib.algorithms.operators.population import Population, evaluate_and_select, members, random_start
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, progress, running
from delib.core.jit import Floats, compiled, inlined
from delib.core.random import Rng, normal
from delib.core.run import Run, Search


class Settings(NamedTuple):
    q: float
    p: float
    group_mutation: bool
    pbest_crossover: bool
    adapt: bool


@inlined
def elite_size(NP: int, p: float, spent: float) -> int:
    """Equation (15), in which p is ½."""
    return min(math.ceil(p * NP * (1 - spent)) + 1, NP)


@compiled
def evolve(run: Counter, pop: Population, means: Floats, s: Settings) -> None:
    X, U, F, Cr, NP, rng = pop.X, pop.U, pop.F, pop.CR, pop.size.members, run.rng
    Fm, Crm = means[0], means[1]
    group = share(pop, s.q) if s.group_mutation else NP  # the best of everyone: target-to-best
    while running(run):
        rank_for_groups(pop, group)
        p = elite_size(NP, s.p, progress(run))
        for i in range(NP):
            F[i], Cr[i] = truncated_cauchy(rng, Fm), clipped_normal(rng, Crm, 0.1)  # (8), (12)
        for i in range(NP):
            current_to_group_best(rng, pop, i, F[i])  # (7)
            partner = one_of_best(rng, pop, p) if s.pbest_crossover else i
            binomial(rng, U[i], X[partner], Cr[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=True, archive=False)  # (6)
        if s.adapt and successes(pop):
            memory = 0.9 if F.mean() < 0.85 else 0.85  # (9) or (10)
            Fm = blend(rng, memory, Fm, power_mean(pop, F), 0.01)
            Crm = blend(rng, 0.9, Crm, power_mean(pop, Cr), 0.001)  # (13)
    means[0], means[1] = Fm, Crm


@inlined
def blend(rng: Rng, memory: float, old: float, new: float, jitter: float) -> float:
    """(memory + jitter |N|) · old + 0.1 (1 + jitter |N|) · new. The weights need not sum to 1."""
    return (memory + abs(normal(rng, 0.0, jitter))) * old + 0.1 * (1 + abs(normal(rng, 0.0, jitter))) * new


@dataclass(frozen=True)
class ADEpBX(Algorithm):
    """Mutates towards the best of q·NP random members, and crosses with one of the best p·NP, a share that shrinks."""

    pop_size: int = setting(100, 4)
    q: float = setting(0.25, 0, 1)
    p: float = setting(0.5, 0, 1)
    group_mutation: bool = setting(True)
    pbest_crossover: bool = setting(True)
    adapt: bool = setting(True)

    def search(self, run: Run) -> Search:
        pop, means = random_start(run, self.pop_size), np.array([0.5, 0.7])
        settings = Settings(self.q, self.p, self.group_mutation, self.pbest_crossover, self.adapt)
        while True:
            p = elite_size(self.pop_size, self.p, run.nfev / run.max_evals)
            yield *members(pop), {"F": means[0], "CR": means[1], "p": p}
            evolve(run.counter, pop, means, settings)
