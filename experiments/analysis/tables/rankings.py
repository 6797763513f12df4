"""The tables that show a ranking: its summary, and its rows for each series against the best or a baseline."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ....generators.wording import listed
from ...frames.columns import FILE
from ...text import by_number
from ..cases import Cases, cases_of, counted_units, format_floor
from ..labels import format_interval, format_number, format_ratio
from ..profiles import with_quickest_peer
from ..quantities import SCANS, SECONDS, Quantity
from ..ranking import TIED, TIME_TIE, Ranking, rank, rankings
from ..ratios import FILES_IN_A_SAMPLE
from ..statuses import worst_status
from ..text_table import BEST, FAULT, FAULTY, UNRANKED, TextCell, TextTable
from .cells import process_mark, unanswered_cell, with_timing_notes

_PARTIAL = "*"  # marks a mean that lacks some cases
_MEAN = "geometric mean"
_SHADES = (1.25, 2, 4, 10, 100)  # a ratio that reaches N of these gets the CSS class "shade-N"
_MARKS = {
    "≥≤≈": "A timeout counts at its time limit. ≥ marks a ratio with timeouts of its own, ≤ one with timeouts of "
    "the entry that it is compared with, and ≈ one with both.",
    _PARTIAL: f"{_PARTIAL} The mean covers only the cases that the entry answered, so complete entries come first.",
    FAULT: f"{FAULT} The entry crashed or gave a wrong or short answer at some size, so it cannot be the best.",
}


def summary_table(
    ranking: Ranking, runs: pd.DataFrame, timing_notes: Sequence[str], best_start: bool = False
) -> TextTable:
    """Return a row for each entry, the best first. `runs` are those that were ranked."""
    cases, graphs = ranking.cases, ranking.cases.graphs
    shown = ranking.best_starts() if best_start else ranking.rows
    shown = shown.join(ranking.wins).join(ranking.worst_cases())
    rows, records = [], []
    for entry, row in shown.iterrows():
        mean = _mean_cell(ranking, str(entry))
        worst = worst_case = ""
        if not math.isnan(row.worst):
            worst = ("≥" if cases.timed_out[entry].any() else "") + format_ratio(row.worst)
            worst_case = graphs["name"][row.case] if row.worst >= TIME_TIE else ""
        verdict = ranking.verdicts[entry]
        if (
            verdict and verdict != "best" and ranking.reference != shown.index[0]
        ):  # the interval is the baseline's
            verdict += " for first" if verdict == TIED else " from the first"
        interval = ", ".join(filter(None, [format_interval(row), verdict]))
        counts = [f"{count:,}" for count in (row.wins, row.ties, row.unanswered)]
        name = row.strategy + (process_mark(runs, row.strategy) if cases.is_time else "")
        rows.append(
            (
                [name, row.start],
                [replace(mean, fields={}), *map(TextCell, [interval, worst, worst_case, *counts])],
            )
        )
        record = {"strategy": row.strategy, "start": row.start, "measure": cases.measure.name}
        record |= {"geometric_mean": row.ratio, **row[["worst", "wins", "unanswered"]], "graphs": len(graphs)}
        record |= {
            **row[["low", "high", "tied", "ties"]],
            "worst_case": worst_case,
            "note": mean.fields["note"],
        }
        records.append(record | ({"group": ranking.group} if ranking.group else {}))
    what = "Time" if cases.measure is SECONDS else cases.measure.label.capitalize()
    where = f"{ranking.group}: " if ranking.group else ""
    how = "as a ratio to"
    if cases.measure.larger_is_better:
        how = "as the factor by which it falls short of"
    title = f"{where}{what} {how} {ranking.reference}, on {counted_units(graphs)}"
    columns = [_MEAN, "95% interval", "worst", "worst case", "wins", "ties", "unanswered"]
    table = TextTable(
        title,
        ["strategy", "start"],
        columns,
        rows,
        [],
        text_heads=2,
        records=records,
        optional=["worst case", "ties", "wins", "unanswered", "worst"],
    )
    table.footnotes.extend([*_method_notes(cases), *_mark_notes(table)])
    return with_timing_notes(table, runs, timing_notes) if cases.is_time else table


def _mean_cell(ranking: Ranking, entry: str) -> TextCell:
    """Return an entry's mean, as every table shows it. All entries that are tied for first are set in bold."""
    if entry not in ranking.rows.index:
        return TextCell(fields={"note": ""})
    row, verdict = ranking.rows.loc[entry], ranking.verdicts[entry]
    marks = (FAULT if row.faulty else "") + (_PARTIAL if row.partial else "")
    notes = {
        "timeouts count at their limit": row.bound,
        "without the cases that it did not answer": row.partial,
    }
    fields = {"strategy": row.strategy, "start": row.start, "ratio": row.ratio}
    fields |= {"best": verdict == "best", "tied": bool(row.tied) and verdict != "best"}
    fields["note"] = "; ".join(
        note for note, applies in (notes | {"crashed or wrong": row.faulty}).items() if applies
    )
    text = marks.strip(_PARTIAL) if math.isnan(row.ratio) else row.bound + format_ratio(row.ratio) + marks
    return TextCell(
        text, format_interval(row), FAULTY if row.faulty else BEST if entry in ranking.leaders else "", fields
    )


