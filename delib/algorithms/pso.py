"""Global-best particle swarm optimisation, with constriction (Clerc and Kennedy, 2002) or falling inertia.

A swarm is a ``Population`` whose trials are the particles and whose members are their best points so far.
"""

from dataclasses import dataclass

import numpy as np

from delib.algorithms.operators.population import Population, best_of, compete, members, random_start
from delib.core.algorithm import Algorithm, setting
from delib.core.counter import Counter, evaluate, progress, running
from delib.core.jit import Floats, compiled, inlined
from delib.core.random import Rng, uniforms
from delib.core.run import Run, Search
from delib.core.simd import WIDTH, Lanes, load, maximum, minimum, store, where

W, C = 0.729, 1.49445  # the constriction coefficients


@inlined
def velocity(rng: Rng, w: float, c: float, v: Lanes, to_own: Lanes, to_leader: Lanes, v_max: Lanes) -> Lanes:
    """w v + c U (b − x) + c U (g − x), clipped to ±v_max."""
    v = w * v + c * uniforms(rng) * to_own + c * uniforms(rng) * to_leader
    return minimum(maximum(v, 0.0 - v_max), v_max)


def first_velocities(run: Run, n: int, fraction: float) -> tuple[Floats, Floats]:
    """Uniform velocities and their limit, a fraction of each variable's range."""
    v_max = fraction * np.ptp(run.problem.start_bounds, axis=1)
    return run.rng.uniform(-1, 1, (n, run.dim)) * v_max, v_max


@compiled
def evolve(run: Counter, swarm: Population, V: Floats, v_max: Floats, constriction: bool) -> None:
    X, B, NP = swarm.U, swarm.X, swarm.size.members
    while running(run):
        w, c = (W, C) if constriction else (0.9 - 0.5 * progress(run), 2.0)
        g = best_of(swarm.f, NP)
        for i in range(NP):
            for j in range(0, len(v_max), WIDTH):
                x = load(X[i], j)
                v = velocity(
                    run.rng, w, c, load(V[i], j), load(B[i], j) - x, load(B[g], j) - x, load(v_max, j)
                )
                inside = minimum(maximum(x + v, load(run.lower, j)), load(run.upper, j))
                store(X[i], j, inside)
                store(V[i], j, where(abs(x + v - inside) > 0.0, 0.0, v))  # a wall stops the particle
            evaluate(run, X, swarm.fu, i, i + 1)
            if compete(swarm, i, ties=True, archive=False) and swarm.f[i] < swarm.f[g]:
                g = i


@dataclass(frozen=True)
class PSO(Algorithm):
    """Particles drawn to their own best point and to the swarm's."""

    pop_size: int = setting(50, 2)
    variant: str = setting("constriction", among=("constriction", "inertia"))

    def search(self, run: Run) -> Search:
        swarm = random_start(run, self.pop_size)
        V, v_max = first_velocities(run, self.pop_size, 0.5)
        while True:
            yield members(swarm)
            evolve(run.counter, swarm, V, v_max, self.variant == "constriction")
