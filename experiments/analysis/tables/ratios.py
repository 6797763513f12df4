"""The tables that compare strategies: with the best on each graph, with the best on each series, or with a baseline."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ....generators.wording import counted, listed
from ...frames.columns import FILE, GRAPH
from ..comparison import mean_ratios, ratios_to
from ..contenders import contender_labels, contest, format_floor, geometric_mean, overview, time_floor
from ..labels import format_number, format_ratio, series_label
from ..quantities import SCANS, SECONDS, TIMES, Measure
from ..standings import WRONG, Rankings, severities, states
from ..text_table import BEST, FAULT, FAULTY, UNRANKED, TextCell, TextTable
from .cells import cell_fields, fault_text, pivot, process_mark, unanswered_cell, with_timing_notes

_PARTIAL = "*"  # marks a mean that lacks some rows
_SHADES = (1.25, 2, 4, 10, 100)  # a ratio that reaches N of these gets the CSS class "shade-N"


def summary_table(runs: pd.DataFrame, measure: Measure, timing_notes: Sequence[str]) -> TextTable:
    """Return a row for each strategy and start, the best first, with its ratios to the best run on each graph."""
    found = contest(runs, measure)
    ranking, is_time = overview(found), measure in TIMES
    rows, records = [], []
    for place, row in enumerate(ranking.itertuples()):
        mean, worst = (
            "" if math.isnan(ratio) else f"{'≥' if row.bounded else ''}{ratio:,.{decimals}f}×"
            for ratio, decimals in ((row.mean, 2), (row.worst, 1))
        )
        cells = [TextCell(mean, style=BEST if place == 0 and mean else ""), TextCell(worst)]
        name = row.strategy + (process_mark(runs, row.strategy) if is_time else "")
        rows.append(([name, row.start], [*cells, TextCell(f"{row.wins:,}"), TextCell(f"{row.unanswered:,}")]))
        records.append(
            {"strategy": row.strategy, "start": row.start, "measure": found.measure.name}
            | {"geometric_mean": row.mean, "worst": row.worst, "wins": row.wins, "unanswered": row.unanswered}
            | {"graphs": found.graphs, "note": "Timeouts count at their limit." if row.bounded else ""}
        )
    notes = []
    if ranking.bounded.any():
        notes.append("≥ A timed-out run is unanswered, and is counted at its time limit.")
    if ranking.uncounted.any():
        notes.append(
            "A run that failed, was skipped or is not yet done is unanswered and has no ratio. "
            "A row with more such runs is ranked lower, whatever its mean."
        )
    if found.left_out:
        notes.append(
            f"Ratios and wins leave out {counted(found.left_out, 'graph')} with a best time under "
            f"{format_floor(found.floor)}, which is too close to the cost of a call."
            + ("" if found.graphs else " Rank by edge_scans, or use larger graphs.")
        )
    if found.unmeasured:
        notes.append(f"Left out, with no {found.measure.name}: {listed(found.unmeasured, 8)}.")
    what = "Time" if measure is SECONDS else found.measure.label.capitalize()
    title = f"{what}, as a ratio to the best on each of {counted(found.graphs, 'graph')}"
    columns = ["geometric mean", "worst", "wins", "unanswered"]
    table = TextTable(title, ["strategy", "start"], columns, rows, notes, text_heads=2, records=records)
    return with_timing_notes(table, runs, timing_notes) if is_time else table


def best_tables(runs: pd.DataFrame, ranks: Rankings, timing_notes: Sequence[str]) -> list[TextTable]:
    """Return each strategy's ratio to the best on each series: a table for edge scans, and one for seconds."""
    scans = _best_table(
        "Edge scans, as a multiple of the fewest", "scans/edge", SCANS.name, ranks.scans, runs
    )
    seconds = _best_table("Time, as a multiple of the fastest", "ms", SECONDS.name, ranks.seconds, runs)
    return [scans, with_timing_notes(seconds, runs, timing_notes)]


