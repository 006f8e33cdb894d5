"""L-SRTDE (Stanovov and Semenkin, 2024): F and the greed of the mutation follow the success rate."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from delib.algorithms.operators.adaptation import clipped_normal, lehmer_mean, truncated_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import one_of_best, towards
from delib.algorithms.operators.population import (
    Population,
    gain,
    keep_best,
    members,
    populate,
    random_start,
    rank,
    shrink,
)
from delib.algorithms.operators.repair import REDRAW, repair
from delib.algorithms.shade import linear_size
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, compiled, inlined
from delib.core.maths import copy
from delib.core.random import Rng, index, other_than, uniform
from delib.core.run import Run, Search

STATE = np.dtype([("S", "f8"), ("place", "i8"), ("slot", "i8")])  # the success rate, and two rotations


@inlined
def mean_F(S: float) -> float:
    """The more trials have won, the longer the steps. S is their share."""
    return 0.4 + 0.25 * math.tanh(5 * S)


@inlined
def by_rank(rng: Rng, pop: Population) -> int:
    """A member, drawn with the weight exp(−3 rank / NP)."""
    NP = pop.size.members
    return int(pop.order[min(int(-NP / 3 * math.log(1 - uniform(rng) * (1 - math.exp(-3)))), NP - 1)])


@compiled
def evolve(run: Counter, new: Population, top: Population, M_CR: Floats, state: Any) -> None:
    """``new`` holds the newest accepted points, x. ``top`` holds the best points, z."""
    X, Z, U, rng = new.X, top.X, new.U, run.rng
    while running(run):
        NP, wins = new.size.members, 0
        rank(new)
        rank(top)
        centre = mean_F(state.S)
        elite = max(2, int(0.7 * NP * math.exp(-7 * state.S)))
        for k in range(NP):
            new.F[k] = truncated_normal(rng, centre, 0.02, 1.0)
            new.CR[k] = clipped_normal(rng, M_CR[index(rng, len(M_CR))], 0.05)
        for k in range(NP):
            i = p = index(rng, NP)
            while p == i:
                p = one_of_best(rng, top, elite)
            r1 = by_rank(rng, new)
            while r1 == p:
                r1 = by_rank(rng, new)
            r2 = other_than(rng, NP, (p, r1))
            u = U[wins]  # the successes gather at the top of U
            towards(u, X[i], new.F[k], Z[p], new.F[k], X[r1], Z[r2])
            taken = binomial(rng, u, X[i], new.CR[k])
            repair(run, REDRAW, u, X[i])
            evaluate(run, U, new.fu, wins, wins + 1)
            if new.fu[wins] <= new.f[i]:  # a success overwrites the next place in turn, not its target
                top.gain[wins], top.CR[wins] = gain(new.f[i], new.fu[wins]), taken / len(u)
                place = state.place % NP
                copy(X[place], u)
                new.f[place], state.place, wins = new.fu[wins], place + 1, wins + 1
        state.S = wins / NP
        if wins:
            top.gain[wins:NP] = -1.0
            W = lehmer_mean(top, top.CR, weighted=True)
            M_CR[state.slot] = (M_CR[state.slot] + (1.0 if math.isnan(W) else W)) / 2
            state.slot = (state.slot + 1) % len(M_CR)
        keep_best(top, U, new.fu, wins)
        shrink(new, int(linear_size(run, new)))
        shrink(top, new.size.members)


@dataclass(frozen=True)
class LSRTDE(Algorithm):
    """Success-rate DE with two shrinking populations. None means 20·D for pop_size."""

    pop_size: int | None = setting(None, 4)
    memory_size: int = setting(5, 1, 1e6)

    def search(self, run: Run) -> Search:
        top = random_start(run, self.pop_size or 20 * run.dim)
        order = np.argsort(top.f, kind="stable")
        new, M_CR = populate(top.X[order], top.f[order]), np.ones(self.memory_size)
        state = np.array([(0.5, 0, 0)], STATE)[0]
        while True:
            yield *members(top), {"success_rate": state["S"], "CR": M_CR.mean(), "NP": top.size["members"]}
            evolve(run.counter, new, top, M_CR, state)
