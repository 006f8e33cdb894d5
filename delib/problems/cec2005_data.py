"""The shifts and matrices of CEC 2005. ``data/benchmarks/cec2005/SOURCE.md`` says where they come from."""

from typing import Any

import numpy as np

from delib.core.jit import Floats
from delib.core.paths import DATA

OFFICIAL_DIMENSIONS = (2, 10, 30, 50)
MATRIX_SEED = 2005

# The condition numbers that the organisers' generator gives the matrices; 1 is a plain rotation.
CONDITIONS: dict[int, Any] = {
    3: 1, 7: 3, 8: 100, 10: 2, 11: 5, 14: 3,
    16: [2] * 10,
    18: [2, 3, 2, 3, 2, 3, 20, 30, 200, 300],
    21: [1] * 10,
    22: [10, 20, 50, 100, 200, 1000, 2000, 3000, 4000, 5000],
    24: [100, 50, 30, 10, 5, 5, 4, 3, 2, 2],
}  # fmt: skip


def stored(name: str) -> Floats:
    with np.load(DATA / "benchmarks" / "cec2005" / "arrays.npz") as arrays:
        return np.array(arrays[name])


def _rotation(rng: np.random.Generator, dim: int) -> Floats:
    Q, R = np.linalg.qr(rng.standard_normal((dim, dim)))
    return Q * np.sign(np.diag(R))


def _with_condition(rng: np.random.Generator, dim: int, condition: float) -> Floats:
    if condition == 1:
        return _rotation(rng, dim)
    t = rng.random(dim)
    return _rotation(rng, dim) * condition ** ((t - t.min()) / np.ptp(t)) @ _rotation(rng, dim)


def matrix(number: int, dim: int) -> Floats:
    """The matrix of a function, or the ten of a composition: official, or else drawn from a fixed seed."""
    if dim in OFFICIAL_DIMENSIONS:
        return stored(f"matrix_f{number}_{dim}")
    rng, condition = np.random.default_rng([MATRIX_SEED, number, dim]), CONDITIONS[number]
    if isinstance(condition, list):
        M = np.array([_with_condition(rng, dim, c) for c in condition])
    else:
        M = _with_condition(rng, dim, condition)
    if number == 7:
        M *= 1 + 0.3 * rng.standard_normal((dim, dim))
    return M.astype(np.float32).astype(float)  # drops the last bits, in which LAPACK builds differ


def matrix_note(dim: int) -> str:
    if dim in OFFICIAL_DIMENSIONS:
        return ""
    return (
        f"The organisers published no matrices for {dim}D. These are ours, drawn from their distribution "
        f"with seed {MATRIX_SEED}, so published results can be matched only statistically. "
    )


def elliptic_weights(dim: int) -> Floats:
    """Stretching the columns of M by these turns the sphere into Σ 10^(6(i−1)/(D−1)) z_i²."""
    return np.logspace(0, 3, dim)
