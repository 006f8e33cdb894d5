"""The classic functions of any dimension: those of the MDE paper, and SaMSDE's.

f1 to f13 are numbered as in Yao, Liu and Lin, "Evolutionary Programming Made Faster" (1999).
"""

import math
from typing import Any

from delib.core.jit import Floats, inlined
from delib.core.maths import sin, sin2_pi
from delib.core.problem import Benchmark
from delib.core.random import Rng, uniform
from delib.core.simd import (
    WIDTH,
    Lanes,
    count_from,
    first,
    floor,
    load,
    maximum,
    product,
    spread,
    sqrt,
    total,
    trunc,
    where,
)
from delib.problems import blocks


@inlined
def schwefel_222(x: Floats) -> float:
    """Σ |x| + Π |x|."""
    s, p = spread(0.0), spread(1.0)
    for j in range(0, len(x), WIDTH):
        v = abs(load(x, j))
        s, p = s + v, p * where(count_from(j) < len(x), v, 1.0)
    return total(s) + product(p)


@inlined
def separable_schwefel_12(x: Floats) -> float:
    """Σ_i Σ_{j≤i} x_j², in which x_j² appears n − j + 1 times."""
    s = spread(0.0)
    for j in range(0, len(x), WIDTH):
        s += (len(x) - count_from(j)) * load(x, j) * load(x, j)
    return total(s)


@inlined
def step(x: Floats, towards_zero: bool) -> float:
    """Σ ⌊x + ½⌋²."""
    s = spread(0.0)
    for j in range(0, len(x), WIDTH):
        v = trunc(load(x, j) + 0.5) if towards_zero else floor(load(x, j) + 0.5)
        s += v * v
    return total(s)


@inlined
def noisy_quartic(X: Floats, level: float, noise: Rng, values: Floats) -> None:
    """Σ i x_i⁴ + U."""
    for i in range(len(X)):
        s = spread(0.0)
        for j in range(0, X.shape[1], WIDTH):
            square = load(X[i], j) * load(X[i], j)
            s += count_from(j + 1) * square * square
        values[i] = total(s) + level * uniform(noise)


@inlined
def schwefel_226(x: Floats) -> float:
    """−Σ x sin √|x|."""
    s = spread(0.0)
    for j in range(0, len(x), WIDTH):
        s -= load(x, j) * sin(sqrt(abs(load(x, j))))
    return total(s)


@inlined
def wall(x: Lanes, a: float) -> Lanes:
    """u(x, a, 100, 4): 100 (|x| − a)⁴ beyond a."""
    excess = maximum(0.0, abs(x) - a)
    return 100.0 * (excess * excess) * (excess * excess)


@inlined
def penalised_1(x: Floats) -> float:
    """(π/n) {10 sin²πy_1 + Σ (y_i − 1)² [1 + 10 sin²πy_{i+1}]} + Σ u, with y = 1 + (x + 1)/4 and y_{n+1} = 0."""
    s = walls = spread(0.0)
    for j in range(0, len(x), WIDTH):
        w = 0.25 * (load(x, j) + 1.0)  # y − 1
        wave = 10.0 * sin2_pi(0.25 * (blocks.following(x, j) + 1.0))
        is_last = count_from(j) >= len(x) - 1  # there, the wave is that of y_1 and stands alone
        s += first(len(x) - j, w * w + where(is_last, wave, w * w * wave))
        walls += wall(load(x, j), 10.0)
    return math.pi / len(x) * total(s) + total(walls)


@inlined
def penalised_2(x: Floats) -> float:
    """0.1 {sin²3πx_1 + Σ_{i<n} (x_i − 1)² [1 + sin²3πx_{i+1}] + (x_n − 1)² [1 + sin²2πx_n]} + Σ u."""
    s = walls = spread(0.0)
    for j in range(0, len(x), WIDTH):
        w, wave = load(x, j) - 1.0, sin2_pi(3.0 * blocks.following(x, j))
        is_last = count_from(j) >= len(x) - 1
        s += first(len(x) - j, w * w + where(is_last, wave + w * w * sin2_pi(2.0 * w), w * w * wave))
        walls += wall(load(x, j), 5.0)
    return 0.1 * total(s) + total(walls)


