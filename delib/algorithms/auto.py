"""What ``minimize`` runs unless told otherwise."""

from dataclasses import dataclass

from delib.algorithms.jso import JSO
from delib.core.run import Run


@dataclass(frozen=True)
class Auto(JSO):
    """jSO, with a first population no larger than the budget can evolve."""

    def first_size(self, run: Run) -> int:
        return self.pop_size or max(8, min(max(super().first_size(run), 60), round(run.max_evals**0.5)))
