"""The part of a ``Study`` that concerns a paper: its printed cells, its claims, and the verdicts on both."""

import base64
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display

from delib.analysis import Comparison, consistency
from delib.analysis.claims import FAILS, HOLDS, UNTESTABLE, Judgement, claim_verdict
from delib.analysis.tally import experiment_of
from delib.analysis.verdicts import FITS
from delib.core.paths import DATA
from delib.display import tables, verdicts
from delib.display.style import Figure, name_of, short
from delib.player.cell_output import Output, as_output
from delib.problems import get_problem, list_problems
from delib.reading import read_frame
from delib.workbook.experiment import named
from delib.workbook.words import counted, joined

_OWN_TABLES = "by_its_own_tables"
_AS_STATED = "main reading"
_OF_A_CLAIM = ["verdict", "evidence", "true", "parts", "figures", "figures_reproduced", "figures_better"]


def worded(text: str) -> str:
    """Small studies may solve nothing, and then have no count to report."""
    return re.sub(r"\b(nan|inf)\b%?", "(no value)", text)


def _stated_claims(paper: str, beside: Path | None) -> pd.DataFrame:
    """From ``claims.csv`` in the folder of the user's cells, or else from the package's."""
    columns = ["id", "claim", _OWN_TABLES]
    for folder in filter(None, (beside, DATA / "printed")):
        if (file := folder / "claims.csv").is_file():
            stated = read_frame(file, ("id", "claim"))
            if "paper" in stated:
                stated = stated[stated["paper"].str.lower() == paper.lower()]
            if len(stated):
                return stated.reindex(columns=columns).astype(object).fillna("")
    return pd.DataFrame(columns=columns)


