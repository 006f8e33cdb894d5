"""Each statistic that the papers print, measured on our runs and on resampled repeats of them."""

import zlib
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from delib.analysis import significance
from delib.analysis.significance import ALPHA
from delib.analysis.summaries import summary
from delib.analysis.verdicts import (
    ACCELERATION,
    COUNT,
    DEVIATION,
    ERROR,
    SUCCESS_RATE,
    Kind,
    Measured,
    Tested,
    resample,
)
from delib.core import checks
from delib.core.jit import Floats

_OF_VALUES: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "median": np.median,
    "best": np.min,
    "worst": np.max,
    "std": partial(np.std, ddof=1),
}
_UNSOLVED = 300_000  # what the MDE paper's tests put in place of an evaluation count that is missing


class Sample:
    """The runs of one algorithm on one problem."""

    def __init__(self, runs: pd.DataFrame, paper_runs: int, label: str) -> None:
        self.runs, self._paper_runs, self._seed = runs, paper_runs, zlib.crc32(label.encode())

    def repeat(self, statistic: Callable[..., Any], values: Any) -> Floats:
        """A statistic of our runs, then of each repeat."""
        values = np.asarray(values, float)
        rows = resample(len(values), self._paper_runs, np.random.default_rng(self._seed))
        return np.append(statistic(values, axis=-1), statistic(values[rows], axis=-1))

    @cached_property
    def optimum(self) -> float:
        best = self.runs.iloc[self.runs["fun"].to_numpy().argmin()]
        return float(best["fun"] - best["error"])

    @cached_property
    def sr(self) -> Floats:
        return self.repeat(np.mean, self.runs["success"])

    @cached_property
    def nfe(self) -> Floats:
        """Mean evaluations of the successful runs; infinity if there are none."""
        spent = self.repeat(np.mean, self.runs["nfev"] * self.runs["success"])
        return np.where(self.sr > 0, spent / self.sr, np.inf)

    @cached_property
    def error(self) -> Floats:
        """The mean error for ranking. What is only the rounding of a large optimum is a tie at 0."""
        errors = self.runs["error"].where(self.runs["error"] > 1e-13 * abs(self.optimum), 0.0)
        return self.repeat(np.mean, errors).astype(float)


