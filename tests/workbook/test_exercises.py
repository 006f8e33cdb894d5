"""``check`` against the solutions, against typical mistakes, and against right answers in other words."""

import random
import re

import numpy as np
import pytest
import teaching
from scipy.optimize import NonlinearConstraint

import delib
from delib.publishing import reading_order
from delib.workbook import check, exercises

LESSONS = [path.stem for path in reading_order.notebooks() if reading_order.section(path) == "course"]


def answered(source):
    """The feedback that a cell's code gets."""
    heard = []
    exec(source, {"np": np, "delib": delib, "check": lambda *given: heard.append(check(*given))})
    return heard[-1]


SOLUTIONS = {name: code for lesson in LESSONS for name, code in teaching.solutions(lesson).items()}


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_has_four_exercises_that_are_open_and_have_solutions(lesson):
    cells = teaching.cells(lesson, "exercise")
    assert len(cells) >= 4
    for cell in cells:
        assert answered(cell).state == "open"
        assert (feedback := answered(SOLUTIONS[re.search(r'check\("(\w+)"', cell)[1]])), feedback


@pytest.mark.parametrize(
    ("name", "right", "wrong", "hint"),
    [
        ("no_steps", "on its best starting point", "at the optimum", "F = 0"),
        ("tiny_population", "6)", "27)", "all different"),
        ("evaluations", "30 + ", "", "starting points"),
        ("steps", "F * ", "", "by F"),
        ("trial_by_hand", "[0, 3]", "[4, 3]", "the mutant"),
        ("changed_coordinates", "1 + 9", "10", "always comes"),
        ("pick_others", " if k != i", "", "r1 equal to i"),
        ("pick_others", "rng.permutation(", "(lambda m: rng.choice(m, 9))(", "twice"),
        ("crossover", "from_v[rng.integers(len(x))] = True", "", "Force one"),
        (
            "crossover",
            "return np.where(from_v, v, x)",
            "x[from_v] = v[from_v]; return x",
            "You changed x",
        ),
        ("crossover", "< CR", "> CR", "chance of taking"),
        ("next_generation", "list(X), list(values)", "X, values", "already had a winner"),
        ("next_generation", "<= values[i]", "<= objective(X[i])", "8 evaluations"),
        ("next_generation", "<=", "<", "tie"),
        ("which_rate", '"low"', '"high"', "two different variables"),
        ("stretch_length", "5)", "800)", "binomial"),
        ("current_to_best", "argmin", "argmax", "worst"),
        ("midpoint", "(x + lower) / 2", "lower", "clipping"),
        ("which_way", '"down"', '"up"', "one coordinate"),
        ("new_centre", "(won**2).sum() / won.sum()", "won.mean()", "arithmetic mean"),
        ("new_centre", "len(won) == 0", "False", r"won = \[\].*nan"),
        ("weighted_centre", "np.maximum(before - after, 0)", "before - after", "lost"),
        ("shrink", "f.argsort()", "(-f).argsort()", "lowest values"),
        ("false_alarms", "1 - 0.95**20", "20 * 0.05", "on average"),
        ("a12", " + 0.5 * (x == y)", "", "half a win"),
        ("a12", "x < y", "x > y", "Lower is better"),
        ("shifted", "x - place", "x + place", "opposite"),
        ("expected_running_time", "spent.sum()", "spent[succeeded].sum()", "failed runs"),
        ("cooling_misfit", "(gaps**2).sum()", "gaps.sum()", "Square the misses"),
        ("parcel_rule", "-np.inf, 300", "300, np.inf", "upper limit"),
        ("night_budget", " / 5", "", "five runs"),
        ("at_a_wall", " * (high - low)", "", "It should be"),
        ("steps", "F * ", "0.5 * ", "not by 0.5"),
        ("steps", "rng.permutation(len(X))", "np.arange(len(X))", "zero"),
        ("steps", "    return", "    rng.shuffle(X)\n    return", "You changed X"),
        (
            "pick_others",
            "return rng.permutation([k for k in range(NP) if k != i])[:count]",
            "return list({*rng.permutation([k for k in range(NP) if k != i])[:count]})",
            "from a set",
        ),
        ("pick_others", "range(NP)", "range(NP - 1)", "never picked"),
        ("pick_others", "rng.permutation(", "(lambda m: np.roll(m, rng.integers(99)))(", "follow each other"),
        ("pick_others", '", pick_others)', '", [1, 2, 3])', "the function itself"),
        ("pick_others", "rng.permutation(", "rng.sample(", "NumPy's"),
        (
            "crossover",
            "from_v[rng.integers(len(x))] = True",
            "from_v |= rng.random(len(x)) < 1 / len(x)",
            "once, before the loop",
        ),
        ("crossover", "< CR", "< (CR and 0.3)", "With CR = 0.8"),
        ("current_to_best", "return X[i] +", "v = X[i]; v += 1; return v - 1 +", "You changed X"),
        ("current_to_best", "f.argmin()", "f.index(min(f))", "argmin"),
        ("current_to_best", "f.argmin()", "4", "It should be"),
        ("current_to_best", "+ F * (X[r1]", "+ 0.3 * (X[r1]", "F = 0.8, you return"),
        (
            "midpoint",
            "np.where(u < lower, (x + lower) / 2, u)",
            "(x + lower) / 2 if u < lower else u",
            "np.where",
        ),
        ("midpoint", "(x + upper) / 2", "x + 2", "It should be"),
        ("new_centre", "return mu_F", "return", r"won = \[\].*returns nothing"),
        ("weighted_centre", "before - after", "10 - after", "It should be"),
        ("shrink", "first + (4 - first)", "24 + (4 - 24)", "Of 44"),
        ("shrink", "f.argsort()", "np.array([list(f).index(v) for v in sorted(f)])", "twice"),
        ("false_alarms", "1 - 0.95**20", "64", "0 to 1"),
        ("shifted", "x - place", "place - x", "mirrored"),
        (
            "expected_running_time",
            "spent.sum()",
            "(spent[succeeded].sum() + 1000 * (~succeeded).sum())",
            "It should be 925.5",
        ),
        ("holm_by_hand", "2)", "3)", "stops"),
        ("parcel_rule", "300", "301", "too large, and your rule allows"),
        ("parcel_rule", "[1, 2, 2]", "[0, 2, 2]", "Add the length"),
        ("parcel_rule", "[1, 2, 2]", "[1, 1, 1]", "girth counts"),
        ("which_method", "CMA-ES", "es", "one of"),
        ("which_rate", "low", "it isn't low", "one of"),
        ("at_a_wall", "0.001 *", "0.01 *", "It should be"),
        ("at_a_wall", "(high - low)", "high", "It should be"),
        ("same_cost", "the data cannot tell", "not the data cannot tell", "one of"),
        ("whole_de", " if k != i", "", "must differ"),
        ("whole_de", "fu <= f", "fu >= f", "later trial"),
        ("whole_de", "X[wins], f[wins] = U[wins], fu[wins]", "X[wins] = U[wins]", "later trial"),
        ("whole_de", "U = X.copy()", "U = X", "later trial"),
        ("whole_de", "from_v[rng.integers(len(bounds))] = True", "", "Force one"),
        ("whole_de", "< CR", "> CR", "chance of taking"),
        ("whole_de", "+ F *", "+ 0.5 *", "No three members"),
        ("whole_de", "X[r1] +", "X[f.argmin()] +", "It should be r1"),
        ("whole_de", ".clip(low, high)", "", "outside"),
        ("whole_de", "fu <= f", "fu <= [objective(x) for x in X]", "each point once"),
        ("whole_de", "    return X[f.argmin()]", "        return X[f.argmin()]", "inside the loop"),
        ("whole_de", "range(generations)", "range(generations - 1)", "then every trial"),
        ("pick_others", "rng.permutation(", "list(", "always pick"),
        ("pick_others", "[:count]", "[:1].tolist()", "a list of 1"),
        ("whole_de", "f.argmin()", "f.argmax()", "lowest value"),
        ("four_times", "0.1", "0.05", "square root"),
        ("variance", "X.mean(axis=0)", "X.mean()", "common mean"),
        ("tournament", "f[a] < f[b]", "f[a] > f[b]", "worse"),
        ("tournament", "a if f[a] < f[b] else b", "min(f[a], f[b])", "not its value"),
        ("tournament", "a if f[a] < f[b] else b", "a", "Expect about"),
        ("crossover", "len(x)) < CR", "len(y)) < CR", "NameError"),
    ],
)
def test_a_typical_mistake_gets_its_hint(name, right, wrong, hint):
    assert right in SOLUTIONS[name]
    feedback = answered(SOLUTIONS[name].replace(right, wrong))
    assert feedback.state == "wrong" and re.search(hint, feedback.text), feedback


