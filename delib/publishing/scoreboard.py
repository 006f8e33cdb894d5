"""The scoreboard of the papers in a folder of regenerated notebooks: plain words, a picture, and the counts."""

import json
import re
from html import escape, unescape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd

from delib.analysis.fit import fit
from delib.analysis.tally import ORDERS
from delib.display import tables, verdicts
from delib.display.style import Figure, name_of
from delib.publishing import pages
from delib.workbook import output_files

_SCOREBOARD = re.compile(r"(?<=<!-- scoreboard -->\n).*(?=<!-- end of scoreboard -->)", re.DOTALL)
_HEAD = ["Paper", "Its own algorithm", "The control", "Its baselines", "Its ranking", "Its claims"]
_ALT = "A bar for each paper and one for its baselines, split by how our runs fit. The counts are below."
_KEY = (
    f"{verdicts.WHAT_FITS} Otherwise ours is better or worse. The control is "
    "the rival whose runs best fit the numbers that are printed for the paper's own algorithm: where it fits as "
    "many, those numbers do not single that algorithm out. The ranking counts every pair of the paper's algorithm "
    "and a rival that it puts in a clear order, by what our runs make of that order."
)


class _Paper(NamedTuple):
    folder: str
    name: str
    summary: dict[str, str]
    experiments: pd.DataFrame
    claims: pd.DataFrame
    controls: pd.DataFrame | None

    def row(self) -> list[str]:
        """Its counts, in words."""
        is_own = self.experiments["own"].astype(bool)
        own, baselines = (tables.fit_tally(self.experiments[whose]) for whose in (is_own, ~is_own))
        orders = self.experiments[list(ORDERS)].sum()
        ranking = ", ".join(f"{count} {order}" for order, count in orders.items()) if orders.any() else ""
        cells = own, self._control(), baselines, ranking, tables.claim_tally(self.claims)
        return [self.name, *(text or "none" for text in cells)]

    def _control(self) -> str:
        if self.controls is None:
            return ""
        return "; ".join(
            f"{name_of(row.runs_of)} fits {row.fits} of {row.of}, where {name_of(row.printed_for)} fits {row.own_fits}"
            for row in tables.best_controls(self.controls).itertuples()
        )


def _papers(root: Path) -> list[_Paper]:
    found = []
    for folder in sorted(file.parent for file in root.glob("*/experiments.csv")):
        page = folder / f"{folder.name}.html"
        if page.is_file() and (title := re.search("<title>(.*)</title>", page.read_text(encoding="utf-8"))):
            summary = json.loads((folder / "summary.json").read_bytes())
            experiments, claims = (pd.read_csv(folder / name) for name in ("experiments.csv", "claims.csv"))
            if "fit" not in experiments:  # as an earlier release wrote it
                experiments = experiments.assign(fit=[fit([v]) for v in experiments["verdict"]], cause="")
            controls = pd.read_csv(file) if (file := folder / "controls.csv").is_file() else None
            if len(experiments):
                name = unescape(title[1]).split(":")[0]
                found.append(_Paper(folder.name, name, summary, experiments, claims, controls))
    return found


def _figure(papers: list[_Paper]) -> Figure:
    groups = {
        paper.name if own else f"{paper.name}'s baselines": rows
        for paper in papers
        for own in (True, False)
        if len(rows := paper.experiments[paper.experiments["own"] == own])
    }
    fig = verdicts.scoreboard(groups, "Do the papers reproduce?")
    fig.caption(" ".join(sorted({paper.summary["protocol"] for paper in papers} - {"paper"})))
    return fig


def _narrowed(fig: Figure) -> Figure:
    """For a phone: the bars stay whole, and their key goes below them."""
    (ax,), (key,) = fig.axes, fig.legends
    key.remove()
    fig.set_size_inches(4.2, fig.get_figheight() + 1.4)
    ax.set_yticks(ax.get_yticks(), [label.get_text().replace(" ", "\n") for label in ax.get_yticklabels()])
    ax.set_xlabel(ax.get_xlabel(), fontsize=9, loc="right")
    marks, words = [mark for mark in key.legend_handles if mark], [text.get_text() for text in key.texts]
    ax.legend(
        marks, words, loc="upper center", bbox_to_anchor=(0.4, -0.13), ncols=2, frameon=False, fontsize=9
    )
    fig.caption("")  # which wraps it anew
    return fig


def picture(root: Path) -> bytes:
    """The scoreboard as a PNG. Empty without a paper."""
    papers = _papers(root)
    return _figure(papers).png() if papers else b""


def html(root: Path, png: bytes) -> str:
    """The scoreboard with its picture, for the front page in ``root``."""
    papers = _papers(root)
    findings = "".join(
        f'<li><b><a href="{quote(paper.folder)}/{quote(paper.folder)}.html">{escape(paper.name)}</a>.</b> '
        f"{escape(paper.summary['headline'])}</li>"
        for paper in papers
    )
    rows = [[f'<td style="text-align:left">{escape(cell)}</td>' for cell in paper.row()] for paper in papers]
    key = f'<p><small>{escape(_KEY)} See <a href="docs/method.html">the rule</a>.</small></p>'
    counts = f"<details><summary>The counts</summary>{tables.grid(_HEAD, rows, 'left')}{key}</details>"
    narrow = _narrowed(_figure(papers)).png()
    pictures = pages.picture(png, _ALT, "for-desks") + pages.picture(narrow, _ALT, "for-phones")
    return f"<ul>{findings}</ul>{pictures}{counts}"


def markdown(root: Path) -> str:
    """The same for the README."""
    papers = _papers(root)
    findings = "".join(
        f"- **[{p.name}](notebooks/{p.folder}.ipynb).** {p.summary['headline']}\n" for p in papers
    )
    table = "".join(
        f"| {' | '.join(row)} |\n" for row in [_HEAD, ["---"] * len(_HEAD), *(p.row() for p in papers)]
    )
    counts = f"<details><summary>The counts</summary>\n\n{table}\n{_KEY} See [the rule](docs/method.md).\n\n</details>"
    return f"{findings}\n![{_ALT}](figures/scoreboard.png)\n\n{counts}\n"


def update_readme(readme: Path, root: Path) -> None:
    text = _SCOREBOARD.sub(lambda _: markdown(root), readme.read_text(encoding="utf-8"))
    output_files.put(readme.parent, {readme.name: text.encode()})
