"""Run the columns that delib knows, and judge the printed cells by the workbook's one rule."""

import sys
from collections.abc import Mapping
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd

from delib.analysis.comparison import judge_cells
from delib.analysis.summaries import ZERO
from delib.checking.columns import Column
from delib.checking.numbers_read import USED
from delib.checking.table import Table
from delib.core.outcome import Outcome
from delib.experiments.experiment import Finished, Plan, complete, make_plan
from delib.experiments.series import Series
from delib.player.cell_output import has_reader
from delib.workbook import time_estimates
from delib.workbook.run_progress import RunProgress
from delib.workbook.run_sources import usual_store

NOT_RUN = "not run"
OF_A_TARGET = ("sr", "nfe")
_ADVICE = "To see only what needs no run, interrupt this and pass rerun=False."


class _Estimate:
    """On a terminal, or in a log: says how long the runs will take before they start."""

    def __init__(self, jobs: int | None, is_remote: bool) -> None:
        self._cores, self._is_remote, self._tenths = time_estimates.cores(jobs), is_remote, 0

    def begin(self, todo: Mapping[Series, list[int]]) -> None:
        each = time_estimates.measured_seconds(todo)
        self._left = self._total = sum(map(len, todo.values()))
        seconds = sum(each[series] * len(seeds) for series, seeds in todo.items())
        self._is_long = seconds > 60 * self._cores and not sys.stderr.isatty()
        cores = 1 if self._is_remote else self._cores
        where = f"{cores} core{'s' * (cores > 1)}" + ", to be shared among the workers" * self._is_remote
        print(
            f"{self._total:,} runs to make: up to about {time_estimates.in_words(seconds / cores)} on {where}. "
            "Finished runs are kept, so after Ctrl-C the same command goes on.",
            flush=True,
        )

    def advance(self, series: Series, outcomes: list[Outcome]) -> None:
        self._left -= len(outcomes)
        if self._is_long and (tenths := 10 - -(-10 * self._left // self._total)) > self._tenths:
            self._tenths = tenths
            print(f"{self._total - self._left:,} of {self._total:,} runs are done.", flush=True)

    def close(self) -> None:
        pass


def _plan(
    cells: pd.DataFrame, table: Table, columns: Mapping[str, Column], error: float, **protocol: Any
) -> Plan:
    items = []
    for name, labels in cells.groupby("problem", sort=False)["algorithm"].unique().items():
        problem, algorithms = table.problems[name], {label: columns[label].algorithm for label in labels}
        goal = None if problem.optimum is None else error
        items += make_plan(algorithms, [problem], target_error=goal, **protocol).items
    return Plan(items, trace=False)


def unjudged(cells: pd.DataFrame) -> pd.DataFrame:
    verdicts = np.where(cells["status"] == USED, NOT_RUN, cells["status"])
    return cells.assign(ours=np.nan, low=np.nan, high=np.nan, our_std=np.nan, runs=0, verdict=verdicts)


def rerun(
    table: Table,
    columns: Mapping[str, Column],
    paper_runs: int,
    *,
    target_error: float | None,
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
    **protocol: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cells with our values and the verdicts, and the runs. ``protocol`` has runs, max_evals and seed."""
    cells = unjudged(table.cells)
    is_clean = (cells["status"] == USED) & (cells["why"] == "") & cells["problem"].isin(table.problems)
    known = cells[is_clean & cells["algorithm"].map(lambda label: bool(columns[label].algorithm))]
    counted = known["statistic"].isin(OF_A_TARGET)
    # The rule counts errors below 1e-8 as 0, so a run may stop there. Success is counted at the paper's target.
    parts = [(known[~counted], ZERO), *([(known[counted], target_error)] if target_error is not None else [])]
    plans = [(part, _plan(part, table, columns, error, **protocol)) for part, error in parts if len(part)]
    whole, is_remote = Plan([item for _, plan in plans for item in plan.items], False), scheduler is not None
    finished: Finished = {}
    teller = RunProgress(jobs, is_remote, advice=_ADVICE) if has_reader() else _Estimate(jobs, is_remote)
    with closing(teller):
        complete(
            whole,
            finished,
            jobs=jobs,
            scheduler=scheduler,
            store=usual_store(),
            progress=progress and sys.stderr.isatty(),
            observer=teller if progress else None,
        )
    column = "fun" if table.is_raw else "error"
    best_known = {name: p.best_known for name, p in table.problems.items() if p.best_known is not None}
    tables = [plan.table(finished) for _, plan in plans]
    for (part, _), runs in zip(plans, tables, strict=True):
        judged = judge_cells(part, runs, paper_runs, column=column, best_known=best_known)
        spread = runs.groupby(["problem", "algorithm"])[column].std().rename("our_std")
        judged = judged.drop(columns="our_std").join(spread, on=["problem", "algorithm"])
        cells.loc[part.index] = judged[cells.columns]
    return cells, tables[0] if tables else pd.DataFrame()
