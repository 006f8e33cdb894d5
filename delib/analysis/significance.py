"""The statistical tests of the papers, on SciPy. In a table, rows are problems and lower is better."""

import itertools
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from delib.analysis.summaries import problem_labels, scores

ALPHA = 0.05


@contextmanager
def ties_allowed() -> Iterator[None]:
    """Samples that are all alike are routine here. They give NaN, which is never significant."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        yield


class Friedman(NamedTuple):
    chi2: float
    p: float
    ranks: pd.Series  # each algorithm's mean rank


def friedman(table: pd.DataFrame) -> Friedman:
    """Friedman's test with the correction for ties. A missing value ranks last."""
    ranks = table.rank(axis=1, na_option="bottom")
    n, k = ranks.shape
    spread = ((ranks - (k + 1) / 2) ** 2).to_numpy().sum()
    chi2 = (k - 1) * ((ranks.sum() - n * (k + 1) / 2) ** 2).sum() / spread if spread else 0.0
    return Friedman(float(chi2), float(stats.chi2.sf(chi2, k - 1)), ranks.mean())


def _rank_error(problems: int, algorithms: int) -> float:
    return float(np.sqrt(algorithms * (algorithms + 1) / (6 * problems)))


def bonferroni_dunn(problems: int, algorithms: int, alpha: float = ALPHA) -> float:
    """The difference in mean rank from a control algorithm that is significant."""
    return float(stats.norm.isf(alpha / (2 * (algorithms - 1))) * _rank_error(problems, algorithms))


def holm(table: pd.DataFrame) -> pd.DataFrame:
    """For each pair of algorithms, the p-value of their difference in mean rank, after Holm's correction."""
    ranks, pairs = friedman(table).ranks, list(itertools.combinations(table.columns, 2))
    raw = np.array(
        [2 * stats.norm.sf(abs(ranks[a] - ranks[b]) / _rank_error(*table.shape)) for a, b in pairs]
    )
    order = np.argsort(raw)
    adjusted = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1)
    result = pd.DataFrame(1.0, index=table.columns, columns=table.columns)
    for k, p in zip(order, adjusted, strict=True):
        a, b = pairs[k]
        result.loc[a, b] = result.loc[b, a] = p
    return result


def paired_tests(table: pd.DataFrame, control: str) -> pd.DataFrame:
    """One algorithm against each of the others over the problems: a paired t-test and Wilcoxon's signed ranks.

    ``t_stat`` is negative where the control is lower. ``wilcoxon_z`` is never positive, as SPSS prints
    it; ``wilcoxon_sign`` is +1 if the control is significantly better, and −1 if it is worse.
    """
    rows = {}
    for other in table.columns.drop(control):
        with ties_allowed():
            d = (table[control] - table[other]).dropna()
            t = stats.ttest_1samp(d, 0) if d.any() else (0.0, 1.0)
            z = (
                float(stats.wilcoxon(d, alternative="less", method="asymptotic").zstatistic)
                if d.any()
                else 0.0
            )
        p = 2 * stats.norm.sf(abs(z))
        counts = {"wins": (d < 0).sum(), "losses": (d > 0).sum(), "ties": (d == 0).sum()}
        signed_ranks = {
            "wilcoxon_z": -abs(z),
            "wilcoxon_p": p,
            "wilcoxon_sign": int(-np.sign(z) * (p < ALPHA)),
        }
        rows[other] = {"t_stat": t[0], "t_p": t[1], **counts, **signed_ranks}
    return pd.DataFrame.from_dict(rows, orient="index")


def _samples(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for (problem, algorithm), values in scores(runs).groupby(
        [problem_labels(runs), runs["algorithm"]], sort=False
    ):
        found.setdefault(problem, {})[algorithm] = values.fillna(np.inf).to_numpy()
    return found


def t_test_signs(runs: pd.DataFrame, algorithm: str, other: str) -> pd.Series:
    """For each problem, +1 if ``algorithm`` is better by a two-sided t-test at 5%, −1 if worse, else 0."""
    signs = {}
    for problem, samples in _samples(runs[runs["algorithm"].isin([algorithm, other])]).items():
        with ties_allowed():
            t = stats.ttest_ind(samples[algorithm], samples[other])
        signs[problem] = int(-np.sign(t.statistic)) if t.pvalue < ALPHA else 0
    return pd.Series(signs, name=f"{algorithm} against {other}")


def versus(runs: pd.DataFrame) -> pd.DataFrame:
    """Every algorithm against every other, problem by problem, by the rank-sum test at 5%.

    ``wins``, ``ties`` and ``losses`` count problems. ``A12`` is Vargha and Delaney's effect size, averaged
    over them: the chance that a run of ``algorithm`` beats a run of ``other``.
    """
    names, samples, rows = runs["algorithm"].unique(), list(_samples(runs).values()), {}
    for a, b in itertools.combinations(names, 2):
        pairs = [(s[a], s[b]) for s in samples if a in s and b in s]
        effects, significant = [], []
        for sizes in {(len(x), len(y)) for x, y in pairs}:  # one call for all problems with as many runs
            X, Y = zip(*[(x, y) for x, y in pairs if (len(x), len(y)) == sizes], strict=True)
            with ties_allowed():
                test = stats.mannwhitneyu(X, Y, axis=1, method="asymptotic")
            effects += list(1 - test.statistic / np.prod(sizes))
            significant += list(test.pvalue < ALPHA)
        signs = np.sign(np.array(effects) - 0.5) * significant
        wins, ties, losses = ((signs == sign).sum() for sign in (1, 0, -1))
        rows[a, b], rows[b, a] = (
            (wins, ties, losses, np.mean(effects)),
            (losses, ties, wins, 1 - np.mean(effects)),
        )
    index = pd.MultiIndex.from_tuples(rows, names=["algorithm", "other"])
    return pd.DataFrame(rows.values(), index=index, columns=["wins", "ties", "losses", "A12"])
