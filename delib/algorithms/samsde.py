"""SaMSDE (Sharma, Pant and Singh): a mutation step MS for each member and coordinate, adapted by probing.

The paper's pseudocode and its prose describe different algorithms; ``probe`` chooses between them.
Every probe is a call of the objective, so it counts in ``nfev``. The run's ``trials`` leaves probes out.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import three_others
from delib.algorithms.operators.population import Population, compete, members, random_start
from delib.algorithms.operators.repair import REFLECT, repair, repaired
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, Ints, compiled, inlined
from delib.core.maths import copy
from delib.core.random import Rng, uniform, uniforms
from delib.core.run import Run, Search
from delib.core.simd import WIDTH, load, store

PROBES = ("coordinate", "offspring", "none")
COORDINATE, OFFSPRING, NONE = range(3)


class Steps(NamedTuple):
    MS: Floats  # the step size of each member and coordinate
    r: Floats  # the random factors r_ij of the member in hand
    P: Floats  # its two probes …
    fp: Floats  # … and their values
    probes: Ints  # how many probes have been evaluated


class Settings(NamedTuple):
    CR: float
    exponent: float
    least_weight: float
    probe: int


@inlined
def mutant(v: Floats, base: Floats, scale: float, MS: Floats, r: Floats, a: Floats, b: Floats) -> None:
    """Equation (3): v_j = base_j + scale · MS_j r_j (a_j − b_j)."""
    for j in range(0, len(v), WIDTH):
        store(v, j, load(base, j) + scale * load(MS, j) * load(r, j) * (load(a, j) - load(b, j)))


@inlined
def two_scales(rng: Rng, exponent: float) -> tuple[float, float]:
    """A small scale to exploit and a large one to explore."""
    return np.exp2(-exponent * uniform(rng)), np.exp2(exponent * uniform(rng))


@compiled
def evolve(run: Counter, pop: Population, steps: Steps, s: Settings) -> None:
    X, U, NP, rng = pop.X, pop.U, pop.size.members, run.rng
    r, P, fp = steps.r, steps.P, steps.fp
    while running(run):
        for i in range(NP):
            u, MS, (r1, r2, r3) = U[i], steps.MS[i], three_others(rng, NP, i)
            for j in range(0, len(r), WIDTH):
                store(r, j, uniforms(rng))
            if s.probe == OFFSPRING:  # the prose: two whole offspring, of which the better competes
                scales = two_scales(rng, s.exponent)
                for k in range(2):
                    mutant(P[k], X[r1], scales[k], MS, r, X[r2], X[r3])
                    binomial(rng, P[k], X[i], s.CR)
                    repair(run, REFLECT, P[k], X[i])
                evaluate(run, P, fp, 0, 2)
                k = int(fp[1] < fp[0])
                copy(u, P[k])
                pop.fu[i] = fp[k]
                continue
            if s.probe == COORDINATE:  # Figure 3: two probes of the mutant for each coordinate
                mutant(u, X[r1], 1.0, MS, r, X[r2], X[r3])
                repair(run, REFLECT, u, X[i])
                copy(P[0], u)
                copy(P[1], u)
                before = run.tally.nfev
                for j in range(len(u)):
                    scales = two_scales(rng, s.exponent)
                    for k in range(2):
                        moved = X[r1, j] + scales[k] * r[j] * (X[r2, j] - X[r3, j])
                        P[k, j] = repaired(rng, REFLECT, moved, X[i, j], run.lower[j], run.upper[j])
                    evaluate(run, P, fp, 0, 2)
                    w = s.least_weight + uniform(rng)
                    MS[j] = w * MS[j] + (1 - w) * scales[int(fp[1] < fp[0])]  # equation (4)
                    P[0, j] = P[1, j] = u[j]
                steps.probes[0] += run.tally.nfev - before
            mutant(u, X[r1], 1.0, MS, r, X[r2], X[r3])
            binomial(rng, u, X[i], s.CR)
            repair(run, REFLECT, u, X[i])
            evaluate(run, U, pop.fu, i, i + 1)
        for i in range(NP):
            compete(pop, i, ties=True, archive=False)


@dataclass(frozen=True)
class SaMSDE(Algorithm):
    """DE/rand/1/bin whose step sizes move towards the better of two probes, 2^−u and 2^u with u below exponent."""

    pop_size: int = setting(50, 4)
    CR: float = setting(0.9, 0, 1)
    exponent: float = setting(10.0, 0, 50)
    probe: str = setting("coordinate", among=PROBES)
    least_weight: float = setting(-0.5, -1, 0)  # equation (4) draws its weight from here to 1 higher

    def evals_for(self, trials: int, dim: int) -> int:
        """The budget that buys this many trials, the first population included, when probes are free."""
        each = 2 * dim + 1 if self.probe == "coordinate" else 1
        return min(trials, self.pop_size) + each * max(trials - self.pop_size, 0)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size)
        steps = Steps(
            np.ones_like(pop.U), np.empty(run.dim), np.empty((2, run.dim)), np.empty(2), np.zeros(1, np.int64)
        )
        settings = Settings(self.CR, self.exponent, self.least_weight, PROBES.index(self.probe))
        while True:
            low, middle, high = np.percentile(abs(steps.MS), (10, 50, 90))
            sizes = {"MS_low": low, "MS": middle, "MS_high": high}
            yield *members(pop), {"trials": run.nfev - steps.probes[0], **sizes}
            evolve(run.counter, pop, steps, settings)
