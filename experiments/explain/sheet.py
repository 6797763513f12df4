"""Arrange the diagrams on a sheet: a column for each strategy, a row for each round, and the key on top."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from matplotlib.axes import Axes

from ...generators import Graph
from ..plots.lettering import text_width
from . import marks
from .blocks import PAD, Block, key, paragraph
from .diagram import Diagram
from .story import Story, preface, rows

_MIN_WIDTH = 3.5  # inches
_TEXT_SIZE, _HEAD_SIZE = 8.5, 13  # points


class StorySheet:
    def __init__(self, graph: Graph, stories: Sequence[Story]) -> None:
        self._stories = stories
        self.rows = [[Diagram(graph, frame) if frame else None for frame in row] for row in rows(stories)]
        self._widths = [
            max(
                _MIN_WIDTH,
                1.2 * text_width(story.label, _HEAD_SIZE),
                *(each.width for each in column if each),
            )
            for story, column in zip(stories, zip(*self.rows, strict=True), strict=True)
        ]
        self._lefts = list(accumulate((width + PAD for width in self._widths), initial=0.0))
        self.width = self._lefts[-1] - PAD

    def pages(self, max_height: float) -> Iterator[list[Block]]:
        """Yield the blocks of each page. A row is never split."""
        head = [self._preface(), self.key(self.width), Block(self.width, 0.4, self._draw_labels)]
        page = list(head)
        for row in map(self._row, self.rows):
            if len(page) > len(head) and sum(block.height for block in page) + row.height > max_height:
                yield page
                page = list(head)
            page.append(row)
        yield page

    def key(self, width: float) -> Block:
        return key([diagram for row in self.rows for diagram in row if diagram], width)

    def _preface(self) -> Block:
        text = paragraph(preface(self._stories), _TEXT_SIZE, min(self.width, 12))
        return Block(self.width, text.height + 0.1, text.draw)

    def _draw_labels(self, axes: Axes, left: float, top: float) -> None:
        for story, x in zip(self._stories, self._lefts, strict=False):
            axes.text(left + x, top + 0.28, story.label, size=_HEAD_SIZE, weight="bold")

    def _row(self, diagrams: Sequence[Diagram | None]) -> Block:
        filled = [
            (x, diagram, paragraph(diagram.frame.text, _TEXT_SIZE, min(width, 7)))
            for x, width, diagram in zip(self._lefts, self._widths, diagrams, strict=False)
            if diagram
        ]
        caption = 0.36 + max(text.height for *_, text in filled)

        def draw(axes: Axes, left: float, top: float) -> None:
            axes.plot([left, left + self.width], [top, top], color="#999999", lw=0.7)
            for x, diagram, text in filled:
                ink = marks.RED if diagram.frame.shows_fault else marks.BLACK
                axes.text(left + x, top + 0.22, diagram.frame.title, size=10, weight="bold", color=ink)
                text.draw(axes, left + x, top + 0.3)
                diagram.draw(axes, left + x, top + caption)

        return Block(self.width, caption + max(diagram.height for _, diagram, _ in filled) + 0.08, draw)
