"""The exercises of the lesson on your own problem."""

from typing import Any

import numpy as np

from delib.workbook.exercises.marking import exercise, function_of, near, need, one_of, written


@function_of("p, minutes, measured")
def cooling_misfit(function: Any) -> str:
    minutes, measured = np.array([0.0, 5, 10, 20]), np.array([88.0, 69, 50, 38])
    for room, start, rate in ([20.0, 90.0, 0.07], [25.0, 80.0, 0.02]):
        misses = room + (start - room) * np.exp(-rate * minutes) - measured
        right = misses @ misses
        mistakes = {
            "Square the misses. Otherwise those above and below cancel.": misses.sum(),
            "Square each miss first, and then add them up.": misses.sum() ** 2,
            "That is the mean. It has the same minimum, but give the sum.": right / len(misses),
            "That is the root of the sum. Give the sum itself.": np.sqrt(right),
            "Square each miss, and do not just drop its sign.": abs(misses).sum(),
            "delib minimises, so no minus sign is needed.": -right,
        }
        function.expect((np.array([room, start, rate]), minutes, measured), right, mistakes)
    return "In JupyterLab, hand it to delib.minimize with args=(minutes, measured)."


def _allows(rule: Any, x: Any) -> bool:
    """For SciPy's constraints in any of their forms. A page has no SciPy, so they are known by their fields."""
    if isinstance(rule, list | tuple):
        return all(_allows(one, x) for one in rule)
    if isinstance(rule, dict) and "fun" in rule:
        value, low, high = rule["fun"](x), 0, 0 if rule.get("type") == "eq" else np.inf
    else:
        need(hasattr(rule, "lb"), "This should be a LinearConstraint or a NonlinearConstraint.")
        low, high = rule.lb, rule.ub
        if hasattr(rule, "A"):
            need(
                np.shape(rule.A)[-1:] == (3,),
                "A LinearConstraint needs a weight for each of the three sides.",
            )
            value = np.dot(rule.A, x)
        else:
            value = rule.fun(x) if hasattr(rule, "fun") else x
    need(
        np.asarray(value).dtype != bool,
        "Return the length plus the girth, and not True or False. The limits do the comparing.",
    )
    return bool(np.all((low <= np.asarray(value)) & (np.asarray(value) <= high)))


@exercise
def parcel_rule(answer: Any) -> str:
    need(not callable(answer), "Wrap the function in a NonlinearConstraint, with its two limits.")

    shapes = np.array([(100, 50, 50), (260, 10, 10), (20, 110, 30), (20, 30, 110), (2, 148, 1), (2, 1, 148)])
    parcels = np.concatenate([size * shapes for size in (0.999, 1.001, 0.001, 0.6, 1.2, 1.7, 3, 200)])
    allowed, fits = np.array([_allows(answer, x) for x in parcels]), parcels @ [1, 2, 2] <= 300
    mistakes = {
        "This allows only the parcels that are too large. 300 is the upper limit.": ~fits,
        "That is the girth alone. Add the length.": parcels @ [0, 2, 2] <= 300,
        "The girth counts the width twice, and the height twice.": parcels @ [1, 1, 1] <= 300,
        "The length counts only once.": parcels @ [2, 2, 2] <= 300,
    }
    for hint, wrong in mistakes.items():
        need((allowed != wrong).any(), hint)
    k = (allowed != fits).argmax()
    fate = "fits, and your rule refuses it" if fits[k] else "is too large, and your rule allows it"
    need(allowed[k] == fits[k], f"The parcel {written(parcels[k])} {fate}.")
    return (
        "The roomiest such parcel is 100 by 50 by 50. In JupyterLab, let delib.minimize find it, with minus the "
        "volume as the cost."
    )


@exercise
def night_budget(answer: Any) -> str:
    hints = {
        9600: "That is the whole night's work. It has to be shared among five runs.",
        480: "Four workers make four evaluations at a time.",
        2400: "That is what one worker does in the night. There are four of them, and five runs.",
        32: "An hour has 3600 seconds.",
    }
    near(answer, 1920, hints, "How many evaluations fit into the night on one core? Go on from there.", 0.5)
    return "Leave some slack, since workers wait whenever a batch has fewer points than there are workers."


@function_of("x, bounds")
def at_a_wall(function: Any) -> str:
    bounds = np.array([(0, 1), (-5000, 5000), (0, 1e-6), (1000, 1002), (-9, -7)])
    low, high = bounds.T
    for share in (0.5, 0, 1, 0.00099, 0.99901, 0.00101, 0.99899, np.array([0.3, 0, 0.8, 1, 0.5])):
        x = low + share * (high - low)
        function.expect((x, bounds), np.minimum(x - low, high - x) <= (high - low) / 1000)
    return "If such a wall is only your guess, move it outwards and run again."


@exercise
def same_cost(answer: Any) -> str:
    hints = {
        "the budget is too small": "Runs that stop too early end on different costs. These agree to ten digits.",
        "the runs are trapped": "Different traps would hardly have the same depth, to ten digits.",
    }
    one_of(answer, "the data cannot tell", hints)
    return (
        "Many points fit equally well. No optimiser can mend that: it takes other data, or a simpler model."
    )
