"""CEC 2005, f1 to f14 (Suganthan, Hansen, Liang, Deb, Chen, Auger and Tiwari, 2005)."""

import math
from typing import Any, NamedTuple

import numpy as np

from delib.core.jit import Floats, compiled, inlined
from delib.core.maths import cos, multiply, panels, sin
from delib.core.problem import Benchmark
from delib.core.random import Rng
from delib.core.simd import WIDTH, load, store
from delib.problems.blocks import ACK, GR, GRI, MAX, RAS, ROS, SCA, SCH, SPH, WEI, sphere
from delib.problems.cec2005_data import CONDITIONS, elliptic_weights, matrix, matrix_note, stored
from delib.problems.shifted import CHUNK, shifted, shifted_data

# number: title, block, range, bias, the function whose shift it uses
FUNCTIONS = {
    1: ("Shifted sphere", SPH, (-100, 100), -450, 1),
    2: ("Shifted Schwefel 1.2", SCH, (-100, 100), -450, 2),
    3: ("Rotated elliptic", SPH, (-100, 100), -450, 3),
    4: ("Noisy Schwefel 1.2", SCH, (-100, 100), -450, 2),
    5: ("Schwefel 2.6, optimum on the bounds", MAX, (-100, 100), -310, 5),
    6: ("Shifted Rosenbrock", ROS, (-100, 100), 390, 6),
    7: ("Rotated Griewank, unbounded", GRI, (0, 600), -180, 7),
    8: ("Rotated Ackley, optimum on the bounds", ACK, (-32, 32), -140, 8),
    9: ("Shifted Rastrigin", RAS, (-5, 5), -330, 9),
    10: ("Rotated Rastrigin", RAS, (-5, 5), -330, 9),
    11: ("Rotated Weierstrass", WEI, (-0.5, 0.5), 90, 11),
    12: ("Schwefel 2.13", SPH, (-math.pi, math.pi), -460, 12),
    13: ("Griewank of Rosenbrock", GR, (-3, 1), -130, 13),
    14: ("Rotated Schaffer F6", SCA, (-100, 100), -300, 14),
}
UNBOUNDED = "It has no bounds. Runs start in start_bounds, which excludes the optimum."


class Trigonometric(NamedTuple):
    alpha: Floats
    matrix: Floats
    at_alpha: Floats  # sin α, then cos α
    Y: Floats
    Z: Floats


@compiled
def sines_and_cosines(y: Floats, x: Floats) -> None:
    for j in range(0, len(x), WIDTH):
        store(y[: len(x)], j, sin(load(x, j)))
        store(y[len(x) :], j, cos(load(x, j)))


@inlined
def schwefel_213(X: Floats, d: Trigonometric, noise: Rng, values: Floats) -> None:
    """Σ_i (Σ_j a_ij (sin α_j − sin x_j) + b_ij (cos α_j − cos x_j))²."""
    sines_and_cosines(d.at_alpha, d.alpha)
    for start in range(0, len(X), CHUNK):
        rows = min(CHUNK, len(X) - start)
        for i in range(rows):
            sines_and_cosines(d.Y[i], X[start + i])
            for j in range(0, len(d.at_alpha), WIDTH):
                store(d.Y[i], j, load(d.at_alpha, j) - load(d.Y[i], j))
        multiply(d.Z, d.Y, rows, d.matrix)
        for i in range(rows):
            values[start + i] = sphere(d.Z[i])


def basic(key: str, dim: int, noise: bool) -> Benchmark:
    n = int(key[1:])
    title, block, box, bias, shift_of = FUNCTIONS[n]
    o = stored(f"shift_f{shift_of}")[:dim].copy()
    M = matrix(n, dim) if n in CONDITIONS else None
    notes = (matrix_note(dim) if n in CONDITIONS else "") + (UNBOUNDED if n == 7 else "")
    if n == 3:
        M = matrix(n, dim) * elliptic_weights(dim)
    elif n == 5:
        M = stored("A_f5")[:dim, :dim].T
        o[: math.ceil(dim / 4)] = -100
        o[3 * dim // 4 - 1 :] = 100
    elif n == 8:
        o[: dim // 2 * 2 : 2] = -32
    kernel: Any = shifted
    data: Any = shifted_data(block, o, M, offset=n in (6, 13), noise=0.4 * (n == 4 and noise))
    if n == 12:
        ab = np.vstack([stored("a_f12")[:dim, :dim].T, stored("b_f12")[:dim, :dim].T])
        workspace = np.zeros(2 * dim), np.zeros((CHUNK, 2 * dim)), np.zeros((CHUNK, dim))
        kernel, data = schwefel_213, Trigonometric(o, panels(ab), *workspace)
    return Benchmark(
        title,
        kernel,
        [box] * dim,
        data=data,
        optimum=bias,
        bias=bias,
        x_optimum=o,
        unbounded=n == 7,
        notes=notes,
    )
