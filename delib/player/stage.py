"""Recorded runs as compact data, which ``player.js`` reads. This file also runs in the pages, on NumPy alone.

Positions are measured in the problem's box, which runs from 0 to 1. They are stored relative to a *view*, a
cube around the population, so that they stay sharp however far it has shrunk. A whole number is written
in base 64, with a fixed count of digits.
"""

import hashlib
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from delib.player.recording import Floats, Frame

_DIGITS = np.frombuffer(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", np.uint8)
_ZOOM, _DEEPEST = 3, 13  # each level of view is three times as close as the one before
_MOST_DOTS, _MOST_LINES, _MOST_AXES = 200, 16, 10
NOBODY = 1023  # in place of a member's number


def encode(numbers: Any, digits: int) -> str:
    whole = np.clip(np.rint(np.nan_to_num(numbers)), 0, 64**digits - 1).astype(int).reshape(-1, 1)
    return str(_DIGITS[(whole >> 6 * np.arange(digits)[::-1]) & 63].tobytes().decode())


def _found_in(points: Floats, members: Floats) -> NDArray[np.int64]:
    """The number of the member that stands on each point. Of twins, the one in the point's own row."""
    places = {row.tobytes(): k for k, row in enumerate(members)}
    rows = [row.tobytes() for row in points]
    own = [k < len(members) and members[k].tobytes() == row for k, row in enumerate(rows)]
    return np.array([k if own[k] else places.get(row, NOBODY) for k, row in enumerate(rows)], int)


def outcomes(frame: Frame) -> tuple[Any, NDArray[np.int64], Floats]:
    """For each trial: whether it won, the member at one end of its move, and the point at the other end.

    A winner is now a member, and came from the other end. A loser went there from its parent, who stayed.
    """
    trials = frame.trials
    parents = frame.before[: len(trials)] if frame.is_paired else trials
    now, stayed = (_found_in(points, frame.members) for points in (trials, parents))
    won = now != NOBODY
    if frame.is_paired:  # a trial that equals some other member has still lost, if its parent kept its place
        parent_is_gone, equals_parent = stayed != np.arange(len(trials)), now == stayed
        won &= parent_is_gone | equals_parent
    else:  # nor is a probe kept that lands on an old member
        won &= _found_in(trials, frame.before) == NOBODY
    member = np.where(won, now, stayed)
    return won, np.where(member < _MOST_DOTS, member, NOBODY), np.where(won[:, None], parents, trials)


class Stage:
    """A problem as the player shows it: as a map in two dimensions, and otherwise as an axis for each variable."""

    def __init__(self, problem: Any) -> None:
        self.problem, self.is_map = problem, problem.dim == 2
        name = f"{problem.title} ({problem.name})" if problem.title else problem.name
        self.title = f"{name} in {problem.dim}D"
        self._low, high = problem.start_bounds[:_MOST_AXES].T
        self._width = np.where(high > self._low, high - self._low, 1.0)
        self._grounds: dict[tuple[float, ...], tuple[str, str]] = {}

    def _unit(self, points: Any) -> Floats:
        return np.asarray((np.asarray(points)[..., :_MOST_AXES] - self._low) / self._width)

    @cached_property
    def _whole(self) -> tuple[float, ...]:
        return (1.0, *[0.0] * len(self._low))

    def _view(self, points: Floats, current: tuple[float, ...]) -> tuple[float, ...]:
        """(side, lowest corner…). It changes only if the points leave it, or fit a closer one with ease."""
        low, high = np.nan_to_num(points.min(axis=0)), np.nan_to_num(points.max(axis=0))
        reach, side, corner = float((high - low).max()), current[0], np.array(current[1:])
        level = min(math.floor(-math.log(max(reach, 1e-30) / 0.7, _ZOOM)), _DEEPEST)
        is_inside_box = low.min() >= 0 and high.max() <= 1
        if level <= 0 and is_inside_box:
            return self._whole
        closer = float(_ZOOM**-level)
        if closer >= side and (corner <= low).all() and (high <= corner + side).all():
            return current
        corner = np.round(((low + high) / 2 - closer / 2) / (closer / 4)) * (closer / 4)
        return (closer, *(corner.clip(0, 1 - closer) if is_inside_box else corner).tolist())

    def heights(self, view: tuple[float, ...]) -> Floats:
        """A grid over a view, from 0 to 1 by rank, so that the shades cover fair areas at any scale."""
        is_built_in = hasattr(self.problem, "recipe")
        n = (120 if is_built_in else 64) if view == self._whole else 32
        u, v = (low + view[0] * np.linspace(0, 1, n) for low in view[1:])
        points = self._low + self._width * np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
        values = np.nan_to_num(self.problem._values(points.clip(*self.problem.bounds.T)), nan=np.inf)
        return np.sqrt(np.searchsorted(np.sort(values), values).reshape(n, n) / len(values))

    def _ground(self, view: tuple[float, ...]) -> tuple[str, str]:
        if view not in self._grounds:
            text = encode(63 * self.heights(view), 1)
            self._grounds[view] = hashlib.sha256(text.encode()).hexdigest()[:8], text
        return self._grounds[view]

    def _placed(self, points: Any, view: tuple[float, ...]) -> str:
        """On a map, the digits also reach a view's width to each side, for trials that land outside it."""
        relative = (self._unit(points) - view[1:]) / view[0]
        return encode((relative + 1) * 1365, 2) if self.is_map else encode(relative * 63, 1)

    def _lane(self, frames: list[Frame]) -> dict[str, Any]:
        views, drawn = [self._whole], []
        for frame in frames:
            members = frame.members[: _MOST_DOTS if self.is_map else _MOST_LINES]
            points = [members, frame.before[:_MOST_DOTS]] if self.is_map else [members, frame.best[None]]
            view = self._view(self._unit(np.vstack(points)), views[-1])
            if view != views[-1]:
                views.append(view)
            won, member, other = outcomes(frame)
            shown = np.arange(len(won)) if frame.is_paired else np.argsort(~won, kind="stable")
            shown = shown[:_MOST_DOTS]  # among many probes, the few points that were kept come first
            moves = encode((member + 1024 * won)[shown], 2) + self._placed(other[shown], view)
            placed = self._placed(np.vstack([frame.best, members]), view)
            drawn.append([len(views) - 1, placed, moves, int(won.sum()), len(won), len(frame.before)])
        curves = {"spread": [frame.spread for frame in frames]} | {
            name: [frame.adapted.get(name, math.nan) for frame in frames] for name in frames[-1].adapted
        }
        return {
            "generations": [frame.generation for frame in frames],
            "nfev": [frame.nfev for frame in frames],
            "score": _short([frame.score for frame in frames], 7 if self.problem.optimum is None else 3),
            "curves": {name: _short(values, 3) for name, values in curves.items()},
            "views": views,
            "frames": drawn,
        }

    def take(self, runs: list[tuple[dict[str, str], list[Frame]]]) -> dict[str, Any]:
        """All that the browser needs to play some runs side by side. Each has its look, as in the plots."""
        lanes = []
        ground: dict[str, str] = {}
        for look, frames in runs:
            lane = self._lane(frames)
            grounds = [self._ground(view) for view in lane["views"] if self.is_map]
            lanes.append(lane | look | {"grounds": [key for key, _ in grounds]})
            ground |= dict(grounds)
        optimum = self.problem.x_optimum
        return {
            "title": self.title,
            "dim": self.problem.dim,
            "box": np.column_stack([self._low, self._width]).tolist(),
            "optimum": None if optimum is None else self._unit(optimum).tolist(),
            "measure": "value" if self.problem.optimum is None else "error",
            "lanes": lanes,
            "ground": ground,
        }


def _short(values: list[float], digits: int) -> list[float | None]:
    """JSON has no infinity."""
    return [float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in values]
