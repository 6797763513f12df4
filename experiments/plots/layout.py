"""Lay out a figure: a grid of panels under one legend, with margins that are computed from the font sizes."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedFormatter, FixedLocator, NullLocator

from ...generators import InputError
from .chart import ASPECT
from .lettering import text_width, wrapped
from .style import PORTABLE

# A panel's width in inches: the default, the width that still looks comfortable, and the minimum.
_PANEL_WIDTH, _COMFORTABLE_WIDTH, _MIN_WIDTH = 3.2, 2.5, 1.6
_LINE_HEIGHT = 1.25  # the height of a line of text, in font sizes
_TITLE_PAD = 3  # in points
_LEGEND_SPACING: dict[str, Any] = {
    "handlelength": 2.0,
    "handletextpad": 0.4,
    "columnspacing": 0.9,
    "labelspacing": 0.2,
}


class PaperFigure(Figure):
    """A figure that shows in a notebook without pyplot, and embeds its fonts as TrueType wherever it is saved."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts when it is closed, under the user's rcParams, so the font type must not differ here.
        with matplotlib.rc_context({} if isinstance(fname, PdfPages) else unless_set(PORTABLE)):
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        self.savefig(png := io.BytesIO(), format="png", dpi=200)
        return png.getvalue(), {
            "width": round(self.get_figwidth() * (140 if self.get_figwidth() < 5 else 100))
        }


def unless_set(settings: Mapping[Any, Any]) -> dict[Any, Any]:
    """Return the settings whose keys the user has left at Matplotlib's default."""
    now, default = matplotlib.rcParams, matplotlib.rcParamsDefault
    return {key: value for key, value in settings.items() if now[key] == default[key]}


@dataclass(frozen=True)
class PanelSlot:
    """A panel's position on the figure, with its title and axis labels."""

    box: tuple[float, float, float, float]  # left, bottom, width and height, as fractions of the figure
    title: str
    x_label: str
    y_label: str
    x_label_at: float  # the positions of the two labels, as fractions of the panel
    y_label_at: float

    def add_axes(self, figure: Figure) -> Axes:
        axes = figure.add_axes(self.box)
        # Fixed positions save Matplotlib from measuring every tick label to place the title and the axis labels.
        axes.set_title(self.title, loc="left", y=1, pad=_TITLE_PAD)
        axes.xaxis.set_label_coords(0.5, self.x_label_at)
        axes.yaxis.set_label_coords(self.y_label_at, 0.5)
        axes.set_xlabel(self.x_label)
        axes.set_ylabel(self.y_label)
        return axes


