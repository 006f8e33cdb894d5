"""Two-body motion about the Sun, for the spacecraft problems: planets, coasting, and Lambert's problem.

Units are km, s and rad. Vectors are tuples of three numbers.
"""

import math

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.maths import sin_pi
from delib.core.simd import lane, load

MU = 1.32712428e11
AU = 149597870.691
Vector = tuple[float, float, float]
NOWHERE = (math.nan, math.nan, math.nan)


@inlined
def mix(a: float, u: Vector, b: float, v: Vector) -> Vector:
    """a u + b v."""
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@inlined
def inner(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inlined
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inlined
def norm(u: Vector) -> float:
    return math.sqrt(inner(u, u))


@inlined
def unit(u: Vector) -> Vector:
    scale = 1.0 / norm(u)
    return scale * u[0], scale * u[1], scale * u[2]


@inlined
def on_ellipse(a: float, e: float, M: float, p: Vector, q: Vector) -> tuple[Vector, Vector]:
    """Position and velocity at the mean anomaly M. Solves E − e sin E = M by Halley's method."""
    M -= 2 * math.pi * np.rint(M / (2 * math.pi))
    E, sin_E, cos_E = M + (math.copysign(0.85 * e, M) if e > 0.3 else 0.0), 0.0, 1.0
    for _ in range(60):
        sin_E, cos_E = math.sin(E), math.cos(E)
        miss, slope = E - e * sin_E - M, 1 - e * cos_E
        step = miss / (slope - 0.5 * miss * e * sin_E / slope)
        E -= step
        if not abs(step) > 1e-6 * slope:  # the next step would be below rounding: turn by this one
            shrink = 1 - 0.5 * step * step
            sin_E, cos_E = sin_E * shrink - cos_E * step, cos_E * shrink + sin_E * step
            break
    b, rate = a * math.sqrt(1 - e * e), math.sqrt(MU / a**3) / (1 - e * cos_E)
    return mix(a * (cos_E - e), p, b * sin_E, q), mix(-rate * a * sin_E, p, rate * b * cos_E, q)


@inlined
def planet(a: float, elements: Floats, epoch: float) -> tuple[Vector, Vector]:
    """A planet's state at an epoch (MJD2000). ``elements`` has the cubics of e, i, Ω, ω and M as columns."""
    tau = (epoch + 36525) / 36525
    now = load(elements[0], 0) + tau * (
        load(elements[1], 0) + tau * (load(elements[2], 0) + tau * load(elements[3], 0))
    )
    sines, cosines = sin_pi(now * (1 / 180)), sin_pi(now * (1 / 180) + 0.5)
    si, sO, sw = lane(sines, 1), lane(sines, 2), lane(sines, 3)
    ci, cO, cw = lane(cosines, 1), lane(cosines, 2), lane(cosines, 3)
    p = cO * cw - sO * sw * ci, sO * cw + cO * sw * ci, sw * si
    q = -cO * sw - sO * cw * ci, -sO * sw + cO * cw * ci, cw * si
    return on_ellipse(a * AU, lane(now, 0), math.radians(lane(now, 4)), p, q)


@inlined
def coast(r: Vector, w: Vector, seconds: float) -> tuple[Vector, Vector]:
    """The state after coasting: exact on an ellipse, and with the benchmark's defect on a hyperbola."""
    h = cross(r, w)
    towards_perihelion = mix(1 / MU, cross(w, h), -1.0, unit(r))
    e = norm(towards_perihelion)
    if not e > 0.0 or e == 1.0:
        return NOWHERE, NOWHERE
    a, p = inner(h, h) / MU / (1 - e * e), unit(towards_perihelion)
    q, drift = cross(unit(h), p), math.sqrt(MU / abs(a) ** 3) * seconds
    b = abs(a) * math.sqrt(abs(1 - e * e))
    if e < 1.0:
        sin_E, cos_E = inner(r, q) / b, inner(r, p) / a + e
        return on_ellipse(a, e, math.atan2(sin_E, cos_E) - e * sin_E + drift, p, q)
    tan_start = inner(r, q) / b
    M = e * tan_start - math.asinh(tan_start) + drift
    zeta = M + e * math.cos(M)
    for _ in range(100):  # the defect: this is the ellipse's equation, and Newton's method may wander
        step = (zeta - e * math.sin(zeta) - M) / (1 - e * math.cos(zeta))
        zeta -= step
        if not abs(step) > 1e-10:
            break
    sine, cosine = math.sin(zeta), math.cos(zeta)
    rate = math.sqrt(MU / abs(a) ** 3) / (e - cosine)
    return mix(a * (1 / cosine - e), p, b * sine / cosine, q), mix(rate * a * sine, p, rate * b, q)


@inlined
def flight_time(x: float, y: float, lam: float) -> float:
    """The non-dimensional time of the arc with parameter x."""
    eta, gap = y - lam * x, 1 - x * x
    if abs(x - 1) < 0.01:  # near the parabola the closed form loses digits: use Battin's series
        z, term, series = (1 - lam - x * eta) / 2, 1.0, 1.0
        for k in range(12):
            term *= (3 + k) / (2.5 + k) * z
            series += term
        return 2 / 3 * eta**3 * series + 2 * lam * eta
    root = math.sqrt(abs(gap))
    psi = math.atan2(eta * root, x * y + lam * gap) if x < 1 else math.asinh(eta * root)
    return (psi / root - x + lam * y) / gap


@inlined
def arc_parameter(lam: float, T: float) -> float:
    """The x at which the flight time is T, by Halley's method inside a bracket, from Izzo's (2015) guess."""
    T0, T1 = math.acos(lam) + lam * math.sqrt(1 - lam * lam), 2 / 3 * (1 - lam**3)
    if T < T1:
        x = 2.5 * T1 * (T1 - T) / (T * (1 - lam**5)) + 1
    else:
        x = math.exp(math.log(T0 / T) * (2 / 3 if T >= T0 else math.log(2) / math.log(T0 / T1))) - 1
    low, high = -1.0, math.inf
    for _ in range(200):
        y = math.sqrt(1 - lam * lam * (1 - x * x))
        t = flight_time(x, y, lam)
        low, high = (x, high) if t > T else (low, x)
        slope = (3 * t * x - 2 + 2 * lam**3 * x / y) / (1 - x * x)
        bend = (3 * t + 5 * x * slope + 2 * (1 - lam * lam) * (lam / y) ** 3) / (1 - x * x)
        better = x - (t - T) * slope / (slope * slope - 0.5 * (t - T) * bend)
        if not low <= better <= high:
            better = (low + high) / 2 if high < math.inf else 2 * low + 2
        elif abs(t - T) < 1e-6 * T:
            return better
        if not abs(better - x) > 1e-15:
            break
        x = better
    return x


@inlined
def lambert(r: Vector, R: Vector, seconds: float) -> tuple[Vector, Vector]:
    """The velocities at both ends of the prograde arc from r to R that takes less than one revolution."""
    r_, R_, c, normal = norm(r), norm(R), norm(mix(1.0, R, -1.0, r)), unit(cross(r, R))
    if not math.isfinite(normal[2]) or not seconds > 0.0:
        return NOWHERE, NOWHERE
    s, way = (r_ + R_ + c) / 2, 1.0 if normal[2] > 0 else -1.0
    lam = way * math.sqrt(r_ * R_) * norm(mix(1 / r_, r, 1 / R_, R)) / (2 * s)  # |r̂ + R̂| = 2 |cos(Θ/2)|
    x = arc_parameter(lam, seconds * math.sqrt(2 * MU / s**3))
    y, g, sigma = math.sqrt(1 - lam * lam * (1 - x * x)), math.sqrt(MU * s / 2), (r_ - R_) / c
    across = way * g * math.sqrt(1 - sigma * sigma) * (y + lam * x)
    out, back = g * (lam * y - x - sigma * (lam * y + x)), -g * (lam * y - x + sigma * (lam * y + x))
    return mix(out / r_**2, r, across / r_**2, cross(normal, r)), mix(
        back / R_**2, R, across / R_**2, cross(normal, R)
    )
