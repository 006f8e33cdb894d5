"""Pieces of the sentences that notebooks compute."""

from collections.abc import Iterable, Mapping
from typing import Any

from delib.display.style import name_of


def joined(words: Iterable[Any]) -> str:
    """As "DE, ODE and MDE". Algorithms get the names that their papers give them."""
    *first, last = [name_of(word) for word in words] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def listed(values: Mapping[str, float], form: str, unit: str = "") -> str:
    """As "0.88 for DE and 0.94 for MDE". ``form`` is a format such as ``".2f"``."""
    return joined(
        f"{value:z{form}}{unit} for {name_of(name)}".replace("-", "−", value < 0)
        for name, value in values.items()
    )


def tally(signs: Iterable[int]) -> str:
    """As "ahead on 3, level on 2 and behind on 0", or "ahead on all 5"."""
    found = list(signs)
    if len(set(found)) == 1:
        return {1: "ahead", 0: "level", -1: "behind"}[int(found[0])] + {1: "", 2: " on both"}.get(
            len(found), f" on all {len(found)}"
        )
    return f"ahead on {found.count(1)}, level on {found.count(0)} and behind on {found.count(-1)}"


def counted(count: int, noun: str) -> str:
    """As "1 run" or "1,250 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