def interval_note(*groups: Cases) -> str:
    """Say what the intervals of a table cover. The table may have several groups of cases."""
    graphs = [cases.graphs for cases in groups]
    are_samples = [each.unit[each.generator == FILE].nunique() >= FILES_IN_A_SAMPLE for each in graphs]
    of_seeds = "only seeds and permutations, not the choice of graphs"
    if not any(are_samples):
        return f"An interval covers {of_seeds}."
    if any((each.generator != FILE).any() for each in graphs):
        return f"An interval covers the choice of files. For families, it covers {of_seeds}."
    return "An interval covers the choice of files."


def _method_notes(cases: Cases) -> Iterator[str]:
    close = f", or its time is under {TIME_TIE}× the first's" if cases.is_time else ""
    yield (
        f"{interval_note(cases)} An entry is tied with the first if its interval against it contains 1{close}. "
        "Wins and ties count families or files. The worst ratio is to the best entry on one graph."
    )
    if cases.graphs.kind.nunique() > 1:
        yield "This mean depends on how many families of each kind were swept; --by kind ranks each kind apart."
    yield from floor_note(cases)
    yield from absence_note(cases)
    if cases.unmeasured:
        yield f"Left out, with no {cases.measure.name}: {listed(cases.unmeasured, 8)}."


def floor_note(cases: Cases) -> Iterator[str]:
    if cases.is_time and (cases.values < cases.floor).any(axis=None):
        floor = format_floor(cases.floor)
        yield f"A time under {floor} is too close to the cost of a call, and counts as {floor}."


def absence_note(cases: Cases) -> Iterator[str]:
    if cases.absent:
        yield f"Left out, with no run at the largest size: {listed(cases.absent, 8)}. --vertices chooses another size."


def _mark_notes(table: TextTable) -> list[str]:
    shown = {
        char for _, cells in table.rows for cell in cells if cell.text[-1:] in "×*†" for char in cell.text
    }
    return [note for marks, note in _MARKS.items() if shown.intersection(marks)]


def best_table(runs: pd.DataFrame, measure: Quantity, timing_notes: Sequence[str]) -> TextTable:
    """Return the ranking of each series by SECONDS or EDGE_SCANS in a row, and then the ranking over all of them."""
    cases = cases_of(runs, measure)
    title = (
        "Time, as a multiple of the fastest" if cases.is_time else "Edge scans, as a multiple of the fewest"
    )
    table = _series_table(title, cases, cases, runs)
    return with_timing_notes(table, runs, timing_notes) if cases.is_time else table


