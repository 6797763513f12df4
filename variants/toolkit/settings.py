"""The Numba settings that can change its generated code.

Only the harmless settings are listed, so a setting that a later Numba adds is assumed to matter.
"""

import os
import re
from contextlib import suppress
from pathlib import Path

# A worker sets this, because it gives NUMBA_CACHE_DIR another value while it runs a user's code.
CACHE_VARIABLE = "MATCHBENCH_CACHE_DIR"

_HARMLESS = re.compile(
    r"(DEFAULT_)?NUM_THREADS|THREADING_LAYER.*|CACHE_.*|DEBUG_CACHE|.*CUDA.*|DUMP_.*|COLOR_SCHEME|SHOW_HELP"
    r"|FULL_TRACEBACKS|DISABLE_PERFORMANCE_WARNINGS|WARNINGS"
)
_CONFIG_FILE = ".numba_config.yaml"  # Numba reads it from the working folder


def is_setting(variable: str) -> bool:
    """Whether an environment variable can change the generated code."""
    return variable.startswith("NUMBA_") and not _HARMLESS.fullmatch(variable.removeprefix("NUMBA_"))


def stated_settings() -> dict[str, str]:
    """Return the settings from the environment and from Numba's config file, without importing Numba."""
    settings = {name: value for name, value in sorted(os.environ.items()) if is_setting(name)}
    with suppress(OSError):
        settings[_CONFIG_FILE] = Path(_CONFIG_FILE).read_text(errors="replace").strip()
    return settings


def interprets_kernels() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "") not in ("", "0")


def effective_settings() -> dict[str, str]:
    """Return the value that each setting has in this process, including defaults and changes made in code."""
    from numba import config

    return {
        name: repr(value)
        for name, value in sorted(vars(config).items())
        if name.isupper()
        and isinstance(value, int | float | str | None)
        and not _HARMLESS.fullmatch(name.removeprefix("NUMBA_"))
    }


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get(CACHE_VARIABLE) or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or user_cache_path("matchbench"))
