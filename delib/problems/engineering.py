"""FM sound, radar code and transistor as the MDE paper has them. CEC 2011 has its own form of the first two."""

import math
from typing import Any, NamedTuple

import numpy as np

from delib.core import checks
from delib.core.jit import Floats, compiled, inlined
from delib.core.maths import cos, sin
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, count_from, load, spread, store, total


class Sound(NamedTuple):
    theta: float
    target: Floats  # the parameters of the sound to match
    wanted: Floats  # its wave …
    wave: Floats  # … and the candidate's


@compiled
def synthesise(y: Floats, x: Floats, theta: float) -> None:
    """y(t) = x₁ sin(x₂tθ + x₃ sin(x₄tθ + x₅ sin(x₆tθ))) for t = 0, 1, …"""
    for j in range(0, len(y), WIDTH):  # a loop for each sine, so that they do not wait for one another
        store(y, j, sin(x[5] * theta * count_from(j)))
    for k in (3, 1):
        for j in range(0, len(y), WIDTH):
            store(y, j, sin(x[k] * theta * count_from(j) + x[k + 1] * load(y, j)))
    for j in range(0, len(y), WIDTH):
        store(y, j, x[0] * load(y, j))


@inlined
def sound_error(x: Floats, d: Sound) -> float:
    synthesise(d.wave, x, d.theta)
    s = spread(0.0)
    for j in range(0, len(d.wave), WIDTH):
        miss = load(d.wave, j) - load(d.wanted, j)
        s += miss * miss
    return total(s)


def sound(theta: float, third: float, notes: str = "") -> Benchmark:
    data = Sound(theta, np.array([1, 5, third, 4.8, 2, 4.9]), np.zeros(101), np.zeros(101))
    synthesise(data.wanted, data.target, theta)
    box = [(-6.4, 6.35)] * 6
    return Benchmark("FM sound", sound_error, box, data=data, optimum=0, x_optimum=data.target, notes=notes)


def fm(key: str, theta: float = math.pi / 100) -> Benchmark:
    return sound(
        checks.number("theta", theta), 1.5, "θ is π/100 as the MDE paper prints it; CEC 2011 has 2π/100."
    )


class Radar(NamedTuple):
    slip: int  # 1 in the MDE paper's index of the even terms, 0 in the standard problem
    signed: bool  # CEC 2011 takes the largest of ½ and the φ, not the largest |φ|
    S: Floats  # S_|m| = x_1 + … + x_|m| at index n + m, for m = −n … n
    cos_S: Floats
    sin_S: Floats
    phi: Floats


@inlined
def correlation(d: Radar, j: int, m: int) -> float:
    """cos(S_j − S_|m|) + cos(S_{j+1} − S_|m+1|) + … as far as S_n, by the rule for cos(a − b)."""
    n, s = len(d.S) // 2, spread(0.0)
    for k in range(0, n + 1 - j, WIDTH):
        a, b = n + j + k, n + m + k
        s += load(d.cos_S, a) * load(d.cos_S, b) + load(d.sin_S, a) * load(d.sin_S, b)
    return total(s)


@inlined
def side_lobe(x: Floats, d: Radar) -> float:
    n, partial_sum = len(x), 0.0
    for j in range(n):
        partial_sum += x[j]
        d.S[n + 1 + j] = d.S[n - 1 - j] = partial_sum
    for j in range(0, len(d.S), WIDTH):
        store(d.cos_S, j, cos(load(d.S, j)))
        store(d.sin_S, j, sin(load(d.S, j)))
    for i in range(1, n + 1):
        d.phi[2 * i - 2] = correlation(d, i, 1 - i)
        if i < n:
            d.phi[2 * i - 1] = 0.5 + correlation(d, i + 1, 1 - i + d.slip)
    worst = 0.5 if d.signed else 0.0
    for phi in d.phi:
        worst = max(worst, phi if d.signed else abs(phi))
    return worst


def radar_code(title: str, dim: int, slip: int, signed: bool, **known: Any) -> Benchmark:
    S, cos_S, sin_S = np.zeros((3, 2 * dim + 1))
    data = Radar(slip, signed, S, cos_S, sin_S, np.zeros(2 * dim - 1))
    return Benchmark(title, side_lobe, [(0, 2 * math.pi)] * dim, data=data, **known)


def radar(key: str, dim: int, noise: bool) -> Benchmark:
    if key == "radar-standard":
        return radar_code("Radar polyphase code", dim, 0, False, best_known={19: 0.603, 20: 0.683}.get(dim))
    notes = (
        "An index of the even terms differs by one from the standard problem, which makes the minimum 0.25."
    )
    return radar_code("Radar code as the MDE paper prints it", dim, 1, False, optimum=0.25, notes=notes)


G = (
    (0.485, 0.369, 5.2095, 23.3037, 28.5132),
    (0.752, 1.254, 10.0677, 101.779, 111.8467),
    (0.869, 0.703, 22.9274, 111.461, 134.3884),
    (0.982, 1.455, 20.2153, 191.267, 211.4823),
)


@inlined
def transistor_residuals(x: Floats) -> float:
    """γ² + Σ_k α_k² + β_k² (Price, 1983)."""
    s, leak = (x[0] * x[2] - x[1] * x[3]) ** 2, 1 - x[0] * x[1]
    for g1, g2, g3, g4, g5 in G:
        alpha = leak * x[2] * (math.exp(x[4] * (g1 - 1e-3 * (g3 * x[6] + g5 * x[7]))) - 1) - g5 + g4 * x[1]
        beta = (
            leak * x[3] * (math.exp(x[5] * (g1 - g2 - 1e-3 * (g3 * x[6] - g4 * x[8]))) - 1) - g5 * x[0] + g4
        )
        s += alpha**2 + beta**2
    return s


def transistor(key: str) -> Benchmark:
    notes = "The paper states only x ≥ 0; the upper bound of 20 is ours. A local minimum lies at 0.054361."
    return Benchmark("Transistor model", transistor_residuals, [(0, 20)] * 9, optimum=0, notes=notes)
