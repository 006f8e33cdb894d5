"""What a page tells its reader to try can be done there, and shows what the text says.

Each step quotes its sentence, so a sentence cannot change unseen. Recorded pictures are known only by their titles.
"""

import math
import re
from contextlib import ExitStack
from statistics import mean, median

import pytest
import teaching
from browsing import needs_browser, opened
from in_pages import PYTHON, Widget, cell_with, edited, needs_python, page_of, run
from playwright.sync_api import expect

pytestmark = [needs_browser, needs_python]
PAPERS = ["01_samsde", "02_adepbx", "03_iade", "04_hspeade", "05_mde"]


class Reader:
    def __init__(self, page):
        self.page, self.text = page, " ".join(page.locator("main").inner_text().split())

    def reads(self, *sentences):
        for sentence in sentences:
            assert sentence in self.text

    def widget(self, words):
        """The one that has these words in its controls or its caption."""
        return Widget(self.page.locator("figure.widget", has_text=words).locator(".delib"))

    def edits(self, words, old, new):
        cell = cell_with(self.page, words)
        return run(cell, edited(cell, old, new))

    def watches(self, words, old, new):
        return Widget(self.edits(words, old, new).locator(".delib"))

    def tests_themselves(self, exercise):
        """Run the snippet that the text gives for an exercise, above its check."""
        check = f'check("{exercise}"'
        task = cell_with(self.page, check).locator("xpath=preceding-sibling::p[1]")
        return self.edits(check, check, f"{task.locator('code').last.inner_text()}\n{check}")


@pytest.fixture
def reader(browser):
    with ExitStack() as pages:
        options = {"may_load": PYTHON / "python.js", "reduced_motion": "reduce"}
        yield lambda name: Reader(pages.enter_context(opened(browser, page_of(name), **options)))


def printed(output):
    return float(re.search(r"\d+\.\d+", output.locator("pre").inner_text())[0])


def over_seeds(player, seeds):
    """For each algorithm, its final errors."""
    return [*zip(*(player.slide("seed", seed).errors() for seed in seeds), strict=True)]


@pytest.mark.parametrize(("name", "F"), [("index", "step size F"), ("00_primer", "scale factor F")])
def test_a_failure_of_the_first_player_goes_when_its_cause_does(reader, name, F):
    player = reader(name).widget("The usual settings")
    assert player.error() < 0.01
    stalled = player.press("F too small: it stalls in a valley").error()
    assert player.error(0.7) < 1.1 * stalled and player.slide(F, 0.5).error() < 1e-6 * stalled
    crawling = player.press("CR = 0 on a rotated valley").error()
    assert player.slide("crossover rate CR", 0.9).error() < 1e-4 * crawling


def test_the_primer(reader):
    me = reader("00_primer")
    me.reads("Choose step 1 from the list", "Then change F, which moves the diamond")
    trial = me.widget("another draw")
    image = trial.root.locator("img")
    assert len({trial.choose("step", step) and image.get_attribute("src") for step in "123456"}) == 6
    assert "F = 1.2 and CR = 1" in trial.slide("factor F", 1.2).slide("rate CR", 1).picture()

    me.reads("When the greedy one is right it is quick, and when it has picked the wrong pit it stays there.")
    plain, greedy = over_seeds(me.widget("The deepest pit"), (0, 1, 2, 5))
    assert min(greedy) < min(plain) < max(plain) < 1e-3 and max(greedy) > 100

    me.reads("change step, and press Run")
    climbers = me.widget("The climbers on").error()
    assert me.watches("def climbers", "step=0.3", "step=0.01").error() > climbers
    solved = run(cell_with(me.page, "def steps"), teaching.solutions("00_primer")["steps"])
    expect(solved).to_contain_text("write U = X + steps(run.rng, X, 0.5) in climbers")
    evolving = me.watches("def climbers", "run.rng.normal(0, step, X.shape)", "steps(run.rng, X, 0.5)")
    assert evolving.error() != climbers


