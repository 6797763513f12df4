"""Save what a search found: each graph, the best template as a plug-in, a table, and a plot of cost against √V."""

import csv
import io
from collections.abc import Sequence
from math import sqrt
from pathlib import Path

import numpy as np

from ...variants.laws import sharp_bound
from ..checking.saving import save_graph
from ..outputs import OutputFolder
from ..plots import render
from ..plots.chart import BOUND, ROOT_LINE, Chart, ChartLine, Guide, Panel
from ..plots.drawing import draw
from ..plots.scales import Scale, around
from ..plots.style import line_styles
from ..text import file_stem, printable
from .candidates import plugin_source
from .findings import EDGES, FAMILY, Finding, WorstCase
from .measures import PHASES, UNITS, shown

_SAMPLES = 120  # the points at which the curve of the sharp bound is computed


def claim_findings(found: WorstCase, folder: Path) -> None:
    """Raise InputError if saving the findings of this strategy and measure could replace a file of the user's."""
    stem = _stem(found)
    OutputFolder(folder, "worst").claim([f"{stem}-*.mtx", f"{stem}-*.py", f"{stem}.csv", f"{stem}.png"])


def save_findings(found: WorstCase, folder: Path) -> None:
    """Write the files, and store their paths in `found`. The plot matters least after Ctrl-C, so it is last."""
    output, stem = OutputFolder(folder, "worst"), _stem(found)
    for finding in found.findings:
        names = {FAMILY: file_stem(finding.origin), EDGES: f"edges-{finding.graph.n_vertices}"}
        finding.file = save_graph(output, f"{stem}-{names.get(finding.kind, finding.kind)}", finding.graph)
        if finding.template is not None:
            found.family = f"worst-{file_stem(found.strategy)}".replace("=", "-")
            source = plugin_source(finding.template, found.family)
            found.plugin = output.write(finding.file.with_suffix(".py").name, source.encode())
    found.table = output.write(f"{stem}.csv", _table(found).encode())
    found.plot = output.write(f"{stem}.png", _plot(found.strategy, found.measure, found.findings))


def _stem(found: WorstCase) -> str:
    return f"{file_stem(found.strategy)}-{found.measure}"


def _table(found: WorstCase) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["kind", "origin", "vertices", "edges", "cost", "graph_hash"])
    writer.writerows(
        [each.kind, each.origin, point.vertices, point.graph.n_edges, point.cost, point.graph.digest()]
        for each in found.findings
        for point in each.points
    )
    return text.getvalue()


def _plot(strategy: str, measure: str, findings: Sequence[Finding]) -> bytes:
    """Return the plot as a PNG file."""
    lines = [_line(finding) for finding in findings]
    across = around([x for line in lines for x in line.x], logarithmic=True, margin=1.2)
    guides = _guides(across) if measure == PHASES else []
    heights = [y for curve in lines for y in curve.y] + [y for curve in guides for y in curve.y]
    up = around(heights, logarithmic=True, margin=1.6)
    panel = Panel(printable(f"The costliest graphs found for {strategy}"), across, up, lines, guides)
    styles = line_styles(line.name for line in lines)
    chart = Chart("√V", UNITS[measure], [panel], {line.name: styles[line.name] for line in lines})
    return render(lambda: draw(chart), ["png"])["png"]


def _line(finding: Finding) -> ChartLine:
    name = f"{finding.origin} ({growth})" if (growth := finding.growth()) else finding.origin
    costs = [point.cost for point in finding.points]
    roots = [sqrt(point.vertices) for point in finding.points]
    return ChartLine(printable(name), roots, costs, dict(enumerate(map(shown, costs))))


def _guides(across: Scale) -> list[Guide]:
    roots = np.geomspace(across.low, across.high, _SAMPLES).tolist()
    bound = [sharp_bound(int(root**2 / 2)) for root in roots]
    return [Guide(BOUND, roots, bound), Guide(ROOT_LINE, roots, roots)]
