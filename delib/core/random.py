"""Random numbers for compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

A generator is an array of one unsigned integer, passed explicitly and advanced in place.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from delib.core.jit import Ints, inlined
from delib.core.maths import sine_of_half_turn
from delib.core.simd import Lanes, random_bits, random_lanes

Rng = NDArray[np.unsignedinteger[Any]]

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@inlined
def next_word(rng: Rng) -> np.uint64:
    z = rng[0] + _GAMMA
    rng[0] = z
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return z ^ (z >> np.uint64(31))


@inlined
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(np.int64(next_word(rng) >> np.uint64(11))) * 2.0**-53


@inlined
def between(rng: Rng, low: float, high: float) -> float:
    return min(low + uniform(rng) * (high - low), high)  # rounding could carry it past the end


@inlined
def index(rng: Rng, n: int) -> int:
    """One of 0, …, n − 1, for n far below 2³²."""
    return int(np.int64((next_word(rng) >> np.uint64(32)) * np.uint64(n) >> np.uint64(32)))


@inlined
def other_than(rng: Rng, n: int, taken: tuple[int, ...]) -> int:
    """One of 0, …, n − 1 that is not in ``taken``."""
    while True:
        r = index(rng, n)
        if r not in taken:
            return r


@inlined
def normal(rng: Rng, mean: float, deviation: float) -> float:
    """By the Box-Muller transform."""
    radius = math.sqrt(-2.0 * math.log(1.0 - uniform(rng)))
    return mean + deviation * radius * sine_of_half_turn(uniform(rng))


@inlined
def cauchy(rng: Rng, location: float, scale: float) -> float:
    """location + scale · tan(π(u − ½))."""
    u = uniform(rng)
    return location + scale * sine_of_half_turn(u) / sine_of_half_turn(1.0 - abs(u - 0.5))


@inlined
def coin_flips(rng: Rng, p: float) -> int:
    """32 bits, each set with probability p (rounded to a multiple of 2⁻¹⁶)."""
    bits = random_bits(rng[0], int(p * 65536.0 + 0.5))
    rng[0] += np.uint64(8) * _GAMMA
    return int(bits)


@inlined
def uniforms(rng: Rng) -> Lanes:
    """Eight numbers in [0, 1)."""
    numbers = random_lanes(rng[0])
    rng[0] += np.uint64(8) * _GAMMA
    return numbers


@inlined
def roulette(rng: Rng, weights: Any, total: float) -> int:
    """An index, drawn in proportion to ``weights``, whose sum is ``total``."""
    left, k = uniform(rng) * total, 0
    for i in range(len(weights) - 1):
        left -= weights[i]
        k += left >= 0
    return k


@inlined
def shuffle(rng: Rng, items: Ints) -> None:
    for i in range(len(items) - 1, 0, -1):
        k = index(rng, i + 1)
        items[i], items[k] = items[k], items[i]
