"""What the player records."""

import base64
import json
import re

import numpy as np
import pytest
from jupyter_client.manager import run_kernel

import delib
from delib import display
from delib.player import page_settings, watching
from delib.publishing import pages
from delib.publishing.execution import own_kernels


def climbers(run):
    X = run.sample(8)
    f = run.evaluate(X)
    while True:
        yield X, f
        U = (X + run.rng.normal(size=X.shape)).clip(run.lower, run.upper)
        fu = run.evaluate(U)
        X[fu < f], f[fu < f] = U[fu < f], fu[fu < f]


@pytest.mark.parametrize("algorithm", ["de", "mde", "lshade", "iade", "pso", "auto", climbers])
@pytest.mark.parametrize(("name", "dim"), [("cec2005/f4", 2), ("classic/f9", 5)])
def test_watching_does_not_change_a_run(algorithm, name, dim):
    problem = delib.get_problem(name, dim)  # the first is noisy
    frames = watching.record(delib.algorithms.as_algorithm(algorithm), problem, 3000, 1)
    result = delib.minimize(problem, algorithm=algorithm, max_evals=3000, seed=1)
    assert frames[-1].nfev == result.nfev and np.array_equal(frames[-1].best, result.x)


def test_the_last_frame_counts_evaluations_that_follow_the_last_generation():
    def finisher(run):
        X = run.sample(4)
        yield X, run.evaluate(X)
        run.evaluate(np.zeros(2))

    last = watching.record(delib.algorithms.as_algorithm(finisher), delib.get_problem("classic/f1", 2), 5, 0)[
        -1
    ]
    assert (last.nfev, last.score, *last.best) == (5, 0, 0, 0)


def test_a_long_run_is_thinned_but_keeps_its_first_generations_and_its_trials():
    problem = delib.get_problem("classic/f9", 2)
    frames = watching.record(delib.get_algorithm("de", pop_size=10), problem, 20_000, 0)
    assert [frame.generation for frame in frames[:12]] == [*range(12)] and len(frames) < 90
    for frame in frames[1:12]:
        wins = problem(frame.trials) <= problem(frame.before)
        assert np.array_equal(frame.members, np.where(wins[:, None], frame.trials, frame.before))


@pytest.mark.parametrize(("size", "probes"), [(300, 0), (4, 400)])
def test_the_count_of_wins_covers_the_points_that_are_too_many_to_draw(size, probes):
    def last_two_win(run):
        X = run.sample(size)
        while True:
            yield X, np.zeros(size)
            U = run.sample(probes + size)
            run.evaluate(U)
            X = np.vstack([X[:-2], U[-2:]])

    player = display.watch(last_two_win, "classic/f1", dim=2, max_evals=2000)
    assert player.recorded()["takes"][0]["lanes"][0]["frames"][1][3:] == [2, probes + size, size]


@pytest.mark.parametrize(
    ("room", "most", "stops"),
    [
        (0, 4, [[0], [0.1, 0.5], [0, 1]]),  # the scene comes first, and the menu stays where it is
        (0, 30, [[0, 1, 2, 3, 4], [0.1, 0.5, 1.0], [0, 1]]),
        (50, 99, [[0, 1, 2, 3, 4], [0.1, 0.3, 0.5, 0.75, 1.0], [0, 1]]),
    ],
)
def test_a_page_offers_as_many_stops_as_it_can_combine(room, most, stops):
    controls = [
        display.choice("a", 0, range(5)),
        display.slider("b", 0.5, 0.0, 1.0),
        display.switch("c", False),
    ]
    planned = page_settings.plan(controls, [(0, 0.5, 0), (0, 0.1, 1)], room, most)
    assert planned == stops


def test_a_users_words_stay_text_in_the_page():
    words = "</script><b>$^$"
    problem = delib.Problem(lambda x: x @ x, [(-1, 1)] * 2, name=words)
    player = display.watch({words: "de"}, problem, generations=3, title=words, caption=words)
    html = pages.widget(player.recorded(), base64.b64encode(player.still.png()).decode(), words)
    assert "<b>" not in html and html.count("</script>") == 1
    assert json.loads(re.search('json">(.*)</script>', html)[1])["takes"][0]["lanes"][0]["label"] == words