class Experiment:
    """The runs behind the cells of one table that share a setting."""

    def __init__(
        self, runs: pd.DataFrame, paper_runs: int, column: str, best_known: Mapping[str, float]
    ) -> None:
        self.runs, self.column, self.best_known = runs, column, best_known
        groups = runs.groupby(["problem", "dim", "algorithm"], sort=False)
        self.samples = {
            key: Sample(group, paper_runs, f"{key[0]} {key[1]} {key[2]}") for key, group in groups
        }
        self._tests: dict[tuple[Any, ...], Any] = {}

    def measure(self, cell: Any, options: dict[str, str], algorithms: list[str]) -> Measured | Tested:
        """``algorithms`` are those that the cell's table compares."""
        places = list(dict.fromkeys((p, d) for p, d, _ in self.samples if cell.dim in (0, d)))
        if cell.statistic == "t_test_sign" or (cell.statistic == "wilcoxon_sign" and "on" not in options):
            return self._sign(cell, options["vs"])
        if "on" in options:
            return self._test(cell, options, places, algorithms)
        if cell.problem:
            return self._single(cell, options, next(place for place in places if place[0] == cell.problem))
        return self._average(cell, options, places, algorithms)

    def _grid(self, name: str, places: list[tuple[str, int]], algorithms: list[str]) -> Floats:
        """Axes: problem, algorithm, repeat."""
        return np.array([[getattr(self.samples[(*place, a)], name) for a in algorithms] for place in places])

    def _rates(self, places: list[tuple[str, int]], algorithm: str, baseline: str) -> Floats:
        counts = self._grid("nfe", places, [algorithm, baseline])
        return np.where(np.isfinite(counts).all(axis=1), 100 * (1 - counts[:, 0] / counts[:, 1]), np.nan)

    def _single(self, cell: Any, options: dict[str, str], place: tuple[str, int]) -> Measured:
        sample, name = self.samples[(*place, cell.algorithm)], cell.statistic
        if name in ("nfe", "sr"):
            return Measured(getattr(sample, name), COUNT if name == "nfe" else SUCCESS_RATE)
        if name == "ar":
            return Measured(self._rates([place], cell.algorithm, options["vs"])[0], ACCELERATION)
        if name[0] == "x":  # a coordinate of the solutions, averaged over the runs
            return Measured(sample.repeat(np.mean, [x[int(name[1:]) - 1] for x in sample.runs["x"]]), Kind())
        values = sample.repeat(_OF_VALUES[name], sample.runs[self.column])
        if name == "std" or self.column == "error":
            return Measured(values, DEVIATION if name == "std" else ERROR)
        return Measured(values, ERROR, self.best_known.get(cell.problem, sample.optimum))

    def _average(
        self, cell: Any, options: dict[str, str], places: list[Any], algorithms: list[str]
    ) -> Measured:
        if cell.statistic == "average_sr":
            return Measured(self._grid("sr", places, [cell.algorithm])[:, 0].mean(axis=0), SUCCESS_RATE)
        if cell.statistic == "average_ar":
            return Measured(
                np.nanmean(self._rates(places, cell.algorithm, options["vs"]), axis=0), ACCELERATION
            )
        counts = self._grid("nfe", places, algorithms)  # over the problems that every column solved
        shared = np.where(
            np.isfinite(counts).all(axis=1), counts[:, algorithms.index(cell.algorithm)], np.nan
        )
        return Measured(np.nan_to_num(np.nanmean(shared, axis=0), nan=np.inf), COUNT)

    def _sign(self, cell: Any, other: str) -> Tested:
        if (key := (cell.dim, cell.algorithm, other)) not in self._tests:
            runs = self.runs[
                (self.runs["dim"] == cell.dim) & self.runs["algorithm"].isin([cell.algorithm, other])
            ]
            means = summary(runs, "score")
            overall = significance.paired_tests(means, cell.algorithm).loc[other, "wilcoxon_sign"]
            self._tests[key] = {"": overall, **significance.t_test_signs(runs, cell.algorithm, other)}
        sign = int(self._tests[key][cell.problem])
        return Tested(sign, sign, int(cell.value))

    def ranked(self, on: str, places: list[tuple[str, int]], algorithms: list[str]) -> Floats:
        """The means that tests compare, to the six digits that the paper prints."""
        if (key := (on, *places, *algorithms)) not in self._tests:
            grid = np.nan_to_num(
                self._grid(on, places, algorithms), posinf=_UNSOLVED if on == "nfe" else 1e300
            )
            unit = 10.0 ** (np.floor(np.log10(grid.clip(1e-300))) - 5)
            self._tests[key] = np.round(grid / unit) * unit
        return np.asarray(self._tests[key])

    def _test(
        self, cell: Any, options: dict[str, str], places: list[Any], names: list[str]
    ) -> Measured | Tested:
        grid, name, n, k = self.ranked(options["on"], places, names), cell.statistic, len(places), len(names)
        table = pd.DataFrame(grid[..., 0], columns=names)
        if name in ("friedman_n", "friedman_df"):
            return Measured(np.array([n if name == "friedman_n" else k - 1.0]), Kind())
        if name == "critical_difference":  # from a table of q to three decimals, hence the margin
            exact = significance.bonferroni_dunn(n, k, float(options["alpha"]))
            return Measured(exact * np.array([1, 1 - 2.5e-4, 1 + 2.5e-4]), Kind())
        if name.startswith("friedman"):
            chi2, p, _ = significance.friedman(table)
            theirs = stats.chi2.sf(cell.value, k - 1) if name == "friedman_chi2" else cell.value
            return Tested(chi2 if name == "friedman_chi2" else p, p < ALPHA, theirs < ALPHA)
        own = names.index(cell.algorithm)
        if name == "mean_rank":
            return Measured(stats.rankdata(grid, axis=1)[:, own].mean(axis=0), Kind("", -1))
        if name in ("wins", "losses", "ties"):
            sign = {"wins": 1, "losses": -1, "ties": 0}[name]
            counts = (np.sign(grid[:, names.index(options["vs"])] - grid[:, own]) == sign).sum(axis=0)
            return Measured(counts.astype(float), Kind("", sign))
        ours = significance.paired_tests(table, cell.algorithm).loc[options["vs"]]
        printed = cell.beside  # the rest of the printed test, which gives its direction
        if name.startswith("t_"):
            found, stated = np.sign(ours["t_stat"]) * (ours["t_p"] < ALPHA), np.sign(printed["t_stat"])
        else:
            found, stated = ours["wilcoxon_sign"], np.sign(printed["wins"] - printed["losses"])
        implied = {
            "t_stat": 2 * stats.t.sf(abs(cell.value), n - 1),
            "wilcoxon_z": 2 * stats.norm.sf(abs(cell.value)),
        }
        return Tested(ours[name], found, stated * (implied.get(name, cell.value) < ALPHA))


def ranked_means(runs: pd.DataFrame, on: str) -> pd.DataFrame:
    """The table that the MDE paper's tests rank: mean ``"error"``, or mean evaluations (``"nfe"``)."""
    experiment, algorithms = Experiment(runs, 1, "error", {}), list(runs["algorithm"].unique())
    places = list(dict.fromkeys(key[:2] for key in experiment.samples))
    with significance.ties_allowed():
        means = experiment.ranked(checks.pick("quantity", on, ("error", "nfe")), places, algorithms)[..., 0]
    return pd.DataFrame(means, index=[problem for problem, _ in places], columns=algorithms)
