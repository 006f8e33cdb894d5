"""``Study``: one notebook's protocol, runs, figures, tables and verdicts."""

import json
import os
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display

from delib.analysis import versus
from delib.core.jit import notice
from delib.display import plots, tables
from delib.display.style import Figure
from delib.experiments import shipped
from delib.experiments.experiment import run_experiment
from delib.player import exploring, tracebacks, watching
from delib.player.controls import Control
from delib.player.widget import Widget
from delib.workbook import output_files, parameters, time_estimates, words
from delib.workbook.experiment import Runner
from delib.workbook.paper import worded
from delib.workbook.run_sources import RunSources
from delib.workbook.workbench import Workbench

QUICK_RUNS, RACE_RUNS = 3, 5
PUBLISH = "DELIB_PUBLISH"  # set by `delib regenerate --publish`

live = partial(run_experiment, jobs=1, progress=False)
"""``run_experiment`` for widgets: in this process, silent, and with nothing stored."""


class Study(Workbench):
    """Made from a notebook's parameters: ``Study("05_mde", globals(), paper="mde", runs=50, F=0.5)``.

    ``runs`` and the further keywords are the paper's values of the parameters with those names. The
    notebook's own values are checked, and put back into ``namespace`` as numbers. Nothing is written
    before ``finish``. Its bases have the part that judges printed numbers, and the experiments with their benches.
    """

    def __init__(
        self, name: str, namespace: dict[str, Any], *, runs: int, paper: str | None = None, **settings: Any
    ) -> None:
        self.name, self._namespace, self._defaults = name, namespace, parameters.COMMON | settings
        self._values, self._files = {}, {}
        self._widgets: dict[str, Widget] = {}
        super().__init__(paper, runs)
        self._read_parameters(_injected(namespace))
        self._stamp = "" if "functions" in settings else self._label  # each experiment will set its own
        tracebacks.shorten()
        notice.silent = True  # in a notebook it would look like an error; the opening says it instead
        opening = self._opening(self._values)
        self._findings = display(Markdown(opening), display_id=True) if opening else None

    def _read_parameters(self, also: Collection[str] = ()) -> None:
        """A reader may run the cell of parameters again at any time. Earlier verdicts then count no longer."""
        typed = {key: self._namespace[key] for key in (*self._defaults, *also) if key in self._namespace}
        values = self._defaults | parameters.resolve(typed, self._defaults)
        self._namespace.update(values)
        if values == self._values:
            return
        self._choose_functions(values["functions"] if "functions" in self._defaults else None)
        self._values, self.scale, self.seed = values, values["scale"], values["seed"]
        self.runs: int = values["runs"] or (QUICK_RUNS if self.scale == "quick" else self._paper_runs)
        self._label = self._label_for(self._defaults.keys() - {"bench"})
        is_changed = bool(parameters.changes(values, self._defaults))
        usual = output_files.figures("paper" if is_changed else self.scale, official=False)
        self._folder = (Path(values["out"]).expanduser() if values["out"] else usual).absolute() / self.name
        self._sources = RunSources(self.name, values["fresh"], values["jobs"], values["scheduler"])
        self._runner = Runner(
            self.runs, self.seed, values["max_evals"], self.scale == "quick", self._sources.table
        )

    def _label_for(self, names: Collection[str]) -> str:
        """What a result that depends on these parameters says of itself, unless it follows the paper's protocol."""
        changes = parameters.changes(self._values, self._defaults)
        changed = ", ".join(f"{name}={value}" for name, value in changes.items() if name in names)
        if self.scale == "quick":
            how = f"Quick scale, with changed parameters {changed}" if changed else "Quick scale"
            return f"{how}: not the paper's protocol."
        return f"Changed parameters {changed}: not the paper's protocol." if changed else ""

    def _opening(self, values: dict[str, Any]) -> str:
        evaluations, work = time_estimates.shipped_effort(self.name, values["runs"], values["max_evals"])
        seconds, cost = time_estimates.rough_seconds(work, values["jobs"]), ""
        if self.scale == "paper" and (self._label or values["fresh"]) and seconds > 45:
            cost = (
                f" **The runs that come with delib may not serve these settings. Making them all anew is "
                f"{evaluations:,.0f} evaluations, or very roughly {time_estimates.in_words(seconds)} on this "
                'machine.** With `scale = "quick"` it takes about a minute. An interrupt loses no finished run.'
            )
        elif evaluations and not self._label:
            cost = " Its full-scale runs come with delib, so it only has to draw."
        return (
            f"**{self._label or 'Paper scale.'}**{cost} The findings appear here when the last cell has run. "
            "The first time, delib pauses now and then to compile."
        )

    def budget(self, max_evals: int, quick: float = 0.1) -> int:
        """The paper's budget; the fraction ``quick`` of it at quick scale; or the parameter ``max_evals``."""
        return self._runner.budget(max_evals, quick)

    def run(
        self,
        algorithms: Any,
        problems: Any,
        *,
        runs: int | None = None,
        new_seeds: bool | Collection[str] = False,
        **options: Any,
    ) -> pd.DataFrame:
        """``run_experiment`` with the notebook's seed and number of runs, or with at most ``runs``.

        ``new_seeds`` takes the next seed, for all runs or for the algorithms and problems that it names. It is
        for a reading that was chosen by how well earlier runs fitted.
        """
        self._stamp = self._label
        return self._runner.run(algorithms, problems, runs=runs, new_seeds=new_seeds, **options)

    def figure(self, name: str, fig: Figure, alt: str = "") -> None:
        """Show a figure, and keep it as ``name``.png. ``alt`` says what it shows, if its own words do not."""
        fig.alt = alt or fig.alt
        self._show_figure(name, self._stamped(fig))

    def watch(self, name: str, algorithm: Any, problem: Any, **options: Any) -> None:
        """Show ``delib.display.watch``, and keep its still as ``name``.png."""
        player = watching.watch(algorithm, problem, **{"seed": self.seed} | options)
        if self._paper:
            player.still.caption("A small illustration, not the paper's protocol.")
        self._show(name, player)

    def _show(self, name: str, widget: Widget) -> None:
        self._widgets[name] = widget
        self._keep(name, widget._output)
        display(widget)

    def race(self, name: str, edit: Any, original: Any, problems: Any, max_evals: int) -> None:
        """Run a reader's version of an algorithm against the library's, a few times, and say which is ahead."""
        budget, rivals = (
            self._values["max_evals"] or max_evals,
            {"your version": edit, "the library's": original},
        )
        runs = live(
            rivals, problems, runs=RACE_RUNS, max_evals=budget, seed=self.seed
        )  # fewer could show nothing
        fig = plots.convergence(runs, "Your version against the library's")
        fig.caption(f"{budget:,} evaluations, with seed {self.seed}. Each has the settings in its own code.")
        self._show_figure(name, fig)
        duel = versus(runs).iloc[0]
        signs = [
            sign for sign, word in ((1, "wins"), (0, "ties"), (-1, "losses")) for _ in range(int(duel[word]))
        ]
        self.say(f"Of these problems, your version ends {words.tally(signs)}, by a rank-sum test at 5%.")

    def explore(
        self, name: str, draw: Callable[..., Figure], *, from_runs: bool = False, **controls: Control
    ) -> None:
        """Show a widget, and keep its first picture as ``name``.png. Playing with it changes no file.

        ``from_runs`` says that it draws the notebook's finished runs, and no small experiment of its own.
        """

        def labelled(**values: Any) -> Figure:
            fig = draw(**values)
            if from_runs or not self._paper:
                return self._stamped(fig)
            fig.caption("A small illustration, not the paper's protocol.")
            return fig

        self._show(name, exploring.Explorer(labelled, controls, "Back to the start"))

    def _stamped(self, fig: Figure) -> Figure:
        if self._stamp:
            fig.caption(self._stamp)
        return fig

    def _csv(self, name: str, table: pd.DataFrame, **options: bool) -> None:
        self._files[f"{name}.csv"] = output_files.csv(table, self._label or "paper", **options)

    def table(
        self, name: str, table: pd.DataFrame, title: str, digits: int = 3, *, folded: bool | None = None
    ) -> None:
        """Show a table, and keep it as ``name``.csv. A long one starts folded, unless ``folded`` says."""
        self._csv(name, table)
        display(HTML(tables.frame(table, f"{title}. {self._stamp}".strip(), digits, folded)))

    def say(self, markdown: str) -> None:
        """Show a sentence that has computed numbers in it."""
        display(Markdown(worded(markdown)))

    def finish(self, headline: str, *findings: str) -> None:
        """Put the findings at the top of the notebook and in its ``conclusion``, and write all the files."""
        self._check_bench_was_found()
        self._stamp = self._label
        headline, *lines = map(worded, (headline, *findings))
        sentences, outputs = self._verdicts()
        text = f"**{headline}**\n\n" + "".join(f"- {line}\n" for line in lines + sentences)
        if self._findings:
            self._findings.update(Markdown(f"{text}\n{self._label and f'*{self._label}*'}"))
        self._conclude([({"text/markdown": text, "text/plain": headline}, {}), *outputs])
        self._write(headline)

    def _write(self, headline: str) -> None:
        if account := self._sources.account():
            display(Markdown(f"---\n<small>{self._label or 'Paper scale.'} {account}</small>"))
        summary = {"format": 1, "headline": headline, "protocol": self._label or "paper"}
        output_files.put(self._folder, self._files | {"summary.json": json.dumps(summary, indent=1).encode()})
        if os.environ.get(PUBLISH):
            self._sources.publish(shipped.FOLDER / self.name)
        self._sources.close()


def _injected(namespace: dict[str, Any]) -> list[str]:
    """The names in the cell that papermill adds. It accepts any name, so a misspelt one is caught here."""
    for cell in namespace.get("In", ()):
        if cell.startswith("# Parameters\n"):
            with suppress(SyntaxError):
                return [name for name in parameters.assigned(cell) if not name.startswith("PAPERMILL_")]
    return []
