"""The bench itself. Its buttons hand their work to a thread, which waits for the workers and draws."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from delib.analysis import Comparison
from delib.experiments.experiment import Plan
from delib.player.cell_output import reason_for
from delib.workbook import time_estimates
from delib.workbook.bench.form import Form, Settings, Values
from delib.workbook.bench.picture import picture
from delib.workbook.bench.result import Result
from delib.workbook.bench.rounds import Rounds, Stopped
from delib.workbook.experiment import Experiment, Runner
from delib.workbook.words import counted

_LOOK = """<style>
.delib-bench { border: 1px solid #bbb; border-radius: 6px; padding: 0.6em 0.9em; }
.delib-bench .widget-html-content { line-height: 1.5; }
.delib-bench .widget-button { width: auto; }
.delib-bench .widget-inline-hbox .widget-label { white-space: normal; line-height: 1.1; align-content: center; }
.delib-bench img { max-width: 100%; height: auto; }
</style>"""


@dataclass(frozen=True)
class Design:
    """All that a notebook says of a bench. See ``Study.bench``."""

    notebook: str
    experiment: Experiment
    settings: Settings
    shown: list[str]
    opening: Values  # the paper's settings, on a few functions and rivals
    start: Values  # the same, with the notebook's parameters
    questions: Mapping[str, Mapping[str, Any]]
    printed: Comparison | None
    cells: pd.DataFrame | None
    column: str
    code: Callable[..., str] | None

    def result(self, values: Values, runs: pd.DataFrame, reference: pd.DataFrame | None) -> Result:
        said = self.settings.in_words(values)
        usual = "The paper's settings" if self.printed else "The usual settings"
        words = (
            f"{counted(runs['run'].nunique(), 'run')}. {'Changed: ' * bool(said)}{'; '.join(said) or usual}"
        )
        return Result(runs, reference if said else None, self.printed, self.cells, self.column, words)

    def performed(self, values: Values, runner: Runner) -> Result:
        """The result of making all the runs at once, as a notebook's own cell does."""
        settings = {name: value for name, value in values.items() if name in self.experiment.defaults}
        return self.result(values, self.experiment.function(runner, **settings), None)

    def as_in_the_paper(self, values: Values) -> Values:
        """The paper's settings, on the same functions."""
        return self.settings.checked({name: values[name] for name in values.keys() & {"functions"}})

    def command(self, values: Values) -> str:
        settings = f"{self.experiment.name} {self.settings.as_text(values)}".strip()
        return f'delib regenerate {self.notebook} --scale paper -p bench "{settings}"'


class Bench:
    """``runs`` has a row for each run that it shows, and ``table`` their statistics beside the printed ones."""

    _turn: ClassVar[threading.Lock] = threading.Lock()  # one bench runs at a time, on all the cores
    _current: ClassVar[threading.Event] = threading.Event()  # stops that one

    def __init__(self, design: Design, first: Result | None) -> None:
        self._design, self._rounds, self._result = design, Rounds(design.experiment), first
        self._stop, self._survey_stop, self._threads = (
            threading.Event(),
            threading.Event(),
            list[threading.Thread](),
        )
        self._stop.set()  # which is so whenever it does not run
        self._status, self._trouble, self._words, self._away = (ipywidgets.HTML() for _ in range(4))
        self._progress = ipywidgets.FloatProgress(0, max=1, layout={"width": "98%", "visibility": "hidden"})
        self._picture = ipywidgets.Image(format="png", layout={"display": "none", "max_width": "1000px"})
        self._form = Form(design.settings, design.shown, self._survey)
        buttons = [
            _button("Run", self.run, button_style="primary", icon="play"),
            _button("Stop", self.stop, icon="stop"),
            _button("The paper's values", self._reset),
        ]
        questions = [
            _button(q, partial(self.set, **to), icon="question") for q, to in design.questions.items()
        ]
        rows = [ipywidgets.Box(row, layout={"flex_flow": "row wrap"}) for row in (questions, buttons)]
        top = [ipywidgets.HTML(_LOOK), rows[0], self._form.box, rows[1], self._trouble, self._status]
        self.box = ipywidgets.VBox([*top, self._progress, self._picture, self._words, self._away])
        self.box.add_class("delib-bench")
        if first:
            self._show(first, design.start | {"runs": first.runs["run"].nunique()})
        self._form.set(design.start)

    @property
    def runs(self) -> pd.DataFrame:
        return self._result.runs if self._result else pd.DataFrame()

    @property
    def table(self) -> pd.DataFrame:
        return self._result.table if self._result else pd.DataFrame()

    def set(self, **changes: Any) -> None:
        """Set the form as it opens at the paper's values, but for these changes."""
        self._form.set(self._design.settings.checked(self._design.opening | changes))

    def _reset(self) -> None:
        paper = self._design.settings.checked({})
        self._form.set({name: value for name, value in paper.items() if name != "functions"})

    def run(self) -> None:
        """Start on the settings in the form, and return at once. Any bench that is running stops."""
        self._survey_stop.set()
        Bench._current.set()
        self._stop = Bench._current = threading.Event()
        self._start(self._work, self._stop)

    def stop(self) -> None:
        self._stop.set()

    def wait(self) -> None:
        """Return when it has ended, or has stopped."""
        while self._threads:
            self._threads.pop(0).join()

    def _survey(self) -> None:
        self._survey_stop.set()
        if self._stop.is_set():
            self._survey_stop = threading.Event()
            self._start(self._announce, self._survey_stop)

    def _start(self, task: Callable[[Values, threading.Event], None], stop: threading.Event) -> None:
        def guarded() -> None:
            try:
                self._trouble.value = ""
                task(self._form.values(), stop)
            except Stopped:
                pass
            except Exception as error:
                stays = " The result below is still that of its own settings." * bool(self._result)
                self._trouble.value = (
                    f'<b role="alert" style="color:#b3400a">{escape(reason_for(error))}</b>{stays}'
                )
                self._status.value = ""
            finally:
                stop.set()

        thread = threading.Thread(target=guarded, daemon=True)
        thread.start()
        self._threads = [*(old for old in self._threads if old.is_alive()), thread]

    def _outlook(self, plans: list[Plan], timed: threading.Event | None = None) -> str:
        total = len(
            {(series.key, seed) for plan in plans for _, series, seeds in plan.items for seed in seeds}
        )
        if not (missing := sum(map(len, self._rounds.missing(plans)))):
            return f"All {counted(total, 'run')} for these settings are here already."
        wait = time_estimates.in_words(self._rounds.seconds(plans, timed))
        return f"{total - missing:,} of {counted(total, 'run')} are here already. The rest take about {wait}."

    def _announce(self, values: Values, stop: threading.Event) -> None:
        """Say what Run would cost: at once by a rule of thumb, and then by a short trial."""
        plans = self._rounds.plans(values)
        for timed in (None, stop):
            outlook = self._outlook(plans, timed)
            if not stop.is_set():
                self._status.value = f"{outlook} Press Run to see them."

    def _work(self, values: Values, stop: threading.Event) -> None:
        self._status.value = "Starting. The first time, the workers compile for some seconds."
        with Bench._turn:
            plans = self._rounds.plans(values)
            rounds, reference = self._rounds.missing(plans), self._reference(values)
            done = drawn = 0
            draw_at = 0.0  # drawing may take a third of the time at most

            def draw() -> None:
                nonlocal drawn, draw_at
                began, runs = time.monotonic(), self._rounds.table(values, done)
                self._show(self._design.result(values, runs, reference), values | {"runs": done})
                drawn, draw_at = done, time.monotonic() + 2 * (time.monotonic() - began)

            def tick() -> None:
                self._progress.value += 1 / sum(map(len, rounds))

            self._progress.value, self._progress.layout.visibility = 0, "visible"
            try:
                for done, todo in enumerate(rounds):
                    if not todo:
                        continue
                    if done > drawn and time.monotonic() > draw_at:
                        draw()
                    if done or drawn:
                        self._status.value = f"Round {done + 1} of {len(rounds)}. {self._outlook(plans)}"
                    self._rounds.make(todo, stop, tick)
            finally:
                self._progress.layout.visibility = "hidden"
                done = self._rounds.finished(plans)
                if done < len(rounds):
                    self._status.value = (
                        f"Stopped after {counted(done, 'round')}. {self._outlook(plans)} Run goes on."
                    )
                if done > drawn:
                    draw()
            self._status.value = f"Done: {counted(done, 'round')}."

    def _reference(self, values: Values) -> pd.DataFrame | None:
        """Our runs at the paper's settings, as far as they are shipped or stored."""
        paper = self._design.as_in_the_paper(values)
        done = self._rounds.finished(self._rounds.plans(paper))
        return self._rounds.table(paper, done) if done else None

    def _show(self, result: Result, values: Values) -> None:
        design = self._design
        png, words = (
            picture(result).png(),
            f"<p><b>{escape(result.settings)}.</b> {escape(result.sentence())}</p>",
        )
        self._result, self._picture.value, self._picture.layout.display = result, png, "block"
        self._words.value = words + result.html()
        line = f"In your own code: <code>{escape(design.code(**values))}</code><br>" if design.code else ""
        frame = f'study.benches["{design.experiment.name}"].runs'
        self._away.value = (
            f"{line}In a cell, these runs are the data frame <code>{frame}</code>. "
            f"This command makes the same runs, and saves them:<br><code>{escape(design.command(values))}</code>"
        )

    def button(self, label: str, changes: Mapping[str, Any]) -> ipywidgets.VBox:
        """A button that sets the bench, and then shows a second view of it, so that nobody has to scroll."""
        holder = ipywidgets.VBox()

        def open_here() -> None:
            self.set(**changes)
            holder.children = (holder.children[0], self.box)

        holder.children = (_button(label, open_here, icon="sliders", layout={"width": "max-content"}),)
        return holder


def _button(label: str, action: Callable[[], None], **look: Any) -> ipywidgets.Button:
    button = ipywidgets.Button(description=label, **look)
    button.on_click(lambda _: action())
    return button