def test_lesson_one(reader):
    me = reader("01_twenty_lines")
    me.reads("Play it, and try to break it.")
    player = me.widget("Good settings")
    assert player.error() < 1e-5
    assert min(player.press(scene).error() for scene in ("Too few members", "Steps too short")) > 0.01

    me.reads("Change a line of de, run it, and see what your change does.")
    usual = me.widget("The function de of the cell above").error()
    assert me.watches("def de(run", "X[r1] +", "X[f.argmin()] +").error() != usual
    assert printed(me.tests_themselves("changed_coordinates")) == pytest.approx(3.7, abs=0.1)

    cell, solution = cell_with(me.page, "def whole_de"), teaching.solutions("01_twenty_lines")["whole_de"]
    call = run(cell, solution).inner_text().partition("Try it: ")[2].rstrip(".")
    found = re.findall(r"\d\.\d*", run(cell, f"{solution}\nprint({call})").locator("pre").inner_text())
    assert [float(x) for x in found] == pytest.approx([1, 1], abs=0.01)


def test_lesson_two(reader):
    me = reader("02_strategies")
    me.reads("Play the race on both landscapes", "count how often each ends in the wrong one")
    race = me.widget("One valley")
    plain, greedy = race.errors()
    assert greedy < plain
    plain, greedy = over_seeds(race.press("Many pits"), range(8))
    assert sum(error > 0.99 for error in greedy) > sum(error > 0.99 for error in plain)

    me.reads("Move the slider to 1", "Choose another angle from the list")
    assert "F = 1" in me.widget("mutants of one target").slide("factor F", 1).picture()
    valley = me.widget("angle of the valley")
    assert max(valley.errors()) < 1e-6
    for angle in ("5°", "10°", "20°", "45°"):
        one_at_a_time, all_at_once = valley.choose("angle", angle).errors()
        assert one_at_a_time > 0.01 and all_at_once < 1e-6
    assert printed(me.tests_themselves("stretch_length")) == pytest.approx(5, abs=0.8)


def test_lesson_three(reader):
    me = reader("03_self_tuning")
    me.reads("Look for one CR that brings the error down to 1e−8 on both.", "There is none.")
    player, solving = me.widget("High CR on the pits"), []
    for scene in ("High CR on the pits", "High CR in the valley"):
        player.press(scene)
        solving.append({k for k in range(10) if player.slide("rate CR", k / 10).error() < 1e-8})
    assert all(solving) and not set.intersection(*solving)

    me.reads("The members' mean CR falls on the pits, and stays high in the valley.", "CR sinks")
    pits, valley = (lanes[0]["CR"] for lanes in me.widget("mean CR falls").charts())
    assert min(pits) < 0.3 and min(valley) > 0.5
    assert me.widget("slides down").charts()[0][1]["CR"][-1] > 0.9
    jade, shade = (lane["CR"][-1] for lane in me.widget("compare the two curves").charts()[0])
    assert jade < 0.2 and shade > 0.8

    me.reads("A small population gains quickly, and then stops for good. A large one is still gaining")
    sizes = me.widget("Too few: trapped at once")
    assert sizes.error(0.6) < 1.01 * sizes.error()
    assert sizes.press("Too many: out of time").error(0.6) > 1.2 * sizes.error()
    assert Widget(me.tests_themselves("which_way").locator(".delib")).error() < 1e-8


def test_lesson_four(reader):
    me = reader("04_comparing_fairly")
    me.reads("Try other seeds: it is no fluke.", "Cut off its tail, and the miracle is gone.")
    for words in ("it is no fluke", "no tail"):
        comet, other = over_seeds(me.widget(words), range(8))
        assert max(comet) < 1e-8 and min(other) > 1e-3

    me.reads("Count the peeks", "Choose a distance from the list")
    assert "all counted" in me.widget("count the peeks").tick("count the peeks", True).picture()
    assert "3 away" in me.widget("distance from the origin").choose("distance", "3").picture()
    assert printed(me.tests_themselves("false_alarms")) == pytest.approx(0.64, abs=0.03)


def test_lesson_five(reader):
    me = reader("05_your_own_problem")
    me.reads("with a frequency of 2 or 3 it succeeds, and with 4 it does not")
    fits = me.widget("guessed frequency")
    assert [
        guess for guess in (2, 3, 4, 5) if "misfit 0.918" in fits.slide("frequency", guess).picture()
    ] == [2, 3]


