"""Experiments: sweeps, their analysis, and the cross-check.

Each name is imported on first use, so that the command line starts without pandas or Matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.effects import effects
    from .analysis.findings import findings
    from .analysis.growth import exponents
    from .analysis.profiles import performance_profile, speed_ratios
    from .analysis.ranking import ranking
    from .analysis.regressions import compare
    from .checking.assertion import assert_correct
    from .checking.crosscheck import crosscheck
    from .frames.results import Results, load
    from .plots.figure import figure
    from .programs.program import Program
    from .report import plot
    from .sweeps.merge import merge
    from .sweeps.spec import Spec
    from .sweeps.sweep import sweep
    from .worst.worst_case import worst_case

__all__ = [
    "Program",
    "Results",
    "Spec",
    "assert_correct",
    "compare",
    "crosscheck",
    "effects",
    "exponents",
    "figure",
    "findings",
    "load",
    "merge",
    "performance_profile",
    "plot",
    "ranking",
    "speed_ratios",
    "sweep",
    "worst_case",
]

_HOMES = {
    "Program": ".programs.program",
    "Results": ".frames.results",
    "Spec": ".sweeps.spec",
    "assert_correct": ".checking.assertion",
    "compare": ".analysis.regressions",
    "crosscheck": ".checking.crosscheck",
    "effects": ".analysis.effects",
    "exponents": ".analysis.growth",
    "figure": ".plots.figure",
    "findings": ".analysis.findings",
    "load": ".frames.results",
    "merge": ".sweeps.merge",
    "performance_profile": ".analysis.profiles",
    "plot": ".report",
    "ranking": ".analysis.ranking",
    "speed_ratios": ".analysis.profiles",
    "sweep": ".sweeps.sweep",
    "worst_case": ".worst.worst_case",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
