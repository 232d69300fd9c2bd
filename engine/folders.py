"""Where things are. The dashboard and the samples are inside the package in a wheel, and beside it in a checkout."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

_PACKAGE = Path(__file__).resolve().parent

APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SAMPLE_FOLDER = APP_FOLDER / "sample_data"


def home_folder() -> Path:
    """The user's own: the store, and the road server's cached answers."""
    chosen = os.environ.get("ROUTEWRIGHT_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("routewright", appauthor=False)


def kernel_folder() -> Path:
    """The cache of compiled kernels."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("routewright"), "kernels")
