"""The reference curves of a panel: √V, and the sharp bound on phases."""

from collections.abc import Mapping

import numpy as np

from ...variants.laws import sharp_bound
from ..analysis.quantities import (
    PHASES_PER_SQRT_V,
    SQRT_V,
    VERTICES,
    JsonField,
)
from .chart import BOUND, ROOT_LINE, Guide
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
