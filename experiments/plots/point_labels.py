"""Write names beside the points of a panel, as many as fit without covering a point or each other."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from .chart import Panel
from .layout import font_size
from .lettering import text_width

_GAP = 3.5  # points between a marker's centre and its label
_SIDES = (
    (1, 0),
    (-1, 0),
    (0, 1),
    (0, -1),
    (1, 1),
    (1, -1),
    (-1, 1),
    (-1, -1),
)  # the first that fits is taken


def draw_point_labels(axes: Axes, panel: Panel) -> None:
    """The points that lie furthest from the others are named first, since a reader asks about those."""
    if not panel.labels:
        return
    size = 0.85 * font_size("xtick.labelsize")
    figure = axes.get_figure(root=True)
    assert figure is not None
    extent = 72 * figure.get_size_inches() * axes.get_position().size  # of the panel, in points

    def in_points(x: list[float], y: list[float]) -> np.ndarray:
        return np.column_stack([panel.x.share(x), panel.y.share(y)]) * extent

    points = in_points(
        [x for line in panel.lines for x in line.x], [y for line in panel.lines for y in line.y]
    )
    written: list[Bbox] = []
    places = in_points([label.x for label in panel.labels], [label.y for label in panel.labels])
    for number in np.argsort(-np.hypot(*(places - np.median(places, axis=0)).T), kind="stable"):
        label = panel.labels[number]
        # A label must be nearer to its own point than to any other, or it would seem to name that one.
        others = points[np.hypot(*(points - places[number]).T) > _GAP / 2]
        taken = [*written, *(Bbox([point - 1.3 * _GAP, point + 1.3 * _GAP]) for point in others)]
        half = np.array([72 * text_width(label.text, size), size]) / 2
        for side in _SIDES:
            offset = np.array(side) * (half + _GAP / np.hypot(*side))
            box = Bbox([places[number] + offset - half, places[number] + offset + half])
            if min(box.min) >= 0 and (extent >= box.max).all() and not box.count_overlaps(taken):
                written.append(box)
                placing: dict[str, Any] = {
                    "xytext": tuple(offset),
                    "textcoords": "offset points",
                    "ha": "center",
                    "va": "center",
                }
                axes.annotate(label.text, (label.x, label.y), size=size, color="#444444", **placing)
                break