@inlined
def zakharov(x: Floats, separable: bool) -> float:
    """Σ x² + (Σ ½ i x_i)² + (Σ ½ i x_i)⁴, or with the powers inside the sums."""
    linear = powers = spread(0.0)
    for j in range(0, len(x), WIDTH):
        v = 0.5 * count_from(j + 1) * load(x, j)
        linear, powers = linear + v, powers + v * v * (1.0 + v * v)
    t = total(linear)
    return blocks.sphere(x) + (total(powers) if separable else t**2 + t**4)


_AS_RUN = "The form that the MDE paper's evaluation counts fit: "

# key: title, kernel, range, the optimum's coordinate, notes
SCALABLE: dict[str, tuple[str, Any, tuple[float, float], float, str]] = {
    "f1": ("Sphere", blocks.sphere, (-100, 100), 0, ""),
    "f2": ("Schwefel 2.22", schwefel_222, (-10, 10), 0, ""),
    "f3": ("Schwefel 1.2", blocks.schwefel_12, (-100, 100), 0, ""),
    "f3-mde": ("Schwefel 1.2, separable", separable_schwefel_12, (-100, 100), 0, _AS_RUN + "squares inside the sum."),
    "f4": ("Schwefel 2.21", blocks.schwefel_221, (-100, 100), 0, ""),
    "f5": ("Rosenbrock", blocks.rosenbrock, (-30, 30), 1, ""),
    "f6": ("Step", step, (-100, 100), 0, ""),
    "f6-mde": ("Step, truncated", step, (-100, 100), 0, _AS_RUN + "rounding towards zero."),
    "f7": ("Noisy quartic", noisy_quartic, (-1.28, 1.28), 0, "Noise uniform in [0, 1) is added at each evaluation."),
    "f8": ("Schwefel 2.26", schwefel_226, (-500, 500), 420.968746359982, ""),
    "f9": ("Rastrigin", blocks.rastrigin, (-5.12, 5.12), 0, ""),
    "f10": ("Ackley", blocks.ackley, (-32, 32), 0, ""),
    "f11": ("Griewank", blocks.griewank, (-600, 600), 0, ""),
    "f12": ("Penalised 1", penalised_1, (-50, 50), -1, ""),
    "f13": ("Penalised 2", penalised_2, (-50, 50), 1, ""),
    "f24": ("Zakharov", zakharov, (-5, 10), 0, ""),
    "f24-mde": ("Zakharov, separable", zakharov, (-5, 10), 0, _AS_RUN + "powers inside the sums."),
}  # fmt: skip


def scalable(key: str, dim: int, noise: bool, box: tuple[float, float] | None = None) -> Benchmark:
    title, kernel, usual_box, at, notes = SCALABLE[key]
    data = {
        step: key.endswith("-mde"),
        zakharov: key.endswith("-mde"),
        noisy_quartic: float(noise),
        blocks.griewank: blocks.griewank_scales(dim),
    }.get(kernel)
    optimum = -418.9828872724337 * dim if key == "f8" else 0.0
    return Benchmark(
        title, kernel, [box or usual_box] * dim, data=data, optimum=optimum, x_optimum=at, notes=notes
    )


def samsde(key: str, dim: int, noise: bool) -> Benchmark:
    """Six of the SaMSDE paper's seven. Its appendix swaps the formulas of f1 and f2; these follow its names."""
    classic = {"f1": "f1", "f2": "f9", "f3": "f5", "f4": "f11", "f5": "f6", "f6": "f10"}[key]
    return scalable(classic, dim, noise, (-5.12, 5.12) if key == "f1" else None)
