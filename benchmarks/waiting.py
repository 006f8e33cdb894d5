"""How long people wait: for the first result, for the figures, and for a slider."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from benchmarks.report import ROOT, markdown, seconds

_FIRST_RUN = "import delib; delib.minimize(lambda x: x @ x, [(-5, 5)] * 10)"
_MOVE_SLIDERS = """
import json, statistics, time
times = {}
for name, explorer in study._explorers.items():
    explorer.build()
    moves = []
    for control in explorer.inputs.values():
        start = control.value
        if hasattr(control, "step"):
            near = start - control.step if start > control.min else start + control.step
        else:
            near = start[1:] if isinstance(start, tuple) else next(v for _, v in control.options if v != start)
        control.value = near  # may compile
        began = time.perf_counter()
        control.value = start
        moves.append(time.perf_counter() - began)
    times[name] = statistics.median(moves), max(moves)
print(json.dumps(times))
"""


def newcomer() -> str:
    with tempfile.TemporaryDirectory() as folder:

        def timed(cache: str, *arguments: str) -> str:
            environment, command = (
                os.environ | {"DELIB_CACHE": f"{folder}/{cache}"},
                [sys.executable, *arguments],
            )
            work = partial(
                subprocess.run, command, env=environment, cwd=folder, check=True, capture_output=True
            )
            taken = seconds(work, time.perf_counter)
            return f"{taken:.2f} s" if taken < 1 else f"{taken:.1f} s" if taken < 30 else f"{taken:.0f} s"

        figures = ("-m", "delib", "regenerate")
        rows = [
            ("`import delib`", timed("a", "-c", "import delib"), "1 s"),
            ("The first `minimize`, nothing compiled", timed("a", "-c", _FIRST_RUN), "10 s"),
            ("The same in a later process", timed("a", "-c", _FIRST_RUN), ""),
            ("`make figures`, nothing compiled or stored", timed("b", *figures), "300 s"),
            ("`make figures` again", timed("b", *figures), "120 s"),
        ]
    return markdown(["Waiting for", "Time", "Aim"], rows)


def widgets() -> str:
    rows = []
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        last = max(k for k, cell in enumerate(notebook.cells) if "study.explore(" in cell.source)
        notebook.cells[last + 1 :] = [nbformat.v4.new_code_cell(_MOVE_SLIDERS)]
        with tempfile.TemporaryDirectory() as folder:
            NotebookClient(notebook, resources={"metadata": {"path": Path(folder)}}).execute()
        for name, (median, longest) in json.loads(notebook.cells[-1].outputs[-1].text).items():
            rows.append((path.stem, name, f"{median:.2f} s", f"{longest:.2f} s"))
    return markdown(["Notebook", "Widget", "Median", "Slowest control"], rows)
