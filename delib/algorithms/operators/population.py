"""The population, its trials and its archive: starting, ranking, selecting and shrinking."""

from typing import Any, NamedTuple

import numpy as np

from delib.core.counter import Counter, evaluate
from delib.core.jit import Floats, Ints, inlined
from delib.core.maths import argsort, copy, heapify, sift_down
from delib.core.random import Rng, index
from delib.core.run import Run
from delib.core.simd import WIDTH, load, maximum, minimum, store

_SIZES = np.dtype([("members", "i8"), ("archived", "i8")])


class Population(NamedTuple):
    size: Any  # size.members is NP; size.archived counts the archive
    X: Floats  # the members as rows; the archive, if any, starts at row len(f)
    f: Floats  # their values
    U: Floats  # each member's trial
    fu: Floats  # its value
    F: Floats  # the scale factor …
    CR: Floats  # … and the crossover rate that made it
    gain: Floats  # how much better it was than its parent, or −1 if it lost
    order: Ints  # the members from best to worst, as of the last call of rank
    odds: Floats  # for each rank, how likely a random group is to have nobody that good


def populate(X: Floats, f: Floats, archive: int = 0) -> Population:
    """A population of these points, with room for an archive of the given size."""
    n, dim = X.shape
    size = np.array([(n, 0)], _SIZES)[0]
    rows = np.zeros((n + (archive and archive + n), dim))  # an archive overflows by up to n before its trim
    rows[:n] = X
    F, CR, gains, odds = np.zeros((4, n))
    return Population(size, rows, f.copy(), X.copy(), f.copy(), F, CR, gains, np.arange(n), odds)


def random_start(run: Run, n: int, archive: int = 0) -> Population:
    X = run.sample(n)
    return populate(X, run.evaluate(X), archive)


def opposition_start(run: Run, n: int) -> Population:
    """The best n of n random points and their opposites, lower + upper − x."""
    low, high = run.problem.start_bounds.T
    X = run.sample(n)
    X = np.vstack([X, np.clip(low + high - X, low, high)])
    f = run.evaluate(X)
    best = np.argsort(f, kind="stable")[:n]
    return populate(X[best], f[best])


def members(pop: Population) -> tuple[Floats, Floats]:
    return pop.X[: pop.size["members"]], pop.f[: pop.size["members"]]


@inlined
def rank(pop: Population) -> None:
    argsort(pop.order, pop.f[: pop.size.members])


@inlined
def best_of(f: Floats, n: int) -> int:
    best = 0
    for i in range(1, n):
        if f[i] < f[best]:
            best = i
    return best


@inlined
def compete(pop: Population, i: int, ties: bool, archive: bool) -> bool:
    """Trial i replaces its parent if it is better, or with ``ties`` no worse.

    With ``archive``, a parent that was strictly beaten is kept there.
    """
    if pop.fu[i] > pop.f[i] or (pop.fu[i] == pop.f[i] and not ties):
        pop.gain[i] = -1.0
        return False
    pop.gain[i] = gain(pop.f[i], pop.fu[i])
    if archive and pop.fu[i] < pop.f[i]:
        copy(pop.X[len(pop.f) + pop.size.archived], pop.X[i])
        pop.size.archived += 1
    copy(pop.X[i], pop.U[i])
    pop.f[i] = pop.fu[i]
    return True


@inlined
def gain(before: float, after: float) -> float:
    """before − after, kept finite so that gains can be summed when a parent had no value."""
    return 0.0 if after == before else min(before - after, 1e300)


@inlined
def evaluate_and_select(run: Counter, pop: Population, ties: bool, archive: bool) -> None:
    """Evaluate all the trials in one batch, and let each compete with its parent."""
    evaluate(run, pop.U, pop.fu, 0, pop.size.members)
    for i in range(pop.size.members):
        compete(pop, i, ties, archive)


@inlined
def trim_archive(rng: Rng, pop: Population, capacity: int) -> None:
    """Discard archive members at random until they fit."""
    start = len(pop.f)
    while pop.size.archived > capacity:
        hole = index(rng, pop.size.archived)
        pop.size.archived -= 1
        copy(pop.X[start + hole], pop.X[start + pop.size.archived])


@inlined
def shrink(pop: Population, n: int) -> None:
    """Drop the worst members until n are left. The others keep their order."""
    if n >= pop.size.members:
        return
    f = pop.f[: pop.size.members]
    for _ in range(len(f) - n):  # seldom more than a few, so no sorting
        worst, highest = 0, -np.inf
        for i in range(len(f)):
            if f[i] >= highest:
                worst, highest = i, f[i]
        f[worst] = np.nan  # marks it
    kept = 0
    for i in range(len(f)):
        if f[i] == f[i]:
            if kept < i:
                copy(pop.X[kept], pop.X[i])
                f[kept] = f[i]
            kept += 1
    pop.size.members = n


@inlined
def keep_best(pop: Population, U: Floats, fu: Floats, count: int) -> None:
    """Keep the best NP of the members and the first ``count`` rows of U. On a tie, members stay."""
    n = pop.size.members
    heapify(pop.order, pop.f[:n])  # now order[0] is the worst member
    for k in range(count):
        worst = pop.order[0]
        if fu[k] < pop.f[worst]:
            copy(pop.X[worst], U[k])
            pop.f[worst] = fu[k]
            sift_down(pop.order, pop.f, np.int64(0), n)


@inlined
def jump(run: Counter, pop: Population) -> None:
    """Generation jumping: mirror everyone within the population's own extent, and keep the best half."""
    X, U, n = pop.X, pop.U, pop.size.members
    low, high = U[0], U[1]  # borrowed; each part is read before it is overwritten
    copy(low, X[0])
    copy(high, X[0])
    for i in range(1, n):
        for j in range(0, len(low), WIDTH):
            store(low, j, minimum(load(low, j), load(X[i], j)))
            store(high, j, maximum(load(high, j), load(X[i], j)))
    for j in range(0, len(low), WIDTH):
        a, b = load(low, j), load(high, j)
        for i in range(n):
            store(U[i], j, minimum(maximum(a + b - load(X[i], j), a), b))  # clipped against rounding
    evaluate(run, U, pop.fu, 0, n)
    keep_best(pop, U, pop.fu, n)
