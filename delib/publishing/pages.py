"""An executed notebook as one HTML page that needs no kernel and no network."""

import base64
import json
import re
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from delib.player import page_settings
from delib.player.widget import SCRIPT, STYLE
from delib.publishing import formulas, markdown, runnable

MARK = '<meta name="generator" content="delib">'
NEIGHBOURS = re.compile("(<!--neighbours-->).*?(<!--/neighbours-->)", re.DOTALL)  # the index fills these in
FILES = re.compile('(<p class="files"><a download=")[^"]*(.*?</a>).*?(</p>)')  # and these
_STYLE = Path(__file__).with_name("page.css")
_WIDE = 700  # pixels; on a phone, a wider picture gets a switch that enlarges it
_ENLARGE = '<label class="enlarge"><input type="checkbox"> Enlarge the picture, and swipe sideways</label>'
_LIVE = "application/vnd.jupyter.widget-view+json"


def page(title: str, body: str, home: str = "../index.html", foot: str = "") -> str:
    """A whole page around ``body``. With no ``home`` it stands alone, and links to no other."""
    styles = [_STYLE.read_text(encoding="utf-8"), markdown.CODE_STYLE, formulas.font_for(body)]
    has_forms, script = runnable.FORM in body, ""
    if has_forms or '<figure class="widget">' in body:
        styles.append(STYLE.read_text(encoding="utf-8"))
        code = SCRIPT.read_text(encoding="utf-8") + runnable.script(has_forms)
        script = f'{runnable.setup(title) if has_forms else ""}<script type="module">{code}</script>'
    body, contents = _with_contents(_scrollable(body))
    top, bottom = (_way_around(home, where) if home else "" for where in ("top", "bottom"))
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{MARK}<link rel="icon" href="data:,">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(title)}</title>\n'
        f"<style>{''.join(styles)}</style></head>\n<body>{top}{contents}\n<main>{body}</main>\n"
        f"{foot}{bottom}{script}</body></html>\n"
    )


def _way_around(home: str, where: str) -> str:
    links = f'<a class="home" href="{home}">delib: all pages</a><!--neighbours--><!--/neighbours-->'
    return f'<nav class="pages" aria-label="Pages, {where}">{links}</nav>'


def _scrollable(html: str) -> str:
    """What is too wide scrolls in a box of its own, which the keyboard can reach."""
    html = re.sub(r"<table\b", '<div class="scroll" tabindex="0"><table', html)
    return html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')


def _with_contents(html: str) -> tuple[str, str]:
    """The body with an anchor on each heading, by JupyterLab's rule and by GitHub's; and a list of them."""
    entries: list[str] = []
    used: set[str] = set()

    def anchor(found: re.Match[str]) -> str:
        text = unescape(re.sub("<[^>]*>", "", found[2])).strip()
        own, github = text.replace(" ", "-"), re.sub(r"[^\w-]", "", text.lower().replace(" ", "-"))
        while own in used:
            own += "_"
        is_needed = github and github != own and github not in used
        also = f'<span id="{github}"></span>' if is_needed else ""
        used.update([own, github])
        if found[1] in "23":
            entries.append(f'<li class="level{found[1]}"><a href="#{escape(own)}">{escape(text)}</a></li>')
        return f'<h{found[1]} id="{escape(own)}">{also}{found[2]}</h{found[1]}>'

    html = re.sub(r"<h([1-4])>(.*?)</h\1>", anchor, html, flags=re.DOTALL)
    if len(entries) < 2:
        return html, ""
    listing = f"<ul>{''.join(entries)}</ul>"
    contents = f"<details><summary>Contents</summary>{listing}</details><div><b>Contents</b>{listing}</div>"
    return html, f'<nav class="contents" aria-label="Contents">{contents}</nav>'


def _image(kind: str, data: str, alt: str, role: str = "") -> str:
    is_wide = kind == "image/png" and int.from_bytes(base64.b64decode(data[:32])[16:20]) > _WIDE
    image = f'<img alt="{escape(alt)}" src="data:{kind};base64,{escape("".join(data.split()))}">'
    return f'{_ENLARGE * is_wide}<div class="scroll {role}" tabindex="0">{image}</div>'


def picture(png: bytes, alt: str, role: str = "") -> str:
    """A PNG that the page itself holds, so that it needs no file. ``role`` is a class of ``page.css``."""
    return _image("image/png", base64.b64encode(png).decode(), alt, role)


