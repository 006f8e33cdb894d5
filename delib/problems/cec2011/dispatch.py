"""TP10 and TP11: economic dispatch of thermal units, over 24 hours or for one."""

from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, Ints, inlined
from delib.core.maths import sin
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, count_from, first, load, maximum, minimum, spread, store, total, where
from delib.problems.cec2011.tables import ROUNDING, depth, excursion, rounded, table

# key: demand in MW (None: hourly), B00, weights of imbalance, capacity, ramps and zones, best known value
SYSTEMS: dict[str, tuple[float | None, float, tuple[float, ...], float]] = {
    "tp10.1": (None, 0.0, (1e3, 1e3, 1e5, 0), 42985.77),
    "tp10.2": (None, 0.0, (1e3, 1e3, 1e3, 0), 1016313.64),
    "tp11.1": (1263, 5.6e-5, (1e3, 1e3, 1e5, 1e5), 15444.19),
    "tp11.2": (1800, 0.0, (1e5, 1e3, 0, 0), 17963.83),
    "tp11.3": (2630, 5.5e-5, (1e3, 1e3, 1e5, 1e5), 32692.40),
    "tp11.4": (10500, 0.0, (1e5, 1e3, 0, 0), 121412.54),
    "tp11.5": (49342, 0.0, (1e7, 1e5, 1e7, 1e5), 1658002.73),
}
QUIRKS = {
    "tp10.2": "Unit 10 is no variable: it runs at 55 MW throughout.",
    "tp11.1": "The loss matrix is not symmetric, so optima published outside the competition need not apply.",
    "tp11.5": "Unit 22's lower bound is 260 MW, where the report prints 60.",
}
P_MIN, P_MAX, A, B, C, E, F, UP, DOWN = range(9)


class System(NamedTuple):
    units: Floats  # the nine rows named above, repeated hour by hour
    demand: Floats
    losses: Floats  # B, then B0 as a last row; no rows if there are no losses
    B00: float
    zone_units: Ints
    zone_edges: Floats  # low, high, and room for the unit's output
    weights: Floats
    excess_factor: float
    outputs: Floats  # the hour before the first, then hour by hour
    hourly: Floats  # each hour's loss and total output
    parts: Floats


@inlined
def dispatch_cost(x: Floats, d: System) -> float:
    hours, u = len(d.demand), d.units
    n, free = u.shape[1] // hours, len(x) // hours
    P = d.outputs[n:]
    for t in range(hours):
        for j in range(0, free, WIDTH):
            store(P[t * n : t * n + free], j, rounded(load(x[t * free :], j)))
    fuel = capacity = ramps = zones = imbalance = spread(0.0)
    for j in range(0, len(P), WIDTH):
        p, before, low, high = load(P, j), load(d.outputs, j), load(u[P_MIN], j), load(u[P_MAX], j)
        valves = abs(load(u[E], j) * sin(load(u[F], j) * (low - p)))
        fuel += (load(u[A], j) * p + load(u[B], j)) * p + load(u[C], j) + valves
        capacity += 2.0 * (maximum(0.0, low - p) + d.excess_factor * maximum(0.0, p - high))
        window = maximum(low, before - load(u[DOWN], j)), minimum(high, before + load(u[UP], j))
        counted = count_from(j) >= (n if hours > 1 else 0)  # a day's first hour has no ramp
        ramps += first(len(P) - j, where(counted, excursion(p, window[0], window[1]), 0.0))
    for t in range(hours):
        hour, loss, output = P[t * n : (t + 1) * n], spread(0.0), spread(0.0)
        for j in range(0, n, WIDTH):
            output += load(hour, j)
            for i in range(len(d.losses)):
                loss += (hour[i] if i < n else 1.0) * load(d.losses[i], j) * load(hour, j)
        d.hourly[0, t], d.hourly[1, t] = total(loss) + d.B00, total(output)
    for t in range(0, hours, WIDTH):
        imbalance += abs(load(d.demand, t) + rounded(load(d.hourly[0], t)) - load(d.hourly[1], t))
    for k in range(len(d.zone_units)):
        d.zone_edges[2, k] = P[d.zone_units[k]]
    for k in range(0, len(d.zone_units), WIDTH):
        zones += depth(load(d.zone_edges[2], k), load(d.zone_edges[0], k), load(d.zone_edges[1], k))
    d.parts[0], d.parts[1] = total(fuel), d.weights[0] * total(imbalance)
    d.parts[2], d.parts[3] = d.weights[1] * total(capacity), d.weights[2] * total(ramps)
    d.parts[4] = d.weights[3] * total(zones)
    return d.parts.sum()


def dispatch(key: str) -> Benchmark:
    load_mw, B00, weights, best = SYSTEMS[key]
    units, zones, loss = table(f"{key}_units"), table(f"{key}_zones"), list(table(f"{key}_loss").values())[1:]
    demand = table("hourly_demand")[f"{key}_mw"] if load_mw is None else np.array([float(load_mw)])
    n, hours = len(units["unit"]), len(demand)
    names = "p_min_mw p_max_mw a_usd_per_mw2_h b_usd_per_mw_h c_usd_per_h e_usd_per_h f_rad_per_mw"
    rows = np.array([units.get(name, np.zeros(n)) for name in [*names.split(), "ramp_up_mw", "ramp_down_mw"]])
    edges = np.array([zones.get(name, []) for name in ("low_mw", "high_mw", "low_mw")])
    data = System(
        np.tile(rows, hours),
        demand,
        np.reshape(loss, (-1, n)),
        B00,
        np.array(zones.get("unit", []), np.int64) - 1,
        edges,
        np.array(weights),
        140.0 if key == "tp11.5" else 1.0,
        np.append(units.get("p_prev_mw", np.zeros(n)), np.tile(rows[P_MIN], hours)),
        np.zeros((2, hours)),
        np.zeros(5),
    )
    return Benchmark(
        f"{'Dynamic' if hours > 1 else 'Static'} dispatch, {n} units",
        dispatch_cost,
        np.tile(rows[:2, : 9 if key == "tp10.2" else n], hours).T,
        data=data,
        best_known=best,
        parts=("cost", "balance penalty", "capacity penalty", "ramp penalty", "zone penalty"),
        notes=f"{ROUNDING}Penalties are linear, with weights that the report does not give. {QUIRKS.get(key, '')}",
    )
