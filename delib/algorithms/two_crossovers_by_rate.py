"""The DE inside ``auto`` when the budget is large: L-SRTDE in which the plain and the whitened crossover compete.

Read ``lsrtde`` first. Here each crossover has its own memory of CR, and a generation is evaluated in one batch.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from delib.algorithms.lsrtde import by_rank, mean_F
from delib.algorithms.operators.adaptation import clipped_normal, truncated_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import one_of_best, towards
from delib.algorithms.operators.population import Population, gain, keep_best, rank, shrink
from delib.algorithms.operators.quick_whitening import Frame, cross_in_frame, learn_frame, new_frame
from delib.algorithms.operators.repair import REDRAW, repair
from delib.algorithms.two_crossovers import PLAIN, WHITENED, whitened_share
from delib.core.counter import Counter, evaluate, running
from delib.core.jit import Floats, Ints, compiled, inlined
from delib.core.maths import copy
from delib.core.random import index, other_than, uniform

# The success rate, the place that the next success takes, the share of whitened trials, and whether it has ended
_STATE = np.dtype([("S", "f8"), ("place", "i8"), ("whitened", "f8"), ("over", "?")])


class Life(NamedTuple):
    """One population's, from the evaluation ``start`` until ``stop``, or until its values are all alike."""

    start: int
    stop: int
    state: Any
    M_CR: Floats  # for each crossover: its memory of CR, …
    slot: Ints  # … the place in it that is renewed next, …
    success: Floats  # … and how often its trials have lately won
    kind: Ints  # for each trial: its crossover, …
    to_beat: Floats  # … and the value of its target
    frame: Frame


def new_life(pop: Population, start: int, stop: int, memory_size: int, whiten: bool) -> Life:
    NP, dim = pop.U.shape
    state = np.array([(0.5, 0, 0.5 * whiten, False)], _STATE)[0]
    of_crossovers = np.ones((2, memory_size)), np.zeros(2, np.int64), np.full(2, 0.2)
    return Life(
        start, stop, state, *of_crossovers, np.zeros(NP, np.int64), np.zeros(NP), new_frame(dim * whiten)
    )


@inlined
def make_trials(run: Counter, new: Population, top: Population, c: Life) -> None:
    X, Z, NP, rng = new.X, top.X, new.size.members, run.rng
    centre, elite = mean_F(c.state.S), max(2, int(0.7 * NP * math.exp(-7 * c.state.S)))
    for k in range(NP):
        c.kind[k] = WHITENED if uniform(rng) < c.state.whitened else PLAIN
        F = truncated_normal(rng, centre, 0.02, 1.0)
        CR = clipped_normal(rng, c.M_CR[c.kind[k], index(rng, c.M_CR.shape[1])], 0.05)
        i = p = index(rng, NP)
        while p == i:
            p = one_of_best(rng, top, elite)
        r1 = p
        while r1 == p:
            r1 = by_rank(rng, new)
        u = new.U[k]
        towards(u, X[i], F, Z[p], F, X[r1], Z[other_than(rng, NP, (p, r1))])
        is_plain = c.kind[k] == PLAIN
        taken = binomial(rng, u, X[i], CR) if is_plain else cross_in_frame(rng, c.frame, u, X[i], CR)
        repair(run, REDRAW, u, X[i])
        new.CR[k], c.to_beat[k] = taken / len(u), new.f[i]


@inlined
def adapt(new: Population, c: Life) -> None:
    """Each crossover learns from its own trials."""
    for kind in range(2):
        tried, won, squares, total = 0, 0, 0.0, 0.0
        for k in range(new.size.members):
            tried += c.kind[k] == kind
            if c.kind[k] == kind and new.fu[k] <= c.to_beat[k]:
                weight = gain(c.to_beat[k], new.fu[k]) * new.CR[k]
                won, squares, total = won + 1, squares + weight * new.CR[k], total + weight
        if won:
            slot = c.slot[kind]
            c.M_CR[kind, slot] = (c.M_CR[kind, slot] + (squares / total if total else 1.0)) / 2
            c.slot[kind] = (slot + 1) % c.M_CR.shape[1]
        if tried:
            c.success[kind] += 0.1 * (won / tried - c.success[kind])
    if c.state.whitened:
        c.state.whitened = whitened_share(c.success, 0.5)


@inlined
def accept(new: Population, c: Life) -> int:
    """A success overwrites the next place in turn, not its target. The successes gather at the top of U."""
    NP, wins = new.size.members, 0
    for k in range(NP):
        if new.fu[k] <= c.to_beat[k]:
            place = c.state.place % NP
            copy(new.X[place], new.U[k])
            copy(new.U[wins], new.U[k])
            new.f[place] = new.fu[wins] = new.fu[k]
            c.state.place, wins = place + 1, wins + 1
    return wins


@compiled
def evolve(run: Counter, new: Population, top: Population, c: Life, last_size: int) -> None:
    """``new`` holds the newest accepted points, and ``top`` the best ones."""
    while not c.state.over and running(run):
        NP, dim = new.size.members, new.X.shape[1]
        rank(new)
        rank(top)
        best, worst = top.order[0], top.order[NP - 1]
        is_flat = top.f[worst] - top.f[best] < 1e-14 * abs(top.f[best])
        left = max(0.0, (c.stop - run.tally.nfev - NP) / (c.stop - c.start))
        if left < 0.3 and run.tally.best < top.f[best]:
            # An earlier search did better. Its point joins late, once the population has looked elsewhere.
            copy(top.X[worst], run.best_x)
            top.f[worst] = run.tally.best
        if c.state.whitened:
            learn_frame(c.frame, top, max(2, NP // 2), min(1.0, NP / (20 * dim)))
        make_trials(run, new, top, c)
        evaluate(run, new.U, new.fu, 0, NP)
        adapt(new, c)
        wins = accept(new, c)
        keep_best(top, new.U, new.fu, wins)
        shrink(new, int(last_size + (len(new.f) - last_size) * left))
        shrink(top, new.size.members)
        c.state.S, c.state.over = wins / NP, is_flat or left == 0