@pytest.mark.parametrize(
    ("name", "usual", "other"),
    [
        ("no_steps", "on its best starting point", "Best starting point."),
        ("evaluations", "30 + 100 * 30", '"3,030"'),
        ("changed_coordinates", "1 + 9 * 0.3", '"3,7"'),
        ("false_alarms", "1 - 0.95**20", '"64 %"'),
        ("which_rate", '"low"', '"a low CR"'),
        ("which_method", '"CMA-ES"', '"cma es"'),
        ("which_method", "CMA-ES", "CMAES"),
        ("same_cost", "cannot", "can't"),
        ("trial_by_hand", "[0, 3]", "0, 3"),
        ("steps", "- X[rng.permutation(len(X))]", "- X"),
        ("crossover", "return np.where(from_v, v, x)", "v[~from_v] = x[~from_v]; return list(v)"),
        ("current_to_best", "X[r1] - X[r2]", "X[r2] - X[r1]"),
        ("shrink", "X[keep], f[keep]", "[X[k] for k in sorted(keep)], [f[k] for k in sorted(keep)]"),
        (
            "parcel_rule",
            "LinearConstraint([1, 2, 2], -np.inf, 300)",
            "[LinearConstraint([[1, 2, 2]], 0, 300)]",
        ),
        (
            "parcel_rule",
            "LinearConstraint([1, 2, 2], -np.inf, 300)",
            "{'type': 'ineq', 'fun': lambda x: 300 - x @ [1, 2, 2]}",
        ),
        ("at_a_wall", "<=", "<"),
        ("tournament", "rng.integers(len(f), size=2)", "rng.permutation(len(f))[:2]"),
        (
            "whole_de",
            ".clip(low, high)",
            "; U[i] = np.where((U[i] < low) | (U[i] > high), rng.uniform(low, high), U[i])",
        ),
    ],
)
def test_a_right_answer_in_other_words(name, usual, other):
    assert usual in SOLUTIONS[name]
    assert (feedback := answered(SOLUTIONS[name].replace(usual, other))), feedback


