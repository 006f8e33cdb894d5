"""The rules that choose F and CR. Each does to a mix what it does in the algorithm that it is named after."""

import math
from typing import Any, NamedTuple

import numpy as np

from delib.algorithms.adepbx import blend
from delib.algorithms.hspeade import BEST_GAIN, Harmonies, begin_turn, end_turn, new_harmonies
from delib.algorithms.iade import CR_SET, Rates
from delib.algorithms.lsrtde import mean_F
from delib.algorithms.operators import adaptation
from delib.algorithms.operators.adaptation import capped_cauchy, clipped_normal, power_mean, truncated_cauchy
from delib.algorithms.operators.population import Population, best_of
from delib.algorithms.shade import TERMINAL, Memory, new_memory, remember
from delib.core.counter import Counter
from delib.core.jit import compiled
from delib.core.random import between, index, roulette
from delib.core.run import Run

ADAPTATIONS = ("fixed", "jde", "jade", "shade", "adepbx", "mde-grbest", "harmony", "rates", "success-rate")
FIXED, JDE, JADE, SHADE, ADEPBX, MDE_GRBEST, HARMONY, RATES, SUCCESS_RATE = range(9)
_FIRST_CR = {JADE: 0.5, SHADE: 0.5, ADEPBX: 0.7, MDE_GRBEST: 0.6, SUCCESS_RATE: 1.0}
# The means of F and CR, the share p, the last success rate, the best value, and whose turn it is.
_STATE = np.dtype([("F", "f8"), ("CR", "f8"), ("p", "f8"), ("S", "f8"), ("best", "f8"), ("k", "i8")])


class Tuning(NamedTuple):
    rule: int
    state: Any
    memory: Memory
    harmonies: Harmonies
    rates: Rates


def new_tuning(run: Run, rule: int, F: float, CR: float, p: float, size: int | None) -> Tuning:
    size, CR = size or {HARMONY: 10, SUCCESS_RATE: 5}.get(rule, run.dim), _FIRST_CR.get(rule, CR)
    state = np.array([(F, CR, p, 0.5, 0.0, 0)], _STATE)[0]
    harmonies = new_harmonies(run, (size + 1) * (rule == HARMONY))
    return Tuning(rule, state, new_memory(size, F, CR), harmonies, Rates(*np.ones((3, len(CR_SET)))))


@compiled
def choose(run: Counter, pop: Population, t: Tuning) -> None:
    """Before a generation: each member's F and CR. jDE's are drawn later, at the member's turn."""
    F, CR, NP, rng, now, M, hs = pop.F, pop.CR, pop.size.members, run.rng, t.state, t.memory, t.harmonies
    if t.rule == HARMONY:
        now.k, now.best = begin_turn(run, hs, 0.1), pop.f[best_of(pop.f, NP)]
        now.F, now.CR, now.p = hs.memory[now.k, 0], hs.memory[now.k, 1], hs.memory[now.k, 2]
    elif t.rule == RATES:
        now.k = roulette(rng, t.rates.success, t.rates.success.sum())
        now.CR = CR_SET[now.k]
    elif t.rule == SUCCESS_RATE:
        now.F, now.p = mean_F(now.S), 0.7 * math.exp(-7 * now.S)
    for i in range(NP):
        if t.rule == JADE:
            F[i], CR[i] = capped_cauchy(rng, now.F), clipped_normal(rng, now.CR, 0.1)
        elif t.rule == SHADE:
            k = index(rng, len(M.F))
            F[i] = capped_cauchy(rng, M.F[k])
            CR[i] = 0.0 if M.CR[k] == TERMINAL else clipped_normal(rng, M.CR[k], 0.1)
        elif t.rule == ADEPBX:
            F[i], CR[i] = truncated_cauchy(rng, now.F), clipped_normal(rng, now.CR, 0.1)
        elif t.rule == MDE_GRBEST:
            F[i], CR[i] = truncated_cauchy(rng, now.F), adaptation.truncated_normal(rng, now.CR, 0.1, 1.0)
        elif t.rule == SUCCESS_RATE:
            F[i] = adaptation.truncated_normal(rng, now.F, 0.02, 1.0)
            CR[i] = clipped_normal(rng, M.CR[index(rng, len(M.CR))], 0.05)
        else:
            F[i], CR[i] = now.F, now.CR


@compiled
def learn(run: Counter, pop: Population, t: Tuning) -> None:
    """After selection: what the rule takes from the trials that won."""
    F, CR, NP, rng, now, wins = pop.F, pop.CR, pop.size.members, run.rng, t.state, adaptation.successes(pop)
    now.S = wins / NP
    if t.rule in (SHADE, SUCCESS_RATE):
        remember(t.memory, pop, 1.0 if t.rule == SHADE else 0.5)
    elif t.rule == JADE and wins:
        now.F = 0.9 * now.F + 0.1 * adaptation.lehmer_mean(pop, F, weighted=False)
        now.CR = 0.9 * now.CR + 0.1 * adaptation.mean(pop, CR)
    elif t.rule == ADEPBX and wins:
        now.F = blend(rng, 0.9 if F[:NP].mean() < 0.85 else 0.85, now.F, power_mean(pop, F), 0.01)
        now.CR = blend(rng, 0.9, now.CR, power_mean(pop, CR), 0.001)
    elif t.rule == MDE_GRBEST and wins:
        w_F, w_CR = between(rng, 0.8, 1.0), between(rng, 0.9, 1.0)
        now.F = w_F * now.F + (1 - w_F) * power_mean(pop, F)
        now.CR = w_CR * now.CR + (1 - w_CR) * power_mean(pop, CR)
    elif t.rule == RATES:
        t.rates.won[now.k] += wins
        t.rates.tried[now.k] += NP
        t.rates.success[now.k] = t.rates.won[now.k] / t.rates.tried[now.k]
    elif t.rule == HARMONY:
        end_turn(run, pop, t.harmonies, now.k, BEST_GAIN, now.best)
