"""``delib regenerate``: run notebooks headlessly, and put each one's files in place only if it succeeds."""

import os
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from delib.core import checks
from delib.core.paths import NOTEBOOKS
from delib.workbook import folders, overview, pages, parameters
from delib.workbook.execution import NotebookError, execute
from delib.workbook.study import PUBLISH


@dataclass(frozen=True)
class Job:
    notebook: Path
    values: dict[str, Any]  # only those that the notebook has
    is_changed: bool


def available() -> list[Path]:
    """The workbook in ``notebooks/`` or in this folder, as ``delib init`` leaves it; or else the packaged one."""
    for folder in (Path.cwd() / "notebooks", Path.cwd()):
        if found := [
            file for file in sorted(folder.glob("[0-9][0-9]_*.ipynb")) if b"delib" in file.read_bytes()
        ]:
            return found
    return sorted(NOTEBOOKS.glob("*.ipynb"))


def find(name: str) -> Path:
    """A notebook by its path, its name (05_mde), its number (05) or its subject (mde)."""
    if Path(name).suffix.lower() == ".ipynb" and Path(name).is_file():
        return Path(name).resolve()
    known, wanted = {file.stem: file for file in available()}, name.lower().removesuffix(".ipynb")
    short = [stem for stem in known if wanted in (stem[:2], stem[:2].removeprefix("0"), stem[3:])]
    return known[short[0] if short else checks.pick("notebook", wanted, known)]


def _defaults(notebook: Path) -> dict[str, Any]:
    try:
        cells = nbformat.read(notebook, 4).cells
        source = "\n".join(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
        own = parameters.assigned(source)
    except (ValueError, SyntaxError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"Cannot read the notebook {notebook}: {error}") from None
    return own


def plan(names: Sequence[str], given: Mapping[str, Any]) -> list[Job]:
    """Check every name and value before anything runs. A setting goes to the notebooks that have it."""
    notebooks = {notebook: _defaults(notebook) for notebook in [*map(find, names)] or available()}
    known = {name: value for own in notebooks.values() for name, value in own.items()} | parameters.COMMON
    values, jobs = parameters.resolve(given, known), []
    for notebook, own in notebooks.items():
        mine = {name: value for name, value in values.items() if name in own}
        changed = parameters.changes(own | mine, own | parameters.COMMON)
        jobs.append(Job(notebook, mine, bool(changed)))
    return jobs


def regenerate(names: Sequence[str], given: Mapping[str, Any], publish: bool = False) -> bool:
    """Return whether every notebook succeeded."""
    jobs = plan(names, given)
    common = parameters.resolve(
        {k: v for k, v in given.items() if k.lower() in ("scale", "out")}, parameters.COMMON
    )
    scale, out = common["scale"], common.get("out")
    if publish:
        if scale != "paper" or out or any(job.is_changed for job in jobs) or Path.cwd() != NOTEBOOKS.parent:
            raise ValueError(
                "--publish needs --scale paper, unchanged parameters, no --out, and the checkout's root."
            )
        os.environ[PUBLISH] = "1"
    roots, failed = set(), []
    for job in jobs:
        print(f"{job.notebook.name}: running at {scale} scale", flush=True)
        began = time.monotonic()
        try:
            root = _run(job, scale, Path(out).expanduser().absolute() if out else None, publish)
        except (NotebookError, OSError) as error:
            print(
                f"{job.notebook.name} FAILED: {error}\nIts earlier files are unchanged.",
                file=sys.stderr,
                flush=True,
            )
            failed.append(job.notebook.name)
        else:
            roots.add(root)
            print(
                f"{job.notebook.name}: wrote {root / job.notebook.stem} in {time.monotonic() - began:.0f} s",
                flush=True,
            )
    for root in sorted(roots):
        print(f"Open {overview.write_index(root)}")
        if publish:
            overview.update_readme(Path("README.md"), root)
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return not failed


def _run(job: Job, scale: str, out: Path | None, publish: bool) -> Path:
    root = out or folders.figures(scale, official=not job.is_changed)
    with folders.staging(root) as scratch:
        sent = job.values | ({"out": str(scratch)} if "out" in _defaults(job.notebook) else {})
        executed = execute(job.notebook, sent)
        files = {file.name: file.read_bytes() for file in scratch.rglob("*") if file.is_file()}
    if not out and b"not the paper's protocol" in files.get(
        "summary.json", b""
    ):  # an edited cell of parameters
        root = folders.figures(scale, official=False)
    folders.put(
        root / job.notebook.stem, files | {f"{job.notebook.stem}.html": pages.render(executed).encode()}
    )
    if publish:
        folders.put(
            job.notebook.parent,
            {job.notebook.name: f"{nbformat.writes(nbformat.from_dict(executed))}\n".encode()},
        )
    return root
