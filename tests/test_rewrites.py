"""Where our results and a paper's part ways, a plain rewrite must side with ours."""

from functools import partial

import pytest
import rewrites
from scipy import stats

import delib
from delib import get_algorithm


def errors(rivals, problem, max_evals, runs=12):
    results = delib.run_experiment(rivals, problem, runs=runs, max_evals=max_evals, jobs=1, progress=False)
    return results.pivot(index="run", columns="algorithm", values="error")


@pytest.mark.parametrize(
    ("ours", "plain", "problem", "max_evals"),
    [
        ("de", rewrites.de, "classic/f4", 120_000),
        ("derl", partial(rewrites.de, tournament=True), "classic/f8", 120_000),
        (get_algorithm("de", pop_size=200), partial(rewrites.de, NP=200), "classic/f24-mde", 120_000),
        (get_algorithm("de", pop_size=50), partial(rewrites.de, NP=50), "samsde/f2", 120_000),
        ("adepbx", rewrites.adepbx, "cec2005/f11", 100_000),
        ("adepbx", rewrites.adepbx, "cec2005/f13", 100_000),
        ("hspeade1", rewrites.hspeade, "cec2005/f2", 100_000),
        ("hspeade2", partial(rewrites.hspeade, by_group=True), "cec2005/f4", 100_000),
    ],
)
def test_the_errors_are_alike(ours, plain, problem, max_evals):
    found = errors({"ours": ours, "plain": plain}, problem, max_evals)
    assert stats.mannwhitneyu(found["ours"], found["plain"]).pvalue > 0.005


def test_clipping_is_what_traps_jde_on_f24():
    rivals = {"ours": "jde", "clipping": rewrites.jde, "halfway": partial(rewrites.jde, clip=False)}
    trapped = (errors(rivals, "cec2005/f24", 60_000) > 500).sum()
    assert trapped["halfway"] < min(trapped["ours"], trapped["clipping"])
