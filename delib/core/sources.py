"""The package's own source text, so that caches can tell when the code behind them has changed."""

import re
from functools import cache

from delib.core.paths import PACKAGE

_IMPORT = re.compile(rb"^\s*from (delib[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def text(module: str) -> bytes | None:
    """The source of a module of delib as this process first saw it, or None if there is no such file."""
    top, *parts = module.split(".")
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file.read_bytes() if top == "delib" and parts and file.is_file() else None


@cache
def _imports(module: str) -> list[str]:
    found = []
    for home, names in _IMPORT.findall(text(module) or b""):
        home = home.decode()
        found += [home] if text(home) else [f"{home}.{n}" for n in re.findall(r"\w+", names.decode())]
    return [name for name in found if text(name)]


def with_imports(*modules: str) -> list[str]:
    """The given modules of delib, and all that they import from it, directly or not."""
    seen: set[str] = set()
    todo = [module for module in modules if text(module)]
    while todo:
        if (module := todo.pop()) not in seen:
            seen.add(module)
            todo += _imports(module)
    return sorted(seen)