def baseline_tables(runs: pd.DataFrame, baseline: str, timing_notes: Sequence[str]) -> Iterator[TextTable]:
    """Yield a table for each start, with times as multiples of the baseline's at every size, and then their means."""
    for _, own in with_quickest_peer(runs, baseline).groupby("start"):
        largest, every = (cases_of(own, SECONDS, every_size) for every_size in (False, True))
        if baseline in largest.values and largest.values[baseline].notna().any():
            every = every.subset(every.values[baseline].notna())
            table = _series_table(f"Time as a multiple of {baseline}'s", every, largest, own, baseline)
            yield with_timing_notes(table, runs, timing_notes)


def _series_table(
    title: str, cases: Cases, largest: Cases, runs: pd.DataFrame, baseline: str | None = None
) -> TextTable:
    """Return a row for each series and size of `cases`, and a last row with the means over `largest`."""
    if len(starts := set(runs.start)) == 1 and starts != {"empty"}:
        title += f", from the {starts.pop()} start"
    groups = cases.graphs.series + "\n" + cases.graphs.target.fillna(0).astype(str)
    found = sorted(rankings(cases, groups, baseline), key=lambda each: by_number(each.group))
    rows, notes = [_series_row(each, cases, baseline is None) for each in found], []
    entries, has_means = list(cases.entries.index), len(rows) > 1
    if has_means:
        overall, name = rank(largest, baseline), {"measure": (SECONDS if cases.is_time else SCANS).name}
        means = [_mean_cell(overall, entry) for entry in entries]
        rows.append(([_MEAN, "", ""], [replace(cell, fields={**cell.fields, **name}) for cell in means]))
        notes.append(
            f"The last row is the ranking's mean over the largest sizes, as a ratio to {overall.reference}."
        )
    heads = ["graphs", "V", f"{baseline or 'best'}, {'ms' if cases.is_time else 'scans/edge'}"]
    table = TextTable(title, heads, entries, rows, notes, closing_rows=int(has_means))
    table.footnotes.extend([*floor_note(cases), *absence_note(cases), *_mark_notes(table)])
    return table


def _series_row(ranking: Ranking, whole: Cases, names_best: bool) -> tuple[list[str], list[TextCell]]:
    """Return the row of one series, with a cell for each entry of the `whole` table."""
    cases, graphs = ranking.cases, ranking.cases.graphs
    measure, scale, unit = (SECONDS, 1000, "ms") if cases.is_time else (SCANS, 1, "scans/edge")
    amounts = cases.answers
    amounts = (amounts if cases.is_time else amounts.div(graphs.edges.replace(0, np.nan), axis=0)).median()
    vertices = round(np.nan_to_num(graphs.vertices.median()))
    worst_states = whole.states.loc[graphs.index].replace("", "skipped").apply(worst_status)

    def cell(entry: str) -> TextCell:
        state, value, mean = worst_states[entry], amounts.get(entry, math.nan), _mean_cell(ranking, entry)
        fields = {"vertices": vertices, "measure": measure.name, "value": value, "status": state}
        fields |= {"ratio": math.nan, "best": False, **whole.entries.loc[entry], **mean.fields}
        if state != "ok":
            return unanswered_cell(state, fields)
        tooltip = "; ".join(filter(None, [f"{format_number(scale * value)} {unit}", mean.tooltip]))
        if cases.is_time and (cases.values[entry] < cases.floor).all() and not fields["best"]:
            return TextCell(f"<{format_floor(cases.floor)}", tooltip, UNRANKED, fields)
        text = mean.text
        if names_best and (verdict := ranking.verdicts[entry]):
            text = f"{text}, {verdict}" if fields["ratio"] >= TIME_TIE else verdict
        shade = f"shade-{sum(fields['ratio'] >= step for step in _SHADES)}"
        return TextCell(text, tooltip, mean.style or shade, fields)

    least = scale * amounts[ranking.reference]
    head = [graphs.series.iloc[0], f"{vertices:,}", "" if math.isnan(least) else format_number(least)]
    return head, [cell(entry) for entry in whole.entries.index]
