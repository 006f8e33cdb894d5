"""From a row for each run to a table with a row for each problem and a column for each algorithm."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

ZERO = 1e-8  # an error below this counts as 0, as in the CEC competitions
TARGETS = 10.0 ** np.linspace(2, -8, 51)  # COCO's


def zeroed(errors: Any) -> Any:
    """The errors, with those below 1e-8 set to 0."""
    return errors * ~(np.abs(errors) < ZERO)


def problem_labels(runs: pd.DataFrame) -> pd.Series:
    """Each run's problem, with its dimension where the runs have it in several."""
    several = runs.groupby("problem")["dim"].transform("nunique") > 1
    return runs["problem"].where(~several, runs["problem"] + " " + runs["dim"].astype(str) + "D")


def scores(runs: pd.DataFrame) -> pd.Series:
    """What runs are ranked by: the error with 1e-8 as 0, or the value to ten digits if no optimum is known."""
    unknown = runs["error"].isna()
    return zeroed(runs["error"]).where(~unknown, runs["fun"]).map(lambda value: float(f"{value:.9e}"))


def summary(runs: pd.DataFrame, column: str = "error", statistic: Any = "mean") -> pd.DataFrame:
    """A statistic of one column. The column ``"score"`` is the error, or the value where that is unknown."""
    values, problems = scores(runs) if column == "score" else runs[column], problem_labels(runs)
    table = values.groupby([problems, runs["algorithm"]]).agg(statistic).unstack()
    return table.reindex(index=problems.unique(), columns=runs["algorithm"].unique())


def success_rate(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of runs that reached their target."""
    return summary(runs, "success")


def evaluations(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean evaluations of the runs that reached their target; NaN where none did."""
    return summary(runs.assign(nfev=runs["nfev"].where(runs["success"])), "nfev")


def acceleration(counts: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """The percentage of the baseline's evaluations that each other column saves."""
    return 100 * (1 - counts.drop(columns=baseline).div(counts[baseline], axis=0))


def histories(runs: pd.DataFrame) -> pd.DataFrame:
    """All histories in one tidy table, with a row for each recorded point."""
    names = ("algorithm", "problem", "dim", "run")
    parts = [pd.DataFrame({name: getattr(r, name) for name in names} | r.history) for r in runs.itertuples()]
    return pd.concat(parts, ignore_index=True)


def along(history: Mapping[str, Any], column: str, counts: Any, x: str = "nfev") -> Any:
    """A column of a history as last recorded at or before each count; NaN before the first record."""
    index = np.searchsorted(history[x], counts, side="right") - 1
    return np.where(index < 0, np.nan, history[column][index])


def at_budget(runs: pd.DataFrame, fraction: float) -> pd.DataFrame:
    """The same runs as they stood after a fraction of their budget. Multiples of 1/60 are exact."""
    if not 0 < fraction <= 1:
        raise ValueError(f"fraction must be above 0 and at most 1, got {fraction}.")
    limits = np.floor(runs["max_evals"] * fraction + 1e-6).astype(int)
    then = {
        column: [float(along(h, column, limit)) for h, limit in zip(runs["history"], limits, strict=True)]
        for column in ("fun", "error")
    }
    nfev = np.minimum(runs["nfev"], limits)
    kept = runs[["algorithm", "problem", "dim", "run", "seed", "max_evals"]]
    return kept.assign(**then, nfev=nfev, success=runs["success"] & (nfev == runs["nfev"]))


def targets_reached(runs: pd.DataFrame, best_known: Mapping[str, float] | None = None) -> pd.DataFrame:
    """COCO's run-time distribution: the share of (run, target) pairs reached after each count of evaluations.

    The targets are 51 errors from 100 down to 1e-8. With ``best_known`` they apply to the gap to that
    value, in percent of it (or in hundredths, where it is 0).
    """
    counts = np.unique(np.concatenate([history["nfev"] for history in runs["history"]]))

    def share(run: Any) -> Any:
        gap = along(run.history, "fun" if best_known else "error", counts)
        if best_known:
            gap = 100 * (gap - best_known[run.problem]) / (abs(best_known[run.problem]) or 1)
        return (gap[:, None] <= TARGETS).mean(axis=1)

    groups = runs.groupby("algorithm", sort=False)
    shares = {name: np.mean([share(run) for run in group.itertuples()], axis=0) for name, group in groups}
    return pd.DataFrame(shares, index=pd.Index(counts, name="nfev"))
