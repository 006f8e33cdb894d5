"""What ``minimize`` runs by default, and the other candidates, against SciPy's default at equal budgets."""

import pandas as pd

import delib
from benchmarks.report import markdown
from delib import analysis
from delib.algorithms.scipy_de import SciPyDE
from delib.experiments.experiment import make_plan
from delib.workbook.ledger import Ledger

CANDIDATES = ["auto", "lshade", "jso"]


def measure() -> str:
    ledger, rows = Ledger("default", fresh=False, jobs=None, scheduler=None), []  # it reuses the shipped runs
    for dim, budget in (
        (10, 100_000),
        (30, 300_000),
        (2, 300),
        (10, 300),
        (10, 3000),
        (30, 3000),
        (100, 3000),
    ):
        problems = [delib.get_problem(name, dim) for name in delib.list_problems("cec2005")]
        plans = make_plan(CANDIDATES, problems, 5, budget), make_plan(SciPyDE(), problems, 3, budget)
        medians = analysis.summary(pd.concat(map(ledger.table, plans), ignore_index=True), "score", "median")
        level = medians.le(medians["scipy"] * 1.01, axis=0).sum()
        rows.append((dim, f"{budget:,}", *(f"{level[name]}" for name in CANDIDATES)))
    return markdown(["Dimensions", "Evaluations", *(f"`{name}`" for name in CANDIDATES)], rows)
