"""Keep a worker from running a stale compiled form of the user's code.

Python's bytecode cache survives an edit that keeps a file's size and second. Numba's `cache=True` survives an edit
to a function that the cached one calls. So both are pointed at an empty folder, through their standard settings.
That also keeps `__pycache__` out of the user's folders.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from ...variants.toolkit.settings import CACHE_VARIABLE, cache_folder
from .imports import library_folders


def redirect_caches(empty_folder: Path) -> None:
    """From now on, cache compiled code below this folder. matchbench's own cache, which is safe, stays where it is."""
    from numba import config

    os.environ[CACHE_VARIABLE] = str(cache_folder())
    os.environ["NUMBA_CACHE_DIR"] = str(empty_folder / "numba")
    config.reload_config()

    # The prefix applies to libraries too, which would be slow to compile for every command. So their places
    # below the prefix are links to a folder that lasts.
    prefix, lasting = empty_folder / "bytecode", cache_folder().absolute() / "bytecode"
    for library in library_folders():
        place = library.relative_to(library.anchor)
        with suppress(OSError):  # the link exists, or the cache is read-only
            (lasting / place).mkdir(parents=True, exist_ok=True)
            (prefix / place).parent.mkdir(parents=True, exist_ok=True)
            (prefix / place).symlink_to(lasting / place)
    sys.pycache_prefix, sys.dont_write_bytecode = str(prefix), False
