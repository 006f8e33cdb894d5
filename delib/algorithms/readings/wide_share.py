"""HSPEADE with another upper end for the share p. Its paper prints 2.50, and we read 0.25."""

from dataclasses import dataclass

from delib.algorithms.hspeade import (
    HIGH,
    HSPEADE,
    LOW,
    SCORES,
    Harmonies,
    begin_turn,
    end_turn,
    new_harmonies,
)
from delib.algorithms.operators.greedy import greedy_generation
from delib.algorithms.operators.population import Population, best_of, members, random_start
from delib.core.algorithm import setting
from delib.core.counter import Counter, running
from delib.core.jit import compiled
from delib.core.run import Run, Search


@compiled
def _evolve(
    run: Counter, pop: Population, hs: Harmonies, by_group: bool, rule: int, bandwidth: float, stretch: float
) -> None:
    """As ``hspeade.evolve``. The memory keeps p in its usual range, which is stretched when a harmony plays."""
    while running(run):
        h, best_before = begin_turn(run, hs, bandwidth), pop.f[best_of(pop.f, len(pop.f))]
        pop.F[:], pop.CR[:] = hs.memory[h, 0], hs.memory[h, 1]
        greedy_generation(run, pop, by_group, min(LOW[2] + stretch * (hs.memory[h, 2] - LOW[2]), 1.0))
        end_turn(run, pop, hs, h, rule, best_before)


@dataclass(frozen=True)
class WideShareHSPEADE(HSPEADE):
    """HSPEADE whose p ranges from 0.05 to ``p_max``. A share above 1 is the whole population."""

    p_max: float = setting(2.5, 0.05, 2.5)

    def search(self, run: Run) -> Search:
        pop = random_start(run, self.pop_size, archive=self.pop_size)
        hs = new_harmonies(run, self.memory_size + 1)
        by_group, rule = self.mutation == "current-to-gr_best", SCORES.index(self.score)
        stretch = (self.p_max - LOW[2]) / (HIGH[2] - LOW[2])
        while True:
            yield members(pop)
            _evolve(run.counter, pop, hs, by_group, rule, self.bandwidth, stretch)
