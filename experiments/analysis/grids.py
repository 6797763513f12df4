"""Find the entries of a sweep that differ only in their parameters, and so show what those parameters do."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from ...generators.parameters import parse_value, stated_defaults
from ...variants.labels import split_label, written
from ...variants.registry import STARTS, STRATEGIES
from ..frames.columns import DEFAULTS
from ..text import by_number
from .cases import entry_labels

_SEED = "seed"  # a parameter of this name repeats an experiment, and is no design choice
_FEW_PARAMETERS, _FEW_ENTRIES = 2, 24
_UNKNOWN = "its default"  # stands for a default that an older folder has not recorded


class Switch(NamedTuple):
    """One parameter of one strategy or start."""

    owner: str  # "strategy NAME" or "start NAME"
    key: str

    @property
    def owner_name(self) -> str:
        return self.owner.partition(" ")[2]


class Change(NamedTuple):
    """A parameter set to a value other than its reference value."""

    switch: Switch
    text: str  # the value, as a label has it


Changes = tuple[Change, ...]


class _Setting(NamedTuple):
    """An entry's strategy and start, and the values of their parameters."""

    owners: tuple[str, ...]
    values: Mapping[Switch, str]

    def completed(self, defaults: Mapping[Switch, str]) -> "_Setting":
        own = {switch: text for switch, text in defaults.items() if switch.owner in self.owners}
        return _Setting(self.owners, {**own, **self.values})

    def key(self, replaced: Mapping[Switch, str] | None = None) -> Hashable:
        return self.owners, frozenset({**self.values, **(replaced or {})}.items())


@dataclass(frozen=True)
class Grid:
    # For each change, the pairs of entries that differ in nothing else: without it, and with it.
    # For two changes, the groups of four entries: with neither, with the first, with the second, and with both.
    comparisons: Mapping[Changes, list[tuple[str, ...]]]
    references: Mapping[Switch, str]  # the value that each varied parameter's other values are compared with
    without_default: list[Switch]  # the parameters whose reference is not their default, which did not run
    settings: Mapping[str, Mapping[Switch, str]]  # the values of each entry's parameters

    @property
    def changes(self) -> list[Change]:
        return [changes[0] for changes in self.comparisons if len(changes) == 1]

    @property
    def entries(self) -> list[str]:
        return sorted({entry for groups in self.comparisons.values() for group in groups for entry in group})

    @property
    def owner_names(self) -> list[str]:
        return list(dict.fromkeys(switch.owner_name for switch in self.references))

    @property
    def is_crowded(self) -> bool:
        """Whether there are so many settings, of so many parameters, that a line or a column for each is unreadable."""
        return len(self.references) > _FEW_PARAMETERS and len(self.entries) > _FEW_ENTRIES

    def name(self, switch: Switch) -> str:
        """Return a parameter's key, after its owner's name if two varied parameters have that key."""
        uses = Counter(each.key for each in self.references)
        return switch.key if uses[switch.key] == 1 else f"{switch.owner_name}.{switch.key}"

    def label(self, change: Change) -> str:
        return f"{self.name(change.switch)}={change.text}"

    def shared_by(self, entries: Sequence[str]) -> list[str]:
        """Return the values of the varied parameters that all these entries have, such as "depth=any"."""
        first, *others = (self.settings[entry] for entry in entries)
        return [
            self.label(Change(switch, first[switch]))
            for switch in self.references
            if switch in first and all(other.get(switch) == first[switch] for other in others)
        ]


def grid_of(runs: pd.DataFrame) -> Grid:
    """Return the comparisons that the runs allow. Entries are named as in `Cases`."""
    entries = runs[["strategy", "start"]].assign(entry=entry_labels(runs)).drop_duplicates("entry")
    labels = {row.entry: (row.strategy, row.start) for row in entries.itertuples()}
    given = {entry: _setting(*labels[entry]) for entry in sorted(labels, key=by_number)}
    defaults = _defaults(runs, given.values())
    settings = {entry: setting.completed(defaults) for entry, setting in given.items()}

    references = {}
    for switch, default in defaults.items():
        texts = {setting.values[switch] for setting in settings.values() if switch in setting.values}
        if len(texts) > 1 and switch.key != _SEED:
            references[switch] = default if default in texts else min(texts, key=_in_order)
    comparisons = _comparisons(settings, references)
    compared = {changes[0].switch for changes in comparisons}
    references = {switch: text for switch, text in references.items() if switch in compared}
    without_default = [each for each in references if references[each] != defaults[each]]
    return Grid(
        comparisons, references, without_default, {name: own.values for name, own in settings.items()}
    )


def _setting(strategy: str, start: str) -> _Setting:
    """Return the values that an entry's two labels state."""
    owners: list[str] = []
    values: dict[Switch, str] = {}
    for kind, label in (("strategy", strategy), ("start", start)):
        name, arguments = split_label(label, kind)
        owners.append(f"{kind} {name}")
        values |= {Switch(owners[-1], key): written(value) for key, value in arguments.items()}
    return _Setting(tuple(owners), values)


def _defaults(runs: pd.DataFrame, settings: Iterable[_Setting]) -> dict[Switch, str]:
    """Return the default of each parameter that some label states, in the order of their declaration.

    Older folders store no defaults, so those of the registered strategies and starts are used.
    """
    registered = [("strategy", each) for each in STRATEGIES] + [("start", each) for each in STARTS]
    known = {f"{kind} {each.name}": stated_defaults(each.parameters) for kind, each in registered}
    known |= runs.attrs.get(DEFAULTS, {})
    declared = {
        Switch(owner, key): written(value) for owner, own in known.items() for key, value in own.items()
    }
    stated = dict.fromkeys((switch for setting in settings for switch in setting.values), _UNKNOWN)
    found = {switch: text for switch, text in declared.items() if switch in stated}
    return found | {switch: text for switch, text in stated.items() if switch not in found}


def _comparisons(
    settings: Mapping[str, _Setting], references: Mapping[Switch, str]
) -> dict[Changes, list[tuple[str, ...]]]:
    """Undo each entry's changes, one or two at a time, and look for the entries that then result."""
    entry_with = {setting.key(): entry for entry, setting in settings.items()}
    found = defaultdict(list)
    for entry in entry_with.values():
        setting = settings[entry]
        values = setting.values
        made = [
            Change(each, values[each]) for each, text in references.items() if values.get(each, text) != text
        ]
        for changes in [*combinations(made, 1), *combinations(made, 2)]:
            undone = [changes] if len(changes) == 1 else [changes, changes[1:], changes[:1]]
            keys = [setting.key({each.switch: references[each.switch] for each in some}) for some in undone]
            if all(key in entry_with for key in keys):
                found[changes].append((*(entry_with[key] for key in keys), entry))
    place = {switch: number for number, switch in enumerate(references)}
    ordered = sorted(
        found, key=lambda changes: [(place[each.switch], _in_order(each.text)) for each in changes]
    )
    return {changes: found[changes] for changes in ordered}


def _in_order(text: str) -> tuple[float, str]:
    """Sort numbers by size, and before words."""
    value = parse_value(text)
    return (value, "") if isinstance(value, int | float) else (float("inf"), text)
