"""The part of a ``Study`` that concerns its experiments, and the benches on which a reader changes them."""

import tempfile
from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import HTML, Markdown, display

from delib.analysis import Comparison
from delib.analysis.fit import WEIGHED
from delib.display.style import short
from delib.experiments.exchange import write_runs
from delib.player.cell_output import as_output, has_reader
from delib.workbook import parameters
from delib.workbook.experiment import Experiment, Runner, named
from delib.workbook.paper import Paper
from delib.workbook.words import joined

if TYPE_CHECKING:  # a lesson has no bench, and need not wait for ipywidgets and seaborn
    from delib.workbook.bench.widget import Bench, Design

_STILL = (
    "*This is a still of the bench. To change its settings and press Run, open the notebook in JupyterLab "
    "(`make lab`), and choose Run ▸ Run All Cells.*"
)


class Workbench(Paper):
    """``Study``'s base. ``benches`` has those that are live, by the name of their experiment."""

    _defaults: dict[str, Any]
    _values: dict[str, Any]
    _runner: Runner

    def __init__(self, paper: str | None, runs: int) -> None:
        super().__init__(paper, runs)
        self.benches: dict[str, Bench] = {}
        self._designs: dict[str, Design] = {}
        self._noticed = ""

    @abstractmethod
    def _read_parameters(self) -> None: ...

    @abstractmethod
    def _label_for(self, names: Collection[str]) -> str: ...

    def experiment(self, function: Callable[..., pd.DataFrame]) -> Experiment:
        """A decorator for a function from ``study`` and settings to runs. Its defaults are the paper's protocol.

        Called, it gives its runs at the notebook's parameters. A setting ``functions`` lists its problems.
        """
        self._noticed = ""
        return Experiment(function, self._perform)

    def _from_parameters(self, experiment: Experiment) -> dict[str, Any]:
        """The settings of an experiment that the notebook's parameters change."""
        self._read_parameters()
        changes = parameters.changes(self._values, self._defaults)
        settings = {name: value for name, value in changes.items() if name in experiment.defaults}
        if "functions" in settings:
            own = experiment.defaults["functions"]
            chosen = named(settings["functions"], own) if self._functions is None else self._functions
            settings["functions"] = tuple(name for name in own if name in chosen)
        return settings

    def _perform(
        self, experiment: Experiment, runs: int | None, new_seeds: bool, changes: dict[str, Any]
    ) -> pd.DataFrame:
        settings = self._from_parameters(experiment) | changes
        if not settings.get("functions", True):
            display(Markdown("*The parameter `functions` leaves this experiment out.*"))
            return pd.DataFrame()
        self._stamp = self._label_for({*parameters.COMMON, *experiment.defaults} - changes.keys())
        if self._stamp not in ("", self._noticed):
            prose = "The figures and tables follow that. The text around them describes the paper's protocol."
            display(Markdown(f"> **{self._stamp}** {prose}"))
        self._noticed, usual = self._stamp, self._runner
        runner = replace(usual, runs=min(runs or usual.runs, usual.runs), seed=usual.seed + new_seeds)
        return experiment.function(runner, **settings)

    def has(self, *functions: str) -> bool:
        """Whether the parameter ``functions`` keeps these, or with none named, all. If not, it says so."""
        self._read_parameters()
        if self._functions is None or (functions and set(functions) <= set(self._functions)):
            return True
        lacking = [short(name) for name in functions if name not in self._functions]
        needs = joined(lacking) if 0 < len(lacking) < 6 else "functions"
        display(
            Markdown(f"*This part is skipped. It needs {needs}, which the parameter `functions` leaves out.*")
        )
        return False

    def bench(
        self,
        experiment: Experiment,
        tables: str | Sequence[str] | None = None,
        *,
        controls: Mapping[str, Any],
        folded: Mapping[str, Any] | None = None,
        opening: Mapping[str, Any] | None = None,
        questions: Mapping[str, Mapping[str, Any]] | None = None,
        column: str = "error",
        runs: int | None = None,
        code: Callable[..., str] | None = None,
        still: str | None = None,
        **where: Any,
    ) -> None:
        """Show a form that runs an experiment, beside the cells that ``tables`` and ``where`` select.

        ``controls`` and the ``folded`` ones describe its settings: ``"label"`` is a switch, ``("label", low,
        high)`` a slider, and ``("label", options)`` a menu. The functions, the runs, the budget and the seed get
        controls by themselves. It starts from the settings ``opening``, and each of the ``questions`` is a button
        that sets others. ``column`` is what it draws: "error", "fun" or "nfev". ``runs`` is the experiment's usual
        number. ``code`` turns the settings into a line of Python for the reader to copy. With ``still``, its
        opening picture is kept as ``still``.png. What a reader does with it changes no file and no verdict.
        """
        from delib.workbook.bench.form import Setting, Settings
        from delib.workbook.bench.widget import Design

        defaults: dict[str, Any] = {"runs": runs or self._paper_runs, "max_evals": None, "seed": 0}
        defaults |= experiment.defaults
        shown: dict[str, Any] = {}
        if "functions" in defaults:
            shown["functions"] = "functions", defaults["functions"]
        shown |= {**controls, "runs": ("runs", 1, max(200, defaults["runs"]))}
        forms = shown | {**(folded or {}), "max_evals": "evaluations for a run", "seed": "seed"}
        if unknown := forms.keys() - defaults.keys():
            raise ValueError(f"{experiment.name} has no setting {joined(sorted(unknown))}.")
        settings = Settings(
            {name: Setting.described(name, defaults[name], form) for name, form in forms.items()}
        )
        start = {
            name: value
            for name, value in self._from_parameters(experiment).items()
            if name in settings and value != ()
        }
        start |= {name: self._values[name] for name in ("runs", "max_evals", "seed") if self._values[name]}
        printed = cells = None
        if self._printed:  # all of its cells, whatever the parameter `functions` keeps
            printed = Comparison(self._printed._unjudged, self._paper_runs)
            printed.own, printed._best_known = self._printed.own, self._printed._best_known
            cells = printed.select(tables, statistic=WEIGHED, **where)
        opens = settings.checked(opening or {})
        values = opens, settings.checked(opens | start)
        design = Design(
            self.name,
            experiment,
            settings,
            list(shown),
            *values,
            questions or {},
            printed,
            cells,
            column,
            code,
        )
        for changes in design.questions.values():
            settings.checked(changes)
        self._designs[experiment.name] = design
        self._show_bench(design, still)

    def _show_bench(self, design: "Design", still: str | None) -> None:
        from delib.workbook.bench.picture import picture
        from delib.workbook.bench.widget import Bench

        name, *asked = str(self._values.get("bench") or "none").split()
        if name == design.experiment.name:
            self._run_as_asked(design, design.settings.from_text(asked))
            return
        runner = replace(self._runner, runs=min(self._runner.runs, design.start["runs"]))
        first = design.performed(design.start, runner)
        if self._runner.is_quick:
            first = replace(first, settings=f"{first.settings}, at quick scale")
        data, metadata = output = as_output(picture(first))
        if still:
            self._keep(still, output)
        if not has_reader():
            display(data, metadata=metadata, raw=True)
            display(Markdown(_STILL))
            return
        if old := self.benches.get(design.experiment.name):
            old.stop()
        bench = self.benches[design.experiment.name] = Bench(design, None if self._runner.is_quick else first)
        _display(bench.box, "A bench. Run ▸ Run All Cells brings it to life.")

    def _run_as_asked(self, design: "Design", values: dict[str, Any]) -> None:
        """For the parameter ``bench``: do what Run would do, and keep the runs, the table and the picture."""
        from delib.workbook.bench.picture import picture

        runner = Runner(values["runs"], values["seed"], values["max_evals"], False, self._runner.supply)
        result = design.performed(values, runner)
        with tempfile.TemporaryDirectory() as folder:
            write_runs(result.runs, file := Path(folder, "runs.csv"))
            self._files["bench_runs.csv"] = file.read_bytes()
        self._show_figure("bench", picture(result))
        display(HTML(result.html()), Markdown(f"{result.sentence()} The runs are in `bench_runs.csv`."))

    def _check_bench_was_found(self) -> None:
        if (asked := self._values.get("bench")) and (name := str(asked).split()[0]) not in self._designs:
            raise ValueError(
                f"The parameter bench names {name!r}. This notebook has: {', '.join(self._designs)}."
            )

    def try_it(self, experiment: Experiment, label: str, **changes: Any) -> None:
        """Show a button that sets the experiment's bench to the paper's values, with these ``changes``."""
        self._designs[experiment.name].settings.checked(changes)
        if bench := self.benches.get(experiment.name):
            _display(bench.button(f"Set the bench: {label}", changes), "A button that sets the bench.")
        else:
            display(Markdown(f"*In JupyterLab, a button here sets the bench: {label}.*"))


def _display(widget: Any, when_saved: str) -> None:
    """A saved notebook keeps no widget, and JupyterLab then shows its text."""
    display(widget._repr_mimebundle_() | {"text/plain": when_saved}, raw=True)