def test_lesson_six(reader):
    me = reader("06_why_it_works")
    me.reads("Lower F a notch at a time. Somewhere they stop arriving")
    player = me.widget("Collapse")
    errors = [player.slide("factor F", k / 20).error() for k in range(12, 0, -1)]
    assert max(errors[:6]) < 1e-8 and min(errors[-3:]) > 0.01

    me.reads("Change F in this cell until the answer is close to 1.", "They should agree to about a tenth")
    for NP in (20, 80):
        critical = math.sqrt(0.5 / NP)
        tries = (f"F={share * critical}, NP={NP}" for share in (0.87, 1.13))
        below, above = (printed(me.edits("After 20 gen", "F=0.05, NP=20", one)) for one in tries)
        assert below < 1 < above

    me.reads("Set F to 0.")
    assert "F = 0 and" in me.widget("members NP").slide("factor F", 0).picture()
    swarm = me.widget("landscape").root.locator(".delib-lane", has_text="PSO")
    me.widget("landscape").errors(0.5)
    expect(swarm).not_to_contain_text("won")


def test_samsde(reader):
    me = reader("01_samsde")
    me.reads("try the two other buttons", "try another seed too")
    player = me.widget("About right")
    scenes = ("Too short: it stalls", "About right", "Too long: it wanders")
    short, right, long = (over_seeds(player.press(scene), range(3))[0] for scene in scenes)
    assert max(right) < 1e-3 and min(short + long) > 0.1

    me.reads("set probing=False", "five times as many generations")
    probing = me.widget("The code above, on").generations()
    assert me.widget("The code above, on").facts(r"(\d+) of 250 new points kept", 0.1)[0] > 5
    assert round(me.watches("def samsde", "probing=True", "probing=False").generations() / probing) == 5

    me.reads("Which switch matters?")
    parts = me.widget("random share r")
    assert parts.error() > 0.1 and parts.tick("probing", False).error() < 1e-8


def test_adepbx(reader):
    me = reader("02_adepbx")
    me.reads("The greedy population collapses into the first good pit")
    patient, greedy = over_seeds(me.widget("built on the best"), range(6))
    assert max(patient) < min(greedy)

    me.reads(
        "put X in place of X[rng.choice(elite, NP)]", "In two dimensions the members then gather more slowly."
    )
    usual = me.widget("The code above, on").error()
    assert me.watches("def adepbx", "X[rng.choice(elite, NP)]", "X").error() > 1e4 * usual
    me.reads("write dim=30, max_evals=100_000 in place of dim=2 below", "the ordinary one ends far lower")
    larger = '"yours", adepbx', "dim=2", "dim=30, max_evals=100_000"
    ordinary = me.watches(*larger).error()
    cell_with(me.page, "def adepbx").get_by_role("button", name="Back to the original").click()
    assert me.watches(*larger).error() > 10 * ordinary

    me.reads("Turn them off one at a time", "Greed is fast in the valley.")
    parts, greed = me.widget("3: adaptation"), me.widget("As greedy as can be")
    assert parts.error() > 10 * parts.press("No p-best crossover").error()
    assert parts.press("In the valley").error() < 1e-8
    assert parts.press("In the valley, no adaptation").error() > 1
    assert greed.error() < greed.press("As greedy as can be").error()
    fast = greed.choose("function", "f2: Shifted Schwefel 1.2").error()
    assert fast < greed.press("In the valley").error()


def test_iade(reader):
    me = reader("03_iade")
    me.reads("In the valley the gradient search needs far fewer calls. Among the pits it stops")
    race = me.widget("the slope leads home")
    de, downhill = over_seeds(race, range(4))
    assert max(downhill) < min(de)
    de, downhill = over_seeds(race.press("Pits: the slope misleads"), range(4))
    assert max(de) < min(downhill)

    me.reads("set search_rate=0", "several times as many generations")
    searching = me.widget("The code above, on")
    evolving = me.watches("def iade", "search_rate=0.2", "search_rate=0")
    for seed in (0, 3):
        assert evolving.slide("seed", seed).generations() > 3 * searching.slide("seed", seed).generations()

    me.reads("Which part does the work in the valley, and which among the pits?")
    parts = me.widget("1: archive")
    assert parts.error() < 1e-8 < parts.press("No search").error()
    parts.press("The paper's algorithm").choose("function", "many pits (Rastrigin)")
    assert parts.error() < 1e-6 and parts.tick("1: archive", False).error() > 0.9

    me.reads("compare it with the worst run's", "Replace the offspring by random points", "compete=False")
    solution = (
        me.widget("the worst run").choose("problem", "TP01: FM sound").choose("solution", "the worst run")
    )
    assert "FM sound: the worst run" in solution.picture()
    assert me.watches("def iade", "np.where(stretch, v, X[i])", "run.sample(1)[0]").generations() > 0
    even = me.watches("def iade", "compete=True", "compete=False")
    assert even.error() != searching.slide("seed", 0).error()


