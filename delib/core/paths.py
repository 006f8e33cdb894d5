"""Where delib reads its own files, and the one place outside the user's folder where it writes."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent.parent

# A wheel carries data/ and notebooks/ inside the package; a checkout has them beside it.
_HOME = PACKAGE if (PACKAGE / "data").is_dir() else PACKAGE.parent
DATA = _HOME / "data"
NOTEBOOKS = _HOME / "notebooks"


def cache_folder() -> Path:
    """The folder for compiled code and the notebooks' runs: ``$DELIB_CACHE``, or the user's cache."""
    return Path(os.environ.get("DELIB_CACHE") or user_cache_path("delib", appauthor=False))
