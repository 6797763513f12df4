"""The role of each strategy in a report: a formulation, or a user's own code."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...generators.family import FAMILIES
from ...generators.registry import Registry
from ...variants.labels import bare_name
from ...variants.registry import STARTS, STRATEGIES
from ..frames.columns import FILE

FORMULATIONS = ("hk-oriented", "hk-sentinel", "algowiki", "kuhn")  # one from each of the four source texts


def formulations(runs: pd.DataFrame) -> set[str]:
    return {label for label in runs.strategy.unique() if bare_name(label) in FORMULATIONS}


def own_strategies(runs: pd.DataFrame) -> set[str]:
    """Return the strategies that are plug-ins or programs."""
    return _not_built_in(runs.strategy.unique(), STRATEGIES)


def has_own_code(runs: pd.DataFrame) -> bool:
    """Return whether any strategy, start or family of the sweep is the user's."""
    families = set(runs.generator.unique()) - {FILE}
    return bool(
        own_strategies(runs)
        or _not_built_in(runs.start.unique(), STARTS)
        or _not_built_in(families, FAMILIES)
    )


def _not_built_in(labels: Iterable[str], registry: Registry[Any]) -> set[str]:
    built_in = {entry.name for entry in registry if registry.is_built_in(entry)}
    return {label for label in labels if bare_name(label) not in built_in}
