"""The verdict rule, on cells and runs made by hand."""

import numpy as np
import pandas as pd
import pytest

from delib.analysis import Comparison
from delib.analysis.verdicts import rounding

SPREAD = np.linspace(9, 11, 50)


def judged(tmp_path, statistic, printed, errors=SPREAD, column="error", bias=0, **columns):
    value = float(printed) if printed else np.nan
    cell = {"table": "1", "problem": "p", "dim": 2, "algorithm": "a", "setting": "", "statistic": statistic}
    pd.DataFrame([cell | {"value": value, "printed": printed, "note": ""}]).to_csv(
        tmp_path / "p.csv", index=False
    )
    errors = np.asarray(errors, float)
    runs = pd.DataFrame(
        {"algorithm": "a", "problem": "p", "dim": 2, "error": errors, "fun": errors + bias, **columns}
    )
    comparison = Comparison(tmp_path / "p.csv", 50)
    comparison.judge("1", runs, column=column)
    return comparison.cells["verdict"][0]


@pytest.mark.parametrize(
    ("statistic", "printed", "expected"),
    [
        ("mean", "10.25", "agrees"),  # the standard error of a difference is 0.118, so 99% is ±0.30
        ("mean", "10.40", "close"),
        ("mean", "19.9", "close"),
        ("mean", "20.1", "better"),
        ("mean", "4.9", "worse"),
        ("mean", "0", "worse"),
        ("std", "0.6", "agrees"),
        ("std", "1.1", "close"),
        ("std", "5", "differs"),
        ("median", "", "unreadable"),
    ],
)
def test_errors(tmp_path, statistic, printed, expected):
    assert judged(tmp_path, statistic, printed) == expected


def test_tiny_errors_are_zero_on_both_sides(tmp_path):
    assert judged(tmp_path, "mean", "1e-60", SPREAD * 1e-10) == "agrees"
    assert judged(tmp_path, "mean", "1e-60", SPREAD * 1e-8) == "worse"


def test_a_raw_value_is_judged_by_its_gap(tmp_path):
    assert judged(tmp_path, "mean", "10015.0", column="fun", bias=10_000) == "close"
    assert judged(tmp_path, "mean", "10001.0", column="fun", bias=10_000) == "worse"
    assert judged(tmp_path, "mean", "-12569.5", [0] * 50, column="fun", bias=-12569.4866) == "agrees"


@pytest.mark.parametrize(
    ("statistic", "printed", "solved", "expected"),
    [
        ("nfe", "10000", 50, "agrees"),
        ("nfe", "11000", 50, "close"),
        ("nfe", "11200", 50, "better"),
        ("nfe", "", 0, "agrees"),
        ("nfe", "", 50, "better"),
        ("nfe", "10000", 0, "worse"),
        ("sr", "1", 50, "agrees"),
        ("sr", "0.9", 50, "close"),
        ("sr", "0.8", 50, "better"),
        ("sr", "1", 25, "worse"),
    ],
)
def test_counts_and_rates(tmp_path, statistic, printed, solved, expected):
    assert (
        judged(tmp_path, statistic, printed, nfev=1000 * SPREAD, success=np.arange(50) < solved) == expected
    )


def test_a_true_cell_agrees_about_99_times_in_100(tmp_path):
    rng = np.random.default_rng(0)
    verdicts = [
        judged(tmp_path, "mean", f"{rng.normal(10, 1, 50).mean():.6f}", rng.normal(10, 1, 50))
        for _ in range(200)
    ]
    assert verdicts.count("agrees") >= 194


@pytest.mark.parametrize(
    ("printed", "value", "slack"),
    [
        ("6.347 <i>E</i> – 15", 6.347e-15, 5e-19),
        ("(2.71e+00)", 2.71, 0.005),
        ("2, 636.54", 2636.54, 0.005),
        ("1", 1, 0.005),
        ("0", 0, 0),
    ],
)
def test_rounding(printed, value, slack):
    assert rounding(printed, value) == pytest.approx(slack, abs=0)


def test_the_papers_averages_follow_from_its_own_counts():
    comparison = Comparison("mde", 50)
    counts = comparison.select("III(B)", statistic="nfe")
    runs = counts.assign(nfev=counts["value"].fillna(0), success=counts["value"].notna())
    comparison.judge(["III(B)", "III(C)", "III(H)"], runs)
    cells = comparison.select(["III(B)", "III(C)", "III(H)"], note="").query(
        "statistic != 'friedman_p_below'"
    )
    np.testing.assert_allclose(cells["ours"], cells["value"], rtol=1e-5, atol=0.011)


def test_runs_that_do_not_cover_a_table_are_refused():
    runs = pd.DataFrame({"algorithm": ["de"], "problem": "classic/f1", "dim": 30, "nfev": 1, "success": True})
    with pytest.raises(ValueError, match="do not cover table"):
        Comparison("mde", 50).judge("III(B)", runs)
