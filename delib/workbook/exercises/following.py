"""Follows a reader's whole DE by the points that it evaluates. We choose their values, and so who wins."""

from typing import Any

import numpy as np

from delib.workbook.exercises.marking import Hint, array, need, written

_BOUNDS = [(-5.0, 5.0), (0.0, 9.0), (-8.0, 1.0), (-4.0, 6.0), (10.0, 20.0), (-9.0, -3.0)]
_LOW, _HIGH = np.array(_BOUNDS).T


def _evaluated(function: Any, F: float, CR: float, values: Any) -> tuple[Any, Any]:
    """The points that were given these values, with a row for the start and for each generation; and the answer."""
    (rows, NP), calls = values.shape, []

    def objective(x: Any) -> float:
        calls.append(array(x, _LOW.shape, "one point for the objective, as long as bounds"))
        return float(values.flat[(len(calls) - 1) % values.size])

    best = function(objective, list(_BOUNDS), NP, F, CR, rows - 1)
    due = f"With NP = {NP} and generations = {rows - 1}, the start and the trials take {values.size} evaluations"
    made = f"{due}, and you made {len(calls)}."
    need(len(calls) != 2 * NP or rows == 2, f"{made} That is one generation. Is your return inside the loop?")
    need(len(calls) >= values.size, f"{made} Evaluate every member at the start, and then every trial.")
    need(len(calls) == values.size, f"{made} Evaluate each point once, and stop after the last generation.")
    return np.reshape(calls, (rows, NP, -1)), best


def _fits(U: Any, targets: Any, X: Any, F: float) -> Any:
    """For each trial, r1, r2 and r3: whether those rows of ``X`` could have made it. Any repair will do."""
    V = X[:, None, None] + F * (X[:, None] - X)
    U, targets = U[:, None, None, None], targets[:, None, None, None]
    return ((abs(V - U) < 1e-11) | (targets == U) | (V < _LOW) | (V > _HIGH)).all(axis=-1)


def need_an_even_start(function: Any) -> None:
    start = _evaluated(function, 0.5, 0.5, np.zeros((2, 100)))[0][0]
    shares = (start - _LOW) / (_HIGH - _LOW)
    is_spread = (abs(shares - 0.5) <= 0.5).all() and np.ptp(shares, axis=0).min() > 0.8
    are_free = abs(np.corrcoef(shares.T) - np.eye(len(_LOW))).max() < 0.7
    need(is_spread and are_free, "Start each coordinate by a draw of its own, between its own two bounds.")


def need_mutants(function: Any, F: float, CR: float, generations: int) -> tuple[Any, bool]:
    """Here every trial loses, so the members stay. Return which coordinates changed, and whether all draws came up."""
    NP = 5
    points = _evaluated(function, F, CR, np.arange(NP * (generations + 1)).reshape(-1, NP))[0]
    X, U, targets = points[0], points[1:].reshape(-1, len(_LOW)), np.tile(np.arange(NP), generations)
    need(not ((U < _LOW) | (U > _HIGH)).any(), "A trial lay outside the bounds. Put it back on the wall.")
    need(CR < 1 or (X[targets] != U).any(), "Even with CR = 1, you evaluate only copies of the members.")
    fits = _fits(U, X[targets], X, F)
    if not (is_mutant := fits.any(axis=(1, 2, 3))).all():
        k = is_mutant.argmin()
        recent = np.vstack([X, U[max(k - NP, 0) : k]])
        need(
            not _fits(U[[k, k]], np.array([X[k % NP], U[k - NP] if k >= NP else X[k]]), recent, F).any(),
            "A later trial is made from one that lost. The target must stay as it is, unless its trial is no worse.",
        )
        raise Hint(
            f"With the members {written(X.round(2))}, F = {F} and CR = {CR}, your trial for member {k % NP} is "
            f"{written(U[k].round(2))}. No three members give that, as r1 + F × (r2 − r3) crossed with the target."
        )
    i, r1, r2, r3 = np.indices((NP,) * 4)
    are_others = (r1 != i) & (r2 != i) & (r3 != i) & (r1 != r2) & (r1 != r3) & (r2 != r3)
    if not (is_fair := (fits & are_others[targets]).any(axis=(1, 2, 3))).all():
        k = is_fair.argmin()
        a, b, c = np.argwhere(fits[k])[0]
        made = f"Your mutant for member {k % NP} is X[{a}] + F × (X[{b}] − X[{c}])."
        is_by_chance = is_fair.mean() > 0.05 and not fits.any(axis=(2, 3)).all(axis=0).any()  # no fixed base
        need(is_by_chance, f"{made} It should be r1 + F × (r2 − r3), of three other members.")
        raise Hint(f"{made} r1, r2 and r3 must differ from each other, and from the target.")
    return X[targets] != U, fits.reshape(-1, *are_others.shape).any(axis=0)[are_others].all()


def _is_selected(points: Any, values: Any, F: float, wins: Any) -> bool:
    """A winner may join the population at once or after the generation, so there are two that may make a trial."""
    X, f = points[0].copy(), values[0].copy()
    for U, fu in zip(points[1:], values[1:], strict=True):
        before = X.copy()
        for i in range(len(X)):
            if not any(_fits(U[[i]], X[[i]], members, F).any() for members in (before, X)):
                return False
            if wins(fu[i], f[i]):
                X[i], f[i] = U[i], fu[i]
    return True


def need_selection(function: Any) -> None:
    """The values sink unevenly, so that trials win, lose and tie. One point is by far the best."""
    for place in ((-9, 2), (-1, 4)):
        values = np.random.default_rng(place[1]).integers(5, size=(31, 6)) - np.arange(31)[:, None] // 3 + 5
        values[place], values[-1, 0] = -99, -50
        points, best = _evaluated(function, 0.6, 0.7, values)
        if not _is_selected(points, values, 0.6, np.less_equal):
            need(not _is_selected(points, values, 0.6, np.less), "On a tie the trial wins. Use <=.")
            raise Hint(
                "Your trials are right until one wins. But a later trial is not made from the members that should "
                "be left. A trial replaces its own target, and its value, if it is no worse."
            )
        is_best = np.array_equal(array(best, _LOW.shape, "one point, the best member"), points[place])
        need(is_best, "The search is right. Now return the member with the lowest value.")
