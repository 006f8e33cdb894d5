"""TP03 (catalyst blend) and TP04 (stirred tank): one control, constant in time."""

import math

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.problem import Benchmark

END = 0.78

# The rate of each reaction is a cubic in the blend u.
RATES = np.array([
    [2.918487e-3, -8.045787e-3, 6.749947e-3, -1.416647e-3],
    [9.509977, -35.00994, 42.83329, -17.33333],
    [26.82093, -95.56079, 113.0398, -44.29997],
    [208.7241, -719.8052, 827.7466, -316.6655],
    [1.350005, -6.850027, 12.16671, -6.666689],
    [1.921995e-2, -7.945320e-2, 0.1105660, -5.033333e-2],
    [0.1323596, -0.4692550, 0.5539323, -0.2166664],
    [7.339981, -25.27328, 29.93329, -11.99999],
    [-0.3950534, 1.679353, -1.777829, 0.4974987],
    [-2.504665e-5, 1.005854e-2, -1.986696e-2, 9.833470e-3],
])  # fmt: skip


@inlined
def blend_yield(x: Floats, k: Floats) -> float:
    """1000 y₇(0.78) for the linear reactions ẏ = K y, by the Taylor series of exp(Kt) y(0).

    In the box ‖K‖t stays below 11, so the alternating terms cost at most four digits.
    """
    u = x[0]
    for i in range(10):
        k[i] = END * (RATES[i, 0] + u * (RATES[i, 1] + u * (RATES[i, 2] + u * RATES[i, 3])))
    y1, y2, y4, y5, y6, y7, total_y7 = 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0  # nothing flows back from y₃
    for order in range(1, 50):
        h = 1.0 / order
        into_2, into_4 = k[0] * y1 - (k[1] + k[2]) * y2 + k[3] * y5, k[4] * y5 - k[5] * y4
        into_6, into_7 = k[7] * y5 - k[6] * y6, k[8] * y5 - k[9] * y7
        into_5 = k[2] * y2 - k[3] * y5 - into_4 - into_6 - into_7
        y1, y2, y4, y5, y6, y7 = -h * k[0] * y1, h * into_2, h * into_4, h * into_5, h * into_6, h * into_7
        total_y7 += y7
        if order > 3 and abs(y2) + abs(y5) < 1e-22:
            break
    return 1000 * total_y7


def catalyst(key: str) -> Benchmark:
    notes = "The report maximises over a control that varies, up to time 2000; the program minimises over a constant."
    return Benchmark(
        "Catalyst blend", blend_yield, [(0.6, 0.9)], data=np.zeros(10), best_known=1.151489e-5, notes=notes
    )


# Dormand and Prince (1980), with the error weights and the interpolant of Shampine and Reichelt (1997).
STAGES = np.array([
    [0, 0, 0, 0, 0, 0],
    [1 / 5, 0, 0, 0, 0, 0],
    [3 / 40, 9 / 40, 0, 0, 0, 0],
    [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
])  # fmt: skip
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
INTERPOLANT = np.array([
    [1, -183 / 64, 37 / 12, -145 / 128],
    [0, 0, 0, 0],
    [0, 1500 / 371, -1000 / 159, 1000 / 371],
    [0, -125 / 32, 125 / 12, -375 / 64],
    [0, 9477 / 3392, -729 / 106, 25515 / 6784],
    [0, -11 / 7, 11 / 3, -55 / 28],
    [0, 3 / 2, -4, 5 / 2],
])  # fmt: skip
QUARTERS = np.array([INTERPOLANT @ s ** np.arange(1, 5) for s in (0.25, 0.5, 0.75)])


@inlined
def tank_slope(y1: float, y2: float, u: float) -> tuple[float, float]:
    Q = (y2 + 0.5) * math.exp(25 * y1 / (y1 + 2))
    return Q - (2 + u) * (y1 + 0.25), 0.5 - y2 - Q


@inlined
def advance(y1: float, y2: float, h: float, weights: Floats, K: Floats, stages: int) -> tuple[float, float]:
    a = b = 0.0
    for i in range(stages):
        a, b = a + weights[i] * K[i, 0], b + weights[i] * K[i, 1]
    return y1 + h * a, y2 + h * b


@inlined
def tank_cost(x: Floats, K: Floats) -> float:
    """y₁² + y₂² + 0.1u², summed over the output points of MATLAB's ode45 at relative tolerance 0.1."""
    u, t, y1, y2 = x[0], 0.0, 0.09, 0.09
    cost = y1**2 + y2**2 + 0.1 * u**2
    K[0, 0], K[0, 1] = tank_slope(y1, y2, u)
    h, rejections, last = 0.8 * 0.1**0.2 / (max(abs(K[0, 0]), abs(K[0, 1])) / 0.09), 0, False
    for _ in range(100_000):
        if not rejections:
            h = min(h, END / 10)
            last = 1.1 * h >= END - t
            h = END - t if last else h
        for i in range(1, 7):
            z1, z2 = advance(y1, y2, h, STAGES[i], K, i)
            K[i, 0], K[i, 1] = tank_slope(z1, z2, u)
        e1, e2 = advance(0.0, 0.0, h, ERROR, K, 7)
        e1, e2 = abs(e1) / max(abs(y1), abs(z1), 1e-5), abs(e2) / max(abs(y2), abs(z2), 1e-5)
        if not math.isfinite(e1 + e2):
            break
        q = 0.8 * (0.1 / max(e1, e2)) ** 0.2
        if max(e1, e2) > 0.1:
            h, rejections, last = h * (0.5 if rejections else max(0.1, q)), rejections + 1, False
            continue
        for quarter in range(3):
            a, b = advance(y1, y2, h, QUARTERS[quarter], K, 7)
            cost += a**2 + b**2
        cost += z1**2 + z2**2 + 0.4 * u**2
        if last:
            return cost
        t, y1, y2, K[0, 0], K[0, 1] = t + h, z1, z2, K[6, 0], K[6, 1]
        h, rejections = h if rejections else h * min(5.0, q), 0
    return math.nan


def stirred_tank(key: str) -> Benchmark:
    notes = (
        "The program sums the integrand over its solver's output points, unweighted, so the value and its many "
        "minima are artefacts of step-size control. It is NaN on about 0.6% of the range, where a stage overflows."
    )
    return Benchmark(
        "Stirred tank", tank_cost, [(0, 5)], data=np.zeros((7, 2)), best_known=13.770762, notes=notes
    )
