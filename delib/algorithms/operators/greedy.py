"""The generation that the ensembles of the HSPEADE paper share; they differ in how F and CR are chosen."""

from delib.algorithms.operators.crossover import binomial
from delib.algorithms.operators.mutation import (
    current_to_group_best,
    current_to_pbest,
    one_of_best,
    rank_for_groups,
    share,
)
from delib.algorithms.operators.population import Population, evaluate_and_select, rank, trim_archive
from delib.algorithms.operators.repair import MIDPOINT, repair
from delib.core.counter import Counter
from delib.core.jit import compiled

GREEDY_MUTATIONS = ("current-to-pbest", "current-to-gr_best")


@compiled
def greedy_generation(run: Counter, pop: Population, by_group: bool, fraction: float) -> None:
    """One generation with each member's ``pop.F`` and ``pop.CR``.

    The guide is one of the best ``fraction`` of the population, with JADE's archive; or, ``by_group``,
    the best of a random group of that size, with no archive.
    """
    rng, count = run.rng, share(pop, fraction)
    if by_group:
        rank_for_groups(pop, count)
    else:
        rank(pop)
    for i in range(pop.size.members):
        if by_group:
            current_to_group_best(rng, pop, i, pop.F[i])
        else:
            current_to_pbest(rng, pop, i, one_of_best(rng, pop, count), pop.F[i], pop.F[i])
        binomial(rng, pop.U[i], pop.X[i], pop.CR[i])
        repair(run, MIDPOINT, pop.U[i], pop.X[i])
    evaluate_and_select(run, pop, ties=True, archive=not by_group)
    trim_archive(rng, pop, pop.size.members)
