"""TP01 (FM sound), TP06 (radar code) and TP09 (circular antenna)."""

import math
from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.maths import multiply, panels
from delib.core.problem import Benchmark
from delib.core.simd import WIDTH, load, sqrt, store
from delib.problems.engineering import radar_code, sound

PI = 3.141592654  # the antenna's own π, which decides whether the lobe at 0° is counted
SAMPLES = 300
DEGREES = 360 / (SAMPLES - 1)


def fm_sound(key: str) -> Benchmark:
    return sound(2 * math.pi / 100, -1.5)


def radar(key: str) -> Benchmark:
    notes = "The program leaves out the negated terms of the report, so the value has a floor of 0.5."
    return radar_code("Radar polyphase code", 20, 0, True, optimum=0.5, notes=notes)


class Antenna(NamedTuple):
    steering: Floats  # the cosines, then the sines, of each element's phase towards each direction
    currents: Floats  # two rows, which give the real and the imaginary part of the field
    field: Floats
    P: Floats  # the pattern at the 300 samples and the two null directions
    parts: Floats


@inlined
def lobe_width(P: Floats, peak: int, direction: int) -> float:
    """The angle from the peak to the nearest dip on one side, or 180° if there is none."""
    for steps in range(1, 151):
        k = peak + direction * steps
        if 0 < k < SAMPLES - 1 and P[k] < P[k - 1] and P[k] < P[k + 1]:
            return steps * DEGREES
    return 180.0


@inlined
def antenna_cost(x: Floats, d: Antenna) -> float:
    P, w = d.P, d.currents
    for m in range(6):
        re, im = x[m] * math.cos(x[m + 6] * PI / 180), x[m] * math.sin(x[m + 6] * PI / 180)
        w[0, m], w[0, m + 6], w[0, m + 12], w[0, m + 18] = re, re, -im, im
        w[1, m], w[1, m + 6], w[1, m + 12], w[1, m + 18] = im, -im, re, re
    multiply(d.field, w, 2, d.steering)
    for j in range(0, len(P), WIDTH):
        re, im = load(d.field[0], j), load(d.field[1], j)
        store(P, j, sqrt(re * re + im * im))
    peak, highest, second = 0, -1.0, -1.0
    for k in range(SAMPLES):
        peak = k if P[k] > P[peak] else peak
        if P[k] > P[k - 1 if k else SAMPLES - 1] and P[k] > P[k + 1 if k < SAMPLES - 1 else 0]:
            highest, second = max(highest, P[k]), max(second, min(highest, P[k]))
    aim = abs(peak * DEGREES - 180)
    d.parts[0] = 20 * math.log10(second / P[peak]) if second > 0 else math.nan
    d.parts[1] = max(0.0, lobe_width(P, peak, 1) + lobe_width(P, peak, -1) - 80)
    d.parts[2] = (P[SAMPLES] + P[SAMPLES + 1]) / P[peak]
    d.parts[3] = aim if aim >= 5 else 0.0
    return d.parts.sum()


def antenna(key: str) -> Benchmark:
    alpha = 2 * PI * np.arange(12)[:, None] / 12
    directions = np.append(np.arange(SAMPLES) * DEGREES * PI / 180, [50, 120])
    phase = 6 * (np.cos(directions - alpha) - np.cos(PI - alpha))
    steering, size = panels(np.vstack([np.cos(phase), np.sin(phase)])), len(directions)
    return Benchmark(
        "Circular antenna",
        antenna_cost,
        [(0.2, 1)] * 6 + [(-180, 180)] * 6,
        data=Antenna(steering, np.zeros((2, 24)), np.zeros((2, size)), np.zeros(size), np.zeros(4)),
        best_known=-21.842187,
        parts=("side lobe (dB)", "beam width penalty", "null penalty", "pointing penalty"),
        notes="The program takes π as 3.141592654 and the null directions 50 and 120 as radians. Unlike the "
        "report it uses decibels, drops directivity, and penalises a beam wider than 80°. It is discontinuous.",
    )
