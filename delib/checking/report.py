"""What a check found, in words that are fit to send to an author. Every word from the table stays text."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

import delib
from delib.analysis.outcomes import CANNOT_TELL
from delib.analysis.verdicts import MISSES
from delib.checking import fairness, numbers_read, rerun, standing
from delib.checking.columns import Column
from delib.checking.numbers_read import DOUBTFUL, SKIPPED, UNREADABLE, USED
from delib.checking.table import Table
from delib.display import tables
from delib.display.verdicts import printed_against_ours
from delib.problems import SUITES
from delib.publishing import pages
from delib.workbook.words import counted

_COMPARED = "problem column statistic value ours verdict low high runs outcome cause fit"
_CAUSES = (
    "A difference is no proof of a fault in the paper. The paper's baseline may have other settings than we assumed, "
    "or another way to handle the bounds; its functions may be another version; or the fault may be ours. The paper's "
    "settings can be given with --column, and the check repeated."
)
_RULE = (
    "From our runs we estimate the range in which each statistic would fall in 99% of repeats of the experiment. A "
    "printed value agrees if, give or take its rounding, it lies in that range. It is inconclusive if it lies there "
    "but is over ten times ours or under a tenth, or if the range spans a factor of 100. "
    "It is close if it lies outside, but within 10% of ours. Otherwise "
    "ours is better or worse; a deviation just differs. Errors below 1e−8 count as 0 on both sides. In a large "
    "table that is true, a few cells in a hundred miss by chance."
)


class Check:
    """The result of ``check_table``: ``summary``, ``read``, ``findings``, ``comparison``, ``standing`` and ``runs``."""

    def __init__(
        self, table: Table, columns: Mapping[str, Column], findings: pd.DataFrame, arguments: dict[str, Any]
    ) -> None:
        self._table, self._columns, self._arguments = table, columns, arguments
        self._cells = fairness.with_outcomes(rerun.unjudged(table.cells).assign(fit=""), {}, False)
        self._other_versions: dict[str, str] = {}
        self.findings = findings
        self.standing = pd.DataFrame(columns=standing.COLUMNS)
        self.runs = pd.DataFrame()

    @property
    def comparison(self) -> pd.DataFrame:
        """A row for each printed cell. ``low`` to ``high`` is the range that repeats of our runs would give."""
        cells = self._cells.rename(columns={"algorithm": "column"})
        return cells[_COMPARED.split()]

    @property
    def read(self) -> pd.DataFrame:
        """A row for each number in the table, with what we take it for, as in ``read.csv``."""
        return numbers_read.frame(self._table.numbers)

    @property
    def summary(self) -> list[str]:
        """What was found, in a few sentences. Doubts about our own reading come first."""
        reruns = _of_reruns(self) if len(self.runs) else ["Nothing was rerun."]
        doubts = [*_of_suite(self), *_of_doubts(self), *_of_versions(self)]
        return [*doubts, *_of_findings(self), *reruns, *standing.in_words(self.standing)]

    def __repr__(self) -> str:
        return "\n".join(textwrap.fill(_printable(line), 100) for line in self.summary)

    def _repr_html_(self) -> str:
        return body(self)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _text(text: Any) -> str:
    return escape(str(text)).replace("$", "<span>$</span>")  # two bare dollars would make a formula


def _of_suite(check: Check) -> list[str]:
    suite = check._table.suite
    line = (
        f"delib does not have the suite {suite.suite}, so the table gets only the checks that need no function. "
        f"It has {', '.join(SUITES)}."
    )
    caveat = [f"Take care: {check._table.caveat}."] if check._table.caveat else []
    return caveat if suite.is_known else [line, *caveat]


def _of_doubts(check: Check) -> list[str]:
    reasons = Counter(number.why for number in check._table.numbers if number.status == DOUBTFUL)
    if not reasons:
        return []
    sign = "The sign" if len(reasons) == 1 else "The commonest sign"
    line = (
        f"We may have misread {counted(reasons.total(), 'number')}, and judge none of them. {sign}: "
        f"{reasons.most_common(1)[0][0]}. Compare read.csv with the paper, and correct it where it is wrong. "
        "Then make the status of each result 'used', and check that file."
    )
    other = " If a function of the paper is not ours, write its problem there as other/NAME."
    return [line + other if check._table.is_confirmed else line]


def _of_versions(check: Check) -> list[str]:
    by_sign: dict[str, list[str]] = {}
    for problem, sign in check._other_versions.items():
        by_sign.setdefault(sign, []).append(check._table.title(problem))
    lines = [
        f"The paper probably ran another version of {', '.join(names)}: {sign}."
        for sign, names in by_sign.items()
    ]
    if lines:
        lines[-1] += (
            " Libraries such as opfunu differ from a suite's own code, and another budget or other bounds would "
            "have the same effect. A miss on these functions counts against no one."
        )
    if check._table.has_own_budgets and len(check.runs):
        lines.append(
            "The table gives each function its own number of generations, so a miss of ours proves nothing."
        )
    return lines


def _of_findings(check: Check) -> list[str]:
    kinds = check.findings.drop_duplicates(["problem", "column", "kind"])["kind"].value_counts()
    wrong, twice = (int(kinds.get(kind, 0)) for kind in ("impossible", "repeated"))
    counts = Counter(number.status for number in check._table.numbers)
    words = {
        SKIPPED: "skipped as labels, ranks, tests, repeats or other settings",
        DOUBTFUL: "doubtful",
        UNREADABLE: "unreadable",
    }
    parts = ", ".join(f"{counts[status]:,} {what}" for status, what in words.items() if counts[status])
    left_out = f"{counts.total() - counts[USED]:,}: {parts}" if parts else "none"
    lines = [
        f"We checked {counts[USED]:,} of the table's {counted(counts.total(), 'number')}, and left out {left_out}."
    ]
    lines += [f"{counted(wrong, 'result')} cannot be as printed."] * bool(wrong)
    if excused := len(check._table.excused):
        lines.append(
            f"{counted(excused, 'result')} cannot be as we read {'it' if excused == 1 else 'them'}, but a doubt "
            "stands in the way of saying so of the paper. The findings give each fault, and the doubt."
        )
    repeats = "repeats another" if twice == 1 else "repeat others"
    lines += [f"{counted(twice, 'result')} {repeats} digit for digit."] * bool(twice)
    if not (wrong or twice or excused) and counts[USED]:
        lines[0] += " Of those that we checked, no result is impossible, and none repeats another."
    return lines


def _of_reruns(check: Check) -> list[str]:
    """What we measured. A doubt about a miss is said beside it, and never changes the count."""
    words = {
        "better": "Ours is better than printed",
        "worse": "Ours is worse than printed",
        "differs": "Ours is better in one statistic and worse in another",
        "inconclusive": "We cannot tell",
    }
    lines = []
    for column, rows in fairness.main_cells(check._cells).groupby("algorithm", sort=False):
        fits = f"{(rows['fit'] == 'fits').sum()} of {counted(len(rows), 'function')}"
        parts = [f"Our rerun of {column} reproduces the table on {fits}."]
        for fit, what in words.items():
            if names := [check._table.title(problem) for problem in rows["problem"][rows["fit"] == fit]]:
                parts.append(f"{what} on {', '.join(names) if len(names) < 7 else len(names)}.")
        doubted = rows[
            rows["fit"].isin(MISSES) & (rows["outcome"] == CANNOT_TELL) & rows["verdict"].isin(MISSES)
        ]
        for cause, count in doubted["cause"].value_counts().items():
            parts.append(f"Of these misses, {count} may say nothing against the paper: {cause}.")
        lines.append(" ".join(parts))
    return lines


def _protocol(check: Check) -> str:
    given, cells = check._arguments, check._cells
    algorithms, functions = cells["algorithm"].nunique(), cells["problem"].nunique()
    counts = f"{counted(algorithms, 'algorithm')} on {counted(functions, 'function')}"
    return (
        f"We read {counted(cells['value'].count(), 'number')}: {counts} of the suite {given['suite']}, in "
        f"{given['dim']} dimensions, from {given['runs']} runs of {given['max_evals']:,} evaluations."
    )


def _as_read(check: Check) -> pd.DataFrame:
    cells = check._cells

    def row(cell: Any) -> str:
        label = "" if cell.problem.endswith(f"/{cell.label.lower()}") else f"{cell.label} = "
        return f"{label}{check._table.title(cell.problem)}, {cell.statistic}"

    rows = list(map(row, cells.itertuples()))
    shown = cells["printed"].where(cells["status"] == USED, cells["printed"] + " ?")
    table = cells.assign(row=rows, printed=shown).pivot(index="row", columns="algorithm", values="printed")
    table = table.loc[list(dict.fromkeys(rows)), list(check._columns)]
    return table.fillna("").rename_axis(index=None, columns=None)


def _listed(title: str, lines: list[str]) -> str:
    items = (
        textwrap.fill(_printable(line), 100, initial_indent="- ", subsequent_indent="  ") for line in lines
    )
    return "\n".join([title, *items, ""]) if lines else ""


def reading_as_text(check: Check) -> str:
    table = _as_read(check).map(_printable).rename(index=_printable, columns=_printable)
    opening = [*_of_suite(check), *_of_doubts(check), _protocol(check)]
    accounts = [f"{label}: {column.account}" for label, column in check._columns.items()]
    parts = [
        "\n".join(textwrap.fill(_printable(line), 100) for line in opening),
        table.to_string(line_width=120, max_colwidth=60),
        _listed("What is assumed", check._table.assumed + accounts),
    ]
    return "\n\n".join(parts)


def findings_as_text(check: Check) -> str:
    found = [f"{row.kind}: {row.problem} {row.column}: {row.message}" for row in check.findings.itertuples()]
    return _listed("What needs no run", found)


def _grid(head: list[str], rows: Any) -> str:
    cells = [[f'<td style="text-align:left">{_text(cell)}</td>' for cell in row] for row in rows]
    return tables.grid(head, cells, "left")


def _list(lines: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(line)}</li>' for line in lines)}</ul>"


def reading(check: Check) -> str:
    table = _as_read(check)
    accounts = _grid(["Column", "What we ran"], ((label, c.account) for label, c in check._columns.items()))
    return (
        f"<h2>What we read and assumed</h2><p>{_text(_protocol(check))}</p>{_list(check._table.assumed)}{accounts}"
        f"<details{' open' * (len(table) < 17)}><summary>The table as we read it</summary>"
        f"{_grid(['Function', *table.columns], table.itertuples())}</details>"
    )


def _reruns(check: Check) -> str:
    cells, table = check._cells[check._cells["runs"] > 0], check._table
    main, picture = fairness.main_cells(cells), ""
    best = {name: p.best_known or 0.0 for name, p in table.problems.items()} if table.is_raw else None
    for statistic, rows in main[main["statistic"] != "sr"].groupby("statistic"):
        what = f"{statistic} error" if statistic != "nfe" else "count of evaluations"
        for k in range(0, len(labels := list(rows["algorithm"].unique())), 5):
            some = rows[rows["algorithm"].isin(labels[k : k + 5])]
            fig = printed_against_ours(
                some, what, by_problem=True, best_known=None if statistic == "nfe" else best
            )
            picture += pages.picture(fig.png(), fig.description())
    laid = cells.assign(table="", setting="", note="")
    grid = tables.comparison(laid, "Every cell", 6 if table.is_raw else 3, None)
    grid = grid.replace('href="../docs/method.md"', 'href="#How-we-judge"')
    return (
        f"<h2>The reruns</h2><p>We made {cells['runs'].max()} runs of each known column on each function, with delib "
        f"{delib.__version__} and the seed {check._arguments['seed']}. {_CAUSES}</p>{picture}"
        f'<div class="output">{grid}</div>'
    )


def _standing(check: Check) -> str:
    rows = [
        (row.column, row.baseline, *(" / ".join(map(str, row[k : k + 3])) for k in (3, 6)))
        for row in check.standing.itertuples()
    ]
    return (
        "<h2>Is the new algorithm still ahead?</h2><p>Here its printed results stand against each baseline twice: as "
        "the table prints the baseline, and as we measure it. The numbers count the functions on which it is ahead, "
        "level and behind, by Welch's t-test at 5%. Left out are the results that are doubtful or cannot be "
        "as printed, and the functions of which the paper probably ran another version.</p>"
        + _grid(["Algorithm", "Baseline", "As printed", "As we measure it"], rows)
    )


def body(check: Check) -> str:
    found = [
        (check._table.title(row.problem), row.column, row.kind, row.message)
        for row in check.findings.itertuples()
    ]
    parts = [
        f"<h2>What we found</h2>{_list(check.summary)}",
        reading(check),
        "<h2>What needs no run</h2><p>These checks use only the printed numbers, and allow for their rounding. Slips "
        "are easily made in typesetting, and in copying the table for this check: compare each with the paper.</p>",
        _grid(["Function", "Column", "Kind", "Finding"], found) if found else "<p>They found nothing.</p>",
    ]
    if len(check.runs):
        parts += [
            _reruns(check),
            _standing(check) * bool(len(check.standing)),
            f"<h2>How we judge</h2><p>{_RULE}</p>",
        ]
    return "\n".join(parts)
