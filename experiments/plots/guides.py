"""The reference curves of a panel: √V, the sharp bound on phases, and the threshold of a full matching."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...variants.laws import sharp_bound
from ..analysis.quantities import (
    PHASES_PER_SQRT_V,
    SQRT_V,
    VERTICES,
    JsonField,
)
from .chart import BOUND, ROOT_LINE, THRESHOLD, Guide, Panel
from .placement import Axis
from .scales import Scale

_SAMPLES = 120  # points on a guide curve


def phase_guides(
    sizes: Mapping[float, float], y: Axis, x: Axis, x_scale: Scale, highest: float
) -> list[Guide]:
    """Return the sharp bound, and also √V if the x axis is V or √V.

    `sizes` gives the number of vertices at each x of the panel, and `highest` is the largest value to be drawn.
    """
    if not sizes:
        return []
    places, vertices = np.array(sorted(sizes.items())).T
    if x in (SQRT_V, VERTICES):
        samples = np.geomspace(x_scale.low, x_scale.high, _SAMPLES)
        vertices = np.union1d(vertices, samples**2 if x is SQRT_V else samples)
        places = np.sqrt(vertices) if x is SQRT_V else vertices
    elif isinstance(x, JsonField):
        places, vertices = (
            np.r_[x_scale.low, places, x_scale.high],
            np.r_[vertices[0], vertices, vertices[-1]],
        )
    bound = np.array([sharp_bound(int(count) // 2) for count in vertices], float)
    if y is PHASES_PER_SQRT_V:
        # Divided by √V, the bound is a sawtooth. Leaving out its floor gives the smooth curve through the peaks.
        return [Guide(BOUND, places.tolist(), ((np.sqrt(2 * vertices + 1) - 1) / np.sqrt(vertices)).tolist())]
    if isinstance(x, JsonField) and bound.min() > 3 * highest:  # the bound would flatten the measured lines
        return []
    guides = [Guide(BOUND, places.tolist(), bound.tolist())]
    if x in (SQRT_V, VERTICES):
        guides.append(Guide(ROOT_LINE, places[[0, -1]].tolist(), np.sqrt(vertices[[0, -1]]).tolist()))
    return guides


def with_threshold(panel: Panel) -> Panel:
    """If the share of full matchings passes 1/2 at one place, mark that place, and give its value in the title."""
    crossings = {place for line in panel.lines for place in _crossings(line.x, line.y, 0.5)}
    if len(crossings) != 1:
        return panel
    (place,) = crossings
    guide = Guide(THRESHOLD, [place, place], [panel.y.low, panel.y.high])
    title = f"{panel.title}; threshold\u00a0≈\u00a0{place:.3g}"
    return replace(panel, title=title, guides=[*panel.guides, guide])


def _crossings(x: Sequence[float], y: Sequence[float], level: float) -> list[float]:
    """Return the places at which a line of straight segments passes from one side of a level to the other."""
    return [
        x0 + (x1 - x0) * (level - y0) / (y1 - y0)
        for (x0, y0), (x1, y1) in pairwise(zip(x, y, strict=True))
        if (y0 >= level) != (y1 >= level)
    ]
