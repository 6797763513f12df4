"""The table that names the winner on each file or family, as it was given and when it was permuted."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....generators.wording import listed
from ...text import by_number
from ..cases import cases_of
from ..labels import format_number, series_label
from ..quantities import Quantity
from ..ranking import BEST, TIED, UNCLEAR, Ranking, rankings
from ..text_table import UNANSWERED, TextCell, TextTable
from .cells import with_timing_notes
from .rankings import absence_note, floor_note

_ORDERS = {False: "original order", True: "permuted"}
_MOST_NAMED = 3


def winners_table(runs: pd.DataFrame, measure: Quantity, timing_notes: Sequence[str]) -> TextTable:
    """Return a row for each file or family with its parameters. `measure` is SECONDS or EDGE_SCANS."""
    cases = cases_of(runs, measure)
    graphs = cases.graphs
    labels = [series_label(each.generator, each.params, False, "") for each in graphs.itertuples()]
    names = pd.Series(labels, graphs.index, dtype="str")
    by_order = {
        _ORDERS[shuffle]: {
            each.group: each for each in rankings(cases, names.where(graphs.shuffle == shuffle))
        }
        for shuffle in sorted(set(graphs.shuffle))
    }
    rows, records = [], []
    for name in sorted(set(names), key=by_number):
        cells = []
        for order, by_name in by_order.items():
            if ranking := by_name.get(name):
                cells += [_winner_cell(ranking), _amount_cell(ranking)]
                records += [{"graphs": name, "order": order} | each for each in _records(ranking)]
            else:
                cells += [TextCell(), TextCell()]
        vertices = round(np.nan_to_num(graphs.vertices[names == name].max()))
        rows.append(([name, f"{vertices:,}"], cells))

    unit = "ms" if cases.is_time else "scans"
    columns = [text for order in by_order for text in (order, f"{unit}, {order.split()[0]}")]
    notes = [
        "Each cell is a ranking of its own, at the largest size. Tied entries are in the order of their means, and "
        f"the {unit} are the first one's median. A single graph gives no interval.",
        *floor_note(cases),
        *absence_note(cases),
    ]
    title = f"The {'fastest entry' if cases.is_time else 'entry with the fewest edge scans'} on each graph"
    table = TextTable(title, ["graphs", "V"], columns, rows, notes, records=records)
    return with_timing_notes(table, runs, timing_notes) if cases.is_time else table


def _winner_cell(ranking: Ranking) -> TextCell:
    leaders, first = ranking.leaders, ranking.rows.index[0]
    if leaders == [first]:
        return TextCell(first)
    if leaders:
        return TextCell(f"tied: {listed(leaders, _MOST_NAMED)}", listed(leaders, None))
    if not ranking.has_winner:
        return TextCell("none", "Each entry crashed, gave a wrong answer or never finished", UNANSWERED)
    if unclear := list(ranking.verdicts.index[ranking.verdicts == UNCLEAR]):
        return TextCell(f"{first}, {UNCLEAR} from {listed(unclear, 2)}", listed(unclear, None))
    return TextCell(f"{first}, but not every case was answered")


def _amount_cell(ranking: Ranking) -> TextCell:
    if not ranking.has_winner:
        return TextCell()
    median = ranking.cases.answers.median().loc[ranking.rows.index[0]]
    return TextCell(format_number(1000 * median if ranking.cases.is_time else median))


def _records(ranking: Ranking) -> list[dict[str, object]]:
    """Return a CSV row for the first entry, and for each one that the data do not separate from it."""
    if not ranking.has_winner:
        return []
    rows, verdicts, medians = ranking.rows, ranking.verdicts, ranking.cases.answers.median()
    return [
        {
            **rows.loc[entry, ["strategy", "start", "ratio"]],
            "measure": ranking.cases.measure.name,
            "value": medians[entry],
            "best": verdicts[entry] == BEST,
            "tied": verdicts[entry] == TIED,
            "note": UNCLEAR if verdicts[entry] == UNCLEAR else "",
        }
        for entry in rows.index
        if verdicts[entry] or entry == rows.index[0]
    ]
