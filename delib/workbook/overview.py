"""What a folder of regenerated notebooks adds up to: an index page, and the scoreboard of the papers."""

import json
import re
from html import escape, unescape
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from delib.display import plots, tables
from delib.display.style import VERDICT_LOOKS
from delib.workbook import folders, pages

_SCOREBOARD = re.compile(r"(?<=<!-- scoreboard -->\n).*(?=<!-- end of scoreboard -->)", re.DOTALL)


def _notebooks(root: Path) -> dict[Path, dict[str, str]]:
    """Each regenerated notebook's folder, with its title, headline and protocol."""
    found = {}
    for folder in sorted(root.iterdir()):
        page, summary = folder / f"{folder.name}.html", folder / "summary.json"
        if page.is_file() and (title := re.search("<title>(.*)</title>", page.read_text(encoding="utf-8"))):
            facts = json.loads(summary.read_bytes()) if summary.exists() else {}
            found[folder] = {"headline": "", "protocol": "paper", **facts, "title": unescape(title[1])}
    return found


def _papers(root: Path) -> list[tuple[Path, dict[str, str], pd.DataFrame, pd.DataFrame]]:
    return [
        (folder, facts, pd.read_csv(folder / "comparison.csv"), pd.read_csv(folder / "claims.csv"))
        for folder, facts in _notebooks(root).items()
        if (folder / "comparison.csv").exists()
    ]


def write_index(root: Path) -> Path:
    notebooks, files, body = _notebooks(root), {}, "<h1>delib: a workbook on Differential Evolution</h1>"
    for folder, facts in notebooks.items():
        name, note = quote(folder.name), "" if facts["protocol"] == "paper" else facts["protocol"]
        link = f'<a href="{name}/{name}.html">{escape(facts["title"])}</a>'
        body += f"\n<p><b>{link}</b><br>{escape(facts['headline'])} <i>{escape(note)}</i></p>"
    if papers := _papers(root):
        counts = {
            facts["title"].split(":")[0]: cells["verdict"].value_counts() for _, facts, cells, _ in papers
        }
        fig = plots.verdict_bars(
            pd.DataFrame(counts).T.fillna(0).astype(int), "Do the printed numbers reproduce?"
        )
        fig.caption(" ".join(sorted({facts["protocol"] for _, facts, _, _ in papers} - {"paper"})))
        files["scoreboard.png"] = fig.png()
        body += '\n<img alt="Verdicts on the printed cells of each paper" src="scoreboard.png">'
    index = root / "index.html"
    if index.exists() and pages.MARK.encode() not in index.read_bytes():  # somebody else's page
        index = root / "delib-index.html"
    folders.put(root, files | {index.name: pages.page("delib", body).encode()})
    return index


def scoreboard(root: Path) -> str:
    """A Markdown table with a row for each paper."""
    rows = [["Paper", "Cells", *VERDICT_LOOKS, "Claims", "Main finding"], ["---"] * (len(VERDICT_LOOKS) + 4)]
    for folder, facts, cells, claims in _papers(root):
        link = f"[{facts['title'].split(':')[0]}](notebooks/{folder.name}.ipynb)"
        counts = [str((cells["verdict"] == verdict).sum()) for verdict in VERDICT_LOOKS]
        rows.append([link, str(len(cells)), *counts, tables.claim_tally(claims), facts["headline"]])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def update_readme(readme: Path, root: Path) -> None:
    text = _SCOREBOARD.sub(lambda _: scoreboard(root), readme.read_text(encoding="utf-8"))
    folders.put(readme.parent, {readme.name: text.encode()})
