"""The two decorators that turn plain loops into machine code.

``@compiled`` marks a function that Python calls. It is compiled on first use and kept on disk.
``@inlined`` marks a part of one. Called from Python it is an ordinary function.

Neither may allocate an array: whoever calls hands in the workspace. That frees numba from counting
references, which would otherwise cost more than a mutation. There is no fast-math either, because
the algorithms rely on NaN and infinity. Avoid ``:=`` in compiled code: numba cannot type it.
"""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from delib.core import sources
from delib.core.paths import cache_folder

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"_nrt": False, "error_model": "numpy"}
_config_lock = threading.RLock()


@cache
def _folder_for(module: str) -> str:
    """Numba does not notice a change in another file, so each state of the source gets its own folder."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for name in sources.with_imports(module, "delib.core.objective"):
        digest.update(sources.text(name) or b"")
    return str(cache_folder() / "compiled" / f"{module}-{digest.hexdigest()[:12]}")


@contextmanager
def cached_with(module: str) -> Iterator[None]:
    """Send the disk cache of the functions decorated inside to the folder of ``module``."""
    with _config_lock:
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _folder_for(module)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = before


def compiled(function: Function) -> Function:
    """Compile ``function`` when it is first called, and keep the machine code for later processes."""
    dispatcher = numba.njit(no_cfunc_wrapper=True, **OPTIONS)(function)
    with cached_with(function.__module__), suppress(RuntimeError):  # nowhere to write: compile each time
        dispatcher.enable_caching()
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Let compiled code use ``function`` at no cost for the call."""
    return cast(Function, register_jitable(forceinline=True, **OPTIONS)(function))


class _Notice(event.Listener):
    """Says once that delib is compiling, since a silent pause looks like a hang."""

    silent = False

    def on_start(self, started: Any) -> None:
        if not self.silent and started.data["dispatcher"].py_func.__module__.startswith("delib."):
            self.silent = True
            print("delib is compiling what it needs, a few seconds apiece and only once.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


notice = _Notice()
event.register("numba:compile", notice)
