"""SciPy's ``differential_evolution`` with its defaults, as an outside reference under the same counter.

It is not in the registry: it stops when it has converged, where delib's algorithms spend their budget.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from delib.core.algorithm import Algorithm
from delib.core.jit import Floats
from delib.core.run import Run, RunOver, Search


@dataclass(frozen=True)
class SciPyDE(Algorithm):
    """best/1/bin with 15·D members and dithered F, stopped at tol = 0.01 and polished by L-BFGS-B."""

    _name = "scipy"

    def search(self, run: Run) -> Search:
        from scipy.optimize import differential_evolution
        from scipy.stats import qmc

        low, high = run.problem.start_bounds.T
        start: str | Floats = "latinhypercube"
        if np.isinf(run.lower).any():  # SciPy needs a box: five times the start range, starting inside that
            start = qmc.scale(qmc.LatinHypercube(run.dim, rng=run.rng).random(15 * run.dim), low, high)
            low, high = low - 2 * (high - low), high + 2 * (high - low)

        def objective(x: Floats) -> float:
            return float(run.evaluate(np.minimum(np.maximum(x, low), high))) if np.isfinite(x @ x) else np.inf

        with suppress(RunOver), np.errstate(all="ignore"):
            differential_evolution(objective, np.column_stack([low, high]), init=start, rng=run.rng)
        yield run.counter.best_x[None], np.array([run.best])
