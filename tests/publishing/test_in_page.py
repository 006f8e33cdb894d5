"""What runs inside a page, here under the usual Python, and against the compiled library."""

import json
import re

import nbformat
import numpy as np
import pytest
import teaching
from helpers import python

import delib
from delib.player import watching
from delib.publishing import reading_order, runnable
from delib.publishing.in_page import cells, library, problems

problems.ARRAYS.update(runnable.arrays())
STILL = "def still(run, NP=4):\n    while True:\n        X = run.sample(NP)\n        yield X, run.evaluate(X)"


def run(*codes):
    return cells.run(len(codes) - 1, [{"code": code, "original": "a = 0"} for code in codes], set())


@pytest.mark.parametrize("dim", problems.CEC_DIMENSIONS)
@pytest.mark.parametrize("name", [*problems.CLASSIC, *problems.CEC_2005])
def test_a_test_function_is_its_compiled_twin(name, dim):
    plain, compiled = problems.get_problem(name, dim), delib.get_problem(name, dim)
    X = np.random.default_rng(0).uniform(*compiled.bounds.T, (20, dim))
    assert plain(X) == pytest.approx(compiled(X), rel=1e-9)
    assert (plain.title, plain.optimum) == (compiled.title, pytest.approx(compiled.optimum))
    assert np.array_equal(plain.bounds, compiled.bounds) and np.array_equal(
        plain.x_optimum, compiled.x_optimum
    )


@pytest.mark.parametrize(
    ("lesson", "name", "dim"),
    [("01_twenty_lines", "de", 2), ("03_self_tuning", "lshade", 10), ("05_mde", "mde", 2)],
)
def test_a_run_in_a_page_is_the_run_in_jupyterlab(lesson, name, dim):
    algorithm, box = getattr(teaching.load(lesson), name), [(-5, 4)] * dim
    here = library.record(algorithm, name, problems.Problem(problems.rastrigin, box, batch=True), 1234, 7)
    there = watching.record(
        delib.algorithms.as_algorithm(algorithm), delib.Problem(problems.rastrigin, box, batch=True), 1234, 7
    )
    assert len(here) == len(there)
    for one, other in zip(here, there, strict=True):
        np.testing.assert_equal(vars(one), vars(other))


def test_every_cell_with_a_run_button_runs_on_numpy_alone(tmp_path):
    """In a Python that has only what a page has."""
    for path, text in runnable.sources().items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text, encoding="utf-8")
    (tmp_path / "numpy").symlink_to(np.__path__[0])
    pages = {}
    for path in reading_order.notebooks():
        codes = [cell.source for cell in nbformat.read(path, 4).cells if runnable.can_run(cell)]
        pages[path.stem] = [{"code": code, "original": code} for code in codes]
    solved = [code for name in pages for code in teaching.solutions(name).values()]
    (tmp_path / "all.json").write_text(json.dumps([runnable.arrays(), pages, solved]), encoding="utf-8")
    script = """
import json
from delib.publishing.in_page import cells, problems
arrays, pages, solved = json.load(open("all.json"))
problems.ARRAYS.update(arrays)
ran = {name: [cells.run(k, page, set())[-1] for k in range(len(page))] for name, page in pages.items()}
print(json.dumps([ran, [cells.run(0, [{"code": code, "original": code}], set())[-1] for code in solved]]))
"""
    done = python("-S", "-E", "-c", script, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    ran, feedback = json.loads(done.stdout)
    assert [output for page in ran.values() for output in page if output["kind"] == "error"] == []
    assert {output.get("state") for output in feedback} == {"right"}
    for name, page in pages.items():
        for cell, output in zip(page, ran[name], strict=True):
            assert output["kind"] == "player" or "yield X, f" not in cell["code"], (name, cell["code"])


def test_only_the_cells_that_are_needed_run_and_as_they_now_read():
    assert run("a = 1", "while True: pass", "a += 1", "def f(): return a + b", "b = 40", "f()") == [
        {"kind": "text", "text": "42"}
    ]


def run_edited(name, words, old, new, *others, place=-1):
    """The last output of a page's cell after an edit. ``others`` are further (words, new code)."""
    (path,) = [path for path in reading_order.notebooks() if path.stem == name]
    codes = [cell.source for cell in nbformat.read(path, 4).cells if runnable.can_run(cell)]
    page = [{"code": next((b for a, b in others if a in code), code), "original": code} for code in codes]
    k = next(k for k, code in enumerate(codes) if words in code)
    assert old in codes[k]
    page[k]["code"] = codes[k].replace(old, new)
    return cells.run(k, page, set())[place]


def test_an_edited_default_is_what_plays():
    player = run_edited("02_strategies", "def de(", "NP=30", "NP=7")["spec"]
    assert player["takes"][0]["lanes"][0]["nfev"][0] == 7 and len(player["controls"]) == 3
    assert run_edited("06_why_it_works", "def de(", "F=0.5", "F=0.1")["spec"]["controls"] == []


@pytest.mark.parametrize(
    "name", ["01_twenty_lines", "02_strategies", "03_self_tuning", "04_comparing_fairly"]
)
def test_a_snippet_for_testing_yourself_shows_something(name):
    (path,) = [path for path in reading_order.notebooks() if path.stem == name]
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    snippet, check = re.search(r'`([^`]+)` above the check.*?(check\("\w+")', text, re.DOTALL).groups()
    assert run_edited(name, check, check, f"{snippet}\n{check}", place=0)["kind"] in ("text", "player")


def test_a_missing_function_is_not_taken_for_words():
    assert run('check("steps", steps)')[-1]["text"].endswith("name 'steps' is not defined")


def test_a_rename_is_pointed_out():
    assert "cells below need de," in run_edited("01_twenty_lines", "def de(", "def de(", "def mine(")["text"]


def test_an_answer_can_be_used_further_up():
    answer = ("def steps", teaching.solutions("00_primer")["steps"])
    edit = "run.rng.normal(0, step, X.shape)", "steps(run.rng, X, 0.5)"
    assert run_edited("00_primer", "def climbers", *edit, answer)["kind"] == "player"


@pytest.mark.parametrize(
    ("codes", "words"),
    [
        (["a = (1", "a"], "Line 1 of the cell that begins “a = (1”"),
        (["x = 1\n  y = 2"], "Line 2 of this cell"),
        (["delib.minimize(sum, [(0, 1)])"], "delib.minimize is for JupyterLab"),
        (["from scipy.optimize import curve_fit"], "scipy.optimize.curve_fit is for JupyterLab"),
        (["display.watch('de', 'classic/f1', dim=2)"], "'de' is for JupyterLab"),
        (["delib.get_problem('cec2017/f1')"], "is for JupyterLab"),
        (["raise SystemExit"], "SystemExit"),
        (['check("no_steps", at its centre)'], "put it in quotes"),
        (['check("evaluations", 3,030)'], "without a comma"),
        (['check("night_budget", 1,920)'], "Write one number"),
        (['check("which_rate", low)'], "put it in quotes"),
        (['check("which_method", CMA-ES)'], "put it in quotes"),
        ([f"{STILL}, 0.5", "display.watch(still, 'classic/f1', dim=2)"], "must have a name"),
        ([STILL, "display.watch([still] * 5, 'classic/f1', dim=2)"], "1 to 4 algorithms"),
    ],
)
def test_an_error_is_explained(codes, words):
    assert words in run(*codes)[-1]["text"]
