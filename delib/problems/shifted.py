"""A block moved off the centre and perhaps rotated: the form of CEC 2005 f1 to f14 and CEC 2008 f1 to f6."""

from typing import NamedTuple

import numpy as np

from delib.core.jit import Floats, inlined
from delib.core.maths import multiply, panels
from delib.core.random import Rng, normal
from delib.core.simd import WIDTH, load, store
from delib.problems.blocks import apply_block, griewank_scales

CHUNK = 20  # a batch is taken this many points at a time, so the workspace has a fixed size


class Shifted(NamedTuple):
    block: int
    shift: Floats
    offset: float
    rotated: bool
    matrix: Floats
    noise: float
    scales: Floats
    Y: Floats
    Z: Floats


def shifted_data(
    block: int, shift: Floats, M: Floats | None = None, offset: float = 0, noise: float = 0
) -> Shifted:
    dim = len(shift)
    matrix = panels(np.zeros((1, 1)) if M is None else M)
    Y, Z = np.zeros((2, 1 if M is None and dim > 100 else CHUNK, dim))
    return Shifted(
        block, shift.copy(), float(offset), M is not None, matrix, float(noise), griewank_scales(dim), Y, Z
    )


@inlined
def add_noise(values: Floats, level: float, noise: Rng) -> None:
    """Multiply each value by 1 + level · |N|."""
    if level:
        for i in range(len(values)):
            values[i] *= 1.0 + abs(normal(noise, 0.0, level))


@inlined
def shifted(X: Floats, d: Shifted, noise: Rng, values: Floats) -> None:
    """block((x − shift + offset) M), with noise."""
    for start in range(0, len(X), len(d.Y)):
        chunk = values[start : start + len(d.Y)]
        for i in range(len(chunk)):
            for j in range(0, len(d.shift), WIDTH):
                store(d.Y[i], j, load(X[start + i], j) - load(d.shift, j) + d.offset)
        if d.rotated:
            multiply(d.Z, d.Y, len(chunk), d.matrix)
        apply_block(d.block, d.Z if d.rotated else d.Y, d.scales, chunk)
    add_noise(values, d.noise, noise)
