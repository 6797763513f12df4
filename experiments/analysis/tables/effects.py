"""The table of effects, and the sentences that sum it up."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ....generators.wording import counted, listed
from ..effects import NOTABLE, Effects, is_notable, reference_notes
from ..grids import Change, Grid
from ..headlines import Headline, kind_title
from ..labels import format_interval, format_ratio
from ..text_table import TextCell, TextTable
from .rankings import floor_note, interval_note

_MOST_NAMED = 5  # the most effects in a sentence, and the most interactions under a table


def effects_table(found: Sequence[Effects], timing_notes: Sequence[str]) -> TextTable:
    """Return a row for each change in each group. If a group has several families or files, add their extremes."""
    cases, grid = found[0].cases, found[0].grid
    has_extremes = any(each.cases.graphs.unit.nunique() > 1 for each in found)
    rows, records = [], []
    for each in found:
        for number, row in each.rows.iterrows():
            texts = [format_ratio(row.ratio), format_interval(row)]
            if has_extremes:
                ratios = each.by_unit[number]
                texts += [
                    f"{format_ratio(ratios[unit])} on {unit}" for unit in (ratios.idxmin(), ratios.idxmax())
                ]
            head = [each.group or "all", row.parameter, grid.changes[number].text]
            rows.append((head, [TextCell(text) for text in texts]))
            record = dict(zip(("group", "parameter", "value"), head, strict=True))
            records.append({**record, **row[["ratio", "low", "high"]], "note": ""})
    notes = [f"Each ratio is a geometric mean over all other settings, against {_references(grid)}."]
    notes += [*reference_notes(grid), interval_note(*(each.cases for each in found))]
    notes += dict.fromkeys(note for each in found for note in floor_note(each.cases))
    if cases.is_time:
        notes.append(
            "An effect on time is that of this code on this machine, and not of the algorithm alone."
        )
    if n_unanswered := sum(each.n_unanswered for each in found):
        timeouts = "A timeout counts at its limit, and any other" if cases.is_time else "Such a run"
        notes.append(
            f"{counted(n_unanswered, 'run')} had no answer. {timeouts} is left out, with its partner."
        )
    return TextTable(
        found[0].title,
        ["group", "parameter", "value"],
        ["ratio", "95% interval", *(["lowest", "highest"] if has_extremes else [])],
        rows,
        [*_interactions(found), *notes],
        caveats=timing_notes if cases.is_time else (),
        text_heads=3,
        records=records,
    )


def effects_headline(found: Sequence[Effects]) -> Headline:
    """Return the topic that names the notable effects, with a line for each kind of graph."""
    grid = found[0].grid
    method = (
        f"Each ratio changes one parameter of {listed(grid.owner_names)}, against {_references(grid)}. "
        f"Only ratios that reach a factor of {NOTABLE}, with an interval that excludes 1, are named."
    )
    lines = [*map(_summary, found), " ".join([method, *reference_notes(grid)])]
    return Headline(f"Effects on {found[0].measure_name}", lines)


def _references(grid: Grid) -> str:
    return listed((grid.label(Change(*each)) for each in grid.references.items()), 12)


def _summary(effects: Effects) -> str:
    notable = effects.rows[is_notable(effects.rows)]
    strength = notable.ratio.map(lambda ratio: max(ratio, 1 / ratio)).sort_values(ascending=False)
    named = [f"{row.label} takes {_with_interval(row)}" for row in notable.loc[strength.index].itertuples()]
    sentences = [listed(named, _MOST_NAMED) or "no change stands out"]
    if (pair := effects.strongest_interaction) is not None:
        sentences.append(_interaction(pair))
    return f"{kind_title(effects.group, effects.cases)}: {'. '.join(sentences)}."


def _interactions(found: Sequence[Effects]) -> Iterator[str]:
    """Name the strongest interaction of each group, for the groups in which it is strongest."""
    pairs = [
        (each.group or "all", pair) for each in found if (pair := each.strongest_interaction) is not None
    ]
    pairs.sort(key=lambda item: min(item[1].ratio, 1 / item[1].ratio))
    for group, pair in pairs[:_MOST_NAMED]:
        yield f"{group}: {_interaction(pair)}, which is {_with_interval(pair)} the product."


def _interaction(pair: pd.Series) -> str:
    first, second, joint = (format_ratio(pair[part]) for part in ("first", "second", "joint"))
    return (
        f"Alone, {pair.labels[0]} takes {first} and {pair.labels[1]} {second}, but together they take {joint}"
    )


def _with_interval(row: pd.Series) -> str:
    interval = format_interval(row)
    return format_ratio(row.ratio) + (f" ({interval})" if interval else "")
