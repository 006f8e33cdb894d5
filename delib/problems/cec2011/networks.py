"""TP07 (transmission network expansion) and TP08 (transmission pricing), both on a DC power flow."""

import math
from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, Ints, inlined
from delib.core.maths import copy, multiply, panels
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, load, store, where
from delib.problems.cec2011.tables import table

BUSES, NEW_LINES = 6, 7


class Network(NamedTuple):
    lines: Floats  # from, to, 1 / reactance, limit, cost: the seven existing lines, then the candidates
    injections: Floats
    built: Ints  # the fourteen rows of lines that the network has
    Y: Floats
    angles: Floats
    parts: Floats


@inlined
def solve_angles(Y: Floats, angles: Floats) -> None:
    """Y θ = p at all buses but the first, where θ = 0. ``angles`` comes in as p. Y is positive definite."""
    angles[0] = 0.0
    for k in range(1, BUSES):
        for i in range(k + 1, BUSES):
            factor = Y[i, k] / Y[k, k]
            angles[i] -= factor * angles[k]
            for j in range(k + 1, BUSES):
                Y[i, j] -= factor * Y[k, j]
    for k in range(BUSES - 1, 0, -1):
        for j in range(k + 1, BUSES):
            angles[k] -= Y[k, j] * angles[j]
        angles[k] /= Y[k, k]


@inlined
def expansion_cost(x: Floats, d: Network) -> float:
    lines, Y, cost, overload, overused = d.lines, d.Y, 30.0, 0.0, 0
    for m in range(NEW_LINES):
        if not 0 <= x[m] <= 15:
            return math.nan
        d.built[7 + m], same = 6 + max(math.ceil(x[m]), 1), 0
        for earlier in range(m):
            same += d.built[7 + earlier] == d.built[7 + m]
        overused += same == 3
    for k in range(BUSES):
        Y[k][:] = 0.0
    for k in d.built:
        a, b, y = int(lines[k, 0]), int(lines[k, 1]), lines[k, 2]
        Y[a, a], Y[b, b], Y[a, b], Y[b, a] = Y[a, a] + y, Y[b, b] + y, Y[a, b] - y, Y[b, a] - y
        cost += lines[k, 4]
    copy(d.angles, d.injections)
    solve_angles(Y, d.angles)
    for k in d.built:
        flow = (d.angles[int(lines[k, 0])] - d.angles[int(lines[k, 1])]) * lines[k, 2]
        overload += max(abs(flow) - lines[k, 3], 0.0)
    d.parts[0], d.parts[1], d.parts[2] = cost, 5000 * overload, 1000 * overused
    return d.parts.sum()


def expansion(key: str) -> Benchmark:
    rows = [
        np.column_stack(
            [t["from_bus"] - 1, t["to_bus"] - 1, 1 / t["reactance_pu"], t["limit_pu"], t.get("cost", [0] * 7)]
        )
        for t in (table("tp07_existing_lines"), table("tp07_candidates"))
    ]
    workspace = np.arange(14), np.zeros((BUSES, BUSES)), np.zeros(BUSES), np.zeros(3)
    return Benchmark(
        "Network expansion",
        expansion_cost,
        [(0, 15)] * NEW_LINES,
        data=Network(np.vstack(rows), table("tp07_buses")["net_injection_pu"], *workspace),
        optimum=220,
        parts=("cost", "overload penalty", "repeat penalty"),
        notes="Each variable, rounded up, picks one of 15 candidate lines, and exactly seven are built. The program "
        "adds a constant 30 and has no value at 0, which we read as the first candidate.",
    )


class Market(NamedTuple):
    usage: Floats  # γ: from exchanges to lines …
    pricing: Floats  # … and back
    fixed_cost: Floats  # K of each line
    contracts: Floats  # T, generator by generator
    totals: Floats  # sums exchanges by generator and by load
    left: Floats  # G′, then D′
    rates: Floats  # R, then S
    E: Floats  # two rows: a quantity for each exchange, and what it pays
    lines: Floats
    sums: Floats
    parts: Floats


@inlined
def pricing_cost(x: Floats, d: Market) -> float:
    for j in range(0, len(x), WIDTH):
        store(d.E[0], j, abs(load(x, j)) + load(d.contracts, j))
    multiply(d.lines, d.E, 1, d.usage)
    for j in range(0, len(d.fixed_cost), WIDTH):
        U = load(d.lines[0], j)
        store(d.lines[0], j, where(U > 0.0, load(d.fixed_cost, j) / U, 0.0))  # an unused line is left out
    multiply(d.E, d.lines, 1, d.pricing)
    for j in range(0, len(x), WIDTH):
        store(d.E[1], j, load(d.E[0], j) * load(x, j))
        store(d.E[0], j, load(x, j))
    multiply(d.sums, d.E, 2, d.totals)
    d.parts[:] = 0.0
    for k in range(len(d.left)):
        d.parts[0] += (d.sums[1, k] / d.left[k] - d.rates[k]) ** 2
        d.parts[1] += 5e5 * abs(d.sums[0, k] - d.left[k])
    return d.parts.sum()


def pricing(key: str) -> Benchmark:
    lines, generators, loads, deals = (
        table(f"tp08_{n}") for n in ("lines", "generators", "loads", "bilateral")
    )
    X, G, D, buses = lines["reactance_pu"], generators["generation_pu"], loads["demand_pu"], np.eye(31)[:, 2:]
    incidence = buses[lines["from_bus"].astype(int)] - buses[lines["to_bus"].astype(int)]  # without bus 1
    transfers = buses[generators["bus"].astype(int), None] - buses[loads["bus"].astype(int)]
    flows = np.linalg.solve(incidence.T @ (incidence / X[:, None]), incidence.T / X)
    gamma = abs(transfers.reshape(-1, 29) @ flows)
    gamma[gamma < 1e-9] = 0
    T = np.zeros((len(G), len(D)))
    T[deals["generator"].astype(int) - 1, deals["load"].astype(int) - 1] = deals["power_pu"]
    totals = np.hstack([np.repeat(np.eye(len(G)), len(D), axis=0), np.tile(np.eye(len(D)), (len(G), 1))])
    left = np.append(G, D) - T.ravel() @ totals
    rates = np.append(generators["target_rate_usd_per_pu_h"], loads["target_rate_usd_per_pu_h"])
    workspace = np.zeros((2, T.size)), np.zeros((1, len(X))), np.zeros((2, len(left))), np.zeros(2)
    return Benchmark(
        "Transmission pricing",
        pricing_cost,
        [(0, high) for high in (np.minimum.outer(G, D) - T).ravel()],
        data=Market(
            panels(gamma),
            panels(gamma.T),
            100 * X / X.sum(),
            T.ravel(),
            panels(totals),
            left,
            rates,
            *workspace,
        ),
        best_known=7.2014,
        parts=("cost", "balance penalty"),
        notes="The balance equalities are a penalty of weight 500000, and the box is wider than they allow. "
        "A line that nobody uses is left out of the prices, where the program's value depends on round-off.",
    )
