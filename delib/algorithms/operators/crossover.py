"""Crossover. ``u`` comes in as the mutant and leaves as the trial, with some coordinates taken from ``x``."""

import math

from delib.core.jit import Floats, inlined
from delib.core.random import Rng, coin_flips, index, uniform
from delib.core.simd import WIDTH, count_bits, count_from, load, store, where

CROSSOVERS = ("bin", "exp")


@inlined
def binomial(rng: Rng, u: Floats, x: Floats, CR: float) -> int:
    """Each coordinate stays the mutant's with probability CR, and one chosen at random always does.

    Returns how many did.
    """
    always, keep, taken = index(rng, len(u)), 0, 0
    for j in range(0, len(u), WIDTH):
        if j % 32 == 0:  # one bit for each of the next 32 coordinates
            keep = coin_flips(rng, CR) | (always >> 5 == j >> 5) << (always & 31)
            taken += count_bits(keep & ((1 << min(len(u) - j, 32)) - 1))
        store(u, j, where(keep >> (j & 31), load(u, j), load(x, j)))
    return taken


@inlined
def exponential(rng: Rng, u: Floats, x: Floats, CR: float) -> None:
    """One run of neighbouring coordinates, around a ring, stays the mutant's.

    It starts at random, holds at least one, and goes on with probability CR at each step.
    """
    dim = len(u)
    start = index(rng, dim)
    # The length is geometric: P(length > k) = CR^k.
    length = dim if CR >= 1.0 else 1 + int(min(math.log(1.0 - uniform(rng)) / math.log(CR), dim))
    for j in range(0, dim, WIDTH):
        offset = count_from(j - start)
        offset = where(offset < 0.0, offset + dim, offset)
        store(u, j, where(offset < length, load(u, j), load(x, j)))
