"""HSPEADE (Mallipeddi, 2013): harmony search evolves the (F, CR, p) that DE uses. Algorithm 3 of the paper."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from delib.algorithms.operators.adaptation import successes
from delib.algorithms.operators.greedy import GREEDY_MUTATIONS, greedy_generation
from delib.algorithms.operators.population import Population, best_of, gain, members, random_start
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, progress, running
from delib.core.jit import Floats, Ints, compiled, inlined
from delib.core.maths import copy
from delib.core.random import Rng, between, index, shuffle, uniform
from delib.core.run import Run, Search

LOW = (0.2, 0.0, 0.05)  # the ranges of F, CR and p
HIGH = (1.2, 1.0, 0.25)
SCORES = ("best-gain", "total-gain", "successes")
BEST_GAIN, TOTAL_GAIN, SUCCESSES = range(3)


class Harmonies(NamedTuple):
    memory: Floats  # HMS rows of (F, CR, p), and a last row for the new harmony
    scores: Floats  # a row for each: its score in this cycle, and its successes to break ties
    turns: Ints  # the order in which they play in this cycle


def new_harmonies(run: Run, rows: int) -> Harmonies:
    return Harmonies(run.rng.uniform(LOW, HIGH, (rows, 3)), np.zeros((rows, 2)), np.arange(rows))


@inlined
def improvise(rng: Rng, memory: Floats, HMCR: float, PAR: float, bandwidth: float) -> None:
    HMS = len(memory) - 1
    for k in range(3):
        if uniform(rng) < HMCR:  # recall a value from memory …
            value = memory[index(rng, HMS), k]
            if uniform(rng) < PAR:  # … and perhaps adjust its pitch
                value += bandwidth * (HIGH[k] - LOW[k]) * between(rng, -1.0, 1.0)
        else:
            value = between(rng, LOW[k], HIGH[k])
        memory[HMS, k] = min(max(value, LOW[k]), HIGH[k])


@inlined
def score(pop: Population, rule: int, best_before: float) -> float:
    """How well the last generation went. The paper does not say how to tell."""
    if rule == SUCCESSES:
        return float(successes(pop))
    if rule == TOTAL_GAIN:
        gained = 0.0
        for i in range(len(pop.gain)):
            gained += max(pop.gain[i], 0.0)
        return gained
    return gain(best_before, pop.f[best_of(pop.f, len(pop.f))]) / min(max(abs(best_before), 1e-300), 1e300)


@inlined
def begin_turn(run: Counter, hs: Harmonies, bandwidth: float) -> int:
    """The harmony that plays this generation. In a cycle, each plays one."""
    turn = (run.tally.nit - 1) % len(hs.turns)
    if turn == 0:  # a cycle begins: HMCR rises from 0 to 1 over the run, and PAR falls from 1 to 0
        improvise(run.rng, hs.memory, progress(run), 1 - progress(run), bandwidth)
        shuffle(run.rng, hs.turns)
    return int(hs.turns[turn])


@inlined
def end_turn(run: Counter, pop: Population, hs: Harmonies, h: int, rule: int, best_before: float) -> None:
    memory, scores, HMS = hs.memory, hs.scores, len(hs.memory) - 1
    scores[h, 0], scores[h, 1] = score(pop, rule, best_before), successes(pop)
    if (
        run.tally.nit % (HMS + 1) == 0
    ):  # the cycle ends: the new harmony replaces the worst, if it scored higher
        worst = HMS
        for k in range(HMS):
            if (scores[k, 0], scores[k, 1]) < (scores[worst, 0], scores[worst, 1]):
                worst = k
        copy(memory[worst], memory[HMS])


@compiled
def evolve(run: Counter, pop: Population, hs: Harmonies, by_group: bool, rule: int, bandwidth: float) -> None:
    while running(run):
        h, best_before = begin_turn(run, hs, bandwidth), pop.f[best_of(pop.f, len(pop.f))]
        pop.F[:], pop.CR[:] = hs.memory[h, 0], hs.memory[h, 1]
        greedy_generation(run, pop, by_group, hs.memory[h, 2])
        end_turn(run, pop, hs, h, rule, best_before)


@dataclass(frozen=True)
class HSPEADE(Algorithm):
    """A memory of (F, CR, p) takes turns, a generation each; the worst gives way to a new one."""

    pop_size: int = setting(100, 4)
    mutation: str = setting("current-to-pbest", among=GREEDY_MUTATIONS)
    score: str = setting("best-gain", among=SCORES)
    memory_size: int = setting(10, 1, 1000)
    bandwidth: float = setting(0.1, 0, 1)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size, archive=self.pop_size)
        hs = new_harmonies(run, self.memory_size + 1)
        by_group, rule = self.mutation == "current-to-gr_best", SCORES.index(self.score)
        names = [f"{name}_{k}" for k in range(self.memory_size) for name in ("F", "CR", "p")]
        while True:
            means = dict(zip(("F", "CR", "p"), hs.memory[:-1].mean(axis=0), strict=True))
            yield *members(pop), means | dict(zip(names, hs.memory[:-1].flat, strict=True))
            evolve(run.counter, pop, hs, by_group, rule, self.bandwidth)
