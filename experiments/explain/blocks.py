"""The parts that sheets and slides are built from. Lengths are in inches, font sizes in points, and y runs down."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...variants.steps.step import LEFT, RIGHT
from ..plots.lettering import text_width, wrapped
from . import marks
from .diagram import Diagram

PAD = 0.25

_LINE_HEIGHT = 1.4  # in font sizes
_KEY_SIZE = 8
_BREAKS = r"(?<!left)(?<!right) "  # never break a line between "left" or "right" and a label
_VERTEX_KEY = (
    ("left vertex", LEFT, "matched"),
    ("right vertex", RIGHT, "matched"),
    ("free left vertex", LEFT, "free"),
    ("free right vertex", RIGHT, "free"),
    ("vertex of the cover", LEFT, "cover"),
)


@dataclass(frozen=True)
class Block:
    """A rectangular part of a page. `draw` takes the Axes and the position of the top left corner."""

    width: float
    height: float
    draw: Callable[[Axes, float, float], None]


def figure_of(blocks: Sequence[Block | Diagram], pad: float = PAD) -> Figure:
    """Stack blocks on a figure whose unit is the inch."""
    width, height = (
        max(each.width for each in blocks) + 2 * pad,
        sum(each.height for each in blocks) + 2 * pad,
    )
    figure = Figure((width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    for block, top in zip(blocks, accumulate((each.height for each in blocks), initial=pad), strict=False):
        block.draw(axes, pad, top)
    return figure


def paragraph(
    text: str,
    size: float,
    width: float,
    max_lines: int | None = None,
    colour: str = "black",
    weight: str = "normal",
) -> Block:
    """Return a text, broken into lines that fit in `width`."""
    room = (0.85 if weight == "bold" else 0.97) * width  # text is measured in the regular weight
    lines, pitch = wrapped(text, size, room, max_lines, _BREAKS), _LINE_HEIGHT * size / 72

    def draw(axes: Axes, left: float, top: float) -> None:
        for number, line in enumerate(lines):
            axes.text(left, top + pitch * (number + 2 / 3), line, size=size, color=colour, weight=weight)

    return Block(width, pitch * len(lines), draw)


def magnified(block: Block | Diagram, factor: float) -> Block:
    """Return the same drawing with every length, line width and font size multiplied by `factor`."""
    width, height = factor * block.width, factor * block.height

    def draw(axes: Axes, left: float, top: float) -> None:
        inset = axes.inset_axes((left, top, width, height), transform=axes.transData)
        inset.set(xlim=(0, block.width), ylim=(block.height, 0))
        inset.set_axis_off()
        block.draw(inset, 0, 0)
        for text in inset.texts:
            text.set_fontsize(factor * float(text.get_fontsize()))
        for patch in inset.patches:
            patch.set(linewidth=factor * patch.get_linewidth(), clip_on=False)
        for line in inset.lines:
            line.set(linewidth=factor * line.get_linewidth(), markersize=factor * line.get_markersize())

    return Block(width, height, draw)


def key(diagrams: Sequence[Diagram], width: float) -> Block:
    """Return the key, which explains each kind of vertex and edge that these diagrams use."""
    used = {stroke for diagram in diagrams for stroke in diagram.strokes.values()}
    has_cover = any(diagram.frame.cover for diagram in diagrams)
    entries: list[tuple[str, Callable[[Axes, float, float], None]]] = [
        (meaning, partial(_sample_vertex, side, look))
        for meaning, side, look in _VERTEX_KEY
        if has_cover or look != "cover"
    ]
    entries += [(each.meaning, partial(_sample_edge, each)) for each in marks.STROKES if each in used]
    places, x, y = [], 0.0, 0.13
    for meaning, _ in entries:
        room = text_width(meaning, _KEY_SIZE) + 0.72
        if x and x + room > width:
            x, y = 0.0, y + 0.31
        places.append((x, y))
        x += room

    def draw(axes: Axes, left: float, top: float) -> None:
        for (meaning, sample), (x, y) in zip(entries, places, strict=True):
            sample(axes, left + x, top + y)
            axes.text(left + x + 0.48, top + y, meaning, size=_KEY_SIZE, va="center_baseline")

    return Block(width, y + 0.25, draw)


def _sample_vertex(side: str, look: str, axes: Axes, x: float, y: float) -> None:
    marks.draw_vertex(axes, (x + 0.25, y), 0.3, side, "", look)


def _sample_edge(stroke: marks.Stroke, axes: Axes, x: float, y: float) -> None:
    marks.draw_edge(axes, [(x, y), (x + 0.4, y)], stroke)
