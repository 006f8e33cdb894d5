"""Pictures of judged cells and experiments."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from delib.analysis.summaries import ZERO, need
from delib.display import style
from delib.display.style import BLUE, FAINT, GREEN, RED, Figure, figure, plain
from delib.display.tables import FIT_COLORS, VERDICT_LOOKS, has_cause

WHAT_FITS = (
    "An experiment is one algorithm on one problem. It fits if each printed mean, median, count and success rate "
    "lies within the scatter of our runs, or within 10% of ours, where values count from the best known one."
)


def _stack(ax: Any, counts: pd.DataFrame, colors: Mapping[str, str], shares: bool = False) -> None:
    counts = counts.reindex(columns=list(colors), fill_value=0)
    widths = counts.div(counts.sum(axis=1).clip(lower=1), axis=0) * 100 if shares else counts
    left = np.zeros(len(counts))
    for column, color in colors.items():
        drawn = ax.barh(range(len(counts)), widths[column], 0.72, left, color=color, label=column)
        room = widths[column] > 0.02 * widths.sum(axis=1)
        ink = "white" if color in (BLUE, RED, GREEN) else style.INK
        numbers = np.where(room, counts[column].astype(str), "")
        ax.bar_label(drawn, numbers, label_type="center", fontsize=8, color=ink)
        left += widths[column].to_numpy()
    ax.set_yticks(range(len(counts)), [plain(row) for row in counts.index])
    ax.set_ylim(len(counts) - 0.5, -0.5)
    ax.set_xlim(0, max(left.max(), 1))


def verdict_bars(counts: pd.DataFrame, title: str = "") -> Figure:
    """A bar for each row of a table whose columns count verdicts."""
    fig, (ax,) = figure(height=max(2.6, 1.3 + 0.27 * len(counts)), title=title)
    counts = counts.rename(columns={name: look.words for name, look in VERDICT_LOOKS.items()})
    _stack(ax, counts, {look.words: look.color for look in VERDICT_LOOKS.values()}, shares=True)
    ax.set_xlabel("share of the printed cells (%); the numbers count cells")
    style.legend(fig, [ax])
    return fig


def scoreboard(groups: Mapping[str, pd.DataFrame], title: str) -> Figure:
    """For each group of experiments, a bar of how they fit. A miss with a possible cause is hatched."""
    both = pd.concat(groups, names=["group", None]).reset_index("group")
    counts, hatched = (
        pd.crosstab(rows["group"].to_numpy(), rows["fit"].to_numpy()).reindex(
            index=list(groups), columns=list(FIT_COLORS), fill_value=0
        )
        for rows in (both, both[has_cause(both).to_numpy()])
    )
    fig, (ax,) = figure(height=2.1 + 0.36 * len(groups), title=title)
    words = {"better": "ours is better", "worse": "ours is worse", "differs": "better and worse"}
    colors = {words.get(name, name): color for name, color in FIT_COLORS.items()}
    _stack(ax, counts.rename(columns=words), colors, shares=True)
    for number in ax.texts:  # each keeps a patch of its bar's colour, clear of the hatching
        number.set(fontsize=9, zorder=5)
    unit = 100 / counts.sum(axis=1)
    stripes: dict[str, Any] = {"hatch": "////", "edgecolor": "white", "linewidth": 0}
    for name, ends in counts.cumsum(axis=1).mul(unit, axis=0).items():
        width = hatched[name] * unit
        ax.barh(range(len(groups)), width, 0.72, ends - width, fill=False, **stripes)
    for number, color in zip(ax.texts, np.repeat(list(colors.values()), len(groups)), strict=True):
        number.set_bbox({"facecolor": color, "linewidth": 0, "pad": 1})
    ax.set_xticks([0, 50, 100], ["none", "half", "all"])
    ax.set_xlabel("share of the experiments; the numbers count them")
    key = [
        *ax.get_legend_handles_labels()[0],
        Patch(facecolor=FAINT, label="has a possible cause", **stripes),
    ]
    fig.legend(handles=key, loc="outside right center", frameon=False, fontsize=9)
    fig.caption(
        f"{WHAT_FITS} A miss with a possible cause is still a miss: the paper's notebook names the cause."
    )
    return fig


def _marks(ax: Any, x: pd.Series, y: pd.Series, verdicts: pd.Series) -> None:
    for verdict, look in VERDICT_LOOKS.items():
        if (chosen := (verdicts == verdict) & x.notna()).any():
            words = {"better": "ours is lower", "worse": "ours is higher"}.get(verdict, verdict)
            mark = {
                "color": look.color,
                "markersize": 6,
                "markeredgewidth": 0.4,
                "markeredgecolor": "#555555",
            }
            ax.plot(x[chosen], y[chosen], look.marker, label=words, clip_on=False, **mark)


def printed_against_ours(
    cells: pd.DataFrame,
    what: str,
    title: str = "",
    *,
    by_problem: bool = False,
    best_known: Mapping[str, float] | None = None,
) -> Figure:
    """Each cell's printed value against ours, with a panel for each algorithm. On the diagonal they agree.

    ``by_problem`` draws their ratio instead, in a row for each problem, which shows small misses too.
    With ``best_known``, raw values are drawn as their gaps to those. A column ``remark`` is written beside the ratios.
    """
    need(cells, "algorithm", "value", "ours", "verdict", *["problem"] * (by_problem or bool(best_known)))
    numbers = cells.filter(["value", "ours", "low", "high"])
    if best_known:
        numbers = numbers.sub(cells["problem"].map(best_known), axis=0)
    cells = cells.assign(**numbers.clip(lower=ZERO))
    fig = (_ratios if by_problem else _diagonal)(cells, what, title)
    if (numbers[["value", "ours"]] < ZERO).any().any():
        fig.caption("Errors below 1e−8 count as 1e−8.")
    return fig


def _diagonal(cells: pd.DataFrame, what: str, title: str) -> Figure:
    cells = cells[np.isfinite(cells["value"]) & np.isfinite(cells["ours"])]
    groups, both = cells.groupby("algorithm", sort=False), cells[["value", "ours"]]
    fig, axes = style.panels(max(groups.ngroups, 1), title)
    ends = (both.min().min() / 2, both.max().max() * 2) if len(both) else (1, 10)
    for ax, (algorithm, group) in zip(axes, groups, strict=False):
        ax.plot(ends, ends, color=FAINT, linewidth=0.8)
        _marks(ax, group["value"], group["ours"], group["verdict"])
        ax.set_title(plain(algorithm), fontsize=10, loc="left")
        style.log_axis(ax, "x")
        style.log_axis(ax, "y")
        if ends[0] > 10:
            style.count_axis(ax.xaxis)
            style.count_axis(ax.yaxis)
    style.label_panels(axes, f"printed {what}", f"our {what}")
    style.legend(fig, axes)
    fig.caption("A point is a printed cell. Below the diagonal, ours is lower.")
    return fig


def _squeezed(ratios: Any) -> Any:
    """A place for each ratio, on a scale that has room for a miss of 10% and for one of ten million times."""
    return np.arcsinh(np.log10(ratios) / 0.25)


def _factor(ratio: float) -> str:
    size = max(ratio, 1 / ratio)
    digits = f"{size:.0f}" if size < 999 else f"{size:.0e}".replace("e+0", "e").replace("e+", "e")
    return f"{'×' if ratio > 1 else '÷'}{digits}"


def _remarks(ax: Any, cells: pd.DataFrame) -> None:
    """Words where a mark would not do: the size of a large miss, and a problem that one side never solved."""
    unsolved = {
        (True, True): "neither solves",
        (True, False): "we never solve",
        (False, True): "only we solve",
    }
    for cell in cells.itertuples():
        look = {"va": "center", "fontsize": 7.5, "color": style.INK}
        if words := unsolved.get((np.isinf(cell.ours), np.isinf(cell.value))):
            patch = {"facecolor": VERDICT_LOOKS[cell.verdict].color, "alpha": 0.35, "linewidth": 0, "pad": 1}
            ax.text(0, cell.row, words, ha="center", bbox=patch, **look)
        elif words := getattr(cell, "remark", ""):
            side = -1 if cell.ratio > 1.3 else 1
            ax.text(
                0.5 + 0.49 * side,
                cell.row,
                words,
                ha=("left", "right")[side > 0],
                transform=ax.get_yaxis_transform(),
                **look | {"color": RED},
            )
        elif cell.ratio >= 10 or cell.ratio <= 0.1:  # on the empty side of the line
            side = -1 if cell.ratio > 1 else 1
            where = {
                "xytext": (4 * side, 0),
                "textcoords": "offset points",
                "ha": ("right", "left")[side > 0],
            }
            ax.annotate(_factor(cell.ratio), (0, cell.row), **where, **look)


def _ratios(cells: pd.DataFrame, what: str, title: str) -> Figure:
    problems = list(cells["problem"].unique())
    printed = cells["value"].mask(cells["value"].isna() & (cells["verdict"] != "unreadable"), np.inf)
    ratios = cells.reindex(columns=["ours", "low", "high"]).div(printed, axis=0)
    ratios = ratios.where(np.isfinite(cells["ours"]) & np.isfinite(printed))
    cells = cells.assign(value=printed, ratio=ratios["ours"], row=cells["problem"].map(problems.index))
    largest = np.nan_to_num(np.log10(ratios["ours"]).abs().max())
    reach = next(ratio for ratio in (2, 10, 1e3, 1e6, 1e12, 1e300) if largest <= np.log10(ratio))
    places, groups = _squeezed(ratios.clip(1 / reach, reach)), cells.groupby("algorithm", sort=False)
    ticks = [10, reach] if reach > 10 and groups.ngroups < 4 else [reach]
    fig, axes = figure(1, groups.ngroups, height=2.3 + 0.21 * len(problems), title=title, sharey=True)
    for ax, (algorithm, group) in zip(axes, groups, strict=True):
        own, marks = places.loc[group.index], [*(1 / tick for tick in ticks), *ticks]
        ax.axvline(0, color=FAINT, linewidth=0.8, zorder=0)
        for tenfold in _squeezed([0.1, 10]) if reach > 10 else ():
            ax.axvline(tenfold, color="#cccccc", linewidth=0.8, linestyle=":", zorder=0)
        ax.hlines(group["row"], own["low"], own["high"], color="#e0e0e0", linewidth=4)
        _marks(ax, own["ours"], group["row"], group["verdict"])
        _remarks(ax, group)
        ax.set_xticks(_squeezed([1, *marks]), ["=", *map(_factor, marks)], fontsize=7.5)
        ax.set_xlim(-1.3 * _squeezed(reach), 1.3 * _squeezed(reach))
        ax.set_title(plain(algorithm), fontsize=10)
        ax.grid(axis="y", color="#f0f0f0")
        ax.tick_params(axis="y", length=0)
        ax.spines["left"].set_visible(False)
    names = [plain(textwrap.shorten(style.titled(problem), 42, placeholder="…")) for problem in problems]
    axes[0].set_yticks(range(len(problems)), names, fontsize=8.5)
    axes[0].set_ylim(len(problems) - 0.5, -0.6)
    style.legend(fig, axes)
    fig.caption(
        f"A mark is our {what} divided by the printed one. The scale is squeezed towards its ends. "
        + "A ratio beyond ten times, the dotted line, has its size beside it. " * (reach > 10)
        + "A grey bar holds 99% of what repeats of our experiment would give: where it crosses the line, the printed "
        "value is among them."
    )
    return fig


def signs(cells: pd.DataFrame, title: str = "") -> Figure:
    """How many t-tests say better, level and worse in each dimension, as printed and as we find."""
    need(cells, "dim", "value", "ours", "runs")
    fig, (ax,) = figure(height=3.0, title=title)
    rows = {
        f"{dim}D, {source}": [(group[column] == sign).sum() for sign in (1, 0, -1)]
        for dim, group in cells.groupby("dim")
        for source, column in (("printed", "value"), ("ours", "ours"))
    }
    colors = {"better": BLUE, "level": "#DDDDDD", "worse": RED}
    _stack(ax, pd.DataFrame.from_dict(rows, orient="index", columns=list(colors)), colors)
    ax.set_xlabel("functions")
    style.legend(fig, [ax])
    fig.caption(f"Ours: two-sided t-tests at 5% on {cells['runs'].min()} runs.")
    return fig