def widget(spec: dict[str, Any], png: str, alt: str) -> str:
    """A widget with its takes. Its still shows in print, and wherever scripts do not run."""
    data = json.dumps(spec, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    count = len(spec["takes"])
    note = f"This page has recorded {count} settings. In JupyterLab, every one is computed."
    caption = escape(spec["caption"] or spec["title"])
    if not caption:  # the still's own title, which names settings that a control will change
        caption = f'<span class="still">{escape(alt.partition(". ")[0].rstrip("."))}.</span>'
    if count > 1:
        caption += f" <small>{note}</small>"
    return (
        f'<figure class="widget">{_image("image/png", png, alt, "still")}'
        f'<script type="application/json">{data}</script>'
        f"<figcaption>{caption}</figcaption></figure>"
    )


def _output(output: Any, context: str, typesetter: formulas.Typesetter) -> str:
    """``context`` is the heading above it, which describes a picture that does not describe itself."""
    text = output.get("text") or "\n".join(output.get("traceback", []))
    data, metadata = output.get("data", {"text/plain": text}), output.get("metadata", {})
    for kind in (kind for kind in ("image/png", "image/jpeg", "image/gif", "image/svg+xml") if kind in data):
        alt = metadata.get(kind, {}).get("alt") or f"A picture made by the code above, under “{context}”"
        if page_settings.MIME in data:
            return widget(data[page_settings.MIME], data[kind], alt)
        is_text = kind == "image/svg+xml"  # the others come in base 64
        return _image(kind, base64.b64encode(data[kind].encode()).decode() if is_text else data[kind], alt)
    if _LIVE in data:
        return "<p><i>Here the notebook has a widget, which is live in JupyterLab.</i></p>"
    if "text/markdown" in data:
        return markdown.to_html(data["text/markdown"], typesetter=typesetter)
    if "text/html" in data:
        return markdown.localised(data["text/html"])
    if "text/latex" in data:
        return markdown.to_html(data["text/latex"], typesetter=typesetter)
    plain = re.sub(r"\x1b\[[\d;]*m", "", data.get("text/plain", ""))
    return f"<pre>{escape(plain)}</pre>" if plain.strip() else ""


def title_of(text: str, default: str) -> str:
    found = re.search("^# (.+)", text, re.MULTILINE)
    return found[1].replace("`", "").strip() if found else default


class _Body:
    """A notebook's cells as HTML, one after another."""

    def __init__(self, notebook: Any, folder: Path | None) -> None:
        texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
        self.title = self._heading = title_of("".join(texts[:1]), "Notebook")
        self._folder, self._typesetter = folder, formulas.Typesetter("\n".join(texts))
        self._has_forms = any(map(runnable.can_run, notebook.cells))
        self._cells = notebook.cells
        self._parts: list[str] = []
        self._folded: list[str] = []  # cells that follow each other with no output share one fold
        for number, cell in enumerate(notebook.cells):
            if "jupyterlab" in cell.metadata.get("tags", []):
                continue
            if cell.cell_type == "markdown":
                self._add_text(cell)
            elif cell.cell_type == "code" and cell.source.strip():
                self._add_code(cell, number)
        self._add("")
        self.html = "\n".join(self._parts)

    def _add(self, html: str) -> None:
        if self._folded:
            code = "".join(self._folded)
            self._parts.append(f'<details class="code"><summary>Show the code</summary>{code}</details>')
            self._folded.clear()
        self._parts.append(html)

    def _add_text(self, cell: Any) -> None:
        self._add(markdown.to_html(cell.source, self._folder, cell.get("attachments"), self._typesetter))
        if headings := re.findall("^#+ (.+)", cell.source, re.MULTILINE):
            self._heading = headings[-1]

    def _add_code(self, cell: Any, number: int) -> None:
        outputs = [_output(output, self._heading, self._typesetter) for output in cell.outputs]
        output = "".join(f'<div class="output">{html}</div>' for html in outputs if html)
        is_shown = "show" in cell.metadata.get("tags", [])
        needs = runnable.needs(self._cells, number) if self._has_forms else ""
        if not runnable.can_run(cell):
            code = markdown.highlighted(cell.source) + (runnable.FOR_JUPYTERLAB if self._has_forms else "")
            if output and needs:
                output = (
                    f'<p class="outdated for-good" hidden{needs}>{runnable.OUTDATED}</p><div>{output}</div>'
                )
        else:
            result = f'<output id="cell-{number}-output"{needs}>{output}</output>'
            inside, output = (result, "") if is_shown or not output else ("", result)
            code = runnable.form(cell, number, inside)
        if is_shown:
            self._add(code)
        else:
            self._folded.append(code)
        if output:
            self._add(output)


def render(notebook: Any, folder: Path | None = None, home: str = "../index.html") -> str:
    """``folder`` is the notebook's own, where the pictures that it links to are."""
    body = _Body(notebook, folder)
    return page(body.title, body.html, home, _download(notebook))


def _download(notebook: Any) -> str:
    """The notebook, without its outputs, is inside its page. So the link works wherever the page is put."""
    blank: dict[str, Any] = {"outputs": [], "execution_count": None}
    cells = [{**cell, **blank} if cell.cell_type == "code" else cell for cell in notebook.cells]
    data = base64.b64encode(json.dumps({**notebook, "cells": cells}, indent=1).encode()).decode()
    link = f'<a download="notebook.ipynb" href="data:application/x-ipynb+json;base64,{data}">'
    return f'<p class="files">{link}Download this notebook</a></p>'


@dataclass(frozen=True)
class Listed:
    """A finished page, as other pages name it."""

    file: Path
    title: str
    section: str
    summary: str

    def link(self, up: str = "", text: str = "", more: str = "") -> str:
        address = quote(f"{up}{self.file.parent.name}/{self.file.name}")
        return f'<a href="{address}"{more}>{escape(text or self.title)}</a>'
