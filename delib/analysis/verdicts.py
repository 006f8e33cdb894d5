"""The one rule by which a printed cell is judged. ``docs/method.md`` states it in words."""

import math
import re
from dataclasses import dataclass

import numpy as np

from delib.analysis.summaries import ZERO
from delib.core.jit import Floats

VERDICTS = ("agrees", "close", "better", "worse", "differs", "unreadable")
REPEATS = 2000


@dataclass(frozen=True)
class Kind:
    """How a statistic is compared."""

    closeness: str = ""  # "factor" of 2, "tenth" of the printed value, "points", or not at all
    direction: int = 0  # −1 if lower is better, +1 if higher is, 0 if neither
    points: float = 0.0  # what ten points are in its unit


ERROR, DEVIATION, COUNT = Kind("factor", -1), Kind("factor"), Kind("tenth", -1)
SUCCESS_RATE, ACCELERATION = Kind("points", 1, 0.1), Kind("points", 1, 10)


@dataclass(frozen=True)
class Measured:
    """``values[0]`` is our value of a statistic. The rest are what repeats of the experiment might give."""

    values: Floats
    kind: Kind
    best_known: float = 0.0  # what an error is measured from; NaN if nothing is known


@dataclass(frozen=True)
class Tested:
    """A test's statistic, with what we conclude from it and what the paper's figure implies."""

    value: float
    ours: int
    theirs: int


def resample(size: int, paper_runs: int, rng: np.random.Generator) -> np.ndarray:
    """Rows of indices, each a repeat of the experiment with ``paper_runs`` runs.

    It draws twice. The first draw stands for how far our sample is from the truth, and the second
    for how far the paper's is.
    """
    truths = rng.integers(size, size=(REPEATS, size))
    return np.take_along_axis(truths, rng.integers(size, size=(REPEATS, paper_runs)), axis=1)


def rounding(printed: str, value: float) -> float:
    """Half a unit of the last printed digit, and at most 0.5%: a bare 1 or 220 is not that vague."""
    mantissa = re.search(r"[\d.]+", re.sub(r"[\s,]", "", printed))
    if not value or not math.isfinite(value) or not mantissa:
        return 0.0
    digits = len(mantissa[0].replace(".", "").lstrip("0"))
    return min(0.5 * 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1), 0.005 * abs(value))


def likely_range(measured: Measured) -> tuple[float, float]:
    """The middle 99% of the repeats."""
    repeats = measured.values[~np.isnan(measured.values)]
    if not len(repeats):
        return math.nan, math.nan
    return float(np.quantile(repeats, 0.005, method="lower")), float(
        np.quantile(repeats, 0.995, method="higher")
    )


def verdict(value: float, slack: float, measured: Measured | Tested) -> str:
    """Judge a printed ``value``, give or take ``slack``. An evaluation count of infinity is "never solved"."""
    if math.isnan(value):
        return "unreadable"
    if isinstance(measured, Tested):
        return "agrees" if measured.ours == measured.theirs else "differs"
    kind, ours = measured.kind, float(measured.values[0])
    low, high = likely_range(measured)
    if math.isnan(ours):
        return "differs"
    slack += 1e-12 * abs(value) if math.isfinite(value) else 0  # sums of equal numbers are not exact
    least, most = value - slack, value + slack
    if kind.closeness == "factor" and not math.isnan(measured.best_known):
        gaps = (number - measured.best_known for number in (value, least, most, ours, low, high))
        value, least, most, ours, low, high = (0.0 if abs(gap) < ZERO else gap for gap in gaps)
        if low <= most and least <= high:
            return "agrees"
        if value / 2 <= ours <= 2 * value:
            return "close"
    elif low <= most and least <= high:
        return "agrees"
    elif (
        kind.closeness in ("tenth", "points")
        and abs(ours - value) <= (kind.points or value / 10) + 1e-12 < math.inf
    ):
        return "close"
    if not kind.direction:
        return "differs"
    return "better" if (ours - value) * kind.direction > 0 else "worse"
