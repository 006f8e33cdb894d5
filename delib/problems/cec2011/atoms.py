"""TP02 (Lennard-Jones) and TP05 (Tersoff): the energy of ten atoms, none of them pinned."""

import math
from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, Ints, inlined
from delib.core.problem import Benchmark

ATOMS = 10
BOX = [(0, 4), (0, 4), (0, math.pi)] + [(-4 - a / 4, 4 + a / 4) for a in range(ATOMS - 1) for _ in range(3)]
_UNPINNED = "All 30 variables are Cartesian coordinates; the report's pinned atoms are not in the program. "


@inlined
def squared_distance(x: Floats, a: int, b: int) -> float:
    return (
        (x[3 * a] - x[3 * b]) ** 2 + (x[3 * a + 1] - x[3 * b + 1]) ** 2 + (x[3 * a + 2] - x[3 * b + 2]) ** 2
    )


@inlined
def pair_energy(x: Floats) -> float:
    """Σ_{a<b} r⁻¹² − 2 r⁻⁶."""
    energy = 0.0
    for a in range(ATOMS):
        for b in range(a):
            inverse = 1.0 / squared_distance(x, a, b) ** 3
            energy += inverse * inverse - 2.0 * inverse
    return energy


def lennard_jones(key: str) -> Benchmark:
    return Benchmark("Lennard-Jones cluster", pair_energy, BOX, best_known=-28.422532, notes=_UNPINNED)


class Silicon(NamedTuple):
    A: float
    B: float
    lambda_1: float
    lambda_2: float  # λ₃ is the same
    gamma: float
    n: float
    c: float
    d: float
    h: float
    R: float
    D: float
    r: Floats  # the distances between atoms
    C: Floats  # the cut-off of each distance
    near: Ints  # the atoms within the cut-off of the one in hand


MODELS = {
    "tp05.1": ("Si(B)", (3264.7, 95.373, 3.2394, 1.3258, 0.33675, 22.956, 4.8381, 2.0417, 0.0, 3.0, 0.2),
               -36.928601, 79),
    "tp05.2": ("Si(C)", (1830.8, 471.18, 2.4799, 1.7322, 1.0999e-6, 0.78734, 100390.0, 16.218, -0.59826, 2.85, 0.15),
               -29.166116, 99),
}  # fmt: skip
_OVERFLOW = 709.782712893384  # the largest argument of exp


@inlined
def is_singular(p: Silicon, i: int) -> bool:
    """The organisers also evaluate the terms beyond the cut-off, and get 0 · ∞ if one of them overflows."""
    farthest, nearest_outside = 0.0, math.inf
    for k in range(ATOMS):
        farthest = max(farthest, p.r[i, k])
        nearest_outside = min(nearest_outside, p.r[i, k] if p.r[i, k] > p.R + p.D else math.inf)
    return (p.lambda_2 * (farthest - nearest_outside)) ** 3 > _OVERFLOW


@inlined
def tersoff_energy(x: Floats, p: Silicon) -> float:
    """½ Σ_i Σ_j C(r_ij) [A exp(−λ₁ r_ij) − b_ij B exp(−λ₂ r_ij)]."""
    r, C, energy = p.r, p.C, 0.0
    for i in range(ATOMS):
        for j in range(i):
            r[i, j] = r[j, i] = math.sqrt(squared_distance(x, i, j))
            if not r[i, j] > 0.0:
                return math.nan
            edge = min(max((r[i, j] - p.R) / (2 * p.D), -0.5), 0.5)
            C[i, j] = C[j, i] = 0.5 - (edge if abs(edge) == 0.5 else 0.5 * math.sin(math.pi * edge))
    for i in range(ATOMS):
        if is_singular(p, i):
            return math.nan
    for i in range(ATOMS):
        count = 0
        for j in range(ATOMS):
            p.near[count] = j
            count += C[i, j] > 0.0
        for j in p.near[:count]:
            zeta = 0.0
            for k in p.near[:count]:
                if k != j:
                    kappa = (r[i, j] ** 2 + r[i, k] ** 2 - r[j, k] ** 3) / (
                        2 * r[i, j] * r[i, k]
                    )  # a cube, sic
                    g = 1 + p.c**2 / p.d**2 - p.c**2 / (p.d**2 + (p.h - kappa) ** 2)
                    zeta += C[i, k] * g * math.exp((p.lambda_2 * (r[i, j] - r[i, k])) ** 3)
            log_b = -math.log(1 + math.exp(p.n * math.log(p.gamma * zeta))) / (
                2 * p.n
            )  # b = (1 + (γζ)ⁿ)^(−1/2n)
            energy += C[i, j] * (
                p.A * math.exp(-p.lambda_1 * r[i, j]) - p.B * math.exp(log_b - p.lambda_2 * r[i, j])
            )
    return energy / 2


def tersoff(key: str) -> Benchmark:
    model, constants, best, singular = MODELS[key]
    data = Silicon(*constants, np.zeros((ATOMS, ATOMS)), np.zeros((ATOMS, ATOMS)), np.zeros(ATOMS, np.int64))
    notes = (
        f"{_UNPINNED}The program cubes a distance in the bond angle, so the energies are not those of silicon. "
        f"An overflow in it makes the value NaN on about {singular}% of the box."
    )
    return Benchmark(
        f"Tersoff potential, {model}", tersoff_energy, BOX, data=data, best_known=best, notes=notes
    )
