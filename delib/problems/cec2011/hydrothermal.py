"""TP12: four cascaded hydro plants and one thermal plant over 24 hours."""

from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, load, maximum, spread, store, total
from delib.problems.cec2011.tables import ROUNDING, depth, excursion, rounded, table

PLANTS, HOURS = 4, 24
Q_MIN, Q_MAX, V_MIN, V_MAX, V_START, V_END, ZONE_LOW, ZONE_HIGH, H_MAX, C1, C2, C3, C4, C5, C6 = range(15)


class Cascade(NamedTuple):
    plants: Floats  # the rows named above, repeated hour by hour
    inflow: Floats
    demand: Floats
    zone_weight: float
    Q: Floats  # discharges …
    V: Floats  # … volumes at the end of each hour …
    H: Floats  # … and outputs, hour by hour
    parts: Floats


@inlined
def schedule_cost(x: Floats, d: Cascade) -> float:
    Q, V, H, p = d.Q, d.V, d.H, d.plants
    for j in range(0, len(x), WIDTH):
        store(Q, j, rounded(load(x, j)))
    v1, v2, v3, v4 = p[V_START, 0], p[V_START, 1], p[V_START, 2], p[V_START, 3]
    for j in range(
        0, len(x), PLANTS
    ):  # plant 3 gets the water of 1 and 2, and plant 4 that of 3, hours later
        into_3 = (Q[j - 2 * PLANTS] if j >= 2 * PLANTS else 0.0) + (
            Q[j - 3 * PLANTS + 1] if j >= 3 * PLANTS else 0.0
        )
        into_4 = Q[j - 4 * PLANTS + 2] if j >= 4 * PLANTS else 0.0
        v1, v2 = v1 + d.inflow[j] - Q[j], v2 + d.inflow[j + 1] - Q[j + 1]
        v3, v4 = v3 + d.inflow[j + 2] + into_3 - Q[j + 2], v4 + d.inflow[j + 3] + into_4 - Q[j + 3]
        V[j], V[j + 1], V[j + 2], V[j + 3] = v1, v2, v3, v4
    limits = zones = spread(0.0)
    for j in range(0, len(x), WIDTH):
        q, v = load(Q, j), load(V, j)
        h = (load(p[C1], j) * v + load(p[C3], j) * q + load(p[C4], j)) * v
        h = maximum(0.0, h + (load(p[C2], j) * q + load(p[C5], j)) * q + load(p[C6], j))
        store(H, j, h)
        limits += 1e5 * excursion(v, load(p[V_MIN], j), load(p[V_MAX], j))
        limits += 2e4 * excursion(h, spread(0.0), load(p[H_MAX], j))
        limits += 1e4 * excursion(q, load(p[Q_MIN], j), load(p[Q_MAX], j))
        zones += depth(q, load(p[ZONE_LOW], j), load(p[ZONE_HIGH], j))
    fuel = missed = 0.0
    for t in range(HOURS):
        thermal = d.demand[t] - (H[4 * t] + H[4 * t + 1] + H[4 * t + 2] + H[4 * t + 3])
        fuel += 5000 + 19.2 * thermal + 0.002 * thermal**2
    for k in range(PLANTS):
        missed += abs(V[len(V) - PLANTS + k] - p[V_END, k])
    d.parts[0], d.parts[1], d.parts[2], d.parts[3] = (
        fuel,
        1e6 * missed,
        total(limits),
        d.zone_weight * total(zones),
    )
    return d.parts.sum()


def hydrothermal(key: str) -> Benchmark:
    plants = np.tile(list(table("tp12_plants").values())[1:], HOURS)
    inflow, zoned = np.transpose(list(table("tp12_inflow").values())[1:]).ravel(), key == "tp12.2"
    Q, V, H = np.zeros((3, PLANTS * HOURS))
    return Benchmark(
        "Hydrothermal schedule" + ", with zones" * zoned,
        schedule_cost,
        plants[:2].T,
        data=Cascade(plants, inflow, table("hourly_demand")["tp12_mw"], 1e5 * zoned, Q, V, H, np.zeros(4)),
        best_known=922369.06 if zoned else 922319.75,
        parts=("cost", "end volume penalty", "limit penalty", "zone penalty"),
        notes=f"{ROUNDING}The program has no valve points, losses or thermal limits, and raises a negative hydro "
        "output to zero for free. TP12.3 is the same function as TP12.1.",
    )
