"""The functions that several suites are built from. Each is 0 at its minimum.

They work on eight coordinates at a time (see ``core/simd.py``). Past the end of z, ``load`` gives
zeros, so a term that vanishes at 0 needs no mask.
"""

import math

import numpy as np

from delib.core.jit import Floats, compiled, inlined
from delib.core.maths import cos, dot, round_half_away, sin2_pi, weierstrass_wave
from delib.core.simd import (
    WIDTH,
    Lanes,
    count_from,
    first,
    largest,
    load,
    maximum,
    product,
    spread,
    sqrt,
    store,
    total,
    where,
)


@inlined
def sphere(z: Floats) -> float:
    """Σ z²."""
    return dot(z, z)


@inlined
def schwefel_12(z: Floats) -> float:
    """Σ_i (z_1 + … + z_i)²."""
    s = partial_sum = 0.0
    for j in range(len(z)):
        partial_sum += z[j]
        s += partial_sum * partial_sum
    return s


@inlined
def schwefel_221(z: Floats) -> float:
    """max |z|."""
    top = spread(0.0)
    for j in range(0, len(z), WIDTH):
        top = maximum(top, abs(load(z, j)))
    return largest(top)


@inlined
def valley(a: Lanes, b: Lanes) -> Lanes:
    return 100.0 * (a * a - b) * (a * a - b) + (a - 1.0) * (a - 1.0)


@inlined
def rosenbrock(z: Floats) -> float:
    """Σ_{i<n} 100 (z_i² − z_{i+1})² + (z_i − 1)²."""
    s = spread(0.0)
    for j in range(0, len(z) - 1, WIDTH):
        s += first(len(z) - 1 - j, valley(load(z, j), load(z[1:], j)))
    return total(s)


@inlined
def rastrigin(z: Floats) -> float:
    """Σ z² + 10 (1 − cos 2πz)."""
    s = spread(0.0)
    for j in range(0, len(z), WIDTH):
        v = load(z, j)
        s += v * v + 20.0 * sin2_pi(v)
    return total(s)


@inlined
def ackley(z: Floats) -> float:
    """20 − 20 exp(−0.2 √(mean z²)) + e − exp(mean cos 2πz)."""
    squares = waves = spread(0.0)
    for j in range(0, len(z), WIDTH):
        v = load(z, j)
        squares, waves = squares + v * v, waves + sin2_pi(v)
    radius, ripple = math.sqrt(total(squares) / len(z)), total(waves) / len(z)
    return -20.0 * math.expm1(-0.2 * radius) - math.e * math.expm1(-2.0 * ripple)


def griewank_scales(dim: int) -> Floats:
    return 1 / np.sqrt(np.arange(1, dim + 1))


@inlined
def griewank(z: Floats, scales: Floats) -> float:
    """Σ z²/4000 − Π cos(z_i/√i) + 1."""
    squares, waves = spread(0.0), spread(1.0)
    for j in range(0, len(z), WIDTH):
        v = load(z, j)
        squares, waves = squares + v * v, waves * cos(v * load(scales, j))
    return total(squares) / 4000.0 - product(waves) + 1.0


@inlined
def weierstrass(z: Floats) -> float:
    """Σ W(z) − W(0), with W(t) = Σ_{k=0}^{20} 2^−k cos 2π3^k (t + ½)."""
    s = spread(0.0)
    for j in range(0, len(z), WIDTH):
        s += weierstrass_wave(load(z, j))
    return total(s)


@inlined
def following(z: Floats, j: int) -> Lanes:
    """z_{i+1} beside ``load(z, j)``, where the first coordinate follows the last."""
    return where(count_from(j) < len(z) - 1, load(z[1:], j), z[0])


@inlined
def griewank_of_rosenbrock(z: Floats) -> float:
    """Σ g(r(z_i, z_{i+1})) around the ring, with Rosenbrock's term r and g(t) = t²/4000 − cos t + 1."""
    s = spread(0.0)
    for j in range(0, len(z), WIDTH):
        t = valley(load(z, j), following(z, j))
        s += first(len(z) - j, t * t * (1 / 4000) + (1.0 - cos(t)))
    return total(s)


@inlined
def schaffer(z: Floats) -> float:
    """Σ ½ + (sin²√t − ½)/(1 + 0.001 t)² around the ring, with t = z_i² + z_{i+1}²."""
    s = spread(0.0)
    for j in range(0, len(z), WIDTH):
        a, b = load(z, j), following(z, j)
        t = a * a + b * b
        damping = 1.0 + 0.001 * t
        s += first(len(z) - j, 0.5 + (sin2_pi(sqrt(t) * (1 / math.pi)) - 0.5) / (damping * damping))
    return total(s)


@inlined
def snap(v: Lanes, distance: Lanes) -> Lanes:
    """v rounded to a multiple of ½, except where |distance| < ½."""
    return where(abs(distance) < 0.5, v, 0.5 * round_half_away(2.0 * v))


SPH, SCH, MAX, ROS, GRI, ACK, WEI, GR, RAS, SCA, RAS_Q, SCA_Q = range(12)


@compiled
def apply_block(kind: int, Z: Floats, scales: Floats, values: Floats) -> None:
    """One of the blocks on the first len(values) rows of Z. The two stepped ones round Z in place."""
    for i in range(len(values)):
        z = Z[i]
        if kind >= RAS_Q:
            for j in range(0, len(z), WIDTH):
                store(z, j, snap(load(z, j), load(z, j)))
        if kind == SPH:
            values[i] = sphere(z)
        elif kind == SCH:
            values[i] = schwefel_12(z)
        elif kind == MAX:
            values[i] = schwefel_221(z)
        elif kind == ROS:
            values[i] = rosenbrock(z)
        elif kind == GRI:
            values[i] = griewank(z, scales)
        elif kind == ACK:
            values[i] = ackley(z)
        elif kind == WEI:
            values[i] = weierstrass(z)
        elif kind == GR:
            values[i] = griewank_of_rosenbrock(z)
        else:
            values[i] = rastrigin(z) if kind in (RAS, RAS_Q) else schaffer(z)
