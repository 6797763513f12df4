"""`--rename OLD=NEW`: show strategies, starts, families and files under other names, as a paper needs."""

import re
from collections.abc import Callable, Iterable, Mapping

import pandas as pd

from ...generators.errors import InputError, unknown_name
from ...variants.labels import bare_name, make_label, split_label
from .labels import file_labels

Rename = Callable[[str], str]


def renamer(names: Mapping[str, str], runs: pd.DataFrame, shown: Iterable[str] = ()) -> Rename:
    """Return a function that replaces each old name in a text. `shown` are further texts that may be renamed.

    A name is replaced only as a whole, so "kuhn" leaves "kuhn(marks=prune)" as it is.
    """
    labels = {*runs.strategy.unique(), *runs.start.unique()}
    known = {*labels, *map(bare_name, labels), *runs.generator.unique(), *file_labels(runs).values(), *shown}
    new_names: dict[str, str] = {}
    for given, new in names.items():
        old = given if given in known else make_label(*split_label(given))
        if old not in known:
            raise unknown_name("name to rename", given, known)
        if new in new_names.values() or (new in labels and new not in names):
            raise InputError(f"two things would be named {new!r}")
        new_names[old] = new
    if not new_names:
        return str
    # A bare name that is no label itself stands for the name in all labels with parameters.
    ends = {old: r"(?![\w(=-])" if old in labels else r"(?![\w=-])" for old in new_names}
    either = "|".join(re.escape(old) + ends[old] for old in sorted(new_names, key=len, reverse=True))
    pattern = re.compile(rf"(?<![\w=-])(?:{either})")
    return lambda text: pattern.sub(lambda match: new_names[match[0]], text)
