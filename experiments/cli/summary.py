"""The summary that `matchbench sweep` prints when it is done."""

from ...generators.wording import counted
from ..analysis import tables
from ..analysis.caveats import caveats
from ..analysis.effects import effects_of
from ..analysis.findings import BROKEN, LAW, NOT_TESTED, findings
from ..analysis.grids import grid_of
from ..analysis.headlines import headlines
from ..analysis.labels import with_file_labels
from ..analysis.medians import SERIES_KEY
from ..analysis.quantities import EDGE_SCANS, SECONDS
from ..analysis.ranking import rank_runs
from ..analysis.roles import has_own_code
from ..analysis.statuses import status_line, troubles
from ..frames.columns import FILE
from ..frames.results import Results
from .console import say, say_table

_MOST_FILE_ROWS = 24  # if the files would take more rows than this, the tables of each series are not printed


def summarise(results: Results) -> None:
    runs, baseline = with_file_labels(results.runs), results.provenance.get("baseline")
    warnings = caveats(runs, results.provenance)
    file_series = len(runs.loc[runs.generator == FILE, SERIES_KEY].drop_duplicates())
    has_room = file_series <= _MOST_FILE_ROWS
    shown = [tables.phases_table(runs)] if has_room else []
    if baseline and baseline in set(runs.strategy.unique()):
        shown += tables.baseline_tables(runs, baseline, warnings)
    elif has_room and (runs.phases.isna() & runs.seconds.notna()).any():  # a strategy that counts no phases
        shown.append(tables.milliseconds_table(runs, warnings))
    if file_series or runs.start.nunique() > 1:
        ranked = (each for each in rank_runs(runs, SECONDS, by="kind") if len(each.rows) > 1 or not has_room)
        shown += [tables.summary_table(each, runs, warnings) for each in ranked]
    # On a crowded grid, those tables would have a column or a row for each setting.
    if grid_of(runs).is_crowded and (found_effects := effects_of(runs, EDGE_SCANS, "kind")):
        shown = [tables.effects_table(found_effects, warnings)]
    shown = [table for table in shown if table.rows]
    for table in shown:
        say(f"{table.title}:")
        say_table(table.header, table.texts(), text_columns=table.text_heads)
        say("".join(f"{note}\n" for note in table.notes))
    if not any(table.caveats for table in shown):
        for caveat in warnings:
            say(f"{caveat}\n")

    for headline in (opening := headlines(runs)):
        say(f"{headline.topic}:")
        say("\n".join(headline.lines), 2)
    if opening:
        say()

    found, subject = findings(runs), "Laws and claims"
    found = found[found.verdict != NOT_TESTED]
    if has_own_code(runs):  # the source texts say nothing about it; their claims are still in the report
        found, subject = found[found.source == LAW], "Laws"
    counts = ", ".join(f"{n} {verdict}" for verdict, n in found.verdict.value_counts().sort_index().items())
    say(f"{subject}: {counts or 'none tested'}.")
    for finding in found[found.verdict == BROKEN].itertuples():
        say(f"broken ({finding.source}): {finding.statement}", 2)
        say(finding.evidence, 4)

    say(f"\n{status_line(runs)}. Every answer was checked, and each ok one is proved by a vertex cover.")
    for trouble in troubles(runs):
        say(
            f"{trouble.culprit}: {trouble.status} in {counted(trouble.count, 'run')}, such as {trouble.example}",
            2,
        )
        say(f"{trouble.detail}\n{trouble.traceback}".rstrip(), 4)
    skipped = runs[runs.status == "skipped"]
    if len(skipped):
        first = skipped.iloc[0]
        say(
            f"skipped: {counted(len(skipped), 'run')}, such as {first.strategy} on {first.generator}: {first.detail}",
            2,
        )

    folder = results.folder
    say(f"\nFrames  {folder / 'runs.csv'}, {folder / 'phases.csv'}")
    say(f"Plots   {folder / 'plots'}")
    say(f"Report  {folder / 'report.html'}")
