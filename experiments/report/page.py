"""Build report.html from its template, `page.html`."""

import base64
import functools
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ...generators.family import FAMILIES
from ...variants.labels import bare_name
from ...variants.registry import STRATEGIES
from ..analysis import roles, tables
from ..analysis.caveats import caveats
from ..analysis.effects import Effects, effects_of
from ..analysis.findings import HELD, LAW, NOT_TESTED, findings
from ..analysis.findings.known_values import KNOWN_VALUE
from ..analysis.grids import grid_of
from ..analysis.growth import MEASURES, exponents
from ..analysis.headlines import Headline, headlines, kind_title
from ..analysis.labels import file_labels, labelled, run_label, series_label
from ..analysis.medians import SERIES_KEY
from ..analysis.quantities import EDGE_SCANS, SECONDS, Quantity
from ..analysis.ranking import rank_runs
from ..analysis.statuses import status_line, troubles
from ..analysis.text_table import TextTable
from ..frames import folder as files
from ..frames.columns import FILE
from ..frames.results import Results
from ..plots import chart
from ..plots.standard import Picture
from ..plots.style import SIGNS, line_styles
from ..text import printable_lines
from . import svg
from .emphasis import featured_strategies, in_reading_order, shown_first

_OPENING_PANELS = 4  # the first picture shows this many panels, and the others on a click
_MOST_COLUMNS = 12  # a table of more entries is folded away, under a list of the winners
_LARGE_PLOT = 80_000  # a later plot with this many characters is stored compressed


def page(results: Results, pictures: list[Picture]) -> bytes:
    runs, provenance = labelled(results).runs, results.provenance
    styles = line_styles(runs.strategy.unique())
    timing_notes, baseline, fits = caveats(runs, provenance), provenance.get("baseline"), exponents(runs)
    timeouts = runs[runs.status == "timeout"].drop_duplicates(["strategy", *SERIES_KEY])
    families = _family_descriptions(runs, provenance)
    opening, overall = headlines(runs), next(iter(rank_runs(runs, SECONDS)), None)
    named_series = [label for each in opening for label in each.series]
    by_kind = {each.name: _rankings_by_kind(runs, each, timing_notes) for each in (SECONDS, EDGE_SCANS)}
    best = [
        tables.best_table(runs, each, timing_notes) for each in (EDGE_SCANS, SECONDS) if by_kind[each.name]
    ]
    has_files = bool((runs.generator == FILE).any())
    names_winners = by_kind[SECONDS.name] and (has_files or len(best[-1].columns) > _MOST_COLUMNS)
    effects = [effects_of(runs, each, "kind") for each in (EDGE_SCANS, SECONDS)]
    spec = results.folder / files.SPEC
    text = _template().render(
        pen=svg.Pens(),
        name=results.folder.resolve().name,
        status=status_line(runs),
        missing=provenance.get("planned_runs", 0) - len(runs),
        n_failures=len(results.failures),
        split_at_names=functools.partial(_split_at, styles),
        headlines=_with_effects(opening, effects[0]),
        effects=[tables.effects_table(found, timing_notes) for found in effects if found],
        is_crowded=grid_of(runs).is_crowded,
        caveats=timing_notes,
        pictures=in_reading_order(pictures, roles.own_strategies(runs), named_series),
        panel_descriptions={
            series_label(*key): families.get(key.generator, "")
            for key in runs[SERIES_KEY].drop_duplicates().itertuples(index=False)
        },
        shown_first=functools.partial(shown_first, featured_strategies(runs, overall, baseline)),
        by_time=by_kind[SECONDS.name],
        by_scans=by_kind[EDGE_SCANS.name],
        ratios=list(tables.baseline_tables(runs, baseline, timing_notes)) if baseline else [],
        best=best,
        winners=tables.winners_table(runs, SECONDS, timing_notes) if names_winners else None,
        families=families,
        styles=styles,
        descriptions=_strategy_descriptions(styles, provenance),
        findings=_grouped_findings(runs),
        tables=[
            *([tables.summary_table(overall, runs, timing_notes)] if overall else []),
            tables.phases_table(runs),
        ],
        exponents=[tables.exponent_table(runs, fits, measure, timing_notes) for measure in MEASURES],
        troubles=troubles(runs),
        timeouts=[f"{run_label(run)}: {run.detail}" for run in timeouts.itertuples()],
        file_labels=file_labels(runs),
        provenance=provenance,
        spec=spec.read_text(errors="replace") if spec.is_file() else "",
    )
    return text.encode(errors="backslashreplace")


