"""Mutation: a base vector plus scaled differences. Each function writes the mutant into ``v``."""

from delib.algorithms.operators.population import Population, rank
from delib.core.jit import Floats, inlined
from delib.core.random import Rng, index, other_than, uniform
from delib.core.simd import WIDTH, count_bits, load, store


@inlined
def one_difference(v: Floats, base: Floats, F: float, a: Floats, b: Floats) -> None:
    """v = base + F (a − b)."""
    for j in range(0, len(v), WIDTH):
        store(v, j, load(base, j) + F * (load(a, j) - load(b, j)))


@inlined
def towards(v: Floats, base: Floats, K: float, guide: Floats, F: float, a: Floats, b: Floats) -> None:
    """v = base + K (guide − base) + F (a − b)."""
    for j in range(0, len(v), WIDTH):
        x = load(base, j)
        store(v, j, x + K * (load(guide, j) - x) + F * (load(a, j) - load(b, j)))


MUTATIONS = ("rand/1", "best/1", "rand/2", "best/2", "rand-to-best/1", "current-to-best/1")
RAND_1, BEST_1, RAND_2, BEST_2, RAND_TO_BEST_1, CURRENT_TO_BEST_1 = range(6)


@inlined
def mutate(v: Floats, kind: int, X: Floats, F: float, i: int, best: int, r: tuple[int, ...]) -> None:
    """The classic strategies for target i, given the five drawn members r.

    rand/1             x_r1 + F (x_r2 − x_r3)
    best/1             x_best + F (x_r2 − x_r3)
    rand/2, best/2     the same, + F (x_r4 − x_r5)
    rand-to-best/1     x_r1 + F (x_best − x_r1) + F (x_r2 − x_r3)
    current-to-best/1  x_i + F (x_best − x_i) + F (x_r2 − x_r3)
    """
    r1, r2, r3, r4, r5 = r
    if kind >= RAND_TO_BEST_1:
        towards(v, X[r1 if kind == RAND_TO_BEST_1 else i], F, X[best], F, X[r2], X[r3])
        return
    one_difference(v, X[best if kind in (BEST_1, BEST_2) else r1], F, X[r2], X[r3])
    if kind >= RAND_2:
        one_difference(v, v, F, X[r4], X[r5])


@inlined
def three_others(rng: Rng, n: int, i: int) -> tuple[int, int, int]:
    """Three members that differ from each other and from i."""
    r1 = other_than(rng, n, (i,))
    r2 = other_than(rng, n, (i, r1))
    return r1, r2, other_than(rng, n, (i, r1, r2))


@inlined
def best_first(f: Floats, r1: int, r2: int, r3: int) -> tuple[int, int, int]:
    """The tournament: the best of the three changes places with the first."""
    if f[r2] < f[r1] and f[r2] <= f[r3]:
        return r2, r1, r3
    return (r3, r2, r1) if f[r3] < f[r1] else (r1, r2, r3)


@inlined
def one_of_best(rng: Rng, pop: Population, count: int) -> int:
    """One of the best ``count`` members (at least one) of a ranked population."""
    return int(pop.order[index(rng, min(max(count, 1), pop.size.members))])


@inlined
def share(pop: Population, fraction: float) -> int:
    """That fraction of the population, rounded, and at least 1."""
    return max(1, int(fraction * pop.size.members + 0.5))


@inlined
def rank_for_groups(pop: Population, q: int) -> None:
    """Rank the population, and work out the odds that q members, drawn without replacement, miss the best.

    They miss the k + 1 best with probability Π_{m≤k} (NP − m − q)/(NP − m).
    """
    rank(pop)
    n, missed = pop.size.members, 1.0
    for k in range(n):
        missed *= max(n - k - q, 0) / (n - k)
        pop.odds[k] = missed


@inlined
def best_of_group(rng: Rng, pop: Population) -> int:
    """The best of a random group. Nobody is drawn: one random number gives the winner's rank."""
    u, k, j = uniform(rng), 0, 0
    while k == j:  # all so far were missed
        k += count_bits(u < load(pop.odds, j)) + count_bits(u < load(pop.odds, j + WIDTH))
        j += 2 * WIDTH
    return int(pop.order[k])


@inlined
def current_to_pbest(rng: Rng, pop: Population, i: int, pbest: int, K: float, F: float) -> None:
    """JADE's mutant, x_i + K (x_pbest − x_i) + F (x_r1 − y_r2), where y may come from the archive."""
    X, n = pop.X, pop.size.members
    r1 = other_than(rng, n, (i,))
    r2 = other_than(rng, n + pop.size.archived, (i, r1))
    towards(pop.U[i], X[i], K, X[pbest], F, X[r1], X[r2 + (r2 >= n) * (len(pop.f) - n)])


@inlined
def current_to_group_best(rng: Rng, pop: Population, i: int, F: float) -> None:
    """x_i + F (x_g − x_i + x_r1 − x_r2), where g is the best of a random group (see ``rank_for_groups``)."""
    X, n, g = pop.X, pop.size.members, best_of_group(rng, pop)
    r1 = other_than(rng, n, (i, g))
    r2 = other_than(rng, n, (i, g, r1))
    towards(pop.U[i], X[i], F, X[g], F, X[r1], X[r2])