def lay_out(
    titles: Sequence[str],
    x_label: str,
    y_label: str,
    legend: Mapping[str, Artist],
    *,
    width: float | None,
    notes: Sequence[str],
    y_ticks: Sequence[Sequence[str]],
    aspect: float = ASPECT,
) -> tuple[Figure, list[PanelSlot]]:
    """Return a figure with its legend and notes, and a slot for each title.

    The figure is `width` inches wide, or else as wide as its panels need. `y_ticks` has the tick labels of each
    panel. Matplotlib's constrained layout takes nearly twice as long on dozens of panels, and would leave the
    figure's height, the legend's columns and the wrapping of text to be computed here all the same.
    """
    n = len(titles)
    em, x_tick, y_tick, label, title_size = (
        font_size(key) / 72
        for key in ("font.size", "xtick.labelsize", "ytick.labelsize", "axes.labelsize", "axes.titlesize")
    )
    columns, width = _columns_and_width(n, width, em)

    # Across, in inches: the y label, then the tick labels, the panel and a gap for each column.
    right = 1.1 * x_tick  # how far a panel's last tick label may stick out
    edge, gap = (_LINE_HEIGHT + 0.15) * label, max(right, 0.012 * width)
    tick_widths = [
        _tick_offset("ytick")
        + max(text_width(text, 72 * y_tick) for own in y_ticks[column::columns] for text in ("0", *own))
        for column in range(columns)
    ]
    inner_width = (width - edge - sum(tick_widths) - (columns - 1) * gap - right) / columns
    if inner_width < 3 * em:
        raise InputError(f"{width:g} inches are too narrow for text of {72 * em:g} points")
    lefts = [
        edge + sum(tick_widths[: column + 1]) + column * (inner_width + gap) for column in range(columns)
    ]

    # Down: the legend, then the titles, the panel and the tick labels for each row, then the x label and the notes.
    inner_height = max(aspect * inner_width, 12 * em)
    ticks_height = _tick_offset("xtick") + 1.15 * x_tick
    title_lines = [wrapped(title, 72 * title_size, 0.96 * (inner_width + right), 3) for title in titles]
    x_lines = wrapped(x_label, 72 * label, inner_width + right)
    note_size = 0.9 * font_size("font.size")
    note_lines = [line for note in notes for line in wrapped(note, note_size, 0.96 * width - em)]
    legend_columns = _legend_columns(list(legend), width)
    height = (math.ceil(len(legend) / legend_columns) * 1.24 + 0.2) * font_size("legend.fontsize") / 72
    bottoms = []  # of each row's panels, from the top of the figure
    for first in range(0, n, columns):
        above = max(map(len, title_lines[first : first + columns])) * _LINE_HEIGHT * title_size
        bottoms.append(height + above + _TITLE_PAD / 72 + (0.3 * em if first else 0) + inner_height)
        height = bottoms[-1] + ticks_height
    height += (len(x_lines) * _LINE_HEIGHT + 0.15) * label
    if note_lines:
        height += (len(note_lines) + 0.4) * _LINE_HEIGHT * note_size / 72

    figure = PaperFigure(figsize=(width, height))
    figure.set_layout_engine("none")
    if legend:
        placing: dict[str, Any] = {"loc": "upper center", "borderaxespad": 0.1, "borderpad": 0.2}
        figure.legend(list(legend.values()), list(legend), ncols=legend_columns, **placing, **_LEGEND_SPACING)
    if note_lines:
        figure.text(0.5 * em / width, 0.2 * em / height, "\n".join(note_lines), size=note_size, va="bottom")
    (y_label,) = wrapped(y_label, 72 * label, inner_height + 2 * ticks_height, max_lines=1)
    slots = []
    for number, lines in enumerate(title_lines):
        row, column = divmod(number, columns)
        slots.append(
            PanelSlot(
                (
                    lefts[column] / width,
                    1 - bottoms[row] / height,
                    inner_width / width,
                    inner_height / height,
                ),
                "\n".join(lines),
                "\n".join(x_lines) if number + columns >= n else "",
                y_label if column == 0 else "",
                -ticks_height / inner_height,
                -(tick_widths[0] + 0.1 * label) / inner_width,
            )
        )
    return figure, slots


def _columns_and_width(n_panels: int, width: float | None, em: float) -> tuple[int, float]:
    """Return the number of panels side by side, and the figure's width. `em` is the font size in inches."""
    columns = n_panels if n_panels <= 3 else 2 if n_panels == 4 else 3 if n_panels <= 9 else 4
    if width is None:
        width = columns * _PANEL_WIDTH * (1.6 if n_panels == 1 else 1)
    else:
        columns = max(columns, min(n_panels, int(width / _COMFORTABLE_WIDTH)))
    return max(1, min(columns, int(width / max(_MIN_WIDTH, 14 * em)))), width


def font_size(key: Any) -> float:
    """Return the font size under this key of rcParams, in points."""
    return FontProperties(size=matplotlib.rcParams[key]).get_size_in_points()


def _tick_offset(group: str) -> float:
    """Return the distance in inches from a panel to its tick labels. `group` is "xtick" or "ytick"."""
    settings: Mapping[Any, Any] = matplotlib.rcParams
    outside = {"in": 0, "inout": 0.5, "out": 1}[settings[f"{group}.direction"]]
    return (outside * settings[f"{group}.major.size"] + settings[f"{group}.major.pad"]) / 72


def _legend_columns(labels: list[str], room: float) -> int:
    """Return the number of legend columns that gives the fewest rows and still fits in `room` inches."""
    size = font_size("legend.fontsize")
    spacing = sum(_LEGEND_SPACING[key] for key in ("handlelength", "handletextpad", "columnspacing"))
    widths = [text_width(label, size) + spacing * size / 72 for label in labels]
    for rows in range(1, len(labels)):
        columns = math.ceil(len(labels) / rows)
        each, fuller = divmod(len(labels), columns)  # Matplotlib gives the first `fuller` columns one more
        starts = [column * each + min(column, fuller) for column in range(columns + 1)]
        if sum(max(widths[starts[i] : starts[i + 1]]) for i in range(columns)) <= room:
            return columns
    return 1


def legend_lines(styles: Mapping[str, Mapping[str, Any]]) -> dict[str, Artist]:
    return {name: Line2D([], [], **style) for name, style in styles.items()}


def set_ticks(axis: Axis, ticks: Sequence[tuple[float, str]]) -> None:
    axis.set_major_locator(FixedLocator([place for place, _ in ticks]))
    axis.set_major_formatter(FixedFormatter([text for _, text in ticks]))
    axis.set_minor_locator(NullLocator())
    axis.get_major_ticks(len(ticks))  # create the ticks now, so that they take the current rcParams
