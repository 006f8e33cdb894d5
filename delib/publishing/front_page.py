"""The first page that a reader sees: a run to play with, three ways in, the scoreboard, and all the other pages."""

import re
from pathlib import Path

from delib import display
from delib.publishing import pages, scoreboard
from delib.publishing.pages import Listed

_TITLE = "delib: a workbook on Differential Evolution"
_OPENING = (
    "Differential Evolution (DE) finds the lowest point of a function by moving a population of guesses, with "
    "steps that are the differences between them. This workbook teaches it from nothing, and reruns five papers "
    "about it to see whether their numbers come out again."
)
_SECTIONS = {
    "course": "The course",
    "papers": "The papers",
    "reference": "For reference",
    "own": "Your notebooks",
}
_ROUTES = {
    "To learn": "All you need to know is Python. Start with {00_primer:the primer}, then write "
    "{01_twenty_lines:DE in twenty lines}. The exercises check themselves, right in the page.",
    "To teach": "{teaching:The guide for teachers} has a 90-minute class, a four-week unit and projects. The players "
    "need no network. The exercises fetch Python once, unless you {pictures:bring it along}.",
    "To do research": "Once you have {regenerating:installed delib}, you can {benches:change any experiment} and "
    "{08_which_ideas_matter:mix the papers' ideas}. See {06_head_to_head:which DE to use}, "
    "{method:how we judge a paper}, and {07_check_a_paper:how to test another paper's table}.",
}
_LANDSCAPES = {
    "many pits (Rastrigin)": "classic/f9",
    "a curved valley (Rosenbrock)": "classic/f5",
    "a rotated valley (Schwefel 1.2)": "classic/f3",
    "a far optimum (Schwefel 2.26)": "classic/f8",
}


def _player() -> str:
    player = display.watch(
        "de",
        display.choice("landscape", "many pits (Rastrigin)", _LANDSCAPES),
        dim=2,
        pop_size=24,
        generations=45,
        F=display.slider("step size F", 0.5, 0.1, 0.9, 0.2),
        CR=display.slider("crossover rate CR", 0.9, 0.0, 0.9, 0.45),
        scenes={
            "The usual settings": {},
            "F too small: it stalls in a valley": {"problem": "a rotated valley (Schwefel 1.2)", "F": 0.1},
            "CR = 0 on a rotated valley": {"problem": "a rotated valley (Schwefel 1.2)", "CR": 0.0},
        },
        caption="Each member tries one new point, and moves there if it is lower. F sets how long its steps are, "
        "and CR how many of its coordinates change at once.",
    )
    data, metadata = player._output
    spec = player.recorded(1_100_000) | {"autoplay": True}
    return pages.widget(spec, data["image/png"], metadata["image/png"]["alt"])


def _routes(listed: list[Listed]) -> str:
    by_name = {page.file.stem: page for page in listed}

    def link(found: re.Match[str]) -> str:
        name, words = found.groups()
        return by_name[name].link(text=words) if name in by_name else words

    boxes = [
        f"<section><h2 id='route{k}'>{name}</h2><p>{re.sub('{(.+?):(.+?)}', link, text)}</p></section>"
        for k, (name, text) in enumerate(_ROUTES.items())
    ]
    return f'<div class="routes">{"".join(boxes)}</div>'


def _listing(key: str, heading: str, items: list[str]) -> str:
    entries = "".join(f"<li>{item}</li>" for item in items)
    return f"<h2 id='{key}'>{heading}</h2><ul class='listing'>{entries}</ul>" if items else ""


def render(root: Path, notebooks: list[Listed], docs: list[Listed], board: bytes) -> str:
    """``board`` is the picture of the scoreboard, if there are papers in ``root``."""
    body = [f"<h1>{_TITLE}</h1><p>{_OPENING}</p>", _player(), _routes(notebooks + docs)]
    if board:
        body.append(f"<h2 id='scoreboard'>Do the papers reproduce?</h2>{scoreboard.html(root, board)}")
    for key, heading in _SECTIONS.items():
        items = [f"<b>{page.link()}</b><br>{page.summary}" for page in notebooks if page.section == key]
        body.append(_listing(key, heading, items))
    body.append(_listing("manual", "The manual", [page.link() for page in docs]))
    return pages.page(_TITLE, "\n".join(body), home="")
