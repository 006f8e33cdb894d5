"""The DE inside ``auto`` when the budget is small: L-SHADE in which the plain and the whitened crossover compete.

Each has its own memory of F and CR, and the one whose trials win more often is used more.
"""

from typing import Any, NamedTuple

import numpy as np

from delib.algorithms.operators.adaptation import capped_cauchy, clipped_normal
from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import current_to_pbest, one_of_best, share
from delib.algorithms.operators.population import (
    Population,
    best_of,
    evaluate_and_select,
    rank,
    shrink,
    trim_archive,
)
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.algorithms.operators.whitening import Axes, learn_axes, new_axes, whitened_binomial
from delib.algorithms.shade import TERMINAL, Memory, new_memory, remember
from delib.core.counter import Counter, running
from delib.core.jit import Floats, Ints, compiled, inlined
from delib.core.maths import copy
from delib.core.random import index, uniform

PLAIN, WHITENED = range(2)
_STATE = np.dtype(
    [("whitened", "f8"), ("over", "?")]
)  # the share of such trials; whether the cycle has ended


class Cycle(NamedTuple):
    """One population's life, from the evaluation ``start`` until ``stop``, or until its values are all alike."""

    start: int
    stop: int
    state: Any
    memories: tuple[Memory, Memory]
    success: Floats  # for each crossover, how often its trials have lately won
    kind: Ints  # for each trial, its crossover …
    gain: Floats  # … and its gain
    axes: Axes


def new_cycle(pop: Population, start: int, stop: int, memory_size: int, whiten: bool) -> Cycle:
    NP, dim = pop.U.shape
    state = np.array([(0.5 * whiten, False)], _STATE)[0]
    memories = new_memory(memory_size, 0.5, 0.5), new_memory(memory_size, 0.5, 0.9)
    room = np.full(2, 0.2), np.zeros(NP, np.int64), np.zeros(NP), new_axes(dim * whiten)
    return Cycle(start, stop, state, memories, *room)


@inlined
def adapt(pop: Population, c: Cycle) -> None:
    """Each crossover learns from its own trials."""
    NP = pop.size.members
    for i in range(NP):
        c.gain[i] = pop.gain[i]
    for kind in range(2):
        tried = won = 0
        for i in range(NP):
            pop.gain[i] = c.gain[i] if c.kind[i] == kind else -1.0
            tried, won = tried + (c.kind[i] == kind), won + (pop.gain[i] > 0)
        remember(c.memories[kind], pop, weight=1.0)
        if tried:
            c.success[kind] += 0.1 * (won / tried - c.success[kind])
    if c.state.whitened:
        c.state.whitened = whitened_share(c.success, 0.75)


@inlined
def whitened_share(success: Floats, most: float) -> float:
    """The shares of the two crossovers follow the squares of their success rates."""
    plain, whitened = success[PLAIN] ** 2, success[WHITENED] ** 2
    return float(min(max(whitened / (plain + whitened + 1e-300), 0.1), most))


@compiled
def evolve(run: Counter, pop: Population, c: Cycle, p: float, archive_rate: float, last_size: int) -> None:
    X, U, F, CR, rng = pop.X, pop.U, pop.F, pop.CR, run.rng
    while not c.state.over and running(run):
        NP = pop.size.members
        rank(pop)
        best, worst = pop.order[0], pop.order[NP - 1]
        is_flat = pop.f[worst] - pop.f[best] < 1e-14 * abs(pop.f[best])
        if c.state.whitened:
            learn_axes(c.axes, pop, max(2, share(pop, 0.5)), min(1.0, NP / (20 * X.shape[1])))
        for i in range(NP):
            c.kind[i] = WHITENED if uniform(rng) < c.state.whitened else PLAIN
            M = c.memories[c.kind[i]]
            k = index(rng, len(M.F))
            F[i] = capped_cauchy(rng, M.F[k])
            CR[i] = 0.0 if M.CR[k] == TERMINAL else clipped_normal(rng, M.CR[k], 0.1)
            current_to_pbest(rng, pop, i, one_of_best(rng, pop, max(2, share(pop, p))), F[i], F[i])
            if c.kind[i] == WHITENED:
                whitened_binomial(rng, c.axes, U[i], X[i], CR[i])
            else:
                binomial(rng, U[i], X[i], CR[i])
            repair(run, MIDPOINT, U[i], X[i])
        evaluate_and_select(run, pop, ties=True, archive=archive_rate > 0)
        adapt(pop, c)
        left = max(0.0, (c.stop - run.tally.nfev) / (c.stop - c.start))
        if left < 0.3 and run.tally.best < pop.f[best_of(pop.f, NP)]:
            # An earlier search did better. Its point joins late, once the population has looked elsewhere.
            copy(X[worst], run.best_x)
            pop.f[worst] = run.tally.best
        shrink(pop, int(last_size + (len(pop.f) - last_size) * left + 0.5))
        trim_archive(rng, pop, share(pop, archive_rate))
        c.state.over = is_flat or left == 0
