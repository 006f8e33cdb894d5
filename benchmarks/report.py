"""Timing, and tables in Markdown."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
REPEATS = 3


def seconds(work: Callable[[], Any], clock: Callable[[], float] = time.process_time) -> float:
    """By default the processor's time, which other programs disturb least."""
    began = clock()
    work()
    return clock() - began


def best_times(*works: Callable[[], Any]) -> list[float]:
    """The fastest of a few turns for each. They alternate, so that a busy moment hits all alike."""
    return [
        min(times) for times in zip(*([seconds(work) for work in works] for _ in range(REPEATS)), strict=True)
    ]


def markdown(head: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (head, ["---"] * len(head), *rows))
