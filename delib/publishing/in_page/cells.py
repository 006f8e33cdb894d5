"""Runs one cell of a page. Each run starts afresh, with the earlier cells that it needs, as they now read."""

import ast
import builtins
import io
import json
import linecache
import re
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from delib.publishing.in_page import library
from delib.publishing.in_page.dependencies import changed_defaults, names_in, needed_by
from delib.publishing.in_page.library import ForJupyterLab, Player, StandIn
from delib.workbook.exercises import Feedback, check

_MOST_LETTERS = 5000  # of what a cell prints
# Answers that Python cannot read. A name like the exercise's own is a function, and no word.
_SLIPS = {
    r"""check\("(\w+)",\s*(?!\s|\1\))[A-Za-z][A-Za-z '-]*\)""": "If this is an answer in words, put it in quotes.",
    r"\d,0\d\d\b": "Write a number without a comma, as in 3000.",
}


class _Printed(io.StringIO):
    """Keeps only the beginning, since an endless loop may print."""

    def write(self, text: str) -> int:
        if self.tell() < _MOST_LETTERS:
            super().write(text[:_MOST_LETTERS])
            if self.tell() >= _MOST_LETTERS:
                super().write("\n… and more, which is left out.")
        return len(text)


def _namespace(show: Callable[[Any], None]) -> dict[str, Any]:
    def shown_check(name: str, *answer: Any) -> Feedback:
        show(feedback := check(name, *answer))
        return feedback

    space = library.names(show) | {"check": shown_check, "__name__": "__main__"}
    optimize = StandIn("scipy.optimize", **{k: space[k] for k in ("LinearConstraint", "NonlinearConstraint")})
    modules = {
        "delib": space["delib"],
        "delib.display": space["display"],
        "delib.workbook": StandIn("delib.workbook", check=shown_check),
        "scipy": StandIn("scipy", optimize=optimize),
        "scipy.optimize": optimize,
    }

    def importing(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        top = name.partition(".")[0]
        if top not in ("delib", "scipy", "pandas", "matplotlib"):
            return __import__(name, globals, locals, fromlist, level)
        if name not in modules:
            raise ForJupyterLab(name)
        for wanted in fromlist or ():
            getattr(modules[name], wanted)  # Python would replace our advice by an error of its own
        return modules[name if fromlist else top]

    return space | {"__builtins__": vars(builtins) | {"__import__": importing}}


def _execute(k: int, code: str, space: dict[str, Any]) -> Any:
    """Return the value of the last line, if that is an expression."""
    file = f"<cell {k}>"
    linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
    tree = ast.parse(code, file)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, file, "exec"), space)
    return (
        eval(compile(ast.Expression(last.value), file, "eval"), space) if isinstance(last, ast.Expr) else None
    )


def _explained(error: BaseException, here: int) -> str:
    """The reader's own lines that led to an error, and then the error."""
    places = [
        (frame.filename, frame.lineno, frame.line) for frame in traceback.extract_tb(error.__traceback__)
    ]
    message = str(error)
    if isinstance(error, SyntaxError):
        places, message = [(error.filename or "", error.lineno, error.text)], error.msg
    lines = []
    for file, number, code in places:
        if cell := re.fullmatch(r"<cell (\d+)>", file):
            opening = linecache.getline(file, 1).strip()
            where = "this cell" if int(cell[1]) == here else f"the cell that begins “{opening:.40}”"
            lines.append(f"Line {number} of {where}:\n    {(code or '').strip()}")
    lead = "" if isinstance(error, ForJupyterLab) else f"{type(error).__name__}: "
    if isinstance(error, NameError | SyntaxError) and lines:
        message += "".join(f"\n{advice}" for slip, advice in _SLIPS.items() if re.search(slip, lines[-1]))
    return "\n".join([*lines[-3:], f"{lead}{message}"])


def _readable(cell: dict[str, str]) -> str:
    """Code whose names can be told. A cell with a slip in it is still run, so that the slip is reported."""
    try:
        names_in(cell["code"])
    except SyntaxError:
        return cell["original"]
    return cell["code"]


def _values(k: int, cells: list[dict[str, str]], used: set[int]) -> list[Any]:
    """All that cell ``k`` shows. The cells that this takes are added to ``used``."""
    shown: list[Any] = []
    space, needed = _namespace(shown.append), needed_by(k, [_readable(cell) for cell in cells])
    used.update([k, *needed])
    with redirect_stdout(_Printed()):
        for j in needed:
            _execute(j, cells[j]["code"], space)
    shown.clear()
    value = _execute(k, cells[k]["code"], space)
    return shown if value is None or any(value is one for one in shown) else [*shown, value]


def _users(k: int, codes: list[str]) -> list[int]:
    return [j for j in range(len(codes)) if k in needed_by(j, codes)]


def _shown(k: int, cells: list[dict[str, str]], used: set[int]) -> list[Any]:
    """A cell that shows nothing borrows the player of the next that watches it, where the reader's defaults hold."""
    if values := _values(k, cells, used):
        return values
    codes = [_readable(cell) for cell in cells]
    watchers = [j for j in _users(k, codes) if j > k and ".watch(" in codes[j]]
    values = _values(watchers[0], cells, used) if watchers else []
    edited = changed_defaults(cells[k]["original"], cells[k]["code"])
    return [value.without(edited) for value in values if isinstance(value, Player)]


def _done(k: int, cells: list[dict[str, str]]) -> str:
    codes, original = [_readable(cell) for cell in cells], cells[k]["original"]
    wanted = {name for code in codes[k + 1 :] for name in names_in(code)[1]}
    if lost := sorted(wanted & names_in(original)[0] - names_in(codes[k])[0]):
        return f"Done, but cells below need {' and '.join(lost)}, which this no longer defines."
    if _users(k, codes):
        return "Done. Run a cell that uses this, to see it at work."
    return "Done. No other cell that runs in this page uses it. To look at something, print it here."


def _as_output(value: Any) -> dict[str, Any]:
    if isinstance(value, Player):
        return {"kind": "player", "spec": value.spec()}
    if isinstance(value, Feedback):
        return {"kind": "feedback", "state": value.state, "text": repr(value), "exercise": value.exercise}
    return {"kind": "text", "text": repr(value)[:_MOST_LETTERS]}


def run(k: int, cells: list[dict[str, str]], used: set[int]) -> list[dict[str, Any]]:
    """What to show under cell ``k``. Each cell has its ``code`` as it now reads, and its ``original``."""
    printed = _Printed()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            outputs = [_as_output(value) for value in _shown(k, cells, used)]
    except BaseException as error:  # exit() too
        outputs = [{"kind": "error", "text": _explained(error, k)}]
    if printed.getvalue():
        outputs.insert(0, {"kind": "text", "text": printed.getvalue()})
    return outputs or [{"kind": "note", "text": _done(k, cells)}]


def answer(message: str) -> str:
    """The worker's one way in: run a cell, or make a take for the controls of one of its players."""
    request = json.loads(message)
    k, cells, used = request["cell"], request["cells"], {request["cell"]}
    if "player" not in request:
        return json.dumps({"outputs": run(k, cells, used), "used": sorted(used)})
    try:
        with redirect_stdout(_Printed()):
            players = [value for value in _shown(k, cells, used) if isinstance(value, Player)]
            return json.dumps({"take": players[request["player"]].take(tuple(request["at"]))})
    except Exception as error:
        return json.dumps({"error": _explained(error, k)})
