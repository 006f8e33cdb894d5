"""A paper's printed cells, each beside our measurement and a verdict."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd

from delib.analysis.measures import Experiment
from delib.analysis.significance import ties_allowed
from delib.analysis.verdicts import Measured, Tested, likely_range, rounding, verdict
from delib.core import checks
from delib.core.paths import DATA

_TEXT = ("table", "problem", "algorithm", "setting", "statistic", "printed", "note")
_COLUMN_STATISTICS = (
    "mean",
    "nfe",
    "mean_rank",
)  # a table's columns are the algorithms that have one of these


class Comparison:
    """The cells of ``data/printed/<paper>.csv``, or of a CSV file like it. ``judge`` fills in ours.

    ``runs`` is the number of runs behind each printed cell.
    """

    def __init__(self, paper: str | Path, runs: int) -> None:
        file = Path(paper)
        if file.suffix.lower() != ".csv":
            papers = [f.stem for f in sorted((DATA / "printed").glob("*.csv")) if f.stem != "claims"]
            file = DATA / "printed" / f"{checks.pick('paper', paper, papers)}.csv"
        cells = pd.read_csv(file, dtype=str).astype({"dim": "Int64", "value": float})
        cells[list(_TEXT)] = cells[list(_TEXT)].fillna("")
        self.cells = cells.assign(ours=math.nan, low=math.nan, high=math.nan, runs=0, verdict="")
        self._paper_runs = checks.whole("runs", runs)

    def select(self, tables: str | Sequence[str] | None = None, **where: Any) -> pd.DataFrame:
        """Some cells: ``select("III(B)", algorithm="mde", statistic=["nfe", "sr"])``."""
        cells = self.cells
        for column, wanted in (where if tables is None else {"table": tables, **where}).items():
            cells = cells[cells[column].isin(wanted if isinstance(wanted, list | tuple) else [wanted])]
        return cells

    def ours(self, tables: str | Sequence[str] | None = None, **where: Any) -> float:
        """Our value of the one cell that is chosen."""
        cells = self.select(tables, **where)
        if len(cells) != 1:
            raise ValueError(f"{len(cells)} cells have table {tables} and {where}. Choose exactly one.")
        return float(cells["ours"].iloc[0])

    def fits(self, tables: str | Sequence[str] | None = None, **where: Any) -> list[bool]:
        """For each chosen cell, whether it agrees or is close."""
        return list(self.select(tables, **where)["verdict"].isin(["agrees", "close"]))

    def grid(
        self, tables: str | Sequence[str] | None, statistic: str, of: str = "ours", **where: Any
    ) -> pd.DataFrame:
        """One statistic by problem and algorithm. ``of`` is "ours", "value" (the printed one) or "verdict"."""
        cells = self.select(tables, statistic=statistic, **where)
        table = cells.pivot(index="problem", columns="algorithm", values=of)
        return table.reindex(index=cells["problem"].unique(), columns=cells["algorithm"].unique())

    def judge(
        self,
        tables: str | Sequence[str],
        runs: pd.DataFrame,
        *,
        column: str = "error",
        best_known: Mapping[str, float] | None = None,
        **where: Any,
    ) -> None:
        """Measure and judge the chosen cells. The runs must be labelled as the printed columns are.

        ``column`` is "error" or "fun": what the printed means, bests and so on are of. ``best_known``
        gives the values that gaps are measured from, for problems with no known optimum.
        """
        cells = self.select(tables, **where)
        if cells.empty:
            raise ValueError(f"No printed cell has table {tables} and {where}.")
        columns = cells[cells["statistic"].isin(_COLUMN_STATISTICS)]
        algorithms = list((columns if len(columns) else runs)["algorithm"].unique())
        experiment = Experiment(runs, self._paper_runs, column, best_known or {})
        count = int(runs.groupby(["problem", "dim", "algorithm"]).size().min())
        results = {}
        for (_, setting), group in cells.groupby(["table", "setting"], sort=False):
            options = dict(part.split("=") for part in setting.split(";") if part)
            beside = dict(zip(group["statistic"], group["value"], strict=True))
            for index, row in group.to_dict("index").items():
                cell = SimpleNamespace(
                    **row | {"dim": 0 if pd.isna(row["dim"]) else row["dim"]}, beside=beside
                )
                try:
                    with ties_allowed():
                        measured = experiment.measure(cell, options, algorithms)
                except (KeyError, StopIteration):
                    what = f"{cell.statistic} of {cell.algorithm} {cell.problem}".strip()
                    raise ValueError(f"The runs do not cover table {cell.table}: {what}.") from None
                results[index] = (*_ours(measured), count, _verdict(cell, measured))
        filled = pd.DataFrame.from_dict(results, "index", columns=["ours", "low", "high", "runs", "verdict"])
        self.cells.loc[filled.index, filled.columns] = filled


def _ours(measured: Measured | Tested) -> tuple[float, float, float]:
    if isinstance(measured, Tested):
        return float(measured.value), math.nan, math.nan
    return float(measured.values[0]), *likely_range(measured)


def _verdict(cell: Any, measured: Measured | Tested) -> str:
    if math.isnan(cell.value) and cell.statistic == "nfe":  # a blank count means "never solved"
        return verdict(math.inf, 0.0, measured)
    if math.isnan(cell.value) and cell.statistic == "ar":  # and so does a blank acceleration
        return "agrees" if math.isnan(_ours(measured)[0]) else "differs"
    slack = 0.005 if cell.statistic.endswith("sr") else rounding(cell.printed, cell.value)
    return verdict(cell.value, slack, measured)
