"""Linear algebra on one thread: more would compete with the other workers, and would reorder sums."""

from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> Any:
    import_module("scipy.linalg")  # SciPy brings a BLAS of its own, which must be loaded to be found
    return ThreadpoolController()


def one_thread() -> Any:
    """A context manager."""
    return _libraries().limit(limits=1)