@functools.cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_escape_controls,
    )
    environment.globals |= {
        "svg": svg,
        "SIGNS": SIGNS,
        "NOT_MAXIMUM": chart.NOT_MAXIMUM,
        "OPENING_PANELS": _OPENING_PANELS,
        "LARGE_PLOT": _LARGE_PLOT,
    }
    environment.filters["compressed"] = _compressed
    return environment.get_template("page.html")


def _escape_controls(value: Any) -> Any:
    """Spell out the control characters in every value that the template prints."""
    return value if hasattr(value, "__html__") or str(value).isprintable() else printable_lines(value)


def _compressed(html: str) -> str:
    """Compress a large plot for `page.js` to unpack when it is opened, which takes a fifth of the bytes."""
    return base64.b64encode(zlib.compress(html.encode(errors="backslashreplace"), 9)).decode()


def _split_at(names: Iterable[str], text: str) -> list[str]:
    """Split a sentence at the strategies' names, so that the page can set every second part in bold."""
    either = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.split(rf"(?<![\w-])({either})(?![\w(-])", text)


def _with_effects(opening: list[Headline], effects: Sequence[Effects]) -> list[Headline]:
    """Add the topic of the effects. On a crowded grid, only an alarm comes before it."""
    if not effects:
        return opening
    place = sum(each.is_alarm for each in opening) if effects[0].grid.is_crowded else len(opening)
    return [*opening[:place], tables.effects_headline(effects), *opening[place:]]


def _rankings_by_kind(runs: pd.DataFrame, measure: Quantity, timing_notes: Sequence[str]) -> list[TextTable]:
    """Return a table for each kind of graph, with each strategy from its best start. A note stands only once."""
    found, seen = [], set(timing_notes)
    for ranking in rank_runs(runs, measure, by="kind"):
        if len(ranking.rows) > 1:
            has_one_strategy = len(ranking.best_starts()) == 1
            table = tables.summary_table(ranking, runs, timing_notes, best_start=not has_one_strategy)
            kind = kind_title(ranking.group, ranking.cases)
            title = f"{kind}: {measure.name.replace('_', ' ')} as a ratio to {ranking.reference}"
            notes = [note for note in table.notes if note not in seen]
            found.append(replace(table, title=title, footnotes=notes, caveats=()))
            seen.update(notes)
    return found


def _grouped_findings(runs: pd.DataFrame) -> dict[str, list[Any]]:
    """Group the tested findings under headings. Those under "" are shown, and the others are one click away."""
    about_own_code = roles.has_own_code(runs)
    held = {LAW: "Laws that held", KNOWN_VALUE: "Known values of the families that held"}
    groups: dict[str, list[Any]] = {"": []}
    for row in findings(runs).itertuples():
        if row.verdict == NOT_TESTED:
            continue
        if row.verdict == HELD:
            heading = held.get(row.source, "Claims of the texts that held")
        elif about_own_code and row.source not in held:
            heading = "Claims of the texts that were broken"
        else:
            heading = ""
        groups.setdefault(heading, []).append(row)
    return dict(sorted(groups.items()))


def _strategy_descriptions(labels: Iterable[str], provenance: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """Describe each strategy. A folder of format 1 stores no descriptions, so the built-in ones are used."""
    described = provenance.get("strategies") or {
        each.name: {"summary": each.summary, "origin": each.origin, "bound": each.bound}
        for each in STRATEGIES
    }
    unknown = {"summary": "A plug-in that this folder does not describe.", "origin": "", "bound": ""}
    found = {label: dict(described.get(bare_name(label), unknown)) for label in labels}
    for label, description in found.items():
        if label != bare_name(label) and bare_name(label) in described:
            settings = label.removeprefix(bare_name(label))[1:-1]
            description["summary"] += f" That describes its defaults, whereas this entry has {settings}."
    return found


def _family_descriptions(runs: pd.DataFrame, provenance: Mapping[str, Any]) -> dict[str, str]:
    """Describe each family. Older folders store no descriptions, so the built-in ones are used."""
    described = provenance.get("families") or {each.name: each.summary for each in FAMILIES}
    return {
        name: described.get(name, "").replace("`", "")
        for name in sorted(set(runs.generator.unique()) - {FILE})
    }
