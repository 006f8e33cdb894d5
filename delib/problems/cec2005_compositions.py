"""CEC 2005, f15 to f25: ten blocks, each around its own centre, blended by closeness."""

import math
from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, Ints, inlined
from delib.core.maths import multiply, panels
from delib.core.problem import Benchmark
from delib.core.random import Rng, normal
from delib.core.simd import WIDTH, load, spread, store, total
from delib.problems.blocks import (
    ACK,
    GR,
    GRI,
    RAS,
    RAS_Q,
    SCA,
    SCA_Q,
    SPH,
    WEI,
    apply_block,
    griewank_scales,
    snap,
)
from delib.problems.cec2005 import UNBOUNDED
from delib.problems.cec2005_data import elliptic_weights, matrix, matrix_note, stored
from delib.problems.shifted import CHUNK, add_noise

# The first function of each family: blocks, widths σ, stretches λ, bias
FAMILIES = {
    15: ([RAS, RAS, WEI, WEI, GRI, GRI, ACK, ACK, SPH, SPH], [1] * 10,
         [1, 1, 10, 10, 1 / 12, 1 / 12, 5 / 32, 5 / 32, 1 / 20, 1 / 20], 120),
    18: ([ACK, ACK, RAS, RAS, SPH, SPH, WEI, WEI, GRI, GRI], [1, 2, 1.5, 1.5, 1, 1, 1.5, 1.5, 2, 2],
         [5 / 16, 5 / 32, 2, 1, 1 / 10, 1 / 20, 20, 10, 1 / 6, 1 / 12], 10),
    21: ([SCA, SCA, RAS, RAS, GR, GR, WEI, WEI, GRI, GRI], [1, 1, 1, 1, 1, 2, 2, 2, 2, 2],
         [1 / 4, 1 / 20, 5, 1, 5, 1, 50, 10, 1 / 8, 1 / 40], 360),
    24: ([WEI, SCA, GR, ACK, RAS, GRI, SCA_Q, RAS_Q, SPH, SPH], [2] * 10,  # the ninth is made elliptic below
         [10, 1 / 4, 1, 5 / 32, 1, 1 / 20, 1 / 10, 1, 1 / 20, 1 / 20], 260),
}  # fmt: skip

# number: title, family, the function whose matrices it uses
FUNCTIONS = {
    15: ("Composition 1", 15, None),
    16: ("Rotated composition 1", 15, 16),
    17: ("Rotated composition 1, noisy", 15, 16),
    18: ("Rotated composition 2", 18, 18),
    19: ("Rotated composition 2, narrow basin", 18, 18),
    20: ("Rotated composition 2, optimum on the bounds", 18, 18),
    21: ("Rotated composition 3", 21, 21),
    22: ("Rotated composition 3, ill-conditioned", 21, 22),
    23: ("Rotated composition 3, stepped", 21, 21),
    24: ("Rotated composition 4, noisy", 24, 24),
    25: ("Rotated composition 4, unbounded", 24, 24),
}


class Composition(NamedTuple):
    blocks: Ints
    centres: Floats
    falloff: Floats  # 1 / (2 D σ²)
    rotated: bool
    matrices: Floats  # M / λ
    squeeze: Floats  # 1 / λ, for use without matrices
    heights: Floats  # 2000 / the block's value at (5, …, 5)
    stepped: bool
    last_noise: float
    noise: float
    scales: Floats
    Y: Floats
    Z: Floats
    h: Floats  # each block's value at each point of the chunk …
    v: Floats  # … and how close that point is to its centre


@inlined
def blend(d: Composition, i: int, noise: Rng) -> float:
    """The weighted mean of the ten heights at point i of the chunk."""
    if d.last_noise:
        d.h[9, i] *= 1.0 + abs(normal(noise, 0.0, d.last_noise))
    v_max = 0.0
    for k in range(10):
        v_max = max(v_max, d.v[k, i])
    damping, weighted, weights = 1.0 - v_max**10, 0.0, 0.0
    for k in range(10):
        w = (
            d.v[k, i] * (1.0 if d.v[k, i] == v_max else damping) if v_max else 1.0
        )  # far out, all weigh the same
        weighted, weights = weighted + w * (d.heights[k] * d.h[k, i] + 100.0 * k), weights + w
    return weighted / weights


@inlined
def composition(X: Floats, d: Composition, noise: Rng, values: Floats) -> None:
    for start in range(0, len(X), CHUNK):
        rows = min(CHUNK, len(X) - start)
        for k in range(10):
            squeeze = 1.0 if d.rotated else d.squeeze[k]
            for i in range(rows):
                distance = spread(0.0)
                for j in range(0, X.shape[1], WIDTH):
                    x = load(X[start + i], j)
                    y = (snap(x, x - load(d.centres[0], j)) if d.stepped else x) - load(d.centres[k], j)
                    distance += y * y
                    store(d.Y[i], j, y * squeeze)
                d.v[k, i] = total(distance)
            for i in range(rows):
                d.v[k, i] = math.exp(-d.v[k, i] * d.falloff[k])
            if d.rotated:
                multiply(d.Z, d.Y, rows, d.matrices[k])
            apply_block(d.blocks[k], d.Z if d.rotated else d.Y, d.scales, d.h[k][:rows])
        for i in range(rows):
            values[start + i] = blend(d, i, noise)
    add_noise(values, d.noise, noise)


def composed(key: str, dim: int, noise: bool) -> Benchmark:
    n = int(key[1:])
    title, family, matrices_of = FUNCTIONS[n]
    blocks, widths, stretches, bias = FAMILIES[family]
    sigma, stretch = np.array(widths, float), np.array(stretches)
    centres = stored(f"shift_f{family}")[:, :dim].copy()
    if n == 19:
        sigma[0], stretch[0] = 0.1, 1 / 64
    if n == 20:
        centres[0, 1::2] = 5
    M = (matrix(matrices_of, dim) if matrices_of else np.eye(dim)) / stretch[:, None, None]
    if family == 24:
        M[8] *= elliptic_weights(dim)
    scales, at_five = griewank_scales(dim), np.empty((10, 1))
    for k in range(10):
        apply_block(blocks[k], 5 * M[k].sum(axis=0, keepdims=True), scales, at_five[k])
    data = Composition(
        np.array(blocks), centres, 1 / (2 * dim * sigma**2), n != 15, panels(M), 1 / stretch, 2000 / at_five[:, 0],
        n == 23, 0.1 * (family == 24 and noise), 0.2 * (n == 17 and noise), scales,
        np.zeros((CHUNK, dim)), np.zeros((CHUNK, dim)), np.zeros((10, CHUNK)), np.zeros((10, CHUNK)),
    )  # fmt: skip
    return Benchmark(
        title,
        composition,
        [(2, 5) if n == 25 else (-5, 5)] * dim,
        data=data,
        optimum=bias,
        bias=bias,
        x_optimum=centres[0],
        unbounded=n == 25,
        notes=(matrix_note(dim) if matrices_of else "") + (UNBOUNDED if n == 25 else ""),
    )
