"""The exercises of the lesson on DE in twenty lines."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from delib.workbook.exercises import following
from delib.workbook.exercises.marking import array, exercise, function_of, near, need, pair, written

_NOT_IN_PLACE = "Draw with rng. Its permutation returns the shuffled items, and leaves your list as it was."


@exercise
def trial_by_hand(answer: Any) -> str:
    given = array(answer, (2,), "a point, such as [1, 2]").tolist()
    hints = {
        (4.0, 3.0): "That is the mutant. Now do the crossover.",
        (4.0, 4.0): "It is the second coordinate that comes from the mutant, and the first from the target.",
        (0.0, 2.0): "Remember to multiply the difference by F.",
        (0.0, 5.0): "Check the order of the difference: it is r2 minus r3.",
    }
    need(given == [0, 3], hints.get(tuple(given), "First work out the mutant, r1 + 0.5 × (r2 − r3)."))
    return "The mutant is (4, 3), and the trial (0, 3). Its value, 2, beats the target's 5."


@exercise
def changed_coordinates(answer: Any) -> str:
    hints = {
        3.0: "One coordinate always comes from the mutant.",
        4.0: "The forced one is not drawn again: nine are left.",
    }
    near(answer, 1 + 9 * 0.3, hints, "One coordinate is certain, and each of the others has the chance CR.")
    return "So even CR = 0 changes one coordinate, and no trial is wasted on a copy."


@function_of("rng, NP, i, count")
def pick_others(function: Any) -> str:
    rng = np.random.default_rng(0)
    unordered = "Your picks come in a fixed order, as from a set or after sorting. Keep them as drawn."

    def picks(NP: int, i: int, count: int) -> list[int]:
        result = function(rng, NP, i, count)
        need(not isinstance(result, set), unordered)
        picked = array(result, (count,), f"a list of {count} numbers").tolist()
        need(set(picked) <= set(range(NP)), f"The members are 0 to {NP - 1}, but you pick {written(picked)}.")
        need(i not in picked, f"For i = {i} you picked i itself. With r1 equal to i, it is another strategy.")
        need(len(set(picked)) == count, "You picked one member twice. If r2 is r3, the difference is zero.")
        return [int(k) for k in picked]

    for NP, i in ((5, 0), (5, 2), (5, 4), (7, 3)):
        draws = [picks(NP, i, 3) for _ in range(600)]
        need(draws.count(draws[0]) < len(draws), f"For i = {i} you always pick {draws[0]}. {_NOT_IN_PLACE}")
        need(len(np.unique(draws)) == NP - 1, "Some members are never picked. Draw from them all.")
        need(any(draw != sorted(draw) for draw in draws), unordered)
        pairs = {(r1, r2) for r1, r2, _ in draws}
        need(len(pairs) == (NP - 1) * (NP - 2), "Some members never follow each other. Draw each at random.")
    for i in range(6):
        picks(6, i, 5)
    return "They are all different, and none is the target."


@function_of("rng, x, v, CR", may_change=["v"])
def crossover(function: Any) -> str:
    rng = np.random.default_rng(0)

    def taken(D: int, CR: float) -> Any:
        """For many trials, which coordinates came from the mutant."""
        x, v = np.arange(D) + 0.5, np.arange(D) + 100.25
        trials = np.array([array(function(rng, x, v, CR), x.shape, "a point like x") for _ in range(900)])
        need(((trials == x) | (trials == v)).all(), "Each coordinate is that of x or of v, and nothing else.")
        return trials == v

    for D in (10, 4):
        _need_binomial(partial(taken, D))
    return "That is binomial crossover."


def _need_binomial(taken: Callable[[float], Any]) -> None:
    """``taken(CR)`` tells, for many trials, which coordinates came from the mutant."""
    none = taken(0.0)
    counts, D = none.sum(axis=1), none.shape[1]
    hints = {
        "most of your trial comes from the mutant. CR is the chance of taking from it": none.mean() < 0.7,
        "your trial is a copy of its target. Force one coordinate to come from the mutant": counts.any(),
        "some trials take nothing from the mutant. Draw the forced one once, before the loop": counts.all(),
        "exactly one coordinate should come from the mutant": (counts == 1).all(),
        "some coordinates never change. Each should have a chance to be the forced one": none.any(0).all(),
    }
    for hint, is_fine in hints.items():
        need(is_fine, f"With CR = 0, {hint}.")
    for CR in (0.3, 0.8):
        counts, expected = taken(CR).sum(axis=1), 1 + (D - 1) * CR
        need(set(counts) != {1, D}, "In crossover, draw a number for each coordinate, and not one for all.")
        found = f"With CR = {CR}, your trials take {counts.mean():.1f} of {D} coordinates from the mutant on average"
        need(abs(counts.mean() - expected) < 0.04 * D, f"{found}. It should be {expected:.1f}.")


@function_of("objective, trial_for, X, values")
def next_generation(function: Any) -> str:
    start, proposals = [[3.0], [2.0], [1.0], [5.0]], [[0.5], [-4.0], [-1.0], [4.5]]
    population, seen, calls = [list(x) for x in start], [], []

    def objective(x: Any) -> float:
        calls.append(x)
        return float(x[0] ** 2)

    def make_trial(members: Any, i: int) -> list[float]:
        seen.append(np.array(members, float).tolist())
        return list(proposals[i])

    result = pair(function(objective, make_trial, population, [x[0] ** 2 for x in start]))
    members = array(result[0], (4, 1), "a list of the members").ravel().tolist()
    values = array(result[1], (4,), "a list of their values").tolist()
    need(len(seen) == 4, "Call trial_for once for each member.")
    need(
        all(one == start for one in seen),
        "A later trial was made from a population that already had a winner in it. Keep the winners apart until "
        "the generation ends. (Letting them in at once is a known variant, which the MDE paper studies.)",
    )
    need(len(calls) == 4, f"You made {len(calls)} evaluations for 4 trials. Each needs just one.")
    mistakes = {
        (0.5, 2, 1, 4.5): "On a tie the trial wins, which lets DE drift across flat ground. Use <=.",
        (3, -4, -1, 5): "You keep the worse of the two. We minimise, so the lower value wins.",
    }
    case = f"With the members {start}, the trials {proposals} and f = x², you keep {written(members)}."
    right = [0.5, 2, -1, 4.5]
    need(members == right, mistakes.get(tuple(members), f"{case} It should be {right}."))
    need(values == [x**2 for x in members], f"{case} But the values that you return are {written(values)}.")
    return "Every trial was made from the old population, and evaluated once."


@function_of("objective, bounds, NP, F, CR, generations")
def whole_de(function: Any) -> str:
    """Each step is tested once those before it are known to be right, so that none takes the blame for another."""
    following.need_an_even_start(function)
    following.need_mutants(function, F=0.3, CR=1.0, generations=40)
    _need_binomial(lambda CR: following.need_mutants(function, F=0.9, CR=CR, generations=160)[0])
    _, are_all_drawn = following.need_mutants(function, F=0.45, CR=1.0, generations=500)
    need(are_all_drawn, "Some members never serve as r1, r2 and r3 in some order. Draw them at random.")
    following.need_selection(function)
    return "You have written Differential Evolution. Try it: whole_de(valley, box, 20, 0.7, 0.9, 100)."
