"""Draw the graph of one frame.

An edge meets a vertex at the side of its column, and crosses other columns only between their rows, so no line
passes under a label.
"""

from collections import defaultdict
from itertools import accumulate, pairwise

from matplotlib.axes import Axes

from ...generators import Graph
from ...variants.steps.step import LEFT, Vertex
from ..plots.lettering import text_width
from . import marks
from .layout import Edge, all_edges, arrange, edges_of, paths_of
from .marks import Point, Stroke
from .story import Frame, label

# All lengths are in inches.
_ROW_PITCH, _TOP, _MARGIN = 0.41, 0.42, 0.2
_TAG_ROOM = 0.72  # the margin on a side that has a "run dropped" tag
_TRACKS = (0.0, -0.04, 0.04)  # the offsets at which edges may run in the gap between two rows


class Diagram:
    def __init__(self, graph: Graph, frame: Frame) -> None:
        self._graph, self.frame, self._grid = graph, frame, arrange(graph, frame)
        self._cells = {(self._grid.column[x], row) for x, row in self._grid.row.items()}
        self._colours = self._run_colours()
        self.strokes = self._strokes()
        n_columns = 1 + max([1, *self._grid.column.values(), *self._grid.headings])
        self._widths = [0.3] * n_columns
        for x, column in self._grid.column.items():
            self._widths[column] = max(
                self._widths[column], text_width(label(graph, x), marks.FONT_SIZE) + 0.17
            )
        n_rows = 1 + max(self._grid.row.values(), default=0)
        gap = min(0.36 + 0.05 * n_rows, 0.42 + 2.4 / n_columns) + (0.35 if n_columns == 2 else 0)
        before, after = (
            _TAG_ROOM if any((x.side == LEFT) == on_left for x in frame.dropped) else _MARGIN
            for on_left in (True, False)
        )
        self._lefts = list(accumulate((width + gap for width in self._widths), initial=before))
        self.width, self.height = self._lefts[-1] - gap + after, _TOP + _ROW_PITCH * (n_rows - 0.4)

    def draw(self, axes: Axes, left: float, top: float) -> None:
        def at(x: float, y: float) -> Point:
            return left + x, top + y

        frame, grid = self.frame, self._grid
        grey = {"size": 7.5, "color": marks.GREY}
        for column, heading in grid.headings.items():
            axes.text(*at(self._centre(column), 0.14), heading, grey, ha="center")
        if grid.rest:
            x, y = at(0, _y(grid.rest[0]))
            axes.text(x, y, grid.rest[1], grey, va="center", style="italic", zorder=2.4)
            axes.plot([x, x + self.width], [y - 0.11] * 2, ":", color="#999999", lw=0.6, zorder=0)
        traffic: dict[tuple[int, float], float] = defaultdict(float)
        for (u, v), stroke in sorted(self.strokes.items(), key=lambda item: -marks.STROKES.index(item[1])):
            points = [at(*point) for point in self._route(u, v, stroke, traffic)]
            in_run = stroke in (marks.SEARCHED, marks.MATCHED)
            marks.draw_edge(axes, points, stroke, self._colours.get(u) if in_run else None)
        matched = {x for pair in edges_of(self._graph, enumerate(frame.mates.tolist())) for x in pair}
        for vertex, column in grid.column.items():
            x, y = at(self._centre(column), _y(grid.row[vertex]))
            look = "cover" if vertex in (frame.cover or ()) else "matched" if vertex in matched else "free"
            width, text = self._widths[column], label(self._graph, vertex)
            marks.draw_vertex(axes, (x, y), width, vertex.side, text, look, self._colours.get(vertex))
            if vertex in frame.dropped:
                sign, align = (-1, "right") if vertex.side == LEFT else (1, "left")
                tag = {"size": 8, "color": marks.RED, "weight": "bold"}
                axes.text(x + sign * (width / 2 + 0.05), y, "run\ndropped", tag, ha=align, va="center")

    def _centre(self, column: int) -> float:
        return self._lefts[column] + self._widths[column] / 2

    def _run_colours(self) -> dict[Vertex, str]:
        """Colour each search tree by its root, so that colours are stable between frames. Larger trees choose first."""
        colours: dict[Vertex, str] = {}
        uses = dict.fromkeys(marks.RUN_COLOURS, 0)
        for run in sorted((self.frame.step and self.frame.step.runs) or (), key=lambda run: -len(run.parent)):
            own = (2 * run.root.number + (0 if run.root.side == LEFT else 3)) % len(uses)
            colour = min(marks.RUN_COLOURS[own:] + marks.RUN_COLOURS[:own], key=uses.__getitem__)
            uses[colour] += 1
            colours |= dict.fromkeys((run.root, *run.parent), colour)
        return colours

    def _strokes(self) -> dict[Edge, Stroke]:
        """Choose how each edge is drawn. Later assignments take precedence."""
        graph, frame, step = self._graph, self.frame, self.frame.step
        strokes = dict.fromkeys(all_edges(graph), marks.PLAIN)
        if step:
            layer = {x: number for number, vertices in enumerate(step.layers or ()) for x in vertices}
            parent = {x: above for run in step.runs or () for x, above in run.parent.items()}
            for edge in strokes:
                for x, y in (edge, edge[::-1]):
                    if parent.get(y) == x or (
                        x in layer and layer[x] % 2 == 0 and layer.get(y) == layer[x] + 1
                    ):
                        strokes[edge] = marks.SEARCHED
        strokes |= dict.fromkeys(edges_of(graph, enumerate(frame.mates.tolist())), marks.MATCHED)
        enters, leaves = (marks.ENTERS, marks.LEAVES) if step else (marks.MISSED, marks.MISSED_MATCHED)
        for path in paths_of(graph, frame):
            for x, y in pairwise(path):
                strokes |= {(x, y): enters} if x.side == LEFT else {(y, x): leaves}
        changes = [(step.added, enters), (step.removed, leaves), (step.joins, marks.JOINS)] if step else []
        for pairs, stroke in (*changes, (frame.lost_joins, marks.LOST), (frame.bad_pairs, marks.BAD)):
            strokes |= dict.fromkeys(edges_of(graph, pairs), stroke)
        return strokes

    def _route(
        self, u: Vertex, v: Vertex, stroke: Stroke, traffic: dict[tuple[int, float], float]
    ) -> list[Point]:
        """Return the corners of an edge's line.

        An edge that passes other columns takes the nearest track with the least `traffic`, which is the total width
        of the edges already routed there. The caller routes the most prominent edges first.
        """
        (first, from_row), (last, to_row) = sorted((self._grid.column[x], self._grid.row[x]) for x in (u, v))
        start = self._lefts[first] + self._widths[first], _y(from_row)
        if first == last:
            return [start, (start[0] + 0.2, (start[1] + _y(to_row)) / 2), (start[0], _y(to_row))]
        end, between = (self._lefts[last], _y(to_row)), range(first + 1, last)
        in_the_way = any((column, from_row) in self._cells for column in between)
        if not between or (from_row == to_row and not in_the_way and stroke is not marks.PLAIN):
            return [start, end]
        lanes = range(min(from_row, to_row) - 1, max(from_row, to_row) + 1)
        tracks = [_y(row + 0.5) + shift for row in lanes for shift in _TRACKS[: 1 if stroke.band else None]]
        middle = (start[1] + end[1]) / 2
        y = min(tracks, key=lambda y: abs(y - middle) + sum(traffic[column, y] for column in between))
        for column in between:
            for shift in _TRACKS[: None if stroke.band else 1]:
                traffic[column, y + shift] += 10 * stroke.width
        return [start, (self._lefts[first + 1], y), (self._lefts[last - 1] + self._widths[last - 1], y), end]


def _y(row: float) -> float:
    return _TOP + _ROW_PITCH * row