def _best_table(title: str, unit: str, measure: str, ranks: pd.DataFrame, runs: pd.DataFrame) -> TextTable:
    scale = 1000 if measure == SECONDS.name else 1
    floor = time_floor(runs)
    min_time = format_floor(floor)
    contenders = runs[["strategy", "start"]].drop_duplicates()
    own_fields = dict(zip(contender_labels(contenders), contenders.to_dict("records"), strict=True))

    def head(row: Any) -> list[str]:
        return [
            row.graphs,
            f"{row.vertices:,.0f}",
            "" if math.isnan(row.best) else format_number(scale * row.best),
        ]

    def cell(row: Any) -> TextCell:
        fields = (
            cell_fields(row, measure)
            | {"ratio": row.ratio, "best": bool(row.wins)}
            | own_fields[row.strategy]
        )
        if math.isnan(row.value) or row.state not in ("ok", *WRONG):
            return unanswered_cell(row.state, fields)
        amount = f"{format_number(scale * row.value)} {unit}"
        if row.faulty:
            text = "" if math.isnan(row.ratio) else format_ratio(row.ratio)
            return TextCell(
                text + FAULT, f"{amount}; {fault_text(row)}", FAULTY, fields | {"note": fault_text(row)}
            )
        if row.too_fast:
            fields["note"] = f"the best time is under {min_time}"
            if row.value < floor:
                return TextCell(f"<{min_time}", amount, UNRANKED, fields)
        if row.wins:
            return TextCell("best", amount, BEST, fields)
        text = f"≥{format_ratio(row.ratio)}" if row.too_fast else format_ratio(row.ratio)
        return TextCell(text, amount, f"shade-{sum(row.ratio >= step for step in _SHADES)}", fields)

    notes = []
    if ranks.faulty.any():
        notes.append(
            f"{FAULT} The strategy gave a wrong or short answer on these graphs, so it cannot be the best."
        )
    if ranks.too_fast.any():
        notes.append(
            f"A time under {min_time} is too close to the cost of a call, so such a row has no winner. Its ratios "
            "understate the real differences, and a small ratio may be noise."
        )
    if runs.shuffle[runs.generator == FILE].any():
        notes.append("A file's row has the medians over all of its permutations.")
    if (runs.generator == FILE).any() and len(starts := set(runs.start)) == 1 and starts != {"empty"}:
        title += f", from the {starts.pop()} start"
    table = pivot(title, ["graphs", "V", f"best, {unit}"], ranks, head, cell, notes)
    return _with_means(table, ranks, {name: own | {"measure": measure} for name, own in own_fields.items()})


def _with_means(table: TextTable, ranks: pd.DataFrame, fields: Mapping[str, dict[str, Any]]) -> TextTable:
    """Add a last row with each column's geometric mean, over the rows that have a winner."""
    ranked = ranks[ranks.groupby("graphs").wins.transform("any") & (ranks.best > 0)]
    if len(table.rows) < 2 or ranked.empty:
        return table
    grouped = ranked[ranked.eligible].groupby("strategy").ratio
    means, is_complete = grouped.agg(geometric_mean), grouped.size() == ranked.graphs.nunique()
    cells = []
    for name in table.columns:
        if name not in means:
            cells.append(TextCell())
            continue
        wins = bool(is_complete[name] and means[name] == means[is_complete].min())
        own = fields[name] | {"ratio": means[name], "best": wins}
        own["note"] = "" if is_complete[name] else "without the rows that it did not answer"
        text = format_ratio(means[name]) + ("" if is_complete[name] else _PARTIAL)
        cells.append(TextCell(text, "", BEST if wins else "", own))
    notes = list(table.footnotes)
    if not is_complete.all():
        notes.append(
            f"{_PARTIAL} The mean leaves out the rows that the strategy did not answer, so it may be too low."
        )
    rows = [*table.rows, (["geometric mean", "", ""], cells)]
    return replace(table, rows=rows, footnotes=notes, closing_rows=1)


def ratio_table(runs: pd.DataFrame, baseline: str, timing_notes: Sequence[str]) -> TextTable:
    """Return each strategy's time as a multiple of the baseline's: a row for each size, then the geometric means."""
    ratios = ratios_to(runs, baseline)
    means = mean_ratios(ratios)
    grouped = ratios.assign(
        edges=ratios.edges.astype(float),
        own=severities(ratios.assign(detail="")),
        base=severities(ratios.assign(status=ratios.baseline_status, detail="")),
    ).groupby([*(key for key in GRAPH if key != "seed"), "start", "strategy"], dropna=False)
    sizes = grouped[["edges", "baseline_seconds", "ratio"]].median()
    sizes = sizes.assign(own=states(grouped.own.max()), base=states(grouped.base.max()), seeds=grouped.size())

    rows: dict[tuple[Any, ...], tuple[list[str], dict[str, TextCell]]] = {}
    for row in sizes.reset_index().fillna({"target": 0}).itertuples():
        key = row.generator, row.params, row.shuffle, row.shuffle_sides, row.start
        head = [
            series_label(*key) + (f", median of {row.seeds:,} seeds" if row.seeds > 1 else ""),
            "" if math.isnan(row.edges) else f"{row.edges:,.0f}",
            f"{1000 * row.baseline_seconds:,.2f}" if row.base == "ok" else row.base,
        ]
        cell = _ratio_cell(row.ratio) if row.own == "ok" else unanswered_cell(row.own, {})
        rows.setdefault((*key, row.target), (head, {}))[1][row.strategy] = cell
    body = [(head, [cells.get(name, TextCell()) for name in means.index]) for head, cells in rows.values()]
    if body:
        body += [
            (["geometric mean", "", ""], [*map(_ratio_cell, means["mean"])]),
            (["least", "", ""], [*map(_ratio_cell, means.least)]),
            (["graphs left out of the mean", "", ""], [TextCell(str(n)) for n in means.left_out]),
        ]
    heads = ["graph", "edges", f"{baseline}{process_mark(runs, baseline)}, ms"]
    table = TextTable(
        f"Time as a multiple of {baseline}'s",
        heads,
        list(means.index),
        body,
        [],
        closing_rows=3 if body else 0,
    )
    return with_timing_notes(table, runs, timing_notes)


def _ratio_cell(ratio: float) -> TextCell:
    return TextCell("" if math.isnan(ratio) else format_ratio(ratio))
