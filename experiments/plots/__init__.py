"""Plots of a sweep's frames. Matplotlib is imported only when a figure is drawn.

`measure_chart`, `per_phase_chart` and `profile_chart` turn the frames into a `Chart`, which is plain data.
`standard` chooses the charts of a results folder, and `figure` the one that a user asks for. `drawing` turns a
chart into a Matplotlib figure, and the functions here turn a figure into the bytes of a file.
"""

import io
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from .style import SETTINGS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")

# These two limit the file size of a results folder's plots, which can have dozens of panels.
_MAX_WIDTH, _SCREEN_COLOURS = 1540, 80  # the width is in pixels

# Without these, every file would carry the time at which it was written.
_NO_DATE: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def encode(figure: "Figure", format: str, dpi: float | None = None) -> bytes:
    """Return the content of a figure's file. The same figure always gives the same bytes.

    Without `dpi`, a PNG is made for a screen, and is kept small.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # a label may be in any script
        if format == "png" and dpi:
            return _palette_png(figure, dpi, 256)
        if format == "png":
            dpi = min(SETTINGS["savefig.dpi"], _MAX_WIDTH // figure.get_figwidth())
            return _palette_png(figure, dpi, _SCREEN_COLOURS)
        figure.savefig(buffer := io.BytesIO(), format=format, metadata=_NO_DATE[format])
    return buffer.getvalue()


def render(draw: Callable[[], "Figure"], formats: Iterable[str]) -> dict[str, bytes]:
    """Draw a figure in matchbench's style, ignoring the user's rcParams, and return its file in each format."""
    import matplotlib.style

    with matplotlib.style.context(["default", SETTINGS]):
        figure = draw()
        return {format: encode(figure, format) for format in formats}


def _palette_png(figure: "Figure", dpi: float, colours: int) -> bytes:
    """Return a PNG with a palette, which is enough for a line drawing and takes a third of the bytes."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    figure.set_dpi(dpi)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    picture = (
        Image.frombuffer("RGBA", size, pixels).convert("RGB").quantize(colours, Image.Quantize.FASTOCTREE)
    )
    # The octree averages each colour with its neighbours, which would make the white background slightly grey.
    picture.putpalette([255 if level > 251 else level for level in picture.getpalette() or ()])
    picture.save(png := io.BytesIO(), "png", dpi=(dpi, dpi))
    return png.getvalue()
