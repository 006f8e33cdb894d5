"""A solution of a CEC 2011 problem, drawn as the thing itself."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from numpy.typing import ArrayLike

from delib.core.jit import Floats, compiled
from delib.core.problem import Benchmark
from delib.display import style
from delib.display.style import BLUE, FAINT, GREEN, INK, ORANGE, RED, Figure, figure
from delib.problems.cec2011 import orbits, spacecraft

_AU = 149597870.66  # km
_HOURS = np.arange(1, 25)


def solution(problem: Benchmark, x: ArrayLike, title: str = "") -> Figure:
    """The point ``x`` of a CEC 2011 problem, beside the parts of its value."""
    key = problem.name.removeprefix("cec2011/").split(".")[0]
    if key not in _PICTURES:
        raise ValueError(f"Only the CEC 2011 problems have pictures, and {problem.name} is not one.")
    point = np.array(x, float)
    parts = problem.parts(point)  # also leaves the wave, the pattern and so on in problem.data
    fig, (left, right) = figure(
        1, 2, height=5, title=title or style.titled(problem.name), width_ratios=(3, 1)
    )
    _PICTURES[key](left, problem, point)
    lines = [
        *parts.items(),
        *[("total", sum(parts.values()))] * (len(parts) > 1),
        ("best known", problem.best_known),
    ]
    for k, (name, value) in enumerate(lines):
        weight = "bold" if k == len(lines) - 2 else "normal"
        right.text(0, 0.95 - 0.13 * k, name, color="#555555", fontsize=9)
        right.text(
            0,
            0.9 - 0.13 * k,
            style.number(np.nan if value is None else value, 7),
            fontsize=12,
            fontweight=weight,
        )
    right.set_axis_off()
    if problem.notes:
        fig.caption(problem.notes)
    return fig


def _sound(ax: Any, problem: Benchmark, x: Floats) -> None:
    ax.plot(problem.data.wanted, color="#cccccc", linewidth=5, label="the sound to match")
    ax.plot(problem.data.wave, color=BLUE, label="this solution")
    ax.set(xlabel="sample", ylabel="amplitude", ylim=(-1.6, 1.6))
    ax.legend(frameon=False, ncols=2)


def _atoms(ax: Any, problem: Benchmark, x: Floats) -> None:
    atoms = x.reshape(-1, 3) - x.reshape(-1, 3).mean(axis=0)
    axes = np.linalg.svd(atoms)[2]
    u, v, depth = (atoms @ axes.T @ np.array([[0.95, 0, 0.31], [0.1, 0.95, -0.3], [-0.3, 0.31, 0.9]])).T
    reach = 1.25 if problem.name.endswith("02") else 3.0
    for a, b in itertools.combinations(range(len(atoms)), 2):
        if np.linalg.norm(atoms[a] - atoms[b]) < reach:
            ax.plot(u[[a, b]], v[[a, b]], color=FAINT, zorder=1)
    order = np.argsort(depth)
    ax.scatter(u[order], v[order], s=520, c=depth[order], cmap="Blues", edgecolors=INK, zorder=2)
    ax.set(
        xlabel=f"position; darker atoms are nearer, and lines join those within {reach:g}", ylabel="position"
    )
    ax.set_aspect("equal", "datalim")
    ax.margins(0.12)


def _control(ax: Any, problem: Benchmark, x: Floats) -> None:
    grid = np.linspace(problem.bounds[0, 0], problem.bounds[0, 1], 1500)
    ax.plot(grid, problem(grid[:, None]), color=FAINT, linewidth=0.8, label="every setting")
    ax.plot(x, problem(x), "o", color=RED, markersize=9, label="this solution")
    ax.set(xlabel="catalyst blend" if problem.name.endswith("03") else "coolant flow", ylabel="cost")
    style.log_axis(ax)
    ax.legend(frameon=False)


def _radar(ax: Any, problem: Benchmark, x: Floats) -> None:
    phi = problem.data.phi
    ax.bar(np.arange(1, len(phi) + 1), phi, color=np.where(phi >= phi.max() - 1e-6, RED, BLUE))
    ax.axhline(0.5, color=FAINT, linestyle=":")
    ax.set(
        xlabel="sample of the autocorrelation; the cost is the highest bar, and at least 0.5",
        ylabel="side lobe",
    )


def _network(ax: Any, problem: Benchmark, x: Floats) -> None:
    d, buses = problem.data, np.exp(2j * np.pi * np.arange(6) / 6)
    ends = [tuple(sorted(d.lines[k, :2].astype(int))) for k in d.built]
    for n, (a, b) in enumerate(ends):
        offset = (
            0.05j
            * (buses[b] - buses[a])
            / abs(buses[b] - buses[a])
            * (ends[:n].count((a, b)) - ends.count((a, b)) / 2 + 0.5)
        )
        line = buses[[a, b]] + offset
        label = {0: "existing line", 7: "new line"}.get(n)
        ax.plot(line.real, line.imag, color=FAINT if n < 7 else RED, linewidth=2, label=label)
    for k, bus in enumerate(buses):
        box = {"boxstyle": "circle", "facecolor": "white", "edgecolor": GREEN if d.injections[k] > 0 else INK}
        ax.text(
            bus.real,
            bus.imag,
            f"bus {k + 1}\n{d.injections[k]:+.2f}",
            ha="center",
            va="center",
            bbox=box,
            fontsize=9,
        )
    ax.set(xlim=(-1.9, 1.3), ylim=(-1.15, 1.15), aspect="equal")
    ax.legend(frameon=False, loc="upper left", title="numbers: net power")
    ax.set_axis_off()


def _market(ax: Any, problem: Benchmark, x: Floats) -> None:
    image = ax.imshow(100 * x.reshape(6, 21), cmap="Blues", aspect="auto", extent=(0.5, 21.5, 6.5, 0.5))
    ax.set(xlabel="load", ylabel="generator", xticks=range(1, 22, 2))
    ax.figure.colorbar(image, ax=ax, label="power bought through the pool (MW)")


def _antenna(ax: Any, problem: Benchmark, x: Floats) -> None:
    pattern = problem.data.P[:300]
    ax.plot(np.linspace(0, 360, 300), 20 * np.log10(pattern / pattern.max()).clip(-3), color=BLUE)
    ax.axhline(problem.data.parts[0], color=RED, linestyle=":", label="highest side lobe")
    ax.set(
        xlabel="direction (degrees); the beam should point to 180",
        ylabel="gain (dB)",
        xticks=range(0, 361, 60),
    )
    ax.legend(frameon=False)


def _day(ax: Any, problem: Benchmark, x: Floats) -> None:
    outputs = problem.data.outputs.reshape(25, -1)[1:].T
    colors = colormaps["cividis"](np.linspace(0, 1, len(outputs)))
    ax.stackplot(_HOURS, outputs, colors=colors, edgecolor="white", linewidth=0.5)
    ax.plot(_HOURS, problem.data.demand, "o-", color=RED, markersize=3, label="demand")
    ax.set(xlabel="hour", ylabel="output (MW), a band for each unit", xlim=(1, 24))
    ax.legend(frameon=False, loc="upper left")


def _units(ax: Any, problem: Benchmark, x: Floats) -> None:
    d, (low, high), units = problem.data, problem.bounds.T, np.arange(1, len(x) + 1)
    ax.bar(units, high - low, bottom=low, color="#dddddd", label="allowed range")
    if len(d.zone_units):
        edges = d.zone_edges
        ax.bar(d.zone_units + 1, edges[1] - edges[0], bottom=edges[0], color=ORANGE, label="prohibited zone")
    ax.plot(units, x, "o", color=BLUE, markersize=6 if len(x) < 50 else 3, label="output")
    ax.set(xlabel=f"unit; together they must supply {d.demand[0]:,.0f} MW", ylabel="MW")
    ax.legend(frameon=False, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))


def _reservoirs(ax: Any, problem: Benchmark, x: Floats) -> None:
    ax.set_axis_off()
    top, bottom = ax.inset_axes((0.08, 0.55, 0.92, 0.42)), ax.inset_axes((0.08, 0.08, 0.92, 0.4))
    for k, look in enumerate(style.looks(f"plant {k + 1}" for k in range(4)).values()):
        top.plot(_HOURS, problem.data.V[k::4], markersize=3, **look)
        bottom.plot(_HOURS, problem.data.Q[k::4], markersize=3, drawstyle="steps-mid", **look)
    top.set(ylabel="volume (10⁴ m³)", xticklabels=[])
    bottom.set(xlabel="hour", ylabel="discharge (10⁴ m³)")
    top.legend(frameon=False, ncols=4, loc="lower left", bbox_to_anchor=(0, 1))


_planet, _coast = compiled(orbits.planet), compiled(orbits.coast)


def _tour(ax: Any, problem: Benchmark, x: Floats) -> None:
    stops = spacecraft.TOURS[problem.name.split("/")[1]]
    for name in dict.fromkeys(stops):
        a, elements = spacecraft.PLANETS[name][2], problem.data.elements[stops.index(name)]
        orbit = np.array([_planet(a, elements, day)[0] for day in np.linspace(0, 365.25 * a**1.5, 90)]) / _AU
        ax.plot(orbit[:, 0], orbit[:, 1], color="#cccccc", linewidth=1)
        if a > 0.15 * max(spacecraft.PLANETS[stop][2] for stop in stops):
            ax.annotate(name, orbit[orbit[:, 1].argmin(), :2], color=FAINT, fontsize=8, ha="center", va="top")
    labels = ("launch and fly-bys", "manoeuvres in deep space")
    for k, arc in enumerate(problem.data.arcs):
        times = arc[6] * (1 - np.cos(np.linspace(0, np.pi, 70))) / 2
        path = np.array([_coast(tuple(arc[:3]), tuple(arc[3:6]), t)[0] for t in times]) / _AU
        ax.plot(path[:, 0], path[:, 1], color=BLUE, linewidth=1.1)
        ax.plot(
            *path[0, :2], "o^"[k % 2], color=(GREEN, RED)[k % 2], zorder=3, label=labels[k] if k < 2 else None
        )
    ax.plot(*path[-1, :2], "s", color=INK, label=f"arrival at {stops[-1]}")
    ax.plot(0, 0, "*", color=ORANGE, markersize=9)
    ax.set(xlabel="astronomical units", ylabel="astronomical units")
    ax.set_aspect("equal", "datalim")
    ax.legend(frameon=False, fontsize=8, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))


_PICTURES: dict[str, Callable[[Any, Benchmark, Floats], None]] = {
    "tp01": _sound,
    "tp02": _atoms,
    "tp03": _control,
    "tp04": _control,
    "tp05": _atoms,
    "tp06": _radar,
    "tp07": _network,
    "tp08": _market,
    "tp09": _antenna,
    "tp10": _day,
    "tp11": _units,
    "tp12": _reservoirs,
    "tp13": _tour,
    "tp14": _tour,
}
