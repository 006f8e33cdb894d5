"""The runs, figures and verdicts that are committed."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from delib.analysis.verdicts import VERDICTS
from delib.experiments import shipped, verify
from delib.experiments.experiment import make_plan
from delib.publishing import scoreboard

HOW = "If no number has changed, run `delib verify --accept`; or else `delib regenerate --scale paper --publish`."


def test_the_shipped_runs_are_of_todays_code():
    items = verify.items()
    stale = {
        str(item)
        for item in verify.covering(items, lambda r: (r["algorithm"]["class"], r["problem"]["name"]))
        if not item.is_current
    }
    assert len(items) > 1000 and not stale, HOW


@pytest.mark.parametrize("part", ["algorithm", "problem"])
def test_each_algorithm_and_problem_still_behaves_as_shipped(part):
    chosen = verify.covering(verify.items(), lambda recipe: recipe[part].get("class") or recipe[part]["name"])
    for item in chosen:
        if (
            not item.entry["recipe"]["algorithm"]["class"].startswith("scipy")
            and item.series.problem.dim < 500
        ):
            passed, how = verify.check(item, next(iter(item.runs)), verify.FALSE_ALARM / len(chosen))
            assert passed, f"{item}: {how}"


def test_they_stay_small():
    assert sum(file.stat().st_size for file in shipped.FOLDER.rglob("*") if file.is_file()) < 25e6


def test_every_cell_and_claim_has_its_verdict():
    cells, claims = (
        pd.concat(map(pd.read_csv, (ROOT / "figures").glob(f"0*/{name}.csv")))
        for name in ("comparison", "claims")
    )
    assert len(cells) == 3293 and cells["verdict"].isin(VERDICTS).all() and (cells["runs"] >= 25).all()
    assert (
        cells.loc[cells["ours"].isna(), "statistic"].isin(["ar"]).all()
    )  # no acceleration without two counts
    assert len(claims) == 37 and claims["evidence"].notna().all()
    assert set(cells["protocol"]) == {"paper"}
    assert scoreboard.markdown(ROOT / "figures") in (ROOT / "README.md").read_text(encoding="utf-8")


def bundle(folder, change=lambda run: run, origin=None):
    ((_, series, seeds),) = make_plan("jade", "cec2005/f9", 20, 6000).items
    runs = {seed: series.run(seed, trace=True) for seed in seeds}
    origin = shipped.origin_here() | (origin or {})
    shipped.write(
        folder / "one",
        [shipped.Contribution(series, {k: change(run) for k, run in runs.items()}, True, origin)],
    )
    return runs


def test_a_bundle_gives_back_its_runs(tmp_path):
    runs = bundle(tmp_path)
    for before, after in zip(runs.values(), shipped.Bundle(tmp_path / "one").runs[0].values(), strict=True):
        assert (after.value, after.nfev, after.adapted, after.x.tolist()) == (
            before.value,
            before.nfev,
            before.adapted,
            before.x.tolist(),
        )
        np.testing.assert_allclose(
            [after.curve, after.trace["F"]], [before.curve, before.trace["F"]], rtol=1e-6
        )


def test_an_open_bundle_outlives_an_update_of_its_folder(tmp_path):
    runs, opened = bundle(tmp_path), shipped.Bundle(tmp_path / "one")
    bundle(tmp_path, lambda run: replace(run, value=0.0))
    assert [run.value for run in opened.runs[0].values()] == [run.value for run in runs.values()]


@pytest.mark.parametrize(
    ("factor", "origin", "passes"),
    [
        (1, {}, True),
        (1 + 1e-12, {}, False),
        (1 + 1e-12, {"processor": "other"}, True),
        (1.5, {"processor": "other"}, False),
    ],
)
def test_verify_tells_true_runs_from_false(tmp_path, factor, origin, passes):
    bundle(tmp_path, lambda run: replace(run, value=run.value * factor), origin)
    assert verify.verify(1, 0, print, tmp_path) == passes


@pytest.mark.parametrize("factor", [1, 1.01])
def test_accept_needs_identical_runs(tmp_path, factor):
    bundle(tmp_path, lambda run: replace(run, value=run.value * factor))
    manifest = json.loads((file := tmp_path / "one" / "manifest.json").read_text())
    manifest["series"][0]["code"][0] = "older code"
    file.write_text(json.dumps(manifest))
    assert not verify.verify(1, 0, print, tmp_path)
    assert verify.accept(print, tmp_path) == ("older code" not in file.read_text()) == (factor == 1)


def test_the_scoreboard_for_phones_keeps_its_key():
    narrow = scoreboard._narrowed(scoreboard._figure(scoreboard._papers(ROOT / "figures")))
    assert "fits, ours is better, ours is worse" in narrow.description()