def test_the_lessons_plain_loops_are_a_whole_de_whatever_the_seed():
    evolve = teaching.load("01_twenty_lines").evolve
    for seed in range(12):
        assert (feedback := check("whole_de", lambda *given, seed=seed: evolve(*given, seed))), feedback


def test_a_constraint_that_only_compares_is_explained():
    rule = NonlinearConstraint(lambda x: x @ [1, 2, 2] <= 300, -np.inf, 300)
    assert "not True or False" in check("parcel_rule", rule).text


def test_an_error_inside_pythons_library_is_shown_at_the_readers_line():
    def whole_de(objective, bounds, NP, F, CR, generations):
        return [random.sample(bounds, NP) for _ in range(generations)]

    assert "random.sample(bounds, NP)" in check("whole_de", whole_de).text


def test_a_debugging_print_does_not_bury_the_verdict(capsys):
    assert answered(SOLUTIONS["pick_others"].replace("    return", "    print(i)\n    return"))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 11 and lines[-1].endswith("more lines.")


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_tally_follows_the_lessons_order(lesson):
    cells, solutions = teaching.cells(lesson, "exercise"), [*teaching.solutions(lesson).values()]
    for cell in cells:
        answered(cell)
    for k, solution in enumerate(solutions):
        answered(solution)
        assert exercises.results(lesson) == [j <= k for j in range(len(cells))]
