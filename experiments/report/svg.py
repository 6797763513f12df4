"""Convert a chart's data to pixels and SVG paths, for the template `charts.html`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ..plots.chart import BOUND, ChartLine, Panel
from ..plots.scales import Scale

WIDTH, HEIGHT = 240, 168  # the size of a panel in pixels, without its tick labels
_FONT_SIZE = 10.5
_FAR_ABOVE = -100_000  # a height in pixels that stays above the panel when its axis is extended


class Pens:
    """Collects the line styles that a page uses, so that each is defined once, as a CSS class and an SVG marker."""

    def __init__(self) -> None:
        self.used: dict[str, dict[str, Any]] = {}

    def __call__(self, style: Mapping[str, Any], colour: str | None = None) -> str:
        """Return the CSS class of a style. `colour` replaces the style's own colour."""
        style = {**style, "color": colour or style["color"]}
        if (key := repr(style)) not in self.used:
            self.used[key] = _pen(f"p{len(self.used)}", style)
        return self.used[key]["name"]


def _pen(name: str, style: Mapping[str, Any]) -> dict[str, Any]:
    width, dashes = style.get("linewidth", 1), style["linestyle"]
    return {
        "name": name,
        "colour": style["color"],
        "width": width,
        "dashes": "none"
        if isinstance(dashes, str)
        else " ".join(f"{width * dash:.3g}" for dash in dashes[1]),
        "marker": _marker_path(style["marker"], style["markersize"]) if "marker" in style else "",
        "fill": style.get("markerfacecolor", style["color"]),
    }


def _marker_path(marker: str, size: float) -> str:
    style = MarkerStyle(marker)
    path = style.get_path().transformed(style.get_transform() + Affine2D().scale(size, -size))
    letters = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE4: "C"}
    return "".join(
        "Z" if code == Path.CLOSEPOLY else letters[code] + " ".join(f"{number:z.1f}" for number in numbers)
        for numbers, code in path.iter_segments(simplify=False)
    )


class Canvas:
    """Converts the data coordinates of one panel to pixels."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def x_pixels(self, values: Sequence[float]) -> list[float]:
        return np.round(WIDTH * self._panel.x.share(values), 1).tolist()

    def y_pixels(self, values: Sequence[float]) -> list[float]:
        return np.round(HEIGHT * (1 - self._panel.y.share(values)), 1).tolist()

    def axes(self) -> dict[str, Any]:
        """Describe the axes for `axes.js`. An axis of categories is None, since it is never rescaled."""

        def described(scale: Scale) -> dict[str, Any] | None:
            limits = {"low": float(f"{scale.low:.6g}"), "high": float(f"{scale.high:.6g}")}
            return None if scale.names else {"kind": scale.kind, "whole": bool(scale.whole), **limits}

        return {
            "width": WIDTH,
            "height": HEIGHT,
            "x": described(self._panel.x),
            "y": described(self._panel.y),
        }

    def ticks(self) -> tuple[list[tuple[float, str]], ...]:
        return tuple(
            list(zip(pixels([place for place, _ in ticks]), (text for _, text in ticks), strict=True))
            for pixels, ticks in (
                (self.x_pixels, self._panel.x.fitting_ticks(WIDTH / _FONT_SIZE)),
                (self.y_pixels, self._panel.y.ticks(6)),
            )
        )

    def curve(self, x: Sequence[float], y: Sequence[float]) -> str:
        """Return a line's points, leaving out any point that falls in the same pixel as the previous one."""
        points = np.column_stack((self.x_pixels(x), self.y_pixels(y)))
        moved = np.r_[True, np.diff(points.round(), axis=0).any(axis=1)]
        return " ".join(f"{a:g},{b:g}" for a, b in points[moved].tolist())

    def marks(self, line: ChartLine, chosen: Sequence[int]) -> str:
        """Return the points that get a marker. A single point is repeated, or SVG would draw no marker on it."""
        indices = list(chosen)
        if len(indices) == 1:
            indices *= 2
        x, y = self.x_pixels([line.x[at] for at in indices]), self.y_pixels([line.y[at] for at in indices])
        return " ".join(f"{a:g},{b:g}" for a, b in zip(x, y, strict=True))

    def spread(self, line: ChartLine) -> str:
        """Return the path of the range over seeds: a band along the line, or a bar at each unjoined point."""
        least, most = line.spread or ((), ())
        if line.joined:
            return f"M{self.curve([*line.x, *line.x[::-1]], [*least, *most[::-1]])}Z"
        ends = zip(self.x_pixels(line.x), self.y_pixels(least), self.y_pixels(most), strict=True)
        return "".join(f"M{x:g},{low:g} {x:g},{high:g}" for x, low, high in ends)

    def level_bars(self, line: ChartLine) -> str:
        """Return the path of a horizontal bar through each point."""
        starts, stops = map(self.x_pixels, line.x_spread or ((), ()))
        return "".join(
            f"M{a:g},{y:g} {b:g},{y:g}" for a, b, y in zip(starts, stops, self.y_pixels(line.y), strict=True)
        )

    def shade(self) -> str:
        """Return the polygon above the sharp bound, or "" if the panel does not show the bound."""
        for guide in self._panel.guides:
            if guide.name == BOUND:
                first, last = self.x_pixels([guide.x[0], guide.x[-1]])
                return f"{first:g},{_FAR_ABOVE} {self.curve(guide.x, guide.y)} {last:g},{_FAR_ABOVE}"
        return ""
