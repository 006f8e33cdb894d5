"""The classic functions of fixed, small dimension.

The targets lie 1e-8 above the minima, so those are given to the nearest double, and each belongs with
exactly these constants.
"""

import math
from typing import Any

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.problem import Benchmark


@inlined
def foxholes(x: Floats) -> float:
    s = 1 / 500
    for j in range(25):
        s += 1 / (j + 1 + (x[0] - 16 * (j % 5 - 2)) ** 6 + (x[1] - 16 * (j // 5 - 2)) ** 6)
    return 1 / s


KOWALIK_A = (0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246)
KOWALIK_B = tuple(1 / b for b in (0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16))


@inlined
def kowalik(x: Floats) -> float:
    s = 0.0
    for i in range(11):
        b = KOWALIK_B[i]
        s += (KOWALIK_A[i] - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3])) ** 2
    return s


@inlined
def camel(x: Floats) -> float:
    a, b = x[0], x[1]
    return 4 * a**2 - 2.1 * a**4 + a**6 / 3 + a * b - 4 * b**2 + 4 * b**4


@inlined
def branin(x: Floats) -> float:
    a, b, pi = x[0], x[1], math.pi
    return (b - 5.1 * a**2 / (4 * pi**2) + 5 * a / pi - 6) ** 2 + 10 * (1 - 1 / (8 * pi)) * math.cos(a) + 10


@inlined
def goldstein_price(x: Floats) -> float:
    a, b = x[0], x[1]
    one = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2)
    return one * (30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2))


@inlined
def hartmann(x: Floats, table: Floats) -> float:
    """−Σ c exp(−Σ a (x − p)²). A row of the table is c, a, p."""
    s, n = 0.0, len(x)
    for i in range(len(table)):
        exponent = 0.0
        for j in range(n):
            exponent += table[i, 1 + j] * (x[j] - table[i, 1 + n + j]) ** 2
        s -= table[i, 0] * math.exp(-exponent)
    return s


@inlined
def shekel(x: Floats, table: Floats) -> float:
    """−Σ 1 / (|x − a|² + c). A row of the table is c, a."""
    s = 0.0
    for i in range(len(table)):
        depth = table[i, 0]
        for j in range(4):
            depth += (x[j] - table[i, 1 + j]) ** 2
        s -= 1 / depth
    return s


@inlined
def easom(x: Floats) -> float:
    return -math.cos(x[0]) * math.cos(x[1]) * math.exp(-((x[0] - math.pi) ** 2) - (x[1] - math.pi) ** 2)


@inlined
def colville(x: Floats) -> float:
    a, b, c, d = x[0], x[1], x[2], x[3]
    valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


# fmt: off
HARTMANN_3 = np.array([
    [1.0, 3.0, 10, 30, 0.3689, 0.1170, 0.2673],
    [1.2, 0.1, 10, 35, 0.4699, 0.4387, 0.7470],
    [3.0, 3.0, 10, 30, 0.1091, 0.8732, 0.5547],
    [3.2, 0.1, 10, 35, 0.03815, 0.5743, 0.8828],
])
HARTMANN_6 = np.array([
    [1.0, 10, 3, 17, 3.5, 1.7, 8, 0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
    [1.2, 0.05, 10, 17, 0.1, 8, 14, 0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
    [3.0, 3, 3.5, 1.7, 10, 17, 8, 0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
    [3.2, 17, 8, 0.05, 10, 0.1, 14, 0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
])
SHEKEL = np.array([
    [0.1, 4, 4, 4, 4], [0.2, 1, 1, 1, 1], [0.2, 8, 8, 8, 8], [0.4, 6, 6, 6, 6], [0.4, 3, 7, 3, 7],
    [0.6, 2, 9, 2, 9], [0.3, 5, 5, 3, 3], [0.7, 8, 1, 8, 1], [0.5, 6, 2, 6, 2], [0.5, 7, 3.6, 7, 3.6],
])

# key: title, kernel, data, box, minimum, where
FIXED: dict[str, tuple[str, Any, Any, Any, float, Any]] = {
    "f14": ("Shekel's foxholes", foxholes, None, [(-65.536, 65.536)] * 2, 0.9980038377944502,
            (-31.9783348357, -31.9783348373)),
    "f15": ("Kowalik", kowalik, None, [(-5, 5)] * 4, 0.00030748598780560606,
            (0.192833452983, 0.190836238783, 0.123117296278, 0.135765989982)),
    "f16": ("Six-hump camel", camel, None, [(-5, 5)] * 2, -1.0316284534898774,
            (0.0898420131003, -0.712656403021)),
    "f17": ("Branin", branin, None, [(-5, 10), (0, 15)], 0.3978873577297383, (math.pi, 2.275)),
    "f18": ("Goldstein-Price", goldstein_price, None, [(-2, 2)] * 2, 3.0, (0, -1)),
    "f19": ("Hartmann 3", hartmann, HARTMANN_3, [(0, 1)] * 3, -3.8627821478207554,
            (0.11461433859, 0.555648849972, 0.852546953521)),
    "f20": ("Hartmann 6", hartmann, HARTMANN_6, [(0, 1)] * 6, -3.3223680114155147,
            (0.201689511007, 0.150010691823, 0.476873974222, 0.275332430494, 0.3116516166, 0.657300534066)),
    "f20-mde": ("Hartmann 6 with p₃₂ = 0.1415", hartmann, np.where(HARTMANN_6 == 0.1451, 0.1415, HARTMANN_6),
                [(0, 1)] * 6, -3.321995171584242, None),
    "f21": ("Shekel 5", shekel, SHEKEL[:5], [(0, 10)] * 4, -10.153199679058227,
            (4.00003715282, 4.00013327659, 4.00003715282, 4.00013327659)),
    "f22": ("Shekel 7", shekel, SHEKEL[:7], [(0, 10)] * 4, -10.40294056681866,
            (4.00057291619, 4.00068936619, 3.99948970886, 3.99960615886)),
    "f23": ("Shekel 10", shekel, SHEKEL, [(0, 10)] * 4, -10.536409816692043,
            (4.00074653159, 4.00059293414, 3.99966339804, 3.99950980059)),
    "f25": ("Easom", easom, None, [(-10, 10)] * 2, -1.0, math.pi),
    "f7": ("Colville", colville, None, [(-10, 10)] * 4, 0.0, 1.0),  # of the SaMSDE paper
}
# fmt: on


def fixed(key: str) -> Benchmark:
    title, kernel, data, box, optimum, at = FIXED[key]
    return Benchmark(title, kernel, box, data=data, optimum=optimum, x_optimum=at)