class Paper(ABC):
    """What ``Study`` knows of a paper. ``runs`` is the number of runs behind each printed cell.

    The cells of ``paper="x"`` are in ``x.csv`` beside the notebook, or else in the package's ``data/printed``.
    """

    name: str
    _label: str  # how the notebook departs from the paper's protocol, or nothing
    _stamp: str  # the same, for the runs that it made last
    _files: dict[str, bytes]

    def __init__(self, paper: str | None, runs: int) -> None:
        self._paper, self._paper_runs, self._printed = paper, runs, None
        self._claims: dict[str, tuple[Any, ...]] = {}
        self._functions: list[str] | None = None  # those that the parameter keeps, if not all
        self._conclusion: list[Any] = []
        if paper:
            is_path = Path(paper).suffix.lower() == ".csv"
            file = Path(paper if is_path else f"{paper}.csv")
            self._printed = Comparison(file if is_path or file.is_file() else paper, runs)
            self._stated = _stated_claims(file.stem, file.parent)

    @abstractmethod
    def _stamped(self, fig: Figure) -> Figure: ...

    @abstractmethod
    def _csv(self, name: str, table: pd.DataFrame, **options: bool) -> None: ...

    @property
    def printed(self) -> Comparison:
        """The paper's printed cells."""
        if self._printed is None:
            raise ValueError(f"{self.name} has no printed cells. Give Study a paper=.")
        return self._printed

    def _keep(self, name: str, output: Output) -> Output:
        """Keep the picture in an output as ``name``.png."""
        self._files[f"{name}.png"] = base64.b64decode(output[0]["image/png"])
        return output

    def _show_figure(self, name: str, fig: Figure) -> None:
        data, metadata = self._keep(name, as_output(fig))
        display(data, metadata=metadata, raw=True)

    def _choose_functions(self, typed: Any) -> None:
        """Start over, with the cells of the functions that the parameter names."""
        if self._printed:
            known = list(filter(None, self._printed._unjudged["problem"].unique()))
            chosen = known if typed is None else named(typed, known)
            self._functions = None if chosen == known else chosen
            self._printed._start_over(self._functions)
        self._claims.clear()

    def compare(
        self,
        table: str | Sequence[str],
        title: str,
        digits: int = 3,
        *,
        folded: bool | None = None,
        **where: Any,
    ) -> None:
        """Show judged cells, ours beside the printed ones."""
        cells = self.printed.select(table, **where)
        if cells.empty and self._functions is not None:
            return
        if (cells["verdict"] == "").any():
            raise ValueError(f"Some cells of {table} are not judged yet. Call study.printed.judge first.")
        title = f"{title} ({self._stamp})" if self._stamp else title
        display(HTML(tables.comparison(cells, title, digits, folded, self.printed.own)))

    def reread(
        self,
        name: str,
        cells: pd.DataFrame,
        runs: pd.DataFrame,
        title: str,
        digits: int = 3,
        *,
        explains: bool = False,
        **options: Any,
    ) -> pd.DataFrame:
        """Judge some cells of one column again, on each algorithm in ``runs``: another reading of the paper.

        The cells keep their verdicts. If the reading ``explains``, a miss that fits under it has the outcome
        "explained", with the label of those runs as its cause. The table is shown, kept as ``name``.csv, and
        returned, with a row for each cell and ``reading``. ``options`` go to ``Comparison.rejudge``.
        """
        if cells.empty or cells.duplicated(["problem", "dim"]).any() or (cells["verdict"] == "").any():
            raise ValueError("reread needs judged cells, one for each problem. Call judge, and then select.")
        parts = [cells.assign(reading=_AS_STATED)]
        for label, own in runs.groupby("algorithm", sort=False):
            covered = cells[cells["problem"].isin(own["problem"])]
            relabelled = own.assign(algorithm=cells["algorithm"].iloc[0])
            again = self.printed.rejudge(self._whole(covered), relabelled, str(label) * explains, **options)
            again = again.loc[covered.index]
            parts.append(again.assign(reading=label))
        columns = ["problem", "dim", "statistic", "value", "reading", "ours", "runs", "verdict"]
        found = pd.concat(parts, ignore_index=True)[columns]
        self._csv(name, found, index=False)
        display(HTML(tables.readings(found, f"{title}. {self._stamp}".strip(), digits)))
        return found

    def _whole(self, cells: pd.DataFrame) -> pd.DataFrame:
        """The cells, and the others that ``fit`` weighs with them: a median beside a mean, a rate beside a count."""
        judged = self.printed._with_facts()
        experiment = experiment_of(judged)
        others = experiment.index[experiment.isin(experiment.reindex(cells.index))].difference(cells.index)
        return pd.concat([cells, self.printed.cells.loc[others]])

    def errata(self, raw: pd.DataFrame | None = None, max_evals: float = math.inf) -> None:
        """Show what is wrong with the printed cells whatever a rerun gives, and keep it as errata.csv.

        ``raw`` are the cells that hold function values, and not errors. No count may exceed ``max_evals``.
        """
        cells = self.printed.cells.assign(lowest=0.0)
        if raw is not None:
            optima = {name: get_problem(name).optimum for name in {*raw["problem"]} & {*list_problems()}}
            cells.loc[raw.index, "lowest"] = raw["problem"].map(optima).astype(float)
        found = consistency.findings(cells, self._paper_runs, max_evals=max_evals)
        self._csv("errata", found, index=False)
        display(HTML(tables.errata(found, self._paper_runs)))

    def claim(
        self,
        name: str,
        parts: Judgement | Iterable[Any],
        evidence: str,
        *,
        figures: pd.DataFrame | None = None,
        guessed: bool = False,
        otherwise: Mapping[str, Judgement | Iterable[Any]] | None = None,
    ) -> None:
        """Judge a claim by an ``analysis.statement``, or by several, the main one first. None is untestable.

        ``figures`` are the judged cells that it quotes, which are counted apart. ``guessed`` says that it rests
        on settings that the paper leaves open. ``otherwise`` has its statements under other sensible readings, by
        their names. It is untestable if it holds under one reading and fails under another.
        """
        verdict, true, count = claim_verdict(parts)
        others = {reading: claim_verdict(its).verdict for reading, its in (otherwise or {}).items()}
        said = [evidence, *["This is a verdict on our rebuild."] * guessed]
        said += [
            f"With {reading}, the claim {'also ' * (other == verdict)}{other}."
            for reading, other in others.items()
        ]
        if {HOLDS, FAILS} <= {verdict, *others.values()}:
            said.append(f"Under our main reading it {verdict}, so the answer turns on the reading.")
            verdict = UNTESTABLE
        quoted = pd.Series([]) if figures is None else figures["verdict"]
        counts = len(quoted), quoted.isin(FITS).sum(), (quoted == "better").sum()
        self._claims[name] = verdict, worded(" ".join(said)), true, count, *counts

    def claims(self, *names: str) -> None:
        """Show these claims with their verdicts."""
        display(HTML(tables.claims(self._claim_table(names), self._stamp)))

    def _claim_table(self, names: Sequence[str] = ()) -> pd.DataFrame:
        stated = self._stated[self._stated["id"].isin(names)] if names else self._stated
        missing = [name for name in stated["id"] if name not in self._claims]
        if missing and self._functions is None:
            raise ValueError(
                f"The claims {', '.join(missing)} have no verdict. Call study.claim for each. If you have "
                "changed a parameter, run all cells."
            )
        why = "It needs functions that the parameter `functions` leaves out."
        judged = self._claims | dict.fromkeys(missing, (tables.UNJUDGED, why, 0, 0, 0, 0, 0))
        return stated.join(pd.DataFrame.from_dict(judged, "index", columns=_OF_A_CLAIM), on="id")[
            ["id", "claim", *_OF_A_CLAIM[:4], _OWN_TABLES, *_OF_A_CLAIM[4:]]
        ]

    def conclusion(self) -> None:
        """Keep this place for the findings, the scoreboard and the claims, which ``finish`` fills in."""
        waiting = ["*The conclusion appears here when the last cell has run.*", "", ""]
        self._conclusion = [display(Markdown(text), display_id=True) for text in waiting]

    def _conclude(self, outputs: list[Output]) -> None:
        for k, (data, metadata) in enumerate(outputs):
            place = self._conclusion[k] if self._conclusion else None
            (place.update if place else display)(data, metadata=metadata, raw=True)

    def _verdicts(self) -> tuple[list[str], list[Output]]:
        """Keep the verdicts on cells and claims. Return what they add to the findings, and what shows them."""
        if not self._printed:
            return [], []
        cells, claims = self._printed.outcomes(), self._claim_table()
        if len(open_tables := cells.loc[cells["verdict"] == "", "table"].unique()):
            raise ValueError(f"Cells of {', '.join(open_tables)} have no verdict. Call study.printed.judge.")
        experiments, controls = self._printed.experiments(), self._printed.controls()
        self._csv("comparison", cells, index=False, trusted=True)
        for name, table in {"experiments": experiments, "controls": controls, "claims": claims}.items():
            self._csv(name, table, index=False)
        sentences, outputs, html = [], [], ""
        if len(experiments):
            own_first = experiments.sort_values("own", ascending=False, kind="stable")
            groups = {name_of(name): rows for name, rows in own_first.groupby("algorithm", sort=False)}
            board = self._stamped(verdicts.scoreboard(groups, "All of the paper's experiments"))
            outputs.append(self._keep("verdicts", as_output(board)))
            whose = {True: "its own algorithm's", False: "its baselines'" if self._printed.own else "its"}
            for own, rows in own_first.groupby("own", sort=False):
                sentences.append(f"Of {whose[bool(own)]} {len(rows)} experiments: {tables.fit_tally(rows)}.")
            sentences += [_control(row) for row in tables.best_controls(controls).itertuples()]
            html += tables.fits(groups)
        if len(claims):
            html += tables.claims(claims, self._label)
            sentences.append(f"Of the paper's {len(claims)} claims, {tables.claim_tally(claims)}.")
        return sentences, [*outputs, ({"text/html": html, "text/plain": "The verdicts."}, {})]


def _control(row: Any) -> str:
    """What the best rival scores on the numbers that are printed for the paper's own algorithm."""
    own, rival = name_of(row.printed_for), name_of(row.runs_of)
    apart = [short(place).replace(" ", " in ") for place in filter(None, row.only_own_fits.split(", "))]
    where = joined(apart) if len(apart) < 9 else counted(len(apart), "problem")
    told = f"On {where}, ours fits and {rival} does not." if apart else f"{rival} fits wherever ours does."
    return (
        f"The control: of {row.of} results that are printed for {own}, our {own} fits {row.own_fits}. "
        f"The rival that fits them best is {rival}, with {row.fits}. {told}"
    )
