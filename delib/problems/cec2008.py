"""The CEC 2008 large-scale suite (Tang, Yao, Suganthan, MacNish, Chen, Chen and Yang, 2007)."""

from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, Ints, inlined
from delib.core.paths import DATA
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, load, load_full, rint, spread, store, total, trunc, where
from delib.problems.blocks import ACK, GRI, MAX, RAS, ROS, SPH
from delib.problems.shifted import shifted, shifted_data

# key: title, block, half the range, bias
FUNCTIONS = {
    "f1": ("Shifted sphere", SPH, 100, -450),
    "f2": ("Shifted Schwefel 2.21", MAX, 100, -450),
    "f3": ("Shifted Rosenbrock", ROS, 100, 390),
    "f4": ("Shifted Rastrigin", RAS, 5, -330),
    "f5": ("Shifted Griewank", GRI, 600, -180),
    "f6": ("Shifted Ackley", ACK, 32, -140),
}


class Dips(NamedTuple):
    """The dips, eight coordinates side by side. Coordinates with equally many dips are put together."""

    order: Ints  # the coordinates in that order
    ends: Ints  # where the dips of each eight end in the three arrays below
    centres: Floats
    widths: Floats  # 0 for padding
    narrowness: Floats  # 1 / width
    t: Floats
    sorted_t: Floats


def dips_of_coordinates(dim: int) -> list[list[tuple[float, float]]]:
    """The (centre, width) of each coordinate's dips, from the organisers' pseudo-random tables."""
    states = [1]
    while len(states) < 16386:
        states.append((1664525 * states[-1] + 1013904223) % 2**32)
    u = [s / (2**32 - 1) for s in states[2:]]
    return [
        [
            ((q - u[(key + 2 * j) % 16384]) / S, 1 / (S * (2 - u[(key + 2 * j - 1) % 16384])))
            for S in (1, 2, 4)
            for q in range(1, S + 1)
            for key in [6 * i + S + q - 7]
            for j in range(1, int(3 * u[(key + 1) % 256]) + 1)
        ]
        for i in range(1, dim + 1)
    ]


def _pack(dim: int) -> Dips:
    dips = dips_of_coordinates(dim)
    order = np.argsort([len(own) for own in dips], kind="stable")
    groups = []
    for j in range(0, dim, WIDTH):
        eight = [dips[i] for i in order[j : j + WIDTH]]
        groups.append(np.zeros((max(1, *map(len, eight)), WIDTH, 2)))
        for lane, own in enumerate(eight):
            groups[-1][: len(own), lane] = np.reshape(own, (-1, 2))
    centres, widths = np.concatenate(groups).reshape(-1, 2).T.copy()
    ends = WIDTH * np.cumsum([len(group) for group in groups])
    return Dips(order, ends, centres, widths, 1 / np.where(widths, widths, 1), np.zeros(dim), np.zeros(dim))


@inlined
def double_dip(x: Floats, d: Dips) -> float:
    """Σ_i Σ_dips w φ(distance(t_i, c) / w), where t_i is x_i twisted by the coordinate before it."""
    for j in range(0, len(x), WIDTH):
        rho = load(x, j) - trunc(load(x, j))
        store(d.t, j, 4.0 * rho * rho * (1.0 - rho) * (1.0 - rho))
    for j in range(len(x)):
        d.sorted_t[j] = x[d.order[j]] + d.t[d.order[j] - 1]
    s, start = spread(0.0), 0
    for group in range(len(d.ends)):
        t, part = load(d.sorted_t, group * WIDTH), spread(0.0)
        for k in range(start, d.ends[group], WIDTH):
            gap = t - load_full(d.centres, k)
            v = (gap - rint(gap)) * load_full(d.narrowness, k)
            v2 = v * v
            shape = 1.0 + v2 * (-392.0 + v2 * (3088.0 - 6144.0 * v2))
            part += where(v2 < 0.25, load_full(d.widths, k) * shape, 0.0)
        s, start = s + part, d.ends[group]
    return total(s)


def large_scale(key: str, dim: int, noise: bool) -> Benchmark:
    if key == "f7":
        notes = "The minimum is unknown. The twist follows the organisers' compiled library, not their Java sources."
        return Benchmark("FastFractal DoubleDip", double_dip, [(-1, 1)] * dim, data=_pack(dim), notes=notes)
    title, block, reach, bias = FUNCTIONS[key]
    with np.load(DATA / "benchmarks" / "cec2008" / "shifts.npz") as shifts:
        o = shifts[f"shift_{key}"][:dim]
    data = shifted_data(block, o, offset=block == ROS)
    return Benchmark(title, shifted, [(-reach, reach)] * dim, data=data, optimum=bias, bias=bias, x_optimum=o)
