"""An executed notebook as one HTML page that needs no kernel, no script and no network."""

import re
from html import escape
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbconvert.filters import markdown2html
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

MARK = '<meta name="generator" content="delib">'
_CODE_OR_MATH = re.compile(r"(`+).*?\1|\$\$(?P<block>.+?)\$\$|\$(?P<inline>[^$\n]+)\$", re.DOTALL)


def page(title: str, body: str) -> str:
    css = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{MARK}\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(title)}</title>\n'
        f"<style>{css}{HtmlFormatter().get_style_defs('.highlight')}</style></head>\n<body>{body}</body></html>\n"
    )


def _markdown(text: str) -> str:
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not found.lastgroup:
            return found[0]
        formulas.append(convert(found[found.lastgroup], display=found.lastgroup))
        return f"FORMULA{len(formulas) - 1}X"

    html = re.sub(r'<a class="anchor-link".*?</a>', "", markdown2html(_CODE_OR_MATH.sub(set_aside, text)))
    html = re.sub(r'href="(\w+)\.ipynb"', r'href="../\1/\1.html"', html)
    return re.sub(r"FORMULA(\d+)X", lambda found: formulas[int(found[1])], html)


def _output(output: Any) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "image/png" in data:
        return f'<img alt="figure" src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/markdown" in data:
        return _markdown(data["text/markdown"])
    return str(data.get("text/html") or f"<pre>{escape(data.get('text/plain', ''))}</pre>")


def title_of(notebook: Any) -> str:
    first = notebook.cells[0].source.partition("\n")[0] if notebook.cells else ""
    return str(first.removeprefix("# ")) if first.startswith("# ") else "Notebook"


def render(notebook: Any) -> str:
    parts = ['<nav><a href="../index.html">All notebooks</a></nav>']
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(_markdown(cell.source))
        elif cell.cell_type == "code":
            code = highlight(cell.source, PythonLexer(), HtmlFormatter())
            opened = " open" * ("show" in cell.metadata.get("tags", []))
            parts.append(f'<details class="code"{opened}><summary>code</summary>{code}</details>')
            parts += [f'<div class="output">{_output(output)}</div>' for output in cell.outputs]
    return page(title_of(notebook), "\n".join(parts))