def test_hspeade(reader):
    me = reader("04_hspeade")
    me.reads("Play the race on both functions.")
    race = me.widget("The low rate wins")
    low, high = race.errors()
    assert low < high
    low, high = race.press("The high rate wins").errors()
    assert high < low

    me.reads("write scores[h] = wins.sum()", "most runs end far higher")
    (usual,) = over_seeds(me.widget("The code above, in"), range(3))
    counting = me.watches(
        "def hspeade", "(before - f.min()) / max(abs(before), 1e-300), wins.sum()", "wins.sum()"
    )
    assert median(over_seeds(counting, range(3))[0]) > 1000 * median(usual)

    me.reads("With learning off", "which of the two finds the right rate sooner?", "Where does it go")
    parts = me.widget("No learning")
    harmony, jade = (mean(lane["CR"][-30:]) for lane in parts.charts()[0])
    assert harmony < jade and parts.error() < 1e-3 * parts.press("No learning").error()
    memory = me.widget("scoring rule").choose("function", "f9: Shifted Rastrigin").choose("size HMS", "3")
    assert "Shifted Rastrigin: 3 harmonies" in memory.picture()


def test_mde(reader):
    me = reader("05_mde")
    me.reads("Step through a few generations", "about half of the trials lose")
    bowl = me.widget("in a round bowl")
    assert 7 < mean(bowl.facts(r"(\d+) of 20 trials won", k / 20)[0] for k in range(1, 9)) < 13

    me.reads("write < max in place of > min")
    assert me.widget("The code above, on").error() < 1e-8
    assert me.watches("def mde", "> min", "< max").error() > 1e-3

    me.reads("Turn the switches off one at a time: which is missed the most?")
    parts, without = me.widget("2: tournament"), {}
    for switch in ("1: opposition start", "2: tournament", "3: one population"):
        without[switch] = parts.press("The paper's algorithm").tick(switch, False).error()
    assert max(without, key=without.get) == "2: tournament"


def test_the_head_to_head(reader):
    me = reader("06_head_to_head")
    me.reads("Who wins depends on the budget: try both.")
    race = me.widget("A large budget")
    greedy, patient = race.press("A small budget").errors()
    assert greedy < patient
    greedy, patient = race.press("A large budget").errors()
    assert patient < greedy

    me.reads("take away the leaders", "You can edit it and watch it right in the page.")
    field = me.widget("share of the budget").tick("auto", False).tick("L-SHADE", False).tick("jSO", False)
    names = field.root.locator(".ranking td:first-child").all_inner_texts()
    assert len(names) == 11 and not re.search("auto|L-SHADE|jSO", " ".join(names))
    assert me.watches("def mine", "NP=200", "NP=50").error() != me.widget("One run on Rastrigin").error()


@pytest.mark.parametrize("name", [*PAPERS, "08_which_ideas_matter"])
def test_whoever_is_sent_to_a_bench_is_told_that_it_needs_jupyterlab(reader, name):
    sending = re.compile(r"press Run|bench (above )?has|has a bench|on which you can")
    paragraphs = [
        p for p in reader(name).page.locator("main :is(p, li)").all_inner_texts() if sending.search(p)
    ]
    assert paragraphs and [p for p in paragraphs if "JupyterLab" not in p] == []


@pytest.mark.parametrize("width", [390, 760, 1200])
def test_the_line_above_a_population_is_never_cut_off(reader, width):
    me = reader("01_samsde")
    me.page.set_viewport_size({"width": width, "height": 900})
    for words in ("The code above, on", "random share r"):
        player = me.widget(words)
        player.errors()
        lines = player.root.locator(".delib-lane p")
        assert lines.evaluate_all("lines => lines.every(p => p.scrollHeight <= p.clientHeight + 1)")


def test_full_screen_on_a_phone_keeps_the_charts_wide_and_the_warning_in_view(reader):
    me = reader("02_adepbx")
    me.page.set_viewport_size({"width": 390, "height": 800})
    cell_with(me.page, "def adepbx").get_by_role("textbox").fill("edited")
    player = me.widget("The code above, on").press("Full screen").root
    expect(me.page.locator(".delib:fullscreen")).to_be_visible()
    assert player.locator(".delib-charts").bounding_box()["width"] > 300
    assert "has changed" in player.evaluate("root => getComputedStyle(root, '::before').content")
