"""The coefficient tables of the power systems. ``data/benchmarks/cec2011/SOURCE.md`` has their origin and terms."""

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.maths import round_half_away
from delib.core.paths import DATA
from delib.core.simd import Lanes, maximum, minimum

FOLDER = DATA / "benchmarks" / "cec2011"


def table(name: str) -> dict[str, Floats]:
    """A table's columns by name; empty if the instance has no such table."""
    if not (file := FOLDER / f"{name}.csv").exists():
        return {}
    header, *rows = file.read_text(encoding="utf-8").split()
    return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T.copy(), strict=True))


@inlined
def rounded(v: Lanes) -> Lanes:
    """To four decimals, with halves away from zero."""
    return round_half_away(v * 1e4) / 1e4


@inlined
def excursion(v: Lanes, low: Lanes, high: Lanes) -> Lanes:
    """Twice the distance outside [low, high], as the organisers count it."""
    return 2.0 * (maximum(0.0, low - v) + maximum(0.0, v - high))


@inlined
def depth(v: Lanes, low: Lanes, high: Lanes) -> Lanes:
    """How far inside a prohibited zone."""
    return maximum(0.0, minimum(v - low, high - v))


ROUNDING = "Variables are rounded to 1e-4 first, so a finite difference with a smaller step sees no slope. "
