"""Arrange the diagrams as slides for a projector: a 16:9 page for each round, and a last one for the result.

Text has the same size on every slide, and the diagram is magnified to fill the remaining room.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from ...generators import Graph
from . import marks
from .blocks import PAD, Block, key, magnified, paragraph
from .diagram import Diagram
from .story import Story

_WIDTH, _HEIGHT = 40 / 3 - 2 * PAD, 7.5 - 2 * PAD  # inches, within the margins
_GAP = 0.15  # inches around the diagram
_SIDE_WIDTH = 3.9  # inches, of a caption that stands beside its diagram
_TITLE_SIZE, _TEXT_SIZE = 26, 18  # points
_MAX_LINES_ABOVE, _MAX_LINES_BESIDE = 6, 12
_KEY_FACTOR, _MAX_FACTOR = 1.5, 2.6
_LARGE_LABEL = 14  # points


@dataclass(frozen=True)
class Slide:
    page: Block
    label_size: float  # of the vertices' labels, in points


def slides(graph: Graph, stories: Sequence[Story]) -> list[Slide]:
    """Return the slides of one strategy after another, since diagrams side by side are too small for a room."""
    deck = []
    for story in stories:
        for frame in (*story.rounds, story.proof):
            diagram = Diagram(graph, frame)
            above, beside = (_slide(story.label, diagram, is_beside) for is_beside in (False, True))
            # The caption moves to the side only if a tall diagram needs the room.
            deck.append(above if above.label_size >= min(_LARGE_LABEL, beside.label_size) else beside)
    return deck


def _slide(strategy: str, diagram: Diagram, caption_beside: bool) -> Slide:
    frame = diagram.frame
    text_width, max_lines = (_SIDE_WIDTH, _MAX_LINES_BESIDE) if caption_beside else (_WIDTH, _MAX_LINES_ABOVE)
    ink = marks.RED if frame.shows_fault else marks.BLACK
    caption = [
        paragraph(strategy, _TEXT_SIZE, text_width, 2, marks.GREY, "bold"),
        paragraph(frame.title, _TITLE_SIZE, text_width, 1, ink, "bold"),
        paragraph(frame.text, _TEXT_SIZE, text_width, max_lines),
    ]
    legend = magnified(key([diagram], _WIDTH / _KEY_FACTOR), _KEY_FACTOR)
    left, top = (text_width + _GAP, 0) if caption_beside else (0, sum(each.height for each in caption) + _GAP)
    width, height = _WIDTH - left, _HEIGHT - legend.height - _GAP - top
    factor = min(_MAX_FACTOR, width / diagram.width, height / diagram.height)
    picture = magnified(diagram, factor)

    def draw(axes: Axes, x: float, y: float) -> None:
        picture.draw(axes, x + left + (width - picture.width) / 2, y + top + (height - picture.height) / 3)
        legend.draw(axes, x, y + _HEIGHT - legend.height)
        for block in caption:
            block.draw(axes, x, y)
            y += block.height

    return Slide(Block(_WIDTH, _HEIGHT, draw), factor * marks.FONT_SIZE)
