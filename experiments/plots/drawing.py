"""Draw a chart with Matplotlib, using the current rcParams."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from .chart import BOUND, NOT_MAXIMUM, SHORT_BOUND, Chart, ChartLine, Panel
from .layout import font_size, lay_out, legend_lines, set_ticks
from .point_labels import draw_point_labels
from .scales import LOG, SYMLOG, ZERO_WIDTH
from .style import BACKGROUND, SIGNS

Styles = Mapping[str, Mapping[str, Any]]

COLUMN_WIDTH = 5  # inches; a narrower figure is taken to be for one column of a paper

_Y_TICKS = 6
# Lines and markers are drawn thinner in a panel that has fewer inches, or more lines, than these.
_SMALL_PANEL, _CROWDED_PANEL = 2.0, 10


def draw(chart: Chart, width: float | None = None) -> Figure:
    """Return a figure with an Axes for each panel. It is `width` inches wide, or else as wide as its panels need."""
    titles = [panel.title for panel in chart.panels]
    is_small = width is not None and width < _SMALL_PANEL * max(2, min(4, len(titles)))
    is_crowded = len(titles) > 3 and any(len(panel.lines) > _CROWDED_PANEL for panel in chart.panels)
    factor = 0.72 if is_small or is_crowded else 1
    styles = _restyled({name: chart.styles[name] for name in chart.names()}, factor)
    others = [name for name in styles if chart.leaders and name not in chart.leaders]
    named = {name: style for name, style in styles.items() if name not in others}
    if others:
        styles = named | dict.fromkeys(others, _scaled(BACKGROUND, factor))
        named[f"{len(others):,} others"] = styles[others[0]]
    signs = {sign: _scaled(SIGNS[sign], factor) for sign in chart.signs()}
    legend = legend_lines(named) | legend_lines(signs) if chart.has_legend else {}
    if width is not None and width < COLUMN_WIDTH:
        legend = {SHORT_BOUND if name == BOUND else name: line for name, line in legend.items()}
    figure, slots = lay_out(
        titles,
        chart.x_label,
        chart.y_label,
        legend,
        width=width,
        notes=chart.notes,
        aspect=chart.aspect,
        y_ticks=[[text for _, text in panel.y.ticks(_Y_TICKS)] for panel in chart.panels],
    )
    for slot, panel in zip(slots, chart.panels, strict=True):
        axes = slot.add_axes(figure)
        _set_scales(axes, panel, figure)
        _draw_panel(axes, panel, styles, signs)
        draw_point_labels(axes, panel)
    return figure


def _restyled(styles: Styles, factor: float) -> Styles:
    """Apply the user's colour cycle, line width and marker size to the strategies' styles."""
    now, default = matplotlib.rcParams, matplotlib.rcParamsDefault
    styles = {name: _scaled(style, factor) for name, style in styles.items()}
    if now["axes.prop_cycle"] == default["axes.prop_cycle"]:
        return styles
    return {
        name: {**style, **own} for (name, style), own in zip(styles.items(), cycle(now["axes.prop_cycle"]))
    }


def _scaled(style: Mapping[str, Any], factor: float) -> dict[str, Any]:
    """Scale a style's line and markers by `factor`, and by the ratio of the user's rcParams to the defaults."""
    now, default = matplotlib.rcParams, matplotlib.rcParamsDefault
    keys: dict[str, Any] = {key: f"lines.{key}" for key in ("linewidth", "markersize", "markeredgewidth")}
    sizes = {"markeredgewidth": 1, **style}
    return sizes | {
        key: sizes[key] * factor * now[rc] / default[rc] for key, rc in keys.items() if key in sizes
    }


def _set_scales(axes: Axes, panel: Panel, figure: Figure) -> None:
    axes.set_autoscale_on(False)
    for scale, set_scale in ((panel.x, axes.set_xscale), (panel.y, axes.set_yscale)):
        if scale.kind == SYMLOG:
            set_scale(SYMLOG, linthresh=1, linscale=ZERO_WIDTH)
        elif scale.kind == LOG:
            set_scale(LOG)
    axes.set_xlim(panel.x.low, panel.x.high)
    axes.set_ylim(panel.y.low, panel.y.high)
    inches = axes.get_position().width * figure.get_figwidth()
    set_ticks(axes.xaxis, panel.x.fitting_ticks(72 * inches / font_size("xtick.labelsize")))
    set_ticks(axes.yaxis, panel.y.ticks(_Y_TICKS))


def _draw_panel(axes: Axes, panel: Panel, styles: Styles, signs: Styles) -> None:
    # The limits are already set, so artists are added directly: `Axes.plot` would compute the limits again.
    for guide in panel.guides:
        axes.add_artist(Line2D(guide.x, guide.y, zorder=1.5, label=guide.name, **signs[guide.name]))
        if guide.name == BOUND:
            top = [(guide.x[-1], panel.y.high), (guide.x[0], panel.y.high)]
            outline = [*zip(guide.x, guide.y, strict=True), *top]
            shade = PolyCollection([outline], facecolors="#808080", alpha=0.14, linewidths=0)
            axes.add_collection(shade, autolim=False)
    _draw_spreads(axes, [line for line in panel.lines if line.spread], styles)
    for line, marked in zip(panel.lines, _marked_points(panel), strict=True):
        style = {**styles[line.name], **({} if line.joined else {"linestyle": ""})}
        axes.add_artist(Line2D(line.x, line.y, label=line.name, markevery=marked, **style))
        if line.x_spread:
            axes.hlines(line.y, *line.x_spread, colors=style["color"])
        if line.short:
            x, y = ([values[at] for at in line.short] for values in (line.x, line.y))
            cross = {**signs[NOT_MAXIMUM], "color": style["color"]}
            axes.add_artist(Line2D(x, y, zorder=4, **cross))
    for miss, row, column in panel.placed_misses():
        mark = {**signs[miss.kind], "color": styles[miss.name]["color"]}
        step = mark["markersize"]
        shifted = offset_copy(
            axes.get_xaxis_transform(),
            axes.get_figure(root=True),
            -step * column,
            -step * row,
            units="points",
        )
        axes.add_artist(Line2D([miss.x], [0.97], transform=shifted, clip_on=False, zorder=4, **mark))
    if panel.message:
        axes.text(0.5, 0.5, panel.message, transform=axes.transAxes, ha="center", va="center")


def _marked_points(panel: Panel) -> list[list[int]]:
    """Return the indices of the points of each line that get a marker.

    Three or more lines that coincide take turns, since their markers would merge into a blot, or into a cross.
    """
    marked = [[at for at in line.tooltips if line.y[at] <= panel.y.high] for line in panel.lines]
    coinciding = defaultdict(list)
    for number, line in enumerate(panel.lines):
        if line.joined and marked[number]:
            coinciding[tuple(line.x), tuple(line.y)].append(number)
    for group in coinciding.values():
        if len(group) > 2:
            for turn, number in enumerate(group):
                step = min(len(group), len(marked[number]))
                marked[number] = marked[number][turn % step :: step]
    return marked


def _draw_spreads(axes: Axes, lines: list[ChartLine], styles: Styles) -> None:
    """Show the range over seeds: a band along a line, or a bar at each point if the points are not joined."""
    bands, bars = [], []
    for line in lines:
        least, most = ([*zip(line.x, side, strict=True)] for side in line.spread or ())
        colour = styles[line.name]["color"]
        if line.joined:
            bands.append((least + most[::-1], colour))
        else:
            bars += [(ends, colour) for ends in zip(least, most, strict=True)]
    if bands:
        outlines, colours = zip(*bands, strict=True)
        axes.add_collection(
            PolyCollection(outlines, facecolors=colours, alpha=0.18, linewidths=0), autolim=False
        )
    if bars:
        segments, colours = zip(*bars, strict=True)
        axes.add_collection(LineCollection(segments, colors=colours, alpha=0.4), autolim=False)
