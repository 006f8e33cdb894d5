"""TP13 (Messenger) and TP14 (Cassini 2) from ESA's GTOP collection: the velocity change of a tour, in km/s.

Fly-bys are unpowered, and each leg has one manoeuvre in deep space.
"""

import math
from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.problem import Benchmark
from delib.problems.cec2011.orbits import Vector, coast, cross, inner, lambert, mix, norm, planet, unit
from delib.problems.cec2011.tables import FOLDER

DAY = 86400.0
# name: gravitational parameter, radius in km, semi-major axis in AU
PLANETS = {
    "Mercury": (22321, 2440, 0.3870986),
    "Venus": (324860, 6052, 0.7233316),
    "Earth": (398601.19, 6378, 1.00000023),
    "Jupiter": (126.7e6, 71492, 5.202561),
    "Saturn": (math.nan, math.nan, 9.554747),
}
TOURS = {
    "tp13": ("Earth", "Venus", "Venus", "Mercury", "Mercury", "Mercury", "Mercury"),
    "tp14": ("Earth", "Venus", "Venus", "Earth", "Jupiter", "Saturn"),
}
# launch epoch, speed and direction; leg durations; manoeuvre fractions; pericentres; fly-by planes
BOXES = {
    "tp13": [(1900, 2300), (2.5, 4.05), (0, 1), (0, 1), *[(100, 500)] * 5, (100, 600), *[(0.01, 0.99)] * 6,
             *[(1.1, 6)] * 2, *[(1.05, 6)] * 3, *[(-math.pi, math.pi)] * 5],
    "tp14": [(-1000, 0), (3, 5), (0, 1), (0, 1), (100, 400), (100, 500), (30, 300), (400, 1600), (800, 2200),
             *[(0.01, 0.9)] * 5, (1.05, 6), (1.05, 6), (1.15, 6.5), (1.7, 291), *[(-math.pi, math.pi)] * 4],
}  # fmt: skip


class Tour(NamedTuple):
    bodies: Floats  # a row of PLANETS for each stop
    elements: Floats
    capture: bool
    arcs: Floats  # for drawing: the position, velocity and duration of each coast and each Lambert arc
    parts: Floats


@inlined
def launch(R: Vector, V: Vector, speed: float, u: float, v: float) -> Vector:
    i, k = unit(V), unit(cross(R, V))
    sin_phi = 1 - 2 * v  # φ = arccos(2v − 1) − π/2
    flat = mix(math.cos(2 * math.pi * u), i, math.sin(2 * math.pi * u), cross(k, i))
    return mix(1.0, V, speed, mix(math.sqrt(1 - sin_phi**2), flat, sin_phi, k))


@inlined
def fly_by(arrival: Vector, V: Vector, mu: float, pericentre: float, gamma: float) -> Vector:
    s = mix(1.0, arrival, -1.0, V)
    half = 1 / (1 + pericentre * inner(s, s) / mu)  # the sine of half the turn
    b1, b2 = unit(s), unit(cross(s, V))
    sideways = mix(math.cos(gamma), b2, math.sin(gamma), cross(b1, b2))
    return mix(1.0, V, norm(s), mix(1 - 2 * half**2, b1, 2 * half * math.sqrt(1 - half**2), sideways))


@inlined
def note(arc: Floats, r: Vector, v: Vector, seconds: float) -> None:
    arc[0], arc[1], arc[2], arc[3], arc[4], arc[5], arc[6] = r + v + (seconds,)


@inlined
def tour_cost(x: Floats, d: Tour) -> float:
    legs, epoch, manoeuvres = len(d.bodies) - 1, x[0], 0.0
    R, V = planet(d.bodies[0, 2], d.elements[0], epoch)
    v = launch(R, V, x[1], x[2], x[3])
    for k in range(legs):
        if k:
            v = fly_by(v, V, d.bodies[k, 0], x[3 + 2 * legs + k] * d.bodies[k, 1], x[2 + 3 * legs + k])
        days, eta = x[4 + k], x[4 + legs + k]
        note(d.arcs[2 * k], R, v, eta * days * DAY)
        r, w = coast(R, v, eta * days * DAY)
        epoch += days
        R, V = planet(d.bodies[k + 1, 2], d.elements[k + 1], epoch)
        after, v = lambert(r, R, (1 - eta) * days * DAY)
        note(d.arcs[2 * k + 1], r, after, (1 - eta) * days * DAY)
        manoeuvres += norm(mix(1.0, after, -1.0, w))
    arrival, circular = norm(mix(1.0, v, -1.0, V)), d.bodies[legs, 0] / 2640
    if d.capture:  # into an orbit with pericentre 2640 km and eccentricity 0.704; the launch is free
        arrival = abs(math.sqrt(arrival**2 + 2 * circular) - math.sqrt(1.704 * circular))
    d.parts[0], d.parts[1], d.parts[2] = 0.0 if d.capture else x[1], manoeuvres, arrival
    return d.parts.sum()


def tour(key: str) -> Benchmark:
    cells = np.loadtxt(FOLDER / "planet_elements.csv", str, delimiter=",", skiprows=1)
    stops = TOURS[key]
    elements = np.array([cells[cells[:, 0] == name, 2:].astype(float).T for name in stops], order="C")
    bodies = np.array([PLANETS[name] for name in stops], float)
    return Benchmark(
        "Messenger" if key == "tp13" else "Cassini 2",
        tour_cost,
        BOXES[key],
        data=Tour(bodies, elements, key == "tp13", np.zeros((2 * len(stops) - 2, 7)), np.zeros(3)),
        best_known=1.958551 if key == "tp13" else 8.383561,
        parts=("launch", "manoeuvres", "arrival"),
        notes="The program coasts on a hyperbola with the equation of an ellipse. That touches most random points, "
        "and makes about an eighth of them irreproducible between implementations, but no good solution.",
    )
