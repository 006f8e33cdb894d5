"""The exercises of the primer."""

from typing import Any

import numpy as np

from delib.workbook.exercises.marking import Hint, array, exercise, function_of, near, need, one_of, written


@exercise
def no_steps(answer: Any) -> str:
    hints = {
        "at the optimum": "Put F = 0 into the mutant's formula. Can a point arise that was not there at the start?",
        "at its centre": "Nothing in DE takes an average. What is the mutant when F = 0?",
    }
    one_of(answer, "on its best starting point", hints)
    return "Every trial is a copy of another member, and copies of the best one win everywhere."


@exercise
def tiny_population(answer: Any) -> str:
    hints = {
        1: "The three members play different parts, so their order matters.",
        3: "Swapping r2 and r3 turns the difference round, which gives another point.",
        24: "That is the whole population's count. The question is about one target.",
        27: "r1, r2 and r3 are all different.",
    }
    near(answer, 6, hints, "In how many orders can the three other members be r1, r2 and r3?")
    return "If all 24 trials of such a population lose, it has stagnated for good."


@exercise
def evaluations(answer: Any) -> str:
    hints = {3000: "The starting points need values too.", 6000: "A member's own value is remembered."}
    near(answer, 3030, hints, "Each trial is one evaluation, and each member has one trial in a generation.")
    return "Every call counts, also those at the start."


@function_of("rng, X, F")
def steps(function: Any) -> str:
    rng = np.random.default_rng(0)
    for F, shape in ((0.5, (6, 3)), (0.8, (5, 2))):
        X = rng.normal(size=shape).round(3)
        differences = (X[:, None] - X).reshape(-1, shape[1])
        found = np.array([array(function(rng, X, F), shape, "a step for each row of X") for _ in range(400)])
        need(found.any(), "All your steps are zero. Shuffle twice, so that the two members differ.")
        mistakes = {
            "These are whole differences. Multiply them by F.": found[:3],
            "Return the steps alone. The climbers add them to X.": (found[:3] - X) / F,
            "Multiply by the F that you are given, and not by 0.5.": found[:3] / 0.5,
        }
        matches = _matches(found / F, differences)
        if not (is_step := matches.any(axis=1)).all():
            for hint, rows in mistakes.items():
                need(not _matches(rows, differences).any(axis=1).all(), hint)
            row = written(found.reshape(-1, shape[1])[is_step.argmin()])
            raise Hint(
                f"{function.case()}, you return the step {row}. That is not F times a difference of two rows."
            )
        need(found.std(axis=1).max() > 1e-9, "Each member needs a difference of its own.")
        need((found != found[0]).any(), "You take the same members every time. Draw them with rng.")
        need(matches.any(axis=0)[differences.any(axis=1)].all(), "Some pairs of members never give a step.")
    return "To watch them, write U = X + steps(run.rng, X, 0.5) in climbers, and run that."


def _matches(steps: Any, differences: Any) -> Any:
    return np.isclose(steps.reshape(-1, 1, differences.shape[1]), differences).all(axis=2)
