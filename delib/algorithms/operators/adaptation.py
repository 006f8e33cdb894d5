"""Drawing F and CR around a mean, and the means of the values that succeeded."""

import math

from delib.algorithms.operators.population import Population
from delib.core.jit import Floats, inlined
from delib.core.random import Rng, cauchy, normal


@inlined
def capped_cauchy(rng: Rng, location: float) -> float:
    """JADE's F: drawn again while it is not positive, and capped at 1."""
    F = 0.0
    while F <= 0.0:
        F = cauchy(rng, location, 0.1)
    return min(F, 1.0)


@inlined
def truncated_cauchy(rng: Rng, location: float) -> float:
    """Drawn again until it lies in (0, 1]."""
    F = 0.0
    while not 0.0 < F <= 1.0:
        F = cauchy(rng, location, 0.1)
    return F


@inlined
def clipped_normal(rng: Rng, mean: float, deviation: float) -> float:
    return min(max(normal(rng, mean, deviation), 0.0), 1.0)


@inlined
def truncated_normal(rng: Rng, mean: float, deviation: float, high: float) -> float:
    """Drawn again until it lies in (0, high]."""
    value = 0.0
    while not 0.0 < value <= high:
        value = normal(rng, mean, deviation)
    return value


@inlined
def successes(pop: Population) -> int:
    """How many of the last trials replaced their parents."""
    count = 0
    for i in range(pop.size.members):
        count += pop.gain[i] >= 0.0
    return count


@inlined
def mean(pop: Population, s: Floats) -> float:
    """Σs / count, over the successes."""
    total = 0.0
    for i in range(pop.size.members):
        total += s[i] * (pop.gain[i] >= 0.0)
    return total / successes(pop)


@inlined
def power_mean(pop: Population, s: Floats) -> float:
    """(Σ s^1.5 / count)^(1/1.5), over the successes."""
    total = 0.0
    for i in range(pop.size.members):
        total += s[i] * math.sqrt(s[i]) * (pop.gain[i] >= 0.0)
    return float((total / successes(pop)) ** (1 / 1.5))


@inlined
def lehmer_mean(pop: Population, s: Floats, weighted: bool) -> float:
    """Σws² / Σws over the successes, where w is 1, or the gain if ``weighted``. NaN if Σws is 0."""
    squares = total = 0.0
    for i in range(pop.size.members):
        w = max(pop.gain[i], 0.0) if weighted else 1.0 * (pop.gain[i] >= 0.0)
        squares, total = squares + w * s[i] * s[i], total + w * s[i]
    return squares / total