@pytest.mark.parametrize(
    ("options", "message"),
    [({"G": 1}, "The settings are"), ({"scenes": {"a": {"F": 1}}}, "no control"), ({"F": -1}, "F")],
)
def test_a_mistake_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        display.watch("de", "classic/f1", dim=2, **options)


def test_an_impossible_choice_gets_a_sentence():
    def draw(NP):
        delib.get_algorithm("de", strategy="rand/2/bin", pop_size=NP)
        return display.figure(title=str(NP))[0]

    explorer = display.explore(draw, NP=display.slider("population", 14, 4, 20))
    assert "needs a pop_size of at least 6" in explorer._reply((4,))["error"]
    assert json.loads(explorer._reply((6,))["take"])["alt"] == "6."
    assert "at least 6" in next(take for take in explorer.recorded(1)["takes"] if take["at"] == (4,))["error"]


def test_several_becomes_a_switch_for_each_option():
    explorer = display.explore(
        lambda names: display.figure(title=" ".join(names))[0],
        names=display.several("names", ["b"], ["a", "b", "c"]),
    )
    assert explorer._panel.start == (0, 1, 0) and explorer._take((1, 0, 1))["alt"] == "a c."


@pytest.mark.parametrize(
    "metadata", [{"cellId": "one"}, {}], ids=["JupyterLab", "a front end with no cell ids"]
)
def test_a_player_that_is_replaced_is_freed(metadata):
    count = "import gc; gc.collect(); print([sum(type(x).__name__ == n for x in gc.get_objects()) for n in names])"
    with own_kernels(), run_kernel(kernel_name="python3") as kernel:

        def run(code, metadata):
            content = {"code": code, "silent": False, "allow_stdin": True}
            kernel.shell_channel.send(kernel.session.msg("execute_request", content, metadata=metadata))
            assert kernel.get_shell_msg(timeout=300)["content"]["status"] == "ok"

        def counts():
            printed = []
            kernel.execute_interactive(
                count, output_hook=lambda m: printed.append(m["content"].get("text", ""))
            )
            return json.loads("".join(printed))

        run("from delib import display; names = '_Live', 'Stage', 'Figure'", {})
        for _ in range(4):
            run("display.watch('de', 'classic/f9', dim=2, generations=3)", metadata)
        assert counts() == [1, 1, 1]
        if metadata:
            run("pass", {"cellId": "two", "deletedCells": ["one"]})
            assert counts() == [0, 0, 0]


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("yield X, run.evaluate(X + 9)", "Repair it first"),
        ("yield X, run.evaluate(Y)", "NameError"),
        ("yield X, run.evaluate(X), 0.5", "must have a name"),
        ("yield X, run.evaluate(X), {'F': X[:, 0]}", "yield their mean"),
        ("run.evaluate(X)", "Put `yield X, f`"),
    ],
)
def test_a_slip_in_the_readers_algorithm_shows_their_lines_and_none_of_ours(slip, words):
    code = f"def mine(run):\n    X = run.sample(4)\n    while True:\n        {slip}\n"
    code += "from delib import display\ndisplay.watch(mine, 'classic/f9', dim=2)"
    messages = []
    with own_kernels(), run_kernel(kernel_name="python3") as kernel:
        kernel.execute_interactive(code, output_hook=lambda message: messages.append(message["content"]))
    (trace,) = [re.sub(r"\x1b\[[\d;]*m", "", "\n".join(m["traceback"])) for m in messages if "traceback" in m]
    assert words in trace and "display.watch(mine" in trace and "File " not in trace
    assert len(trace.splitlines()) < 25


def test_an_objective_that_never_has_a_value_can_be_watched_and_drawn():
    void = delib.Problem(lambda x: np.nan, [(-1, 1)] * 2)
    player = display.watch("de", void, generations=3)
    assert player.still.png() and set(player.recorded()["takes"][0]["lanes"][0]["score"]) == {None}
    assert display.convergence(delib.run_experiment("de", void, runs=2, max_evals=300, jobs=1)).png()
