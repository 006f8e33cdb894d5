"""Algorithms written again in slow NumPy. They share no operator and no random draw with the library's."""

import math

import numpy as np


def others(rng, *sizes):
    """For each member, one index below each size: all different, and none its own."""
    taken = [np.arange(sizes[0])]
    for size in sizes:
        r = rng.integers(size, size=sizes[0])
        while (bad := (r == taken).any(axis=0)).any():
            r[bad] = rng.integers(size, size=bad.sum())
        taken.append(r)
    return np.array(taken[1:])


def group_bests(rng, f, size):
    groups = rng.random((len(f), len(f))).argpartition(size - 1)[:, :size]
    return groups[np.arange(len(f)), f[groups].argmin(axis=1)]


def binomial(rng, V, X, CR):
    keep = rng.random(X.shape) < CR
    keep[np.arange(len(X)), rng.integers(X.shape[1], size=len(X))] = True
    return np.where(keep, V, X)


def midpoint(run, U, X):
    return np.where(run.lower > U, (run.lower + X) / 2, np.where(run.upper < U, (run.upper + X) / 2, U))


def select(run, X, f, U):
    fu = run.evaluate(U)
    return np.where((fu <= f)[:, None], U, X), np.minimum(f, fu), fu <= f


def de(run, NP=100, F=0.5, CR=0.9, tournament=False):
    """DE/rand/1/bin with reflection; with ``tournament``, DERL."""
    X = run.sample(NP)
    f = run.evaluate(X)
    while True:
        yield X, f
        r = others(run.rng, NP, NP, NP)
        if tournament:
            r = np.take_along_axis(r, (f[r].argmin(axis=0) + np.arange(3)[:, None]) % 3, axis=0)
        U = binomial(run.rng, X[r[0]] + F * (X[r[1]] - X[r[2]]), X, CR)
        U = np.where(run.lower > U, 2 * run.lower - U, np.where(run.upper < U, 2 * run.upper - U, U))
        X, f, _ = select(run, X, f, U)


def jde(run, NP=100, clip=True):
    rng, X, own = run.rng, run.sample(NP), np.tile([0.5, 0.9], (NP, 1))
    f = run.evaluate(X)
    while True:
        yield X, f
        tried = np.where(rng.random((NP, 2)) < 0.1, rng.uniform([0.1, 0], 1, (NP, 2)), own)
        a, b, c = X[others(rng, NP, NP, NP)]
        U = binomial(rng, a + tried[:, :1] * (b - c), X, tried[:, 1:])
        X, f, won = select(run, X, f, U.clip(run.lower, run.upper) if clip else midpoint(run, U, X))
        own[won] = tried[won]


def adepbx(run, NP=100):
    rng, X, Fm, Crm = run.rng, run.sample(NP), 0.5, 0.7
    f = run.evaluate(X)
    while True:
        yield X, f
        F = np.zeros((NP, 1))
        while (bad := (F <= 0) | (F > 1)).any():
            F[bad] = Fm + 0.1 * rng.standard_cauchy(bad.sum())
        Cr = rng.normal(Crm, 0.1, (NP, 1)).clip(0, 1)
        a, b = X[others(rng, NP, NP)]
        V = X + F * (X[group_bests(rng, f, NP // 4)] - X + a - b)
        p = math.ceil(NP / 2 * (1 - run.nfev / run.max_evals)) + 1
        partners = X[rng.choice(f.argsort()[:p], NP)]
        X, f, won = select(run, X, f, midpoint(run, binomial(rng, V, partners, Cr), X))
        if won.any():
            n = abs(rng.normal(0, [0.01, 0.01, 0.001, 0.001]))
            F_won, Cr_won = (np.mean(s[won] ** 1.5) ** (1 / 1.5) for s in (F, Cr))
            Fm = ((0.9 if F.mean() < 0.85 else 0.85) + n[0]) * Fm + 0.1 * (1 + n[1]) * F_won
            Crm = (0.9 + n[2]) * Crm + 0.1 * (1 + n[3]) * Cr_won


def hspeade(run, NP=100, HMS=10, by_group=False):
    """HSPEADE1; with ``by_group``, HSPEADE2."""
    rng, X, low, high = run.rng, run.sample(NP), np.array([0.2, 0, 0.05]), np.array([1.2, 1, 0.25])
    f, archive, memory = run.evaluate(X), X[:0], rng.uniform(low, high, (HMS, 3))
    while True:
        t = run.nfev / run.max_evals
        recalled = memory[rng.integers(HMS, size=3), range(3)]
        recalled += (rng.random(3) < 1 - t) * 0.1 * (high - low) * rng.uniform(-1, 1, 3)
        new = np.where(rng.random(3) < t, recalled, rng.uniform(low, high)).clip(low, high)
        players, scores = np.vstack([memory, new]), {}
        for h in rng.permutation(HMS + 1):
            yield X, f
            F, CR, p = players[h]
            size, pool = round(p * NP), np.vstack([X, archive])
            guides = group_bests(rng, f, size) if by_group else rng.choice(f.argsort()[:size], NP)
            a, b = pool[others(rng, NP, len(pool))]
            U = midpoint(run, binomial(rng, X + F * (X[guides] - X + a - b), X, CR), X)
            parents, before = X, f.min()
            X, f, won = select(run, X, f, U)
            if not by_group:
                archive = rng.permutation(np.vstack([archive, parents[won]]))[:NP]
            scores[h] = (before - f.min()) / max(abs(before), 1e-300), won.sum()
        worst = min(range(HMS), key=scores.get)
        if scores[HMS] > scores[worst]:
            memory[worst] = new
